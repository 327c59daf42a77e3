"""One choice of sizes, solved in every case, with how far it is from passing.

A margin is a pure number that is negative where a check fails. The shortfall is the sum of the negative margins, as a
positive number. The search lowers it to zero.
"""

from dataclasses import dataclass

import numpy as np

from netpump.analysis.cases.peak import PEAK
from netpump.analysis.findings import Findings
from netpump.design.sensitivity.margins import Margins
from netpump.design.sizing.model import SizingModel
from netpump.errors import NoSolutionError
from netpump.physics import Floats, Ints
from netpump.solver.state import State
from netpump.solver.steady.status import FLOW_SLACK


@dataclass(frozen=True, slots=True)
class CaseTrial:
    """One case at one choice of sizes.

    `max_flow` and `min_flow` are what each link of the system may carry at its size, in m³/s. `margins` has every other
    check.
    """

    model: SizingModel
    size_index: Ints
    margins: Margins
    max_flow: Floats
    min_flow: Floats

    @property
    def findings(self) -> Findings:
        """Some findings read the bores only when they are asked for, so this puts the trial's sizes back first."""
        self.model.set_sizes(self.size_index)
        return self.margins.findings

    @property
    def state(self) -> State:
        return self.margins.findings.state

    @property
    def flow(self) -> Floats:
        return self.state.flow

    def flow_margins(self) -> tuple[Floats, Floats]:
        """Each link's margin on `max_flow`, and on `min_flow`, as a share of that flow."""
        flow = np.abs(self.flow)
        has_minimum = (self.min_flow > 0) & (flow > FLOW_SLACK)
        on_minimum = np.where(has_minimum, flow / np.where(has_minimum, self.min_flow, 1.0) - 1, 1.0)
        return 1 - flow / self.max_flow, on_minimum

    @property
    def shortfall(self) -> float:
        return -float(sum(margins[margins < 0].sum() for margins in (self.margins.values, *self.flow_margins())))


@dataclass(frozen=True, slots=True)
class SizingTrial:
    """One choice of sizes, with a solved case for each of `models`. The first is the network as written.

    If a case has no solution, `cases` is empty, `shortfall` is infinite and `error` says why. Before the reducing
    valves are placed, a trial is made without `with_max_pressure`, and no maximum pressure counts.
    """

    models: list[SizingModel]
    size_index: Ints
    with_max_pressure: bool
    cases: list[CaseTrial]
    shortfall: float
    error: NoSolutionError | None = None

    @classmethod
    def solve(
        cls, models: list[SizingModel], size_index: Ints, with_max_pressure: bool, near: "SizingTrial | None" = None
    ) -> "SizingTrial":
        """Solve every case, each starting from its state in `near` if there is one."""
        cases = []
        for number, model in enumerate(models):
            start = near.cases[number].state if near and near.cases else None
            try:
                # The checks are built anew for each trial, since one may read the sizes as it is built.
                margins = Margins(model.solve(size_index, start), with_max_pressure)
            except NoSolutionError as error:
                return cls(models, size_index, with_max_pressure, [], np.inf, error)
            cells = model.table_cells(size_index)
            max_flow, min_flow = model.limits.max_flow[cells], model.limits.min_flow[cells]
            if model.case != PEAK:
                min_flow = np.zeros_like(min_flow)
            cases.append(CaseTrial(model, size_index, margins, max_flow, min_flow))
        return cls(models, size_index, with_max_pressure, cases, sum(case.shortfall for case in cases))

    @property
    def passes(self) -> bool:
        return self.shortfall == 0

    @property
    def base(self) -> SizingModel:
        """The model of the network as written. Every case has the same candidate sizes."""
        return self.models[0]

    def with_sizes(self, size_index: Ints) -> "SizingTrial":
        return SizingTrial.solve(self.models, size_index, self.with_max_pressure, near=self)

    def with_step(self, positions: Ints | list[int], step: int) -> "SizingTrial":
        """The trial with some links `step` sizes larger, or smaller if it is negative."""
        size_index = self.size_index.copy()
        size_index[positions] += step
        return self.with_sizes(size_index)

    def extra_losses(self, case: CaseTrial, step: int) -> Floats:
        """The head, in m, that each link being sized would lose more after a step in size, at its present flow."""
        model = case.model
        flow = case.flow[model.links]
        before = model.laws.pick(self.size_index, model.links)
        after = model.laws.pick(model.stepped(self.size_index, step), model.links)
        return after.at(flow)[0] - before.at(flow)[0]
