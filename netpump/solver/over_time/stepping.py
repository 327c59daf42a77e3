"""Stepping through time. Flows hold from one solve to the next, while the tanks fill and drain by them.

A step ends at the first of: the longest step, a new period of the patterns, a reporting time, a tank reaching a limit
or a float valve's level, a control that would change something, and a rule that acts. Times are whole seconds.
"""

from collections.abc import Iterator
from math import inf, isnan

import numpy as np

from netpump.errors import InputError
from netpump.physics import Floats
from netpump.solver.over_time.rules import STILL, Moment, Rules
from netpump.solver.state import ACTIVE, OPEN, Conditions, State
from netpump.solver.system import System

MOST_STEPS, MOST_RULE_STEPS = 10**6, 10**7


class Stepper:
    """`given` holds the conditions at `time`: solve them, then `advance`.

    For each tank of `system.storage`, `spilled` is the volume that has overflowed, and `overdrawn` the volume given
    after it was empty.
    """

    def __init__(self, system: System, duration: int) -> None:
        self.system, self.storage, self.logic, self.duration = system, system.storage, Rules(system), duration
        clock = self._clock = system.schedule.time
        self.report_step = round(clock.report_step or clock.step)
        self.report_start = round(clock.report_start) if clock.report_start <= duration else 0
        self._longest = min(round(clock.step), round(clock.pattern_step), self.report_step)
        self._rule_step = min(round(clock.rule_step or max(self._longest // 10, 1)), self._longest)
        for count, most, what in (
            (duration // self._longest, MOST_STEPS, "steps"),
            (duration // self._rule_step * bool(self.logic.rules), MOST_RULE_STEPS, "rule steps"),
        ):
            if count > most:
                raise InputError(
                    f"{count:,} {what} are over the limit of {most:,}; shorten the duration, or lengthen them"
                )
        self._as_epanet = clock.stepping == "epanet"
        self.time, self.volumes = 0, self.storage.first.copy()
        self.spilled, self.overdrawn = np.zeros((2, len(self.volumes)))
        self.conditions: Conditions = system.conditions()
        self.storage.set_limits(self.conditions, self.volumes)

    @property
    def reports(self) -> bool:
        """Whether this is a reporting time."""
        return self.time >= self.report_start and (self.time - self.report_start) % self.report_step == 0

    def advance(self, state: State) -> int:
        """Move on from the solution of `given`, and return the seconds for which that held."""
        system, conditions, start = self.system, self.conditions, self.time
        drawn = system.net_inflow(np.where(np.arange(system.link_count) < len(system.link_ids), state.flow, 0.0))
        inflow = drawn[self.storage.nodes]
        end = start + self._length(state, inflow)
        if self.logic.rules:
            demand = float(np.maximum(system.schedule.flows(start), 0.0).sum())
            while (since := self.time) < end:
                self._fill(inflow, min(self._rule_step - since % self._rule_step, end - since))
                if self.logic.act(Moment(self.time, since, conditions, state, drawn, self.volumes, demand)):
                    break
        else:
            self._fill(inflow, end - start)
        system.schedule.apply(conditions, self.time)
        system.switches.act(conditions, self.time, inflow)
        self.storage.set_limits(conditions, self.volumes)
        return self.time - start

    def _length(self, state: State, inflow: Floats) -> int:
        time, clock, storage = self.time, self._clock, self.storage
        next_period = (self.system.schedule.period(time) + 1) * round(clock.pattern_step)
        moving = np.abs(inflow) > STILL
        waits = [
            self._longest,
            self.duration - time,
            next_period - time - (0 if self._as_epanet else round(clock.pattern_start)),
            self.report_step - time % self.report_step,
            (self.report_start - time) % self.report_step,
            *(np.where(inflow > 0, storage.most, storage.least) - self.volumes)[moving] / inflow[moving],
            *((volume - self.volumes[tank]) / inflow[tank] for tank, volume in self._float_volumes() if moving[tank]),
            *self._switch_waits(state, inflow),
        ]
        return int(min(wait for wait in waits if wait >= 0.5) + 0.5)

    def _switch_waits(self, state: State, inflow: Floats) -> Iterator[float]:
        """The seconds until each timer or level switch would change something, at the present flows."""
        switches, conditions = self.system.switches, self.conditions
        for switch in switches.before_solve:
            command, link = switch.command, switch.command.link
            working = OPEN if isnan(conditions.hold[link]) and conditions.cap[link] == inf else ACTIVE
            if not command.changes(conditions) and (command.closed or state.status[link] == working):
                continue
            if switch.node < 0:
                yield switches.seconds_until(switch, self.time)
            elif (tank := self.storage.place.get(switch.node)) is not None and switch.direction * inflow[tank] > STILL:
                yield switches.volume_until(switch, conditions, tank) / inflow[tank]

    def _fill(self, inflow: Floats, seconds: int) -> None:
        """A tank within a second's flow of a limit is at it, since no step can be shorter."""
        storage, volumes = self.storage, self.volumes + inflow * seconds
        self.spilled += np.maximum(volumes - storage.most - np.abs(inflow), 0.0)
        self.overdrawn += np.maximum(storage.least - volumes - np.abs(inflow), 0.0)
        full = volumes + inflow >= storage.most
        empty = (volumes - inflow if self._as_epanet else volumes + inflow) <= storage.least
        self.volumes = np.where(full, storage.most, np.where(empty, storage.least, volumes))
        for tank, volume in self._float_volumes():
            if abs(volume - self.volumes[tank]) <= abs(inflow[tank]):
                self.volumes[tank] = volume
        self.time += seconds
        storage.set_heads(self.conditions, self.volumes)

    def _float_volumes(self) -> list[tuple[int, float]]:
        """Each float valve's tank, and the volume that it keeps there."""
        levels = (
            (self.storage.place[self.system.end[i]], self.conditions.setting[i]) for i in self.storage.float_valves
        )
        return [(tank, self.storage.volume(tank, level)) for tank, level in levels if not isnan(level)]
