"""Warnings about a duty: each choice that the file left open, with the key that settles it."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from netpump.analysis.duty.brief import NO_THROTTLE, Duty
from netpump.analysis.duty.doubts import needless_pumps
from netpump.analysis.duty.layout import pumps_side_by_side, tanks_filled
from netpump.analysis.duty.spills import crests_before, needs_served
from netpump.analysis.duty.terminals import flow_is_free
from netpump.analysis.operation import Operation
from netpump.errors import listing
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.system import System
from netpump.units.display import Display

# Flows within this share of each other count as the same.
_SAME_FLOW = 2e-3


def duty_notes(operation: Operation, display: Display, elsewhere: Collection[int] = ()) -> Iterator[str]:
    """`elsewhere` has the links whose figures are those of another case, so that nothing is said of them here."""
    if operation.duty and operation.duty.pumps:
        system, duty = operation.plant.system, _without(operation.duty, elsewhere)
        yield from _ties(system, duty)
        for pump in needless_pumps(operation.plant.solver, operation.duty):
            yield (
                f"nothing sets the flow of {system.link_ids[pump]}, and all is met without it, so its duty is only "
                "what saves the other pumps power; give it, or equipment in line with it, a design_flow"
            )
        yield from _surplus_heads(system, duty, display)
        yield from _terminal_flows(system, duty, display)
        yield from _limiting_valves(system, duty, display)
        yield from _tanks(system, duty, display)
        yield from _divided_flows(system, duty, display)


def _without(duty: Duty, links: Collection[int]) -> Duty:
    pumps = {pump: each for pump, each in duty.pumps.items() if pump not in links}
    terminals = {link: flow for link, flow in duty.brief.terminals.items() if link not in links}
    tanks = {tank: filling for tank, filling in duty.brief.tanks.items() if pumps.keys() & filling}
    throttled = duty.throttled if pumps else {}
    return replace(duty, pumps=pumps, throttled=throttled, brief=replace(duty.brief, terminals=terminals, tanks=tanks))


def _ties(system: System, duty: Duty) -> Iterator[str]:
    ids = system.link_ids
    for pumps in dict.fromkeys(each.in_line for each in duty.pumps.values() if len(each.in_line) > 1):
        yield (
            f"{listing(ids[pump] for pump in pumps)} stand in line and share the head equally, as far as their "
            "suction and what they serve allow; a design_head sets another share"
        )
    for pumps in dict.fromkeys(each.beside for each in duty.pumps.values() if len(each.beside) > 1):
        flows = duty.state.flow[list(pumps)] / [pumps_side_by_side(system, pump) for pump in pumps]
        how = "equally" if np.ptp(flows) <= _SAME_FLOW * flows.max() + FLOW_SLACK else "as equally as they can"
        names = listing(ids[pump] for pump in pumps)
        yield f"{names} stand side by side and share the flow {how}; a design_flow sets another"


def _surplus_heads(system: System, duty: Duty, display: Display) -> Iterator[str]:
    for pump, each in duty.pumps.items():
        if each.surplus > NO_THROTTLE:
            yield (
                f"{system.link_ids[pump]} has {display.text(each.surplus, 'head')} more than its design_flow needs; "
                "a valve at its outlet must throttle that, or the flow will be greater"
            )
    for link, spare in duty.throttled.items():
        id, head = system.link_ids[link], display.text(spare, "head")
        if crests := crests_before(system, duty, link):
            yield (
                f"the min_pressure at {listing(crests)} sets the pump's head, so the leg beyond it may run part full: "
                f"{id} has {head} to spare. The pressures shown there are those of a full pipe, throttled at its end"
            )
        elif link in duty.brief.inlets:
            yield f"{id} must be throttled by {head}, for the other tanks to fill; fit a regulating valve there"
        else:
            served = needs_served(system, duty, link)
            why = f", for {listing(need.id for need in served)} to have its pressure" if served else ""
            yield f"{id} must be throttled by {head} at the pump's design_flow{why}; fit a regulating valve there"


def _terminal_flows(system: System, duty: Duty, display: Display) -> Iterator[str]:
    shares = {link: duty.state.flow[link] / design for link, design in duty.brief.terminals.items()}
    if over := [f"{system.link_ids[link]} ({share:.0%})" for link, share in shares.items() if share > 1 + _SAME_FLOW]:
        yield (
            f"these pass more than their design_flow, since nothing else meets the design flows and pressures in line "
            f"with them: {listing(over)}. If that is not meant, make those agree, add a bypass, "
            "or give a design_flow to a bypass that must be throttled"
        )
    if short := [system.link_ids[link] for link, share in shares.items() if share < 1 - _SAME_FLOW]:
        for pump, each in duty.pumps.items():
            told = [f"design_flow of {display.text(each.brief.flow, 'flow')}"] if each.brief.flow else []
            told += [f"design_head of {display.text(each.brief.head, 'head')}"] if each.brief.head else []
            if told:
                yield f"{system.link_ids[pump]} keeps its {' and '.join(told)}, though {listing(short)} must go short"


def _limiting_valves(system: System, duty: Duty, display: Display) -> Iterator[str]:
    """A flow-control valve's setting is a limit. An engineer may mean it as a terminal's flow."""
    if all(pump.brief.controlled for pump in duty.pumps.values()):
        return
    conditions, own, text = duty.conditions, len(system.link_ids), display.text
    flow, cap = duty.state.flow[:own], conditions.cap[:own]
    under = np.flatnonzero(np.isfinite(cap) & (flow > FLOW_SLACK) & (flow < (1 - _SAME_FLOW) * cap)).tolist()
    if free := [v for v in under if v not in conditions.floats and flow_is_free(system, conditions, [v])]:
        flows = (f"{system.link_ids[v]} ({text(flow[v], 'flow')} of {text(cap[v], 'flow')})" for v in free)
        yield (
            f"a flow-control valve's setting is a limit, and the duty does not reach it at {listing(flows)}; "
            "where it must, give the equipment in line that design_flow"
        )


def _tanks(system: System, duty: Duty, display: Display) -> Iterator[str]:
    net_inflow = system.net_inflow(duty.state.flow)
    for tank, pumps in duty.brief.tanks.items():
        id, names = system.node_ids[tank], listing(system.link_ids[pump] for pump in pumps)
        inflows = np.where(system.end == tank, 1, -1)[system.links_at[tank]] * duty.state.flow[system.links_at[tank]]
        leaving = -float(inflows[inflows < 0].sum())
        if net_inflow[tank] < -_SAME_FLOW * leaving - FLOW_SLACK:
            yield f"no head of {names} can keep {id} filled: it drains by {display.text(-net_inflow[tank], 'flow')}"
        elif leaving > FLOW_SLACK and net_inflow[tank] <= _SAME_FLOW * leaving:
            yield (
                f"{id} gets just the {display.text(leaving, 'flow')} that leaves it, and so never refills; "
                f"a design_flow on {names} sets another rate"
            )


def _divided_flows(system: System, duty: Duty, display: Display) -> Iterator[str]:
    """A design_flow says how fast a pump fills one tank, which may be too slow. It does not divide among several."""
    net_inflow = system.net_inflow(duty.state.flow)
    for pump in (pump for pump, each in duty.pumps.items() if each.by_flow and each.fills):
        tanks = tanks_filled(system, duty.conditions, pump, system.pumps)
        if len(tanks) == 1 and (draining := -float(net_inflow[tanks[0]])) > _SAME_FLOW * duty.state.flow[pump]:
            yield (
                f"{system.node_ids[tanks[0]]} drains by {display.text(draining, 'flow')} at the design_flow of its "
                "pumps; its volume must carry the peak"
            )
        elif len(tanks) > 1 and (unfilled := [tank for tank in tanks if net_inflow[tank] <= FLOW_SLACK]):
            falls = (f"{system.node_ids[t]} ({display.text(net_inflow[t], 'flow')} net)" for t in unfilled)
            yield (
                f"the design_flow of {system.link_ids[pump]} divides among its tanks as their levels and pipes make "
                f"it, and does not fill {listing(falls)}; a flow-control valve at each other inlet sets the shares"
            )
