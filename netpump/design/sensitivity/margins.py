"""The checks of a solved network as arrays, with how each follows the heads and flows.

A search asks thousands of times whether a network passes, and what would mend it; it has no use for the messages.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netpump.analysis import checks
from netpump.analysis.checks import FLOW_SHARE_SLACK, PRESSURE_SLACK
from netpump.analysis.duty.goals import set_point
from netpump.analysis.figures import Check
from netpump.analysis.findings import Findings
from netpump.analysis.needs import Need
from netpump.analysis.pumps.checks import PUMP_CHECKS
from netpump.design.sensitivity.response import Response
from netpump.physics import Floats, Ints, Mask, totals
from netpump.solver.steady.status import FLOW_SLACK

# Margins are pure numbers, so that shortfalls can be added: a share of the limit, or of this head in m.
HEAD_SCALE = 10.0
_AS_ARRAYS = (checks.min_pressure, checks.max_pressure, checks.vapour_pressure, checks.velocity, checks.gradient)


@dataclass(frozen=True, slots=True)
class Group:
    """Checks of one kind. Each passes while its `margin` is not negative, and that rises by `rate` with unknown `plus`
    of the `Response`, and falls likewise with `minus` (−1 for none). `at` numbers its element in `names`."""

    kind: str
    names: list[str]
    at: Ints
    margin: Floats
    rate: Floats | float
    plus: Ints | int = -1
    minus: Ints | int = -1


class Margins:
    """Every check but those on pipes' flows, as the array `values`. Without `maxima`, no maximum pressure counts."""

    def __init__(self, findings: Findings, maxima: bool = True) -> None:
        self.findings, self._links = findings, findings.system.link_count
        self._groups = [*self._needs(), self._boiling(), *(self._maxima() if maxima else ()), *self._others()]
        self.values, self._rate, self._plus, self._minus = (
            np.concatenate([np.broadcast_to(getattr(group, name), group.at.shape) for group in self._groups])
            for name in ("margin", "rate", "plus", "minus")
        )
        self._firsts = np.cumsum([0] + [len(group.at) for group in self._groups])

    def name(self, row: int) -> tuple[str, str]:
        """The kind and id of a check."""
        which = int(np.searchsorted(self._firsts, row, side="right")) - 1
        group = self._groups[which]
        return group.kind, group.names[group.at[row - self._firsts[which]]]

    def row(self, kind: str, id: str) -> int | None:
        """Where a check has its least margin."""
        rows = [
            int(first + i)
            for group, first in zip(self._groups, self._firsts, strict=False)
            if group.kind == kind and id in group.names
            for i in np.flatnonzero(group.at == group.names.index(id))
        ]
        return min(rows, key=self.values.__getitem__, default=None)

    @cached_property
    def response(self) -> Response:
        return Response(self.findings.operation)

    def change(self, unknowns: Floats) -> Floats:
        """The change in each margin, for a change in the unknowns."""
        padded = np.append(unknowns, 0.0)
        return self._rate * (padded[self._plus] - padded[self._minus])

    def with_pumps_reset(self, values: Floats, unknowns: Floats) -> tuple[Floats, Floats]:
        """Margins and unknowns once each pump that finds its own head has found it again."""
        for lift, rise, own in self._free_heads:
            more = np.max(-values[own] / rise[own])
            values, unknowns = values + more * rise, unknowns + more * lift
        return values + 1e-7 * bool(self._free_heads), unknowns

    def influence(self, weights: Floats, on_flows: Floats) -> Floats:
        """`Response.influence`, on a weighted sum of the margins and the flows."""
        weights = weights.copy()
        for lift, rise, own in reversed(self._free_heads):
            index = own[np.argmin(self.values[own])]
            weights[index] -= (weights @ rise + on_flows @ lift[: self._links]) / rise[index]
        size, scaled = self.response.size + 1, weights * self._rate
        on_unknowns = totals(self._plus % size, scaled, size) - totals(self._minus % size, scaled, size)
        on_unknowns[: self._links] += on_flows
        return self.response.influence(on_unknowns[:-1])

    @cached_property
    def _free_heads(self) -> list[tuple[Floats, Floats, Ints]]:
        """For each train that finds its head: the unknowns and margins for a metre more, and the rows that set it."""
        operation, free = self.findings.operation, []
        row_of = {need.id: row for row, need in enumerate(self._judged_needs)}
        for goal in {id(goal): goal for goal in operation.goals.values()}.values():
            controls = (operation.plant.controls[pump] for pump in goal.train.pumps)
            holders = [p for p, c in zip(goal.train.pumps, controls, strict=True) if c and c.pressure is not None]
            if goal.governs is None or goal.by_flow:
                continue
            if holders and not operation.at_duty:
                rows = [self.row("set-point", self.findings.system.link_ids[pump]) for pump in holders]
            else:
                rows = [row_of.get(need.id) for need in goal.needs.each]
            lift = -self.response.to_loss_in(goal.train.stages[-1])
            rise = self.change(lift)
            own = np.array([row for row in rows if row is not None and rise[row] > 1e-3 / HEAD_SCALE], dtype=np.intp)
            if own.size and self.values[own].min() < 1e-3:
                free.append((lift, rise, own))
        return free

    @cached_property
    def _judged_needs(self) -> list[Need]:
        """Minimum pressures, and the terminals whose flow is imposed."""
        runs, pinned = self.findings.runs, self.findings.operation.conditions.pinned
        return [
            need
            for need, known in zip(runs.needs.each, np.isfinite(runs.margins).tolist(), strict=True)
            if known and (need.terminal is None or not np.isnan(pinned[need.terminal]))
        ]

    def _needs(self) -> Iterator[Group]:
        findings, needs = self.findings, self._judged_needs
        margin_of = dict(zip(map(id, findings.runs.needs.each), findings.runs.margins.tolist(), strict=True))
        pressures = [need for need in needs if need.terminal is None]
        for kind, each in (("min-pressure", pressures), ("design-flow", needs[len(pressures) :])):
            nodes = np.array([need.node for need in each], dtype=np.intp)
            margin = (np.array([margin_of[id(need)] for need in each]) + self._slack) / HEAD_SCALE
            returns = [
                -1 if n.terminal is None else self._links + findings.system.other_end(n.terminal, n.node) for n in each
            ]
            names, at = [need.id for need in each], np.arange(len(each))
            yield Group(kind, names, at, margin, 1 / HEAD_SCALE, self._links + nodes, np.array(returns, dtype=np.intp))

    def _boiling(self) -> Group:
        findings = self.findings
        limit = findings.model.boiling_pressure
        nodes = np.flatnonzero(findings.runs.judged[: len(findings.system.node_ids)])
        margin = self._in_heads(findings.pressure[nodes] - limit)
        return Group("vapour-pressure", findings.system.node_ids, nodes, margin, 1 / HEAD_SCALE, self._links + nodes)

    def _maxima(self) -> Iterator[Group]:
        findings, system = self.findings, self.findings.system
        most, shuts = maximum_pressures(findings)
        nodes = np.flatnonzero(np.isfinite(most))
        margin = self._in_heads(most[nodes] - findings.pressure[nodes])
        yield Group("max-pressure", system.node_ids, nodes, margin, 1 / HEAD_SCALE, minus=self._links + nodes)
        if (nodes := np.flatnonzero(np.isfinite(most) & shuts)).size:
            resting = findings.pressure_at_rest[nodes]
            head, follows = resting / findings.model.ambient.weight + system.elevation[nodes], np.full(len(nodes), -1)
            for pump in findings.operation.goals.keys() - findings.operation.plant.with_curve:
                # At rest such a pump holds the head that it gave when flowing.
                follows[np.abs(head - findings.state.head[system.end[pump]]) < 1e-4] = self._links + system.end[pump]
            margin = np.nan_to_num(self._in_heads(most[nodes] - resting), nan=1.0)
            yield Group("max-pressure", system.node_ids, nodes, margin, 1 / HEAD_SCALE, minus=follows)

    def _others(self) -> Iterator[Group]:
        findings, pinned = self.findings, self.findings.operation.conditions.pinned
        on_pumps = [each for id in findings.pumps for check in PUMP_CHECKS for each in check(findings, id)]
        rest = [each for check in checks.NETWORK_CHECKS if check not in _AS_ARRAYS for each in check(findings)]
        for check in (*on_pumps, *rest):
            link = findings.system.link_at.get(check.id, -1)
            if check.kind == "design-flow" and not np.isnan(pinned[link]) and np.isfinite(findings.headloss[link]):
                continue  # judged by its head, among the needs
            unknown, per_value, rate = self._driver(check, link)
            over = 1 / per_value if check.value is None or check.limit is None else check.value - check.limit
            spare = abs(over) * per_value + FLOW_SHARE_SLACK * (check.kind == "design-flow" and over >= 0)
            margin = np.array([spare if check.ok else -max(abs(over) * per_value, 1e-9)])
            # A set point that is held needs no help from the pipes, and its margin would say that none can shrink.
            held = check.ok and check.kind == "set-point" and link not in findings.operation.goals
            way = 0.0 if held else 1.0 if (over >= 0) == check.ok or abs(over) * per_value < 1e-4 else -1.0
            yield Group(check.kind, [check.id], np.zeros(1, dtype=np.intp), margin, way * rate, unknown)

    def _driver(self, check: Check, link: int) -> tuple[int, float, float]:
        """The unknown that a check's value follows, and the margin that one unit of each is worth."""
        findings, system = self.findings, self.findings.system
        control = findings.operation.plant.controls.get(link)
        per_pascal, share = 1 / (HEAD_SCALE * findings.model.ambient.weight), 1 / (abs(check.limit or 0.0) or 1.0)
        if check.kind in ("npsh", "min-pressure"):
            per_value = 1 / HEAD_SCALE if check.kind == "npsh" else per_pascal
            return self._links + system.start[link], per_value, 1 / HEAD_SCALE
        if check.kind in ("design-flow", "curve-range") or (check.kind == "set-point" and control and control.flow):
            way = -1 if findings.state.flow[link] < -FLOW_SLACK else 1
            return link, share, way * share / (findings.pumps[check.id].running if check.kind == "curve-range" else 1)
        if check.kind == "set-point" and not (control and control.on_index_run):
            node = set_point(system, link).node if control else system.holds[link]
            return self._links + node, per_pascal, 1 / HEAD_SCALE
        return -1, per_pascal if check.kind == "set-point" else share, 0.0

    @property
    def _slack(self) -> float:
        return PRESSURE_SLACK / self.findings.model.ambient.weight

    def _in_heads(self, pressure: Floats) -> Floats:
        return (pressure + PRESSURE_SLACK) / (self.findings.model.ambient.weight * HEAD_SCALE)


def maximum_pressures(findings: Findings) -> tuple[Floats, Mask]:
    """Each node's maximum (infinite where none is judged), and where it also holds with every tap shut."""
    system = findings.system
    most, shuts = np.full(system.node_count, np.inf), np.zeros(system.node_count, dtype=bool)
    for id, draw in findings.model.draws.items():
        if draw.max_pressure is not None:
            most[system.node_at[id]], shuts[system.node_at[id]] = draw.max_pressure, draw.is_judged_at_rest
    return np.where(findings.runs.judged, most, np.inf), shuts
