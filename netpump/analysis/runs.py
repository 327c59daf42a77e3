"""Runs: the way from a source to what governs, and the heads along it.

head = static + suction loss + discharge loss + residual − upstream
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import isnan

import numpy as np

from netpump.analysis.balancing import has_assumed_valve
from netpump.analysis.connectivity import raised_by, sealed_nodes
from netpump.analysis.duty.brief import NO_THROTTLE
from netpump.analysis.duty.least_head import TOLERANCE
from netpump.analysis.needs import Need, Needs, leaving_velocity_head, terminal_need
from netpump.analysis.operation import Operation
from netpump.analysis.paths import FlowPaths, Step
from netpump.physics import Floats, Mask
from netpump.solver.state import ACTIVE
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.steady.topology import unreferenced


@dataclass(frozen=True, slots=True)
class Run:
    """`steps` lead from node `first` to node `last`, which are the same in a circuit. Heads are in m.

    `index` is the id of what governs; a plain circuit has none. `static` is the height of `last` (a tank's surface,
    with its pressure) over the head at `first`. `leaving` is the velocity head at an outlet, where the method counts
    it, and `residual` the head that is left there. `losses` has each step's loss, negative in a pump. `source` is the
    node that it draws from: `first`, or the tank that stands in a circuit.
    """

    index: str | None
    first: int
    last: int
    steps: list[Step]
    losses: list[float]
    static: float
    leaving: float
    residual: float
    source: int

    @property
    def links(self) -> list[int]:
        return [link for link, _ in self.steps]

    @property
    def passes_each_link_once(self) -> bool:
        return len(set(self.links)) == len(self.steps)


class Runs:
    """The runs of one operation, each found when it is asked for."""

    def __init__(self, operation: Operation) -> None:
        self.operation, self.system, self.state = operation, operation.plant.system, operation.state
        self.paths = FlowPaths(self.system, self.state)
        self.origins = self.paths.supply.copy()
        self.origins[self.system.supplies] = True
        self.origins[[self.system.node_at[id] for id, draw in self.system.model.draws.items() if draw.flow < 0]] = True
        self.origins[list(self.state.references)] = True
        self._of_pump: dict[int, Run | None] = {}

    @cached_property
    def judged(self) -> Mask:
        """The nodes whose pressure is known against the atmosphere."""
        relative = unreferenced(self.system, self.operation.conditions, self.state.references)
        return ~(np.isnan(self.state.head) | relative)

    @cached_property
    def needs(self) -> Needs:
        """Every minimum pressure and every terminal's flow."""
        plant, conditions = self.operation.plant, self.operation.conditions
        terminals = [
            terminal_need(self.system, conditions, *each)
            for each in plant.terminals.items()
            if not conditions.shut[each[0]]
        ]
        return Needs(self.system, [*plant.needs, *terminals])

    @cached_property
    def margins(self) -> Floats:
        """The margin of each of `needs`; NaN where it cannot be judged."""
        return np.where(self._is_pressure & ~self.judged[self.needs.nodes], np.nan, self.needs.margins(self.state))

    @cached_property
    def _is_pressure(self) -> Mask:
        return np.array([need.terminal is None for need in self.needs.each], dtype=bool)

    def of_pump(self, pump: int) -> Run | None:
        """The run through a pump, to whatever governs its head, or else to the least margin that it serves."""
        if pump not in self._of_pump:
            self._of_pump[pump] = self._find(pump)
        return self._of_pump[pump]

    def to_node(self, node: int) -> Run | None:
        """The run from a source to any node, by the largest inflow."""
        steps = self.paths.back(node, self.origins)
        return None if steps is None else self._measured(self.system.node_ids[node], steps, node)

    def index_run(self) -> tuple[Run | None, float | None]:
        """The run to the least margin in the network, with that margin.

        With no minimum anywhere, the first pump's run.
        """
        elsewhere = self.operation.left_to_circulation
        margins = np.where([need.terminal in elsewhere for need in self.needs.each], np.nan, self.margins)
        runs = (self.of_pump(pump) for pump in sorted(set(self.system.pumps) - elsewhere, key=self.system.link_name))
        if np.isnan(margins).all():
            return next(filter(None, runs), None), None
        least = float(np.nanmin(margins))
        tied = {self.needs.each[i].id: self.needs.each[i] for i in np.flatnonzero(margins <= least + 4 * TOLERANCE)}
        may_be_a_pumps = self.operation.duties or any(need.terminal is not None for need in tied.values())
        if may_be_a_pumps and (through_pumps := [run for run in runs if run and run.index in tied]):
            return max(through_pumps, key=lambda run: round(-sum(min(loss, 0) for loss in run.losses), 4)), least
        need = tied[min(tied)]
        steps = self.paths.back(need.node, self.origins)
        if steps is None or need.terminal is None:
            return self.to_node(need.node), least
        if (run := self._past_terminal(need, steps)).passes_each_link_once:
            return run, least
        return self._measured(need.id, [step := self._through(need)], self._end_of(step)), least

    def _find(self, pump: int) -> Run | None:
        """A pump at its duty runs to a need that it just meets, by a way on which nothing is throttled."""
        system, duty = self.system, self.operation.duties.get(pump)
        ends = [system.start[pump], system.end[pump]]
        if not self.operation.conditions.forward[pump] or np.isnan(self.state.head[ends]).any():
            return None
        unthrottled = self.paths.without(self._throttled)
        own = unthrottled.without([other for other in system.pumps if other != pump])
        own_ways = [own, own.either_way(self._plain)] if len(system.pumps) > 1 else [own]
        is_sized = bool(duty and duty.head > 0 and duty.brief.set_point is None)
        for paths in own_ways if is_sized else ():
            if run := self._to_governing_need(pump, paths, own):
                return run
        if duty and (duty.by_flow or (is_sized and duty.fills)):
            for paths in (*own_ways, unthrottled):
                if run := self._to_tank_or_round(pump, paths):
                    return run
        if is_sized and (run := self._to_governing_need(pump, unthrottled, own)):
            return run
        if (need := self._least_margin(pump)) and (run := self._to_need(pump, need, self.paths)):
            return run
        return self._to_tank_or_round(pump, self.paths)

    @cached_property
    def _throttled(self) -> list[int]:
        """The terminals and valves that burn head which the pump need not have given for their sake."""
        system, state, conditions = self.system, self.state, self.operation.conditions
        regulated = (state.status == ACTIVE) | has_assumed_valve(self.operation)
        regulated[system.pumps] = False
        if not (links := np.flatnonzero(regulated[: len(system.link_ids)])).size:
            return []
        drop, flow = state.head[system.start[links]] - state.head[system.end[links]], state.flow[links]
        return links[np.abs(drop) - np.abs(conditions.laws.take(links).at(flow)[0]) > NO_THROTTLE].tolist()

    @cached_property
    def _plain(self) -> Mask:
        """The links that pass either way, and are no terminal."""
        conditions = self.operation.conditions
        plain = (conditions.forward & conditions.backward)[: len(self.system.link_ids)]
        plain[list(self.operation.plant.terminals)] = False
        return plain

    @cached_property
    def _just_met(self) -> list[Need]:
        """The needs of the duty that have no margin."""
        assert self.operation.duty is not None
        brief, conditions = self.operation.duty.brief, self.operation.conditions
        terminals = (brief.terminals | brief.open_terminals).items()
        needs = [*brief.needs, *(terminal_need(self.system, conditions, *each) for each in terminals)]
        margins = Needs(self.system, needs).margins(self.state)
        return [needs[i] for i in np.flatnonzero(np.abs(margins) <= NO_THROTTLE).tolist()]

    @cached_property
    def _exits(self) -> Mask:
        """Where liquid leaves the pipes: tanks, mains, draws and nozzles. A bleed does not end a sealed circuit."""
        exits = self.operation.conditions.demand > 0
        exits[list(self.system.nozzle_of)] = True
        return self.paths.supply | (exits & ~sealed_nodes(self.system))

    def _to_governing_need(self, pump: int, paths: FlowPaths, own: FlowPaths) -> Run | None:
        """Of the needs that are just met, the nearest comes first, and a coil before a chiller in line with it."""
        system, flow = self.system, self.state.flow
        if not (needs := self._served(pump, paths, self._just_met)):
            return None
        direct = own.downstream(int(system.end[pump]))

        def order(need: Need) -> tuple[bool, bool, bool, str]:
            if (link := need.terminal) is None:
                return not direct[need.node], False, False, need.id
            is_common, is_own = np.isclose(abs(flow[link]), [flow[system.pumps].sum(), flow[pump]], 1e-3, 0).tolist()
            return not direct[need.node], is_common, is_own, need.id

        return self._to_need(pump, min(needs, key=order), paths)

    def _served(self, pump: int, paths: FlowPaths, needs: list[Need]) -> list[Need]:
        """The pressures that a pump raises along `paths`, and the terminals that it drives a flow through."""
        system, inlet = self.system, int(self.system.start[pump])
        reached = paths.downstream(int(system.end[pump]))
        needs = [need for need in needs if reached[need.node] and need.id != system.link_ids[pump]]
        if pump not in (elsewhere := self.operation.left_to_circulation):
            needs = [need for need in needs if need.terminal not in elsewhere]
        raised = drained = reached
        if any(need.terminal is None for need in needs):
            raised = raised_by(system, self.operation.conditions, pump)
        if any(need.terminal is not None for need in needs):
            drained = paths.upstream(self._exits | paths.only(inlet))
        return [
            need
            for need in needs
            if (raised[need.node] if need.terminal is None else drained[system.other_end(need.terminal, need.node)])
        ]

    def _least_margin(self, pump: int) -> Need | None:
        """Of the pressures that a pump raises, and the terminals of its circuit, or else the first that it reaches."""
        margins = dict(zip(self.needs.each, self.margins.tolist(), strict=True))
        served = self._served(pump, self.paths, [need for need, margin in margins.items() if not isnan(margin)])
        if len(self.system.pumps) > 1 and (terminals := [need for need in served if need.terminal is not None]):
            own = self.paths.without([other for other in self.system.pumps if other != pump])
            reached, pressures = own.downstream(int(self.system.end[pump])), [n for n in served if n.terminal is None]
            nearest = [need for need in terminals if reached[need.node]]
            served = pressures + (self._served(pump, own.either_way(self._plain), terminals) or nearest or terminals)
        least = min((margins[need] for need in served), default=0.0)
        tied = (need for need in served if margins[need] <= least + 4 * TOLERANCE)
        return min(tied, key=lambda need: need.id, default=None)

    def _to_need(self, pump: int, need: Need, paths: FlowPaths) -> Run | None:
        """None where the need is on another lap of the plant than the pump, so that no one run passes both."""
        run = self._through_both(pump, need, paths)
        return run if run and run.passes_each_link_once else None

    def _through_both(self, pump: int, need: Need, paths: FlowPaths) -> Run | None:
        system, outlet = self.system, int(self.system.end[pump])
        discharge = [(pump, 1), *(self._between(outlet, need.node, pump, paths) or ())]
        if need.terminal is not None:
            back_from = system.other_end(need.terminal, need.node)
            if (suction := self._between(back_from, int(system.start[pump]), pump, paths)) is not None:
                run = self._measured(need.id, [*suction, *discharge, self._through(need)], back_from)
                tanks = [node for node in (back_from, *map(self._end_of, suction)) if system.source[node]]
                return replace(run, source=tanks[-1]) if tanks else run
        if (suction := self._suction(pump)) is None:
            return None
        steps = [*suction, *discharge]
        return self._measured(need.id, steps, need.node) if need.terminal is None else self._past_terminal(need, steps)

    def _suction(self, pump: int) -> list[Step] | None:
        return self.paths.back(int(self.system.start[pump]), self.origins, avoid=[pump])

    def _between(self, first: int, last: int, pump: int, paths: FlowPaths) -> list[Step] | None:
        """The way from one node to another for a pump's run, through no tank.

        It passes no other pump if it can, even where it must then go against the flow in a decoupler.
        """
        if first == last:
            return []
        if paths.supply[first] or paths.supply[last]:
            return None
        unthrottled = self.paths.without(self._throttled)
        own = unthrottled.without(self.system.pumps)
        for ways in (own, own.either_way(self._plain), unthrottled.without([pump]), paths.without([pump])):
            within = ways.downstream(first) & ~ways.supply
            if within[last]:
                return ways.back(last, ways.only(first), within)
        return None

    def _to_tank_or_round(self, pump: int, paths: FlowPaths) -> Run | None:
        system = self.system
        inlet, outlet = int(system.start[pump]), int(system.end[pump])
        flowing = self.paths.downstream(outlet, moving_only=True)
        duty = self.operation.duties.get(pump)
        tanks = paths.supply & flowing
        if duty and duty.fills and (others := tanks & ~self.paths.only(self._source_of(pump))).any():
            tanks = others
        if (onward := paths.onward(outlet, tanks, flowing)) is not None:
            steps = [*(self._suction(pump) or ()), (pump, 1), *onward]
            last = self._end_of(steps[-1])
            return self._measured(system.node_ids[last], steps, last)
        is_circuit = self.state.flow[pump] > FLOW_SLACK and paths.downstream(outlet)[inlet]
        onward = self._between(outlet, inlet, pump, paths) if is_circuit else None
        return None if onward is None else self._measured(None, [(pump, 1), *onward], inlet)

    def _source_of(self, pump: int) -> int:
        first = (self._suction(pump) or [(pump, 1)])[0]
        return self.system.other_end(first[0], self._end_of(first))

    def _past_terminal(self, need: Need, steps: list[Step]) -> Run:
        """The run goes on from its terminal, to a tank or an outlet. Back at its own tank, it is a circuit."""
        steps = [*steps, self._through(need)]
        ends = self._exits
        outlet = self._end_of(steps[-1])
        rest = self.paths.onward(outlet, ends, avoid=self.system.pumps) or self.paths.onward(outlet, ends) or []
        run = self._measured(need.id, [*steps, *rest], self._end_of([*steps, *rest][-1]))
        return (
            replace(self._measured(need.id, [*rest, *steps], outlet), source=run.first)
            if run.first == run.last
            else run
        )

    def _through(self, need: Need) -> Step:
        assert need.terminal is not None
        return need.terminal, 1 if self.system.start[need.terminal] == need.node else -1

    def _end_of(self, step: Step) -> int:
        return int((self.system.end if step[1] > 0 else self.system.start)[step[0]])

    def _measured(self, index: str | None, steps: list[Step], last: int) -> Run:
        system, head = self.system, self.state.head
        first = system.other_end(steps[0][0], self._end_of(steps[0])) if steps else last
        losses = [sign * float(head[system.start[link]] - head[system.end[link]]) for link, sign in steps]
        at_outlet = first != last and not self.paths.supply[last]
        top = float(system.elevation[last] if at_outlet else head[last])
        is_outlet = at_outlet and system.model.nodes[system.node_ids[last]].kind == "outlet"
        leaving = leaving_velocity_head(system, self.state, last) if is_outlet else 0.0
        static, residual = top - float(head[first]), float(head[last]) - top - leaving
        return Run(index, first, last, steps, losses, static, leaving, residual, source=first)
