"""A plant run step by step through time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netpump.analysis.design_flows import design_demands
from netpump.analysis.operation import Operation, Plant
from netpump.errors import NoSolutionError
from netpump.model.elements import Outlet
from netpump.model.elements.draws import Load
from netpump.model.resolve import Model
from netpump.model.values.series import DAY, clock_text
from netpump.physics import Floats
from netpump.solver.over_time.stepping import Stepper
from netpump.solver.over_time.tanks import WaterBalance
from netpump.solver.state import Conditions, State

# Design flows depend on the layout, which is the set of links that are shut. This many layouts are remembered.
_LAYOUTS_KEPT = 64


@dataclass(frozen=True, slots=True)
class Step:
    """`operation` holds from `time` for `seconds`; the last step has none. `reports` marks a reporting time.

    `water` is what the tanks have spilt, gained or lost by the end of this step. `diversity` is how much more the
    loads draw, each at its own design flow, than their sources give, in m³/s.
    """

    time: int
    seconds: int
    operation: Operation
    reports: bool
    water: WaterBalance
    diversity: float


def duration_of(model: Model, asked: float | None = None) -> int:
    """In whole seconds: what is asked for, or else the file's duration, or else a day."""
    written = model.settings.time.duration if model.settings.time else None
    return round(asked if asked is not None else DAY if written is None else written)


def steps(plant: Plant, duration: float | None = None) -> Iterator[Step]:
    """Every solve from time 0 to `duration`, in s; by default the file's, or a day."""
    stepper, design_flows = Stepper(plant.system, duration_of(plant.model, duration)), _DesignFlowsOverTime(plant)
    near: State | None = None
    while True:
        time, reports, conditions = stepper.time, stepper.reports, stepper.conditions
        conditions.demand += (of_loads := design_flows.demands(conditions, time))
        try:
            operation = plant.run_switched(conditions, near=near)
        except NoSolutionError as error:
            raise NoSolutionError(f"at {clock_text(time)} from the start, {error}", error.elements) from None
        operation.draw_off = bool(of_loads.any())
        diversity = design_flows.drawn(time) - float(of_loads.sum())
        stepper.conditions, near = conditions.copy(), operation.state
        seconds = stepper.advance(near) if time < stepper.duration else 0
        yield Step(time, seconds, operation, reports, stepper.tanks.balance(), diversity)
        if not seconds:
            return


def loads_by_pattern(plant: Plant) -> dict[str | None, dict[int, Load]]:
    """The loads of the open outlets by node, in groups that follow one pattern."""
    groups: dict[str | None, dict[int, Load]] = defaultdict(dict)
    for node, load in plant.loads.items():
        outlet = plant.model.nodes[plant.system.node_ids[node]]
        assert isinstance(outlet, Outlet)
        groups[outlet.pattern or plant.model.settings.demand.pattern][node] = load
    return groups


class _DesignFlowsOverTime:
    """Design flows over time. Loads that share a pattern share their diversity, and the pattern scales the outcome."""

    def __init__(self, plant: Plant) -> None:
        self.system, self.loads = plant.system, loads_by_pattern(plant)
        self._by_layout: dict[bytes, list[Floats]] = {}
        own_flows = plant.own_design_flows()
        self._drawn = {pattern: float(own_flows[list(nodes)].sum()) for pattern, nodes in self.loads.items()}

    def drawn(self, time: int) -> float:
        """The sum of the loads' own design flows."""
        return sum(self.system.schedule.factor(pattern, time) * flow for pattern, flow in self._drawn.items())

    def demands(self, conditions: Conditions, time: int) -> Floats:
        total = np.zeros(self.system.node_count)
        if self.loads:
            if (layout := conditions.shut.tobytes()) not in self._by_layout:
                if len(self._by_layout) >= _LAYOUTS_KEPT:
                    self._by_layout.clear()
                self._by_layout[layout] = [
                    design_demands(self.system, each, ~conditions.shut) for each in self.loads.values()
                ]
            for pattern, demand in zip(self.loads, self._by_layout[layout], strict=True):
                total += self.system.schedule.factor(pattern, time) * demand
        return total
