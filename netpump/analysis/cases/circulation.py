"""The case `circulation`: fixed flows and terminals draw, but no fixtures, fixture units or dwellings.

A hot-water circulator has its work to do when no tap runs. So this case gives its duty or operating point, and the
balancing of its terminals.
"""

import numpy as np

from netpump.analysis.cases.case import Case, solving
from netpump.analysis.checks import CheckKind
from netpump.analysis.checks.requirement import Requirement, Target
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Operation
from netpump.physics import Mask

CIRCULATION = "circulation"
# What is asked of every pipe in every case.
PIPE_LIMITS = (CheckKind.VELOCITY, CheckKind.GRADIENT)


class Circulation(Case):
    when = " (with no draw-off)"

    def __init__(self, peak: Operation) -> None:
        assert peak.unloaded is not None
        self.links = peak.left_to_circulation
        with solving(CIRCULATION):
            operation = peak.plant.run_after(peak, peak.unloaded, sized=self.links)
        super().__init__(CIRCULATION, Findings(operation))

    def gives_figures_of(self, link: int) -> bool:
        return link in self.links

    def may_decide(self, requirement: Requirement) -> bool:
        return requirement.target is not Target.NODE

    def decides(self, requirement: Requirement) -> Mask:
        if requirement.kind in PIPE_LIMITS:
            return super().decides(requirement)
        return np.isin(requirement.at, list(self.links))
