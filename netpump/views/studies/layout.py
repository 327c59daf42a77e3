"""What the tables of every study share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from netpump.design.outcome import si
from netpump.design.studies.study import Study
from netpump.files.table import csv_text
from netpump.units.display import Display, Measure
from netpump.views.phrases import titled
from netpump.views.table import Column, Extent, Table
from netpump.views.text import labelled, paragraph, spaced

Row = TypeVar("Row")


@dataclass(frozen=True, slots=True)
class Cells:
    """A study's figures in the user's units. `exact` is for a file: more decimals, and no dash for a gap."""

    display: Display
    exact: bool = False

    def column(self, heading: str, measure: Measure) -> Column:
        return Column(heading, self.display.symbol(measure))

    def number(self, figure: Any, measure: Measure) -> str:
        return "" if self.exact and figure is None else self.display.number(si(figure), measure, 2 * self.exact)

    def text(self, figure: Any, measure: Measure) -> str:
        return self.display.text(si(figure), measure)


def cells_of(study: Study, exact: bool = False) -> Cells:
    return Cells(Display(study.units), exact)


def words(heading: str) -> Column:
    return Column(heading, is_text=True)


def case_verdict(ok: bool, error: str | None) -> str:
    return "ok" if ok else "UNSOLVED" if error else "FAIL"


def first_rows(rows: Sequence[Row], extent: Extent) -> tuple[Sequence[Row], str]:
    """The rows to show of some that run from the worst, and what the title says of them."""
    if len(rows) <= extent.whole:
        return rows, ""
    return rows[: extent.part], f": the worst {extent.part} of {len(rows)} ({extent.rest})"


def some_notes(notes: Sequence[str], extent: Extent) -> list[str]:
    if len(notes) <= (extent.part or extent.whole):
        return list(notes)
    return [*notes[: extent.part], f"... and {len(notes) - extent.part} more ({extent.rest})"]


def tally(failing: int, count: int, noun: str) -> str:
    """
    >>> tally(1, 5, "hydrant"), tally(0, 5, "hydrant")
    ('FAIL: 1 of 5 hydrants fails', 'PASS: all 5 hydrants pass')
    """
    if count == 1:
        return f"FAIL: the one {noun} fails" if failing else f"PASS: the one {noun} passes"
    if failing:
        return f"FAIL: {failing} of {count} {noun}s {'fails' if failing == 1 else 'fail'}"
    return f"PASS: all {count} {noun}s pass"


def study_text(study: Study, heading: str, parts: Iterable[Table | str]) -> str:
    texts = [part if isinstance(part, str) else part.text() for part in parts]
    return spaced([paragraph(titled(heading, study.title)), *texts, labelled("Warning", study.warnings)])


def table_csv(table: Table) -> str:
    headings = [f"{column.heading} [{column.unit}]" if column.unit else column.heading for column in table.columns]
    return csv_text([headings, *table.rows])
