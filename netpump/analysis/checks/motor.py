"""`motor`: the motor that a pump is given is too small, at the operating point or anywhere on the curve."""

import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.check import CheckKind
from netpump.analysis.checks.requirement import (
    KindDefinition,
    Readings,
    Requirement,
    Target,
)
from netpump.analysis.operation import Plant
from netpump.analysis.pumps.figures import motor_load


class MotorRating(Requirement):
    """The value is the rating, and the limit is the load on it.

    That load covers the whole curve, so a fire flow or an outage, which moves the pump along it, is not judged again.
    """

    kind, measure, target = CheckKind.MOTOR, "power", Target.PUMP
    situations = frozenset({Situation.DESIGN, Situation.TIME_STEP})

    def __init__(self, plant: Plant) -> None:
        ratings = {pump: rating for pump in plant.system.pumps if (rating := plant.system.pump(pump).motor)}
        super().__init__(plant, ratings)
        self._rating = np.array(list(ratings.values()), dtype=float)

    def compare(self, case: SolvedCase) -> Readings:
        load = np.full(len(self.at), np.nan)
        for row, pump in enumerate(self.at.tolist()):
            if (point := case.pump_power(pump)).shaft_power:
                here, worst = motor_load(case.model, self.id(row), point)
                load[row] = max(here, worst or 0.0)
        return Readings(np.where(np.isnan(load), np.nan, self._rating), load)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"the motor of {self.id(row)} gives"

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return "its shaft power"

    def note(self, case: SolvedCase, readings: Readings, row: int) -> str:
        model, id, point = case.model, self.id(row), case.pump_power(self.at.item(row))
        here, worst = motor_load(model, id, point)
        note = " at the worst point of its curve" if worst and worst > here else " with its margin"
        curve, supply = model.pump(id).curve, model.settings.site.frequency
        if curve and curve.frequency and curve.frequency != supply:
            note += f", as a {curve.frequency:g} Hz pump on {supply:g} Hz"
        if point.efficiency_is_estimate:
            note += ", at an estimated efficiency"
        return note


DEFINITION = KindDefinition(CheckKind.MOTOR, "power", "overload the motor of {}", (MotorRating,))
