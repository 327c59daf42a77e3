"""A network stepped through time, in SI: its series, its pumps' energy, and its checks and warnings."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, NamedTuple

import numpy as np

from netpump.analysis.checks import CheckKind
from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.checklist import WorstOverTime
from netpump.analysis.figures import figure, in_json
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Plant
from netpump.analysis.over_time.energy import Meter, PumpUse, Series, peak
from netpump.analysis.over_time.timeline import Step, duration_of, steps
from netpump.analysis.over_time.watch import Incidents, PressureExtremes
from netpump.analysis.progress import Progress
from netpump.analysis.verdict import Verdict, anything_flows, verdict_for
from netpump.errors import InputError, listing
from netpump.model.elements import Tank
from netpump.model.input_warnings import input_warnings
from netpump.model.resolve import Model
from netpump.model.settings import FORMAT_VERSION, Time
from netpump.model.values.keys import keys_of, read_argument
from netpump.physics import Floats, friction
from netpump.solver.state import STATUS_NAMES, Statuses
from netpump.units.registry import Quantity

# The limit on reporting times × elements. Past it the series would not fit in memory.
_MOST_VALUES = 10**8


@dataclass(frozen=True, slots=True, kw_only=True)
class NodeSeries(Generic[Series]):
    """Arrays over the reporting times, NaN while the node is cut off. Only a tank has a `level`."""

    head: Series = figure("m")
    pressure: Series = figure("pa")
    demand: Series = figure("m3s")
    level: Series | None = figure("m")


@dataclass(frozen=True, slots=True, kw_only=True)
class LinkSeries(Generic[Series]):
    """Arrays over the reporting times. Only a link with a bore has a `velocity`."""

    flow: Series = figure("m3s")
    headloss: Series = figure("m")
    velocity: Series | None = figure("ms")
    status: list[str]


class _EveryStep(NamedTuple):
    time: int
    seconds: int
    tank_heads: Floats
    pump_flows: Floats


class _ReportedStep(NamedTuple):
    heads: Floats
    demands: Floats
    flows: Floats
    statuses: Statuses


class History:
    """Runs a simulation, for `duration` in s, and keeps what it finds.

    `heads`, `demands`, `flows` and `statuses` have a row for each of the reporting `times`. `step_times`, `seconds`,
    `tank_heads` and `pump_flows` have one for every solve. `minimums` has the pressure that each node needs, by node.
    """

    def __init__(self, model: Model, duration: float | None = None, progress: Progress | None = None) -> None:
        plant = Plant(model)
        self.model, self.system, self.duration = model, plant.system, duration_of(model, duration)
        _refuse_too_many(model, self.duration)
        self.minimums = {need.node: model.draws[need.id].min_pressure or 0.0 for need in plant.needs}
        self.meters = {id: Meter(plant, self.system.link_at[id]) for id in model.pumps}
        self.pressures, self._incidents = PressureExtremes(len(model.nodes)), Incidents(self.system)
        worst, every = WorstOverTime(plant), list[_EveryStep]()
        self._anything_flows, self._never_judged = False, plant.circulation
        self._following_demand: dict[str, None] = {}
        reported: dict[int, _ReportedStep] = {}
        for number, step in enumerate(steps(plant, self.duration)):
            case = SolvedCase(Findings(step.operation), Situation.TIME_STEP)
            worst.see(case, step.time, step.seconds)
            every.append(self._see(step, case))
            if step.reports:
                reported[number] = self._report(case.findings)
            if progress:
                progress("Seconds simulated", step.time + step.seconds, self.duration)
        self.step_times, self.seconds, self.tank_heads, self.pump_flows = map(np.array, zip(*every, strict=True))
        self.heads, self.demands, self.flows, self.statuses = map(np.array, zip(*reported.values(), strict=True))
        self._reported = list(reported)
        self.times: Floats = self.step_times[self._reported]
        self.checks, self._seconds_off_curve = worst.checks(), worst.seconds_failed(CheckKind.CURVE_RANGE)

    @property
    def ok(self) -> bool:
        return all(check.ok for check in self.checks)

    @property
    def verdict(self) -> Verdict:
        return verdict_for(self.ok, flows=self._anything_flows)

    @cached_property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(self._warnings()))

    @cached_property
    def pumps(self) -> dict[str, PumpUse[float, Floats]]:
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

    def node(self, id: str) -> NodeSeries[Floats]:
        i = self.system.node_at[id]
        head, is_tank = self.heads[:, i], isinstance(self.model.nodes[id], Tank)
        return NodeSeries(
            head=head,
            pressure=(head - self.system.elevation[i]) * self.model.ambient.weight,
            demand=self.demands[:, i],
            level=head - self.system.gauge(i, "level")[0] if is_tank else None,
        )

    def link(self, id: str) -> LinkSeries[Floats]:
        i, conduit = self.system.link_at[id], self.model.conduits.get(id)
        return LinkSeries(
            flow=self.flows[:, i],
            headloss=self.heads[:, self.system.start[i]] - self.heads[:, self.system.end[i]],
            velocity=np.abs(self.flows[:, i]) / friction.bore_area(conduit.bore) if conduit else None,
            status=[STATUS_NAMES[status] for status in self.statuses[:, i].tolist()],
        )

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        return {
            "netpump": FORMAT_VERSION,
            "ok": self.ok,
            "verdict": self.verdict.value,
            "duration_s": self.duration,
            "times_s": self.times.tolist(),
            "nodes": {id: _with_lists(in_json(self.node(id))) for id in self.model.nodes},
            "links": {id: _with_lists(in_json(self.link(id))) for id in self.model.links},
            "pumps": {id: _with_lists(in_json(use)) for id, use in self.pumps.items()},
            "energy_j": self.energy,
            "peak_power_w": self.peak_power,
            "cost": self.cost,
            "checks": [in_json(check) for check in self.checks],
            "warnings": list(self.warnings),
        }

    def _warnings(self) -> Iterator[str]:
        yield from (*self.model.warnings, *input_warnings(self.model), *self._incidents.warnings())
        if idle := _with_hours({id: meter.idle_seconds for id, meter in self.meters.items()}):
            yield (
                f"switched on but delivering nothing, which counts in neither energy nor hours: {listing(idle)}. "
                "Each return to delivering counts as a start, so the starts may depend on time.step"
            )
        if off_curve := _with_hours(self._seconds_off_curve):
            yield f"past the end of its curve, where head and power are extrapolated: {listing(off_curve)}"
        if estimated := [id for id, meter in self.meters.items() if meter.efficiency_is_estimate]:
            yield f"energy is an estimate, at the efficiency of the JIS table for volute pumps: {listing(estimated)}"
        if self._following_demand:
            yield (
                f"with no curve, control or design_flow, {listing(self._following_demand)} gives just what is drawn "
                "or sent to it at each step, with the least head that serves; a real pump will run otherwise"
            )
        if self._never_judged:
            yield (
                "taps run at every step, so no design_flow of the circulation is checked; `solve` checks those: "
                + listing(self.system.link_ids[link] for link in sorted(self._never_judged))
            )
        if not self.duration:
            yield "the duration is zero, so this is one instant; give time.duration, or --duration"

    def _see(self, step: Step, case: SolvedCase) -> _EveryStep:
        self.pressures.see(case.gauge_pressure[: len(self.model.nodes)], step.time)
        self._incidents.see(step)
        self._anything_flows = self._anything_flows or anything_flows(case.state)
        self._never_judged &= step.operation.left_to_circulation
        for meter in self.meters.values():
            meter.see(step)
        system, state = self.system, case.state
        for pump in step.operation.pumps_to_size:
            if step.operation.duties[pump].brief.is_free:
                self._following_demand[system.link_ids[pump]] = None
        return _EveryStep(step.time, step.seconds, state.head[system.storage.nodes], state.flow[system.pumps])

    def _report(self, findings: Findings) -> _ReportedStep:
        """The model's own nodes and links, without those that the solver adds."""
        nodes, links, state = len(self.model.nodes), len(self.model.links), findings.state
        return _ReportedStep(state.head[:nodes], findings.demand[:nodes], state.flow[:links], state.status[:links])


def read_duration(duration: Quantity | str | None) -> float | None:
    """A duration that a user gives, in s."""
    return None if duration is None else read_argument("duration", keys_of(Time)["duration"].form, duration)


def _refuse_too_many(model: Model, duration: int) -> None:
    time = model.settings.time or Time()
    count = max(duration - time.report_start, 0) / (time.report_step or time.step)
    if count * (len(model.nodes) + len(model.links) + 100) > _MOST_VALUES:
        raise InputError(
            f"{count:.0f} reporting times are too many; shorten the duration, or lengthen time.report_step"
        )


def _with_hours(seconds: dict[str, int]) -> list[str]:
    return [f"{id} ({time / 3600:.2f} h)" for id, time in seconds.items() if time]


def _with_lists(figures: dict[str, Any]) -> dict[str, Any]:
    return {key: _listed(value) if isinstance(value, np.ndarray) else value for key, value in figures.items()}


def _listed(series: Floats) -> list[float | None]:
    """With None for NaN, which JSON does not have."""
    finite = np.isfinite(series)
    return series.tolist() if finite.all() else np.where(finite, series.astype(object), np.array(None)).tolist()
