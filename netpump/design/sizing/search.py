"""The stages of a sizing, in order: flows, minimum pressures, pressure zones, shrinking, settings and balancing."""

from collections.abc import Collection

import numpy as np

from netpump.analysis.cases.peak import PEAK
from netpump.design.sizing import valves
from netpump.design.sizing.candidates import AllowedSizes, CandidateSizes, candidate_sizes, catalogue_size
from netpump.design.sizing.conflicts import no_design_error
from netpump.design.sizing.forecast import GoverningCheck
from netpump.design.sizing.grow import grow, grow_thoroughly, sizes_for_flows
from netpump.design.sizing.idle import float_valve_flows, idle_links, refuse_unset_flows, standby_flows
from netpump.design.sizing.model import SizingModel
from netpump.design.sizing.shrink import shrink
from netpump.design.sizing.trial import SizingTrial
from netpump.design.sizing.zones import PressureZones, ZonePlan
from netpump.errors import InputError, Problem
from netpump.model.elements import Pipe, SizedLink
from netpump.model.network import Network
from netpump.model.resolve import Model, resolve
from netpump.physics import Floats, Ints, Mask

# A valve that is added for one case changes the others, so each case is zoned this many times.
_ZONING_ROUNDS = 3


class SizingSearch:
    """Finds a design. After `run`, these attributes describe it:

    - `network` has the new valves. Its sizes are still `auto`: they are `trial.size_index`, into `candidates`.
    - `reducing_valves` and `balancing_valves` give, for each new valve's id, the link that it is in line with.
    - `smallest` is the lowest size index that each link may take, and `governing` has the check that keeps a link above
      that, by its position.
    - `is_idle` marks the links that carry nothing, and `standby_flow` is what each of those is sized for, in m³/s.
    - `filling_flow` is what each link carries on to a float valve, in m³/s. It is sized for at least that.
    """

    def __init__(
        self, network: Network, model: Model, allowed: AllowedSizes, scenarios: list[str], alone: Collection[str]
    ) -> None:
        """`alone` names the cases of single outlets that the search must cover."""
        self._alone = alone
        self.network, self._allowed, self._scenarios, self._units = network, allowed, scenarios, model.settings.units
        self._ids = [link.id for link in model.unsized()]
        self.candidates = self._candidates_in(model)
        self.reducing_valves: dict[str, str] = {}
        self.balancing_valves: dict[str, str] = {}
        self.governing: dict[int, GoverningCheck] = {}
        self.smallest: Ints = np.zeros(len(self._ids), dtype=np.intp)
        self.is_idle: Mask = np.zeros(len(self._ids), dtype=bool)
        self.standby_flow: Floats = np.zeros(len(self._ids))
        self.trial = self._size_for_flows(self._models(balanced=True, as_written=model))

    def run(self) -> None:
        """Raises `NoSolutionError` if no design is found."""
        self.trial = grow(self.trial, self.smallest)
        self._add_reducing_valves()
        self._grow_and_shrink()
        self._match_fittings_to_pipes()
        self._centre_settings()
        self._add_balancing_valves()

    def _size_for_flows(self, models: list[SizingModel]) -> SizingTrial:
        for model in models:
            refuse_unset_flows(model)
        filling = float_valve_flows(models[0])
        self.filling_flow, self.smallest = filling[models[0].links], models[0].smallest_for(filling)
        trial = SizingTrial.solve(models, sizes_for_flows(models, self.smallest), with_max_pressure=False)
        if trial.cases and (is_idle := idle_links(trial)).any():
            flows = standby_flows(trial.cases[0].findings)
            self.is_idle = is_idle
            self.standby_flow = np.where(is_idle, flows[trial.base.links], 0.0)
            self.smallest = np.where(is_idle, trial.base.smallest_for(flows), self.smallest)
            trial = trial.with_sizes(np.maximum(trial.size_index, self.smallest))
        return trial

    def _add_reducing_valves(self) -> None:
        """Add valves until no case has a node over its maximum pressure that a valve can help."""
        for _ in range(_ZONING_ROUNDS):
            for case_number in range(len(self.trial.models)):
                if self.trial.cases and self.trial.models[case_number].case == PEAK:
                    self.trial = self._zone_case(case_number)

    def _zone_case(self, case_number: int) -> SizingTrial:
        trial, plan = self._plan_fewest_valves(case_number)
        # Where no valve can help a node, only other pipe sizes still might.
        needs_other_sizes = bool(plan.unserved) and self.trial.passes
        if not (plan.valves or needs_other_sizes):
            return trial
        models = trial.models
        if plan.valves:
            self.reducing_valves |= valves.add_reducing_valves(self.network, plan.valves, self._units)
            models = self._models(balanced=True)
        trial = grow(SizingTrial.solve(models, trial.size_index, with_max_pressure=needs_other_sizes), self.smallest)
        if needs_other_sizes and not trial.passes:
            raise no_design_error(trial)
        return trial

    def _plan_fewest_valves(self, case_number: int) -> tuple[SizingTrial, ZonePlan]:
        """The best plan of zones, with the sizes that it needs.

        Larger pipes lose less, so a zone may reach farther. One size larger is tried to save a valve, and more only
        where some node cannot be served otherwise.
        """
        zones, base = PressureZones(self.trial.cases[case_number].findings), self.trial.base
        best_trial, best_plan = self.trial, zones.plan()
        for step in (1, 2, 4, int(base.largest.max(initial=0))):
            if not best_plan.unserved and (step > 1 or not best_plan.valves):
                break
            larger = self.trial.with_sizes(base.stepped(self.trial.size_index, step))
            if larger.shortfall <= self.trial.shortfall:
                plan = PressureZones(larger.cases[case_number].findings).plan(at_risk=zones.over_maximum)
                if not plan.unserved and (best_plan.unserved or len(plan.valves) < len(best_plan.valves)):
                    best_trial, best_plan = larger, plan
        return best_trial, best_plan

    def _grow_and_shrink(self) -> None:
        """Make every check pass, maximum pressures too, and then make each link as small as it can be."""
        trial = SizingTrial.solve(self.trial.models, self.trial.size_index, with_max_pressure=True, near=self.trial)
        trial = grow_thoroughly(trial, self.smallest)
        if not trial.passes:
            raise no_design_error(trial)
        self.trial, self.governing = shrink(trial, self.smallest)

    def _match_fittings_to_pipes(self) -> None:
        """Give a link that is not a pipe, such as a valve, the size of the smaller pipe beside it, if that passes."""
        base, smallest = self.trial.base, self.smallest.copy()
        system, area = base.system, base.area[base.table_cells(self.trial.size_index)]
        pipes = {system.link_at[id] for id, link in base.model.links.items() if isinstance(link, Pipe)}
        for position, link in enumerate(base.links.tolist()):
            if link in pipes:
                continue
            neighbours = (*system.links_at[system.start[link]], *system.links_at[system.end[link]])
            if areas := [area[neighbour] for neighbour in neighbours if neighbour in pipes]:
                smallest[position] = np.argmin(np.abs(base.area[:, link] - min(areas)))
        if (smallest > self.smallest).any():
            matched = self.trial.with_sizes(np.maximum(self.trial.size_index, smallest))
            if matched.passes:
                self.smallest = np.maximum(smallest, self.smallest)
                self.trial, self.governing = shrink(matched, self.smallest)

    def _centre_settings(self) -> None:
        """Move the new reducing valves from their highest settings to the middle of their ranges, if that passes."""
        if not self.reducing_valves:
            return
        cases, at_highest = [case.findings for case in self.trial.cases], self.network
        self.network = at_highest.with_changes(valves.centred_settings(cases, self.reducing_valves, self._units))
        centred = SizingTrial.solve(self._models(balanced=True), self.trial.size_index, with_max_pressure=True)
        if centred.passes:
            self.trial, self.governing = shrink(centred, self.smallest)
        else:
            self.network = at_highest

    def _add_balancing_valves(self) -> None:
        """Until now terminals were held at their design flows. Put real valves in their place, and size once more."""
        if not any(model.plant.terminals for model in self.trial.models):
            return
        self.balancing_valves = valves.add_balancing_valves(
            self.network, [case.margins.case for case in self.trial.cases]
        )
        governing_before, sizes_before = self.governing, self.trial.size_index
        self.trial = SizingTrial.solve(self._models(balanced=False), sizes_before, with_max_pressure=True)
        self._grow_and_shrink()
        # The valves now take all the spare head, so any smaller pipe fails. The earlier reason says more.
        for position, check in governing_before.items():
            if sizes_before[position] == self.trial.size_index[position]:
                self.governing[position] = check

    def _models(self, balanced: bool, as_written: Model | None = None) -> list[SizingModel]:
        """A model for each case of the network as it now is, and of each scenario. `as_written` saves a resolve."""
        models = [SizingModel(as_written or resolve(self.network), self.candidates, balanced)]
        for scenario in self._scenarios:
            changed = resolve(self.network.with_scenario(scenario))
            candidates = self.candidates | self._candidates_in(changed)
            for id in self._ids:
                if _labels(candidates[id]) != _labels(self.candidates[id]):
                    raise InputError([Problem(f"scenario '{scenario}' gives {id} a material with other sizes")])
            models.append(SizingModel(changed, candidates, balanced, scenario))
        return [each for model in models for each in model.with_cases(self._alone)]

    def _candidates_in(self, model: Model) -> dict[str, CandidateSizes]:
        links = [model.links[id] for id in self._ids]
        auto: list[SizedLink] = [link for link in links if isinstance(link, SizedLink) and link.size == "auto"]
        return candidate_sizes(model, auto, self._allowed)


def _labels(candidates: CandidateSizes) -> list[str]:
    return [catalogue_size(candidate).label for candidate in candidates]
