"""The report as a workbook: a summary, a live worksheet for each index run, and every table whole."""

from netpump.views.phrases import index_phrase, pumps_in_words, verdict
from netpump.views.report.calculation import PROGRAM, Calculation
from netpump.views.report.live_friction import Constants
from netpump.views.report.live_worksheet import LiveWorksheet
from netpump.views.report.sheets import Line, Sheet, workbook_bytes
from netpump.views.result.worksheet import index_runs
from netpump.views.table import WHOLE, Column, Table


def report_workbook(calculation: Calculation) -> bytes:
    findings, constants = calculation.findings, Constants(calculation.findings)
    runs = index_runs(findings)
    worksheets = [
        LiveWorksheet(findings, constants, run, pump).sheet(f"Worksheet {number}" if len(runs) > 1 else "Worksheet")
        for number, (run, pump) in enumerate(runs, 1)
    ]
    subjects = {
        "Checks": calculation.checks(WHOLE),
        "Schedules": calculation.schedules(),
        "Bill": calculation.bill(),
        **{study.name: study.tables(WHOLE) for study in calculation.studies},
        **{table.title: [table] for table in (*calculation.elements(WHOLE), *calculation.basis())},
    }
    tables = [sheet for name, each in subjects.items() if (sheet := _sheet(name, each)).lines]
    live = [*worksheets, constants.sheet()] if worksheets else []
    return workbook_bytes([_summary(calculation), *live, *tables], calculation.title, PROGRAM)


def _sheet(name: str, tables: list[Table]) -> Sheet:
    sheet = Sheet(name)
    for table in tables:
        if table.rows:
            sheet.add_table(table)
    return sheet


def _summary(calculation: Calculation) -> Sheet:
    sheet, result = Sheet("Summary"), calculation.result
    columns = [Column("", is_text=True)] * 2
    sheet.add_title(calculation.title)
    sheet.lines.append(Line(["Verdict", verdict(result)], "total" if result.ok else "failed", columns))
    for study in calculation.studies:
        sheet.lines.append(Line([study.name, study.verdict], "body" if study.ok else "failed", columns))
    rows = [("Pump", "\n".join(lines)) for lines in pumps_in_words(calculation.findings)]
    rows += [("Index", index.removeprefix("Index: "))] if (index := index_phrase(calculation.findings)) else []
    rows += [("Warning", warning) for warning in result.warnings]
    sheet.add_rows(columns, [*rows, *calculation.record])
    return sheet
