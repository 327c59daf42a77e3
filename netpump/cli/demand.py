import os
from pathlib import Path

import click

from netpump.cli.calculators import calculator_command
from netpump.cli.options import Source, emit_outcome, json_option, takes_network
from netpump.design.demand.calculators import CALCULATORS
from netpump.errors import InputError, nearest, quoted


@click.command()
@json_option
@takes_network
def _compare(source: Source, as_json: bool) -> None:
    """Set the demand methods side by side for the building in FILE, with the pump duty that each leads to."""
    from netpump.design.demand.methods import compare_methods
    from netpump.views.demand import demand_text

    _refuse_unknown(source.path)
    comparison = compare_methods(source.load()[0])
    emit_outcome(comparison, as_json, lambda: demand_text(comparison))


def _refuse_unknown(path: Path) -> None:
    if not (path.suffix or os.path.lexists(path)):
        raise InputError(f"{quoted(path)} is neither a file nor a calculator{nearest(str(path), CALCULATORS)}")


class _FileOrCalculator(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(CALCULATORS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return calculator_command(cmd_name, CALCULATORS[cmd_name]) if cmd_name in CALCULATORS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        first = 0  # --json and --units may stand before a calculator's name
        while first < len(args) and args[first].partition("=")[0] in ("--json", "--units"):
            first += 2 if args[first] == "--units" else 1
        if first < len(args) and args[first] in CALCULATORS:
            return super().resolve_command(ctx, [*args[first:], *args[:first]])
        if first < len(args) and not args[first].startswith("-"):
            _refuse_unknown(Path(args[first]))
        return "", _compare, args


@click.group(
    "demand",
    cls=_FileOrCalculator,
    subcommand_metavar="FILE | CALCULATOR [ARGS]...",
    context_settings={"ignore_unknown_options": True},
)
def command() -> None:
    """Set the demand methods side by side for the building in FILE, or use a calculator that needs no network.

    FILE takes --scenario, --set, --units and --json. Each calculator prints its working, and has its own --help.
    """
