"""Putting candidates to a solve, within a budget, and saying what each did."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, zip_longest
from math import isclose

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import Check
from netpump.analysis.operation import Plant
from netpump.api.result import Result
from netpump.design.advice import Advice, Suggestion
from netpump.design.advice.candidates import Candidates
from netpump.design.advice.changes import Change, Dial, as_options
from netpump.errors import NetpumpError, listing
from netpump.units.display import Measure

Key = tuple[str, str]

# The solves allowed: this many links' worth, within these bounds.
_LINK_SOLVES, _FEWEST_SOLVES, _MOST_SOLVES = 40_000, 3, 60
_CHECKS_OF_A_KIND, _SHOWN, _DIAL_SOLVES = 10, 3, 4
# A change that does not mend a check is shown if it closes this share of the gap; one that does, unless it
# breaks this many more checks than it mends.
_WORTH_SHOWING, _MOST_BROKEN = 0.1, 5
# One size up takes away more than half of a pipe's loss, so more sizes mend a check only if one closed this share.
_WORTH_MORE = 0.5

_MEASURES: dict[str, Measure] = {
    **dict.fromkeys(("min-pressure", "max-pressure", "vapour-pressure", "set-point"), "pressure"),
    **dict.fromkeys(("design-flow", "curve-range"), "flow"),
    "velocity": "velocity",
    "gradient": "gradient",
    "npsh": "head",
    "motor": "power",
}
_FOR_SIZE = {
    "max-pressure": "`netpump size`, which places and sets reducing valves",
    "design-flow": "`netpump size`, which sets balancing valves",
}


@dataclass(frozen=True, slots=True)
class _Outcome:
    """`after` is the check with the change made; None where it no longer arises. `closed` is the share of the gap."""

    change: Change
    after: Check | None
    closed: float
    mends: list[Key]
    breaks: list[Key]

    @property
    def ok(self) -> bool:
        return self.after is None or self.after.ok

    @property
    def is_worth_showing(self) -> bool:
        if self.ok:
            return len(self.breaks) <= len(self.mends) + _MOST_BROKEN
        return self.closed >= _WORTH_SHOWING and not self.breaks

    @property
    def rank(self) -> tuple[bool, bool, float, int]:
        return bool(self.breaks), not self.ok, 0.0 if self.ok else -self.closed, len(self.breaks) - len(self.mends)


class Adviser:
    def __init__(self, result: Assessment) -> None:
        self.findings, self.before = result.findings, _by_key(result.checks)
        self.candidates = Candidates(self.findings)
        self.budget = min(max(_LINK_SOLVES // max(len(self.findings.model.links), 1), _FEWEST_SOLVES), _MOST_SOLVES)
        self._solved: dict[Change, dict[Key, Check] | None] = {}

    def advice(self) -> Advice:
        suggestions, lines_for, mended = list[Suggestion](), dict[Key, list[str]](), set[Key]()
        failed = sorted((c for c in self.before.values() if not c.ok), key=lambda check: -abs(_gap(check)))
        kinds = [[c for c in failed if c.kind == kind] for kind in dict.fromkeys(check.kind for check in failed)]
        told: set[tuple[str, str]] = set()
        # The worst of every kind comes first, and each has its share of the solves.
        for turn, check in enumerate(filter(None, chain(*zip_longest(*(k[:_CHECKS_OF_A_KIND] for k in kinds))))):
            key, left = (check.kind, check.id), self.budget - len(self._solved)
            if key in mended or left <= 0:
                continue
            outcomes = self._best(check, len(self._solved) + max(left // max(len(kinds) - turn, 1), 1))
            # What helps one check a little and was said of a worse one is not said again.
            outcomes = [o for o in outcomes if o.ok or (check.kind, o.change.id) not in told]
            told |= {(check.kind, outcome.change.id) for outcome in outcomes}
            mended.update(outcomes[0].mends if outcomes else ())
            suggestions.extend(new := [self._suggestion(check, outcome) for outcome in outcomes])
            lines = [suggestion.message for suggestion in new]
            if turn < len(kinds) and not any(o.ok and not o.breaks for o in outcomes):
                lines += self._pointer(check)
                mended.update((c.kind, c.id) for c in failed if c.kind == check.kind and self._pointer(check))
            if lines:
                lines_for[key] = lines
        return Advice(suggestions, lines_for)

    def _pointer(self, check: Check) -> list[str]:
        """Where a new valve is wanted, which no change to a key can add."""
        applies = check.kind in _FOR_SIZE and check.value is not None and check.id not in self.findings.pumps
        if check.kind == "design-flow":
            terminals = self.findings.operation.plant.terminals.items()
            applies &= any(abs(self.findings.state.flow[link]) > 1.01 * abs(flow) for link, flow in terminals)
        return [_FOR_SIZE[check.kind]] if applies else []

    def _best(self, check: Check, until: int) -> list[_Outcome]:
        outcomes: dict[tuple[str, str], _Outcome] = {}
        for candidate in self.candidates.of(check):
            if len(self._solved) >= until:
                break
            candidate = [candidate] if isinstance(candidate, Change) else candidate
            outcome = self._turn(candidate, check) if isinstance(candidate, Dial) else self._step(candidate, check)
            if outcome and outcome.is_worth_showing:
                outcomes.setdefault((outcome.change.id, outcome.change.values[0][0]), outcome)
        return sorted(outcomes.values(), key=lambda outcome: outcome.rank)[:_SHOWN]

    def _step(self, changes: Sequence[Change], check: Check) -> _Outcome | None:
        """The first of some ever larger changes, or a later one if that is what it takes."""
        first = outcome = self._try(changes[0], check)
        for change in changes[1:]:
            if outcome and not outcome.ok and outcome.closed >= _WORTH_MORE:
                outcome = self._try(change, check)
        return outcome if outcome and outcome.ok else first

    def _turn(self, dial: Dial, check: Check) -> _Outcome | None:
        """Find, by the secant method, about the least turn that mends a check."""
        points, wanted, best = [(dial.now, 0.0)], dial.first, None
        for _ in range(_DIAL_SOLVES):
            value, change = dial.at(min(max(wanted, dial.low), dial.high), wanted - dial.now)
            if any(abs(value - tried) <= 1e-9 * abs(value) for tried, _ in points):
                break
            if (outcome := self._try(change, check)) is None:
                wanted = (value + points[-1][0]) / 2
                continue
            if best is None or (outcome.ok, -abs(outcome.closed - 1)) > (best.ok, -abs(best.closed - 1)):
                best = outcome
            last, closed = points[-1]
            if (outcome.ok and outcome.closed < 1.3) or abs(outcome.closed - closed) < 1e-6:
                break
            points.append((value, outcome.closed))
            wanted = value + (1.0 + 0.01 * len(points) - outcome.closed) * (value - last) / (outcome.closed - closed)
        return best

    def _try(self, change: Change, check: Check) -> _Outcome | None:
        if change not in self._solved:
            self._solved[change] = None
            with suppress(NetpumpError):
                operation = Plant(change.applied(self.findings.model)).at_design(self.findings.operation.at_duty)
                self._solved[change] = _by_key(Result(operation).checks)
        if (checks := self._solved[change]) is None:
            return None
        after = checks.get(key := (check.kind, check.id))
        if after is None and ("unsupplied", check.id) in checks:
            return None
        gap = _gap(check)
        closed = 1 - _gap(after) / gap if after and gap else float(after is None)
        was_ok = {each for each in checks if each not in self.before or self.before[each].ok}
        breaks = [each for each, now in checks.items() if not now.ok and each in was_ok]
        mends = [
            each
            for each, was in self.before.items()
            if not was.ok
            and each != key
            and (checks[each].ok if each in checks else ("unsupplied", was.id) not in checks)
        ]
        return _Outcome(change, after, closed, mends, breaks)

    def _suggestion(self, check: Check, outcome: _Outcome) -> Suggestion:
        paths, after = outcome.change.paths(self.findings.model), outcome.after
        said = [f"{outcome.change.words} {self._effect(check, outcome)}"]
        if outcome.mends:
            said.append(f"mends {len(outcome.mends)} more")
        if outcome.breaks:
            said.append(f"but then fails {listing((f'{kind} at {id}' for kind, id in outcome.breaks), 2)}")
        return Suggestion(
            kind=check.kind,
            id=check.id,
            changes=paths,
            value=after.value if after else None,
            ok=outcome.ok,
            mends=outcome.mends,
            breaks=outcome.breaks,
            message=f"{'; '.join(said)} ({as_options(paths)})",
        )

    def _effect(self, check: Check, outcome: _Outcome) -> str:
        after, measure, display = outcome.after, _MEASURES.get(check.kind), self.findings.display
        pump = self.findings.model.pump(check.id) if check.id in self.findings.pumps else None
        if check.kind == "set-point" and pump and pump.control and pump.control.flow:
            measure = "flow"
        if check.kind == "unsupplied":
            return f"supplies {check.id}"
        if after is None or measure is None or check.value is None or after.value is None:
            return "passes" if outcome.ok else "helps, but not enough"
        verdict = "passes" if after.ok else f"is still {display.text(abs(_gap(after)), measure)} "
        verdict += "" if after.ok else "over" if _gap(after) < 0 else "short"
        moved, gained = after.value - check.value, _gap(check) - _gap(after)
        if check.kind == "motor" or not isclose(moved, gained):  # its limit has moved too
            return "passes" if after.ok else f"gains {display.text(abs(gained), measure)}, but {verdict}"
        by = f"{'raises' if moved > 0 else 'lowers'} it by {display.text(abs(moved), measure)}"
        return f"{by} to {display.text(after.value, measure)}, which {verdict}"


def _by_key(checks: list[Check]) -> dict[Key, Check]:
    """Where a node and a pump share an id and a kind of check, the one that fails."""
    return {(check.kind, check.id): check for check in sorted(checks, key=lambda check: not check.ok)}


def _gap(check: Check) -> float:
    return 0.0 if check.value is None or check.limit is None else check.limit - check.value
