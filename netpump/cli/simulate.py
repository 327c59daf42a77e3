from pathlib import Path

import click

from netpump.cli.long_runs import finish, only_csv
from netpump.cli.options import FILE_PATH, Source, emit_outcome, exit_with, json_option, takes_network, tell
from netpump.cli.progress import progress_shown


@click.command("simulate")
@takes_network
@click.option("--duration", metavar="TIME", help="Such as '48 h'; by default the file's, or a day.")
@json_option
@click.option("--csv", type=FILE_PATH, metavar="OUT", callback=only_csv, help="Write every series as CSV.")
@click.option("--plot", type=FILE_PATH, metavar="OUT", help="Plot levels, flows and power: .svg, .png or .pdf.")
@click.option("--all", "everything", is_flag=True, help="List every pump, tank and outlet, however many.")
@click.option(
    "--compare-controls",
    "compare",
    is_flag=True,
    help="Compare the energy of fixed speed, constant pressure and index-run control.",
)
def command(
    source: Source,
    duration: str | None,
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
    everything: bool,
    compare: bool,
) -> None:
    """Step FILE through time: tank levels, patterns, controls and rules.

    Gives each pump's energy, cost, run hours and starts, and makes each check at its worst step.
    """
    from netpump.analysis.over_time.simulation import History, read_duration
    from netpump.views.simulation.summary import series_csv, simulation_text

    source.refuse_to_overwrite(csv, plot)
    if compare:
        if csv or plot:
            raise click.UsageError("--compare-controls makes several runs, so it takes neither --csv nor --plot")
        return _compare_controls(source, duration, as_json)
    seconds, (_, model) = read_duration(duration), source.load()
    with progress_shown() as progress:
        history = History(model, seconds, progress)
    if plot:
        from netpump.views.simulation.plot import write_series_plot

        tell(*write_series_plot(history, plot))
    return finish(history, as_json, lambda: simulation_text(history, everything), csv, series_csv)


def _compare_controls(source: Source, duration: str | None, as_json: bool) -> None:
    from netpump.design.boosters.controls import compare_controls
    from netpump.views.boosters.controls import controls_text

    comparison = compare_controls(source.load()[0], duration)
    emit_outcome(comparison, as_json, lambda: controls_text(comparison))
    exit_with(comparison.ok)
