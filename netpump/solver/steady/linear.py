"""The linear algebra of one Newton step: a weighted graph Laplacian, ordered once and refactored each time."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import qdldl
from scipy.sparse import csc_array, csc_matrix

from netpump.physics import Floats, Ints, Mask


class HeadMatrix:
    """Flow out of each node for a rise in each head. Nodes whose head is not free get a row of the identity.

    qdldl raises nothing on a singular update, so the caller must free anchored nodes only. It also overwrites its
    factors in place, without Python's lock, so only one solve at a time may use a matrix: see `MatrixPool`.
    """

    def __init__(self, count: int, start: Ints, end: Ints) -> None:
        self.count, self.start, self.end = count, start, end
        rows = np.append(np.minimum(start, end), np.arange(count))
        columns = np.append(np.maximum(start, end), np.arange(count))
        entries, slots = np.unique(columns * count + rows, return_inverse=True)
        self._diagonal, (self._columns, self._rows) = slots[len(start) :], np.divmod(entries, count)
        pointers = np.searchsorted(entries, np.arange(count + 1) * count)
        self._matrix = csc_matrix((np.ones(len(entries)), self._rows, pointers), shape=(count, count))
        # A product with a sparse matrix is the quickest way that NumPy and SciPy have to scatter and add.
        self._inflows = _scatter(count, (end, 1.0), (start, -1.0))
        ends = ((self._diagonal[start], 1.0), (self._diagonal[end], 1.0))
        self._entries = _scatter(len(entries), (slots[: len(start)], -1.0), *ends)
        self.free(np.ones(count, dtype=bool))
        self._fill(np.ones(len(start)))
        self._matrix.data[self._diagonal] += 1
        self._factors = qdldl.Solver(self._matrix, upper=True)

    def free(self, free: Mask) -> None:
        """Choose the nodes whose heads are unknown."""
        self._known = np.flatnonzero(~free)
        self._kept = (free[self._rows] & free[self._columns]).astype(float)
        self._ones = self._diagonal[self._known]

    def factor(self, conductance: Floats) -> None:
        self._fill(conductance)
        self._factors.update(self._matrix, upper=True)

    def solve(self, surplus: Floats) -> Floats:
        """The rise in each free head that drains a surplus of flow at each node."""
        rise = self._factors.solve(surplus)
        rise[self._known] = 0.0
        return rise

    def net_inflow(self, flow: Floats) -> Floats:
        return self._inflows @ flow

    def _fill(self, conductance: Floats) -> None:
        data = self._matrix.data
        np.multiply(self._entries @ conductance, self._kept, out=data)
        data[self._ones] = 1


class MatrixPool:
    """Lends each running solve a `HeadMatrix` of its own, and keeps it afterwards so that it is ordered only once.

    One thread only ever needs one matrix. A copy or a pickle of the pool starts empty, since qdldl's factors cannot be
    copied.
    """

    def __init__(self, count: int, start: Ints, end: Ints) -> None:
        self._graph = count, start, end
        self._idle: list[HeadMatrix] = []

    def __reduce__(self) -> tuple[type["MatrixPool"], tuple[int, Ints, Ints]]:
        return MatrixPool, self._graph

    @contextmanager
    def borrow(self) -> Iterator[HeadMatrix]:
        # A list's pop and append are atomic, so no lock is needed.
        try:
            matrix = self._idle.pop()
        except IndexError:
            matrix = HeadMatrix(*self._graph)
        try:
            yield matrix
        finally:
            self._idle.append(matrix)


def _scatter(size: int, *targets: tuple[Ints, float]) -> csc_array:
    """The matrix that adds each link's value, times a factor, to one place for each of `targets`."""
    places, factors = zip(*targets, strict=True)
    links = len(places[0])
    pointers = np.arange(links + 1) * len(targets)
    return csc_array((np.tile(factors, links), np.column_stack(places).ravel(), pointers), shape=(size, links))


class HeldNodes:
    """Nodes whose head a pressure valve keeps. Each trades its unknown head for its valve's unknown flow.

    That would spoil the matrix's symmetry, so the flows come from a small system of their own, one equation for the
    mass balance of each held node. Valves that hold one node share its flow equally.
    """

    def __init__(self, matrix: HeadMatrix, valves: Ints, held: Ints) -> None:
        self.matrix, self.valves = matrix, valves
        self.nodes, self._group, sharing = np.unique(held, return_inverse=True, return_counts=True)
        self._share = np.where(matrix.end[valves] == held, 1.0, -1.0) / sharing[self._group]

    def step(self, conductance: Floats, surplus: Floats) -> tuple[Floats, Floats]:
        """The rise in each head, and in each valve's flow, that leave no surplus at free or held nodes."""
        from scipy.sparse.linalg import LinearOperator, gmres

        matrix, size = self.matrix, len(self.nodes)

        def left_at_held(surplus: Floats) -> Floats:
            rise = matrix.solve(surplus)
            return (surplus + matrix.net_inflow(conductance * (rise[matrix.start] - rise[matrix.end])))[self.nodes]

        response = LinearOperator((size, size), lambda intake: left_at_held(self._surplus(intake)), dtype=float)
        intake = gmres(response, -left_at_held(surplus), rtol=1e-10, atol=1e-18, restart=min(size, 200), maxiter=2)[0]
        return matrix.solve(surplus + self._surplus(intake)), self._share * intake[self._group]

    def _surplus(self, intake: Floats) -> Floats:
        flow = np.zeros(len(self.matrix.start))
        flow[self.valves] = self._share * intake[self._group]
        return self.matrix.net_inflow(flow)
