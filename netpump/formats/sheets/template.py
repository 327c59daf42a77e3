"""Tables as a workbook that is pleasant to fill in: frozen headings, hints, lists to pick from, and text cells."""

import io
import re
from collections.abc import Mapping
from copy import copy
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from rich.cells import cell_len

from netpump.files.table import MOST_ROWS, Figure, column_letters
from netpump.formats.cells import FIGURES
from netpump.formats.sheets.layout import SETTINGS, setting_keys
from netpump.formats.sheets.writing import Heading, Table
from netpump.formats.suggestions import suggestions
from netpump.model.values.keys import Key

_HELP = "help"
_ADVICE = (
    "Each sheet holds one kind of element, with one row for each. Leave a sheet empty, or delete it, if you have none.",
    "Pipes, fittings, equipment, valves and pumps run 'from' the id of one node 'to' the id of another.",
    "Select a heading to see what its column means. Pale columns are optional, and may be deleted or moved.",
    "A number takes the unit in its heading, which you may change. A cell may carry its own instead, as in 40 psi.",
    "List a pipe's fittings in one cell, as in elbow-90: 2, gate-valve: 1, or add a column for each, headed elbow-90.",
    "A pump's 'curve' names a curve on the sheet of curves, which has one row for each point.",
    "To set a key for a whole sheet, add a row to the settings, such as defaults.pipes.material with the value sgp.",
    "Formulas are welcome: netpump reads the values that were last saved.",
    "A sheet or heading whose name starts with # is not read, nor is a column of remarks or comments.",
    "Save, then run: netpump solve FILE.xlsx",
)
_TEXT_FORMAT = "@"
_DARK, _PALE, _GREY = "1F4E79", "DDEBF7", "7F7F7F"
_WIDEST, _ROWS_MEASURED = 100, 500


def workbook_bytes(tables: list[Table], document: Mapping[str, Any]) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "netpump"
    lists: dict[tuple[str, ...], int] = {}
    for table in tables:
        _add_sheet(book, table, document, lists)
    _add_help(book, lists)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _add_sheet(book: Any, table: Table, document: Mapping[str, Any], lists: dict[tuple[str, ...], int]) -> None:
    sheet = book.create_sheet(table.name)
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.tabColor = _DARK if table.rows else None
    for column, heading in enumerate(table.headings):
        letters = column_letters(column)
        texts = [str(heading), *(row[column] for row in table.rows[:_ROWS_MEASURED] if column < len(row))]
        sheet.column_dimensions[letters].width = min(max(*map(cell_len, texts), 8) + 4, _WIDEST)
        sheet.column_dimensions[letters].alignment = _alignment(heading)
        if not isinstance(heading.key.form, FIGURES):
            # Or the spreadsheet would make a number of 01 and a date of 1-2 as they are typed.
            sheet.column_dimensions[letters].number_format = _TEXT_FORMAT
        hint = DataValidation(promptTitle=heading.name[:32], prompt=_hint(heading.key), showInputMessage=True)
        _validate(sheet, hint, f"{letters}1")
        names = suggestions(f"{table.name}.{heading.name}", heading.key.form, document)
        _offer(sheet, names, f"{letters}2:{letters}{MOST_ROWS}", lists)
    if table.name == SETTINGS:
        keys = dict(setting_keys())
        for number, (name, *_) in enumerate(table.rows, start=2):
            if name in keys:
                _offer(sheet, suggestions(name, keys[name].form, document), f"B{number}", lists)
    sheet.append([_heading_cell(sheet, heading) for heading in table.headings])
    _add_rows(sheet, table)


def _add_rows(sheet: Any, table: Table) -> None:
    # Styling a new cell is slow, so each is copied from one of its column's.
    texts = [WriteOnlyCell(sheet) for _ in table.headings]
    figures = [WriteOnlyCell(sheet) for _ in table.headings]
    for heading, text, figure in zip(table.headings, texts, figures, strict=True):
        text.number_format = "General" if isinstance(heading.key.form, FIGURES) else _TEXT_FORMAT
        text.alignment = figure.alignment = _alignment(heading)
        if heading.name.startswith("#"):
            text.font = _font(text, color=_GREY)
    for row in table.rows:
        cells = []
        for value, text, figure in zip(row, texts, figures, strict=False):
            cell = figure if isinstance(value, Figure) else text
            cell.value = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", value) if "_x" in value else str(value)
            cell.data_type = "n" if cell is figure else "s"  # "=1+1" is no formula, and a figure keeps every digit
            cells.append(copy(cell) if value else None)
        sheet.append(cells)


def _heading_cell(sheet: Any, heading: Heading) -> Any:
    cell = WriteOnlyCell(sheet, str(heading))
    strong = heading.used and not heading.name.startswith("#")
    cell.font = _font(cell, bold=strong, color="FFFFFF" if strong else _DARK)
    cell.fill = PatternFill("solid", fgColor=_DARK if strong else _PALE)
    cell.alignment = _alignment(heading)
    return cell


def _alignment(heading: Heading) -> Any:
    return Alignment(horizontal="right" if isinstance(heading.key.form, FIGURES) else "left", indent=1)


def _font(cell: Any, **changes: Any) -> Any:
    return Font(name=cell.font.name, size=cell.font.size, **changes)


def _hint(key: Key) -> str:
    status = "Required." if key.required else f"Default: {key.default}." if key.default else ""
    return f"{key.meaning.replace('`', '')}. {status}".strip()[:255]


def _offer(sheet: Any, names: list[str], cells: str, lists: dict[tuple[str, ...], int]) -> None:
    """A list to pick from, which refuses nothing: netpump's own message says more than the spreadsheet's would."""
    if names:
        letters = column_letters(2 + lists.setdefault(tuple(names), len(lists)))
        source = f"{_HELP}!${letters}$1:${letters}${len(names)}"
        _validate(sheet, DataValidation(type="list", formula1=source, allow_blank=True, showErrorMessage=False), cells)


def _validate(sheet: Any, rule: Any, cells: str) -> None:
    rule.sqref = cells
    sheet.data_validations.append(rule)


def _add_help(book: Any, lists: Mapping[tuple[str, ...], int]) -> None:
    """Advice, with the lists to pick from in hidden columns beside it."""
    sheet = book.create_sheet(_HELP)
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width = 120
    for column in lists.values():
        sheet.column_dimensions[column_letters(2 + column)].hidden = True
    columns = [("How to fill in this workbook", *_ADVICE), (), *lists]
    for row in range(max(map(len, columns))):
        cells = [WriteOnlyCell(sheet, column[row] if row < len(column) else None) for column in columns]
        for cell in cells:
            cell.data_type = "s" if cell.value else cell.data_type
        cells[0].font = _font(cells[0], bold=not row)
        sheet.append(cells)
