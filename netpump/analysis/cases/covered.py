"""The cases of a network, and each check in the case where it is worst."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from netpump.analysis.cases.alone import alone_cases
from netpump.analysis.cases.case import Case
from netpump.analysis.cases.circulation import PIPE_LIMITS
from netpump.analysis.cases.peak import Peak
from netpump.analysis.cases.rest import rest_case
from netpump.analysis.checks import Check
from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.checklist import Checklist, in_order
from netpump.analysis.checks.requirement import Readings, Requirement

# A later case is the worst only if it is worse by more than this share of the limit, and by more than the check's own
# slack, so that rounding does not choose the case.
_WORSE_BY = 1e-5


def cases_after(peak: Peak) -> Iterator[Case]:
    """The cases that give no pump its figures. There may be thousands, so each is solved as it is asked for."""
    if rest := rest_case(peak.findings):
        yield rest
    yield from alone_cases(peak.operation)


class WorstCases:
    """Is shown every case of a network. It keeps their `names`, and only those cases that decide a check."""

    def __init__(self, peak: Peak) -> None:
        self.names: list[str] = []
        self._records = [_Worst(each) for each in Checklist(peak.operation.plant, Situation.DESIGN).requirements]

    def see(self, case: Case) -> None:
        self.names.append(case.name)
        solved = SolvedCase(case.findings, Situation.DESIGN)
        for record in self._records:
            if case.may_decide(record.requirement):
                record.see(case, solved)

    def checks(self) -> list[Check]:
        """Every check, passed or failed: pump by pump, and then kind by kind."""
        return in_order([(record.requirement, list(record.checks())) for record in self._records])


class _Worst:
    """For each row of one requirement, the case in which it has least to spare so far."""

    def __init__(self, requirement: Requirement) -> None:
        self.requirement, self._spare = requirement, np.full(len(requirement.at), np.nan)
        self._seen = np.empty(len(requirement.at), dtype=object)

    def see(self, case: Case, solved: SolvedCase) -> None:
        readings = self.requirement.compare(solved)
        decided = case.decides(self.requirement)
        if self.requirement.kind in PIPE_LIMITS and not isinstance(case, Peak):
            decided = decided & readings.is_maximum  # a minimum velocity is one that a pipe must reach at the peak
        spare = np.where(decided, readings.spare, np.nan)
        worse = spare < self._spare - np.maximum(readings.slack, _WORSE_BY * np.abs(readings.limit))
        worse |= ((spare < 0) & (self._spare >= 0)) | (np.isnan(self._spare) & ~np.isnan(spare))
        self._spare[worse], self._seen[worse] = spare[worse], _Seen(case, solved, readings)

    def checks(self) -> Iterator[Check]:
        for row in self.requirement.reported(Situation.DESIGN, self._spare):
            seen: _Seen = self._seen[row]
            check = self.requirement.check(seen.solved, seen.readings, row, seen.case.when)
            yield check if check.case == seen.case.name else replace(check, case=seen.case.name)


class _Seen:
    def __init__(self, case: Case, solved: SolvedCase, readings: Readings) -> None:
        self.case, self.solved, self.readings = case, solved, readings
