"""One sheet's rows as keys and values: find its headings, and read the cells under them."""

import re
from collections.abc import Iterator

from netpump.catalogue.fittings import FITTING_NAMES
from netpump.errors import InputError, Problem, nearest, quoted
from netpump.files.table import Row, Unreadable, decimal_commas, split_heading, with_decimal_point
from netpump.files.tree import Located
from netpump.formats.cells import FIGURES, TEXT, Slot, find_slot, from_cell, with_unit
from netpump.formats.sheets.layout import CONTINUED, SETTINGS, VALUE, Sheet
from netpump.model.elements import BY_SECTION
from netpump.model.values.forms import Form, Measured, Number
from netpump.model.values.name_forms import catalogue_name
from netpump.units import kinds

_MOST_TITLE_ROWS = 50
_MOST_COLUMNS = 1000
_NOT_READ = re.compile(r"#.*|(note|remark|comment|description)s?")
_COUNTERS = ("", "no", "no.", "nr", "nr.", "item", "index", "unnamed:_0")
_OTHER_NAMES = {
    "id": ("name", "tag", "ref", "node", "link", "scenario", "curve"),
    "key": ("setting", "change"),
    "from": ("from_node", "start"),
    "to": ("to_node", "end"),
    "diameter": ("bore", "inside_diameter", "inner_diameter", "internal_diameter"),
    "size": ("nominal_size",),
    "count": ("quantity", "qty"),
    "unit": ("units",),
}


def records_of(sheet: Sheet, rows: list[Row], problems: list[Problem]) -> Iterator[Located]:
    """The values of each row under the headings, each with the place of its cell."""
    forms = _forms(sheet)
    top = _heading_row(sheet, rows, forms)
    if top is None:
        if rows:
            problems.append(Problem(f"found no row of headings, such as: {', '.join(_needed(sheet))}", rows[0].origin))
        return
    head = rows[top]
    body = [row for row in rows[top + 1 :] if row.cells != head.cells and not _is_comment(row)]
    names = _renamed(sheet, head.cells[:_MOST_COLUMNS], forms)
    units = body.pop(0) if body and _is_unit_row(body[0], head, names, forms) else None
    _join_continued(names, body, problems)
    slots = _slots(sheet, names, head, units, body, forms, problems)
    figures = [column for column, slot in slots.items() if isinstance(slot.form, FIGURES)]
    commas = decimal_commas(row.cell(column) for row in body for column in figures)
    for row in body:
        record = Located(origin := row.origin)
        for column, text in enumerate(row.cells):
            if text and (slot := slots.get(column)):
                place = row.at(column) if row.sheet else origin
                try:
                    value = slot.read(with_decimal_point(text) if commas and column in figures else text, place)
                    if value is not None:
                        slot.put(record, value, place)
                except InputError as error:
                    problems += [Problem(f"{slot.path[0]}: {p.message}", place) for p in error.problems]
        if record:
            yield record


def _forms(sheet: Sheet) -> dict[str, Form | None]:
    forms: dict[str, Form | None] = {name: key.form for name, key in sheet.columns.items()}
    if sheet.name in BY_SECTION:
        forms |= {"n": TEXT, "rise": Measured(kinds.LENGTH)}
    if "key" in forms:
        # A setting's value is read once its key is known.
        forms |= {VALUE: TEXT if sheet.name == SETTINGS else None, "unit": TEXT}
    return forms


def _renamed(sheet: Sheet, headings: list[str], forms: dict[str, Form | None]) -> list[str]:
    """The headings, with the usual other names of a column replaced by its key where no column has that key."""
    split = [split_heading(heading) for heading in headings]
    names, renamed = [name for name, _ in split], list(headings)
    kind = BY_SECTION[sheet.name].kind if sheet.name in BY_SECTION else sheet.path[-1].removesuffix("s")
    for key, others in _OTHER_NAMES.items():
        others += (f"{kind}_id", f"{kind}_name", "node_id", kind) if key == "id" else ()
        other = next((other for other in others if other in names and other not in forms), None)
        if key in forms and key not in names and other:
            renamed[names.index(other)] = f"{key} ({split[names.index(other)][1]})"
    return renamed


def _heading_row(sheet: Sheet, rows: list[Row], forms: dict[str, Form | None]) -> int | None:
    """The first row that names every column needed, or else the one that names the most. A title may stand above it."""
    scores = {}
    for i, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        names = {split_heading(name)[0] for name in _renamed(sheet, row.cells[:_MOST_COLUMNS], forms)} - {""}
        if _needed(sheet)[0] in names:
            known = names & forms.keys()
            if len(known) > 1 and known.issuperset(_needed(sheet)):
                return i
            scores[i] = len(known), len(names) > 1  # a title such as "Pipe" could pass for a lone heading
    return max(scores, key=scores.__getitem__, default=None)


def _needed(sheet: Sheet) -> list[str]:
    return [name for name, key in sheet.columns.items() if key.required or name in ("id", "key", VALUE)]


def _is_comment(row: Row) -> bool:
    """`# 1` is more likely an id."""
    return row.cells[0][:2] in ("#", "# ") and not row.cells[0][2:].isdigit()


def _is_unit_row(row: Row, head: Row, names: list[str], forms: dict[str, Form | None]) -> bool:
    """A second row of headings: it has no id and no number."""
    if "id" not in forms or "key" in forms or VALUE in forms:
        return False
    id = next(column for column, name in enumerate(names) if split_heading(name)[0] == "id")
    unnamed = row.cell(id).strip("()[]-").lower() in ("", "unit", "units", head.cell(id).lower())
    return unnamed and not any(re.match(r"-?\d", cell) for cell in row.cells)


def _join_continued(names: list[str], body: list[Row], problems: list[Problem]) -> None:
    for first in [i for i in range(len(names) - 1) if names[i] != CONTINUED == names[i + 1]]:
        end = next((i for i in range(first + 1, len(names)) if names[i] != CONTINUED), len(names))
        for row in body:
            if row.cell(first + 1):
                try:
                    row.cells[first] = "".join(from_cell(p, TEXT, row.at(first)) or "" for p in row.cells[first:end])
                except InputError as error:
                    problems += error.problems


def _slots(
    sheet: Sheet,
    names: list[str],
    head: Row,
    units: Row | None,
    body: list[Row],
    forms: dict[str, Form | None],
    problems: list[Problem],
) -> dict[int, Slot]:
    """The key of each column that holds a value. A fault of a whole column is reported once, at its heading."""
    first_use: dict[int, Row] = {}
    for row in reversed(body):
        first_use.update((column, row) for column, text in enumerate(row.cells) if text)
    slots: dict[int, Slot] = {}
    for column, row in sorted(first_use.items())[:_MOST_COLUMNS]:
        heading = names[column] if column < len(names) else ""
        name = split_heading(heading)[0]
        if name == CONTINUED or (name not in forms and _NOT_READ.fullmatch(name)):
            continue
        if not column and name in _COUNTERS and _counts_rows(body):
            continue
        if not heading:
            hint = "; head it 'remarks' to skip it" if row.sheet else "; put a value that holds a comma in quotes"
            problems.append(Problem(f"{quoted(row.cells[column])} stands under no heading{hint}", row.at(column)))
            continue
        unit = units.cell(column).strip("()[] ") if units and units.cell(column) != head.cell(column) else ""
        try:
            slot = _slot(sheet, heading, unit, forms)
            if any(slot.path == other.path for other in slots.values()):
                raise InputError("another column has this heading")
            slots[column] = slot
        except InputError as error:
            problems.append(Problem(f"column {quoted(head.cell(column))}: {error}", head.at(column)))
    return slots


def _counts_rows(body: list[Row]) -> bool:
    """Whether the first column only numbers the rows, as pandas' index does."""
    return all(row.cells[0].isdigit() or not row.cells[0] for row in body)


def _slot(sheet: Sheet, heading: str, unit: str, forms: dict[str, Form | None]) -> Slot:
    if isinstance(heading, Unreadable):
        raise InputError("its heading cannot be read")
    if slot := find_slot(heading, forms, unit):
        return slot
    name = split_heading(heading)[0]
    if name in ("x", "y") and "position" in forms:
        return Slot(("position", name), Number())
    if name in ("dn", "nps") and "size" in forms:
        return with_unit(Slot(("size",), forms["size"]), name)
    if catalogue_name(name) in FITTING_NAMES and sheet.name == "pipes":
        return Slot(("fittings", catalogue_name(name)), Number())
    hint = nearest(name, sheet.columns)
    raise InputError(f"is not a key of {sheet.name}{hint}{'' if hint[-1:] == '?' else '.'} Start it with # to skip it")
