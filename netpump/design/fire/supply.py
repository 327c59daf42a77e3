"""Supply against demand, at one node through which all of a fire's water passes."""

from copy import copy
from dataclasses import dataclass

import networkx as nx
import numpy as np

from netpump.analysis.connectivity import Connectivity
from netpump.analysis.duty.least_head import TOLERANCE, least_head
from netpump.analysis.figures import figure
from netpump.analysis.needs import Needs
from netpump.analysis.operation import Operation, Plant
from netpump.design.fire.rig import Group
from netpump.errors import InputError, NoSolutionError, nearest, quoted
from netpump.physics import Floats, Mask
from netpump.solver.laws import FixedGain
from netpump.solver.state import Conditions, State
from netpump.units.registry import Quantity

_SOURCES = -1
_POINTS = 40


@dataclass(frozen=True, slots=True, kw_only=True)
class Point:
    """A flow, with the pressure at the supply node."""

    flow: Quantity = figure("m3s")
    pressure: Quantity = figure("pa")


def serving_pumps(plant: Plant, conditions: Conditions, group: Group) -> list[int]:
    """The running pumps that can deliver to some of a group."""
    system, reach = plant.system, Connectivity(plant.system, conditions, [])
    nodes = [system.node_at[id] for id in group]
    return [
        pump for pump in system.pumps if conditions.forward[pump] and reach.downstream(system.end[pump])[nodes].any()
    ]


class Cut:
    """A `node` that stands between every source and a group. `beyond` marks it, and all that it alone feeds."""

    def __init__(self, plant: Plant, conditions: Conditions, node: int, beyond: Mask) -> None:
        self.plant, self.system, self.conditions, self.node, self.beyond = plant, plant.system, conditions, node, beyond

    @classmethod
    def find(cls, plant: Plant, conditions: Conditions, group: Group, named: str | None = None) -> "Cut | None":
        """At the `named` node, or else the first past the group's pumps. None where there is no such node."""
        system, pumps = plant.system, serving_pumps(plant, conditions, group)
        links = np.flatnonzero(~conditions.shut[: len(system.link_ids)])
        graph = nx.Graph(zip(system.start[links].tolist(), system.end[links].tolist(), strict=True))
        graph.add_edges_from((_SOURCES, supply) for supply in system.supplies)
        before = nx.immediate_dominators(graph.to_directed(as_view=True), _SOURCES)
        tree = nx.DiGraph((parent, node) for node, parent in before.items() if node != _SOURCES)
        fed = [node for id in group if (node := system.node_at[id]) in before]
        cuts = {}
        for node in nx.shortest_path(tree, _SOURCES, fed[0])[1:] if fed else ():
            beyond = np.zeros(system.node_count, dtype=bool)
            beyond[[node, *nx.descendants(tree, node)]] = True
            if not beyond[fed].all():
                break
            if not beyond[system.start[pumps]].any():
                cuts[system.node_ids[node]] = cls(plant, conditions, node, beyond)
                if named in (None, system.node_ids[node]):
                    return cuts[system.node_ids[node]]
        if named is not None:
            hint = nearest(named, cuts) or "; this network has none"
            raise InputError(f"at: {quoted(named)} is not a node past the pumps that all the fire flow passes{hint}")
        return None

    def point(self, conditions: Conditions, state: State) -> Point:
        pressure = float(state.head[self.node] - self.system.elevation[self.node]) * self.system.model.ambient.weight
        return Point(flow=outflow(self.plant, conditions, state, self.beyond), pressure=pressure)

    def supply_at(self, flow: float) -> float | None:
        """The pressure that the supply leaves at a flow; None where it cannot pass so much.

        An inverter that watches a node farther on is taken at top speed.
        """
        system, conditions, plant = self.system, self.conditions.copy(), copy(self.plant)
        conditions.demand[self.beyond], conditions.demand[self.node] = 0.0, flow
        inside = self.beyond[system.start] & (self.beyond[system.end] | _outflows(plant))
        conditions.forward[inside] = conditions.backward[inside] = False
        plant.controls = {pump: None if self._watches_beyond(pump) else each for pump, each in plant.controls.items()}
        try:
            pressure = self.point(conditions, plant.run_switched(conditions, needs=[]).state).pressure
        except NoSolutionError:
            return None
        return None if np.isnan(pressure) else pressure

    def supply_curve(self, most: float) -> list[Point]:
        flows = np.linspace(0.0, most, _POINTS + 1).tolist()
        return [Point(flow=flow, pressure=pressure) for flow in flows if (pressure := self.supply_at(flow)) is not None]

    def _watches_beyond(self, pump: int) -> bool:
        if (control := self.plant.controls[pump]) is None or control.on_index_run:
            return True
        node = self.system.node_at.get(control.node or "", self.node)
        return node != self.node and bool(self.beyond[node])


def outflow(plant: Plant, conditions: Conditions, state: State, within: Mask) -> float:
    """All that some nodes draw."""
    drawing = within & ~np.isnan(state.head)
    return float(conditions.demand[drawing].sum() + state.flow[_outflows(plant) & drawing[plant.system.start]].sum())


def least_supply(plant: Plant, conditions: Conditions, group: Group, beyond: Mask) -> tuple[Operation, bool]:
    """The state in which the worst of the needs `beyond` is just met, and whether the others all are.

    What lies before them is replaced by a bare head: its pumps add nothing, its valves stand open, and the sources rise
    or fall together.
    """
    system, conditions = plant.system, conditions.copy()
    before = ~beyond[system.start]
    conditions.cap[before], conditions.hold[before] = np.inf, np.nan
    conditions.curves |= dict.fromkeys(serving_pumps(plant, conditions, group), FixedGain(0.0))
    conditions.max_lift.clear()
    needs = Needs(system, [need for need in plant.needs if beyond[need.node]])
    drained = conditions.head[system.source] - conditions.head[system.source].max() + system.elevation.min() - 20.0
    states: list[State] = []

    def margins_at(rise: float) -> Floats:
        conditions.head[system.source] = drained + rise
        states.append(plant.solver.solve(conditions, states[-1] if states else None))
        return needs.margins(states[-1])

    least_head(margins_at, may_level_off=bool(np.isfinite(conditions.hold).any() or np.isfinite(conditions.cap).any()))
    return Operation(plant, True, conditions, states[-1]), bool((needs.margins(states[-1]) >= -10 * TOLERANCE).all())


def _outflows(plant: Plant) -> Mask:
    """The links to the open air: nozzles, leaks and the like."""
    system = plant.system
    return (np.arange(system.link_count) >= len(system.link_ids)) & ~system.source[system.end]
