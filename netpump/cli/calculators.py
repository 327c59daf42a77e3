"""A calculator as a command, with an option for each of its keys."""

import re
from dataclasses import replace

import click

from netpump.cli.options import emit, emit_json, exit_with, json_option, units_option
from netpump.design.calculator import Calculator
from netpump.errors import InputError, Problem
from netpump.model.values.forms import ANY, ColumnForm, Measured
from netpump.model.values.keys import Key, Nested, keys_of
from netpump.model.values.name_forms import Choice, Counts
from netpump.views.working import working_text

# A key in backticks, or one that starts a message and is followed by a colon.
_KEY_IN_MESSAGE = re.compile(r"`(\w+)`|^(\w+)(?=: )")
_COUNTS_METAVAR = "NAME=COUNT..."


def calculator_command(name: str, calculator: Calculator) -> click.Command:
    """The command that runs a calculator. Its options and help come from the calculator's inputs."""
    keys = keys_of(calculator.inputs)

    def flag_of(key: str) -> str:
        if key not in keys:
            return key
        return key.upper() if key == calculator.argument else f"--{key.replace('_', '-')}"

    def with_flags(text: str) -> str:
        """A message, with each key written as it is on the command line."""
        return _KEY_IN_MESSAGE.sub(lambda match: flag_of(match[1] or match[2]), text)

    def run(as_json: bool, units: str | None, **options: str | tuple[str, ...] | None) -> None:
        inputs = {key: _read_counts(value) if isinstance(value, tuple) else value for key, value in options.items()}
        try:
            calculation = calculator({key: value for key, value in inputs.items() if value is not None})
        except InputError as error:
            problems = [Problem(with_flags(problem.message), problem.origin) for problem in error.problems]
            raise InputError(problems) from None
        if as_json:
            emit_json(calculation.to_dict())
        else:
            notes = [with_flags(note) for note in calculation.notes]
            emit(working_text(replace(calculation, notes=notes), units or "metric"))
        exit_with(calculation.ok)

    command = json_option(units_option(run))
    description = calculator.inputs.__doc__ or ""
    may_be_negative = False
    for key, declared in reversed(keys.items()):
        meaning = with_flags(_help(declared))
        if key != calculator.argument:
            option = click.option(flag_of(key), required=declared.required, metavar=_metavar(declared), help=meaning)
            command = option(command)
        elif isinstance(declared.form, Counts):
            command = click.argument(key, required=declared.required, nargs=-1, metavar=_COUNTS_METAVAR)(command)
            description += f"\n\n{_COUNTS_METAVAR}: {meaning}"
        else:
            command = click.argument(key, required=declared.required)(command)
            description += f"\n\n{flag_of(key)}: {meaning}"
            may_be_negative = getattr(declared.form, "bounds", None) is ANY
    # Otherwise click would take an argument such as "-0.5 bar" for an option.
    settings = {"ignore_unknown_options": may_be_negative}
    return click.command(name, context_settings=settings, help=re.sub(r"\n +", "\n", with_flags(description)))(command)


def _read_counts(words: tuple[str, ...]) -> dict[str, str]:
    """Words such as "basin=20" as a mapping. A name alone counts once."""
    counts = {}
    for word in words:
        name, equals, count = word.partition("=")
        if name in counts:
            raise InputError(f"'{name}' is given twice; give its total")
        counts[name] = count if equals else "1"
    return counts


def _metavar(key: Key) -> str:
    if isinstance(key.form, Measured):
        number = "N..." if isinstance(key.form, ColumnForm) else "N"
        return f'"{number} {key.form.kind.example}"'.replace("N m3", "N L")  # most volumes here are a person's use
    if isinstance(key.form, Nested):
        return "CSV"
    return "NAME" if isinstance(key.form, Choice) else key.form.describe().split()[-1].upper()


def _help(key: Key) -> str:
    choices = f": {', '.join(key.form.choices)}" if isinstance(key.form, Choice) else ""
    default = f" [default: {key.default}]" if key.default else ""
    return f"{key.meaning}{choices}.{default}"
