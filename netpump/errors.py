"""netpump's exceptions, and helpers for wording their messages."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

_MOST_SHOWN = 50
_MOST_COMPARED = 5000


class Origin(NamedTuple):
    """Where a value was written: a file with a line number, or with a sheet and cell."""

    source: str
    place: int | str | None = None

    def __str__(self) -> str:
        return self.source if self.place is None else f"{self.source}:{self.place}"


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault in the input, with the place where it was written if that is known."""

    message: str
    origin: Origin | None = None

    def __str__(self) -> str:
        # An id may hold a line break or an escape code, which must not reach a terminal as one.
        text = f"{self.origin}: {self.message}" if self.origin else self.message
        return re.sub(r"[\0-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], text)


class NetpumpError(Exception):
    """The base of every error that netpump raises on purpose."""


class InputError(NetpumpError, ValueError):
    """The input is wrong. `problems` holds every fault found, in the order of the file."""

    problems: tuple[Problem, ...]

    def __init__(self, problems: str | Iterable[Problem], origin: Origin | None = None) -> None:
        found = [Problem(problems, origin)] if isinstance(problems, str) else problems
        self.problems = tuple(sorted(dict.fromkeys(found), key=_reading_order))
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_SHOWN]]
        if len(self.problems) > _MOST_SHOWN:
            lines.append(f"... and {len(self.problems) - _MOST_SHOWN} more")
        return "\n".join(lines)


class NoSolutionError(NetpumpError):
    """The network has no steady state, or no design meets its limits. `elements` holds the ids at fault."""

    elements: tuple[str, ...]

    def __init__(self, message: str, elements: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.elements = tuple(elements)


def _reading_order(problem: Problem) -> tuple[str, int]:
    origin = problem.origin
    return (origin.source, origin.place if isinstance(origin.place, int) else 0) if origin else ("", 0)


def nearest(name: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown name: the closest right one, or a short list.

    >>> nearest("lenght", ["length", "size"])
    "; did you mean 'length'?"
    """
    return _nearest(name[:80].lower(), tuple(islice(choices, _MOST_COMPARED)))


@lru_cache(maxsize=256)  # one misspelling may be on every line of a large file
def _nearest(name: str, known: tuple[str, ...]) -> str:
    by_lower = {choice.lower(): choice for choice in known}
    if close := get_close_matches(name, by_lower, n=1):
        return f"; did you mean '{by_lower[close[0]]}'?"
    return f"; choose from {', '.join(known)}" if 0 < len(known) <= 24 else ""


def listing(names: Iterable[str], most: int = 6) -> str:
    """Names for a message, cut short where there are many.

    >>> listing("abcd", most=2)
    'a, b and 2 more'
    """
    every = list(names)
    return ", ".join(every[:most]) + (f" and {len(every) - most} more" if len(every) > most else "")


def quoted(value: object) -> str:
    """A user's value for a message, cut short where it is long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
