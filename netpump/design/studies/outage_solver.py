"""Solves one network with any one link out of service, and judges what is left."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, NamedTuple

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.balancing import assumed_resistances
from netpump.analysis.checks import Check
from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.checklist import NewFailures
from netpump.analysis.checks.design_flow import PumpFlow, TerminalFlow
from netpump.analysis.checks.min_pressure import NodeMinimum
from netpump.analysis.figures import Figure, figure
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Operation, Plant
from netpump.analysis.verdict import anything_flows
from netpump.errors import listing
from netpump.model.elements import Pump
from netpump.model.resolve import Model
from netpump.physics import Floats, Mask
from netpump.solver.state import Conditions

_MOST_NAMED = 100


@dataclass(frozen=True, slots=True, kw_only=True)
class OutageResult(Generic[Figure]):
    """One element out of service. Of a set of pumps it is one pump.

    Attributes:
        kind: The kind of link that is out, such as "pipe".
        ok: Whether the outage costs nobody what they need, and fails no other check.
        standby_starts: Whether the set has a spare pump, so that nothing changes.
        index: The node or terminal with the least `margin`. None if any is cut off, as `margin` and `drop` then are.
        margin: The pressure that the index has over what it needs.
        drop: The most pressure that any node with a minimum, or any terminal, loses.
        short: The first 100 of the `short_count` nodes and terminals that lose what they need, worst first.
        cut_off: The first 100 of the `cut_off_count` that are left with no supply at all.
        failed: The other checks that fail.
        error: Why there is no solution, if there is none.
    """

    kind: str
    ok: bool
    standby_starts: bool = False
    index: str | None = None
    margin: Figure | None = figure("pa")
    drop: Figure | None = figure("pa")
    short: list[str]
    short_count: int = 0
    cut_off: list[str]
    cut_off_count: int = 0
    failed: list[Check]
    error: str | None = None


class OutageSetup(NamedTuple):
    """`min_pressure` is the least that every outlet that draws must keep, in Pa."""

    model: Model
    min_pressure: float | None


class _Service(NamedTuple):
    """For each node with a minimum and each terminal: its margin in m (NaN if cut off), and whether it is short."""

    margins: Floats
    is_short: Mask


@dataclass(frozen=True, slots=True)
class _ChosenForDuty:
    """The law of a pump with no curve, once its duty (Q₁ = `first_flow` in m³/s, H₁ = `head` in m) is fixed.

    H = H₁ up to Q₁, and beyond it H = (4/3)·H₁ − (H₁/3)·(Q/Q₁)², which is EPANET's curve through one point. Either way
    a real pump is likely to do better.
    """

    head: float
    first_flow: float

    def at(self, flow: float) -> tuple[float, float]:
        """The loss, which is −H, and its slope."""
        if flow <= self.first_flow or not self.first_flow:
            return -self.head, 0.0
        droop = self.head / 3 / self.first_flow**2
        return droop * flow**2 - self.head * 4 / 3, 2 * droop * flow


class OutageSolver:
    """What was chosen for the network in service, a pump's duty or a balancing valve's setting, stays as it is."""

    def __init__(self, setup: OutageSetup) -> None:
        self._model, self._plant = setup.model, Plant(setup.model)
        self._system, self._weight = self._plant.system, setup.model.ambient.weight
        self._assessment = Assessment.of(self._plant, at_duty=False)
        self._design = design = self._assessment.findings
        self._without_curve = [pump for pump in design.operation.duties if not self._plant.controls[pump]]
        self._nodes, self._terminals = NodeMinimum(self._plant, setup.min_pressure), TerminalFlow(self._plant)
        self._ids = [each.id(row) for each in (self._nodes, self._terminals) for row in range(len(each.at))]
        # A node in a circuit with no tank has no gauge pressure to lose, and a shut terminal has no flow to lose.
        has_gauge = design.runs.judged | np.isnan(design.state.head)
        self._judged = np.append(has_gauge[self._nodes.at], ~design.operation.conditions.shut[self._terminals.at])
        self._before = self._service(self._solve(self._plant))
        self._other_checks = NewFailures(design.operation, Situation.OUTAGE)
        self.anything_flows = anything_flows(design.state)
        self.in_service = self._result("", self._before, self._judged, [])

    def without(self, id: str) -> OutageResult[float]:
        link, index = self._model.links[id], self._system.link_at[id]
        if isinstance(link, Pump) and link.standby:
            return replace(self._judge(link.kind, self._solve(self._plant)), standby_starts=True)
        if isinstance(link, Pump) and link.count > 1 and link.arrangement == "parallel":
            links = self._model.links | {id: replace(link, count=link.count - 1)}
            return self._judge(link.kind, self._solve(Plant(replace(self._model, links=links))))
        # No pressure switch may start a link that is out of service.
        switches = self._system.switches
        on_pressure = switches.on_pressure
        switches.on_pressure = [each for each in on_pressure if each.command.link != index]
        try:
            return self._judge(link.kind, self._solve(self._plant, shut=index))
        finally:
            switches.on_pressure = on_pressure

    def warnings(self) -> Iterator[str]:
        ids, controls = self._system.link_ids, self._plant.controls
        if not (self._judged.any() or self._delivers_a_design_flow()):
            yield "nothing needs a pressure or a flow, so no one can lose it; give a min_pressure or a design_flow"
        if self._without_curve:
            yield (
                f"with no curve, {listing(ids[pump] for pump in self._without_curve)} cannot make up for an outage: "
                "each keeps the head of its duty up to that flow, and gives less beyond it"
            )
        controlled = (ids[pump] for pump in self._design.operation.duties if controls[pump])
        if unlimited := [id for id in controlled if self._model.pumps[id].performance is None]:
            yield f"with no curve, {listing(unlimited)} holds its control at any flow, which a real pump cannot"
        if self._plant.sharing.take_offs:
            yield "each outage is solved at the peak only, and not with one outlet alone"
        yield from (f"with nothing out, {check.message}" for check in self._other_checks.standing)

    def _delivers_a_design_flow(self) -> bool:
        pumps = PumpFlow(self._plant)
        return bool(pumps.delivered_in(self._design.state).any())

    def _solve(self, plant: Plant, shut: int | None = None) -> Operation:
        conditions = self._as_commissioned(plant)
        if shut is not None:
            conditions.closed[shut], conditions.forward[shut], conditions.backward[shut] = True, False, False
        plant.with_curve |= set(self._without_curve)
        return plant.at_design(False, conditions, self._design.state)

    def _as_commissioned(self, plant: Plant) -> Conditions:
        """The conditions as they are written, with each pump at its duty and each balancing valve set."""
        conditions, design, ids = plant.system.conditions(), self._design, self._system.link_ids
        for pump in self._without_curve:
            id, duty = ids[pump], self._assessment.pumps[ids[pump]]
            share = plant.model.pump(id).count / self._model.pump(id).count
            conditions.curves[pump] = _ChosenForDuty(duty.head, share * duty.flow)
        if links := [*plant.terminals, *(design.operation.duty.throttled if design.operation.duty else ())]:
            minor = conditions.laws.minor.copy()
            minor[links] += self._valve_resistances[links]
            conditions.laws = replace(conditions.laws, minor=minor)
        return conditions

    @cached_property
    def _valve_resistances(self) -> Floats:
        """Of each assumed valve, in the case that sets it."""
        resistances = assumed_resistances(self._design.operation)
        if returns := list(self._plant.circulation):
            circulation = self._assessment.findings_of(self._system.link_ids[returns[0]])
            resistances[returns] = assumed_resistances(circulation.operation)[returns]
        return resistances

    def _service(self, operation: Operation) -> _Service:
        case = SolvedCase(Findings(operation), Situation.OUTAGE)
        pressures, terminals = self._nodes.compare(case), self._terminals
        spare, lacking = terminals.spare_head(case), terminals.lacks_head(case)
        if (returns := np.isin(terminals.at, list(self._plant.circulation))).any() and operation.unloaded:
            no_draw_off = SolvedCase(Findings(operation.plant.run_switched(operation.unloaded.copy())), case.situation)
            spare = np.where(returns, terminals.spare_head(no_draw_off), spare)
            lacking = np.where(returns, terminals.lacks_head(no_draw_off), lacking)
        margins = np.append((pressures.value - pressures.limit) / self._weight, spare)
        is_short = np.append(pressures.failed, lacking)
        return _Service(np.where(self._judged, margins, np.nan), is_short & self._judged)

    def _judge(self, kind: str, operation: Operation) -> OutageResult[float]:
        """What was short in service is no outage's fault, unless it is now cut off."""
        before, after = self._before, self._service(operation)
        counted = ~np.isnan(before.margins) & (~before.is_short | np.isnan(after.margins))
        return self._result(kind, after, counted, self._other_checks.of(operation))

    def _result(self, kind: str, service: _Service, counted: Mask, failed: list[Check]) -> OutageResult[float]:
        margins = service.margins
        worst_first = np.argsort(margins.round(6), kind="stable")
        short = worst_first[(service.is_short & counted)[worst_first]]
        cut_off = np.flatnonzero(np.isnan(margins) & counted)
        drop = float(np.fmax.reduce(self._before.margins - margins, initial=0.0))
        supplied = bool(np.isfinite(margins).any()) and not cut_off.size
        return OutageResult(
            kind=kind,
            ok=not (short.size or cut_off.size or failed),
            index=self._ids[worst_first[0]] if supplied else None,
            margin=round(float(margins[worst_first[0]]) * self._weight, 2) + 0.0 if supplied else None,
            drop=round(drop * self._weight, 2) if supplied else None,
            short=[self._ids[row] for row in short[:_MOST_NAMED]],
            short_count=len(short),
            cut_off=[self._ids[row] for row in cut_off[:_MOST_NAMED]],
            cut_off_count=len(cut_off),
            failed=failed,
        )
