"""A fire duty for the terminal: the demand and the margin first, then the outlets and the worksheet."""

from collections.abc import Iterator

from netpump.analysis.findings import Findings
from netpump.analysis.runs import Run
from netpump.design.fire.duty import FireDuty
from netpump.design.outcome import si
from netpump.errors import listing
from netpump.views.phrases import basis, pumps_in_words
from netpump.views.result.worksheet import index_runs, worksheet_text
from netpump.views.studies.layout import Cells, cells_of, study_text, table_csv, tally, words
from netpump.views.table import Table
from netpump.views.text import paragraph

_ALWAYS_SHOWN = ("nfpa-20", "tank-volume")
_FAILURES_SHOWN = 12


def fire_text(duty: FireDuty, everything: bool) -> str:
    findings, cells = duty.worst_case(at_demand=True).findings, cells_of(duty)
    cases = {id: duty.pump_case(id).findings for id in duty.pumps}
    serving = [_pump_lines(duty, id, case) for id, case in cases.items()]
    runs: list[tuple[Findings, Run, str | None]]
    runs = [(case, run, pump) for id, case in cases.items() for run, pump in index_runs(case) if pump == id]
    if not any(case is findings for case, _, _ in runs) and (run := findings.governing_run[0]):
        runs.insert(0, (findings, run, None))
    parts: list[Table | str] = [
        "\n".join(paragraph(line, rest="  ") for line in _headlines(duty, cells)),
        "\n".join(paragraph(line, "  " * bool(i), "  ") for lines in serving for i, line in enumerate(lines)),
        _checks(duty, everything),
        _outlets(duty, cells),
        *(worksheet_text(*each) for each in runs),
    ]
    heading = tally(sum(not check.ok for check in duty.checks), len(duty.checks), "check")
    return study_text(duty, heading, parts) + "\n\n" + paragraph(basis(findings) + ".", "Basis: ", "  ")


def fire_csv(duty: FireDuty) -> str:
    return table_csv(_outlets(duty, cells_of(duty, exact=True)))


def _pump_lines(duty: FireDuty, id: str, case: Findings) -> list[str]:
    """Where the pumps have different worst cases, each names its own."""
    lines = dict(zip(case.pumps, pumps_in_words(case), strict=False)).get(id, [])
    if lines and any(outlets != list(duty.outlets) for outlets in duty.pump_cases.values()):
        lines.insert(1, f"its worst case is {listing(duty.pump_cases[id])}")
    return lines


def _headlines(duty: FireDuty, cells: Cells) -> Iterator[str]:
    supply = duty.supply
    if supply is None:
        yield f"Demand: {cells.text(duty.flow, 'flow')}"
    else:
        flow, pressure = cells.text(supply.demand.flow, "flow"), cells.text(supply.demand.pressure, "pressure")
        hose = f", with {cells.text(supply.hose_flow, 'flow')} for hoses" if si(supply.hose_flow) else ""
        yield f"Demand at {supply.node}: {flow} at {pressure}{hose}"
        if supply.available is not None:
            margin = "" if supply.margin is None else f", a margin of {cells.text(supply.margin, 'pressure')}"
            yield f"Supply at {supply.node}: {flow} at {cells.text(supply.available, 'pressure')}{margin}"
    if duty.duration is not None:
        volume, greatest = (cells.text(each, "volume") for each in (duty.volume, duty.greatest_volume))
        most = f"; {greatest} at the {cells.text(duty.greatest_flow, 'flow')} of the case that draws most"
        of_another = si(duty.volume) > 1.001 * si(duty.flow) * si(duty.duration)
        demand = "the greatest demand of any zone" if of_another else "the demand"
        yield f"Water for {si(duty.duration) / 60:g} min: {volume} at {demand}{most * (greatest != volume)}"


def _checks(duty: FireDuty, everything: bool) -> str:
    failed = [check for check in duty.checks if not check.ok]
    shown = failed if everything else failed[:_FAILURES_SHOWN]
    lines = [paragraph(f"{check.kind}: {check.message}", "  FAIL  ") for check in shown]
    lines += [f"        ... and {len(failed) - len(shown)} more; --all lists them"] * (len(shown) < len(failed))
    passed = (check for check in duty.checks if check.ok and (everything or check.kind in _ALWAYS_SHOWN))
    lines += [paragraph(f"{check.kind}: {check.message}", "  ok    ") for check in passed]
    return "\n".join(["Checks", *lines]) if lines else ""


def _outlets(duty: FireDuty, cells: Cells) -> Table:
    columns = [words("Outlet"), cells.column("Pressure", "pressure"), cells.column("Flow", "flow")]
    rows = [
        [id, cells.number(each.pressure, "pressure"), cells.number(each.flow, "flow")]
        for id, each in duty.outlets.items()
    ]
    title = "The worst case at its demand"
    if not duty.pumps or duty.supply is None or duty.supply.operating:
        title += ", and on the supply as it is"
        columns += [cells.column("Supplied at", "pressure"), cells.column("Supplied", "flow")]
        for row, each in zip(rows, duty.operation.outlets.values(), strict=True):
            row += [cells.number(each.pressure, "pressure"), cells.number(each.flow, "flow")]
    search = duty.search
    return Table(title, columns, rows, [f"Searched {search.tried} of {search.possible}: {search.method}."])
