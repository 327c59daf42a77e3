"""`solution`: one case of a study cannot be solved."""

from netpump.analysis.checks.check import Check, CheckKind
from netpump.analysis.checks.requirement import KindDefinition


def unsolved_check(id: str, reason: str) -> Check:
    """The failed check of a case that has no solution. `id` names the element that the case is about."""
    return Check(CheckKind.SOLUTION, id, False, None, None, reason)


DEFINITION = KindDefinition(CheckKind.SOLUTION, None, "leave no solution")
