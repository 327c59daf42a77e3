"""The head at which each pump with no curve is held: the least that serves every case of its zone."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy

from netpump.analysis.checks import PRESSURE_SLACK
from netpump.design.fire.flow_model import FireFlowModel, hold_pumps
from netpump.design.fire.groups import Trials, least_margin_first
from netpump.design.fire.setup import Group, PumpHeads
from netpump.design.fire.trials import FireTrial
from netpump.design.fire.zone_turns import MOST_PASSES, SAME_HEAD, run_by_zones, unsettled
from netpump.design.fire.zones import PumpZone
from netpump.design.studies.batch import Batch, Failure
from netpump.errors import NoSolutionError

# Cases that fall short are added this many at a time, since the worst few usually serve the rest.
_SIZED_AT_ONCE = 6


def run_at_least_heads(
    batch: Batch[FireFlowModel], first: Group, study: Callable[[Batch[FireFlowModel], PumpHeads], Trials]
) -> tuple[PumpHeads, Trials]:
    """Run a study with each unrated pump at the least head that serves all its cases.

    The heads start at those of the `first` group. A case that falls short changes them, and the study runs again.
    """
    if not batch.solver.unrated_pumps:
        return {}, study(batch, {})
    search = _ZoneHeadSearch(batch, first)
    while True:
        trials = study(batch, dict(search.heads))
        if not search.raise_for_short_cases(trials):
            return search.heads, trials


class _ZoneHeadSearch:
    """Keeps the cases that each zone is sized for, by the zone's index, and the `heads` that serve them."""

    def __init__(self, batch: Batch[FireFlowModel], first: Group) -> None:
        self.batch = batch
        self.flow_model = flow_model = batch.solver
        self.heads = dict.fromkeys(flow_model.unrated_pumps, 0.0)
        self.cases = {place: [first] for place, zone in enumerate(flow_model.zones) if self.heads.keys() & zone.pumps}
        self._needed: dict[tuple[int, tuple[float, ...]], dict[Group, PumpHeads | Failure]] = {}
        for place in self.cases:
            with suppress(NoSolutionError):  # but a pump that nothing sizes is the file's fault, and no one case's
                self._known(place)[first] = needed = _heads_for(flow_model, first, flow_model.zones[place], self.heads)
                self.heads |= needed
        self._settle()

    def raise_for_short_cases(self, trials: Trials) -> bool:
        """Size each zone for the cases that it leaves short, the worst first, until that changes a head."""
        short = {place: self._short(place, trials) for place in self.cases}
        for step in range(0, max(map(len, short.values())), _SIZED_AT_ONCE):
            taken = {place: groups[step : step + _SIZED_AT_ONCE] for place, groups in short.items()}
            every = [group for groups in taken.values() for group in groups]
            for place, groups in taken.items():
                zone = self.flow_model.zones[place]
                self.cases[place] += groups if zone.serves_fire else every
            if self._settle():
                return True
        return False

    def _short(self, place: int, trials: Trials) -> list[Group]:
        zone, sized = self.flow_model.zones[place], set(self.cases[place])
        short: Trials = {
            group: trial
            for group, trial in trials.items()
            if isinstance(trial, FireTrial) and group not in sized and trial.margin_in(zone) < -PRESSURE_SLACK / 2
        }
        return least_margin_first(short, zone)

    def _settle(self) -> bool:
        """Each zone in turn from upstream, with the others held. A nozzle draws more as a later pump gives more, so
        the turns go on until no head moves. Returns whether any did."""
        for passes in range(MOST_PASSES):
            moved = False
            for place in self.cases:
                least = self._least_heads(place)
                if any(abs(head - self.heads[pump]) > SAME_HEAD for pump, head in least.items()):
                    self.heads, moved = self.heads | least, True
            if not moved:
                return passes > 0
        raise unsettled(self.flow_model.plant, list(self.heads))

    def _least_heads(self, place: int) -> dict[int, float]:
        """Of pumps in line, each adds what the worst case lacks after those before it, whatever its share there."""
        known = self._known(place)
        new = [group for group in dict.fromkeys(self.cases[place]) if group not in known]
        known.update(zip(new, self.batch.run("Pump heads", _heads_needed, new, 1, place, self.heads), strict=True))
        cases = [needed for needed in known.values() if not isinstance(needed, Failure)]
        heads, before = dict[int, float](), list[int]()
        for stage in self.flow_model.zones[place].stages if cases else ():
            unrated = [pump for pump in stage if pump in self.heads]
            for pump in unrated:
                heads[pump] = max(0.0, *(case[pump] + sum(case[p] - heads[p] for p in before) for case in cases))
            before += unrated[:1]
        return heads

    def _known(self, place: int) -> dict[Group, PumpHeads | Failure]:
        """What a zone's cases need of it, with the other zones as they are now held."""
        others = tuple(head for pump, head in self.heads.items() if pump not in self.flow_model.zones[place].pumps)
        return self._needed.setdefault((place, others), {})


def _heads_needed(flow_model: FireFlowModel, groups: Sequence[Group], place: int, heads: PumpHeads) -> list[PumpHeads]:
    return [_heads_for(flow_model, group, flow_model.zones[place], heads) for group in groups]


def _heads_for(flow_model: FireFlowModel, group: Group, zone: PumpZone, heads: PumpHeads) -> dict[int, float]:
    """The least head of a zone's unrated pumps that serves a group, with those of other zones held at `heads`."""
    drawoff = flow_model.drawoff(group)
    plant, conditions = copy(flow_model.plant), drawoff.applied(flow_model.all_shut)
    hold_pumps(plant, conditions, zone.heads_of_others(heads))
    duties = run_by_zones(plant, flow_model.zones, conditions, flow_model.needs_with(drawoff)).duties
    unrated = (pump for pump in zone.pumps if pump in heads)
    return {pump: max(duties[pump].head - duties[pump].surplus, 0.0) if pump in duties else 0.0 for pump in unrated}
