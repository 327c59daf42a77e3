"""What follows once every tap is shut: the tanks fill, and any pump that a control can start may be running."""

from collections.abc import Iterable
from math import isfinite

import numpy as np

from netpump.analysis.connectivity import on_pumped_loops
from netpump.analysis.duty.terminals import impose_flows
from netpump.model.elements import Tank
from netpump.solver.commands import command_of, obey, refresh, written_command
from netpump.solver.state import Conditions
from netpump.solver.storage import full_level, is_float_valve
from netpump.solver.system import System


def fill_tanks(system: System, conditions: Conditions) -> None:
    """Raise each tank to its `max_level`, or to where its float valves shut. It then takes no more.

    One that overflows goes on taking water, and so does one that a pump circulates through, such as a tower's basin.
    """
    model = system.model
    for node in system.supplies:
        if not isinstance(tank := model.nodes[system.node_ids[node]], Tank):
            continue
        links = [link for link in system.links_at[node] if link < len(system.link_ids)]
        valves = [i for i in links if system.end[i] == node and is_float_valve(model.links[system.link_ids[i]])]
        if levels := [level for level in (full_level(tank), *conditions.setting[valves]) if isfinite(level)]:
            conditions.head[node] += max(max(levels) - system.level(conditions.head, node), 0.0)
            is_full = isfinite(full_level(tank)) and not (tank.overflow or node in on_pumped_loops(system))
            conditions.full[node] |= is_full
            for link in (link for link in (links if is_full else valves) if link not in system.pumps):
                refresh(system, conditions, link)
            conditions.forward[[pump for pump in system.pumps if is_full and system.end[pump] == node]] = False


def shut_terminals(system: System, conditions: Conditions, terminals: Iterable[int]) -> None:
    """Of terminals in line only the first is shut: the coils, and not their chiller, which would cut them off."""
    impose_flows(system, conditions, dict.fromkeys(terminals, 0.0))
    shut = ~np.isnan(conditions.pinned)
    conditions.forward[shut], conditions.backward[shut], conditions.pinned[shut] = False, False, np.nan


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
