"""The forms that a key's value can take. Text, numbers and quantities are here, and names are in `name_forms`.

Reading a value that has already been read gives an equal value, so values that a user puts straight into the graph are
checked in the same way.
"""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pint

from netpump.errors import InputError, quoted
from netpump.units import kinds
from netpump.units.kinds import Kind
from netpump.units.numbers import read_number, tidy, write_number
from netpump.units.values import Absolute, Ambient, read_column, read_value, to_si, write_value

_TRUE = ("true", "yes", "y", "on", "1")
_SMALLEST = 1e-30


class Form:
    """How one sort of value is read, converted and written. This base class is plain text."""

    def read(self, value: Any) -> Any:
        """The value as the graph holds it, sharing nothing mutable with `value`. Raises `InputError` if it is wrong."""
        if type(value) is str:
            return value
        if isinstance(value, bool) or not isinstance(value, str | Real):
            raise InputError(f"expected text, not {quoted(value)}")
        return str(value)

    def si(self, value: Any, ambient: Ambient) -> Any:
        """The value as a `Model` holds it, from what `read` returned."""
        return value

    def write(self, value: Any) -> Any:
        """The value as a file holds it, from what `read` returned: text, or lists and mappings of text."""
        return str(value)

    def describe(self) -> str:
        """What the value is, in a few words for the docs."""
        return "text"


@dataclass(frozen=True)
class Bounds:
    """The range of a number, in SI. It may equal `least` or `most`, but must be greater than `above`."""

    least: float | None = None
    above: float | None = None
    most: float | None = None

    def check(self, number: float, scale: float = 1.0, unit: str = "") -> None:
        """Refuse a number that is out of range. The message shows the bound × `scale`, followed by `unit`."""
        if self.least is not None and number < self.least:
            raise InputError(
                "cannot be negative" if self.least == 0 else f"must be at least {self.least * scale:g}{unit}"
            )
        if self.above is not None and number <= self.above:
            raise InputError(f"must be more than {self.above * scale:g}{unit if self.above else ''}")
        if 0 < number < _SMALLEST and 0 in (self.least, self.above):
            raise InputError("is too small to calculate with")
        if self.most is not None and number > self.most:
            raise InputError(f"must be at most {self.most * scale:g}{unit}")


ANY, POSITIVE, NOT_NEGATIVE = Bounds(), Bounds(above=0), Bounds(least=0)


@dataclass(frozen=True)
class Measured(Form):
    """A number with its unit."""

    kind: Kind
    bounds: Bounds = ANY

    def read(self, value: Any) -> Any:
        quantity = read_value(value, self.kind)
        if self.bounds is not ANY and type(quantity) is not Absolute:
            self.check(to_si(quantity, self.kind))
        return quantity

    def check(self, si: float) -> None:
        """Refuse a number that is out of range, and show the bound in the kind's usual unit."""
        try:
            self.bounds.check(si)
        except InputError:
            one = to_si(read_value(f"1 {self.kind.example}", self.kind), self.kind)
            self.bounds.check(si, 1 / one, f" {self.kind.example}")

    def si(self, value: Any, ambient: Ambient) -> Any:
        return to_si(value, self.kind, ambient)

    def write(self, value: Any) -> str:
        return write_value(value, self.kind)

    def describe(self) -> str:
        return self.kind.name


class AsGiven(Measured):
    """A quantity that is not converted to SI, because its unit decides its meaning: a speed in % or in rpm."""

    def si(self, value: Any, ambient: Ambient) -> Any:
        return value


class ColumnForm(Measured):
    """Numbers followed by one unit, or a list of values. Heads given as pressures are of water at 20 °C."""

    def read(self, value: Any) -> Any:
        column = read_column(value, self.kind)
        for point, number in enumerate(to_si(column, self.kind), start=1):
            try:
                self.check(number)
            except InputError as error:
                raise InputError(f"point {point} {error}") from None
        return column

    def si(self, value: Any, ambient: Ambient) -> tuple[float, ...]:
        return tuple(to_si(value, self.kind).tolist())

    def describe(self) -> str:
        return f"column of {self.kind.name}"


@dataclass(frozen=True)
class Number(Form):
    """A number with no unit."""

    bounds: Bounds = ANY
    whole: bool = False

    def read(self, value: Any) -> float:
        number = read_number(value)
        self.bounds.check(number)
        if self.whole and number % 1:
            raise InputError(f"must be a whole number, not {number:g}")
        return int(number) if self.whole else number

    def write(self, value: Any) -> str:
        return write_number(value)

    def describe(self) -> str:
        return "whole number" if self.whole else "number"


@dataclass(frozen=True)
class Coefficient(Form):
    """Kv or Cv: a number, which may carry the flow unit that it is defined in."""

    unit: str

    def read(self, value: Any) -> float:
        if isinstance(value, pint.Quantity) or (isinstance(value, str) and re.search(r"\d\s*[a-df-zA-DF-Z]", value)):
            value = read_value(value, kinds.FLOW)
            value = to_si(value, kinds.FLOW) / to_si(read_value(f"1 {self.unit}", kinds.FLOW), kinds.FLOW)
        return Number(POSITIVE).read(value)

    def write(self, value: Any) -> str:
        return write_number(value)

    def describe(self) -> str:
        return "number"


class Flag(Form):
    """True or false, also written as yes or no, on or off, 1 or 0."""

    def read(self, value: Any) -> bool:
        word = tidy(str(value)).lower()
        if word not in (*_TRUE, "false", "no", "n", "off", "0"):
            raise InputError(f"expected true or false, not {quoted(value)}")
        return word in _TRUE

    def write(self, value: Any) -> str:
        return "true" if value else "false"

    def describe(self) -> str:
        return "true or false"


class CountOrFlag(Number):
    """A count, where `true` stands for one."""

    def read(self, value: Any) -> float:
        return super().read(int(Flag().read(value)) if str(value).isalpha() else value)


@dataclass(frozen=True)
class OneOf(Form):
    """A quantity of any of several kinds. It is not converted to SI, because other keys decide its meaning."""

    choices: tuple[Kind, ...]

    def read(self, value: Any) -> Any:
        return read_value(value, self._kind(value))

    def write(self, value: Any) -> str:
        return write_value(value, self._kind(value))

    def describe(self) -> str:
        return " or ".join(kind.name for kind in self.choices)

    def _kind(self, value: Any) -> Kind:
        for kind in self.choices:
            with suppress(InputError):
                read_value(value, kind)
                return kind
        return self.choices[0]


class Position(Form):
    """Two coordinates, in any one scale."""

    def read(self, value: Any) -> tuple[float, float]:
        if isinstance(value, str):
            text = tidy(value).strip("[]()")
            value = re.split(r"[,;]? |;" if " " in text or ";" in text else ",", text)
        elif isinstance(value, Mapping) and set(value) == {"x", "y"}:
            value = [value["x"], value["y"]]
        if not isinstance(value, Sequence | np.ndarray) or len(value) != 2:
            raise InputError("expected two numbers, such as [10, 25]")
        return self._coordinate(value[0]), self._coordinate(value[1])

    def _coordinate(self, value: Any) -> float:
        try:
            return read_number(value)
        except InputError:
            return to_si(read_value(value, kinds.LENGTH), kinds.LENGTH)

    def write(self, value: Any) -> list[str]:
        return [write_number(number) for number in value]

    def describe(self) -> str:
        return "[x, y]"
