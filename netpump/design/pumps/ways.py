"""The three ways to bring an oversized pump to its duty: slow it, trim its impeller, or throttle it."""

from dataclasses import dataclass, replace
from typing import Generic

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks.curve_range import is_past_end
from netpump.analysis.checks.npsh import is_short
from netpump.analysis.figures import Figure, PumpResult, figure
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Plant
from netpump.analysis.over_time.energy import JOULES_IN_KWH
from netpump.analysis.pumps.figures import with_power
from netpump.analysis.pumps.motors import motor_of
from netpump.design.outcome import Outcome
from netpump.design.pumps.studied_pump import choose_pump_with_curve, fitted_impeller, fitted_trim_ratio
from netpump.errors import InputError
from netpump.model.elements.installed import DEEPEST_TRIM
from netpump.model.resolve import Model
from netpump.physics.friction import kv_for

_WAYS = ("speed", "trim", "throttle")
_INVERTER_EFFICIENCY = 0.96
_HOURS_IN_A_YEAR = 8760.0
# A pump whose speed is within this share of the speed for its duty meets that duty as it is.
_SPEED_TOLERANCE = 1e-3


@dataclass(frozen=True, slots=True, kw_only=True)
class Way(Generic[Figure]):
    """The pump at its duty by one `way`: "speed", "trim" or "throttle".

    `head` and the powers are of the whole set, which has one throttling valve. `speed_ratio` is to the curve's speed,
    and `trim_ratio` to the impeller as installed. `valve_kv` is in m³/h. `caution` is a reason against this way.
    """

    way: str
    speed_ratio: float
    speed: Figure | None = figure("rps")
    trim_ratio: float
    impeller: Figure | None = figure("m")
    head: Figure = figure("m")
    valve_loss: Figure | None = figure("m")
    valve_kv: float | None
    efficiency: float | None
    npshr: Figure | None = figure("m")
    shaft_power: Figure | None = figure("w")
    input_power: Figure | None = figure("w")
    yearly_energy: Figure | None = figure("j")
    yearly_cost: float | None
    caution: str | None


@dataclass(frozen=True, kw_only=True)
class WaysToDuty(Outcome, Generic[Figure]):
    """A pump's duty (`flow` and `head`), and the `ways` to bring it there.

    `ok` says that the pump can reach the duty. `ways` is empty unless it has head to spare.
    """

    pump: str
    ok: bool
    flow: Figure = figure("m3s")
    head: Figure = figure("m")
    yearly_hours: float
    tariff: float | None
    ways: list[Way[Figure]]
    notes: list[str]


def compare_ways(model: Model, pump: str | None) -> WaysToDuty[float]:
    """Find the duty of a pump that has a curve, and compare the ways to bring it there."""
    notes: list[str] = []
    id = choose_pump_with_curve(model, pump, notes)
    findings = Assessment.of(Plant(model), at_duty=True).findings_of(id)
    if findings.system.link_at[id] not in findings.operation.duties:
        raise InputError([model.problem(model.pump(id), "needs a 'design_flow', since nothing else sets its duty")])
    study = ways_of(findings, id)
    return replace(study, notes=[*study.notes, *notes])


def is_oversized(findings: Findings, id: str) -> bool:
    """Whether a pump's curve has head to spare at its duty. `findings` are those of `duty`."""
    duty, speed = findings.pumps[id], findings.model.pumps[id].speed
    return bool(duty.flow and duty.trim_ratio and (duty.speed_ratio or 0.0) < speed * (1 - _SPEED_TOLERANCE))


def ways_of(findings: Findings, id: str) -> WaysToDuty[float]:
    """The ways for one pump that has a curve. `findings` are those of `duty`."""
    model, duty = findings.model, findings.pumps[id]
    reaches_duty = (duty.speed_ratio or 0.0) <= model.pumps[id].speed * (1 + _SPEED_TOLERANCE)
    ways = []
    if is_oversized(findings, id):
        ways = [_at_duty_by(way, model, id, duty) for way in _WAYS]
        notes = _assumptions(model, id, duty)
    elif not (duty.flow and duty.speed_ratio):
        notes = [f"{id} has no duty: nothing draws from it, or its source gives enough head."]
    elif reaches_duty:
        notes = [f"{id} meets its duty as it is."]
    else:
        needed = findings.display.text(duty.speed_ratio, "ratio")
        notes = [f"{id} is too small: it would need {needed} of its curve's speed. No trim or throttle adds head."]
    return WaysToDuty(
        pump=id,
        ok=reaches_duty,
        flow=duty.flow,
        head=duty.head,
        yearly_hours=_yearly_hours(model, id),
        tariff=_tariff(model, id),
        ways=ways,
        notes=notes,
    )


def _at_duty_by(way: str, model: Model, id: str, duty: PumpResult[float]) -> Way[float]:
    """Slowed or trimmed, the pump gives just the duty's head. Throttled, it gives more, and a valve loses the rest."""
    pump, installed = model.pump(id), model.pumps[id]
    assert installed.performance and duty.speed_ratio and duty.trim_ratio
    speed_ratio = duty.speed_ratio if way == "speed" else installed.speed
    trim_ratio = duty.trim_ratio if way == "trim" else 1.0
    curve = installed.performance.trimmed(trim_ratio, pump.trim_law)
    flow_each, _ = installed.each(duty.flow, duty.head, duty.running)
    head = duty.head
    if way == "throttle":
        _, head = installed.together(flow_each, curve.head(flow_each, speed_ratio), duty.running)
    valve_loss = head - duty.head
    npshr = curve.npshr(flow_each, speed_ratio)

    trimmed_model = replace(model, pumps=model.pumps | {id: replace(installed, performance=curve)})
    point = PumpResult(flow=duty.flow, head=head, running=duty.running, speed_ratio=speed_ratio)
    point = with_power(trimmed_model, id, point)
    input_power = yearly_energy = yearly_cost = None
    if head > 0 and point.shaft_power is not None:
        input_power = point.shaft_power / _mains_to_shaft_efficiency(model, id, duty, has_inverter=way == "speed")
        yearly_energy = input_power * 3600 * _yearly_hours(model, id)
        if (tariff := _tariff(model, id)) is not None:
            yearly_cost = tariff * yearly_energy / JOULES_IN_KWH

    caution = None
    if is_past_end(curve, flow_each, speed_ratio):
        caution = "it would run past the end of its curve, so these figures are extrapolated"
    elif way == "trim" and pump.trim_law != "similar" and trim_ratio * fitted_trim_ratio(pump) < DEEPEST_TRIM:
        caution = f"a cut below {100 * DEEPEST_TRIM:.0f} % of the curve's impeller leaves the laws; ask the maker"
    elif (
        npshr is not None and duty.npsha is not None and is_short(duty.npsha, npshr, model.settings.limits.npsh_margin)
    ):
        caution = "it would lack NPSH"

    impeller = fitted_impeller(pump)
    return Way(
        way=way,
        speed_ratio=speed_ratio,
        speed=pump.curve.speed * speed_ratio if pump.curve and pump.curve.speed else None,
        trim_ratio=trim_ratio,
        impeller=impeller * trim_ratio if impeller else None,
        head=head,
        valve_loss=valve_loss if valve_loss > 0 else None,
        valve_kv=kv_for(duty.flow, valve_loss) if valve_loss > 0 else None,
        efficiency=point.efficiency,
        npshr=npshr,
        shaft_power=point.shaft_power,
        input_power=input_power,
        yearly_energy=yearly_energy,
        yearly_cost=yearly_cost,
        caution=caution,
    )


def _yearly_hours(model: Model, id: str) -> float:
    return model.pump(id).yearly_hours or _HOURS_IN_A_YEAR


def _tariff(model: Model, id: str) -> float | None:
    """The price of a kWh: the pump's own, or else the site's."""
    tariff = model.pump(id).tariff
    return model.settings.site.tariff if tariff is None else tariff


def _motor_efficiency(model: Model, id: str, duty: PumpResult[float]) -> float:
    # Beyond the largest standard rating there is no motor, so one of the shaft power stands in.
    motor = motor_of(model, id, replace(duty, motor=duty.motor or duty.shaft_power))
    assert motor is not None
    return motor.efficiency


def _mains_to_shaft_efficiency(model: Model, id: str, duty: PumpResult[float], has_inverter: bool) -> float:
    efficiency = _motor_efficiency(model, id, duty) * model.pump(id).drive_efficiency
    return efficiency * _INVERTER_EFFICIENCY if has_inverter else efficiency


def _assumptions(model: Model, id: str, duty: PumpResult[float]) -> list[str]:
    """Notes on what the power, energy and cost rest on."""
    pump, curve, tariff = model.pump(id), model.pumps[id].performance, _tariff(model, id)
    hours = f"{pump.yearly_hours:g} h a year" if pump.yearly_hours else f"running all year (set {id}.yearly_hours)"
    cost = "set site.tariff for the cost" if tariff is None else f"cost is at {tariff:g} a kWh"
    typical = "" if pump.motor_efficiency else " (typical)"
    notes = [
        f"Input power takes the motor at {100 * _motor_efficiency(model, id, duty):.1f} %{typical} and an inverter at "
        f"{100 * _INVERTER_EFFICIENCY:g} %. Energy is for {hours}; {cost}."
    ]
    if (pump.efficiency or duty.efficiency_is_estimate) and curve and not curve.best_flow:
        notes.append("The curve has no efficiency, so each way takes the same one.")
    return notes
