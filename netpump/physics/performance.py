"""One pump's head, efficiency, power and NPSH required, at any speed.

Speed follows the affinity laws: at a speed ratio s, flow goes as s, head as s² and power as s³. They hold for
rotodynamic pumps that do not cavitate, and are less accurate far from the speed of the curve.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netpump.physics import GRAVITY
from netpump.physics.curves import Cubic, HeadCurve, fit_curve
from netpump.physics.roots import find_root

# How flow follows the impeller's diameter; head follows its square under all three laws.
TRIM_FLOW_EXPONENT = {"affinity": 1, "constant-width": 2, "similar": 3}
# The usual preferred operating region, as shares of the best-efficiency flow.
PREFERRED_REGION = (0.7, 1.2)
_SAMPLES = 200
_LEAST_EFFICIENCY = 0.01

Points = tuple[float, ...]


@dataclass(frozen=True)
class Performance:
    """The published points of one pump, in m³/s, m and fractions. Methods take the speed as a ratio of the curve's.

    `powers` are at the shaft, in W for each kg/m³ of the liquid. A column with no flows of its own stands at `flows`.
    `slow_is_worse` lowers a published efficiency with speed as EPANET does: η = 1 − (1 − η)·s^−0.1, and at least 1 %.
    """

    flows: Points
    heads: Points
    efficiencies: Points = ()
    npshrs: Points = ()
    fit: str = "smooth"
    powers: Points = ()
    efficiency_flows: Points = ()
    npshr_flows: Points = ()
    power_flows: Points = ()
    slow_is_worse: bool = False

    @cached_property
    def curve(self) -> HeadCurve:
        return fit_curve(self.flows, self.heads, self.fit)

    @property
    def last_flow(self) -> float:
        """The end of the curve: its last point, or for a single point twice its flow, where its head runs out."""
        return self.flows[-1] * (2 if len(self.flows) == 1 else 1)

    @property
    def has_end(self) -> bool:
        """A constant-power pump has neither shut-off nor a last flow."""
        return self.fit != "constant-power"

    @property
    def peak_flow(self) -> float:
        """The flow at the top of a hump; zero where the head only falls."""
        top = max(self.heads)
        return self.flows[self.heads.index(top)] if top > self.heads[0] else 0.0

    @cached_property
    def best_flow(self) -> float | None:
        """The published flow of best efficiency, or the middle of several that tie; None with no efficiency."""
        flows = (self.efficiency_flows if self.efficiencies else self.power_flows) or self.flows
        efficiencies = {flow: self.efficiency(flow) or 0.0 for flow in flows if flow > 0}
        top = max(efficiencies.values(), default=0.0)
        best = [flow for flow, efficiency in efficiencies.items() if efficiency >= top * (1 - 1e-9)]
        return (best[0] + best[-1]) / 2 if top else None

    @cached_property
    def rated_flow(self) -> float:
        """The flow that the pump was made for: of best efficiency, or its one point, or else of most water power."""
        if self.best_flow or len(self.flows) == 1:
            return self.best_flow or self.flows[0]
        return max(np.linspace(0, self.last_flow, _SAMPLES + 1).tolist(), key=lambda flow: flow * self.head(flow))

    def head(self, flow: float, speed: float = 1.0) -> float:
        """H(Q) = s²·H₁(Q/s), in m, where H₁ is the published curve.

        >>> Performance(flows=(0.01,), heads=(30.0,)).head(0.005, speed=0.5)
        7.5
        """
        return speed**2 * self.curve.at(flow / speed)[0]

    def efficiency(self, flow: float, speed: float = 1.0) -> float | None:
        """The efficiency of the matching point at full speed. It is held at the last point's value beyond it.

        One figure holds at every flow. EPANET's fits join the points with straight lines, and hold both ends.
        """
        matching = self._efficiency_at(flow / speed)
        if matching is None or not self.slow_is_worse:
            return matching
        return max(1 - (1 - matching) * speed**-0.1, _LEAST_EFFICIENCY)

    def power(self, flow: float, density: float, speed: float = 1.0, efficiency: float | None = None) -> float | None:
        """The shaft power in W: P = ρ·g·Q·H/η, with `density` in kg/m³. `efficiency` is used if the curve has none.

        At no flow or no head that formula fails, so the published power is used, times s³; None if there is none.

        >>> round(Performance(flows=(0.01,), heads=(30.0,)).power(0.01, 1000, efficiency=0.6))
        4903
        """
        useful, efficiency = GRAVITY * flow * self.head(flow, speed), self.efficiency(flow, speed) or efficiency
        if useful > 0 and efficiency:
            return density * useful / efficiency
        return density * speed**3 * self._published_power(flow / speed) if len(self.powers) > 1 else None

    def npshr(self, flow: float, speed: float = 1.0) -> float | None:
        """NPSHr(Q) = s²·NPSHr₁(Q/s). It is never taken lower beyond the published points than at their ends."""
        if len(self.npshrs) < 2:
            return speed**2 * self.npshrs[0] if self.npshrs else None
        flow = max(flow / speed, self._npshr.flows[0])
        required = self._npshr.at(flow)[0]
        return speed**2 * (max(required, self.npshrs[-1]) if flow > self._npshr.flows[-1] else required)

    def greatest_power(self, density: float, speed: float = 1.0, efficiency: float | None = None) -> float | None:
        """The most shaft power anywhere on the curve. `efficiency` stands in where the curve has none.

        Below the first published efficiency the power is a guess, and is left out. So is the stretch that runs down to
        a point of no efficiency, where it would be zero over zero.
        """
        if not self.has_end:
            return None
        first, last = 0.0, self.last_flow
        if len(self.efficiencies) > 1:
            working = [q for q, eta in zip(self.efficiency_flows or self.flows, self.efficiencies, strict=True) if eta]
            first = min(next((q for q in working if q > 0), 0.0), last)
            last = last if self.efficiencies[-1] else min(max(working, default=last), last)
        flows = [*np.linspace(first, last, _SAMPLES + 1).tolist(), *([0.0] if self.powers else [])]
        return max(filter(None, (self.power(q * speed, density, speed, efficiency) for q in flows)), default=None)

    def ratio_through(self, flow: float, head: float) -> float:
        """The speed ratio s at which the curve passes through a point: s²·H₁(Q/s) = H.

        >>> round(Performance(flows=(0.01,), heads=(30.0,)).ratio_through(0.005, 7.5), 6)
        0.5
        """
        return find_root(lambda speed: self.head(flow, speed) - head, 1e-6, 1.0)

    def trim_through(self, flow: float, head: float, speed: float, law: str) -> float:
        """The ratio of the impeller's diameter at which the curve, at this speed, passes through a point."""
        exponent = TRIM_FLOW_EXPONENT[law]
        return find_root(lambda r: r**2 * self.head(flow / r**exponent, speed) - head, 1e-6, 1.0)

    def trimmed(self, ratio: float, law: str) -> "Performance":
        """With the impeller's diameter times r: head goes as r², and flow as `TRIM_FLOW_EXPONENT` says.

        These laws are approximate, and best for a small cut. Cutting an impeller leaves its eye as it was, and so NPSHr
        at each flow too. Under "similar" the whole pump is scaled, and NPSHr goes as r².
        """
        flow = ratio ** TRIM_FLOW_EXPONENT[law]
        if law == "similar":
            return self.scaled(flow, ratio**2, ratio**2)
        return replace(self.scaled(flow, ratio**2), npshr_flows=self.npshr_flows or self.flows)

    def scaled(self, flow: float = 1.0, head: float = 1.0, npshr: float = 1.0) -> "Performance":
        """The same pump with each column multiplied."""
        return replace(
            self,
            flows=_times(flow, self.flows),
            heads=_times(head, self.heads),
            npshrs=_times(npshr, self.npshrs),
            powers=_times(flow * head, self.powers),
            efficiency_flows=_times(flow, self.efficiency_flows),
            npshr_flows=_times(flow, self.npshr_flows),
            power_flows=_times(flow, self.power_flows),
        )

    def _efficiency_at(self, flow: float) -> float | None:
        if self.efficiencies:
            flows = self.efficiency_flows or self.flows
            if self.fit != "smooth" or len(flows) == 1:
                return float(np.interp(flow, flows, self.efficiencies))
            return self._efficiency.at(min(flow, flows[-1]))[0]
        if not self.powers:
            return None
        flows = self.power_flows or self.flows
        flow = flows[0] if len(flows) == 1 else min(flow, flows[-1])
        return min(max(GRAVITY * flow * self.head(flow) / self._published_power(flow), 0.0), 1.0)

    def _published_power(self, flow: float) -> float:
        """Before the first point it runs on along its tangent, down to no less than half that point's power."""
        if len(self.powers) == 1:
            return self.powers[0]
        return max(self._power.at(min(flow, self._power.flows[-1]))[0], min(self.powers) / 2)

    @cached_property
    def _efficiency(self) -> Cubic:
        flows = self.efficiency_flows or self.flows
        return Cubic((0.0, *flows), (0.0, *self.efficiencies)) if flows[0] > 0 else Cubic(flows, self.efficiencies)

    @cached_property
    def _npshr(self) -> Cubic:
        return Cubic(self.npshr_flows or self.flows, self.npshrs)

    @cached_property
    def _power(self) -> Cubic:
        return Cubic(self.power_flows or self.flows, self.powers)


def _times(factor: float, points: Points) -> Points:
    return tuple(factor * point for point in points)
