"""The keys of a curve from a CSV file: its points, and the speed, impeller, stages and frequency of its test."""

import re
from contextlib import suppress
from pathlib import Path

from netpump.errors import InputError, Origin, Problem, quoted
from netpump.files.table import Row, read_rows
from netpump.files.tree import Located
from netpump.model.curves.tables import (
    BLANK,
    POINTS,
    CurveCell,
    Series,
    cell_at,
    find_series,
    is_number,
    is_unit,
    kind_of_key,
    read_heading,
)
from netpump.model.values.forms import Measured
from netpump.model.values.keys import keys_of
from netpump.units import kinds
from netpump.units.kinds import Kind
from netpump.units.numbers import split_number, tidy, write_number
from netpump.units.values import read_value, to_si

_NUMBER = r"(\d[\d.,]*)"
_IN_A_TITLE = {
    "speed": re.compile(_NUMBER + r" ?(rpm|r/min|1/min|min-1)\b", re.IGNORECASE),
    "frequency": re.compile(r"(?<![\d/.])(50|60) ?(Hz)\b", re.IGNORECASE),
    "stages": re.compile(r"(?<![\d.,/-])(\d+)[ -]stages?\b", re.IGNORECASE),
    "impeller": re.compile(r"(?:impeller\D{0,12}|ø ?)" + _NUMBER + r" ?(mm|in)\b", re.IGNORECASE),
}


class CurveFile(Located):
    """The keys of a curve. `lines` has the place of each point, by column and by its number from 1."""

    __slots__ = ("lines",)

    def __init__(self, origin: Origin | None) -> None:
        super().__init__(origin)
        self.lines: dict[tuple[str, int | None], Origin] = {}


_CellsByPoint = dict[int, CurveCell]


def read_curve_file(path: Path, record: type) -> CurveFile:
    """Read a pump's curve from a CSV file. `record` is the class that declares a curve's keys."""
    rows = read_rows(path)
    series, others = find_series(rows, record)
    if not series:
        raise InputError(
            "has no flow and head; it needs headings such as 'Q (m3/h), H (m)' or 'flow (gpm), head (ft)'",
            rows[0].origin if rows else Origin(str(path)),
        )
    curve, problems = CurveFile(series[0].heading.origin), list[Problem]()
    _put_points(curve, series, record, problems)
    _put_test_conditions(curve, series, others, record, problems)
    if problems:
        raise InputError(problems)
    return curve


def _put_points(curve: CurveFile, all_series: list[Series], record: type, problems: list[Problem]) -> None:
    """Put the columns of points into `curve`.

    Each column goes with the last column of flows before it, since a digitised chart has flows for each of its lines.
    """
    flows = before = next(each for each in all_series if each.name == "flow")
    columns: dict[str, tuple[_CellsByPoint, _CellsByPoint]] = {}
    for series in all_series:
        if series.name == "flow":
            flows = flows if before.name == "flow" else series  # the same flows again, in another unit
        elif series.name in POINTS:
            column = _column(series, record, problems)
            if series.name not in columns:
                columns[series.name] = _column(flows, record, problems), column
            elif not problems and not _are_same_figures(
                column, columns[series.name][1], kind_of_key(series.name, record)
            ):
                message = f"has more than one {series.name} column; give each impeller or model a file of its own"
                problems.append(Problem(message, series.heading.origin))
        before = series
    if not (problems or columns["head"][1]):
        problems.append(Problem("has no points under its headings", curve.origin))
    for name in POINTS[1:] if not problems else ():
        if name in columns:
            _put_column(curve, name, *columns[name], problems)


def _put_column(
    curve: CurveFile, name: str, flows: _CellsByPoint, values: _CellsByPoint, problems: list[Problem]
) -> None:
    """Put one column into `curve` in order of rising flow, with its flows where they are not those of the head."""
    if name in ("power", "npshr"):  # a zero here means that the maker gives no figure
        values = {i: cell for i, cell in values.items() if split_number(cell.text)[0]}
    problems += [Problem(f"point {i + 1} has no flow", values[i].origin) for i in values.keys() - flows.keys()]
    order = [split_number(cell.text)[0] for cell in flows.values()]
    points = sorted(values.keys() & flows.keys(), reverse=len(order) > 2 and order == sorted(set(order), reverse=True))
    written = {name: values, "flow" if name == "head" else f"{name}_flow": flows}
    for key, cells in written.items() if points else ():
        if (texts := [cells[i].text for i in points]) != curve.get("flow") or key == name:
            curve[key] = texts
            curve.lines |= {(key, point): cells[i].origin for point, i in enumerate(points, start=1)}


def _are_same_figures(one: _CellsByPoint, other: _CellsByPoint, kind: Kind | None) -> bool:
    """Whether two columns are the same figures, rounded in two units."""
    if kind is None or one.keys() != other.keys():
        return False
    pairs = [[to_si(read_value(column[i].text, kind), kind) for column in (one, other)] for i in one]
    return all(abs(a - b) <= 0.03 * max(max(pair) for pair in pairs) for a, b in pairs)


def _column(series: Series, record: type, problems: list[Problem]) -> _CellsByPoint:
    """Each figure with its unit, by its position."""
    form = keys_of(record)[series.name].form
    assert isinstance(form, Measured)
    cells = {i: cell for i, cell in enumerate(series.cells) if not BLANK.fullmatch(cell.text)}
    numbers = {}
    for i, cell in cells.items():
        try:
            numbers[i] = split_number(_with_decimal_point(cell.text, series))
        except InputError as error:
            problems.append(Problem(f"{series.name} at point {i + 1}: {error}", cell.origin))
    unit, scale = series.unit, 1
    if series.name == "efficiency" and not unit and not any(own for _, own in numbers.values()):
        unit, scale = "%", 100 if all(number <= 1 for number, _ in numbers.values()) else 1
    if not all(own for _, own in numbers.values()) and not is_unit(unit, series.name, record):
        wrong = f"{quoted(unit)} is not a unit of {form.kind.name}" if unit else "it needs a unit"
        example = f"{series.name} ({'m3/h' if form.kind is kinds.FLOW else form.kind.example})"
        problems.append(Problem(f"{quoted(series.heading.text)}: {wrong}, as in '{example}'", series.heading.origin))
        return {}
    values = {i: f"{write_number(round(scale * number, 12))} {own or unit}" for i, (number, own) in numbers.items()}
    for i, text in values.items():
        try:
            if split_number(text)[0]:
                Measured(form.kind, form.bounds).read(text)
        except InputError as error:
            problems.append(Problem(f"{series.name} at point {i + 1}, {quoted(text)}: {error}", cells[i].origin))
    return {i: CurveCell(text, cells[i].origin) for i, text in values.items()}


def _with_decimal_point(text: str, series: Series) -> str:
    """Decide from the rest of its column whether a figure such as `1,250` is 1.25 or 1250.

    The comma is decimal if another figure's comma can only be decimal. It marks thousands if another figure has a
    decimal point or is in the hundreds.
    """
    if not re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        return text
    others = [cell.text for cell in series.cells]
    if any(re.fullmatch(r"\d+,(\d{1,2}|\d{4,})|0,\d+", other) for other in others):
        return text.replace(",", ".")
    return text.replace(",", "") if any(re.fullmatch(r"\d+\.\d*|\d{3}", other) for other in others) else text


def _put_test_conditions(
    curve: CurveFile, all_series: list[Series], others: list[Row], record: type, problems: list[Problem]
) -> None:
    """What the curve was measured at: from a title, a labelled cell or a column, each overruling the one before."""
    for row in others:
        for name, pattern in _IN_A_TITLE.items():
            if found := pattern.search(tidy(" ".join(row.cells))):
                curve.put(name, _without_thousands_mark(name, " ".join(found.groups())), row.origin)
    for row in others:
        cells = [part.strip() for cell in row.cells for part in re.split("[:=]", tidy(cell)) if part.strip()]
        for i, cell in enumerate(cells[:-1]):
            name, unit = read_heading(cell, record)
            if name and name not in POINTS and (name == "fit" or is_number(cells[i + 1])):
                unit = unit or (cell_at(cells, i + 2) if is_unit(cell_at(cells, i + 2), name, record) else "")
                if (text := _test_condition(name, cells[i + 1], unit, record)) is not None:
                    curve.put(name, text, row.origin)
    for name, series in ((each.name, each) for each in all_series):
        if name not in POINTS and (given := [cell for cell in series.cells if not BLANK.fullmatch(cell.text)]):
            if other := next((cell for cell in given if cell.text != given[0].text), None):
                problems.append(Problem(f"its {name} changes; a file holds one curve, at one {name}", other.origin))
            curve.put(name, _test_condition(name, given[0].text, series.unit, record), given[0].origin)


def _test_condition(name: str, text: str, unit: str, record: type) -> str | None:
    """The text of a speed, impeller or the like, with its unit. None if it is not one value, as in `50/60 Hz`."""
    if re.match(r"\d+ ?[/~-] ?\d\d", text):
        return None
    text = _without_thousands_mark(name, text)
    with suppress(InputError):
        if not split_number(text)[1] and kind_of_key(name, record):
            return f"{text} {unit or {'speed': 'rpm', 'frequency': 'Hz'}.get(name, '')}".strip()
    return text


def _without_thousands_mark(name: str, text: str) -> str:
    """A speed of `1.450` or `1,450` is 1450 rpm."""
    return re.sub(r"^(\d)[.,](\d{3})(?!\d)", r"\1\2", text) if name == "speed" else text
