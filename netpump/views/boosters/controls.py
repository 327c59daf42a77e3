"""The energy of each way of controlling booster sets, as a table."""

from netpump.analysis.over_time.energy import JOULES_IN_KWH
from netpump.design.boosters.controls import ControlComparison, controls_in_si
from netpump.units.display import Display
from netpump.views.table import Column, Table
from netpump.views.text import labelled, spaced


def controls_text(comparison: ControlComparison) -> str:
    warnings = labelled("Warning", comparison.warnings)
    return spaced([_energy_table(comparison).text(), warnings])


def _energy_table(comparison: ControlComparison) -> Table:
    model, set_points, controls = controls_in_si(comparison)
    display, priced = Display(model.settings.units), any(each.cost is not None for each in controls.values())
    columns = [Column("Control", is_text=True), Column("Energy", "kWh"), Column("Saving", "%")]
    columns += [Column("Cost")] * priced + [Column("Pumped", display.symbol("volume"))]
    columns += [Column(name, display.symbol("pressure")) for name in ("Highest", "Margin")] + [Column("Short", "h")]
    rows = [
        [
            name,
            f"{each.energy / JOULES_IN_KWH:.2f}",
            display.number(each.saving, "ratio"),
            *([f"{each.cost or 0.0:.2f}"] * priced),
            display.number(each.volume, "volume"),
            *(display.number(pressure, "pressure") for pressure in (each.max_pressure, each.margin)),
            f"{each.time_short / 3600:.3g}",
        ]
        for name, each in controls.items()
    ]
    held = ", ".join(
        f"{display.text(pressure, 'pressure')} at {model.pump(id).end}" for id, pressure in set_points.items()
    )
    at_shaft = [id for id in set_points if model.pump(id).motor_efficiency is None]
    notes = [
        f"Constant pressure holds {held}. Fixed speed switches on the fewest pumps that reach it.",
        "Highest is at a set's outlet. Margin is the least over any minimum pressure, and Short the time under one.",
        f"Energy leaves out the inverter's loss{', and with no motor_efficiency that of the motor' * bool(at_shaft)}.",
    ]
    title = f"Energy of {', '.join(set_points)} over {comparison.duration.m_as('h'):g} h, under each control"
    return Table(title, columns, rows, notes, [i for i, each in enumerate(controls.values()) if each.time_short])
