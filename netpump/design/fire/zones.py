"""The pressure zones of a building: which pumps answer for which outlets, whatever is open."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from netpump.analysis.connectivity import Connectivity, raised_by
from netpump.analysis.needs import Need
from netpump.analysis.operation import Plant
from netpump.design.fire.setup import PumpHeads
from netpump.design.fire.trains import Train, find_trains
from netpump.physics import Mask
from netpump.solver.state import Conditions


@dataclass(frozen=True, slots=True, eq=False)
class PumpZone:
    """Pumps that share one duty, and the part of the network that they must serve. Pumps and nodes are by index.

    Attributes:
        stages: The pumps, in the order of flow. Those of one stage are in parallel.
        outlets: The ids of the fire outlets that they serve.
        inlets: What each later pump that they feed needs at its inlet.
        onward: The nodes that each of those later pumps serves.
        not_own: Those nodes, and the nodes of any zone that is cross-connected with this one.
    """

    stages: list[list[int]]
    outlets: frozenset[str]
    inlets: dict[int, Need]
    onward: dict[int, frozenset[int]]
    not_own: frozenset[int]

    @property
    def pumps(self) -> list[int]:
        return [pump for stage in self.stages for pump in stage]

    @property
    def serves_fire(self) -> bool:
        """False for the zone that gathers the pumps which deliver to no fire outlet."""
        return bool(self.outlets or self.inlets)

    def heads_of_others(self, heads: PumpHeads) -> PumpHeads:
        return {pump: head for pump, head in heads.items() if pump not in self.pumps}

    def own_needs(self, plant: Plant, conditions: Conditions, needs: list[Need]) -> list[Need]:
        """Those of `needs` that this zone must meet, and the inlet of each pump that it feeds and that is in use.

        The needs past a later pump with a control stay in the list, because that pump follows them.
        """
        drawing = {need.node for need in needs if need.at_outlet} | _marked(conditions.demand != 0)
        controlled = (raised_by(plant.system, conditions, pump) for pump, control in plant.controls.items() if control)
        left_to_others = self.not_own.difference(*(_marked(nodes) for nodes in controlled))
        inlets = [need for pump, need in self.inlets.items() if not drawing.isdisjoint(self.onward[pump])]
        return [*(need for need in needs if need.node not in left_to_others), *inlets]


def find_zones(plant: Plant, conditions: Conditions, outlets: Collection[str]) -> list[PumpZone]:
    """The zones, from upstream. The pumps that deliver to no fire outlet come last, as one zone."""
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
        zones.append(PumpZone(train.stages, ids, inlets, onward, _marked(not_own)))
    return [*zones, PumpZone([others], frozenset(), {}, {}, frozenset())] if others else zones


def _answers_for_itself(plant: Plant, other: Train, train: Train) -> bool:
    """A train with no curve makes up for any after it that can only follow their own."""
    free = [pump for pump in (*train.pumps, *other.pumps) if not plant.controls[pump]]
    makes_up = any(pump in free and pump not in plant.with_curve for pump in train.pumps)
    return not (makes_up and all(pump in free and pump in plant.with_curve for pump in other.pumps))


def inlet_need(plant: Plant, pump: int) -> Need:
    """What a pump in a cascade needs at its inlet: zero gauge, or its `min_suction_pressure`.

    Before a pump with a control it counts as an outlet, or the two would share one head while nothing between is open.
    """
    system, record, node = plant.system, plant.system.pump(pump), int(plant.system.start[pump])
    head = float(system.elevation[node]) + (record.min_suction_pressure or 0.0) / system.model.ambient.weight
    return Need(record.id, node, head, at_outlet=plant.controls[pump] is not None)


def _marked(nodes: Mask) -> frozenset[int]:
    return frozenset(np.flatnonzero(nodes).tolist())
