"""Terminals: which way each flows, which is one pump's own, and which have their design flow imposed."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from netpump.analysis.connectivity import Connectivity
from netpump.analysis.duty.drive import Drive
from netpump.analysis.needs import terminal_flows
from netpump.errors import NoSolutionError
from netpump.physics import Floats
from netpump.solver.laws import FixedGain
from netpump.solver.state import Conditions
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.system import System

_TRIAL_HEAD = 100.0
# In the trial every terminal is throttled to lose this at its design flow. Left open, one in the middle of a reverse
# return can run backwards, which it never does once balanced.
_THROTTLED_LOSS = 1e5


def survey_terminals(solver: SteadySolver) -> tuple[dict[int, float], dict[int, int]]:
    """Each terminal's design flow, signed as a trial solve drives it; and the terminal that is each pump's own.

    Terminals in line cannot all have their flow imposed, so they come in the order in which to try. Those that carry
    least are first and pumps' own are last, so that a chiller is left to pass the sum of its coils. Of those that carry
    the same, the one that needs most is first.
    """
    system = solver.system
    if not (terminals := terminal_flows(system)):
        return {}, {}
    conditions, flow = system.conditions(), np.zeros(system.link_count)
    conditions.curves |= dict.fromkeys(system.pumps, FixedGain(_TRIAL_HEAD + float(np.ptp(conditions.head))))
    minor = conditions.laws.minor.copy()
    minor[list(terminals)] = _THROTTLED_LOSS / np.array(list(terminals.values())) ** 2
    conditions.laws = replace(conditions.laws, minor=minor)
    with suppress(NoSolutionError):
        flow = solver.solve(conditions).flow
    order = sorted(terminals, key=lambda t: (float(f"{abs(flow[t]):.3e}"), -terminals[t], system.link_ids[t]))
    own = _own_terminals(solver, order, flow) if len(system.pumps) > 1 else {}
    order.sort(key=lambda link: link in own.values())
    return {link: -terminals[link] if flow[link] < -1e-6 * terminals[link] else terminals[link] for link in order}, own


def _own_terminals(solver: SteadySolver, terminals: list[int], flow: Floats) -> dict[int, int]:
    """A pump's own terminal takes all of its flow and no other pump's, as a chiller does beside other chillers."""
    found = {}
    for pump in solver.system.pumps:
        drive = Drive(solver, solver.system.conditions())
        alike = [
            t for t in terminals if flow[pump] > 0 and abs(abs(flow[t]) / flow[pump] - 1) < 1e-4 and drive.can_pin(t)
        ]
        if alike and drive.pin(pump, 0.0) and (in_line := [t for t in alike if not drive.can_pin(t)]):
            found[pump] = in_line[0]
    owners = Counter(found.values())
    return {pump: terminal for pump, terminal in found.items() if owners[terminal] == 1}


def impose_flows(drive: Drive, flows: dict[int, float], own: dict[int, int]) -> None:
    """Pin as many of these flows as can be. Chillers whose total the coils fix are all left to their own pumps."""
    drive.pin_each(flows)
    pinned, owned = (
        drive.conditions.pinned,
        [link for link in own.values() if link in flows and not drive.conditions.shut[link]],
    )
    refused, sharing = [link for link in owned if np.isnan(pinned[link])], []
    for link in [link for link in owned if link not in refused] if refused else ():
        pinned[link] = np.nan
        if any(map(drive.can_pin, refused)):
            sharing.append(link)
        pinned[link] = flows[link]
    pinned[sharing] = np.nan


def terminals_served(
    system: System, conditions: Conditions, pumps: list[int], terminals: dict[int, float]
) -> dict[int, float]:
    reach = Connectivity(system, conditions, system.pumps)
    served = np.logical_or.reduce([reach.downstream(system.end[pump]) for pump in pumps], initial=False)
    return {link: flow for link, flow in terminals.items() if pumps and served[system.start[link]]}
