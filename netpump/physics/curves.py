"""A pump's head H in m against its flow Q in m³/s, through the points that its maker publishes."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

# In m: far above the head of any real pump.
_UNREACHED_HEAD = 1e5


class HeadCurve(Protocol):
    """One pump at the speed of its curve."""

    def at(self, flow: float) -> tuple[float, float]:
        """The head at a flow of zero or more, and its slope."""


@dataclass(frozen=True, slots=True)
class PowerCurve:
    """H = H₀ − a·Qⁿ, for Q ≥ 0. H₀ is `shut_off`, a is `droop` and n is `exponent`.

    >>> PowerCurve(shut_off=40, droop=1e5).at(0.01)
    (30.0, -2000.0)
    """

    shut_off: float
    droop: float
    exponent: float = 2.0

    def at(self, flow: float) -> tuple[float, float]:
        per_flow = self.droop * max(flow, 1e-12) ** (self.exponent - 1)
        return self.shut_off - per_flow * flow, -self.exponent * per_flow


@dataclass(frozen=True, slots=True)
class ConstantPower:
    """H = P/(ρg·Q), for a pump that gives the liquid the same power P at any flow. `flow_times_head` is P/ρg.

    H has no limit as Q falls to zero, so above 100 km it follows its tangent. That only keeps the solver's numbers
    finite: such a pump has no shut-off head, and none may be reported.
    """

    flow_times_head: float

    def at(self, flow: float) -> tuple[float, float]:
        tangent_flow = max(flow, self.flow_times_head / _UNREACHED_HEAD)
        slope = -self.flow_times_head / tangent_flow**2
        return self.flow_times_head / tangent_flow + slope * (flow - tangent_flow), slope


@dataclass(frozen=True, slots=True)
class Segments:
    """Straight lines between points, with the end ones extended."""

    flows: Sequence[float]
    values: Sequence[float]

    def at(self, flow: float) -> tuple[float, float]:
        i = min(max(bisect_right(self.flows, flow), 1), len(self.flows) - 1)
        slope = (self.values[i] - self.values[i - 1]) / (self.flows[i] - self.flows[i - 1])
        return self.values[i - 1] + slope * (flow - self.flows[i - 1]), slope


class Cubic:
    """The shape-preserving cubic through two or more points (Fritsch and Butland, 1984; the same as SciPy's PCHIP).

    Its slope at an inner point is a weighted harmonic mean of the chords on each side, or zero at a peak or a trough.
    So it never overshoots the points. Outside them it follows its end tangents. SciPy's own is slow to import.

    >>> Cubic([0, 1, 2], [10, 10, 0]).at(0.5)[0]
    10.0
    """

    def __init__(self, flows: Sequence[float], values: Sequence[float]) -> None:
        self.flows, self.values = list(flows), list(values)
        widths = [b - a for a, b in pairwise(flows)]
        chords = [(b - a) / width for (a, b), width in zip(pairwise(values), widths, strict=True)]
        if len(chords) == 1:
            self.slopes = chords * 2
            return
        inner = [
            3 * (w0 + w1) / ((2 * w1 + w0) / d0 + (w1 + 2 * w0) / d1) if d0 * d1 > 0 else 0.0
            for (w0, w1), (d0, d1) in zip(pairwise(widths), pairwise(chords), strict=True)
        ]
        self.slopes = [_end_slope(widths, chords), *inner, _end_slope(widths[::-1], chords[::-1])]

    def at(self, flow: float) -> tuple[float, float]:
        i = bisect_right(self.flows, flow)
        if i in (0, len(self.flows)):
            end = -1 if i else 0
            return self.values[end] + self.slopes[end] * (flow - self.flows[end]), self.slopes[end]
        width, x = self.flows[i] - self.flows[i - 1], flow - self.flows[i - 1]
        chord, s0, s1 = (self.values[i] - self.values[i - 1]) / width, self.slopes[i - 1], self.slopes[i]
        c2, c3 = (3 * chord - 2 * s0 - s1) / width, (s0 + s1 - 2 * chord) / width**2
        return self.values[i - 1] + x * (s0 + x * (c2 + x * c3)), s0 + x * (2 * c2 + 3 * x * c3)


class SmoothCurve:
    """The cubic through three or more points, extended each way as H₀ − a·Q² through the two points at that end."""

    def __init__(self, flows: Sequence[float], heads: Sequence[float]) -> None:
        self._cubic = Cubic(flows, heads)
        self._before = parabola(flows[:2], heads[:2])
        self._after = parabola(flows[-2:], heads[-2:])

    def at(self, flow: float) -> tuple[float, float]:
        if flow < self._cubic.flows[0]:
            return self._before.at(flow)
        return (self._after if flow > self._cubic.flows[-1] else self._cubic).at(flow)


def parabola(flows: Sequence[float], heads: Sequence[float]) -> PowerCurve:
    """H = H₀ − a·Q² through two points."""
    droop = (heads[0] - heads[1]) / (flows[1] ** 2 - flows[0] ** 2)
    return PowerCurve(heads[0] + droop * flows[0] ** 2, droop)


def fit_curve(flows: Sequence[float], heads: Sequence[float], fit: str = "smooth") -> HeadCurve:
    """The curve through points of rising flow.

    `fit` is "smooth" (see `SmoothCurve`), or one of EPANET's three:

    - "power": H = H₀ − a·Qⁿ through three points, the first at zero flow.
    - "linear": straight lines between the points.
    - "constant-power": Q·H is the same as at the one point.

    Otherwise, two points give H = H₀ − a·Q². So does one point, with EPANET's assumption that H₀ is 4/3 of its head.

    >>> fit_curve([0.01], [30.0]).at(0)[0]
    40.0
    """
    if fit == "constant-power":
        return ConstantPower(flows[0] * heads[0])
    if len(flows) == 1:
        return PowerCurve(heads[0] * 4 / 3, heads[0] / 3 / flows[0] ** 2)
    if fit == "linear":
        return Segments(flows, heads)
    if len(flows) == 2:
        return parabola(flows, heads)
    if fit == "power":
        exponent = math.log((heads[0] - heads[2]) / (heads[0] - heads[1])) / math.log(flows[2] / flows[1])
        return PowerCurve(heads[0], (heads[0] - heads[1]) / flows[1] ** exponent, exponent)
    return SmoothCurve(flows, heads)


def _end_slope(widths: Sequence[float], chords: Sequence[float]) -> float:
    """The slope at the first point: that of the parabola through three points, limited to prevent overshoot."""
    slope = ((2 * widths[0] + widths[1]) * chords[0] - widths[0] * chords[1]) / (widths[0] + widths[1])
    if slope * chords[0] <= 0:
        return 0.0
    return 3 * chords[0] if chords[0] * chords[1] <= 0 and abs(slope) > 3 * abs(chords[0]) else slope
