"""What the readers of an .inp file's sections share."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from netpump.errors import InputError, Origin, Problem, nearest, quoted
from netpump.files.tree import Located
from netpump.formats.inp.conventions import CURVE_NAMES, KINDS, Units
from netpump.formats.inp.lines import Line, number
from netpump.units import kinds
from netpump.units.numbers import write_number
from netpump.units.registry import Quantity, fast_quantity
from netpump.units.values import read_quantity, units_of

Points = list[tuple[float, float]]
_MOST_FACTORS = 39
_MOST_HINTS = 20


class InpReader:
    """An .inp file that is being read.

    `nodes` and `links` hold each element's keys, and `document` the network so far.
    """

    def __init__(self, path: Path, sections: defaultdict[str, list[Line]], warnings: list[str]) -> None:
        self.path, self.sections, self.warnings = path, sections, warnings
        self.source = str(path)
        self.problems: list[Problem] = []
        self.document = Located(Origin(self.source))
        self.nodes: dict[str, Located] = {}
        self.links: dict[str, Located] = {}
        self.carried: defaultdict[str, list[str]] = defaultdict(list)
        self.units, self.formula, self.emitters = Units(), "H-W", {"exponent": 0.5, "backflow": True}
        self.patterns: dict[str, list[float]] = {}
        self.curves: dict[str, Points] = {}
        self.used_curves: set[str] = set()
        self._units: dict[str, Any] = {}
        self.each("PATTERNS", 1, self._add_factors)
        self.each("CURVES", 3, self._add_point)

    def each(self, section: str, least: int, read: Callable[[Line], object]) -> None:
        """Read each line of a section, which needs `least` words. A faulty one joins `problems`."""
        for line in self.sections[section]:
            try:
                if len(line.words) < least:
                    raise InputError(f"needs at least {least} fields, but has {len(line.words)}")
                read(line)
            except InputError as error:
                self.problems.append(Problem(f"[{section}] {quoted(line.words[0])}: {error}", self.origin(line)))

    def origin(self, line: Line) -> Origin:
        return Origin(self.source, line.number)

    def warn(self, line: Line, message: str) -> None:
        self.warnings.append(f"{self.path.name}:{line.number}: {message}")

    def carry(self, section: str, line: Line) -> None:
        """Keep a line that netpump does not use, so that it can be written back."""
        self.carried[section].append(
            line.text.strip().replace("\t", " ") if '"' in line.text else " ".join(line.text.split())
        )

    def new(self, among: dict[str, Located], line: Line) -> Located:
        """The keys of the element that a line declares."""
        if (id := line.words[0]) in among:
            raise InputError(f"this id is already taken ({among[id].origin})")
        keys = among[id] = Located(Origin(self.source, line.number))
        if line.comment:
            keys["note"] = line.comment
        return keys

    def place(self, section: str, id: str, keys: Located) -> None:
        if section not in self.document:
            self.document[section] = Located()
        self.document[section].put(id, keys, keys.origin)

    def is_in(self, section: str, id: str) -> bool:
        return id in self.document.get(section, ())

    def node(self, id: str) -> Located:
        return self._find("node", id, self.nodes)

    def link(self, id: str) -> Located:
        return self._find("link", id, self.links)

    def pattern(self, name: str) -> str:
        self._find("pattern", name, self.patterns)
        return name

    def curve(self, name: str, use: str, id: str) -> Points:
        points = self._find("curve", name, self.curves)
        self.used_curves.add(name)
        self.carried[CURVE_NAMES].append(" ".join(f'"{word}"' if " " in word else word for word in (use, id, name)))
        return points

    def quantity(self, value: float, measure: str) -> Quantity:
        """A number from the file, with the file's unit for that measure."""
        if measure not in self._units:
            self._units[measure] = units_of(read_quantity(self.text(1, measure), KINDS.get(measure, kinds.LENGTH)))
        return fast_quantity(value, self._units[measure])

    def text(self, value: float, measure: str) -> str:
        return self.column([value], measure)

    def column(self, values: Iterable[float], measure: str) -> str:
        return " ".join([*map(write_number, values), self.units.of[measure]])

    def _find(self, what: str, name: str, known: dict[str, Any]) -> Any:
        if name not in known:
            hint = nearest(name, known) if len(self.problems) < _MOST_HINTS else ""
            raise InputError(f"no {what} is named {quoted(name)}{hint}")
        return known[name]

    def _add_factors(self, line: Line) -> None:
        factors = self.patterns.setdefault(line.words[0], [])
        factors += [number(word, "factor") for word in line.words[1:]]
        if len(line.words) > _MOST_FACTORS + 1:
            message = f"EPANET drops the factors after the {_MOST_FACTORS}th on a line of a pattern; netpump keeps them"
            if not any(message in warning for warning in self.warnings):
                self.warn(line, message)

    def _add_point(self, line: Line) -> None:
        point = number(line.words[1], "x"), number(line.words[2], "y")
        self.curves.setdefault(line.words[0], []).append(point)
