"""The cases `alone:ID`: one outlet or one branch draws its own design flow, and no other load draws.

A loop shares one diversified flow among its outlets. So the pipes beside an outlet, or beside a riser that leaves the
loop, may carry less at the peak than that draws by itself. This case shows that the loop can feed it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from netpump.analysis.cases.case import Case, solving
from netpump.analysis.cases.circulation import PIPE_LIMITS
from netpump.analysis.checks.min_pressure import NodeMinimum
from netpump.analysis.checks.requirement import Requirement
from netpump.analysis.design_flows import design_flow_of
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Operation, Plant
from netpump.errors import NoSolutionError
from netpump.physics import Mask
from netpump.solver.state import Conditions, State
from netpump.solver.steady.batch_solver import Drawoff, batch_solver_for

ALONE = "alone:"
# With fewer cases than this, one solve after another is quicker than setting up a batch.
_WORTH_A_BATCH = 12


class Alone(Case):
    """`drawing` is an outlet, or the node at which a branch leaves its loop. It decides the minimums of `nodes`."""

    def __init__(self, operation: Operation, drawing: int) -> None:
        plant = operation.plant
        super().__init__(ALONE + plant.system.node_ids[drawing], Findings(operation))
        self.drawing, self.nodes = drawing, [drawing, *plant.sharing.branches.get(drawing, ())]
        self.when = f" (with {drawing_alone(plant, drawing)} alone drawing)"

    def may_decide(self, requirement: Requirement) -> bool:
        return requirement.kind in PIPE_LIMITS or isinstance(requirement, NodeMinimum)

    def decides(self, requirement: Requirement) -> Mask:
        if requirement.kind in PIPE_LIMITS:
            return super().decides(requirement)
        return np.isin(requirement.at, self.nodes)


def drawing_alone(plant: Plant, node: int) -> str:
    """What draws in a node's case, in words."""
    return "the branch at " * (node in plant.sharing.branches) + plant.system.node_ids[node]


def alone_cases(peak: Operation) -> Iterator[Alone]:
    """Every case that could be worse than the peak.

    An outlet in a branch needs no case of its own, since no pipe on its way carries less when the whole branch draws.
    """
    if peak.unloaded is None:
        return
    take_offs, branches = peak.plant.sharing
    single = (outlets[0] for outlets in take_offs.values() if len(outlets) == 1)
    drawing = [node for node in dict.fromkeys([*single, *branches]) if not np.isnan(peak.state.head[node])]
    yield from each_alone(peak, drawing)


def each_alone(peak: Operation, drawing: list[int]) -> Iterator[Alone]:
    """The case of each of these outlets or branches. What is throttled or balanced at the peak stays so."""
    if not drawing:
        return
    assert peak.unloaded is not None
    plant, flows = peak.plant, peak.plant.own_design_flows()
    idle = replace(peak.conditions, demand=peak.unloaded.demand)
    drawoffs = [
        _branch_drawoff(peak, node) if node in plant.sharing.branches else Drawoff({node: float(flows[node])})
        for node in drawing
    ]
    held = plant.with_heads_held(peak, idle)
    for node, drawoff, state in zip(drawing, drawoffs, _batch(peak, held, drawoffs), strict=True):
        if state is None:
            with solving(ALONE + plant.system.node_ids[node]):
                operation = plant.run_after(peak, drawoff.applied(idle))
        else:
            operation = Operation(plant, False, drawoff.applied(held), state)
        yield Alone(operation, node)


def _branch_drawoff(peak: Operation, take_off: int) -> Drawoff:
    """The branch draws as it does at the peak, and takes all of its design flow from the loop."""
    assert peak.unloaded is not None
    plant, beyond = peak.plant, peak.plant.sharing.branches[take_off]
    draws = peak.conditions.demand[beyond] - peak.unloaded.demand[beyond]
    loads = [plant.loads[n] for n in (take_off, *beyond) if n in plant.loads and not np.isnan(peak.state.head[n])]
    at_take_off = design_flow_of(loads, plant.model.settings) - float(draws.sum())
    return Drawoff(
        {node: draw for node, draw in zip(beyond, draws.tolist(), strict=True) if draw} | {take_off: at_take_off}
    )


def _batch(peak: Operation, conditions: Conditions, drawoffs: list[Drawoff]) -> Iterator[State | None]:
    """Each draw-off's state, or None where it needs a solve of its own, as it does under a pump's control."""
    solver, batch = peak.plant.solver, None
    if len(drawoffs) >= _WORTH_A_BATCH and (peak.at_duty or not any(peak.plant.controls.values())):
        try:
            batch = batch_solver_for(solver, conditions, solver.solve(conditions, peak.state))
        except NoSolutionError:
            batch = None
    return batch.solve(drawoffs) if batch else iter([None] * len(drawoffs))
