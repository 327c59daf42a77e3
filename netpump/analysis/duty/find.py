"""`find_duty`: the one way to a duty, for every command and study."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from netpump.analysis.duty.brief import SAME_HEAD, Duty, DutyBrief, PumpBrief
from netpump.analysis.duty.layout import tanks_filled
from netpump.analysis.duty.one_pump import one_pump_duty
from netpump.errors import NoSolutionError
from netpump.solver.state import State
from netpump.solver.steady.solver import SteadySolver

# A pump delivers the flow that it is told if it is within this share of it.
_SAME_FLOW = 2e-3


def find_duty(solver: SteadySolver, brief: DutyBrief, near: State | None = None) -> Duty:
    """The state of least power that meets a brief. What cannot be met is left short, for its check to fail.

    A check valve or a flow-control valve may not let the imposed flows balance. Those terminals' flows are then left
    to the search. If the draws alone are too much, the valve stands open and is listed in the state's `unheld`.
    """
    system, opened = solver.system, list[int]()
    while True:
        try:
            duty = _search(solver, brief, near)
            break
        except NoSolutionError as error:
            blamed = [system.link_at[id] for id in error.elements if id in system.link_at]
            conditions = brief.conditions.copy()
            if starved := [t for t in blamed if t in brief.terminals and not np.isnan(conditions.pinned[t])]:
                conditions.pinned[starved] = np.nan
            elif _serves_needs(brief.pumps) and (limits := _flow_limits(brief, blamed)):
                conditions.cap[limits] = np.inf
                opened += limits
            else:
                raise
            brief = replace(brief, conditions=conditions)
    duty.state = replace(duty.state, unheld=(*duty.state.unheld, *opened))
    for pump, found in duty.pumps.items():
        told = found.brief.flow
        by_flow = told is not None and abs(duty.state.flow[pump] / told - 1) <= _SAME_FLOW
        fills = len(system.supplies) > 1 and bool(tanks_filled(system, duty.conditions, pump, system.pumps))
        duty.pumps[pump] = replace(found, by_flow=by_flow, fills=fills)
    for like in {told.like for told in brief.pumps.values()} - {()}:
        beside = tuple(pump for pump, told in brief.pumps.items() if pump in like or told.like == like)
        duty.pumps |= {pump: replace(duty.pumps[pump], beside=beside) for pump in beside}
    return duty


def _search(solver: SteadySolver, brief: DutyBrief, near: State | None) -> Duty:
    if not brief.pumps:
        return Duty(brief, brief.conditions, solver.solve(brief.conditions, near))
    if len(brief.pumps) == 1 and (duty := one_pump_duty(solver, brief, near)):
        return duty
    # Imported here, since it brings in scipy.optimize, which takes longer to import than most networks do to solve.
    from netpump.analysis.duty.general import GeneralDuty

    return _with_sets_restarted(solver, GeneralDuty(solver, brief).find())


def _with_sets_restarted(solver: SteadySolver, duty: Duty) -> Duty:
    """A check valve with no flow may stay open and show a set another zone's pressure, so that it is stopped wrongly.

    Each set that is left under its set point is found again by itself, the highest first.
    """
    held = {pump: each.brief.set_point for pump, each in duty.pumps.items() if each.brief.set_point}
    for pump in sorted(held, key=lambda pump: -held[pump].head):
        if duty.state.head[held[pump].node] < held[pump].head - SAME_HEAD:
            alone = replace(duty.brief, conditions=duty.conditions, pumps={pump: duty.pumps[pump].brief})
            again = one_pump_duty(solver, alone, None)
            if again and again.state.head[held[pump].node] >= held[pump].head - SAME_HEAD:
                duty = replace(duty, conditions=again.conditions, state=again.state, pumps=duty.pumps | again.pumps)
    return duty


def _serves_needs(pumps: Mapping[int, PumpBrief]) -> bool:
    return any(not pump.controlled for pump in pumps.values())


def _flow_limits(brief: DutyBrief, links: list[int]) -> list[int]:
    return [link for link in links if np.isfinite(brief.conditions.cap[link]) and link not in brief.conditions.floats]
