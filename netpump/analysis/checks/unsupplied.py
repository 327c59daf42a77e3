"""`unsupplied`: an outlet that draws, or a node that has a minimum pressure, is cut off from every source."""

from dataclasses import replace

import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.causes import why_cut_off
from netpump.analysis.checks.check import Check, CheckKind
from netpump.analysis.checks.requirement import (
    CUT_OFF,
    KindDefinition,
    Readings,
    Requirement,
    Spell,
    Target,
)
from netpump.analysis.operation import Plant
from netpump.model.elements import Outlet
from netpump.model.values.series import clock_text
from netpump.physics import Mask


def cut_off_check(id: str, minimum: float | None, cause: str = "") -> Check:
    """The failed check of one node. `minimum` is the pressure that it needs, in Pa."""
    message = f"{id} has no supply: {cause}" if cause else f"{id} has no supply"
    return Check(CheckKind.UNSUPPLIED, id, False, None, minimum, message)


class Supplied(Requirement):
    """Only a node that fails is judged. A fire or an outage study names those that it cuts off in its own results."""

    kind, measure, target = CheckKind.UNSUPPLIED, "pressure", Target.NODE
    situations = frozenset({Situation.DESIGN, Situation.TIME_STEP})

    def __init__(self, plant: Plant) -> None:
        model, system = plant.model, plant.system
        draws = {
            i: model.draws[id]
            for i, (id, node) in enumerate(model.nodes.items())
            if id in model.draws and not (isinstance(node, Outlet) and node.status == "closed")
        }
        super().__init__(plant, draws)
        self._draws = np.array([draw.draws for draw in draws.values()], dtype=bool)
        self._has_minimum = np.array([draw.min_pressure is not None for draw in draws.values()], dtype=bool)
        self._outflows = np.array([*system.driven_demands, *system.nozzle_of.values()], dtype=np.intp)
        self._zeros = np.zeros(len(draws))
        self._causes: tuple[SolvedCase, dict[int, str]] | None = None

    def compare(self, case: SolvedCase) -> Readings:
        fails = np.isnan(case.state.head[self.at])
        if fails.any():
            fails &= self._needs_supply(case)
        return Readings(np.where(fails, CUT_OFF, np.nan), self._zeros)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} has"

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return case.model.draws[self.id(row)].min_source

    def check(self, case: SolvedCase, readings: Readings, row: int, when: str = "") -> Check:
        id, cause = self.id(row), ""
        if case.situation is Situation.DESIGN:
            if self._causes is None or self._causes[0] is not case:
                self._causes = case, why_cut_off(case.findings)
            cause = self._causes[1][self.at.item(row)]
        return cut_off_check(id, case.model.draws[id].min_pressure, cause)

    def over_time(self, worst: Check, spell: Spell) -> Check:
        message = f"{worst.message} at {clock_text(spell.time)}, and for {spell.seconds_failed / 3600:.2f} h in all"
        return replace(worst, limit=None, message=message)

    def _needs_supply(self, case: SolvedCase) -> Mask:
        conditions = case.conditions
        if case.situation is not Situation.TIME_STEP:
            return self._draws | self._has_minimum | (conditions.demand[self.at] != 0)
        # An outlet needs no supply while its pattern draws nothing.
        draws_now = conditions.demand > 0
        draws_now[self.system.start[self._outflows[conditions.forward[self._outflows]]]] = True
        return np.where(self._draws, draws_now[self.at], self._has_minimum)


DEFINITION = KindDefinition(CheckKind.UNSUPPLIED, "pressure", "cut {} off", (Supplied,))
