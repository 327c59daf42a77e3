"""The calculation report: one HTML file, or a workbook with live formulas."""

from pathlib import Path

from netpump.errors import InputError, Origin
from netpump.files.atomic import write_file
from netpump.views.report.content import Report


def write_report_file(report: Report, path: Path) -> list[str]:
    """Write the page or the workbook, as the path's ending asks. Returns notes for the user."""
    if is_page(path):
        from netpump.views.report.page import Page

        page = Page(report)
        write_file(path, page.html())
        return page.notes
    from netpump.views.report.workbook import report_workbook

    write_file(path, report_workbook(report))
    return []


def is_page(path: Path) -> bool:
    """Whether a path asks for the page and not the workbook. Any other ending is refused."""
    if path.suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError("a report is written as .html or .xlsx; for a PDF, print the .html", Origin(str(path)))
    return path.suffix.lower() != ".xlsx"
