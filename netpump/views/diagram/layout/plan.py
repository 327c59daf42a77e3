"""A plan for a network with no positions: spread out by distance along its pipes, then squared up on a grid."""

import cmath
from itertools import pairwise

from networkx.utils import UnionFind

from netpump.model.elements import Outlet
from netpump.views.diagram.layout.clock import Deadline
from netpump.views.diagram.layout.grid import Grid, compacted
from netpump.views.diagram.layout.piping import Piping

_STRAIGHT_ENOUGH = 0.6


def plan_grid(piping: Piping, spread: list[complex], turn: float, clock: Deadline) -> Grid:
    """`turn`, in radians, is added to the angle that best squares the links, to give another arrangement."""
    at = squared(piping, spread, turn)
    columns, rows = _aligned(piping, at, clock)
    ys = _ranks(rows, [point.imag for point in at])
    xs = _closed_up(piping, _ranks(columns, [point.real for point in at]), ys)
    cells = list(zip(xs, _closed_up(piping, ys, xs), strict=True))

    def awkwardness(link: int) -> tuple[bool, int]:
        (x0, y0), (x1, y1) = (cells[node] for node in piping.ends[link])
        return x0 != x1 and y0 != y1, abs(x1 - x0) + abs(y1 - y0)

    return Grid(cells, sorted(range(len(piping.links)), key=awkwardness))


def straightened(piping: Piping, spread: list[complex]) -> list[complex]:
    """The same points, with those along a plain run of pipe put in line, as the heads on a sprinkler range are."""

    def is_on_run(node: int) -> bool:
        sizes = [getattr(piping.links[link], "size", None) for link in piping.links_at[node]]
        return len(sizes) == 2 and (sizes[0] == sizes[1] or isinstance(piping.nodes[node], Outlet))

    at, done = list(spread), set[int]()
    for first in (node for node in range(len(at)) if not is_on_run(node)):
        for link in piping.links_at[first]:
            run = [first, piping.other(link, first)]
            while is_on_run(run[-1]) and run[-1] not in done:
                done.add(run[-1])
                link = sum(piping.links_at[run[-1]]) - link
                run.append(piping.other(link, run[-1]))
            chord = spread[run[-1]] - spread[first]
            if abs(chord) > _STRAIGHT_ENOUGH * sum(abs(spread[b] - spread[a]) for a, b in pairwise(run)):
                for i, node in enumerate(run[1:-1], 1):
                    at[node] = spread[first] + chord * i / (len(run) - 1)
    return at


def squared(piping: Piping, at: list[complex], turn: float = 0.0) -> list[complex]:
    """Turned so that most links lie along the axes, with the source on the left."""
    ways = [at[end] - at[start] for start, end in piping.ends]
    angle = cmath.phase(sum(way**4 / abs(way) ** 4 for way in ways if way)) / 4 + turn
    turns = (cmath.exp(-1j * angle) * 1j**quarter for quarter in range(4))
    best = min(turns, key=lambda each: round((at[piping.roots[0]] * each).real, 6))
    return [point * best for point in at]


def _aligned(piping: Piping, at: list[complex], clock: Deadline) -> list[UnionFind]:
    """The nodes that share a column, and those that share a row. The squarest links are made straight first."""
    lines = [UnionFind(range(len(at))), UnionFind(range(len(at)))]
    crossing = [[{node} for node in range(len(at))] for _ in lines]
    ports: set[tuple[int, int, bool]] = set()
    choices = []
    for start, end in piping.ends:
        if way := at[end] - at[start]:
            choices += [
                (-abs(part) / abs(way), axis, start, end, part > 0) for axis, part in enumerate((way.imag, way.real))
            ]
    for squareness, axis, start, end, onward in sorted(choices):
        clock.check()
        wanted, own, other = {(start, axis, onward), (end, axis, not onward)}, lines[axis], lines[1 - axis]
        first, second = own[start], own[end]
        if squareness > -0.3 or first == second or not ports.isdisjoint(wanted):
            continue
        # Two nodes may share a column or a row, never both.
        if {other[n] for n in crossing[axis][first]}.isdisjoint(other[n] for n in crossing[axis][second]):
            ports |= wanted
            own.union(first, second)
            crossing[axis][own[start]] = crossing[axis][first] | crossing[axis][second]
    return lines


def _ranks(lines: UnionFind, places: list[float]) -> list[int]:
    """For each node, the place in order of its column or row."""
    ordered = sorted(map(sorted, lines.to_sets()), key=lambda nodes: sum(places[node] for node in nodes) / len(nodes))
    rank = {node: i for i, nodes in enumerate(ordered) for node in nodes}
    return [rank[node] for node in range(len(places))]


def _closed_up(piping: Piping, ranks: list[int], across: list[int]) -> list[int]:
    covered: list[list[int]] = [[] for _ in range(max(ranks) + 1)]
    joined: list[list[int]] = [[] for _ in covered]
    for node, rank in enumerate(ranks):
        others = [piping.other(link, node) for link in piping.links_at[node]]
        covered[rank] += [across[each] for each in (node, *others)]
        joined[rank] += [ranks[other] for other in others]
    places = compacted([(min(each), max(each)) for each in covered], joined)
    return [places[rank] for rank in ranks]
