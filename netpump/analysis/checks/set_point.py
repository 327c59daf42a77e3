"""`set-point`: an inverter set or a pressure valve cannot hold its setting."""

from dataclasses import replace

import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.check import FLOW_SHARE_SLACK, PRESSURE_SLACK, Check, CheckKind
from netpump.analysis.checks.requirement import (
    CUT_OFF,
    Dependence,
    KindDefinition,
    Readings,
    Requirement,
    Spell,
    Target,
)
from netpump.analysis.operation import Plant
from netpump.model.elements import Control, Valve
from netpump.model.resolve import Model
from netpump.physics import Floats, Mask
from netpump.solver.state import CLOSED
from netpump.solver.steady.status import FLOW_SLACK


class _SetPoint(Requirement):
    """A fire or an outage may pull a set point down. What counts then is the pressure at the outlets."""

    kind = CheckKind.SET_POINT
    situations = frozenset({Situation.DESIGN, Situation.TIME_STEP})

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return "its control" if self.target is Target.PUMP else "its setting"

    def over_time(self, worst: Check, spell: Spell) -> Check:
        if worst.ok:
            return replace(worst, value=None, limit=None, message=f"{worst.id} holds its set point whenever it runs")
        lasting = f"{worst.id} cannot hold its set point for {spell.seconds_failed / 3600:.2f} h"
        return replace(worst, message=f"{lasting}; {super().over_time(worst, spell).message}")

    def _rate(self, case: SolvedCase, readings: Readings, rate: float) -> Floats:
        """`rate`, but 0 where a set point is held: its zero margin would tell a search that no pipe can shrink."""
        return np.where(readings.failed | [link in case.operation.duties for link in self.at.tolist()], rate, 0.0)


class ValveSetting(_SetPoint):
    """A reducing or sustaining valve is judged only where it has lost control."""

    measure, target = "pressure", Target.LINK

    def __init__(self, plant: Plant) -> None:
        super().__init__(plant, np.flatnonzero(plant.system.holds >= 0))
        self._node = self.system.holds[self.at]
        self._is_sustaining = self._node == self.system.start[self.at]

    def compare(self, case: SolvedCase) -> Readings:
        system, state, hold = self.system, case.state, case.conditions.hold[self.at]
        is_starved = self._is_sustaining & (state.status[self.at] == CLOSED) & np.isnan(state.head[system.end[self.at]])
        has_lost_control = is_starved | [valve in state.unheld for valve in self.at.tolist()]
        judged = has_lost_control & ~np.isnan(hold) & ~case.conditions.shut[self.at]
        elevation = system.elevation[self._node]
        pressure = np.where(judged, (state.head[self._node] - elevation) * self.weight, np.nan)
        setting = (hold - elevation) * self.weight
        return Readings(pressure, setting, is_maximum=~self._is_sustaining, slack=PRESSURE_SLACK)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} leaves {self.system.node_ids[self._node[row]]} at"

    def note(self, case: SolvedCase, readings: Readings, row: int) -> str:
        if self.at[row] in case.state.unheld:
            return "; it stands open, since it cannot throttle a fixed flow"
        return ", so it is shut"

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(self._rate(case, readings, self.weight), self.head_unknown(self._node))


class ValveFlow(_SetPoint):
    """A flow-control valve is judged only where a duty has had to open it, to pass the fixed draws beyond."""

    measure, target = "flow", Target.LINK

    def __init__(self, plant: Plant) -> None:
        links = enumerate(plant.model.links.values())
        super().__init__(plant, (i for i, link in links if isinstance(link, Valve) and link.type == "flow-control"))

    def compare(self, case: SolvedCase) -> Readings:
        flow = np.where(np.isin(self.at, case.state.unheld), case.state.flow[self.at], np.nan)
        return Readings(flow, case.conditions.setting[self.at], is_maximum=True, slack=FLOW_SLACK)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} must pass"

    def note(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return "; it is taken as wide open, since it cannot throttle a fixed flow"


class _PumpControl(_SetPoint):
    """Judged while the set is on, but not at a duty, which ignores its control."""

    target = Target.PUMP

    def note(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return ", with every pump at top speed" if self.at[row] in case.operation.short else ""

    def _is_controlling(self, case: SolvedCase) -> Mask:
        return case.conditions.forward[self.at] & (not case.operation.at_duty)


class ControlledFlow(_PumpControl):
    """A set that holds a flow must give neither less nor more."""

    measure = "flow"

    def __init__(self, plant: Plant) -> None:
        flows = {pump: control.flow for pump, control in _controls(plant) if control.flow}
        super().__init__(plant, flows)
        self._setting = np.array(list(flows.values()), dtype=float)

    def compare(self, case: SolvedCase) -> Readings:
        flow = case.state.flow[self.at]
        flow = np.where(self._is_controlling(case), np.where(flow > FLOW_SLACK, flow, 0.0), np.nan)
        return Readings(flow, self._setting, is_maximum=flow > self._setting, slack=FLOW_SHARE_SLACK * self._setting)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} delivers"

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(self._rate(case, readings, 1.0), self.at)


class ControlledPressure(_PumpControl):
    """A set that holds a pressure, at its outlet or at a remote sensor."""

    measure = "pressure"

    def __init__(self, plant: Plant) -> None:
        system = plant.system
        controls = {pump: each for pump, each in _controls(plant) if not each.flow and each.pressure is not None}
        super().__init__(plant, controls)
        self._setting = np.array([control.pressure for control in controls.values()], dtype=float)
        sensors = (control.node or system.pump(pump).end for pump, control in controls.items())
        self._sensor = np.array([system.node_at[id] for id in sensors], dtype=np.intp)

    def compare(self, case: SolvedCase) -> Readings:
        pressure = (case.state.head[self._sensor] - self.system.elevation[self._sensor]) * self.weight
        pressure[np.isnan(pressure)] = CUT_OFF
        return Readings(np.where(self._is_controlling(case), pressure, np.nan), self._setting, slack=PRESSURE_SLACK)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} holds {self.system.node_ids[self._sensor[row]]} at"

    def check(self, case: SolvedCase, readings: Readings, row: int, when: str = "") -> Check:
        if readings.value[row] != CUT_OFF:
            return super().check(case, readings, row, when)
        message = f"{self.id(row)} cannot hold {self.system.node_ids[self._sensor[row]]}, which is cut off"
        return Check(self.kind, self.id(row), False, None, self._setting.item(row), message)

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(self._rate(case, readings, self.weight), self.head_unknown(self._sensor))


class ControlledIndexRun(_PumpControl):
    """A set that follows its index run must leave no shortfall at the end of it."""

    measure = "pressure"

    def __init__(self, plant: Plant) -> None:
        super().__init__(plant, (pump for pump, each in _controls(plant) if not each.flow and each.pressure is None))

    def compare(self, case: SolvedCase) -> Readings:
        margin, slack = np.full(len(self.at), np.nan), np.full(len(self.at), PRESSURE_SLACK)
        for row in np.flatnonzero(self._is_controlling(case)).tolist():
            if index := self._index(case, row):
                runs = case.findings.runs
                spare_head = dict(zip((need.id for need in runs.needs.each), runs.margins, strict=True))
                margin[row] = spare_head.get(index, 0.0) * self.weight
                # A terminal that meets its design-flow check has its head. Head goes as flow squared.
                needed = (need.head for need in runs.needs.each if need.id == index and need.terminal is not None)
                slack[row] += 2 * FLOW_SHARE_SLACK * next(needed, 0.0) * self.weight
        return Readings(margin, np.zeros(len(self.at)), slack=slack)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} leaves {self._index(case, row)} a margin of"

    def _index(self, case: SolvedCase, row: int) -> str | None:
        run = case.findings.runs.of_pump(self.at.item(row))
        return run.index if run else None


def holds_flow(model: Model, id: str) -> bool:
    """Whether the set point of a link is a flow. Any other is a pressure."""
    if isinstance(link := model.links.get(id), Valve):
        return link.type == "flow-control"
    control = model.pump(id).control if id in model.pumps else None
    return bool(control and control.flow)


def _controls(plant: Plant) -> list[tuple[int, Control]]:
    return [(pump, control) for pump in plant.system.pumps if (control := plant.system.pump(pump).control)]


DEFINITION = KindDefinition(
    CheckKind.SET_POINT,
    "pressure",
    "keep {} from its set point",
    (ValveSetting, ValveFlow, ControlledFlow, ControlledPressure, ControlledIndexRun),
)
