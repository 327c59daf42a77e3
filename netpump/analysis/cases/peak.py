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
from netpump.analysis.operation import Operation, Plant, Raise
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

    @property
    def has_circulation(self) -> bool:
        """Whether the case `circulation` follows. It does not follow a part load."""
        return self.operation.unloaded is not None and bool(self.operation.left_to_circulation)

    def gives_figures_of(self, link: int) -> bool:
        return not (self.has_circulation and link in self.operation.left_to_circulation)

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
        margins = _margins(peak)
        raised = peak.raised | {node: Raise(margins[node] + head, alone) for node, (head, alone) in lacking.items()}
        needs = [replace(n, head=n.head + raised[n.node].head) if n.node in raised else n for n in plant.needs]
        higher = plant.at_design(at_duty, written, needs=needs)
        still_lacking = _lacking_alone(higher)
        if (
            sum(each.head for each in still_lacking.values())
            > sum(each.head for each in lacking.values()) - NO_THROTTLE
        ):
            break
        peak, lacking = replace(higher, raised=raised), still_lacking
    return peak


def _margins(peak: Operation) -> dict[int, float]:
    needs = Needs(peak.plant.system, peak.plant.needs)
    return dict(zip(needs.nodes.tolist(), needs.margins(peak.state).tolist(), strict=True))


def _lacking_alone(peak: Operation) -> dict[int, Raise]:
    """The most that each node lacks in a case `alone`. Empty where no pump's head is there to be found."""
    if not peak.pumps_to_size:
        return {}
    need_at, lacking = {need.node: need for need in peak.plant.needs}, dict[int, Raise]()
    for case in alone_cases(peak):
        needs = Needs(peak.plant.system, [need_at[node] for node in case.nodes if node in need_at])
        for node, margin in zip(needs.nodes.tolist(), needs.margins(case.findings.state).tolist(), strict=True):
            if -margin > (lacking[node].head if node in lacking else NO_THROTTLE / 10):
                lacking[node] = Raise(-margin, case.drawing)
    return lacking
