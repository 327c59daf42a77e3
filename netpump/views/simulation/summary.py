"""A simulation for the terminal, and its series as CSV."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.over_time.energy import JOULES_IN_KWH
from netpump.analysis.over_time.simulation import History
from netpump.files.table import csv_text
from netpump.model.values.series import clock_text
from netpump.physics import Floats
from netpump.units.display import Display, Measure
from netpump.views.phrases import titled, verdict
from netpump.views.result.summary import failures_text
from netpump.views.table import Column, Table
from netpump.views.text import labelled, paragraph, spaced

_BRIEF_ROWS, _LEAST_MARGINS = 15, 5


def simulation_text(history: History, everything: bool = False) -> str:
    title, display = history.model.settings.title, Display(history.model.settings.units)
    tables = (pump_table(history, display, everything), tank_table(history, display, everything))
    parts = [
        paragraph(titled(verdict(history), title)),
        paragraph(_totals(history)),
        failures_text([check for check in history.checks if not check.ok], everything, {}),
        *(table.text() for table in (*tables, pressure_table(history, display, everything))),
        labelled("Warning", history.warnings),
    ]
    return spaced(parts)


def _totals(history: History) -> str:
    text = f"{history.duration / 3600:g} h, in {len(history.seconds) - 1} steps."
    if history.pumps:
        text += (
            f" The pumps use {history.energy / JOULES_IN_KWH:.2f} kWh, with a peak of {history.peak_power / 1e3:.2f} kW"
        )
        text += "." if history.cost is None else f", at a cost of {history.cost:.2f}."
    return text


def pump_table(history: History, display: Display, everything: bool) -> Table:
    columns = [
        *(Column("Pump", is_text=True), Column("Runs", "h"), Column("Starts"), Column("Most", "in 1 h")),
        *(Column("Pumped", display.symbol("volume")), Column("Eff.", "%"), Column("Energy", "kWh"), Column("Cost")),
    ]
    rows = [
        [
            *(id, f"{use.run_time / 3600:.2f}", str(use.starts), str(use.most_starts_in_an_hour)),
            *(display.number(use.volume, "volume"), display.number(use.efficiency, "ratio")),
            *(f"{use.energy / JOULES_IN_KWH:.2f}", "-" if use.cost is None else f"{use.cost:.2f}"),
        ]
        for id, use in sorted(history.pumps.items(), key=lambda item: -item[1].energy)
    ]
    at_shaft = any(history.model.pump(id).motor_efficiency is None for id in history.pumps)
    notes = []
    if at_shaft and not history.model.settings.epanet:
        notes.append("Energy is at the shaft where a pump has no motor_efficiency.")
    return _first_rows(Table("Pumps", columns, rows, notes), "that use most", None if everything else _BRIEF_ROWS)


def tank_levels(history: History) -> Floats:
    """A row for every solve, and a column for each tank that has a size."""
    system = history.system
    return history.tank_heads - np.array([system.gauge(node, "level")[0] for node in system.storage.nodes])


def tank_table(history: History, display: Display, everything: bool) -> Table:
    unit, times = display.symbol("length"), history.step_times
    columns = [Column("Tank", is_text=True), Column("Start", unit), Column("Lowest", unit), Column("at")]
    columns += [Column("Highest", unit), Column("at"), Column("End", unit)]
    pairs = sorted(zip(history.system.storage.tanks, tank_levels(history).T, strict=True), key=lambda p: -np.ptp(p[1]))
    rows = [
        [
            *(tank.id, display.number(levels[0], "length")),
            *(display.number(levels.min(), "length"), clock_text(times[levels.round(3).argmin()])),
            *(display.number(levels.max(), "length"), clock_text(times[levels.round(3).argmax()])),
            display.number(levels[-1], "length"),
        ]
        for tank, levels in pairs
    ]
    return _first_rows(Table("Tank levels", columns, rows), "that move most", None if everything else _BRIEF_ROWS)


def pressure_table(history: History, display: Display, everything: bool) -> Table:
    pressures, needs, unit = history.pressures, history.minimums, display.symbol("pressure")
    columns = [Column("Node", is_text=True), Column("Needs", unit), Column("Lowest", unit), Column("at")]
    columns += [Column("Highest", unit), Column("at")]
    rows = [
        [
            *(history.system.node_ids[node], display.number(needs[node], "pressure")),
            *(display.number(pressures.lowest[node], "pressure"), clock_text(pressures.lowest_at[node])),
            *(display.number(pressures.highest[node], "pressure"), clock_text(pressures.highest_at[node])),
        ]
        for node in sorted(needs, key=lambda node: pressures.lowest[node] - needs[node])
        if np.isfinite(pressures.lowest[node])
    ]
    return _first_rows(
        Table("Pressures", columns, rows), "with the least margin", None if everything else _LEAST_MARGINS
    )


def _first_rows(table: Table, which: str, most: int | None) -> Table:
    """The first `most` rows, or all for None. `which` says in the title what those rows are."""
    if most is None or len(table.rows) <= most:
        return table
    title = f"{table.title}: the {most} of {len(table.rows)} {which} (--all lists them)"
    return Table(title, table.columns, table.rows[:most], table.notes)


def series_csv(history: History) -> str:
    """A row for each reporting time, and a column for each series, in the user's units."""
    columns = [["time (h)", *(f"{time / 3600:.8g}" for time in history.times.tolist())], *_columns(history)]
    return csv_text(zip(*columns, strict=True))


def _columns(history: History) -> Iterator[list[str]]:
    display = Display(history.model.settings.units)

    def column(id: str, name: str, series: Floats, measure: Measure) -> list[str]:
        values = (display.value(value, measure) for value in series.tolist())
        return [
            f"{id}.{name} ({display.symbol(measure)})",
            *("" if np.isnan(v) else f"{round(v, 9):z.7g}" for v in values),
        ]

    for id, use in history.pumps.items():
        yield column(id, "power", use.power, "power")
        yield column(id, "speed", use.speed_ratio, "ratio")
        yield [f"{id}.running", *map(str, use.running.tolist())]
    for id in history.model.nodes:
        node = history.node(id)
        if node.level is not None:
            yield column(id, "level", node.level, "length")
        yield column(id, "head", node.head, "head")
        yield column(id, "pressure", node.pressure, "pressure")
        yield column(id, "demand", node.demand, "flow")
    for id in history.model.links:
        link = history.link(id)
        yield column(id, "flow", link.flow, "flow")
        yield [f"{id}.status", *link.status]
