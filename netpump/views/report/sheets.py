"""Sheets of text, numbers and formulas, and how they are laid out in the report's workbook."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from rich.cells import cell_len

from netpump.files.xlsx_writer import SheetWriter, Style, WorkbookWriter, cell_address
from netpump.views.report.formula import LiveCell
from netpump.views.table import Column, Table
from netpump.views.text import printable, wrapped

_NUMBER = re.compile(r"-?\d+(?:\.(\d+))?")
_WIDEST, _PADDING = 84, 3  # in characters
_FONT_SIZE, _LINE_HEIGHT, _TALLEST = 11, 15, 409  # in points
_WIDEST_UPRIGHT = 100  # in characters; a wider sheet prints in landscape
_LINE_STYLES: dict[str, Style] = {
    "title": {"bold": True, "font_size": 13},
    "head": {"bold": True, "bg_color": "#E8EDF2", "bottom": 1, "valign": "bottom"},
    "body": {"bottom": 1, "bottom_color": "#D9D9D9"},
    "failed": {"bottom": 1, "bottom_color": "#D9D9D9", "bold": True, "font_color": "#A32A00"},
    "total": {"bold": True, "top": 1},
    "note": {"font_color": "#555555"},
}
_INPUT: Style = {"font_color": "#0000FF", "bg_color": "#FFFBE6"}


@dataclass(frozen=True, slots=True)
class SheetRow:
    """A row. One that is `spanning` has one cell, which runs across the sheet."""

    cells: Sequence[str | LiveCell]
    style: str = "body"
    columns: Sequence[Column] = ()
    spanning: bool = False


@dataclass(slots=True)
class ReportSheet:
    name: str
    lines: list[SheetRow] = field(default_factory=list)

    def add_title(self, title: str) -> None:
        if self.lines:
            self.lines.append(SheetRow([]))
        self.lines.append(SheetRow([title], "title", spanning=True))

    def add_rows(self, columns: Sequence[Column], rows: Iterable[Sequence[str | LiveCell]]) -> None:
        headings = [f"{column.heading}\n({column.unit})" if column.unit else column.heading for column in columns]
        if any(headings):
            self.lines.append(SheetRow(headings, "head", columns))
        self.lines += [SheetRow([*row, *[""] * (len(columns) - len(row))], "body", columns) for row in rows]

    def add_notes(self, notes: Iterable[str]) -> None:
        self.lines += [SheetRow([note], "note", spanning=True) for note in notes]

    def add_table(self, table: Table) -> None:
        self.add_title(table.title)
        self.add_rows(table.columns, [])
        for i, row in enumerate(table.rows):
            if len(row) == 1 and len(table.columns) > 1:
                self.add_notes(row)
            else:
                cells = [_stored(cell, column) for cell, column in zip(row, table.columns, strict=False)]
                self.lines.append(SheetRow(cells, "failed" if i in table.failed else "body", table.columns))
        self.add_notes(table.notes)

    def widths(self) -> list[int]:
        widths = [9] * max(len(line.cells) for line in self.lines)
        for line in self.lines:
            for i, cell in enumerate(() if line.spanning else line.cells):
                text = cell if isinstance(cell, str) else f"{cell.value:.{cell.decimals}f}"
                longest = max(map(cell_len, text.split(None if line.style == "head" else "\n")), default=0)
                widths[i] = max(widths[i], min(longest + _PADDING, _WIDEST))
        return widths


def workbook_bytes(sheets: Sequence[ReportSheet], title: str, program: str) -> bytes:
    book = WorkbookWriter(title=printable(title), comments=program)
    # An address holds no sheet, so a formula reaches another sheet only by a cell's name.
    addresses: dict[LiveCell, str] = {}
    for sheet in sheets:
        for row, line in enumerate(sheet.lines):
            for column, cell in enumerate(line.cells):
                if isinstance(cell, LiveCell) and cell.name:
                    book.name_cell(cell.name, sheet.name, row, column)
                elif isinstance(cell, LiveCell):
                    addresses[cell] = cell_address(row, column)
    for sheet in sheets:
        _write_sheet(book.add_sheet(sheet.name), sheet, addresses, program)
    return book.finish()


def _stored(text: str, column: Column) -> str | LiveCell:
    """A figure as a number with the same decimals, and anything else as text."""
    number = None if column.is_text else _NUMBER.fullmatch(text)
    return LiveCell(float(text), len(number.group(1) or ""), fixed=True) if number else text


def _write_sheet(writer: SheetWriter, sheet: ReportSheet, addresses: dict[LiveCell, str], program: str) -> None:
    widths = sheet.widths()
    writer.hide_gridlines()
    writer.print_across_a4(footer=program)
    if sum(widths) > _WIDEST_UPRIGHT:
        writer.print_landscape()
    heading_rows = [row for row, line in enumerate(sheet.lines) if line.style == "head"]
    if len(heading_rows) == 1:
        writer.keep_headings(heading_rows[0])
    for column, width in enumerate(widths):
        writer.set_column(column, width)
    for row, line in enumerate(sheet.lines):
        _write_line(writer, row, line, widths, addresses)


def _write_line(
    writer: SheetWriter, row: int, line: SheetRow, widths: list[int], addresses: dict[LiveCell, str]
) -> None:
    line_style: Style = {"valign": "top", **_LINE_STYLES[line.style]}
    depth = 1
    for column, cell in enumerate(line.cells):
        if isinstance(cell, LiveCell):
            _write_figure(writer, row, column, cell, line_style, addresses)
            continue
        is_figure = bool(line.columns) and not line.columns[column].is_text
        indent = 1 if column > 0 and not is_figure else 0
        style = {**line_style, "text_wrap": True, "align": "right" if is_figure else "left", "indent": indent}
        room = widths[column]
        if line.spanning and len(widths) > 1:
            writer.merge_row(row, len(widths), style)
            room = sum(widths) * _FONT_SIZE // int(style.get("font_size", _FONT_SIZE))
        texts = [printable(each) for each in cell.split("\n")]
        depth = max(depth, sum(len(wrapped(each, room - _PADDING)) for each in texts))
        writer.text(row, column, "\n".join(texts), style)
    # Only Excel fits a row to its text, and not to a merged cell.
    if depth > 1 or line.style == "title":
        writer.set_row_height(row, min(_LINE_HEIGHT * depth + 3, _TALLEST))


def _write_figure(
    writer: SheetWriter, row: int, column: int, cell: LiveCell, style: Style, addresses: dict[LiveCell, str]
) -> None:
    style = {**style, "num_format": f"{0:.{cell.decimals}f}"}
    if cell.formula is None:
        writer.number(row, column, cell.value, style if cell.fixed else {**style, **_INPUT})
    else:
        writer.formula(row, column, cell.formula.text(addresses.__getitem__), cell.value, style)
