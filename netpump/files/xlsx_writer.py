"""The one writer of Excel workbooks. Text is always stored as text, and a number keeps every digit.

Rows and columns count from 0. A style is a mapping of XlsxWriter's format properties, such as `{"bold": True}`.
"""

import io
import re
from collections.abc import Mapping
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

Style = Mapping[str, str | int | bool]

_A4 = 9
_NO_GRIDLINES = 2
_LONGEST_HINT_TITLE, _LONGEST_HINT = 32, 255
_FORMULA_SIGNS = ("=", "+", "-", "@")
# In the file, _x0041_ stands for the letter A. This finds the place just inside each such code.
_INSIDE_A_CODE = re.compile(r"(?<=_)(?=x[0-9A-Fa-f]{4}_)")
_OVERLAPPING_CODES = re.compile(r"_x[0-9A-Fa-f]{4}_x[0-9A-Fa-f]{4}_")


def cell_address(row: int, column: int, absolute: bool = False) -> str:
    """As a formula writes it.

    >>> cell_address(0, 2), cell_address(0, 2, absolute=True)
    ('C1', '$C$1')
    """
    return xl_rowcol_to_cell(row, column, absolute, absolute)


class WorkbookWriter:
    """A workbook that is built in memory. Add its sheets, fill them, and call `finish`."""

    def __init__(self, *, title: str = "", author: str = "", comments: str = "") -> None:
        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True, "nan_inf_to_errors": True})
        self._book.set_properties({"title": title, "author": author, "comments": comments})
        self._formats = _Formats(self._book)

    def add_sheet(self, name: str) -> "SheetWriter":
        return SheetWriter(self._book.add_worksheet(name), self._formats)

    def name_cell(self, name: str, sheet: str, row: int, column: int) -> None:
        """Give a cell a name that formulas on any sheet can use."""
        self._book.define_name(name, f"='{sheet}'!{cell_address(row, column, absolute=True)}")

    def finish(self) -> bytes:
        """The .xlsx file."""
        self._book.close()
        return self._buffer.getvalue()


class SheetWriter:
    """One sheet of a `WorkbookWriter`."""

    def __init__(self, sheet: Any, formats: "_Formats") -> None:
        self._sheet, self._formats = sheet, formats

    def text(self, row: int, column: int, text: str, style: Style) -> None:
        if text.startswith(_FORMULA_SIGNS):
            style = {**style, "quote_prefix": True}  # so that it stays text when the cell is edited
        format = self._formats.of(style)
        if not text:
            self._sheet.write_blank(row, column, None, format)
        elif text.startswith("<r>") or _OVERLAPPING_CODES.search(text):
            # XlsxWriter would take the first for its own markup, and escape only one code of the second. Cut into
            # the pieces of a rich string, neither can be misread.
            pieces = [text[0], text[1], *_INSIDE_A_CODE.split(text[2:])]
            self._sheet.write_rich_string(row, column, *pieces, format)
        else:
            self._sheet.write_string(row, column, text, format)

    def number(self, row: int, column: int, value: float, style: Style) -> None:
        self._sheet.write_number(row, column, _EveryDigit(value), self._formats.of(style))

    def formula(self, row: int, column: int, formula: str, value: float, style: Style) -> None:
        """`value` is what the cell shows where nothing is calculated, as in a preview."""
        self._sheet.write_formula(row, column, f"={formula}", self._formats.of(style), value)

    def merge_row(self, row: int, columns: int, style: Style) -> None:
        """Join the first `columns` cells of a row."""
        self._sheet.merge_range(row, 0, row, columns - 1, "", self._formats.of(style))

    def set_column(self, column: int, width: float, style: Style | None = None) -> None:
        """`width` is in characters. `style` is that of the cells that are still to be typed."""
        self._sheet.set_column(column, column, width, self._formats.of(style) if style else None)

    def hide_column(self, column: int) -> None:
        self._sheet.set_column(column, column, None, None, {"hidden": True})

    def set_row_height(self, row: int, points: float) -> None:
        self._sheet.set_row(row, points)

    def keep_headings(self, row: int, columns: int = 0) -> None:
        """Keep a row of headings, and the first `columns`, in view. The headings also print on every page."""
        self._sheet.freeze_panes(row + 1, columns)
        self._sheet.repeat_rows(row)

    def add_hint(self, row: int, column: int, title: str, hint: str) -> None:
        """A message that shows while a cell is selected."""
        rule = {"validate": "any", "input_title": title[:_LONGEST_HINT_TITLE], "input_message": hint[:_LONGEST_HINT]}
        self._sheet.data_validation(row, column, row, column, rule)

    def offer_list(self, rows: range, column: int, source: str) -> None:
        """A list to pick from, held in the cells that `source` addresses. Any other entry is still accepted."""
        rule = {"validate": "list", "source": f"={source}", "show_error": False}
        self._sheet.data_validation(rows[0], column, rows[-1], column, rule)

    def hide_gridlines(self) -> None:
        self._sheet.hide_gridlines(_NO_GRIDLINES)

    def set_tab_colour(self, colour: str) -> None:
        self._sheet.set_tab_color(colour)

    def print_landscape(self) -> None:
        self._sheet.set_landscape()

    def print_across_a4(self, footer: str) -> None:
        """Print one page wide, with `footer`, the sheet's name and the page number at the foot."""
        self._sheet.set_paper(_A4)
        self._sheet.fit_to_pages(1, 0)
        self._sheet.set_footer(f"&L{footer}&C&A&RPage &P of &N")


class _Formats:
    """One XlsxWriter format for each style, however many cells have it."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[tuple[object, ...], Any] = {}

    def of(self, style: Style) -> Any:
        if (key := tuple(style.items())) not in self._made:
            self._made[key] = self._book.add_format(dict(style))
        return self._made[key]


class _EveryDigit(float):
    """XlsxWriter formats a number to 16 digits, and a float may need 17 to be read back the same."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0")
