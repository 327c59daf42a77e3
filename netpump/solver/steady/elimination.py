"""One network's head matrix, factored for many sets of conductances at once.

Removing a node whose links have conductances g, of sum d, joins each pair of its neighbours by g₁·g₂/d (the star-mesh
transform). Every fixed head is one node, the ground, which is never removed. Nothing is subtracted, so no digits are
lost. Nodes that are not neighbours go in one round, and a round is a few array operations over all the cases: that is
what a library's factorisation, one matrix at a time, cannot offer.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.sparse import csr_array

from netpump.physics import Floats, Ints


class TooDenseError(Exception):
    """The network is so meshed that one factorisation at a time is quicker."""


@dataclass(frozen=True, slots=True)
class _Round:
    """`nodes` are removed, with their `edges`; each edge has its `owner` among them, and a `neighbour` that stays.

    `first` and `second` pair the edges of one owner, and their products go to `products`. The matrices add up the terms
    of each edge's conductance, of each node's surplus, and of each owner's edges.
    """

    nodes: slice
    edges: slice
    products: slice
    owner: Ints
    neighbour: Ints
    first: Ints
    second: Ints
    edge_terms: csr_array
    surplus_terms: csr_array
    by_owner: csr_array


# For each round, every edge's share of its owner's conductance, and each owner's whole conductance.
Factors = list[tuple[Floats, Floats]]


class Elimination:
    """Nodes are numbered below `count`, which is the ground; each must have a way to it. Arrays have a case a column.

    It works in the precision of the conductances. Surpluses and rises are in the order of removal: `place` gives each
    node's row, and the ground's is the last.
    """

    def __init__(self, count: int, start: Ints, end: Ints, most_products: int) -> None:
        self.count, self.links = count, len(start)
        joined: list[dict[int, list[int]]] = [{} for _ in range(count + 1)]
        for link, (a, b) in enumerate(zip(start.tolist(), end.tolist(), strict=True)):
            if a != b:
                joined[b][a] = joined[a].setdefault(b, [])
                joined[a][b].append(link)
        self.terms, self.edges, self.place = self.links, 0, np.full(count + 1, count)
        self._passed: list[list[int]] = [[node] for node in range(count + 1)]
        rounds, left = [], list(range(count))
        while left:
            chosen = _independent_nodes(left, joined)
            rounds.append(self._remove(chosen, joined, count - len(left)))
            gone = set(chosen)
            left = [node for node in left if node not in gone]
            if self.terms - self.links > most_products:
                raise TooDenseError
        # A surplus's first term is its node's own, and the rest are what earlier edges have passed on.
        rows = np.append(self.place[:-1], np.arange(count, count + self.edges))
        for each in rounds:
            each.neighbour[:] = self.place[each.neighbour]
            each.surplus_terms.indices[:] = rows[each.surplus_terms.indices]
        self._rounds = rounds

    def factor(self, conductance: Floats) -> Factors:
        terms, factors = np.empty((self.terms, conductance.shape[1]), conductance.dtype), []
        terms[: self.links] = conductance
        for each in self._rounds:
            edges = each.edge_terms @ terms[: each.products.start]
            whole = each.by_owner @ edges
            share = edges / whole.take(each.owner, 0)
            np.multiply(edges.take(each.first, 0), share.take(each.second, 0), out=terms[each.products])
            factors.append((share, whole))
        return factors

    def solve(self, factors: Factors, surplus: Floats) -> Floats:
        """The rise in each head that drains a surplus at each node. Factors of one column serve every case."""
        count, cases, precision = self.count, surplus.shape[1], factors[0][0].dtype if factors else float
        terms, rise = np.empty((count + self.edges, cases), precision), np.empty((count + 1, cases), precision)
        terms[:count], rise[count] = surplus, 0.0
        for each, (share, whole) in zip(self._rounds, factors, strict=True):
            gathered = each.surplus_terms @ terms[: count + each.edges.start]
            np.multiply(share, gathered.take(each.owner, 0), out=terms[count:][each.edges])
            np.divide(gathered, whole, out=rise[each.nodes])
        for each, (share, _) in zip(reversed(self._rounds), reversed(factors), strict=True):
            beyond = rise.take(each.neighbour, 0)
            beyond *= share
            rise[each.nodes] += each.by_owner @ beyond
        return rise

    def _remove(self, nodes: list[int], joined: list[dict[int, list[int]]], removed: int) -> _Round:
        self.place[nodes] = np.arange(removed, removed + len(nodes))
        owners, neighbours, edge_terms = list[int](), list[int](), list[list[int]]()
        by_owner, pairs = list[range](), list[tuple[int, int]]()
        for owner, node in enumerate(nodes):
            by_owner.append(own := range(len(owners), len(owners) + len(joined[node])))
            for edge, (neighbour, terms) in zip(own, joined[node].items(), strict=True):
                del joined[neighbour][node]
                owners.append(owner)
                neighbours.append(neighbour)
                edge_terms.append(terms)
                self._passed[neighbour].append(self.count + self.edges + edge)
            for first, second in combinations(own, 2):
                a, b = neighbours[first], neighbours[second]
                joined[b][a] = joined[a].setdefault(b, [])
                joined[a][b].append(self.terms + len(pairs))
                pairs.append((first, second))
        edges, products = slice(self.edges, self.edges + len(owners)), slice(self.terms, self.terms + len(pairs))
        self.edges, self.terms = edges.stop, products.stop
        firsts, seconds = np.array(pairs, dtype=np.intp).reshape(-1, 2).T.copy()
        return _Round(
            nodes=slice(removed, removed + len(nodes)),
            edges=edges,
            products=products,
            owner=np.array(owners, dtype=np.intp),
            neighbour=np.array(neighbours, dtype=np.intp),
            first=firsts,
            second=seconds,
            edge_terms=_summing_matrix(edge_terms, products.start),
            surplus_terms=_summing_matrix([self._passed[node] for node in nodes], self.count + edges.start),
            by_owner=_summing_matrix(by_owner, len(owners)),
        )


def _independent_nodes(nodes: list[int], joined: Sequence[dict[int, list[int]]]) -> list[int]:
    """Nodes with few links, none of them a neighbour of another. Some slack keeps the rounds few."""
    least = min(len(joined[node]) for node in nodes)
    most, chosen, barred = 2 * least + 2, [], set[int]()
    for node in sorted((node for node in nodes if len(joined[node]) <= most), key=lambda node: len(joined[node])):
        if node not in barred:
            chosen.append(node)
            barred.update(joined[node])
    return chosen


def _summing_matrix(rows: Sequence[Sequence[int]], columns: int) -> csr_array:
    """The matrix that adds up, for each row, the terms that it lists."""
    indices = np.array([term for row in rows for term in row], dtype=np.int32)
    pointers = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return csr_array((np.ones(len(indices), np.float32), indices, pointers), shape=(len(rows), columns))
