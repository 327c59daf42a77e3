"""`hydrants` and `fire_duty`, and what they return."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

from netpump.analysis.assessment import Assessment
from netpump.analysis.progress import Progress
from netpump.api.records import with_units
from netpump.api.result import Result
from netpump.design.fire.duty import study_fire
from netpump.design.fire.groups import MOST_GROUPS
from netpump.design.fire.hydrants import study_hydrants
from netpump.design.fire.results import FireDutyRecord, HydrantStudyRecord
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.units.registry import Quantity


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class HydrantStudy(HydrantStudyRecord[Quantity, Result]):
    """Every hydrant flowed alone, and the worst groups flowed together.

    Attributes:
        hydrants: The result of each hydrant alone, by id, the worst first.
        residual: The residual pressure that was asked for.
        min_pressure: The pressure that every other node was asked to keep.
        groups: The worst 50 groups, the worst first. Empty unless `together` is more than 1.
        failing_groups: How many of the groups that were flowed fail.
        search: How the groups were chosen. None unless `together` is more than 1.
    """


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class FireDuty(FireDutyRecord[Quantity, Result]):
    """The worst fire, and what it needs. Its demand is the least supply that gives every open outlet its minimum.

    Attributes:
        outlets: What each open outlet gets at the demand, by id.
        flow: All that is drawn at the demand, hoses included.
        greatest_flow: The most that any case draws from the supply as it is.
        pumps: Each fire pump at the duty of its own worst case, by id.
        pump_cases: The outlets that flow in that case, by pump.
        supply: Supply against demand. None if no one node past the pumps carries all the fire flow.
        operation: What the outlets of the worst fire get from the supply as it is.
        duration: The time for which the fire flows. If it was not given, it and both volumes are None.
        volume: The water for the greatest demand, of the worst fire or of any pump's own worst case.
        greatest_volume: The water for `greatest_flow`.
        search: How the worst fire was looked for.
        checks: Those of the worst fire, of the pumps and of the tanks, and the failures of any other case.
    """


def hydrants(
    network: Network,
    *,
    flow: Quantity | str | None = None,
    residual: Quantity | str | None = None,
    min_pressure: Quantity | str | None = None,
    together: int = 1,
    most_groups: int = MOST_GROUPS,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> HydrantStudy:
    """Open each hydrant in turn, with the others shut.

    Args:
        network: Its hydrants are the outlets with a hydrant fixture. If it has none, every junction and outlet is one.
        flow: What each hydrant draws, in place of its own flow or nozzle, such as "500 L/min".
        residual: Find the most flow that leaves this pressure at each hydrant.
        min_pressure: A pressure that every other node must keep.
        together: Also find the worst group of this many hydrants.
        most_groups: Flow every group if there are no more than this; otherwise search for the worst.
        executor: Where to run the cases. By default they run here, and on other cores if the study is long.
        progress: Called with the name of the step, the number of cases done and the number in all.
    """
    study = study_hydrants(
        resolve(network),
        flow=flow,
        residual=residual,
        min_pressure=min_pressure,
        together=together,
        most_groups=most_groups,
        executor=executor,
        progress=progress,
    )
    public: HydrantStudy = with_units(study, HydrantStudy)
    return replace(public, _solve_worst_case=partial(_solved_result, study.worst_case))


def fire_duty(
    network: Network,
    *,
    together: int | None = None,
    area: Quantity | str | None = None,
    coverage: Quantity | str | None = None,
    density: Quantity | str | None = None,
    hose: Quantity | str | None = None,
    hose_at: str | None = None,
    duration: Quantity | str | None = None,
    rated_flow: Quantity | str | None = None,
    at: str | None = None,
    most_groups: int = MOST_GROUPS,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> FireDuty:
    """Find the worst fire, the pump and the tank that it needs, and the supply's margin.

    Args:
        network: With neither `together` nor `area`, the fire is the outlets that it has open.
        together: Design for the worst group of this many hydrants.
        area: Design for the worst sprinkler area of this size, such as "139 m2".
        coverage: The floor area of one sprinkler. It is needed with `area` or `density`.
        density: What each sprinkler must give over its coverage, such as "6.1 mm/min".
        hose: A hose allowance, which is drawn in every case.
        hose_at: The node where it is drawn; by default the supply node.
        duration: Find the volume of water for this time, and check the tanks against it.
        rated_flow: One pump's rating, for NFPA 20's checks; by default its share of `design_flow`.
        at: The supply node, where supply and demand are compared; by default the first node past the pumps.
        most_groups: Flow every group of hydrants if there are no more than this; otherwise search for the worst.
        executor: Where to run the cases. By default they run here, and on other cores if the study is long.
        progress: Called with the name of the step, the number of cases done and the number in all.
    """
    duty = study_fire(
        resolve(network),
        together=together,
        area=area,
        coverage=coverage,
        density=density,
        hose=hose,
        hose_at=hose_at,
        duration=duration,
        rated_flow=rated_flow,
        at=at,
        most_groups=most_groups,
        executor=executor,
        progress=progress,
    )
    public: FireDuty = with_units(duty, FireDuty)
    return replace(
        public,
        _at_demand=Result(duty.worst_case(at_demand=True)),
        _in_operation=Result(duty.worst_case()),
        _by_pump={id: Result(duty.pump_case(id)) for id in duty.pumps},
    )


def _solved_result(solve: Callable[[], Assessment]) -> Result:
    return Result(solve())
