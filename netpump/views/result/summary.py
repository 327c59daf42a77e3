"""A result for the terminal: the verdict and the pumps first, then what fails, then the tables."""

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import Check
from netpump.analysis.findings import Findings
from netpump.views.phrases import (
    Advice,
    basis,
    cases_phrase,
    index_phrase,
    pumps_in_words,
    titled,
    verdict,
    with_case,
    worst_first,
)
from netpump.views.result.tables import balancing_table, link_table, node_table, pump_table
from netpump.views.result.worksheet import index_runs, worksheet_text
from netpump.views.table import BRIEF, WHOLE, Extent, Table
from netpump.views.text import labelled, paragraph, printable, spaced


def result_text(result: Assessment, everything: bool = False, advice: Advice | None = None) -> str:
    """`advice` has lines to print under a failed check, by its kind and id."""
    findings, extent = result.findings, WHOLE if everything else BRIEF
    title, at_duty = findings.model.settings.title, findings.operation.at_duty
    tables = [] if at_duty and not everything else [node_table, link_table]
    parts = [
        paragraph(titled(verdict(result), title)),
        _pumps(result, extent),
        _index(findings),
        failures_text([check for check in result.checks if not check.ok], everything, advice or {}),
        *(worksheet_text(*each) for each in (index_runs(result) if at_duty else ())),
        *(table.text() for table in _ways(result)),
        balancing_table(result, extent).text(),
        *(table(findings, extent).text() for table in tables),
        labelled("Warning", result.warnings),
        paragraph(cases_phrase(result) + ".", "Cases: ", "  ")
        + "\n"
        + paragraph(basis(findings) + ".", "Basis: ", "  "),
    ]
    return spaced(parts)


def _pumps(result: Assessment, extent: Extent) -> str:
    lines = []
    for headline, *details in pumps_in_words(result):
        lines += [paragraph(headline, rest="  "), *(paragraph(detail, "  ") for detail in details)]
    return "\n".join(lines) or pump_table(result, extent).text()


def _ways(result: Assessment) -> list[Table]:
    """The pump studies are slow to import, and only a duty with a curve has any use for them."""
    findings = result.findings
    if not (findings.operation.at_duty and findings.operation.plant.with_curve):
        return []
    from netpump.views.pumps.studies import ways_tables

    return ways_tables(result)


def _index(findings: Findings) -> str:
    if (run := findings.index_run) is None or run.index is None:
        return ""
    links = run.links if len(run.links) <= 24 else [*run.links[:10], f"({len(run.links) - 20} more)", *run.links[-10:]]
    way = "" if findings.operation.at_duty else "\n" + paragraph(" > ".join(links), "  ")
    return paragraph(index_phrase(findings), rest="  ") + way


def failures_text(failed: list[Check], everything: bool, advice: Advice) -> str:
    if not failed:
        return ""
    lines = ["Failed checks"]
    for kind in dict.fromkeys(check.kind for check in failed):
        checks = worst_first(check for check in failed if check.kind == kind)
        shown = checks if everything or len(checks) <= 12 else checks[:10]
        for check in shown:
            lines.append(paragraph(f"{kind}: {with_case(check)}", "  ", "    "))
            lines += map(_to_try, advice.get((check.kind, check.id), ()))
        if len(shown) < len(checks):
            lines.append(f"  ... and {len(checks) - len(shown)} more of {kind}; --all lists them")
    return "\n".join(lines)


def _to_try(advice: str) -> str:
    """Its options stand on a line of their own, unwrapped, so that they can be pasted."""
    said, separator, options = advice.rpartition(" (--set ")
    if not (separator and options.endswith(")")):
        return paragraph(advice, "    Try: ")
    return f"{paragraph(said, '    Try: ')}\n         --set {printable(options[:-1])}"
