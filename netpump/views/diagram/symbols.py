"""The trade's symbols, each drawn about the origin. Those of links lie along the x axis, with the flow to the right."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from netpump.views.diagram.shapes import (
    ALARM,
    DOWN,
    INK,
    LEFT,
    MUTED,
    PAPER,
    RIGHT,
    WATER,
    Body,
    Box,
    Line,
    Shape,
    Stroke,
    Text,
    disc,
    extent,
    patch,
    scaled,
    triangle,
)

RUNNING, IDLE, FAILING_NODE, FAILING_LINK = "Pump", "Standby or stopped", "Node that fails", "Link that fails"
_SHRUNK = 0.7
_PUMP_RADIUS, _PUMP_PITCH, _BETWEEN = 10.0, 26.0, 5.0


@dataclass(frozen=True, slots=True, eq=False)
class Symbol:
    """`names` are its entries in the legend. A link's own line stops for each of `gaps`, which are ranges of x."""

    names: tuple[str, ...]
    shapes: tuple[Shape, ...]
    gaps: tuple[tuple[float, float], ...] = ()

    def placed(self, at: complex, along: complex = RIGHT) -> list[Shape]:
        # Turned to face left, it is also mirrored, so that what stands on top stays there.
        shapes = map(_mirrored, self.shapes) if along.real < -1e-9 else self.shapes
        return [shape.placed(at, along) for shape in shapes]

    def box(self, along: complex = RIGHT) -> Box:
        return _box(self, along)


@cache
def node_symbol(name: str, fill: str = PAPER, pen: str = INK) -> Symbol:
    """The first shape is the body that pipes run to."""
    shapes: list[Shape]
    if name == "Tank":
        wall = Stroke(((-17.6 + 19j, -17.6 - 7.6j, 17.6 - 7.6j, 17.6 + 19j),), pen, 1.4)
        shapes = [patch(Box(-17, -7, 17, 11), WATER), wall, triangle(8 + 14.4j, 3, DOWN, PAPER, pen)]
    elif name == "Pressure vessel":
        shapes = [Body("cylinder", 0j, 20, 30, WATER, pen, 1.2)]
    elif name == "Town main":
        shapes = [Body("hexagon", 0j, 22, 18, WATER, pen, 1.2), Text("M", 0j, 9, 0, True, pen)]
    elif name == "Junction":
        shapes = [disc(0j, 2.8, fill, pen, 0.7)]
    elif name == "Junction that draws":
        shapes = [disc(0j, 4.6, fill, pen, 0.9), disc(0j, 1.3, PAPER, PAPER, 0.0)]
    elif name == "Dwellings":
        shapes = [Body("house", 0.5j, 14, 15, fill, pen)]
    elif name == "Fixture":
        tap = Stroke(((-4.5 + 4j, -4.5 + 9j, -3.5 + 10j, -1.5 + 10j, -0.5 + 9j, -0.5 + 7j),), pen)
        shapes = [Body("invtrapezium", 0j, 15, 8, fill, pen), tap]
    elif name == "Hydrant":
        shapes = [Body("square", 0j, 14, 14, fill, pen, 1.2), disc(0j, 5.2, PAPER, pen, 0.6)]
        shapes.append(Text("H", 0j, 7, 0, True, pen))
    elif name == "Sprinkler":
        spray = tuple((4.5 * way, 9 * way) for way in (0.5 - 0.87j, 0.85 - 0.53j, -0.5 - 0.87j, -0.85 - 0.53j))
        shapes = [disc(0j, 4, fill, pen), Stroke(spray, pen, 0.8), Stroke(((-4.5 + 5.5j, 4.5 + 5.5j),), pen)]
    elif name == "Nozzle":
        jets = tuple((5.8 * way, 11 * way) for way in (0.4 + 0.92j, 0.66 + 0.75j, -0.4 + 0.92j, -0.66 + 0.75j))
        shapes = [triangle(0j, 6, DOWN, fill, pen), Stroke(jets, pen, 0.8)]
    elif name == "Draw-off":
        # A bare triangle would read as an arrow, and against the flow at the top of a riser.
        shapes = [disc(0j, 6, fill, pen), triangle(0j, 3.6, DOWN, PAPER, pen)]
    else:
        raise ValueError(f"no symbol of a node is named {name!r}")
    return Symbol((name,), tuple(shapes))


@cache
def inline_symbol(name: str, pen: str = INK) -> Symbol:
    """A valve, a fitting or a piece of equipment."""
    shapes: list[Shape]
    if name in ("Equipment", "Terminal"):
        coil: Line = (-12 + 0j, -9 + 0j, *(complex(x, 4.5 * (-1) ** i) for i, x in enumerate(range(-7, 8, 2))), 9, 12)
        shapes = [Stroke((Box.at(0j, 24, 15).outline,), pen, 1.2)]
        shapes.append(Stroke((coil if name == "Terminal" else (-12 - 7.5j, 12 + 7.5j),), pen, 0.8))
    elif name == "Check valve":
        shapes = [triangle(-1.5, 5.5, RIGHT, PAPER, pen), Stroke(((4.3 - 5j, 4.3 + 5j),), pen, 1.5)]
    elif name == "Strainer":
        shapes = [Stroke(((-5, 5), (-5 - 3.5j, -5 + 3.5j), (5 - 3.5j, 5 + 3.5j), (-2, 2 - 6j), (-7.3j, 4 - 4.7j)), pen)]
    elif name == "Fitting":
        shapes = [Stroke(((-3, 3), (-3 - 4.5j, -3 + 4.5j), (3 - 4.5j, 3 + 4.5j)), pen, 1.2)]
    elif name in ("Valve", "Shut valve"):
        shapes = _bow_tie(3.8, pen if name == "Shut valve" else PAPER, pen)
    else:
        shapes = [*_bow_tie(5.5, PAPER, pen), *_actuator(name, pen)]
    box = extent(shapes)
    return Symbol((name,), tuple(shapes), ((box.left + 0.3, box.right - 0.3),))


@cache
def dot(fill: str) -> Symbol:
    return Symbol((), (disc(0j, 2.6, fill, fill, 0.0),))


@cache
def arrow(fill: str, radius: float, backwards: bool = False) -> Symbol:
    return Symbol((), (triangle(0j, radius, LEFT if backwards else RIGHT, fill, fill),))


@cache
def pump_set(running: int, idle: int, in_series: int = 0, weight: float = 1.4) -> Symbol:
    """Pumps side by side between two headers. `in_series` of them, the first, share one branch."""
    pumps = [True] * running + [False] * idle
    branches = [[pump] for pump in pumps[in_series:]]
    if in_series:
        branches.insert(0, pumps[:in_series])
    half = _PUMP_PITCH * max(map(len, branches)) / 2 + (5 if len(branches) > 1 else -3)
    heights = [1j * _PUMP_PITCH * ((len(branches) - 1) // 2 - i) for i in range(len(branches))]
    shapes: list[Shape] = []
    for branch, height in reversed(list(zip(branches, heights, strict=True))):
        line = (-half, height - half, height + half, half) if height else (-half, half)
        shapes.append(Stroke((line,), INK, weight) if any(branch) else Stroke((line,), MUTED, 1.0, dashed=True))
        for i, runs in enumerate(branch):
            at, pen = height + _PUMP_PITCH * (i - (len(branch) - 1) / 2), INK if runs else MUTED
            casing = replace(disc(at, _PUMP_RADIUS, PAPER, pen, 1.4 if runs else 1.0), dashed=not runs)
            shapes += [casing, triangle(at, _PUMP_RADIUS - 1.4, RIGHT, INK if runs else PAPER, pen)]
    names = tuple(name for name, count in ((RUNNING, running), (IDLE, idle)) if count)
    return Symbol(names, tuple(shapes), ((-half, half),))


@cache
def in_line(symbols: tuple[Symbol, ...]) -> Symbol:
    """Symbols one after another along a link."""
    x = -(sum(symbol.box().width + _BETWEEN for symbol in symbols) - _BETWEEN) / 2
    shapes: list[Shape] = []
    gaps: list[tuple[float, float]] = []
    for symbol in symbols:
        centre = x - symbol.box().left
        shapes += symbol.placed(centre)
        gaps += [(centre + start, centre + end) for start, end in symbol.gaps]
        x += symbol.box().width + _BETWEEN
    return Symbol(tuple(name for symbol in symbols for name in symbol.names), tuple(shapes), tuple(gaps))


@cache
def failure_mark() -> Symbol:
    """A solid badge, which stands out with or without colour."""
    return Symbol((FAILING_LINK,), (Body("diamond", 0j, 15, 15, ALARM, INK, 0.8), Text("!", 0j, 9, 0, True, PAPER)))


@cache
def ringed(symbol: Symbol) -> Symbol:
    """A node's symbol, marked as failing."""
    box = symbol.box()
    ring = disc(box.centre, abs(complex(box.width, box.height)) / 2 + 2.5, "none", ALARM, 2.2)
    return Symbol((*symbol.names, FAILING_NODE), (*symbol.shapes, ring))


@cache
def shrunk(symbol: Symbol) -> Symbol:
    gaps = tuple((start * _SHRUNK, end * _SHRUNK) for start, end in symbol.gaps)
    return Symbol(symbol.names, tuple(scaled(shape, _SHRUNK) for shape in symbol.shapes), gaps)


def _bow_tie(radius: float, fill: str, pen: str) -> list[Shape]:
    return [triangle(-radius, radius, RIGHT, fill, pen), triangle(radius, radius, LEFT, fill, pen)]


def _actuator(name: str, pen: str) -> Sequence[Shape]:
    """A pressure valve has a diaphragm, with its sensing line to the side that it holds."""
    if name == "Throttle valve":
        return [disc(0j, 2.2, pen, pen)]
    if name == "Float valve":
        return [Stroke(((0j, 7j, 9 + 10j),), pen), disc(11.5 + 10.8j, 2.8, PAPER, pen, 0.9)]
    if name == "Flow-control valve":
        return [Stroke(((0j, 7j),), pen), disc(11j, 4.2, PAPER, pen, 0.9), Text("F", 11j, 6, 0, True, pen)]
    if name not in ("Reducing valve", "Sustaining valve"):
        raise ValueError(f"no symbol of a link is named {name!r}")
    side = 1 if name == "Reducing valve" else -1
    dome = (-5 + 8j, -3.8 + 10.6j, -1.5 + 12j, 1.5 + 12j, 3.8 + 10.6j, 5 + 8j, -5 + 8j)
    sensing = (5 * side + 8j, 13 * side + 8j, 13 * side), (8 * side, 13.5 * side)
    return [Stroke(((0j, 8j), dome), pen), Stroke(sensing, pen, 0.8)]


@lru_cache(maxsize=1024)
def _box(symbol: Symbol, along: complex) -> Box:
    return extent(symbol.placed(0j, along)) if symbol.shapes else Box(0, 0, 0, 0)


def _mirrored(shape: Shape) -> Shape:
    if isinstance(shape, Stroke):
        return replace(shape, lines=tuple(tuple(point.conjugate() for point in line) for line in shape.lines))
    return replace(shape, at=shape.at.conjugate())
