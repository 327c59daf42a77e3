"""Each pump, or set, as one pump on one of EPANET's curves."""

from dataclasses import replace

import numpy as np

from netpump.analysis.export.draft import Draft
from netpump.analysis.pumps.figures import pump_power
from netpump.model.curves.curve import Curve
from netpump.model.elements import Pump
from netpump.physics.performance import Performance, Points
from netpump.solver.commands import Command, obey
from netpump.units.registry import Q_

_SAMPLES, _PAST_THE_END = 31, 1.2
# EPANET's heads must fall from point to point; by this much, in m.
_LEAST_FALL = 1e-4


def restate_pump(draft: Draft, pump: Pump) -> Pump:
    """One pump that does the work of the whole set."""
    installed, link = draft.model.pumps[pump.id], draft.system.link_at[pump.id]
    if installed.performance is None:
        return _through_duty(draft, pump, link)
    running, speed = pump.count, installed.speed
    if pump.control:
        draft.note("an inverter set runs at the fixed speed that holds its set point at present", pump.id)
        running, speed = draft.operation.staging.get(link, (running, speed))
    if pump.count > 1:
        draft.note("a set is one pump, with the curve of those that run", pump.id)
    flow_scale, head_scale = (1, running or 1) if installed.in_series else (running or 1, 1)
    curve = _curve(draft, pump, installed.performance, flow_scale, head_scale)
    efficiency = pump.efficiency and pump.efficiency * _motor_and_drive_efficiency(pump)
    return replace(pump, curve=curve, speed=Q_(100.0 * speed, "percent"), efficiency=efficiency)


def _motor_and_drive_efficiency(pump: Pump) -> float:
    """EPANET has one efficiency for a pump, so that of its motor and drive is multiplied in."""
    return pump.drive_efficiency * (pump.motor_efficiency or 1.0)


def _through_duty(draft: Draft, pump: Pump, link: int) -> Pump:
    operation, status = draft.operation, pump.status
    if not operation.conditions.forward[link]:
        conditions = operation.plant.conditions()
        obey(draft.system, conditions, Command(link, False, 1.0))
        operation = draft.plant.run(conditions)
    duty = pump_power(operation, link)
    if duty.flow and duty.head > 0:
        draft.note("a pump with no curve has a one-point curve through its duty", pump.id)
        curve = Curve(flow=(duty.flow,), head=(duty.head,), fit="power")
    else:
        draft.note("a pump with neither curve nor duty has a curve that adds next to no head", pump.id)
        curve = Curve(flow=(max(duty.flow, 1e-3),), head=(1e-3,), fit="power")
    if not draft.model.pumps[pump.id].speed:
        status = "closed"
    efficiency = duty.efficiency and duty.efficiency * _motor_and_drive_efficiency(pump)
    return replace(pump, curve=curve, speed=None, status=status, efficiency=efficiency)


def _curve(draft: Draft, pump: Pump, performance: Performance, flow_scale: float, head_scale: float) -> Curve:
    flows, fit = performance.flows, performance.fit
    if len(flows) == 1:
        fit = fit if fit == "constant-power" else "power"
    elif fit == "linear":
        flows = (0.0, *flows) if flows[0] and not pump.max_head else flows
        if len(flows) == 3 and not flows[0]:  # EPANET would take three for a power curve
            flows = (0.0, flows[1] / 2, *flows[1:])
    elif not (fit == "power" and len(flows) == 3):
        draft.note("a smooth curve is sampled, and joined by straight lines", pump.id)
        flows, fit = _samples(performance), "linear"
    heads = [performance.head(flow) for flow in flows]
    for i in reversed(range(len(heads) - 1)):
        if heads[i] <= heads[i + 1]:
            heads[i] = heads[i + 1] + _LEAST_FALL
            draft.note("EPANET refuses a curve that is flat or rises, so it falls slightly from its top", pump.id)
    curve = Curve(flow=_scaled(flows, flow_scale), head=_scaled(tuple(heads), head_scale), fit=fit)
    if performance.efficiency(performance.last_flow) is not None:
        own = performance.efficiency_flows or performance.flows
        as_given = performance.fit != "smooth" and performance.efficiencies
        at = own if as_given else _samples(performance)
        values = performance.efficiencies if as_given else tuple(performance.efficiency(flow) or 0.0 for flow in at)
        curve.efficiency_flow, curve.efficiency = (
            _scaled(at, flow_scale),
            _scaled(values, _motor_and_drive_efficiency(pump)),
        )
    return curve


def _samples(performance: Performance) -> Points:
    """Flows at which to sample a smooth curve: its own points, and evenly spaced ones that are not close to those."""
    even = np.linspace(0, _PAST_THE_END * performance.last_flow, _SAMPLES)
    apart = [
        flow for flow in even.tolist() if min(abs(flow - own) for own in performance.flows) > even[1] / 4 or not flow
    ]
    flows = sorted({*apart, *performance.flows})
    return tuple(flow for flow in flows if flow <= performance.flows[-1] or performance.head(flow) > 0)


def _scaled(values: Points, factor: float) -> Points:
    return tuple(factor * value for value in values)
