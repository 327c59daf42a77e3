"""Siphons: crests under atmospheric pressure, which a pump must fill before its duty holds."""

from typing import NamedTuple

import numpy as np

from netpump.analysis.connectivity import sealed_nodes
from netpump.analysis.runs import Run, Runs
from netpump.model.resolve import Model

# A crest counts when it is under atmospheric pressure by more than this, in m.
_VACUUM = 1e-3


class Siphon(NamedTuple):
    """`priming_head` lifts the liquid from the pump's source to the `crest` with no flow, in m."""

    crest: int
    priming_head: float


def siphon_of(runs: Runs, pump: int, run: Run) -> Siphon | None:
    """The highest crest between a pump and where its flow leaves the pipes or meets the next pump.

    A crest has a vacuum, and the flow runs on from it to somewhere lower that has none. The lowest pressures of a riser
    that is merely short of head are therefore no siphon.
    """
    system, head, outlet = runs.system, runs.state.head, int(runs.system.end[pump])
    pressure_head = np.where(runs.judged, head - system.elevation, np.nan)
    if not (pressure_head < -_VACUUM).any() or sealed_nodes(system)[outlet]:
        return None
    paths = runs.paths.without(system.pumps)
    delivered = paths.downstream(outlet, moving_only=True)
    falls_to_pressure = paths.upstream(delivered & ((pressure_head >= -_VACUUM) | paths.supply))
    crests = np.flatnonzero(delivered & falls_to_pressure & (pressure_head < -_VACUUM) & ~paths.supply)
    if not crests.size:
        return None
    crest = int(crests[np.argmax(system.elevation[crests])])
    before = zip(run.links[: run.links.index(pump)], run.losses, strict=False)
    from_other_pumps = -sum(loss for link, loss in before if link in system.pumps)
    return Siphon(crest, max(float(system.elevation[crest] - head[run.source]) - from_other_pumps, 0.0))


def shut_off_head(model: Model, id: str) -> float | None:
    """The head of a pump or set at no flow and its own speed, in m. None where it has no curve that says."""
    installed = model.pumps[id]
    if installed.performance is None or not installed.performance.has_end:
        return None
    return installed.together(0.0, installed.performance.head(0.0, installed.speed or 1.0), model.pump(id).count)[1]
