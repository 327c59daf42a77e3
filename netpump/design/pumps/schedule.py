"""What the pump schedule and the electrical schedule say of each pump or set."""

from dataclasses import dataclass
from typing import Generic

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import Figure, figure
from netpump.analysis.findings import Findings
from netpump.analysis.pumps.motors import motor_of
from netpump.design.outcome import Outcome
from netpump.design.pumps.studied_pump import fitted_impeller
from netpump.model.elements import Pump

# A pump within this share of its speed on the mains needs no inverter.
_SPEED_TOLERANCE = 0.005


@dataclass(frozen=True, slots=True, kw_only=True)
class ScheduledPump(Generic[Figure]):
    """One row of the schedules. Figures are for each pump of a set, and are None where they are not known.

    `ok` says that no check fails at this pump. `speed` is the pump's at this operating point, and `motor_speed` is the
    motor's on the mains. `current` is an estimate, at full load.
    """

    id: str
    ok: bool
    type: str
    count: int
    standby: int
    arrangement: str
    flow: Figure | None = figure("m3s")
    head: Figure | None = figure("m")
    efficiency: float | None
    efficiency_is_estimate: bool
    shaft_power: Figure | None = figure("w")
    npsha: Figure | None = figure("m")
    npshr: Figure | None = figure("m")
    speed: Figure | None = figure("rps")
    impeller: Figure | None = figure("m")
    suction_bore: Figure | None = figure("m")
    drive: str
    speed_control: str
    motor: Figure | None = figure("w")
    poles: int | None
    motor_speed: Figure | None = figure("rps")
    slip: float | None
    current: Figure | None = figure("a")


@dataclass(frozen=True, kw_only=True)
class Schedule(Outcome, Generic[Figure]):
    """Every pump, with the liquid and the three-phase supply that they share."""

    ok: bool
    liquid: str
    temperature: Figure = figure("k")
    voltage: Figure = figure("v")
    frequency: Figure = figure("hz")
    pumps: list[ScheduledPump[Figure]]


def schedule_of(assessment: Assessment) -> Schedule[float]:
    findings = assessment.findings
    liquid, site = findings.model.liquid, findings.model.settings.site
    failing_ids = {check.id for check in assessment.checks if not check.ok}
    return Schedule(
        ok=assessment.ok,
        liquid=liquid.name,
        temperature=liquid.temperature,
        voltage=site.voltage,
        frequency=site.frequency,
        pumps=[_scheduled_pump(assessment, id, ok=id not in failing_ids) for id in assessment.pumps],
    )


def _scheduled_pump(assessment: Assessment, id: str, ok: bool) -> ScheduledPump[float]:
    findings = assessment.findings_of(id)
    pump, installed, point = findings.model.pump(id), findings.model.pumps[id], findings.pumps[id]
    motor = motor_of(findings.model, id, point)
    flow, head = installed.each(point.flow, point.head, point.running) if point.running else (None, None)
    if pump.curve:
        speed = pump.curve.speed * (point.speed_ratio or installed.speed) if pump.curve.speed else None
    else:
        speed = motor.speed if motor else None
    return ScheduledPump(
        id=id,
        ok=ok,
        type=_construction(pump),
        count=pump.count,
        standby=pump.standby,
        arrangement=pump.arrangement if pump.count > 1 else "single",
        flow=flow,
        head=head,
        efficiency=point.efficiency,
        efficiency_is_estimate=point.efficiency_is_estimate,
        shaft_power=point.shaft_power / point.running if point.shaft_power else None,
        npsha=assessment.pumps[id].npsha,
        npshr=point.npshr,
        speed=speed,
        impeller=fitted_impeller(pump),
        suction_bore=point.suction_bore,
        drive="direct" if pump.drive_efficiency == 1 else f"belt or gear, {100 * pump.drive_efficiency:g} %",
        speed_control=_speed_control(findings, id),
        motor=point.motor,
        poles=motor.poles if motor else None,
        motor_speed=motor.speed if motor else None,
        slip=motor.slip if motor else None,
        current=motor.current if motor else None,
    )


def _construction(pump: Pump) -> str:
    """Such as "centrifugal, 3 stages, double suction"."""
    words = [pump.type or "centrifugal"]
    stages = pump.stages or (pump.curve.stages if pump.curve else 1)
    if stages > 1:
        words.append(f"{stages} stages")
    if pump.suction == "double":
        words.append("double suction")
    return ", ".join(words)


def _speed_control(findings: Findings, id: str) -> str:
    display, pump = findings.display, findings.model.pump(id)
    if control := pump.control:
        if control.pressure is not None:
            return f"inverter, holds {display.text(control.pressure, 'pressure')} at {control.node or pump.end}"
        return f"inverter, holds {display.text(control.flow, 'flow') if control.flow else 'the index run'}"
    supply_frequency = findings.model.settings.site.frequency
    curve_frequency = pump.curve.frequency if pump.curve else None
    ratio_on_mains = supply_frequency / (curve_frequency or supply_frequency)
    speed_ratio = findings.pumps[id].speed_ratio
    if speed_ratio and abs(speed_ratio / ratio_on_mains - 1) > _SPEED_TOLERANCE:
        return f"inverter, at {display.text(speed_ratio / ratio_on_mains, 'ratio')}"
    return "fixed speed"
