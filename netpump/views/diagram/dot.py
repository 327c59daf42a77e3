"""A drawing as a Graphviz graph in which everything already has its place, so that Graphviz only renders it.

The model's node I is the node `nI`, and its link I an edge between two of those. Every other shape is a node or an edge
whose id is its element's with a suffix. Names are made up, and users' text is only ever an escaped label.
"""

import cmath
import math
import shutil
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import graphviz

from netpump.files.atomic import write_file
from netpump.model.elements import AnyLink, AnyNode, Node
from netpump.views.diagram.drawing import Drawing
from netpump.views.diagram.lettering import BOLD_FONT, FONT
from netpump.views.diagram.render import rendered
from netpump.views.diagram.shapes import Body, Box, Shape, Stroke, Text
from netpump.views.text import printable

# PDF readers refuse a page of over 200 in, and a picture of many more pixels than this is slow to open.
_LARGEST_PAGE, _MOST_PIXELS, _LONGEST_SIDE, _DPI = 14_000.0, 36e6, 16_000, 144.0
# Graphviz cannot read a quoted string of over 16 kB, but joins shorter ones.
_LONGEST_TIP, _LONGEST_STRING = 200, 8000


class Diagram(graphviz.Digraph):  # type: ignore[misc]
    """A `Digraph` that needs no Graphviz on the machine for `pipe` and `render`, or to show itself in Jupyter."""

    def pipe(self, format: str | None = None, *others: Any, encoding: str | None = None, **options: Any) -> Any:
        if others or any(options.values()):
            return super().pipe(format, *others, encoding=encoding, **options)
        data = rendered(self.source, format or self.format)
        return data.decode(encoding) if encoding else data

    def render(self, filename: Any = None, directory: Any = None, *others: Any, **options: Any) -> str:
        if others or shutil.which("dot") or not options.keys() <= {"format", "outfile", "cleanup", "view"}:
            return super().render(filename, directory, *others, **options)
        outfile = options.get("outfile") and Path(directory or "", options["outfile"])
        format = options.get("format") or (outfile.suffix[1:].lower() if outfile else self.format)
        saved = self.save(filename or (outfile and Path(options["outfile"]).with_suffix(".gv")), directory=directory)
        outfile = outfile or Path(f"{saved}.{format}")
        write_file(outfile, self.pipe(format))
        if options.get("cleanup"):
            Path(saved).unlink()
        if options.get("view"):
            graphviz.view(outfile)
        return str(outfile)


def to_digraph(drawing: Drawing, as_pixels: bool = False, type_scale: float = 1.0) -> Diagram:
    page, model = drawing.page, drawing.subject.model
    settings = {"layout": "nop2", "notranslate": "true", "pad": "0"}
    settings |= {"outputorder": "edgesfirst", "bgcolor": "white"} | _size(page, as_pixels)
    nodes = {"label": "", "fixedsize": "true", "style": "filled", "margin": "0", "fontname": FONT}
    graph = Diagram("netpump", engine="neato", graph_attr=settings, node_attr=nodes, edge_attr={"dir": "none"})
    writer = _DotWriter(page, type_scale)
    names = {id: f"n{i}" for i, id in enumerate(model.nodes)}
    # Graphviz draws edges in the order of their tails: the sheet's lie beneath the pipes, and symbols' on top.
    graph.body += [writer.anchor("under", page.outline[0]), *writer.parts("sheet", drawing.sheet, "under")]
    later = [writer.anchor("over", page.outline[2])]
    for each in drawing.elements:
        element, (main, *parts) = each.element, each.shapes
        if isinstance(element, Node):
            name = names[element.id]
        else:
            ends = [names[element.start], names[element.end]]
            name = " -> ".join(reversed(ends) if drawing.subject.flow(element) < 0 else ends)
        graph.body.append(
            f'\t{name} [id="{each.id}" class="{element.kind}" tooltip={_tooltip(element)} {writer.keys(main)}]\n'
        )
        later += writer.parts(each.id, parts, "over")
    graph.body += later
    return graph


def _size(page: Box, as_pixels: bool) -> dict[str, str]:
    longest = max(page.width, page.height)
    if as_pixels:
        per_point = min((_MOST_PIXELS / page.width / page.height) ** 0.5, _LONGEST_SIDE / longest)
        return {"dpi": f"{min(_DPI, 72 * per_point):.3f}"}
    return {"size": f"{_LARGEST_PAGE / 72:.0f}"} if longest > _LARGEST_PAGE else {}


class _DotWriter:
    def __init__(self, page: Box, type_scale: float) -> None:
        self._page, self._type_scale = page, type_scale

    def anchor(self, name: str, corner: complex) -> str:
        """An unseen node for loose lines to belong to. The two of them also fix the corners of the page."""
        return f'\t{name} [pos="{self._point(corner)}" shape=point width=0 style=invis]\n'

    def parts(self, id: str, shapes: list[Shape], anchor: str) -> Iterator[str]:
        for i, shape in enumerate(shapes, 1):
            name = f"{anchor} -> {anchor}" if isinstance(shape, Stroke) else f'"{id}-{i}"'
            yield f'\t{name} [id="{id}-{i}" {self.keys(shape)}]\n'

    def keys(self, shape: Shape) -> str:
        if isinstance(shape, Text):
            return self._text(shape)
        keys = f'color="{shape.pen}" penwidth={shape.weight:g}'
        if isinstance(shape, Body):
            return f"{self._body(shape)} {keys}" + (' style="filled,dashed"' if shape.dashed else "")
        # A straight piece is a Bézier curve whose control points lie on its ends.
        curves = ([line[0], *(point for a, b in pairwise(line) for point in (a, b, b))] for line in shape.lines)
        places = ";".join(" ".join(map(self._point, curve)) for curve in curves)
        joined = '" + "'.join(places[i : i + _LONGEST_STRING] for i in range(0, len(places), _LONGEST_STRING))
        return f'pos="{joined}" {keys}' + (" style=dashed" if shape.dashed else "")

    def _body(self, body: Body) -> str:
        width, height, turn = body.width, body.height, ""
        if body.shape == "triangle":
            # Graphviz stretches a turned polygon to its width and height, measured from its centre both ways.
            box = body.box.moved(-body.at)
            width, height = 2 * max(-box.left, box.right), 2 * max(-box.bottom, box.top)
            turn = f" orientation={(math.degrees(cmath.phase(body.towards)) - 90) % 360:.1f}"
        return f'shape={body.shape}{turn} {self._frame(body.at, width, height)} fillcolor="{body.fill}"'

    def _text(self, text: Text) -> str:
        box, label = text.box, _escaped(text.text) + ("\\l", "", "\\r")[text.align + 1]
        font = f' fontname="{BOLD_FONT}"' if text.bold else ""
        # Graphviz centres a line that is too wide for its node, so the node has room to spare at the line's free end.
        if text.align < 0:
            box = box._replace(right=min(box.right + box.width / 2, self._page.right))
        elif text.align > 0:
            box = box._replace(left=max(box.left - box.width / 2, self._page.left))
        frame = self._frame(box.centre, box.width, box.height)
        size = text.size * self._type_scale
        return f'shape=none style="" {frame} label="{label}" fontsize={size:.1f} fontcolor="{text.pen}"{font}'

    def _frame(self, at: complex, width: float, height: float) -> str:
        return f'pos="{self._point(at)}" width={width / 72:.4f} height={height / 72:.4f}'

    def _point(self, point: complex) -> str:
        point -= complex(self._page.left, self._page.bottom)
        return f"{point.real:.1f},{point.imag:.1f}"


def _tooltip(element: AnyNode | AnyLink) -> str:
    return f'"{_escaped(printable(element.id[:_LONGEST_TIP]))}"'


def _escaped(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
