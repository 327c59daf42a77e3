"""The duty of any plant, by successive linear programming.

Each pump, and each link that may be throttled, has one setting. The steady solver finds the state for the settings, so
every state on the way obeys the laws. A linear programme near that state then gives the next settings. Where the flows
follow from continuity the first step is exact, and otherwise the steps converge as Newton's method does.
"""

from dataclasses import dataclass

import networkx as nx
import numpy as np

from netpump.analysis.connectivity import raised_by
from netpump.analysis.duty.brief import DutyBrief
from netpump.analysis.duty.layout import pumps_in_line, side_by_side
from netpump.analysis.duty.programme import NO_EFFECT, Programme
from netpump.analysis.duty.requirements import DutyRows, Rank, Scale
from netpump.analysis.duty.ties import HeadTie
from netpump.analysis.duty.valve_guards import add_valve_guards
from netpump.errors import NoSolutionError, listing
from netpump.physics import Floats
from netpump.solver.state import ACTIVE, Conditions, State
from netpump.solver.steady.response import Response
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.system import System

_MOST_STEPS, _MOST_HALVINGS = 300, 6
# The search has converged when a step would mend or save less than this, in m.
_NO_GAIN = 2e-6
# Sharing out a tie gains nothing, and takes one step. Any more than these are only drifting among equal answers.
_STEPS_FOR_A_TIE = 4
# A setting's line is so steep that this many reference heads would stop its flow.
_STEEPNESS = 3.0
# An idle bypass is taken at this share of its typical flow, so that the search sees the head that it could hold.
_LEAST_FLOW = 1e-3


@dataclass(frozen=True, slots=True)
class SettingLine:
    """The law of a link while its setting is sought: a steep straight line through a `drop` in head at a flow.

    Where the network fixes the flow, the line gives the head. Where it does not, the line keeps the flow near what was
    planned. Either way the solve has an answer, so the search need not know which it is.
    """

    drop: float
    first_flow: float
    slope: float

    def at(self, flow: float) -> tuple[float, float]:
        return self.drop + self.slope * (flow - self.first_flow), self.slope


@dataclass(frozen=True, slots=True)
class Linearised:
    """The definition near one state. `change` has how every unknown follows each setting, as columns."""

    rows: DutyRows
    response: Response
    change: Floats
    programme: Programme
    step: Floats
    tie: HeadTie | None


class DutySearch:
    """Finds the `state` of least power for a brief, which it may change between runs.

    `throttles` has the links that may be throttled, with the sign of their flow: at first, the brief's inlets and the
    terminals whose flow could not be imposed. `sharing` has the sets of pumps side by side.
    """

    conditions: Conditions
    state: State

    def __init__(self, solver: SteadySolver, brief: DutyBrief) -> None:
        self.solver, self.system, self.brief = solver, solver.system, brief
        imposed = ~np.isnan(brief.conditions.pinned)
        self.throttles = {link: float(np.sign(flow)) for link, flow in brief.terminals.items() if not imposed[link]}
        self.throttles |= {link: sign for link, sign in brief.inlets.items() if link not in brief.terminals}
        self.scale = _scale_of(solver, brief)
        self.sharing: list[list[int]] = []
        self._start()

    @property
    def settings(self) -> list[int]:
        return [*self.brief.pumps, *self.throttles]

    def run(self) -> Linearised:
        """Step until nothing more is to be gained, from the present state."""
        self.move(np.zeros(self.system.link_count + self.system.node_count))
        settings = self.settings
        limits = np.maximum(np.abs(self.state.flow[settings]), self.scale.flow)
        changes, last = np.zeros(self.system.link_count, dtype=np.intp), np.zeros(len(settings))
        without_gain = 0
        for _ in range(_MOST_STEPS):
            near = self._linearise(limits, changes)
            change, before = near.change @ near.step, self.state.status
            moves_head = near.tie is not None and np.abs(self._lift_rates(near.change) @ near.step).max() > 1e-5
            without_gain = without_gain + 1 if near.programme.gain(near.step) <= _NO_GAIN else 0
            if without_gain > (_STEPS_FOR_A_TIE if moves_head else 0):
                return near
            self._move_safely(change)
            changes += self.state.status != before
            limits, last = _next_limits(limits, last, change[settings], self.scale), change[settings]
        names = [self.system.link_ids[pump] for pump in self.brief.pumps]
        raise NoSolutionError(f"the duties of {listing(names)} do not settle; give each a design_flow", names)

    def move(self, change: Floats) -> None:
        """Draw each setting's line through the flow and drop that a change in the unknowns predicts, and solve."""
        system, links = self.system, self.settings
        head = self.state.head + change[system.link_count :]
        drops = np.nan_to_num(head[system.start[links]] - head[system.end[links]])
        flows = self.state.flow[links] + change[links]
        slopes = _STEEPNESS * self.scale.head / np.maximum(np.abs(flows), 1e-3 * self.scale.flow)
        lines = map(SettingLine, drops.tolist(), flows.tolist(), slopes.tolist())
        conditions = self._conditions_with(dict(zip(links, lines, strict=True)))
        self.conditions, self.state = conditions, self.solver.solve(conditions, self.state)

    def _start(self) -> None:
        """With ample heads, so that every valve on the way to a need is open, and the search comes down from there."""
        scale, lines = self.scale, {}
        for pump, brief in self.brief.pumps.items():
            flow = brief.flow or scale.flow / 2
            lines[pump] = SettingLine(-scale.head, flow, scale.head / (brief.flow or scale.flow))
        for link, sign in self.throttles.items():
            flow = self.brief.terminals.get(link) or sign * scale.flow / (2 * len(self.brief.inlets))
            lines[link] = SettingLine(0.0, flow, scale.head / abs(flow))
        self.conditions = self._conditions_with(lines)
        self.state = self.solver.solve(self.conditions)
        self.sharing = self._find_sharing()

    def _conditions_with(self, lines: dict[int, SettingLine]) -> Conditions:
        """A pump may run backwards during the search, since one that has shut shows nothing of how to open it."""
        conditions = self.brief.conditions.copy()
        conditions.curves |= lines
        conditions.backward[list(self.brief.pumps)] = True
        for pump in self.brief.pumps:
            conditions.max_lift.pop(pump, None)
        return conditions

    def _find_sharing(self) -> list[list[int]]:
        """Pumps with the same brief and no flow of their own share it, unless more from one means more from another."""
        briefs = self.brief.pumps
        untold = [pump for pump, brief in briefs.items() if brief.flow is None and brief.head is None]
        terminals = self.brief.terminals | self.brief.open_terminals
        pairs = side_by_side(self.system, self.brief.conditions, untold, terminals)
        if not (pairs := [(a, b) for a, b in pairs if briefs[a].set_point == briefs[b].set_point]):
            return []
        response = Response(self.solver, self.conditions, self.state)
        per_metre = self.scale.head / self.scale.flow
        graph = nx.Graph([(a, b) for a, b in pairs if per_metre * response.to_loss_in(a)[b] > -NO_EFFECT])
        return [sorted(pumps) for pumps in nx.connected_components(graph)]

    def _linearise(self, limits: Floats, changes: np.ndarray) -> Linearised:
        system, state, scale, settings = self.system, self.state, self.scale, self.settings
        response = Response(self.solver, self.conditions, state, _LEAST_FLOW)
        rows = DutyRows(system, self.brief, state, scale, self.throttles, self.sharing)
        add_valve_guards(rows.rows, system, self.conditions, state, (response.loss, response.slope), changes, scale)
        per_flow = scale.head / np.maximum(np.abs(state.flow[settings]), 1e-3 * scale.flow)
        rows.rows.add("most more flow", Rank.STEP, settings, per_flow * limits, (settings, -per_flow))
        rows.rows.add("most less flow", Rank.STEP, settings, per_flow * limits, (settings, per_flow))
        change = response.to_loss_in_each(settings)
        programme = Programme.of(rows.rows, rows.cost, change)
        step, pumps = programme.solve(), list(self.brief.pumps)
        flows = np.maximum(state.flow[pumps] + change[pumps] @ step, 0.0) / scale.flow + 1e-5
        flow_rates, heads = per_flow[:, None] * change[settings], np.nan_to_num(-rows.drop[pumps])
        may_tie = len(set(scale.idle.values())) < 2
        tie = HeadTie.find(programme, step, flow_rates, heads, self._lift_rates(change), flows) if may_tie else None
        if tie:
            step = step + tie.equal_shares(flows / [pumps_in_line(system, pump) for pump in pumps])
        return Linearised(rows, response, change, programme, step, tie)

    def _lift_rates(self, change: Floats) -> Floats:
        system, pumps = self.system, list(self.brief.pumps)
        return change[system.link_count + system.end[pumps]] - change[system.link_count + system.start[pumps]]

    def _move_safely(self, change: Floats) -> None:
        """Take a shorter step where the whole one has no solution, or leaves a valve unable to regulate."""
        conditions, state = self.conditions, self.state
        for halvings in range(_MOST_HALVINGS + 1):
            try:
                self.move(change / 2**halvings)
            except NoSolutionError:
                if halvings == _MOST_HALVINGS:
                    raise
                continue
            cut_off = np.isnan(self.state.head) & ~np.isnan(state.head) & (conditions.demand != 0)
            lost_hold = any(state.status[valve] == ACTIVE for valve in self.state.unheld)
            if halvings == _MOST_HALVINGS or not (cut_off.any() or lost_hold):
                return
            self.conditions, self.state = conditions, state


def _scale_of(solver: SteadySolver, brief: DutyBrief) -> Scale:
    system, conditions = solver.system, brief.conditions
    own = len(system.link_ids)
    to_air = conditions.laws.typical[own:][conditions.forward[own:] & ~system.source[system.end[own:]]]
    drawn = max(float(conditions.demand.sum()), float(conditions.demand.max(initial=0.0))) + float(to_air.sum())
    told = [pump.flow or 0.0 for pump in brief.pumps.values()]
    designed = sum(map(abs, (brief.terminals | brief.open_terminals).values()))
    set_points = (pump.set_point for pump in brief.pumps.values() if pump.set_point)
    heads = [*conditions.head[system.fixed], *(need.head for need in (*brief.needs, *set_points))]
    heads += conditions.hold[np.isfinite(conditions.hold) & (system.holds == system.end)].tolist()
    span = max(heads, default=0.0) - min(heads, default=0.0)
    return Scale(
        flow=max(drawn + designed, *told) or 1e-3, head=2 * float(span) + 100.0, idle=_idle_weights(system, brief)
    )


def _idle_weights(system: System, brief: DutyBrief) -> dict[int, float]:
    """With nothing drawn, a pump that serves more outlets weighs more, as it does at any small draw."""
    if len(brief.pumps) < 2 or brief.conditions.demand.any():
        return {}
    outlets = [need.node for need in brief.needs if need.at_outlet]
    served = [raised_by(system, brief.conditions, pump)[outlets].sum() if outlets else 0 for pump in brief.pumps]
    return {pump: 1.0 + sorted(set(served)).index(count) for pump, count in zip(brief.pumps, served, strict=True)}


def _next_limits(limits: Floats, last: Floats, step: Floats, scale: Scale) -> Floats:
    """How far each flow may move next. One that swings to and fro closes in, and one that keeps on gathers pace."""
    size = np.abs(step)
    swings = (step * last < 0) & (size > 0.4 * np.abs(last)) & (size > 1e-7 * scale.flow)
    keeps_on = (step * last > 0) & (size > 0.99 * limits)
    return np.where(swings, size / 2, np.where(keeps_on, 1.4 * limits, limits))
