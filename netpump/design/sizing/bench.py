"""A network set up to be solved again and again, with other sizes each time."""

from dataclasses import dataclass, replace

import numpy as np

from netpump.analysis.duty.drive import Drive
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Plant
from netpump.design.sensitivity.margins import Margins
from netpump.design.sizing.ladders import (
    DEFAULT_VELOCITY,
    Ladder,
    LawTable,
    flow_at_gradient,
    label_of,
    length_of,
    stated_velocity,
)
from netpump.errors import NoSolutionError
from netpump.model.elements import Pipe, SizedLink
from netpump.model.resolve import Model
from netpump.physics import Floats, Ints, Mask
from netpump.physics.friction import bore_area
from netpump.solver.state import State
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.system import System


class Bench:
    """`rungs` give each of `ladders` its size. `links` says where they are in the system; one that a scenario has given
    a size of its own is not `free`, and stays as it is.

    `area`, `most` and `least` have a row for each rung and a column for each link: the bore's area, and the flows that
    the limits allow. With `balanced`, terminals are held to their design flows, as their valves will hold them.
    """

    def __init__(self, model: Model, ladders: dict[str, Ladder], balanced: bool, scenario: str | None = None) -> None:
        self.scenario, self._ladders = scenario, list(ladders.values())
        self.ids = list(ladders)
        records = [link for id in ladders if isinstance(link := model.links[id], SizedLink)]
        self.free: Mask = np.array([link.size == "auto" for link in records], dtype=bool)
        # A conduit holds all that a size means; the label only has to be something other than `auto`.
        sized = {link.id: replace(link, size=label_of(ladders[link.id][0])) for link in records if link.size == "auto"}
        self.model = model = replace(model, links=model.links | sized, conduits=dict(model.conduits))
        self.top: Ints = np.array([len(ladder) - 1 for ladder in self._ladders], dtype=np.intp)
        self._rungs = np.full(len(self.ids), -1)
        self._tabulate()
        self._fit(self.alike())
        self.plant = Plant(model)
        self.system = self.plant.system
        self.links: Ints = np.array([self.system.link_at[id] for id in self.ids], dtype=np.intp)
        self._conditions = self.plant.conditions()
        # Valves that hold one node can share its flow in any way, and only a cold start shares it as `solve` will.
        held = self.system.holds[self.system.holds >= 0]
        self._has_rivals = len(np.unique(held)) < len(held)
        if balanced and self.plant.terminals:
            Drive(self.plant.solver, self._conditions).pin_each(self.plant.terminals)

    def alike(self, bore: float = 0.15) -> Ints:
        """The rungs nearest to one bore, by default an ample one: where a search can start."""
        ladders = {id(ladder): ladder for ladder in self._ladders}
        nearest = {key: np.argmin([abs(c.bore - bore) for c in ladder]) for key, ladder in ladders.items()}
        return np.array([nearest[id(ladder)] for ladder in self._ladders], dtype=np.intp)

    def run(self, rungs: Ints, near: State | None = None, at_duty: bool = False) -> Findings:
        """Solve. The findings share this bench's model, whose conduits change with the next run."""
        self._fit(rungs)
        conditions = self._conditions.copy()
        conditions.laws = self.laws.pick(self.rows(rungs), np.arange(self.system.link_count))
        return Findings(self.plant.run(conditions, at_duty, None if self._has_rivals else near))

    def rows(self, rungs: Ints) -> Ints:
        """The row of the tables for each link of the system."""
        rows = np.zeros(self.system.link_count, dtype=np.intp)
        rows[self.links] = rungs
        return rows

    def smallest_for(self, flow: Floats) -> Ints:
        """The lowest rung at which each link can carry a flow, or else its top one."""
        return np.minimum((self.most[:, self.links] < np.abs(flow[self.links])).sum(axis=0), self.top) * self.free

    def _fit(self, rungs: Ints) -> None:
        for i in np.flatnonzero((rungs != self._rungs) & self.free).tolist():
            self.model.conduits[self.ids[i]] = self._ladders[i][rungs[i]]
        self._rungs = rungs.copy()

    def _tabulate(self) -> None:
        model, limits = self.model, self.model.settings.limits
        links, laws, bores, lengths = list(model.links.values()), [], [], []
        for rung in range(int(self.top.max(initial=0)) + 1):
            self._fit(np.minimum(rung, self.top))
            laws.append(System(model).conditions().laws)
            conduits = [model.conduits.get(link.id) for link in links]
            bores.append([conduit.bore if conduit else np.nan for conduit in conduits])
            lengths.append([length_of(link, c) if c else 0.0 for link, c in zip(links, conduits, strict=True)])
        self.laws, beyond = LawTable.of(laws), ((0, 0), (0, len(laws[0].minor) - len(links)))
        self.area = bore_area(np.pad(bores, beyond, constant_values=np.nan))
        chosen = {id for id, free in zip(self.ids, self.free, strict=True) if free}
        is_auto = np.pad([link.id in chosen for link in links], beyond[1]).astype(bool)
        is_pipe = np.pad([isinstance(link, Pipe) for link in links], beyond[1]).astype(bool)
        velocity = stated_velocity(model)
        limited = (is_pipe | is_auto) if velocity else is_auto & (limits.max_gradient is None)
        self.most = np.where(limited, self.area * ((velocity or DEFAULT_VELOCITY) + 5e-10), np.inf)
        self.least = np.where(is_pipe, self.area * ((limits.min_velocity or 0.0) - 5e-10), 0.0)
        self.length = np.pad(lengths, beyond)
        self.by_gradient = np.zeros(self.most.shape, dtype=bool)
        if limits.max_gradient:
            rows = zip(laws, self.length, strict=True)
            flows = np.array([flow_at_gradient(each, length, limits.max_gradient + 5e-10) for each, length in rows])
            self.by_gradient, self.most = flows < self.most, np.minimum(flows, self.most)


@dataclass(frozen=True, slots=True)
class Reading:
    """One bench at one set of sizes. `most` and `least` are the flows that each link may carry there."""

    bench: Bench
    margins: Margins
    most: Floats
    least: Floats

    @property
    def findings(self) -> Findings:
        return self.margins.findings

    @property
    def flow(self) -> Floats:
        return self.findings.state.flow

    def flow_margins(self) -> tuple[Floats, Floats]:
        """Each link's margin on its greatest flow, and on its least."""
        flow = np.abs(self.flow)
        judged = (self.least > 0) & (flow > FLOW_SLACK)
        return 1 - flow / self.most, np.where(judged, flow / np.where(judged, self.least, 1.0) - 1, 1.0)

    @property
    def shortfall(self) -> float:
        return -float(sum(values[values < 0].sum() for values in (self.margins.values, *self.flow_margins())))


@dataclass(frozen=True, slots=True)
class Trial:
    """One set of sizes, read on every bench. One that has no solution has no readings, and `error` says why."""

    benches: list[Bench]
    rungs: Ints
    maxima: bool
    readings: list[Reading]
    shortfall: float
    error: NoSolutionError | None = None

    @classmethod
    def of(cls, benches: list[Bench], rungs: Ints, maxima: bool, near: "Trial | None" = None) -> "Trial":
        """Without `maxima`, no maximum pressure is judged."""
        readings = []
        for i, bench in enumerate(benches):
            try:
                findings = bench.run(rungs, near.readings[i].findings.state if near and near.readings else None)
                margins = Margins(findings, maxima)
            except NoSolutionError as error:
                return cls(benches, rungs, maxima, [], np.inf, error)
            at = bench.rows(rungs), np.arange(bench.system.link_count)
            readings.append(Reading(bench, margins, bench.most[at], bench.least[at]))
        return cls(benches, rungs, maxima, readings, sum(reading.shortfall for reading in readings))

    @property
    def passes(self) -> bool:
        return not self.shortfall

    def with_rungs(self, rungs: Ints) -> "Trial":
        return Trial.of(self.benches, rungs, self.maxima, self)

    def moved(self, which: Ints | list[int], step: int) -> "Trial":
        rungs = self.rungs.copy()
        rungs[which] += step
        return self.with_rungs(rungs)
