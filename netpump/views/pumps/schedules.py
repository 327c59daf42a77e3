"""The pump schedule and the electrical schedule: a row for each pump or set."""

import math
from collections.abc import Sequence

from netpump.analysis.assessment import Assessment
from netpump.analysis.cases.peak import PEAK
from netpump.analysis.findings import Findings
from netpump.analysis.pumps.warnings import set_point_over_duty
from netpump.catalogue import tables
from netpump.design.pumps.schedule import ScheduledPump, schedule_of
from netpump.errors import listing
from netpump.files.table import csv_text
from netpump.physics.motors import USUAL_SLIP
from netpump.views.phrases import motor_rating
from netpump.views.table import Column, Table

_PUMPS_SIDE_BY_SIDE = 3


def pump_schedule(assessment: Assessment) -> Table:
    findings, pumps = assessment.findings, schedule_of(assessment).pumps
    display, liquid = findings.display, findings.model.liquid
    columns = [
        Column("Pump", is_text=True),
        Column("Type", is_text=True),
        Column("Duty pumps"),
        Column("Standby"),
        Column("Arrangement", is_text=True),
        Column("Flow", display.symbol("flow")),
        Column("Head", display.symbol("head")),
        Column("Efficiency", "%"),
        Column("Shaft power", display.symbol("power")),
        Column("NPSHa", display.symbol("head")),
        Column("NPSHr", display.symbol("head")),
        Column("Speed", "rpm"),
        Column("Impeller", display.symbol("bore")),
        Column("Suction bore", "mm"),
        Column("Motor", _motor_unit(findings)),
        Column("Drive", is_text=True),
        Column("Speed control", is_text=True),
    ]
    point = "its duty" if findings.operation.at_duty else "its operating point"
    notes = [
        f"Figures are for each pump at {point}, on {liquid.name} at {display.text(liquid.temperature, 'temperature')} "
        f"({liquid.density:.1f} kg/m³, {1e6 * liquid.viscosity:.3g} cSt). "
        "Suction bores are the JIS sizes for each flow."
    ]
    if estimated := [pump.id for pump in pumps if pump.efficiency_is_estimate]:
        notes.append(f"Efficiency, power and motor are estimates from the JIS table: {listing(estimated)}.")
    if adjusted := [
        id for id, pump in assessment.pumps.items() if pump.trim_ratio and abs(pump.trim_ratio - 1) > 0.005
    ]:
        notes.append(f"At the speed that meets the duty, which is not the pump's own: {listing(adjusted)}.")
    if elsewhere := [f"{id} ({pump.case})" for id, pump in assessment.pumps.items() if pump.case != PEAK]:
        notes.append(f"Set by another case than the peak: {listing(elsewhere)}.")
    notes += [f"{pump.id} {note}." for pump in pumps for note in set_point_over_duty(findings, pump.id)]
    notes += [f"Note: {note}." for note in findings.system.schedule.notes(at_peak=findings.operation.at_duty)]
    if stopped := [pump.id for pump in pumps if pump.flow is None]:
        notes.append(f"Stopped, and so without figures: {listing(stopped)}.")
    if failed := [row for row, pump in enumerate(pumps) if not pump.ok]:
        notes.append(f"A check fails at {listing(pumps[row].id for row in failed)}.")
    return Table("Pump schedule", columns, [_pump_row(findings, pump) for pump in pumps], notes, failed)


def _running(pump: ScheduledPump[float]) -> int:
    """Every duty pump of a set, unless the set is stopped."""
    return 0 if pump.flow is None else pump.count


def electrical_schedule(assessment: Assessment) -> Table:
    findings, pumps = assessment.findings, schedule_of(assessment).pumps
    model, site, unit = findings.model, findings.model.settings.site, _motor_unit(findings)
    columns = [
        Column("Pump", is_text=True),
        Column("Installed"),
        Column("Running"),
        Column("Motor", unit),
        Column("Poles"),
        Column("Speed", "rpm"),
        Column("Slip", "%"),
        Column("Phases"),
        Column("Voltage", "V"),
        Column("Frequency", "Hz"),
        Column("Current", "A"),
        Column("Supply", is_text=True),
    ]
    rows = [
        [
            pump.id,
            str(pump.count + pump.standby),
            str(_running(pump)),
            _rating(findings, pump),
            str(pump.poles or "-"),
            _rpm(pump.motor_speed),
            findings.display.number(pump.slip, "ratio"),
            "3",
            f"{site.voltage:g}",
            f"{site.frequency:g}",
            f"{pump.current:.1f}" if pump.current else "-",
            "inverter" if pump.speed_control.startswith("inverter") else "mains",
        ]
        for pump in pumps
    ]
    with_motor = [pump for pump in pumps if pump.motor]
    connected = motor_rating(sum((pump.count + pump.standby) * (pump.motor or 0.0) for pump in with_motor), model)
    running = motor_rating(sum(_running(pump) * (pump.motor or 0.0) for pump in with_motor), model)
    amperes = sum(_running(pump) * (pump.current or 0.0) for pump in with_motor)
    notes = [
        f"Connected load {connected}; with every duty pump running, {running} and about {amperes:.1f} A.",
        "Current is an estimate for each motor, scaled to this voltage; the nameplate's governs protection. "
        + tables.source("motor-currents"),
    ]
    if without_motor := [pump.id for pump in pumps if not pump.motor]:
        notes.append(f"Left out of the load, since no motor is given or can be sized here: {listing(without_motor)}.")
    if without_poles := [pump.id for pump in with_motor if not pump.poles]:
        notes.append(
            f"Poles are not stated for {listing(without_poles)}, "
            f"and no curve's speed on {site.frequency:g} Hz implies them."
        )
    if any(pump.slip and math.isclose(pump.slip, USUAL_SLIP) for pump in with_motor):
        notes.append(f"Where no curve gives the speed, slip is taken as {100 * USUAL_SLIP:g} %.")
    return Table("Electrical schedule", columns, rows, notes)


def schedules_text(assessment: Assessment) -> str:
    """Both schedules for a terminal, turned so that each pump is a column."""
    schedules = (pump_schedule(assessment), electrical_schedule(assessment))
    return "\n\n".join(part.text() for table in schedules for part in table.turned(_PUMPS_SIDE_BY_SIDE))


def schedules_csv(assessment: Assessment) -> str:
    rows: list[Sequence[str]] = []
    for table in (pump_schedule(assessment), electrical_schedule(assessment)):
        headings = [column.in_one_line for column in table.columns]
        rows += [[table.title], headings, *table.rows, *([note] for note in table.notes), []]
    return csv_text(rows)


def _pump_row(findings: Findings, pump: ScheduledPump[float]) -> list[str]:
    number = findings.display.number
    return [
        pump.id,
        pump.type,
        str(pump.count),
        str(pump.standby),
        pump.arrangement,
        number(pump.flow, "flow"),
        number(pump.head, "head"),
        number(pump.efficiency, "ratio"),
        number(pump.shaft_power, "power"),
        number(pump.npsha, "head"),
        number(pump.npshr, "head"),
        _rpm(pump.speed),
        number(pump.impeller, "bore"),
        f"{1000 * pump.suction_bore:.0f}" if pump.suction_bore else "-",
        _rating(findings, pump),
        pump.drive,
        pump.speed_control,
    ]


def _rpm(speed: float | None) -> str:
    return f"{60 * speed:.0f}" if speed else "-"


def _rating(findings: Findings, pump: ScheduledPump[float]) -> str:
    return motor_rating(pump.motor, findings.model).split()[0] if pump.motor else "-"


def _motor_unit(findings: Findings) -> str:
    return motor_rating(1.0, findings.model).split()[1]
