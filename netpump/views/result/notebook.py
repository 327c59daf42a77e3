"""A result as it shows itself in Jupyter. It holds no script, and takes its colours from the notebook's theme."""

from netpump.analysis.assessment import Assessment
from netpump.views.diagram import diagram_svg
from netpump.views.phrases import index_phrase, pumps_in_words, verdict
from netpump.views.report.markup import Part, Picture, render, worksheet_parts
from netpump.views.result.checks import check_list
from netpump.views.result.tables import balancing_table, link_table, node_table, pump_table
from netpump.views.result.worksheet import index_runs
from netpump.views.table import Extent

_EXTENT = Extent(60, 20, "to_pandas has them all")
_MOST_FAILURES, _MOST_WORKSHEETS, _MOST_DRAWN = 10, 3, 300


def result_html(result: Assessment) -> str:
    findings = result.findings
    failed = [check for check in result.checks if not check.ok]
    pumps = pumps_in_words(result)
    shown: list[Part] = []
    if failed:
        shown.append(check_list("Failed checks", failed, {}, _MOST_FAILURES, _EXTENT.rest))
    if len(findings.model.nodes) <= _MOST_DRAWN:
        svg, notes = diagram_svg(result, title_block=False)
        if svg:
            shown.append(Picture(svg, "The diagram"))
        shown += notes
    else:
        shown.append("netpump.draw(result) draws the diagram, which is left out of a result this large.")
    folded: dict[str, list[Part]] = {}
    if runs := index_runs(result)[:_MOST_WORKSHEETS]:
        folded["Worksheet"] = [part for each in runs for part in worksheet_parts(*each)]
    tables = [] if pumps else [pump_table(result, _EXTENT)]
    for table in (
        *tables,
        balancing_table(result, _EXTENT),
        node_table(findings, _EXTENT),
        link_table(findings, _EXTENT),
    ):
        if table.rows:
            folded[table.title.partition(":")[0]] = [table]
    return str(
        render(
            "notebook.html",
            result=result,
            verdict=verdict(result),
            pumps=pumps,
            index=index_phrase(findings),
            shown=shown,
            folded=folded,
        )
    )
