"""Stepping through time. Flows hold from one solve to the next, while the tanks fill and drain by them.

A step ends at the first of: the longest step, a new period of the patterns, a reporting time, a tank reaching a limit
or a float valve's level, a control that would change something, and a rule that acts. Times are whole seconds.
"""

from collections.abc import Iterator
from math import inf, isnan

import numpy as np

from netpump.errors import InputError
from netpump.physics import Floats
from netpump.solver.over_time.rules import Moment, Rules
from netpump.solver.over_time.tanks import STILL, FloatMarks, TankVolumes
from netpump.solver.state import ACTIVE, OPEN, Conditions, State
from netpump.solver.system import System

MOST_STEPS, MOST_RULE_STEPS = 10**6, 10**7
# A tank within this of a level switch, in m³, has reached it.
_AT_SWITCH = 1e-9


class Stepper:
    """`conditions` are those at `time`. Solve them, and pass the solution to `advance`; repeat until `duration`."""

    def __init__(self, system: System, duration: int) -> None:
        self.system, self.storage, self.duration = system, system.storage, duration
        self._rules = Rules(system)
        clock = self._clock = system.schedule.time
        self.report_step = round(clock.report_step or clock.step)
        self.report_start = round(clock.report_start) if clock.report_start <= duration else 0
        self._longest = min(round(clock.step), round(clock.pattern_step), self.report_step)
        self._rule_step = min(round(clock.rule_step or max(self._longest // 10, 1)), self._longest)
        _refuse_too_many(duration // self._longest, MOST_STEPS, "steps")
        if self._rules.rules:
            _refuse_too_many(duration // self._rule_step, MOST_RULE_STEPS, "rule steps")
        self._as_epanet = clock.stepping == "epanet"
        self.time = 0
        self.tanks = TankVolumes(self.storage, self._as_epanet)
        self.conditions: Conditions = system.conditions()
        self.storage.set_limits(self.conditions, self.tanks.volumes)

    @property
    def reports(self) -> bool:
        """Whether this is a reporting time."""
        return self.time >= self.report_start and (self.time - self.report_start) % self.report_step == 0

    def advance(self, state: State) -> int:
        """Move on from the solution of `conditions`, and return the seconds for which that solution held."""
        system, conditions, start = self.system, self.conditions, self.time
        drawn = system.net_inflow(np.where(np.arange(system.link_count) < len(system.link_ids), state.flow, 0.0))
        inflow = drawn[self.storage.nodes]
        end = start + self._step_length(state, inflow)
        if self._rules.rules:
            demand = float(np.maximum(system.schedule.flows(start), 0.0).sum())
            while (since := self.time) < end:
                self._fill(inflow, min(self._rule_step - since % self._rule_step, end - since))
                if self._rules.act(Moment(self.time, since, conditions, state, drawn, self.tanks.volumes, demand)):
                    break
        else:
            self._fill(inflow, end - start)
        system.schedule.apply(conditions, self.time)
        system.switches.act(conditions, self.time, inflow)
        self.storage.set_limits(conditions, self.tanks.volumes)
        return self.time - start

    def _step_length(self, state: State, inflow: Floats) -> int:
        """The seconds until the next event, to the nearest second."""
        time, clock = self.time, self._clock
        next_period = (self.system.schedule.period(time) + 1) * round(clock.pattern_step)
        by_clock = [
            self._longest,
            self.duration - time,
            next_period - time - (0 if self._as_epanet else round(clock.pattern_start)),
            self.report_step - time % self.report_step,
            (self.report_start - time) % self.report_step,
        ]
        events = [*self.tanks.waits(inflow, self._float_marks()), *self._switch_waits(state, inflow)]
        if self._as_epanet:
            # EPANET overlooks an event that is less than half a second away, and runs on past it for a whole step.
            events = [wait for wait in events if wait >= 0.5]
        shortest = min([*(wait for wait in by_clock if wait > 0), *events])
        return max(int(shortest + 0.5), 1)

    def _switch_waits(self, state: State, inflow: Floats) -> Iterator[float]:
        """The seconds until each timer or level switch that lies ahead would change something, at the present flows."""
        switches, conditions = self.system.switches, self.conditions
        for switch in switches.before_solve:
            command, link = switch.command, switch.command.link
            working = OPEN if isnan(conditions.hold[link]) and conditions.cap[link] == inf else ACTIVE
            if not command.changes(conditions) and (command.closed or state.status[link] == working):
                continue
            if switch.node < 0:
                if (wait := switches.seconds_until(switch, self.time)) > 0:
                    yield wait
            elif (tank := self.storage.place.get(switch.node)) is not None and switch.direction * inflow[tank] > STILL:
                volume = switches.volume_until(switch, conditions, tank)
                if switch.direction * volume > _AT_SWITCH:
                    yield volume / inflow[tank]

    def _fill(self, inflow: Floats, seconds: int) -> None:
        self.tanks.fill(inflow, seconds, self._float_marks())
        self.time += seconds
        self.storage.set_heads(self.conditions, self.tanks.volumes)

    def _float_marks(self) -> FloatMarks:
        marks = []
        for valve in self.storage.float_valves:
            tank, level = self.storage.place[self.system.end[valve]], self.conditions.setting[valve]
            if not isnan(level):
                marks.append((tank, self.storage.volume(tank, level)))
        return marks


def _refuse_too_many(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"{count:,} {what} are over the limit of {most:,}; shorten the duration, or lengthen them")
