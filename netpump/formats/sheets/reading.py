"""Reads the tables of a workbook or a folder of CSV files into a document."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from difflib import get_close_matches
from itertools import chain
from typing import Any

from netpump.errors import InputError, Origin, Problem, listing, nearest, quoted
from netpump.files.table import Row, split_heading
from netpump.files.tree import Located, origin_of
from netpump.formats.cells import Slot, find_slot, forms_of, is_text
from netpump.formats.sheets.headings import records_of
from netpump.formats.sheets.layout import CURVES, SCENARIOS, SETTINGS, VALUE, Sheet, all_sheets, setting_keys
from netpump.model.elements import BY_SECTION
from netpump.model.settings import Settings
from netpump.model.values.forms import ColumnForm, Measured
from netpump.model.values.keys import Listed
from netpump.units.numbers import is_number

_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|合計|合计|計|합계):?", re.IGNORECASE)
_NOT_READ = re.compile(r"[#_].*|notes?|help|read_?me|cover")


def document_of(
    given: Mapping[str, Callable[[], list[Row]]], origin: Origin, problems: list[Problem], warnings: list[str]
) -> Located:
    """The document that a set of tables describes. `given` maps each table's name to a function that reads its rows."""
    document, curves = Located(origin), Located()
    found, others = _match_sheet_names(given, origin, problems)
    if found.keys().isdisjoint(BY_SECTION):
        raise InputError(
            f"holds no table named {', '.join(BY_SECTION)}; `netpump convert` writes one to start from", origin
        )
    for name, sheet in all_sheets().items():
        try:
            records = records_of(sheet, given[found[name]]() if name in found else [], problems)
            if name == SETTINGS:
                _settings(records, document, problems)
            elif name == CURVES:
                curves = _curves(sheet, records, problems)
            elif contents := _sheet_contents(sheet, records, document, problems):
                Slot(tuple(sheet.path), None).put(document, contents, origin_of(contents) or origin)
        except InputError as error:
            problems += error.problems
    _drop_totals(document, warnings)
    files = _attach_curves(document, curves, problems, warnings)
    if unread := [name for name in others if name.lower() not in files]:
        warnings.append(f"not read, since netpump has no table of that name: {listing(unread)}")
    return document


def sheet_name(typed: str) -> str | None:
    """The sheet that a tab or file is named for, in any letter case and in the singular too."""
    name = re.sub(r"[\s._-]+", "_", split_heading(typed)[0] if "(" not in typed else "")
    for known in all_sheets():
        if name in (whole := known.replace(".", "_"), whole.removesuffix("s")):
            return known
    return None


def _match_sheet_names(
    given: Iterable[str], origin: Origin, problems: list[Problem]
) -> tuple[dict[str, str], list[str]]:
    """The typed name of each sheet that is there, and the names that are no sheet's."""
    found: dict[str, str] = {}
    others = []
    for typed in given:
        if (name := sheet_name(typed)) in found:
            problems.append(Problem(f"{quoted(found[name])} and {quoted(typed)} both hold the {name}", origin))
        elif name:
            found[name] = typed
        elif not _NOT_READ.fullmatch(split_heading(typed)[0]):
            others.append(typed)
    for typed in others:
        for close in get_close_matches(typed.lower(), all_sheets().keys() - found.keys(), n=1, cutoff=0.8):
            advice = f"did you mean '{close}'? Start its name with # to skip it"
            problems.append(Problem(f"no table is named {quoted(typed)}; {advice}", origin))
    return found, others


def _settings(records: Iterable[Located], document: Located, problems: list[Problem]) -> None:
    for record in records:
        if VALUE not in record:
            continue
        place = origin_of(record, VALUE) or Origin("")
        try:
            slot = _setting(record.get("key", ""), record.get("unit", ""))
            slot.put(document, record[VALUE] if is_text(slot.form) else slot.read(record[VALUE], place), place)
        except InputError as error:
            problems += [Problem(p.message, p.origin or origin_of(record, "key")) for p in error.problems]


def _setting(key: str, unit: str) -> Slot:
    if default := re.fullmatch(r"defaults?[. _]+(\w+?)[. _]+(.*)", key, re.IGNORECASE):
        record = BY_SECTION.get(sheet_name(default[1]) or "")
        if record and (slot := find_slot(default[2], forms_of(record), unit)):
            return Slot(("defaults", record.section, *slot.path), slot.form, slot.unit)
    if slot := find_slot(key, forms_of(Settings) | {"netpump": None}, unit):
        return slot
    known = [name for name, _ in setting_keys()]
    known += [f"defaults.{section}.{name}" for section, record in BY_SECTION.items() for name in forms_of(record)]
    by_last = [name for name in known if name.count(".") == 1 and name.endswith(f".{split_heading(key)[0]}")]
    raise InputError(f"no setting is named {quoted(key)}{nearest((by_last or [key])[0], known)}")


def _sheet_contents(sheet: Sheet, records: Iterable[Located], document: Located, problems: list[Problem]) -> Any:
    """A sheet's rows as the list or mapping that the document holds."""
    if "id" not in sheet.columns:
        return [record[VALUE] if sheet.entry else record for record in records]
    if sheet.name == SCENARIOS:
        return _scenarios(records, problems)
    if sheet.entry is None:
        return _entries(sheet, records, document, problems)
    contents = Located()
    for id, rows in _grouped(records, problems).items():
        values = [row[VALUE] for row in rows if VALUE in row]
        contents.origin = contents.origin or rows[0].origin
        contents.put(id, values if len(values) != 1 or isinstance(sheet.entry, Listed) else values[0], rows[0].origin)
    return contents


def _entries(sheet: Sheet, records: Iterable[Located], document: Located, problems: list[Problem]) -> Located:
    """One entry for each row. A row with a range under `n` joins the document's `repeat` instead."""
    entries = Located()
    for record in records:
        entries.origin = entries.origin or record.origin
        if (id := record.pop("id", None)) is None:
            problems.append(Problem("this row needs an id", record.origin))
        elif sheet.name in BY_SECTION and ("n" in record or "rise" in record):
            repeat = Located(record.origin, {sheet.name: Located(record.origin, {id: record})})
            for name in record.keys() & {"n", "rise"}:
                repeat.put(name, record.pop(name), origin_of(record, name))
            document.setdefault("repeat", []).append(repeat)
        elif id in entries:
            problems.append(Problem(f"{quoted(id)} is given twice (first at {origin_of(entries, id)})", record.origin))
        else:
            entries.put(id, record, record.origin)
    return entries


def _grouped(records: Iterable[Located], problems: list[Problem]) -> dict[str, list[Located]]:
    """The rows of each id. A row with no id belongs with the one above."""
    groups: dict[str, list[Located]] = {}
    id = None
    for record in records:
        if (id := record.pop("id", id)) is None:
            problems.append(Problem("this row needs an id", record.origin))
        else:
            groups.setdefault(id, []).append(record)
    return groups


def _scenarios(records: Iterable[Located], problems: list[Problem]) -> Located:
    scenarios = Located()
    for name, rows in _grouped(records, problems).items():
        scenarios.put(name, changes := Located(rows[0].origin), rows[0].origin)
        for row in filter(None, rows):
            value = row.get(VALUE)
            if "key" not in row or row["key"] in changes:
                cause = f"{quoted(row['key'])} is given twice" if "key" in row else "this row needs a key"
                problems.append(Problem(f"scenario '{name}': {cause}", row.origin))
                continue
            if "unit" in row and isinstance(value, str) and is_number(value):
                value += f" {row['unit']}"
            changes.put(row["key"], value, origin_of(row, VALUE))
    return scenarios


def _curves(sheet: Sheet, records: Iterable[Located], problems: list[Problem]) -> Located:
    """Each curve by name; None for one whose faults have been reported."""
    curves = Located()
    for id, rows in _grouped(records, problems).items():
        curve = Located(rows[0].origin)
        faults = [fault for row in rows for fault in _add_point(sheet, curve, row)]
        problems += [Problem(f"curve '{id}': {fault.message}", fault.origin) for fault in faults]
        if not faults:
            _align_columns_with_flows(sheet, curve, rows)
        curves.put(id, None if faults else curve, curve.origin)
    return curves


def _add_point(sheet: Sheet, curve: Located, row: Located) -> Iterator[Problem]:
    for name, value in row.items():
        form, place = sheet.columns[name].form, origin_of(row, name)
        if not isinstance(form, ColumnForm):
            if curve.get(name, value) != value:
                yield Problem(f"{name} holds for the whole curve, but differs from the row above", place)
            curve.put(name, value, place)
            continue
        try:
            Measured(form.kind, form.bounds).read(value)
        except InputError as error:
            yield Problem(f"{name}: {error}", place)
        if not (name.endswith("_flow") or "flow" in row or f"{name}_flow" in row):
            yield Problem("this point needs a flow", row.origin)
        if name not in curve:
            curve.put(name, [], place)
        curve[name].append(value)


def _align_columns_with_flows(sheet: Sheet, curve: Located, rows: list[Located]) -> None:
    """A column with blank cells, such as NPSH at low flows, keeps the flows of the rows where it has a value."""
    for name in [name for name in curve if f"{name}_flow" in sheet.columns and f"{name}_flow" not in curve]:
        if any((name in row) != ("head" in row) for row in rows):
            curve[f"{name}_flow"] = [row["flow"] for row in rows if name in row]
    if "head" in curve:
        curve["flow"] = [row["flow"] for row in rows if "head" in row]


def _drop_totals(document: Located, warnings: list[str]) -> None:
    """A last row named Total is a sum and no element, unless it is joined to something."""
    sections = {name: document[name] for name in BY_SECTION if name in document}
    for name, elements in sections.items():
        if not _TOTAL.fullmatch(last := next(reversed(elements))) or "to" in elements[last]:
            continue
        if not any(last in (keys.get("from"), keys.get("to")) for each in sections.values() for keys in each.values()):
            warnings.append(f"the last row of {name}, {quoted(last)}, was taken for a sum and not read")
            del elements[last]


def _attach_curves(document: Located, curves: Located, problems: list[Problem], warnings: list[str]) -> set[str]:
    """Put each curve in the place of its name. Returns the stems of the curve files that are named instead."""
    pumps = chain(
        document.get("pumps", {}).values(),
        (pump for repeat in document.get("repeat", ()) for pump in repeat.get("pumps", {}).values()),
        [document.get("defaults", {}).get("pumps", {})],
    )
    uses = [(pump, "curve") for pump in pumps]
    uses += [(changes, key) for changes in document.get(SCENARIOS, {}).values() for key in changes if ".curve" in key]
    unused, files = dict.fromkeys(curves), set()
    for holder, key in uses:
        if not (key.endswith("curve") and isinstance(name := holder.get(key), str)):
            continue
        if name in curves:
            holder[key] = curves[name]
            unused.pop(name, None)
        elif re.search(r"\.(csv|tsv|txt)$", name, re.IGNORECASE):
            files.add(name[:-4].lower())
        else:
            hint = nearest(name, curves) or "; list its points in the table of curves, or name a CSV file"
            problems.append(Problem(f"no curve is named {quoted(name)}{hint}", origin_of(holder, key)))
            holder[key] = None
    if unused:
        warnings.append(f"no pump names these curves in its 'curve' column: {listing(unused)}")
    return files
