"""Each fire pump's duty, in the case that is worst for its own zone."""

from collections.abc import Mapping
from dataclasses import dataclass

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import PumpResult
from netpump.design.fire.flow_model import FireFlowModel, hold_pumps
from netpump.design.fire.groups import least_margin_first
from netpump.design.fire.setup import Group, PumpHeads
from netpump.design.fire.trials import FireTrial
from netpump.design.fire.zone_turns import run_by_zones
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
            hold_pumps(plant, conditions, zone.heads_of_others(self.heads))
            operation = run_by_zones(plant, self.flow_model.zones, conditions, plant.needs, at_duty=zone)
            self._assessments[zone, group] = Assessment(operation)
        return self._assessments[zone, group]

    def zone_of(self, group: Group) -> PumpZone | None:
        """Of the zones that serve a group, the one whose own outlet has the least margin."""
        margins = dict(zip(group, self.trials[group].margins, strict=True))
        serving = [zone for zone in self.flow_model.zones if zone.outlets.intersection(group)]
        return min(serving, key=lambda zone: min(margins[id] for id in zone.outlets.intersection(group)), default=None)

    def governing_cases(self) -> list[GoverningCases]:
        """Those of each pump that serves some fire, from the supply onward."""
        found: dict[int, GoverningCases] = {}
        for zone in reversed(self.flow_model.zones):
            served = {group: trial for group, trial in self.trials.items() if self._serves(zone, group)}
            if not (served and zone.serves_fire):
                continue
            ranked = least_margin_first(served, zone)
            later = [found[pump] for pump in zone.inlets if pump in found]
            counted_on = [case.group for cases in later for case in (cases.duty, cases.most_flow)]
            found = {pump: self._governing(pump, zone, ranked, counted_on) for pump in zone.pumps} | found
        return list(found.values())

    def _governing(self, pump: int, zone: PumpZone, ranked: list[Group], counted_on: list[Group]) -> GoverningCases:
        """The later pumps are sized in the cases `counted_on`, on the head at which this one is held.

        So it must give that head in those cases too, and one that takes more flow than its own worst case is its duty.
        """
        id = self.flow_model.system.link_ids[pump]
        duty = _case(id, ranked[0], self.at_duty(zone, ranked[0]))
        if pump in self.heads and counted_on:
            group = self._with_most_flow(pump, counted_on)
            duty = _with_more_flow(duty, _case(id, group, self.flow_model.assess(group, self.heads)))
        group = self._with_most_flow(pump, ranked)
        return GoverningCases(id, duty, _with_more_flow(duty, _case(id, group, self.at_duty(zone, group))))

    def _with_most_flow(self, pump: int, groups: list[Group]) -> Group:
        """The first of the groups in which a pump passes most."""
        flows = {group: delivery.flow for group in groups if (delivery := self.trials[group].pumps.get(pump))}
        enough = max(flows.values(), default=0.0) - FLOW_SLACK
        return next(group for group in groups if flows.get(group, 0.0) >= enough)

    def _serves(self, zone: PumpZone, group: Group) -> bool:
        """Whether some of a group's water passes the zone's pumps."""
        nodes = [self.flow_model.system.node_at[id] for id in group]
        feeds_later_zone = any(not onward.isdisjoint(nodes) for onward in zone.onward.values())
        return feeds_later_zone or not zone.outlets.isdisjoint(group)


def _case(id: str, group: Group, assessment: Assessment) -> PumpCase:
    return PumpCase(group, assessment, assessment.findings.pumps[id])


def _with_more_flow(first: PumpCase, second: PumpCase) -> PumpCase:
    return second if second.figures.flow > first.figures.flow + FLOW_SLACK else first
