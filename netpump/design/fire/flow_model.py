"""Solves one network for many groups of open fire outlets. The outlets that are not in the group are shut."""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import fields, replace
from functools import cached_property, partial

from netpump.analysis.assessment import Assessment
from netpump.analysis.connectivity import Connectivity
from netpump.analysis.needs import Need
from netpump.analysis.operation import Operation, Plant
from netpump.design.fire.setup import FireSetup, Group, PumpHeads
from netpump.design.fire.zone_turns import run_by_zones
from netpump.design.fire.zones import PumpZone, find_zones
from netpump.design.studies.batch import Failure
from netpump.errors import InputError, NoSolutionError
from netpump.model.elements import Outlet
from netpump.model.elements.draws import Draw
from netpump.model.resolve import Model
from netpump.physics import Floats
from netpump.solver.laws import FixedGain
from netpump.solver.state import Conditions, State
from netpump.solver.steady.batch_solver import Drawoff, batch_solver_for
from netpump.solver.system import System


class FireFlowModel:
    """The network of a `FireSetup`, prepared once for all of its cases.

    Attributes:
        all_shut: The conditions with every fire outlet shut. Hose allowances and other demands are drawn.
        controlled_pumps: The running pumps that have a control, by link index.
        unrated_pumps: The running pumps that have neither a control nor a curve. Each solve is told their heads.
    """

    def __init__(self, setup: FireSetup) -> None:
        self.setup = setup
        self.plant = Plant(_without_fire_flows(setup))
        self.system = system = self.plant.system
        if not len(system.supplies):
            raise InputError("the network has no tank or main to draw from; add one, and join it to the pipes")
        if setup.are_fire_outlets:
            self._drop_design_flows_of_fire_pumps()

        self.all_shut = _conditions_with_hoses(self.plant, setup)
        nozzles = (system.nozzle_of.get(system.node_at[id]) for id in setup.shut_outlets)
        self.all_shut.forward[[link for link in nozzles if link is not None]] = False

        running = [pump for pump in system.pumps if self.all_shut.forward[pump]]
        self.controlled_pumps = [pump for pump in running if self.plant.controls[pump]]
        self.unrated_pumps = [pump for pump in running if pump not in {*self.plant.with_curve, *self.controlled_pumps}]
        self._no_fire: NoFireCase | None = None

    @cached_property
    def zones(self) -> list[PumpZone]:
        return find_zones(self.plant, self.all_shut, self.setup.minimums)

    def no_fire_case(self, heads: PumpHeads) -> "NoFireCase":
        """The solution with every fire outlet shut. It is kept until the heads change."""
        if self._no_fire is None or self._no_fire.heads != heads:
            self._no_fire = NoFireCase(self, heads)
        return self._no_fire

    def drawoff(self, group: Group, flow: float | None = None) -> Drawoff:
        """What a group draws: `flow` at each outlet, or else the setup's flow, or else each outlet's own."""
        nodes = [self.system.node_at[id] for id in group]
        if flow is None:
            flow = self.setup.flow
        if flow is not None or not self.setup.are_fire_outlets:
            return Drawoff(dict.fromkeys(nodes, flow or 0.0))
        own_flows = {node: self.setup.model.draws[id].flow for id, node in zip(group, nodes, strict=True)}
        nozzles = tuple(self.system.nozzle_of[node] for node in nodes if node in self.system.nozzle_of)
        return Drawoff(own_flows, nozzles)

    def outlet_flows(self, drawoff: Drawoff, state: State) -> list[float]:
        """The fire flow from each outlet of a drawoff: its fixed flow plus its nozzle's, or zero if it is cut off."""
        return _outlet_flows(self.system, drawoff, state)

    def fire_flows_in(self, group: Group, operation: Operation) -> list[float]:
        """The same, in a solution of `plant_with(group)`. That network numbers its nozzles differently."""
        system, fixed_flows = operation.plant.system, self.drawoff(group).draws
        nozzles = tuple(system.nozzle_of[node] for node in fixed_flows if node in system.nozzle_of)
        return _outlet_flows(system, Drawoff(fixed_flows, nozzles), operation.state)

    def needs_with(self, drawoff: Drawoff, minimum: float | None = None) -> list[Need]:
        """The network's own minimum pressures, and those of the open outlets. `minimum` replaces the latter."""
        system, needs = self.system, list(self.plant.needs)
        for node in drawoff.draws:
            id = system.node_ids[node]
            pressure = self.setup.minimums[id] if minimum is None else minimum
            head = float(system.elevation[node]) + pressure / system.model.ambient.weight
            needs.append(Need(id, node, head, at_outlet=isinstance(system.model.nodes[id], Outlet)))
        return needs

    def assess(self, group: Group, heads: PumpHeads) -> Assessment:
        """One group flowing, as an ordinary solve would give it, with every figure and check."""
        plant, conditions = self.plant_with(group)
        hold_pumps(plant, conditions, heads)
        return Assessment(run_by_zones(plant, self.zones, conditions, plant.needs))

    def plant_with(self, group: Group) -> tuple[Plant, Conditions]:
        """The network as a user would write it with only this group open. Unlike a drawoff, it is built anew."""
        setup, model = self.setup, self.system.model
        nodes, draws = dict(model.nodes), dict(model.draws)
        for id in setup.shut_outlets:
            node, draw = nodes[id], draws[id]
            assert isinstance(node, Outlet)
            nodes[id] = replace(node, status="open" if draw.load or id in group else "closed")
            uses_nozzle = id in group and setup.flow is None
            draws[id] = replace(draw, k_factor=draw.k_factor if uses_nozzle else 0.0)
        for id in group:
            written = setup.model.draws.get(id, Draw())
            draw = draws.get(id, written)
            source = written.min_source if setup.minimums[id] == written.min_pressure else "the study"
            draws[id] = replace(
                written,
                flow=draw.flow,
                k_factor=draw.k_factor,
                load=draw.load,
                min_pressure=setup.minimums[id],
                min_source=source,
            )
        plant = Plant(replace(model, nodes=nodes, draws=draws))
        fixed_flows = Drawoff(self.drawoff(group).draws)
        return plant, fixed_flows.applied(_conditions_with_hoses(plant, setup))

    def _drop_design_flows_of_fire_pumps(self) -> None:
        """A fire pump passes whatever the open outlets draw, and not the `design_flow` of the file's own case.

        A pump that also fills a tank keeps its design flow, since nothing else fixes that flow.
        """
        system, links = self.system, dict(self.system.model.links)
        outlets = [system.node_at[id] for id in self.setup.minimums]
        for pump in (pump for pump in system.pumps if system.pump(pump).design_flow):
            connectivity = Connectivity(system, system.conditions(), [])
            served = connectivity.downstream(system.end[pump])
            fills_a_tank = (served & connectivity.supply & ~connectivity.upstream(system.start[pump])).any()
            if served[outlets].any() and not fills_a_tank:
                links[system.link_ids[pump]] = replace(system.pump(pump), design_flow=None)
        system.model = self.plant.model = replace(system.model, links=links)


class NoFireCase:
    """The solution with every fire outlet shut and the unrated pumps at `heads`. Each fire case starts from it."""

    def __init__(self, flow_model: FireFlowModel, heads: PumpHeads) -> None:
        self.flow_model, self.heads = flow_model, heads
        self._plant, self._conditions = copy(flow_model.plant), flow_model.all_shut.copy()
        hold_pumps(self._plant, self._conditions, heads)
        self.operation = self._operate(Drawoff({}))
        self.state = self.operation.state
        # `dataclasses.replace` would do, but it is slow enough to show over thousands of cases.
        arrays = {field.name: getattr(self.operation.conditions, field.name) for field in fields(Conditions)}
        self._conditions_with = partial(Conditions, **arrays)
        # The batch solver keeps every pump on one curve, so it cannot follow a control.
        self._batch_solver = None
        if not flow_model.controlled_pumps:
            self._batch_solver = batch_solver_for(self._plant.solver, self._conditions, self.state)

    @cached_property
    def pressure(self) -> Floats:
        """The static pressure at each node, in Pa."""
        return self.flow_model.system.pressures(self.state.head)

    def solve_with(self, drawoffs: Sequence[Drawoff], minimum: float | None = None) -> Iterator[Operation | Failure]:
        """The solution with each drawoff added: all together where the batch solver can, and else one at a time.

        `minimum` replaces the open outlets' own pressure, as the target of a pump that follows its index run.
        """
        states = self._batch_solver.solve(drawoffs) if self._batch_solver else [None] * len(drawoffs)
        for drawoff, state in zip(drawoffs, states, strict=True):
            yield self._as_operation(drawoff, state) if state else self._solve_alone(drawoff, minimum)

    def _as_operation(self, drawoff: Drawoff, state: State) -> Operation:
        """A state from the batch solver. To save time, it shares the arrays that a drawoff does not change."""
        no_fire = self.operation.conditions
        conditions = self._conditions_with(demand=no_fire.demand.copy(), forward=no_fire.forward.copy())
        for node, flow in drawoff.draws.items():
            conditions.demand[node] += flow
        for nozzle in drawoff.nozzles:
            conditions.forward[nozzle] = True
        return Operation(self._plant, False, conditions, state)

    def _solve_alone(self, drawoff: Drawoff, minimum: float | None) -> Operation | Failure:
        try:
            return self._operate(drawoff, self.state, minimum)
        except NoSolutionError as error:
            return Failure(str(error))

    def _operate(self, drawoff: Drawoff, near: State | None = None, minimum: float | None = None) -> Operation:
        needs = self.flow_model.needs_with(drawoff, minimum)
        return run_by_zones(self._plant, self.flow_model.zones, drawoff.applied(self._conditions), needs, near=near)


def hold_pumps(plant: Plant, conditions: Conditions, heads: PumpHeads) -> None:
    """Change a plant and its conditions, so that each of these pumps gives one head at every flow."""
    conditions.curves |= {pump: FixedGain(head) for pump, head in heads.items()}
    plant.with_curve = plant.with_curve | set(heads)  # a new set, since copies of a plant share the old one


def _outlet_flows(system: System, drawoff: Drawoff, state: State) -> list[float]:
    nozzle_flows = {int(system.start[link]): float(state.flow[link]) for link in drawoff.nozzles}
    return [
        0.0 if math.isnan(state.head[node]) else flow + nozzle_flows.get(node, 0.0)
        for node, flow in drawoff.draws.items()
    ]


def _without_fire_flows(setup: FireSetup) -> Model:
    """The model in which fire outlets draw and need nothing, except for any other open fixtures at the same node.

    Their nozzles stay in the model, so that a case can open them.
    """
    nodes, draws = dict(setup.model.nodes), dict(setup.model.draws)
    for id in setup.shut_outlets:
        node, draw = nodes[id], draws[id]
        assert isinstance(node, Outlet)
        nodes[id] = replace(node, demands=None)
        draws[id] = Draw(k_factor=draw.k_factor, load=draw.load if node.status == "open" else None, fire=draw.fire)
    return replace(setup.model, nodes=nodes, draws=draws)


def _conditions_with_hoses(plant: Plant, setup: FireSetup) -> Conditions:
    hoses = Drawoff({plant.system.node_at[id]: flow for id, flow in setup.hose_flows.items()})
    return hoses.applied(plant.conditions())
