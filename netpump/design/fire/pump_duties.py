"""Each fire pump's duty, in the case that is worst for its own zone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import PumpResult
from netpump.design.fire.flow_model import FireFlowModel, hold_pumps
from netpump.design.fire.groups import least_margin_first
from netpump.design.fire.setup import Group, PumpHeads
from netpump.design.fire.trials import FireTrial
from netpump.design.fire.zones import PumpZone
from netpump.solver.steady.status import FLOW_SLACK


@dataclass(frozen=True, slots=True)
class PumpCase:
    """A `group` flowing, with one pump at the least head that serves it. `figures` are that pump's."""

    group: Group
    assessment: Assessment
    figures: PumpResult[float]


@dataclass(frozen=True, slots=True)
class GoverningCases:
    """The cases that a pump is chosen for: its `duty`, which needs most head, and the one that needs `most_flow`."""

    id: str
    duty: PumpCase
    most_flow: PumpCase


class PumpDuties:
    """Solves a zone's cases with its pumps at their duty. Each case is solved only once."""

    def __init__(self, flow_model: FireFlowModel, heads: PumpHeads, trials: Mapping[Group, FireTrial]) -> None:
        self.flow_model, self.heads, self.trials = flow_model, heads, trials
        self._assessments: dict[tuple[PumpZone, Group], Assessment] = {}

    def at_duty(self, zone: PumpZone, group: Group) -> Assessment:
        """A group flowing, with one zone's pumps at their duty, and those of any other zone as they run."""
        if (zone, group) not in self._assessments:
            plant, conditions = self.flow_model.plant_with(group)
            if len(self.flow_model.zones) == 1:
                operation = plant.run_switched(conditions, at_duty=True)
            else:
                hold_pumps(plant, conditions, zone.heads_of_others(self.heads))
                plant.with_curve -= set(zone.pumps)
                plant.controls |= dict.fromkeys(zone.pumps)
                operation = plant.run_switched(conditions, needs=zone.own_needs(plant, conditions, plant.needs))
            self._assessments[zone, group] = Assessment(operation)
        return self._assessments[zone, group]

    def zone_of(self, group: Group) -> PumpZone | None:
        """Of the zones that serve a group, the one whose own outlet has the least margin."""
        margins = dict(zip(group, self.trials[group].margins, strict=True))
        serving = [zone for zone in self.flow_model.zones if zone.outlets.intersection(group)]
        return min(serving, key=lambda zone: min(margins[id] for id in zone.outlets.intersection(group)), default=None)

    def governing_cases(self) -> Iterator[GoverningCases]:
        """Those of each pump that serves some fire."""
        for zone in self.flow_model.zones:
            served = {group: trial for group, trial in self.trials.items() if self._serves(zone, group)}
            if not served:
                continue
            ranked = least_margin_first(served, zone)
            for pump in zone.pumps:
                id = self.flow_model.system.link_ids[pump]
                flows = {group: served[group].pumps[pump].flow for group in ranked if pump in served[group].pumps}
                enough = max(flows.values(), default=0.0) - FLOW_SLACK
                greatest = next(group for group in ranked if flows.get(group, 0.0) >= enough)
                duty, other = self._case(id, zone, ranked[0]), self._case(id, zone, greatest)
                yield GoverningCases(id, duty, other if other.figures.flow > duty.figures.flow else duty)

    def _case(self, id: str, zone: PumpZone, group: Group) -> PumpCase:
        assessment = self.at_duty(zone, group)
        return PumpCase(group, assessment, assessment.findings.pumps[id])

    def _serves(self, zone: PumpZone, group: Group) -> bool:
        """Whether some of a group's water passes the zone's pumps."""
        nodes = [self.flow_model.system.node_at[id] for id in group]
        feeds_later_zone = any(not onward.isdisjoint(nodes) for onward in zone.onward.values())
        return feeds_later_zone or not zone.outlets.isdisjoint(group)
