"""The forms of values that are looked up in a catalogue: names, nominal sizes, and counts of named things."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pint

from netpump.errors import InputError, nearest, quoted
from netpump.model.values.forms import NOT_NEGATIVE, POSITIVE, Form, Measured, Number
from netpump.units.kinds import Kind
from netpump.units.numbers import tidy, write_number
from netpump.units.sizes import read_size
from netpump.units.values import Ambient, to_si, write_value


@lru_cache(maxsize=4096)
def catalogue_name(text: str) -> str:
    """A name in the spelling that the catalogues use: lower case, with hyphens.

    >>> catalogue_name("Elbow 90°"), catalogue_name("elbow90"), catalogue_name("SGP")
    ('elbow-90', 'elbow-90', 'sgp')
    """
    name = re.sub(r"[\s_-]+", "-", tidy(text).lower().replace("°", "")).strip("-")
    name = re.sub(r"(?<=\d)-?deg(rees?)?\b", "", name)
    return re.sub(r"^(?:elbows?-?(45|90)|(45|90)-?elbows?)", r"elbow-\1\2", name)


class Name(Form):
    """A name from a catalogue, in any letter case, with spaces or hyphens."""

    def read(self, value: Any) -> str:
        return catalogue_name(super().read(value))

    def describe(self) -> str:
        return "name"


class Choice(Name):
    """One of a fixed set of names."""

    def __init__(self, *choices: str) -> None:
        self.choices = choices

    def read(self, value: Any) -> str:
        if (name := super().read(value)) not in self.choices:
            raise InputError(f"{quoted(value)} is not known{nearest(name, self.choices)}")
        return name

    def describe(self) -> str:
        return ", ".join(f"`{choice}`" for choice in self.choices)


class NominalSize(Form):
    """A size such as `DN50` or `2 in`. It stays text, because its bore depends on the material."""

    def read(self, value: Any) -> str:
        text = f"{value.magnitude:g} {value.units:~}" if isinstance(value, pint.Quantity) else super().read(value)
        if text.strip().lower() == "auto":
            return "auto"
        read_size(text)
        return text

    def describe(self) -> str:
        return "nominal size"


_NAME, _COUNT = Name(), Number(NOT_NEGATIVE, whole=True)


class Counts(Form):
    """Catalogue names with how many of each. A list counts each name as often as it stands there.

    >>> Counts().read("2 x Elbow 90, gate valve; tee-run: 3, exit x1")
    {'elbow-90': 2, 'gate-valve': 1, 'tee-run': 3, 'exit': 1}
    """

    def read(self, value: Any) -> dict[str, float]:
        if isinstance(value, str):
            value = [item for item in re.split("[,;\n、，；]", value) if item.strip()]
        pairs: list[tuple[Any, Any]]
        if isinstance(value, list | tuple):
            pairs = [pair for item in value for pair in _counted(item)]
        elif isinstance(value, Mapping):
            pairs = list(value.items())
        else:
            raise InputError(f"expected names with counts, such as {{name: 2, other: 1}}, not {quoted(value)}")
        counts: dict[str, float] = {}
        for typed, count in pairs:
            name = _NAME.read(typed)
            try:
                if count is None:
                    raise InputError(f"needs a count, such as '{name}: 1'")
                counts[name] = counts.get(name, 0) + _COUNT.read(count)
            except InputError as error:
                raise InputError(f"{name} {error}") from None
        return counts

    def write(self, value: Any) -> dict[str, str]:
        return {name: write_number(count) for name, count in value.items()}

    def describe(self) -> str:
        return "name: count"


def _counted(item: Any) -> list[tuple[Any, Any]]:
    """The name and count in one item of a list: `elbow-90`, `elbow-90: 2`, `2 x elbow-90` or `elbow-90 x 2`."""
    if isinstance(item, Mapping):
        return list(item.items())
    text = tidy(Form().read(item))[:200]
    if found := re.fullmatch(r"(.+?)(?: ?[:=×*]| x) ?(-?[\d.]+)", text):
        return [(found[1], found[2])]
    if found := re.fullmatch(
        r"(?!(?:45|90) (?:deg|elbow|bend))(\d+)(?: ?[×*] ?| ?x | )(\D.*|(?:45|90)\D.*)", text, re.I
    ):
        return [(found[2], found[1])]
    return [(text, 1)]


@dataclass(frozen=True)
class BySize(Form):
    """A length for each nominal size."""

    kind: Kind

    def read(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise InputError(f"expected a value for each size, such as {{DN50: 1 {self.kind.example}}}")
        return {NominalSize().read(size): Measured(self.kind, POSITIVE).read(each) for size, each in value.items()}

    def si(self, value: Any, ambient: Ambient) -> dict[str, float]:
        return {size: to_si(each, self.kind) for size, each in value.items()}

    def write(self, value: Any) -> dict[str, str]:
        return {size: write_value(each, self.kind) for size, each in value.items()}

    def describe(self) -> str:
        return "size: length"
