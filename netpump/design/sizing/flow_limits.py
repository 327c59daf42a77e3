"""The checks on velocity and gradient, turned into the flow that each size may carry.

A search can then size a pipe for its flow from a table, with no solve. Every other check is in `Margins`.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from netpump.analysis.checks import CheckKind
from netpump.analysis.checks.check import ROUNDING_SLACK
from netpump.analysis.checks.velocity import greatest_velocity
from netpump.model.elements import Pipe
from netpump.model.resolve import Model
from netpump.physics import Floats, Mask
from netpump.solver.coefficients import total_length
from netpump.solver.laws import Laws

# Taken for the chosen sizes where no limit is stated, in m/s: the middle of the handbooks' 1.5 to 2.5 for water supply.
DEFAULT_VELOCITY = 2.0
# Half of what the checks allow, so that a flow at its limit here is sure to pass them.
_SLACK = ROUNDING_SLACK / 2
_NEWTON_STEPS = 30


@dataclass(frozen=True, slots=True)
class FlowLimits:
    """Tables with a row for each size index and a column for each link. Flows are in m³/s.

    `set_by_gradient` marks where the limit on gradient, and not that on velocity, gives `max_flow`.
    """

    max_flow: Floats
    min_flow: Floats
    set_by_gradient: Mask
    friction_length: Floats

    @classmethod
    def of(cls, model: Model, auto: Collection[str], laws: list[Laws], area: Floats, length: Floats) -> "FlowLimits":
        """`auto` has the ids of the links being sized. `laws`, `area` and `length` are by size index."""
        is_auto, is_pipe = np.zeros((2, area.shape[1]), dtype=bool)
        is_auto[: len(model.links)] = [id in auto for id in model.links]
        is_pipe[: len(model.links)] = [isinstance(link, Pipe) for link in model.links.values()]
        limits = model.settings.limits

        max_flow = np.full(area.shape, np.inf)
        if velocity := greatest_velocity(model):
            max_flow = np.where(is_pipe | is_auto, area * (velocity + _SLACK), np.inf)
        elif takes_default_velocity(model):
            max_flow = np.where(is_auto, area * (DEFAULT_VELOCITY + _SLACK), np.inf)
        min_flow = np.where(is_pipe, area * ((limits.min_velocity or 0.0) - _SLACK), 0.0)

        at_gradient = np.full(area.shape, np.inf)
        if limits.max_gradient:
            for index, laws_at_size in enumerate(laws):
                at_gradient[index] = _flow_at_gradient(laws_at_size, length[index], limits.max_gradient + _SLACK)
        return cls(np.minimum(at_gradient, max_flow), min_flow, at_gradient < max_flow, length)

    def kind_at(self, size_index: int, link: int) -> CheckKind:
        """The check that gives a link its `max_flow` at one size."""
        return CheckKind.GRADIENT if self.set_by_gradient[size_index, link] else CheckKind.VELOCITY


def takes_default_velocity(model: Model) -> bool:
    """Whether a network states no limit by which to size a pipe for its flow."""
    return not greatest_velocity(model) and model.settings.limits.max_gradient is None


def friction_lengths(model: Model) -> list[float]:
    """The length over which each link's gradient is checked, in m. Zero for a link that is not a pipe."""
    return [total_length(model, link) if isinstance(link, Pipe) else 0.0 for link in model.links.values()]


def _flow_at_gradient(laws: Laws, length: Floats, gradient: float) -> Floats:
    """The flow at which each link loses `gradient` m to friction for each m. Infinite where it has no friction.

    Newton's method on ln h against ln Q, which is nearly a straight line, for all links at once:

        Δ ln Q = ln(gradient × length / h) × h / (Q h′)
    """
    friction, has_length = laws.friction_only(), length > 0
    flow, allowed_loss = laws.typical.copy(), np.where(has_length, gradient * length, 1.0)
    for _ in range(_NEWTON_STEPS):
        loss, slope = friction.at(flow)
        has_friction = has_length & (loss > 0)
        log_error = np.log(allowed_loss / np.where(has_friction, loss, allowed_loss))
        step = log_error * loss / np.where(has_friction, slope * flow, 1.0)
        flow *= np.exp(np.clip(step, -2, 2))
        if np.abs(step).max() < 1e-12:
            break
    return np.where(has_friction, flow, np.inf)
