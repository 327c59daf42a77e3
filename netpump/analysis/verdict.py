"""The verdict on a network: pass, fail, or not calculated."""

from collections.abc import Collection
from enum import StrEnum

import numpy as np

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


def verdict_for(ok: bool, *, flows: bool = True) -> Verdict:
    """A failed check fails the network. Otherwise it passes only if something `flows` in a case or step.

    With no flow there is no friction, so checks that pass show nothing about the pipes or the pumps.
    """
    if not ok:
        return Verdict.FAIL
    return Verdict.PASS if flows else Verdict.NOT_CALCULATED


def verdict_of_all(verdicts: Collection[Verdict]) -> Verdict:
    """A study fails if any of its cases does, and is not calculated if none of them is."""
    return next((each for each in (Verdict.FAIL, Verdict.PASS) if each in verdicts), Verdict.NOT_CALCULATED)
