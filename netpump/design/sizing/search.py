"""The stages of a sizing, in order: flows, minimum pressures, zones, the trim, settings and balancing."""

import numpy as np

from netpump.design.sizing import valves
from netpump.design.sizing.bench import Bench, Trial
from netpump.design.sizing.conflicts import no_design
from netpump.design.sizing.grow import mend, mend_thoroughly, sizes_for_flows
from netpump.design.sizing.idle import idle_links, refuse_unset_flows, standby_flows
from netpump.design.sizing.ladders import Ladder, Stock, label_of, ladders_of
from netpump.design.sizing.trim import Stop, trim
from netpump.design.sizing.zones import Zones, Zoning
from netpump.errors import InputError, Problem
from netpump.model.elements import Pipe, SizedLink
from netpump.model.network import Network
from netpump.model.resolve import Model, resolve
from netpump.physics import Ints

_ZONING_ROUNDS = 3


class Search:
    """Changes `network` by adding valves; its sizes stay `auto`, and are the `trial`'s rungs on `ladders`.

    `reducers` and `balancers` give the link that each new valve stands by. `standby` is the flow that each idle link is
    sized for, which sets its `floor`.
    """

    def __init__(self, network: Network, model: Model, stock: Stock, scenarios: list[str]) -> None:
        self.network, self._stock, self._scenarios, self._units = network, stock, scenarios, model.settings.units
        self._ids = [link.id for link in model.unsized()]
        self.ladders = self._ladders(model)
        self.reducers: dict[str, str] = {}
        self.balancers: dict[str, str] = {}
        self.stops: dict[int, Stop] = {}
        self.floor: Ints = np.zeros(len(self._ids), dtype=np.intp)
        self.trial = self._for_flows(self._benches(balanced=True, model=model))

    def run(self) -> None:
        self.trial = mend(self.trial, self.floor)
        self._zone()
        self._settle()
        self._match_fittings()
        self._centre_settings()
        if any(bench.plant.terminals for bench in self.trial.benches):
            self.balancers = valves.add_balancing(self.network, [reading.findings for reading in self.trial.readings])
            balanced_stops, before = self.stops, self.trial.rungs
            self.trial = Trial.of(self._benches(balanced=False), before, maxima=True)
            self._settle()
            self.stops |= {i: stop for i, stop in balanced_stops.items() if before[i] == self.trial.rungs[i]}

    def _for_flows(self, benches: list[Bench]) -> Trial:
        for bench in benches:
            refuse_unset_flows(bench)
        trial = Trial.of(benches, sizes_for_flows(benches, self.floor), maxima=False)
        self.idle, self.standby = np.zeros(len(self._ids), dtype=bool), np.zeros(len(self._ids))
        if trial.readings and (idle := idle_links(trial)).any():
            flows = standby_flows(trial.readings[0].findings)
            self.idle, self.standby = idle, flows[benches[0].links] * idle
            self.floor = benches[0].smallest_for(flows) * idle
            trial = trial.with_rungs(np.maximum(trial.rungs, self.floor))
        return trial

    def _zone(self) -> None:
        """Add valves until no case has a node over its maximum that a valve can help."""
        for which in list(range(len(self.trial.benches))) * _ZONING_ROUNDS:
            if not self.trial.readings:
                return
            trial, zoning = self._fewest_valves(which)
            if zoning.stuck and self.trial.passes:
                benches = self._with_reducers(zoning) if zoning.reducers else trial.benches
                if not (trial := mend(Trial.of(benches, trial.rungs, maxima=True), self.floor)).passes:
                    raise no_design(trial)
            elif zoning.reducers:
                trial = mend(Trial.of(self._with_reducers(zoning), trial.rungs, maxima=False), self.floor)
            self.trial = trial

    def _fewest_valves(self, which: int) -> tuple[Trial, Zoning]:
        """Pipes one size larger lose less, so that a zone may reach farther. Larger still only where valves fail."""
        zones, top = Zones(self.trial.readings[which].findings), self.trial.benches[0].top
        best = self.trial, zones.plan()
        for more in (1, 2, 4, len(top) and int(top.max())):
            if best[1].rank == (False, 0) or (more > 1 and not best[1].stuck):
                break
            larger = self.trial.with_rungs(np.minimum(self.trial.rungs + more, top))
            if larger.shortfall <= self.trial.shortfall:
                zoning = Zones(larger.readings[which].findings).plan(zones.over)
                if zoning.rank < best[1].rank and not zoning.stuck:
                    best = larger, zoning
        return best

    def _with_reducers(self, zoning: Zoning) -> list[Bench]:
        self.reducers |= valves.add_reducers(self.network, zoning.reducers, self._units)
        return self._benches(balanced=True)

    def _settle(self) -> None:
        trial = mend_thoroughly(Trial.of(self.trial.benches, self.trial.rungs, True, self.trial), self.floor)
        if not trial.passes:
            raise no_design(trial)
        self.trial, self.stops = trim(trial, self.floor)

    def _match_fittings(self) -> None:
        """A fitting or valve that is a link of its own takes the size of the smaller pipe beside it, if it can."""
        bench, floor = self.trial.benches[0], self.floor.copy()
        area, links = bench.area[bench.rows(self.trial.rungs), np.arange(bench.system.link_count)], bench.model.links
        for i, link in enumerate(bench.links.tolist()):
            if not isinstance(links[self._ids[i]], Pipe):
                beside = (
                    j for node in (bench.system.start, bench.system.end) for j in bench.system.links_at[node[link]]
                )
                if areas := [area[j] for j in beside if isinstance(links[bench.system.link_ids[j]], Pipe)]:
                    floor[i] = np.argmin(np.abs(bench.area[:, link] - min(areas)))
        if (floor > self.floor).any() and (trial := self.trial.with_rungs(np.maximum(self.trial.rungs, floor))).passes:
            self.floor = np.maximum(floor, self.floor)
            self.trial, self.stops = trim(trial, self.floor)

    def _centre_settings(self) -> None:
        if not self.reducers:
            return
        cases, highest = [reading.findings for reading in self.trial.readings], self.network
        self.network = highest.with_changes(valves.centred_settings(cases, self.reducers, self._units))
        if (trial := Trial.of(self._benches(balanced=True), self.trial.rungs, maxima=True)).passes:
            self.trial, self.stops = trim(trial, self.floor)
        else:
            self.network = highest

    def _benches(self, balanced: bool, model: Model | None = None) -> list[Bench]:
        benches = [Bench(model or resolve(self.network), self.ladders, balanced)]
        for name in self._scenarios:
            changed = resolve(self.network.with_scenario(name))
            ladders = self.ladders | self._ladders(changed)
            if other := [id for id in self._ids if _labels(ladders[id]) != _labels(self.ladders[id])]:
                raise InputError([Problem(f"scenario '{name}' gives {other[0]} a material with other sizes")])
            benches.append(Bench(changed, ladders, balanced, name))
        return benches

    def _ladders(self, model: Model) -> dict[str, Ladder]:
        links = [link for id in self._ids if isinstance(link := model.links[id], SizedLink) and link.size == "auto"]
        return dict(zip((link.id for link in links), ladders_of(model, links, self._stock), strict=True))


def _labels(ladder: Ladder) -> list[str]:
    return [label_of(conduit) for conduit in ladder]
