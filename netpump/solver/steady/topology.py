"""Which nodes have a head to be found, for one set of statuses. Found from the graph, never by a huge resistance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from netpump.physics import Ints, Mask, totals
from netpump.solver.laws import CREEP
from netpump.solver.layout import Layout
from netpump.solver.state import ACTIVE, CLOSED, OPEN, Conditions, Statuses


@dataclass(frozen=True, slots=True)
class Topology:
    """`wet` nodes are joined to a source by links that are not closed; the rest are cut off.

    Of those, `anchored` nodes have a definite head: more flow into one would reach a fixed head, through links that
    follow their law and through pressure valves. The others float, between links whose flow is given. `parts` numbers
    the groups of nodes that such links join. `by_law` and `holding` are the links of each sort between anchored nodes.
    """

    fixed: Mask
    wet: Mask
    anchored: Mask
    parts: Ints
    by_law: Mask
    holding: Ints
    references: tuple[int, ...]


def components(count: int, start: Ints, end: Ints) -> Ints:
    """A label for each node, the same for those that the links join."""
    return connected_components(_matrix(count, start, end), directed=False)[1]


def reachable(count: int, start: Ints, end: Ints, origins: Ints) -> Mask:
    """The nodes that can be reached from `origins`, along links from `start` to `end`."""
    graph = _matrix(count + 1, np.append(start, np.full(len(origins), count)), np.append(end, origins))
    reached = np.zeros(count + 1, dtype=bool)
    reached[breadth_first_order(graph, count, return_predecessors=False)] = True
    return reached[:count]


def topology_of(layout: Layout, conditions: Conditions, status: Statuses) -> Topology:
    """Classify the nodes and links for one set of statuses."""
    start, end, count = layout.start, layout.end, layout.node_count
    references = circuit_references(layout, conditions)
    fixed, source = layout.fixed.copy(), layout.source.copy()
    fixed[references] = source[references] = True
    passing = status != CLOSED
    parts = components(count, start[passing], end[passing])
    fed = np.zeros(count, dtype=bool)
    fed[parts[source]] = True
    # An inflow is a source too, where a nozzle or a leak gives it somewhere to go.
    fed[parts[fixed]] |= totals(parts, conditions.demand)[parts[fixed]] < -CREEP
    inlets = end[layout.openings[conditions.backward[layout.openings]]]
    if not fed[parts[inlets]].all():
        # An emitter with backflow sets the head behind one-way links that have shut, but not behind a closed link.
        joined = components(count, start[~conditions.shut], end[~conditions.shut])
        fed[parts[inlets]] |= np.isin(joined[inlets], joined[source])
    wet = fed[parts]
    by_law, anchored = (status == OPEN) & np.isnan(conditions.pinned), wet
    holding = np.flatnonzero((status == ACTIVE) & (layout.holds >= 0))
    if (passing & ~by_law).any():
        held = layout.holds[holding]
        free = ~fixed
        free[held] = False
        a, b = np.append(start[by_law], end[by_law]), np.append(end[by_law], start[by_law])
        # Walk against the way that a surplus drains: out of free nodes by any law, out of held ones by their valve.
        drains_to = np.append(b[free[a]], start[holding] + end[holding] - held)
        anchored = wet & reachable(count, drains_to, np.append(a[free[a]], held), np.flatnonzero(fixed))
        parts = components(count, start[by_law], end[by_law])
    both = anchored[start] & anchored[end]
    return Topology(fixed, wet, anchored, parts, by_law & both, holding[both[holding]], tuple(references))


def circuit_references(layout: Layout, conditions: Conditions) -> list[int]:
    """One pump inlet for each closed circuit that has no tank or main, and that nothing draws from."""
    pumps = [pump for pump in layout.pumps if conditions.forward[pump]]
    if not pumps:
        return []
    start, end, passing = layout.start, layout.end, ~conditions.shut
    parts = components(layout.node_count, start[passing], end[passing])
    taken = set(parts[layout.fixed | (conditions.demand != 0)].tolist())
    references = []
    for pump in sorted((pump for pump in pumps if parts[start[pump]] not in taken), key=layout.link_name):
        others = ~(layout.fixed[start] | layout.fixed[end])
        others[pump] = False
        round_the_circuit = components(layout.node_count, start[others], end[others])
        if parts[start[pump]] not in taken and round_the_circuit[start[pump]] == round_the_circuit[end[pump]]:
            references.append(int(start[pump]))
            taken.add(parts[start[pump]])
    return references


def unreferenced(layout: Layout, conditions: Conditions, references: Sequence[int]) -> Mask:
    """The nodes of circuits with no tank, whose pressures are only relative to a pump's inlet."""
    if not references:
        return np.zeros(layout.node_count, dtype=bool)
    parts = components(layout.node_count, layout.start[~conditions.shut], layout.end[~conditions.shut])
    return np.isin(parts, parts[list(references)])


def _matrix(count: int, start: Ints, end: Ints) -> csr_array:
    return csr_array((np.ones(len(start)), (start.astype(np.int32), end.astype(np.int32))), shape=(count, count))
