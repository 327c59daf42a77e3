"""From a routed grid to points on the page, with just the room that each symbol and caption needs.

Everything is a box hung on a point of the grid. Rows are spread until no two things in one column meet; then columns,
until no two things at one height do. So nothing can overlap, and no caption has to be searched for or left out.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from netpump.views.diagram.layout.clock import Deadline
from netpump.views.diagram.layout.grid import Grid
from netpump.views.diagram.layout.piping import Cell, DiagramLayout, Piping
from netpump.views.diagram.layout.router import Router
from netpump.views.diagram.looks import Detail, Look, Looks
from netpump.views.diagram.shapes import DOWN, LEFT, RIGHT, UP, Box, Shape

_FEW = 40
_CLEAR, _LINE, _GAP = 3.5, 3.0, 3.0
# Points on the page: for a typical storey, and the least and most between one level and the next.
_STOREY, _NEAREST, _FURTHEST = 48.0, 11.0, 110.0


class _Need(NamedTuple):
    """Room `before` and `after` a track, over the slots from `low` to `high` across it."""

    track: int
    low: int
    high: int
    before: float
    after: float


def spaced(piping: Piping, router: Router, looks: Looks, clock: Deadline) -> DiagramLayout:
    clock.check()
    grid = router.grid
    if not grid.levels and len(piping.nodes) > _FEW:
        # Wide captions would draw a plan out into a strip.
        links = [replace(look, caption=look.caption and look.caption.narrowed()) for look in looks.links]
    else:
        links = looks.links
    corners = {link: _corners(path) for link, path in router.paths.items()}
    seats = {link: (path[i := router.seats[link]], _way(path[i], path[i + 1])) for link, path in router.paths.items()}
    ports: list[set[complex]] = [set() for _ in piping.nodes]
    for link, path in router.paths.items():
        ports[piping.ends[link][0]].add(_way(path[0], path[1]))
        ports[piping.ends[link][1]].add(_way(path[-1], path[-2]))
    # An end node's caption faces away from the pipe that it hangs on.
    outward = [
        LEFT if any(router.at[piping.other(link, node)][0] > x for link in piping.links_at[node]) else RIGHT
        for node, (x, _) in enumerate(router.at)
    ]
    node_captions = [_node_caption(*each) for each in zip(looks.nodes, ports, piping.is_source, outward, strict=True)]
    link_captions = {link: _link_caption(links[link], along) for link, (_, along) in seats.items()}

    hung = [(point, look.symbol.box()) for point, look in zip(router.at, looks.nodes, strict=True)]
    hung += [
        (point, _with_margin(caption[0])) for point, caption in zip(router.at, node_captions, strict=True) if caption
    ]
    hung += [(seats[link][0], caption[0]) for link, caption in link_captions.items() if caption]
    run = 3.0 if looks.detail == Detail.BARE else 5.0 if grid.levels else 14.0
    hung += [(point, _with_pipe(links[link].symbol.box(way), way, run)) for link, (point, way) in seats.items()]
    hung = [(point, box.grown(_CLEAR if looks.detail == Detail.FULL else 1.0)) for point, box in hung]
    pieces = [sorted(piece) for points in corners.values() for piece in pairwise(points)]
    ys = _rows(hung, pieces, _level_needs(piping, grid, router, looks.detail), router.size[1])
    clock.check()
    xs = _columns(hung, pieces, ys, router.size[0])

    def on_page(point: Cell) -> complex:
        return complex(xs[point[0]], ys[point[1]])

    def written(look: Look, place: tuple[Box, int] | None, point: Cell) -> list[Shape]:
        return look.caption.placed(place[0].moved(on_page(point)), place[1]) if look.caption and place else []

    breaks = defaultdict(list)
    for point, *pair in router.crossings:
        clock.check()
        # The index run is never broken; otherwise the riser stays whole.
        behind = min(pair, key=lambda link: (links[link].on_index_run, _is_upright(corners[link], point)))
        for link in {behind}.union(*(piping.links_at[end] for end in piping.ends[behind])):
            if link in corners and _passes(corners[link], point, _is_upright(corners[behind], point)):
                breaks[link].append(on_page(point))
    numbers = range(len(links))
    return DiagramLayout(
        at=[on_page(point) for point in router.at],
        routes=[tuple(map(on_page, corners.get(i) or [router.at[end] for end in piping.ends[i]])) for i in numbers],
        seats=[(on_page(seats[i][0]), seats[i][1]) if i in seats else None for i in numbers],
        node_captions=[written(*each) for each in zip(looks.nodes, node_captions, router.at, strict=True)],
        link_captions=[written(links[i], link_captions[i], seats[i][0]) if i in seats else [] for i in numbers],
        breaks=breaks,
        levels=[(z, ys[router.track(a)], ys[router.track(b)], ys[router.track(c)]) for z, a, b, c in grid.levels],
    )


def _node_caption(look: Look, ports: set[complex], is_source: bool, outward: complex) -> tuple[Box, int] | None:
    """On a side that no pipe leaves by, or else in a corner."""
    if look.caption is None:
        return None
    if is_source:
        sides = [UP, LEFT, RIGHT, DOWN]
    elif len(ports) == 1:
        sides = [outward, -outward]
    else:
        sides = [DOWN, UP] if {LEFT, RIGHT} <= ports else [LEFT, RIGHT]
    side = next((side for side in sides if side not in ports), RIGHT + DOWN)
    return look.symbol.box().beside(side, look.caption.width, look.caption.height, _GAP), -int(side.real)


def _link_caption(look: Look, along: complex) -> tuple[Box, int] | None:
    """Over a level pipe, and to the left of an upright one."""
    if look.caption is None:
        return None
    side, box = UP if along.real else LEFT, Box.holding([look.symbol.box(along), Box.at(0j, 4, 4)])
    return box.beside(side, look.caption.width, look.caption.height, _GAP), -int(side.real)


def _with_margin(caption: Box) -> Box:
    """More room on a caption's far side, so that it is plainly nearer to its own node than to the next."""
    below, above = (6 if caption.top < 0 else 0), (6 if caption.bottom > 0 else 0)
    return caption._replace(bottom=caption.bottom - below, top=caption.top + above)


def _with_pipe(box: Box, along: complex, run: float) -> Box:
    """A symbol's box, with a run of pipe showing on each side."""
    x, y = abs(along.real) * run, abs(along.imag) * run
    return Box(box.left - x, box.bottom - y, box.right + x, box.top + y)


def _level_needs(piping: Piping, grid: Grid, router: Router, detail: Detail) -> list[_Need]:
    """Levels stand apart by their difference in height, within limits. Each pair has a slot of its own."""
    rises = [rise for link in grid.upright if (rise := piping.rise(link))]
    storey = _STOREY if detail == Detail.FULL else _STOREY / 3
    scale, needs = storey / min(median(rises or [3.0]), 6.0), []
    for i, ((low, *_, top), (high, bottom, *_)) in enumerate(pairwise(grid.levels)):
        gap, slot = min(max(scale * (high - low), _NEAREST), _FURTHEST), router.size[0] + i
        needs += [_Need(router.track(top), slot, slot, 0, gap), _Need(router.track(bottom), slot, slot, 0, 0)]
    return needs


def _rows(hung: list[tuple[Cell, Box]], pieces: list[list[Cell]], levels: list[_Need], count: int) -> list[float]:
    needs = [_Need(y, x, x, -box.bottom, box.top) for (x, y), box in hung]
    needs += [_Need(y0, x0, x1, _LINE, _LINE) for (x0, y0), (x1, y1) in pieces if y0 == y1]
    return _spread([*needs, *levels], count)


def _columns(hung: list[tuple[Cell, Box]], pieces: list[list[Cell]], ys: list[float], count: int) -> list[float]:
    needs = [_Need(x, int(ys[y] + box.bottom) + 1, int(ys[y] + box.top), -box.left, box.right) for (x, y), box in hung]
    upright = ((x0, ys[y0], ys[y1]) for (x0, y0), (x1, y1) in pieces if x0 == x1)
    needs += [_Need(x, max(int(low - _LINE), 0), int(high + _LINE), 2 * _LINE, 2 * _LINE) for x, low, high in upright]
    return _spread(needs, count)


def _spread(needs: list[_Need], count: int) -> list[float]:
    """Each track midway between the earliest and the latest place that it can have, so that slack is shared."""
    early = _packed(needs, count)
    late = _packed([_Need(count - 1 - n.track, n.low, n.high, n.after, n.before) for n in needs], count)[::-1]
    total = max(early[need.track] + need.after for need in needs)
    return [round((first + total - last) / 2, 2) for first, last in zip(early, late, strict=True)]


def _packed(needs: list[_Need], count: int) -> list[float]:
    on_track = defaultdict(list)
    for need in needs:
        on_track[need.track].append(need)
    skyline, places, place = np.zeros(max(need.high for need in needs) + 2), [], 0.0
    for track in range(count):
        here = on_track.get(track, ())
        place = max([place, *(float(skyline[n.low : n.high + 1].max()) + n.before for n in here)])
        for need in here:
            part = skyline[need.low : need.high + 1]
            np.maximum(part, place + need.after, out=part)
        places.append(place)
    return places


def _way(a: Cell, b: Cell) -> complex:
    return complex(b[0] - a[0], b[1] - a[1])


def _corners(path: list[Cell]) -> list[Cell]:
    turns = (b for a, b, c in zip(path, path[1:], path[2:], strict=False) if a[0] != c[0] and a[1] != c[1])
    return [path[0], *turns, path[-1]]


def _is_upright(corners: list[Cell], point: Cell) -> bool:
    return _passes(corners, point, upright=True)


def _passes(corners: list[Cell], point: Cell, upright: bool) -> bool:
    along = int(upright)
    pieces = (sorted(piece) for piece in pairwise(corners))
    return any(a[1 - along] == point[1 - along] and a[along] < point[along] < b[along] for a, b in pieces)
