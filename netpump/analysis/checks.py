"""The checks on nodes and links, one function each. A message gives the value, the limit and the shortfall."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netpump.analysis.causes import why_cut_off, why_short, why_starved
from netpump.analysis.figures import Check
from netpump.analysis.findings import Findings
from netpump.catalogue.limits import VELOCITY_BY_SERVICE
from netpump.model.elements import Outlet, Pipe
from netpump.solver.state import CLOSED
from netpump.solver.steady.status import FLOW_SLACK
from netpump.units.display import Display, Measure

# A limit is met within these: rounding in a solve, and what a balancing valve can be set to.
PRESSURE_SLACK, FLOW_SHARE_SLACK = 0.5, 0.002
NODE_CHECK_KINDS = ("unsupplied", "min-pressure", "max-pressure", "vapour-pressure")
_MOST_EXPLAINED = 200


@dataclass(frozen=True, slots=True)
class Judge:
    """Makes checks of one kind, on one measure."""

    display: Display
    kind: str
    measure: Measure
    slack: float = 1e-9

    def at_least(self, id: str, subject: str, value: float, limit: float, note: str = "") -> Check:
        ok, text = bool(value >= limit - self.slack), self._text
        verdict = f"needs {text(limit)}" if ok else f"{text(limit - value)} short of the {text(limit)} it needs"
        return Check(
            self.kind, id, ok, float(value), float(limit), f"{subject} {text(value)}, {'and ' * ok}{verdict}{note}"
        )

    def at_most(self, id: str, subject: str, value: float, limit: float, note: str = "") -> Check:
        ok, text = bool(value <= limit + self.slack), self._text
        verdict = "within" if ok else f"{text(value - limit)} over"
        return Check(
            self.kind,
            id,
            ok,
            float(value),
            float(limit),
            f"{subject} {text(value)}, {verdict} its limit of {text(limit)}{note}",
        )

    def _text(self, si: float) -> str:
        return self.display.text(si, self.measure)


def unsupplied(findings: Findings) -> Iterator[Check]:
    model, system = findings.model, findings.system
    cut_off = np.flatnonzero(np.isnan(findings.state.head[: len(system.node_ids)])).tolist()
    causes = why_cut_off(findings) if cut_off else {}
    for i in cut_off:
        node, draw = model.nodes[system.node_ids[i]], model.draws.get(system.node_ids[i])
        is_closed = isinstance(node, Outlet) and node.status == "closed"
        if (
            draw
            and not is_closed
            and (findings.operation.conditions.demand[i] or draw.draws or draw.min_pressure is not None)
        ):
            yield Check("unsupplied", node.id, False, None, draw.min_pressure, f"{node.id} has no supply: {causes[i]}")


def min_pressure(findings: Findings) -> Iterator[Check]:
    judge, weight = Judge(findings.display, "min-pressure", "pressure", PRESSURE_SLACK), findings.model.ambient.weight
    short = 0
    for need, margin in zip(findings.runs.needs.each, findings.runs.margins.tolist(), strict=True):
        if need.terminal is None and not np.isnan(margin):
            limit = findings.model.draws[need.id].min_pressure or 0.0
            short += margin * weight < -PRESSURE_SLACK
            cause = why_short(findings, need) if margin * weight < -PRESSURE_SLACK and short <= _MOST_EXPLAINED else ""
            yield judge.at_least(need.id, f"{need.id} has", limit + margin * weight, limit, cause)


def max_pressure(findings: Findings) -> Iterator[Check]:
    judge, at = Judge(findings.display, "max-pressure", "pressure", PRESSURE_SLACK), findings.system.node_at
    limited = {
        id: d for id, d in findings.model.draws.items() if d.max_pressure is not None and findings.runs.judged[at[id]]
    }
    at_rest = findings.pressure
    if any(draw.is_judged_at_rest for draw in limited.values()):
        at_rest = findings.pressure_at_rest
    for id, draw in limited.items():
        flowing, resting = findings.pressure[at[id]], at_rest[at[id]]
        worse_at_rest = draw.is_judged_at_rest and resting > flowing + PRESSURE_SLACK
        note = " (with every tap shut)" if worse_at_rest else ""
        yield judge.at_most(id, f"{id} has", resting if worse_at_rest else flowing, draw.max_pressure or 0.0, note)


def vapour_pressure(findings: Findings) -> Iterator[Check]:
    """Every node that boils, or else the one that comes closest. An unknown vapour pressure counts as a full vacuum."""
    system, judge = findings.system, Judge(findings.display, "vapour-pressure", "pressure", PRESSURE_SLACK)
    limit = findings.model.boiling_pressure
    pressure = np.where(findings.runs.judged, findings.pressure, np.inf)[: len(system.node_ids)]
    if np.isfinite(pressure).any():
        boiling = np.flatnonzero(pressure < limit - PRESSURE_SLACK).tolist()
        note = " to stay liquid" + (": the column breaks there, so the flows shown cannot occur" if boiling else "")
        lowest = np.flatnonzero(pressure <= pressure.min() + PRESSURE_SLACK).tolist()
        for i in boiling or [min(lowest, key=system.node_ids.__getitem__)]:
            yield judge.at_least(system.node_ids[i], f"{system.node_ids[i]} has", pressure[i], limit, note)


def velocity(findings: Findings) -> Iterator[Check]:
    limits, judge = findings.model.settings.limits, Judge(findings.display, "velocity", "velocity")
    most = limits.max_velocity or (VELOCITY_BY_SERVICE[limits.service][1] if limits.service else None)
    for i, id in _pipes(findings) if most or limits.min_velocity else ():
        speed = findings.velocity[i]
        slow = (
            limits.min_velocity
            and abs(findings.state.flow[i]) > FLOW_SLACK
            and (speed < limits.min_velocity or not most)
        )
        if slow and limits.min_velocity:
            yield judge.at_least(id, f"{id} runs at", speed, limits.min_velocity)
        elif most:
            yield judge.at_most(id, f"{id} runs at", speed, most)


def gradient(findings: Findings) -> Iterator[Check]:
    if most := findings.model.settings.limits.max_gradient:
        judge = Judge(findings.display, "gradient", "gradient")
        for i, id in _pipes(findings):
            if not np.isnan(findings.gradient[i]):
                yield judge.at_most(id, f"{id} loses", findings.gradient[i], most)


def terminal_flow(findings: Findings) -> Iterator[Check]:
    conditions = findings.operation.conditions
    for need, margin in zip(findings.runs.needs.each, findings.runs.margins.tolist(), strict=True):
        if (link := need.terminal) is not None:
            design, flow, note = abs(findings.operation.plant.terminals[link]), abs(findings.state.flow[link]), ""
            if not np.isnan(conditions.pinned[link]) and margin < -1e-4:
                lacking = findings.display.text(-margin, "head")
                flow = flow * (max(need.head + margin, 0.0) / need.head) ** 0.5 if need.head else 0.0
                note = f"; it lacks {lacking} of head, and the other figures take it at its design flow"
            elif np.isnan(margin):
                note = "; it is cut off"
            elif margin < -1e-4 and (cause := why_starved(findings, link)):
                note = cause
            elif findings.operation.at_duty and margin < -1e-4 and not np.isnan(conditions.pinned).all():
                note = "; the design flows in line with it come to no more"
            judge = Judge(findings.display, "design-flow", "flow", FLOW_SHARE_SLACK * design)
            yield judge.at_least(need.id, f"{need.id} passes", flow, design, note)


def valve_set_point(findings: Findings) -> Iterator[Check]:
    system, state, conditions = findings.system, findings.state, findings.operation.conditions
    judge = Judge(findings.display, "set-point", "pressure", PRESSURE_SLACK)
    for valve in np.flatnonzero(~np.isnan(conditions.hold) & ~conditions.shut).tolist():
        id, node = system.link_ids[valve], system.holds[valve]
        setting = (conditions.hold[valve] - system.elevation[node]) * findings.model.ambient.weight
        subject, sustaining = f"{id} leaves {system.node_ids[node]} at", node == system.start[valve]
        starved = np.isnan(state.head[system.end[valve]]) and not np.isnan(state.head[node])
        if valve in state.unheld:
            note = "; it stands open, since it cannot throttle a fixed flow"
            yield (judge.at_least if sustaining else judge.at_most)(id, subject, findings.pressure[node], setting, note)
        elif sustaining and state.status[valve] == CLOSED and starved:
            yield judge.at_least(id, subject, findings.pressure[node], setting, ", so it is shut")


def _pipes(findings: Findings) -> list[tuple[int, str]]:
    return [(i, link.id) for i, link in enumerate(findings.model.links.values()) if isinstance(link, Pipe)]


NETWORK_CHECKS = (
    unsupplied,
    min_pressure,
    max_pressure,
    vapour_pressure,
    terminal_flow,
    valve_set_point,
    velocity,
    gradient,
)
