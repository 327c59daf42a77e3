"""The water in each tank as time passes: V(t + Δt) = V(t) + Q·Δt, with V in m³, Q in m³/s and Δt in whole seconds.

A tank seldom reaches a limit, or a float valve's level, on a whole second. So one that is within a second's flow of
such a mark is put at the mark. The difference is carried forward and made up when the tank next moves. It never adds
up, so no water is gained or lost.

`time.stepping: epanet` drops the difference instead, as EPANET does, and counts what that gains or loses.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netpump.errors import listing
from netpump.physics import Floats
from netpump.solver.storage import Storage
from netpump.units.display import Display

# A tank with less flow than this, in m³/s, stands still.
STILL = 3e-8
# Rounding can leave a tank this many seconds of its greatest flow from its true volume. Any more is reported.
_ROUNDING_SECONDS = 2
_NEGLIGIBLE_VOLUME = 1e-6

# Each float valve's tank, and the volume that the valve keeps in it.
FloatMarks = list[tuple[int, float]]


@dataclass(frozen=True, slots=True)
class WaterBalance:
    """For each tank in `ids`, the volumes so far that its level does not show, in m³.

    `spilled` left by its overflow. `gained` was given out though the tank never held it, and `lost` was taken in
    though there was no room for it; these two come from following EPANET.
    """

    ids: tuple[str, ...]
    spilled: Floats
    gained: Floats
    lost: Floats

    def warnings(self, display: Display) -> Iterator[str]:
        as_epanet = "as in EPANET (time.stepping: exact prevents that)"
        for volumes, what in (
            (self.spilled, "overflowed"),
            (self.gained, f"gave more than it held, {as_epanet}"),
            (self.lost, f"took in water that it had no room for, and lost it, {as_epanet}"),
        ):
            tanks = [
                f"{id} ({display.text(volume, 'volume')})"
                for id, volume in zip(self.ids, volumes.tolist(), strict=True)
                if volume > _NEGLIGIBLE_VOLUME
            ]
            if tanks:
                yield f"{what}: {listing(tanks)}"


class TankVolumes:
    """`volumes` has an entry for each tank of `storage`, and so has each `inflow`, which is net of what leaves."""

    def __init__(self, storage: Storage, as_epanet: bool) -> None:
        self._storage, self._as_epanet = storage, as_epanet
        self._ids = tuple(tank.id for tank in storage.tanks)
        self.volumes = storage.first.copy()
        self._carried, self._spilled, self._gained, self._lost, self._rounding = np.zeros((5, len(self.volumes)))

    def balance(self) -> WaterBalance:
        """Gains and losses that are no more than the rounding of one step are left out."""
        gained, lost = (np.where(total > self._rounding, total, 0.0) for total in (self._gained, self._lost))
        return WaterBalance(self._ids, self._spilled.copy(), gained, lost)

    def waits(self, inflow: Floats, float_marks: FloatMarks) -> Iterator[float]:
        """The seconds until each moving tank reaches each mark that lies ahead of it."""
        limits = np.where(inflow > 0, self._storage.most, self._storage.least)
        for tank, mark in (*enumerate(limits.tolist()), *float_marks):
            if abs(inflow[tank]) > STILL and (mark - self.volumes[tank]) * inflow[tank] > 0:
                yield max((mark - self.volumes[tank] - self._carried[tank]) / inflow[tank], 0.0)

    def fill(self, inflow: Floats, seconds: int, float_marks: FloatMarks) -> None:
        """Let the tanks fill and drain for some seconds."""
        storage, moved = self._storage, self.volumes + inflow * seconds
        true = moved + self._carried
        spill = np.where(storage.overflows, np.maximum(true - storage.most, 0.0), 0.0)
        true -= spill
        self._spilled += spill
        if not self._as_epanet:
            # Make up what was carried, but never move a level against its flow: that could trip a valve or a switch.
            moved = np.where(inflow > STILL, np.maximum(self.volumes, true), moved)
            moved = np.where(inflow < -STILL, np.minimum(self.volumes, true), moved)
        self.volumes = self._put_at_marks(moved, inflow, float_marks)
        self._rounding = np.maximum(self._rounding, _ROUNDING_SECONDS * np.abs(inflow))
        difference = true - self.volumes
        if not self._as_epanet:
            self._carried = np.clip(difference, -self._rounding, self._rounding)
        self._lost += np.maximum(difference - self._carried, 0.0)
        self._gained += np.maximum(self._carried - difference, 0.0)

    def _put_at_marks(self, volumes: Floats, inflow: Floats, float_marks: FloatMarks) -> Floats:
        storage, in_a_second = self._storage, volumes + inflow
        full = in_a_second >= storage.most
        # EPANET looks a second back to see whether a tank is empty, and so finds it empty late.
        empty = (volumes - inflow if self._as_epanet else in_a_second) <= storage.least
        volumes = np.where(full, storage.most, np.where(empty, storage.least, volumes))
        for tank, mark in float_marks:
            if abs(mark - volumes[tank]) <= abs(inflow[tank]):
                volumes[tank] = mark
        return volumes
