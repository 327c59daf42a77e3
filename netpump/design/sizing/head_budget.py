"""How much head each node of a solved network could lose before something downstream of it goes short."""

from functools import cached_property

import networkx as nx
import numpy as np

from netpump.analysis.duty.controls import set_point
from netpump.analysis.findings import Findings
from netpump.solver.state import ACTIVE, CLOSED
from netpump.solver.steady.status import FLOW_SLACK

# The root of the shortest-path search. No real node has a negative number.
_ROOT = -1
# Heads in m that stand for "any amount" and "more than can be had". They are finite, so that they can be added.
_UNLIMITED_SPARE, _UNREACHABLE_HEAD = 1e9, 1e6


class HeadBudget:
    """The head that each node needs, in m.

    `graph` has an edge for each link that is not shut. It points downstream, its key is the link's number, and it has:

    - `spare`: the head that its upstream end can lose with no change downstream, as at a valve that is throttling.
    - `pump`: whether it is a pump at which a pressure zone ends.

    `loop_of` gives, for each node in a pumped return loop, all the nodes of that loop.
    """

    def __init__(self, findings: Findings) -> None:
        self._findings, self._system, self._head = findings, findings.system, findings.state.head
        self.graph = self._flow_graph()
        self.loop_of = self._join_return_loops()

    def needed_head(self, node: int) -> float:
        """The least head at a node that serves everything downstream of it."""
        spare, _ = self._shortest_paths
        highest = max(self.loop_of.get(node, (node,)), key=lambda member: self._head[member])
        return float(self._head[highest]) - spare.get(node, np.inf)

    def path_to_need(self, node: int) -> list[int]:
        """The nodes from this one down to the one whose need sets `needed_head`."""
        _, next_nodes = self._shortest_paths
        path = [node]
        while (following := next_nodes.get(path[-1], [_ROOT])[0]) != _ROOT:
            path.append(following)
        return path

    def drives_closed_circuit(self, pump: int) -> bool:
        """Whether a pump only sends liquid round, so that a reducing valve would just stop the flow."""
        system, paths = self._system, self._findings.runs.paths
        served = paths.downstream(int(system.end[pump]))
        drawing = (self._findings.demand > FLOW_SLACK) & served & ~paths.supply
        return bool(served[system.start[pump]] and not drawing.any())

    @cached_property
    def _shortest_paths(self) -> tuple[dict[int, float], dict[int, list[int]]]:
        """The head that each node can lose, and the next node towards the need that limits it.

        A node can lose the least, over the nodes downstream, of their own spare head plus that of the links between.
        That is a shortest path, against the flow, from a root that is joined to every node by its own spare head.
        """
        own_spare = self._own_spare_heads()
        offset = -min(own_spare.values(), default=0.0)  # Dijkstra's method takes no negative weight
        against_flow = nx.DiGraph()
        against_flow.add_node(_ROOT)
        against_flow.add_weighted_edges_from((_ROOT, node, spare + offset) for node, spare in own_spare.items())
        # Of links in parallel, the one with least to spare is added last, and so it counts.
        for upstream, downstream, spare in sorted(self.graph.edges(data="spare"), key=lambda edge: -edge[2]):
            against_flow.add_edge(downstream, upstream, weight=spare)
        next_nodes, distance = nx.dijkstra_predecessor_and_distance(against_flow, _ROOT)
        return {node: spare - offset for node, spare in distance.items()}, next_nodes

    def _flow_graph(self) -> nx.MultiDiGraph:
        findings, system = self._findings, self._system
        conditions, state = findings.operation.conditions, findings.state
        is_usable = ~conditions.shut & ~np.isnan(findings.headloss)
        links = np.flatnonzero(is_usable[: len(system.link_ids)]).tolist()
        ends = list(zip(system.start.tolist(), system.end.tolist(), strict=True))
        undirected = nx.Graph([ends[link] for link in links])
        undirected.add_nodes_from(system.supplies)
        depth = {node: i for i, layer in enumerate(nx.bfs_layers(undirected, system.supplies)) for node in layer}
        loss, pumps = conditions.laws.at(state.flow)[0], set(system.pumps)

        graph = nx.MultiDiGraph()
        graph.add_nodes_from(range(len(system.node_ids)))
        for link in links:
            upstream, downstream = ends[link]
            if abs(state.flow[link]) <= FLOW_SLACK and conditions.backward[link]:
                # A two-way link with no flow points away from the supplies.
                is_reversed = depth.get(upstream, 0) > depth.get(downstream, 0)
            else:
                is_reversed = state.flow[link] < -FLOW_SLACK
            if is_reversed:
                upstream, downstream = downstream, upstream
            if link in findings.operation.duties or state.status[link] == CLOSED:
                spare = _UNLIMITED_SPARE  # a pump that finds its own head makes up for any loss
            elif state.status[link] == ACTIVE or findings.has_assumed_valve[link]:
                spare = max(float(self._head[upstream] - self._head[downstream] - abs(loss[link])), 0.0)
            else:
                spare = 0.0
            graph.add_edge(upstream, downstream, link, spare=spare, pump=link in pumps)
        return graph

    def _join_return_loops(self) -> dict[int, set[int]]:
        """Find the loops round which a pump sends liquid, as in a hot-water return, and let zones cross those pumps.

        Such a loop stands behind a valve whole or not at all, or its pump would have to make up the valve's drop.
        """
        if not self._system.pumps:
            return {}
        without_supplies = self.graph.subgraph(self.graph.nodes - self._system.supplies)
        loops = nx.strongly_connected_components(without_supplies)
        loop_of = {node: loop for loop in loops if len(loop) > 1 for node in loop}
        for upstream, downstream, edge in self.graph.edges(data=True):
            if edge["pump"] and downstream in loop_of.get(upstream, ()):
                edge.update(pump=False, spare=0.0)
        return loop_of

    def _own_spare_heads(self) -> dict[int, float]:
        """The head that each node can lose for its own sake. One with no minimum is kept from falling below zero."""
        runs, system = self._findings.runs, self._system
        spare = np.maximum(self._head - system.elevation, 0.0)
        spare[system.supplies] = 0.0
        for need, margin in zip(runs.needs.each, runs.margins.tolist(), strict=True):
            if need.terminal is None:
                spare[need.node] = margin
        for node, head in self._heads_needed_by_links():
            spare[node] = min(spare[node], self._head[node] - head)
        return {node: float(spare[node]) for node in self.graph if not np.isnan(spare[node])}

    def _heads_needed_by_links(self) -> list[tuple[int, float]]:
        """The nodes at which a sustaining valve or a pump needs a head, with that head."""
        system, operation, weight = self._system, self._findings.operation, self._findings.model.ambient.weight
        sustaining = np.flatnonzero(system.holds == system.start)
        needed = [(int(system.holds[valve]), operation.conditions.hold[valve]) for valve in sustaining]
        for pump, control in operation.plant.controls.items():
            inlet = int(system.start[pump])
            needed.append((inlet, system.elevation[inlet] + (system.pump(pump).min_suction_pressure or 0.0) / weight))
            if control and control.pressure is not None:
                sensor = set_point(system, pump)
                needed.append((sensor.node, sensor.head))
            if self.drives_closed_circuit(pump):
                needed.append((inlet, _UNREACHABLE_HEAD))
        return needed
