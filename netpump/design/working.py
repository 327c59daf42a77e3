"""A calculation that keeps its working, so that a reader can check each line by hand.

Arithmetic on `Term`s builds the printed formula along with its value:

>>> working = Working("Two showers")
>>> working.step("flow", "All at once", term(2) * term(0.00025, "flow"), "flow").value
0.0005

A "measure", such as "flow" or "rpm", says what a number is, and so which unit `views.working` shows it in. The measure
"" is a plain number.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from netpump.analysis.figures import SI_UNITS, plain
from netpump.errors import InputError
from netpump.model.settings import FORMAT_VERSION
from netpump.units.registry import Q_, Quantity

# The measures of each SI unit, by that unit's suffix in a JSON key. A measure that is not here has no unit in JSON.
_MEASURES_BY_SUFFIX = {
    "m": ("length", "head", "bore", "millimetres"),
    "m3s": ("flow", "hourly", "bulk-hourly", "daily"),
    "m3": ("volume", "litres"),
    "pa": ("pressure", "absolute", "kpa", "bar", "mpa", "kgf", "psi", "maq"),
    "ms": ("velocity",),
    "w": ("power", "kw", "ps", "hp"),
    "rps": ("rpm",),
    "a": ("amperes",),
    "kgm3": ("density",),
    "m2s": ("viscosity",),
    "m2": ("area",),
    "s": ("hours",),
}
_SUFFIX_OF_MEASURE = {measure: suffix for suffix, measures in _MEASURES_BY_SUFFIX.items() for measure in measures}

# A piece of a printed formula: text, or an SI number with its measure.
FormulaPart = str | tuple[float, str]


class Precedence(IntEnum):
    """How tightly a formula holds together, which decides where it needs brackets inside another."""

    SUM = 0
    PRODUCT = 1
    SINGLE = 2


@dataclass(frozen=True, slots=True)
class Term:
    """An SI value, and the `parts` of the formula that gives it."""

    value: float
    parts: tuple[FormulaPart, ...] = ()
    precedence: Precedence = Precedence.SINGLE

    def __add__(self, other: "Term") -> "Term":
        return Term(self.value + other.value, (*self.parts, " + ", *other.parts), Precedence.SUM)

    def __sub__(self, other: "Term") -> "Term":
        parts = (*self.parts, " − ", *other._as_operand(Precedence.PRODUCT))
        return Term(self.value - other.value, parts, Precedence.SUM)

    def __mul__(self, other: "Term") -> "Term":
        parts = (*self._as_operand(Precedence.PRODUCT), " × ", *other._as_operand(Precedence.PRODUCT))
        return Term(self.value * other.value, parts, Precedence.PRODUCT)

    def __truediv__(self, other: "Term") -> "Term":
        parts = (*self._as_operand(Precedence.PRODUCT), " / ", *other._as_operand(Precedence.SINGLE))
        return Term(self.value / other.value, parts, Precedence.PRODUCT)

    def __pow__(self, exponent: float) -> "Term":
        # "2 m^2" would read as an area, so a number with a unit is bracketed too.
        has_unit = len(self.parts) == 1 and not isinstance(self.parts[0], str) and self.parts[0][1]
        base = ("(", *self.parts, ")") if has_unit else self._as_operand(Precedence.SINGLE)
        return Term(self.value**exponent, (*base, f"^{exponent:g}"))

    def _as_operand(self, needed: Precedence) -> tuple[FormulaPart, ...]:
        return self.parts if self.precedence >= needed else ("(", *self.parts, ")")


def term(si: float, measure: str = "") -> Term:
    """A single number. A negative one is bracketed wherever a sum would be."""
    return Term(si, ((si, measure),), Precedence.SUM if si < 0 else Precedence.SINGLE)


def total(terms: list[Term]) -> Term:
    """The sum of some terms, written out."""
    return sum(terms[1:], terms[0]) if terms else term(0.0)


@dataclass(frozen=True, slots=True)
class WorkingStep:
    """One line of working. Its result is shown in each of `measures`. If it has a `name`, it is one of the figures."""

    name: str
    label: str
    formula: Term
    measures: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Calculation:
    """What a calculator found: its `figures` by name, and `notes` on what it assumed and how to use them."""

    title: str
    notes: list[str] = field(default_factory=list)
    _steps: list[WorkingStep] = field(default_factory=list, repr=False)
    _failed: bool = field(default=False, repr=False)

    @property
    def ok(self) -> bool:
        """Whether all that it was asked to check passes."""
        return not self._failed

    @property
    def figures(self) -> dict[str, Quantity | float]:
        """Quantities, or plain numbers where there is no unit."""
        return {name: Q_(value, SI_UNITS[suffix]) if suffix else value for name, value, suffix in self._results()}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        figures = {f"{name}_{suffix}" if suffix else name: plain(value) for name, value, suffix in self._results()}
        return {"netpump": FORMAT_VERSION, "ok": self.ok, **figures, "notes": list(self.notes)}

    def _results(self) -> Iterator[tuple[str, float, str]]:
        """The name, SI value and unit suffix of each step that has a name."""
        for step in self._steps:
            if step.name:
                yield step.name, step.formula.value, _SUFFIX_OF_MEASURE.get(step.measures[0], "")


def steps_of(calculation: Calculation) -> list[WorkingStep]:
    """The lines of working, for views. They are not part of the public API."""
    return calculation._steps


class Working:
    """Writes a `Calculation`, step by step."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._notes: list[str] = []
        self._steps: list[WorkingStep] = []
        self._failed = False

    @property
    def calculation(self) -> Calculation:
        """All that has been written so far."""
        return Calculation(self._title, list(self._notes), list(self._steps), self._failed)

    def step(self, name: str, label: str, formula: Term, *measures: str) -> Term:
        """Add a line, and return its result as a single number for later lines.

        `name` is its key among the figures, or "" for a line that is only shown. The result is shown in each of
        `measures`, and carried on in the first.
        """
        if not math.isfinite(formula.value):
            raise InputError(f"{label}: the figures given are too large to work with")
        measures = measures or ("",)
        self._steps.append(WorkingStep(name, label, formula, measures))
        return term(formula.value, measures[0])

    def note(self, *notes: str) -> None:
        self._notes.extend(notes)

    def fail(self, reason: str) -> None:
        """Record that something the calculator was asked to check does not pass."""
        self._failed = True
        self.note(f"FAIL: {reason}")
