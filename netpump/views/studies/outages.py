"""An outage study as tables."""

from collections.abc import Sequence

from netpump.analysis.verdict import Verdict
from netpump.design.studies.outage_solver import OutageResult
from netpump.design.studies.outages import OutageStudy
from netpump.views.phrases import NOT_CALCULATED
from netpump.views.studies.layout import (
    Cells,
    case_verdict,
    cells_of,
    first_rows,
    some_notes,
    study_text,
    table_csv,
    tally,
    words,
)
from netpump.views.table import BRIEF, WHOLE, Column, Extent, Table
from netpump.views.text import paragraph

_NAMES_SHOWN = 3


def outage_tables(study: OutageStudy[float], extent: Extent = WHOLE) -> list[Table]:
    """One for the pumps, and one for the other links."""
    cells, tables = cells_of(study), []
    for is_pump in (True, False):
        every = [(id, each) for id, each in study.outages.items() if (each.kind == "pump") == is_pump]
        shown, part = first_rows(every, extent)
        noun = "pump" if is_pump else "pipe" if all(each.kind == "pipe" for _, each in every) else "link"
        rows = [[*_figures(cells, id, each), _losers(each, extent)] for id, each in shown]
        notes = some_notes([f"{id}: {cause}" for id, each in shown for cause in _causes(each)], extent)
        failed = [row for row, (_, each) in enumerate(shown) if not each.ok]
        columns = [*_columns(cells, noun.title()), words("Who loses")]
        if rows:
            tables.append(Table(f"Each {noun} out{part or ', worst first'}", columns, rows, notes, failed))
    return tables


def outages_text(study: OutageStudy[float], everything: bool) -> str:
    before, extent = study.in_service, WHOLE if everything else BRIEF
    heading = tally(sum(not each.ok for each in study.outages.values()), len(study.outages), "outage")
    least = before.index and f"the least margin is {cells_of(study).text(before.margin, 'pressure')}, at {before.index}"
    if study.verdict is Verdict.NOT_CALCULATED:
        return study_text(study, NOT_CALCULATED, [])
    if not before.ok:
        heading = f"FAIL: even with nothing out; beyond that, {heading.partition(': ')[2]}"
    in_service = "; ".join(filter(None, [least, _losers(before, extent)]))
    parts: list[Table | str] = [
        paragraph(f"With nothing out, {in_service}.") if in_service else "",
        *outage_tables(study, extent),
    ]
    return study_text(study, heading, parts)


def outages_csv(study: OutageStudy[float]) -> str:
    cells = cells_of(study, exact=True)
    columns = [*_columns(cells, "Link"), words("Kind"), Column("Cut off"), Column("Short"), words("Who loses")]
    rows = [
        [
            *_figures(cells, id, each),
            *(each.kind, str(each.cut_off_count), str(each.short_count)),
            *(_losers(each, WHOLE), "; ".join(_causes(each))),
        ]
        for id, each in study.outages.items()
    ]
    return table_csv(Table("", [*columns, words("Cause")], rows))


def _columns(cells: Cells, noun: str) -> list[Column]:
    pressures = (cells.column(heading, "pressure") for heading in ("Margin", "Drop"))
    return [words(noun), words("Result"), words("Index"), *pressures]


def _figures(cells: Cells, id: str, outage: OutageResult[float]) -> list[str]:
    pressures = (cells.number(figure, "pressure") for figure in (outage.margin, outage.drop))
    return [id, case_verdict(outage.ok, outage.error), outage.index or "", *pressures]


def _losers(outage: OutageResult[float], extent: Extent) -> str:
    most = extent.whole if extent is WHOLE else _NAMES_SHOWN
    cut_off = outage.cut_off and f"cut off: {_named(outage.cut_off[:most], outage.cut_off_count)}"
    short = outage.short and f"short: {_named(outage.short[:most], outage.short_count)}"
    if cut_off or short:
        return "; ".join(part for part in (cut_off, short) if part)
    return "a standby starts" if outage.standby_starts else ""


def _named(ids: Sequence[str], count: int) -> str:
    return ", ".join(ids) + (f" and {count - len(ids)} more" if count > len(ids) else "")


def _causes(outage: OutageResult[float]) -> list[str]:
    return [*filter(None, [outage.error]), *(check.message for check in outage.failed)]
