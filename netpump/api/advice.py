"""`advise`, on a public `Result`."""

from netpump.api.result import Result, assessment_of
from netpump.design import advice
from netpump.design.advice.suggestions import Advice


def advise(result: Result) -> Advice:
    """Single changes that would mend the worst failed checks of each kind. Each has been made and solved.

    A check gets no advice of its own if a change that is listed before it mends it too.

    Args:
        result: What `solve` or `duty` returned. If every check passes, the advice is empty.
    """
    return advice.advise(assessment_of(result))
