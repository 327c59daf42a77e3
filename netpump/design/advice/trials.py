"""Making a change, solving the network with it, and measuring what it does for a failed check."""

from collections.abc import Sequence
from dataclasses import dataclass

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import Check, CheckKind
from netpump.analysis.operation import Plant
from netpump.analysis.verdict import anything_flows
from netpump.design.advice.changes import ElementChange
from netpump.design.advice.setting_changes import AdjustableSetting
from netpump.design.advice.suggestions import CheckKey
from netpump.errors import NetpumpError

# One size up takes away more than half of a pipe's loss. So more sizes can mend a check only if one made this progress.
_PROGRESS_FOR_MORE_SIZES = 0.5
# The search for a setting ends after so many solves, or at a change that passes with less than this progress.
_SETTING_SOLVES, _CLOSE_ENOUGH = 4, 1.3
# Each step of that search aims this much farther past the limit, so that it ends on the passing side.
_OVERSHOOT = 0.01


@dataclass(frozen=True, slots=True)
class ChangeEffect:
    """What one change does for one failed check.

    `after` is the check with the change made, or None if it no longer arises. `progress` is the share of its gap that
    is closed: 1 at the limit. `mends` and `breaks` are the other checks that then pass, and then fail.
    """

    change: ElementChange
    after: Check | None
    progress: float
    mends: list[CheckKey]
    breaks: list[CheckKey]

    @property
    def passes(self) -> bool:
        return self.after is None or self.after.ok


class ChangeTrials:
    """Tries changes on one solved network. A change is solved once, however many checks it is tried for."""

    def __init__(self, assessment: Assessment) -> None:
        self._findings = assessment.findings
        self.checks_before = _by_key(assessment.checks)
        self._checks_after: dict[ElementChange, dict[CheckKey, Check] | None] = {}

    @property
    def solve_count(self) -> int:
        return len(self._checks_after)

    def try_steps(self, steps: Sequence[ElementChange], check: Check) -> ChangeEffect | None:
        """The effect of the first of some ever larger changes, or of a later one if that is needed to pass."""
        first = effect = self._try(steps[0], check)
        for change in steps[1:]:
            if effect and not effect.passes and effect.progress >= _PROGRESS_FOR_MORE_SIZES:
                effect = self._try(change, check)
        return effect if effect and effect.passes else first

    def try_setting(self, setting: AdjustableSetting, check: Check) -> ChangeEffect | None:
        """The effect of about the least round change of a setting that mends a check.

        Each value is on the straight line through the last two. `physics.roots` does not serve here: only round values
        can be tried, the first guess may be in the wrong direction, and the answer must pass rather than be nearest.
        """
        values, last_progress, wanted = [setting.current], 0.0, setting.first_guess
        effects = []
        for _ in range(_SETTING_SOLVES):
            value, change = setting.rounded_change(wanted)
            if any(abs(value - tried) <= 1e-9 * abs(value) for tried in values):
                break
            effect = self._try(change, check)
            if effect is None:
                wanted = (value + values[-1]) / 2
                continue
            effects.append(effect)
            gained = effect.progress - last_progress
            if (effect.passes and effect.progress < _CLOSE_ENOUGH) or abs(gained) < 1e-6:
                break
            target = 1.0 + _OVERSHOOT * (len(values) + 1)
            wanted = value + (target - effect.progress) * (value - values[-1]) / gained
            values.append(value)
            last_progress = effect.progress
        return max(effects, key=lambda effect: (effect.passes, -abs(effect.progress - 1)), default=None)

    def _try(self, change: ElementChange, check: Check) -> ChangeEffect | None:
        """None if the changed network has no solution, or if the check goes only because its node is cut off."""
        if change not in self._checks_after:
            self._checks_after[change] = self._solve(change)
        before, after, key = self.checks_before, self._checks_after[change], (check.kind, check.id)
        if after is None or (key not in after and _is_cut_off(check.id, after)):
            return None
        if key not in after:
            progress = 1.0
        elif gap(check):
            progress = 1 - gap(after[key]) / gap(check)
        else:
            progress = 0.0
        breaks = [other for other, now in after.items() if not now.ok and (other not in before or before[other].ok)]
        mends = [
            other
            for other, was in before.items()
            if not was.ok and other != key and (after[other].ok if other in after else not _is_cut_off(was.id, after))
        ]
        return ChangeEffect(change, after.get(key), progress, mends, breaks)

    def _solve(self, change: ElementChange) -> dict[CheckKey, Check] | None:
        try:
            plant = Plant(change.applied_to(self._findings.model))
            changed = Assessment.of(plant, self._findings.operation.at_duty)
            # A pump too slow to deliver fails nothing, but mends nothing either.
            has_stopped = anything_flows(self._findings.state) and not anything_flows(changed.findings.state)
            return None if has_stopped else _by_key(changed.checks)
        except NetpumpError:
            return None


def gap(check: Check) -> float:
    """The limit less the value: positive under a minimum, negative over a maximum, and zero if either is unknown."""
    return 0.0 if check.value is None or check.limit is None else check.limit - check.value


def _by_key(checks: list[Check]) -> dict[CheckKey, Check]:
    """Where a node and a pump share an id and a kind of check, the one that fails is kept."""
    return {(check.kind, check.id): check for check in sorted(checks, key=lambda check: not check.ok)}


def _is_cut_off(id: str, checks: dict[CheckKey, Check]) -> bool:
    return (CheckKind.UNSUPPLIED, id) in checks
