"""Pumps for which a file sets no duty: each is stopped, left on its curve, or refused with the key that it lacks."""

from dataclasses import dataclass, replace

import numpy as np

from netpump.analysis.connectivity import Connectivity, raised_by
from netpump.analysis.duty.brief import NO_THROTTLE, Duty, DutyBrief, PumpBrief
from netpump.analysis.duty.find import find_duty
from netpump.analysis.duty.layout import (
    drawing_nodes,
    has_a_way_through,
    has_own_outflow,
    pumps_side_by_side,
    side_by_side,
    tanks_filled,
)
from netpump.analysis.needs import Needs, terminal_need
from netpump.errors import NoSolutionError, listing
from netpump.solver.laws import FixedGain
from netpump.solver.state import Conditions
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.system import System

# A pump that comes to less head than this, in m, is doing nothing.
_NO_HEAD = 0.02


@dataclass(frozen=True, slots=True)
class Doubt:
    """Why nothing sets a pump's duty. Where it `has_an_answer` all the same, that can be given with a warning."""

    cause: str
    has_an_answer: bool = False


def serving_nothing(system: System, conditions: Conditions, brief: DutyBrief) -> list[int]:
    """The pumps beyond which nothing is open. At no head they would seem to leave a vacuum in their risers."""
    ends = drawing_nodes(system, conditions) | system.fixed
    ends[system.supplies] = True
    ends[[need.node for need in brief.needs if need.id not in system.model.pumps]] = True
    ways, idle = Connectivity(system, conditions, []), []
    for pump in (pump for pump, told in brief.pumps.items() if told.set_point is None):
        onward = ways.downstream(system.end[pump])
        if not ((onward & ends).any() or onward[system.start[pump]]):
            idle.append(pump)
    return idle


def doubts_from_layout(system: System, brief: DutyBrief) -> dict[int, Doubt]:
    """The pumps that deliver into a tank from which nothing is drawn, and those that serve no need at all."""
    conditions, terminals, doubts = brief.conditions, brief.every_terminal, {}
    for pump in _untold(brief):
        if unused := _unused_tanks(system, brief, pump):
            names = listing(system.node_ids[tank] for tank in unused)
            can_supply = any(_feeds_back(system, conditions, tank) for tank in unused)
            answer = can_supply and _raises_a_need(system, brief, pump)
            doubts[pump] = Doubt(f"nothing says how fast it must fill {names}", answer)
        elif not (terminals or _has_work(system, brief, pump)) and _flow_is_open(system, brief, pump):
            doubts[pump] = Doubt("no outlet or terminal sets its duty")
    return doubts


def flows_from_neighbours(system: System, brief: DutyBrief) -> dict[int, PumpBrief]:
    """A pump in doubt that stands side by side with pumps that are told their flow takes an equal share."""
    told = [pump for pump, each in brief.pumps.items() if each.flow and not each.like]
    if not (told and (in_doubt := list(doubts_from_layout(system, brief)))):
        return {}
    pairs = side_by_side(system, brief.conditions, [*in_doubt, *told], brief.terminals | brief.open_terminals)
    briefs = {}
    for pump in in_doubt:
        if beside := tuple(other for other in told if (pump, other) in pairs):
            share = np.mean([(brief.pumps[other].flow or 0.0) / pumps_side_by_side(system, other) for other in beside])
            briefs[pump] = PumpBrief(flow=float(share) * pumps_side_by_side(system, pump), like=beside)
    return briefs


def doubts_from_duty(system: System, duty: Duty) -> dict[int, Doubt]:
    """The pumps that come to no head only because nothing asks them for a flow, as a primary pump by a decoupler."""
    brief = duty.brief
    idle = [pump for pump in _untold(brief) if duty.pumps[pump].head < _NO_HEAD or duty.state.flow[pump] <= FLOW_SLACK]
    return {
        pump: Doubt("no outlet or terminal sets its duty")
        for pump in idle
        if _flow_is_open(system, brief, pump) and not _has_work(system, brief, pump)
    }


def needless_pumps(solver: SteadySolver, duty: Duty) -> list[int]:
    """The pumps that nothing asks for a flow, and without which all is still met. They only save the others power."""
    if len(duty.pumps) < 2:
        return []
    system, brief = solver.system, duty.brief
    alone = [p for p in _untold(brief) if len(duty.pumps[p].beside) == len(duty.pumps[p].in_line) == 1]
    suspects = [p for p in alone if _flow_is_open(system, brief, p) and not _has_work(system, brief, p)]
    return [pump for pump in suspects if _is_met_without(solver, brief, pump)]


def _is_met_without(solver: SteadySolver, brief: DutyBrief, pump: int) -> bool:
    system, conditions = solver.system, brief.conditions.copy()
    conditions.curves[pump] = FixedGain(0.0)
    others = {other: told for other, told in brief.pumps.items() if other != pump}
    try:
        state = find_duty(solver, replace(brief, conditions=conditions, pumps=others)).state
    except NoSolutionError:
        return False
    terminals = (terminal_need(system, conditions, *each) for each in (brief.terminals | brief.open_terminals).items())
    return bool((Needs(system, [*brief.needs, *terminals]).margins(state) > -NO_THROTTLE).all())


def _untold(brief: DutyBrief) -> list[int]:
    return [pump for pump, told in brief.pumps.items() if told.is_free and not told.controlled]


def _flow_is_open(system: System, brief: DutyBrief, pump: int) -> bool:
    told = [other for other, each in brief.pumps.items() if each.flow]
    return has_a_way_through(system, brief.conditions, pump, [*brief.every_terminal, *told])


def _has_work(system: System, brief: DutyBrief, pump: int) -> bool:
    return any(pump in pumps for pumps in brief.tanks.values()) or _raises_a_need(system, brief, pump)


def _raises_a_need(system: System, brief: DutyBrief, pump: int) -> bool:
    raised = raised_by(system, brief.conditions, pump)
    return any(raised[need.node] for need in brief.needs if need.at_outlet)


def _unused_tanks(system: System, brief: DutyBrief, pump: int) -> list[int]:
    """A tank behind a relief valve, or a float valve at its level, asks for nothing."""
    conditions = brief.conditions
    if not (tanks := [tank for tank, pumps in brief.tanks.items() if pump in pumps]):
        return []
    relief_valves = np.flatnonzero((system.holds == system.start) & ~np.isnan(conditions.hold)).tolist()
    others = [other for other, told in brief.pumps.items() if other != pump and not told.is_free]
    direct = tanks_filled(system, conditions, pump, [*relief_valves, *conditions.floats, *brief.terminals, *others])
    return [tank for tank in tanks if tank in direct and not has_own_outflow(system, conditions, tank, pump)]


def _feeds_back(system: System, conditions: Conditions, tank: int) -> bool:
    """Whether a tank can supply any draw."""
    ways = Connectivity(system, conditions, [])
    ways.supply[tank] = False
    return bool((ways.downstream(tank) & drawing_nodes(system, conditions)).any())
