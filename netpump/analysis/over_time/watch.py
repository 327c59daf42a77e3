"""Checks and warnings over time: the worst of every step, whether or not it is a reporting time."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from netpump.analysis.checks import PRESSURE_SLACK, Judge
from netpump.analysis.figures import Check
from netpump.analysis.needs import leaving_velocity_head
from netpump.analysis.operation import Plant
from netpump.analysis.over_time.timeline import Step
from netpump.errors import listing
from netpump.model.values.series import clock_text
from netpump.solver.steady.topology import unreferenced
from netpump.units.display import Display


class Watch:
    """`lowest` and `highest` are each node's pressures so far, and `lowest_at` and `highest_at` their times."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.system, self.display = plant, plant.system, Display(plant.model.settings.units)
        count = len(self.system.node_ids)
        self.lowest, self.highest = np.full(count, np.inf), np.full(count, -np.inf)
        self.lowest_at, self.highest_at, self._dry_for = np.zeros((3, count), dtype=np.int64)
        self._dry_from = np.full(count, -1)
        # Where the method counts velocity head: each outlet's least pressure with that taken off, and its time.
        counted = plant.needs if plant.model.settings.method.velocity_head else ()
        self._least_left = {need.node: (np.inf, 0) for need in counted if need.at_outlet}
        self._draws = np.zeros(count, dtype=bool)
        self._draws[[self.system.node_at[id] for id, draw in plant.model.draws.items() if draw.draws]] = True
        self._short: Counter[int] = Counter()
        self._empty_from: dict[int, int] = {}
        self._notes: dict[str, int] = {}

    def see(self, step: Step) -> None:
        system, count, operation = self.system, len(self.lowest), step.operation
        conditions, state, self._last = operation.conditions, operation.state, step
        pressure = system.pressures(state.head)[:count]
        wanting = conditions.demand > 0
        outflows = np.append(system.driven_demands, list(system.nozzle_of.values())).astype(np.intp)
        wanting[system.start[outflows[conditions.forward[outflows]]]] = True
        dry = np.isnan(pressure) & wanting[:count] & self._draws
        self._dry_for[dry] += step.seconds
        self._dry_from[dry & (self._dry_from < 0)] = step.time
        pressure[unreferenced(system, conditions, state.references)[:count]] = np.nan
        lower, higher = pressure < self.lowest - 1e-3, pressure > self.highest + 1e-3
        self.lowest[lower], self.lowest_at[lower] = pressure[lower], step.time
        self.highest[higher], self.highest_at[higher] = pressure[higher], step.time
        for node, (least, _) in self._least_left.items():
            left = pressure[node] - leaving_velocity_head(system, state, node) * system.model.ambient.weight
            if left < least - 1e-3:
                self._least_left[node] = left, step.time
        self._short.update(dict.fromkeys((*operation.short, *state.unheld), step.seconds))
        for node in np.flatnonzero(conditions.empty).tolist():
            self._empty_from.setdefault(node, step.time)
        for note in operation.notes:
            self._notes.setdefault(note, step.time)

    def checks(self) -> list[Check]:
        return [*self._supply(), *self._pressures(), *self._boiling(), *self._set_points()]

    def warnings(self) -> Iterator[str]:
        ids, storage = self.system.node_ids, self.system.storage
        yield from (f"at {clock_text(time)}: {note}" for note, time in self._notes.items())
        if self._empty_from:
            yield f"empty: {listing(f'{ids[node]} at {clock_text(time)}' for node, time in self._empty_from.items())}"
        for volumes, what in (
            (self._last.spilled, "overflowed"),
            (self._last.overdrawn, "gave more than it held, as in EPANET (time.stepping: exact prevents that)"),
        ):
            pairs = zip(storage.tanks, volumes.tolist(), strict=True)
            if tanks := [
                f"{tank.id} ({self.display.text(volume, 'volume')})" for tank, volume in pairs if volume > 1e-6
            ]:
                yield f"{what}: {listing(tanks)}"

    def _supply(self) -> Iterator[Check]:
        for node in np.flatnonzero(self._dry_from >= 0).tolist():
            id, hours = self.system.node_ids[node], self._dry_for[node] / 3600
            message = f"{id} has no supply at {clock_text(self._dry_from[node])}, and for {hours:.2f} h in all"
            yield Check("unsupplied", id, False, None, None, message)

    def _pressures(self) -> Iterator[Check]:
        draws, at = self.plant.model.draws, self.system.node_at
        judge = Judge(self.display, "min-pressure", "pressure", PRESSURE_SLACK)
        for need in self.plant.needs:
            least, time = self._least_left.get(need.node, (self.lowest[need.node], self.lowest_at[need.node]))
            if np.isfinite(least):
                subject = f"at {clock_text(time)} {need.id} has"
                yield judge.at_least(need.id, subject, least, draws[need.id].min_pressure or 0.0)
        judge = Judge(self.display, "max-pressure", "pressure", PRESSURE_SLACK)
        for id, draw in draws.items():
            if draw.max_pressure is not None and np.isfinite(most := self.highest[at[id]]):
                yield judge.at_most(id, f"at {clock_text(self.highest_at[at[id]])} {id} has", most, draw.max_pressure)

    def _boiling(self) -> Iterator[Check]:
        model, judge = self.plant.model, Judge(self.display, "vapour-pressure", "pressure", PRESSURE_SLACK)
        limit = model.boiling_pressure
        for node in np.flatnonzero(self.lowest < limit - PRESSURE_SLACK).tolist():
            id = self.system.node_ids[node]
            subject = f"at {clock_text(self.lowest_at[node])} {id} has"
            yield judge.at_least(id, subject, self.lowest[node], limit, " to stay liquid")

    def _set_points(self) -> Iterator[Check]:
        sets = [pump for pump, control in self.plant.controls.items() if control]
        for link in dict.fromkeys((*sets, *self._short)):
            id, short = self.system.link_ids[link], link in self._short
            verdict = f"cannot hold its set point for {self._short[link] / 3600:.2f} h"
            message = f"{id} {verdict if short else 'holds its set point whenever it runs'}"
            yield Check("set-point", id, not short, None, None, message)
