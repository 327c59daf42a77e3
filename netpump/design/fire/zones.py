"""The pressure zones of a building: which pumps answer for which outlets, whatever is open.

Pumps that can raise the pressure at the same outlets are one zone. An outlet belongs to the last zone on the way to it.
How the pumps of one zone share their work is left to the definition of a duty.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from netpump.analysis.connectivity import raised_by
from netpump.analysis.duty.layout import cross_connections, drawing_nodes
from netpump.analysis.needs import Need
from netpump.analysis.operation import Plant
from netpump.design.fire.setup import PumpHeads
from netpump.solver.state import Conditions

Nodes = frozenset[int]
# The flow, in m³/s, that marks a shut fire outlet as a place of demand. Any flow would do.
_SOME_FLOW = 1e-3


@dataclass(frozen=True, slots=True, eq=False)
class PumpZone:
    """Pumps that share one duty, and the part of the network that they must serve. Pumps and nodes are by index.

    Attributes:
        stages: The pumps, from the supply onward. None feeds another of its own stage.
        outlets: The ids of the fire outlets that they serve.
        serves_fire: Whether they deliver to any fire outlet, their own or a later zone's.
        inlets: What each pump that they feed needs at its inlet.
        onward: The nodes that each of those pumps can raise.
        not_own: The nodes that only other zones answer for.
    """

    stages: list[list[int]]
    outlets: frozenset[str]
    serves_fire: bool
    inlets: dict[int, Need]
    onward: dict[int, Nodes]
    not_own: Nodes

    @property
    def pumps(self) -> list[int]:
        return [pump for stage in self.stages for pump in stage]

    def heads_of_others(self, heads: PumpHeads) -> PumpHeads:
        return {pump: head for pump, head in heads.items() if pump not in self.pumps}

    def own_needs(self, conditions: Conditions, needs: list[Need]) -> list[Need]:
        """Those of `needs` that this zone must meet, and the inlet of each pump that it feeds and that is in use."""
        drawing = {need.node for need in needs if need.at_outlet} | set(np.flatnonzero(conditions.demand).tolist())
        inlets = [need for pump, need in self.inlets.items() if not drawing.isdisjoint(self.onward[pump])]
        return [*(need for need in needs if need.node not in self.not_own), *inlets]


def find_zones(plant: Plant, conditions: Conditions, outlets: Collection[str]) -> list[PumpZone]:
    """The zones of the running pumps, from the supply onward. `outlets` are the fire outlets."""
    system, fire = plant.system, frozenset(plant.system.node_at[id] for id in outlets)
    conditions = conditions.copy()
    conditions.demand[list(fire)] += _SOME_FLOW
    # A bypass or a cross-connection is a second way to an outlet, and does not move it to another zone.
    conditions.forward[cross_connections(system, conditions, {})] = False
    in_use = set(np.flatnonzero(drawing_nodes(system, conditions)).tolist())
    in_use |= {need.node for need in plant.needs if need.at_outlet}

    running = sorted((pump for pump in system.pumps if conditions.forward[pump]), key=system.link_name)
    raised = {pump: frozenset(np.flatnonzero(raised_by(system, conditions, pump)).tolist()) for pump in running}
    pumps_of: dict[Nodes, list[int]] = {}
    for pump in running:
        pumps_of.setdefault(raised[pump] & in_use, []).append(pump)

    def raised_by_any(pumps: Iterable[int]) -> Nodes:
        return frozenset().union(*(raised[pump] for pump in pumps))

    zones = []
    for reach in sorted(pumps_of, key=len, reverse=True):
        pumps = pumps_of[reach]
        later = [p for other, theirs in pumps_of.items() if other < reach for p in _left_to(plant, theirs, pumps)]
        own = raised_by_any(pumps) - raised_by_any(later)
        fed = [pump for pump in running if system.start[pump] in own and system.start[pump] not in system.supplies]
        feeders = {pump: sum(system.start[pump] in raised[other] for other in pumps) for pump in pumps}
        zone = PumpZone(
            stages=[[pump for pump in pumps if feeders[pump] == count] for count in sorted(set(feeders.values()))],
            outlets=frozenset(system.node_ids[node] for node in own & fire),
            serves_fire=not reach.isdisjoint(fire),
            inlets={pump: inlet_need(plant, pump) for pump in fed},
            onward={pump: raised[pump] for pump in fed},
            not_own=raised_by_any(running) - own,
        )
        zones.append(zone)
    return zones


def _left_to(plant: Plant, later: list[int], pumps: list[int]) -> list[int]:
    """The pumps of a later zone, unless they can only follow their curves and `pumps` can make up what they lack."""
    are_bound = all(pump in plant.with_curve and not plant.controls[pump] for pump in later)
    return [] if are_bound and any(_gives_what_is_needed(plant, pump) for pump in pumps) else later


def _gives_what_is_needed(plant: Plant, pump: int) -> bool:
    control = plant.controls[pump]
    return control.on_index_run if control else pump not in plant.with_curve


def inlet_need(plant: Plant, pump: int) -> Need:
    """What a pump that another feeds needs at its inlet: zero gauge, or its `min_suction_pressure`."""
    system, record, node = plant.system, plant.system.pump(pump), int(plant.system.start[pump])
    head = float(system.elevation[node]) + (record.min_suction_pressure or 0.0) / system.model.ambient.weight
    return Need(record.id, node, head)
