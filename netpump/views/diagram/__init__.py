"""The annotated diagram: a riser schematic or a plan, laid out here and rendered by Graphviz."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import graphviz

from netpump.analysis.assessment import Assessment
from netpump.errors import InputError, Origin
from netpump.files.atomic import write_file
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.views.diagram.dot import to_digraph
from netpump.views.diagram.drawing import Drawing, compose
from netpump.views.diagram.fonts import font_warning, lacking_letters
from netpump.views.diagram.options import REACH, TIME_LIMIT, ColourName, LayoutName, Options
from netpump.views.diagram.render import NoGraphvizError, rendered, type_scale
from netpump.views.diagram.subject import Unsolved
from netpump.views.diagram.svg import regrouped

__all__ = ["Unsolved", "diagram_svg", "draw", "write_diagram"]

Drawable = Assessment | Network | Unsolved
_FORMATS = ("svg", "png", "pdf", "dot")


def draw(
    result: Assessment | Network,
    *,
    layout: LayoutName = "auto",
    colour: ColourName = "pressure",
    labels: str | Iterable[str] | None = None,
    index_run: bool = False,
    around: str | None = None,
    reach: int = REACH,
    title_block: bool = True,
    case: str = "",
    time_limit: float = TIME_LIMIT,
) -> graphviz.Digraph:
    """The diagram of a result, or of a network without figures. The options are those of `netpump draw`:

    - `labels`: any of "name", "size", "flow", "velocity", "length", "loss", "pressure", "head", "margin", "demand"
      and "elevation", as a list or with commas between; or "none". By default name, size, flow and pressure.
    - `index_run=True` draws only that; `around=ID` only what lies within `reach` links of a node or link.
    - `title_block=False` leaves it out; `case` is a line for it, such as the name of a scenario.
    - `time_limit`: the seconds that layout may take.
    """
    options = Options(
        layout=layout,
        colour=colour,
        labels=labels,
        index_run=index_run,
        around=around,
        reach=reach,
        title_block=title_block,
        case=case,
        time_limit=time_limit,
    )
    return to_digraph(_composed(result, options))


def write_diagram(result: Drawable, path: str | os.PathLike[str], **options: Any) -> list[str]:
    """Write the diagram as .svg, .png, .pdf or .dot. Returns notes for the user. The options are those of `Options`."""
    path = Path(path)
    if (format := path.suffix.lower().lstrip(".")) not in _FORMATS:
        raise InputError("a diagram is written as .svg, .png, .pdf or .dot", Origin(str(path)))
    drawing = _composed(result, Options(**options))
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


def diagram_svg(result: Drawable, **options: Any) -> tuple[str, list[str]]:
    """An `<svg>` element to stand in a page, and notes. With no Graphviz it is empty, and a note says why.

    Each element is the group `node-I` or `link-I`, where I is its place among the model's nodes or links.
    """
    drawing = _composed(result, Options(**options))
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


def _composed(source: Drawable, options: Options) -> Drawing:
    if not isinstance(source, Drawable):
        raise InputError(f"expected a Result or a Network to draw, not {type(source).__name__}")
    return compose(Unsolved(resolve(source)) if isinstance(source, Network) else source, options)
