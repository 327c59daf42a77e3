"""The annotated diagram: a riser schematic or a plan, laid out here and rendered by Graphviz."""

import os
from pathlib import Path
from typing import Any

import graphviz

from netpump.analysis.assessment import Assessment
from netpump.errors import InputError, Origin
from netpump.files.atomic import write_file
from netpump.views.diagram.dot import to_digraph
from netpump.views.diagram.drawing import Drawing, compose
from netpump.views.diagram.fonts import font_warning, lacking_letters
from netpump.views.diagram.options import Options
from netpump.views.diagram.render import NoGraphvizError, rendered, type_scale
from netpump.views.diagram.subject import Unsolved
from netpump.views.diagram.svg import regrouped

__all__ = ["Unsolved", "diagram_graph", "diagram_svg", "write_diagram"]

Drawable = Assessment | Unsolved
_FORMATS = ("svg", "png", "pdf", "dot")


def diagram_graph(source: Drawable, options: Options) -> graphviz.Digraph:
    """The diagram as a Graphviz graph in which everything has its place."""
    return to_digraph(compose(source, options))


def write_diagram(source: Drawable, path: str | os.PathLike[str], **options: Any) -> list[str]:
    """Write the diagram as .svg, .png, .pdf or .dot. Returns notes for the user. The options are those of `Options`."""
    path = Path(path)
    if (format := path.suffix.lower().lstrip(".")) not in _FORMATS:
        raise InputError("a diagram is written as .svg, .png, .pdf or .dot", Origin(str(path)))
    drawing = compose(source, Options(**options))
    if format == "dot":
        write_file(path, to_digraph(drawing).source)
        return drawing.notes
    lacking = lacking_letters(text.text for text in drawing.texts)
    try:
        write_file(path, _svg(drawing) if format == "svg" else _picture(drawing, format, lacking))
    except NoGraphvizError as error:
        write_file(path.with_suffix(".dot"), to_digraph(drawing).source)
        return [*drawing.notes, f"Wrote {path.with_suffix('.dot')} in place of {path.name}: {error}"]
    return drawing.notes + ([font_warning(lacking, format)] if lacking else [])


def diagram_svg(source: Drawable, **options: Any) -> tuple[str, list[str]]:
    """An `<svg>` element to stand in a page, and notes. With no Graphviz it is empty, and a note says why.

    Each element is the group `node-I` or `link-I`, where I is its place among the model's nodes or links.
    """
    drawing = compose(source, Options(**options))
    try:
        return _svg(drawing), drawing.notes
    except NoGraphvizError as error:
        return "", [f"There is no diagram: {error}"]


def _svg(drawing: Drawing) -> str:
    return regrouped(rendered(to_digraph(drawing).source, "svg"), drawing)


def _picture(drawing: Drawing, format: str, lacking: list[str]) -> bytes:
    source = to_digraph(drawing, format == "png", type_scale()).source
    # Pango's own stand-in for a letter is several times too wide.
    return rendered(source.translate(dict.fromkeys(map(ord, lacking), "□")), format)
