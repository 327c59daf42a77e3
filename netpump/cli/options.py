"""The options and the output that commands share."""

import json
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import click

from netpump.cli.exit_status import CHECK_FAILED, PASSED
from netpump.errors import InputError, Origin, Problem
from netpump.files.inputs import refuse_an_input
from netpump.files.tree import Located
from netpump.units.display import SYSTEMS

if TYPE_CHECKING:
    from netpump.analysis.assessment import Assessment
    from netpump.model.network import Network
    from netpump.model.resolve import Model

Command = Callable[..., Any]
FILE_PATH = click.Path(path_type=Path, readable=False)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object, in SI units.")
units_option = click.option(
    "--units", type=click.Choice(list(SYSTEMS), case_sensitive=False), help="How to show results."
)


class HasJson(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True, slots=True)
class Source:
    """A command's FILE, with its --scenario, --set and --units."""

    path: Path
    scenario: str | None = None
    sets: tuple[str, ...] = ()
    units: str | None = None

    @property
    def case(self) -> str:
        """How the network differs from its file, for a drawing's title block."""
        scenario = [f"scenario {self.scenario}"] if self.scenario else []
        return "; ".join([*scenario, *self.sets])

    def load(self) -> "tuple[Network, Model]":
        from netpump.formats.dispatch import load_resolved

        return load_resolved(self.path, self.scenario, self.changes())

    def solved(self, at_duty: bool) -> "Assessment":
        from netpump.analysis.assessment import Assessment
        from netpump.analysis.operation import Plant

        _, model = self.load()
        return Assessment.of(Plant(model), at_duty)

    def changes(self) -> Located:
        """What --set and --units change, by dotted path. An empty value takes its key away."""
        from netpump.files.yaml_tree import parse_yaml

        changes = Located(Origin("--set"))
        problems: list[Problem] = []
        for text in self.sets:
            path, equals, value = (part.strip() for part in text.partition("="))
            if not equals:
                problems.append(Problem(f"'{text}' should be ID.key=value", changes.origin))
            changes[path] = parse_yaml(value, "--set", problems) if value[:1] in ("{", "[", '"') else value or None
        if problems:
            raise InputError(problems)
        if self.units:
            changes["units"] = self.units
        return changes

    def refuse_to_overwrite(self, *outputs: Path | None) -> None:
        """Refuse an output that is FILE itself, before any work is done.

        The files that FILE names are protected once they have been read.
        """
        for output in filter(None, outputs):
            refuse_an_input(output, self.path)
            if output.suffix.lower() == ".csv" and os.path.realpath(output.parent) == os.path.realpath(self.path):
                from netpump.formats.sheets.reading import sheet_name

                if sheet_name(output.stem):
                    raise InputError("is a table of the input folder; name another file to write", Origin(str(output)))


def takes_network(command: Command) -> Command:
    """Give a command FILE, --scenario, --set and --units, which it receives as one `source`."""

    @click.argument("file", type=FILE_PATH)
    @click.option("--scenario", metavar="NAME", help="Make the changes of one of the file's scenarios.")
    @click.option("--set", "sets", metavar="ID.KEY=VALUE", multiple=True, help="Change one value; repeatable.")
    @units_option
    @wraps(command)
    def with_source(file: Path, scenario: str | None, sets: tuple[str, ...], units: str | None, **others: Any) -> Any:
        try:
            return command(source=Source(file, scenario, sets, units), **others)
        except InputError as error:
            raise InputError(map(_as_typed, error.problems)) from None

    return with_source


def _as_typed(problem: Problem) -> Problem:
    """A fault of an option is named by its flag, where Python names the argument."""
    name, colon, rest = problem.message.partition(": ")
    for option in click.get_current_context().command.params if colon and problem.origin is None else ():
        flag = option.opts[-1]
        if flag.startswith("--") and name in (option.name, flag[2:].replace("-", "_")):
            return Problem(f"{flag}: {rest}")
    return problem


def emit(text: str) -> None:
    """Print a result. A reader that has closed the pipe, as `head` does, leaves the exit status as it is."""
    from netpump.views.text import for_console

    try:
        sys.stdout.write(for_console(text, sys.stdout.encoding or "utf-8").rstrip("\n") + "\n")
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def emit_json(data: dict[str, Any]) -> None:
    emit(json.dumps(data, allow_nan=False))


def emit_outcome(outcome: HasJson, as_json: bool, text: Callable[[], str]) -> None:
    """Print a result as JSON, or else as its `text`, which is made only then."""
    if as_json:
        emit_json(outcome.to_dict())
    else:
        emit(text())


def tell(*notes: str) -> None:
    """Print notes that are not the result, on standard error."""
    for note in notes:
        click.echo(note, err=True)


def exit_with(ok: bool) -> None:
    click.get_current_context().exit(PASSED if ok else CHECK_FAILED)
