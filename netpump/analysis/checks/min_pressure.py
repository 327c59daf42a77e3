"""`min-pressure`: a node, or the inlet of a running pump, is under its minimum pressure."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.causes import why_short
from netpump.analysis.checks.check import PRESSURE_SLACK, Check, CheckKind, Judge
from netpump.analysis.checks.requirement import (
    Dependence,
    KindDefinition,
    LinearMargins,
    Readings,
    Requirement,
    Target,
)
from netpump.analysis.needs import leaving_velocity_head
from netpump.analysis.operation import Plant
from netpump.model.elements import Outlet
from netpump.solver.state import State
from netpump.solver.system import System
from netpump.units.display import Display

# Finding a cause means tracing a run back to its source, which is too slow for every node of a town.
_MOST_EXPLAINED = 200


def residual_pressure(system: System, state: State, node: int) -> float:
    """The pressure that counts against a node's minimum, in Pa; NaN where it is cut off.

    At an outlet it is less the velocity head, where the method counts that.
    """
    model, head = system.model, float(state.head[node] - system.elevation[node])
    if model.settings.method.velocity_head and isinstance(model.nodes[system.node_ids[node]], Outlet):
        head -= leaving_velocity_head(system, state, node)
    return head * model.ambient.weight


def is_short(pressure: float, minimum: float) -> bool:
    """Whether a pressure fails a minimum, both in Pa."""
    return pressure - minimum + PRESSURE_SLACK < 0


def node_check(display: Display, id: str, pressure: float, minimum: float) -> Check:
    """The check of one node, for a study that sets its own minimum."""
    judge = Judge(display, CheckKind.MIN_PRESSURE, "pressure", PRESSURE_SLACK)
    return judge.at_least(id, f"{id} has", pressure, minimum)


class NodeMinimum(Requirement):
    """Every open outlet, and every junction that has a minimum. `at_outlets` is a least minimum for outlets, in Pa.

    A fire flow has minimums of its own, and an outage study builds this for itself, to list who is short.
    """

    kind, measure, target = CheckKind.MIN_PRESSURE, "pressure", Target.NODE
    situations = frozenset({Situation.DESIGN, Situation.TIME_STEP})

    def __init__(self, plant: Plant, at_outlets: float | None = None) -> None:
        self._needs = needs = plant.needs
        super().__init__(plant, (need.node for need in needs))
        self.minimum = np.array([plant.model.draws[need.id].min_pressure or 0.0 for need in needs])
        outlets = [row for row, need in enumerate(needs) if need.at_outlet]
        if at_outlets is not None:
            self.minimum[outlets] = np.maximum(self.minimum[outlets], at_outlets)
        self._with_velocity_head = outlets if plant.model.settings.method.velocity_head else []

    def compare(self, case: SolvedCase) -> Readings:
        pressure = case.gauge_pressure[self.at]
        for row in self._with_velocity_head:
            if not np.isnan(pressure[row]):
                pressure[row] = residual_pressure(self.system, case.state, self.at.item(row))
        return Readings(pressure, self.minimum, slack=PRESSURE_SLACK)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} has"

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        draw = case.model.draws[self.id(row)]
        return draw.min_source if self.minimum[row] == (draw.min_pressure or 0.0) else "the study"

    def note(self, case: SolvedCase, readings: Readings, row: int) -> str:
        is_explained = readings.failed[row] and case.situation is Situation.DESIGN
        if is_explained and np.count_nonzero(readings.failed[:row]) < _MOST_EXPLAINED:
            return why_short(case.findings, self._needs[row])
        return ""

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(self.weight, self.head_unknown(self.at))

    def linear_margins(self, case: SolvedCase) -> Iterator[LinearMargins]:
        yield self._linear(case, self.compare(case))._replace(sets_pump_head=True)


class InletMinimum(Requirement):
    """The `min_suction_pressure` of each pump, while it runs."""

    kind, measure, target = CheckKind.MIN_PRESSURE, "pressure", Target.PUMP

    def __init__(self, plant: Plant) -> None:
        system = plant.system
        super().__init__(plant, (pump for pump in system.pumps if system.pump(pump).min_suction_pressure is not None))
        self._minimum = np.array([system.pump(pump).min_suction_pressure for pump in self.at], dtype=float)

    def compare(self, case: SolvedCase) -> Readings:
        runs = [pump in case.running_pumps for pump in self.at.tolist()]
        pressure = np.where(runs, case.gauge_pressure[self.system.start[self.at]], np.nan)
        return Readings(pressure, self._minimum, slack=PRESSURE_SLACK)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"the inlet of {self.id(row)} has"

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return "its min_suction_pressure"

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(self.weight, self.head_unknown(self.system.start[self.at]))


DEFINITION = KindDefinition(
    CheckKind.MIN_PRESSURE, "pressure", "leave {} short of pressure", (NodeMinimum, InletMinimum)
)
