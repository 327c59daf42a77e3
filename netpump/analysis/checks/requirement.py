"""What the module of a kind of check provides: its `Requirement`s, and a `KindDefinition` that lists them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.check import ROUNDING_SLACK, Check, CheckKind, Judge
from netpump.analysis.operation import Plant
from netpump.model.values.series import clock_text
from netpump.physics import Floats, Ints, Mask
from netpump.units.display import Measure

# Margins are pure numbers, so that those of different kinds can be added. A margin of pressure or head is a share of
# this head, in m; any other is a share of its limit.
HEAD_SCALE = 10.0
# The value of an element that has none because it is cut off. It fails any minimum, with a margin of −1.
CUT_OFF = -np.inf
NO_UNKNOWN = -1


class Target(Enum):
    """What a requirement is made of. Pumps are links too, but their checks are listed first, pump by pump."""

    NODE = auto()
    LINK = auto()
    PUMP = auto()


class Readings:
    """A requirement's values and limits in one case, in SI, with a row for each of its elements.

    A value is NaN where the element is not judged in this case. `spare` is how far each is on the right side of its
    limit, `slack` included, so a row has `failed` where that is negative.
    """

    __slots__ = ("failed", "is_maximum", "limit", "slack", "spare", "value")

    def __init__(
        self, value: Floats, limit: Floats, *, is_maximum: Mask | bool = False, slack: Floats | float = ROUNDING_SLACK
    ) -> None:
        self.value, self.limit, self.is_maximum, self.slack = value, limit, is_maximum, slack
        if isinstance(is_maximum, bool):
            self.spare: Floats = (limit - value if is_maximum else value - limit) + slack
        else:
            self.spare = np.where(is_maximum, limit - value, value - limit) + slack
        self.failed: Mask = self.spare < 0


class Dependence(NamedTuple):
    """How a figure follows a small change in the network: it changes by `rate` × (Δ`plus` − Δ`minus`).

    `plus` and `minus` number the unknowns: each link's flow, and after them each node's head (see `head_unknown`).
    """

    rate: Floats | float = 0.0
    plus: Ints | int = NO_UNKNOWN
    minus: Ints | int = NO_UNKNOWN


class LinearMargins(NamedTuple):
    """The margins of some of a requirement's `rows`, and how they follow a small change.

    With `sets_pump_head`, a pump that has no curve is given the head that meets them.
    """

    rows: Ints
    margin: Floats
    dependence: Dependence
    sets_pump_head: bool = False

    def of_rows(self, wanted: Mask) -> "LinearMargins":
        """Only the rows that are marked. `wanted` runs over all of the requirement's rows."""
        if (kept := wanted[self.rows]).all():
            return self
        rate, plus, minus = (each[kept] if each.ndim else each for each in map(np.asarray, self.dependence))
        return self._replace(rows=self.rows[kept], margin=self.margin[kept], dependence=Dependence(rate, plus, minus))


class Spell(NamedTuple):
    """One element over a simulation: the `time` of its worst step, and the seconds for which it failed in all."""

    time: int
    seconds_failed: int


class Requirement(ABC):
    """One sort of limit, on every element of a network that has it. It is built once, and then judges any solve.

    `at` has the node or link of each row. A subclass must give `compare`, `subject` and `source`; the rest is optional.
    """

    kind: ClassVar[CheckKind]
    measure: ClassVar[Measure]
    target: ClassVar[Target]
    situations: ClassVar[frozenset[Situation]] = frozenset(Situation)

    def __init__(self, plant: Plant, at: Iterable[int]) -> None:
        self.system, self.weight = plant.system, plant.model.ambient.weight
        self.at: Ints = np.fromiter(at, dtype=np.intp)
        self._ids = self.system.node_ids if self.target is Target.NODE else self.system.link_ids

    @abstractmethod
    def compare(self, case: SolvedCase) -> Readings:
        """Every value against its limit. Studies call this thousands of times, so it words nothing."""

    @abstractmethod
    def subject(self, case: SolvedCase, row: int) -> str:
        """The start of a message, which the value follows: "P1 runs at"."""

    @abstractmethod
    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        """Where the limit was set, to follow "limit from": "limits.max_velocity", or "its design_flow"."""

    def note(self, case: SolvedCase, readings: Readings, row: int) -> str:
        """What follows the limit in a message: what it is made of, or why it is not met."""
        return ""

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        """How each value follows the heads and flows. Sizing and advice search faster where this is given."""
        return Dependence()

    def reported(self, situation: Situation, spare: Floats) -> list[int]:
        """The rows that become checks: by default, all that are judged."""
        return np.flatnonzero(~np.isnan(spare)).tolist()

    def severity(self, readings: Readings) -> Floats:
        """A simulation reports each row at the step where this is greatest."""
        return -self.margins(readings)

    def over_time(self, worst: Check, spell: Spell) -> Check:
        """A simulation's check, from that of the worst step."""
        return replace(worst, message=f"at {clock_text(spell.time)} {worst.message}")

    def id(self, row: int) -> str:
        return self._ids[self.at[row]]

    def head_unknown(self, nodes: Ints) -> Ints:
        """The number of each node's head among the unknowns of a `Dependence`."""
        return self.system.link_count + nodes

    def check(self, case: SolvedCase, readings: Readings, row: int, when: str = "") -> Check:
        """One row, with its message. `when` says in which case, if that is not the peak."""
        slack, is_maximum = readings.slack, readings.is_maximum
        judge = Judge(case.display, self.kind, self.measure, slack if isinstance(slack, float) else slack[row])
        word = judge.at_most if (is_maximum if isinstance(is_maximum, bool) else is_maximum[row]) else judge.at_least
        value, limit = readings.value.item(row), readings.limit.item(row)
        return word(
            self.id(row),
            self.subject(case, row),
            value,
            limit,
            when + self.note(case, readings, row),
            self.source(case, readings, row),
        )

    def margins(self, readings: Readings) -> Floats:
        """What each row has to spare, as a pure number: negative where it fails, and NaN where it is not judged."""
        margins = readings.spare / self._scale(readings)
        margins[margins == CUT_OFF] = -1.0
        return margins

    def linear_margins(self, case: SolvedCase) -> Iterator[LinearMargins]:
        """The margins of the rows that are judged, for a search."""
        yield self._linear(case, self.compare(case))

    def _linear(self, case: SolvedCase, readings: Readings) -> LinearMargins:
        rate, plus, minus = self.dependence(case, readings)
        rate = np.where(readings.is_maximum, -1.0, 1.0) * rate / self._scale(readings)
        rows = np.flatnonzero(~np.isnan(readings.spare))
        rate, plus, minus = (each[rows] if np.ndim(each) else each for each in map(np.asarray, (rate, plus, minus)))
        return LinearMargins(rows, self.margins(readings)[rows], Dependence(rate, plus, minus))

    def _scale(self, readings: Readings) -> Floats | float:
        if self.measure == "pressure":
            return HEAD_SCALE * self.weight
        if self.measure == "head":
            return HEAD_SCALE
        return np.where(readings.limit == 0, 1.0, np.abs(readings.limit))


class BuildsRequirement(Protocol):
    """A subclass of `Requirement`, which finds its own elements and limits in a plant."""

    @property
    def situations(self) -> frozenset[Situation]: ...

    @property
    def target(self) -> Target: ...

    def __call__(self, plant: Plant, /) -> Requirement: ...


@dataclass(frozen=True, slots=True)
class KindDefinition:
    """One kind of check.

    `measure` is that of its value and limit, if it has any. `consequence` says what failing it means, to follow "a
    smaller pipe would", with `{}` for the id. A kind that a study makes for itself has no `requirements`.
    """

    kind: CheckKind
    measure: Measure | None
    consequence: str
    requirements: tuple[BuildsRequirement, ...] = ()
