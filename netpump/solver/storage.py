"""Tanks whose level moves: volume against level, and what a full or an empty one does to its links."""

from math import inf, pi

import numpy as np

from netpump.model.elements import Tank
from netpump.physics import Floats, Ints, Mask
from netpump.solver.commands import refresh
from netpump.solver.layout import Layout
from netpump.solver.state import Conditions


class Storage:
    """The tanks that have a size. Each array has an entry for each of `tanks`, in m or m³.

    `nodes` gives each tank's node, and `place` gives the entry for a node. `lowest` and `highest` are the levels at
    which a tank is empty and full, and `least` and `most` are its volumes there. `first` is its volume at time 0.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout, model = layout, layout.model
        supplies = (model.nodes[layout.node_ids[i]] for i in layout.supplies)
        self.tanks = [node for node in supplies if isinstance(node, Tank) and node.has_size]
        self.nodes: Ints = np.array([layout.node_at[tank.id] for tank in self.tanks], dtype=np.intp)
        self.place = {node: j for j, node in enumerate(self.nodes.tolist())}
        self._floors = np.array([layout.gauge(node, "level")[0] for node in self.place])
        self._areas = np.array([tank.area or pi / 4 * (tank.diameter or 1.0) ** 2 for tank in self.tanks])
        self._curves = {j: tank.volume_curve for j, tank in enumerate(self.tanks) if tank.volume_curve}
        self.overflows = np.array([tank.overflow for tank in self.tanks], dtype=bool)
        self.lowest = np.array(
            [min(tank.level, 0.0) if tank.min_level is None else tank.min_level for tank in self.tanks]
        )
        self.highest = np.array([full_level(tank) for tank in self.tanks])
        self.first, self.least, self.most = (
            np.array([self.volume(j, level) for j, level in enumerate(levels)])
            for levels in ([tank.level for tank in self.tanks], self.lowest, self.highest)
        )
        self.float_valves = [valve for valve in layout.float_valves if layout.end[valve] in self.place]

    def volume(self, tank: int, level: float) -> float:
        """V = A·level; or by straight lines between the points of its volume curve, and flat beyond them."""
        if curve := self._curves.get(tank):
            return float(np.interp(level, curve.level, curve.volume))
        return float(level * self._areas[tank])

    def levels(self, volumes: Floats) -> Floats:
        """Every tank's level: the inverse of `volume`."""
        levels = volumes / self._areas
        for j, curve in self._curves.items():
            levels[j] = np.interp(volumes[j], curve.volume, curve.level)
        return levels

    def set_heads(self, conditions: Conditions, volumes: Floats) -> None:
        conditions.head[self.nodes] = self._floors + self.levels(volumes)

    def set_limits(self, conditions: Conditions, volumes: Floats) -> None:
        """Mark the full and empty tanks. A full one takes no more, unless it overflows; an empty one gives no more."""
        full = (volumes >= self.most) & ~self.overflows
        empty = volumes <= self.least
        if (time := self.layout.model.settings.time) and time.stepping == "epanet":
            empty &= ~full  # in EPANET a tank with no room between its limits supplies without end
        self._mark(conditions, full, empty)

    def without_limits(self, conditions: Conditions) -> Conditions:
        """A copy in which no tank is full or empty."""
        conditions, none = conditions.copy(), np.zeros(len(self.tanks), dtype=bool)
        if conditions.full.any() or conditions.empty.any():
            self._mark(conditions, none, none)
        return conditions

    def _mark(self, conditions: Conditions, full: Mask, empty: Mask) -> None:
        changed = self.nodes[(full != conditions.full[self.nodes]) | (empty != conditions.empty[self.nodes])]
        conditions.full[self.nodes], conditions.empty[self.nodes] = full, empty
        for link in (*(link for node in changed for link in self.layout.links_at[node]), *self.float_valves):
            refresh(self.layout, conditions, link)


def full_level(tank: Tank) -> float:
    if tank.max_level is not None:
        return tank.max_level
    return tank.volume_curve.level[-1] if tank.volume_curve else inf
