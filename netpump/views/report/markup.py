"""The parts of a page, and the templates that lay them out. Every text is escaped unless it is `Markup`."""

import base64
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from rich.cells import cell_len

from netpump.analysis.findings import Findings
from netpump.analysis.runs import Run
from netpump.views.result.worksheet import head_terms, worksheet_table
from netpump.views.table import Table
from netpump.views.text import printable

_WEB = Path(__file__).parent / "web"
# In characters: a column of text this short is never wrapped, and a word this long may be broken.
_SHORT, _LONG_WORD = 16, 28
_A4_WIDTH = 112
_SIDE_BY_SIDE = 4
# A table of no more lines than this is kept on one page.
_FEW_LINES = 17


@dataclass(frozen=True, slots=True)
class Picture:
    """An SVG as an image, which keeps its ids and styles from the rest of the page."""

    svg: str
    description: str
    on_paper_only: bool = False

    @property
    def source(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg.encode("utf-8", "replace")).decode()


@dataclass(frozen=True, slots=True)
class Sum:
    """Terms as name, figure and note; the last is their total."""

    terms: list[tuple[str, str, str]]


Part = Table | Picture | Sum | str


def worksheet_parts(findings: Findings, run: Run, pump: str | None) -> list[Part]:
    display = findings.display
    terms = [
        (name, f"{display.number(head, 'head', 1)} {display.symbol('head')}", note)
        for name, head, note in head_terms(findings, run, pump)
    ]
    return [worksheet_table(findings, run, pump), Sum(terms)]


def fitted(table: Table) -> list[Table]:
    """A table without its empty columns, for A4.

    Where that is too wide, one with few rows is turned, and any other is split, each part led by its first column.
    """
    if not table.rows:
        return []
    kept = [i for i, (_, *cells) in enumerate(_columns(table)) if not i or any(cells)]
    rows = [[row[i] for i in kept if i < len(row)] for row in table.rows]
    table = replace(table, columns=[table.columns[i] for i in kept], rows=rows)
    if (width := _least_width(table)) <= _A4_WIDTH or any(len(row) < len(kept) for row in rows):
        return [table]
    if len(table.rows) <= 2 * _SIDE_BY_SIDE:
        return table.turned(_SIDE_BY_SIDE)
    first, *others = table.columns
    size = math.ceil(len(others) / math.ceil(1.2 * width / _A4_WIDTH))
    return [
        Table(
            f"{table.title}, continued" if at else table.title,
            [first, *others[at : at + size]],
            [[row[0], *row[1 + at : 1 + at + size]] for row in table.rows],
            table.notes if at + size >= len(others) else (),
            table.failed,
        )
        for at in range(0, len(others), size)
    ]


def render(template: str, **values: Any) -> Markup:
    return Markup(_templates().get_template(template).render(**values))


def asset(name: str) -> Markup:
    return Markup((_WEB / name).read_text(encoding="utf-8"))


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_WEB),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False, "allow_nan": False}
    templates.filters |= {"column_classes": _column_classes, "row_groups": _row_groups}
    templates.tests["narrow"] = lambda table: len(table.columns) <= 4 and _longest_cell(table) <= 2 * _SHORT
    templates.tests["short"] = lambda table: sum(1 + len("".join(row)) // _A4_WIDTH for row in table.rows) <= _FEW_LINES
    return templates


def _columns(table: Table) -> list[list[str]]:
    rows = [row for row in table.rows if len(row) > 1]
    return [[column.heading, *(row[i] for row in rows if i < len(row))] for i, column in enumerate(table.columns)]


def _longest_cell(table: Table) -> int:
    return max(cell_len(cell) for column in _columns(table) for cell in column)


def _least_width(table: Table) -> int:
    """In characters, with headings and long text wrapped."""
    return sum(
        2 + max([*map(len, heading.split()), len(column.unit), *(min(cell_len(cell), _SHORT) for cell in cells)])
        for column, (heading, *cells) in zip(table.columns, _columns(table), strict=True)
    )


def _column_classes(table: Table) -> list[str]:
    classes = []
    for column, cells in zip(table.columns, _columns(table), strict=True):
        if not column.is_text:
            classes.append("")
        elif max(map(cell_len, cells[1:]), default=0) <= _SHORT:
            classes.append("text short")
        else:
            longest = max(cell_len(word) for cell in cells for word in cell.replace("-", " ").split(" "))
            classes.append("text long" if longest > _LONG_WORD else "text")
    return classes


def _row_groups(table: Table) -> list[tuple[bool, Sequence[str], list[str]]]:
    """Each row with the rows that run across beneath it, which stay on its page."""
    groups: list[tuple[bool, Sequence[str], list[str]]] = []
    for i, row in enumerate(table.rows):
        if len(row) > 1 or len(table.columns) == 1:
            groups.append((i in table.failed, row, []))
        elif groups:
            groups[-1][2].append(row[0].strip())
        else:
            groups.append((False, [], [row[0].strip()]))
    return groups
