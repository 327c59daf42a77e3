"""Hot-water circulators: pumps that drive water round the pipes that feed outlets, and feed none themselves."""

from collections.abc import Collection

import networkx as nx
import numpy as np

from netpump.analysis.connectivity import Connectivity, circuits, directed_links, raised_by, sealed_nodes
from netpump.analysis.needs import terminal_flows
from netpump.errors import NoSolutionError
from netpump.physics import Floats, Mask
from netpump.solver.laws import FixedGain
from netpump.solver.state import Conditions
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.system import System

# In the trial of directions each pump gives this head, in m. A link moves if it has this share of the largest flow.
_TRIAL_HEAD, _MOVING = 10.0, 1e-4


def circulating(system: System, conditions: Conditions, outlets: Collection[int]) -> frozenset[int]:
    """The pumps that drive water round through the pipes that feed `outlets`, with the terminals on those circuits.

    A pump that the outlets' own water may pass is no circulator. It is sized at the peak, like any other.
    """
    if not (outlets and system.pumps):
        return frozenset()
    pumps = [p for p in _on_open_circuits(system, conditions) if not _feeds(system, conditions, p, list(outlets))]
    if not pumps:
        return frozenset()
    start, end, _ = directed_links(system, conditions)
    ways, links = nx.DiGraph(zip(start.tolist(), end.tolist(), strict=True)), set[int]()
    members = [*pumps, *terminal_flows(system)]
    feeding = _on_the_way(ways, system.supplies, outlets)
    for loop in nx.biconnected_components(ways.to_undirected(as_view=True)):
        inside = {link for link in members if {system.start[link], system.end[link]} <= loop}
        if len(loop & feeding) > 1 and not inside.isdisjoint(pumps):
            links |= inside
    return frozenset(links)


def circulation_directions(system: System, passing: Mask) -> Floats:
    """For each link, +1 or −1 where pumps drive water round through it with nothing drawn, and otherwise 0."""
    conditions, still = system.conditions(), np.zeros(system.link_count)
    is_used = passing & (np.arange(system.link_count) < len(system.link_ids))
    is_used[list(system.supply_of.values())] = True
    conditions.forward &= is_used
    conditions.backward &= is_used
    if not (pumps := _on_open_circuits(system, conditions)):
        return still
    conditions.demand[:], conditions.head[:], conditions.hold[:], conditions.cap[:] = 0.0, 0.0, np.nan, np.inf
    conditions.floats.clear()
    conditions.max_lift.clear()
    conditions.curves |= {pump: FixedGain(_TRIAL_HEAD * (pump in pumps)) for pump in system.pumps}
    try:
        flow = SteadySolver(system).solve(conditions).flow
    except NoSolutionError:
        return still
    return np.where(np.abs(flow) > max(_MOVING * np.abs(flow).max(), FLOW_SLACK), np.sign(flow), 0.0)


def _on_open_circuits(system: System, conditions: Conditions) -> list[int]:
    """The running pumps whose water can come back to them, outside any sealed circuit."""
    start, end, _ = directed_links(system, conditions)
    circuit, sealed = circuits(system.node_count, start, end), sealed_nodes(system)
    return [
        pump
        for pump in system.pumps
        if conditions.forward[pump]
        and circuit[system.start[pump]] == circuit[system.end[pump]]
        and not sealed[system.start[pump]]
    ]


def _feeds(system: System, conditions: Conditions, pump: int, outlets: list[int]) -> bool:
    """Whether water may come to an outlet through a pump, other than by way of a terminal."""
    is_supplied = Connectivity(system, conditions, terminal_flows(system)).supplied()
    if not is_supplied[system.start[pump]] and is_supplied[outlets].all():
        return False
    return bool(raised_by(system, conditions, pump)[outlets].any())


def _on_the_way(ways: nx.DiGraph, supplies: Collection[int], outlets: Collection[int]) -> set[int]:
    """The nodes on the shortest way from a supply to each outlet."""
    source, graph = -1, ways.copy()
    graph.add_node(source)
    graph.add_edges_from((source, supply) for supply in supplies)
    before, passed = dict(nx.bfs_predecessors(graph, source)), set[int]()
    for node in outlets:
        while node in before and node not in passed:
            passed.add(node)
            node = before[node]
    return passed
