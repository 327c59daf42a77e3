"""Terminals: which way each flows, which are balanced, and which can have their design flow imposed."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from netpump.analysis.connectivity import circuits, directed_links, sealed_nodes
from netpump.analysis.duty.layout import drawing_nodes
from netpump.analysis.needs import terminal_flows
from netpump.errors import NoSolutionError
from netpump.physics import Ints
from netpump.solver.laws import FixedGain
from netpump.solver.state import CLOSED, OPEN, Conditions, Statuses
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.steady.topology import topology_of
from netpump.solver.system import System

_TRIAL_HEAD = 100.0
# In the trial every terminal is throttled to lose this at its design flow, in m. Left open, one in the middle of a
# reverse return can run backwards, which it never does once balanced.
_THROTTLED_LOSS = 1e5


def trial_directions(solver: SteadySolver) -> dict[int, float]:
    """Each terminal's design flow, negative where pumps of equal head drive it from `to` to `from`.

    Terminals in line cannot all have their flow imposed, so they come in the order in which to try. Those that carry
    least are first, so that a chiller is left to pass the sum of its coils. Of those that carry the same, the one that
    needs most is first.
    """
    system = solver.system
    if not (terminals := terminal_flows(system)):
        return {}
    conditions, flow = system.conditions(), np.zeros(system.link_count)
    conditions.curves |= dict.fromkeys(system.pumps, FixedGain(_TRIAL_HEAD + float(np.ptp(conditions.head))))
    minor = conditions.laws.minor.copy()
    minor[list(terminals)] = _THROTTLED_LOSS / np.array(list(terminals.values())) ** 2
    conditions.laws = replace(conditions.laws, minor=minor)
    with suppress(NoSolutionError):
        flow = solver.solve(conditions).flow
    order = sorted(terminals, key=lambda t: (float(f"{abs(flow[t]):.3e}"), -terminals[t], system.link_ids[t]))
    return {link: -terminals[link] if flow[link] < -1e-6 * terminals[link] else terminals[link] for link in order}


def balanced_in_operation(
    system: System, conditions: Conditions, unrated: Collection[int], terminals: Mapping[int, float]
) -> dict[int, float]:
    """The terminals that `solve` takes as balanced: those that only a pump with no curve or control can drive."""
    if not (unrated and terminals):
        return {}
    rated = [pump for pump in system.pumps if conditions.forward[pump] and pump not in unrated]
    driven = _on_a_circuit_with(system, conditions, terminals, unrated, without=())
    driven -= _on_a_circuit_with(system, conditions, terminals, rated, without=unrated)
    return {link: flow for link, flow in terminals.items() if link in driven}


def driven_by_others(
    system: System, conditions: Conditions, pumps: Collection[int], terminals: Mapping[int, float]
) -> set[int]:
    """The terminals that need a running pump which is not among `pumps`, and have a circuit without any that is."""
    others = [pump for pump in system.pumps if conditions.forward[pump] and pump not in pumps]
    if not (others and terminals):
        return set()
    theirs = _on_a_circuit_with(system, conditions, terminals, others, without=pumps)
    return theirs - _on_a_circuit_with(system, conditions, terminals, pumps, without=others)


def impose_flows(
    system: System, conditions: Conditions, flows: Mapping[int, float], status: Statuses | None = None
) -> None:
    """Impose as many of these flows as can be, in their order. A flow that the others already fix is passed over.

    `status` says which links are open; by default, those that are sure to be.
    """
    links = [link for link in flows if not conditions.shut[link]]
    if not links:
        return
    if status is None:
        status = _sure_status(system, conditions)
    conditions.pinned[links] = [flows[link] for link in links]
    topology = topology_of(system, conditions, status)
    floating = topology.wet & ~topology.anchored
    if (floating[system.start[links]] | floating[system.end[links]]).any():
        conditions.pinned[links] = np.nan
        for half in (links[: len(links) // 2], links[len(links) // 2 :]) if len(links) > 1 else ():
            impose_flows(system, conditions, {link: flows[link] for link in half}, status)


def _sure_status(system: System, conditions: Conditions) -> Statuses:
    """A relief valve, or the fill of a sealed circuit, may be shut at the duty, so no imposed flow can count on it.

    It is taken as open only where nothing else supplies what lies beyond it.
    """
    status, sealed = np.where(conditions.shut, CLOSED, OPEN).astype(np.int8), sealed_nodes(system)
    may_shut = ((system.holds == system.start) & ~np.isnan(conditions.hold)) | (
        ~sealed[system.start] & sealed[system.end]
    )
    may_shut &= ~conditions.shut
    status[may_shut] = CLOSED
    while may_shut.any():
        wet = topology_of(system, conditions, status).wet
        if not (needed := may_shut & wet[system.start] & ~wet[system.end]).any():
            break
        status[needed], may_shut[needed] = OPEN, False
    return status


def flow_is_free(system: System, conditions: Conditions, links: list[int]) -> bool:
    """Whether flows could be imposed on all of these links at once, beside those that are imposed already."""
    trial = conditions.copy()
    trial.pinned[links] = np.nan
    impose_flows(system, trial, dict.fromkeys(links, 0.0))
    return not np.isnan(trial.pinned[links]).any()


def with_a_way_through(system: System, conditions: Conditions, terminals: Mapping[int, float]) -> set[int]:
    """The terminals through which the open links leave any way for a flow, with every terminal flowing its own way."""
    if not terminals:
        return set()
    circuit = _circuit_of_each_link(system, conditions, terminals, without=())
    return {link for link in terminals if circuit[link] >= 0 and not conditions.shut[link]}


def _on_a_circuit_with(
    system: System,
    conditions: Conditions,
    terminals: Mapping[int, float],
    pumps: Collection[int],
    without: Collection[int],
) -> set[int]:
    """The terminals on one circuit with any of `pumps`."""
    circuit = _circuit_of_each_link(system, conditions, terminals, without)
    pumped = {circuit[pump] for pump in pumps} - {-1}
    return {link for link in terminals if circuit[link] in pumped}


def _circuit_of_each_link(
    system: System, conditions: Conditions, terminals: Mapping[int, float], without: Collection[int]
) -> Ints:
    """A label, or −1 for a link that is on no circuit. Supplies and draws are joined, to close open systems too."""
    one_way = conditions.copy()
    for link, flow in terminals.items():
        (one_way.backward if flow > 0 else one_way.forward)[link] = False
    start, end, _ = directed_links(system, one_way, without)
    outside, supplies = system.node_count, np.array(system.supplies, dtype=np.intp)
    exits = np.append(np.flatnonzero(drawing_nodes(system, conditions)), supplies)
    entries = np.append(np.flatnonzero(conditions.demand < 0), supplies)
    start = np.concatenate([start, exits, np.full(len(entries), outside)])
    end = np.concatenate([end, np.full(len(exits), outside), entries])
    labels = circuits(outside + 1, start, end)
    return np.where(labels[system.start] == labels[system.end], labels[system.start], -1)
