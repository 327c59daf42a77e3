"""The case `peak`: every open outlet and terminal is at its design flow. It decides all that no other case does."""

from dataclasses import replace

import numpy as np

from netpump.analysis.cases.alone import alone_cases
from netpump.analysis.cases.case import Case
from netpump.analysis.checks import CheckKind
from netpump.analysis.checks.requirement import Requirement, Target
from netpump.analysis.duty.brief import NO_THROTTLE
from netpump.analysis.findings import Findings
from netpump.analysis.needs import Needs
from netpump.analysis.operation import Operation, Plant
from netpump.physics import Mask
from netpump.solver.state import Conditions

PEAK = "peak"
# The pressure at a circulator's inlet is least at the peak.
_OF_THE_INLET = (CheckKind.NPSH, CheckKind.MIN_PRESSURE)
# With one pump the first raise is exact. With several, each may change what the next needs.
_MOST_RAISES = 4


class Peak(Case):
    def __init__(self, findings: Findings) -> None:
        super().__init__(PEAK, findings)

    def gives_figures_of(self, link: int) -> bool:
        return link not in self.operation.left_to_circulation

    def decides(self, requirement: Requirement) -> Mask:
        left = self.operation.left_to_circulation
        if not left or requirement.target is Target.NODE or requirement.kind in _OF_THE_INLET:
            return super().decides(requirement)
        return ~np.isin(requirement.at, list(left))


def run_peak(plant: Plant, at_duty: bool, written: Conditions | None = None) -> Operation:
    """`Plant.at_design`, with each duty raised where an outlet on a loop needs more head when it draws alone.

    Such an outlet's minimum at the peak is raised by what it lacks, so one duty covers both cases.
    """
    peak = plant.at_design(at_duty, written)
    lacking = _lacking_alone(peak)
    for _ in range(_MOST_RAISES):
        if not lacking:
            break
        margins = dict(zip(plant.needs, Needs(plant.system, plant.needs).margins(peak.state).tolist(), strict=True))
        raised = peak.raised | {n.node: margins[n] + lacking[n.node] for n in plant.needs if n.node in lacking}
        needs = [replace(need, head=need.head + raised.get(need.node, 0.0)) for need in plant.needs]
        higher = plant.at_design(at_duty, written, needs=needs)
        still_lacking = _lacking_alone(higher)
        if sum(still_lacking.values()) > sum(lacking.values()) - NO_THROTTLE:
            break
        peak, lacking = replace(higher, raised=raised), still_lacking
    return peak


def _lacking_alone(peak: Operation) -> dict[int, float]:
    """The head, in m, that each outlet lacks when it draws alone. Empty where no pump's head is there to be found."""
    if not peak.pumps_to_size:
        return {}
    system, need_at, lacking = peak.plant.system, {need.node: need for need in peak.plant.needs}, {}
    for case in alone_cases(peak):
        margin = (
            Needs(system, [need]).margins(case.findings.state).item() if (need := need_at.get(case.outlet)) else 0.0
        )
        if margin < -NO_THROTTLE / 10:
            lacking[case.outlet] = -margin
    return lacking
