"""The energy that booster sets use over a profile of demand, under each way of controlling them."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netpump.analysis.checks import PRESSURE_SLACK
from netpump.analysis.figures import figure, in_json, in_quantities, plain
from netpump.analysis.needs import Need, Needs
from netpump.analysis.operation import Operation, Plant
from netpump.analysis.over_time.energy import Meter
from netpump.analysis.over_time.simulation import read_duration
from netpump.analysis.over_time.timeline import duration_of, steps
from netpump.design.boosters.part_load import at_peak
from netpump.errors import InputError, NoSolutionError, listing
from netpump.model.network import Network, source_of
from netpump.model.resolve import Model, resolve
from netpump.model.settings import FORMAT_VERSION
from netpump.solver.laws import OnCurve
from netpump.solver.state import Conditions, State
from netpump.units.registry import Q_, Quantity


@dataclass(frozen=True, slots=True, kw_only=True)
class ControlResult:
    """The sets together, under one control. `saving` is a share of the energy at fixed speed; `cost` needs a tariff.

    `margin` is the least at any minimum pressure, and `time_short` the time for which one is not met. `max_pressure` is
    the highest at a set's outlet.
    """

    energy: Quantity = figure("j")
    saving: float | None = None
    cost: float | None
    volume: Quantity = figure("m3")
    margin: Quantity = figure("pa")
    max_pressure: Quantity = figure("pa")
    time_short: Quantity = figure("s")


@dataclass(frozen=True, slots=True)
class ControlComparison:
    """`controls` by name, and the `set_points` that constant pressure holds at each set's outlet."""

    warnings: list[str]
    _model: Model = field(repr=False)
    _duration: float
    _set_points: dict[str, float]
    _controls: dict[str, ControlResult]

    @property
    def controls(self) -> dict[str, ControlResult]:
        return {name: in_quantities(each) for name, each in self._controls.items()}

    @property
    def set_points(self) -> dict[str, Quantity]:
        return {id: Q_(pressure, "Pa") for id, pressure in self._set_points.items()}

    @property
    def duration(self) -> Quantity:
        return Q_(self._duration, "s")

    @property
    def ok(self) -> bool:
        """Whether every control meets every minimum pressure throughout."""
        return not any(each.time_short for each in self._controls.values())

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        return {
            "netpump": FORMAT_VERSION,
            "ok": self.ok,
            "duration_s": self._duration,
            "set_points_pa": dict(self._set_points),
            "controls": {name: in_json(each) for name, each in self._controls.items()},
            "warnings": list(self.warnings),
        }


def compare_controls(network: Network, duration: Quantity | str | None = None) -> ControlComparison:
    """Simulate a network with its booster sets at fixed speed, at constant pressure, and holding the index run.

    A set whose file has it hold a remote node is simulated that way too, as `remote-sensor`.
    """
    model = resolve(network)
    seconds = duration_of(model, read_duration(duration))
    if not seconds:
        raise InputError("the duration is zero, so there is no energy to compare", source_of(network))
    ids = _booster_sets(network)
    set_points = _set_points(network, model, ids)
    constant = resolve(
        network.with_changes({f"pumps.{id}.control": {"pressure": Q_(set_points[id], "Pa")} for id in ids})
    )
    plants = {"fixed-speed": _FixedSpeed(constant, ids), "constant-pressure": Plant(constant)}
    if any((control := model.pump(id).control) and control.node not in (None, model.pump(id).end) for id in ids):
        plants["remote-sensor"] = Plant(model)
    plants["index-run"] = Plant(resolve(network.with_changes({f"pumps.{id}.control": "index-run" for id in ids})))
    runs = {name: _simulated(plant, ids, seconds) for name, plant in plants.items()}
    base = runs["fixed-speed"].energy
    runs = {name: replace(run, saving=1 - run.energy / base if base else None) for name, run in runs.items()}
    return ControlComparison(list(_warnings(model, ids, runs)), model, seconds, set_points, runs)


def controls_in_si(comparison: ControlComparison) -> tuple[Model, dict[str, float], dict[str, ControlResult]]:
    return comparison._model, comparison._set_points, comparison._controls


class _FixedSpeed(Plant):
    """Sets with no inverter: the fewest pumps that reach the set point are switched on, and run at top speed."""

    def __init__(self, model: Model, ids: list[str]) -> None:
        super().__init__(model)
        self._switched = {self.system.link_at[id] for id in ids}

    def run(
        self, conditions: Conditions, at_duty: bool = False, near: State | None = None, needs: list[Need] | None = None
    ) -> Operation:
        plant, conditions = copy(self), conditions.copy()
        plant.controls = dict(self.controls)
        while True:
            operation = Plant.run(plant, conditions, at_duty, near, needs)
            # One set at a time, upstream first: what it gives over its set point may spare the next set a pump.
            staged = (pump for pump in operation.goals if operation.staging.get(pump, (0,))[0])
            if (pump := next((pump for pump in staged if pump in self._switched), None)) is None:
                return operation
            law = conditions.curves[pump]
            assert isinstance(law, OnCurve)
            conditions.curves[pump], plant.controls[pump] = replace(law, running=operation.staging[pump][0]), None


def _booster_sets(network: Network) -> list[str]:
    """The pumps whose head a minimum pressure sets: those with a control, or where none has one, all of them."""
    plant = Plant(resolve(at_peak(network)))
    model, goals = plant.model, plant.at_design(at_duty=True).goals
    ids = [plant.system.link_ids[pump] for pump, goal in goals.items() if not (goal.by_flow or goal.train.fills)]
    ids = [id for id in ids if model.pump(id).control] or ids
    if bare := [id for id in ids if model.pumps[id].performance is None]:
        message = "needs a 'curve' before its energy can be compared; `netpump select` finds a pump"
        raise InputError(model.problem(model.pump(id), message) for id in bare)
    if not ids:
        raise InputError("no pump serves outlets directly, so there are no controls to compare", source_of(network))
    return ids


def _set_points(network: Network, model: Model, ids: list[str]) -> dict[str, float]:
    """The pressure that each set's outlet has at the peak under its own control, or else at its duty."""
    plant = Plant(resolve(at_peak(network).with_changes({f"pumps.{id}.curve": None for id in ids})))
    system, head, found = plant.system, plant.at_design(at_duty=False).state.head, {}
    for id in ids:
        record = model.pump(id)
        outlet = system.node_at[record.end]
        found[id] = float(head[outlet] - system.elevation[outlet]) * model.ambient.weight
        if record.control and record.control.pressure is not None and record.control.node in (None, record.end):
            found[id] = record.control.pressure
        elif np.isnan(found[id]):
            raise NoSolutionError(f"{id} is cut off from every source", [id])
    return found


def _simulated(plant: Plant, ids: list[str], duration: int) -> ControlResult:
    system, weight = plant.system, plant.model.ambient.weight
    meters, needs = [Meter(plant, system.link_at[id]) for id in ids], Needs(system, plant.needs)
    outlets = system.end[[meter.pump for meter in meters]]
    rows = []
    for step in steps(plant, duration):
        if step.seconds:
            for meter in meters:
                meter.see(step)
            state = step.operation.state
            # An outlet that is cut off has no pressure at all.
            margin = np.nan_to_num(needs.margins(state), nan=-np.inf, neginf=-np.inf).min(initial=np.inf)
            highest = np.fmax.reduce(state.head[outlets] - system.elevation[outlets])
            rows.append((step.time, step.seconds, margin * weight, highest * weight))
    times, seconds, margins, pressures = np.array(rows).T
    uses = [meter.use(times, seconds, []) for meter in meters]
    costs = [use.cost for use in uses if use.cost is not None]
    return ControlResult(
        energy=sum(use.energy for use in uses),
        cost=sum(costs) if costs else None,
        volume=sum(use.volume for use in uses),
        margin=plain(round(float(margins.min()), 1)),
        max_pressure=plain(float(np.fmax.reduce(pressures))),
        time_short=float(seconds[margins < -PRESSURE_SLACK].sum()),
    )


def _warnings(model: Model, ids: list[str], runs: dict[str, ControlResult]) -> Iterator[str]:
    if not model.settings.patterns:
        yield "there is no pattern, so the demand stays at its peak throughout; give patterns and demand.pattern"
    if flat := [id for id in ids if (curve := model.pumps[id].performance) and not curve.efficiencies]:
        yield f"with no efficiency curve, the energy at low flow is too low under every control: {listing(flat)}"
    if short := [name for name, run in runs.items() if run.time_short]:
        yield f"a minimum pressure is not always met, so less is given for the energy, under {listing(short)}"
