"""`vapour-pressure`: the liquid boils at a node. An unknown vapour pressure counts as a full vacuum."""

import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.check import PRESSURE_SLACK, CheckKind
from netpump.analysis.checks.requirement import (
    Dependence,
    KindDefinition,
    Readings,
    Requirement,
    Target,
)
from netpump.analysis.operation import Plant
from netpump.physics import Floats, Ints, totals
from netpump.solver.state import State
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.system import System


def drained_nodes(system: System, state: State, base: State) -> Ints:
    """The nodes that are cut off in the `base`, as behind a stopped pump, and pass nothing in `state`.

    No flow depends on their staying full.
    """
    flow, own = np.abs(state.flow), slice(len(system.node_ids))
    passing = totals(system.start, flow, system.node_count) + totals(system.end, flow, system.node_count)
    return np.flatnonzero(np.isnan(base.head[own]) & (passing[own] <= FLOW_SLACK))


class StaysLiquid(Requirement):
    """Every node. A row is the node of the same number."""

    kind, measure, target = CheckKind.VAPOUR_PRESSURE, "pressure", Target.NODE

    def __init__(self, plant: Plant) -> None:
        super().__init__(plant, range(len(plant.system.node_ids)))
        self._boiling_pressure = np.full(len(self.at), plant.model.boiling_pressure)

    def compare(self, case: SolvedCase) -> Readings:
        pressure = case.gauge_pressure[: len(self.at)]
        readings = Readings(pressure, self._boiling_pressure, slack=PRESSURE_SLACK)
        if case.base is None or not readings.failed.any():
            return readings
        pressure = pressure.copy()
        pressure[drained_nodes(self.system, case.state, case.base.state)] = np.nan
        return Readings(pressure, self._boiling_pressure, slack=PRESSURE_SLACK)

    def reported(self, situation: Situation, spare: Floats) -> list[int]:
        """The nodes that boil; in a study of many cases, the worst alone. A design that passes shows the closest."""
        boiling: list[int] = np.flatnonzero(spare < 0).tolist()
        if boiling and situation in (Situation.FIRE_FLOW, Situation.OUTAGE):
            return [int(np.nanargmin(spare))]
        if boiling or situation is not Situation.DESIGN or np.isnan(spare).all():
            return boiling
        closest = np.flatnonzero(spare <= np.nanmin(spare) + PRESSURE_SLACK).tolist()
        return [min(closest, key=self.id)]

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} has"

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return "a full vacuum" if case.model.liquid.vapour_pressure is None else "the fluid's vapour pressure"

    def note(self, case: SolvedCase, readings: Readings, row: int) -> str:
        if not readings.failed[row] or case.situation is Situation.TIME_STEP:
            return " to stay liquid"
        if case.situation is Situation.DESIGN:
            return " to stay liquid: the column breaks there, so the flows shown cannot occur"
        return " to stay liquid, so this flow cannot occur"

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(self.weight, self.head_unknown(self.at))


DEFINITION = KindDefinition(CheckKind.VAPOUR_PRESSURE, "pressure", "let {} boil", (StaysLiquid,))
