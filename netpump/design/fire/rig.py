"""A network set up to flow any group of its fire outlets, with the others shut."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.connectivity import Connectivity, raised_by
from netpump.analysis.needs import Need
from netpump.analysis.operation import Operation, Plant
from netpump.api.result import Result
from netpump.design.fire.zones import Zone, find_zones
from netpump.design.studies.batch import Failure
from netpump.design.studies.soundness import Solved, solved_in
from netpump.errors import InputError, NoSolutionError
from netpump.model.elements import Outlet
from netpump.model.elements.draws import Draw
from netpump.model.resolve import Model
from netpump.physics import Floats
from netpump.solver.laws import FixedGain
from netpump.solver.state import Conditions, State
from netpump.solver.steady.batch_solver import Drawoff, batch_solver_for

Group = tuple[str, ...]
# The head that each pump with neither a curve nor a control is held at, by link.
Heads = Mapping[int, float]


@dataclass(frozen=True, slots=True)
class Setup:
    """`minimums` has each outlet to be flowed, with the pressure that it then needs.

    Fire outlets are shut until their turn; other nodes keep their demand. `flow` is drawn in place of an outlet's own.
    `elsewhere` is a pressure for every other node to keep, and `extra` holds flows that are drawn in every case.
    """

    model: Model
    minimums: dict[str, float]
    are_fire_outlets: bool = True
    flow: float | None = None
    elsewhere: float | None = None
    extra: dict[str, float] = field(default_factory=dict)


class Rig:
    """Solves a `Setup` for any groups. `unrated` lists the pumps that have to be given a head."""

    def __init__(self, setup: Setup) -> None:
        self.setup, self.plant = setup, Plant(_without_fire_flows(setup))
        self.system = system = self.plant.system
        if not len(system.supplies):
            raise InputError("the network has no tank or main to draw from; add one, and join it to the pipes")
        if setup.are_fire_outlets:
            self._free_fire_pumps()
        self.shut = _with_extra(self.plant, setup)
        nozzles = (system.nozzle_of.get(system.node_at[id]) for id in setup.minimums if setup.are_fire_outlets)
        self.shut.forward[[link for link in nozzles if link is not None]] = False
        running = [pump for pump in system.pumps if self.shut.forward[pump]]
        self.controlled = [pump for pump in running if self.plant.controls[pump]]
        self.unrated = [pump for pump in running if pump not in {*self.plant.with_curve, *self.controlled}]
        self.held = copy(self.plant)
        self.held.with_curve = self.plant.with_curve | set(self.unrated)
        self._base: Base | None = None

    @cached_property
    def zones(self) -> list[Zone]:
        return find_zones(self.plant, self.shut, self.setup.minimums)

    def base(self, heads: Heads) -> "Base":
        """The network with every fire outlet shut."""
        if self._base is None or self._base.heads != heads:
            self._base = Base(self, heads)
        return self._base

    def drawoff(self, group: Group, flow: float | None = None) -> Drawoff:
        """What a group draws: `flow` at each outlet, or else the setup's, or else its own."""
        nodes, flow = [self.system.node_at[id] for id in group], self.setup.flow if flow is None else flow
        if flow is not None or not self.setup.are_fire_outlets:
            return Drawoff(dict.fromkeys(nodes, flow or 0.0))
        draws = {node: self.setup.model.draws[id].flow for id, node in zip(group, nodes, strict=True)}
        return Drawoff(draws, tuple(self.system.nozzle_of[node] for node in nodes if node in self.system.nozzle_of))

    def drawn(self, drawoff: Drawoff, state: State) -> list[float]:
        """The flow from each outlet of a drawoff."""
        nozzles = {int(self.system.start[link]): float(state.flow[link]) for link in drawoff.nozzles}
        return [0.0 if np.isnan(state.head[i]) else flow + nozzles.get(i, 0.0) for i, flow in drawoff.draws.items()]

    def operate(
        self, drawoff: Drawoff, heads: Heads, near: State | None = None, minimum: float | None = None
    ) -> Operation:
        """The full solve. `minimum` replaces the outlets' own, for a pump that follows its index run."""
        return self.held.run_switched(
            drawoff.applied(self.held_at(heads)), False, near, self._needs_with(drawoff, minimum)
        )

    def held_at(self, heads: Heads) -> Conditions:
        conditions = self.shut.copy()
        conditions.curves |= {pump: FixedGain(head) for pump, head in heads.items()}
        return conditions

    def heads_needed(self, group: Group, zone: Zone, heads: Heads) -> dict[int, float]:
        """The least head of a zone's unrated pumps that serves a group, with those of other zones at `heads`."""
        drawoff, ends = self.drawoff(group), (self.system.start, self.system.end)
        plant, conditions = copy(self.plant), drawoff.applied(self.shut)
        _hold(plant, conditions, {pump: head for pump, head in heads.items() if pump not in zone.pumps})
        operation = plant.run_switched(
            conditions, needs=_needs_of(zone, plant, conditions, self._needs_with(drawoff, None))
        )
        needed = {pump: 0.0 for pump in zone.pumps if pump in heads}
        for pump in (pump for pump in needed if operation.conditions.forward[pump]):
            lift = float(np.nan_to_num(operation.state.head[ends[1][pump]] - operation.state.head[ends[0][pump]]))
            imposed = not np.isnan(operation.conditions.pinned[pump])
            needed[pump] = max(lift, 0.0) if imposed else -operation.conditions.curves[pump].at(0.0)[0]
        return needed

    def result(self, group: Group, heads: Heads) -> Assessment:
        """A group as an ordinary result, with the pumps as they run."""
        plant, conditions = self.plant_with(group)
        _hold(plant, conditions, heads)
        return Result(plant.run_switched(conditions))

    def at_duty(self, group: Group, zone: Zone, heads: Heads) -> Assessment:
        """A group with one zone's pumps at their duty, and those of any other zone as they run."""
        plant, conditions = self.plant_with(group)
        if len(self.zones) == 1:
            return Result(plant.run_switched(conditions, at_duty=True))
        _hold(plant, conditions, {pump: head for pump, head in heads.items() if pump not in zone.pumps})
        plant.with_curve -= set(zone.pumps)
        plant.controls |= dict.fromkeys(zone.pumps)
        return Result(plant.run_switched(conditions, needs=_needs_of(zone, plant, conditions, plant.needs)))

    def plant_with(self, group: Group) -> tuple[Plant, Conditions]:
        """The network as a user would write it with just this group flowing."""
        setup, model = self.setup, self.system.model
        nodes, draws = dict(model.nodes), dict(model.draws)
        for id in setup.minimums if setup.are_fire_outlets else ():
            node, draw = nodes[id], draws[id]
            assert isinstance(node, Outlet)
            nodes[id] = replace(node, status="open" if draw.load or id in group else "closed")
            draws[id] = replace(draw, k_factor=draw.k_factor if id in group and setup.flow is None else 0.0)
        for id in group:
            own = setup.model.draws.get(id, Draw())
            draws[id] = replace(draws.get(id, own), min_pressure=setup.minimums[id], max_pressure=own.max_pressure)
        plant = Plant(replace(model, nodes=nodes, draws=draws))
        return plant, Drawoff(self.drawoff(group).draws).applied(_with_extra(plant, setup))

    def _needs_with(self, drawoff: Drawoff, minimum: float | None) -> list[Need]:
        system, needs = self.system, []
        for node in drawoff.draws:
            id = system.node_ids[node]
            pressure = self.setup.minimums[id] if minimum is None else minimum
            head = float(system.elevation[node]) + pressure / system.model.ambient.weight
            needs.append(Need(id, node, head, at_outlet=isinstance(system.model.nodes[id], Outlet)))
        return [*self.plant.needs, *needs]

    def _free_fire_pumps(self) -> None:
        """A fire pump's flow is whatever is open, and not the design_flow of the file's own case."""
        system, links = self.system, dict(self.system.model.links)
        told = [pump for pump in system.pumps if system.pump(pump).design_flow]
        outlets = [system.node_at[id] for id in self.setup.minimums]
        for pump in told:
            reach = Connectivity(system, system.conditions(), [])
            served = reach.downstream(system.end[pump])
            if served[outlets].any() and not (served & reach.supply & ~reach.upstream(system.start[pump])).any():
                links[system.link_ids[pump]] = replace(system.pump(pump), design_flow=None)
        system.model = self.plant.model = replace(system.model, links=links)


class Base:
    """A rig with every fire outlet shut and its unrated pumps at `heads`, from which each case starts."""

    def __init__(self, rig: Rig, heads: Heads) -> None:
        self.rig, self.heads, self.conditions = rig, heads, rig.held_at(heads)
        operation = rig.operate(Drawoff({}), heads)
        self.state, self.solved = operation.state, solved_in(operation)
        self._many = None if rig.controlled else batch_solver_for(rig.plant.solver, self.conditions, self.state)

    def states(self, drawoffs: Sequence[Drawoff], minimum: float | None = None) -> Iterator[Solved | Failure]:
        quick = self._many.solve(drawoffs) if self._many else [None] * len(drawoffs)
        for drawoff, state in zip(drawoffs, quick, strict=True):
            yield Solved(state, self.solved.staging) if state else self._in_full(drawoff, minimum)

    def _in_full(self, drawoff: Drawoff, minimum: float | None) -> Solved | Failure:
        try:
            operation = self.rig.operate(drawoff, self.heads, self.state, minimum)
        except NoSolutionError as error:
            return Failure(str(error))
        return solved_in(operation)

    @cached_property
    def pressure(self) -> Floats:
        return self.rig.system.pressures(self.state.head)


def _hold(plant: Plant, conditions: Conditions, heads: Heads) -> None:
    conditions.curves |= {pump: FixedGain(head) for pump, head in heads.items()}
    plant.with_curve = plant.with_curve | set(heads)


def _needs_of(zone: Zone, plant: Plant, conditions: Conditions, needs: list[Need]) -> list[Need]:
    """A pump that the zone feeds needs only its inlet kept. One with a control keeps its own needs, to follow them."""
    drawing = {need.node for need in needs if need.at_outlet} | set(np.flatnonzero(conditions.demand).tolist())
    controlled = (raised_by(plant.system, conditions, pump) for pump, control in plant.controls.items() if control)
    passed_on = zone.not_own.difference(*(np.flatnonzero(nodes).tolist() for nodes in controlled))
    inlets = [need for pump, need in zone.inlets.items() if not drawing.isdisjoint(zone.onward[pump])]
    return [*(need for need in needs if need.node not in passed_on), *inlets]


def _without_fire_flows(setup: Setup) -> Model:
    """Fire outlets draw and need nothing, but for any open fixtures beside them. Their nozzles stay, to be opened."""
    nodes, draws = dict(setup.model.nodes), dict(setup.model.draws)
    for id in setup.minimums if setup.are_fire_outlets else ():
        node, draw = nodes[id], draws[id]
        assert isinstance(node, Outlet)
        nodes[id] = replace(node, demands=None)
        draws[id] = Draw(k_factor=draw.k_factor, load=draw.load if node.status == "open" else None, fire=draw.fire)
    return replace(setup.model, nodes=nodes, draws=draws)


def _with_extra(plant: Plant, setup: Setup) -> Conditions:
    return Drawoff({plant.system.node_at[id]: flow for id, flow in setup.extra.items()}).applied(plant.conditions())
