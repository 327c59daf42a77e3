"""Square-cornered routes on a fine grid, with a few tracks between one cell and the next.

Links cross only at right angles. Those that meet at a node may share their way to it, as pipes share a header, but
each keeps a straight piece to itself: its seat, where its symbol and caption go.
"""

import heapq
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import TypeVar

from netpump.views.diagram.layout.clock import SEARCH, Deadline
from netpump.views.diagram.layout.grid import Grid
from netpump.views.diagram.layout.piping import Cell, Piping

_WAYS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_BEND, _CROSSING, _HASTE, _MOST_TRIED = 3.0, 8.0, 1.2, 60_000
_State = tuple[Cell, Cell, bool]
Step = TypeVar("Step")


class Router:
    """`paths` has every point of each link that has a route, from its start; `seats` the index of its seat there."""

    def __init__(self, piping: Piping, grid: Grid, tracks: int, clock: Deadline) -> None:
        self._piping, self.grid, self.tracks, self._clock = piping, grid, tracks, clock
        self.at = [(self.track(column), self.track(row)) for column, row in grid.cells]
        columns, rows = zip(*grid.cells, strict=True)
        self.size = self.track(max(columns) + 2), self.track(max(*rows, 0, *grid.lanes.values()) + 2)
        self.paths: dict[int, list[Cell]] = {}
        self.seats: dict[int, int] = {}
        self.crossings: list[tuple[Cell, int, int]] = []
        self._blocked = set(self.at)
        self._passing: dict[Cell, int] = {}
        self._crossed: set[Cell] = set()
        self._steps: set[Cell] = set()
        # The points that count as part of each node, each with the next point on the way to it.
        self._nets: list[dict[Cell, Cell | None]] = [{point: None} for point in self.at]
        for link in grid.order:
            clock.check()
            any(self._lay(link, path) for path in self._direct(link))
        for link in grid.order:
            if link not in self.paths and not clock.is_past(SEARCH) and (path := self._search(link)):
                self._lay(link, path)

    @property
    def unrouted(self) -> int:
        return len(self.grid.order) - len(self.paths)

    def track(self, cell: int) -> int:
        return (cell + 2) * self.tracks

    def _direct(self, link: int) -> Iterator[list[Cell]]:
        """The plain routes: along its lane, or else round one corner."""
        start, end = self._piping.ends[link]
        (x0, y0), (x1, y1) = self.at[start], self.at[end]
        lane, way = self.grid.lanes.get(link), 1 if x1 > x0 else -1
        for y in dict.fromkeys((y0, y1) if lane is None else (self.track(lane),)):
            for out, back in ((0, 0), (1, 0), (0, 1), (1, 1)) if x0 != x1 else ((0, 0),):
                a, b = x0 + way * out, x1 - way * back
                path = _points([(x0, y0), (a, y0), (a, y), (b, y), (b, y1), (x1, y1)])
                first, last = 0, len(path) - 1
                while first < last and self._nets[start].get(path[first + 1]) == path[first]:
                    first += 1
                while first < last and self._nets[end].get(path[last - 1]) == path[last]:
                    last -= 1
                yield path[first : last + 1]

    def _search(self, link: int) -> list[Cell] | None:
        """A* from any point of one node's net to any of the other's. A state holds whether it has passed a seat."""
        start, end = self._piping.ends[link]
        goals = self._nets[end].keys() - self._crossed
        xs, ys = zip(*goals, strict=True)
        left, right, bottom, top = min(xs), max(xs), min(ys), max(ys)
        came: dict[_State, _State | None] = {}
        queue: list[tuple[float, float, _State, _State | None]] = []
        queue += sorted((0.0, 0.0, (point, (0, 0), False), None) for point in self._nets[start].keys() - self._crossed)
        while queue and len(came) < _MOST_TRIED and not self._clock.is_past(SEARCH):
            _, cost, state, before = heapq.heappop(queue)
            if state in came:
                continue
            came[state], ((x, y), heading, seated) = before, state
            if seated and (x, y) in goals:
                return [point for point, _, _ in _trail(came, state)]
            crossing = before is not None and (x, y) in self._passing
            for way in _WAYS:
                to, straight = (x + way[0], y + way[1]), way == heading
                onward = (to, way, seated or (straight and not crossing))
                if onward in came or way == (-heading[0], -heading[1]) or (x + to[0], y + to[1]) in self._steps:
                    continue
                inside = 0 <= to[0] < self.size[0] and 0 <= to[1] < self.size[1]
                if inside and (to not in self._blocked or (onward[2] and to in goals)):
                    paid = cost + 1 + _BEND * (before is not None and not straight) + _CROSSING * crossing
                    to_go = max(left - to[0], 0, to[0] - right) + max(bottom - to[1], 0, to[1] - top)
                    heapq.heappush(queue, (paid + _HASTE * to_go, paid, onward, state))
        return None

    def _lay(self, link: int, path: list[Cell]) -> bool:
        """Lay a link along a path between its nodes' nets, unless something is in the way."""
        steps = {(a[0] + b[0], a[1] + b[1]) for a, b in pairwise(path)}
        is_clear = self._steps.isdisjoint(steps) and self._blocked.isdisjoint(path[1:-1])
        if not is_clear or len(steps) < len(path) - 1 or not self._crossed.isdisjoint((path[0], path[-1])):
            return False
        ways = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(path)]
        if (seating := self._seat(link, path, ways)) is None:
            return False
        first, seat, last = seating
        self._steps |= steps
        for i, point in enumerate(path[1:-1], 1):
            if point in self._passing:
                self.crossings.append((point, link, self._passing[point]))
                self._crossed.add(point)
            if point in self._passing or ways[i - 1] != ways[i] or i == seat:
                self._blocked.add(point)
            self._passing[point] = link
        start, end = self._piping.ends[link]
        self._blocked |= {path[0], path[-1]}
        before, after = _trail(self._nets[start], path[0]), _trail(self._nets[end], path[-1])
        self._nets[start] |= {path[i]: path[i - 1] for i in range(1, min(first + 2, seat))}
        self._nets[end] |= {path[i]: path[i + 1] for i in range(max(last - 1, seat + 1), len(path) - 1)}
        self.paths[link], self.seats[link] = [*before, *path[1:-1], *reversed(after)], len(before) - 1 + seat
        return True

    def _seat(self, link: int, path: list[Cell], ways: list[Cell]) -> tuple[int, int, int] | None:
        """The best seat on a path, between the ends of its straight piece. It is best midway between two cells."""
        choices, first = [], 0
        for way, steps in groupby(ways):
            last, axis = first + len(list(steps)), abs(way[1])
            for i in range(first + 1, last):
                if path[i] not in self._passing:
                    is_midway = path[i][axis] % self.tracks == self.tracks // 2
                    is_wanted = axis == (link in self.grid.upright)
                    merit = is_midway, is_wanted, last - first, -abs(2 * i - first - last), path[i][axis]
                    choices.append((merit, (first, i, last)))
            first = last
        return max(choices)[1] if choices else None


def _points(corners: list[Cell]) -> list[Cell]:
    points = corners[:1]
    for (x0, y0), (x1, y1) in pairwise(corners):
        dx, dy = (x1 > x0) - (x1 < x0), (y1 > y0) - (y1 < y0)
        points += [(x0 + dx * i, y0 + dy * i) for i in range(1, abs(x1 - x0) + abs(y1 - y0) + 1)]
    return points


def _trail(came: dict[Step, Step | None], last: Step) -> list[Step]:
    trail = [last]
    while (before := came[trail[-1]]) is not None:
        trail.append(before)
    return trail[::-1]
