"""One case of a verdict."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from netpump.analysis.checks.requirement import Requirement
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Operation
from netpump.errors import NoSolutionError
from netpump.physics import Mask


class Case:
    """A named state that the network must be shown to work in. This base decides every check.

    `when` ends the message of a check that it decides.
    """

    when = ""

    def __init__(self, name: str, findings: Findings) -> None:
        self.name, self.findings = name, findings

    @property
    def operation(self) -> Operation:
        return self.findings.operation

    def gives_figures_of(self, link: int) -> bool:
        """Whether a pump's duty or operating point, or a terminal's balancing, is the one found in this case."""
        return False

    def may_decide(self, requirement: Requirement) -> bool:
        """Whether it decides any row of a requirement. If not, that is never worked out for it."""
        return True

    def decides(self, requirement: Requirement) -> Mask:
        """Which of a requirement's rows it decides."""
        return np.ones(len(requirement.at), dtype=bool)


@contextmanager
def solving(name: str) -> Iterator[None]:
    """Name the case in the error, if it has no solution."""
    try:
        yield
    except NoSolutionError as error:
        raise NoSolutionError(f"in the case {name}: {error}", error.elements) from None
