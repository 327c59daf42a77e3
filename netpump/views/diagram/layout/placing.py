"""Symbols and captions on a plan whose nodes and pipes are fixed: each takes the first clear place that it finds."""

import cmath
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from netpump.views.diagram.captions import Caption
from netpump.views.diagram.layout.clock import Deadline
from netpump.views.diagram.layout.piping import DiagramLayout
from netpump.views.diagram.looks import Look, Looks
from netpump.views.diagram.shapes import DOWN, LEFT, PAPER, RIGHT, UP, Body, Box, Line, Shape, distance, patch

_TILE, _GAP, _CLEAR, _STUB = 48.0, 3.5, 2.5, 48.0
_SIDES = (RIGHT, DOWN, LEFT, UP, RIGHT + UP, RIGHT + DOWN, LEFT + UP, LEFT + DOWN)
_SHARES = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8)
_LEADERS, _BEARINGS = (16.0, 28.0, 42.0, 60.0, 80.0, 110.0), 16
# The key captions that are written even when time is up.
_ALWAYS = 100

Place = tuple[Box, int]
Seat = tuple[complex, complex]


class _Job(NamedTuple):
    """An element to caption, and the list that its caption goes into. A node has no `route`."""

    look: Look
    caption: Caption
    seat: Seat
    route: Line
    shapes: list[Shape]

    @property
    def own(self) -> Box:
        return self.look.symbol.box(self.seat[1]).moved(self.seat[0])


class _Page:
    """What is on the page so far, filed by tile."""

    def __init__(self) -> None:
        self._boxes: dict[tuple[int, int], list[Box]] = defaultdict(list)
        self._pieces: dict[tuple[int, int], list[tuple[complex, complex, int]]] = defaultdict(list)

    def add_box(self, box: Box) -> None:
        for tile in _tiles(box):
            self._boxes[tile].append(box)

    def add_line(self, line: Line, link: int = -1) -> None:
        for a, b in pairwise(line):
            count = int(abs(b - a) // _TILE) + 1
            parts = pairwise(a + (b - a) * i / count for i in range(count + 1))
            for tile in {tile for part in parts for tile in _tiles(Box.around(part))}:
                self._pieces[tile].append((a, b, link))

    def is_clear(self, box: Box, but_for: int | None = None) -> bool:
        """`but_for` is a link whose own line does not count."""
        pieces = (piece for tile in _tiles(box) for piece in self._pieces.get(tile, ()))
        return self.has_no_box(box) and not any(link != but_for and box.is_cut_by(a, b) for a, b, link in pieces)

    def is_nearest(self, route: Line, point: complex) -> bool:
        """Whether no other line is nearer to a point than a route is."""
        own = min(distance(point, a, b) for a, b in pairwise(route))
        pieces = (piece for tile in _tiles(Box.at(point, 2 * own, 2 * own)) for piece in self._pieces.get(tile, ()))
        return all(distance(point, a, b) >= own for a, b, _ in pieces)

    def has_no_box(self, box: Box) -> bool:
        return not any(box.overlaps(other) for tile in _tiles(box) for other in self._boxes.get(tile, ()))

    def lets_through(self, a: complex, b: complex) -> bool:
        return not any(box.is_cut_by(a, b) for tile in _tiles(Box.around((a, b))) for box in self._boxes.get(tile, ()))


def lettered(looks: Looks, at: list[complex], routes: list[Line], clock: Deadline) -> DiagramLayout:
    """Key captions are placed first. One with no clear place beside its element gets a leader, or is left off.

    Once time is up, symbols stand midway, and the first key captions go on a patch beside them, over any pipes.
    """
    page = _Page()
    layout = DiagramLayout(at, routes, [None] * len(routes), [[] for _ in at], [[] for _ in routes])
    for look, point in zip(looks.nodes, at, strict=True):
        if look.symbol.names:
            page.add_box(look.symbol.box().moved(point))
    for link, route in enumerate(routes):
        if not clock.is_past():
            page.add_line(route, link)
    # Arrows and ordinary captions take the room that symbols and key captions leave.
    for key in (True, False):
        for link, look in enumerate(looks.links):
            if (look.key or bool(look.symbol.names)) == key:
                layout.seats[link] = _seat(page, look, routes[link], link, clock)
        jobs = list(_jobs(looks, layout, key))
        for leaders, job in product((None, layout.leaders), jobs):
            if not job.shapes and not clock.is_past():
                _write(page, job, leaders)
        for i, job in enumerate(jobs if key else ()):
            if not job.shapes and (i < _ALWAYS or not clock.is_past()):
                _write_over_pipes(page, job)
        layout.left_off += sum(not job.shapes for job in jobs)
        layout.over_pipes += sum(isinstance(job.shapes[0], Body) for job in jobs if job.shapes)
    return layout


def _jobs(looks: Looks, layout: DiagramLayout, key: bool) -> Iterator[_Job]:
    """Nodes first, then the index run, then the other links."""
    for look, at, shapes in zip(looks.nodes, layout.at, layout.node_captions, strict=True):
        if look.caption and look.key == key:
            yield _Job(look, look.caption, (at, RIGHT), (), shapes)
    for i, look in sorted(enumerate(looks.links), key=lambda each: not each[1].on_index_run):
        if look.caption and look.key == key:
            seat = layout.seats[i] or next(_seats(layout.routes[i]))
            yield _Job(look, look.caption, seat, layout.routes[i], layout.link_captions[i])


def _write(page: _Page, job: _Job, leaders: list[Line] | None) -> None:
    own = job.own
    for caption in dict.fromkeys((job.caption, job.caption.narrowed())):
        if leaders is not None:
            place = _led(page, caption, own, leaders)
        else:
            beside = _along(job, caption, own) if job.route else _round(caption, own)
            clear = (place for place in beside if page.is_clear(place[0].grown(_CLEAR)))
            # With no leader, a link's caption is read as that of the pipe nearest to it.
            place = next((each for each in clear if not job.route or page.is_nearest(job.route, each[0].centre)), None)
        if place:
            page.add_box(place[0])
            job.shapes.extend(caption.placed(*place))
            return


def _write_over_pipes(page: _Page, job: _Job) -> None:
    """A key caption matters more than the pipes that it would hide."""
    places = _round(job.caption, job.own)
    if place := next((place for place in places if page.has_no_box(place[0].grown(_CLEAR))), None):
        page.add_box(place[0])
        job.shapes.extend([patch(place[0].grown(1), PAPER), *job.caption.placed(*place)])


def _seat(page: _Page, look: Look, route: Line, link: int, clock: Deadline) -> Seat | None:
    """A clear place for a link's symbol. An arrow with none is left off; any other symbol stands midway."""
    if not look.symbol.shapes:
        return None
    if clock.is_past():
        return next(_seats(route))
    for seat in _seats(route):
        boxes = [shape.box for shape in look.symbol.placed(*seat)]
        if all(page.is_clear(box.grown(1), link) for box in boxes):
            break
    else:
        if not look.symbol.names:
            return None
        seat = next(_seats(route))
        boxes = [shape.box for shape in look.symbol.placed(*seat)]
    for box in boxes:
        page.add_box(box)
    return seat


def _seats(route: Line) -> Iterator[Seat]:
    for a, b in sorted(pairwise(route), key=lambda piece: -abs(piece[1] - piece[0]))[:3]:
        yield from ((a + (b - a) * share, (b - a) / abs(b - a) if a != b else RIGHT) for share in _SHARES)


def _round(caption: Caption, own: Box) -> Iterator[Place]:
    for side in _SIDES:
        yield own.beside(side, caption.width, caption.height, _GAP), -int(side.real)


def _along(job: _Job, caption: Caption, own: Box) -> Iterator[Place]:
    """Beside a link's symbol, or else elsewhere along it; on the upper side first. A stub needs a leader."""
    if not job.look.symbol.names and sum(abs(b - a) for a, b in pairwise(job.route)) < _STUB:
        return
    width, height, symbol = caption.width, caption.height, job.look.symbol.box()
    for point, way in (job.seat, *(() if job.look.key else _seats(job.route))):
        for normal in sorted((1j * way, -1j * way), key=lambda each: (-round(each.imag, 2), each.real)):
            reach = (abs(normal.real) * (width + 2 * _CLEAR) + abs(normal.imag) * (height + 2 * _CLEAR)) / 2
            for aside in (max(symbol.top, -symbol.bottom) + 1, own.width / 2 + own.height / 2):
                align = 0 if abs(normal.real) < 0.4 else -1 if normal.real > 0 else 1
                yield Box.at(point + normal * (reach + aside), width, height), align


def _led(page: _Page, caption: Caption, own: Box, leaders: list[Line]) -> Place | None:
    width, height, edge = caption.width, caption.height, abs(complex(own.width, own.height)) / 2 + 1
    for length, bearing in product(_LEADERS, range(_BEARINGS)):
        way = cmath.rect(1, 2 * cmath.pi * (bearing + 0.5) / _BEARINGS)
        foot, tip = own.centre + way * edge, own.centre + way * (edge + length)
        side = complex(1 if way.real > 0 else -1, 0) if abs(way.real) > 0.5 else complex(0, 1 if way.imag > 0 else -1)
        box = Box.at(tip, 0, 0).beside(side, width, height, 2)
        if page.is_clear(box.grown(_CLEAR)) and page.lets_through(foot, tip):
            page.add_line((foot, tip))
            leaders.append((foot, tip))
            return box, -int(side.real)
    return None


def _tiles(box: Box) -> Iterator[tuple[int, int]]:
    left, bottom, right, top = (int(edge // _TILE) for edge in box)
    return product(range(left, right + 1), range(bottom, top + 1))
