"""Simple controls. Timers and level switches act before a solve; pressure switches after it, and it is then redone."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf, isnan
from typing import TypeVar

from netpump.errors import listing
from netpump.model.controls import Condition
from netpump.model.values.series import DAY
from netpump.physics import Floats
from netpump.solver.commands import Command, command_of, obey
from netpump.solver.layout import Layout
from netpump.solver.state import Conditions, State
from netpump.solver.storage import Storage

Solved = TypeVar("Solved")
# A pressure switch trips within this of its setting, in m.
_HEAD_SLACK = 1.5e-4


@dataclass(frozen=True, slots=True)
class Trigger:
    """One action of a switch, and when it is due.

    `limit` is a head at `node`; for a timer it is a time, and `node` is −1. `direction` is +1 if the action is due
    above the limit, −1 if below it, and 0 if exactly at it.
    """

    command: Command
    variable: str
    node: int
    limit: float
    direction: int


class Switches:
    """`before_solve` holds the timers and level switches. `on_pressure` holds those that need a solution to be tested.

    `clock` is the time of day at time 0, in seconds.
    """

    def __init__(self, layout: Layout, storage: Storage, clock: int) -> None:
        self.layout, self._storage, self._clock = layout, storage, clock
        every = [
            self._compile(switch.when[0][0], command)
            for switch in layout.model.settings.controls or ()
            for action in switch.then
            if switch.enabled and (command := command_of(layout, action))
        ]
        self.before_solve = [each for each in every if each.node < 0 or layout.fixed[each.node]]
        self.on_pressure = [each for each in every if each.node >= 0 and not layout.fixed[each.node]]

    def act(self, conditions: Conditions, time: int, inflow: Floats) -> None:
        """Obey the timers and level switches. A level counts as reached within a second of each tank's `inflow`."""
        for switch in self.before_solve:
            if self._is_due(switch, conditions, time, inflow) and switch.command.changes(conditions):
                obey(self.layout, conditions, switch.command)

    def seconds_until(self, switch: Trigger, time: int) -> float:
        """How long until a timer is due. It is negative once a time from the start has passed."""
        if switch.variable == "clock":
            return (switch.limit - time - self._clock) % DAY
        return switch.limit - time

    def volume_until(self, switch: Trigger, conditions: Conditions, tank: int) -> float:
        """The volume that a tank must gain to reach a level switch; negative if it must lose it."""
        storage, level = self._storage, self.layout.level(conditions.head, switch.node)
        return storage.volume(tank, level + switch.limit - conditions.head[switch.node]) - storage.volume(tank, level)

    def settle(
        self, conditions: Conditions, solve: Callable[[Conditions], Solved], state_of: Callable[[Solved], State]
    ) -> tuple[Solved, list[str]]:
        """Solve again and again until no pressure switch acts. `conditions` is changed as they do.

        Returns the last solution, and a note if the switches would go on undoing each other.
        """
        seen = set()
        while True:
            solved = solve(conditions)
            seen.add(conditions.closed.tobytes() + conditions.setting.tobytes())
            due = {each.command.link: each.command for each in self._tripped(state_of(solved))}
            if not (commands := [command for command in due.values() if command.changes(conditions)]):
                return solved, []
            trial = conditions.copy()
            for command in commands:
                obey(self.layout, trial, command)
            if trial.closed.tobytes() + trial.setting.tobytes() in seen:
                names = listing(self.layout.link_ids[command.link] for command in commands)
                return solved, [f"pressure switches undo their own work, so {names} would hunt; one state is shown"]
            for command in commands:
                obey(self.layout, conditions, command)

    def _tripped(self, state: State) -> Iterator[Trigger]:
        for switch in self.on_pressure:
            head = float(state.head[switch.node])
            if switch.direction * ((-inf if isnan(head) else head) - switch.limit) >= -_HEAD_SLACK:
                yield switch

    def _is_due(self, switch: Trigger, conditions: Conditions, time: int, inflow: Floats) -> bool:
        if switch.node < 0:
            wait = self.seconds_until(switch, time)
            return wait <= 0 if switch.direction else wait == 0
        if (tank := self._storage.place.get(switch.node)) is None:
            return bool(switch.direction * (switch.limit - conditions.head[switch.node]) <= 1e-9)
        return bool(switch.direction * self.volume_until(switch, conditions, tank) <= abs(inflow[tank]) + 1e-9)

    def _compile(self, condition: Condition, command: Command) -> Trigger:
        direction = {">": 1, "<": -1, "=": 0}[condition.relation[0]]
        if condition.id is None:
            return Trigger(command, condition.variable, -1, round(condition.value), direction)
        node = self.layout.node_at[condition.id]
        datum, scale = self.layout.gauge(node, condition.variable)
        return Trigger(command, condition.variable, node, datum + condition.value / scale, direction)
