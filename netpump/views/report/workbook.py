"""The report as a workbook: a summary, a live worksheet for each index run, and every table whole."""

from netpump.analysis.findings import Findings
from netpump.analysis.verdict import Verdict
from netpump.views.phrases import index_phrase, pumps_in_words, verdict
from netpump.views.report.content import PROGRAM, Report
from netpump.views.report.live_friction import Constants
from netpump.views.report.live_worksheet import LiveWorksheet
from netpump.views.report.sheets import ReportSheet, SheetRow, workbook_bytes
from netpump.views.result.worksheet import index_runs
from netpump.views.table import WHOLE, Column, Table


def report_workbook(report: Report) -> bytes:
    constants, runs = Constants(report.findings), index_runs(report.result)
    worksheets = [
        LiveWorksheet(findings, constants, run, pump, _lower_npsh(report, findings, pump)).sheet(
            f"Worksheet {number}" if len(runs) > 1 else "Worksheet"
        )
        for number, (findings, run, pump) in enumerate(runs, 1)
    ]
    subjects = {
        "Checks": report.checks(WHOLE),
        "Schedules": report.schedules(),
        "Bill": report.bill(),
        **{study.name: study.tables(WHOLE) for study in report.studies},
        **{table.title: [table] for table in (*report.elements(WHOLE), *report.basis())},
    }
    tables = [sheet for name, each in subjects.items() if (sheet := _sheet(name, each)).lines]
    live = [*worksheets, constants.sheet()] if worksheets else []
    return workbook_bytes([_summary(report), *live, *tables], report.title, PROGRAM)


def _lower_npsh(report: Report, findings: Findings, pump: str | None) -> float | None:
    """The NPSH that governs a pump, where it is not that of its worksheet's case."""
    least = report.result.pumps[pump].npsha if pump else None
    return least if pump and least != findings.pumps[pump].npsha else None


def _sheet(name: str, tables: list[Table]) -> ReportSheet:
    sheet = ReportSheet(name)
    for table in tables:
        if table.rows:
            sheet.add_table(table)
    return sheet


def _summary(report: Report) -> ReportSheet:
    sheet, result = ReportSheet("Summary"), report.result
    columns = [Column("", is_text=True)] * 2
    sheet.add_title(report.title)
    sheet.lines.append(
        SheetRow(["Verdict", verdict(result)], "total" if result.verdict is Verdict.PASS else "failed", columns)
    )
    for study in report.studies:
        sheet.lines.append(SheetRow([study.name, study.verdict], "body" if study.ok else "failed", columns))
    rows = [("Pump", "\n".join(lines)) for lines in pumps_in_words(result)]
    rows += [("Index", index.removeprefix("Index: "))] if (index := index_phrase(report.findings)) else []
    rows += [("Warning", warning) for warning in result.warnings]
    sheet.add_rows(columns, [*rows, *report.record])
    return sheet
