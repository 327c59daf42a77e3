"""The checks of a solved network as one array of margins, with how each follows the heads and flows.

A search asks thousands of times whether a network passes, and what would mend it; it has no use for the messages.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from netpump.analysis.cases.case import Case
from netpump.analysis.checks import CheckKind
from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.checklist import Checklist
from netpump.analysis.checks.max_pressure import NodeMaximum
from netpump.analysis.checks.requirement import HEAD_SCALE, Target
from netpump.analysis.findings import Findings
from netpump.physics import Floats, Ints, Mask, totals
from netpump.solver.steady.response import Response

# A pipe's own bore decides these, so a search reads them from its table of sizes.
_SET_BY_BORE = (CheckKind.VELOCITY, CheckKind.GRADIENT)
# Keeps a margin that a pump has just met from reading as a failure.
_ROUNDING = 1e-7
# A margin this small is one that governs a pump; and a pump serves a row that gets this share of its head.
_GOVERNING_MARGIN, _LEAST_SHARE = 1e-3, 1e-3


class _FreeHead(NamedTuple):
    """Pumps that find their own head: what one metre more does to the unknowns and to the margins, and the rows that
    set that head."""

    unknowns: Floats
    margins: Floats
    rows: Ints


class Margins:
    """Every check but velocity and gradient, as the array `values`: pure numbers, negative where a check fails.

    They are the checks that `case` decides. Without `maxima`, no maximum pressure counts.
    """

    def __init__(self, case: Case, maxima: bool = True) -> None:
        self.case, self.findings = case, (findings := case.findings)
        self._links = findings.system.link_count
        without = _SET_BY_BORE if maxima else (*_SET_BY_BORE, CheckKind.MAX_PRESSURE)
        checklist = Checklist(findings.operation.plant, Situation.DESIGN, without)
        solved = SolvedCase(findings, checklist.situation)
        # Where margins tie, a search names the first, and an outlet says more than the pump that feeds it.
        requirements = sorted(
            filter(case.may_decide, checklist.requirements), key=lambda each: each.target is Target.PUMP
        )
        self._groups = [
            (each, group.of_rows(case.decides(each))) for each in requirements for group in each.linear_margins(solved)
        ]
        self._firsts = np.cumsum([0] + [len(group.rows) for _, group in self._groups])
        self.values, self._rate = np.empty((2, self._firsts[-1]))
        self._plus, self._minus = np.empty((2, self._firsts[-1]), dtype=np.intp)
        for (_, group), first, end in zip(self._groups, self._firsts, self._firsts[1:], strict=False):
            self.values[first:end] = group.margin
            self._rate[first:end], self._plus[first:end], self._minus[first:end] = group.dependence

    def name(self, row: int) -> tuple[CheckKind, str]:
        """The kind and id of a check."""
        which = int(np.searchsorted(self._firsts, row, side="right")) - 1
        requirement, group = self._groups[which]
        return requirement.kind, requirement.id(group.rows[row - self._firsts[which]])

    def row(self, kind: CheckKind, id: str) -> int | None:
        """Where a check has its least margin."""
        system, rows = self.findings.system, []
        for (requirement, group), first in zip(self._groups, self._firsts, strict=False):
            element = (system.node_at if requirement.target is Target.NODE else system.link_at).get(id)
            if requirement.kind == kind and element is not None:
                rows += (first + np.flatnonzero(requirement.at[group.rows] == element)).tolist()
        return min(rows, key=self.values.__getitem__, default=None)

    @cached_property
    def response(self) -> Response:
        return Response(self.findings.operation.plant.solver, self.findings.operation.conditions, self.findings.state)

    def change(self, unknowns: Floats) -> Floats:
        """The change in each margin, for a change in the unknowns."""
        padded = np.append(unknowns, 0.0)
        return self._rate * (padded[self._plus] - padded[self._minus])

    def with_pumps_reset(self, values: Floats, unknowns: Floats) -> tuple[Floats, Floats]:
        """Margins and unknowns once each pump that finds its own head has found it again."""
        for lift, rise, own in self._free_heads:
            more = np.max(-values[own] / rise[own])
            values, unknowns = values + more * rise, unknowns + more * lift
        return (values + _ROUNDING if self._free_heads else values), unknowns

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
    def _free_heads(self) -> list[_FreeHead]:
        """Those upstream first. A pump leaves to a later one the rows that the later one also raises."""
        operation, ids = self.findings.operation, self.findings.system.link_ids
        if (duty := operation.duty) is None:
            return []
        need_ids = [*(need.id for need in duty.brief.needs), *(ids[t] for t in duty.brief.terminals)]
        of_needs = [self._rows_that_set_heads.get(id) for id in need_ids]
        raised = []
        for pumps in dict.fromkeys(each.beside for each in duty.pumps.values() if each.head and not each.by_flow):
            if (brief := duty.pumps[pumps[0]].brief).head:
                continue
            rows = [self.row(CheckKind.SET_POINT, ids[pump]) for pump in pumps] if brief.set_point else of_needs
            lift = -self.response.to_loss_in(list(pumps))
            rise = self.change(lift)
            raised.append(
                ({row for row in rows if row is not None and rise[row] > _LEAST_SHARE / HEAD_SCALE}, lift, rise)
            )
        raised.sort(key=lambda each: -len(each[0]))
        free = []
        for rows_raised, lift, rise in raised:
            own = sorted(rows_raised.difference(*(others for others, *_ in raised if others < rows_raised)))
            if own and self.values[own].min() < _GOVERNING_MARGIN:
                free.append(_FreeHead(lift, rise, np.array(own, dtype=np.intp)))
        return free

    @cached_property
    def _rows_that_set_heads(self) -> dict[str, int]:
        """By the id of the node or terminal."""
        return {
            requirement.id(row): first + i
            for (requirement, group), first in zip(self._groups, self._firsts.tolist(), strict=False)
            if group.sets_pump_head
            for i, row in enumerate(group.rows.tolist())
        }


def maximum_pressures(findings: Findings) -> tuple[Floats, Mask]:
    """Each node's maximum in Pa (infinite where none is judged), and where it also holds with every tap shut."""
    limits, count = NodeMaximum(findings.operation.plant), findings.system.node_count
    most, at_rest = np.full(count, np.inf), np.zeros(count, dtype=bool)
    most[limits.at], at_rest[limits.at] = limits.maximum, limits.judged_at_rest
    return np.where(findings.runs.judged, most, np.inf), at_rest
