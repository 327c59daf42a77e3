"""Everything that one solved operation comes to, in SI. Each part is worked out when it is first asked for."""

from functools import cached_property

import numpy as np

from netpump.analysis.balancing import has_assumed_valve
from netpump.analysis.checks import PRESSURE_SLACK
from netpump.analysis.figures import IndexRun, LinkResult, NodeResult, PumpResult, plain
from netpump.analysis.operation import Operation
from netpump.analysis.pumps.figures import pump_figures
from netpump.analysis.runs import Run, Runs
from netpump.model.elements import Fitting, Pipe
from netpump.physics import Floats, Mask, friction, totals
from netpump.solver.coefficients import total_length
from netpump.solver.state import STATUS_NAMES
from netpump.units.display import Display

_NO_BALANCING = 1e-4
# A head, in m, that shows in two decimals.
HEAD_WORTH_SAYING = 5e-3


class Findings:
    """Arrays run over the system's nodes and links; `system.node_at` and `system.link_at` find an id in them."""

    def __init__(self, operation: Operation) -> None:
        self.operation, self.state = operation, operation.state
        self.system, self.model = operation.plant.system, operation.plant.model
        self.display = Display(self.model.settings.units)

    @cached_property
    def runs(self) -> Runs:
        return Runs(self.operation)

    @cached_property
    def pressure(self) -> Floats:
        return self.system.pressures(self.state.head)

    @cached_property
    def at_rest(self) -> Operation:
        """With every tap shut."""
        return self.operation.plant.at_rest(self.operation)

    @cached_property
    def pressure_at_rest(self) -> Floats:
        return self.system.pressures(self.at_rest.state.head)

    @cached_property
    def demand(self) -> Floats:
        """What the model's own links bring to each node."""
        system = self.system
        demand = np.where(np.isnan(self.state.head), 0.0, self.operation.conditions.demand)
        own = np.arange(system.link_count) < len(system.link_ids)
        demand += totals(system.start[~own], self.state.flow[~own], system.node_count)
        demand[system.supplies] = system.net_inflow(np.where(own, self.state.flow, 0.0))[system.supplies]
        return demand

    @cached_property
    def headloss(self) -> Floats:
        return self.state.head[self.system.start] - self.state.head[self.system.end]

    @cached_property
    def has_assumed_valve(self) -> Mask:
        return has_assumed_valve(self.operation)

    @cached_property
    def bore(self) -> Floats:
        """NaN where a link has none."""
        bore = np.full(self.system.link_count, np.nan)
        bore[[self.system.link_at[id] for id in self.model.conduits]] = [c.bore for c in self.model.conduits.values()]
        return bore

    @cached_property
    def velocity(self) -> Floats:
        return np.abs(self.state.flow) / friction.bore_area(self.bore)

    @cached_property
    def gradient(self) -> Floats:
        """Friction loss for each metre, with the loss factor; NaN where a link has no length."""
        length = np.full(self.system.link_count, np.nan)
        for i, link in enumerate(self.model.links.values()):
            if isinstance(link, Pipe | Fitting):
                length[i] = total_length(self.model, link) or np.nan
        return np.abs(self.operation.conditions.laws.friction_only().at(self.state.flow)[0]) / length

    @cached_property
    def pumps(self) -> dict[str, PumpResult[float]]:
        return {self.system.link_ids[pump]: pump_figures(self.runs, pump) for pump in self.system.pumps}

    @cached_property
    def governing_run(self) -> tuple[Run | None, float | None]:
        """The index run, and its margin in m."""
        return self.runs.index_run()

    @cached_property
    def index_run(self) -> IndexRun[float] | None:
        run, margin = self.governing_run
        if run is None:
            return None
        links = [self.system.link_ids[link] for link in run.links]
        if margin is not None:
            margin *= self.model.ambient.weight
            margin = round(margin, 2) if abs(margin) > PRESSURE_SLACK else 0.0
        return IndexRun(index=run.index, links=links, margin=margin)

    def node(self, id: str) -> NodeResult[float]:
        i = self.system.node_at[id]
        return NodeResult(
            head=plain(self.state.head[i]),
            pressure=plain(self.pressure[i]),
            demand=plain(self.demand[i]),
            diversity=plain(self._diversity[i]),
        )

    def link(self, id: str) -> LinkResult[float]:
        i, link = self.system.link_at[id], self.model.links[id]
        spare = self.balancing_head(i)
        return LinkResult(
            flow=plain(self.state.flow[i]),
            headloss=plain(self.headloss[i]),
            status=STATUS_NAMES[self.state.status[i]],
            velocity=plain(self.velocity[i]),
            total_length=total_length(self.model, link) if isinstance(link, Pipe | Fitting) else None,
            balancing_head=spare,
            balancing_kv=friction.kv_for(abs(float(self.state.flow[i])), spare) if spare else None,
        )

    def balancing_head(self, link: int) -> float | None:
        """The head that a valve must burn in a balanced terminal, or in a link that takes a pump's surplus."""
        if self.operation.duty and link in self.operation.duty.throttled:
            return self.operation.duty.throttled[link]
        if link not in self.operation.plant.terminals or np.isnan(self.headloss[link]):
            return None
        if not self.operation.at_duty and not self.has_assumed_valve[link]:
            return None
        flow = float(self.state.flow[link])
        spare = float(np.sign(flow) * self.headloss[link] - self.operation.conditions.laws.minor[link] * flow**2)
        return spare if spare > _NO_BALANCING else 0.0

    @cached_property
    def _diversity(self) -> Floats:
        plant = self.operation.plant
        return np.where(np.isnan(self.state.head), 0.0, plant.design_demand - plant.own_design_flows())
