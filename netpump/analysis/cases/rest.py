"""The case `rest`: nothing draws, and pumps are at shut-off or their set point. It decides maximum pressures."""

import numpy as np

from netpump.analysis.cases.case import Case
from netpump.analysis.checks.max_pressure import NodeMaximum
from netpump.analysis.checks.requirement import Requirement
from netpump.analysis.findings import Findings
from netpump.physics import Mask

REST = "rest"


class Rest(Case):
    when = " (with every tap shut)"

    def __init__(self, peak: Findings) -> None:
        super().__init__(REST, Findings(peak.at_rest))
        self._is_supplied = ~np.isnan(peak.state.head)

    def may_decide(self, requirement: Requirement) -> bool:
        return isinstance(requirement, NodeMaximum)

    def decides(self, requirement: Requirement) -> Mask:
        assert isinstance(requirement, NodeMaximum)
        return requirement.judged_at_rest & self._is_supplied[requirement.at]


def rest_case(peak: Findings) -> Rest | None:
    """None where no node has a maximum that holds at rest."""
    limits = NodeMaximum(peak.operation.plant)
    return Rest(peak) if (limits.judged_at_rest & peak.runs.judged[limits.at]).any() else None
