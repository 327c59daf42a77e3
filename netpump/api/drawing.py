"""The annotated diagram of a network."""

from collections.abc import Iterable

import graphviz

from netpump.api.result import Result, assessment_of
from netpump.errors import InputError
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.views.diagram import Unsolved, diagram_graph
from netpump.views.diagram.options import REACH, TIME_LIMIT, ColourName, LayoutName, Options


def draw(
    result: Result | Network,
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
    """The diagram, as a Graphviz graph. It shows itself in Jupyter, and its `render` and `pipe` write it.

    Args:
        result: What `solve` or `duty` returned; or a network, which is drawn without figures.
        layout: "riser" for a schematic that shows heights, or "plan". "auto" chooses one.
        colour: What the colours show: "pressure", "margin", "velocity" or "none".
        labels: Any of "name", "size", "flow", "velocity", "length", "loss", "pressure", "head", "margin", "demand"
            and "elevation", as a list or with commas between; or "none". By default name, size, flow and pressure.
        index_run: Draw only the index run.
        around: Draw only the part round the node or link with this id.
        reach: How many links that part reaches out.
        title_block: Whether to draw the title block.
        case: A line for the title block, such as the name of a scenario.
        time_limit: The seconds that layout may take.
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
    if isinstance(result, Network):
        return diagram_graph(Unsolved(resolve(result)), options)
    if not isinstance(result, Result):
        raise InputError(f"expected a Result or a Network to draw, not {type(result).__name__}")
    return diagram_graph(assessment_of(result), options)
