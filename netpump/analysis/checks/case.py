"""A solved network as the checks see it, and the situation that it stands for."""

from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netpump.analysis.figures import PumpResult
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Operation
from netpump.analysis.pumps.figures import pump_power
from netpump.physics import Floats
from netpump.solver.laws import OnCurve
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.steady.topology import unreferenced


class Situation(Enum):
    """Why a network was solved, which decides the checks that apply. Its value is the `case` of those checks."""

    DESIGN = "peak"  # as it is written, at its design flows
    TIME_STEP = "simulation"  # one step of a simulation
    FIRE_FLOW = "fire"  # one of the many cases of a fire study
    OUTAGE = "outage"  # with one link out of service


class RunningPump(NamedTuple):
    """A set that runs: each pump's `flow` in m³/s, how many run, and their speed as a ratio of their curve's."""

    flow: float
    running: int
    speed_ratio: float | None


class SolvedCase:
    """One solve to be checked. What several checks need is worked out once, when it is first asked for.

    `base` is the network before the fire flow or the outage, in a study that has one.
    """

    def __init__(self, findings: Findings, situation: Situation, base: Operation | None = None) -> None:
        self.findings, self.situation, self.base = findings, situation, base
        self.operation, self.state, self.conditions = findings.operation, findings.state, findings.operation.conditions
        self.system, self.model, self.display = findings.system, findings.model, findings.display
        self._powers: dict[int, PumpResult[float]] = {}

    @cached_property
    def gauge_pressure(self) -> Floats:
        """At each node, in Pa. NaN where it is cut off, or in a circuit with no tank, whose pressures are relative."""
        pressure = self.system.pressures(self.state.head)
        if self.state.references:
            pressure[unreferenced(self.system, self.conditions, self.state.references)] = np.nan
        return pressure

    @cached_property
    def running_pumps(self) -> dict[int, RunningPump]:
        """By link: the sets that are switched on and have liquid at their inlet."""
        system, operation, running_pumps = self.system, self.operation, {}
        pumps = np.array(system.pumps, dtype=np.intp)
        pumps = pumps[self.conditions.forward[pumps] & ~np.isnan(self.state.head[system.start[pumps]])]
        for pump, flow in zip(pumps.tolist(), self.state.flow[pumps].tolist(), strict=True):
            law = self.conditions.curves[pump]
            speed: float | None
            if isinstance(law, OnCurve) and pump not in operation.duties:  # the usual case, and the quick one
                running, speed = law.running, law.speed
            else:
                running, speed = self.pump_power(pump).running, self.pump_power(pump).speed_ratio
            if running:
                installed = self.model.pumps[system.link_ids[pump]]
                each_flow = installed.each(flow if flow > FLOW_SLACK else 0.0, 0.0, running)[0]
                running_pumps[pump] = RunningPump(each_flow, running, speed)
        return running_pumps

    def pump_power(self, pump: int) -> PumpResult[float]:
        """A set's operating point, efficiency and shaft power."""
        if pump not in self._powers:
            self._powers[pump] = pump_power(self.operation, pump)
        return self._powers[pump]
