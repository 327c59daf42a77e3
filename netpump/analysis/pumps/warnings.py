"""The warnings on each pump."""

from collections.abc import Iterator

from netpump.analysis.connectivity import Connectivity
from netpump.analysis.duty.controls import set_point
from netpump.analysis.findings import HEAD_WORTH_SAYING, Findings
from netpump.analysis.pumps.bypass import bypassed
from netpump.analysis.pumps.figures import has_no_head
from netpump.analysis.pumps.high_points import shut_off_head
from netpump.physics.performance import PREFERRED_REGION
from netpump.physics.suction import practical_lift
from netpump.physics.viscosity import UNRELIABLE_FROM


def pump_warnings(findings: Findings, id: str) -> Iterator[str]:
    if findings.operation.conditions.forward[findings.system.link_at[id]]:
        for warning in findings.model.pumps[id].notes:
            yield f"{id} {warning}"
        for find in (_delivery, set_point_over_duty, _siphon, _curve, _best_efficiency, _viscosity, _bypass, _suction):
            yield from (f"{id} {warning}" for warning in find(findings, id))


def _delivery(findings: Findings, id: str) -> Iterator[str]:
    system, display, pump, link = findings.system, findings.display, findings.pumps[id], findings.system.link_at[id]
    record, duty = findings.model.pump(id), findings.operation.duties.get(link)
    if not pump.flow:
        reach = Connectivity(system, findings.operation.conditions, [])
        behind = reach.upstream(system.start[link])
        if not (behind[system.supplies].any() or behind[system.end[link]]):
            yield "has nothing to draw from: does it point the wrong way, or is its suction shut?"
            return
    if duty and not pump.head:
        yield _why_no_head(findings, link)
    elif has_no_head(findings.operation, id):
        yield "has nowhere to deliver, so at a constant power it has no head"
    elif pump.running and not pump.flow:
        lift = -findings.headloss[link]
        against = f"it faces {display.text(lift, 'head')}, over its shut-off head" if lift > pump.head + 1e-4 else ""
        yield f"delivers nothing: {against or 'it runs against a shut valve'}, and will overheat if left running"
    if duty and record.design_flow and abs(pump.flow / record.design_flow - 1) > 0.01 and not record.control:
        flow, asked = display.text(pump.flow, "flow"), display.text(record.design_flow, "flow")
        yield f"delivers {flow}, set by what it serves, and not its design_flow of {asked}"
    if duty and duty.brief.head and pump.index in findings.model.links and pump.index in (pump.discharge_path or ()):
        spare = findings.balancing_head(system.link_at[pump.index]) or 0.0
        if spare > HEAD_WORTH_SAYING:
            burnt = display.text(spare, "head")
            yield f"has {burnt} more at its design_head than it needs; the balancing valve of {pump.index} takes that"
    if pump.shaft_power and pump.motor is None and findings.model.settings.epanet is None:
        yield "needs a motor larger than any standard rating"


def _why_no_head(findings: Findings, link: int) -> str:
    runs, pump = findings.runs, findings.pumps[findings.system.link_ids[link]]
    served = Connectivity(findings.system, findings.operation.conditions, []).downstream(findings.system.end[link])
    margins, duty = runs.margins[served[runs.needs.nodes]], findings.operation.duties[link]
    if duty.brief.set_point is None and (margins < -1e-5).any():
        return "adds no head, since none would meet what is short"
    if not (margins.size or duty.by_flow or duty.fills or duty.brief.set_point):
        return "serves nothing that is open"
    return "is not needed: " + ("the source gives enough head" if pump.flow else "what it serves is met without it")


def set_point_over_duty(findings: Findings, id: str) -> Iterator[str]:
    """A duty puts a pump's control aside. That matters where the set point asks for more."""
    system, control = findings.system, findings.model.pump(id).control
    if findings.operation.at_duty and control and control.pressure is not None and findings.pumps[id].flow:
        held = set_point(system, system.link_at[id])
        if (more := held.head - float(findings.state.head[held.node])) > HEAD_WORTH_SAYING:
            yield (
                f"has the least duty that the network needs, which leaves {held.id} "
                f"{findings.display.text(more, 'head')} under its control's set point; "
                "`solve` gives the head and motor that hold it"
            )


def _siphon(findings: Findings, id: str) -> Iterator[str]:
    pump, text = findings.pumps[id], findings.display.text
    if pump.priming_head is None:
        return
    needed = f"{text(pump.priming_head, 'head')} to fill the siphon over {pump.crest}"
    remedy = f"If air can enter there, as at a spray or an air valve, give {pump.crest} a min_pressure of 0"
    crest = findings.model.draws.get(pump.crest or "")
    if crest and crest.min_pressure is not None and crest.min_pressure >= 0:
        remedy = "On its curve a pump is solved with every pipe full: if air enters there, end the run in a tank"
    yield f"counts on a siphon over {pump.crest}, whose fall gives head back. {remedy}"
    shut_off = shut_off_head(findings.model, id)
    if shut_off is None and pump.priming_head > pump.head:
        yield f"must first give {needed}, which is more than its duty: choose a pump whose shut-off head is higher"
    elif shut_off is not None and pump.priming_head > shut_off:
        yield f"cannot start the flow: it must give {needed}, and its shut-off head is {text(shut_off, 'head')}"


def _curve(findings: Findings, id: str) -> Iterator[str]:
    pump, installed = findings.pumps[id], findings.model.pumps[id]
    if not (installed.performance and pump.running and pump.speed_ratio):
        return
    if pump.speed_ratio > installed.speed * 1.001:
        yield f"cannot reach this duty as it is: it would need {100 * pump.speed_ratio:.1f} % of its curve's speed"
    if peak := installed.performance.peak_flow * pump.speed_ratio:
        rising = installed.each(pump.flow, pump.head, pump.running)[0] < peak
        where = "runs on the rising side, where it may surge" if rising else "was solved on the falling side"
        yield f"has a hump in its curve at {findings.display.text(peak, 'flow')}, and {where}"


def _best_efficiency(findings: Findings, id: str) -> Iterator[str]:
    ratio, (least, most) = findings.pumps[id].best_efficiency_ratio, PREFERRED_REGION
    if ratio is not None and not least <= round(ratio, 2) <= most:
        yield (
            f"runs at {100 * ratio:.0f} % of its best-efficiency flow, far from the {100 * least:.0f} to "
            f"{100 * most:.0f} % where a pump lasts; a {'smaller' if ratio < least else 'larger'} one would suit better"
        )


def _viscosity(findings: Findings, id: str) -> Iterator[str]:
    pump, installed, display = findings.pumps[id], findings.model.pumps[id], findings.display
    if pump.viscosity_b is None or pump.viscosity_b <= 1:
        return
    liquid = f"{1e6 * findings.model.liquid.viscosity:.4g} cSt"
    factors = (
        f"ANSI/HI 9.6.7: B {pump.viscosity_b:.2f}, flow × {pump.viscosity_flow_factor:.3f}, "
        f"head × {pump.viscosity_head_factor:.3f}, efficiency × {pump.viscosity_efficiency_factor:.3f}"
    )
    if installed.performance:
        yield f"has its curve corrected for a viscosity of {liquid} ({factors}); NPSHr is not, and will be higher"
    elif pump.viscosity_flow_factor and pump.viscosity_head_factor:
        flow, head = installed.each(pump.flow, pump.head, pump.running)
        flow, head = flow / pump.viscosity_flow_factor, head / pump.viscosity_head_factor
        given = "" if pump.efficiency_is_estimate else "; its efficiency is taken as given"
        yield (
            f"pumps a viscosity of {liquid}, so choose it for {display.text(flow, 'flow')} at "
            f"{display.text(head, 'head')} on water ({factors}){given}"
        )
    if pump.viscosity_b >= UNRELIABLE_FROM:
        yield f"is past B = {UNRELIABLE_FROM:g}, so these figures are unreliable; use a positive-displacement pump"


def _bypass(findings: Findings, id: str) -> Iterator[str]:
    if findings.pumps[id].flow and (bypass := bypassed(findings, findings.system.link_at[id])) and bypass[0] > 0.5:
        yield (
            f"sends {100 * bypass[0]:.0f} % of its flow round its own bypass, {findings.system.link_ids[bypass[1]]}, "
            "which wastes that power as heat"
        )


def _suction(findings: Findings, id: str) -> Iterator[str]:
    pump, model, display = findings.pumps[id], findings.model, findings.display
    if pump.running and pump.npshr is not None and model.liquid.vapour_pressure is None:
        yield "has no NPSH check, since the fluid has no vapour_pressure"
    if model.settings.epanet is not None:
        return  # there a reservoir stands at its surface, and a pump at the height of its nodes
    if pump.suction_lift is None or (
        pump.upstream_head and any(link in model.pumps for link in pump.suction_path or ())
    ):
        return
    lift = display.text(pump.suction_lift, "length")
    most = practical_lift(model.liquid.temperature, model.ambient.atmosphere, model.ambient.weight)
    if pump.npshr is None and model.liquid.name == "water" and pump.suction_lift > most:
        yield f"lifts {lift}, past the {display.text(most, 'length')} that a small pump manages here; give its npshr"
    one_way = any(
        not findings.operation.conditions.backward[findings.system.link_at[link]] for link in pump.suction_path or ()
    )
    primes = any(word in (model.pump(id).type or "").lower() for word in ("self-priming", "self priming"))
    if pump.suction_lift > 0 and not (one_way or primes):
        yield f"lifts {lift} with no foot valve, so it must be self-priming"
