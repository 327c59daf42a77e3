"""Simple controls. Timers and level switches act before a solve; pressure switches after it, and it is then redone."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf, isnan
from typing import TYPE_CHECKING, TypeVar

from netpump.errors import listing
from netpump.model.controls import Condition
from netpump.model.values.series import DAY
from netpump.physics import Floats
from netpump.solver.commands import Command, command_of, obey
from netpump.solver.state import ACTIVE, OPEN, Conditions, State

if TYPE_CHECKING:
    from netpump.solver.system import System

Solved = TypeVar("Solved")
# A tank with less flow than this, in m³/s, stands still.
STILL = 3e-8
_HEAD_SLACK = 1.5e-4


@dataclass(frozen=True, slots=True)
class _Switch:
    """`limit` is a time, or a head at `node`, which is −1 for a timer. `way` is +1 for above, −1 below, 0 at."""

    command: Command
    variable: str
    node: int
    limit: float
    way: int


class Switches:
    """`on_pressure` holds those that need a solution to be tested; it is empty in most networks."""

    def __init__(self, system: "System") -> None:
        self.system = system
        every = [
            self._compile(switch.when[0][0], command)
            for switch in system.model.settings.controls or ()
            for action in switch.then
            if switch.enabled and (command := command_of(system, action))
        ]
        self._ahead = [each for each in every if each.node < 0 or system.fixed[each.node]]
        self.on_pressure = [each for each in every if each.node >= 0 and not system.fixed[each.node]]

    def act(self, conditions: Conditions, time: int, inflow: Floats) -> None:
        """Obey the timers and level switches. A level counts as reached within a second of each tank's `inflow`."""
        for switch in self._ahead:
            if self._is_due(switch, conditions, time, inflow) and switch.command.changes(conditions):
                obey(self.system, conditions, switch.command)

    def waits(self, conditions: Conditions, state: State, time: int, inflow: Floats) -> Iterator[float]:
        """The seconds until each timer or level switch would change something, at the present flows."""
        for switch in self._ahead:
            command = switch.command
            at_work = OPEN if isnan(conditions.hold[command.link]) and conditions.cap[command.link] == inf else ACTIVE
            if not (command.changes(conditions) or (not command.closed and state.status[command.link] != at_work)):
                continue
            if switch.node < 0:
                yield self._wait(switch, time)
            elif (tank := self.system.storage.place.get(switch.node)) is not None and switch.way * inflow[tank] > STILL:
                yield self._room(switch, conditions, tank) / inflow[tank]

    def settle(
        self, conditions: Conditions, solve: Callable[[Conditions], Solved], state_of: Callable[[Solved], State]
    ) -> tuple[Solved, list[str]]:
        """Solve until the pressure switches rest, changing `given` as they act. Returns a note where they never do."""
        seen = set()
        while True:
            solved = solve(conditions)
            seen.add(conditions.closed.tobytes() + conditions.setting.tobytes())
            due = {each.command.link: each.command for each in self._tripped(state_of(solved))}
            if not (commands := [command for command in due.values() if command.changes(conditions)]):
                return solved, []
            trial = conditions.copy()
            for command in commands:
                obey(self.system, trial, command)
            if trial.closed.tobytes() + trial.setting.tobytes() in seen:
                names = listing(self.system.link_ids[command.link] for command in commands)
                return solved, [f"pressure switches undo their own work, so {names} would hunt; one state is shown"]
            for command in commands:
                obey(self.system, conditions, command)

    def _tripped(self, state: State) -> Iterator[_Switch]:
        for switch in self.on_pressure:
            head = float(state.head[switch.node])
            if switch.way * ((-inf if isnan(head) else head) - switch.limit) >= -_HEAD_SLACK:
                yield switch

    def _is_due(self, switch: _Switch, conditions: Conditions, time: int, inflow: Floats) -> bool:
        if switch.node < 0:
            return self._wait(switch, time) <= 0 if switch.way else self._wait(switch, time) == 0
        if (tank := self.system.storage.place.get(switch.node)) is None:
            return bool(switch.way * (switch.limit - conditions.head[switch.node]) <= 1e-9)
        return bool(switch.way * self._room(switch, conditions, tank) <= abs(inflow[tank]) + 1e-9)

    def _wait(self, switch: _Switch, time: int) -> float:
        if switch.variable == "clock":
            return (switch.limit - time - self.system.schedule.time.clock) % DAY
        return switch.limit - time

    def _room(self, switch: _Switch, conditions: Conditions, tank: int) -> float:
        """The volume that would bring a tank to the switch."""
        storage = self.system.storage
        level = storage.level_in(conditions, switch.node)
        return storage.volume(tank, level + switch.limit - conditions.head[switch.node]) - storage.volume(tank, level)

    def _compile(self, condition: Condition, command: Command) -> _Switch:
        way = {">": 1, "<": -1, "=": 0}[condition.relation[0]]
        if condition.id is None:
            return _Switch(command, condition.variable, -1, round(condition.value), way)
        node = self.system.node_at[condition.id]
        datum, scale = self.system.gauge(node, condition.variable)
        return _Switch(command, condition.variable, node, datum + condition.value / scale, way)
