"""A table as a value. The terminal, the report, the workbook and Jupyter each lay out the same one."""

import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from netpump.views.text import Column, paragraph, table

__all__ = ["BRIEF", "WHOLE", "Column", "Extent", "Table"]


@dataclass(frozen=True, slots=True)
class Table:
    """Cells are text, already in the user's units; a workbook stores those under a figure's column as numbers.

    A row of one cell runs across the table. `failed` holds the positions of the rows that fail a check, which a page
    marks; say so in a cell too, for the terminal. `notes` are sentences that follow the table.
    """

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()
    failed: Collection[int] = ()

    def text(self) -> str:
        """For the terminal; empty where there are no rows."""
        if not self.rows:
            return ""
        notes = (paragraph(note, "  ") for note in self.notes)
        return "\n".join(filter(None, [paragraph(self.title), table(self.columns, self.rows), *notes]))

    def turned(self, side_by_side: int) -> list["Table"]:
        """With a column for each row, so many to a table. A figure that none of them has is left out."""
        first, *others = self.columns
        labels = [column.in_one_line for column in others]
        groups = [self.rows[at : at + side_by_side] for at in range(0, len(self.rows), side_by_side)]
        return [
            Table(
                self.title if rows is groups[0] else f"{self.title}, continued",
                [Column(heading, is_text=True) for heading in (first.heading, *(row[0] for row in rows))],
                [
                    [label, *(row[i] for row in rows)]
                    for i, label in enumerate(labels, 1)
                    if any(row[i] != "-" for row in rows)
                ],
                self.notes if rows is groups[-1] else (),
            )
            for rows in groups
        ]


@dataclass(frozen=True, slots=True)
class Extent:
    """How much of a long table is shown.

    A table of up to `whole` rows is shown whole. A longer one shows only `part` rows, and `rest` says where to find the
    others.
    """

    whole: int
    part: int
    rest: str

    def telling(self, ids: list[str], ranks: Sequence[float], by: str) -> tuple[list[str], str]:
        """The ids to show, and what the heading adds. A cut table keeps the lowest `ranks`, which `by` describes."""
        if len(ids) <= self.whole:
            return ids, ""
        first = np.argsort(np.round(ranks, 6), kind="stable")[: self.part]
        return [ids[i] for i in first], f": the {self.part} of {len(ids)} with the {by} ({self.rest})"


BRIEF, WHOLE = Extent(40, 15, "--all lists them"), Extent(sys.maxsize, 0, "")
