"""`netpump hydrants`."""

from pathlib import Path

import click

from netpump.cli.long_runs import csv_option, finish, most_groups_option, running, study_options
from netpump.cli.options import FILE_PATH, Source, tell


@click.command("hydrants")
@click.option("--flow", metavar="FLOW", help="What each hydrant draws; by default its own flow or nozzle.")
@click.option("--residual", metavar="PRESSURE", help="Find the flow available at this pressure.")
@click.option("--min-pressure", metavar="PRESSURE", help="A pressure that every other node must keep.")
@click.option("--together", type=int, default=1, metavar="N", help="Also find the worst N flowing at once.")
@most_groups_option
@click.option("--draw", type=FILE_PATH, metavar="OUT", help="Mark the results on the diagram: .svg, .png, .pdf, .dot.")
@csv_option
@study_options
def command(
    source: Source,
    as_json: bool,
    everything: bool,
    scheduler: str | None,
    csv: Path | None,
    draw: Path | None,
    flow: str | None,
    residual: str | None,
    min_pressure: str | None,
    together: int,
    most_groups: int,
) -> None:
    """Flow each hydrant in FILE in turn, with the others shut, and list the worst first.

    Hydrants are the outlets with a hydrant fixture. In a file with none, every junction and outlet is one, and --flow
    is drawn on top of its demand.
    """
    from netpump.design.fire.hydrants import study_hydrants
    from netpump.views.fire.hydrants import hydrant_marks, hydrants_csv, hydrants_text

    source.refuse_to_overwrite(csv, draw)
    _, model = source.load()
    with running(scheduler) as where:
        study = study_hydrants(
            model,
            flow=flow,
            residual=residual,
            min_pressure=min_pressure,
            together=together,
            most_groups=most_groups,
            **where,
        )
    if draw:
        from netpump.views.diagram import write_diagram

        shown = f"the worst {'group' if study.groups else 'hydrant'} flowing"
        case = f"{source.case}; {shown}" if source.case else shown
        tell(*write_diagram(study.worst_case(), draw, marks=hydrant_marks(study), case=case))
    finish(study, as_json, lambda: hydrants_text(study, everything), csv, hydrants_csv)
