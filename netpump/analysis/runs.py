"""Runs: the way from a source to what governs, and the heads along it.

head = static + suction loss + discharge loss + residual − upstream
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netpump.analysis.connectivity import raised_by
from netpump.analysis.duty.least_head import TOLERANCE
from netpump.analysis.needs import Need, Needs, leaving_velocity_head, terminal_need
from netpump.analysis.operation import Operation
from netpump.analysis.paths import FlowPaths, Step
from netpump.physics import Floats, Mask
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
        if np.isnan(self.margins).all():
            runs = (self.of_pump(pump) for pump in sorted(self.system.pumps, key=self.system.link_name))
            return next(filter(None, runs), None), None
        least = float(np.nanmin(self.margins))
        tied = {
            self.needs.each[i].id: self.needs.each[i] for i in np.flatnonzero(self.margins <= least + 4 * TOLERANCE)
        }
        if self.operation.goals or any(need.terminal is not None for need in tied.values()):
            runs = (self.of_pump(pump) for pump in sorted(self.system.pumps, key=self.system.link_name))
            if through_pumps := [run for run in runs if run and run.index in tied]:
                return max(through_pumps, key=lambda run: round(-sum(min(loss, 0) for loss in run.losses), 4)), least
        need = tied[min(tied)]
        steps = self.paths.back(need.node, self.origins)
        if steps is None or need.terminal is None:
            return self.to_node(need.node), least
        return self._past_terminal(need, steps), least

    def _find(self, pump: int) -> Run | None:
        system, paths, goal = self.system, self.paths, self.operation.goals.get(pump)
        inlet, outlet = int(system.start[pump]), int(system.end[pump])
        if not self.operation.conditions.forward[pump] or np.isnan(self.state.head[[inlet, outlet]]).any():
            return None
        served, control = paths.downstream(outlet), self.operation.plant.controls[pump]
        on_set_point = control and not control.on_index_run and not self.operation.at_duty
        need = goal.governs if goal and goal.governs and served[goal.governs.node] and not on_set_point else None
        if need is None and goal and goal.by_flow and (own := self.operation.plant.own_terminal.get(pump)) is not None:
            need = next((need for need in self.needs.each if need.terminal == own), None)
        if need is None and not (goal and goal.by_flow and (run := self._to_tank_or_round(pump))):
            need = self._least_margin(served, pump)
            run = None if need else self._to_tank_or_round(pump)
        if need is None:
            return run
        discharge = [(pump, 1), *(paths.back(need.node, paths.only(outlet), within=served) or ())]
        if need.terminal is not None:
            back_from = system.other_end(need.terminal, need.node)
            if (suction := self._return(back_from, pump)) is not None:
                run = self._measured(need.id, [*suction, *discharge, self._through(need)], back_from)
                tanks = [node for node in (back_from, *map(self._end_of, suction)) if system.source[node]]
                return replace(run, source=tanks[-1]) if tanks else run
        if (suction := paths.back(inlet, self.origins, avoid=[pump])) is None:
            return None
        steps = [*suction, *discharge]
        return self._measured(need.id, steps, need.node) if need.terminal is None else self._past_terminal(need, steps)

    def _return(self, node: int, pump: int) -> list[Step] | None:
        """The way back from a node to a pump's inlet in a closed circuit, past no other pump where it can be."""
        paths, inlet = self.paths, int(self.system.start[pump])
        if paths.supply[node]:
            return None
        within = paths.downstream(node) & ~paths.supply
        steps = paths.back(inlet, paths.only(node), within, avoid=self.system.pumps)
        return paths.back(inlet, paths.only(node), within, avoid=[pump]) if steps is None else steps

    def _to_tank_or_round(self, pump: int) -> Run | None:
        system, paths = self.system, self.paths
        inlet, outlet = int(system.start[pump]), int(system.end[pump])
        flowing = paths.downstream(outlet, moving_only=True)
        if (onward := paths.onward(outlet, paths.supply, flowing)) is not None:
            suction = paths.back(inlet, self.origins, avoid=[pump]) or []
            steps = [*suction, (pump, 1), *onward]
            last = self._end_of(steps[-1])
            return self._measured(system.node_ids[last], steps, last)
        onward = self._return(outlet, pump) if flowing[inlet] else None
        return None if onward is None else self._measured(None, [(pump, 1), *onward], inlet)

    def _past_terminal(self, need: Need, steps: list[Step]) -> Run:
        """The run goes on from its terminal, to a tank or an outlet. Back at its own tank, it is a circuit."""
        steps = [*steps, self._through(need)]
        ends = self.paths.supply | (self.operation.conditions.demand > 0)
        ends[list(self.system.nozzle_of)] = True
        outlet = self._end_of(steps[-1])
        rest = self.paths.onward(outlet, ends, avoid=self.system.pumps) or self.paths.onward(outlet, ends) or []
        run = self._measured(need.id, [*steps, *rest], self._end_of([*steps, *rest][-1]))
        return (
            replace(self._measured(need.id, [*rest, *steps], outlet), source=run.first)
            if run.first == run.last
            else run
        )

    def _least_margin(self, served: Mask, pump: int) -> Need | None:
        """Of the terminals that a pump's flow reaches and the pressures that it raises."""
        counted = served[self.needs.nodes]
        if counted.any():
            raised = raised_by(self.system, self.operation.conditions, pump)[self.needs.nodes]
            counted &= raised | ~self._is_pressure
        margins = np.where(counted, self.margins, np.nan)
        if np.isnan(margins).all():
            return None
        tied = np.flatnonzero(margins <= np.nanmin(margins) + 4 * TOLERANCE)
        return min((self.needs.each[i] for i in tied), key=lambda need: need.id)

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
