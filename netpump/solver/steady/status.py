"""When a link opens, closes or starts to regulate."""

import numpy as np

from netpump.physics import Floats, Ints, Mask, totals
from netpump.solver.laws import CREEP
from netpump.solver.layout import Layout
from netpump.solver.state import ACTIVE, CLOSED, OPEN, Conditions, Statuses
from netpump.solver.steady.newton import Iterate
from netpump.solver.steady.topology import Topology

# A status changes only when a head (m) or a flow (m³/s) is past its limit by more than these.
HEAD_SLACK = 1e-6
FLOW_SLACK = 2 * CREEP


def first_statuses(layout: Layout, conditions: Conditions, before: Statuses | None) -> Statuses:
    """The statuses to start from: those `before`, where the conditions still allow them.

    With none before, pressure valves, float valves and pressure-driven demands start active, and the rest open.
    """
    holds = ~np.isnan(conditions.hold)
    status = np.where(holds, ACTIVE, OPEN).astype(np.int8) if before is None else before.copy()
    if before is None:
        status[layout.driven_demands] = ACTIVE
    else:
        status[(status == ACTIVE) & ~holds & np.isinf(conditions.cap)] = OPEN
        status[(status == CLOSED) & conditions.forward & conditions.backward] = OPEN
    status[list(conditions.floats)] = ACTIVE
    if (pinned := np.flatnonzero(~np.isnan(conditions.pinned))).size:
        # Not even an imposed flow may enter a full tank, or leave an empty one.
        start, end, forwards = layout.start[pinned], layout.end[pinned], conditions.pinned[pinned] > 0
        blocked = conditions.full[np.where(forwards, end, start)] | conditions.empty[np.where(forwards, start, end)]
        status[pinned] = np.where(blocked & (conditions.pinned[pinned] != 0), CLOSED, OPEN)
    status[conditions.shut] = CLOSED
    return status


def switchable(conditions: Conditions) -> Ints:
    """The links whose status the solution decides."""
    regulated = np.isfinite(conditions.cap) | ~np.isnan(conditions.hold)
    return np.flatnonzero(
        ((conditions.forward != conditions.backward) | (regulated & ~conditions.shut)) & np.isnan(conditions.pinned)
    )


def wanted_statuses(
    layout: Layout, conditions: Conditions, topology: Topology, solution: Iterate, status: Statuses, links: Ints
) -> Statuses:
    """The status that the heads and flows call for, for each of `links`.

    - A closed link opens when the heads would drive flow through it in a direction that it allows.
    - A link closes when it flows in a direction that it does not allow.
    - An open valve becomes active when its flow is over its cap, or the head that it holds is past its setting.
    - An active valve opens when it would have to lose less than it does fully open.
    """
    head = _with_floating_heads(layout, conditions, topology, solution, status)
    up, down = head[layout.start[links]], head[layout.end[links]]
    flow, loss, now = solution.flow[links], solution.loss[links], status[links]
    forward, backward, cap, hold = (
        conditions.forward[links],
        conditions.backward[links],
        conditions.cap[links],
        conditions.hold[links],
    )
    is_open, is_closed, is_active, new = now == OPEN, now == CLOSED, now == ACTIVE, now.copy()
    with np.errstate(invalid="ignore"):
        spare = up - down - loss  # a closed link's loss is that at zero flow: minus a pump's shut-off head
        opens = is_closed & (((spare > HEAD_SLACK) & forward) | ((spare < -HEAD_SLACK) & backward))
        new[opens & np.isnan(hold)] = OPEN
        new[is_open & (flow > cap + FLOW_SLACK)] = ACTIVE
        new[is_active & np.isfinite(cap) & ((spare < -HEAD_SLACK) | (up == -np.inf) | (down == np.inf))] = OPEN
        # A sustaining valve is a reducing valve seen from the other end, with heads negated.
        reducing = layout.holds[links] == layout.end[links]
        past, reserve = np.where(reducing, down - hold, hold - up), np.where(reducing, up - hold, hold - down)
        new[is_open & (past > HEAD_SLACK)] = ACTIVE
        new[is_active & (reserve - loss < -HEAD_SLACK)] = OPEN
        opens &= past < -HEAD_SLACK
        new[opens] = np.where(reserve[opens] > 0, ACTIVE, OPEN)
    new[~is_closed & (((flow < -FLOW_SLACK) & ~backward) | ((flow > FLOW_SLACK) & ~forward))] = CLOSED
    dry = ~(topology.wet[layout.start[links]] | topology.wet[layout.end[links]])
    return np.where(dry & ~is_closed & np.isnan(solution.head[layout.start[links]]), now, new)


def shortfalls(layout: Layout, conditions: Conditions, topology: Topology, flow: Floats) -> Floats:
    """For each node, how much more its floating part draws than it is given."""
    shortfall = np.where(topology.anchored | layout.fixed, 0.0, conditions.demand - layout.net_inflow(flow))
    return totals(topology.parts, shortfall)[topology.parts]


def settle_shared_nodes(layout: Layout, conditions: Conditions, status: Statuses) -> None:
    """A node has one head, so close or open the pressure valves that would hold it at another.

    A fixed head governs; otherwise the highest reducing valve; otherwise the lowest sustaining valve.
    """
    valves = np.flatnonzero((status == ACTIVE) & (layout.holds >= 0))
    if not valves.size:
        return
    held, hold = layout.holds[valves], conditions.hold[valves]
    reducing = held == layout.end[valves]
    highest, lowest = np.full(layout.node_count, -np.inf), np.full(layout.node_count, np.inf)
    np.maximum.at(highest, held[reducing], hold[reducing])
    np.minimum.at(lowest, held[~reducing], hold[~reducing])
    kept = np.where(layout.fixed, conditions.head, np.where(highest > -np.inf, highest, lowest))[held]
    past = np.where(reducing, kept - hold, hold - kept)
    overruled = layout.fixed[held] | (np.abs(past) > HEAD_SLACK) | (~reducing & (highest[held] > -np.inf))
    status[valves[overruled]] = np.where(past[overruled] > HEAD_SLACK, CLOSED, OPEN)


def unable_to_hold(layout: Layout, topology: Topology, status: Statuses) -> Ints:
    """Active pressure valves whose flow has nowhere to come from, or to go.

    One that only hangs on a node which another of them holds is left out, since opening that other may be enough.
    """
    valves = np.flatnonzero((status == ACTIVE) & (layout.holds >= 0))
    start, end = layout.start[valves], layout.end[valves]
    floating: Mask = ~(topology.anchored[start] & topology.anchored[end]) | topology.fixed[layout.holds[valves]]
    valves = valves[floating & topology.wet[start]]
    held = layout.holds[valves]
    held_part, free_part = topology.parts[held], topology.parts[layout.start[valves] + layout.end[valves] - held]
    others = np.bincount(held_part, minlength=layout.node_count)[free_part] - (held_part == free_part)
    return valves if others.all() else valves[others == 0]


def _with_floating_heads(
    layout: Layout, conditions: Conditions, topology: Topology, solution: Iterate, status: Statuses
) -> Floats:
    """A part with no anchor drains to −∞, or fills to +∞ where it is given all that it draws, or more."""
    floating = ~topology.anchored
    if not floating.any():
        return solution.head
    short = shortfalls(layout, conditions, topology, solution.flow)
    fed = np.isin(topology.parts, topology.parts[layout.end[(status == ACTIVE) & topology.wet[layout.end]]])
    fills = (short < -FLOW_SLACK) | (fed & (short <= FLOW_SLACK))
    head = np.where(floating, np.where(fills, np.inf, -np.inf), solution.head)
    return np.where(layout.fixed, conditions.head, head)
