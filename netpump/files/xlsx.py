"""The sheets of a workbook as rows of text, each cell as its author sees it.

They are not read with openpyxl. It gives a formula or its saved value but never both, so an
uncalculated cell would pass for an empty one; and it sees merged cells only in a mode whose memory has no bound.
"""

import io
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from netpump.errors import InputError, Origin
from netpump.files.table import MOST_CELLS, Figure, Row, Unreadable, composed
from netpump.files.text import read_bytes
from netpump.files.xml_tree import Element, parse_xml
from netpump.units.numbers import write_number

LARGEST_UNPACKED = 250 * 2**20

_MOST_TAGS = 4 * MOST_CELLS
_DAMAGED = (zipfile.BadZipFile, zlib.error, LookupError, ValueError, EOFError, OSError, RuntimeError, OverflowError)
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
_RANGE = re.compile(r"([A-Z]{1,3})(\d+):[A-Z]+(\d+)")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
# The built-in number formats that change what a number means (ECMA-376 part 1, 18.8.30).
_BUILT_IN = (
    {"9": "0%", "10": "0%"}
    | {str(id): "d" for id in (14, 15, 16, 17, 22, *range(27, 32), 36, *range(50, 59))}
    | {str(id): "h" for id in (18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47)}
)


class Workbook:
    """An open .xlsx file. `names` lists its sheets; a sheet is unpacked only when its rows are asked for."""

    def __init__(self, path: Path) -> None:
        self.source, data = str(path), read_bytes(path)
        self._unpacked = self._cells = 0
        if data.startswith(_OLD_OR_ENCRYPTED):
            raise InputError("has a password or is an old .xls file; save it as a plain .xlsx", Origin(self.source))
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
            self._open()
        except _DAMAGED as error:
            raise self._refusal(error) from None

    @property
    def names(self) -> list[str]:
        return list(self._sheets)

    def rows(self, name: str) -> list[Row]:
        rows: list[Row] = []
        last = 0

        def take(row: Element) -> None:
            nonlocal last
            last = int(row.attributes.get("r", last + 1))
            if cells := self._cells_of(row):
                rows.append(Row(cells, self.source, last, name))

        try:
            sheet = self._part(self._sheets[name], row=take)
            self._fill_merged(rows, [merge.attributes["ref"] for merge in sheet.within("mergeCell")])
        except _DAMAGED as error:
            raise self._refusal(error) from None
        return rows

    def _open(self) -> None:
        book = next(target for kind, target in self._relations("").values() if kind == "officeDocument")
        relations = self._relations(book)
        by_kind = dict(relations.values())
        self._sheets = {
            sheet.attributes["name"]: relations[value][1]
            for sheet in self._part(book).within("sheet")
            for attribute, value in sheet.attributes.items()
            if attribute.endswith(":id") and relations[value][0] == "worksheet"
        }
        self._strings: list[str] = []
        if "sharedStrings" in by_kind:
            self._part(by_kind["sharedStrings"], si=lambda item: self._strings.append(_text_of(item)))
        self._formats: dict[str, str] = {}
        if "styles" in by_kind:
            styles = self._part(by_kind["styles"])
            codes = _BUILT_IN | {
                own.attributes["numFmtId"]: own.attributes["formatCode"]
                for group in styles.named("numFmts")
                for own in group.children
            }
            used = [style.attributes.get("numFmtId") for group in styles.named("cellXfs") for style in group.children]
            self._formats = {str(index): codes[id] for index, id in enumerate(used) if id in codes}

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that a part refers to, by id."""
        folder, name = posixpath.split(part)
        listed = [each.attributes for each in self._part(posixpath.join(folder, "_rels", f"{name}.rels")).children]
        if not (part or any(each["Type"].endswith("/officeDocument") for each in listed)):
            raise LookupError
        return {
            each["Id"]: (each["Type"].rpartition("/")[2], posixpath.join(folder, each["Target"]).lstrip("/"))
            for each in listed
        }

    def _part(self, name: str, **takers: Callable[[Element], None]) -> Element:
        entry = self._zip.getinfo(posixpath.normpath(name))
        self._unpacked += entry.file_size
        if self._unpacked > LARGEST_UNPACKED:
            raise InputError(f"unpacks to more than the limit of {LARGEST_UNPACKED // 2**20} MB", Origin(self.source))
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError
        with self._zip.open(entry) as file:
            content = file.read(entry.file_size)
        if content.count(b"<") > _MOST_TAGS:
            raise self._too_many_cells()
        return parse_xml(content, f"{self.source} ({name})", takers)

    def _cells_of(self, row: Element) -> list[str]:
        cells: list[str] = []
        column = -1
        for cell in row.children:
            reference = cell.attributes.get("r")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            if cell.children and (text := self._value(cell)):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
        self._count(len(cells))
        return cells

    def _value(self, cell: Element) -> str:
        kind, saved, formula = cell.attributes.get("t"), None, False
        for child in cell.children:
            if child.tag == "v":
                saved = child.text.strip()
            elif child.tag == "is":
                return _text_of(child)
            formula |= child.tag == "f"
        if not saved:
            if formula and (kind != "str" or saved is None):
                return Unreadable("holds a formula that was never calculated; open the workbook and save it again")
            return ""
        if kind == "s":
            return self._strings[int(saved)]
        if kind == "b":
            return "false" if saved == "0" else "true"
        if kind == "e":
            return Unreadable(f"holds the error {saved}")
        if kind == "str":
            return _unescaped(saved)
        return _as_shown(saved, "d" if kind == "d" else self._formats.get(cell.attributes.get("s", "0"), ""))

    def _fill_merged(self, rows: list[Row], ranges: list[str]) -> None:
        """A cell that is merged down several rows holds for each of them."""
        numbers = [row.number for row in rows]
        for found in filter(None, map(_RANGE.fullmatch, ranges)):
            column, top = _column(found[1]), int(found[2])
            merged = rows[bisect_left(numbers, top) : bisect_right(numbers, int(found[3]))]
            self._count(len(merged) * (column + 1))
            if merged and merged[0].number == top and (text := merged[0].cell(column)):
                for row in merged[1:]:
                    row.cells.extend([""] * (column + 1 - len(row.cells)))
                    row.cells[column] = text

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MOST_CELLS:
            raise self._too_many_cells()

    def _too_many_cells(self) -> InputError:
        return InputError(f"holds more than the limit of {MOST_CELLS:,} cells", Origin(self.source))

    def _refusal(self, error: Exception) -> InputError:
        if isinstance(error, InputError):
            return error
        return InputError("is not an Excel workbook, or is damaged; save it again as .xlsx", Origin(self.source))


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _text_of(item: Element) -> str:
    """A string with its formatted runs joined, less the phonetic guides that Japanese Excel keeps beside them."""
    holders = [item, *item.named("r")]
    runs = [text.text for holder in holders for text in holder.named("t")]
    # As in Excel, an escape such as _x0041_ counts only within one run.
    return composed("".join(map(_unescaped, runs)).strip())


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    plain = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return plain.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


@lru_cache(maxsize=65536)
def _as_shown(saved: str, number_format: str) -> str:
    """A number with what its format adds to its meaning, but never rounded as the format rounds it.

    >>> _as_shown("0.625", "0%"), _as_shown("1", "00"), _as_shown("50", '"DN"0'), _as_shown("0.25", "h:mm")
    ('62.5 %', '01', 'DN50', '6:00')
    """
    section = re.sub(r"\[(?![hms]+\])[^\]]*\]|[_*].", "", number_format[:255].partition(";")[0])
    pieces = re.findall(r'"([^"]*)"|\\(.)|(general|.)', section, re.IGNORECASE)
    code = "".join(sign for *_, sign in pieces).lower().replace("general", "#")
    if re.search("[dy]", code) or ("m" in code and not re.search("[hs]", code)):
        return Unreadable("was turned into a date by the spreadsheet; format the cell as text and type it again")
    number = float(saved)
    if re.search("[hs]", code):
        minutes, seconds = divmod(round(number * 86400), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if "%" in code:
        return Figure(f"{number * 100:.15g} %")
    text = write_number(number).zfill(len(code) if set(code) == {"0"} and number % 1 == 0 and number >= 0 else 0)
    first_digit = next((i for i, (*_, sign) in enumerate(pieces) if sign.strip()), len(pieces))
    before, after = ("".join(a + b for a, b, _ in part) for part in (pieces[:first_digit], pieces[first_digit:]))
    return Figure(f"{before}{text}{after}".strip())
