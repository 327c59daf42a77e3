"""A trial is one group of fire outlets flowing. This solves trials and judges them, in SI."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netpump.analysis.checks import Check, CheckKind, max_pressure, min_pressure, unsupplied
from netpump.analysis.checks.case import Situation
from netpump.analysis.checks.checklist import NewFailures
from netpump.analysis.figures import plain
from netpump.analysis.operation import Operation
from netpump.design.fire.flow_model import FireFlowModel, NoFireCase
from netpump.design.fire.results import Discharge, GroupResult
from netpump.design.fire.setup import Group, PumpHeads
from netpump.design.fire.zones import PumpZone, inlet_need
from netpump.design.studies.batch import Failure
from netpump.model.elements import Junction, Outlet
from netpump.physics import Floats
from netpump.solver.state import State
from netpump.solver.steady.batch_solver import Drawoff
from netpump.solver.steady.status import FLOW_SLACK
from netpump.units.display import Display


class PumpDelivery(NamedTuple):
    """What a pump does in a trial. `inlet_margin` is the pressure at its inlet over what it needs there, in Pa."""

    flow: float
    head: float
    inlet_margin: float


class NodePressure(NamedTuple):
    id: str
    pressure: float


@dataclass(frozen=True, slots=True)
class FireTrial:
    """What came of flowing one group. The lists follow the order of `group`.

    Attributes:
        pressures: At each outlet; NaN where it is cut off.
        flows: The fire flow from each outlet.
        margins: Each outlet's pressure over its minimum; −∞ where it is cut off.
        lowest: The other node with the least pressure, if the other nodes must keep a minimum.
        failed: The checks that fail.
        pumps: The pumps that deliver, by link index.
    """

    group: Group
    pressures: list[float]
    flows: list[float]
    margins: list[float]
    lowest: NodePressure | None
    failed: list[Check]
    pumps: dict[int, PumpDelivery]

    @property
    def margin(self) -> float:
        return min(self.margins)

    def margin_in(self, zone: PumpZone) -> float:
        """The least margin at a zone's open outlets and at the pump inlets that it feeds; infinite if it is idle."""
        outlets = (margin for id, margin in zip(self.group, self.margins, strict=True) if id in zone.outlets)
        inlets = (delivery.inlet_margin for pump, delivery in self.pumps.items() if pump in zone.inlets)
        return min((*outlets, *inlets), default=math.inf)


def run_trials(flow_model: FireFlowModel, groups: Sequence[Group], heads: PumpHeads) -> list[FireTrial | Failure]:
    """Solve and judge one chunk of groups."""
    no_fire = flow_model.no_fire_case(heads)
    checks = FireFlowChecks(no_fire)
    drawoffs = [flow_model.drawoff(group) for group in groups]
    return [
        solved if isinstance(solved, Failure) else checks.judge(group, drawoff, solved)
        for group, drawoff, solved in zip(groups, drawoffs, no_fire.solve_with(drawoffs), strict=True)
    ]


def cases_per_chunk(flow_model: FireFlowModel) -> int:
    """Enough for the batch solver to share its work, and few enough to show progress and to bound the memory."""
    if flow_model.controlled_pumps:  # each case is solved alone
        return 16
    return min(max(1_000_000 // flow_model.system.node_count, 32), 256)


def group_result(group: Group, trial: FireTrial | Failure) -> GroupResult[float]:
    """A trial as the user is given it."""
    if isinstance(trial, Failure):
        return GroupResult(outlets={id: Discharge() for id in group}, ok=False, failed=[], error=trial.message)
    return GroupResult(
        outlets=discharges(group, trial.pressures, trial.flows),
        flow=sum(trial.flows),
        margin=plain(trial.margin),
        ok=not trial.failed,
        failed=trial.failed,
    )


def discharges(group: Group, pressures: list[float], flows: list[float]) -> dict[str, Discharge[float]]:
    return {
        id: Discharge(pressure=plain(pressure), flow=flow)
        for id, pressure, flow in zip(group, pressures, flows, strict=True)
    }


class FireFlowChecks:
    """Judges the trials that start from one no-fire case.

    Every check that applies to a fire flow is made. This class adds only the limits that the study itself sets: those
    of the open outlets, and the minimum for other nodes.

    Attributes:
        failed_with_no_fire: The checks that fail before any outlet opens. No trial is blamed for them.
        exempt_nodes: The nodes that need not keep the minimum for other nodes, because they draw nothing and lack it
            even with no fire. A pump's inlet is the usual one.
    """

    def __init__(self, no_fire: NoFireCase) -> None:
        self.flow_model = flow_model = no_fire.flow_model
        self.setup, self.system, self.model = flow_model.setup, flow_model.system, flow_model.system.model
        self._display = Display(self.model.settings.units)
        self._new_failures = NewFailures(no_fire.operation, Situation.FIRE_FLOW)
        self.failed_with_no_fire = self._new_failures.standing
        self._elevation_if_held, self.exempt_nodes = self._nodes_held_elsewhere(no_fire)
        self._inlet_needs = {pump: inlet_need(flow_model.plant, pump) for pump in self.system.pumps}

    def judge(self, group: Group, drawoff: Drawoff, operation: Operation) -> FireTrial:
        state, pressures, margins, failed = operation.state, [], [], []
        for id, node in zip(group, drawoff.draws, strict=True):
            pressure, residual = self._pressure(node, state), min_pressure.residual_pressure(self.system, state, node)
            pressures.append(pressure)
            margins.append(-math.inf if math.isnan(residual) else residual - self.setup.minimums[id])
            if failure := self._outlet_failure(id, pressure, residual):
                failed.append(failure)

        lowest, minimum = self.lowest_elsewhere(drawoff, state), self.setup.min_pressure_elsewhere
        if lowest and minimum is not None and min_pressure.is_short(lowest.pressure, minimum):
            failed.append(min_pressure.node_check(self._display, lowest.id, lowest.pressure, minimum))

        # A fixed flow that an outlet cannot get often leaves a vacuum too. That is the same fault, and is told once.
        is_short = min_pressure.is_short(min(margins), 0.0)
        for check in self._new_failures.of(operation):
            if not (is_short and check.kind is CheckKind.VAPOUR_PRESSURE):
                failed.append(check)

        pumps = {pump: self._delivery(pump, state) for pump in self.system.pumps if state.flow[pump] > FLOW_SLACK}
        return FireTrial(group, pressures, self.flow_model.outlet_flows(drawoff, state), margins, lowest, failed, pumps)

    def lowest_elsewhere(self, drawoff: Drawoff, state: State) -> NodePressure | None:
        """Of the nodes that must keep a minimum while others flow, the one with the least pressure."""
        if self._elevation_if_held is None:
            return None
        pressure_heads = state.head - self._elevation_if_held
        pressure_heads[list(drawoff.draws)] = np.nan
        least = np.fmin.reduce(pressure_heads)
        if not np.isfinite(least):
            return None
        node = int(np.argmax(pressure_heads == least))
        return NodePressure(self.system.node_ids[node], float(least) * self.model.ambient.weight)

    def _pressure(self, node: int, state: State) -> float:
        return float(state.head[node] - self.system.elevation[node]) * self.model.ambient.weight

    def _delivery(self, pump: int, state: State) -> PumpDelivery:
        need = self._inlet_needs[pump]
        inlet, outlet = float(state.head[need.node]), float(state.head[self.system.end[pump]])
        return PumpDelivery(float(state.flow[pump]), outlet - inlet, (inlet - need.head) * self.model.ambient.weight)

    def _outlet_failure(self, id: str, pressure: float, residual: float) -> Check | None:
        """`residual` is the pressure less any velocity head that the method counts."""
        minimum, draw = self.setup.minimums[id], self.setup.model.draws.get(id)
        if math.isnan(pressure):
            return unsupplied.cut_off_check(id, minimum)
        if min_pressure.is_short(residual, minimum):
            return min_pressure.node_check(self._display, id, residual, minimum)
        if draw and draw.max_pressure is not None and max_pressure.is_over(pressure, draw.max_pressure):
            return max_pressure.node_check(self._display, id, pressure, draw.max_pressure)
        return None

    def _nodes_held_elsewhere(self, no_fire: NoFireCase) -> tuple[Floats | None, list[str]]:
        """The elevation of each node that must keep the minimum, with NaN for the rest; and the ids that are exempt."""
        minimum = self.setup.min_pressure_elsewhere
        if minimum is None:
            return None, []
        elevations, exempt = np.full(self.system.node_count, np.nan), []
        static, shut = no_fire.pressure.tolist(), set(self.setup.shut_outlets)
        for i, (id, node) in enumerate(self.model.nodes.items()):
            if not isinstance(node, Junction):
                continue
            is_open = isinstance(node, Outlet) and node.status == "open" and id not in shut
            has_minimum = not (math.isnan(static[i]) or min_pressure.is_short(static[i], minimum))
            if has_minimum or (is_open and self.model.draws[id].draws):
                elevations[i] = self.system.elevation[i]
            else:
                exempt.append(id)
        return elevations, exempt
