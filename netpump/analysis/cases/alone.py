"""The cases `alone:ID`: one outlet draws its own design flow, and no other fixture, unit or dwelling draws.

A loop shares one diversified flow among its outlets. So the pipes beside an outlet may carry less at the peak than that
outlet draws by itself, and this case shows that the loop can feed it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from netpump.analysis.cases.case import Case, solving
from netpump.analysis.cases.circulation import PIPE_LIMITS
from netpump.analysis.checks.min_pressure import NodeMinimum
from netpump.analysis.checks.requirement import Requirement
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Operation
from netpump.errors import NoSolutionError
from netpump.physics import Mask
from netpump.solver.state import Conditions, State
from netpump.solver.steady.batch_solver import Drawoff, batch_solver_for

ALONE = "alone:"
# With fewer cases than this, one solve after another is quicker than setting up a batch.
_WORTH_A_BATCH = 12


class Alone(Case):
    def __init__(self, operation: Operation, outlet: int) -> None:
        id = operation.plant.system.node_ids[outlet]
        super().__init__(ALONE + id, Findings(operation))
        self.outlet, self.when = outlet, f" (with {id} alone drawing)"

    def may_decide(self, requirement: Requirement) -> bool:
        return requirement.kind in PIPE_LIMITS or isinstance(requirement, NodeMinimum)

    def decides(self, requirement: Requirement) -> Mask:
        if requirement.kind in PIPE_LIMITS:
            return super().decides(requirement)
        is_outlet: Mask = requirement.at == self.outlet
        return is_outlet


def alone_cases(peak: Operation) -> Iterator[Alone]:
    """Every case that could be worse than the peak.

    Of the outlets that leave a loop at one node, the largest loads the loop most. If that node then has no less head
    than at the peak, the others have no less either, and need no solve.
    """
    if peak.unloaded is None or not peak.plant.take_offs:
        return
    flows, head = peak.plant.own_design_flows(), peak.state.head
    largest: dict[int, int] = {}
    others: dict[int, list[int]] = {}
    for take_off, outlets in peak.plant.take_offs.items():
        if supplied := sorted((node for node in outlets if not np.isnan(head[node])), key=lambda node: -flows[node]):
            largest[supplied[0]], others[take_off] = take_off, supplied[1:]
    in_doubt = []
    for case in each_alone(peak, list(largest)):
        yield case
        if not case.findings.state.head[take_off := largest[case.outlet]] >= head[take_off]:
            in_doubt += others[take_off]
    yield from each_alone(peak, in_doubt)


def each_alone(peak: Operation, outlets: list[int]) -> Iterator[Alone]:
    """The case of each of these outlets. What is throttled or balanced at the peak stays so."""
    if not outlets:
        return
    assert peak.unloaded is not None
    plant, flows = peak.plant, peak.plant.own_design_flows()
    idle = replace(peak.conditions, demand=peak.unloaded.demand)
    drawoffs = [Drawoff({node: float(flows[node])}) for node in outlets]
    held = plant.with_heads_held(peak, idle)
    for node, drawoff, state in zip(outlets, drawoffs, _batch(peak, held, drawoffs), strict=True):
        if state is None:
            with solving(ALONE + plant.system.node_ids[node]):
                operation = plant.run_after(peak, drawoff.applied(idle))
        else:
            operation = Operation(plant, False, drawoff.applied(held), state)
        yield Alone(operation, node)


def _batch(peak: Operation, conditions: Conditions, drawoffs: list[Drawoff]) -> Iterator[State | None]:
    """Each draw-off's state, or None where it needs a solve of its own, as it does under a pump's control."""
    solver, batch = peak.plant.solver, None
    if len(drawoffs) >= _WORTH_A_BATCH and (peak.at_duty or not any(peak.plant.controls.values())):
        try:
            batch = batch_solver_for(solver, conditions, solver.solve(conditions, peak.state))
        except NoSolutionError:
            batch = None
    return batch.solve(drawoffs) if batch else iter([None] * len(drawoffs))
