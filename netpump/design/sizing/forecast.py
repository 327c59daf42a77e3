"""Which check would fail if a link were one size smaller: estimated by the linearised network, or read from a solve."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netpump.analysis.checks import CheckKind
from netpump.design.sizing.trial import CaseTrial, SizingTrial
from netpump.physics import Floats, Ints, Mask
from netpump.physics.roots import find_root
from netpump.solver.steady.status import FLOW_SLACK

# With up to this many links, a forecast is certain only if it is exact. With more, it is also certain if the check
# would fail even with this share of the estimated change.
_MAX_LINKS_SOLVED_SINGLY, _TRUSTED_SHARE = 400, 0.6
# A change in flow below this, in m³/s, is rounding.
_NO_FLOW_CHANGE = 1e-10
# However much smaller a link is, it is taken to keep this share of its flow.
_LEAST_SHARE_KEPT = 1e-3
# Where no flow changes, the forecast of these is exact. That of any other kind is put to a solve.
_LINEAR_IN_HEAD = (CheckKind.MIN_PRESSURE, CheckKind.DESIGN_FLOW, CheckKind.NPSH, CheckKind.VAPOUR_PRESSURE)


@dataclass(frozen=True, slots=True)
class GoverningCheck:
    """The check that fails with a link one size smaller.

    `case` is the number of the case in which it fails. For a limit on flow, `flow` is what the link `id` would carry,
    in m³/s, where that is known, and `too_slow` marks a minimum. `is_certain` is false until a solve confirms a
    doubtful forecast.
    """

    kind: CheckKind
    id: str
    case: int = 0
    flow: float | None = None
    too_slow: bool = False
    is_certain: bool = True


class _Estimate(NamedTuple):
    """The margins of one case, with the flow in each link and the most that it may carry."""

    margins: Floats
    flow: Floats
    max_flow: Floats


def check_failed_in(trial: SizingTrial, position: int) -> GoverningCheck:
    """The check to blame in a failed trial, in which the link at `position` has just been made smaller."""
    if not trial.cases:
        return GoverningCheck(CheckKind.SOLUTION, "")
    number, case = max(enumerate(trial.cases), key=lambda numbered: numbered[1].shortfall)
    solved = _Estimate(case.margins.values, case.flow, case.max_flow)
    if check := _failed_check(case, number, trial.size_index, position, solved):
        return check
    slowest = int(np.argmin(case.flow_margins()[1]))
    return GoverningCheck(CheckKind.VELOCITY, case.model.system.link_name(slowest), number, too_slow=True)


class ShrinkForecast:
    """Estimates the margins and flows of one case while links shrink one after another, with no solve.

    `propose` looks at one step down. `accept` makes that step part of what later proposals start from.
    """

    def __init__(self, trial: SizingTrial, case_number: int) -> None:
        self._number, self._case = case_number, trial.cases[case_number]
        self._model, self._margins, self._size_index = self._case.model, self._case.margins, trial.size_index
        self._accepted = self._proposed = _Estimate(self._margins.values, self._case.flow, self._case.max_flow)
        self._extra_loss = trial.extra_losses(self._case, -1)

    def accept(self) -> None:
        self._accepted = self._proposed

    def propose(self, position: int) -> GoverningCheck | None:
        """The check that would fail with one link a size smaller, if any."""
        model, now = self._model, self._accepted
        self._proposed = now
        if not model.is_auto[position]:
            return None
        link, smaller = int(model.links[position]), int(self._size_index[position]) - 1
        flow = abs(float(now.flow[link]))
        if self._has_fixed_flow[link] and flow > model.limits.max_flow[smaller, link]:
            return GoverningCheck(model.limits.kind_at(smaller, link), model.ids[position], self._number, flow)

        per_metre = self._margins.response.to_loss_in(link)
        change = per_metre * self._equivalent_loss(position, flow_per_metre=-float(per_metre[link]))
        margins, change = self._margins.with_pumps_reset(now.margins + self._margins.change(change), change)
        flow_change, max_flow = change[: len(now.flow)], now.max_flow.copy()
        max_flow[link] = model.limits.max_flow[smaller, link]
        self._proposed = _Estimate(margins, now.flow + flow_change, max_flow)

        size_index = self._size_index.copy()
        size_index[position] = smaller
        check = _failed_check(self._case, self._number, size_index, position, self._proposed)
        if check is None or (check.kind in _LINEAR_IN_HEAD and np.abs(flow_change).max() < _NO_FLOW_CHANGE):
            return check
        is_certain = False
        if len(size_index) > _MAX_LINKS_SOLVED_SINGLY:
            # The benefit of the doubt: the margins fall less, and the link sheds more of its flow.
            hopeful_margins = now.margins + _TRUSTED_SHARE * (margins - now.margins)
            hopeful = _Estimate(hopeful_margins, now.flow + flow_change / _TRUSTED_SHARE, max_flow)
            is_certain = _failed_check(self._case, self._number, size_index, position, hopeful) is not None
        return GoverningCheck(check.kind, check.id, self._number, is_certain=is_certain)

    def _equivalent_loss(self, position: int, flow_per_metre: float) -> float:
        """The fixed extra loss, in m, that moves the linearised network as the smaller size would.

        A smaller link sheds flow, so it loses less than it would at its present flow Q. Let it keep the share s of Q:

            (h + Δh) sⁿ = h + R (1 − s)

        h is its present loss, Δh the extra loss at Q, and n = Q h′ / h the power of its law. The right side is the head
        that the rest of the network puts across it, taken as a straight line: R = Q (1 / y − h′), where y is
        `flow_per_metre`, the flow in m³/s that it sheds for each metre of extra loss. The result is Q (1 − s) / y.
        """
        link, response, extra = self._model.links[position], self._margins.response, self._extra_loss.item(position)
        flow, loss, slope = self._case.flow.item(link), response.loss.item(link), response.slope.item(link)
        if self._has_fixed_flow[link] or abs(flow) <= FLOW_SLACK or not loss or flow_per_metre <= 0:
            return float(extra)
        rest_of_network, power = max(1 / flow_per_metre - slope, 0.0) * flow, slope * flow / loss
        # Divided by h, the error rises with s whichever way the flow runs.
        share = find_root(lambda s: ((loss + extra) * s**power - rest_of_network * (1 - s)) / loss - 1, 0.0, 1.0)
        return flow * (1 - max(share, _LEAST_SHARE_KEPT)) / flow_per_metre

    @cached_property
    def _has_fixed_flow(self) -> Mask:
        """The links whose flow no size can change, as in a tree.

        One linear solve finds them, with an extra loss in every link being sized. The losses are random, so that they
        do not cancel round a loop, and seeded, so that a sizing can be repeated.
        """
        sized, link_count = self._model.links, len(self._case.flow)
        losses = np.zeros(link_count)
        losses[sized] = np.random.default_rng(0).uniform(0.5, 1.5, len(sized))
        return np.abs(self._margins.response.to_losses(losses)[:link_count]) < _NO_FLOW_CHANGE * (1 + len(sized))


def _failed_check(
    case: CaseTrial, number: int, size_index: Ints, position: int, estimate: _Estimate
) -> GoverningCheck | None:
    """The first that fails of: the link's own maximum flow, the worst margin, and any other link's maximum flow."""
    model, share_of_limit = case.model, np.abs(estimate.flow) / estimate.max_flow
    link = int(model.links[position])
    if share_of_limit[link] <= 1:
        if estimate.margins.size and estimate.margins[worst := int(np.argmin(estimate.margins))] < 0:
            return GoverningCheck(*case.margins.name(worst), number)
        link = int(np.argmax(share_of_limit))
    if share_of_limit[link] <= 1:
        return None
    rows, _ = model.table_cells(size_index)
    kind = model.limits.kind_at(rows[link], link)
    return GoverningCheck(kind, model.system.link_name(link), number, abs(float(estimate.flow[link])))
