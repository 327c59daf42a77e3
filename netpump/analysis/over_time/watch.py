"""What is noted at every step of a simulation, whether or not it is a reporting time: extremes and incidents."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.over_time.timeline import Step
from netpump.errors import listing
from netpump.model.values.series import clock_text
from netpump.physics import Floats
from netpump.solver.over_time.tanks import WaterBalance
from netpump.solver.system import System
from netpump.units.display import Display

# Less than these is rounding: a change of pressure in Pa, and a volume in m³.
_SAME_PRESSURE, _NO_VOLUME = 1e-3, 1e-6


class PressureExtremes:
    """Each node's `lowest` and `highest` pressure in Pa, and the times in s at which it first had them.

    They are infinite for a node that never has a pressure.
    """

    def __init__(self, node_count: int) -> None:
        self.lowest, self.highest = np.full(node_count, np.inf), np.full(node_count, -np.inf)
        self.lowest_at, self.highest_at = np.zeros((2, node_count), dtype=np.int64)

    def see(self, pressure: Floats, time: int) -> None:
        lower, higher = pressure < self.lowest - _SAME_PRESSURE, pressure > self.highest + _SAME_PRESSURE
        self.lowest[lower], self.lowest_at[lower] = pressure[lower], time
        self.highest[higher], self.highest_at[higher] = pressure[higher], time


class Incidents:
    """What a simulation warns of: the notes of its solves, and the tanks that empty or overflow."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._first_empty: dict[str, int] = {}
        self._first_noted: dict[str, int] = {}
        self._stopped_by_a_tank: dict[str, None] = {}
        self._diversity = 0.0
        self._water: WaterBalance | None = None

    def see(self, step: Step) -> None:
        self._water = step.water
        self._diversity += step.diversity * step.seconds
        for node in np.flatnonzero(step.operation.conditions.empty).tolist():
            self._first_empty.setdefault(self._system.node_ids[node], step.time)
        conditions, pumps = step.operation.conditions, np.array(self._system.pumps, dtype=np.intp)
        at_a_limit = conditions.full[self._system.end[pumps]] | conditions.empty[self._system.start[pumps]]
        for pump in pumps[at_a_limit & ~conditions.closed[pumps]].tolist():
            self._stopped_by_a_tank[self._system.link_ids[pump]] = None
        for note in step.operation.notes:
            self._first_noted.setdefault(note, step.time)

    def warnings(self) -> Iterator[str]:
        yield from (f"at {clock_text(time)}: {note}" for note, time in self._first_noted.items())
        if self._first_empty:
            yield f"empty: {listing(f'{id} at {clock_text(time)}' for id, time in self._first_empty.items())}"
        if self._stopped_by_a_tank:
            yield (
                "taken to stop whenever its tank is full or empty, though no control stops it, so its starts depend "
                f"on time.step; give it level switches: {listing(self._stopped_by_a_tank)}"
            )
        display = Display(self._system.model.settings.units)
        if self._diversity > _NO_VOLUME:
            yield (
                "each pipe and pump carries the design flow of the loads beyond it, and those do not add up: the "
                f"outlets draw {display.text(self._diversity, 'volume')} more than their sources give. For volumes "
                "and energy that balance, give the outlets flows"
            )
        if self._water is not None:
            yield from self._water.warnings(display)
