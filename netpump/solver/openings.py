"""Emitters and leaks: openings to the air, each passing Q = c·pⁿ for a head p."""

from collections import defaultdict
from typing import NamedTuple

from netpump.model.elements import Main, Outlet, Pipe, Tank
from netpump.model.resolve import Model
from netpump.physics import GRAVITY

_DISCHARGE_COEFFICIENT = 0.6


class Opening(NamedTuple):
    node: str
    coefficient: float
    exponent: float
    backflow: bool = False


def openings(model: Model) -> list[Opening]:
    found = [
        Opening(
            id, each.flow / (each.at_pressure / model.ambient.weight) ** each.exponent, each.exponent, each.backflow
        )
        for id, node in model.nodes.items()
        if isinstance(node, Outlet) and (each := node.emitter) and node.status == "open"
    ]
    per_area = _DISCHARGE_COEFFICIENT * (2 * GRAVITY) ** 0.5
    return found + [Opening(id, per_area * area, n) for (id, n), area in _cracks(model).items() if area]


def _cracks(model: Model) -> dict[tuple[str, float], float]:
    """Q = 0.6·√(2g·p)·(A + m·p) has a term in p^0.5 and one in p^1.5. A pipe's ends share them, tanks apart."""
    areas: dict[tuple[str, float], float] = defaultdict(float)
    for pipe in model.links.values():
        if isinstance(pipe, Pipe) and (pipe.leak_area or pipe.leak_expansion):
            ends = [id for id in (pipe.start, pipe.end) if not isinstance(model.nodes[id], Tank | Main)]
            for id in ends:
                areas[id, 0.5] += (pipe.leak_area or 0.0) / len(ends)
                areas[id, 1.5] += (pipe.leak_expansion or 0.0) / len(ends)
    return areas
