"""`velocity`: a pipe runs faster than `limits.max_velocity` or its service allows, or under `limits.min_velocity`."""

import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.check import CheckKind
from netpump.analysis.checks.requirement import (
    Dependence,
    KindDefinition,
    Readings,
    Requirement,
    Target,
)
from netpump.analysis.operation import Plant
from netpump.catalogue.limits import VELOCITY_BY_SERVICE
from netpump.model.elements import Pipe
from netpump.model.resolve import Model
from netpump.physics import Floats
from netpump.physics.friction import bore_area
from netpump.solver.steady.status import FLOW_SLACK


def greatest_velocity(model: Model) -> float | None:
    """The limit in m/s: the one that is written, or else that of the service."""
    limits = model.settings.limits
    return limits.max_velocity or (VELOCITY_BY_SERVICE[limits.service][1] if limits.service else None)


class PipeVelocity(Requirement):
    """Each pipe has one check: against the minimum if it flows and is too slow, and otherwise against the maximum.

    These are limits for everyday service, on noise, wear and silt, so they do not apply to a fire flow or an outage.
    """

    kind, measure, target = CheckKind.VELOCITY, "velocity", Target.LINK
    situations = frozenset({Situation.DESIGN, Situation.TIME_STEP})

    def __init__(self, plant: Plant) -> None:
        model = plant.model
        self._most, self._least = greatest_velocity(model), model.settings.limits.min_velocity
        links = model.links.values() if self._most or self._least else ()
        pipes = {i: link for i, link in enumerate(links) if isinstance(link, Pipe)}
        super().__init__(plant, pipes)
        self._area = bore_area(np.array([model.conduits[pipe.id].bore for pipe in pipes.values()]))

    def compare(self, case: SolvedCase) -> Readings:
        flow = np.abs(case.state.flow[self.at])
        speed, by_minimum = flow / self._area, np.zeros(len(flow), dtype=bool)
        if self._least:
            by_minimum = (flow > FLOW_SLACK) & ((speed < self._least) | (not self._most))
        limit = np.where(by_minimum, self._least or np.nan, self._most or np.nan)
        return Readings(np.where(np.isnan(limit), np.nan, speed), limit, is_maximum=~by_minimum)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} runs at"

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        limits = case.model.settings.limits
        if readings.limit[row] != self._most:
            return "limits.min_velocity"
        return "limits.max_velocity" if limits.max_velocity else f"limits.service: {limits.service}"

    def severity(self, readings: Readings) -> Floats:
        """A pipe is judged at its fastest. Every pipe is slow at night; the minimum is one that it must reach."""
        return readings.value

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(np.sign(case.state.flow[self.at]) / self._area, self.at)


DEFINITION = KindDefinition(CheckKind.VELOCITY, "velocity", "make {} too fast", (PipeVelocity,))
