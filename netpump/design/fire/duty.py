"""The duty of a fire system: its worst case, the pump and the water that this needs, and the supply's margin."""

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import PRESSURE_SLACK, Judge
from netpump.analysis.figures import Check, PumpResult, figure, plain
from netpump.analysis.findings import Findings
from netpump.analysis.progress import Progress
from netpump.api.result import Result
from netpump.design.fire.cases import fire_cases
from netpump.design.fire.groups import MOST_GROUPS, Search, Tried, least_margin_first, worst_first
from netpump.design.fire.heads import with_heads_found
from netpump.design.fire.hydrants import Discharge, GroupResult, group_result
from netpump.design.fire.idle import checks_in_use, warnings_in_use
from netpump.design.fire.pump import nfpa_20
from netpump.design.fire.pump_duties import PumpCase, PumpDuties
from netpump.design.fire.rig import Group, Heads, Rig, Setup
from netpump.design.fire.supply import Cut, Point, least_supply, outflow, serving_pumps
from netpump.design.fire.trials import Trial
from netpump.design.outcome import with_units
from netpump.design.studies.batch import Batch, Failure
from netpump.design.studies.study import Study, read_option
from netpump.errors import InputError, NoSolutionError, listing, nearest, quoted
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.solver.laws import FixedGain
from netpump.units import kinds
from netpump.units.registry import Quantity

_OTHER_FAILURES_SHOWN = 10
_PAST_THE_DEMAND = 1.3
# Another case's flow is worth a warning where it is this many times the duty's.
_NOTABLY_MORE = 1.05


@dataclass(frozen=True, slots=True, kw_only=True)
class Supply:
    """At `node`: the `demand`, and the pressure that is `available` at that flow, with the `margin` between them.

    `elevation_pressure` just lifts water to the highest outlet, and `hose_flow` is the part of the demand drawn at the
    node itself. A pump with no curve leaves no `curve`, margin or `operating` point.
    """

    node: str
    demand: Point
    elevation_pressure: Quantity = figure("pa")
    hose_flow: Quantity = figure("m3s")
    available: Quantity = figure("pa")
    margin: Quantity = figure("pa")
    operating: Point | None = None
    curve: list[Point] = field(default_factory=list)


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class FireDuty(Study):
    """The worst case. `outlets` are at the demand: the least supply that meets it. `operation` is what the same outlets
    get from the supply as it is. Each of `pumps` is at the duty of its own worst case, whose outlets `pump_cases` has.

    `flow` is all that is drawn at the demand, hoses too, and `greatest_flow` the most that any case draws in operation.
    Over `duration` these come to `volume` and `greatest_volume`; `volume` also covers each pump's own worst case.
    """

    outlets: Mapping[str, Discharge]
    flow: Quantity = figure("m3s")
    greatest_flow: Quantity = figure("m3s")
    pumps: Mapping[str, PumpResult[float]]
    pump_cases: Mapping[str, list[str]]
    supply: Supply | None
    operation: GroupResult
    duration: Quantity = figure("s")
    volume: Quantity = figure("m3")
    greatest_volume: Quantity = figure("m3")
    search: Search
    checks: list[Check]
    _demand: Assessment = field(compare=False)
    _running: Assessment = field(compare=False)
    _of_pump: Mapping[str, Assessment] = field(compare=False)

    def worst_case(self, at_demand: bool = False) -> Result:
        """The whole network, on the supply as it is or at the demand: to draw, or to trace by hand."""
        return self._demand if at_demand else self._running

    def pump_case(self, id: str) -> Result:
        """The whole network in one pump's own worst case, with that pump at its duty."""
        if id not in self._of_pump:
            raise InputError(f"no fire pump is named {quoted(id)}{nearest(str(id), self._of_pump)}")
        return self._of_pump[id]


def fire_duty(
    network: Network,
    *,
    together: int | None = None,
    area: Any = None,
    coverage: Any = None,
    density: Any = None,
    hose: Any = None,
    hose_at: str | None = None,
    duration: Any = None,
    rated_flow: Any = None,
    at: str | None = None,
    most_groups: int = MOST_GROUPS,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> FireDuty:
    """The worst `together` hydrants, or the worst sprinkler `area`, or else the fire outlets that are open.

    `coverage` is the floor area of one sprinkler, over which it gives `density`. `hose` is an allowance drawn at
    `hose_at`. Supply and demand are compared `at` a node; both nodes are by default the first past the pumps.
    `duration` gives the tank's volume, and `rated_flow` is a pump's rating for NFPA 20.
    """
    model = resolve(network)
    cases = fire_cases(model, together, most_groups, area, coverage, density)
    duration = read_option("duration", duration, kinds.TIME, model)
    rated_flow = read_option("rated_flow", rated_flow, kinds.FLOW, model)
    setup = _with_hose(cases.setup, read_option("hose", hose, kinds.FLOW, model), hose_at, at)
    with Batch(Rig, setup, executor, progress) as batch:
        study, summary = cases.searcher(batch)
        heads, tried = with_heads_found(batch, cases.first, study)
    return with_units(_WorstCase(batch.bench, heads, tried, at).duty(summary(tried), duration, rated_flow))


def _with_hose(setup: Setup, hose: float | None, node: str | None, at: str | None) -> Setup:
    if hose is None:
        if node is not None:
            raise InputError("hose_at: needs a hose flow")
        return setup
    if node is None:
        rig = Rig(setup)
        if (cut := Cut.find(rig.plant, rig.shut, tuple(setup.minimums), at)) is None:
            raise InputError("hose: no one node feeds every fire outlet, so say where it is drawn, with hose_at")
        node = rig.system.node_ids[cut.node]
    elif node not in setup.model.nodes:
        raise InputError(f"hose_at: no node is named {quoted(node)}{nearest(str(node), setup.model.nodes)}")
    return replace(setup, extra={node: hose})


class _WorstCase:
    """The group with the least margin, both as it runs and at its demand."""

    def __init__(self, rig: Rig, heads: Heads, tried: Tried, at: str | None) -> None:
        self.rig, self.heads, self.tried, self.model = rig, heads, tried, rig.setup.model
        self.trials = {group: trial for group, trial in tried.items() if isinstance(trial, Trial)}
        if not self.trials:
            group, failure = next(iter(tried.items()))
            assert isinstance(failure, Failure)
            raise NoSolutionError(f"with {listing(group)} flowing, {failure.message}", group)
        self.group = group = least_margin_first(dict(self.trials))[0]
        self.running = rig.result(group, heads if len(rig.zones) > 1 else {})
        self.findings, self.notes = self.running.findings, list[str]()
        self.plant, self.conditions = rig.plant_with(group)
        self.system, self.pumps = self.plant.system, serving_pumps(self.plant, self.conditions, group)
        self.cut = Cut.find(self.plant, self.conditions, group, at)
        self.beyond = self.cut.beyond if self.cut else np.ones(self.system.node_count, dtype=bool)
        self.conditions.curves |= {pump: FixedGain(head) for pump, head in heads.items()}
        self.plant.with_curve |= set(heads)
        self.duties = PumpDuties(rig, heads, self.trials)
        self.shown = self.duties.at_demand(zone, group) if (zone := self.duties.zone_of(group)) else None
        if self.shown and not self.cut:
            self.demand, self.is_met = self.shown.findings.operation, False
        else:
            self.demand, self.is_met = least_supply(self.plant, self.conditions, group, self.beyond)

    def duty(self, search: Search, duration: float | None, rated_flow: float | None) -> FireDuty:
        shown, supply = self.shown or Result(self.demand), self.supply
        nodes, setup = [self.system.node_at[id] for id in self.group], self.rig.setup
        state, nozzles = self.demand.state, self.system.nozzle_of
        flows = [
            0.0 if np.isnan(state.head[i]) else own + (float(state.flow[nozzles[i]]) if i in nozzles else 0.0)
            for i, own in self.rig.drawoff(self.group).draws.items()
        ]
        flow = outflow(self.plant, self.demand.conditions, self.demand.state, self.beyond)
        flow += sum(hose for id, hose in setup.extra.items() if not self.beyond[self.system.node_at[id]])
        greatest = flow - sum(flows) + max(sum(trial.flows) for trial in self.trials.values())
        cases = list(self.duties.cases())
        checks = [*self._margin(), *checks_in_use(self.rig.base(self.heads), self.running)]
        checks += self._other_cases(checks, [worst.group for worst, _ in cases])
        for _, fullest in cases:
            checks += nfpa_20(self.model, fullest.id, rated_flow, fullest.figures.flow, self.notes)
        demands = [(self.findings, flow)]
        demands += ((w.result.findings, flow - sum(flows) + self._drawn(w)) for w, _ in cases if w.result is not shown)
        checks += self._storage(demands, greatest, duration) if duration else ()
        pressures = self.system.pressures(state.head)[nodes].tolist()
        return FireDuty(
            ok=all(check.ok for check in checks),
            warnings=list(dict.fromkeys(self._warnings(cases))),
            title=self.model.settings.title,
            units=self.model.settings.units,
            outlets={
                id: Discharge(pressure=plain(pressure), flow=drawn)
                for id, pressure, drawn in zip(self.group, pressures, flows, strict=True)
            },
            flow=flow,
            greatest_flow=greatest,
            pumps={worst.id: worst.figures for worst, _ in cases},
            pump_cases={worst.id: list(worst.group) for worst, _ in cases},
            supply=supply,
            operation=group_result(self.group, self.trials[self.group]),
            duration=duration,
            volume=duration and max(each for _, each in demands) * duration,
            greatest_volume=duration and greatest * duration,
            search=search,
            checks=checks,
            _demand=shown,
            _running=self.running,
            _of_pump={worst.id: worst.result for worst, _ in cases},
        )

    @cached_property
    def supply(self) -> Supply | None:
        if (cut := self.cut) is None:
            return None
        system, id = self.system, self.system.node_ids[cut.node]
        height = max(self.model.nodes[outlet].elevation for outlet in self.group) - float(system.elevation[cut.node])
        supply = Supply(
            node=id,
            demand=cut.point(self.demand.conditions, self.demand.state),
            elevation_pressure=height * self.model.ambient.weight,
            hose_flow=self.rig.setup.extra.get(id, 0.0),
        )
        if any(self.model.pumps[system.link_ids[pump]].performance is None for pump in self.pumps):
            return supply
        operating = cut.point(self.findings.operation.conditions, self.findings.state)
        available = cut.supply_at(supply.demand.flow)
        return replace(
            supply,
            available=available,
            margin=available - supply.demand.pressure if available is not None and self.is_met else None,
            operating=operating,
            curve=cut.supply_curve(_PAST_THE_DEMAND * max(operating.flow, supply.demand.flow)),
        )

    def _margin(self) -> Iterator[Check]:
        if (supply := self.supply) and supply.margin is not None:
            judge = Judge(self.findings.display, "supply", "pressure", PRESSURE_SLACK)
            subject = f"at {self.findings.display.text(supply.demand.flow, 'flow')} the supply leaves {supply.node}"
            yield judge.at_least(supply.node, subject, supply.available, supply.demand.pressure)

    def _other_cases(self, checks: list[Check], of_pumps: list[Group]) -> list[Check]:
        """The first fault of each kind at each element, in the cases that are not the worst for pressure.

        A pump's own worst case gets every check, as the worst of all does.
        """
        known = {(check.kind, check.id) for check in checks if not check.ok and check.kind != "supply"}
        found: dict[tuple[str, str], Check] = {}
        for group in worst_first(self.tried):
            if isinstance(trial := self.tried[group], Failure):
                failed = [Check("solution", group[0], False, None, None, trial.message)]
            else:
                failed = [check for check in trial.failed if check.kind != "min-pressure" or not known]
            if group in of_pumps and group != self.group:
                every = checks_in_use(self.rig.base(self.heads), self.rig.result(group, self.heads))
                failed += (check for check in every if not check.ok)
            for check in failed:
                if (check.kind, check.id) not in known:
                    message = f"with {listing(group)} flowing, {check.message}"
                    found.setdefault((check.kind, check.id), replace(check, message=message))
        return list(found.values())[:_OTHER_FAILURES_SHOWN]

    def _drawn(self, case: PumpCase) -> float:
        """The fire flow alone."""
        findings, drawoff = case.result.findings, self.rig.drawoff(case.group)
        nozzles = [link for node in drawoff.draws if (link := findings.system.nozzle_of.get(node)) is not None]
        return sum(drawoff.draws.values()) + float(findings.state.flow[nozzles].sum())

    def _storage(self, demands: list[tuple[Findings, float]], greatest: float, duration: float) -> Iterator[Check]:
        """Where all of a demand comes from tanks with a size. Nothing that refills them is counted."""
        storage, drawn = self.findings.system.storage, dict[tuple[int, ...], float]()
        for findings, flow in demands:
            giving = tuple(node for node in self.system.supplies if findings.demand[node] < -1e-9)
            if giving and all(node in storage.place for node in giving):
                drawn[giving] = max(drawn.get(giving, 0.0), flow * duration)
        for giving, volume in drawn.items():
            held = float((storage.first - storage.least)[[storage.place[node] for node in giving]].sum())
            ids, judge = (
                [self.system.node_ids[node] for node in giving],
                Judge(self.findings.display, "tank-volume", "volume"),
            )
            yield judge.at_least(ids[0], f"{listing(ids)} can give", held, volume)
            if volume <= held < greatest * duration and len(drawn) == 1:
                self.notes.append(f"{listing(ids)} would run dry early in the case that draws most")

    def _warnings(self, cases: list[tuple[PumpCase, PumpCase]]) -> Iterator[str]:
        yield from (*warnings_in_use(self.rig, self.running), *self.notes)
        if self.cut is None:
            yield "no one node past the pumps carries all the fire flow, so supply and demand are not compared"
        display = self.findings.display
        for worst, fullest in cases:
            id, duty, most = worst.id, worst.figures, fullest.figures
            if (head := self.heads.get(self.system.link_at[id], 0.0)) > duty.head + 1e-3:
                yield f"another case needs more head of {id}: {display.text(head, 'head')}"
            if most.flow > _NOTABLY_MORE * duty.flow:
                point = f"{display.text(most.flow, 'flow')} at {display.text(most.head, 'head')}"
                yield f"with {listing(fullest.group)} flowing, {id} must pass more than its duty: {point}"
