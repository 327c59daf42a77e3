"""Emitters and leaks: openings to the air, each passing Q = c·hⁿ m³/s at a pressure head of h m."""

from collections import defaultdict
from typing import NamedTuple

from netpump.model.elements import Main, Outlet, Pipe, Tank
from netpump.model.resolve import Model
from netpump.physics import GRAVITY

_DISCHARGE_COEFFICIENT = 0.6


class Opening(NamedTuple):
    """`coefficient` is c and `exponent` is n. With `backflow` it draws liquid in below zero gauge."""

    node: str
    coefficient: float
    exponent: float
    backflow: bool = False


def openings(model: Model) -> list[Opening]:
    """Every open emitter, then every leak."""
    emitters = []
    for id, node in model.nodes.items():
        if isinstance(node, Outlet) and (emitter := node.emitter) and node.status == "open":
            coefficient = emitter.flow / (emitter.at_pressure / model.ambient.weight) ** emitter.exponent
            emitters.append(Opening(id, coefficient, emitter.exponent, emitter.backflow))
    per_area = _DISCHARGE_COEFFICIENT * (2 * GRAVITY) ** 0.5
    return emitters + [Opening(id, per_area * area, n) for (id, n), area in _leak_areas(model).items() if area]


def _leak_areas(model: Model) -> dict[tuple[str, float], float]:
    """The area of the cracks at each node, for each exponent.

    A pipe leaks Q = 0.6·√(2g·h)·(A + m·h), for h ≥ 0, as in EPANET 2.3. A is the area of its cracks in m², and m is
    what that grows by for each metre of head. So there is one term in h^0.5 and one in h^1.5. The pipe's two ends share
    them equally; if one end is a tank or a main, the other takes all.
    """
    areas: dict[tuple[str, float], float] = defaultdict(float)
    for pipe in model.links.values():
        if isinstance(pipe, Pipe) and (pipe.leak_area or pipe.leak_expansion):
            ends = [id for id in (pipe.start, pipe.end) if not isinstance(model.nodes[id], Tank | Main)]
            for id in ends:
                areas[id, 0.5] += (pipe.leak_area or 0.0) / len(ends)
                areas[id, 1.5] += (pipe.leak_expansion or 0.0) / len(ends)
    return areas
