"""Finding the worst group of fire outlets."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, islice

from netpump.design.fire.rig import Group, Heads, Rig
from netpump.design.fire.trials import Trial, cases_at_once, flow_groups
from netpump.design.fire.zones import Zone
from netpump.design.studies.batch import Batch, Failure
from netpump.errors import InputError
from netpump.solver.system import System

MOST_GROUPS = 5000
_WORST_ALONE, _NEAREST = 30, 30
Tried = dict[Group, Trial | Failure]


@dataclass(frozen=True, slots=True, kw_only=True)
class Search:
    """`tried` of the `possible` groups of `size` were flowed; `method` says which, in words."""

    size: int
    tried: int
    possible: int
    exhaustive: bool
    method: str


def flow_each(batch: Batch[Rig], label: str, groups: Sequence[Group], heads: Heads) -> Tried:
    """Groups that hang from one node go side by side, where the solver can make one case of them."""
    rig, branches = batch.bench, batch.bench.plant.solver.newton.branches
    roots = dict(zip(branches.nodes.tolist(), branches.roots.tolist(), strict=True))
    ordered = sorted(groups, key=lambda group: [roots.get(i := rig.system.node_at[id], i) for id in group])
    found = dict(zip(ordered, batch.run(label, flow_groups, ordered, cases_at_once(rig), heads), strict=True))
    return {group: found[group] for group in groups}


def worst_first(tried: Tried) -> list[Group]:
    """Those with no answer, then those that fail, each by margin. Ties keep their order."""

    def rank(group: Group) -> tuple[bool, float]:
        trial = tried[group]
        return (False, -math.inf) if isinstance(trial, Failure) else (not trial.failed, round(trial.margin, 1))

    return sorted(tried, key=rank)


def least_margin_first(tried: Tried, zone: Zone | None = None) -> list[Group]:
    """By the margin of every outlet, or of what one zone answers for.

    A pump that follows its index run leaves every case the same margin, so ties go to the case with most head.
    """

    def rank(group: Group) -> tuple[float, float]:
        if isinstance(trial := tried[group], Failure):
            return -math.inf, 0.0
        head = sum(each.head for pump, each in trial.pumps.items() if not zone or pump in zone.pumps)
        return round(zone_margin(trial, zone) if zone else trial.margin, 1), -round(head, 3)

    return sorted(tried, key=rank)


def zone_margin(trial: Trial, zone: Zone) -> float:
    """The least at a zone's open outlets and at the inlets that it feeds; infinite where it is idle."""
    own = (margin for id, margin in zip(trial.group, trial.margins, strict=True) if id in zone.outlets)
    inlets = (each.inlet_margin for pump, each in trial.pumps.items() if pump in zone.inlets)
    return min((*own, *inlets), default=math.inf)


class GroupSearch:
    """Every group of `size`, or where they are more than `most`, those that a search by steps comes to."""

    def __init__(self, batch: Batch[Rig], size: int, most: int = MOST_GROUPS) -> None:
        self.batch, self.size, self.most = batch, size, most
        self.ids = list(batch.bench.setup.minimums)
        if isinstance(size, bool) or not isinstance(size, int) or not 1 <= size <= len(self.ids):
            raise InputError(f"together: must be a whole number from 1 to {len(self.ids)}, the number of hydrants")
        self.possible = math.comb(len(self.ids), size)
        self._rank = {id: rank for rank, id in enumerate(self.ids)}
        self._near: dict[str, list[str]] = {}

    def run(self, heads: Heads) -> Tried:
        """The trial of every hydrant alone, and of each group of the full size that was flowed."""
        alone = flow_each(self.batch, "Hydrants", [(id,) for id in self.ids], heads)
        if self.size == 1:
            return alone
        if self.possible <= self.most:
            return alone | flow_each(self.batch, self._label, list(combinations(self.ids, self.size)), heads)
        zones = [zone for zone in self.batch.bench.zones if zone.outlets != self._rank.keys()]
        tried = self._search(alone, {}, None, heads)
        for zone in (zone for zone in zones if zone.outlets or zone.inlets):
            tried |= self._search(alone, tried, zone, heads)
        return alone | tried

    def _search(self, alone: Tried, known: Tried, zone: Zone | None, heads: Heads) -> Tried:
        """For the worst group of all, or of one zone."""
        weakest = [id for (id,) in least_margin_first(alone, zone)[:_WORST_ALONE]]
        tried, width = alone, max(self.most // ((_WORST_ALONE + _NEAREST) * self.size**2), 1)
        for _ in range(1, self.size):
            grown = self._grown(least_margin_first(tried, zone)[:width], weakest)
            tried = {group: known[group] for group in grown if group in known} | self._flow_new(grown, known, heads)
        worst = None
        while worst != (worst := least_margin_first(tried, zone)[0]):
            tried |= self._flow_new(self._grown(combinations(worst, self.size - 1), weakest), tried, heads)
        return tried

    def summary(self, tried: Tried) -> Search:
        count = sum(len(group) == self.size for group in tried)
        method = "every combination was flowed"
        if count < self.possible:
            method = (
                f"the worst hydrants were joined, one at a time, by each of the {_WORST_ALONE} that are worst alone "
                "and by those nearest along the pipes; members of the worst group were then swapped until that found "
                "none worse. A worse group may exist"
            )
        return Search(
            size=self.size, tried=count, possible=self.possible, exhaustive=count == self.possible, method=method
        )

    @property
    def _label(self) -> str:
        return f"Groups of {self.size}"

    def _flow_new(self, groups: list[Group], known: Tried, heads: Heads) -> Tried:
        return flow_each(self.batch, self._label, [group for group in groups if group not in known], heads)

    def _grown(self, groups: Iterable[Group], weakest: list[str]) -> list[Group]:
        grown = (
            tuple(sorted((*group, other), key=self._rank.__getitem__))
            for group in groups
            for other in (*weakest, *(near for id in group for near in self._nearest(id)))
            if other not in group
        )
        return list(dict.fromkeys(grown))

    def _nearest(self, id: str) -> list[str]:
        if id not in self._near:
            outwards = (other for other in _outwards(self.batch.bench.system, id) if other in self._rank)
            self._near[id] = list(islice(outwards, _NEAREST + self.size))
        return self._near[id]


def _outwards(system: System, id: str) -> Iterable[str]:
    """Every node that links join to one, those with fewest links between first."""
    queue = [system.node_at[id]]
    seen = set(queue)
    for node in queue:
        yield system.node_ids[node]
        onward = {system.other_end(link, node) for link in system.links_at[node]} - seen
        queue += sorted(onward)
        seen |= onward
