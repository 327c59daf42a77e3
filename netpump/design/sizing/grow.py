"""From no sizes to sizes that pass: first for the flows alone, then a step at a time where it helps most.

In every function, `smallest` is the lowest size index that each link may take.
"""

from contextlib import suppress
from itertools import product

import numpy as np

from netpump.design.sizing.model import AMPLE_BORE, SizingModel
from netpump.design.sizing.trial import SizingTrial
from netpump.errors import InputError, NoSolutionError
from netpump.physics import Floats, Ints

# Sizing for flows: after the first rounds sizes may only grow, so that a loop cannot swing between two choices.
_ROUNDS_BOTH_WAYS, _MAX_ROUNDS = 8, 60
# A step must remove this share of the shortfall, divided by the number of links. Otherwise a hopeless search crawls on.
_MIN_IMPROVEMENT = 1e-3
_MAX_STEPS = 2000
# If no batch of links helps, this many are tried alone.
_MAX_SINGLE_TRIES = 12
# The thorough search is for few links and a small shortfall. It also starts from these bores, in m.
_THOROUGH_LINKS, _THOROUGH_SHORTFALL, _THOROUGH_BORES = 40, 1.0, (0.05, 0.1)
_THOROUGH_PASSES = 3


def sizes_for_flows(models: list[SizingModel], smallest: Ints) -> Ints:
    """The smallest sizes that carry the design flows. In a loop the flows follow the sizes, so this is repeated."""
    size_index = models[0].sizes_near(AMPLE_BORE)
    for round_number in range(_MAX_ROUNDS):
        needed = np.max([smallest, *(model.smallest_for(_design_flows(model, size_index)) for model in models)], axis=0)
        if round_number >= _ROUNDS_BOTH_WAYS:
            needed = np.maximum(needed, size_index)
        if (needed == size_index).all():
            break
        size_index = needed
    return size_index


def grow(trial: SizingTrial, smallest: Ints) -> SizingTrial:
    """Sizes that pass, or else those that came closest. If steps fail, it starts again from ample and largest sizes."""
    best = _improve_by_steps(_enlarge_for_flows(trial), smallest)
    for start in (np.maximum(trial.base.sizes_near(AMPLE_BORE), trial.size_index), trial.base.largest):
        if not best.passes and (restart := trial.with_sizes(start)).shortfall < best.shortfall:
            best = _improve_by_steps(restart, smallest)
    return best


def grow_thoroughly(trial: SizingTrial, smallest: Ints) -> SizingTrial:
    """`grow`, and if that nearly passes in a small network, a solve for each step of each link.

    Between two fixed heads, or round a loop, a step can help although the linear estimate says that it does not.
    """
    best = grow(trial, smallest)
    is_close = 0 < best.shortfall < _THOROUGH_SHORTFALL
    if len(smallest) > _THOROUGH_LINKS or not is_close or not _flows_depend_on_sizes(best):
        return best
    for start in (best.size_index, *(np.maximum(trial.base.sizes_near(bore), smallest) for bore in _THOROUGH_BORES)):
        attempt = _try_every_step(_improve_by_steps(trial.with_sizes(start), smallest), smallest)
        if attempt.passes:
            return attempt
        if attempt.shortfall < best.shortfall:
            best = attempt
    return best


def _design_flows(model: SizingModel, size_index: Ints) -> Floats:
    """The flows at the duty, if there is one. On its curve, a pump would run out on pipes that are not yet chosen."""
    with suppress(InputError, NoSolutionError):
        return model.solve(size_index, at_duty=True).findings.state.flow
    return model.solve(size_index).findings.state.flow


def _flows_depend_on_sizes(trial: SizingTrial) -> bool:
    largest = trial.base.largest
    other = trial.with_sizes(np.where(trial.size_index < largest, trial.size_index + 1, np.maximum(largest - 1, 0)))
    if not (trial.cases and other.cases):
        return True
    return any(not np.allclose(a.flow, b.flow) for a, b in zip(trial.cases, other.cases, strict=True))


def _try_every_step(trial: SizingTrial, smallest: Ints) -> SizingTrial:
    """Try every link one and two sizes either way, and keep whatever helps."""
    for _ in range(_THOROUGH_PASSES):
        before = trial
        for position, step in product(range(len(smallest)), (1, -1, 2, -2)):
            exists = smallest[position] <= trial.size_index[position] + step <= trial.base.largest[position]
            if exists and not trial.passes:
                stepped = trial.with_step([position], step)
                if stepped.shortfall < (1 - _MIN_IMPROVEMENT) * trial.shortfall:
                    trial = stepped
        if trial is before:
            break
    return trial


def _enlarge_for_flows(trial: SizingTrial) -> SizingTrial:
    """Enlarge every link that is over its flow limit, until none is.

    Where larger pipes let a pump run out, this never settles, so the best round is returned and not the last.
    """
    best = trial
    for _ in range(_MAX_ROUNDS):
        needed = np.max([trial.size_index, *(case.model.smallest_for(case.flow) for case in trial.cases)], axis=0)
        if (needed == trial.size_index).all():
            break
        trial = trial.with_sizes(needed)
        if trial.shortfall <= best.shortfall:
            best = trial
    return best


def _improve_by_steps(trial: SizingTrial, smallest: Ints) -> SizingTrial:
    """Take the best step up, or else the best step down, until the trial passes or no step helps."""
    for _ in range(_MAX_STEPS):
        if trial.passes or not trial.cases or not len(smallest):
            break
        better = _best_step(trial, 1, smallest) or _best_step(trial, -1, smallest)
        if better is None:
            break
        trial = better
    return trial


def _best_step(trial: SizingTrial, step: int, smallest: Ints) -> SizingTrial | None:
    """A better trial, from a step of the links that do most for their cost. None if no step helps.

    The first batch has enough links to remove a third of the shortfall. It is halved until a solve shows that it helps.
    """
    gains, min_improvement = _estimated_gains(trial, step), _MIN_IMPROVEMENT / len(smallest)
    after = trial.size_index + step
    useful = np.flatnonzero(
        (after >= smallest) & (after <= trial.base.largest) & (gains > min_improvement * trial.shortfall)
    )
    if not useful.size:
        return None
    cost = trial.base.step_costs(trial.size_index, step)[useful] + 1e-12 if step > 0 else 1.0
    gain_per_cost = gains[useful] / cost
    ranked = useful[np.argsort(-gain_per_cost, kind="stable")]
    enough = int(np.searchsorted(np.cumsum(gains[ranked]), trial.shortfall / 3)) + 1
    good_value = int((gain_per_cost >= gain_per_cost.max() / 4).sum())
    batches, count = [], min(enough, good_value)
    while count > 1:
        batches.append(ranked[:count])
        count //= 2
    batches += [np.array([position]) for position in ranked[:_MAX_SINGLE_TRIES]]
    for batch in batches:
        stepped = _enlarge_for_flows(trial.with_step(batch, step))
        if stepped.shortfall < trial.shortfall * (1 - min_improvement):
            return stepped
    return None


def _estimated_gains(trial: SizingTrial, step: int) -> Floats:
    """How much of the shortfall a step of each link would remove, by the linearised network."""
    gains = np.zeros(len(trial.size_index))
    for case in trial.cases:
        if not case.shortfall:
            continue
        model, links = case.model, case.model.links
        on_max, on_min = case.flow_margins()
        too_fast, too_slow = on_max < 0, on_min < 0
        # A link's loss moves the failed margins, and the flows that are outside their limits.
        more_flow = np.divide(too_slow, case.min_flow, out=np.zeros(len(case.flow)), where=too_slow)
        flow_weights = np.sign(case.flow) * (more_flow - too_fast / case.max_flow)
        influence = case.margins.influence((case.margins.values < 0).astype(float), flow_weights)
        gains += influence[links] * trial.extra_losses(case, step)
        # A link's own flow limits also move with its size.
        cells, flow = (model.stepped(trial.size_index, step), links), np.abs(case.flow[links])
        on_max_after = 1 - flow / model.limits.max_flow[cells]
        on_min_after = flow / np.maximum(model.limits.min_flow[cells], 1e-300) - 1
        gains += np.where(too_fast[links], np.minimum(on_max_after, 0) - on_max[links], 0.0)
        gains += np.where(too_slow[links], np.minimum(on_min_after, 0) - on_min[links], 0.0)
    return gains
