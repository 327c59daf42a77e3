"""The checks without which a case's flows cannot be believed, made quickly enough for thousands of cases."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from netpump.analysis.checks import PRESSURE_SLACK, Judge
from netpump.analysis.figures import Check
from netpump.analysis.operation import Operation
from netpump.physics import Ints, totals
from netpump.physics.suction import npsh_available
from netpump.solver.laws import OnCurve
from netpump.solver.state import State
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.system import System
from netpump.units.display import Display


class Solved(NamedTuple):
    """`staging` has the pumps running and their speed, for each set with a curve."""

    state: State
    staging: Mapping[int, tuple[int, float]]


def solved_in(operation: Operation) -> Solved:
    laws = operation.conditions.curves.items()
    on_curve = {pump: (law.running, law.speed) for pump, law in laws if isinstance(law, OnCurve)}
    return Solved(operation.state, on_curve | operation.staging)


def drained_nodes(system: System, state: State, base: State) -> Ints:
    """Those that are cut off in the `base`, as behind a stopped pump, and pass nothing in `state`.

    No flow depends on their staying full.
    """
    flow, own = np.abs(state.flow), slice(len(system.node_ids))
    passing = totals(system.start, flow, system.node_count) + totals(system.end, flow, system.node_count)
    return np.flatnonzero(np.isnan(base.head[own]) & (passing[own] <= FLOW_SLACK))


class Soundness:
    """Finds liquid that boils, and pumps off their curve or short of suction.

    What is wrong in the `base` already is in `standing`, and is no case's fault. Where a circuit has no tank,
    pressures are only relative, and are not judged.
    """

    def __init__(self, system: System, base: Solved) -> None:
        self.system, self.model, ambient = system, system.model, system.model.ambient
        self.display = Display(self.model.settings.units)
        self._boils = self.model.boiling_pressure
        own = np.arange(system.node_count) < len(system.node_ids)
        self._least_head = np.where(own, system.elevation + self._boils / ambient.weight, np.nan)
        self._base = base.state
        self._known: set[tuple[str, str]] = set()
        self.standing = list(self.faults(base))
        self._known = {(check.kind, check.id) for check in self.standing}
        self._least_head[base.state.head < self._least_head] = np.nan

    def on_pressure(self, kind: str) -> Judge:
        return Judge(self.display, kind, "pressure", PRESSURE_SLACK)

    def faults(self, solved: Solved) -> Iterator[Check]:
        spare = solved.state.head - self._least_head
        if (least := float(np.fmin.reduce(spare))) < 0:
            spare[drained_nodes(self.system, solved.state, self._base)] = np.nan
            least = float(np.fmin.reduce(spare))
        least *= self.model.ambient.weight
        if least < -PRESSURE_SLACK and not solved.state.references:
            id, note = self.system.node_ids[np.nanargmin(spare)], " to stay liquid, so this flow cannot occur"
            yield self.on_pressure("vapour-pressure").at_least(id, f"{id} has", self._boils + least, self._boils, note)
        for pump in self.system.pumps:
            if solved.state.flow[pump] > FLOW_SLACK:
                yield from (each for each in self._pump(pump, solved) if (each.kind, each.id) not in self._known)

    def _pump(self, pump: int, solved: Solved) -> Iterator[Check]:
        id, inlet, ambient = self.system.link_ids[pump], self.system.start[pump], self.model.ambient
        record, installed, required = self.model.pump(id), self.model.pumps[id], None
        running, speed = solved.staging.get(pump, (0, 0.0))
        if installed.performance and installed.performance.has_end and running and speed:
            flow = installed.each(float(solved.state.flow[pump]), 0.0, running)[0]
            required, last = installed.performance.npshr(flow, speed), speed * installed.performance.last_flow
            if flow > last * (1 + 1e-6):
                judge = Judge(self.display, "curve-range", "flow")
                yield judge.at_most(id, f"{id} runs at", flow, last, ", the end of its curve")
        if solved.state.references:
            return
        required, vapour = record.npshr if required is None else required, self.model.liquid.vapour_pressure
        pressure = float(solved.state.head[inlet] - self.system.elevation[inlet]) * ambient.weight
        if required is not None and vapour is not None:
            available = npsh_available(pressure, ambient.atmosphere, vapour, ambient.weight)
            if available < (required := required + self.model.settings.limits.npsh_margin) - 1e-9:
                yield Judge(self.display, "npsh", "head").at_least(id, f"{id} has an NPSH of", available, required)
        if (least := record.min_suction_pressure) is not None and pressure < least - PRESSURE_SLACK:
            yield self.on_pressure("min-pressure").at_least(id, f"the inlet of {id} has", pressure, least)
