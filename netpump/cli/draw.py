from pathlib import Path
from typing import Any

import click

from netpump.cli.options import FILE_PATH, Source, emit, takes_network, tell
from netpump.errors import NoSolutionError


@click.command("draw")
@takes_network
@click.option("-o", "--output", type=FILE_PATH, metavar="OUT", required=True, help="A .svg, .png, .pdf or .dot file.")
@click.option("--layout", metavar="KIND", help="riser, plan, or auto (the default).")
@click.option("--colour", metavar="BY", help="pressure (the default), margin, velocity or none.")
@click.option(
    "--labels",
    metavar="LIST",
    help="Any of name, size, flow, velocity, length, loss, pressure, head, margin, demand and elevation, with commas "
    "between; or none. By default name,size,flow,pressure.",
)
@click.option("--index-run", is_flag=True, default=None, help="Draw only the index run.")
@click.option("--around", metavar="ID", help="Draw only the part round this node or link.")
@click.option("--reach", type=int, metavar="N", help="How many links that part reaches out; 3 by default.")
@click.option("--title-block/--no-title-block", default=None, help="Whether to draw the title block; by default it is.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="The longest that layout may search; 20 by default.")
@click.option("--duty", "at_duty", is_flag=True, help="Show the figures of `duty` in place of those of `solve`.")
@click.option("--profile", is_flag=True, help="Plot the head profile of the index run in place of the diagram.")
def command(source: Source, output: Path, at_duty: bool, profile: bool, **options: Any) -> None:
    """Draw FILE as a riser schematic or a plan, with its flows, pressures, index run and failures.

    A network that has no solution, or still has `auto` sizes, is drawn without figures.
    """
    from netpump.analysis.assessment import Assessment
    from netpump.analysis.operation import Plant
    from netpump.views.diagram import Unsolved, write_diagram

    chosen = {name: value for name, value in options.items() if value is not None}
    if profile and chosen:
        raise click.UsageError("--profile takes none of the diagram's own options")
    if "reach" in chosen and "around" not in chosen:
        raise click.UsageError("--reach needs --around ID")
    source.refuse_to_overwrite(output, output.with_suffix(".dot") if output.name else None)
    _, model = source.load()
    if profile:
        from netpump.views.figure import write_figure
        from netpump.views.result.profile import profile_figure

        figure = profile_figure(Assessment.of(Plant(model), at_duty))
        return _say_written(output, write_figure(figure, output))
    chosen["case"] = source.case
    if model.unsized():
        why = "Drawn without figures, since some sizes are 'auto'; `netpump size` chooses them."
        return _say_written(output, [why, *write_diagram(Unsolved(model), output, **chosen)])
    try:
        notes = write_diagram(Assessment.of(Plant(model), at_duty), output, **chosen)
    except NoSolutionError as error:
        why = f"Drawn without figures, since there is no solution: {error}"
        notes = [why, *write_diagram(Unsolved(model, error), output, **chosen)]
    return _say_written(output, notes)


def _say_written(output: Path, notes: list[str]) -> None:
    """With no Graphviz, a note has already said what was written instead."""
    tell(*notes)
    if not any(note.startswith("Wrote ") for note in notes):
        emit(f"Wrote {output}")
