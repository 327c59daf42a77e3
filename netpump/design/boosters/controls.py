"""The energy that booster sets use over a profile of demand, under each way of controlling them."""

from collections.abc import Collection, Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, Generic

import numpy as np

from netpump.analysis.cases.peak import run_peak
from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.min_pressure import NodeMinimum
from netpump.analysis.connectivity import Connectivity
from netpump.analysis.figures import Figure, figure, plain
from netpump.analysis.findings import Findings
from netpump.analysis.needs import Need
from netpump.analysis.operation import Operation, Plant
from netpump.analysis.over_time.energy import Meter
from netpump.analysis.over_time.simulation import read_duration
from netpump.analysis.over_time.timeline import duration_of, steps
from netpump.design.boosters.part_load import at_peak
from netpump.design.outcome import as_json
from netpump.errors import InputError, NoSolutionError, listing
from netpump.model.elements import Pump
from netpump.model.network import Network, source_of
from netpump.model.resolve import Model, resolve
from netpump.model.settings import FORMAT_VERSION
from netpump.solver.laws import OnCurve
from netpump.solver.state import Conditions, State
from netpump.units.registry import Q_, Quantity


@dataclass(frozen=True, slots=True, kw_only=True)
class ControlResult(Generic[Figure]):
    """The booster sets together, under one control.

    `saving` is a share of the energy at fixed speed. `cost` is None with no tariff. `margin` is the least that any node
    has over its minimum pressure, and `time_short` is the time for which some minimum is not met. `max_pressure` is the
    highest at the outlet of a set.
    """

    energy: Figure = figure("j")
    saving: float | None = None
    cost: float | None
    volume: Figure = figure("m3")
    margin: Figure | None = figure("pa")
    max_pressure: Figure | None = figure("pa")
    time_short: Figure = figure("s")


@dataclass(frozen=True, slots=True, kw_only=True)
class ControlComparison(Generic[Figure]):
    """The result of each of the `controls` by name, over the same `duration`.

    `set_points` has the pressure that "constant-pressure" holds at the outlet of each set, by the set's id.
    """

    duration: Figure = figure("s")
    set_points: dict[str, Figure]
    controls: dict[str, ControlResult[Figure]]
    warnings: list[str]
    _model: Model = field(repr=False, compare=False)

    @property
    def ok(self) -> bool:
        """Whether every control meets every minimum pressure throughout."""
        return not any(each.time_short for each in self.controls.values())

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        return {
            "netpump": FORMAT_VERSION,
            "ok": self.ok,
            "duration_s": as_json(self.duration),
            "set_points_pa": as_json(self.set_points),
            "controls": as_json(self.controls),
            "warnings": list(self.warnings),
        }


def compare_controls(network: Network, duration: Quantity | str | None = None) -> ControlComparison[float]:
    """Simulate a network under each way of controlling its booster sets. See `netpump.compare_controls`."""
    model = resolve(network)
    seconds = duration_of(model, read_duration(duration))
    if not seconds:
        raise InputError("the duration is zero, so there is no energy to compare", source_of(network))
    ids = _booster_sets(network)
    set_points = _set_points(network, model, ids)
    plants = _plants_by_control(network, model, set_points)
    results = {name: _simulate(plant, ids, seconds) for name, plant in plants.items()}
    if at_fixed_speed := results["fixed-speed"].energy:
        results = {name: replace(each, saving=1 - each.energy / at_fixed_speed) for name, each in results.items()}
    warnings = list(_warnings(model, ids, results))
    return ControlComparison(duration=seconds, set_points=set_points, controls=results, warnings=warnings, _model=model)


def compared_model(comparison: ControlComparison[float]) -> Model:
    """The model that a comparison was made on, for views."""
    return comparison._model


def _plants_by_control(network: Network, model: Model, set_points: dict[str, float]) -> dict[str, Plant]:
    holding_outlet = {f"pumps.{id}.control": {"pressure": Q_(pressure, "Pa")} for id, pressure in set_points.items()}
    holding_index_run = {f"pumps.{id}.control": "index-run" for id in set_points}
    at_constant_pressure = resolve(network.with_changes(holding_outlet))
    plants = {
        "fixed-speed": _FixedSpeedPlant(at_constant_pressure, list(set_points)),
        "constant-pressure": Plant(at_constant_pressure),
    }
    if any(_has_remote_sensor(model.pump(id)) for id in set_points):
        plants["remote-sensor"] = Plant(model)
    plants["index-run"] = Plant(resolve(network.with_changes(holding_index_run)))
    return plants


def _has_remote_sensor(pump: Pump) -> bool:
    return pump.control is not None and pump.control.node not in (None, pump.end)


class _FixedSpeedPlant(Plant):
    """Sets with no inverter: the fewest pumps that reach the set point are switched on, and run at top speed."""

    def __init__(self, model: Model, ids: list[str]) -> None:
        super().__init__(model)
        ways, start, end = Connectivity(self.system, self.conditions(), []), self.system.start, self.system.end
        sets = [self.system.link_at[id] for id in ids]
        self._upstream_first = sorted(sets, key=lambda pump: int(ways.upstream(int(start[pump]))[end[sets]].sum()))

    def run(
        self,
        conditions: Conditions,
        at_duty: bool = False,
        near: State | None = None,
        needs: list[Need] | None = None,
        held: Collection[int] = (),
    ) -> Operation:
        plant, conditions = copy(self), conditions.copy()
        plant.controls = dict(self.controls)
        while True:
            operation = Plant.run(plant, conditions, at_duty, near, needs, held)
            # One set at a time, upstream first: what it gives over its set point may spare the next set a pump.
            staged = (pump for pump in self._upstream_first if operation.staging.get(pump, (0,))[0])
            if (pump := next(staged, None)) is None:
                return operation
            law = conditions.curves[pump]
            assert isinstance(law, OnCurve)
            conditions.curves[pump], plant.controls[pump] = replace(law, running=operation.staging[pump][0]), None


def _booster_sets(network: Network) -> list[str]:
    """The pumps whose head a minimum pressure sets: those with a control, or where none has one, all of them."""
    plant = Plant(resolve(at_peak(network)))
    model, duties = plant.model, run_peak(plant, at_duty=True).duties
    ids = [plant.system.link_ids[pump] for pump, duty in duties.items() if not (duty.by_flow or duty.fills)]
    ids = [id for id in ids if model.pump(id).control] or ids
    if without_curve := [id for id in ids if model.pumps[id].performance is None]:
        message = "needs a 'curve' before its energy can be compared; `netpump select` finds a pump"
        raise InputError(model.problem(model.pump(id), message) for id in without_curve)
    if not ids:
        raise InputError("no pump serves outlets directly, so there are no controls to compare", source_of(network))
    return ids


def _set_points(network: Network, model: Model, ids: list[str]) -> dict[str, float]:
    """The pressure that each set's outlet has at the peak under its own control, or else at its duty."""
    plant = Plant(resolve(at_peak(network).with_changes({f"pumps.{id}.curve": None for id in ids})))
    system, head = plant.system, run_peak(plant, at_duty=False).state.head
    set_points = {}
    for id in ids:
        pump = model.pump(id)
        outlet = system.node_at[pump.end]
        if pump.control and pump.control.pressure is not None and not _has_remote_sensor(pump):
            set_points[id] = pump.control.pressure
        elif np.isnan(head[outlet]):
            raise NoSolutionError(f"{id} is cut off from every source", [id])
        else:
            set_points[id] = float(head[outlet] - system.elevation[outlet]) * model.ambient.weight
    return set_points


def _simulate(plant: Plant, ids: list[str], duration: int) -> ControlResult[float]:
    system, minimums = plant.system, NodeMinimum(plant)
    meters = [Meter(plant, system.link_at[id]) for id in ids]
    outlets = system.end[[meter.pump for meter in meters]]
    rows = []
    for step in steps(plant, duration):
        if not step.seconds:
            continue
        for meter in meters:
            meter.see(step)
        margin, is_short = _least_margin(minimums, step.operation)
        highest_pressure = np.fmax.reduce(system.pressures(step.operation.state.head)[outlets])
        rows.append((step.time, step.seconds, margin, step.seconds if is_short else 0, highest_pressure))
    times, seconds, margins, seconds_short, pressures = np.array(rows).T
    uses = [meter.use(times, seconds, []) for meter in meters]
    costs = [use.cost for use in uses if use.cost is not None]
    return ControlResult(
        energy=sum(use.energy for use in uses),
        cost=sum(costs) if costs else None,
        volume=sum(use.volume for use in uses),
        margin=plain(round(float(margins.min()), 1)),
        max_pressure=plain(float(np.fmax.reduce(pressures))),
        time_short=float(seconds_short.sum()),
    )


def _least_margin(minimums: NodeMinimum, operation: Operation) -> tuple[float, bool]:
    """The least margin over any minimum pressure, in Pa, and whether a node is short. One that is cut off is short."""
    if np.isnan(operation.state.head[minimums.at]).any():
        return -np.inf, True
    readings = minimums.compare(SolvedCase(Findings(operation), Situation.TIME_STEP))
    return float(np.fmin.reduce(readings.value - readings.limit, initial=np.inf)), bool(readings.failed.any())


def _warnings(model: Model, ids: list[str], results: dict[str, ControlResult[float]]) -> Iterator[str]:
    if not model.settings.patterns:
        yield "there is no pattern, so the demand stays at its peak throughout; give patterns and demand.pattern"
    if flat := [id for id in ids if (curve := model.pumps[id].performance) and not curve.efficiencies]:
        yield f"with no efficiency curve, the energy at low flow is too low under every control: {listing(flat)}"
    if short := [name for name, result in results.items() if result.time_short]:
        yield f"a minimum pressure is not always met, so less is given for the energy, under {listing(short)}"
