"""What the writers of an .inp file's sections share."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from netpump.errors import listing
from netpump.formats.inp.conventions import CURVE_NAMES, FLOW_UNITS, KINDS, PRESSURE_UNITS, Units
from netpump.formats.inp.lines import keyword, words_of
from netpump.model.resolve import Model
from netpump.units import kinds
from netpump.units.values import read_value, to_si

_LONGEST_ID, _LONGEST_COMMENT = 31, 250
_FLOW_UNITS_SHOWN = {"us": "GPM", "si": "LPS"}
_CURVE_TYPES = {"head": "PUMP", "efficiency": "EFFICIENCY", "volume": "VOLUME", "loss": "HEADLOSS", "opening": "VALVE"}


class Names:
    """The ids of one name space, as EPANET can read them: at most 31 bytes, with no semicolon or quote."""

    def __init__(self, ids: Iterable[str], spaces: bool) -> None:
        self._unfit = re.compile(r'^\[|^\*?$|[;"\x00-\x1f\x7f' + ("]|^ | $" if spaces else " ]"))
        self.of = {id: id for id in ids}
        self._taken = set(self.of)
        self.changed = [id for id in self.of if self._unfit.search(id) or len(id.encode()) > _LONGEST_ID]
        self.of |= {id: self.new(id) for id in self.changed}

    def new(self, wanted: str) -> str:
        """An unused id that EPANET can read, as close to `wanted` as can be."""
        stem, count = self._unfit.sub("_", wanted), 1
        name = _cut(stem, _LONGEST_ID)
        while name in self._taken:
            count += 1
            name = f"{_cut(stem, _LONGEST_ID - 1 - len(str(count)))}~{count}"
        self._taken.add(name)
        return name

    def __getitem__(self, id: str | None) -> str:
        return "" if id is None else in_quotes(self.of[id])


class InpWriter:
    """An .inp file that is being written. `model` is already in EPANET's terms; `sections` holds the lines so far."""

    def __init__(self, model: Model, notes: list[str]) -> None:
        self.model, self.notes = model, notes
        self.carried = {name: list(map(one_line, lines)) for name, lines in (model.settings.epanet or {}).items()}
        self.sections: defaultdict[str, list[str]] = defaultdict(list)
        self.units, spaces = self._units(), bool(self.carried)
        self._sizes = {
            measure: to_si(read_value(f"1 {unit}", kind := KINDS.get(measure, kinds.LENGTH)), kind, model.ambient)
            for measure, unit in self.units.of.items()
        }
        self.nodes, self.links = Names(model.nodes, spaces), Names(model.links, spaces)
        self.patterns, self.rules = (
            Names(model.settings.patterns or (), spaces),
            Names(model.settings.rules or (), False),
        )
        self._curves = Names((words[0] for line in self.carried.get("CURVES", ()) if (words := words_of(line))), spaces)
        named = (words_of(line) for line in self.carried.pop(CURVE_NAMES, ()))
        self._old_names = {(words[0], words[1]): words[2] for words in named if len(words) == 3}
        self._written: dict[tuple[str, tuple[str, ...]], str] = {}
        spaces_of = (self.nodes, self.links, self.patterns)
        if changed := [f"{id} is {names.of[id]}" for names in spaces_of for id in names.changed]:
            notes.append(f"EPANET's ids have at most 31 bytes, and no space, quote or semicolon: {listing(changed)}")

    def number(self, si: float, measure: str = "") -> str:
        """An SI number as text, in the file's unit for that measure."""
        return f"{si / self._sizes[measure] if measure else si:z.12g}"

    def size(self, measure: str) -> float:
        """One of the file's units, in SI."""
        return self._sizes[measure]

    def add(self, section: str, *words: str, comment: str | None = None) -> None:
        line = " " + " ".join(f"{word:<11}" for word in words if word).rstrip()
        self.sections[section].append(f"{line} ;{_cut(one_line(comment), _LONGEST_COMMENT)}" if comment else line)

    def curve(self, use: str, id: str, x: tuple[Sequence[float], str], y: tuple[Sequence[float], str]) -> str:
        """Write a curve, under the name that it had, and return that. Elements that shared one do so again."""
        points = tuple(f"{self.number(a, x[1]):<11} {self.number(b, y[1])}" for a, b in zip(x[0], y[0], strict=True))
        wanted = self._old_names.get((use, id), f"{id}-{use}")
        if (wanted, points) not in self._written:
            name = self._written[wanted, points] = in_quotes(self._curves.new(wanted))
            self.sections["CURVES"].append(f";{_CURVE_TYPES[use]}:")
            for point in points:
                self.add("CURVES", name, point)
        return self._written[wanted, points]

    def _units(self) -> Units:
        """The units of the .inp file that the network came from, or else its own. They are taken out of `carried`."""
        flow, pressure, others = _FLOW_UNITS_SHOWN.get(self.model.settings.units, "LPM"), None, []
        for line in self.carried.get("OPTIONS", ()):
            name, value = [*words_of(line.upper()), "", ""][:2]
            if keyword(name, ["UNIT"]):
                flow = value if value in FLOW_UNITS else flow
            elif keyword(name, ["PRES"]) and value in PRESSURE_UNITS:
                pressure = value
            else:
                others.append(line)
        if self.carried:
            self.carried["OPTIONS"] = others
        return Units(flow, pressure)


def one_line(text: str) -> str:
    """Text that can start neither a line nor a section of its own."""
    return re.sub(r"^\s*\[", "(", re.sub(r"[\x00-\x1f]", " ", _cut(text, 1000)))


def in_quotes(word: str) -> str:
    return f'"{word}"' if " " in word else word


def _cut(text: str, size: int) -> str:
    return text.encode("utf-8", "replace")[:size].decode("utf-8", "ignore")
