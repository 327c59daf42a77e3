"""Tables as a workbook that is pleasant to fill in: frozen headings, hints, lists to pick from, and text cells."""

from collections.abc import Mapping
from typing import Any

from rich.cells import cell_len

from netpump.files.table import MOST_ROWS, Figure
from netpump.files.xlsx_writer import SheetWriter, Style, WorkbookWriter, cell_address
from netpump.formats.cells import FIGURES
from netpump.formats.sheets.layout import SETTINGS, setting_keys
from netpump.formats.sheets.writing import Heading, SheetTable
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
_DARK, _PALE, _GREY, _WHITE = "#1F4E79", "#DDEBF7", "#7F7F7F", "#FFFFFF"
_NARROWEST, _WIDEST, _PADDING, _ADVICE_WIDTH = 8, 100, 4, 120  # in characters
_ROWS_MEASURED = 500
_FIRST_LIST_COLUMN = 2

# Each list to pick from, with the column of the help sheet that holds it.
PickLists = dict[tuple[str, ...], int]


def workbook_bytes(tables: list[SheetTable], document: Mapping[str, Any]) -> bytes:
    book = WorkbookWriter(author="netpump")
    lists: PickLists = {}
    for table in tables:
        sheet = book.add_sheet(table.name)
        _add_headings(sheet, table)
        _add_rows(sheet, table)
        _add_lists(sheet, table, document, lists)
    _add_help(book.add_sheet(_HELP), lists)
    return book.finish()


def _add_headings(sheet: SheetWriter, table: SheetTable) -> None:
    sheet.keep_headings(row=0, columns=1)
    sheet.print_landscape()
    if table.rows:
        sheet.set_tab_colour(_DARK)
    for column, heading in enumerate(table.headings):
        texts = [str(heading), *(row[column] for row in table.rows[:_ROWS_MEASURED] if column < len(row))]
        width = min(max(*map(cell_len, texts), _NARROWEST) + _PADDING, _WIDEST)
        sheet.set_column(column, width, _column_style(heading))
        sheet.text(0, column, str(heading), _heading_style(heading))
        sheet.add_hint(0, column, heading.name, _hint(heading.key))


def _add_rows(sheet: SheetWriter, table: SheetTable) -> None:
    for column, heading in enumerate(table.headings):
        figure_style, text_style = _alignment(heading), _column_style(heading)
        if _is_remark(heading):
            text_style = {**text_style, "font_color": _GREY}
        for row, cells in enumerate(table.rows, start=1):
            value = cells[column] if column < len(cells) else ""
            if isinstance(value, Figure):
                sheet.number(row, column, float(value), figure_style)
            elif value:
                sheet.text(row, column, value, text_style)


def _add_lists(sheet: SheetWriter, table: SheetTable, document: Mapping[str, Any], lists: PickLists) -> None:
    """The lists refuse nothing: netpump's own message says more than the spreadsheet's would."""

    def offer(names: list[str], rows: range, column: int) -> None:
        if names:
            held_in = lists.setdefault(tuple(names), _FIRST_LIST_COLUMN + len(lists))
            first, last = (cell_address(row, held_in, absolute=True) for row in (0, len(names) - 1))
            sheet.offer_list(rows, column, f"{_HELP}!{first}:{last}")

    for column, heading in enumerate(table.headings):
        offer(suggestions(f"{table.name}.{heading.name}", heading.key.form, document), range(1, MOST_ROWS), column)
    if table.name == SETTINGS:
        keys = dict(setting_keys())
        for row, (name, *_) in enumerate(table.rows, start=1):
            if name in keys:
                offer(suggestions(name, keys[name].form, document), range(row, row + 1), column=1)


def _add_help(sheet: SheetWriter, lists: PickLists) -> None:
    """Advice, with the lists to pick from in hidden columns beside it."""
    sheet.hide_gridlines()
    sheet.set_column(0, _ADVICE_WIDTH)
    sheet.text(0, 0, "How to fill in this workbook", {"bold": True})
    for row, advice in enumerate(_ADVICE, start=1):
        sheet.text(row, 0, advice, {})
    for names, column in lists.items():
        sheet.hide_column(column)
        for row, name in enumerate(names):
            sheet.text(row, column, name, {})


def _is_remark(heading: Heading) -> bool:
    return heading.name.startswith("#")


def _alignment(heading: Heading) -> Style:
    return {"align": "right" if isinstance(heading.key.form, FIGURES) else "left", "indent": 1}


def _column_style(heading: Heading) -> Style:
    if isinstance(heading.key.form, FIGURES):
        return _alignment(heading)
    # Or the spreadsheet would make a number of 01 and a date of 1-2 as they are typed.
    return {**_alignment(heading), "num_format": _TEXT_FORMAT}


def _heading_style(heading: Heading) -> Style:
    if heading.used and not _is_remark(heading):
        return {**_alignment(heading), "bold": True, "font_color": _WHITE, "bg_color": _DARK}
    return {**_alignment(heading), "font_color": _DARK, "bg_color": _PALE}


def _hint(key: Key) -> str:
    status = "Required." if key.required else f"Default: {key.default}." if key.default else ""
    return f"{key.meaning.replace('`', '')}. {status}".strip()
