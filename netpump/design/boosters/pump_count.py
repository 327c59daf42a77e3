"""How many pumps a booster set should have."""

from dataclasses import dataclass
from typing import Generic

from netpump.analysis.checks.curve_range import is_past_end
from netpump.analysis.duty.staging import stage_set
from netpump.analysis.figures import Figure, PumpResult, figure
from netpump.analysis.pumps.figures import with_power
from netpump.catalogue.water_use import BOOSTER_PUMPS, usual_booster_pumps
from netpump.model.resolve import Model

MAX_DUTY_PUMPS = 20
# Every number of duty pumps up to this one is compared, whatever is suggested.
_ALWAYS_COMPARED = 4


@dataclass(frozen=True, slots=True, kw_only=True)
class PumpCount(Generic[Figure]):
    """The peak shared by `count` duty pumps. `ok` says that they meet it within their top speed, on their curve."""

    count: int
    flow_each: Figure = figure("m3s")
    head_each: Figure = figure("m")
    speed_ratio: float | None
    efficiency: float | None
    shaft_power: Figure | None = figure("w")
    ok: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class SuggestedSet(Generic[Figure]):
    """`count` duty pumps and `standby` more, for the `flow` and `head` that the peak asks of the set.

    `count` is None where no number of this pump will do. `usual` is the handbooks' range for the whole set.
    """

    flow: Figure = figure("m3s")
    head: Figure = figure("m")
    count: int | None
    standby: int
    usual: tuple[int, int] | None


def suggest_set(model: Model, id: str, flow: float, head: float) -> SuggestedSet[float]:
    """How many duty pumps suit a peak of `flow` (m³/s) at `head` (m).

    With a curve, it is the fewest that meet the peak. With none, it is the middle of the handbooks' range, less the
    standby pump.
    """
    if not (flow > 0 and head > 0):
        return SuggestedSet(flow=flow, head=head, count=0, standby=0, usual=None)
    installed = model.pumps[id]
    usual = None if installed.in_series else usual_booster_pumps(flow)
    count = None
    if installed.performance:
        if staging := stage_set(installed, MAX_DUTY_PUMPS, flow, head):
            fewest, _ = staging
            count = fewest if _share_peak(model, id, fewest, flow, head).ok else None
    elif installed.in_series:
        count = model.pump(id).count
    elif usual:
        count = sum(usual) // 2 - 1
    else:  # past the end of the table, its largest set
        count = max(BOOSTER_PUMPS.values())[1] - 1
    return SuggestedSet(flow=flow, head=head, count=count, standby=1, usual=usual)


def compare_counts(model: Model, id: str, suggestion: SuggestedSet[float]) -> list[PumpCount[float]]:
    """The peak shared among a few pumps, among the number that the file has, the number suggested, and one more."""
    if suggestion.count == 0:
        return []
    suggested = suggestion.count or 1
    counts = sorted({*range(1, _ALWAYS_COMPARED + 1), model.pump(id).count, suggested, suggested + 1})
    return [_share_peak(model, id, count, suggestion.flow, suggestion.head) for count in counts]


def _share_peak(model: Model, id: str, count: int, flow: float, head: float) -> PumpCount[float]:
    installed = model.pumps[id]
    flow_each, head_each = installed.each(flow, head, count)
    speed_ratio, ok = None, True
    if curve := installed.performance:
        speed_ratio = curve.ratio_through(flow_each, head_each)
        within_top_speed = speed_ratio <= installed.speed * (1 + 1e-7)
        ok = within_top_speed and not is_past_end(curve, flow_each, speed_ratio)
    point = PumpResult(flow=flow, head=head, running=count, speed_ratio=speed_ratio)
    if ok:
        point = with_power(model, id, point)
    return PumpCount(
        count=count,
        flow_each=flow_each,
        head_each=head_each,
        speed_ratio=speed_ratio,
        efficiency=point.efficiency,
        shaft_power=point.shaft_power,
        ok=ok,
    )
