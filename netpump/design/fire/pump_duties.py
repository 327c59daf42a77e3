"""Each fire pump's duty, in the case that is worst for its own zone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import PumpResult
from netpump.design.fire.groups import least_margin_first
from netpump.design.fire.rig import Group, Heads, Rig
from netpump.design.fire.trials import Trial
from netpump.design.fire.zones import Zone
from netpump.solver.steady.status import FLOW_SLACK


@dataclass(frozen=True, slots=True)
class PumpCase:
    """A `group` flowing, with the pump `id` at the least head that serves it."""

    id: str
    group: Group
    result: Assessment

    @property
    def figures(self) -> PumpResult[float]:
        return self.result.findings.pumps[self.id]


class PumpDuties:
    """Solves each zone's cases at their demand, once each."""

    def __init__(self, rig: Rig, heads: Heads, trials: Mapping[Group, Trial]) -> None:
        self.rig, self.heads, self.trials = rig, heads, trials
        self._results: dict[tuple[Zone, Group], Assessment] = {}

    def at_demand(self, zone: Zone, group: Group) -> Assessment:
        if (zone, group) not in self._results:
            self._results[zone, group] = self.rig.at_duty(group, zone, self.heads)
        return self._results[zone, group]

    def zone_of(self, group: Group) -> Zone | None:
        """Of the zones that serve a group, the one whose own outlet has least margin."""
        margins = dict(zip(group, self.trials[group].margins, strict=True))
        serving = [zone for zone in self.rig.zones if zone.outlets.intersection(group)]
        return min(serving, key=lambda zone: min(margins[id] for id in zone.outlets.intersection(group)), default=None)

    def cases(self) -> Iterator[tuple[PumpCase, PumpCase]]:
        """For each pump that serves some case: the one that needs most head of it, and the one that needs most flow."""
        for zone in self.rig.zones:
            if not (served := {group: trial for group, trial in self.trials.items() if self._serves(zone, trial)}):
                continue
            ranked = least_margin_first(dict(served), zone)
            for pump in zone.pumps:
                flows = [each.flow if (each := served[group].pumps.get(pump)) else 0.0 for group in ranked]
                enough = max(flows) - FLOW_SLACK
                fullest = next(group for group, flow in zip(ranked, flows, strict=True) if flow >= enough)
                id = self.rig.system.link_ids[pump]
                worst, other = (PumpCase(id, group, self.at_demand(zone, group)) for group in (ranked[0], fullest))
                yield worst, max(worst, other, key=lambda case: case.figures.flow)

    def _serves(self, zone: Zone, trial: Trial) -> bool:
        nodes = [self.rig.system.node_at[id] for id in trial.group]
        return not zone.outlets.isdisjoint(trial.group) or any(not on.isdisjoint(nodes) for on in zone.onward.values())
