"""A calculation that keeps its working. Arithmetic on `Term`s builds the printed formula along with its value."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from netpump.analysis.figures import SI_UNITS, plain
from netpump.errors import InputError, nearest, quoted
from netpump.model.settings import FORMAT_VERSION
from netpump.model.values.keys import Nested
from netpump.units.registry import Q_, Quantity
from netpump.units.values import COLD_WATER

# Each measure's JSON suffix, which gives its SI unit. A measure that is not here is a plain number.
_SUFFIXES = {
    measure: suffix
    for measures, suffix in {
        ("length", "head", "bore", "millimetres"): "m",
        ("flow", "hourly", "bulk-hourly", "daily"): "m3s",
        ("volume", "litres"): "m3",
        ("pressure", "absolute", "kpa", "bar", "mpa", "kgf", "psi", "maq"): "pa",
        ("velocity",): "ms",
        ("power", "kw", "ps", "hp"): "w",
        ("rpm",): "rps",
        ("amperes",): "a",
        ("density",): "kgm3",
        ("viscosity",): "m2s",
        ("area",): "m2",
        ("hours",): "s",
    }.items()
    for measure in measures
}
_SUM, _PRODUCT, _ALONE = range(3)


@dataclass(frozen=True, slots=True)
class Term:
    """An SI value and its formula, whose `parts` are text, or an SI number with the measure to show it in."""

    value: float
    parts: tuple[str | tuple[float, str], ...] = ()
    binds: int = _ALONE

    def __add__(self, other: "Term") -> "Term":
        return Term(self.value + other.value, (*self.parts, " + ", *other.parts), _SUM)

    def __sub__(self, other: "Term") -> "Term":
        return Term(self.value - other.value, (*self.parts, " − ", *other._within(_PRODUCT)), _SUM)

    def __mul__(self, other: "Term") -> "Term":
        return Term(self.value * other.value, (*self._within(_PRODUCT), " × ", *other._within(_PRODUCT)), _PRODUCT)

    def __truediv__(self, other: "Term") -> "Term":
        return Term(self.value / other.value, (*self._within(_PRODUCT), " / ", *other._within(_ALONE)), _PRODUCT)

    def __pow__(self, exponent: float) -> "Term":
        has_unit = len(self.parts) == 1 and not isinstance(self.parts[0], str) and self.parts[0][1]
        return Term(self.value**exponent, (*self._within(_ALONE + bool(has_unit)), f"^{exponent:g}"))

    def _within(self, binds: int) -> tuple[str | tuple[float, str], ...]:
        return self.parts if self.binds >= binds else ("(", *self.parts, ")")


def term(si: float, measure: str = "") -> Term:
    return Term(si, ((si, measure),), _SUM if si < 0 else _ALONE)


def total(terms: list[Term]) -> Term:
    return sum(terms[1:], terms[0]) if terms else term(0.0)


@dataclass(frozen=True, slots=True)
class Step:
    """One line of working. Its result is shown in each of `measures`; with a `name`, it is one of the figures."""

    name: str
    label: str
    formula: Term
    measures: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Calculation:
    """What a calculator found: its `figures` by name, and `notes` on what it assumed and how to use them."""

    title: str
    notes: list[str] = field(default_factory=list)
    _steps: list[Step] = field(default_factory=list, repr=False)
    _failures: list[str] = field(default_factory=list, repr=False)

    @property
    def ok(self) -> bool:
        """Whether all that it was asked to check passes."""
        return not self._failures

    @property
    def figures(self) -> dict[str, Quantity]:
        """Quantities, or plain numbers where there is no unit."""
        return {name: Q_(value, SI_UNITS[suffix]) if suffix else value for name, value, suffix in self._named()}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        figures = {f"{name}_{suffix}" if suffix else name: plain(value) for name, value, suffix in self._named()}
        return {"netpump": FORMAT_VERSION, "ok": self.ok, **figures, "notes": list(self.notes)}

    def _named(self) -> list[tuple[str, float, str]]:
        return [(s.name, s.formula.value, _SUFFIXES.get(s.measures[0], "")) for s in self._steps if s.name]


class Working:
    """Writes a `Calculation`, step by step."""

    def __init__(self, title: str) -> None:
        self.calculation = Calculation(title)

    def step(self, name: str, label: str, formula: Term, *measures: str) -> Term:
        """Add a line, and return its result as a term for later lines."""
        if not math.isfinite(formula.value):
            raise InputError(f"{label}: the figures given are too large to work with")
        measures = measures or ("",)
        self.calculation._steps.append(Step(name, label, formula, measures))
        return term(formula.value, measures[0])

    def note(self, *notes: str) -> None:
        self.calculation.notes.extend(notes)

    def fail(self, why: str) -> None:
        self.calculation._failures.append(why)
        self.note(f"FAIL: {why}")


def steps_of(calculation: Calculation) -> list[Step]:
    return calculation._steps


@dataclass(frozen=True, slots=True)
class Calculator:
    """`record` is a dataclass of `key()` fields, whose docstring is the help; `work` takes one of them, in SI.

    `argument` is the key that the command takes without a flag. Messages write a key in backticks. A record with an
    `around` has its heads, mass flows and absolute pressures read in that liquid and atmosphere.
    """

    record: type
    work: Callable[[Any], Calculation]
    argument: str = ""

    def __call__(self, inputs: Mapping[str, Any]) -> Calculation:
        form = Nested(self.record)
        values = form.read(inputs)
        try:
            return self.work(form.si(values, getattr(form.si(values, COLD_WATER), "ambient", COLD_WATER)))
        except (OverflowError, ZeroDivisionError):
            raise InputError("the figures given are too large or too small to work with") from None


def calculate(calculators: Mapping[str, Calculator], name: str, keys: Mapping[str, Any]) -> Calculation:
    if name not in calculators:
        raise InputError(f"no calculator is named {quoted(name)}{nearest(name, calculators)}")
    return calculators[name](keys)
