"""The calculation report of a network."""

import os
from pathlib import Path

from netpump.model.network import Network
from netpump.views.report import is_page, write_report_file
from netpump.views.report.content import Report


def write_report(network: Network, path: str | os.PathLike[str], *, duty: bool = False) -> list[str]:
    """Solve a network, and write its calculation report.

    Args:
        network: The network to solve.
        path: Ends in .html for one page that prints on A4, or in .xlsx for a workbook with live formulas.
        duty: Report what each pump must deliver, as `duty` does, in place of what `solve` finds.

    Returns:
        Notes for the user, such as what the diagram had to leave out.
    """
    path = Path(path)
    is_page(path)  # a wrong ending is refused before any work is done
    return write_report_file(Report(network, duty), path)
