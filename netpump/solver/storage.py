"""Tanks whose level moves: volume against level, and what a full or an empty one does to its links."""

from math import inf, pi
from typing import TYPE_CHECKING

import numpy as np

from netpump.model.elements import Tank, Valve
from netpump.physics import Floats, Ints
from netpump.solver.commands import refresh
from netpump.solver.state import Conditions

if TYPE_CHECKING:
    from netpump.solver.system import System


class Storage:
    """Arrays run over `tanks`, which are the system's `nodes` that have a size. Volumes are in m³."""

    def __init__(self, system: "System") -> None:
        self.system, model = system, system.model
        supplies = (model.nodes[system.node_ids[i]] for i in system.supplies)
        every = {system.node_at[node.id]: node for node in supplies if isinstance(node, Tank)}
        self._floor = {i: tank.elevation + tank.pressure / model.ambient.weight for i, tank in every.items()}
        self.tanks = [tank for tank in every.values() if tank.has_size]
        self.nodes: Ints = np.array([system.node_at[tank.id] for tank in self.tanks], dtype=np.intp)
        self.place = {node: j for j, node in enumerate(self.nodes.tolist())}
        self._floors = np.array([self._floor[node] for node in self.place])
        self._areas = np.array([tank.area or pi / 4 * (tank.diameter or 1.0) ** 2 for tank in self.tanks])
        self._curves = {j: tank.volume_curve for j, tank in enumerate(self.tanks) if tank.volume_curve}
        self._spills = np.array([tank.overflow for tank in self.tanks], dtype=bool)
        self.lowest = np.array(
            [min(tank.level, 0.0) if tank.min_level is None else tank.min_level for tank in self.tanks]
        )
        self.highest = np.array([_top(tank) for tank in self.tanks])
        self.first, self.least, self.most = (
            np.array([self.volume(j, level) for j, level in enumerate(levels)])
            for levels in ([tank.level for tank in self.tanks], self.lowest, self.highest)
        )
        self.float_valves = [
            system.link_at[link.id]
            for link in model.links.values()
            if isinstance(link, Valve) and link.type == "float" and system.node_at[link.end] in self.place
        ]

    def level_in(self, conditions: Conditions, node: int) -> float:
        """Of any tank, with or without a size."""
        return float(conditions.head[node]) - self._floor[node]

    def volume(self, tank: int, level: float) -> float:
        if curve := self._curves.get(tank):
            return float(np.interp(level, curve.level, curve.volume))
        return float(level * self._areas[tank])

    def levels(self, volumes: Floats) -> Floats:
        levels = volumes / self._areas
        for j, curve in self._curves.items():
            levels[j] = np.interp(volumes[j], curve.volume, curve.level)
        return levels

    def set_heads(self, conditions: Conditions, volumes: Floats) -> None:
        conditions.head[self.nodes] = self._floors + self.levels(volumes)

    def set_limits(self, conditions: Conditions, volumes: Floats) -> None:
        """A full tank takes no more, unless it overflows; an empty one gives no more."""
        full = (volumes >= self.most) & ~self._spills
        empty = (volumes <= self.least) & ~full
        changed = self.nodes[(full != conditions.full[self.nodes]) | (empty != conditions.empty[self.nodes])]
        conditions.full[self.nodes], conditions.empty[self.nodes] = full, empty
        for link in (*(link for node in changed for link in self.system.links_at[node]), *self.float_valves):
            refresh(self.system, conditions, link)


def _top(tank: Tank) -> float:
    if tank.max_level is not None:
        return tank.max_level
    return tank.volume_curve.level[-1] if tank.volume_curve else inf
