"""The duty of one pump, where the definition comes down to its least head. This needs no linear programme."""

import numpy as np

from netpump.analysis.duty.brief import Duty, DutyBrief, PumpDuty
from netpump.analysis.duty.least_head import TOLERANCE, least_head
from netpump.analysis.duty.terminals import impose_flows
from netpump.analysis.needs import Needs, terminal_need
from netpump.errors import NoSolutionError
from netpump.physics import Floats
from netpump.solver.laws import FixedGain
from netpump.solver.state import ACTIVE, Conditions, State
from netpump.solver.steady.solver import SteadySolver


def one_pump_duty(solver: SteadySolver, brief: DutyBrief, near: State | None) -> Duty | None:
    """None where more than the pump's head may have to change: a throttle, or the flow of a terminal."""
    ((pump, told),) = brief.pumps.items()
    if brief.tanks or told.head:
        return None
    system, conditions = solver.system, brief.conditions.copy()
    left_open = brief.terminals_not_imposed()
    terminals = {link: flow for link, flow in (brief.terminals | brief.open_terminals).items() if link not in left_open}
    every = [*brief.needs, *(terminal_need(system, conditions, *each) for each in terminals.items())]
    needs = Needs(system, [told.set_point] if told.set_point else every)
    if told.flow:
        impose_flows(system, conditions, {pump: told.flow})
    try:
        if np.isnan(conditions.pinned[pump]):
            state = _at_least_head(solver, conditions, pump, needs, near)
        else:
            state = solver.solve(conditions, near)
    except NoSolutionError:
        return None
    lift = float(np.nan_to_num(state.head[system.end[pump]] - state.head[system.start[pump]]))
    is_imposed = not np.isnan(conditions.pinned[pump])
    if not _is_settled(brief, conditions, state, needs, is_imposed) or (is_imposed and told.controlled and lift < 0):
        return None
    head = max(lift, 0.0) if is_imposed else -conditions.curves[pump].at(0.0)[0]
    conditions.curves[pump] = FixedGain(head)
    duty = PumpDuty(told, head, (pump,), (pump,), surplus=max(-lift, 0.0) if is_imposed else 0.0)
    return Duty(brief, conditions, state, {pump: duty})


def _at_least_head(solver: SteadySolver, conditions: Conditions, pump: int, needs: Needs, near: State | None) -> State:
    states = [near]

    def margins_at(head: float) -> Floats:
        conditions.curves[pump] = FixedGain(head)
        states.append(state := solver.solve(conditions, states[-1]))
        return needs.margins(state)

    least_head(margins_at, may_level_off=bool(np.isfinite(conditions.hold).any() or np.isfinite(conditions.cap).any()))
    assert states[-1] is not None
    return states[-1]


def _is_settled(brief: DutyBrief, conditions: Conditions, state: State, needs: Needs, is_imposed: bool) -> bool:
    """Whether the brief is met, or else nothing but the pump's head could have helped."""
    ((pump, told),) = brief.pumps.items()
    system = needs.system
    if any(state.flow[link] / flow < 1 - 1e-7 for link, flow in brief.terminals_not_imposed().items()):
        return False
    may_relieve = ((system.holds == system.start) & (~np.isnan(conditions.hold) | (state.status == ACTIVE))).any()
    if told.flow and (brief.terminals or may_relieve) and abs(state.flow[pump] / told.flow - 1) > 1e-7:
        return False
    if told.set_point or not (needs.margins(state) < -10 * TOLERANCE).any():
        return True
    return not (brief.terminals or may_relieve or (is_imposed and not told.controlled))
