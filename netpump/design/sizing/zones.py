"""Where reducing valves go.

A node can stand behind a valve that holds a head h if everything downstream of it still has its minimum when the node
is at h or below. So take the node whose maximum is the lowest head, and with h at that maximum grow its zone through
every node that can stand behind h. The links that enter the zone get valves. Every other node in the zone may have a
higher head, so the zone serves them all, and on a tree no fewer valves can do.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import networkx as nx
import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.max_pressure import NodeMaximum
from netpump.analysis.findings import Findings
from netpump.design.sensitivity.margins import maximum_pressures
from netpump.design.sizing.head_budget import HeadBudget
from netpump.physics import Floats

# The two sides of a minimum cut. No real node has a negative number.
_OUTSIDE, _MUST_BE_INSIDE = -1, -2
# Rounding in a head, in m.
_HEAD_TOLERANCE = 1e-5

# An upstream node, a downstream node, and the link between them.
Edge = tuple[int, int, int]


@dataclass(frozen=True, slots=True)
class PlannedValve:
    """A reducing valve between `links` and the `node` at which they meet, and the range of its setting, in Pa."""

    links: list[str]
    node: str
    is_upstream_of_links: bool
    min_setting: float
    max_setting: float


@dataclass(slots=True)
class ZonePlan:
    """The valves to add. `unserved` has the nodes that are over their maximum and that no valve can help."""

    valves: list[PlannedValve] = field(default_factory=list)
    unserved: list[int] = field(default_factory=list)


class PressureZones:
    """Divides one solved network into pressure zones."""

    def __init__(self, findings: Findings) -> None:
        self._findings, self._system, self._weight = findings, findings.system, findings.model.ambient.weight

    @cached_property
    def budget(self) -> HeadBudget:
        return HeadBudget(self._findings)

    @cached_property
    def max_head(self) -> Floats:
        """The head at each node's maximum pressure, in m. Infinite where it has none."""
        return self._system.elevation + maximum_pressures(self._findings)[0] / self._weight

    @cached_property
    def over_maximum(self) -> list[int]:
        """The nodes that are over their maximum pressure, the lowest `max_head` first."""
        maximum = NodeMaximum(self._findings.operation.plant)
        flowing_and_at_rest = maximum.linear_margins(SolvedCase(self._findings, Situation.DESIGN))
        failed = np.concatenate([each.rows[each.margin < 0] for each in flowing_and_at_rest])
        return sorted(np.unique(maximum.at[failed]).tolist(), key=lambda node: self.max_head[node])

    def plan(self, at_risk: Iterable[int] = ()) -> ZonePlan:
        """The fewest valves that bring every node within its maximum.

        `at_risk` are nodes that are over their maximum with smaller pipes. A zone takes them in where it can.
        """
        plan, zoned = ZonePlan(), set[int]()
        if not self.over_maximum:
            return plan
        excluded, to_protect = self._never_in_a_zone(), set(self.over_maximum).union(at_risk)
        for node in self.over_maximum:
            if node in zoned:
                continue
            held_head = float(self.max_head[node])
            zone = self._widest_zone(node, held_head, excluded, zoned)
            if not zone:
                plan.unserved.append(node)
                continue
            zone = self._narrowed(zone, zone & to_protect)
            plan.valves += [self._valve_at(edges, held_head, zone) for edges in self._entries(zone).values()]
            zoned |= zone
        return plan

    def _never_in_a_zone(self) -> set[int]:
        """Supplies and pump outlets, but not an uncontrolled pump's outlet that is over its own maximum."""
        excluded, controls = set(self._system.supplies), self._findings.operation.plant.controls
        for pump in self._system.pumps:
            outlet = int(self._system.end[pump])
            if outlet not in self.budget.loop_of and (controls[pump] or outlet not in self.over_maximum):
                excluded.add(outlet)
        return excluded

    def _widest_zone(self, start: int, held_head: float, excluded: set[int], zoned: set[int]) -> set[int]:
        """The nodes joined to `start`, not through a pump, that `held_head` can serve. It may serve none."""
        graph, zone, waiting = self.budget.graph, set(), [start]
        while waiting:
            node = waiting.pop()
            if node in zone or node in excluded or node in zoned:
                continue
            if self.budget.needed_head(node) <= held_head + _HEAD_TOLERANCE:
                zone.add(node)
                waiting += [other for _, other, is_pump in graph.out_edges(node, data="pump") if not is_pump]
                waiting += [other for other, _, is_pump in graph.in_edges(node, data="pump") if not is_pump]
        return zone

    def _entries(self, zone: set[int]) -> dict[int, list[Edge]]:
        """The links that enter a zone, by the node where they do. Those that meet there share one valve."""
        entries = defaultdict(list)
        for upstream, downstream, link in sorted(self.budget.graph.in_edges(zone, keys=True)):
            if upstream not in zone:
                entries[downstream].append((upstream, downstream, link))
        return entries

    def _narrowed(self, zone: set[int], to_protect: set[int]) -> set[int]:
        """The part of a zone that holds `to_protect`, has the fewest entries, and holds little else."""
        if len(self._entries(zone)) > 1:
            zone = self._with_fewest_entries(zone, to_protect)
        entries = self._entries(zone)
        if len(entries) != 1:
            return zone
        # Move the one entry downstream, past each tee whose other branches have nothing to protect.
        graph = self.budget.graph
        inside = graph.subgraph(zone)
        feeding = set().union(*nx.bfs_layers(inside.reverse(copy=False), list(to_protect)))
        entry = node = next(iter(entries))
        while node not in to_protect and len(onward := feeding.intersection(inside.successors(node))) == 1:
            is_tee = graph.out_degree(node) > 1 or self._has_draw(node)
            node = onward.pop()
            if graph.in_degree(node) > 1:
                break
            if is_tee:
                entry = node
        smaller = {entry} | nx.descendants(inside, entry)
        return smaller if len(self._entries(smaller)) == 1 else zone

    def _with_fewest_entries(self, zone: set[int], to_protect: set[int]) -> set[int]:
        """A minimum cut of the reversed graph, in which only the place for a valve before each node can be cut."""
        cuts = nx.DiGraph([(_MUST_BE_INSIDE, node) for node in to_protect])
        for upstream, downstream in self.budget.graph.in_edges(zone):
            valve = ("valve", downstream)
            cuts.add_edge(downstream, valve, capacity=1)
            if upstream in zone:
                cuts.add_edge(valve, upstream)
                cuts.add_edge(upstream, downstream)  # a zone may not feed what is cut away from it
            else:
                cuts.add_edge(valve, _OUTSIDE)
        _, (inside, _) = nx.minimum_cut(cuts, _MUST_BE_INSIDE, _OUTSIDE)
        return inside & zone

    def _valve_at(self, edges: list[Edge], held_head: float, zone: set[int]) -> PlannedValve:
        """The valve for one entry to a zone. It stands before a single link that does not fall, and otherwise after."""
        system, elevation, head = self._system, self._system.elevation, self._findings.state.head
        edges = self._foot_of_drop(edges, zone)
        upstream, downstream, link = edges[0]
        needed_after = self.budget.needed_head(downstream)
        spare = self.budget.graph.edges[upstream, downstream, link]["spare"]
        needed_before = needed_after + float(head[upstream] - head[downstream]) - spare
        goes_before = bool(
            len(edges) == 1
            and needed_before <= held_head
            and elevation[upstream] <= elevation[downstream]
            and link not in system.pumps
        )
        node, needed = (upstream, needed_before) if goes_before else (downstream, needed_after)
        max_setting = (held_head - float(elevation[node])) * self._weight
        min_setting = (min(needed, held_head) - float(elevation[node])) * self._weight
        min_setting = max(min_setting, min(0.0, max_setting))
        links = [system.link_ids[link] for _, _, link in edges]
        return PlannedValve(links, system.node_ids[node], goes_before, min_setting, max_setting)

    def _foot_of_drop(self, edges: list[Edge], zone: set[int]) -> list[Edge]:
        """Follow an entry down a pipe with no branches. Higher up, a valve would hold next to no pressure."""
        graph, elevation, node = self.budget.graph, self._system.elevation, edges[0][1]
        while graph.in_degree(node) == len(edges) and graph.out_degree(node) == 1 and not self._has_draw(node):
            [(_, following, link)] = graph.out_edges(node, keys=True)
            if following not in zone or elevation[following] >= elevation[node]:
                break
            edges, node = [(node, following, link)], following
        return edges

    def _has_draw(self, node: int) -> bool:
        return self._system.node_ids[node] in self._findings.model.draws
