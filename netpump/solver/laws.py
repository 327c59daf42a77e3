"""Each link's loss of head h in m against its flow Q in m³/s, with the slope dh/dQ."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from netpump.physics import Floats, Ints
from netpump.physics.curves import Segments
from netpump.physics.friction import darcy_factor
from netpump.physics.performance import Performance

# A constant loss builds up over this much flow (m³/s), so that there is none at rest.
CREEP = 1e-8
# Below this share of a link's typical flow, a power law turns linear, so that its slope is never zero.
_LINEAR_BELOW = 1e-4


@dataclass(frozen=True)
class Laws:
    """h = resistance·Q^exponent + minor·Q² + darcy·f(Re)·Q² + constant, each signed by the flow.

    `reynolds` is Re for 1 m³/s and `roughness` is ε/D. `exit_forward` and `exit_backward` add to `minor` in one
    direction. `typical` is a flow of the right order, which scales the smoothing and the first guess.

    Newton's method needs a slope that is never zero. So |Q| is taken as √(Q² + q²) in the first two terms, where q is
    10⁻⁴ of the typical flow. At a tenth of the typical flow, that changes the loss by less than one part in a million.

    >>> laws = Laws.lossless(1)
    >>> laws.minor[0] = 2e4
    >>> [round(float(each[0]), 6) for each in laws.at(np.array([-0.01]))]
    [-2.0, 400.0]
    """

    typical: Floats
    resistance: Floats
    exponent: Floats
    minor: Floats
    darcy: Floats
    reynolds: Floats
    roughness: Floats
    constant: Floats
    exit_forward: Floats
    exit_backward: Floats
    explicit_friction: bool = field(default=False, kw_only=True)

    @classmethod
    def lossless(cls, count: int, explicit_friction: bool = False) -> "Laws":
        """Laws for `count` links that lose nothing, to be filled in."""
        laws = cls(*np.zeros((len(fields(cls)) - 1, count)), explicit_friction=explicit_friction)
        laws.typical[:], laws.exponent[:] = 1e-3, 2.0
        return laws

    def take(self, links: Ints) -> "Laws":
        """The laws of some of the links."""
        arrays = (getattr(self, each.name)[links] for each in fields(self)[:-1])
        return Laws(*arrays, explicit_friction=self.explicit_friction)

    def friction_only(self) -> "Laws":
        """The same laws with only the friction of the pipe's wall."""
        none = np.zeros(len(self.minor))
        return replace(self, minor=none, constant=none, exit_forward=none, exit_backward=none)

    def at(self, flow: Floats) -> tuple[Floats, Floats]:
        """Loss and slope. The arrays must not change once this has been called."""
        terms, square = self._terms, flow * flow
        smooth = square + terms.floor
        share = square / smooth
        if terms.power:
            per_flow = self.resistance * np.exp(terms.half_rise * np.log(smooth))
            slope = per_flow * (1 + 2 * terms.half_rise * share)
        else:
            per_flow, slope = np.zeros(flow.shape), np.zeros(flow.shape)
        if terms.minor:
            minor = (
                self.minor + np.where(flow > 0, self.exit_forward, self.exit_backward) if terms.exits else self.minor
            )
            minor = minor * np.sqrt(smooth)
            per_flow += minor
            slope += minor * (1 + share)
        if (pipes := terms.darcy).size:
            size = np.maximum(np.abs(flow[pipes]), 1e-30)
            factor, change = darcy_factor(size * self.reynolds[pipes], self.roughness[pipes], self.explicit_friction)
            size *= self.darcy[pipes]
            per_flow[pipes] += size * factor
            slope[pipes] += size * (2 * factor + change)
        if (fixed := terms.constant).size:
            size = np.abs(flow[fixed])
            per_flow[fixed] += self.constant[fixed] / np.maximum(size, CREEP)
            slope[fixed] += np.where(size < CREEP, self.constant[fixed] / CREEP, 0.0)
        return per_flow * flow, slope

    @cached_property
    def first_slope(self) -> Floats:
        """The chord to the typical flow: the straight-line law that a cold start solves first."""
        return self.at(self.typical)[0] / self.typical

    @cached_property
    def _terms(self) -> "_Terms":
        exits = bool(self.exit_forward.any() or self.exit_backward.any())
        return _Terms(
            floor=(_LINEAR_BELOW * self.typical) ** 2,
            half_rise=(self.exponent - 1) / 2,
            power=bool(self.resistance.any()),
            minor=exits or bool(self.minor.any()),
            exits=exits,
            darcy=np.flatnonzero(self.darcy),
            constant=np.flatnonzero(self.constant),
        )


@dataclass(frozen=True, slots=True)
class _Terms:
    """Which terms a set of laws uses, so that the others cost nothing."""

    floor: Floats
    half_rise: Floats
    power: bool
    minor: bool
    exits: bool
    darcy: Ints
    constant: Ints


class CurveLaw(Protocol):
    """The law of one link that follows a curve. It replaces the link's entry in `Laws`."""

    @property
    def first_flow(self) -> float:
        """Where a cold start begins."""

    def at(self, flow: float) -> tuple[float, float]:
        """Loss and slope. A pump's loss is negative."""


@dataclass(frozen=True, slots=True)
class FixedGain:
    """A pump that adds the same head at any flow."""

    head: float
    first_flow: float = 0.0

    def at(self, flow: float) -> tuple[float, float]:
        return -self.head, 0.0


@dataclass(frozen=True, slots=True)
class OnCurve:
    """`running` identical pumps on their curve H₁, at a ratio s of its speed.

    By the affinity laws, n pumps in parallel give H = s²·H₁(Q/(n·s)), and in series H = n·s²·H₁(Q/s).
    """

    performance: Performance
    speed: float
    running: int
    in_series: bool

    @property
    def first_flow(self) -> float:
        """On the falling side of any hump, so that Newton's method finds the stable crossing."""
        return self._scales[0] * (self.performance.peak_flow + self.performance.last_flow) / 2

    def at(self, flow: float) -> tuple[float, float]:
        flow_scale, head_scale = self._scales
        head, slope = self.performance.curve.at(max(flow, 0.0) / flow_scale)
        if flow <= 0:
            # Any rising line will do: the pump shuts once its flow is seen to reverse.
            slope = -self.performance.heads[0] / self.performance.last_flow
            head += slope * flow / flow_scale
        return -head_scale * head, -head_scale / flow_scale * slope

    @property
    def _scales(self) -> tuple[float, float]:
        parallel, series = (1, self.running) if self.in_series else (self.running, 1)
        return self.speed * parallel, self.speed**2 * series


@dataclass(frozen=True, slots=True)
class Breaker:
    """A pressure-breaker valve, as in EPANET: h = max(drop, resistance·Q·|Q|), whichever way the flow goes."""

    drop: float
    resistance: float
    first_flow: float = 0.0

    def at(self, flow: float) -> tuple[float, float]:
        loss = self.resistance * flow * abs(flow)
        return (loss, 2 * loss / flow) if loss > self.drop else (self.drop, 0.0)


@dataclass(frozen=True, slots=True)
class OnLossCurve:
    """A loss read from points, against the flow either way."""

    curve: Segments
    first_flow: float

    def at(self, flow: float) -> tuple[float, float]:
        size = max(abs(flow), CREEP)
        loss, slope = self.curve.at(size)
        return loss / size * flow, slope if size > CREEP else loss / size


def shut_off_head(law: CurveLaw) -> float | None:
    """A pump's head at no flow, in m. None for a pump of constant power, whose H = P/(ρ·g·Q) has no limit."""
    if isinstance(law, OnCurve) and not law.performance.has_end:
        return None
    return -law.at(0.0)[0]


def losses(laws: Laws, curves: dict[int, CurveLaw], flow: Floats) -> tuple[Floats, Floats]:
    """Loss and slope of every link; `curves` are by position in `flow`."""
    loss, slope = laws.at(flow)
    for link, curve in curves.items():
        loss[link], slope[link] = curve.at(float(flow[link]))
    return loss, slope
