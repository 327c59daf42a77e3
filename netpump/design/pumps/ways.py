"""The three ways to bring an oversized pump to its duty: slow it, trim its impeller, or throttle it."""

from dataclasses import dataclass, replace

from netpump.analysis.figures import PumpResult, figure
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Plant
from netpump.analysis.over_time.energy import JOULES_IN_KWH
from netpump.analysis.pumps.figures import with_power
from netpump.analysis.pumps.motors import motor_of
from netpump.design.outcome import Outcome, with_units
from netpump.design.pumps.variants import with_a_curve
from netpump.errors import InputError
from netpump.model.elements.installed import DEEPEST_TRIM
from netpump.model.network import Network
from netpump.model.resolve import Model, resolve
from netpump.physics.friction import kv_for
from netpump.units.registry import Quantity

INVERTER_EFFICIENCY = 0.96
WHOLE_YEAR = 8760.0
# A pump within this of the duty's speed meets it as it is.
_CLOSE = 1e-3


@dataclass(frozen=True, slots=True, kw_only=True)
class Way:
    """`way` is "speed", "trim" or "throttle". `head` and the powers are of the whole set, which has one valve.

    `speed_ratio` is of the curve's speed and `trim_ratio` of the impeller as installed; `valve_kv` is in m³/h.
    `caution` says what stands against this way.
    """

    way: str
    speed_ratio: float
    speed: Quantity = figure("rps")
    trim_ratio: float
    impeller: Quantity = figure("m")
    head: Quantity = figure("m")
    valve_loss: Quantity = figure("m")
    valve_kv: float | None
    efficiency: float | None
    npshr: Quantity = figure("m")
    shaft_power: Quantity = figure("w")
    input_power: Quantity = figure("w")
    yearly_energy: Quantity = figure("j")
    yearly_cost: float | None
    caution: str | None


@dataclass(frozen=True, kw_only=True)
class WaysToDuty(Outcome):
    """`flow` and `head` are the duty. `ok` says that the pump reaches it; with head to spare, it has `ways`."""

    pump: str
    ok: bool
    flow: Quantity = figure("m3s")
    head: Quantity = figure("m")
    yearly_hours: float
    tariff: float | None
    ways: list[Way]
    notes: list[str]


def ways_to_duty(network: Network, pump: str | None = None) -> WaysToDuty:
    """Speed, trim and throttle side by side, with power, and the energy and cost of the pump's `yearly_hours`."""
    return with_units(ways_in(resolve(network), pump))


def ways_in(model: Model, pump: str | None) -> WaysToDuty:
    notes: list[str] = []
    id = with_a_curve(model, pump, notes)
    findings = Findings(Plant(model).at_design(at_duty=True))
    if findings.system.link_at[id] not in findings.operation.goals:
        raise InputError([model.problem(model.pump(id), "needs a 'design_flow', since nothing else sets its duty")])
    ways = ways_of(findings, id)
    return replace(ways, notes=[*ways.notes, *notes])


def oversized(findings: Findings) -> list[str]:
    """The pumps whose curve has head to spare at the duty that has been found."""
    return [
        id
        for id, pump in findings.pumps.items()
        if pump.flow and pump.trim_ratio and (pump.speed_ratio or 0.0) < findings.model.pumps[id].speed * (1 - _CLOSE)
    ]


def ways_of(findings: Findings, id: str) -> WaysToDuty:
    """For a pump with a curve, from the findings of `duty`."""
    model, pump, record = findings.model, findings.pumps[id], findings.model.pump(id)
    own, ways = model.pumps[id].speed, []
    ok = (pump.speed_ratio or 0.0) <= own * (1 + _CLOSE)
    if id in oversized(findings):
        ways = [_way(model, id, pump, way) for way in ("speed", "trim", "throttle")]
        notes = _basis(model, id, pump)
    elif not (pump.flow and pump.speed_ratio):
        notes = [f"{id} has no duty: nothing draws from it, or its source gives enough head."]
    elif ok:
        notes = [f"{id} meets its duty as it is."]
    else:
        needs = findings.display.text(pump.speed_ratio, "ratio")
        notes = [f"{id} is too small: it would need {needs} of its curve's speed. No trim or throttle adds head."]
    return WaysToDuty(
        pump=id,
        ok=ok,
        flow=pump.flow,
        head=pump.head,
        yearly_hours=record.yearly_hours or WHOLE_YEAR,
        tariff=_tariff(model, id),
        ways=ways,
        notes=notes,
    )


def _way(model: Model, id: str, duty: PumpResult[float], way: str) -> Way:
    record, installed = model.pump(id), model.pumps[id]
    assert installed.performance and duty.speed_ratio and duty.trim_ratio
    speed, trim = duty.speed_ratio if way == "speed" else installed.speed, duty.trim_ratio if way == "trim" else 1.0
    curve = installed.performance.trimmed(trim, record.trim_law)
    flow = installed.each(duty.flow, duty.head, duty.running)[0]
    head = installed.together(flow, curve.head(flow, speed), duty.running)[1] if way == "throttle" else duty.head
    changed = replace(model, pumps=model.pumps | {id: replace(installed, performance=curve)})
    point = with_power(changed, id, PumpResult(flow=duty.flow, head=head, running=duty.running, speed_ratio=speed))
    loss, drives = head - duty.head, _drive_efficiency(model, id, duty)
    power = point.shaft_power / (drives * (INVERTER_EFFICIENCY if way == "speed" else 1.0)) if head > 0 else None
    energy = power and power * 3600 * (record.yearly_hours or WHOLE_YEAR)
    rated, tariff = record.curve and record.curve.speed, _tariff(model, id)
    impeller, npshr = record.impeller or (record.curve and record.curve.impeller), curve.npshr(flow, speed)
    caution = None
    if curve.has_end and flow > speed * curve.last_flow * (1 + 1e-6):
        caution = "it would run past the end of its curve, so these figures are extrapolated"
    elif way == "trim" and record.trim_law != "similar" and trim * _cut_so_far(model, id) < DEEPEST_TRIM:
        caution = f"a cut below {100 * DEEPEST_TRIM:.0f} % of the curve's impeller leaves the laws; ask the maker"
    elif npshr is not None and duty.npsha is not None and duty.npsha < npshr + model.settings.limits.npsh_margin:
        caution = "it would lack NPSH"
    return Way(
        way=way,
        speed_ratio=speed,
        speed=rated and rated * speed,
        trim_ratio=trim,
        impeller=impeller and impeller * trim,
        head=head,
        valve_loss=loss if loss > 0 else None,
        valve_kv=kv_for(duty.flow, loss) if loss > 0 else None,
        efficiency=point.efficiency,
        npshr=npshr,
        shaft_power=point.shaft_power,
        input_power=power,
        yearly_energy=energy,
        yearly_cost=None if tariff is None or energy is None else tariff * energy / JOULES_IN_KWH,
        caution=caution,
    )


def _cut_so_far(model: Model, id: str) -> float:
    record = model.pump(id)
    return record.impeller / record.curve.impeller if record.impeller and record.curve and record.curve.impeller else 1


def _tariff(model: Model, id: str) -> float | None:
    own = model.pump(id).tariff
    return model.settings.site.tariff if own is None else own


def _motor_efficiency(model: Model, id: str, duty: PumpResult[float]) -> float:
    motor = motor_of(model, id, replace(duty, motor=duty.motor or duty.shaft_power))
    assert motor is not None
    return motor.efficiency


def _drive_efficiency(model: Model, id: str, duty: PumpResult[float]) -> float:
    return _motor_efficiency(model, id, duty) * model.pump(id).drive_efficiency


def _basis(model: Model, id: str, duty: PumpResult[float]) -> list[str]:
    record = model.pump(id)
    hours = f"{record.yearly_hours:g} h a year" if record.yearly_hours else f"running all year (set {id}.yearly_hours)"
    tariff = _tariff(model, id)
    cost = "set site.tariff for the cost" if tariff is None else f"cost is at {tariff:g} a kWh"
    typical = "" if record.motor_efficiency else " (typical)"
    notes = [
        f"Input power takes the motor at {100 * _motor_efficiency(model, id, duty):.1f} %{typical} and an inverter at "
        f"{100 * INVERTER_EFFICIENCY:g} %. Energy is for {hours}; {cost}."
    ]
    if record.efficiency or duty.efficiency_is_estimate:
        curve = model.pumps[id].performance
        if curve and not curve.best_flow:
            notes.append("The curve has no efficiency, so each way takes the same one.")
    return notes
