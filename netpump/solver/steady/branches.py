"""Dead-end branches of pipe. Continuity alone fixes their flows, so only the core that is left needs a matrix."""

import numpy as np

from netpump.physics import Floats, Ints, totals
from netpump.solver.layout import Layout


class Branches:
    """The nodes and pipes of every dead-end branch.

    `nodes` is in depth-first order, so all the nodes beyond one follow it directly, and sums over them are differences
    of a running total. For each node, `links` has the pipe that feeds it, `outward` the sign of a flow towards it, and
    `roots` the node of the core that its branch hangs from.
    """

    def __init__(self, layout: Layout) -> None:
        peeled, feeds = _peel(layout)
        count, ends = layout.node_count, (layout.start + layout.end).tolist()
        parents = [ends[link] - node for node, link in zip(peeled, feeds, strict=True)]
        size = [1] * count
        for node, parent in zip(peeled, parents, strict=True):
            size[parent] += size[node]
        root, place, next_place, free = list(range(count)), [0] * count, [-1] * count, 0
        for node, parent in zip(reversed(peeled), reversed(parents), strict=True):
            if next_place[parent] < 0:
                place[node], free = free, free + size[node]
            else:
                place[node], next_place[parent] = next_place[parent], next_place[parent] + size[node]
            root[node], next_place[node] = root[parent], place[node] + 1
        order = np.argsort([place[node] for node in peeled]).astype(np.intp)
        self.nodes: Ints = np.array(peeled, dtype=np.intp)[order]
        self.links: Ints = np.array(feeds, dtype=np.intp)[order]
        self.roots: Ints = np.array(root, dtype=np.intp)[self.nodes]
        self.outward: Floats = np.where(layout.end[self.links] == self.nodes, 1.0, -1.0)
        self._past = np.arange(len(peeled)) + np.array(size, dtype=np.intp)[self.nodes]

    def flows(self, demand: Floats) -> Floats:
        """The flow in each of `links`: all the demand beyond it."""
        running = np.zeros(len(self.nodes) + 1)
        np.cumsum(demand[self.nodes], out=running[1:])
        return self.outward * (running[self._past] - running[:-1])

    def at_roots(self, demand: Floats) -> Floats:
        """Each node's demand, with that of the branches that hang from it."""
        return demand + totals(self.roots, demand[self.nodes], len(demand))

    def heads(self, head: Floats, loss: Floats) -> Floats:
        """The head at each of `nodes`: its root's, less the `loss` of each pipe on the way."""
        drop = self.outward * loss
        return head[self.roots] - np.cumsum(drop - totals(self._past, drop, len(drop) + 1)[:-1])


def _peel(layout: Layout) -> tuple[list[int], list[int]]:
    """Nodes from the tips inwards, each with its one remaining link."""
    ends, links = np.append(layout.start, layout.end), np.tile(np.arange(layout.link_count), 2)
    kept = layout.fixed.copy()
    kept[ends[~layout.plain[links]]] = True
    degrees = np.bincount(ends, minlength=layout.node_count)
    tips = np.flatnonzero((degrees == 1) & ~kept).tolist()
    # With one link left, the sum of a node's link numbers is that link.
    link_sum = np.bincount(ends, links, layout.node_count).astype(np.intp).tolist()
    degree, stays, end_sum = degrees.tolist(), kept.tolist(), (layout.start + layout.end).tolist()
    peeled, feeds = [], []
    for node in tips:
        if degree[node] == 1:
            link = link_sum[node]
            parent = end_sum[link] - node
            peeled.append(node)
            feeds.append(link)
            degree[parent] -= 1
            link_sum[parent] -= link
            if degree[parent] == 1 and not stays[parent]:
                tips.append(parent)
    return peeled, feeds
