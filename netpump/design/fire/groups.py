"""Flowing many groups of fire outlets, ranking them, and searching for the worst."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, islice

from netpump.design.fire.flow_model import FireFlowModel
from netpump.design.fire.results import Search
from netpump.design.fire.setup import FireSetup, Group, PumpHeads
from netpump.design.fire.trials import FireTrial, cases_per_chunk, run_trials
from netpump.design.fire.zones import PumpZone
from netpump.design.studies.batch import Batch, Failure
from netpump.errors import InputError
from netpump.solver.system import System

MOST_GROUPS = 5000
# A search adds to a group each of this many hydrants that are worst alone, and each of this many that are nearest.
_WORST_ALONE, _NEAREST = 30, 30

# What came of each group that was flowed.
Trials = dict[Group, FireTrial | Failure]


def flow_groups(batch: Batch[FireFlowModel], label: str, groups: Sequence[Group], heads: PumpHeads) -> Trials:
    """The trial of each group, in the order given. `label` names the step for the progress display."""
    flow_model = batch.solver
    # Groups on the same dead-end branches go into one chunk, where the batch solver makes one case of them.
    branches = flow_model.plant.solver.newton.branches
    root_of = dict(zip(branches.nodes.tolist(), branches.roots.tolist(), strict=True))

    def roots(group: Group) -> list[int]:
        nodes = (flow_model.system.node_at[id] for id in group)
        return [root_of.get(node, node) for node in nodes]

    ordered = sorted(groups, key=roots)
    trials = dict(zip(ordered, batch.run(label, run_trials, ordered, cases_per_chunk(flow_model), heads), strict=True))
    return {group: trials[group] for group in groups}


def worst_first(trials: Trials) -> list[Group]:
    """The groups with no solution, then those that fail, then the rest, each by margin. Ties keep their order."""

    def rank(group: Group) -> tuple[bool, float]:
        trial = trials[group]
        if isinstance(trial, Failure):
            return False, -math.inf
        return not trial.failed, round(trial.margin, 1)

    return sorted(trials, key=rank)


def least_margin_first(trials: Mapping[Group, FireTrial | Failure], zone: PumpZone | None = None) -> list[Group]:
    """The groups by their least margin: at any outlet, or else within one zone.

    A pump that follows its index run leaves every case the same margin, so of equal cases the one that takes the most
    pump head comes first.
    """

    def rank(group: Group) -> tuple[float, float]:
        trial = trials[group]
        if isinstance(trial, Failure):
            return -math.inf, 0.0
        margin = trial.margin_in(zone) if zone else trial.margin
        head = sum(delivery.head for pump, delivery in trial.pumps.items() if not zone or pump in zone.pumps)
        return round(margin, 1), -round(head, 3)

    return sorted(trials, key=rank)


class GroupSearch:
    """Looks for the worst group of `size` hydrants.

    It flows every group if there are no more than `most_groups`. Otherwise it makes a local search, which can miss
    the worst.
    """

    def __init__(self, setup: FireSetup, size: int, most_groups: int = MOST_GROUPS) -> None:
        self.setup, self.size, self.most_groups = setup, size, most_groups
        self.ids = list(setup.minimums)
        if isinstance(size, bool) or not isinstance(size, int) or not 1 <= size <= len(self.ids):
            raise InputError(f"together: must be a whole number from 1 to {len(self.ids)}, the number of hydrants")
        self.possible = math.comb(len(self.ids), size)
        self._label = f"Groups of {size}"
        self._file_order = {id: place for place, id in enumerate(self.ids)}
        self._neighbours: dict[str, list[str]] = {}

    def first_guess(self) -> Group:
        """The highest hydrants, which are often the worst."""
        return tuple(sorted(self.ids, key=lambda id: -self.setup.model.nodes[id].elevation)[: self.size])

    def run(self, batch: Batch[FireFlowModel], heads: PumpHeads) -> Trials:
        """The trial of every hydrant alone, and of each group of the full size that was flowed."""
        alone = flow_groups(batch, "Hydrants", [(id,) for id in self.ids], heads)
        if self.size == 1:
            return alone
        if self.possible <= self.most_groups:
            return alone | flow_groups(batch, self._label, list(combinations(self.ids, self.size)), heads)
        trials = self._local_search(batch, heads, alone, known={}, zone=None)
        for zone in batch.solver.zones:
            if zone.serves_fire and zone.outlets != set(self.ids):
                trials |= self._local_search(batch, heads, alone, known=trials, zone=zone)
        return alone | trials

    def summary(self, trials: Trials) -> Search:
        count = sum(len(group) == self.size for group in trials)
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

    def _local_search(
        self, batch: Batch[FireFlowModel], heads: PumpHeads, alone: Trials, known: Trials, zone: PumpZone | None
    ) -> Trials:
        """Look for the worst group of all, or of one zone. The `known` groups are not flowed again."""
        system = batch.solver.system
        worst_alone = [id for (id,) in least_margin_first(alone, zone)[:_WORST_ALONE]]

        def flow_new(groups: list[Group], done: Trials) -> Trials:
            return flow_groups(batch, self._label, [group for group in groups if group not in done], heads)

        # Grow the worst groups by one hydrant at a time, keeping as many as `most_groups` allows.
        kept = max(self.most_groups // ((_WORST_ALONE + _NEAREST) * self.size**2), 1)
        trials = alone
        for _ in range(1, self.size):
            larger = self._with_one_more(system, least_margin_first(trials, zone)[:kept], worst_alone)
            trials = {group: known[group] for group in larger if group in known} | flow_new(larger, known)

        # Swap one member of the worst group at a time, until that finds none worse.
        previous, worst = None, least_margin_first(trials, zone)[0]
        while worst != previous:
            swapped = self._with_one_more(system, combinations(worst, self.size - 1), worst_alone)
            trials |= flow_new(swapped, trials)
            previous, worst = worst, least_margin_first(trials, zone)[0]
        return trials

    def _with_one_more(self, system: System, groups: Iterable[Group], worst_alone: list[str]) -> list[Group]:
        """Each group with one more hydrant: one of those that are worst alone, or one that is near a member."""
        larger = []
        for group in groups:
            nearby = [other for id in group for other in self._nearest_hydrants(system, id)]
            for other in (*worst_alone, *nearby):
                if other not in group:
                    larger.append(tuple(sorted((*group, other), key=self._file_order.__getitem__)))
        return list(dict.fromkeys(larger))

    def _nearest_hydrants(self, system: System, id: str) -> list[str]:
        if id not in self._neighbours:
            hydrants = (other for other in _breadth_first(system, id) if other in self._file_order)
            self._neighbours[id] = list(islice(hydrants, _NEAREST + self.size))
        return self._neighbours[id]


def _breadth_first(system: System, start: str) -> Iterator[str]:
    """The ids of the nodes that are connected to `start`, those with the fewest links between first."""
    queue = [system.node_at[start]]
    seen = set(queue)
    for node in queue:
        yield system.node_ids[node]
        unseen = {system.other_end(link, node) for link in system.links_at[node]} - seen
        queue += sorted(unseen)
        seen |= unseen
