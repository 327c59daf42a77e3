"""How the pumps whose head is to be found share their work, from the graph alone.

Pumps that deliver into the same pipes stand side by side, as one stage. Stages in line with no outlet between them form
a train, which has one head to find. A train that feeds outlets and another train is a step of a cascade.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import networkx as nx
import numpy as np

from netpump.analysis.connectivity import Connectivity
from netpump.model.elements import Tank
from netpump.physics import Mask
from netpump.solver.state import Conditions
from netpump.solver.system import System


@dataclass(frozen=True, slots=True)
class Train:
    """`stages` run in the order of flow. `serves` marks the nodes that its last stage delivers to, and `feeds` lists
    the pumps of later trains that draw from them. `fills` says that it delivers into a tank other than its own
    source."""

    stages: list[list[int]]
    serves: Mask
    feeds: list[int]
    fills: bool

    @property
    def pumps(self) -> list[int]:
        return [pump for stage in self.stages for pump in stage]


def find_trains(
    system: System,
    conditions: Conditions,
    aims: Mapping[int, object],
    terminals: list[int],
    needy: Mask,
    drawing: Mask,
    raised: Mapping[int, Mask],
) -> list[Train]:
    """The trains of the pumps in `aims`, those upstream first. Only pumps with equal aims work together.

    `drawing` marks the nodes that draw, and `needy` those and the inlets of `terminals`. `raised` has
    `raised_by` for each pump.
    """
    reach = Connectivity(system, conditions, [*aims, *terminals])
    pumps = sorted(aims, key=system.link_name)
    zone = {pump: reach.downstream(system.end[pump]) for pump in pumps}
    serves = _own_zones(reach, zone, drawing, raised)
    feeds = {pump: [other for other in pumps if serves[pump][system.start[other]]] for pump in pumps}
    # Past a decoupler, a pump that is told its flow does not pass that flow to the next.
    decoupled = {p for p in pumps if zone[p][system.start[p]] and system.pump(p).design_flow}
    beside = nx.empty_graph(pumps)
    beside.add_edges_from(
        (a, b)
        for a, b in combinations(pumps, 2)
        if aims[a] == aims[b] and (b in feeds[a]) == (a in feeds[b]) and (serves[a] & serves[b]).any()
    )
    stages = [sorted(stage, key=system.link_name) for stage in nx.connected_components(beside)]
    stage_of = {pump: i for i, stage in enumerate(stages) for pump in stage}
    served = [np.logical_or.reduce([serves[pump] for pump in stage]) for stage in stages]
    tanks = [np.logical_or.reduce([zone[pump] for pump in stage]) & reach.supply for stage in stages]
    order = nx.DiGraph()
    order.add_nodes_from(range(len(stages)))
    order.add_edges_from((stage_of[a], stage_of[b]) for a in pumps for b in feeds[a] if stage_of[a] != stage_of[b])
    in_line = nx.DiGraph()
    in_line.add_nodes_from(order)
    for stage in order:
        if order.out_degree(stage) == 1:
            (following,) = order.successors(stage)
            only_between = not ((served[stage] & ~served[following] & needy) | (tanks[stage] & ~tanks[following])).any()
            alike = aims[stages[stage][0]] == aims[stages[following][0]]
            if (
                alike
                and only_between
                and decoupled.isdisjoint(stages[stage])
                and not nx.has_path(in_line, following, stage)
            ):
                in_line.add_edge(stage, following)
    trains = []
    for last in _upstream_first(order):
        if not in_line.out_degree(last):
            levels = list(nx.bfs_layers(in_line.reverse(), last))[::-1]
            members = [[pump for stage in level for pump in stages[stage]] for level in levels]
            own = {pump for level in members for pump in level}
            sources = np.logical_or.reduce([reach.upstream(system.start[pump]) for pump in own])
            fed = sorted({other for pump in stages[last] for other in feeds[pump]} - own)
            filled = (system.model.nodes[system.node_ids[node]] for node in np.flatnonzero(tanks[last] & ~sources))
            trains.append(Train(members, served[last], fed, any(isinstance(node, Tank) for node in filled)))
    return trains


def _own_zones(
    reach: Connectivity, zone: dict[int, Mask], drawing: Mask, raised: Mapping[int, Mask]
) -> dict[int, Mask]:
    """What each pump serves: its `zone`, less what only a bypass or a cross-connection joins to it."""
    system, serves = reach.system, {pump: nodes & ~reach.supply for pump, nodes in zone.items()}
    if len(zone) < 2:
        return serves
    raised = {pump: serves[pump] & raised[pump] for pump in zone}
    boosters = [pump for pump in zone if (raised[pump] & drawing).any()]
    homes = {pump: reach.first_demand_zone(system.end[pump], drawing) & raised[pump] for pump in boosters}
    for pump in boosters:
        taken = np.zeros(system.node_count, dtype=bool)
        for other in boosters:
            if raised[pump][system.start[other]] and not raised[other][system.start[pump]]:
                taken |= raised[other]
            elif not (homes[pump] & homes[other]).any():
                taken |= homes[other]
        serves[pump] = raised[pump] & reach.downstream(system.end[pump], taken) & ~taken
    return serves


def _upstream_first(order: nx.DiGraph) -> list[int]:
    groups = nx.condensation(order)
    return [stage for group in nx.topological_sort(groups) for stage in sorted(groups.nodes[group]["members"])]
