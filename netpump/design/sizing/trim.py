"""From sizes that pass to sizes of which none can be one smaller, each with the check that stops it.

A solve for every pipe would take too long in a large network. So the linear response screens the pipes; those that it
lets through shrink in batches, which a solve confirms or halves; and a pipe that it stops by no clear margin gets a
solve of its own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netpump.design.sizing.bench import Reading, Trial
from netpump.design.sizing.grow import extra_losses, step_costs
from netpump.physics import Floats, Ints, Mask
from netpump.solver.steady.status import FLOW_SLACK

# Up to this many links, every estimate that is not exact is put to a solve. Above it, those that would pass with this
# share of their estimated change.
_SMALL, _TRUSTED = 400, 0.6
_RIGID = 1e-10


@dataclass(frozen=True, slots=True)
class Stop:
    """The check that fails with a link one size smaller. `flow` is what it would carry there, where that is known."""

    kind: str
    id: str
    bench: int = 0
    flow: float | None = None
    sure: bool = True


def trim(trial: Trial, floor: Ints) -> tuple[Trial, dict[int, Stop]]:
    """The trimmed sizes, and what stops each link that is above its floor."""
    while True:
        before = trial
        trial, stops = _sweep(trial, floor)
        if trial is before:
            for which in [which for which, stop in stops.items() if not stop.sure]:
                if (smaller := trial.moved([which], -1)).passes:
                    trial = smaller
                else:
                    stops[which] = _failure(smaller, which)
        if trial is before:
            return trial, stops


def _sweep(trial: Trial, floor: Ints) -> tuple[Trial, dict[int, Stop]]:
    """Offer each link one step down, those that save most for the head that they lose first."""
    lost = np.max([np.abs(extra_losses(trial, i, -1)) for i in range(len(trial.readings))], axis=0)
    order = np.argsort(-step_costs(trial.benches[0], trial.rungs, -1) / (lost + 1e-12), kind="stable")
    queue = order[(trial.rungs > floor)[order]].tolist()[::-1]
    stops: dict[int, Stop] = {}
    width = len(queue)
    while queue:
        forecasts = [_Forecast(trial, i) for i in range(len(trial.readings))]
        batch: list[int] = []
        offered: list[int] = []
        while queue and len(batch) < width:
            which = queue.pop()
            if stop := next(filter(None, (forecast.offer(which) for forecast in forecasts)), None):
                stops[which] = stop
            else:
                batch.append(which)
                for forecast in forecasts:
                    forecast.accept()
            offered += [which] * bool(batch)
        if not batch:
            break
        if (smaller := trial.moved(batch, -1)).passes:
            trial, width = smaller, 2 * width
            continue
        if len(batch) == 1:
            stops[offered.pop(0)] = _failure(smaller, batch[0])
        # Those stopped on the strength of this batch are offered again too.
        queue, width = queue + offered[::-1], max(len(batch) // 2, 1)
    return trial, stops


def _failure(trial: Trial, which: int) -> Stop:
    if not trial.readings:
        return Stop("solution", "")
    bench, reading = max(enumerate(trial.readings), key=lambda each: each[1].shortfall)
    stop = _worst(reading, bench, trial.rungs, which, reading.margins.values, reading.flow, reading.most)
    return stop or Stop(
        "min-velocity", reading.bench.system.link_name(int(np.argmin(reading.flow_margins()[1]))), bench
    )


def _worst(
    reading: Reading, bench: int, rungs: Ints, which: int, values: Floats, flow: Floats, most: Floats
) -> Stop | None:
    """A failed check: the link's own flow limit, or else the worst margin, or else another's flow limit."""
    link, over = int(reading.bench.links[which]), np.abs(flow) / most
    if over[link] <= 1:
        if values.size and values[row := int(np.argmin(values))] < 0:
            return Stop(*reading.margins.name(row), bench)
        link = int(np.argmax(over))
    if over[link] <= 1:
        return None
    kind = "gradient" if reading.bench.by_gradient[reading.bench.rows(rungs)[link], link] else "velocity"
    return Stop(kind, reading.bench.system.link_name(link), bench, abs(float(flow[link])))


class _Forecast:
    """Where one bench's margins and flows would be, with the steps down that have been accepted."""

    def __init__(self, trial: Trial, bench: int) -> None:
        self.trial, self.number, self.reading = trial, bench, trial.readings[bench]
        self.bench, self.margins = self.reading.bench, self.reading.margins
        self.now = self.offered = self.margins.values, self.reading.flow, self.reading.most
        self.extra = extra_losses(trial, bench, -1)
        self.smaller = np.maximum(trial.rungs - 1, 0)

    def accept(self) -> None:
        self.now = self.offered

    def offer(self, which: int) -> Stop | None:
        """What would stop a link from shrinking."""
        (values, flow, most), bench, self.offered = self.now, self.bench, self.now
        link, rung = int(bench.links[which]), self.smaller[which]
        if not bench.free[which]:
            return None
        if self._rigid[link] and abs(flow[link]) > bench.most[rung, link]:
            kind = "gradient" if bench.by_gradient[rung, link] else "velocity"
            return Stop(kind, bench.ids[which], self.number, abs(float(flow[link])))
        unit = self.margins.response.to_loss_in(link)
        unknowns = unit * self._settled_loss(which, -float(unit[link]))
        after, unknowns = self.margins.with_pumps_reset(values + self.margins.change(unknowns), unknowns)
        moved, most = unknowns[: len(flow)], most.copy()
        most[link] = bench.most[rung, link]
        self.offered = after, flow + moved, most
        rungs = self.trial.rungs - (np.arange(len(self.smaller)) == which)
        if (stop := _worst(self.reading, self.number, rungs, which, *self.offered)) is None:
            return None
        if np.abs(moved).max() < _RIGID and stop.kind in ("min-pressure", "design-flow", "npsh", "vapour-pressure"):
            return stop
        cautious = values + _TRUSTED * (after - values), flow + moved / _TRUSTED, most
        clear = _worst(self.reading, self.number, rungs, which, *cautious) if len(rungs) > _SMALL else None
        return Stop(stop.kind, stop.id, self.number, sure=clear is not None)

    def _settled_loss(self, which: int, yielding: float) -> float:
        """The extra loss that stands for a smaller size, once the link has shed `yielding` of flow for each metre."""
        link, response = self.bench.links[which], self.margins.response
        flow, loss, slope, extra = self.reading.flow[link], response.loss[link], response.slope[link], self.extra[which]
        if self._rigid[link] or abs(flow) <= FLOW_SLACK or not loss or yielding <= 0:
            return float(extra)
        # The rest of the network is a straight line, with this much head for each unit of flow that it takes over.
        rest, power, share = max(1 / yielding - slope, 0.0) * flow, slope * flow / loss, 1.0
        for _ in range(6):
            new = (loss + extra) * share**power
            share = max(share - (new - loss - rest * (1 - share)) / (power * new / share + rest), 1e-3)
        return float(flow * (1 - share) / yielding)

    @cached_property
    def _rigid(self) -> Mask:
        """The links whose flow no loss anywhere can change."""
        response, links = self.margins.response, len(self.reading.flow)
        probe = np.zeros(links)
        probe[self.bench.links] = np.random.default_rng(0).uniform(0.5, 1.5, len(self.bench.links))
        return np.abs(response.to_losses(probe)[:links]) < _RIGID * (1 + len(self.bench.links))
