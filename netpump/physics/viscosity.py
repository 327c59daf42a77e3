"""A pump's curve on a viscous liquid, from its curve on water, by ANSI/HI 9.6.7.

The method is an empirical fit, for rotodynamic pumps on Newtonian liquids. One parameter, B, gives factors for flow,
head and efficiency. There is no correction up to B = 1, and from B = 40 it is unreliable. NPSHr is not corrected.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property

from netpump.physics.curves import HeadCurve
from netpump.physics.performance import TRIM_FLOW_EXPONENT, Performance
from netpump.physics.roots import find_root

CORRECTED_ABOVE = 10e-6  # kinematic viscosity, m²/s
UNRELIABLE_FROM = 40.0  # B
# Far past its range the fit would take the efficiency to nothing, and the power to infinity.
_GREATEST_B = 100.0
_LEAST_HEAD_FACTOR = 0.05


@dataclass(frozen=True, slots=True)
class Correction:
    """The factors that go with the parameter B. There are none up to B = 1.

    >>> correction = Correction(parameter_b(120e-6, 110 / 3600, 77, 2950 / 60))
    >>> round(correction.b, 2), round(correction.flow, 3), round(correction.efficiency, 3)
    (5.52, 0.938, 0.738)
    """

    b: float

    @property
    def flow(self) -> float:
        """C_Q = 2.71^(−0.165·(log₁₀B)^3.15)."""
        return 2.71 ** (-0.165 * math.log10(self._b) ** 3.15)

    @property
    def efficiency(self) -> float:
        """C_η = B^(−0.0547·B^0.69)."""
        return self._b ** (-0.0547 * self._b**0.69)

    def head(self, of_best: float) -> float:
        """C_H = 1 − (1 − C_Q)·(Q/Q_bep)^0.75, with both flows on water."""
        return max(1 - (1 - self.flow) * of_best**0.75, _LEAST_HEAD_FACTOR)

    @property
    def _b(self) -> float:
        return min(max(self.b, 1.0), _GREATEST_B)


def parameter_b(viscosity: float, flow: float, head: float, speed: float) -> float:
    """B = 16.5·ν^0.5·H^0.0625 / (Q^0.375·N^0.25), with ν in cSt, H in m, Q in m³/h and N in rpm.

    The arguments are in SI: m²/s; the best-efficiency point on water, in m³/s and m for one stage; and rev/s.
    """
    return 16.5 * (1e6 * viscosity) ** 0.5 * head**0.0625 / ((3600 * flow) ** 0.375 * (60 * speed) ** 0.25)


def parameter_b_of_duty(viscosity: float, flow: float, head: float) -> float:
    """B for a pump not yet chosen: B = 2.80·ν^0.5 / (Q^0.25·H^0.125), with ν in cSt, Q in m³/h and H in m.

    The arguments are in SI: m²/s, and the duty on the liquid in m³/s and m for one stage.

    >>> round(parameter_b_of_duty(120e-6, 100 / 3600, 70), 2)
    5.7
    """
    return 2.80 * (1e6 * viscosity) ** 0.5 / ((3600 * flow) ** 0.25 * head**0.125)


@dataclass(frozen=True, slots=True)
class _ViscousCurve:
    """H(C_Q·Q_water) = C_H·H_water(Q_water). `best` is the best-efficiency flow on water."""

    water: Performance
    best: float
    correction: Correction

    def at(self, flow: float) -> tuple[float, float]:
        on_water = flow / self.correction.flow
        head, slope = self.water.curve.at(on_water)
        factor = self.correction.head(on_water / self.best)
        fall = 0.75 * (1 - factor) / on_water if on_water and factor > _LEAST_HEAD_FACTOR else 0.0
        return factor * head, (factor * slope - fall * head) / self.correction.flow


@dataclass(frozen=True, kw_only=True)
class Viscous(Performance):
    """`water` on a liquid. `b` is B at the curve's speed, and `best` the best-efficiency flow on water.

    B goes as 1/√speed, so each method corrects for the speed that it is asked about. The points and `curve` are those
    corrected for running at `speed`.
    """

    water: Performance = field(repr=False)
    best: float
    b: float
    speed: float

    @classmethod
    def of(cls, water: Performance, best: float, b: float, speed: float) -> "Viscous":
        correction = Correction(b / math.sqrt(speed))
        return cls(
            tuple(correction.flow * flow for flow in water.flows),
            tuple(correction.head(q / best) * h for q, h in zip(water.flows, water.heads, strict=True)),
            fit=water.fit,
            water=water,
            best=best,
            b=b,
            speed=speed,
        )

    def correction(self, speed: float) -> Correction:
        return Correction(self.b / math.sqrt(speed))

    @cached_property
    def curve(self) -> HeadCurve:
        return _ViscousCurve(self.water, self.best, self.correction(self.speed))

    @cached_property
    def best_flow(self) -> float | None:
        return self.water.best_flow and self.water.best_flow * self.correction(self.speed).flow

    def head(self, flow: float, speed: float = 1.0) -> float:
        return speed**2 * _ViscousCurve(self.water, self.best, self.correction(speed)).at(flow / speed)[0]

    def efficiency(self, flow: float, speed: float = 1.0) -> float | None:
        correction = self.correction(speed)
        on_water = self.water.efficiency(flow / correction.flow, speed)
        return on_water and on_water * correction.efficiency

    def npshr(self, flow: float, speed: float = 1.0) -> float | None:
        return self.water.npshr(flow / self.correction(speed).flow, speed)

    def greatest_power(self, density: float, speed: float = 1.0, efficiency: float | None = None) -> float | None:
        """`efficiency` stands in where the curve has none, and is on the liquid."""
        if self.water.best_flow is None:
            return super().greatest_power(density, speed, efficiency)
        correction, water = self.correction(speed), self.water
        flows = [water.last_flow * i / 100 for i in range(101)]
        flows = [q for q in flows if q >= min(self.best / 2, water.last_flow)]
        powers = (correction.head(q / self.best) * (water.power(q * speed, density, speed) or 0.0) for q in flows)
        return max(powers) * correction.flow / correction.efficiency

    def trim_through(self, flow: float, head: float, speed: float, law: str) -> float:
        return find_root(lambda ratio: self.trimmed(ratio, law).head(flow, speed) - head, 1e-3, 1.0)

    def trimmed(self, ratio: float, law: str) -> "Viscous":
        return self._resized(self.water.trimmed(ratio, law), ratio ** TRIM_FLOW_EXPONENT[law], ratio**2)

    def scaled(self, flow: float = 1.0, head: float = 1.0, npshr: float = 1.0) -> "Viscous":
        """More stages, or a second eye, leave B as it is."""
        return Viscous.of(self.water.scaled(flow, head, npshr), self.best * flow, self.b, self.speed)

    def _resized(self, water: Performance, flow: float, head: float) -> "Viscous":
        return Viscous.of(water, self.best * flow, self.b * head**0.0625 / flow**0.375, self.speed)
