"""Supply against demand, at one node that all of a fire's water passes. Flows are in m³/s and pressures in Pa."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

import networkx as nx
import numpy as np

from netpump.analysis.connectivity import Connectivity
from netpump.analysis.duty.least_head import TOLERANCE, least_head
from netpump.analysis.needs import Needs
from netpump.analysis.operation import Operation, Plant
from netpump.design.fire.results import Point
from netpump.design.fire.setup import Group
from netpump.errors import InputError, NoSolutionError, nearest, quoted
from netpump.physics import Floats, Mask
from netpump.solver.laws import FixedGain
from netpump.solver.state import Conditions, State
from netpump.solver.system import System

# An extra node in the graph, joined to every tank and main.
_ALL_SOURCES = -1
_CURVE_STEPS = 40
# The search for the demand starts with the sources this far, in m, below the lowest node, where no need can be met.
_START_DEPTH = 20.0


@dataclass(frozen=True, slots=True, eq=False)
class SupplyNode:
    """A node that lies between every source and a group of outlets.

    `node` is its index. `downstream` marks it, and every node that is fed only through it.
    """

    plant: Plant
    conditions: Conditions
    node: int
    downstream: Mask

    @property
    def id(self) -> str:
        return self.plant.system.node_ids[self.node]

    def point(self, operation: Operation) -> Point[float]:
        """The flow that passes the node in a solution, and the pressure there."""
        system = self.plant.system
        pressure = float(operation.state.head[self.node] - system.elevation[self.node]) * system.model.ambient.weight
        return Point(flow=total_outflow(operation, self.downstream), pressure=pressure)

    def supply_pressure(self, flow: float) -> float | None:
        """The pressure that the supply leaves at the node when `flow` is drawn there; None if it cannot pass so much.

        The network downstream is shut off, so an inverter whose sensor is in that part runs at top speed.
        """
        system, conditions, plant = self.plant.system, self.conditions.copy(), copy(self.plant)
        conditions.demand[self.downstream] = 0.0
        conditions.demand[self.node] = flow
        links = self.downstream[system.start] & (self.downstream[system.end] | _links_to_air(system))
        conditions.forward[links] = conditions.backward[links] = False
        plant.controls = {
            pump: None if self._senses_downstream(pump) else control for pump, control in plant.controls.items()
        }
        try:
            pressure = self.point(plant.run_switched(conditions, needs=[])).pressure
        except NoSolutionError:
            return None
        return None if np.isnan(pressure) else pressure

    def supply_curve(self, last_flow: float) -> list[Point[float]]:
        """The supply's pressure at equal steps of flow, without the flows that it cannot pass."""
        points = []
        for flow in np.linspace(0.0, last_flow, _CURVE_STEPS + 1).tolist():
            if (pressure := self.supply_pressure(flow)) is not None:
                points.append(Point(flow=flow, pressure=pressure))
        return points

    def _senses_downstream(self, pump: int) -> bool:
        control = self.plant.controls[pump]
        if control is None:
            return False
        if control.on_index_run:
            return True
        sensor = self.plant.system.node_at.get(control.node or "", self.node)
        return sensor != self.node and bool(self.downstream[sensor])


def find_supply_node(plant: Plant, conditions: Conditions, group: Group, id: str | None = None) -> SupplyNode | None:
    """The supply node with this `id`, or else the first past the group's pumps. None if no node can be one."""
    candidates = []
    for candidate in _possible_supply_nodes(plant, conditions, group):
        if id in (None, candidate.id):
            return candidate
        candidates.append(candidate.id)
    if id is not None:
        hint = nearest(id, candidates) or "; this network has none"
        raise InputError(f"at: {quoted(id)} is not a node past the pumps that all the fire flow passes{hint}")
    return None


def _possible_supply_nodes(plant: Plant, conditions: Conditions, group: Group) -> Iterator[SupplyNode]:
    """The nodes past the pumps that lie on every path from any source to the group, from upstream.

    In graph terms these are the common dominators of the group's outlets.
    """
    system = plant.system
    open_links = np.flatnonzero(~conditions.shut[: len(system.link_ids)])
    graph = nx.Graph(zip(system.start[open_links].tolist(), system.end[open_links].tolist(), strict=True))
    graph.add_edges_from((_ALL_SOURCES, source) for source in system.supplies)
    dominator_of = nx.immediate_dominators(graph.to_directed(as_view=True), _ALL_SOURCES)
    tree = nx.DiGraph((parent, node) for node, parent in dominator_of.items() if node != _ALL_SOURCES)

    outlets = [system.node_at[id] for id in group if system.node_at[id] in dominator_of]
    if not outlets:
        return
    pump_inlets = system.start[serving_pumps(system, conditions, group)]
    for node in nx.shortest_path(tree, _ALL_SOURCES, outlets[0])[1:]:
        downstream = np.zeros(system.node_count, dtype=bool)
        downstream[[node, *nx.descendants(tree, node)]] = True
        if not downstream[outlets].all():
            return
        if not downstream[pump_inlets].any():
            yield SupplyNode(plant, conditions, node, downstream)


def serving_pumps(system: System, conditions: Conditions, group: Group) -> list[int]:
    """The running pumps that can deliver to any outlet of a group, by link index."""
    connectivity = Connectivity(system, conditions, [])
    outlets = [system.node_at[id] for id in group]
    running = (pump for pump in system.pumps if conditions.forward[pump])
    return [pump for pump in running if connectivity.downstream(system.end[pump])[outlets].any()]


def total_outflow(operation: Operation, nodes: Mask) -> float:
    """All that these nodes draw: their fixed demands, and what leaves by their nozzles and leaks."""
    system, state = operation.plant.system, operation.state
    supplied = nodes & ~np.isnan(state.head)
    to_air = _links_to_air(system) & supplied[system.start]
    return float(operation.conditions.demand[supplied].sum() + state.flow[to_air].sum())


def solve_at_demand(plant: Plant, conditions: Conditions, group: Group, downstream: Mask) -> tuple[Operation, bool]:
    """The solution in which the worst-served node `downstream` just has its minimum; and whether all of them have.

    The supply is replaced by a plain head, which is raised until that is so. Upstream, the pumps add nothing, the
    control valves stand open, and the sources rise together.
    """
    system, conditions = plant.system, conditions.copy()
    upstream_links = ~downstream[system.start]
    conditions.cap[upstream_links] = np.inf
    conditions.hold[upstream_links] = np.nan
    conditions.curves |= dict.fromkeys(serving_pumps(system, conditions, group), FixedGain(0.0))
    conditions.max_lift.clear()
    needs = Needs(system, [need for need in plant.needs if downstream[need.node]])
    source_heads = conditions.head[system.source]
    starting_heads = source_heads - source_heads.max() + system.elevation.min() - _START_DEPTH
    states: list[State] = []

    def margins_at(rise: float) -> Floats:
        conditions.head[system.source] = starting_heads + rise
        states.append(plant.solver.solve(conditions, states[-1] if states else None))
        return needs.margins(states[-1])

    has_control_valves = bool(np.isfinite(conditions.hold).any() or np.isfinite(conditions.cap).any())
    least_head(margins_at, may_level_off=has_control_valves)
    is_met = bool((needs.margins(states[-1]) >= -10 * TOLERANCE).all())
    return Operation(plant, True, conditions, states[-1]), is_met


def _links_to_air(system: System) -> Mask:
    """The links that the solver adds for nozzles, leaks and other discharges to the open air."""
    return (np.arange(system.link_count) >= len(system.link_ids)) & ~system.source[system.end]
