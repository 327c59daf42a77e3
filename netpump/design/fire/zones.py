"""The pressure zones of a building: which pumps answer for which outlets, whatever is open."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from netpump.analysis.connectivity import Connectivity, raised_by
from netpump.analysis.duty.trains import Train, find_trains
from netpump.analysis.needs import Need
from netpump.analysis.operation import Plant
from netpump.physics import Mask
from netpump.solver.state import Conditions


@dataclass(frozen=True, slots=True, eq=False)
class Zone:
    """Pumps that have one head to find between them. `stages` run in the order of flow.

    They answer for the fire `outlets`, and for the `inlets` of the pumps that they feed. Those pumps answer for the
    nodes that `onward` has for each. `not_own` has those nodes, and those of any zone that is cross-connected.
    """

    stages: list[list[int]]
    outlets: frozenset[str]
    inlets: dict[int, Need]
    onward: dict[int, frozenset[int]]
    not_own: frozenset[int]

    @property
    def pumps(self) -> list[int]:
        return [pump for stage in self.stages for pump in stage]


def find_zones(plant: Plant, conditions: Conditions, outlets: Collection[str]) -> list[Zone]:
    """Those upstream first. The pumps that deliver to no fire outlet come last, as one."""
    system, running = plant.system, [pump for pump in plant.system.pumps if conditions.forward[pump]]
    fire = np.zeros(system.node_count, dtype=bool)
    fire[[system.node_at[id] for id in outlets]] = True
    needy = fire | (conditions.demand != 0)
    needy[[need.node for need in plant.needs if need.at_outlet]] = True
    raised = {pump: raised_by(system, conditions, pump) for pump in running}
    trains = find_trains(system, conditions, dict.fromkeys(running), [], needy, needy, raised) if running else []
    zones, others = [], []
    for train in trains:
        if not (reached := fire & np.logical_or.reduce([raised[pump] for pump in train.pumps])).any():
            others += train.pumps
            continue
        apart = [other for other in trains if other is not train and _answers_for_itself(plant, other, train)]
        reach = Connectivity(system, conditions, later := [pump for other in apart for pump in other.pumps])
        served = reach.downstream(system.end[train.pumps[-1]]) & ~reach.supply | train.serves
        fed = [pump for pump in later if served[system.start[pump]]]
        theirs = [np.zeros_like(fire), *(raised[pump] for pump in fed), *(other.serves for other in apart)]
        not_own = np.logical_or.reduce(theirs) & ~train.serves
        ids = frozenset(system.node_ids[node] for node in _marked(reached & ~not_own))
        inlets, onward = {pump: inlet_need(plant, pump) for pump in fed}, {pump: _marked(raised[pump]) for pump in fed}
        zones.append(Zone(train.stages, ids, inlets, onward, _marked(not_own)))
    return [*zones, Zone([others], frozenset(), {}, {}, frozenset())] if others else zones


def _answers_for_itself(plant: Plant, other: Train, train: Train) -> bool:
    """A train with no curve makes up for any after it that can only follow their own."""
    free = [pump for pump in (*train.pumps, *other.pumps) if not plant.controls[pump]]
    makes_up = any(pump in free and pump not in plant.with_curve for pump in train.pumps)
    return not (makes_up and all(pump in free and pump in plant.with_curve for pump in other.pumps))


def inlet_need(plant: Plant, pump: int) -> Need:
    """As in any cascade, zero gauge or its `min_suction_pressure`.

    Before a pump with a control it counts as an outlet, or the two would share one head while nothing between is open.
    """
    system, record, node = plant.system, plant.system.pump(pump), int(plant.system.start[pump])
    head = float(system.elevation[node]) + (record.min_suction_pressure or 0.0) / system.model.ambient.weight
    return Need(record.id, node, head, at_outlet=plant.controls[pump] is not None)


def _marked(nodes: Mask) -> frozenset[int]:
    return frozenset(np.flatnonzero(nodes).tolist())
