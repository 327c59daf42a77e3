import signal
import time
from pathlib import Path
from typing import TYPE_CHECKING

import click

from netpump.cli.options import FILE_PATH, Source, emit, takes_network, tell
from netpump.errors import InputError, NetpumpError, Origin

if TYPE_CHECKING:
    from netpump.views.report.content import Report

Files = dict[Path, bytes | None]


@click.command("report")
@takes_network
@click.option("-o", "--output", type=FILE_PATH, required=True, metavar="OUT", help="Where to write: .html or .xlsx.")
@click.option("--duty", "at_duty", is_flag=True, help="Report each pump's duty, whatever its curve.")
@click.option("--watch", is_flag=True, help="Rebuild as FILE is edited, until Ctrl+C.")
def command(source: Source, output: Path, at_duty: bool, watch: bool) -> None:
    """Write the calculation report of FILE.

    The .html is one file that needs no network, and prints on A4. The .xlsx holds the worksheet as live formulas.
    """
    from netpump.files.text import files_read
    from netpump.views.report import is_page, write_report_file

    is_page(output)
    source.refuse_to_overwrite(output)
    if watch:
        _watch(source, output, at_duty)
        return
    with files_read() as files:
        report = _calculate(source, at_duty, files)
    tell(*write_report_file(report, output))
    emit(_written(report, output))


def _calculate(source: Source, at_duty: bool, files: Files) -> "Report":
    """`files` fills as the source is loaded."""
    from netpump.views.report.content import Report, record_of_files

    network, _ = source.load()
    return Report(network, at_duty, record_of_files(source.path, files, source.scenario, source.sets))


def _written(report: "Report", output: Path) -> str:
    from netpump.views.phrases import verdict
    from netpump.views.text import paragraph

    studies = (paragraph(study.verdict, f"{study.name}: ", "  ") for study in report.studies)
    return "\n".join([f"Wrote {output}", verdict(report.result), *studies])


def _watch(source: Source, output: Path, at_duty: bool) -> None:
    from netpump.files.text import files_read
    from netpump.views.report import is_page, write_report_file
    from netpump.views.report.watch import LivePage, wait_for_change

    for path in (source.path, output.parent):
        if not path.exists():
            raise InputError("does not exist", Origin(str(path)))
    page = LivePage(output) if is_page(output) else None
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    emit(f"Watching {source.path}; Ctrl+C stops.")
    try:
        while True:
            try:
                with files_read() as files:
                    report = _calculate(source, at_duty, files)
                tell(*(page.display(report) if page else write_report_file(report, output)))
                emit(f"{time.strftime('%X')} {_written(report, output)}")
            except NetpumpError as error:
                if page:
                    page.show_error(error)
                tell(str(error) if isinstance(error, InputError) else f"No solution: {error}")
            wait_for_change(files, source.path)
    except KeyboardInterrupt:
        pass
    finally:
        if page:
            page.close()
