"""The verdict on a network: pass, fail, or not calculated."""

from collections.abc import Iterable
from enum import StrEnum

import numpy as np

from netpump.analysis.checks.check import Check
from netpump.solver.state import State
from netpump.solver.steady.status import FLOW_SLACK


class Verdict(StrEnum):
    """What a result comes to. Each member is equal to its text, such as `"not-calculated"`."""

    PASS = "pass"
    FAIL = "fail"
    NOT_CALCULATED = "not-calculated"

    def __repr__(self) -> str:
        return repr(self.value)


def anything_flows(state: State) -> bool:
    """Whether any link or nozzle passes liquid."""
    return bool((np.abs(state.flow) > FLOW_SLACK).any())


def verdict_of(checks: Iterable[Check], *, flows: bool) -> Verdict:
    """A failed check fails the network. Otherwise it passes only if something `flows` in a case or step that was solved.

    With no flow there is no friction, so checks that pass show nothing about the pipes or the pumps.
    """
    if not all(check.ok for check in checks):
        return Verdict.FAIL
    return Verdict.PASS if flows else Verdict.NOT_CALCULATED
