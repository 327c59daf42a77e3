"""A booster study as tables and as text."""

from collections.abc import Iterator

from netpump.design.boosters.pump_count import MAX_DUTY_PUMPS
from netpump.design.boosters.study import BoosterSet, BoosterStudy, studied_model
from netpump.model.resolve import Model
from netpump.units.display import Display
from netpump.views.phrases import titled
from netpump.views.table import Column, Table
from netpump.views.text import labelled, paragraph, spaced

_MOST_FAILURES = 10


def booster_text(study: BoosterStudy[float]) -> str:
    title, failing = studied_model(study).settings.title, sum(1 for checks in study.failed.values() if checks)
    verdict = f"PASS: every check passes at all {len(study.failed)} demands"
    if failing:
        verdict = f"FAIL: a check fails at {failing} of {len(study.failed)} demands"
    parts = [
        paragraph(titled(verdict, title)),
        *(table.text() for table in booster_tables(study)),
        _failures_text(study),
        labelled("Warning", study.warnings),
    ]
    return spaced(parts)


def booster_tables(study: BoosterStudy[float]) -> list[Table]:
    model, sets = studied_model(study), study.pumps
    return [
        table
        for id, booster_set in sets.items()
        for table in (_staging_table(study, model, id, booster_set), _counts_table(model, id, booster_set))
    ]


def set_heading(model: Model, id: str) -> str:
    """A set's pumps and what it holds."""
    pump, display = model.pump(id), Display(model.settings.units)
    heading = f"{id}: {pump.count} duty" + (f" and {pump.standby} standby" if pump.standby else "")
    if (control := pump.control) is None:
        return f"{heading}, {'at fixed speed' if pump.curve else 'at its duty'}"
    if control.pressure is not None:
        return f"{heading}, holding {display.text(control.pressure, 'pressure')} at {control.node or pump.end}"
    return (
        f"{heading}, holding {display.text(control.flow, 'flow') if control.flow else 'the index run at its minimum'}"
    )


def _staging_table(study: BoosterStudy[float], model: Model, id: str, booster_set: BoosterSet[float]) -> Table:
    display = Display(model.settings.units)
    columns = [Column("Demand", "%"), Column("Flow", display.symbol("flow")), Column("Head", display.symbol("head"))]
    columns += [Column(name, display.symbol("pressure")) for name in ("Inlet", "Outlet")]
    columns += [Column("Pumps"), Column("Speed", "%"), Column("Eff.", "%"), Column("Shaft", display.symbol("power"))]
    rows = [
        [
            f"{100 * point.demand_ratio:.3g}",
            display.number(point.flow, "flow"),
            display.number(point.head, "head"),
            *(display.number(pressure, "pressure") for pressure in (point.inlet_pressure, point.outlet_pressure)),
            str(point.running),
            *(display.number(ratio, "ratio") for ratio in (point.speed_ratio, point.efficiency)),
            display.number(point.shaft_power, "power"),
            "FAIL" if study.failed[point.demand_ratio] else "pass",
        ]
        for point in booster_set.points
    ]
    failed = [i for i, row in enumerate(rows) if row[-1] == "FAIL"]
    notes = list(_changeover_notes(display, booster_set))
    return Table(set_heading(model, id), [*columns, Column("Checks", is_text=True)], rows, notes, failed)


def _changeover_notes(display: Display, booster_set: BoosterSet[float]) -> Iterator[str]:
    for change in booster_set.changeovers:
        pumps = {0: "no pump is needed", 1: "1 pump runs"}.get(change.running, f"{change.running} pumps run")
        outcome = pumps if change.holds else f"{pumps} at top speed, and the set point is not held"
        yield f"Above {display.text(change.flow, 'flow')} ({100 * change.demand_ratio:.0f} %), {outcome}."
    if booster_set.suggestion.count == 0:
        yield "The peak needs no head from this set."


def _counts_table(model: Model, id: str, booster_set: BoosterSet[float]) -> Table:
    display, suggestion = Display(model.settings.units), booster_set.suggestion
    columns = [Column("Duty", "pumps"), Column("Flow each", display.symbol("flow"))]
    columns += [Column("Head each", display.symbol("head")), Column("Speed", "%"), Column("Eff.", "%")]
    columns += [Column("Shaft", display.symbol("power")), Column("", is_text=True)]
    rows = []
    for option in booster_set.counts:
        too_fast = (option.speed_ratio or 0.0) > model.pumps[id].speed
        if option.count == suggestion.count:
            remark = "suggested"
        elif option.ok:
            remark = ""
        else:
            remark = "over top speed" if too_fast else "off its curve"
        rows.append(
            [
                str(option.count),
                display.number(option.flow_each, "flow"),
                display.number(option.head_each, "head"),
                *(display.number(ratio, "ratio") for ratio in (option.speed_ratio, option.efficiency)),
                display.number(option.shaft_power, "power"),
                remark,
            ]
        )
    peak = f"{display.text(suggestion.flow, 'flow')} at {display.text(suggestion.head, 'head')}"
    notes = list(_suggestion_notes(model, id, booster_set))
    return Table(f"How many pumps for {id}, whose peak is {peak}", columns, rows, notes)


def _suggestion_notes(model: Model, id: str, booster_set: BoosterSet[float]) -> Iterator[str]:
    suggestion, has_curve = booster_set.suggestion, model.pumps[id].performance is not None
    if suggestion.count is None:
        yield f"No set of up to {MAX_DUTY_PUMPS} of this pump meets the peak on its curve: choose another pump."
        return
    reason = ", the fewest of this pump that meet the peak" if has_curve else ""
    yield f"Suggested: {suggestion.count} duty and {suggestion.standby} standby{reason}."
    if suggestion.usual:
        (fewest, most), pumps = suggestion.usual, suggestion.count + suggestion.standby
        hint = ""
        if pumps > most:
            hint = ": a larger pump would suit"
        elif pumps < fewest:
            hint = ": a smaller pump would suit"
        yield f"Sets for this flow usually have {fewest} to {most} pumps{hint}."


def _failures_text(study: BoosterStudy[float]) -> str:
    """Each failing check once, at its worst."""
    # By kind and id: how far the value is from its limit, the ratio of demand, and the message.
    worst: dict[tuple[str, str], tuple[float, float, str]] = {}
    for ratio, checks in study.failed.items():
        for check in checks:
            entry = (round(abs((check.value or 0.0) - (check.limit or 0.0)), 6), ratio, check.message)
            worst[check.kind, check.id] = max(entry, worst.get((check.kind, check.id), entry))
    lines = []
    for kind in dict.fromkeys(kind for kind, _ in worst):
        entries = sorted((entry for (other, _), entry in worst.items() if other == kind), reverse=True)
        for _, ratio, message in entries[:_MOST_FAILURES]:
            lines.append(paragraph(f"{kind}, at {100 * ratio:.3g} %: {message}", "  ", "    "))
        if len(entries) > _MOST_FAILURES:
            lines.append(f"  ... and {len(entries) - _MOST_FAILURES} more of {kind}; --json lists them")
    return "\n".join(["Failed checks, each at its worst", *lines]) if lines else ""
