"""The energy of each way of controlling booster sets, as a table."""

from netpump.analysis.over_time.energy import JOULES_IN_KWH
from netpump.design.boosters.controls import ControlComparison, compared_model
from netpump.units.display import Display
from netpump.views.table import Column, Table
from netpump.views.text import labelled, spaced


def controls_text(comparison: ControlComparison[float]) -> str:
    warnings = labelled("Warning", comparison.warnings)
    return spaced([_energy_table(comparison).text(), warnings])


def _energy_table(comparison: ControlComparison[float]) -> Table:
    model, set_points, controls = compared_model(comparison), comparison.set_points, comparison.controls
    display = Display(model.settings.units)
    has_cost = any(result.cost is not None for result in controls.values())
    columns = [Column("Control", is_text=True), Column("Energy", "kWh"), Column("Saving", "%")]
    if has_cost:
        columns.append(Column("Cost"))
    columns += [
        Column("Pumped", display.symbol("volume")),
        Column("Highest", display.symbol("pressure")),
        Column("Margin", display.symbol("pressure")),
        Column("Short", "h"),
    ]
    rows = []
    for name, result in controls.items():
        row = [name, f"{result.energy / JOULES_IN_KWH:.2f}", display.number(result.saving, "ratio")]
        if has_cost:
            row.append(f"{result.cost or 0.0:.2f}")
        row += [
            display.number(result.volume, "volume"),
            display.number(result.max_pressure, "pressure"),
            display.number(result.margin, "pressure"),
            f"{result.time_short / 3600:.3g}",
        ]
        rows.append(row)
    held = ", ".join(
        f"{display.text(pressure, 'pressure')} at {model.pump(id).end}" for id, pressure in set_points.items()
    )
    left_out = "the inverter's loss"
    if any(model.pump(id).motor_efficiency is None for id in set_points):
        left_out += ", and with no motor_efficiency that of the motor"
    notes = [
        f"Constant pressure holds {held}. Fixed speed switches on the fewest pumps that reach it.",
        "Highest is at a set's outlet. Margin is the least over any minimum pressure, and Short the time under one.",
        f"Energy leaves out {left_out}.",
    ]
    title = f"Energy of {', '.join(set_points)} over {comparison.duration / 3600:g} h, under each control"
    return Table(title, columns, rows, notes, [i for i, each in enumerate(controls.values()) if each.time_short])
