"""Rows that stop a step where a valve would open, close or start to regulate.

Past that point the linear model no longer holds. A step may go a little past it, so that the next solve changes the
status and the search goes on from the other side. Each change allows less, so that a duty which lies just at the point
is found exactly.
"""

import numpy as np

from netpump.analysis.duty.requirements import Rank, Requirements, Scale
from netpump.physics import Floats, Ints
from netpump.solver.state import ACTIVE, CLOSED, OPEN, Conditions, State
from netpump.solver.steady.status import switchable
from netpump.solver.system import System

# How far past its point a step may take a link, in m, by the number of times that its status has changed.
_OVERSHOOT = np.array([3e-2, 1e-2, 1e-3, 0.0])


def add_valve_guards(
    rows: Requirements,
    system: System,
    conditions: Conditions,
    state: State,
    law: tuple[Floats, Floats],
    changes: Ints,
    scale: Scale,
) -> None:
    """`law` is each link's loss and slope at its flow. `changes` counts each link's changes of status so far."""
    links = switchable(conditions)
    links = links[links < len(system.link_ids)]
    status, flow, loss, slope = state.status[links], state.flow[links], law[0][links], law[1][links]
    up, down = state.head[system.start[links]], state.head[system.end[links]]
    at_up, at_down = system.link_count + system.start[links], system.link_count + system.end[links]
    hold, cap = conditions.hold[links], conditions.cap[links]
    way = np.where(conditions.forward[links], 1.0, -1.0)
    one_way, per_flow = conditions.forward[links] != conditions.backward[links], scale.head / scale.flow
    overshoot = _OVERSHOOT[np.minimum(changes[links], len(_OVERSHOOT) - 1)]

    def guard(name: str, which: np.ndarray, margin: Floats, *terms: tuple[Ints, Floats | float]) -> None:
        which = which & np.isfinite(margin)
        chosen = [(unknowns[which], np.broadcast_to(rates, len(links))[which]) for unknowns, rates in terms]
        rows.add(name, Rank.STEP, links[which], np.maximum(margin[which], 0.0) + overshoot[which], *chosen)

    guard("stays open", (status != CLOSED) & one_way, way * per_flow * flow, (links, way * per_flow))
    guard("stays under its cap", status == OPEN, per_flow * (cap - flow), (links, -per_flow))

    # A sustaining valve is a reducing valve seen from the other end.
    reducing = system.holds[links] == system.end[links]
    held, side = np.where(reducing, at_down, at_up), np.where(reducing, 1.0, -1.0)
    past_setting = np.where(reducing, down - hold, hold - up)
    guard("stays short of its setting", status == OPEN, -past_setting, (held, -side))

    # A closed pressure valve has two reasons to stay so, and the better one is kept.
    spare = way * (up - down - loss)
    by_setting = past_setting > -spare
    guard("stays past its setting", (status == CLOSED) & by_setting, past_setting, (held, side))
    guard("stays closed", (status == CLOSED) & ~by_setting, -spare, (at_up, -way), (at_down, way))

    # When a regulating valve runs out of head, what it serves starts to fall, and the next step comes back. So many
    # may be passed at once, and only one that has been there before is guarded.
    regulating = (status == ACTIVE) & (changes[links] > 0)
    guard("keeps regulating", regulating, spare, (at_up, way), (at_down, -way), (links, -way * slope))
