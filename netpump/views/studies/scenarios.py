"""Scenarios, or the cases of a sweep, in one table."""

from netpump.analysis.verdict import Verdict
from netpump.design.studies.scenarios import CaseResult, ComparisonRecord
from netpump.views.phrases import worst_first
from netpump.views.studies.layout import Cells, case_verdict, cells_of, some_notes, study_text, table_csv, tally, words
from netpump.views.table import BRIEF, WHOLE, Column, Extent, Table

_MOST_PUMPS = 4


def comparison_tables(comparison: ComparisonRecord[float], extent: Extent = WHOLE) -> list[Table]:
    """A row for each case, with a line for each pump; then the elements that were asked for, if any."""
    cells, cases = cells_of(comparison), comparison.cases
    pumps = _pump_ids(comparison)
    pumps = pumps if extent is WHOLE or len(pumps) <= _MOST_PUMPS else []
    names_pumps, columns = len(pumps) > 1, _brief_columns(cells)
    if names_pumps:
        columns.append(words("Pump"))
    if pumps:
        columns += _pump_columns(cells, "")
    rows: list[list[str]] = []
    failed = []
    for name, case in cases.items():
        if not case.ok:
            failed.append(len(rows))
        brief = _brief(cells, name, case)
        first, *others = [([id] if names_pumps else []) + _pump_cells(cells, case, id) for id in pumps] or [[]]
        rows += [brief + first, *([""] * len(brief) + line for line in others)]
    notes = [f"{name}: {_cause(case)}" for name, case in cases.items() if not case.ok]
    notes += [
        f"{name}: warning: {warning}"
        for name, case in cases.items()
        for warning in case.warnings
        if warning not in comparison.warnings
    ]
    title = ("Duty" if comparison.duty else "Operation") + (f" of {pumps[0]}" if len(pumps) == 1 else "")
    tables = [Table(f"{title} in each case", columns, rows, some_notes(notes, extent), failed)]
    shown, figures = _shown(comparison, cells)
    if shown:
        rows = [[name, *row] for name, row in zip(cases, figures, strict=True)]
        tables.append(Table("Nodes and links", [words("Case"), *shown], rows))
    return tables


def comparison_verdict(comparison: ComparisonRecord[float]) -> str:
    verdicts = [case.verdict for case in comparison.cases.values()]
    return tally(verdicts.count(Verdict.FAIL), len(verdicts), "case", still=verdicts.count(Verdict.NOT_CALCULATED))


def comparison_text(comparison: ComparisonRecord[float], everything: bool) -> str:
    return study_text(
        comparison, comparison_verdict(comparison), comparison_tables(comparison, WHOLE if everything else BRIEF)
    )


def comparison_csv(comparison: ComparisonRecord[float]) -> str:
    """One row for each case, however many the pumps."""
    cells, pumps = cells_of(comparison, exact=True), _pump_ids(comparison)
    shown, figures = _shown(comparison, cells)
    columns = _brief_columns(cells)
    columns += [*(column for id in pumps for column in _pump_columns(cells, f"{id} ")), *shown, words("Cause")]
    rows = [
        [*_brief(cells, name, case), *(c for id in pumps for c in _pump_cells(cells, case, id)), *row, _cause(case)]
        for (name, case), row in zip(comparison.cases.items(), figures, strict=True)
    ]
    return table_csv(Table("", columns, rows))


def _pump_ids(comparison: ComparisonRecord[float]) -> list[str]:
    return list(dict.fromkeys(id for case in comparison.cases.values() for id in case.pumps))


def _brief_columns(cells: Cells) -> list[Column]:
    return [words("Case"), words("Result"), words("Index"), cells.column("Margin", "pressure")]


def _brief(cells: Cells, name: str, case: CaseResult[float]) -> list[str]:
    result = "NO FLOW" if case.verdict is Verdict.NOT_CALCULATED else case_verdict(case.ok, case.error)
    return [name, result, case.index or "", cells.number(case.margin, "pressure")]


def _pump_columns(cells: Cells, prefix: str) -> list[Column]:
    return [
        cells.column(f"{prefix}Flow", "flow"),
        cells.column(f"{prefix}Head", "head"),
        cells.column(f"{prefix}Shaft", "power"),
    ]


def _pump_cells(cells: Cells, case: CaseResult[float], id: str) -> list[str]:
    if (pump := case.pumps.get(id)) is None:
        return ["", "", ""]
    return [cells.number(pump.flow, "flow"), cells.number(pump.head, "head"), cells.number(pump.shaft_power, "power")]


def _shown(comparison: ComparisonRecord[float], cells: Cells) -> tuple[list[Column], list[list[str]]]:
    """The pressure at each node, and the flow and loss in each link."""
    cases = comparison.cases.values()
    solved = next((case for case in cases if not case.error), None)
    if solved is None:
        return [], [[] for _ in cases]
    columns = [cells.column(id, "pressure") for id in solved.nodes]
    columns += [c for id in solved.links for c in (cells.column(id, "flow"), cells.column(f"{id} loss", "head"))]
    rows = []
    for case in cases:
        row = [cells.number(node.pressure, "pressure") for node in case.nodes.values()]
        for link in case.links.values():
            row += [cells.number(link.flow, "flow"), cells.number(link.headloss, "head")]
        rows.append(row or [""] * len(columns))
    return columns, rows


def _cause(case: CaseResult[float]) -> str:
    if case.error or not case.failed:
        return case.error or ""
    worst, others = worst_first(case.failed)[0].message, len(case.failed) - 1
    return f"{worst}; {others} more {'fails' if others == 1 else 'fail'}" if others else worst
