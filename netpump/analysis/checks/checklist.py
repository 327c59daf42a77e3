"""All the checks that apply to a network in one situation: as a list, against a base case, or over time."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.check import Check, CheckKind
from netpump.analysis.checks.requirement import Readings, Requirement, Spell, Target
from netpump.analysis.checks.table import definition
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Operation, Plant
from netpump.physics import Mask

# A later step is the worst only if it is worse by more than this margin, so that rounding does not choose the time.
_WORSE_BY = 1e-8
_TIDY_EVERY = 16


class Checklist:
    """The `requirements` that a plant has in a situation, less the kinds in `without`. Build it once for a plant."""

    def __init__(self, plant: Plant, situation: Situation, without: Collection[CheckKind] = ()) -> None:
        self.situation = situation
        classes = (each for kind in CheckKind if kind not in without for each in definition(kind).requirements)
        built = (build(plant) for build in classes if situation in build.situations)
        self.requirements = [requirement for requirement in built if requirement.at.size]


class NewFailures:
    """Finds what a fire flow or an outage makes fail, quickly enough for thousands of cases.

    What fails in the `base` already is in `standing`, and is no case's fault.
    """

    def __init__(self, base: Operation, situation: Situation) -> None:
        self._base, self._situation = base, situation
        case, standing = SolvedCase(Findings(base), situation), []
        self._requirements = []
        for requirement in Checklist(base.plant, situation).requirements:
            readings = requirement.compare(case)
            standing.append((requirement, self._failed(requirement, case, readings, None)))
            self._requirements.append((requirement, readings.failed if readings.failed.any() else None))
        self.standing = in_order(standing)

    def of(self, operation: Operation) -> list[Check]:
        """The checks that fail in one case, and did not in the base."""
        case, failed = SolvedCase(Findings(operation), self._situation, self._base), []
        for requirement, excused in self._requirements:
            readings = requirement.compare(case)
            if np.count_nonzero(readings.failed):
                failed.append((requirement, self._failed(requirement, case, readings, excused)))
        return in_order(failed) if failed else []

    def _failed(
        self, requirement: Requirement, case: SolvedCase, readings: Readings, excused: Mask | None
    ) -> list[Check]:
        counted = readings.failed if excused is None else readings.failed & ~excused
        rows = requirement.reported(self._situation, np.where(counted, readings.spare, np.nan))
        return [replace(requirement.check(case, readings, row), case=self._situation.value) for row in rows]


class WorstOverTime:
    """Is shown every step of a simulation, and gives each check as it stood at its worst one."""

    def __init__(self, plant: Plant) -> None:
        self._records = [_WorstSteps(each) for each in Checklist(plant, Situation.TIME_STEP).requirements]

    def see(self, case: SolvedCase, time: int, seconds: int) -> None:
        """`case` holds from `time` for `seconds`."""
        for record in self._records:
            record.see(case, time, seconds)

    def seconds_failed(self, kind: CheckKind) -> dict[str, int]:
        """For how long each element failed a kind of check, by id. Those that never did are left out."""
        return {
            record.requirement.id(row): record.seconds_failed.item(row)
            for record in self._records
            if record.requirement.kind == kind
            for row in np.flatnonzero(record.seconds_failed).tolist()
        }

    def checks(self) -> list[Check]:
        return in_order([(record.requirement, list(record.checks())) for record in self._records])


class _WorstSteps:
    """For each row of one requirement, the step at which it was worst so far. Only those steps are kept."""

    def __init__(self, requirement: Requirement) -> None:
        self.requirement, count = requirement, len(requirement.at)
        self.seconds_failed = np.zeros(count, dtype=np.int64)
        self._severity, self._spare = np.full(count, -np.inf), np.full(count, np.nan)
        self._time = np.full(count, -1)
        self._steps: dict[int, tuple[SolvedCase, Readings]] = {}

    def see(self, case: SolvedCase, time: int, seconds: int) -> None:
        readings = self.requirement.compare(case)
        self.seconds_failed[readings.failed] += seconds
        severity = self.requirement.severity(readings)
        worse = severity > self._severity + _WORSE_BY
        if worse.any():
            self._severity[worse], self._spare[worse], self._time[worse] = (
                severity[worse],
                readings.spare[worse],
                time,
            )
            self._steps[time] = case, readings
            if len(self._steps) % _TIDY_EVERY == 0:
                self._steps = {time: self._steps[time] for time in np.unique(self._time).tolist() if time >= 0}

    def checks(self) -> Iterator[Check]:
        for row in self.requirement.reported(Situation.TIME_STEP, self._spare):
            time = self._time.item(row)
            worst = replace(self.requirement.check(*self._steps[time], row), case=Situation.TIME_STEP.value)
            yield self.requirement.over_time(worst, Spell(time, self.seconds_failed.item(row)))


def in_order(checks: list[tuple[Requirement, list[Check]]]) -> list[Check]:
    """Those of the pumps first, pump by pump."""
    on_pumps = [check for requirement, each in checks if requirement.target is Target.PUMP for check in each]
    if on_pumps:
        link_at = checks[0][0].system.link_at
        on_pumps.sort(key=lambda check: link_at[check.id])
    return on_pumps + [check for requirement, each in checks if requirement.target is not Target.PUMP for check in each]
