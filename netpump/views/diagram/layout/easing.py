"""Where symbols at their true positions would touch each other or a pipe, their nodes are eased a little apart."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain, pairwise

import numpy as np
from scipy.spatial import KDTree

from netpump.physics import Floats, Ints
from netpump.views.diagram.layout.clock import Deadline
from netpump.views.diagram.layout.piping import Piping
from netpump.views.diagram.layout.spread import Points
from netpump.views.diagram.looks import Detail, Looks
from netpump.views.diagram.shapes import Box, Line

# In points: the room round a symbol, the longest step of a round, and the furthest that a node may end from its place.
_CLEAR, _STEP, _FURTHEST = 4.0, 6.0, 70.0
# Every pair of symbols may touch, so one round's work grows as the square of their number.
_ROUNDS, _MOST_SYMBOLS = 150, 2000
# The share of the time limit at which easing gives way to the captions, and the width of a fan of twin links.
_SHARE, _WIDEST_FAN = 0.85, 3000.0


class Courses:
    """The line of each link, wherever its nodes are moved to from their `true` places."""

    def __init__(self, piping: Piping, looks: Looks, true: Points, bends: Mapping[int, Points]) -> None:
        self._ends, self.true, self._bends = piping.ends, true, bends
        twins = defaultdict(list)
        for link, ends in enumerate(piping.ends):
            if link not in bends:
                twins[min(ends), max(ends)].append(link)
        # Links between the same two nodes stand apart, with room for a caption between them.
        self._aside = {}
        for (first, _), links in twins.items():
            pitch = max(looks.links[i].symbol.box().height for i in links) + (34 if looks.detail == Detail.FULL else 5)
            pitch = min(pitch, _WIDEST_FAN / len(links))
            for i, link in enumerate(links):
                self._aside[link] = pitch * ((len(links) - 1) / 2 - i) * (1 if piping.ends[link][0] == first else -1)

    def routes(self, at: Points, links: Iterable[int] | None = None) -> list[Line]:
        return [self._route(at, link) for link in (range(len(self._ends)) if links is None else links)]

    def _route(self, at: Points, link: int) -> Line:
        start, end = self._ends[link]
        a, b = complex(at[start]), complex(at[end])
        if (bends := self._bends.get(link)) is not None:
            shifts = np.linspace(a - self.true[start], b - self.true[end], len(bends) + 2)[1:-1]
            return (a, *(bends + shifts).tolist(), b)
        if not self._aside[link] or a == b:
            return a, b
        way = (b - a) / abs(b - a)
        lead, aside = way * min(abs(b - a) / 6, 22), 1j * way * self._aside[link]
        return a, a + lead + aside, b - lead + aside, b


def eased(piping: Piping, looks: Looks, courses: Courses, clock: Deadline) -> tuple[Points, bool]:
    """Each symbol is a disc, which pushes other discs and pipes away. A link's disc moves both of its nodes.

    Where detail is shed, only the symbols that are left push, and only each other. Also says whether all came clear.
    """
    true, in_full = courses.true, looks.detail == Detail.FULL
    ends = np.array(piping.ends, dtype=np.intp).reshape(-1, 2)
    nodes = np.flatnonzero([bool(look.symbol.names) for look in looks.nodes])
    links = np.flatnonzero([bool(look.symbol.names) for look in looks.links])
    if not 0 < len(nodes) + len(links) <= _MOST_SYMBOLS:
        return true, True
    node_radius = np.array([_radius(look.symbol.box()) for look in looks.nodes])
    radius = np.array([*node_radius[nodes], *(_radius(looks.links[link].symbol.box()) for link in links)])
    owners = np.concatenate([np.repeat(nodes, 2).reshape(-1, 2), ends[links]])
    # A link is long enough for its own symbol, even if that is only an arrow.
    least = node_radius[ends].sum(axis=1) + [look.symbol.box().width + 2 * _CLEAR for look in looks.links]
    least *= [in_full or bool(look.symbol.names) for look in looks.links]
    at = true + 1e-3 * np.exp(2.4j * np.arange(len(true)))  # nodes at one point need a way to part
    overlap = np.inf
    for _ in range(_ROUNDS):
        if clock.is_past(_SHARE):
            break
        discs = np.concatenate([at[nodes], [_middle(route) for route in courses.routes(at, links.tolist())]])
        push, on_discs = np.zeros(len(at), dtype=complex), np.zeros(len(discs), dtype=complex)
        tree = KDTree(np.column_stack([discs.real, discs.imag]))
        i, j = tree.query_pairs(2 * radius.max() + _CLEAR, output_type="ndarray").T
        is_own = (i < len(nodes)) & (owners[j] == owners[i]).any(axis=1) | (owners[i] == owners[j]).all(axis=1)
        force = _parting(discs[i] - discs[j], radius[i] + radius[j] + _CLEAR) * ~is_own
        np.add.at(on_discs, np.concatenate([i, j]), np.concatenate([force, -force]))
        overlap = np.abs(force).max(initial=0)
        force = _parting(at[ends[:, 0]] - at[ends[:, 1]], least)
        np.add.at(push, ends.T.ravel(), np.concatenate([force, -force]))
        if in_full and piping.links:
            i, link, offset = _near_pipes(tree, discs, courses.routes(at), radius.max() + _CLEAR)
            shared = (ends[link, :, None] == owners[i, None, :]).any(axis=1).all(axis=1)
            force = _parting(offset, radius[i] + _CLEAR) * ~shared
            overlap = max(overlap, np.abs(force).max(initial=0))
            np.add.at(on_discs, i, force)
            np.add.at(push, ends[link].ravel(), -np.repeat(force, 2) / 2)
        np.add.at(push, owners.ravel(), np.repeat(on_discs, 2) / 2)
        if np.abs(push).max() < 0.05:
            break
        at = true + _at_most(at + _at_most(push, _STEP) - true, _FURTHEST)
    return np.where(np.abs(at - true) < 0.01, true, at), bool(overlap < _CLEAR / 2)


def _near_pipes(tree: KDTree, discs: Points, routes: list[Line], reach: float) -> tuple[Ints, Ints, Points]:
    """The discs and links that may be within reach of each other, with the shortest way from the link to the disc."""
    pieces = [(link, a, b) for link, route in enumerate(routes) for a, b in pairwise(route)]
    links, starts, ends = map(np.array, zip(*pieces, strict=True))
    middles = (starts + ends) / 2
    nearby = tree.query_ball_point(np.column_stack([middles.real, middles.imag]), np.abs(ends - starts) / 2 + reach)
    piece = np.repeat(np.arange(len(pieces)), [len(each) for each in nearby])
    disc = np.fromiter(chain.from_iterable(nearby), dtype=np.intp)
    span, offset = (ends - starts)[piece], discs[disc] - starts[piece]
    offset -= span * np.clip((offset * span.conjugate()).real / np.maximum(np.abs(span) ** 2, 1e-12), 0, 1)
    nearest_first = np.argsort(np.abs(offset))
    _, first = np.unique((disc * len(routes) + links[piece])[nearest_first], return_index=True)
    kept = nearest_first[first]
    return disc[kept], links[piece][kept], offset[kept]


def _parting(between: Points, least: Floats) -> Points:
    distance = np.maximum(np.abs(between), 1e-9)
    return between / distance * np.maximum(least - distance, 0) / 2


def _at_most(moves: Points, most: float) -> Points:
    return moves * np.minimum(1, most / np.maximum(np.abs(moves), 1e-9))


def _middle(route: Line) -> complex:
    return sum(max(pairwise(route), key=lambda piece: abs(piece[1] - piece[0]))) / 2


def _radius(box: Box) -> float:
    return max(map(abs, box.outline))
