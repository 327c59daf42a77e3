"""A fire duty for the terminal: the demand and the margin first, then the outlets and the worksheets."""

from collections.abc import Iterator

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import CheckKind
from netpump.design.fire.results import FireDutyRecord
from netpump.errors import listing
from netpump.views.phrases import basis, pumps_in_words
from netpump.views.result.worksheet import index_runs, worksheet_text
from netpump.views.studies.layout import Cells, cells_of, study_text, table_csv, tally, words
from netpump.views.table import Table
from netpump.views.text import paragraph

_Duty = FireDutyRecord[float, Assessment]

# These are listed even when they pass, since no other line gives their figures.
_ALWAYS_SHOWN = (CheckKind.NFPA_20, CheckKind.TANK_VOLUME)
_FAILURES_SHOWN = 12


def fire_text(duty: _Duty, everything: bool) -> str:
    """`everything` lists every check, and not only the first failures."""
    cells = cells_of(duty)
    parts: list[Table | str] = [
        "\n".join(paragraph(line, rest="  ") for line in (*_demand_lines(duty, cells), *_volume_lines(duty, cells))),
        "\n".join(line for id in duty.pumps for line in _pump_lines(duty, id)),
        _checks_text(duty, everything),
        _outlets_table(duty, cells),
        *_worksheets(duty),
    ]
    heading = tally(sum(not check.ok for check in duty.checks), len(duty.checks), "check")
    methods = basis(duty.worst_case(at_demand=True).findings)
    return study_text(duty, heading, parts) + "\n\n" + paragraph(methods + ".", "Basis: ", "  ")


def fire_csv(duty: _Duty) -> str:
    """A row for each outlet of the worst fire."""
    return table_csv(_outlets_table(duty, cells_of(duty, exact=True)))


def _demand_lines(duty: _Duty, cells: Cells) -> Iterator[str]:
    supply = duty.supply
    if supply is None:
        yield f"Demand: {cells.text(duty.flow, 'flow')}"
        return
    flow, pressure = cells.text(supply.demand.flow, "flow"), cells.text(supply.demand.pressure, "pressure")
    hose = f", with {cells.text(supply.hose_flow, 'flow')} for hoses" if supply.hose_flow else ""
    yield f"Demand at {supply.node}: {flow} at {pressure}{hose}"
    if supply.available is not None:
        margin = "" if supply.margin is None else f", a margin of {cells.text(supply.margin, 'pressure')}"
        yield f"Supply at {supply.node}: {flow} at {cells.text(supply.available, 'pressure')}{margin}"


def _volume_lines(duty: _Duty, cells: Cells) -> Iterator[str]:
    if duty.duration is None or duty.volume is None:
        return
    volume, greatest = cells.text(duty.volume, "volume"), cells.text(duty.greatest_volume, "volume")
    is_of_another_zone = duty.volume > 1.001 * duty.flow * duty.duration
    demand = "the greatest demand of any zone" if is_of_another_zone else "the demand"
    line = f"Water for {duty.duration / 60:g} min: {volume} at {demand}"
    if greatest != volume:
        line += f"; {greatest} at the {cells.text(duty.greatest_flow, 'flow')} of the case that draws most"
    yield line


def _pump_lines(duty: _Duty, id: str) -> list[str]:
    """A pump's duty. If the pumps have different worst cases, each names its own."""
    case = duty.pump_case(id)
    lines = dict(zip(case.pumps, pumps_in_words(case, with_case=False), strict=False)).get(id)
    if not lines:
        return []
    headline, *details = lines
    if any(outlets != list(duty.outlets) for outlets in duty.pump_cases.values()):
        details.insert(0, f"its worst case is {listing(duty.pump_cases[id])}")
    return [paragraph(headline, "", "  "), *(paragraph(line, "  ", "  ") for line in details)]


def _checks_text(duty: _Duty, everything: bool) -> str:
    failed = [check for check in duty.checks if not check.ok]
    shown = failed if everything else failed[:_FAILURES_SHOWN]
    lines = [paragraph(f"{check.kind}: {check.message}", "  FAIL  ") for check in shown]
    if len(shown) < len(failed):
        lines.append(f"        ... and {len(failed) - len(shown)} more; --all lists them")
    passed = (check for check in duty.checks if check.ok and (everything or check.kind in _ALWAYS_SHOWN))
    lines += [paragraph(f"{check.kind}: {check.message}", "  ok    ") for check in passed]
    return "\n".join(["Checks", *lines]) if lines else ""


def _outlets_table(duty: _Duty, cells: Cells) -> Table:
    title = "The worst case at its demand"
    columns = [words("Outlet"), cells.column("Pressure", "pressure"), cells.column("Flow", "flow")]
    rows = [
        [id, cells.number(outlet.pressure, "pressure"), cells.number(outlet.flow, "flow")]
        for id, outlet in duty.outlets.items()
    ]
    # A pump with no curve runs at its duty, so the supply as it is would only repeat the demand.
    lacks_pump_curve = bool(duty.pumps) and duty.supply is not None and duty.supply.operating is None
    if not lacks_pump_curve:
        title += ", and on the supply as it is"
        columns += [cells.column("Supplied at", "pressure"), cells.column("Supplied", "flow")]
        for row, outlet in zip(rows, duty.operation.outlets.values(), strict=True):
            row += [cells.number(outlet.pressure, "pressure"), cells.number(outlet.flow, "flow")]
    search = duty.search
    return Table(title, columns, rows, [f"Searched {search.tried} of {search.possible}: {search.method}."])


def _worksheets(duty: _Duty) -> list[str]:
    """Each pump's index run in its own worst case; and first the worst fire's, if that is none of them."""
    worst = duty.worst_case(at_demand=True).findings
    sheets, has_worst = [], False
    for id in duty.pumps:
        for findings, run, pump in index_runs(duty.pump_case(id)):
            if pump == id:
                sheets.append(worksheet_text(findings, run, id))
                has_worst = has_worst or findings is worst
    if not has_worst and (governing_run := worst.governing_run[0]):
        sheets.insert(0, worksheet_text(worst, governing_run, None))
    return sheets
