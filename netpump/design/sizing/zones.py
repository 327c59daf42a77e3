"""Where reducing valves go.

A node can stand behind a valve that holds a head h if everything downstream of it still has its minimum when the node
is at h or below. So take the node whose maximum is the lowest head, and with h at that maximum grow its zone through
every node that can stand behind h; the links that enter the zone get valves. Every other node in the zone bears a
higher head, so the zone serves them all, and on a tree no fewer valves can do.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import networkx as nx
import numpy as np

from netpump.analysis.checks import PRESSURE_SLACK
from netpump.analysis.duty.goals import set_point
from netpump.analysis.findings import Findings
from netpump.design.sensitivity.margins import maximum_pressures
from netpump.physics import Floats
from netpump.solver.state import ACTIVE, CLOSED
from netpump.solver.steady.status import FLOW_SLACK

_ANY, _ALL = -1, -2
_TOLERANCE = 1e-5

# From a node to the next downstream, by a link.
Edge = tuple[int, int, int]


@dataclass(frozen=True, slots=True)
class Reducer:
    """A valve between `links` and their end `node`, upstream of them if `first`. It may hold `low` to `high` Pa."""

    links: list[str]
    node: str
    first: bool
    low: float
    high: float


@dataclass(slots=True)
class Zoning:
    """`stuck` has the nodes that no valve can help."""

    reducers: list[Reducer] = field(default_factory=list)
    stuck: list[int] = field(default_factory=list)

    @property
    def rank(self) -> tuple[bool, int]:
        return bool(self.stuck), len(self.stuck) or len(self.reducers)


class Zones:
    """`graph` has an edge for each link that is not shut, pointing downstream, with the head it has to `spare`."""

    def __init__(self, findings: Findings) -> None:
        self.findings, self.system, self.head = findings, findings.system, findings.state.head
        self.weight = findings.model.ambient.weight
        self.graph = self._flow_graph()
        self._loop_of = self._join_return_loops()

    @cached_property
    def ceiling(self) -> Floats:
        """The head at each node's maximum pressure."""
        return self.system.elevation + maximum_pressures(self.findings)[0] / self.weight

    @cached_property
    def over(self) -> list[int]:
        """The nodes over their maximum, the lowest ceiling first."""
        (most, shuts), worst = maximum_pressures(self.findings), self.findings.pressure
        if (np.isfinite(most) & shuts).any():
            worst = np.where(shuts, np.fmax(worst, self.findings.pressure_at_rest), worst)
        return sorted(np.flatnonzero(worst > most + PRESSURE_SLACK).tolist(), key=self.ceiling.__getitem__)

    @cached_property
    def _routes(self) -> tuple[dict[int, float], dict[int, list[int]]]:
        """The head that each node can lose, and the next node on the way to the need that sets that."""
        own, upstream = self._own_spare(), nx.DiGraph()
        shift = -min(own.values(), default=0.0)
        upstream.add_node(_ANY)
        upstream.add_weighted_edges_from((_ANY, node, spare + shift) for node, spare in own.items())
        for near, far, data in sorted(self.graph.edges(data=True), key=lambda edge: -edge[2]["spare"]):
            upstream.add_edge(far, near, weight=data["spare"])
        onward, spare = nx.dijkstra_predecessor_and_distance(upstream, _ANY)
        return {node: each - shift for node, each in spare.items()}, onward

    def needed(self, node: int) -> float:
        """The least head at a node that serves everything downstream of it."""
        top = max(self._loop_of.get(node, (node,)), key=self.head.__getitem__)
        return float(self.head[top]) - self._routes[0].get(node, np.inf)

    def way_to_need(self, node: int) -> list[int]:
        """The nodes from one to the need that keeps its head up."""
        way = [node]
        while (following := self._routes[1].get(way[-1], [_ANY])[0]) != _ANY:
            way.append(following)
        return way

    def plan(self, at_risk: Iterable[int] = ()) -> Zoning:
        """`at_risk` are nodes that smaller pipes would put over their maximum; a zone takes them in where it can."""
        zoning, zoned, over = Zoning(), set[int](), set(self.over)
        barred, wanted = set(self.system.supplies), over.union(at_risk)
        for pump in self.system.pumps:
            outlet = int(self.system.end[pump])
            if outlet not in self._loop_of and (self.findings.operation.plant.controls[pump] or outlet not in over):
                barred.add(outlet)
        for worst in self.over:
            if worst in zoned:
                continue
            hold = float(self.ceiling[worst])
            if not (zone := self._zone(worst, hold, barred, zoned)):
                zoning.stuck.append(worst)
                continue
            zone = self._narrowest(zone, zone & wanted)
            zoning.reducers += [self._reducer(edges, hold, zone) for edges in self._entries(zone).values()]
            zoned |= zone
        return zoning

    def _zone(self, worst: int, hold: float, barred: set[int], zoned: set[int]) -> set[int]:
        zone, todo = set(), [worst]
        while todo:
            node = todo.pop()
            if not (node in zone or node in barred or node in zoned) and self.needed(node) <= hold + _TOLERANCE:
                zone.add(node)
                todo += [other for _, other, pump in self.graph.out_edges(node, data="pump") if not pump]
                todo += [other for other, _, pump in self.graph.in_edges(node, data="pump") if not pump]
        return zone

    def _entries(self, zone: set[int]) -> dict[int, list[Edge]]:
        """The links that enter a zone, by the node where they do. Those that meet there share one valve."""
        entries = defaultdict(list)
        for edge in sorted(self.graph.in_edges(zone, keys=True)):
            if edge[0] not in zone:
                entries[edge[1]].append(edge)
        return entries

    def _narrowest(self, zone: set[int], over: set[int]) -> set[int]:
        """The part of a zone that holds the nodes over their maximum, has the fewest ways in, and little else."""
        if len(self._entries(zone)) > 1:
            # A cut of the graph turned round, in which only a valve's place can be cut.
            cuts = nx.DiGraph([(_ALL, node) for node in over])
            for near, far in self.graph.in_edges(zone):
                cuts.add_edge(far, ("valve", far), capacity=1)
                cuts.add_edge(("valve", far), near if near in zone else _ANY)
                cuts.add_edges_from([(near, far)] * (near in zone))  # a zone may not feed the outside
            zone = nx.minimum_cut(cuts, _ALL, _ANY)[1][0] & zone
        if len(entries := self._entries(zone)) != 1:
            return zone
        inside = self.graph.subgraph(zone)
        leads = set().union(*nx.bfs_layers(inside.reverse(copy=False), list(over)))
        start = node = next(iter(entries))
        while node not in over and len(onward := leads.intersection(inside.successors(node))) == 1:
            is_tee, node = self.graph.out_degree(node) > 1 or self._draws(node), onward.pop()
            if self.graph.in_degree(node) > 1:
                break
            start = node if is_tee else start
        smaller = {start} | nx.descendants(inside, start)
        return smaller if len(self._entries(smaller)) == 1 else zone

    def _reducer(self, edges: list[Edge], hold: float, zone: set[int]) -> Reducer:
        system, elevation, (near, far, link) = self.system, self.system.elevation, edges[0]
        # On the way down, a valve stands as low as it can: higher up it would hold next to no pressure.
        while self.graph.in_degree(far) == len(edges) and self.graph.out_degree(far) == 1 and not self._draws(far):
            onward = list(self.graph.out_edges(far, keys=True))
            if onward[0][1] not in zone or elevation[onward[0][1]] >= elevation[far]:
                break
            edges, (near, far, link) = onward, onward[0]
        low = self.needed(far)
        at_inlet = low + float(self.head[near] - self.head[far]) - self.graph.edges[near, far, link]["spare"]
        first = len(edges) == 1 and at_inlet <= hold and elevation[near] <= elevation[far] and link not in system.pumps
        node, low = (near, at_inlet) if first else (far, low)
        low, high = ((head - float(elevation[node])) * self.weight for head in (min(low, hold), hold))
        links = [system.link_ids[edge[2]] for edge in edges]
        return Reducer(links, system.node_ids[node], bool(first), max(low, min(0.0, high)), high)

    def _draws(self, node: int) -> bool:
        return self.system.node_ids[node] in self.findings.model.draws

    def _flow_graph(self) -> nx.MultiDiGraph:
        findings, system, conditions = self.findings, self.system, self.findings.operation.conditions
        count, graph = len(system.link_ids), nx.MultiDiGraph()
        graph.add_nodes_from(range(len(system.node_ids)))
        usable = np.flatnonzero((~conditions.shut & ~np.isnan(findings.headloss))[:count])
        ends = list(zip(system.start.tolist(), system.end.tolist(), strict=True))
        joined = nx.Graph([ends[link] for link in usable.tolist()])
        joined.add_nodes_from(system.supplies)
        depth = {node: i for i, layer in enumerate(nx.bfs_layers(joined, system.supplies)) for node in layer}
        loss, pumps = conditions.laws.at(findings.state.flow)[0], set(system.pumps)
        for link in usable.tolist():
            (near, far), flow, status = ends[link], findings.state.flow[link], findings.state.status[link]
            still = abs(flow) <= FLOW_SLACK and conditions.backward[link]
            if (depth.get(near, 0) > depth.get(far, 0)) if still else flow < -FLOW_SLACK:
                near, far = far, near
            throttles = status == ACTIVE or not np.isnan(conditions.pinned[link])
            spare = max(float(self.head[near] - self.head[far] - abs(loss[link])), 0.0) if throttles else 0.0
            finds_its_head = link in findings.operation.goals
            graph.add_edge(
                near, far, link, spare=1e9 if finds_its_head or status == CLOSED else spare, pump=link in pumps
            )
        return graph

    def _join_return_loops(self) -> dict[int, set[int]]:
        """The loop that each node is in, where a pump sends liquid round, as in a hot-water return.

        Such a loop stands behind a valve whole or not at all, or its pump would have to make up the valve's drop.
        """
        unsupplied = self.graph.subgraph(self.graph.nodes - self.system.supplies)
        loops = nx.strongly_connected_components(unsupplied) if self.system.pumps else ()
        loop_of = {node: loop for loop in loops if len(loop) > 1 for node in loop}
        for near, far, data in self.graph.edges(data=True):
            if data["pump"] and far in loop_of.get(near, ()):
                data.update(pump=False, spare=0.0)
        return loop_of

    def _own_spare(self) -> dict[int, float]:
        """The head that each node can lose for its own sake. One with no minimum is kept from falling below zero."""
        findings, system, conditions = self.findings, self.system, self.findings.operation.conditions
        spare = np.maximum(self.head - system.elevation, 0.0)
        spare[system.supplies] = 0.0
        for need, margin in zip(findings.runs.needs.each, findings.runs.margins.tolist(), strict=True):
            if need.terminal is None:
                spare[need.node] = margin
        least = [(int(system.holds[v]), conditions.hold[v]) for v in np.flatnonzero(system.holds == system.start)]
        for pump, control in findings.operation.plant.controls.items():
            inlet, record = int(system.start[pump]), system.pump(pump)
            least.append((inlet, system.elevation[inlet] + (record.min_suction_pressure or 0.0) / self.weight))
            if control and control.pressure is not None:
                least.append(((point := set_point(system, pump)).node, point.head))
            if self.circulates(pump):
                least.append((inlet, 1e6))
        for node, head in least:
            spare[node] = min(spare[node], self.head[node] - head)
        return {node: float(spare[node]) for node in self.graph if not np.isnan(spare[node])}

    def circulates(self, pump: int) -> bool:
        """Whether a pump drives a closed circuit, where a reducing valve would only stop the flow."""
        system, paths = self.system, self.findings.runs.paths
        served = paths.downstream(int(system.end[pump]))
        draws = (self.findings.demand > FLOW_SLACK) & served & ~paths.supply
        return bool(served[system.start[pump]] and not draws.any())
