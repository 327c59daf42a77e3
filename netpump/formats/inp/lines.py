"""The text of an .inp file as sections of lines of words, and its numbers and times."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from netpump.errors import InputError, nearest, quoted

SECTIONS = (
    *("TITLE", "JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "TAGS", "DEMANDS", "STATUS"),
    *("PATTERNS", "CURVES", "CONTROLS", "RULES", "ENERGY", "EMITTERS", "LEAKAGE", "QUALITY", "SOURCES", "REACTIONS"),
    *("MIXING", "ROUGHNESS", "TIMES", "REPORT", "OPTIONS", "COORDINATES", "VERTICES", "LABELS", "BACKDROP"),
)
_OTHER_NAMES = {name[:-1]: name for name in SECTIONS if name.endswith("S")} | {"COORDS": "COORDINATES"}
_WORD = re.compile(r'"([^"]*)"?|([^ \t]+)')
_LARGEST = 1e15
_HOURS_IN = {"SEC": 1 / 3600, "MIN": 1 / 60, "HOU": 1.0, "DAY": 24.0}


class Line(NamedTuple):
    number: int
    words: list[str]
    comment: str
    text: str


def split_sections(text: str, name: str, warnings: list[str]) -> defaultdict[str, list[Line]]:
    """The lines that hold anything, by section. A repeated section runs on from the first."""
    sections: defaultdict[str, list[Line]] = defaultdict(list)
    lines: list[Line] = []
    before, _, after = text.partition("\x1a")
    text = text.replace("\x1a", " ") if re.search(r"\n\[[A-Za-z]+\]", after) else before  # DOS's end of file
    for number, line in enumerate(text.replace("\0", " ").split("\n"), start=1):
        data, _, comment = line.partition(";")
        if not (words := data.split() if data.isascii() and '"' not in data else words_of(data)):
            continue
        if words[0][:1] != "[" or not (heading := re.match(r"\s*\[([^\]]*)\]", data)):
            lines.append(Line(number, words, comment.strip(), line))
            continue
        if (section := heading[1].strip().upper()) == "END":
            break
        if section in _OTHER_NAMES:
            warnings.append(f"{name}:{number}: [{section}] is read as [{_OTHER_NAMES[section]}]; EPANET 2.3 refuses it")
        elif section not in SECTIONS:
            hint = nearest(section, SECTIONS)
            warnings.append(
                f"{name}:{number}: {quoted(heading[0].strip())} is no section of EPANET's, and is not used{hint}"
            )
        lines = sections[_OTHER_NAMES.get(section, section)]
    return sections


def words_of(data: str) -> list[str]:
    """The words of a line. A word in quotes may hold spaces.

    >>> words_of('"Main Street" J1\\t12')
    ['Main Street', 'J1', '12']
    """
    return [in_quotes or bare for in_quotes, bare in _WORD.findall(data)]


def keyword(word: str, choices: Iterable[str]) -> str | None:
    """The first of `choices` that a word starts with, in any letter case."""
    word = word.upper()
    return next((choice for choice in choices if word.startswith(choice)), None)


def one_of(word: str, choices: Iterable[str], what: str) -> str:
    """`keyword`, but a word that matches none is refused as not being `what`."""
    if (found := keyword(word, choices)) is None:
        raise InputError(f"{quoted(word)} is not {what}")
    return found


def number(word: str, what: str) -> float:
    try:
        if "_" not in word and abs(value := float(word)) < _LARGEST:
            return value
    except ValueError:
        pass
    hint = "; write the decimal mark as a point" if re.fullmatch(r"-?\d+,\d+", word) else ""
    raise InputError(f"{what}: {quoted(word)} is not a number{hint}")


def positive(word: str, what: str) -> float:
    if (value := number(word, what)) <= 0:
        raise InputError(f"{what} must be more than 0, not {word}")
    return value


def not_negative(word: str, what: str) -> float:
    if (value := number(word, what)) < 0:
        raise InputError(f"{what} cannot be negative, as {word} is")
    return value


def seconds(word: str, unit: str = "") -> int:
    """Hours, or h:mm[:ss], with an optional unit or AM or PM.

    >>> seconds("1.5"), seconds("0:05"), seconds("2", "days"), seconds("12:30", "AM")
    (5400, 300, 172800, 1800)
    """
    parts = [not_negative(part, "time") for part in word.split(":")[:3] if part]
    hours = sum(part / 60**i for i, part in enumerate(parts))
    if len(parts) == 1 and (found := keyword(unit, _HOURS_IN)):
        hours *= _HOURS_IN[found]
    elif (half := keyword(unit, ("AM", "PM"))) and hours < 13:
        hours = hours % 12 + 12 * (half == "PM")
    elif not parts or (unit and not keyword(unit, ("HOU",))):
        raise InputError(f"{quoted(f'{word} {unit}'.strip())} is not a time")
    return round(3600 * hours)
