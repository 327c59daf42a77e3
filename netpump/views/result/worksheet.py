"""A pump's index run as the worksheet that an engineer would write."""

from math import isnan
from typing import NamedTuple

from netpump.analysis.assessment import Assessment
from netpump.analysis.findings import Findings
from netpump.analysis.runs import Run
from netpump.analysis.worksheet import WorksheetRow, worksheet
from netpump.model.elements import Pump
from netpump.units.display import Display
from netpump.views.phrases import row_details, size_label
from netpump.views.table import Column, Table
from netpump.views.text import paragraph


class ShownRun(NamedTuple):
    """A run with the findings of its case, and the id of its pump if it is a pump's."""

    findings: Findings
    run: Run
    pump: str | None


def index_runs(result: Assessment) -> list[ShownRun]:
    """Each pump's run, led by the run to the least margin where that is no pump's."""
    runs = []
    for id, pump in result.pumps.items():
        findings = result.findings_of(id)
        if not isnan(pump.head) and (run := findings.runs.of_pump(findings.system.link_at[id])):
            runs.append(ShownRun(findings, run, id))
    governing = result.findings.governing_run[0]
    if governing and all(each.run.index != governing.index for each in runs):
        return [ShownRun(result.findings, governing, None), *runs]
    return runs


def worksheet_text(findings: Findings, run: Run, pump: str | None) -> str:
    """The run's rows and its sum: a pump's total head, or with no pump the head that is left at the index."""
    display, unit = findings.display, findings.display.symbol("head")
    terms = (
        paragraph(note, f"  {name:<17}{display.number(head, 'head', 1):>10} {unit}   ").rstrip()
        for name, head, note in head_terms(findings, run, pump)
    )
    return "\n".join([worksheet_table(findings, run, pump).text(), "", *terms])


def run_title(findings: Findings, run: Run, pump: str | None) -> str:
    ids = findings.system.node_ids
    way = f"from {ids[run.first]} to {ids[run.last]}" if run.first != run.last else f"round from {ids[run.first]}"
    in_circulation = (
        findings.operation.unloaded is None
        and findings.system.link_at.get(pump or "") in findings.operation.plant.circulation
    )
    return f"Index run{f' of {pump}' if pump else ''}, {way}{', with no draw-off' if in_circulation else ''}"


def worksheet_table(findings: Findings, run: Run, pump: str | None) -> Table:
    """Two rows for each link: its figures, and what they are made of."""
    rows = []
    for row in worksheet(findings, run):
        rows += [worksheet_cells(findings, row), ["  " + "; ".join(row_details(findings, row))]]
    return Table(run_title(findings, run, pump), worksheet_columns(findings.display), rows)


def worksheet_columns(display: Display) -> list[Column]:
    return [
        Column("Link", is_text=True),
        Column("Flow", display.symbol("flow")),
        Column("Size"),
        Column("Vel.", display.symbol("velocity")),
        Column("Pipe", display.symbol("length")),
        Column("+Fitt.", display.symbol("length")),
        Column("Grad.", display.symbol("gradient")),
        Column("Loss", display.symbol("head")),
        Column("Sum", display.symbol("head")),
    ]


def worksheet_cells(findings: Findings, row: WorksheetRow) -> list[str]:
    display = findings.display
    cells = [row.link.id, display.number(row.flow, "flow"), size_label(findings.model, row.link.id, display)]
    cells.append("" if row.velocity is None else display.number(row.velocity, "velocity"))
    if row.total_length is None or row.straight is None:
        cells += ["", "", ""]
    else:
        cells += [display.number(length, "length") for length in (row.straight, row.total_length - row.straight)]
        cells.append(display.number(row.gradient, "gradient", 1))
    if isinstance(row.link, Pump):
        return [*cells, "pump", ""]
    return [*cells, *(display.number(head, "head", 1) for head in (row.loss, row.running))]


def head_terms(findings: Findings, run: Run, pump: str | None) -> list[tuple[str, float, str]]:
    """The terms of a run's sum, and last its total: each with its sign and name, its head in m, and a note."""
    display, ids = findings.display, findings.system.node_ids
    start = float(findings.state.head[run.first])
    ends = [
        f"{ids[node]} at {display.text(head, 'head')}"
        for node, head in ((run.last, start + run.static), (run.first, start))
    ]
    left = (
        f"{display.text(run.residual * findings.model.ambient.weight, 'pressure')} at {ids[run.last]}"
        if run.residual
        else ""
    )
    leaving = f"with v²/2g of {display.text(run.leaving, 'head')} at the outlet" if run.leaving else ""
    if pump is None:
        gain = -sum(loss for link, loss in zip(run.links, run.losses, strict=True) if link in findings.system.pumps)
        terms = [
            ("  Static head", -run.static, " − ".join(reversed(ends))),
            *([("+ Pumps", gain, "")] if gain else []),
            ("− Losses", sum(run.losses) + gain + run.leaving, leaving),
            ("= Residual", run.residual, left),
        ]
    else:
        figures = findings.pumps[pump]
        # A pump that has a run has all of these.
        residual, upstream = figures.residual_head or 0.0, figures.upstream_head or 0.0
        terms = [
            ("  Static head", figures.static_head or 0.0, "a circuit" if run.first == run.last else " − ".join(ends)),
            ("+ Suction loss", figures.suction_loss or 0.0, ""),
            ("+ Discharge loss", figures.discharge_loss or 0.0, leaving),
            ("+ Residual", residual, left or ("to spare" if residual > 1e-4 else "")),
            *([("− Other pumps", upstream, "")] if abs(upstream) > 1e-6 else []),
            ("= Total head", figures.head, f"at {display.text(figures.flow, 'flow')}"),
        ]
    return terms
