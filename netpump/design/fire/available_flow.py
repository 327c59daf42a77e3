"""The flow available at a hydrant: the most that leaves it its residual pressure, and every other node its minimum."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from netpump.analysis.checks.min_pressure import residual_pressure
from netpump.analysis.operation import Operation
from netpump.design.fire.flow_model import FireFlowModel
from netpump.design.fire.setup import PumpHeads
from netpump.design.fire.trials import FireFlowChecks
from netpump.design.studies.batch import Failure
from netpump.physics.roots import RootSearch
from netpump.solver.steady.batch_solver import Drawoff

# Pressure falls almost in a straight line against this power of the flow, so the secant method needs few steps.
_FRICTION_EXPONENT = 1.85
# In m³/s: the first flow to try, and a flow past which it is taken that nothing limits it.
_FIRST_FLOW, _UNLIMITED_FLOW = 0.01, 1e3
# In Pa: how near to zero the margin must come.
_MARGIN_TOLERANCE = 0.2
# An inverter holds the margin at exactly zero over a range of flows, and the answer is the top of that range. To find
# the top, the search looks for a margin this far below zero, in Pa.
_CONTROL_OFFSET = 0.5
_MOST_STEPS = 80


@dataclass(frozen=True, slots=True)
class AvailableFlow:
    """`flow` is in m³/s, and is infinite where nothing limits it. `limited_by` is the node that limits it."""

    flow: float
    limited_by: str | None


def available_flows(
    flow_model: FireFlowModel, ids: Sequence[str], heads: PumpHeads, residual: float
) -> list[AvailableFlow | Failure]:
    """The available flow of each hydrant. The searches take each step together, so their solves are batched."""
    no_fire = flow_model.no_fire_case(heads)
    checks = FireFlowChecks(no_fire)
    offset = _CONTROL_OFFSET if flow_model.controlled_pumps else 0.0
    searches = {id: _FlowSearch(flow_model.setup.flow or _FIRST_FLOW) for id in ids}
    for step in range(_MOST_STEPS):
        drawoffs = {
            id: flow_model.drawoff((id,), search.next_flow) for id, search in searches.items() if not search.answer
        }
        if not drawoffs:
            break
        solutions: Iterable[Operation | Failure]
        if step == 0 and not flow_model.controlled_pumps:
            solutions = [no_fire.operation] * len(drawoffs)  # every search starts at zero flow
        else:
            solutions = no_fire.solve_with(list(drawoffs.values()), residual)
        for (id, drawoff), solved in zip(drawoffs.items(), solutions, strict=True):
            margin, node = _least_margin(checks, id, drawoff, solved, residual)
            searches[id].record(margin + offset, node)
    unsettled = Failure("the search for its available flow did not settle")
    return [search.answer or unsettled for search in searches.values()]


def _least_margin(
    checks: FireFlowChecks, id: str, drawoff: Drawoff, solved: Operation | Failure, residual: float
) -> tuple[float, str | None]:
    """The least margin, in Pa, at the hydrant or at any other node that must keep a pressure; and the node it is at."""
    if isinstance(solved, Failure):
        return -math.inf, None
    pressure = residual_pressure(checks.system, solved.state, checks.system.node_at[id])
    margins = [(-math.inf if math.isnan(pressure) else pressure - residual, id)]
    minimum = checks.setup.min_pressure_elsewhere
    if minimum is not None and (lowest := checks.lowest_elsewhere(drawoff, solved.state)):
        margins.append((lowest.pressure - minimum, lowest.id))
    return min(margins)


class _FlowSearch:
    """One hydrant's search for the flow at which the margin falls to zero, and for the node where it does."""

    def __init__(self, first_flow: float) -> None:
        self.answer: AvailableFlow | None = None
        self._search = RootSearch(
            first_flow, value_tolerance=_MARGIN_TOLERANCE, limit=_UNLIMITED_FLOW, power=_FRICTION_EXPONENT
        )
        self._limited_by: str | None = None

    @property
    def next_flow(self) -> float:
        return self._search.next

    def record(self, margin: float, node: str | None) -> None:
        """Take the least margin at `next_flow`, and the node that has it."""
        self._search.record(-margin)
        if margin <= _MARGIN_TOLERANCE:
            self._limited_by = node
        if (flow := self._search.root) is not None:
            self.answer = AvailableFlow(flow, self._limited_by)
