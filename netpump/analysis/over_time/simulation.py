"""`simulate`, and the `Simulation` that it gives."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from netpump.analysis.figures import Check, figure, in_json, in_quantities
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Plant
from netpump.analysis.over_time.energy import Meter, PumpUse, peak
from netpump.analysis.over_time.timeline import Step, duration_of, steps
from netpump.analysis.over_time.watch import Watch
from netpump.analysis.progress import Progress
from netpump.api.result import ById
from netpump.errors import InputError, listing
from netpump.model.elements import Tank
from netpump.model.input_warnings import input_warnings
from netpump.model.network import Network
from netpump.model.resolve import Model, resolve
from netpump.model.settings import FORMAT_VERSION, Time
from netpump.model.values.keys import keys_of, read_argument
from netpump.physics import Floats, friction
from netpump.solver.state import STATUS_NAMES
from netpump.units.registry import Q_, Quantity

# Reporting times by elements: past this the series would not fit in memory.
_MOST_VALUES = 10**8


@dataclass(frozen=True, slots=True, kw_only=True)
class NodeSeries:
    """Arrays over the reporting times, NaN while the node is cut off. Only a tank has a `level`."""

    head: Quantity = figure("m")
    pressure: Quantity = figure("pa")
    demand: Quantity = figure("m3s")
    level: Quantity = figure("m")


@dataclass(frozen=True, slots=True, kw_only=True)
class LinkSeries:
    """Arrays over the reporting times. Only a link with a bore has a `velocity`."""

    flow: Quantity = figure("m3s")
    headloss: Quantity = figure("m")
    velocity: Quantity = figure("ms")
    status: list[str]


class History:
    """A simulation in SI. `heads`, `demands`, `flows` and `statuses` have a row for each reporting time.

    `step_times`, `tank_heads` and `pump_flows` have one for every solve.
    """

    def __init__(self, model: Model, duration: float | None = None, progress: Progress | None = None) -> None:
        plant = Plant(model)
        self.model, self.system, self.duration = model, plant.system, duration_of(model, duration)
        _refuse_too_many(model, self.duration)
        self.watch, self.meters = Watch(plant), {id: Meter(plant, self.system.link_at[id]) for id in model.pumps}
        self._reported: list[int] = []
        self._every: list[tuple[Any, ...]] = []
        self._reports: list[tuple[Any, ...]] = []
        for step in steps(plant, self.duration):
            self._record(step)
            if progress:
                progress("Seconds simulated", step.time + step.seconds, self.duration)
        self.step_times, self.seconds, self.tank_heads, self.pump_flows = map(np.array, zip(*self._every, strict=True))
        self.heads, self.demands, self.flows, self.statuses = map(np.array, zip(*self._reports, strict=True))
        self.times: Floats = self.step_times[self._reported]
        self._every, self._reports = [], []

    @cached_property
    def pumps(self) -> dict[str, PumpUse]:
        return {id: meter.use(self.step_times, self.seconds, self._reported) for id, meter in self.meters.items()}

    @cached_property
    def energy(self) -> float:
        return sum((pump.energy for pump in self.pumps.values()), 0.0)

    @cached_property
    def peak_power(self) -> float:
        return peak(sum((meter.power for meter in self.meters.values()), np.zeros(len(self.seconds))), self.seconds)

    @cached_property
    def cost(self) -> float | None:
        costs = [pump.cost for pump in self.pumps.values() if pump.cost is not None]
        charge = self.model.settings.site.demand_charge
        return sum(costs) + (charge or 0.0) * self.peak_power / 1000 if costs or charge else None

    def node(self, id: str) -> NodeSeries:
        i = self.system.node_at[id]
        head, is_tank = self.heads[:, i], isinstance(self.model.nodes[id], Tank)
        return NodeSeries(
            head=head,
            pressure=(head - self.system.elevation[i]) * self.model.ambient.weight,
            demand=self.demands[:, i],
            level=head - self.system.gauge(i, "level")[0] if is_tank else None,
        )

    def link(self, id: str) -> LinkSeries:
        i, conduit = self.system.link_at[id], self.model.conduits.get(id)
        return LinkSeries(
            flow=self.flows[:, i],
            headloss=self.heads[:, self.system.start[i]] - self.heads[:, self.system.end[i]],
            velocity=conduit and np.abs(self.flows[:, i]) / friction.bore_area(conduit.bore),
            status=[STATUS_NAMES[status] for status in self.statuses[:, i].tolist()],
        )

    def warnings(self) -> Iterator[str]:
        yield from (*self.model.warnings, *input_warnings(self.model), *self.watch.warnings())
        if idle := [f"{id} ({meter.idle / 3600:.2f} h)" for id, meter in self.meters.items() if meter.idle]:
            yield f"switched on but delivering nothing, which counts in neither energy nor hours: {listing(idle)}"
        if past := [f"{id} ({meter.off_curve / 3600:.2f} h)" for id, meter in self.meters.items() if meter.off_curve]:
            yield f"past the end of its curve, where head and power are extrapolated: {listing(past)}"
        if estimated := [id for id, meter in self.meters.items() if meter.is_estimate]:
            yield f"energy is an estimate, at the efficiency of the JIS table for volute pumps: {listing(estimated)}"
        if not self.duration:
            yield "the duration is zero, so this is one instant; give time.duration, or --duration"

    def _record(self, step: Step) -> None:
        system, state = self.system, step.operation.state
        nodes, links = len(system.node_ids), len(system.link_ids)
        self.watch.see(step)
        for meter in self.meters.values():
            meter.see(step)
        if step.reports:
            self._reported.append(len(self._every))
            demand = Findings(step.operation).demand
            self._reports.append((state.head[:nodes], demand[:nodes], state.flow[:links], state.status[:links]))
        self._every.append((step.time, step.seconds, state.head[system.storage.nodes], state.flow[system.pumps]))


class Simulation:
    """A network over time. Each series runs over `times`; totals and checks take in every step between them too."""

    def __init__(self, history: History) -> None:
        self._history = history

    @property
    def duration(self) -> Quantity:
        return Q_(float(self._history.duration), "second")

    @property
    def times(self) -> Quantity:
        """The reporting times, from the start."""
        return Q_(self._history.times.astype(float), "second")

    @property
    def nodes(self) -> Mapping[str, NodeSeries]:
        return ById(self._history.model.nodes, self._history.node)

    @property
    def links(self) -> Mapping[str, LinkSeries]:
        """Every link, pumps too."""
        return ById(self._history.model.links, self._history.link)

    @property
    def pumps(self) -> Mapping[str, PumpUse]:
        return {id: in_quantities(use) for id, use in self._history.pumps.items()}

    @property
    def energy(self) -> Quantity:
        """Of every pump."""
        return Q_(self._history.energy, "joule")

    @property
    def peak_power(self) -> Quantity:
        """Of the pumps together."""
        return Q_(self._history.peak_power, "watt")

    @property
    def cost(self) -> float | None:
        """Of that energy, with any demand charge; None where there is no tariff."""
        return self._history.cost

    @cached_property
    def checks(self) -> list[Check]:
        return self._history.watch.checks()

    @property
    def ok(self) -> bool:
        """Whether every check passes."""
        return all(check.ok for check in self.checks)

    @cached_property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(self._history.warnings()))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        history = self._history
        return {
            "netpump": FORMAT_VERSION,
            "ok": self.ok,
            "duration_s": history.duration,
            "times_s": history.times.tolist(),
            "nodes": {id: _with_lists(history.node(id)) for id in history.model.nodes},
            "links": {id: _with_lists(history.link(id)) for id in history.model.links},
            "pumps": {id: _with_lists(use) for id, use in history.pumps.items()},
            "energy_j": history.energy,
            "peak_power_w": history.peak_power,
            "cost": history.cost,
            "checks": [in_json(check) for check in self.checks],
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        failed = sum(not check.ok for check in self.checks)
        return f"<Simulation of {self._history.duration / 3600:g} h: {failed} of {len(self.checks)} checks fail>"


def simulate(
    network: Network, duration: Quantity | str | None = None, *, progress: Progress | None = None
) -> Simulation:
    """Step a network through time, for its `time.duration` unless another is given.

    `progress` is told what is running, the seconds done, and the seconds in all.
    """
    return Simulation(History(resolve(network), read_duration(duration), progress))


def read_duration(duration: Quantity | str | None) -> float | None:
    return None if duration is None else read_argument("duration", keys_of(Time)["duration"].form, duration)


def history_of(simulation: Simulation) -> History:
    """A simulation's figures in SI, for the rest of netpump."""
    return simulation._history


def _refuse_too_many(model: Model, duration: int) -> None:
    time = model.settings.time or Time()
    count = max(duration - time.report_start, 0) / (time.report_step or time.step)
    if count * (len(model.nodes) + len(model.links) + 100) > _MOST_VALUES:
        raise InputError(
            f"{count:.0f} reporting times are too many; shorten the duration, or lengthen time.report_step"
        )


def _with_lists(figures: Any) -> dict[str, Any]:
    return {key: _listed(value) if isinstance(value, np.ndarray) else value for key, value in in_json(figures).items()}


def _listed(series: Floats) -> list[float | None]:
    finite = np.isfinite(series)
    return series.tolist() if finite.all() else np.where(finite, series.astype(object), np.array(None)).tolist()
