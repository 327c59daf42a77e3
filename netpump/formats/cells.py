"""One value of a document as one piece of text, for a spreadsheet's cell or a GraphML attribute, and back."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from netpump.errors import InputError, Origin, Problem, quoted
from netpump.files.table import Unreadable, split_heading
from netpump.files.tree import Located
from netpump.files.yaml_tree import parse_yaml
from netpump.formats.yaml_file import inline
from netpump.model.controls import Actions
from netpump.model.values.forms import Coefficient, Form, Measured, Number, OneOf
from netpump.model.values.keys import Named, Nested, keys_of
from netpump.model.values.name_forms import BySize, Counts, NominalSize
from netpump.units.numbers import is_number
from netpump.units.values import read_unit

TEXT = Form()
FIGURES = (Measured, OneOf, Number, Coefficient)

_MAPPINGS = (Nested, Named, Counts, BySize, Actions)
_NEEDS_QUOTES = re.compile(
    r'^(\s|"|="|#( (?!\d+$)|$)|$)|\s$|[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]'
)
_NOTHING = ("-", "–", "—")


def is_text(form: Form | None) -> bool:
    """Whether a form is plain text, which is kept exactly as typed."""
    return type(form) is Form


def to_cell(value: Any, form: Form | None = TEXT) -> str:
    """Text stands as it is unless it would be misread; anything deeper is written as YAML.

    >>> to_cell("=1+1"), to_cell(" padded"), to_cell({"elbow-90": "2"}, Counts())
    ('=1+1', '" padded"', 'elbow-90: 2')
    """
    if isinstance(value, str):
        misread = not is_text(form) and (value[:1] in "{[" or value in _NOTHING)
        return inline(value) if misread or _NEEDS_QUOTES.search(value) else value
    text = inline(value)
    return text[1:-1] if isinstance(form, _MAPPINGS) and value and text[0] == "{" and text[1] != '"' else text


def from_cell(text: str, form: Form | None, origin: Origin) -> Any:
    """What `to_cell` wrote, or a user typed in its place. None where the cell is empty."""
    if type(text) is Unreadable:
        raise InputError(f"this cell {text}", origin)
    if not text:
        return None
    text = str(text)
    if text[0] == '"' == text[-1]:
        try:
            return _parsed(text, origin)
        except InputError:
            return text
    if type(form) is Form:
        return text
    if text[0] in "{[":
        return _parsed(text, origin)
    if isinstance(form, _MAPPINGS) and re.search(r":\s", text) and (not isinstance(form, Counts) or '"' in text):
        return _parsed(f"{{{text}}}", origin)
    return None if text in _NOTHING else text


@dataclass(frozen=True, slots=True)
class Slot:
    """Where a column's values go. `path` is a key and any keys inside it, and `unit` is that of its bare numbers."""

    path: tuple[str, ...]
    form: Form | None
    unit: str = ""

    def read(self, text: str, origin: Origin) -> Any:
        value = from_cell(text, self.form, origin)
        if not (self.unit and isinstance(value, str) and is_number(value)):
            return value
        return f"{self.unit} {value}" if self.unit.lower() in ("dn", "nps", "od") else f"{value} {self.unit}"

    def put(self, holder: Located, value: Any, origin: Origin) -> None:
        for name in self.path[:-1]:
            inner = holder.get(name)
            if isinstance(inner, str | list) and self.path[0] in ("fittings", "fixtures"):
                holder[name] = Located(origin, Counts().read(inner))
            elif inner is None:
                holder.put(name, Located(origin), origin)
            elif not isinstance(inner, Located):
                raise InputError(f"'{name}' is given twice", origin)
            holder = holder[name]
        if self.path[-1] in holder:
            raise InputError(f"{quoted('.'.join(self.path))} is given twice", origin)
        holder.put(self.path[-1], value, origin)


def find_slot(heading: str, forms: Mapping[str, Form | None], unit: str = "") -> Slot | None:
    """The key that a heading names, in any letter case, with its unit in brackets or after it. None if there is none.

    >>> from netpump.model.elements import Pipe
    >>> [find_slot(text, forms_of(Pipe)).unit for text in ("Length [ft]", "length_m", "Length, mm", "k (-)")]
    ['ft', 'm', 'mm', '']
    """
    name, bracketed = split_heading(heading)
    if name in forms:
        return with_unit(Slot((name,), forms[name]), bracketed or unit)
    for key in sorted(forms, key=len, reverse=True):
        form, rest = forms[key], name[len(key) :]
        if not name.startswith(key):
            continue
        if rest[0] in "._" and isinstance(form, Nested):
            typed = heading.strip()[len(key) + 1 :]
            if inner := find_slot(typed, forms_of(form.record), unit):
                return Slot((key, *inner.path), inner.form, inner.unit)
        elif rest[0] == "." and isinstance(form, Counts):
            return Slot((key, rest[1:]), Number())
        elif rest[0] in "_,/" and isinstance(form, Measured | OneOf):
            after = re.sub("^[_,/]*(in_)?", "", rest)
            for reading in (after.replace("_", " "), after.replace("_", "/")):
                try:
                    return with_unit(Slot((key,), form), reading) if reading else None
                except InputError:
                    continue
    return None


def forms_of(record: type) -> dict[str, Form | None]:
    """The form of each of a record's keys."""
    return {name: key.form for name, key in keys_of(record).items()}


def with_unit(slot: Slot, unit: str) -> Slot:
    """A wrong unit is refused here, once for its column. One that has no bearing, as in `count (pcs)`, is dropped."""
    if not unit or unit in _NOTHING:
        return slot
    if isinstance(slot.form, Measured):
        read_unit(unit, slot.form.kind)
    elif slot.form is not None and not isinstance(slot.form, OneOf | NominalSize | Coefficient):
        return slot
    return Slot(slot.path, slot.form, unit)


def _parsed(text: str, origin: Origin) -> Any:
    problems: list[Problem] = []
    try:
        value = parse_yaml(text, origin.source, problems, origin)
    except InputError as error:
        problems = list(error.problems)
    if problems:
        raise InputError([Problem(problem.message, origin) for problem in problems])
    return value
