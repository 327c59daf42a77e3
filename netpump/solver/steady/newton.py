"""Heads and flows for one set of statuses: Newton's method on both at once (the global gradient algorithm).

The method is Todini and Pilati's (1988), which EPANET uses too. Heads H are in m, and flows Q in m³/s.

Each link that follows a law should lose its drop of head, and each node should pass on what it receives:

    error   = loss(Q) − (H_from − H_to)
    surplus = inflow − outflow − demand

With the law taken as straight, ΔQ = (ΔH_from − ΔH_to − error) / slope. Putting that into the mass balance leaves a
symmetric system in ΔH alone. Solving for changes, and not for the heads themselves, keeps the mass balance exact even
through links that lose nothing. Slopes are bounded below in the step only, so the answer satisfies the true laws.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from netpump.physics import Floats, Mask
from netpump.solver.laws import Laws, losses
from netpump.solver.layout import Layout
from netpump.solver.state import Conditions
from netpump.solver.steady.branches import Branches
from netpump.solver.steady.linear import HeadMatrix, HeldNodes, MatrixPool
from netpump.solver.steady.topology import Topology

HEAD_TOLERANCE = 1e-7  # m, in each link
FLOW_TOLERANCE = 1e-10  # at each node, as a share of 1 m³/s plus the largest flow


@dataclass(frozen=True, slots=True)
class Iterate:
    """Where Newton's method stopped, over the whole network. `error` is each link's, in m."""

    head: Floats
    flow: Floats
    loss: Floats
    error: Floats
    converged: bool
    iterations: int


class Newton:
    """Holds what does not change between solves: the branches peeled off, and the ordering of the core's matrix."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.branches = layout, Branches(layout)
        self.nodes = np.delete(np.arange(layout.node_count), self.branches.nodes)
        self.links = np.delete(np.arange(layout.link_count), self.branches.links)
        self.node_in_core = np.full(layout.node_count, -1)
        self.node_in_core[self.nodes] = np.arange(len(self.nodes))
        self.link_in_core = np.full(layout.link_count, -1)
        self.link_in_core[self.links] = np.arange(len(self.links))
        start, end = self.node_in_core[layout.start[self.links]], self.node_in_core[layout.end[self.links]]
        self._matrices = MatrixPool(len(self.nodes), start, end)
        with self._matrices.borrow():
            pass  # orders the first matrix now, so that the first solve is as quick as the rest
        self._last_split: tuple[Laws, Laws, Laws] | None = None

    def run(self, conditions: Conditions, topology: Topology, flow: Floats, head: Floats | None, limit: int) -> Iterate:
        """Iterate from `flow`, which also holds the flows that are imposed. With no `head` it is a cold start."""
        core_laws, branch_laws = self._split_laws(conditions.laws)
        layout, branches = self.layout, self.branches
        demand = np.where(topology.anchored, conditions.demand, 0.0)
        whole_head = np.where(
            topology.fixed, conditions.head, 0.0 if head is None else np.where(np.isfinite(head), head, 0)
        )
        whole_head[layout.holds[topology.holding]] = conditions.hold[topology.holding]
        core_demand = branches.at_roots(demand)[self.nodes]
        with self._matrices.borrow() as matrix:
            core = self._iterate(
                matrix,
                core_laws,
                conditions,
                topology,
                core_demand,
                flow[self.links],
                whole_head[self.nodes],
                cold=head is None,
                limit=limit,
            )
        flow, (loss, error) = flow.copy(), np.zeros((2, layout.link_count))
        flow[self.links], loss[self.links], error[self.links] = core.flow, core.loss, core.error
        whole_head[self.nodes] = core.head
        flow[branches.links] = np.where(topology.by_law[branches.links], branches.flows(demand), 0.0)
        loss[branches.links] = branch_laws.at(flow[branches.links])[0]
        whole_head[branches.nodes] = branches.heads(whole_head, loss[branches.links])
        whole_head[~topology.anchored] = np.nan
        return Iterate(whole_head, flow, loss, error, core.converged, core.iterations)

    def _split_laws(self, laws: Laws) -> tuple[Laws, Laws]:
        """The laws of the core and of the branches. The last split is kept as one tuple, which threads swap whole."""
        split = self._last_split
        if split is None or split[0] is not laws:
            split = self._last_split = laws, laws.take(self.links), laws.take(self.branches.links)
        return split[1], split[2]

    def _iterate(
        self,
        matrix: HeadMatrix,
        laws: Laws,
        conditions: Conditions,
        topology: Topology,
        demand: Floats,
        flow: Floats,
        head: Floats,
        cold: bool,
        limit: int,
    ) -> Iterate:
        start, end = matrix.start, matrix.end
        by_law = topology.by_law[self.links].astype(float)
        curves = {int(self.link_in_core[link]): curve for link, curve in conditions.curves.items()}
        balanced = (topology.anchored & ~topology.fixed)[self.nodes]
        free, held = balanced.copy(), None
        if topology.holding.size:
            held_nodes = self.node_in_core[self.layout.holds[topology.holding]]
            held = HeldNodes(matrix, self.link_in_core[topology.holding], held_nodes)
            free[held.nodes] = False
        matrix.free(free)
        loss, slope = losses(laws, curves, flow)
        if cold:
            on_curve = list(curves)
            slope, slope[on_curve] = laws.first_slope.copy(), slope[on_curve]
        error = (loss - head[start] + head[end]) * by_law
        for iteration in range(1, limit + 1):
            conductance = by_law / bounded_slopes(slope)
            surplus = matrix.net_inflow(flow - conductance * error) - demand
            matrix.factor(conductance)
            rise, valve_step = held.step(conductance, surplus) if held else (matrix.solve(surplus), None)
            head += rise
            driving_head = rise[start] - rise[end] - error
            step = conductance * driving_head
            descent = _inner(step, driving_head)
            if held:
                step[held.valves] = valve_step
            drop, before = head[start] - head[end], flow
            loss, slope = losses(laws, curves, flow := before + step)
            error = (loss - drop) * by_law
            worst = float(np.abs(error).max(initial=0.0))
            # The tolerance is eased for a solve that is slow to converge, and for the rounding of very large heads.
            tolerance = HEAD_TOLERANCE * (1 + iteration // 20) ** 2
            if tolerance < worst < 1e-3:
                tolerance += 1e-13 * float(np.abs(head).max())
            if worst > tolerance and iteration > 1 and _inner(step, error) > descent / 2 > 0:
                step *= _step_length(lambda q: losses(laws, curves, q)[0] - drop, before, step, by_law, descent)  # noqa: B023
                loss, slope = losses(laws, curves, flow := before + step)
                error = (loss - drop) * by_law
            if not worst < np.inf:
                break
            if worst <= tolerance and _is_balanced(matrix.net_inflow(flow) - demand, balanced, flow):
                return Iterate(head, flow, loss, error, True, iteration)
        return Iterate(head, flow, loss, error, False, limit)


def bounded_slopes(slope: Floats) -> Floats:
    """Slopes that keep the matrix positive definite, and within what double precision can factor.

    A negative slope is the rising side of a pump's hump; a small positive one in its place converges where that is
    stable.
    """
    least = min(max(1e-13 * float(slope.max(initial=0.0)), 1e-6), 1e-3)
    return np.maximum(np.maximum(slope, -0.1 * slope), least)


def _inner(a: Floats, b: Floats) -> float:
    """The dot product. Long arrays avoid BLAS, whose threads can cost as much to wake as the rest of the solve."""
    return float(a.dot(b) if len(a) < 8192 else np.einsum("i,i", a, b))


def _is_balanced(surplus: Floats, nodes: Mask, flow: Floats) -> bool:
    return bool(np.abs(surplus[nodes]).max(initial=0.0) <= FLOW_TOLERANCE * (1 + np.abs(flow).max(initial=0.0)))


def _step_length(
    error_at: Callable[[Floats], Floats], flow: Floats, step: Floats, by_law: Floats, descent: float
) -> float:
    """How much of an overshooting step to take.

    Among flows that balance, the solution is the one of least content, Σ∫loss·dQ, which is convex. Its slope along the
    step is step·error, so bisection on that cannot cycle as Newton's method can at a kink.
    """
    low, high, weights = 0.0, 1.0, step * by_law
    for _ in range(100):
        length = high / 8 if low == 0 and high < 0.2 else (low + high) / 2
        content_slope = _inner(weights, error_at(flow + length * step))
        if abs(content_slope) <= descent / 10:
            break
        low, high = (length, high) if content_slope < 0 else (low, length)
    return length
