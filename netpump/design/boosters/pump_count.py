"""How many pumps a booster set should have."""

from dataclasses import dataclass

from netpump.analysis.duty.staging import stage_set
from netpump.analysis.figures import PumpResult, figure
from netpump.analysis.pumps.figures import with_power
from netpump.catalogue.water_use import BOOSTER_PUMPS, usual_booster_pumps
from netpump.model.resolve import Model
from netpump.units.registry import Quantity

MOST_PUMPS = 20
_FEWEST_LISTED = 4


@dataclass(frozen=True, slots=True, kw_only=True)
class PumpCount:
    """The peak shared by `count` duty pumps. `ok` says that they meet it within their top speed, on their curve."""

    count: int
    flow_each: Quantity = figure("m3s")
    head_each: Quantity = figure("m")
    speed_ratio: float | None
    efficiency: float | None
    shaft_power: Quantity = figure("w")
    ok: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class SuggestedSet:
    """`count` duty pumps and `standby` more, for the `flow` and `head` that the peak asks of the set.

    `count` is None where no number of this pump will do. `usual` is the handbooks' range for the whole set.
    """

    flow: Quantity = figure("m3s")
    head: Quantity = figure("m")
    count: int | None
    standby: int
    usual: tuple[int, int] | None


def suggest(model: Model, id: str, flow: float, head: float) -> tuple[SuggestedSet, list[PumpCount]]:
    """With a curve, the fewest pumps that meet the peak; with none, the middle of the usual range. Figures are SI."""
    installed, written = model.pumps[id], model.pump(id).count
    usual = None if installed.in_series else usual_booster_pumps(flow)
    if not (flow > 0 and head > 0):
        return SuggestedSet(flow=flow, head=head, count=0, standby=0, usual=None), []
    count: int | None
    if installed.performance:
        staged = stage_set(installed, MOST_PUMPS, flow, head)
        count = staged[0] if staged and _shared(model, id, staged[0], flow, head).ok else None
    elif installed.in_series:
        count = written
    else:
        count = (sum(usual) // 2 if usual else max(BOOSTER_PUMPS.values())[1]) - 1
    listed = sorted({*range(1, _FEWEST_LISTED + 1), written, count or 1, (count or 1) + 1})
    suggestion = SuggestedSet(flow=flow, head=head, count=count, standby=1, usual=usual)
    return suggestion, [_shared(model, id, each, flow, head) for each in listed]


def _shared(model: Model, id: str, count: int, flow: float, head: float) -> PumpCount:
    installed = model.pumps[id]
    flow_each, head_each = installed.each(flow, head, count)
    speed, ok = None, True
    if performance := installed.performance:
        speed = performance.ratio_through(flow_each, head_each)
        ok = speed <= installed.speed * (1 + 1e-7) and flow_each <= speed * performance.last_flow * (1 + 1e-9)
    point = PumpResult(flow=flow, head=head, running=count, speed_ratio=speed)
    point = with_power(model, id, point) if ok else point
    return PumpCount(
        count=count,
        flow_each=flow_each,
        head_each=head_each,
        speed_ratio=speed,
        efficiency=point.efficiency,
        shaft_power=point.shaft_power,
        ok=ok,
    )
