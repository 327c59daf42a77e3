"""A hydrant study as tables, and as marks on the diagram."""

from collections.abc import Iterator

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import CheckKind
from netpump.design.fire.results import GroupResult, HydrantResult, HydrantStudyRecord, Search
from netpump.units.display import Measure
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
from netpump.views.table import BRIEF, WHOLE, Extent, Table

_Study = HydrantStudyRecord[float, Assessment]

_GROUPS_SHOWN = 5


def hydrant_tables(study: _Study, extent: Extent = WHOLE) -> list[Table]:
    """A table of each hydrant alone, and one of the worst groups if any were flowed."""
    tables = [_hydrants_table(study, cells_of(study), extent)]
    if study.search:
        tables.append(_groups_table(study, study.search, extent))
    return tables


def hydrants_text(study: _Study, everything: bool) -> str:
    """`everything` lists every row, and not only the worst."""
    heading = tally(sum(not hydrant.ok for hydrant in study.hydrants.values()), len(study.hydrants), "hydrant")
    if study.search:
        _, alone = heading.split(": ")
        _, together = tally(study.failing_groups, study.search.tried, "group").split(": ")
        heading = f"{'PASS' if study.ok else 'FAIL'}: alone, {alone}; {study.search.size} together, {together}"
    return study_text(study, heading, hydrant_tables(study, WHOLE if everything else BRIEF))


def hydrants_csv(study: _Study) -> str:
    """A row for each hydrant, with the cause of each failure."""
    table = _hydrants_table(study, cells_of(study, exact=True), WHOLE)
    causes = ("; ".join(_causes(hydrant, ())) for hydrant in study.hydrants.values())
    rows = [[*row, cause] for row, cause in zip(table.rows, causes, strict=True)]
    return table_csv(Table("", [*table.columns, words("Cause")], rows))


def hydrant_marks(study: _Study) -> dict[str, tuple[str, bool]]:
    """Each hydrant's label and whether it passes. The label gives what it gets alone, and in the worst group."""
    cells, marks = cells_of(study), {}
    worst = study.groups[0] if study.groups else None
    for id, hydrant in study.hydrants.items():
        lines, ok = [], hydrant.ok
        if hydrant.pressure is None:
            lines.append("unsolved" if hydrant.error else "no supply")
        elif hydrant.flow:
            lines.append(f"{cells.text(hydrant.flow, 'flow')} at {cells.text(hydrant.pressure, 'pressure')}")
        if hydrant.available_flow is not None:
            lines.append(f"{cells.text(hydrant.available_flow, 'flow')} available")
        if worst and id in worst.outlets:
            lines.append(f"{cells.text(worst.outlets[id].pressure, 'pressure')} in the worst group")
            # A failure at another member is that member's. One elsewhere, as at a pump, counts against them all.
            ok = ok and not any(check.id == id or check.id not in worst.outlets for check in worst.failed)
        marks[id] = ";\n".join(lines), ok
    return marks


def _hydrants_table(study: _Study, cells: Cells, extent: Extent) -> Table:
    has_flow = study.residual is None or any(hydrant.flow for hydrant in study.hydrants.values())
    has_set_by = study.min_pressure is not None and study.residual is not None
    has_margin = has_flow and (cells.exact or not has_set_by)  # with every column, a terminal has no room for it

    # The heading of each column of figures, the field that it shows, and its measure.
    figures: list[tuple[str, str, Measure]] = [("Static", "static_pressure", "pressure")]
    if has_flow:
        figures += [("Residual", "pressure", "pressure"), ("Flow", "flow", "flow")]
    if has_margin:
        figures.append(("Margin", "margin", "pressure"))
    if has_flow and study.min_pressure is not None:
        figures.append(("Elsewhere", "lowest_pressure", "pressure"))
    if study.residual is not None:
        figures.append(("Available", "available_flow", "flow"))
    columns = [words("Hydrant"), *(cells.column(heading, measure) for heading, _, measure in figures)]
    if has_set_by:
        columns.append(words("Set by"))
    columns.append(words("Result"))

    shown, which_rows = first_rows(list(study.hydrants.items()), extent)
    rows, causes = [], []
    for id, hydrant in shown:
        row = [id, *(cells.number(getattr(hydrant, field), measure) for _, field, measure in figures)]
        if has_set_by:
            row.append(hydrant.limited_by or "")
        rows.append([*row, case_verdict(hydrant.ok, hydrant.error)])
        causes += [f"{id}: {cause}" for cause in _causes(hydrant, (id,) if has_margin else ())]
    notes = [*some_notes(causes, extent), *_legend(study, cells, has_flow)]
    failed_rows = [row for row, (_, hydrant) in enumerate(shown) if not hydrant.ok]
    return Table(f"Each hydrant alone{which_rows or ', worst first'}", columns, rows, notes, failed_rows)


def _legend(study: _Study, cells: Cells, has_flow: bool) -> Iterator[str]:
    minimum = cells.text(study.min_pressure, "pressure")
    if study.min_pressure is not None and has_flow:
        yield f"Elsewhere is the lowest pressure at another node, which must keep {minimum}."
    if study.residual is not None:
        residual = cells.text(study.residual, "pressure")
        elsewhere = "" if study.min_pressure is None else f", and {minimum} at every other node"
        yield f"Available is the most flow that leaves {residual} at the hydrant{elsewhere}."


def _groups_table(study: _Study, search: Search, extent: Extent) -> Table:
    """A row for each hydrant of each group. The figures of the whole group are on its first row."""
    cells = cells_of(study)
    shown = study.groups if extent is WHOLE else study.groups[:_GROUPS_SHOWN]
    columns = [words("Group"), words("Hydrant"), cells.column("Residual", "pressure"), cells.column("Flow", "flow")]
    columns += [cells.column("Total", "flow"), cells.column("Margin", "pressure"), words("Result")]
    rows: list[list[str]] = []
    failed_rows, causes = [], []
    for number, group in enumerate(shown, 1):
        if not group.ok:
            failed_rows.append(len(rows))
        causes += [f"Group {number}: {cause}" for cause in _causes(group, tuple(group.outlets))]
        first, *others = (
            [id, cells.number(outlet.pressure, "pressure"), cells.number(outlet.flow, "flow")]
            for id, outlet in group.outlets.items()
        )
        total, margin = cells.number(group.flow, "flow"), cells.number(group.margin, "pressure")
        rows.append([str(number), *first, total, margin, case_verdict(group.ok, group.error)])
        rows += [["", *other, "", "", ""] for other in others]
    searched = f"Searched {search.tried} of {search.possible} groups: {search.method}."
    title = f"{search.size} hydrants together: the worst {len(shown)}"
    return Table(title, columns, rows, [*some_notes(causes, extent), searched], failed_rows)


def _causes(case: HydrantResult[float] | GroupResult[float], with_margin_shown: tuple[str, ...]) -> list[str]:
    """Why a case fails. Too little pressure at an outlet is left out where the table shows that outlet's margin."""
    causes = [case.error] if case.error else []
    for check in case.failed:
        if not (check.kind is CheckKind.MIN_PRESSURE and check.id in with_margin_shown):
            causes.append(check.message)
    return causes
