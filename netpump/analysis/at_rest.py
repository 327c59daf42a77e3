"""What follows once every tap is shut: the tanks fill, and any pump that a control can start may be running."""

from collections.abc import Mapping
from math import isfinite

import numpy as np

from netpump.analysis.connectivity import circuits, directed_links, on_pumped_loops
from netpump.analysis.duty.terminals import impose_flows
from netpump.model.elements import Tank
from netpump.physics import Ints
from netpump.solver.commands import command_of, obey, refresh, written_command
from netpump.solver.state import Conditions, State
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.steady.topology import reachable
from netpump.solver.storage import full_level
from netpump.solver.system import System

# In m.
_SAME_HEAD = 1e-5


def fill_tanks(system: System, conditions: Conditions) -> None:
    """Raise each tank to its `max_level`, or to where its float valves shut. It then takes no more.

    One that overflows goes on taking water, and so does one that a pump circulates through, such as a tower's basin.
    """
    model = system.model
    for node in system.supplies:
        if not isinstance(tank := model.nodes[system.node_ids[node]], Tank):
            continue
        links = [link for link in system.links_at[node] if link < len(system.link_ids)]
        valves = [valve for valve in system.float_valves if system.end[valve] == node]
        if levels := [level for level in (full_level(tank), *conditions.setting[valves]) if isfinite(level)]:
            conditions.head[node] += max(max(levels) - system.level(conditions.head, node), 0.0)
            is_full = isfinite(full_level(tank)) and not (tank.overflow or node in on_pumped_loops(system))
            conditions.full[node] |= is_full
            for link in (link for link in (links if is_full else valves) if link not in system.pumps):
                refresh(system, conditions, link)
            conditions.forward[[pump for pump in system.pumps if is_full and system.end[pump] == node]] = False


def terminals_to_shut(
    system: System, conditions: Conditions, terminals: Mapping[int, float], flowing: State
) -> list[list[int]]:
    """The ways in which terminals are shut. Shutting them all would cut off the pipes between two that are in line.

    The pressure is highest up to the one that is shut. So these are tried: as many as leave every node a head; each
    that is the last before a tank or vessel; and of those, only the loads, and not a chiller that feeds them.
    """
    if not terminals:
        return [[]]
    trial = conditions.copy()
    impose_flows(system, trial, dict.fromkeys(terminals, 0.0))
    inlet = {link: (system.start if flow > 0 else system.end)[link] for link, flow in terminals.items()}
    outlet = {link: system.other_end(link, node) for link, node in inlet.items()}
    start, end, _ = directed_links(system, conditions, [*terminals, *system.pumps])
    drains = reachable(system.node_count, end, start, np.array(system.supplies, dtype=np.intp))
    last = [link for link in terminals if drains[outlet[link]]]
    tail, tip = _flows_short_of_a_vessel(system, flowing)
    feeds = reachable(system.node_count, tip, tail, np.array([inlet[link] for link in last], dtype=np.intp))
    circuit = circuits(system.node_count, tail, tip)
    loads = [link for link in last if not feeds[outlet[link]] or circuit[outlet[link]] == circuit[inlet[link]]]
    ways = [np.flatnonzero(~np.isnan(trial.pinned)).tolist(), *filter(None, (last, loads))]
    return [list(way) for way in dict.fromkeys(tuple(sorted(way)) for way in ways)]


def _flows_short_of_a_vessel(system: System, state: State) -> tuple[Ints, Ints]:
    """Where each flow comes from and goes. None leaves a node that is at the head of a tank or vessel."""
    tail, tip = np.where(state.flow > 0, [system.start, system.end], [system.end, system.start])
    gaps = np.abs(state.head[:, None] - state.head[system.supplies])
    is_neutral = np.count_nonzero(gaps < _SAME_HEAD, axis=1) > 0
    onward = (np.abs(state.flow) > FLOW_SLACK) & ~is_neutral[tail]
    return tail[onward], tip[onward]


def start_switched_pumps(system: System, conditions: Conditions) -> None:
    """Run the pumps that a level, a timer or a rule has left off. One on a pressure switch stays as it is."""
    commands = [switch.command for switch in system.switches.before_solve]
    for rule in (rule for rule in (system.model.settings.rules or {}).values() if rule.enabled):
        commands += filter(None, (command_of(system, action) for action in (*rule.then, *(rule.otherwise or ()))))
    stopped = {command.link for command in commands if conditions.closed[command.link]}.intersection(system.pumps)
    commands += [written_command(system, system.pump(pump)) for pump in stopped]
    for command in sorted((each for each in commands if not each.closed), key=lambda each: each.setting):
        if command.link in stopped:
            obey(system, conditions, command)
