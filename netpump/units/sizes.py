"""Nominal pipe sizes as people write them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from netpump.errors import InputError, quoted
from netpump.units.numbers import split_number, tidy

DN_BY_INCH = {
    0.125: 6, 0.25: 8, 0.375: 10, 0.5: 15, 0.625: 18, 0.75: 20, 1: 25, 1.25: 32, 1.5: 40, 2: 50, 2.5: 65, 3: 80,
    3.5: 90,
} | {inch: 25 * inch for inch in range(4, 81)}  # fmt: skip
INCH_BY_DN: dict[float, float] = {dn: inch for inch, dn in DN_BY_INCH.items()}

_PREFIX = re.compile(r"(dn/od|dn|nps|nb|od|de|su|vp|pe|d|ø|φ|⌀|呼び径)?[ .-]?(.*)")
_WITH_SECOND_NAME = re.compile(r"([^(]+?) ?\((.+)\)")
_INCH_MARK = re.compile(r"(in\.?|inch|inches|\"|''|b)( ?(nb|nps|ø|φ))?|nps")
_METRIC_MARK = re.compile(r"(mm)? ?(a|su|nb|dn|od|ø|φ|⌀)?")


@dataclass(frozen=True, slots=True)
class Size:
    """A nominal size. `number` is in millimetres; `series` is "inch", "dn", or "own" for a material's own numbering."""

    number: float
    series: str


@lru_cache(maxsize=1024)
def read_size(text: str) -> Size:
    """Read a nominal size, in any of the usual ways of writing one.

    >>> {read_size(text).number for text in ("DN50", "dn 50", "50A", "2B", "2 in", "50A (2B)")}
    {50.0}
    """
    typed = tidy(text[:200]).lower()
    if not (both := _WITH_SECOND_NAME.fullmatch(typed)):
        return _one_size(typed, text)
    first, second = _one_size(both[1], text), _one_size(both[2], text)
    if first.number != second.number:
        raise InputError(f"{quoted(text)} names two sizes, DN{first.number:g} and DN{second.number:g}")
    return first


def _one_size(typed: str, text: str) -> Size:
    found = _PREFIX.fullmatch(typed)
    prefix, rest = found.groups("") if found else ("", "")
    try:
        number, mark = split_number(rest)
    except InputError as error:
        if "could be" in str(error):
            raise
        number, mark = 0, "?"
    mark = mark.lstrip("-")
    # No DN is a fraction.
    if _INCH_MARK.fullmatch(mark) or (not mark and (prefix == "nps" or (not prefix and number < 4 and number % 1))):
        if number in DN_BY_INCH:
            return Size(float(DN_BY_INCH[number]), "inch")
    elif _METRIC_MARK.fullmatch(mark) and number > 0:
        if not (prefix or mark) and number <= 12:
            raise InputError(f"{quoted(text)} could be {number:g} in or DN{number:g}; write the one that you mean")
        return Size(number, "dn" if prefix in ("dn", "nb") or mark.endswith(("a", "nb", "dn")) else "own")
    raise InputError(
        f"{quoted(text)} is not a nominal size; write it as DN50, 50A or 2 in, or give the bore as diameter"
    )
