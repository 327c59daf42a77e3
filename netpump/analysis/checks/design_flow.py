"""`design-flow`: a terminal or a pump passes less than its `design_flow`."""

from collections.abc import Iterator, Mapping

import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.causes import why_starved
from netpump.analysis.checks.check import FLOW_SHARE_SLACK, PRESSURE_SLACK, CheckKind
from netpump.analysis.checks.requirement import (
    HEAD_SCALE,
    Dependence,
    KindDefinition,
    LinearMargins,
    Readings,
    Requirement,
    Target,
)
from netpump.analysis.duty.terminals import flow_is_free
from netpump.analysis.operation import Plant
from netpump.physics import Floats, Mask
from netpump.solver.state import State
from netpump.solver.steady.status import FLOW_SLACK

# A terminal lacks head when it is short by more than this, in m.
_HEAD_SLACK = 1e-4


class _DesignFlow(Requirement):
    kind, measure = CheckKind.DESIGN_FLOW, "flow"

    def __init__(self, plant: Plant, flows: Mapping[int, float]) -> None:
        super().__init__(plant, flows)
        self.design_flow = np.abs(np.array(list(flows.values()), dtype=float))

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return "its design_flow"

    def severity(self, readings: Readings) -> Floats:
        """A plant may be off for part of the day, so a step with no flow counts only if there is no other."""
        return np.where(np.abs(readings.value) <= FLOW_SLACK, -np.finfo(float).max, super().severity(readings))

    def _unless_drawn_off(self, case: SolvedCase, flow: Floats) -> Floats:
        """A hot-water return has its design flow only while no tap runs."""
        left = case.operation.left_to_circulation
        return np.where(np.isin(self.at, list(left)), np.nan, flow) if left else flow

    def _against_design(self, flow: Floats) -> Readings:
        return Readings(flow, self.design_flow, slack=FLOW_SHARE_SLACK * self.design_flow)


class TerminalFlow(_DesignFlow):
    """Every open terminal. An outage study builds this for itself, to list who is short."""

    target = Target.LINK
    situations = frozenset({Situation.DESIGN, Situation.TIME_STEP})

    def __init__(self, plant: Plant) -> None:
        super().__init__(plant, plant.terminals)
        forward = np.array([flow > 0 for flow in plant.terminals.values()], dtype=bool)
        self._sign = np.where(forward, 1.0, -1.0)
        start, end = self.system.start[self.at], self.system.end[self.at]
        self._inlet, self._outlet = np.where(forward, start, end), np.where(forward, end, start)

    def head_needed(self, case: SolvedCase) -> Floats:
        """The drop that drives each terminal's design flow, in m."""
        return case.conditions.laws.minor[self.at] * self.design_flow**2

    def spare_head(self, case: SolvedCase) -> Floats:
        """The drop across each terminal less what it needs, in m; NaN where it is cut off."""
        return case.state.head[self._inlet] - self.head_needed(case) - case.state.head[self._outlet]

    def lacks_head(self, case: SolvedCase) -> Mask:
        """Whether that drop is too little for the design flow. Since Δh ∝ Q², its slack is twice the flow's."""
        return self.spare_head(case) < -2 * FLOW_SHARE_SLACK * self.head_needed(case)

    def compare(self, case: SolvedCase) -> Readings:
        flow, needed, spare = self._sign * case.state.flow[self.at] + 0.0, self.head_needed(case), self.spare_head(case)
        # A flow that the solve imposed says nothing. What the head would really drive follows from Q ∝ √Δh.
        for row in np.flatnonzero(self._is_imposed(case) & (spare < -_HEAD_SLACK)).tolist():
            flow[row] *= (max(needed[row] + spare[row], 0.0) / needed[row]) ** 0.5 if needed[row] else 0.0
        flow[case.conditions.shut[self.at]] = np.nan
        return self._against_design(self._unless_drawn_off(case, flow))

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} passes"

    def note(self, case: SolvedCase, readings: Readings, row: int) -> str:
        link, pinned, head = self.at.item(row), case.conditions.pinned, case.state.head
        needed = case.conditions.laws.minor[link] * self.design_flow[row] ** 2
        spare = head[self._inlet[row]] - needed - head[self._outlet[row]]
        if np.isnan(spare):
            return "; it is cut off"
        if readings.value[row] < -FLOW_SLACK:
            inlet, outlet = (self.system.node_ids[node[row]] for node in (self._inlet, self._outlet))
            return f"; it runs backwards, from {outlet} to {inlet}. If that is meant, swap its 'from' and 'to'"
        if spare >= -_HEAD_SLACK:
            return ""
        if not np.isnan(pinned[link]):
            lacking = case.display.text(-spare, "head")
            return f"; it lacks {lacking} of head, and the other figures take it at its design flow"
        if cause := why_starved(case.findings, link):
            return cause
        if (duty := case.operation.duty) and link in duty.brief.stranded:
            return "; closed or one-way links leave no way for a flow through it"
        if case.operation.at_duty and not np.isnan(pinned).all():
            return "; no head of the pumps can give it more, beside the other design flows"
        return ""

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(self._sign, self.at)

    def linear_margins(self, case: SolvedCase) -> Iterator[LinearMargins]:
        """A terminal whose flow is imposed has a margin of head instead."""
        spare = self.spare_head(case)
        by_head = self._is_imposed(case) & ~np.isnan(spare) & ~case.conditions.shut[self.at]
        rows = np.flatnonzero(by_head)
        margin = (spare[rows] + PRESSURE_SLACK / self.weight) / HEAD_SCALE
        ends = self.head_unknown(self._inlet[rows]), self.head_unknown(self._outlet[rows])
        yield LinearMargins(rows, margin, Dependence(1 / HEAD_SCALE, *ends), sets_pump_head=True)
        yield self._linear(case, self._against_design(np.where(by_head, np.nan, self.compare(case).value)))

    def _is_imposed(self, case: SolvedCase) -> Mask:
        return ~np.isnan(case.conditions.pinned[self.at])


class PumpFlow(_DesignFlow):
    """Each pump that is on, unless its duty settles its flow.

    In an outage it is each that gave its design flow before, on or not. A fire pump gives whatever the open outlets
    draw, so it is not judged in a fire flow.
    """

    target = Target.PUMP
    situations = frozenset(Situation) - {Situation.FIRE_FLOW}

    def __init__(self, plant: Plant) -> None:
        system = plant.system
        super().__init__(plant, {pump: flow for pump in system.pumps if (flow := system.pump(pump).design_flow)})

    def delivered_in(self, state: State) -> Mask:
        """Whether each pump gives its design flow."""
        return ~self._against_design(state.flow[self.at]).failed

    def compare(self, case: SolvedCase) -> Readings:
        if case.base is None:
            judged = case.conditions.forward[self.at] & [not _is_met_by_duty(case, pump) for pump in self.at.tolist()]
        else:
            judged = self.delivered_in(case.base.state)
        flow = np.where(judged, np.where(case.state.flow[self.at] > FLOW_SLACK, case.state.flow[self.at], 0.0), np.nan)
        return self._against_design(self._unless_drawn_off(case, flow))

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} delivers"

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(1.0, self.at)


def _is_met_by_duty(case: SolvedCase, pump: int) -> bool:
    """A duty gives the design flow, or else what fixed draws take. Anything else that holds it back is a failure."""
    if (duty := case.operation.duty) is None or pump not in duty.pumps:
        return False
    if duty.pumps[pump].by_flow or duty.pumps[pump].brief.controlled:
        return True
    return not flow_is_free(case.system, duty.brief.conditions, [pump])


DEFINITION = KindDefinition(CheckKind.DESIGN_FLOW, "flow", "leave {} short of flow", (TerminalFlow, PumpFlow))
