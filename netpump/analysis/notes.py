"""Warnings about a solved network as a whole."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.demand_notes import demand_warnings
from netpump.analysis.findings import HEAD_WORTH_SAYING, Findings
from netpump.catalogue.limits import VELOCITY_BY_SERVICE
from netpump.errors import listing
from netpump.model.elements import Main, Pipe
from netpump.solver.state import OPEN
from netpump.solver.steady.status import FLOW_SLACK


def _unmet_demand(findings: Findings) -> Iterator[str]:
    """Under pressure-driven demand an outlet takes less, and so may pass its check on pressure."""
    system, conditions, links = findings.system, findings.operation.conditions, findings.system.driven_demands
    lacking = np.where(conditions.forward[links], conditions.cap[links] - findings.state.flow[links], 0.0)
    if short := [system.link_name(link) for link in links[lacking > FLOW_SLACK].tolist()]:
        yield (
            f"{findings.display.text(float(lacking.sum()), 'flow')} of the demand is not drawn, since these are under "
            f"demand.required_pressure: {listing(short)}"
        )


def _shut_at_the_start(findings: Findings) -> Iterator[str]:
    """What a file's tank levels and controls have shut at time 0, which is the moment that is solved."""
    system, conditions = findings.system, findings.operation.conditions
    full = conditions.full.copy()
    full[system.end[list(conditions.floats)]] = False
    for marks, what in ((full, "full, and take in nothing"), (conditions.empty, "empty, and give nothing")):
        if tanks := [system.node_ids[node] for node in np.flatnonzero(marks).tolist()]:
            yield f"at their level these tanks are {what}: {listing(tanks)}"
    switched = {switch.command.link for switch in system.switches.before_solve}
    pumps = [system.pump(pump) for pump in system.pumps if pump in switched and conditions.closed[pump]]
    if stopped := [pump.id for pump in pumps]:
        what = "they have no duty" if findings.operation.at_duty else "nothing shows that they deliver"
        yield (
            f"these are off at time 0, so {what}: {listing(stopped)}. To run one, set its status to open, "
            "and a level or time at which its controls let it run"
        )


def _float_valves_in_the_air(findings: Findings) -> Iterator[str]:
    """A float valve discharges against its tank's surface, so the fall from a higher inlet draws more through it."""
    system, state = findings.system, findings.state
    for valve in (valve for valve in system.float_valves if state.flow[valve] > FLOW_SLACK):
        inlet, tank = system.start[valve], system.end[valve]
        fall = float(system.elevation[inlet] - state.head[tank])
        if fall > HEAD_WORTH_SAYING and (state.status[valve] == OPEN or findings.pressure[inlet] < 0):
            yield (
                f"{system.link_ids[valve]} is taken to discharge under the surface of {system.node_ids[tank]}, "
                f"{findings.display.text(fall, 'head')} below its inlet. With an air gap it has that much less "
                "head, and passes less, or nothing if its inlet is under 0 gauge"
            )


def network_warnings(findings: Findings) -> Iterator[str]:
    system, model, state, display = findings.system, findings.model, findings.state, findings.display
    yield from demand_warnings(model)
    yield from system.schedule.notes(at_peak=findings.operation.at_duty)
    yield from _shut_at_the_start(findings)
    if model.links and not (np.abs(state.flow) > FLOW_SLACK).any():
        yield "nothing flows, so only the pressures at rest are checked"
    for node in state.references:
        yield (
            f"the circuit has no tank, so {system.node_ids[node]} is taken as zero gauge; "
            "its pressures are relative, and neither they nor NPSH are checked"
        )
    if cut_off := [system.node_ids[i] for i in np.flatnonzero(np.isnan(state.head[: len(system.node_ids)]))]:
        yield f"cut off from every source: {listing(cut_off)}"
    if turned := [system.link_ids[link] for link, flow in findings.operation.plant.terminals.items() if flow < 0]:
        yield f"these are taken to flow from 'to' to 'from', against the way that they are written: {listing(turned)}"
    if findings.has_assumed_valve[list(findings.operation.plant.terminals)].any() and not findings.operation.at_duty:
        unrated = [id for id, pump in model.pumps.items() if pump.performance is None]
        which = f" ({listing(unrated)})" if len(model.pumps) > 1 else ""
        yield f"the pump has no curve{which}, so its terminals are taken as balanced to their design flows"
    yield from _unmet_demand(findings)
    yield from _float_valves_in_the_air(findings)
    for i in system.supplies:
        if isinstance(main := model.nodes[system.node_ids[i]], Main):
            if findings.demand[i] > FLOW_SLACK:
                flow = display.text(findings.demand[i], "flow")
                yield f"{flow} flows back into the main {main.id}; it needs a check valve"
            elif findings.pressure[i] < 0:
                yield f"the main {main.id} is drawn below atmospheric pressure"
    for valve in sorted(findings.operation.conditions.floats):
        if state.status[valve] == OPEN and (draining := -findings.demand[system.end[valve]]) > FLOW_SLACK:
            yield (
                f"{system.link_ids[valve]} is wide open, and {system.node_ids[system.end[valve]]} still drains by "
                f"{display.text(draining, 'flow')}; its volume must carry the peak"
            )
    limits = model.settings.limits
    if limits.service and limits.min_velocity is None:
        least = VELOCITY_BY_SERVICE[limits.service][0]
        slow = np.flatnonzero((findings.velocity < least) & (np.abs(state.flow) > FLOW_SLACK))
        if ids := [system.link_ids[i] for i in slow if isinstance(model.links[system.link_ids[i]], Pipe)]:
            yield f"slower than the {display.text(least, 'velocity')} usual for {limits.service}: {listing(ids)}"
