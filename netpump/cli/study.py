from pathlib import Path
from typing import Any

import click

from netpump.cli.long_runs import csv_option, finish, most_groups_option, running, study_options
from netpump.cli.options import FILE_PATH, Command, Source, tell
from netpump.errors import InputError


@click.group("study")
def command() -> None:
    """Studies that solve a network many times."""


def _comparison_options(command: Command) -> Command:
    show_help = "Also show this node's pressure, or this link's flow; repeatable."
    command = click.option("--show", metavar="ID", multiple=True, help=show_help)(csv_option(study_options(command)))
    return click.option("--duty", is_flag=True, help="Compare the pumps' duty, and not their operation.")(command)


@command.command()
@_comparison_options
def scenarios(source: Source, **options: Any) -> None:
    """Compare all of FILE's scenarios in one table.

    --scenario and --set change the file first, and each scenario is applied on top.
    """
    from netpump.design.studies.scenarios import study_scenarios

    _compare(study_scenarios, source, **options)


@command.command()
@click.option(
    "--vary",
    nargs=2,
    multiple=True,
    required=True,
    metavar="ID.KEY VALUES",
    help="A key and its values, as 'DN50; DN65' or '80 90 100 %'; repeat it for every combination.",
)
@_comparison_options
def sweep(source: Source, vary: tuple[tuple[str, str], ...], **options: Any) -> None:
    """Solve FILE with each of some values."""
    from netpump.design.studies.scenarios import study_sweep

    if len(values := dict(vary)) < len(vary):
        raise InputError("--vary: a key is given twice")
    _compare(study_sweep, source, values=values, **options)


@command.command()
@click.option("--of", metavar="ID", multiple=True, help="Take out only this link, or `pumps` or `pipes`; repeatable.")
@click.option("--min-pressure", metavar="PRESSURE", help="The least that every outlet that draws must keep.")
@csv_option
@study_options
def outages(
    source: Source, as_json: bool, everything: bool, scheduler: str | None, csv: Path | None, **own: Any
) -> None:
    """Take each pump, then each pipe, out of service, and show who loses pressure."""
    from netpump.design.studies.outages import study_outages
    from netpump.views.studies.outages import outages_csv, outages_text

    source.refuse_to_overwrite(csv)
    _, model = source.load()
    with running(scheduler) as where:
        study = study_outages(model, **where, **own)
    finish(study, as_json, lambda: outages_text(study, everything), csv, outages_csv)


@command.command()
@click.option("--together", type=int, metavar="N", help="Design for the worst N hydrants at once.")
@click.option("--area", metavar="AREA", help="Design for the worst sprinkler area of this size.")
@click.option("--coverage", metavar="AREA", help="The floor area of one sprinkler.")
@click.option("--density", metavar="DENSITY", help="What each sprinkler must give, in mm/min or gpm/ft2.")
@click.option("--hose", metavar="FLOW", help="A hose allowance, drawn as well.")
@click.option("--hose-at", metavar="NODE", help="Where; by default the node of --at.")
@click.option("--duration", metavar="TIME", help="Find the tank volume for this long.")
@click.option("--rated-flow", metavar="FLOW", help="One pump's rating, for NFPA 20; by default from its design_flow.")
@click.option("--at", metavar="NODE", help="Compare supply and demand here; by default just past the pumps.")
@most_groups_option
@click.option("--plot", type=FILE_PATH, metavar="OUT", help="Plot supply and demand on the N^1.85 graph.")
@click.option("--draw", type=FILE_PATH, metavar="OUT", help="Draw the diagram of the worst case.")
@csv_option
@study_options
def fire(
    source: Source,
    as_json: bool,
    everything: bool,
    scheduler: str | None,
    csv: Path | None,
    plot: Path | None,
    draw: Path | None,
    **own: Any,
) -> None:
    """Find the worst fire, the pump and tank that it needs, and the supply's margin.

    With neither --together nor --area, the fire is the outlets that FILE has open.
    """
    from netpump.design.fire.duty import study_fire
    from netpump.views.fire.duty import fire_csv, fire_text

    source.refuse_to_overwrite(csv, plot, draw)
    _, model = source.load()
    with running(scheduler) as where:
        duty = study_fire(model, **where, **own)
    if plot:
        from netpump.views.fire.supply_graph import write_supply_graph

        tell(*write_supply_graph(duty, plot))
    if draw:
        from netpump.views.diagram import write_diagram

        tell(*write_diagram(duty.worst_case(), draw, case="; ".join(filter(None, [source.case, "the worst fire"]))))
    finish(duty, as_json, lambda: fire_text(duty, everything), csv, fire_csv)


def _compare(
    study: Command, source: Source, as_json: bool, everything: bool, scheduler: str | None, csv: Path | None, **own: Any
) -> None:
    from netpump.views.studies.scenarios import comparison_csv, comparison_text

    source.refuse_to_overwrite(csv)
    network, _ = source.load()
    with running(scheduler) as where:
        comparison = study(network, **where, **own)
    finish(comparison, as_json, lambda: comparison_text(comparison, everything), csv, comparison_csv)
