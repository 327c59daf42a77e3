"""Lays a document out as tables, for a workbook or a folder of CSV files."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from netpump.errors import InputError
from netpump.files.table import MOST_ROWS, Figure
from netpump.formats.cells import FIGURES, TEXT, to_cell
from netpump.formats.sheets.layout import CONTINUED, CURVES, SCENARIOS, SETTINGS, VALUE, Sheet, all_sheets, setting_keys
from netpump.model.elements import BY_SECTION
from netpump.model.values.forms import ColumnForm, Form, Measured, OneOf
from netpump.model.values.keys import Key
from netpump.model.values.series import Factors
from netpump.units import kinds
from netpump.units.display import Display, Measure

_LONGEST_CELL = 32_000  # Excel's limit is 32,767 characters
_MOST_FACTOR_ROWS = 100_000  # past this, each pattern stands in one cell
_FIGURES_AND_UNIT = re.compile(r"((?:-?[\d.]+(?:e[-+]\d+)?(?: |$))+)(.*)")
_LAST = ("status", "label", "note", "position", "vertices")
_MEASURES: dict[kinds.Kind, Measure] = {
    kinds.LENGTH: "length",
    kinds.BORE: "bore",
    kinds.HEAD: "head",
    kinds.FLOW: "flow",
    kinds.PRESSURE: "pressure",
    kinds.GRADIENT: "gradient",
    kinds.POWER: "power",
}


@dataclass(frozen=True, slots=True)
class Heading:
    """`used` says that the column holds a value, or that every row needs one."""

    name: str
    key: Key
    unit: str = ""
    used: bool = True

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True, slots=True)
class SheetTable:
    """The headings and rows of one sheet."""

    name: str
    headings: list[Heading]
    rows: list[list[str]]

    @property
    def is_wanted(self) -> bool:
        """The main sheets are written even when empty, to be filled in."""
        return bool(self.rows) or self.name in (*BY_SECTION, CURVES, SCENARIOS)


def tables_of(document: Mapping[str, Any]) -> list[SheetTable]:
    """A table for every sheet. Each has a column for every key, with the columns in use first."""
    document, curves = _with_curves_apart(document)
    display, tables = Display(document.get("units", "metric")), []
    for sheet in all_sheets().values():
        contents = curves if sheet.name == CURVES else _value_at(document, sheet.path)
        table = (
            _settings(document, sheet)
            if sheet.name == SETTINGS
            else _table(sheet, [*_records(sheet, contents)], display)
        )
        if len(table.rows) >= MOST_ROWS:
            raise InputError(f"{sheet.name} needs more than the {MOST_ROWS:,} rows of a sheet; write YAML instead")
        tables.append(_within_cell_limit(table))
    return tables


def _value_at(document: Any, path: list[str]) -> Any:
    for name in path:
        document = (document or {}).get(name)
    return document


def _with_curves_apart(document: Mapping[str, Any]) -> tuple[Mapping[str, Any], dict[str, Any]]:
    """Each pump's curve is replaced by a name: that of the first pump that has it."""
    names: dict[str, str] = {}
    pumps, curves = dict(document.get("pumps", {})), {}
    for id, pump in pumps.items():
        if isinstance(pump.get("curve"), Mapping):
            name = names.setdefault(repr(pump["curve"]), id)
            curves[name], pumps[id] = pump["curve"], pump | {"curve": name}
    return {**document, "pumps": pumps}, curves


def _settings(document: Mapping[str, Any], sheet: Sheet) -> SheetTable:
    notes = {"# default": Key(TEXT, "What a blank value means"), "# meaning": Key(TEXT, "This column is not read")}
    rows = [["netpump", Figure(document["netpump"]), "", "The version of the file format"]]
    rows += [
        [name, "{}", "", "Given, with every key at its default"]
        for name, contents in document.items()
        if contents == {} and name not in BY_SECTION
    ]
    for name, key in setting_keys():
        if name not in all_sheets():
            value = _cell(_value_at(document, name.split(".")), key.form)
            rows.append([name, value, key.default or "", key.meaning.replace("`", "")])
    return SheetTable(sheet.name, [Heading(name, key) for name, key in (sheet.columns | notes).items()], rows)


def _records(sheet: Sheet, contents: Any) -> Iterator[Mapping[str, Any]]:
    """The values of each row, by column."""
    if "id" not in sheet.columns:
        yield from ({VALUE: entry} if sheet.entry else entry for entry in contents or ())
        return
    if (
        isinstance(sheet.entry, Factors)
        and sum(text.count(" ") for text in (contents or {}).values()) < _MOST_FACTOR_ROWS
    ):
        contents = {id: text.split() for id, text in (contents or {}).items()}
    for id, entry in (contents or {}).items():
        if sheet.name == CURVES:
            yield from ({"id": id} | point for point in _points(sheet, entry))
        elif sheet.name == SCENARIOS:
            yield from [{"id": id, "key": key, VALUE: value} for key, value in (entry or {}).items()] or [{"id": id}]
        elif sheet.entry is None:
            yield {"id": id} | entry
        elif isinstance(entry, list):
            yield from [{"id": id, VALUE: item} for item in entry] or [{"id": id}]
        else:
            yield {"id": id, VALUE: entry}


def _points(sheet: Sheet, curve: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A row for each point; what holds for the whole curve stands in the first."""
    points: list[dict[str, Any]] = [{}]
    for name, value in curve.items():
        figures, unit = _figures_and_unit(value) if isinstance(sheet.columns[name].form, ColumnForm) else ("", "")
        values = [f"{figure} {unit}" for figure in figures.split()] or [value]
        points += [{} for _ in values[len(points) :]]
        for point, each in zip(points, values, strict=False):
            point[name] = each
    return points


def _table(sheet: Sheet, records: list[Mapping[str, Any]], display: Display) -> SheetTable:
    given = {name for record in records for name in record}
    headings, columns = [], []
    for name, key in sheet.columns.items():
        used = name in given or name in ("id", "key", VALUE) or key.required
        form = None if sheet.name == SCENARIOS and name == VALUE else key.form
        values = [record.get(name) for record in records] if name in given else []
        unit = _unit(key.form, values, display)
        cells = {value: _cell(value, form, unit) for value in {each for each in values if isinstance(each, str)}}
        headings.append(Heading(name, key, unit, used))
        columns.append([cells[value] if isinstance(value, str) else _cell(value, form) for value in values])
    order = sorted(range(len(headings)), key=lambda i: (not headings[i].used, headings[i].name in _LAST))
    filled = [columns[i] or [""] * len(records) for i in order if headings[i].used]
    return SheetTable(sheet.name, [headings[i] for i in order], [list(row) for row in zip(*filled, strict=True)])


def _unit(form: Form, values: list[Any], display: Display) -> str:
    """The unit of a heading: the commonest in its column, or else the one that results are shown in."""
    if not isinstance(form, Measured | OneOf):
        return ""
    if units := Counter(_figures_and_unit(value)[1] for value in values if isinstance(value, str)):
        return units.most_common(1)[0][0]
    if isinstance(form, OneOf):
        return ""
    return display.symbol(_MEASURES[form.kind]) if form.kind in _MEASURES else form.kind.example


def _figures_and_unit(value: Any) -> tuple[str, str]:
    found = _FIGURES_AND_UNIT.fullmatch(value) if isinstance(value, str) else None
    return (found[1].strip(), found[2]) if found else ("", "")


def _cell(value: Any, form: Form | None, unit: str = "") -> str:
    if isinstance(form, FIGURES):
        figure, own_unit = _figures_and_unit(value)
        if figure and own_unit == unit and " " not in figure:
            return Figure(figure)
    return to_cell(value, form)


def _within_cell_limit(table: SheetTable) -> SheetTable:
    """A value too long for one cell runs on in columns headed `continued`."""
    for column in reversed(range(len(table.rows[0]) if table.rows else 0)):
        if (longest := max(len(row[column]) for row in table.rows)) <= _LONGEST_CELL:
            continue
        size = _LONGEST_CELL // 2  # quoting a piece may double it
        starts = range(0, longest, size)
        table.headings[column + 1 : column + 1] = [Heading(CONTINUED, Key(TEXT, "The rest of a long value"))] * (
            len(starts) - 1
        )
        for row in table.rows:
            whole = row[column]
            pieces = [to_cell(whole[i : i + size]) for i in starts if whole[i:]] if len(whole) > size else [whole]
            row[column : column + 1] = pieces + [""] * (len(starts) - len(pieces))
    return table
