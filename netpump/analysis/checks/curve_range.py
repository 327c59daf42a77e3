"""`curve-range`: a pump runs past the last point of its curve, where its head and power are not known."""

import numpy as np

from netpump.analysis.checks.case import SolvedCase
from netpump.analysis.checks.check import CheckKind
from netpump.analysis.checks.requirement import (
    Dependence,
    KindDefinition,
    Readings,
    Requirement,
    Target,
)
from netpump.analysis.operation import Plant
from netpump.physics.performance import Performance

# As a share of the last flow: the rounding of a solve.
_SLACK = 1e-6


def is_past_end(curve: Performance, flow: float, speed_ratio: float) -> bool:
    """Whether one pump's flow, in m³/s, is past the end of its curve, at a point that is not solved."""
    return curve.has_end and flow > (speed_ratio + _SLACK) * curve.last_flow


class WithinCurve(Requirement):
    """Each running pump whose curve has an end. By the affinity laws, that flow is in proportion to the speed."""

    kind, measure, target = CheckKind.CURVE_RANGE, "flow", Target.PUMP

    def __init__(self, plant: Plant) -> None:
        curves = {plant.system.link_at[id]: installed.performance for id, installed in plant.model.pumps.items()}
        ends = {pump: curve.last_flow for pump, curve in curves.items() if curve and curve.has_end}
        super().__init__(plant, ends)
        self._last_flow = np.array(list(ends.values()), dtype=float)
        self._slack = _SLACK * self._last_flow

    def compare(self, case: SolvedCase) -> Readings:
        flow, speed = np.full((2, len(self.at)), np.nan)
        for row, point in enumerate(map(case.running_pumps.get, self.at.tolist())):
            if point and point.speed_ratio:
                flow[row], speed[row] = point.flow, point.speed_ratio
        return Readings(flow, speed * self._last_flow, is_maximum=True, slack=self._slack)

    def subject(self, case: SolvedCase, row: int) -> str:
        is_set = case.running_pumps[self.at.item(row)].running > 1
        return f"each pump of {self.id(row)} runs at" if is_set else f"{self.id(row)} runs at"

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return "its curve"

    def note(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return ", the end of its curve"

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        share = np.zeros(len(self.at))
        for row, point in enumerate(map(case.running_pumps.get, self.at.tolist())):
            if point:
                share[row] = case.model.pumps[self.id(row)].each(1.0, 0.0, point.running)[0]
        return Dependence(share, self.at)


DEFINITION = KindDefinition(CheckKind.CURVE_RANGE, "flow", "run {} past the end of its curve", (WithinCurve,))
