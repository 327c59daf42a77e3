"""Finding a pump's columns in a table as makers publish it.

They may run down or across, under the trade's symbols or words, with units in the headings, in the next row or in the
cells. `record` declares the keys of a curve.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from netpump.errors import InputError, Origin
from netpump.files.table import Row
from netpump.model.values.forms import Measured
from netpump.model.values.keys import keys_of
from netpump.units.kinds import Kind, fold
from netpump.units.numbers import tidy

# Names with their spaces and signs taken out. P1 is the motor's input, and so is no shaft power.
_COLUMNS = {
    "flow": "q|(volume|volumetric)?flow(rate)?|capacity|discharge|delivery|förderstrom|volumenstrom|débit|debit|caudal"
    "|portata|vazão|流量|吐出し?量|揚水量|유량|토출량",
    "head": "h|(total|differential|dynamic|totaldynamic)?head|tdh|hmt|(differential)?pressure|dp|δp|förderhöhe|hauteur"
    "|altura|prevalenza|全?揚程|扬程|전?양정",
    "efficiency": "(hydraulic|hyd)?(η|eta|eff|effy|efficiency)(p|hyd|hydraulic)?|wirkungsgrad|rendement|rendimi?ento"
    "|(ポンプ)?効率|效率|효율",
    "power": "p|p2|powerp2|p2power|(shaft|brake|absorbed)?power|bhp|bkw|leistung|wellenleistung|puissance|potencia"
    "|potenza|軸動力|轴?功率|축동력",
    "npshr": "npsh(r|re|3|req|required|erf)?|requirednpsh|必要npsh|(必需)?汽蚀余量",
    "speed": "n|(rated|nominal|rotational|test)?speed|rpm|drehzahl|vitesse|回転(数|速度)|转速|회전수",
    "impeller": "impeller(diameter|dia|size|trim|ø)?|d2|ø|laufrad(durchmesser)?|羽根車径",
    "stages": "(numberof|noof)?stages|stufen(zahl)?|段数",
    "frequency": "f|(mains|supply|rated)?frequency|frequenz|周波数|频率|주파수",
    "fit": "fit",
}
# A longer heading is known by a word in it, unless another word makes it something other than the pump's own curve.
_KEYWORDS = {
    "npshr": "npsh[r3]?",
    "efficiency": "efficiency|eff|eta|η",
    "power": "p2|shaft|brake|absorbed",
    "head": "head|tdh",
    "flow": "flow|flowrate|capacity",
}
_EXCLUDING_WORDS = (
    "motor|overall|wire|input|p1|available|avail|a|system|static|suction|velocity|loss|speed|diameter|per"
    "|max|maximum|minimum|rated|nominal|duty|design|best|bep|shut|shutoff|curve|test"
)
POINTS = ("flow", "head", "efficiency", "power", "npshr")
BLANK = re.compile(r"[-–—_/*.]*|n/?a|#n/a|nan|none|null", re.IGNORECASE)
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)")
_LABEL = re.compile(r"[^\W\d]{2}\D*")
_BARE = re.compile(r"[-+\d.,]+")


@dataclass(frozen=True, slots=True)
class CurveCell:
    text: str
    origin: Origin


@dataclass(frozen=True, slots=True)
class Series:
    """A heading and the cells of its points, which are blank where the maker gives none."""

    name: str
    unit: str
    heading: CurveCell
    cells: list[CurveCell]


def find_series(rows: list[Row], record: type) -> tuple[list[Series], list[Row]]:
    """The columns of a curve, where there is one, and the rows that are no part of them."""
    return _series_in_columns(rows, record) or _series_in_rows(rows, record) or ([], rows)


def read_heading(text: str, record: type) -> tuple[str, str]:
    """The key that a heading names, and its unit. Each is empty if the heading does not give it."""
    text = tidy(text).lstrip("# ").rstrip(" :=")
    if (found := _by_name(text, record))[0] or len(words := re.findall(r"[^\W_]+", text.lower())) > 8:
        return found
    if not any(re.fullmatch(_EXCLUDING_WORDS, word) for word in words):
        for name, pattern in _KEYWORDS.items():
            if any(re.fullmatch(pattern, word) for word in words):
                ends = (text[gap.end() :].strip("()[] ") for gap in re.finditer(r"[ (\[]", text))
                return name, next((end for end in ends if is_unit(end, name, record)), "")
    return "", ""


def _by_name(text: str, record: type) -> tuple[str, str]:
    """`read_heading`, for a heading that is only a name or symbol, perhaps with a unit."""
    if bracketed := re.fullmatch(r"(.*?) ?[(\[{](.*)[)\]}]", text):
        name, inside = _key_of(bracketed.group(1)), bracketed.group(2).strip()
        if name and _key_of(inside) != name:
            return name, inside
        if name or (name := _by_name(bracketed.group(1), record)[0]):
            return name, inside if is_unit(inside, name, record) else ""
    if name := _key_of(text):
        return name, {"bhp": "hp", "bkw": "kW", "rpm": "rpm"}.get(text.lower(), "%" if "%" in text else "")
    for split in re.finditer(r"[ _,/]+(?:in |en )?", text):
        name, unit = _key_of(text[: split.start()]), text[split.end() :]
        for spelled in (unit, unit.replace("_", "/"), re.sub(r"(?i)^(m3|l)(h|min|s)$", r"\1/\2", unit)):
            if name and is_unit(spelled, name, record):
                return name, spelled
    words = {_key_of(word) for word in re.split(r"[ _,/]+", text)}
    if len(words) == 1 and (name := words.pop()):
        return name, ""
    return next(((name, text) for name in ("flow", "head") if is_unit(text, name, record) and len(text) > 1), ("", ""))


def _key_of(text: str) -> str:
    word = re.sub(r"^pump(?=.)|(?<=.)pump$", "", re.sub(r"[\W_]", "", text.lower()))
    return next((name for name, pattern in _COLUMNS.items() if re.fullmatch(pattern, word)), "")


def kind_of_key(name: str, record: type) -> Kind | None:
    """The kind of quantity that a key of the curve takes, or None if it has no unit."""
    form = keys_of(record)[name].form
    return form.kind if isinstance(form, Measured) else None


def is_unit(text: str, name: str, record: type) -> bool:
    return bool((kind := kind_of_key(name, record)) and fold(text) in kind.spellings)


def is_number(text: str) -> bool:
    """Whether a cell starts with a number. The unit `1/min` does not count."""
    return bool(re.match(r"[-+]?[.,]?\d(?!/min)", tidy(text)))


def _series(heading: CurveCell, cells: list[CurveCell], following: list[str], record: type) -> Iterator[Series]:
    """`following` are the texts between the heading and its points: its symbol or more of its name, and its unit."""
    name, unit = read_heading(heading.text, record)
    for text in following:
        (own, inner), bare = read_heading(text, record), text.strip("()[] ")
        if name and (is_unit(bare, name, record) or (name == "power" and is_unit(bare, "head", record))):
            unit = unit or bare
        elif own:
            name, unit = name or own, unit or inner
        elif re.fullmatch(_EXCLUDING_WORDS, text.lower()):
            return
    if name == "power" and is_unit(unit, "head", record):
        name = "head"  # p, for pressure
    if name:
        yield Series(name, "" if BLANK.fullmatch(unit) else unit, heading, cells)


def _has_a_curve(series: list[Series]) -> bool:
    return {"flow", "head"} <= {each.name for each in series}


def _series_in_columns(rows: list[Row], record: type) -> tuple[list[Series], list[Row]] | None:
    """Headings in one row, and a point in each row under them."""
    for top, row in enumerate(rows):
        if any(map(is_number, row.cells)) or sum(bool(read_heading(cell, record)[0]) for cell in row.cells) < 2:
            continue
        body = [each for each in rows[top + 1 :] if not _COMMENT.match(each.cells[0])]
        under = list(takewhile(lambda each: not any(map(is_number, each.cells)), body))[:3]
        columns = [i for i, cell in enumerate(row.cells) if read_heading(cell, record)[0] in POINTS]
        points = [each for each in body if _is_a_point(each, columns, record)]
        series = [
            found
            for i, cell in enumerate(row.cells)
            for found in _series(
                CurveCell(cell, row.origin),
                [CurveCell(cell_at(each.cells, i), each.origin) for each in points],
                [cell_at(each.cells, i) for each in under],
                record,
            )
        ]
        if _has_a_curve(series):
            _refuse_extra_figures(points, row)
            return series, [each for each in rows if each is not row and each not in points]
    return None


def _is_a_point(row: Row, columns: list[int], record: type) -> bool:
    """A row with a figure in it is a point, even if another is mistyped, unless it is a label with its value."""
    first, figures = row.cells[0], [cell for i in columns if is_number(cell := cell_at(row.cells, i))]
    is_note = 0 in columns and _LABEL.fullmatch(first) and (first[-1] in ":=" or not any(map(_BARE.fullmatch, figures)))
    return bool(figures) and not is_note and read_heading(first, record)[0] in ("", *POINTS)


def _refuse_extra_figures(points: list[Row], headings: Row) -> None:
    for row in points:
        if any(map(is_number, row.cells[len(headings.cells) :])):
            raise InputError("has more figures than headings; is a comma both decimal mark and separator?", row.origin)


def _series_in_rows(rows: list[Row], record: type) -> tuple[list[Series], list[Row]] | None:
    """A heading at the start of each row, and a point in each column."""
    series, others = list[Series](), list[Row]()
    first = min((i for row in rows for i, cell in enumerate(row.cells) if i and is_number(cell)), default=1)
    for row in rows:
        start = next((i for i, cell in enumerate(row.cells) if is_number(cell)), 0)
        words = [cell for cell in row.cells[:start] if not BLANK.fullmatch(cell)]
        cells = [CurveCell("" if i < start else cell, row.origin) for i, cell in enumerate(row.cells)][first:]
        found = list(_series(CurveCell(words[0], row.origin), cells, words[1:], record)) if words else []
        if found and found[0].name in POINTS:
            series += found
        else:
            others.append(row)
    for each in series:
        each.cells.extend([CurveCell("", each.heading.origin)] * (max(len(s.cells) for s in series) - len(each.cells)))
    return (series, others) if _has_a_curve(series) else None


def cell_at(cells: list[str], i: int) -> str:
    return cells[i] if i < len(cells) else ""
