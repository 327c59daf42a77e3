"""Fixtures and fire outlets, and the tables that turn their loads into flows."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from netpump.catalogue import tables
from netpump.physics import Floats

_GPM = 0.003785411784 / 60
# The IPC's name for a fixture that the handbooks divide more finely.
_IPC_NAME = {
    "hand-basin": "basin",
    "medical-basin": "basin",
    "shower-mixer": "shower",
    "shower-thermostatic": "shower",
    "catering-sink": "kitchen-sink",
    "catering-sink-mixer": "kitchen-sink",
    "utility-sink": "laundry-tray",
}


@dataclass(frozen=True, slots=True)
class Fixture:
    """One fixture, in m³/s and Pa gauge. `fire` is "hydrant" or "sprinkler" for a fire outlet.

    `in_ipc` says that its units are the IPC's. It is not `connected` where it takes none of the water, as a WC on a hot
    supply.
    """

    name: str
    units: float | None = None
    flush_valve: bool = False
    flow: float | None = None
    din_flow: float | None = None
    min_pressure: float | None = None
    max_pressure: float | None = None
    fire: str = ""
    in_ipc: bool = False
    connected: bool = True


@cache
def fixtures(use: str, loads: str = "handbook") -> dict[str, Fixture]:
    """Every fixture, with its units for "public" or "private" use, from the "handbook" or an "ipc…" column."""
    other = "private" if use == "public" else "public"
    found = {
        row["fixture"]: Fixture(
            row["fixture"],
            tables.upper(row[f"fu_{use}"] or row[f"fu_{other}"]),
            bool(row["flush_valve"]),
            _times(row["flow_l_min"], 1 / 60000),
            _times(row["din_l_s"], 1e-3),
            _times(row["min_mpa"], 1e6),
            _times(row["max_mpa"], 1e6),
            row["fire"],
        )
        for row in tables.rows("fixtures")
    }
    column = loads.partition("-")[2] or "total"
    by_use = sorted(tables.rows("fixtures-ipc"), key=lambda row: row["use"] == use)
    ipc = {row["fixture"]: float(row[column]) for row in by_use}
    for name in [name for name in ipc if name not in found]:
        like = "urinal-flush-valve" if "flush-valve" in name else "wc-flush-tank" if name.startswith("wc-") else "tap"
        found[name] = replace(found[like], name=name, units=ipc[name], flow=None, din_flow=None, in_ipc=True)
    for name, fixture in found.items():
        if loads != "handbook" and (units := ipc.get(_IPC_NAME.get(name, name))) is not None:
            # A bathroom's flush valve is on its cold supply.
            flush_valve = fixture.flush_valve and column != "hot"
            found[name] = replace(fixture, units=units, flush_valve=flush_valve, in_ipc=True, connected=units > 0)
    return found


def use_of(name: str) -> tuple[float, float] | None:
    """The m³ of one use of a fixture, and its uses a second; None where the handbooks give neither."""
    for row in tables.rows("fixtures"):
        volume, rate = _times(row["litres_per_use"], 1e-3), _times(row["uses_per_hour"], 1 / 3600)
        if row["fixture"] == name and volume and rate:
            return volume, rate
    return None


def most_fixture_units() -> float:
    """The load at which the table of Hunter's curve ends."""
    return float(tables.rows("hunter")[-1]["wsfu"])


def hunter_flow(units: Floats, flush_valves: Floats) -> Floats:
    """The design flow in m³/s of a load in fixture units, by Hunter's curve.

    It is linear between the table's rows, up to `most_fixture_units`. The flush-valve column is used wherever
    `flush_valves` is not zero. The data file gives the table's source.
    """
    table = tables.rows("hunter")
    valve_rows = [row for row in table if row["flush_valve_gpm"]]
    tank = np.interp(units, [0, *_column(table, "wsfu")], [0, *_column(table, "flush_tank_gpm")])
    valve = np.interp(units, _column(valve_rows, "wsfu"), _column(valve_rows, "flush_valve_gpm"))
    return _GPM * np.where((flush_valves > 0) & (units > 0), valve, tank)


def simultaneous_share(count: Floats, flush_valves: bool) -> Floats:
    """The share of `count` fixtures that run at once."""
    row = dict(tables.rows("simultaneous-use")[0 if flush_valves else 1])
    del row["fixtures"]
    return np.interp(count, [float(n) for n in row], [float(percent) / 100 for percent in row.values()])


def _column(table: list[dict[str, str]], heading: str) -> list[float]:
    return [float(row[heading]) for row in table]


def _times(cell: str, factor: float) -> float | None:
    figure = tables.upper(cell)
    return None if figure is None else figure * factor
