"""The flow available at a hydrant: the most that leaves it its residual pressure, and every other node its minimum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from netpump.design.fire.rig import Heads, Rig
from netpump.design.fire.trials import Inspector
from netpump.design.studies.batch import Failure
from netpump.design.studies.soundness import Solved
from netpump.solver.steady.batch_solver import Drawoff

# Pressure falls almost in a straight line against this power of the flow, so the secant method needs few steps.
_POWER = 1.85
_FIRST_FLOW, _NO_LIMIT = 0.01, 1e3
_MARGIN_TOLERANCE, _FLOW_TOLERANCE = 0.2, 1e-6
# An inverter holds a margin at exactly zero over a range of flows, and the answer is the end of that range.
_HELD = 0.5
_MOST_STEPS = 80


@dataclass(frozen=True, slots=True)
class Available:
    """`flow` is infinite where nothing limits it. `limited_by` is the node, or the pump, that sets it."""

    flow: float
    limited_by: str | None


def available_flows(rig: Rig, ids: Sequence[str], heads: Heads, residual: float) -> list[Available | Failure]:
    """Every hydrant's search takes a step at a time, so that their solves go together."""
    base = rig.base(heads)
    inspector, slack = Inspector(base), _HELD if rig.controlled else 0.0

    def margin(id: str, drawoff: Drawoff, solved: Solved | Failure) -> tuple[float, str | None]:
        if isinstance(solved, Failure):
            return -math.inf, None
        pressure = inspector.left_at(rig.system.node_at[id], solved.state)
        margins = [(-math.inf if math.isnan(pressure) else pressure - residual + slack, id)]
        if (lowest := inspector.lowest_elsewhere(drawoff, solved.state)) and rig.setup.elsewhere is not None:
            margins.append((lowest[1] - rig.setup.elsewhere + slack, lowest[0]))
        return min(margins)

    searches = {id: _Search(rig.setup.flow or _FIRST_FLOW) for id in ids}
    for step in range(_MOST_STEPS):
        if not (drawoffs := {id: rig.drawoff((id,), s.next) for id, s in searches.items() if s.found is None}):
            break
        at_rest = [base.solved] * len(drawoffs)
        states = base.states(list(drawoffs.values()), residual) if step or rig.controlled else at_rest
        for (id, drawoff), solved in zip(drawoffs.items(), states, strict=True):
            searches[id].take(*margin(id, drawoff, solved))
    return [each.found or Failure("the search for its available flow did not settle") for each in searches.values()]


class _Search:
    """For the flow at which a falling margin reaches zero. `next` is the flow to try, and the first is none."""

    def __init__(self, first: float) -> None:
        self.first, self.next = first, 0.0
        self.found: Available | None = None
        self.tried: list[tuple[float, float]] = []
        self.low, self.high = 0.0, math.inf
        self.limited_by: str | None = None

    def take(self, margin: float, limited_by: str | None) -> None:
        flow = self.next
        self.tried.append((flow**_POWER, margin))
        if margin >= 0:
            self.low = flow
        else:
            self.high, self.limited_by = flow, limited_by
        if abs(margin) <= _MARGIN_TOLERANCE:
            self.found = Available(flow, limited_by)
        elif self.high - self.low <= _FLOW_TOLERANCE * self.low + 1e-9:
            self.found = Available(self.low, self.limited_by)
        elif self.low > _NO_LIMIT:
            self.found = Available(math.inf, None)
        else:
            self.next = self._guess() if flow else self.first

    def _guess(self) -> float:
        (x0, m0), (x1, m1) = self.tried[-2:]
        crossing = x1 - m1 * (x1 - x0) / (m1 - m0) if math.isfinite(m1 - m0) and m1 != m0 else 0.0
        guess = max(crossing, 0.0) ** (1 / _POWER)
        if self.high == math.inf:
            return min(guess, 20 * self.low) if guess > self.low else 4 * self.low
        stalled = len(self.tried) > 8 and len(self.tried) % 2
        return guess if self.low < guess < self.high and not stalled else (self.low + self.high) / 2
