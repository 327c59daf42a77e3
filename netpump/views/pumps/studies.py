"""The pump studies as tables: the system curve, ways to the duty, series beside parallel, and selection."""

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.over_time.energy import JOULES_IN_KWH
from netpump.design.pumps.selection import Candidate, Selection
from netpump.design.pumps.series_parallel import SeriesOrParallel
from netpump.design.pumps.system_curve import SystemCurve
from netpump.design.pumps.ways import WaysToDuty, is_oversized, ways_of
from netpump.model.resolve import Model
from netpump.physics import Floats
from netpump.units.display import Display, Measure
from netpump.views.phrases import motor_rating
from netpump.views.table import Column, Table
from netpump.views.text import labelled, paragraph, spaced

_MOST_CANDIDATES, _MOST_REJECTED, _MOST_GENERIC_REJECTED, _MOST_FAILURES = 10, 30, 3, 3
_MOST_OVERSIZED = 6


def system_table(curve: SystemCurve[Floats], display: Display) -> Table:
    all_columns: list[tuple[str, Measure, Floats]] = [
        ("Flow", "flow", curve.flow),
        ("Network asks", "head", curve.head),
        ("Pump gives", "head", curve.pump_head),
        ("Efficiency", "ratio", curve.efficiency),
        ("Shaft", "power", curve.shaft_power),
        ("NPSHa", "head", curve.npsha),
        ("NPSHr", "head", curve.npshr),
    ]
    shown = [*all_columns[:2], *(each for each in all_columns[2:] if np.isfinite(each[2]).any())]
    columns = [Column(heading, display.symbol(measure)) for heading, measure, _ in shown]
    rows = [[display.number(values[i], measure) for _, measure, values in shown] for i in range(len(curve.flow))]
    return Table(f"System curve at {curve.pump}", columns, rows, curve.notes)


def ways_tables(assessment: Assessment) -> list[Table]:
    """A table for each oversized pump of a `duty`; none for a `solve`, or where there are many pumps."""
    findings = assessment.findings
    ids = [id for id in assessment.pumps if findings.operation.at_duty and is_oversized(assessment.findings_of(id), id)]
    return (
        [ways_table(ways_of(assessment.findings_of(id), id), findings.display) for id in ids]
        if len(ids) <= _MOST_OVERSIZED
        else []
    )


def ways_table(study: WaysToDuty[float], display: Display) -> Table:
    ways = study.ways

    def row_in_display_units(name: str, measure: Measure, values: list[float | None]) -> list[str]:
        return [name, display.symbol(measure), *(display.number(value, measure) for value in values)]

    def row_in_fixed_unit(
        name: str, unit: str, values: list[float | None], scale: float = 1.0, form: str = ".0f"
    ) -> list[str]:
        return [name, unit, *("-" if value is None else format(scale * value, form) for value in values)]

    energies = [way.yearly_energy for way in ways]
    # The last way is the throttle, against which the others save.
    savings = [1 - energy / energies[-1] if energy and energies[-1] else None for energy in energies[:-1]]
    rows = [
        row_in_display_units("Speed", "ratio", [way.speed_ratio for way in ways]),
        row_in_fixed_unit("Speed", "rpm", [way.speed for way in ways], 60),
        row_in_display_units("Impeller", "ratio", [way.trim_ratio for way in ways]),
        row_in_display_units("Impeller", "bore", [way.impeller for way in ways]),
        row_in_display_units("Pump's head", "head", [way.head for way in ways]),
        row_in_display_units("Valve's loss", "head", [way.valve_loss for way in ways]),
        row_in_fixed_unit("Valve's Kv", "m³/h", [way.valve_kv for way in ways], form=".2f"),
        row_in_display_units("Efficiency", "ratio", [way.efficiency for way in ways]),
        row_in_display_units("NPSHr", "head", [way.npshr for way in ways]),
        row_in_display_units("Shaft power", "power", [way.shaft_power for way in ways]),
        row_in_fixed_unit("Input power", "kW", [way.input_power for way in ways], 1e-3, ".3f"),
        row_in_fixed_unit("Energy a year", "kWh", energies, 1 / JOULES_IN_KWH),
        row_in_fixed_unit("Cost a year", "", [way.yearly_cost for way in ways]),
        row_in_display_units("Saving on throttle", "ratio", [*savings, None]),
    ]
    columns = [Column("", is_text=True), Column("", is_text=True), *(Column(way.way.capitalize()) for way in ways)]
    cautions = [f"{way.way.capitalize()}: {way.caution}." for way in ways if way.caution]
    duty = f"{display.text(study.flow, 'flow')} at {display.text(study.head, 'head')}"
    title = f"Bringing {study.pump} down to its duty, {duty}"
    rows_with_values = [row for row in rows if any(cell != "-" for cell in row[2:])]
    return Table(title, columns, rows_with_values, [*cautions, *study.notes])


def series_parallel_table(study: SeriesOrParallel[float], display: Display) -> Table:
    columns = [Column("Pumps", is_text=True), Column("Flow", display.symbol("flow")), Column("Of one", "%")]
    columns += [Column("Head", display.symbol("head")), Column("Eff.", "%"), Column("Of BEP", "%")]
    columns += [Column("Shaft", display.symbol("power")), Column("Checks", is_text=True)]
    single, parallel, series = study.arrangements
    names = {"single": "one", "parallel": "2 in parallel", "series": "2 in series"}
    rows = [
        [
            names[each.arrangement],
            display.number(each.flow, "flow"),
            _whole_percent(each.flow / single.flow if each.flow and single.flow else None),
            display.number(each.head, "head"),
            display.number(each.efficiency, "ratio"),
            _whole_percent(each.best_efficiency_ratio),
            display.number(each.shaft_power, "power"),
            "pass" if each.ok else "FAIL",
        ]
        for each in study.arrangements
    ]
    same_flow = display.number(parallel.flow, "flow", 2) == display.number(series.flow, "flow", 2)
    verdict = "neither does more than the other"
    if study.winner:
        verdict = f"{study.winner} wins, with more {'head at the same flow' if same_flow else 'flow'}"
        winner = parallel if study.winner == "parallel" else series
        if not winner.ok:
            verdict += ", but fails a check"
    notes = []
    if study.crossing_flow:
        asks = "" if study.asked_head is None else f" This one asks {display.text(study.asked_head, 'head')} there."
        notes.append(
            f"The two combined curves cross at {display.text(study.crossing_flow, 'flow')} and "
            f"{display.text(study.crossing_head, 'head')}. Parallel wins on a system curve below that point, and "
            f"series on one above it.{asks}"
        )
    for each in study.arrangements:
        more = [f"and {len(each.failed) - _MOST_FAILURES} more"] if len(each.failed) > _MOST_FAILURES else []
        notes += [f"With {names[each.arrangement]}, {failure}" for failure in (*each.failed[:_MOST_FAILURES], *more)]
    failed = [row for row, each in enumerate(study.arrangements) if not each.ok]
    return Table(f"{study.pump}: {verdict}", columns, rows, [*notes, *study.notes], failed)


def selection_text(selection: Selection[float], model: Model, everything: bool) -> str:
    display, fit = Display(model.settings.units), len(selection.candidates)
    duty = f"{display.text(selection.flow, 'flow')} at {display.text(selection.head, 'head')}"
    if not (selection.flow and selection.head):
        return "\n".join(map(paragraph, selection.notes))
    verdict = f"{fit or 'none'} of {fit + len(selection.rejected)} pumps {'fit' if fit > 1 else 'fits'}"
    shown = selection.candidates if everything else selection.candidates[:_MOST_CANDIDATES]
    most = _MOST_GENERIC_REJECTED if selection.generic else _MOST_REJECTED
    rejected = selection.rejected if everything else selection.rejected[:most]
    reasons = [paragraph(f"{each.name}: {each.reason}", "  ", "    ") for each in rejected]
    parts = [
        paragraph(f"{selection.pump} duty: {duty}; {verdict}", rest="  "),
        labelled("Note", selection.notes),
        _candidates_table(shown, fit, model, display).text(),
        labelled("Warning", shown[0].warnings if shown else ()),
        "\n".join([f"Rejected{_shortened_note(len(rejected), len(selection.rejected), 'nearest')}", *reasons])
        if reasons
        else "",
    ]
    return spaced(parts)


def _candidates_table(candidates: list[Candidate[float]], count: int, model: Model, display: Display) -> Table:
    slowed = any(abs(each.speed_ratio - 1) > 1e-9 for each in candidates)
    trimmed = not slowed and any(each.trim_ratio < 1 for each in candidates)
    columns = [Column("Pump", is_text=True), Column("Set"), Column("Flow", display.symbol("flow"))]
    columns += [Column("Head", display.symbol("head"))]
    if slowed:
        columns.append(Column("Speed", "%"))
    if trimmed:
        columns.append(Column("Trim", display.symbol("bore")))
    columns += [Column("Eff.", "%"), Column("BEP", "%"), Column("Shaft", display.symbol("power"))]
    columns += [Column("NPSH+", display.symbol("head")), Column("Motor", motor_rating(1.0, model).split()[1])]
    rows = [
        [
            each.name,
            f"{each.count}{'s' if each.count > 1 and each.arrangement == 'series' else ''}+{each.standby}",
            display.number(each.flow, "flow"),
            display.number(each.head, "head"),
            *([display.number(each.speed_ratio, "ratio")] if slowed else []),
            *([display.number(each.impeller, "bore")] if trimmed else []),
            ("~" if each.efficiency_is_estimate else "") + _whole_percent(each.efficiency),
            _whole_percent(each.best_efficiency_ratio),
            display.number(each.shaft_power, "power"),
            display.number(each.npsh_surplus, "head"),
            motor_rating(each.motor, model).split()[0] if each.motor else "-",
        ]
        for each in candidates
    ]
    key = (
        "Set is duty + standby pumps (s: in series). BEP is the flow as a share of the best-efficiency flow. NPSH+ is "
        "available less required. Motor is for each pump."
    )
    if any(each.efficiency_is_estimate for each in candidates):
        key += " ~ marks an estimate."
    return Table(f"Least power first{_shortened_note(len(candidates), count, 'best')}", columns, rows, [key])


def _shortened_note(shown: int, count: int, which: str) -> str:
    return f": the {shown} {which} of {count} (--all lists them)" if shown < count else ""


def _whole_percent(ratio: float | None) -> str:
    return "-" if ratio is None else f"{100 * ratio:.0f}"
