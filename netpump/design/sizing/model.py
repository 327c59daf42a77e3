"""A network set up to be solved many times, with other pipe sizes each time."""

from collections.abc import Collection
from copy import copy
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from netpump.analysis.cases.alone import ALONE, each_alone
from netpump.analysis.cases.case import Case
from netpump.analysis.cases.circulation import CIRCULATION, Circulation
from netpump.analysis.cases.peak import PEAK, Peak
from netpump.analysis.checks.requirement import Requirement
from netpump.analysis.connectivity import raised_by
from netpump.analysis.duty.terminals import impose_flows
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Operation, Plant
from netpump.design.sizing.candidates import CandidateSizes, catalogue_size
from netpump.design.sizing.flow_limits import FlowLimits, friction_lengths
from netpump.design.sizing.terminal_order import terminals_in_order
from netpump.model.elements import Pipe, SizedLink
from netpump.model.resolve import Model
from netpump.physics import Floats, Ints, Mask
from netpump.physics.friction import bore_area
from netpump.solver.laws import Laws
from netpump.solver.state import State
from netpump.solver.system import System

# A bore, in m, at which most networks have a solution. A search starts here.
AMPLE_BORE = 0.15
# For its cost, a fitting, a valve or a very short pipe counts as this length, in m.
_SHORTEST_LENGTH = 0.1


@dataclass(frozen=True, slots=True)
class LawTable:
    """A system's head-loss laws. Each of `arrays` has a row for each size index and a column for each link."""

    template: Laws
    arrays: dict[str, Floats]

    @classmethod
    def of(cls, laws_by_size: list[Laws]) -> "LawTable":
        template = laws_by_size[0]
        names = [field.name for field in fields(Laws) if isinstance(getattr(template, field.name), np.ndarray)]
        return cls(template, {name: np.array([getattr(laws, name) for laws in laws_by_size]) for name in names})

    def pick(self, size_index: Ints, links: Ints) -> Laws:
        """The laws of some links, each at its own size."""
        picked: dict[str, Any] = {name: array[size_index, links] for name, array in self.arrays.items()}
        return replace(self.template, **picked)


class _FlowsOnly(Case):
    def may_decide(self, requirement: Requirement) -> bool:
        return False


class SizingModel:
    """Solves one `case` of a network (as written, or in one `scenario`) for many choices of pipe size.

    A choice is an array, `size_index`, with an index into the candidate sizes of each link that is being sized. A
    link's place in that array is called its `position`. Other arrays are in the same order:

    - `ids`, and `links`, which has their numbers in the system.
    - `largest`: the index of the largest candidate.
    - `is_auto`: false where this case's scenario gives the link a size, which then stays.

    The tables `laws`, `area` (of the bore, in m²) and `limits` have a row for each size index, and a column for every
    link of the system.

    With `balanced`, terminals are held at their design flows, as their balancing valves will hold them.
    """

    def __init__(
        self, model: Model, candidates: dict[str, CandidateSizes], balanced: bool, scenario: str | None = None
    ) -> None:
        self.scenario, self.case = scenario, PEAK
        self.ids, self._candidates = list(candidates), list(candidates.values())
        self.largest: Ints = np.array([len(sizes) - 1 for sizes in self._candidates], dtype=np.intp)
        auto = {id: link for id in self.ids if isinstance(link := model.links[id], SizedLink) and link.size == "auto"}
        self.is_auto: Mask = np.array([id in auto for id in self.ids], dtype=bool)
        # The conduit holds all that a size means. The link's label only has to be something other than `auto`.
        labelled = {id: replace(link, size=catalogue_size(candidates[id][0]).label) for id, link in auto.items()}
        self.model = replace(model, links=model.links | labelled, conduits=dict(model.conduits))
        self._size_index = np.full(len(self.ids), -1)

        laws, bores, lengths = self._at_each_size()
        self.laws, self.area = LawTable.of(laws), bore_area(bores)
        self.limits = FlowLimits.of(self.model, auto, laws, self.area, lengths)

        self.set_sizes(self.sizes_near(AMPLE_BORE))
        self.plant = Plant(self.model)
        self.system = self.plant.system
        self.links: Ints = np.array([self.system.link_at[id] for id in self.ids], dtype=np.intp)
        self._conditions, self._unloaded = self.plant.conditions(), self.system.conditions()
        # Valves that hold one node can share its flow in any way, and only a cold start shares it as `solve` will.
        held_nodes = self.system.holds[self.system.holds >= 0]
        self._needs_cold_start = len(np.unique(held_nodes)) < len(held_nodes)
        if balanced and self.plant.terminals:
            terminals = terminals_in_order(self.plant)
            for conditions in (self._conditions, self._unloaded):
                impose_flows(self.system, conditions, terminals)

    def with_cases(self, alone: Collection[str]) -> list["SizingModel"]:
        """This model, one for any `circulation`, and one for each of its cases in `alone`. They share the tables."""
        take_offs, branches = self.plant.sharing
        on_loops = (ALONE + self.system.node_ids[node] for node in dict.fromkeys(chain(*take_offs.values(), branches)))
        models = [self]
        for name in [CIRCULATION] * bool(self.plant.circulation) + [name for name in on_loops if name in alone]:
            models.append(copy(self))
            models[-1].case = name
        return models

    def operate(self, size_index: Ints, near: State | None = None, at_duty: bool = False) -> Operation:
        """Solve the peak at these sizes, starting from the state `near` if there is one.

        The result shares `self.model`, whose conduits change with the next solve.
        """
        self.set_sizes(size_index)
        conditions = self._conditions.copy()
        conditions.laws = self.laws.pick(*self.table_cells(size_index))
        peak = self.plant.run(conditions, at_duty, None if self._needs_cold_start else near)
        peak.unloaded, peak.draw_off = replace(self._unloaded, laws=conditions.laws), True
        return peak

    def solve(self, size_index: Ints, near: State | None = None, at_duty: bool = False) -> Case:
        """This model's case at these sizes."""
        peak = self.operate(size_index, near, at_duty)
        if self.case == PEAK:
            return Peak(Findings(peak))
        if self.case == CIRCULATION:
            return Circulation(peak)
        alone = next(each_alone(peak, [self.system.node_at[self.case.removeprefix(ALONE)]]))
        # A duty is raised to whatever an outlet needs alone, so behind such a pump only the limits on flow count.
        is_raised = any(raised_by(self.system, peak.conditions, pump)[alone.nodes].all() for pump in peak.pumps_to_size)
        return _FlowsOnly(alone.name, alone.findings) if is_raised else alone

    def table_cells(self, size_index: Ints) -> tuple[Ints, Ints]:
        """The row and column of every link of the system, with which to index a table."""
        rows = np.zeros(self.system.link_count, dtype=np.intp)
        rows[self.links] = size_index
        return rows, np.arange(self.system.link_count)

    def sizes_near(self, bore: float) -> Ints:
        """The size of each link that is nearest to one bore, in m."""
        distinct = {id(sizes): sizes for sizes in self._candidates}
        nearest = {key: np.argmin([abs(size.bore - bore) for size in sizes]) for key, sizes in distinct.items()}
        return np.array([nearest[id(sizes)] for sizes in self._candidates], dtype=np.intp)

    def smallest_for(self, flow: Floats) -> Ints:
        """The smallest size at which each link may carry its flow, or else its largest. `flow` is of every link."""
        too_small = self.limits.max_flow[:, self.links] < np.abs(flow[self.links])
        return np.where(self.is_auto, np.minimum(too_small.sum(axis=0), self.largest), 0)

    def stepped(self, size_index: Ints, step: int) -> Ints:
        """Every link `step` sizes larger (smaller if negative), as far as its candidates go."""
        return np.clip(size_index + step, 0, self.largest)

    def step_costs(self, size_index: Ints, step: int) -> Floats:
        """How much the cost of each link would change with a step in size, in proportion to bore × length."""
        before, after = self.area[size_index, self.links], self.area[self.stepped(size_index, step), self.links]
        return self._costed_lengths * np.abs(np.sqrt(after) - np.sqrt(before))

    @cached_property
    def _costed_lengths(self) -> Floats:
        links = (self.model.links[id] for id in self.ids)
        return np.maximum([link.length if isinstance(link, Pipe) else 0.0 for link in links], _SHORTEST_LENGTH)

    def set_sizes(self, size_index: Ints) -> None:
        """Put these sizes into `self.model`."""
        for position in np.flatnonzero((size_index != self._size_index) & self.is_auto).tolist():
            self.model.conduits[self.ids[position]] = self._candidates[position][size_index[position]]
        self._size_index[:] = size_index

    def _at_each_size(self) -> tuple[list[Laws], Floats, Floats]:
        """The laws, bores and friction lengths of every link, for each size index in turn."""
        model, laws, bores, lengths = self.model, [], [], []
        for index in range(int(self.largest.max(initial=0)) + 1):
            self.set_sizes(np.minimum(index, self.largest))
            laws.append(System(model).conditions().laws)
            bores.append([conduit.bore if (conduit := model.conduits.get(id)) else np.nan for id in model.links])
            lengths.append(friction_lengths(model))
        # After the model's links, the system has links of its own, such as those of nozzles. They have no bore.
        padding = (0, 0), (0, len(laws[0].minor) - len(model.links))
        return laws, np.pad(bores, padding, constant_values=np.nan), np.pad(lengths, padding)
