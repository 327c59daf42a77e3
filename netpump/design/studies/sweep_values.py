"""The cases of a sweep, from the values that are given for each key."""

import re
from collections.abc import Iterable, Mapping
from itertools import product, takewhile

import numpy as np
import pint

from netpump.errors import InputError, quoted
from netpump.model.changes import apply_changes
from netpump.model.network import Network
from netpump.units.numbers import is_number
from netpump.units.registry import Quantity

# The new value of each "ID.key".
Changes = Mapping[str, object]
SweptValues = Mapping[str, Iterable[object] | Quantity]


def sweep_cases(network: Network, values: SweptValues) -> dict[str, Changes]:
    """Every combination, the last key changing fastest, each named by its values."""
    if not isinstance(values, Mapping) or not values:
        raise InputError("a sweep needs its values as {'ID.key': [value, ...]}")
    columns = {path: _named_values(network, path, each) for path, each in values.items()}
    return {
        ", ".join(names): {path: columns[path][name] for path, name in zip(columns, names, strict=True)}
        for names in product(*columns.values())
    }


def _named_values(network: Network, path: str, values: Iterable[object] | Quantity) -> dict[str, object]:
    """One key's values by name. One that cannot be read is bad input, and stops the sweep before it starts."""
    try:
        listed = _split(values) if isinstance(values, str) else list(values)
    except TypeError:
        listed = []
    if not listed:
        raise InputError(f"{path}: needs a list of values")
    trial, named = network.copy(), {}
    for each in listed:
        value = each.item() if isinstance(each, np.generic) else each
        apply_changes(trial.graph, {}, {path: value})
        name = f"{value:.10g~C}" if isinstance(value, pint.Quantity) else str(value)
        if name in named:
            raise InputError(f"{path}: {quoted(name)} is given twice")
        named[name] = value
    return named


def _split(text: str) -> list[str]:
    """Values between semicolons or commas, or numbers followed by one unit.

    >>> _split("80 90 100 %"), _split("DN50, DN65"), _split("1,5 m; 2 m"), _split("1 1/2 in")
    (['80 %', '90 %', '100 %'], ['DN50', 'DN65'], ['1,5 m', '2 m'], ['1 1/2 in'])
    """
    separator = ";" if ";" in text else r",(?!\d)"  # a comma before a digit is part of a number
    values = [value.strip() for value in re.split(separator, text) if value.strip()]
    has_fraction = re.search(r"\d/\d", text)
    if len(values) == 1 and not has_fraction:
        words = text.split()
        numbers = len(list(takewhile(is_number, words)))
        values = [*words[: numbers - 1], " ".join(words[numbers - 1 :])] if numbers else words
    if not values:
        return values
    last_number, _, unit = values[-1].partition(" ")
    if all(map(is_number, (*values[:-1], last_number))):
        return [f"{number} {unit}".strip() for number in (*values[:-1], last_number)]
    return values
