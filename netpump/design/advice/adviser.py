"""Sharing a budget of solves among the failed checks, and wording the best changes for each."""

from collections import defaultdict
from itertools import zip_longest
from math import isclose

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import Check, CheckKind
from netpump.analysis.checks.table import measure_of
from netpump.design.advice.candidates import CandidateChanges
from netpump.design.advice.changes import as_options
from netpump.design.advice.setting_changes import AdjustableSetting
from netpump.design.advice.suggestions import Advice, CheckKey, Suggestion
from netpump.design.advice.trials import ChangeEffect, ChangeTrials, gap
from netpump.errors import listing

# The number of solves is the first figure divided by the number of links, within the other two.
_SOLVES_TIMES_LINKS, _MIN_SOLVES, _MAX_SOLVES = 40_000, 3, 60
_MAX_CHECKS_OF_A_KIND, _MAX_SUGGESTIONS = 10, 3
# A change that does not pass is shown if it makes this progress and breaks nothing.
_MIN_PROGRESS = 0.1
# A change that passes is shown unless it breaks this many more checks than it mends.
_MAX_NET_BROKEN = 5
# A terminal with this multiple of its design flow has some to give up to the others.
_EXCESS_FLOW = 1.01


class Adviser:
    """Advises on one solved network."""

    def __init__(self, assessment: Assessment) -> None:
        self._findings = assessment.findings
        self._candidates, self.trials = CandidateChanges(self._findings), ChangeTrials(assessment)
        link_count = max(len(self._findings.model.links), 1)
        self._budget = min(max(_SOLVES_TIMES_LINKS // link_count, _MIN_SOLVES), _MAX_SOLVES)

    def advice(self) -> Advice:
        """The worst check of every kind comes first, with an equal share of the solves, then the next worst."""
        by_kind = self._failed_by_kind()
        ranks = zip_longest(*(checks[:_MAX_CHECKS_OF_A_KIND] for checks in by_kind.values()))
        queue = [check for rank in ranks for check in rank if check is not None]
        suggestions: list[Suggestion] = []
        lines_by_check: dict[CheckKey, list[str]] = {}
        covered: set[CheckKey] = set()  # checks that earlier advice mends
        suggested: set[tuple[CheckKind, str]] = set()  # a kind of check, and an element changed for it
        for turn, check in enumerate(queue):
            solves_left, kinds_left = self._budget - self.trials.solve_count, len(by_kind) - turn
            if (check.kind, check.id) in covered or solves_left <= 0:
                continue
            effects = self._best_effects(check, solves=max(solves_left // max(kinds_left, 1), 1))
            # A change that only helps is not repeated, once it has been suggested for a worse check of the same kind.
            effects = [effect for effect in effects if effect.passes or (check.kind, effect.change.id) not in suggested]
            suggested.update((check.kind, effect.change.id) for effect in effects)
            if effects:
                covered.update(effects[0].mends)
            for_check = [self._suggestion(check, effect) for effect in effects]
            suggestions += for_check
            lines = [suggestion.message for suggestion in for_check]
            is_cured = any(effect.passes and not effect.breaks for effect in effects)
            if kinds_left > 0 and not is_cured and (referral := self._referral_to_sizing(check)):
                lines.append(referral)
                covered.update((other.kind, other.id) for other in by_kind[check.kind])
            if lines:
                lines_by_check[check.kind, check.id] = lines
        return Advice(suggestions, lines_by_check)

    def _failed_by_kind(self) -> dict[CheckKind, list[Check]]:
        """The failed checks of each kind, the worst first."""
        by_kind = defaultdict(list)
        failed = (check for check in self.trials.checks_before.values() if not check.ok)
        for check in sorted(failed, key=lambda check: -abs(gap(check))):
            by_kind[check.kind].append(check)
        return by_kind

    def _best_effects(self, check: Check, solves: int) -> list[ChangeEffect]:
        """Try candidates until so many solves are spent. Returns the best, at most one for each key of an element."""
        last_solve = self.trials.solve_count + solves
        effects: dict[tuple[str, str], ChangeEffect] = {}
        for candidate in self._candidates.for_check(check):
            if self.trials.solve_count >= last_solve:
                break
            if isinstance(candidate, AdjustableSetting):
                effect = self.trials.try_setting(candidate, check)
            else:
                effect = self.trials.try_steps(candidate, check)
            if effect and _is_worth_showing(effect):
                key, _ = effect.change.values[0]
                effects.setdefault((effect.change.id, key), effect)
        return sorted(effects.values(), key=_rank)[:_MAX_SUGGESTIONS]

    def _referral_to_sizing(self, check: Check) -> str | None:
        """Where the cure is a new valve, which no change to a key can add."""
        if check.value is None or check.id in self._findings.pumps:
            return None
        if check.kind == CheckKind.MAX_PRESSURE:
            return "`netpump size`, which places and sets reducing valves"
        if check.kind == CheckKind.DESIGN_FLOW:
            flow, terminals = self._findings.state.flow, self._findings.operation.plant.terminals
            if any(abs(flow[link]) > _EXCESS_FLOW * abs(design_flow) for link, design_flow in terminals.items()):
                return "`netpump size`, which sets balancing valves"
        return None

    def _suggestion(self, check: Check, effect: ChangeEffect) -> Suggestion:
        changes = effect.change.paths(self._findings.model)
        phrases = [f"{effect.change.description} {self._effect_in_words(check, effect)}"]
        if effect.mends:
            phrases.append(f"mends {len(effect.mends)} more")
        if effect.breaks:
            phrases.append(f"but then fails {listing((f'{kind} at {id}' for kind, id in effect.breaks), 2)}")
        return Suggestion(
            kind=check.kind,
            id=check.id,
            changes=changes,
            value=effect.after.value if effect.after else None,
            ok=effect.passes,
            mends=effect.mends,
            breaks=effect.breaks,
            message=f"{'; '.join(phrases)} ({as_options(changes)})",
        )

    def _effect_in_words(self, check: Check, effect: ChangeEffect) -> str:
        if check.kind == CheckKind.UNSUPPLIED:
            return f"supplies {check.id}"
        after, measure, text = effect.after, measure_of(check, self._findings.model), self._findings.display.text
        if after is None or measure is None or check.value is None or after.value is None:
            return "passes" if effect.passes else "helps, but not enough"
        if after.ok:
            verdict = "passes"
        else:
            verdict = f"is still {text(abs(gap(after)), measure)} {'over' if gap(after) < 0 else 'short'}"
        rise, gained = after.value - check.value, gap(check) - gap(after)
        # The value alone would mislead if the limit has moved too. A motor's value is only its new rating.
        if check.kind == CheckKind.MOTOR or not isclose(rise, gained):
            return "passes" if after.ok else f"gains {text(abs(gained), measure)}, but {verdict}"
        verb = "raises" if rise > 0 else "lowers"
        return f"{verb} it by {text(abs(rise), measure)} to {text(after.value, measure)}, which {verdict}"


def _is_worth_showing(effect: ChangeEffect) -> bool:
    if effect.passes:
        return len(effect.breaks) <= len(effect.mends) + _MAX_NET_BROKEN
    return effect.progress >= _MIN_PROGRESS and not effect.breaks


def _rank(effect: ChangeEffect) -> tuple[bool, bool, float, int]:
    """First those that break nothing, then those that pass, then by progress, then by the other checks mended."""
    progress = 0.0 if effect.passes else effect.progress
    return bool(effect.breaks), not effect.passes, -progress, len(effect.breaks) - len(effect.mends)
