"""Looks and layout brought together: every element as shapes on the page."""

from dataclasses import dataclass, field
from itertools import pairwise

from netpump.model.elements import AnyLink, AnyNode
from netpump.views.diagram.layout.piping import DiagramLayout
from netpump.views.diagram.looks import INDEX_WEIGHT, PIPE_WEIGHT, Detail, Looks
from netpump.views.diagram.shapes import INK, Body, Line, Shape, Stroke, distance
from netpump.views.diagram.subject import Subject

_BREAK = 4.0


@dataclass(slots=True)
class Drawn:
    """One element on the page. `pipe` is a link's line, and `colours` are laid over it.

    `id` is `node-I` or `link-I`, where I is its place in the whole model.
    """

    id: str
    element: AnyNode | AnyLink
    symbol: list[Shape]
    caption: list[Shape]
    pipe: Stroke | None = None
    colours: list[Stroke] = field(default_factory=list)

    @property
    def hides_pipes(self) -> bool:
        """Whether its caption stands on a patch of paper, and so must be drawn last."""
        return any(isinstance(shape, Body) for shape in self.caption)

    @property
    def shapes(self) -> list[Shape]:
        return [*filter(None, [self.pipe]), *self.colours, *self.symbol, *self.caption]


def drawn_elements(subject: Subject, looks: Looks, layout: DiagramLayout) -> list[Drawn]:
    node_ids = {id: f"node-{i}" for i, id in enumerate(subject.model.nodes)}
    link_ids = {id: f"link-{i}" for i, id in enumerate(subject.model.links)}
    drawn = [
        Drawn(node_ids[node.id], node, look.symbol.placed(at), caption)
        for node, look, at, caption in zip(subject.nodes, looks.nodes, layout.at, layout.node_captions, strict=True)
    ]
    thin = 1.0 if looks.detail == Detail.FULL else 0.7
    for i, (link, look) in enumerate(zip(subject.links, looks.links, strict=True)):
        gaps, symbol = [(point, -_BREAK, _BREAK) for point in layout.breaks.get(i, ())], []
        if seat := layout.seats[i]:
            symbol = look.symbol.placed(*seat)
            gaps += [(seat[0], *gap) for gap in look.symbol.gaps]
        lines = _without(layout.routes[i], gaps)
        each = Drawn(link_ids[link.id], link, symbol, layout.link_captions[i])
        each.pipe = Stroke(lines, look.pen, PIPE_WEIGHT * thin, look.dashed)
        if look.on_index_run:
            each.pipe, each.colours = Stroke(lines, INK, INDEX_WEIGHT), [Stroke(lines, look.pen, PIPE_WEIGHT)]
        if seat and look.end_pen and look.end_pen != look.pen:
            _, end = look.symbol.gaps[0]
            beyond = _without(_from(layout.routes[i], seat[0] + seat[1] * end), gaps)
            each.colours.append(Stroke(beyond, look.end_pen, PIPE_WEIGHT * thin + 0.3))
        drawn.append(each)
    return drawn


def _from(route: Line, point: complex) -> Line:
    """The rest of a route, from a point on it."""
    away = [distance(point, a, b) for a, b in pairwise(route)]
    return (point, *route[away.index(min(away)) + 1 :])


def _without(route: Line, gaps: list[tuple[complex, float, float]]) -> tuple[Line, ...]:
    """A route with gaps cut out of it. Each gap is a point of the route, and a range of distances on from there."""
    lines = [[route[0]]]
    for a, b in pairwise(route):
        length = abs(b - a)
        way = (b - a) / length if length else 1
        along = (((point - a) / way, start, end) for point, start, end in gaps)
        cuts = [(at.real + start, at.real + end) for at, start, end in along if abs(at.imag) < 0.01 < at.real < length]
        for start, end in sorted(cuts):
            lines[-1].append(a + way * max(start, 0))
            lines.append([a + way * min(end, length)])
        lines[-1].append(b)
    return tuple(map(tuple, lines))
