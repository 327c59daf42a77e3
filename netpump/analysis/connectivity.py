"""Where liquid may go, from the graph alone."""

from collections import Counter
from collections.abc import Collection
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from netpump.analysis.needs import terminal_flows
from netpump.model.elements import Outlet, Tank
from netpump.physics import Floats, Ints, Mask
from netpump.solver.state import Conditions
from netpump.solver.steady.topology import components, reachable
from netpump.solver.system import System

# A circuit is still sealed if it loses no more than this share of its largest design flow, as by a bleed.
_BLEED = 0.01
_SEALED: "WeakKeyDictionary[System, Mask]" = WeakKeyDictionary()
_PUMPED_LOOPS: "WeakKeyDictionary[System, frozenset[int]]" = WeakKeyDictionary()


class Connectivity:
    """Where liquid may go from a node, without passing through a tank, a main or any link of `barriers`."""

    def __init__(self, system: System, conditions: Conditions, barriers: Collection[int]) -> None:
        self.system, self.supply = system, supplies_of(system)
        self._from, self._to, self._two_way = directed_links(system, conditions, barriers)

    def downstream(self, node: int | Ints, ends: Mask | None = None) -> Mask:
        """The nodes that liquid can reach from one or more. `ends` marks further nodes that it does not pass."""
        onward = ~(self.supply if ends is None else self.supply | ends)[self._from]
        return reachable(self.system.node_count, self._from[onward], self._to[onward], np.atleast_1d(node))

    def upstream(self, node: int) -> Mask:
        """The nodes from which liquid can reach one."""
        onward = ~self.supply[self._to]
        return reachable(self.system.node_count, self._to[onward], self._from[onward], np.array([node]))

    def first_demand_zone(self, node: int, has_demand: Mask) -> Mask:
        """The nearest zones downstream of a node that have demand. A zone is pipework joined by two-way links."""
        count, onward = self.system.node_count, ~self.supply[self._from]
        joined = self._two_way & onward & ~self.supply[self._to]
        zones = components(count, self._from[joined], self._to[joined])
        in_demand_zone = np.isin(zones, zones[has_demand])
        onward &= self._two_way | ~in_demand_zone[self._from]
        return in_demand_zone & reachable(count, self._from[onward], self._to[onward], np.array([node]))

    def supplied(self) -> Mask:
        """The nodes that liquid can reach from any tank or main."""
        return reachable(self.system.node_count, self._from, self._to, np.array(self.system.supplies, dtype=np.intp))

    def supply_path(self, node: int) -> Mask:
        """The nodes that all liquid from a supply must pass on its way to `node`; none if no liquid gets there."""
        graph, passed = nx.DiGraph(), np.zeros(self.system.node_count, dtype=bool)
        graph.add_node(-1)
        graph.add_edges_from((-1, supply) for supply in np.flatnonzero(self.supply).tolist())
        graph.add_edges_from(zip(self._from.tolist(), self._to.tolist(), strict=True))
        before = nx.immediate_dominators(graph, -1)
        while node >= 0 and node in before:
            passed[node], node = True, before[node]
        return passed


def directed_links(system: System, conditions: Conditions, barriers: Collection[int] = ()) -> tuple[Ints, Ints, Mask]:
    """The start and end of each way through the model's links, and whether its link also passes the other way."""
    usable = np.arange(system.link_count) < len(system.link_ids)
    usable[list(barriers)] = False
    forward, backward = usable & conditions.forward, usable & conditions.backward
    return (
        np.append(system.start[forward], system.end[backward]),
        np.append(system.end[forward], system.start[backward]),
        np.append(backward[forward], forward[backward]),
    )


def circuits(count: int, start: Ints, end: Ints) -> Ints:
    """A label for each node, the same for those that liquid can go round between (strongly connected components)."""
    graph = csr_array((np.ones(len(start)), (start.astype(np.int32), end.astype(np.int32))), shape=(count, count))
    return connected_components(graph, connection="strong")[1]


def raised_by(system: System, conditions: Conditions, pump: int) -> Mask:
    """The nodes whose pressure a pump may raise.

    Where a bypass or a return leads back to its inlet, that stops at the pipes which supply it. So a hot-water
    circulator raises nothing, and a booster with a relief valve does not raise its own suction side.
    """
    ways, inlet, outlet = Connectivity(system, conditions, [pump]), int(system.start[pump]), int(system.end[pump])
    if not (downstream := ways.downstream(outlet))[inlet] or ways.supply[inlet]:
        return downstream
    feed = ways.supply_path(inlet)
    return ways.downstream(outlet, feed) & ~feed


def supplies_of(system: System) -> Mask:
    """The tanks and mains at which a way through the network ends.

    The tank or main of a sealed circuit is not among them. It only sets the pressure.
    """
    supply = np.zeros(system.node_count, dtype=bool)
    supply[system.supplies] = True
    return supply & ~sealed_nodes(system)


def sealed_nodes(system: System) -> Mask:
    """The nodes of sealed circuits: a pump drives a design flow round, and the liquid has nowhere else to go.

    Such a circuit has at most one tank or main of its own. A fill valve, a relief valve or a bleed leaves it sealed.
    One that runs through a vented tank, as a cooling tower's does, is open.
    """
    if system not in _SEALED:
        _SEALED[system] = _find_sealed(system)
    return _SEALED[system]


def _find_sealed(system: System) -> Mask:
    sealed = np.zeros(system.node_count, dtype=bool)
    told = {pump: flow for pump in system.pumps if (flow := system.pump(pump).design_flow)}
    if not (design_flows := terminal_flows(system) | told):
        return sealed
    relief_valves = np.flatnonzero(system.holds == system.start).tolist()
    start, end, _ = directed_links(system, system.conditions(), relief_valves)
    labels, draws = circuits(system.node_count, start, end), _written_draws(system)
    pumped = {labels[system.start[p]] for p in system.pumps if labels[system.start[p]] == labels[system.end[p]]}
    for label in pumped:
        inside = labels == label
        flows = [flow for link, flow in design_flows.items() if inside[system.start[link]] and inside[system.end[link]]]
        reached = reachable(system.node_count, start, end, np.flatnonzero(inside))
        supplies = [node for node in system.supplies if reached[node]]
        has_exit = len(supplies) > 1 or not inside[supplies].all() or any(_is_basin(system, node) for node in supplies)
        if flows and not has_exit and draws[reached].sum() <= _BLEED * max(flows):
            sealed |= reached
    return sealed


def _is_basin(system: System, node: int) -> bool:
    """Whether a node is a vented tank that the circuit runs through, and not one on a leg of its own."""
    tank = system.model.nodes[system.node_ids[node]]
    return isinstance(tank, Tank) and not tank.pressure and node in on_pumped_loops(system)


def on_pumped_loops(system: System) -> frozenset[int]:
    """The nodes that share a loop of pipework with a pump."""
    if system not in _PUMPED_LOOPS:
        pipework = nx.Graph(zip(system.start[: len(system.link_ids)].tolist(), system.end.tolist(), strict=False))
        ends = [{system.start[pump], system.end[pump]} for pump in system.pumps]
        loops = (nodes for nodes in nx.biconnected_components(pipework) if any(each <= nodes for each in ends))
        pairs = Counter(frozenset(each) for each in zip(system.start.tolist(), system.end.tolist(), strict=True))
        closed = (nodes for nodes in loops if len(nodes) > 2 or pairs[frozenset(nodes)] > 1)
        _PUMPED_LOOPS[system] = frozenset().union(*closed)
    return _PUMPED_LOOPS[system]


def _written_draws(system: System) -> Floats:
    """Each outlet's fixed draw; infinite for fixtures, nozzles and fire outlets, which are never a mere bleed."""
    draws = np.zeros(system.node_count)
    for id, draw in system.model.draws.items():
        outlet = system.model.nodes[id]
        if isinstance(outlet, Outlet) and (outlet.status == "open" or draw.fire):
            in_use = draw.load or draw.k_factor or draw.fire or outlet.emitter
            draws[system.node_at[id]] = np.inf if in_use else abs(draw.flow)
    return draws
