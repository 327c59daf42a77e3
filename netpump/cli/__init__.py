"""Thin commands, one module each. A command's module is imported only when it runs, so that `--help` is quick."""

import gc
import io
import os
import sys
from typing import Any

import click

from netpump import __version__
from netpump.cli.exit_status import BAD_INPUT, NO_SOLUTION
from netpump.errors import InputError, NoSolutionError
from netpump.files.inputs import inputs_protected

# What `--help` says of each command. `_load_command` finds the command itself.
COMMANDS = {
    "new": "Write a starter file.",
    "solve": "Find the flows and pressures, and run every check.",
    "duty": "Find what each pump must deliver, with the worksheet.",
    "draw": "Draw the annotated diagram.",
    "report": "Write the calculation report, as HTML or a workbook.",
    "size": "Choose pipe sizes, reducing valves and balancing.",
    "select": "Rank the pumps that fit.",
    "booster": "Show a booster set from no demand to peak.",
    "hydrants": "Flow each hydrant, or group of them, in turn.",
    "study": "Compare scenarios, sweeps and outages, or find a fire's duty.",
    "simulate": "Step the network through time, with energy.",
    "convert": "Convert between YAML, EPANET, workbooks, CSV and GraphML.",
    "demand": "Compare demand methods, or use a demand calculator.",
    "pump": "Study a pump on its network, or use a pump calculator.",
}


def _load_command(name: str) -> click.Command | None:
    match name:
        case "new":
            from netpump.cli.new import command
        case "solve":
            from netpump.cli.solve import command
        case "duty":
            from netpump.cli.duty import command
        case "draw":
            from netpump.cli.draw import command
        case "report":
            from netpump.cli.report import command
        case "size":
            from netpump.cli.size import command
        case "select":
            from netpump.cli.select import command
        case "booster":
            from netpump.cli.booster import command
        case "hydrants":
            from netpump.cli.hydrants import command
        case "study":
            from netpump.cli.study import command
        case "simulate":
            from netpump.cli.simulate import command
        case "convert":
            from netpump.cli.convert import command
        case "demand":
            from netpump.cli.demand import command
        case "pump":
            from netpump.cli.pump import command
        case _:
            return None
    return command


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _load_command(cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with inputs_protected():
                return super().invoke(ctx)
        except click.UsageError as error:
            if error.message.startswith("Got unexpected extra argument"):
                hint = 'Put a value and its unit in quotes, as "40 m", or leave out the space.'
                raise click.UsageError(f"{error.message}\n{hint}", error.ctx) from None
            raise
        except InputError as error:
            click.echo(error, err=True)
            ctx.exit(BAD_INPUT)
        except NoSolutionError as error:
            click.echo(f"No solution: {error}", err=True)
            ctx.exit(NO_SOLUTION)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="netpump")
def netpump() -> None:
    """Pumped piping: index run, pump duty, pressure checks and diagrams.

    Exit status: 0 every check passes; 1 a check fails; 2 bad input; 3 no solution.
    """


def main() -> None:
    """The `netpump` program. It owns its process, so it alone may change what is global."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a legacy console cannot show every name
    # The matrices are sparse, so BLAS threads would only cost their start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Pint imports Dask wherever that is installed, which costs a quarter of the start-up.
    if not any(argument.startswith("--scheduler") for argument in sys.argv):
        sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
    # Imports and a loaded network make objects that stay. Looking through them for cycles, again and again and once
    # more at exit, would be a third of a short run.
    gc.set_threshold(200_000)
    try:
        netpump(prog_name="netpump")
    finally:
        gc.freeze()
