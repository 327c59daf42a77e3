"""What the pump schedule and the electrical schedule say of each pump or set."""

from dataclasses import dataclass

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import figure
from netpump.analysis.findings import Findings
from netpump.analysis.pumps.motors import motor_of
from netpump.api.result import Result
from netpump.design.outcome import Outcome, with_units
from netpump.units.registry import Quantity

_SAME_SPEED = 0.005


@dataclass(frozen=True, slots=True, kw_only=True)
class ScheduledPump:
    """Figures are for each pump. `speed` is the pump's at this point, and `motor_speed` the motor's on the mains.

    `ok` says that no check fails at the pump. `current` is an estimate, at full load.
    """

    id: str
    ok: bool
    type: str
    count: int
    standby: int
    arrangement: str
    flow: Quantity = figure("m3s")
    head: Quantity = figure("m")
    efficiency: float | None
    efficiency_is_estimate: bool
    shaft_power: Quantity = figure("w")
    npsha: Quantity = figure("m")
    npshr: Quantity = figure("m")
    speed: Quantity = figure("rps")
    impeller: Quantity = figure("m")
    suction_bore: Quantity = figure("m")
    drive: str
    speed_control: str
    motor: Quantity = figure("w")
    poles: int | None
    motor_speed: Quantity = figure("rps")
    slip: float | None
    current: Quantity = figure("a")


@dataclass(frozen=True, kw_only=True)
class Schedule(Outcome):
    """Every pump, with the liquid and the three-phase supply that they share."""

    ok: bool
    liquid: str
    temperature: Quantity = figure("k")
    voltage: Quantity = figure("v")
    frequency: Quantity = figure("hz")
    pumps: list[ScheduledPump]


def schedule(result: Result) -> Schedule:
    """The pump and electrical schedules, at the duties or the operating points of a result."""
    return with_units(schedule_of(result))


def schedule_of(result: Assessment) -> Schedule:
    findings = result.findings
    liquid, site = findings.model.liquid, findings.model.settings.site
    failing = {check.id for check in result.checks if not check.ok}
    return Schedule(
        ok=result.ok,
        liquid=liquid.name,
        temperature=liquid.temperature,
        voltage=site.voltage,
        frequency=site.frequency,
        pumps=[_scheduled(findings, id, id not in failing) for id in findings.pumps],
    )


def _scheduled(findings: Findings, id: str, ok: bool) -> ScheduledPump:
    pump, record, installed = findings.pumps[id], findings.model.pump(id), findings.model.pumps[id]
    curve, motor = record.curve, motor_of(findings.model, id, findings.pumps[id])
    flow, head = installed.each(pump.flow, pump.head, pump.running) if pump.running else (None, None)
    speed = curve.speed * (pump.speed_ratio or installed.speed) if curve and curve.speed else None
    stages = record.stages or (curve.stages if curve else 1)
    build = [f"{stages} stages" if stages > 1 else "", "double suction" if record.suction == "double" else ""]
    return ScheduledPump(
        id=id,
        ok=ok,
        type=", ".join(filter(None, [record.type or "centrifugal", *build])),
        count=record.count,
        standby=record.standby,
        arrangement=record.arrangement if record.count > 1 else "single",
        flow=flow,
        head=head,
        efficiency=pump.efficiency,
        efficiency_is_estimate=pump.efficiency_is_estimate,
        shaft_power=pump.shaft_power / pump.running if pump.shaft_power else None,
        npsha=pump.npsha,
        npshr=pump.npshr,
        speed=motor.speed if motor and not curve else speed,
        impeller=record.impeller or (curve and curve.impeller),
        suction_bore=pump.suction_bore,
        drive="direct" if record.drive_efficiency == 1 else f"belt or gear, {100 * record.drive_efficiency:g} %",
        speed_control=_speed_control(findings, id),
        motor=pump.motor,
        poles=motor.poles if motor else None,
        motor_speed=motor and motor.speed,
        slip=motor.slip if motor else None,
        current=motor and motor.current,
    )


def _speed_control(findings: Findings, id: str) -> str:
    display, record, speed = findings.display, findings.model.pump(id), findings.pumps[id].speed_ratio
    if control := record.control:
        if control.pressure is not None:
            return f"inverter, holds {display.text(control.pressure, 'pressure')} at {control.node or record.end}"
        return f"inverter, holds {display.text(control.flow, 'flow') if control.flow else 'the index run'}"
    supply = findings.model.settings.site.frequency
    on_mains = supply / ((record.curve and record.curve.frequency) or supply)
    if speed and abs(speed / on_mains - 1) > _SAME_SPEED:
        return f"inverter, at {display.text(speed / on_mains, 'ratio')}"
    return "fixed speed"
