"""Hot-water circulators: pumps that drive water round the pipes that feed outlets, and feed none themselves."""

from collections.abc import Collection

import networkx as nx

from netpump.analysis.connectivity import Connectivity, circuits, directed_links, raised_by, sealed_nodes
from netpump.analysis.needs import terminal_flows
from netpump.solver.state import Conditions
from netpump.solver.system import System


def circulating(system: System, conditions: Conditions, outlets: Collection[int]) -> frozenset[int]:
    """The pumps that drive water round through the pipes that feed `outlets`, with the terminals on those circuits.

    A pump that the outlets' own water may pass is no circulator. It is sized at the peak, like any other.
    """
    if not (outlets and system.pumps):
        return frozenset()
    start, end, _ = directed_links(system, conditions)
    circuit, sealed = circuits(system.node_count, start, end), sealed_nodes(system)
    pumps = [
        pump
        for pump in system.pumps
        if conditions.forward[pump]
        and circuit[system.start[pump]] == circuit[system.end[pump]]
        and not sealed[system.start[pump]]
        and not _feeds(system, conditions, pump, list(outlets))
    ]
    if not pumps:
        return frozenset()
    ways, links = nx.DiGraph(zip(start.tolist(), end.tolist(), strict=True)), set[int]()
    members = [*pumps, *terminal_flows(system)]
    feeding = _on_the_way(ways, system.supplies, outlets)
    for loop in nx.biconnected_components(ways.to_undirected(as_view=True)):
        inside = {link for link in members if {system.start[link], system.end[link]} <= loop}
        if len(loop & feeding) > 1 and not inside.isdisjoint(pumps):
            links |= inside
    return frozenset(links)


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
