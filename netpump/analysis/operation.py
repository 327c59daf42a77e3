"""From a system to the state that it runs in: at its duty, in operation, or at rest."""

from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from netpump.analysis.design_flows import design_demands, flows_by_sort
from netpump.analysis.duty.balancing import balance_terminals
from netpump.analysis.duty.drive import Drive, Goal
from netpump.analysis.duty.goals import check_sensors, find_goals, serving_nothing, without_duty
from netpump.analysis.duty.staging import stage_set
from netpump.analysis.duty.terminals import impose_flows, survey_terminals, terminals_served
from netpump.analysis.needs import Need, Needs, pressure_needs
from netpump.errors import NoSolutionError
from netpump.model.elements import Outlet
from netpump.model.elements.draws import Load
from netpump.model.resolve import Model
from netpump.physics import Floats
from netpump.solver.laws import FixedGain
from netpump.solver.state import Conditions, State
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.system import System

_TRICKLE = 1e-6


@dataclass(slots=True)
class Operation:
    """A solved state, the conditions that give it, and how each pump came to its head. Pumps are keyed by link.

    `goals` holds the pumps that follow no curve. `staging` has the pumps running and the speed of each inverter set
    that holds its set point; `short` lists those that cannot, and run at top speed.
    """

    plant: "Plant"
    at_duty: bool
    conditions: Conditions
    state: State
    goals: dict[int, Goal] = field(default_factory=dict)
    staging: dict[int, tuple[int, float]] = field(default_factory=dict)
    short: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Plant:
    """A system with its design flows and needs, ready to be run under any conditions."""

    def __init__(self, model: Model) -> None:
        self.model, self.system = model, System(model)
        self.solver = SteadySolver(self.system)
        check_sensors(self.system)
        self._written = written = self.system.conditions()
        self.controls = {pump: self.system.pump(pump).control for pump in self.system.pumps}
        self.with_curve = {pump for pump in self.system.pumps if not isinstance(written.curves[pump], FixedGain)}
        self.terminals, self.own_terminal = survey_terminals(self.solver)
        self.loads: dict[int, Load] = {
            self.system.node_at[id]: draw.load
            for id, draw in model.draws.items()
            if draw.load and isinstance(node := model.nodes[id], Outlet) and node.status == "open"
        }
        self.design_demand = design_demands(self.system, self.loads, ~written.shut)

    @cached_property
    def needs(self) -> list[Need]:
        return pressure_needs(self.system)

    def conditions(self) -> Conditions:
        """The system as it is written, with every load at its design flow."""
        conditions = self.system.conditions()
        conditions.demand += self.design_demand
        return conditions

    def own_design_flows(self) -> Floats:
        """At each node, the design flow of its own load alone."""
        flows = np.zeros(self.system.node_count)
        if self.loads:
            columns = np.array(list(self.loads.values())).T
            flows[list(self.loads)] = flows_by_sort(columns, self.model.settings).sum(axis=0)
        return flows

    def at_design(self, at_duty: bool, written: Conditions | None = None, near: State | None = None) -> Operation:
        """Run the system as it is written. `written` stands in for `system.conditions()`, with other links shut."""
        if at_duty and self.model.settings.patterns:
            written = (written or self._written).copy()
            self.system.schedule.set_demands(written, time=None)
        conditions = self.conditions() if written is None else self._loaded(written, self.loads)
        operation = self.run_switched(conditions, at_duty, near)
        supplied = {node: load for node, load in self.loads.items() if not np.isnan(operation.state.head[node])}
        if len(supplied) == len(self.loads):
            return operation
        # A load behind a one-way link that has shut must not count in the pipes before it. A trickle keeps it shut.
        conditions = self._loaded(written or self._written, supplied)
        conditions.demand[list(self.loads.keys() - supplied.keys())] += _TRICKLE
        return self.run_switched(conditions, at_duty)

    def run_switched(
        self, conditions: Conditions, at_duty: bool = False, near: State | None = None, needs: list[Need] | None = None
    ) -> Operation:
        """`run` until the pressure switches rest. `given` is changed as they act."""
        settle = self.system.switches.settle
        operation, notes = settle(conditions, lambda now: self.run(now, at_duty, near, needs), lambda done: done.state)
        operation.notes += notes
        return operation

    def run(
        self, conditions: Conditions, at_duty: bool = False, near: State | None = None, needs: list[Need] | None = None
    ) -> Operation:
        """Solve under `given`, which is left as it is. `needs` replaces the model's minimum pressures.

        `at_duty`, every pump gives the least head that meets what it serves. Otherwise only those with no curve do,
        those with a `control` hold it, and the rest follow their curves.
        """
        running = [pump for pump in self.system.pumps if conditions.forward[pump]]
        driven = [pump for pump in running if at_duty or self.controls[pump] or pump not in self.with_curve]
        if not (driven or (at_duty and self.terminals)):
            return Operation(self, at_duty, conditions, self.solver.solve(conditions, near))
        unrated = [pump for pump in driven if pump not in self.with_curve and not self.controls[pump]]
        balanced = self.terminals if at_duty else terminals_served(self.system, conditions, unrated, self.terminals)
        needs = self.needs if needs is None else needs
        return balance_terminals(
            self.system, partial(self._drive, conditions, at_duty, near, needs, driven), balanced, needs
        )

    def _drive(
        self,
        conditions: Conditions,
        at_duty: bool,
        near: State | None,
        needs: list[Need],
        driven: list[int],
        balanced: dict[int, float],
    ) -> Operation:
        """Find the head of each of `driven`. One that has no duty, or cannot hold its control, goes to its curve."""
        short: list[int] = []
        notes: list[str] = []
        while True:
            drive = Drive(self.solver, conditions.copy(), near)
            own = {pump: link for pump, link in self.own_terminal.items() if pump in driven}
            impose_flows(drive, balanced, own)
            goals = find_goals(drive, driven, self.terminals, needs, at_duty, own)
            if released := serving_nothing(drive, goals):
                notes += [f"{self.system.link_ids[p]} serves nothing that is open, so it is stopped" for p in released]
                conditions = conditions.copy()
                conditions.forward[released] = False
            elif not (released := without_duty(drive, goals, self.with_curve, notes)):
                if not (released := self._meet(drive, goals)):
                    by_pump = {pump: goal for goal in goals for pump in goal.train.pumps}
                    staging = {} if at_duty else self._staging(drive, by_pump)
                    released = [pump for pump in driven if not at_duty and pump in self.with_curve - staging.keys()]
                    if not released:
                        return Operation(self, at_duty, drive.conditions, drive.state, by_pump, staging, short, notes)
                short += released
            driven = [pump for pump in driven if pump not in released]

    def at_rest(self, flowing: Operation) -> State:
        """Every tap shut: pumps at shut-off or their set point; one with no curve at its duty's outlet pressure."""
        system, conditions = self.system, flowing.conditions.copy()
        conditions.demand[:], conditions.pinned[:] = 0.0, np.nan
        conditions.forward[[*system.nozzle_of.values(), *system.driven_demands.tolist()]] = False
        conditions.curves |= {pump: self._written.curves[pump] for pump in flowing.goals}
        holding = {pump for pump, control in self.controls.items() if control and not control.flow}
        driven = [p for p in system.pumps if conditions.forward[p] and (p in holding or p not in self.with_curve)]
        balanced = {
            link: flow for link, flow in self.terminals.items() if not np.isnan(flowing.conditions.pinned[link])
        }
        while True:
            drive = Drive(self.solver, conditions.copy())
            drive.pin_each(balanced)
            goals = find_goals(drive, driven, self.terminals, self.needs, at_duty=False)
            for goal in goals:
                if holding.isdisjoint(goal.train.pumps):
                    outlets = [int(system.end[pump]) for pump in goal.train.stages[-1]]
                    goal.needs = Needs(system, [Need("", node, float(flowing.state.head[node])) for node in outlets])
                    if goal.train.fills:
                        goal.flows = {}
            drive.meet(goals)
            staged = self._staging(drive, {pump: goal for goal in goals for pump in goal.train.pumps})
            if not (weak := self.with_curve.intersection(driven) - staged.keys()):
                return drive.state
            driven = [pump for pump in driven if pump not in weak]

    def _meet(self, drive: Drive, goals: list[Goal]) -> list[int]:
        """Meet the goals, or else return the inverter sets that are told a flow which the network cannot take."""
        try:
            drive.meet(goals)
        except NoSolutionError:
            told = [pump for goal in goals if goal.controlled for pump in goal.flows if pump in self.with_curve]
            if not told:
                raise
            return told
        return []

    def _loaded(self, written: Conditions, loads: dict[int, Load]) -> Conditions:
        conditions = written.copy()
        conditions.demand += design_demands(self.system, loads, ~conditions.shut)
        return conditions

    def _staging(self, drive: Drive, goals: dict[int, Goal]) -> dict[int, tuple[int, float]]:
        """The inverter sets that can do what has been found for them."""
        staging = {}
        for pump in self.with_curve.intersection(goals):
            id, control = self.system.link_ids[pump], self.controls[pump]
            flow = max(float(drive.state.flow[pump]), 0.0)
            if control and control.flow and not goals[pump].by_flow and flow < control.flow:
                continue
            if control and control.pressure is not None and drive.falls_short(goals[pump]):
                continue
            if staged := stage_set(self.model.pumps[id], self.model.pump(id).count, flow, drive.gain(pump)):
                staging[pump] = staged
        return staging
