"""Tables of text, as spreadsheets save them."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from netpump.errors import InputError, Origin, quoted
from netpump.files.text import read_text
from netpump.units.numbers import tidy

MOST_CELLS = 10_000_000
MOST_ROWS = 1_048_576

_HEADING = re.compile(r"([^\[(]*)(?:\[(.*)\]|\((.*)\))")
_DECOMPOSED = re.compile(".[\u0300-\u036f\u1160-\u11ff\u3099\u309a]{1,4}")
_MARKED = re.compile(r"[-+]?\d+([.,])\d+(?![\d.,])")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,])")
_READS_AS_FORMULA = re.compile(r"'*(?:[=@]|[-+](?![\d.]+(?:e[-+]?\d+)?(?: [\w/%]+)?$).)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Row:
    """The cells of one row that is not empty, and where it stands. `sheet` is empty outside a workbook."""

    cells: list[str]
    source: str
    number: int
    sheet: str = ""

    @property
    def origin(self) -> Origin:
        return self.at(0)

    def at(self, column: int) -> Origin:
        """Where a cell stands: a line of a text file, or a sheet and cell."""
        if self.sheet:
            return Origin(self.source, f"{self.sheet}!{column_letters(column)}{self.number}")
        return Origin(self.source, self.number)

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Figure(str):
    """A cell that holds a number as a number, and not as typed text."""


class Unreadable(str):
    """A cell that holds no usable value. Its text says why."""


@cache
def column_letters(column: int) -> str:
    """A spreadsheet's name for a column, counting from 0.

    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def read_rows(path: Path, warnings: list[str] | None = None, code_page: str | None = None) -> list[Row]:
    """The rows of a file of comma-, semicolon-, tab- or bar-separated values."""
    text, source = composed(read_text(path, warnings, code_page)), str(path)
    if declared := re.match(r'"?sep=([^"\n])"?\n', text):
        delimiter, text = declared.group(1), text[declared.end() - 1 :]
    else:
        delimiter = _delimiter(text)
    if text.count(delimiter) > MOST_CELLS or text.count("\n") > MOST_ROWS:
        raise InputError(f"holds more than the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells", Origin(source))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
    rows, line = [], 1
    try:
        for typed in reader:
            if any(cells := [_unguarded(cell.strip()) for cell in typed]):
                rows.append(Row(cells, source, line))
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"is not a table ({error}); is a quote left open?", Origin(source, line)) from None
    return rows


def composed(text: str) -> str:
    """Join each accent to its letter. A Mac may store them apart, but an id must match in every table."""
    return text if text.isascii() else _DECOMPOSED.sub(lambda found: unicodedata.normalize("NFC", found[0]), text)


def csv_text(rows: Iterable[Iterable[str]]) -> str:
    """Rows as CSV that Excel opens safely: a byte-order mark, and an apostrophe before text that it would calculate.

    >>> csv_text([["=1+1", "-3 m"]])
    "\\ufeff'=1+1,-3 m\\r\\n"
    """
    text = io.StringIO()
    csv.writer(text).writerows(("'" + cell if _READS_AS_FORMULA.match(cell) else cell for cell in row) for row in rows)
    return "\ufeff" + text.getvalue()


def split_heading(heading: str) -> tuple[str, str]:
    """A column's name in lower case with underscores, and the unit in brackets after it.

    >>> split_heading("Design Flow (m³/h)")
    ('design_flow', 'm3/h')
    """
    heading = tidy(heading)
    found = _HEADING.fullmatch(heading)
    name, unit = (found.group(1), found.group(2) or found.group(3) or "") if found else (heading, "")
    return re.sub(r"[ -]+", "_", name.lower().strip(" :")), unit.strip()


def decimal_commas(figures: Iterable[str]) -> bool:
    """Whether a table is written with decimal commas.

    It is if some figure has a comma that can only be decimal, and none has a point that can only be decimal.

    >>> decimal_commas(["1,5", "1,049"]), decimal_commas(["1,049"]), decimal_commas(["1,5", "2.5"])
    (True, False, False)
    """
    marked = {found for text in figures if type(text) is str and (found := _MARKED.match(text))}
    return {found[1] for found in marked if not _THOUSANDS.match(found[0])} == {","}


def with_decimal_point(figure: str) -> str:
    """A figure from a table with decimal commas, where 1,049 is no longer in doubt but 1.049 is."""
    if type(figure) is not str or not (found := _THOUSANDS.match(figure)):
        return figure
    if "." in found[0]:
        readings = f"{found[0].replace('.', '')} or {found[0].replace('.', ',')}"
        raise InputError(f"{quoted(figure)} could be {readings} among decimal commas; write the one that you mean")
    return figure.replace(",", ".", 1)


def _unguarded(cell: str) -> str:
    """A cell without the marks that stop a spreadsheet from calculating it."""
    if cell[:1] == "'" and _READS_AS_FORMULA.match(cell):
        return cell[1:]
    # Exports write ="01" to keep a leading zero.
    return cell[2:-1] if cell[:2] == '="' and cell.count('"') == 2 and cell[-1] == '"' else cell


def _delimiter(text: str) -> str:
    """The mark that splits the most lines evenly. In a tie commas lose, since they may be decimal."""
    lines = [line for line in re.sub(r'"[^"\n]*"', "", text[:100_000]).split("\n") if line.strip()][:200]

    def even_lines(mark: str) -> int:
        counts = [count for line in lines if (count := line.count(mark))]
        return len(counts) + max(map(counts.count, set(counts)), default=0)

    return max("\t;|,", key=even_lines) if any(map(even_lines, "\t;|")) else ","
