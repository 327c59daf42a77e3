"""For a failed check, the best few single changes, each with its effect confirmed by a solve.

`candidates` proposes `changes`, `trials` solves them, and `adviser` picks the best and words them as `suggestions`.
"""

from netpump.analysis.assessment import Assessment
from netpump.design.advice.suggestions import Advice, Suggestion

__all__ = ["Advice", "Suggestion", "advise"]


def advise(assessment: Assessment) -> Advice:
    """Changes for the worst failed checks of each kind."""
    if assessment.ok:
        return Advice()
    # Imported here, so that a solve that passes does not wait for it.
    from netpump.design.advice.adviser import Adviser

    return Adviser(assessment).advice()
