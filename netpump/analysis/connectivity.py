"""Where liquid may go, from the graph alone."""

from collections.abc import Collection
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np

from netpump.analysis.needs import terminal_flows
from netpump.model.elements import Tank
from netpump.physics import Mask
from netpump.solver.state import Conditions
from netpump.solver.steady.topology import components, reachable
from netpump.solver.system import System

_SUPPLIES: "WeakKeyDictionary[System, Mask]" = WeakKeyDictionary()


def supplies_of(system: System) -> Mask:
    """The tanks and mains at which a way through the network ends.

    The one tank of a circuit of terminals from which nothing draws is not among them. It only sets the pressure.
    """
    if system not in _SUPPLIES:
        supply = _SUPPLIES[system] = np.zeros(system.node_count, dtype=bool)
        supply[system.supplies] = True
        if terminals := list(terminal_flows(system)):
            parts, model = components(system.node_count, system.start, system.end), system.model
            drawing = [system.node_at[id] for id, draw in model.draws.items() if draw.draws or draw.flow]
            open_ = np.bincount(parts[[*np.flatnonzero(system.fixed), *drawing]], minlength=parts.max() + 1) > 1
            for node in system.supplies:
                closed = not open_[parts[node]] and parts[node] in parts[system.start[terminals]]
                supply[node] = not (closed and isinstance(model.nodes[system.node_ids[node]], Tank))
    return _SUPPLIES[system].copy()


class Connectivity:
    """Where liquid may go from a node, without passing through a tank or a main, or any link of `barriers`."""

    def __init__(self, system: System, conditions: Conditions, barriers: Collection[int]) -> None:
        self.system, self.supply = system, supplies_of(system)
        usable = np.arange(system.link_count) < len(system.link_ids)
        usable[list(barriers)] = False
        forward, backward = usable & conditions.forward, usable & conditions.backward
        self._from = np.append(system.start[forward], system.end[backward])
        self._to = np.append(system.end[forward], system.start[backward])
        self._two_way = np.append(backward[forward], forward[backward])

    def downstream(self, node: int, ends: Mask | None = None) -> Mask:
        """`ends` marks more nodes that are reached but not passed."""
        onward = ~(self.supply if ends is None else self.supply | ends)[self._from]
        return reachable(self.system.node_count, self._from[onward], self._to[onward], np.array([node]))

    def upstream(self, node: int) -> Mask:
        onward = ~self.supply[self._to]
        return reachable(self.system.node_count, self._to[onward], self._from[onward], np.array([node]))

    def home(self, node: int, drawing: Mask) -> Mask:
        """The first pipework with a draw on it that liquid meets from a node, up to the one-way links that leave it."""
        count, onward = self.system.node_count, ~self.supply[self._from]
        joined = self._two_way & onward & ~self.supply[self._to]
        parts = components(count, self._from[joined], self._to[joined])
        draws = np.isin(parts, parts[drawing])
        onward &= self._two_way | ~draws[self._from]
        return draws & reachable(count, self._from[onward], self._to[onward], np.array([node]))

    def supplied(self) -> Mask:
        return reachable(self.system.node_count, self._from, self._to, np.flatnonzero(self.supply))

    def gates(self, node: int) -> Mask:
        """The nodes that everything from a supply passes on its way to `node`; none if nothing gets there."""
        graph, found = nx.DiGraph(), np.zeros(self.system.node_count, dtype=bool)
        graph.add_node(-1)
        graph.add_edges_from((-1, supply) for supply in np.flatnonzero(self.supply).tolist())
        graph.add_edges_from(zip(self._from.tolist(), self._to.tolist(), strict=True))
        before = nx.immediate_dominators(graph, -1)
        while node >= 0 and node in before:
            found[node], node = True, before[node]
        return found


def raised_by(system: System, conditions: Conditions, pump: int) -> Mask:
    """The nodes whose pressure a pump may raise.

    Where a bypass or a return leads back to its inlet, that stops at the pipes which supply it. So a hot-water
    circulator raises nothing, and a booster with a relief valve does not raise its own suction side.
    """
    reach, inlet, outlet = Connectivity(system, conditions, [pump]), int(system.start[pump]), int(system.end[pump])
    if not (downstream := reach.downstream(outlet))[inlet] or reach.supply[inlet]:
        return downstream
    gates = reach.gates(inlet)
    return reach.downstream(outlet, gates) & ~gates
