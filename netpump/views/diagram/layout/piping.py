"""The drawn elements as a numbered graph, with a way for each link to run."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import qdldl
from scipy import sparse

from netpump.model.elements import AnyLink, AnyNode, Outlet, Pump
from netpump.physics import Floats
from netpump.views.diagram.shapes import Line, Shape
from netpump.views.diagram.subject import is_source

Cell = tuple[int, int]
_LEAK, _SEEP = 1e-7, 1e-2


@dataclass(slots=True)
class DiagramLayout:
    """Places in points, by the number of the node or link.

    A route runs from its link's start to its end. A link's symbol stands at its seat, a point of the route with the
    route's direction there. `breaks` are where a route passes behind another.
    `levels` has each elevation, with the y of its lowest, main and highest lane. `left_off` counts the captions that
    found no place, and `over_pipes` those that hide a pipe.
    """

    at: list[complex]
    routes: list[Line]
    seats: list[tuple[complex, complex] | None]
    node_captions: list[list[Shape]]
    link_captions: list[list[Shape]]
    breaks: dict[int, list[complex]] = field(default_factory=dict)
    levels: list[tuple[float, float, float, float]] = field(default_factory=list)
    leaders: list[Line] = field(default_factory=list)
    left_off: int = 0
    over_pipes: int = 0


def level_of(node: AnyNode) -> float:
    """Its elevation to the nearest centimetre."""
    return round(node.elevation, 2) + 0.0


class Piping:
    """`ends` are each link's start and end; `runs` the same two nodes, with the upstream one first.

    Upstream is judged from the network's shape, not from its solution, so that one network keeps one layout in every
    scenario, and has one when it cannot be solved.
    """

    def __init__(self, nodes: list[AnyNode], links: list[AnyLink]) -> None:
        self.nodes, self.links = nodes, links
        number = {node.id: i for i, node in enumerate(nodes)}
        self.ends = [(number[link.start], number[link.end]) for link in links]
        self.height = [level_of(node) for node in nodes]
        self.is_source = [is_source(node) for node in nodes]
        self.links_at: list[list[int]] = [[] for _ in nodes]
        for link, ends in enumerate(self.ends):
            for node in ends:
                self.links_at[node].append(link)

    def other(self, link: int, node: int) -> int:
        return sum(self.ends[link]) - node

    def rise(self, link: int) -> float:
        start, end = self.ends[link]
        return abs(self.height[end] - self.height[start])

    def length(self, link: int) -> float:
        """Its length; a link that has none counts as just long enough to make its rise."""
        return max(self.links[link].straight_length, self.rise(link))

    def laplacian(self, diagonal: Floats) -> Any:
        """The graph's Laplacian matrix, with `diagonal` added."""
        return sparse.csc_matrix(self._incidence.T @ self._incidence + sparse.diags_array(diagonal))

    @cached_property
    def _incidence(self) -> Any:
        count = len(self.links)
        places = np.repeat(np.arange(count), 2), np.array(self.ends, dtype=np.intp).ravel()
        return sparse.csr_array((np.tile([1.0, -1.0], count), places), shape=(count, len(self.nodes)))

    @cached_property
    def runs(self) -> list[tuple[int, int]]:
        return [ends if flow >= 0 else (ends[1], ends[0]) for ends, flow in zip(self.ends, self._flows, strict=True)]

    @cached_property
    def traffic(self) -> list[float]:
        """Roughly how many outlets each link serves."""
        return [abs(flow) for flow in self._flows]

    @cached_property
    def roots(self) -> list[int]:
        """Every node, with those first that a drawing had best start from."""

        def rank(node: int) -> tuple[bool, bool, bool, float]:
            leaving = [link for link in self.links_at[node] if self.runs[link][0] == node]
            is_fed = len(leaving) < len(self.links_at[node])
            is_inlet = any(isinstance(self.links[link], Pump) for link in leaving)
            return not (self.is_source[node] and leaving), is_fed, not is_inlet, -sum(self.traffic[i] for i in leaving)

        return sorted(range(len(self.nodes)), key=rank)

    @cached_property
    def _flows(self) -> list[float]:
        """The currents in a like electrical circuit: each link one ohm, each pump a cell, each outlet a drain."""
        if not self.links:
            return []
        count, incidence = len(self.nodes), self._incidence
        drain = np.array([1.0 if isinstance(node, Outlet) else _SEEP for node in self.nodes])
        push = np.array([isinstance(link, Pump) for link in self.links]) * (drain.sum() + 1) * count**0.5
        earth = np.where(self.is_source, 1e3, _LEAK)
        surface = np.where(self.is_source, earth * np.array(self.height) * _SEEP, 0.0)
        volts = qdldl.Solver(self.laplacian(earth)).solve(surface - drain - incidence.T @ push)
        flows = np.round(incidence @ volts + push, 4)
        return np.where(push > 0, np.abs(flows), flows).tolist()
