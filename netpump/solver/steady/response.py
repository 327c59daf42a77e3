"""How a solved network answers a small change: its equations made linear, and factored once.

The unknowns are the change in each link's flow, in m³/s, and then the change in each node's head, in m. Every status
stays as it is, and so does every flow that is imposed.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from netpump.physics import Floats
from netpump.solver.laws import losses
from netpump.solver.state import ACTIVE, Conditions, State
from netpump.solver.steady.solver import SteadySolver

# These keep the matrix regular where links lose nothing, or where two valves hold one node.
_LEAST_SLOPE, _LEAK = 1e-6, 1e-18


class Response:
    """`loss` and `slope` are those of each link's law, at its flow. `by_law` marks the links that follow theirs.

    A loss that goes as Q² has no slope at no flow, which hides what an idle link would do once it flows. With
    `least_flow`, each slope is taken at no less than that share of the link's typical flow.
    """

    def __init__(self, solver: SteadySolver, conditions: Conditions, state: State, least_flow: float = 0.0) -> None:
        system, topology = solver.system, solver.topology(conditions, state.status)
        self.links, self.size = system.link_count, system.link_count + system.node_count
        self.loss, slope = losses(conditions.laws, conditions.curves, state.flow)
        if least_flow:
            flow = np.copysign(np.maximum(np.abs(state.flow), least_flow * conditions.laws.typical), state.flow)
            slope = losses(conditions.laws, conditions.curves, flow)[1]
        self.slope = np.maximum(np.abs(slope), _LEAST_SLOPE)
        self.by_law = by_law = topology.by_law
        holding = (state.status == ACTIVE) & (system.holds >= 0)
        self._free = free = topology.anchored & ~topology.fixed
        link, node = np.arange(self.links), np.arange(self.links, self.size)
        start, end = node[system.start], node[system.end]
        entries = [
            (link, link, np.where(by_law, self.slope, np.where(holding, _LEAST_SLOPE, 1.0))),
            (link, start, -1.0 * by_law),
            (link, end, 1.0 * by_law),
            (link, node[system.holds], 1.0 * holding),
            (start, link, 1.0 * free[system.start]),
            (end, link, -1.0 * free[system.end]),
            (node, node, np.where(free, _LEAK, 1.0)),
        ]
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        used = values != 0
        matrix = coo_array((values[used], (rows[used], columns[used])), shape=(self.size, self.size))
        self._factors = splu(matrix.tocsc())

    def to_losses(self, extra: Floats) -> Floats:
        """The change in every unknown, for an extra loss from `from` to `to` in each link."""
        sides = np.zeros(self.size)
        sides[: self.links] = -extra * self.by_law
        return self._factors.solve(sides)

    def to_loss_in(self, links: int | list[int]) -> Floats:
        """The change in every unknown, for one more metre of loss in some links at once."""
        extra = np.zeros(self.links)
        extra[links] = 1.0
        return self.to_losses(extra)

    def to_loss_in_each(self, links: list[int]) -> Floats:
        """The same for each link by itself, as one column each."""
        sides = np.zeros((self.size, len(links)), order="F")
        sides[links, np.arange(len(links))] = -1.0 * self.by_law[links]
        return self._factors.solve(sides)

    def influence(self, weights: Floats) -> Floats:
        """What a weighted sum of the unknowns gains by a metre more loss in each link, and then by a unit more inflow
        at each node. One solve gives them all."""
        adjoint = self._factors.solve(weights, trans="T")
        return np.append(-adjoint[: self.links] * self.by_law, adjoint[self.links :] * self._free)

    def influence_of_flows(self, weights: Floats) -> Floats:
        """What that sum gains by a unit more flow in each link whose flow is imposed."""
        return self._factors.solve(weights, trans="T")[: self.links] * ~self.by_law
