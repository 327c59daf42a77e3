"""From a system to the state that it runs in: at its duty, in operation, or at rest."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netpump.analysis.at_rest import fill_tanks, start_switched_pumps, terminals_to_shut
from netpump.analysis.circulators import circulating
from netpump.analysis.connectivity import Connectivity, raised_by, sealed_nodes
from netpump.analysis.design_flows import Sharing, design_demands, flows_by_sort, sharing_on_loops
from netpump.analysis.duty.brief import SAME_HEAD, Duty, PumpBrief, PumpDuty, write_brief
from netpump.analysis.duty.controls import check_sensors, pump_brief
from netpump.analysis.duty.directions import terminal_directions
from netpump.analysis.duty.doubts import (
    Doubt,
    doubts_from_duty,
    doubts_from_layout,
    flows_from_neighbours,
    serving_nothing,
)
from netpump.analysis.duty.find import find_duty
from netpump.analysis.duty.least_head import TOLERANCE
from netpump.analysis.duty.staging import stage_set
from netpump.analysis.duty.terminals import balanced_in_operation
from netpump.analysis.needs import Need, pressure_needs
from netpump.errors import InputError, NoSolutionError
from netpump.model.demand.load import Load
from netpump.model.elements import Outlet
from netpump.model.resolve import Model
from netpump.physics import Floats
from netpump.solver.laws import FixedGain
from netpump.solver.state import Conditions, State
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.system import System

_TRICKLE = 1e-6


class Raise(NamedTuple):
    """The `head`, in m, that was added to a minimum at the peak, to cover the case in which `alone` draws alone."""

    head: float
    alone: int


@dataclass(slots=True)
class Operation:
    """A solved state, the conditions that give it, and how each pump came to its head. Pumps are keyed by link.

    `duty` is what was found for the pumps that follow no curve. `staging` has the pumps running and the speed of each
    inverter set that holds its set point; `short` lists those that cannot, and run at top speed.

    At the design flows, `unloaded` has the conditions before any load was added; the other cases start from those.
    `raised` has the minimums that were raised, by node. `draw_off` says that fixtures, units or dwellings draw.
    """

    plant: "Plant"
    at_duty: bool
    conditions: Conditions
    state: State
    duty: Duty | None = None
    staging: dict[int, tuple[int, float]] = field(default_factory=dict)
    short: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unloaded: Conditions | None = None
    raised: dict[int, Raise] = field(default_factory=dict)
    draw_off: bool = False

    @property
    def duties(self) -> Mapping[int, PumpDuty]:
        """The pumps that follow no curve: those at their duty, and inverter sets that hold their control."""
        return self.duty.pumps if self.duty else {}

    @property
    def pumps_to_size(self) -> list[int]:
        """The pumps at their duty whose head is there to be found, and neither told nor controlled."""
        return [pump for pump, duty in self.duties.items() if duty.brief.head is None and not duty.brief.controlled]

    @property
    def left_to_circulation(self) -> frozenset[int]:
        """The circulators and terminals that are judged only with no draw-off, where this state has some."""
        return self.plant.circulation if self.draw_off else frozenset()


class Plant:
    """A system with its design flows and needs, ready to be run under any conditions.

    `with_curve` has the pumps that can follow a law of their own, and `terminals` each terminal's signed design flow.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.system = model, System(model)
        self.solver = SteadySolver(self.system)
        check_sensors(self.system)
        self._written = written = self.system.conditions()
        self.controls = {pump: self.system.pump(pump).control for pump in self.system.pumps}
        self.with_curve = {pump for pump in self.system.pumps if not isinstance(written.curves[pump], FixedGain)}
        self.loads: dict[int, Load] = {
            self.system.node_at[id]: draw.load
            for id, draw in model.draws.items()
            if draw.load and isinstance(node := model.nodes[id], Outlet) and node.status == "open"
        }
        self.design_demand = design_demands(self.system, self.loads, ~written.shut)
        self.terminals = terminal_directions(self.solver, self.conditions())

    @cached_property
    def needs(self) -> list[Need]:
        return pressure_needs(self.system)

    @cached_property
    def circulation(self) -> frozenset[int]:
        """The circulators on the pipes that feed the loads, and their terminals."""
        return circulating(self.system, self._with_tanks_in_use, self.loads.keys())

    @cached_property
    def sharing(self) -> Sharing:
        return sharing_on_loops(self.system, self.loads, ~self._with_tanks_in_use.shut)

    @cached_property
    def _with_tanks_in_use(self) -> Conditions:
        return self.system.storage.without_limits(self._written)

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

    def at_design(
        self,
        at_duty: bool,
        written: Conditions | None = None,
        near: State | None = None,
        needs: list[Need] | None = None,
    ) -> Operation:
        """Run the system at its design flows. `written` stands in for `system.conditions()`, with other links shut."""
        if at_duty and (self.model.settings.time or self.model.settings.patterns):
            written = self.for_a_duty(written)
        conditions = self.conditions() if written is None else self._loaded(written, self.loads)
        operation = self.run_switched(conditions, at_duty, near, needs)
        supplied = {node: load for node, load in self.loads.items() if not np.isnan(operation.state.head[node])}
        if len(supplied) < len(self.loads):
            # A load behind a one-way link that has shut must not count in the pipes before it. A trickle keeps it shut.
            conditions = self._loaded(written or self._written, supplied)
            conditions.demand[list(self.loads.keys() - supplied.keys())] += _TRICKLE
            operation = self.run_switched(conditions, at_duty, needs=needs)
        operation.unloaded, operation.draw_off = written or self._written, True
        return operation

    def for_a_duty(self, written: Conditions | None = None) -> Conditions:
        """A copy with each pattern of demand at its peak, and with no tank full or empty, whatever its level."""
        conditions = self.system.storage.without_limits(written or self._written)
        if self.model.settings.patterns:
            self.system.schedule.set_demands(conditions, time=None)
        return conditions

    def run_after(self, peak: Operation, conditions: Conditions, sized: Collection[int] = ()) -> Operation:
        """Another case, with the pumps that the `peak` has settled. Only the pumps in `sized` find a duty anew."""
        held = _held_pumps(peak, sized)
        conditions = self.with_heads_held(peak, conditions, sized)
        at_duty = peak.at_duty and bool(sized)
        held |= set(self.system.pumps) - set(sized) if peak.at_duty else set()
        settle = self.system.switches.settle
        return settle(conditions, lambda now: self.run(now, at_duty, peak.state, held=held), lambda done: done.state)[0]

    def with_heads_held(self, peak: Operation, conditions: Conditions, sized: Collection[int] = ()) -> Conditions:
        """A copy in which each pump that has its duty at the `peak` gives that head, whatever its flow.

        A real pump gives more head at less flow, so this errs on the safe side for a minimum pressure.
        """
        conditions, held = conditions.copy(), _held_pumps(peak, sized)
        conditions.pinned[self.system.pumps] = np.nan
        assert peak.unloaded is not None
        for pump in self.system.pumps:
            conditions.curves[pump] = (peak.conditions if pump in held else peak.unloaded).curves[pump]
            conditions.forward[pump] = peak.conditions.forward[pump] or (pump in sized and conditions.forward[pump])
        return conditions

    def run_switched(
        self, conditions: Conditions, at_duty: bool = False, near: State | None = None, needs: list[Need] | None = None
    ) -> Operation:
        """`run` until the pressure switches rest. `conditions` is changed as they act."""
        settle = self.system.switches.settle
        operation, notes = settle(conditions, lambda now: self.run(now, at_duty, near, needs), lambda done: done.state)
        operation.notes += notes
        return operation

    def run(
        self,
        conditions: Conditions,
        at_duty: bool = False,
        near: State | None = None,
        needs: list[Need] | None = None,
        held: Collection[int] = (),
    ) -> Operation:
        """Solve under `conditions`, which are left as they are. `needs` replaces the model's minimum pressures.

        `at_duty`, every pump gives its duty. Otherwise only those with no curve do, those with a `control` hold it,
        and the rest follow their curves. Those in `held` follow the law that `conditions` gives them.
        """
        system = self.system
        running = [pump for pump in system.pumps if conditions.forward[pump] and pump not in held]
        driven = [pump for pump in running if at_duty or self.controls[pump] or pump not in self.with_curve]
        if not (driven or (at_duty and self.terminals)):
            return Operation(self, at_duty, conditions, self.solver.solve(conditions, near))
        unrated = [pump for pump in driven if pump not in self.with_curve and not self.controls[pump]]
        balanced = self.terminals if at_duty else balanced_in_operation(system, conditions, unrated, self.terminals)
        pumps = {pump: pump_brief(system, pump, self.controls[pump], at_duty) for pump in driven}
        pumps |= {pump: replace(pumps[pump], circulates=True) for pump in self.circulation.intersection(pumps)}
        needs, short, notes = self.needs if needs is None else needs, list[int](), list[str]()
        # Each pass takes out the pumps that have no duty, or cannot hold their control. They follow their curves.
        while True:
            brief = write_brief(system, conditions, pumps, needs, self.terminals, balanced)
            if taken_out := serving_nothing(system, conditions, brief):
                notes += [f"{system.link_ids[p]} serves nothing that is open, so it is stopped" for p in taken_out]
                conditions = conditions.copy()
                conditions.forward[taken_out] = False
            elif like := flows_from_neighbours(system, brief):
                pumps |= like
            elif not (taken_out := self._without_duty(doubts_from_layout(system, brief), notes)):
                duty = find_duty(self.solver, brief, near)
                if not (taken_out := self._without_duty(doubts_from_duty(system, duty), notes)):
                    staging = {} if at_duty else self._staging(duty)
                    taken_out = [] if at_duty else sorted(self.with_curve.intersection(pumps) - staging.keys())
                    if not taken_out:
                        return Operation(self, at_duty, duty.conditions, duty.state, duty, staging, short, notes)
                    short += taken_out
            pumps = {pump: told for pump, told in pumps.items() if pump not in taken_out}

    def at_rest(self, flowing: Operation) -> Operation:
        """Every tap and terminal shut, and so every tank filled.

        Pumps are at shut-off or their set point, and one with no curve is at its duty's outlet pressure. A
        circulator with no curve keeps its head. Each node has the highest head of any way to shut the terminals.
        """
        system, conditions = self.system, flowing.conditions.copy()
        conditions.demand[:], conditions.pinned[:] = 0.0, np.nan
        conditions.forward[[*system.nozzle_of.values(), *system.driven_demands.tolist()]] = False
        conditions.curves |= {pump: self._written.curves[pump] for pump in flowing.duties}
        start_switched_pumps(system, conditions)
        fill_tanks(system, conditions)
        ways = terminals_to_shut(system, conditions, self.terminals, flowing.state)
        first, *others = (self._at_rest_with(flowing, conditions, shut) for shut in ways)
        highest = np.fmax.reduce([first.state.head, *(other.state.head for other in others)])
        return replace(first, state=replace(first.state, head=highest))

    def _at_rest_with(self, flowing: Operation, conditions: Conditions, shut: list[int]) -> Operation:
        system, conditions = self.system, conditions.copy()
        conditions.forward[shut] = conditions.backward[shut] = False
        pumps, is_supplied = {}, Connectivity(system, conditions, []).supplied()
        for pump in (pump for pump in system.pumps if conditions.forward[pump]):
            outlet, control = int(system.end[pump]), self.controls[pump]
            # A pump whose suction is shut off, as a circulator's is behind its terminals, can hold no pressure.
            can_hold = is_supplied[system.start[pump]] or sealed_nodes(system)[outlet]
            if control and not control.flow and can_hold:
                pumps[pump] = PumpBrief(set_point=pump_brief(system, pump, control, False).set_point, controlled=True)
            elif pump not in self.with_curve and pump in flowing.duties and not np.isnan(flowing.state.head[outlet]):
                if can_hold and self._raises_pressures(flowing, pump):
                    held = Need("", outlet, float(flowing.state.head[outlet]))
                    pumps[pump] = PumpBrief(set_point=held, controlled=True)
                else:
                    conditions.curves[pump] = FixedGain(flowing.duties[pump].head)
        while True:
            brief = write_brief(system, conditions, pumps, self.needs, {}, {})
            duty = find_duty(self.solver, brief)
            if not (weak := self.with_curve.intersection(pumps) - self._staging(duty).keys()):
                self._require_set_points(duty)
                return Operation(self, False, duty.conditions, duty.state)
            pumps = {pump: told for pump, told in pumps.items() if pump not in weak}

    def _require_set_points(self, at_rest: Duty) -> None:
        """A pump with no curve can give any head. If it has not, the pressures at rest would be too low to judge."""
        for pump, duty in at_rest.pumps.items():
            if (held := duty.brief.set_point) and at_rest.state.head[held.node] < held.head - SAME_HEAD:
                id = self.system.link_ids[pump]
                raise NoSolutionError(f"the pressure that {id} holds at rest was not found; give it a curve", [id])

    def _raises_pressures(self, flowing: Operation, pump: int) -> bool:
        system, outlet = self.system, int(self.system.end[pump])
        is_open = not (sealed_nodes(system)[outlet] or system.fixed[outlet])
        return is_open and pump not in self.circulation and bool(raised_by(system, flowing.conditions, pump)[outlet])

    def _without_duty(self, doubts: Mapping[int, Doubt], notes: list[str]) -> list[int]:
        """The pumps in doubt that can follow their curve. With no curve, a doubt is a warning or an error."""
        system = self.system
        if on_curve := sorted(self.with_curve.intersection(doubts)):
            why = "with no design_flow there is no duty to find, so this is the point on the curve"
            notes += [f"{system.link_ids[pump]}: {why}" for pump in on_curve]
            return on_curve
        if refused := {pump: doubt for pump, doubt in doubts.items() if not doubt.has_an_answer}:
            raise InputError(
                self.model.problem(system.pump(pump), f"needs a 'design_flow' or a 'curve', since {doubt.cause}")
                for pump, doubt in refused.items()
            )
        for pump, doubt in doubts.items():
            notes.append(
                f"{system.link_ids[pump]}: {doubt.cause}, so it only keeps the level while the outlets draw; "
                "a design_flow sets a faster fill"
            )
        return []

    def _loaded(self, written: Conditions, loads: dict[int, Load]) -> Conditions:
        conditions = written.copy()
        conditions.demand += design_demands(self.system, loads, ~conditions.shut)
        return conditions

    def _staging(self, duty: Duty) -> dict[int, tuple[int, float]]:
        """The inverter sets that can do what has been found for them."""
        staging = {}
        for pump in self.with_curve.intersection(duty.pumps):
            id, found, control = self.system.link_ids[pump], duty.pumps[pump], self.controls[pump]
            flow, held = max(float(duty.state.flow[pump]), 0.0), found.brief.set_point
            if control and control.flow and not found.by_flow and flow < control.flow:
                continue
            if held and not duty.state.head[held.node] >= held.head - 20 * TOLERANCE:
                continue
            if staged := stage_set(self.model.pumps[id], self.model.pump(id).count, flow, found.head):
                staging[pump] = staged
        return staging


def _held_pumps(peak: Operation, sized: Collection[int]) -> set[int]:
    """The pumps that were given a duty at the peak. One that obeys a control goes on obeying it."""
    return {pump for pump, duty in peak.duties.items() if not duty.brief.controlled and pump not in sized}
