"""`repeat`: a typical floor, written once and copied for each number of a range."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from netpump.errors import InputError, Problem, quoted
from netpump.files.tree import Located, origin_of, overlaid
from netpump.model.elements import BY_SECTION, Node
from netpump.model.values.keys import faults_under, unknown_key
from netpump.units import kinds
from netpump.units.numbers import tidy
from netpump.units.registry import Q_, Quantity
from netpump.units.values import read_quantity

MOST_REPEATED = 500_000
MOST_REPEATED_TEXT = 100_000_000

_RANGE = re.compile(r"(-?\d{1,9}) ?(?:\.{2,3}|to|[-~〜]) ?(-?\d{1,9})")
_PLACEHOLDER = re.compile(r"<\s*n\s*(?:([+-])\s*(\d{1,9})\s*)?>")

Elements = dict[str, dict[str, Located]]


@dataclass(frozen=True, slots=True)
class _Repeat:
    """One entry of `repeat`: the number of each copy, the height from one to the next, and the elements to copy."""

    numbers: range
    rise: Quantity
    sections: Elements


def section_entries(holder: Mapping[str, Any], section: str, problems: list[Problem]) -> dict[str, Located]:
    """A section's elements as mappings; `header: 0 m` is short for `header: {elevation: 0 m}`."""
    listed = holder.get(section) or {}
    if not isinstance(listed, Mapping):
        problems.append(Problem(f"{section}: expected one 'id: {{...}}' line for each", origin_of(holder, section)))
        return {}
    entries = {}
    for id, keys in listed.items():
        origin = origin_of(listed, id)
        if isinstance(keys, Located) and keys.origin == origin:
            entries[id] = keys
        elif isinstance(keys, Mapping) or keys is None:
            entries[id] = overlaid(keys or {}, Located(origin))
        elif issubclass(BY_SECTION[section], Node) and not isinstance(keys, list):
            entries[id] = Located(origin, {"elevation": keys})
        else:
            problems.append(Problem(f"{BY_SECTION[section].kind} '{id}': expected keys in braces", origin))
    return entries


def expand_repeats(document: Mapping[str, Any], problems: list[Problem]) -> Elements:
    """Every copy that the document's `repeat` entries make, by section and id."""
    copies: Elements = {section: {} for section in BY_SECTION}
    entries = document.get("repeat") or []
    repeats: list[_Repeat] = []
    # The size is checked before any copy is made, so that a mistyped range cannot use up the memory.
    elements = text = 0
    for entry in entries if isinstance(entries, list) else [entries]:
        origin = origin_of(entry) or origin_of(document, "repeat")
        try:
            repeat = _read_repeat(entry, problems)
        except InputError as error:
            problems += faults_under("repeat", error, origin)
            continue
        repeats.append(repeat)
        elements += len(repeat.numbers) * max(1, sum(map(len, repeat.sections.values())))
        text += len(repeat.numbers) * _text_length(repeat.sections)
        if elements > MOST_REPEATED or text > MOST_REPEATED_TEXT:
            limit = f"{MOST_REPEATED:,} elements" if elements > MOST_REPEATED else f"{MOST_REPEATED_TEXT:,} characters"
            raise InputError([*problems, Problem(f"repeat: makes more than the limit of {limit}", origin)])
    for repeat in repeats:
        _expand(repeat, document.get("defaults") or {}, copies, problems)
    return copies


def _read_repeat(entry: Any, problems: list[Problem]) -> _Repeat:
    if not isinstance(entry, Mapping):
        raise InputError("each entry needs 'n: 1..12' and sections of elements")
    known = dict.fromkeys(["n", "rise", *BY_SECTION])
    for name in [name for name in entry if name not in known]:
        problems.append(Problem(f"repeat: {unknown_key(name, entry[name], known)}", origin_of(entry, name)))
    if not (bounds := _RANGE.fullmatch(tidy(str(entry.get("n"))))):
        raise InputError(f"n must be a range such as 1..12, not {quoted(entry.get('n') or '')}", origin_of(entry, "n"))
    first, last = map(int, bounds.groups())
    numbers = range(first, last + 1) if first <= last else range(first, last - 1, -1)
    try:
        rise = read_quantity(entry.get("rise") or "0 m", kinds.LENGTH)
    except InputError as error:
        raise InputError(f"rise: {error}", origin_of(entry, "rise")) from None
    return _Repeat(numbers, rise, {section: section_entries(entry, section, problems) for section in BY_SECTION})


def _expand(repeat: _Repeat, defaults: Any, copies: Elements, problems: list[Problem]) -> None:
    """Add the copies of one entry to `copies`."""
    clashes = {}
    for step, n in enumerate(repeat.numbers):
        for section, elements in repeat.sections.items():
            for pattern, keys in elements.items():
                if (id := _with_number(pattern, n)) in copies[section]:
                    cause = "is made twice" if id != pattern else "needs <n> in its id, or every copy has the same one"
                    clashes[section, pattern] = f"repeat: {quoted(pattern)} {cause}", keys.origin
                    continue
                copies[section][id] = copy = _with_number(keys, n)
                if step and repeat.rise.magnitude and issubclass(BY_SECTION[section], Node):
                    _raise_elevation(copy, step * repeat.rise, defaults.get(section) or {})
    problems += [Problem(*clash) for clash in clashes.values()]


def _with_number(value: Any, n: int) -> Any:
    """A copy of a value, with the number in place of each `<n>`, `<n+1>` or `<n-1>` in its text."""
    if isinstance(value, str):
        return (
            _PLACEHOLDER.sub(lambda placeholder: str(n + int("".join(placeholder.groups("0")))), value)
            if "<" in value
            else value
        )
    if isinstance(value, list):
        return [_with_number(inner, n) for inner in value]
    if not isinstance(value, Located):
        return value
    copy = Located(value.origin, {name: _with_number(inner, n) for name, inner in value.items()})
    copy.places = value.places
    return copy


def _text_length(value: Any) -> int:
    """About how many characters a value takes to write."""
    if isinstance(value, Mapping):
        return sum(len(name) + 4 + _text_length(inner) for name, inner in value.items())
    if isinstance(value, list):
        return sum(4 + _text_length(inner) for inner in value)
    return len(value) if isinstance(value, str) else 0


def _raise_elevation(keys: Located, height: Any, defaults: Mapping[str, Any]) -> None:
    try:
        base = read_quantity(keys.get("elevation") or defaults.get("elevation") or "0 m", kinds.LENGTH)
    except InputError:
        return  # the element reports its own elevation
    keys["elevation"] = Q_(round((base + height).magnitude, 9), base.units)
