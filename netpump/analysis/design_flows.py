"""Design flows. Fixtures do not all run at once, so design flows do not add up at a tee.

Each pipe should carry f(the load beyond it), where f is the demand method. This module finds demands at the nodes that
make an ordinary solve give those flows.

With the sources merged into one node, the network is a tree of blocks. A block is a single link, or a group of links
that form loops. Each block takes in f(all the load beyond its entry node), and shares that flow among its other nodes
in proportion to the load at or beyond each. A node's demand is its share, less what the blocks that start there take
in. So the demand at a tee is usually negative.

Only links that can bring water to a load count. The inlet of a roof tank closes a loop in the graph. But if it is
one-way, the pipes before it still carry f(the load beyond them). A pipe that a pump circulates water through counts as
one-way too, so hot-water returns close no loop. Nor does a terminal, since it passes only its design flow.
"""

from collections import Counter
from collections.abc import Collection
from itertools import permutations
from typing import NamedTuple

import networkx as nx
import numpy as np

from netpump.analysis.circulators import circulation_directions
from netpump.analysis.connectivity import Connectivity
from netpump.analysis.needs import terminal_flows
from netpump.catalogue.fixtures import hunter_flow, most_fixture_units
from netpump.errors import InputError
from netpump.model.demand.load import Load, Loads, combined
from netpump.model.demand.methods import demand_method
from netpump.model.settings import Settings
from netpump.physics import Floats, Mask
from netpump.physics.demand import housing_flow
from netpump.solver.steady.topology import components
from netpump.solver.system import System

_SOURCE = -1


class Sharing(NamedTuple):
    """Where loops share a diversified flow. Nodes go by number.

    `take_offs` has the outlets, by the node at which each leaves the last such loop on its way. `branches` has each
    node of such a loop that feeds several outlets, with all the nodes beyond it.
    """

    take_offs: dict[int, list[int]]
    branches: dict[int, list[int]]


def design_demands(system: System, loads: dict[int, Load], passing: Mask) -> Floats:
    """The demand at each node that gives every link its design flow. `passing` marks the links that are not shut."""
    demand = np.zeros(system.node_count)
    blocks = _blocks(_supply_graph(system, passing, list(loads))) if loads else []
    # A load that no source reaches still asks for its own flow, so that the solve finds it cut off.
    if stranded := sorted(loads.keys() - {node for _, members in blocks for node in members}):
        demand[stranded] = flows_by_sort(np.array([loads[n] for n in stranded]).T, system.model.settings).sum(axis=0)
    if not blocks:
        return demand
    beyond: dict[int, tuple[float, ...]] = dict(loads)
    no_load, totals = Load(), []
    for entry, members in blocks:
        totals.append(total := combined([beyond[node] for node in members if node in beyond]))
        beyond[entry] = combined([beyond.get(entry, no_load), total])
    columns = np.array(totals).T
    intakes = flows_by_sort(columns, system.model.settings)
    entries = np.array([entry for entry, _ in blocks])
    np.subtract.at(demand, entries[entries != _SOURCE], intakes.sum(axis=0)[entries != _SOURCE])
    nodes = [node for _, members in blocks for node in members]
    block_of = np.repeat(np.arange(len(blocks)), [len(members) for _, members in blocks])
    own, whole = _weights(np.array([beyond.get(node, no_load) for node in nodes]).T), _weights(columns)[:, block_of]
    demand[nodes] += (intakes[:, block_of] * np.divide(own, whole, out=np.zeros_like(own), where=whole > 0)).sum(axis=0)
    return demand


def sharing_on_loops(system: System, loads: Collection[int], passing: Mask) -> Sharing:
    """The loads whose flow a loop shares with others."""
    sharing = Sharing({}, {})
    if len(loads) < 2 or _has_no_loop(system, passing):
        return sharing
    blocks, outlets_fed = _blocks(_supply_graph(system, passing, list(loads))), Counter(list(loads))
    for entry, members in blocks:
        outlets_fed[entry] += sum(outlets_fed[node] for node in members)
    take_off: dict[int, int] = {}
    branches_of: dict[int, list[int]] = {}
    for entry, members in reversed(blocks):
        within = branches_of.get(entry, [])
        for branch in within:
            sharing.branches[branch] += members
        branches_of |= dict.fromkeys(members, within)
        if sum(outlets_fed[node] > 0 for node in members) > 1:
            take_off |= {node: node for node in members}
            for node in (node for node in members if outlets_fed[node] > 1):
                sharing.branches[node], branches_of[node] = [], [*within, node]
        elif entry in take_off:
            take_off |= dict.fromkeys(members, take_off[entry])
    for node in (node for node in loads if node in take_off):
        sharing.take_offs.setdefault(take_off[node], []).append(node)
    return sharing


def design_flow_of(loads: Collection[Load], settings: Settings) -> float:
    """The design flow of some loads together, in m³/s."""
    return float(flows_by_sort(np.array([combined(list(loads))]).T, settings).sum()) if loads else 0.0


def flows_by_sort(columns: Floats, settings: Settings) -> Floats:
    """Three rows of design flows in m³/s: of the dwellings, of the fixture units, and of the counted fixtures.

    `columns` has one column for each load, and one row for each field of `Load`.
    """
    loads = Loads(*columns)
    if (most := loads.units.max(initial=0.0)) > most_fixture_units():
        raise InputError(
            f"a load of {most:g} fixture units is past the end of Hunter's curve ({most_fixture_units():g}); "
            "list the fixtures and use another method.demand, or give flows"
        )
    counted = demand_method(settings).flow(loads)
    return np.array([housing_flow(loads.dwellings), hunter_flow(loads.units, loads.flush_valves), counted])


def _weights(columns: Floats) -> Floats:
    """The amounts by which each row of `flows_by_sort` is shared among the nodes of a block."""
    loads = Loads(*columns)
    return np.array([loads.dwellings, loads.units, loads.valve_flow + loads.other_flow])


def _has_no_loop(system: System, passing: Mask) -> bool:
    """A quick test, with the sources merged: a forest has as many links as nodes, less one for each of its trees."""
    merged, links = np.arange(system.node_count), np.flatnonzero(passing[: len(system.link_ids)])
    merged[system.supplies] = min(system.supplies, default=0)
    trees = len(np.unique(components(system.node_count, merged[system.start[links]], merged[system.end[links]])))
    return len(links) == system.node_count - trees


def _supply_graph(system: System, passing: Mask, loaded: list[int]) -> nx.DiGraph:
    """The directed graph of the ways that water can take from the sources, merged into one node, to the loads."""
    feeding = _without_terminals(system, passing, loaded)
    graph = _ways_to_loads(system, feeding, loaded, np.zeros(system.link_count))
    if system.pumps and not _has_no_loop(system, feeding) and (way := circulation_directions(system, passing)).any():
        one_way = _ways_to_loads(system, feeding, loaded, way)
        if all(node in one_way for node in loaded if node in graph):
            return one_way
    return graph


def _ways_to_loads(system: System, passing: Mask, loaded: list[int], direction: Floats) -> nx.DiGraph:
    """`direction` is +1 or −1 for a link that is taken as one-way, along or against the way that it is written."""
    merged = np.arange(system.node_count)
    merged[system.supplies] = _SOURCE
    conditions, links = system.conditions(), np.flatnonzero(passing[: len(system.link_ids)])
    start, end = merged[system.start[links]], merged[system.end[links]]
    start, end = np.where(direction[links] < 0, [end, start], [start, end])
    two_way = (conditions.backward[links] | conditions.shut[links]) & (direction[links] == 0)
    ways = zip(np.append(start, end[two_way]).tolist(), np.append(end, start[two_way]).tolist(), strict=True)
    graph = nx.DiGraph()
    graph.add_nodes_from([_SOURCE, *loaded])
    graph.add_edges_from((a, b) for a, b in ways if b not in (a, _SOURCE))
    if not two_way.all():
        depth = nx.single_source_shortest_path_length(graph, _SOURCE)
        one_way = zip(start[~two_way].tolist(), end[~two_way].tolist(), strict=True)
        if towards_source := [(a, b) for a, b in one_way if depth.get(a, 0) > depth.get(b, 0) > 0]:
            dominators = nx.immediate_dominators(graph, _SOURCE)
            graph.remove_edges_from([(a, b) for a, b in towards_source if _is_fed_only_through(dominators, a, b)])
        useful = {node for layer in nx.bfs_layers(graph.reverse(copy=False), loaded) for node in layer}
        graph.remove_nodes_from(set(graph) - (useful & depth.keys()) - {_SOURCE})
    return graph


def _without_terminals(system: System, passing: Mask, loaded: list[int]) -> Mask:
    """A terminal passes its own design flow, so it brings no load its water, unless it is the only way to one."""
    if not (terminals := [link for link in terminal_flows(system) if passing[link]]):
        return passing
    passing, conditions = passing.copy(), system.conditions()
    shut = np.flatnonzero(~passing).tolist()
    reopened = conditions.shut
    conditions.forward[reopened] = conditions.backward[reopened] = True
    while True:
        supplied = Connectivity(system, conditions, [*shut, *terminals]).supplied()
        stranded = np.array([node for node in loaded if not supplied[node]], dtype=np.intp)
        onward = Connectivity(system, conditions, shut)
        needed = [
            link
            for link in (terminals if stranded.size else ())
            for near, far in permutations((int(system.start[link]), int(system.end[link])))
            if supplied[near] and not supplied[far] and onward.downstream(far, supplied)[stranded].any()
        ]
        if not needed:
            passing[terminals] = False
            return passing
        terminals = [link for link in terminals if link not in needed]


def _is_fed_only_through(dominators: dict[int, int], node: int, gate: int) -> bool:
    """Whether all the water that reaches `node` has passed `gate`."""
    while node not in (gate, _SOURCE):
        node = dominators[node]
    return node == gate


def _blocks(supply_graph: nx.DiGraph) -> list[tuple[int, list[int]]]:
    """Each block's entry and its other nodes, the farthest from the source first."""
    graph = nx.Graph()
    graph.add_node(_SOURCE)
    graph.add_edges_from(supply_graph.edges)
    depth = nx.single_source_shortest_path_length(graph, _SOURCE)
    blocks = []
    for block in nx.biconnected_components(graph):
        if next(iter(block)) in depth:
            entry = min(block, key=depth.__getitem__)
            blocks.append((entry, sorted(block - {entry})))
    return sorted(blocks, key=lambda block: -depth[block[0]])
