"""How a solved network answers a small extra loss in any link: its equations made linear, and factored once.

The unknowns are the change in each link's flow, then the change in each node's head. Every status stays as it is, and
every pump that follows no curve keeps its head or its imposed flow.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from netpump.analysis.operation import Operation
from netpump.physics import Floats
from netpump.solver.laws import losses
from netpump.solver.state import ACTIVE

# These keep the matrix regular where links lose nothing, or where two valves hold one node.
_LEAST_SLOPE, _LEAK = 1e-6, 1e-14


class Response:
    """The linear equations of one solved operation. `loss` and `slope` are those of each link's law, at its flow.

    A link that follows its law has slope·ΔQ − ΔH(from) + ΔH(to) = −(extra loss), in m. A valve that holds a node has
    ΔH = 0 there, and any other link has ΔQ = 0. At a node whose head is free, ΣΔQ = 0; at any other, ΔH = 0.
    """

    def __init__(self, operation: Operation) -> None:
        system, conditions, state = operation.plant.system, operation.conditions, operation.state
        topology = operation.plant.solver.topology(conditions, state.status)
        self.links, self.size = system.link_count, system.link_count + system.node_count
        self.loss, slope = losses(conditions.laws, conditions.curves, state.flow)
        self.slope = np.maximum(np.abs(slope), _LEAST_SLOPE)
        self._by_law = by_law = topology.by_law
        holding = (state.status == ACTIVE) & (system.holds >= 0)
        self._free = free = topology.anchored & ~topology.fixed
        link, node = np.arange(self.links), np.arange(self.links, self.size)
        start, end = node[system.start], node[system.end]
        entries = [  # (equation, unknown, coefficient)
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
        right_side = np.zeros(self.size)
        right_side[: self.links] = -extra * self._by_law
        return self._factors.solve(right_side)

    def to_loss_in(self, links: int | list[int]) -> Floats:
        """The change in every unknown, for one more metre of loss in some links."""
        extra = np.zeros(self.links)
        extra[links] = 1.0
        return self.to_losses(extra)

    def influence(self, weights: Floats) -> Floats:
        """How a weighted sum of the unknowns changes with each possible cause, from one solve (the adjoint method).

        The first values are for one more metre of loss in each link, and the rest for 1 m³/s more inflow at each node.
        """
        adjoint = self._factors.solve(weights, trans="T")
        return np.append(-adjoint[: self.links] * self._by_law, adjoint[self.links :] * self._free)
