"""A calculator as a command, with an option for each of its keys."""

import re
from typing import Any

import click

from netpump.cli.options import emit, emit_json, exit_with, json_option, units_option
from netpump.design.working import Calculator
from netpump.errors import InputError, Problem
from netpump.model.values.forms import ANY, Column, Measured
from netpump.model.values.keys import Key, Nested, keys_of
from netpump.model.values.name_forms import Choice, Counts
from netpump.views.working import working_text

_COUNTED: dict[str, Any] = {"nargs": -1, "metavar": "NAME=COUNT..."}


def calculator_command(name: str, calculator: Calculator) -> click.Command:
    keys = keys_of(calculator.record)

    def spelled(text: str) -> str:
        """Keys in backticks, or before a colon, as the command line has them."""
        return re.sub(r"`(\w+)`|^(\w+)(?=: )", lambda found: flag(found[1] or found[2]), text)

    def flag(key: str) -> str:
        if key not in keys:
            return key
        return key.upper() if key == calculator.argument else f"--{key.replace('_', '-')}"

    def run(as_json: bool, units: str | None, **typed: Any) -> None:
        inputs = {key: _counts(value) if isinstance(value, tuple) else value for key, value in typed.items()}
        try:
            calculation = calculator({key: value for key, value in inputs.items() if value is not None})
        except InputError as error:
            raise InputError(Problem(spelled(problem.message), problem.origin) for problem in error.problems) from None
        if as_json:
            emit_json(calculation.to_dict())
        else:
            calculation.notes[:] = map(spelled, calculation.notes)
            emit(working_text(calculation, units or "metric"))
        exit_with(calculation.ok)

    command = json_option(units_option(run))
    description = calculator.record.__doc__ or ""
    for key, declared in reversed(keys.items()):
        meaning = spelled(_help(declared))
        if key != calculator.argument:
            command = click.option(flag(key), required=declared.required, metavar=_metavar(declared), help=meaning)(
                command
            )
        else:
            counted = _COUNTED if isinstance(declared.form, Counts) else {}
            command = click.argument(key, required=declared.required, **counted)(command)
            description += f"\n\n{counted.get('metavar', flag(key))}: {meaning}"
    # A negative argument is no option.
    signed = calculator.argument in keys and getattr(keys[calculator.argument].form, "bounds", None) is ANY
    return click.command(
        name, context_settings={"ignore_unknown_options": signed}, help=re.sub(r"\n +", "\n", spelled(description))
    )(command)


def _counts(words: tuple[str, ...]) -> dict[str, str]:
    counts = {}
    for word in words:
        name, equals, count = word.partition("=")
        if name in counts:
            raise InputError(f"'{name}' is given twice; give its total")
        counts[name] = count if equals else "1"
    return counts


def _metavar(key: Key) -> str:
    if isinstance(key.form, Measured):
        return f'"N{"..." * isinstance(key.form, Column)} {key.form.kind.example}"'.replace("N m3", "N L")
    if isinstance(key.form, Nested):
        return "CSV"
    return "NAME" if isinstance(key.form, Choice) else key.form.describe().split()[-1].upper()


def _help(key: Key) -> str:
    choices = f": {', '.join(key.form.choices)}" if isinstance(key.form, Choice) else ""
    return f"{key.meaning}{choices}.{f' [default: {key.default}]' if key.default else ''}"
