"""Values that come in series: patterns, times of day, plan vertices, and the curves of tanks and valves."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from netpump.errors import InputError, quoted
from netpump.model.values.forms import NOT_NEGATIVE, Bounds, ColumnForm, Form, Position
from netpump.model.values.keys import key
from netpump.units import kinds
from netpump.units.numbers import read_number, tidy, write_number
from netpump.units.values import Ambient, to_si

DAY = 86400
_CLOCK = re.compile(r"(\d{1,2})(?::([0-5]\d)(?::([0-5]\d))?)? ?([ap]m)?")


class Factors(Form):
    """Plain numbers, one for each period of a pattern."""

    def read(self, value: Any) -> tuple[float, ...]:
        words = re.split(r"[,;]? |;", tidy(value)) if isinstance(value, str) else value
        words = [words] if isinstance(words, int | float) else words
        if not isinstance(words, Sequence | np.ndarray) or not len(words):
            raise InputError(f"expected numbers, such as '0.5 1 1.5', not {quoted(value)}")
        return tuple(map(read_number, words))

    def write(self, value: Any) -> str:
        return " ".join(map(write_number, value))

    def describe(self) -> str:
        return "numbers"


class Clock(Form):
    """A time of day. The graph holds it as text; in SI it is seconds past midnight."""

    def read(self, value: Any) -> str:
        return clock_text(read_clock(super().read(value)))

    def si(self, value: Any, ambient: Ambient) -> int:
        return read_clock(value)

    def describe(self) -> str:
        return "time of day"


def read_clock(text: str) -> int:
    """The seconds past midnight of a time of day.

    >>> read_clock("06:30"), read_clock("12 am"), read_clock("1:00:05 PM")
    (23400, 0, 46805)
    """
    match = _CLOCK.fullmatch(tidy(text).lower())
    if not match or not (match[2] or match[4]) or (match[4] and int(match[1]) > 12):
        raise InputError(f"expected a time of day, such as 06:30 or 6:30 pm, not {quoted(text)}")
    hours = int(match[1]) % 12 + 12 * (match[4] == "pm") if match[4] else int(match[1])
    if (seconds := 3600 * hours + 60 * int(match[2] or 0) + int(match[3] or 0)) > DAY:
        raise InputError(f"{quoted(text)} is past the end of the day")
    return seconds


def clock_text(seconds: float) -> str:
    """Seconds as hours and minutes, with the seconds only where there are some.

    >>> clock_text(23400), clock_text(90061)
    ('06:30', '25:01:01')
    """
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{second:02}" if second else "")


class Vertices(Form):
    """Points on a plan."""

    def read(self, value: Any) -> tuple[tuple[float, float], ...]:
        if not isinstance(value, list | tuple):
            raise InputError("expected points, such as [[10, 25], [10, 40]]")
        return tuple(map(Position().read, value))

    def write(self, value: Any) -> list[list[str]]:
        return [Position().write(point) for point in value]

    def describe(self) -> str:
        return "list of [x, y]"


class _LossColumn(ColumnForm):
    """A column of losses. Pressures become heads of the network's own liquid, and not of water as for a pump."""

    def si(self, value: Any, ambient: Ambient) -> tuple[float, ...]:
        return tuple(to_si(value, self.kind, ambient).tolist())


@dataclass(slots=True, kw_only=True)
class VolumeCurve:
    """What a tank of any shape holds. Points are joined by straight lines."""

    level: tuple[float, ...] = key(ColumnForm(kinds.LENGTH), "Rising levels", required=True)
    volume: tuple[float, ...] = key(ColumnForm(kinds.VOLUME), "The volume at each", required=True)


@dataclass(slots=True, kw_only=True)
class LossCurve:
    """What a `general-purpose` valve loses, either way. Points are joined by straight lines, extended at the ends."""

    flow: tuple[float, ...] = key(ColumnForm(kinds.FLOW), "Rising flows", required=True)
    loss: tuple[float, ...] = key(_LossColumn(kinds.HEAD), "The loss at each", required=True)


@dataclass(slots=True, kw_only=True)
class OpeningCurve:
    """The characteristic of a `positional` valve. Straight lines join its points, and run on to shut and open."""

    opening: tuple[float, ...] = key(ColumnForm(kinds.RATIO, Bounds(least=0, most=1)), "Rising openings", required=True)
    capacity: tuple[float, ...] = key(ColumnForm(kinds.RATIO, NOT_NEGATIVE), "The share of its full Kv", required=True)
