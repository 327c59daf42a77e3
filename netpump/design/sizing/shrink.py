"""From sizes that pass to sizes of which none can be one smaller, each with the check that governs it.

A solve for every pipe would take too long in a large network, so a linear forecast screens the pipes. Those that it
lets through shrink in a batch, which a solve confirms, or else the batch is halved. A pipe that the forecast stops,
but not with certainty, gets a solve of its own.
"""

import numpy as np

from netpump.design.sizing.forecast import GoverningCheck, ShrinkForecast, check_failed_in
from netpump.design.sizing.trial import SizingTrial
from netpump.physics import Ints


def shrink(trial: SizingTrial, smallest: Ints) -> tuple[SizingTrial, dict[int, GoverningCheck]]:
    """The smallest sizes that still pass, and by position the check that governs each link that is above `smallest`."""
    while True:
        before = trial
        trial, governing = _shrink_each_once(trial, smallest)
        if trial is before:
            for position in [position for position, check in governing.items() if not check.is_certain]:
                smaller = trial.with_step([position], -1)
                if smaller.passes:
                    trial = smaller
                else:
                    governing[position] = check_failed_in(smaller, position)
        if trial is before:
            return trial, governing


def _shrink_each_once(trial: SizingTrial, smallest: Ints) -> tuple[SizingTrial, dict[int, GoverningCheck]]:
    """Try each link one size smaller."""
    waiting = _best_savings_first(trial, smallest)[::-1]  # a stack: the next link is the last
    governing: dict[int, GoverningCheck] = {}
    batch_size = len(waiting)
    while waiting:
        forecasts = [ShrinkForecast(trial, number) for number in range(len(trial.cases))]
        batch: list[int] = []
        # The batch, and the links whose forecast took some of the batch as done.
        depend_on_batch: list[int] = []
        while waiting and len(batch) < batch_size:
            position = waiting.pop()
            if check := _screen(position, forecasts):
                governing[position] = check
            else:
                batch.append(position)
            if batch:
                depend_on_batch.append(position)
        if not batch:
            break
        smaller = trial.with_step(batch, -1)
        if smaller.passes:
            trial, batch_size = smaller, 2 * batch_size
            continue
        if len(batch) == 1:
            governing[batch[0]] = check_failed_in(smaller, batch[0])
            depend_on_batch.remove(batch[0])
        waiting += reversed(depend_on_batch)
        batch_size = max(len(batch) // 2, 1)
    return trial, governing


def _best_savings_first(trial: SizingTrial, smallest: Ints) -> list[int]:
    """The positions of the links that have a smaller size, ordered by the cost saved for each metre of head lost."""
    head_lost = np.max([np.abs(trial.extra_losses(case, -1)) for case in trial.cases], axis=0)
    order = np.argsort(-trial.base.step_costs(trial.size_index, -1) / (head_lost + 1e-12), kind="stable")
    return order[(trial.size_index > smallest)[order]].tolist()


def _screen(position: int, forecasts: list[ShrinkForecast]) -> GoverningCheck | None:
    """The first check that a link would fail at one size smaller. If there is none, the forecasts take that step."""
    for forecast in forecasts:
        if check := forecast.propose(position):
            return check
    for forecast in forecasts:
        forecast.accept()
    return None
