"""What the tables of every study share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from netpump.design.studies.study import Study
from netpump.files.table import csv_text
from netpump.units.display import Display, Measure
from netpump.views.phrases import NOT_CALCULATED, titled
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

    def number(self, figure: float | None, measure: Measure) -> str:
        if not self.exact:
            return self.display.number(figure, measure)
        return "" if figure is None else self.display.number(figure, measure, extra_decimals=2)

    def text(self, figure: float | None, measure: Measure) -> str:
        return self.display.text(figure, measure)


def cells_of(study: Study, exact: bool = False) -> Cells:
    return Cells(Display(study.units), exact)


def words(heading: str) -> Column:
    """A column of text, and not of figures."""
    return Column(heading, is_text=True)


def case_verdict(ok: bool, error: str | None) -> str:
    return "ok" if ok else "UNSOLVED" if error else "FAIL"


def first_rows(rows: Sequence[Row], extent: Extent) -> tuple[Sequence[Row], str]:
    """The first of some rows that are sorted worst first, and the words that the title adds if any are left out."""
    if len(rows) <= extent.whole:
        return rows, ""
    return rows[: extent.part], f": the worst {extent.part} of {len(rows)} ({extent.rest})"


def some_notes(notes: Sequence[str], extent: Extent) -> list[str]:
    """As many notes as are to be shown, and a count of the rest."""
    if len(notes) <= (extent.part or extent.whole):
        return list(notes)
    return [*notes[: extent.part], f"... and {len(notes) - extent.part} more ({extent.rest})"]


def tally(failing: int, count: int, noun: str, still: int = 0) -> str:
    """A study's verdict. In `still` of its cases nothing flows, so those are not counted as passing.

    >>> tally(1, 5, "hydrant"), tally(0, 5, "hydrant")
    ('FAIL: 1 of 5 hydrants fails', 'PASS: all 5 hydrants pass')
    """
    if still == count:
        return NOT_CALCULATED
    if still and not failing:
        return f"PASS: {count - still} of {count} {noun}s; the rest are not calculated, since nothing flows in them"
    if count == 1:
        return f"FAIL: the one {noun} fails" if failing else f"PASS: the one {noun} passes"
    if failing:
        return f"FAIL: {failing} of {count} {noun}s {'fails' if failing == 1 else 'fail'}"
    return f"PASS: all {count} {noun}s pass"


def study_text(study: Study, heading: str, parts: Iterable[Table | str]) -> str:
    """A study for the terminal: its heading and title, its parts, and its warnings."""
    texts = [part if isinstance(part, str) else part.text() for part in parts]
    return spaced([paragraph(titled(heading, study.title)), *texts, labelled("Warning", study.warnings)])


def table_csv(table: Table) -> str:
    headings = [f"{column.heading} [{column.unit}]" if column.unit else column.heading for column in table.columns]
    return csv_text([headings, *table.rows])
