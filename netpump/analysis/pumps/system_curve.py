"""The system curve: the head that a network asks of a pump at each flow.

Where the flow is free (into a tank, round a circuit, out of nozzles), it is imposed on the pump and the whole network
is solved. Where outlets fix it, they all draw the same share of their flow, and the head is the least that meets them.
Balancing valves stay as they were set. Other pumps stay on their curves, or keep their share of a common duty.
"""

from dataclasses import replace
from math import nan

import numpy as np

from netpump.analysis.duty.drive import Drive
from netpump.analysis.duty.goals import find_goals
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Operation
from netpump.analysis.pumps.figures import npsh_at
from netpump.errors import NoSolutionError
from netpump.solver.laws import OnCurve
from netpump.solver.state import Conditions, State
from netpump.solver.steady.status import FLOW_SLACK

# At no flow at all a check valve leaves the head undecided, so this much (m³/s) stands in.
_TRICKLE = 1e-7


class Asked:
    """What the network of a result asks of one pump, or set. With `held`, what its control asks instead."""

    def __init__(self, findings: Findings, id: str, held: bool = False) -> None:
        operation = findings.operation
        self._findings, self._plant, self._pump = findings, operation.plant, findings.system.link_at[id]
        self._conditions, self._near = as_set(operation), operation.state
        self._conditions.forward[self._pump] = True
        goal = operation.goals.get(self._pump)
        self._stages = goal.train.stages if goal else [[self._pump]]
        self._beside = next(stage for stage in self._stages if self._pump in stage)
        self._flow = findings.pumps[id].flow
        drive = self._drive()
        drive.conditions.pinned[self._beside] = np.nan
        self.flow_is_fixed = not all(drive.pin(pump, 0.0) for pump in self._beside)
        self._held = held

    def at(self, flow: float) -> tuple[float, float]:
        """The head, and the NPSH available. NaN where the network cannot pass that flow, or has no NPSH."""
        drive = self._drive()
        try:
            head = (self._at_share if self.flow_is_fixed else self._at_flow)(drive, max(flow, _TRICKLE))
        except NoSolutionError:
            return nan, nan
        if drive.state.unheld or abs(drive.state.flow[self._pump] - flow) > 1e-3 * flow + 2 * _TRICKLE:
            return nan, nan
        self._near = drive.state
        npsh = npsh_at(self._findings.runs, self._pump, drive.state)
        return head, nan if npsh is None else npsh

    def meets(self, curve: OnCurve) -> tuple[float, float] | None:
        """The flow and head at which a curve runs on this network; None where it delivers nothing."""
        drive, written = self._drive(), self._plant.system.conditions().curves
        for pump in (pump for stage in self._stages for pump in stage):
            if pump == self._pump or pump in self._plant.with_curve:
                drive.conditions.curves[pump] = curve if pump == self._pump else written[pump]
                drive.conditions.pinned[pump] = np.nan
        try:
            flow = float(drive.solve().flow[self._pump])
        except NoSolutionError:
            return None
        return (flow, drive.gain(self._pump)) if flow > FLOW_SLACK else None

    def _drive(self) -> Drive:
        return Drive(self._plant.solver, self._conditions.copy(), self._near)

    def _at_flow(self, drive: Drive, flow: float) -> float:
        before, pinned = self._findings.state, drive.conditions.pinned
        others = [stage for stage in self._stages if stage is not self._beside]
        for pump in (pump for stage in self._stages for pump in stage):
            if pump in self._beside or not np.isnan(pinned[pump]):
                pinned[pump] = flow * (before.flow[pump] / self._flow if self._flow else 1.0)
        for stage in others:  # one pump of each stage in line must be free to pass the flow
            if not np.isnan(pinned[stage]).any():
                pinned[stage[0]] = np.nan
        pinned[self._pump] = flow
        state = drive.solve()
        if not others:
            return self._gain(state, self._pump)
        pumps = [self._pump, *(stage[0] for stage in others)]
        total = sum(self._gain(before, pump) for pump in pumps)
        share = self._gain(before, self._pump) / total if total > 0 else 1 / len(pumps)
        return share * sum(self._gain(state, pump) for pump in pumps)

    def _at_share(self, drive: Drive, flow: float) -> float:
        if not self._flow:
            raise NoSolutionError("nothing draws from it")
        share, plant = flow / self._flow, self._plant
        drive.conditions.demand *= share
        driven = sorted({self._pump, *self._findings.operation.goals})
        drive.conditions.pinned[driven] = np.nan
        goals = find_goals(drive, driven, {}, plant.needs, at_duty=not self._held)
        for goal in goals:
            goal.flows = {pump: share * told for pump, told in goal.flows.items()}
        return self._gain(drive.meet(goals), self._pump)

    def _gain(self, state: State, pump: int) -> float:
        system = self._plant.system
        return float(state.head[system.end[pump]] - state.head[system.start[pump]])


def as_set(operation: Operation) -> Conditions:
    """An operation's conditions, with each terminal whose flow was imposed given the balancing valve that holds it."""
    system, state, conditions = operation.plant.system, operation.state, operation.conditions.copy()
    balanced = [link for link in operation.plant.terminals if not np.isnan(conditions.pinned[link])]
    minor, flow = conditions.laws.minor.copy(), conditions.pinned[balanced]
    drop = state.head[system.start[balanced]] - state.head[system.end[balanced]]
    minor[balanced] = np.fmax(minor[balanced], drop / (flow * np.abs(flow)))
    conditions.laws, conditions.pinned[balanced] = replace(conditions.laws, minor=minor), np.nan
    return conditions
