"""The system curve: the head that a network asks of a pump at each flow.

Where the flow is free (into a tank, round a circuit, out of nozzles), it is imposed on the pump and the whole network
is solved. Where outlets fix it, they all draw the same share of their flow, and the head is the duty that meets them.
Balancing valves stay as they were set. Other pumps stay on their curves, or keep their share of a common duty.
Beyond an air valve a leg runs part full, so there the head is that of the crest until the flow fills the leg.
"""

from dataclasses import replace
from math import nan

import numpy as np

from netpump.analysis.balancing import as_set
from netpump.analysis.duty.brief import PumpBrief, write_brief
from netpump.analysis.duty.controls import pump_brief
from netpump.analysis.duty.find import find_duty
from netpump.analysis.duty.spills import part_full_legs
from netpump.analysis.duty.terminals import flow_is_free, impose_flows
from netpump.analysis.findings import Findings
from netpump.analysis.pumps.figures import npsh_at
from netpump.errors import NoSolutionError
from netpump.physics.roots import find_root
from netpump.solver.laws import FixedGain, OnCurve
from netpump.solver.state import State
from netpump.solver.steady.status import FLOW_SLACK

# At no flow at all a check valve leaves the head undecided, so this much (m³/s) stands in.
_TRICKLE = 1e-7


class SystemHead:
    """The head that the network of a result asks of one pump, or set. With `held`, what its control asks instead."""

    def __init__(self, findings: Findings, id: str, held: bool = False) -> None:
        operation, pump = findings.operation, findings.system.link_at[id]
        self._findings, self._plant, self._pump, self._held = findings, operation.plant, pump, held
        self._conditions, self._near = as_set(operation), operation.state
        self._conditions.forward[pump] = True
        self._flow, duty = findings.pumps[id].flow, operation.duties.get(pump)
        self._beside = list(duty.beside) if duty else [pump]
        self._in_line = [other for other in (duty.in_line if duty else ()) if other not in self._beside]
        self._has_air_valve = bool(part_full_legs(findings.system, operation.duty))
        freed = self._conditions.copy()
        freed.pinned[self._in_line] = np.nan
        self.flow_is_fixed = not flow_is_free(findings.system, freed, self._beside)

    def at(self, flow: float) -> tuple[float, float]:
        """The head, and the NPSH available. NaN where the network cannot pass that flow, or has no NPSH."""
        as_duty = self.flow_is_fixed or self._has_air_valve
        try:
            head, state = (self._as_duty if as_duty else self._at_flow)(max(flow, _TRICKLE))
        except NoSolutionError:
            return nan, nan
        if state.unheld or abs(state.flow[self._pump] - flow) > 1e-3 * flow + 2 * _TRICKLE:
            return nan, nan
        self._near = state
        npsh = npsh_at(self._findings.runs, self._pump, state)
        return head, nan if npsh is None else npsh

    def meets(self, curve: OnCurve) -> tuple[float, float] | None:
        """The flow and head at which a curve runs on this network; None where it delivers nothing."""
        if self._has_air_valve:
            return self._crosses(curve)
        conditions, written = self._conditions.copy(), self._plant.system.conditions().curves
        for pump in self._plant.with_curve.intersection([*self._beside, *self._in_line]):
            conditions.curves[pump], conditions.pinned[pump] = written[pump], np.nan
        conditions.curves[self._pump], conditions.pinned[self._pump] = curve, np.nan
        try:
            state = self._plant.solver.solve(conditions, self._near)
        except NoSolutionError:
            return None
        flow = float(state.flow[self._pump])
        return (flow, self._lift(state, self._pump)) if flow > FLOW_SLACK else None

    def _crosses(self, curve: OnCurve) -> tuple[float, float] | None:
        def lacking(flow: float) -> float:
            return float(np.nan_to_num(self.at(flow)[0], nan=np.inf)) + curve.at(flow)[0]

        if lacking(0.01 * self._flow) >= 0:
            return None
        flow = find_root(lacking, 0.01 * self._flow, self._flow)
        return flow, -curve.at(flow)[0]

    def _at_flow(self, flow: float) -> tuple[float, State]:
        """Pumps side by side keep their shares of the flow, and pumps in line their shares of the head."""
        before, conditions = self._findings.state, self._conditions.copy()
        share = flow / self._flow if self._flow else nan
        flows = {pump: share * float(before.flow[pump]) if self._flow else flow for pump in self._beside}
        followers = [pump for pump in self._in_line if not np.isnan(conditions.pinned[pump])]
        flows |= {pump: np.nan_to_num(share) * float(before.flow[pump]) for pump in followers}
        conditions.pinned[list(flows)] = np.nan
        impose_flows(self._plant.system, conditions, flows)
        state = self._plant.solver.solve(conditions, self._near)
        if not self._in_line:
            return self._lift(state, self._pump), state
        # The flow-weighted sum of the heads is the same however the pumps divide it.
        pumps = [*self._beside, *self._in_line]
        was, now = (sum(before.flow[p] * self._lift(each, p) for p in pumps) for each in (before, state))
        return (self._lift(before, self._pump) * now / was if was > 0 else self._lift(state, self._pump)), state

    def _as_duty(self, flow: float) -> tuple[float, State]:
        """The least head that meets every minimum. Draws that fix the flow are scaled to it."""
        if not self._flow:
            raise NoSolutionError("nothing draws from it")
        share, plant, conditions = flow / self._flow, self._plant, self._conditions.copy()
        if self.flow_is_fixed:
            conditions.demand *= share
        pumps = {pump: self._brief(pump, share) for pump in sorted({self._pump, *self._findings.operation.duties})}
        conditions.pinned[list(pumps)] = np.nan
        conditions.curves |= dict.fromkeys(pumps, FixedGain(0.0))
        duty = find_duty(plant.solver, write_brief(plant.system, conditions, pumps, plant.needs, {}, {}), self._near)
        return self._lift(duty.state, self._pump), duty.state

    def _brief(self, pump: int, share: float) -> PumpBrief:
        """What a pump is told at a share of the demand. The curve is of the network, so this one is told no head."""
        brief = pump_brief(self._plant.system, pump, self._plant.controls[pump], at_duty=not self._held)
        if self.flow_is_fixed:
            brief = replace(brief, flow=brief.flow and share * brief.flow)
        elif pump in (*self._beside, *self._in_line):
            brief = replace(brief, flow=share * float(self._findings.state.flow[pump]))
        return replace(brief, head=None) if pump == self._pump else brief

    def _lift(self, state: State, pump: int) -> float:
        system = self._plant.system
        return float(state.head[system.end[pump]] - state.head[system.start[pump]])
