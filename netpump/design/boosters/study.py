"""Booster sets from no demand to peak: the pumps that run, their speed and power, and how many there should be."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import Check, figure, in_json, plain
from netpump.analysis.operation import Plant
from netpump.api.result import solve
from netpump.design.boosters.part_load import PartLoad, at_peak
from netpump.design.boosters.pump_count import PumpCount, SuggestedSet, suggest
from netpump.design.outcome import as_json, with_units
from netpump.errors import InputError, NetpumpError, listing, nearest, quoted
from netpump.model.network import Network, source_of
from netpump.model.resolve import Model, resolve
from netpump.model.settings import FORMAT_VERSION
from netpump.model.values.forms import Bounds, Number
from netpump.model.values.keys import read_argument
from netpump.units.registry import Quantity

# Pipes are sized for the peak; that they run slowly at night is no fault of the set.
_PEAK_ONLY = ("velocity", "gradient")
_STEPS_TO_PLOT = 40


@dataclass(frozen=True, slots=True, kw_only=True)
class BoosterPoint:
    """A set at `demand_ratio` of the design demand. At no flow, power is None unless the curve gives it."""

    demand_ratio: float
    flow: Quantity = figure("m3s")
    head: Quantity = figure("m")
    inlet_pressure: Quantity = figure("pa")
    outlet_pressure: Quantity = figure("pa")
    running: int
    speed_ratio: float | None
    efficiency: float | None
    shaft_power: Quantity = figure("w")


@dataclass(frozen=True, slots=True, kw_only=True)
class Changeover:
    """Above `flow`, `running` pumps run; `holds` says whether they hold the set's control."""

    demand_ratio: float
    flow: Quantity = figure("m3s")
    running: int
    holds: bool


@dataclass(frozen=True, slots=True)
class BoosterSet:
    """One set over the range of demand, and its peak shared among each of several `counts` of pumps."""

    points: list[BoosterPoint]
    changeovers: list[Changeover]
    suggestion: SuggestedSet
    counts: list[PumpCount]


@dataclass(frozen=True, slots=True)
class BoosterStudy:
    """`pumps` has each set by id, and `failed` the checks that fail at each ratio of the design demand."""

    failed: dict[float, list[Check]]
    warnings: list[str]
    _sets: dict[str, BoosterSet] = field(repr=False)
    _part_load: PartLoad = field(repr=False)

    @property
    def ok(self) -> bool:
        return not any(self.failed.values())

    @property
    def pumps(self) -> dict[str, BoosterSet]:
        return with_units(self._sets)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        pumps = as_json(self._sets)
        failed = [
            {"demand_ratio": ratio, **in_json(check)} for ratio, checks in self.failed.items() for check in checks
        ]
        return {"netpump": FORMAT_VERSION, "ok": self.ok, "pumps": pumps, "failed": failed, "warnings": self.warnings}


def booster(network: Network, *, pump: str | None = None, steps: int = 10) -> BoosterStudy:
    """Run a network in equal `steps` from no demand to its design demand.

    The study is of `pump`; by default of each pump with a `control`, or where none has, of every pump that runs.
    """
    steps = int(read_argument("steps", Number(Bounds(least=1, most=1000), whole=True), steps))
    network = at_peak(network)
    plant = Plant(resolve(network))
    if plant.system.driven_demands.size:
        raise InputError("a booster set is studied on fixed demands; take out demand.required_pressure")
    ids, given = _sets_of(network, plant, pump), plant.conditions()
    if not ((given.demand > 0).any() or given.forward[list(plant.system.nozzle_of.values())].any()):
        raise InputError("no open outlet draws anything, so there is no demand to vary", source_of(network))
    part_load, ratios = PartLoad(plant), [step / steps for step in range(steps + 1)]
    sets = {
        id: BoosterSet(
            [point_of(part_load, id, ratio) for ratio in ratios],
            [_changeover(part_load, id, *sides) for sides in part_load.changes(id, ratios)],
            *suggest(plant.model, id, *_peak_duty(network, part_load.at(1.0), id)),
        )
        for id in ids
    }
    failed = {
        ratio: [c for c in part_load.at(ratio).checks if not c.ok and (ratio == 1 or c.kind not in _PEAK_ONLY)]
        for ratio in ratios
    }
    warnings = [*part_load.at(1.0).warnings, *(note for id in ids for note in _notes(part_load, id, sets[id].points))]
    return BoosterStudy(failed, list(dict.fromkeys(warnings)), sets, part_load)


def sets_in_si(study: BoosterStudy) -> tuple[Model, dict[str, BoosterSet]]:
    return study._part_load.plant.model, study._sets


def trace(study: BoosterStudy, id: str) -> list[BoosterPoint]:
    """Points close enough to plot, with both sides of each changeover. Figures are SI."""
    ratios = [step / _STEPS_TO_PLOT for step in range(_STEPS_TO_PLOT + 1)]
    sides = [ratio for pair in study._part_load.changes(id, list(study.failed)) for ratio in pair]
    return [point_of(study._part_load, id, ratio) for ratio in sorted({*ratios, *sides})]


def point_of(part_load: PartLoad, id: str, ratio: float) -> BoosterPoint:
    findings = part_load.at(ratio).findings
    pump, link = findings.pumps[id], findings.system.link_at[id]
    return BoosterPoint(
        demand_ratio=ratio,
        flow=pump.flow,
        head=pump.head,
        inlet_pressure=plain(findings.pressure[findings.system.start[link]]),
        outlet_pressure=plain(findings.pressure[findings.system.end[link]]),
        running=pump.running,
        speed_ratio=pump.speed_ratio if pump.running else None,
        efficiency=pump.efficiency,
        shaft_power=pump.shaft_power,
    )


def _sets_of(network: Network, plant: Plant, pump: str | None) -> list[str]:
    model, forward = plant.model, plant.conditions().forward
    running = [id for id in model.pumps if forward[plant.system.link_at[id]]]
    if pump is not None and pump not in model.pumps:
        raise InputError(f"no pump is named {quoted(pump)}{nearest(pump, model.pumps)}", source_of(network))
    if not running or pump not in (None, *running):
        raise InputError(f"{pump} is stopped" if pump else "has no pump that runs", source_of(network))
    return [pump] if pump else [id for id in running if model.pump(id).control] or running


def _changeover(part_load: PartLoad, id: str, below: float, above: float) -> Changeover:
    running, short = part_load.stage(id, above)
    return Changeover(demand_ratio=below, flow=point_of(part_load, id, below).flow, running=running, holds=not short)


def _peak_duty(network: Network, peak: Assessment, id: str) -> tuple[float, float]:
    """The flow and head that the peak asks of a set, whether or not its pumps can give them."""
    findings = peak.findings
    pump = findings.pumps[id]
    if findings.system.link_at[id] not in findings.operation.goals:
        with suppress(NetpumpError):  # where nothing but its own curve sets its duty
            pump = solve(network.with_changes({f"pumps.{id}.curve": None})).findings.pumps[id]
    return pump.flow, pump.head


def _notes(part_load: PartLoad, id: str, points: list[BoosterPoint]) -> Iterator[str]:
    findings = part_load.at(1.0).findings
    record, performance = findings.model.pump(id), findings.model.pumps[id].performance
    if performance is None:
        yield f"{id} has no curve, so it gives just the head needed at each flow, and has no speed or staging to show"
    elif record.control is None:
        yield f"{id} has no control, so all its duty pumps run at one fixed speed; try --set {id}.control=index-run"
    elif goal := findings.operation.goals.get(findings.system.link_at[id]):
        stage = next(stage for stage in goal.train.stages if findings.system.link_at[id] in stage)
        if len(stage) > 1:
            names = listing(findings.system.link_ids[link] for link in stage)
            yield f"{names} stand side by side and all run; to stage them, write one pump with a count"
    if not (performance and performance.efficiencies):
        yield f"{id} has no efficiency curve, so its power at low flow is too low: real pumps are least efficient there"
    if any(point.flow and not point.running for point in points):
        yield f"{id} needs a bypass with a check valve, to pass the flows at which no pump runs"
