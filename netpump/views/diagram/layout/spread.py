"""Positions for nodes that have none, from the number of links between them."""

import math
from typing import Any

import numpy as np
import qdldl
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from netpump.views.diagram.layout.clock import SEARCH, Deadline
from netpump.views.diagram.layout.piping import Piping

Points = NDArray[np.complex128]
_ROUNDS, _ALL_PAIRS, _PIVOTS, _DAMPING = 200, 150, 40, 0.8
_FEW_PARTS, _FEW_LEAVES = 12, 4


def spread(piping: Piping, clock: Deadline) -> Points:
    """Points about one unit apart along each link, and as far from other nodes as the links between them.

    This is stress majorisation from a start by classical scaling. In a large network a node minds only its neighbours
    and a few pivots, which keeps the work in proportion to its size.
    """
    count, (starts, ends) = len(piping.nodes), np.array(piping.ends, dtype=np.int32).reshape(-1, 2).T
    graph = sparse.csr_matrix((np.ones(len(starts)), (starts, ends)), shape=(count, count)).sign()
    graph += _ties(graph)
    pivots, rows, nearest = [piping.roots[0]], [], np.full(count, np.inf)
    for _ in range(count if count <= _ALL_PAIRS else _PIVOTS):
        rows.append(shortest_path(graph, directed=False, indices=pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
        pivots.append(int(nearest.argmax()))
    apart = np.array(rows).T
    apart[np.isinf(apart)] = apart[np.isfinite(apart)].max() + 1
    at = _scaled(apart, pivots[:-1])
    # Each pivot stands for the nodes round it.
    weight = np.divide(np.minimum(apart, count / len(rows)), apart**2, out=np.zeros_like(apart), where=apart > 0)
    near, far = np.concatenate([starts, ends]), np.concatenate([ends, starts])
    total = weight.sum(axis=1) + np.bincount(near, minlength=count) + 1e-9
    for _ in range(_ROUNDS if count <= _ALL_PAIRS else _ROUNDS // 2):
        if clock.is_past(SEARCH):
            break
        pull = (weight * _shortfall(at[:, None] - at[pivots[:-1]], apart)).sum(axis=1)
        np.add.at(pull, near, _shortfall(at[near] - at[far], np.ones(len(near))))
        at += _DAMPING * pull / total
    return at if count <= _ALL_PAIRS else _fanned_out(piping, at)


def _ties(graph: Any) -> Any:
    """Unseen links that hold many separate parts in rows and columns. Those with no pivot would fall on one spot."""
    count, part_of = connected_components(graph, directed=False)
    _, firsts = np.unique(part_of, return_index=True)
    across = math.isqrt(count)
    pairs = [(i - step, i) for i in range(count) for step in {1, across} if i >= step and (step > 1 or i % across)]
    starts, ends = firsts[np.array(pairs if count > _FEW_PARTS else [], dtype=np.intp).reshape(-1, 2)].T
    length = 2 * (len(part_of) / count) ** 0.5
    return sparse.csr_matrix((np.full(len(starts), length), (starts, ends)), shape=graph.shape)


def _fanned_out(piping: Piping, at: Points) -> Points:
    """Dead ends on one node are alike to every pivot, and would fall on one spot too. Many go in a ring round it."""
    for node, links in enumerate(piping.links_at):
        leaves = [other for link in links if len(piping.links_at[other := piping.other(link, node)]) == 1]
        if len(leaves) > _FEW_LEAVES:
            at[leaves] = at[node] + np.exp(2j * np.pi * np.arange(len(leaves)) / len(leaves))
    return at


def filled_in(piping: Piping, positions: dict[int, complex], clock: Deadline) -> Points:
    """The given positions, with the other nodes spread out between and beyond them."""
    count, known, places = len(piping.nodes), list(positions), np.array(list(positions.values()))
    if len(positions) == count:
        return places
    free = spread(piping, clock)
    fits = []
    for side in (free, free.conjugate()):
        own, wanted = side - side[known].mean(), places - places.mean()
        turn = np.vdot(own[known], wanted)
        fits.append(places.mean() + own * np.exp(1j * np.angle(turn)) * wanted.std() / (own[known].std() or 1))
    at = min(fits, key=lambda fit: np.abs(fit[known] - places).sum())
    # What the fit misses at the given nodes is shared out smoothly among the rest.
    hold, miss = np.full(count, 1e-6), np.zeros(count, dtype=complex)
    hold[known], miss[known] = 1e6, places - at[known]
    solver = qdldl.Solver(piping.laplacian(hold))
    at += solver.solve(hold * miss.real) + 1j * solver.solve(hold * miss.imag)
    at[known] = places
    return at


def _scaled(apart: NDArray[np.float64], pivots: list[int]) -> Points:
    squares = apart**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    axes, sizes, _ = np.linalg.svd(centred, full_matrices=False)
    at = (axes[:, :2] * np.sqrt(sizes[:2])) @ np.array([1, 1j])[: len(sizes)]
    at *= apart.sum() / (np.abs(at[:, None] - at[pivots]).sum() or 1)
    return at + 0.05 * np.exp(2.4j * np.arange(len(at)))  # twins must not start at one point


def _shortfall(between: Points, wanted: NDArray[np.float64]) -> Points:
    return between * (wanted / np.maximum(np.abs(between), 1e-9) - 1)
