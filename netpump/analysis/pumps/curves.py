"""The lines and points of one pump's chart, in SI. Flows, heads and powers are those of the whole set."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.findings import Findings
from netpump.analysis.pumps.system_curve import SystemHead
from netpump.errors import InputError, NoSolutionError
from netpump.physics import Floats
from netpump.solver.laws import OnCurve

_PUMP_POINTS, _SYSTEM_POINTS = 81, 25
_NEAR_THE_POINT = (0.1, 0.25, 0.5, 0.75, 0.9, 1.0, 1.1)
# With more pumps than this, finding every duty only to mark one costs more than the rest of the chart.
_MOST_FOR_A_DUTY = 8
_MOST_COUNTS = 8

Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class PumpLines:
    """So many pumps at one speed. A column is NaN where the curve does not give it."""

    running: int
    speed: float
    flow: Floats
    head: Floats
    efficiency: Floats
    power: Floats
    npshr: Floats


@dataclass(slots=True)
class Chart:
    """`flow` runs beside `asked` (the system curve), `npsha` and `held` (the head that holds a set point).

    `installed` has one to all pumps at their own speed, and `slowed` the speed that this result needs, where it
    differs. `operating` holds where so many pumps run.
    """

    flow: Floats
    asked: Floats
    npsha: Floats
    flow_is_fixed: bool
    held: Floats | None = None
    installed: list[PumpLines] = field(default_factory=list)
    slowed: PumpLines | None = None
    duty: Point | None = None
    operating: dict[int, Point] = field(default_factory=dict)


def chart_of(findings: Findings, id: str) -> Chart:
    pump, record, installed = findings.pumps[id], findings.model.pump(id), findings.model.pumps[id]
    link, curve, asked = findings.system.link_at[id], installed.performance, SystemHead(findings, id)
    at_duty = link in findings.operation.duties and link not in findings.operation.staging
    duty = (pump.flow, pump.head) if at_duty else _duty(findings, id)
    speed = installed.speed or 1.0
    counts = sorted({*range(1, min(record.count, _MOST_COUNTS)), record.count, pump.running or 1}) if curve else []
    lines = [pump_lines(findings, id, running, speed) for running in counts]
    reach = 1.15 if lines else 1.5
    widest = max([reach * pump.flow, reach * duty[0] if duty else 0.0, *(each.flow[-1] for each in lines)])
    flow = np.unique([*np.linspace(0, widest, _SYSTEM_POINTS), *(pump.flow * share for share in _NEAR_THE_POINT)])
    heads, npsha = np.array([asked.at(each) for each in flow.tolist()]).T
    if pump.flow and pump.head > 0 and not asked.flow_is_fixed:
        heads[flow == pump.flow] = pump.head  # where a valve limits the flow, any head would do for it
    chart = Chart(flow, heads, npsha, asked.flow_is_fixed, installed=lines, duty=duty if duty and duty[0] else None)
    if record.control and record.control.pressure is not None and asked.flow_is_fixed:
        held = SystemHead(findings, id, held=True)
        chart.held = np.array([held.at(each)[0] for each in flow.tolist()])
    if curve and pump.running and pump.speed_ratio and abs(pump.speed_ratio / speed - 1) > 1e-3:
        chart.slowed = pump_lines(findings, id, pump.running, pump.speed_ratio)
    if curve and link not in findings.operation.staging:
        met = {running: asked.meets(OnCurve(curve, speed, running, installed.in_series)) for running in counts}
        chart.operating = {running: point for running, point in met.items() if point and point[1] > 0}
    if pump.running and not at_duty:
        chart.operating[pump.running] = pump.flow, pump.head
    return chart


def pump_lines(findings: Findings, id: str, running: int, speed: float) -> PumpLines:
    installed, pump = findings.model.pumps[id], findings.pumps[id]
    assert installed.performance is not None
    first, last = 0.0, installed.performance.last_flow * speed
    if not installed.performance.has_end:
        middle = installed.each(pump.flow, pump.head, pump.running)[0] if pump.flow else last / 2
        first, last = middle / 2, 2 * middle
    points = [pump_at(findings, id, flow, running, speed) for flow in np.linspace(first, last, _PUMP_POINTS).tolist()]
    return PumpLines(running, speed, *np.array(points).T)


def pump_at(findings: Findings, id: str, flow: float, running: int, speed: float) -> Floats:
    """The set's flow, head, efficiency, power and NPSHr, where each pump passes `flow`. An estimate is left out."""
    installed, pump = findings.model.pumps[id], findings.pumps[id]
    curve, single = installed.performance, None if pump.efficiency_is_estimate else pump.efficiency
    assert curve is not None
    power = curve.power(flow, findings.model.liquid.density, speed, single)
    point = (
        *installed.together(flow, curve.head(flow, speed), running),
        curve.efficiency(flow, speed) if curve.best_flow else single,
        power and running * power,
        curve.npshr(flow, speed) or findings.model.pump(id).npshr,
    )
    return np.array(point, dtype=float)


def _duty(findings: Findings, id: str) -> Point | None:
    if findings.operation.at_duty or len(findings.pumps) > _MOST_FOR_A_DUTY:
        return None
    with suppress(InputError, NoSolutionError):
        at_duty = Assessment.of(findings.operation.plant, at_duty=True).findings_of(id)
        if findings.system.link_at[id] in at_duty.operation.duties:
            return at_duty.pumps[id].flow, at_duty.pumps[id].head
    return None
