"""`gradient`: a pipe loses more head to friction, for each metre, than `limits.max_gradient`."""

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
from netpump.model.elements import Pipe
from netpump.solver.coefficients import total_length


class PipeGradient(Requirement):
    """Every pipe that has a length. It is a limit for everyday service, and not for a fire flow or an outage."""

    kind, measure, target = CheckKind.GRADIENT, "gradient", Target.LINK
    situations = frozenset({Situation.DESIGN, Situation.TIME_STEP})

    def __init__(self, plant: Plant) -> None:
        model, most = plant.model, plant.model.settings.limits.max_gradient
        links = model.links.values() if most else ()
        lengths = {i: total_length(model, link) for i, link in enumerate(links) if isinstance(link, Pipe)}
        super().__init__(plant, (pipe for pipe, length in lengths.items() if length))
        self._length = np.array([lengths[pipe] for pipe in self.at.tolist()])
        self._most = np.full(len(self.at), most, dtype=float)

    def compare(self, case: SolvedCase) -> Readings:
        loss, _ = case.conditions.laws.friction_only().at(case.state.flow)
        return Readings(np.abs(loss[self.at]) / self._length, self._most, is_maximum=True)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} loses"

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return "limits.max_gradient"

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        loss, slope = case.conditions.laws.friction_only().at(case.state.flow)
        return Dependence((np.sign(loss) * slope)[self.at] / self._length, self.at)


DEFINITION = KindDefinition(CheckKind.GRADIENT, "gradient", "make {} lose too much", (PipeGradient,))
