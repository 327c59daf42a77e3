"""`netpump pump`: studies of one pump on a network, and the calculators that need none."""

from pathlib import Path

import click

from netpump.cli.options import FILE_PATH, Source, emit_outcome, exit_with, json_option, takes_network, tell
from netpump.errors import InputError, Origin, nearest, quoted
from netpump.units.display import Display

_pump_option = click.option("--pump", metavar="ID", help="Which pump; by default the first that suits.")
_duty_option = click.option("--duty", "at_duty", is_flag=True, help="At the duty, not the operating point.")


@click.command("system-curve")
@_pump_option
@click.option("--flows", metavar='"N... L/s"', help="Where to find the head; by default up to 150 % of the flow.")
@_duty_option
@click.option("--plot", type=FILE_PATH, metavar="OUT", help="Plot it with the pump's curves: .svg, .png or .pdf.")
@json_option
@takes_network
def _system_curve(
    source: Source, pump: str | None, flows: str | None, at_duty: bool, plot: Path | None, as_json: bool
) -> None:
    """The head that the network asks at each flow."""
    from netpump.design.pumps.system_curve import system_curve_of
    from netpump.views.pumps.studies import system_table

    source.refuse_to_overwrite(plot)
    assessment = source.solved(at_duty)
    curve = system_curve_of(assessment, pump, flows)
    if plot:
        from netpump.views.pumps.plots import write_pump_plot

        tell(*write_pump_plot(assessment, plot, curve.pump))
    emit_outcome(curve, as_json, lambda: system_table(curve, assessment.findings.display).text())


@click.command("ways")
@_pump_option
@json_option
@takes_network
def _ways(source: Source, pump: str | None, as_json: bool) -> None:
    """Slow, trim or throttle an oversized pump: energy and cost.

    The pump's yearly_hours and site.tariff give the year's energy and its cost. Exit status 1: the pump is too small.
    """
    from netpump.design.pumps.ways import compare_ways
    from netpump.views.pumps.studies import ways_table
    from netpump.views.text import paragraph

    model = source.load()[1]
    ways, display = compare_ways(model, pump), Display(model.settings.units)
    emit_outcome(ways, as_json, lambda: ways_table(ways, display).text() or "\n".join(map(paragraph, ways.notes)))
    exit_with(ways.ok)


@click.command("series-parallel")
@_pump_option
@json_option
@takes_network
def _series_parallel(source: Source, pump: str | None, as_json: bool) -> None:
    """Two in series beside two in parallel, and which wins."""
    from netpump.design.pumps.series_parallel import compare_series_parallel
    from netpump.views.pumps.studies import series_parallel_table

    model = source.load()[1]
    comparison = compare_series_parallel(model, pump)
    emit_outcome(comparison, as_json, lambda: series_parallel_table(comparison, Display(model.settings.units)).text())


@click.command("schedule")
@_duty_option
@click.option("-o", "--output", type=FILE_PATH, metavar="OUT", help="Write both schedules as .csv.")
@json_option
@takes_network
def _schedule(source: Source, at_duty: bool, output: Path | None, as_json: bool) -> None:
    """The pump schedule and the electrical schedule."""
    from netpump.design.pumps.schedule import schedule_of
    from netpump.files.atomic import write_file
    from netpump.views.pumps.schedules import schedules_csv, schedules_text

    source.refuse_to_overwrite(output)
    if output and output.suffix.lower() != ".csv":
        raise InputError("a schedule is written as .csv; `netpump report` writes a workbook", Origin(str(output)))
    assessment = source.solved(at_duty)
    if not assessment.findings.pumps:
        raise InputError("has no pump to schedule", Origin(str(source.path)))
    if output:
        write_file(output, schedules_csv(assessment))
    emit_outcome(schedule_of(assessment), as_json, lambda: schedules_text(assessment))
    exit_with(assessment.ok)


class _StudiesAndCalculators(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self.commands:
            return self.commands[cmd_name]
        from netpump.cli.calculators import calculator_command
        from netpump.design.pumps.calculators import CALCULATORS

        if cmd_name not in CALCULATORS:
            ctx.fail(f"no study or calculator is named {quoted(cmd_name)}{nearest(cmd_name, self.list_commands(ctx))}")
        return calculator_command(cmd_name, CALCULATORS[cmd_name])

    def list_commands(self, ctx: click.Context) -> list[str]:
        from netpump.design.pumps.calculators import CALCULATORS

        return [*self.commands, *CALCULATORS]

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        commands = {name: self.get_command(ctx, name) for name in self.list_commands(ctx)}
        for title, on_a_file in (("Studies of a pump in FILE", True), ("Calculators, which need no network", False)):
            with formatter.section(title):
                formatter.write_dl(
                    (name, command.get_short_help_str(200))
                    for name, command in commands.items()
                    if command and (name in self.commands) == on_a_file
                )


@click.group("pump", cls=_StudiesAndCalculators, commands=[_system_curve, _ways, _series_parallel, _schedule])
def command() -> None:
    """Study a pump on its network, or use a calculator. Each has its own --help; `netpump select` chooses a pump."""
