"""The valves that a duty assumes and the file does not have: at a terminal, or in a link that burns a surplus."""

from dataclasses import replace

import numpy as np

from netpump.analysis.duty.brief import Throttle
from netpump.analysis.duty.spills import part_full_legs
from netpump.analysis.operation import Operation
from netpump.physics import Floats, Mask
from netpump.solver.state import Conditions


def has_assumed_valve(operation: Operation) -> Mask:
    """Of links in line only one can have its flow imposed, so the others that are throttled have a law instead."""
    conditions = operation.conditions
    held = ~np.isnan(conditions.pinned)
    held[[link for link, law in conditions.curves.items() if isinstance(law, Throttle)]] = True
    held[operation.plant.system.pumps] = False
    return held


def assumed_resistances(operation: Operation) -> Floats:
    """For each link, r of its assumed valve in h = r·Q², with h in m and Q in m³/s; 0 where it has none."""
    system, state = operation.plant.system, operation.state
    links = np.flatnonzero(has_assumed_valve(operation) & (state.flow != 0))
    drop, flow = state.head[system.start[links]] - state.head[system.end[links]], state.flow[links]
    spare = drop - operation.conditions.laws.take(links).at(flow)[0]
    resistances = np.zeros(system.link_count)
    resistances[links] = np.fmax(spare / (flow * np.abs(flow)), 0.0)
    return resistances


def as_set(operation: Operation) -> Conditions:
    """An operation's conditions, with each assumed valve left as it is set, and its flow free. Pumps stay.

    The throttle that stands for a leg part full is no valve, and goes.
    """
    conditions, resistances = operation.conditions.copy(), assumed_resistances(operation)
    resistances[list(part_full_legs(operation.plant.system, operation.duty))] = 0.0
    conditions.laws = replace(conditions.laws, minor=conditions.laws.minor + resistances)
    conditions.pinned[has_assumed_valve(operation) & (conditions.pinned != 0)] = np.nan
    conditions.curves = {link: law for link, law in conditions.curves.items() if not isinstance(law, Throttle)}
    return conditions
