"""Booster sets from no demand to peak: the pumps that run, their speed and power, and how many there should be."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Generic

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import Check, CheckKind
from netpump.analysis.figures import Figure, figure, in_json, plain
from netpump.analysis.operation import Plant
from netpump.design.boosters.part_load import PartLoad, at_peak
from netpump.design.boosters.pump_count import PumpCount, SuggestedSet, compare_counts, suggest_set
from netpump.design.outcome import as_json
from netpump.errors import InputError, NetpumpError, listing, nearest, quoted
from netpump.model.network import Network, source_of
from netpump.model.resolve import Model, resolve
from netpump.model.settings import FORMAT_VERSION
from netpump.model.values.forms import Bounds, Number
from netpump.model.values.keys import read_argument

# Pipes are sized for the peak; that they run slowly at night is no fault of the set.
_CHECKED_ONLY_AT_PEAK = (CheckKind.VELOCITY, CheckKind.GRADIENT)
_STEPS_TO_PLOT = 40


@dataclass(frozen=True, slots=True, kw_only=True)
class BoosterPoint(Generic[Figure]):
    """A set at `demand_ratio` of the design demand. At no flow, power is None unless the curve gives it."""

    demand_ratio: float
    flow: Figure = figure("m3s")
    head: Figure = figure("m")
    inlet_pressure: Figure | None = figure("pa")
    outlet_pressure: Figure | None = figure("pa")
    running: int
    speed_ratio: float | None
    efficiency: float | None
    shaft_power: Figure | None = figure("w")


@dataclass(frozen=True, slots=True, kw_only=True)
class Changeover(Generic[Figure]):
    """A flow at which the staging changes. Above it, `running` pumps run; `holds` says that they hold the control."""

    demand_ratio: float
    flow: Figure = figure("m3s")
    running: int
    holds: bool


@dataclass(frozen=True, slots=True)
class BoosterSet(Generic[Figure]):
    """One set over the range of demand. `counts` shows its peak shared among different numbers of duty pumps."""

    points: list[BoosterPoint[Figure]]
    changeovers: list[Changeover[Figure]]
    suggestion: SuggestedSet[Figure]
    counts: list[PumpCount[Figure]]


@dataclass(frozen=True, slots=True)
class BoosterStudy(Generic[Figure]):
    """`pumps` has each set by id. `failed` has the checks that fail at each ratio of the design demand."""

    failed: dict[float, list[Check]]
    warnings: list[str]
    pumps: dict[str, BoosterSet[Figure]] = field(repr=False)
    _part_load: PartLoad = field(repr=False, compare=False)

    @property
    def ok(self) -> bool:
        """Whether every check passes at every demand."""
        return not any(self.failed.values())

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        pumps = as_json(self.pumps)
        failed = [
            {"demand_ratio": ratio, **in_json(check)} for ratio, checks in self.failed.items() for check in checks
        ]
        return {"netpump": FORMAT_VERSION, "ok": self.ok, "pumps": pumps, "failed": failed, "warnings": self.warnings}


def booster(network: Network, *, pump: str | None = None, steps: int = 10) -> BoosterStudy[float]:
    """Run a network in equal `steps` from no demand to its design demand. See `netpump.booster`."""
    steps = int(read_argument("steps", Number(Bounds(least=1, most=1000), whole=True), steps))
    network = at_peak(network)
    plant = Plant(resolve(network))
    if plant.system.driven_demands.size:
        raise InputError("a booster set is studied on fixed demands; take out demand.required_pressure")
    ids = _sets_to_study(network, plant, pump)
    if not _has_demand(plant):
        raise InputError("no open outlet draws anything, so there is no demand to vary", source_of(network))
    part_load = PartLoad(plant)
    ratios = [step / steps for step in range(steps + 1)]
    sets = {id: _study_set(network, part_load, id, ratios) for id in ids}
    failed = {ratio: _failed_checks(part_load, ratio) for ratio in ratios}
    warnings = list(part_load.at(1.0).warnings)
    for id in ids:
        warnings += _set_warnings(part_load, id, sets[id].points)
    return BoosterStudy(failed, list(dict.fromkeys(warnings)), sets, part_load)


def studied_model(study: BoosterStudy[float]) -> Model:
    """The model that a study was made on, for views."""
    return study._part_load.plant.model


def points_to_plot(study: BoosterStudy[float], id: str) -> list[BoosterPoint[float]]:
    """One set at steps close enough to draw a line through, and on both sides of each changeover."""
    ratios = {step / _STEPS_TO_PLOT for step in range(_STEPS_TO_PLOT + 1)}
    for sides in study._part_load.changeovers(id, list(study.failed)):
        ratios.update(sides)
    return [_point_at(study._part_load, id, ratio) for ratio in sorted(ratios)]


def _has_demand(plant: Plant) -> bool:
    conditions, nozzles = plant.conditions(), list(plant.system.nozzle_of.values())
    return bool((conditions.demand > 0).any() or conditions.forward[nozzles].any())


def _study_set(network: Network, part_load: PartLoad, id: str, ratios: list[float]) -> BoosterSet[float]:
    model = part_load.plant.model
    points = [_point_at(part_load, id, ratio) for ratio in ratios]
    changeovers = [_changeover(part_load, id, below, above) for below, above in part_load.changeovers(id, ratios)]
    flow, head = _peak_duty(network, part_load.at(1.0), id)
    suggestion = suggest_set(model, id, flow, head)
    return BoosterSet(points, changeovers, suggestion, compare_counts(model, id, suggestion))


def _failed_checks(part_load: PartLoad, ratio: float) -> list[Check]:
    left_out = () if ratio == 1 else _CHECKED_ONLY_AT_PEAK
    return [check for check in part_load.at(ratio).checks if not check.ok and check.kind not in left_out]


def _point_at(part_load: PartLoad, id: str, ratio: float) -> BoosterPoint[float]:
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


def _sets_to_study(network: Network, plant: Plant, pump: str | None) -> list[str]:
    model, forward = plant.model, plant.conditions().forward
    running = [id for id in model.pumps if forward[plant.system.link_at[id]]]
    if pump is not None and pump not in model.pumps:
        raise InputError(f"no pump is named {quoted(pump)}{nearest(pump, model.pumps)}", source_of(network))
    if not running or pump not in (None, *running):
        raise InputError(f"{pump} is stopped" if pump else "has no pump that runs", source_of(network))
    if pump:
        return [pump]
    return [id for id in running if model.pump(id).control] or running


def _changeover(part_load: PartLoad, id: str, below: float, above: float) -> Changeover[float]:
    running, holds = part_load.staging(id, above)
    return Changeover(demand_ratio=below, flow=_point_at(part_load, id, below).flow, running=running, holds=holds)


def _peak_duty(network: Network, peak: Assessment, id: str) -> tuple[float, float]:
    """The flow and head that the peak asks of a set, whether or not its pumps can give them."""
    findings = peak.findings
    pump = findings.pumps[id]
    if findings.system.link_at[id] not in findings.operation.duties:
        # The set follows its curve, so find what an ideal pump would give. Where only the curve can set the duty,
        # that solve fails, and the operating point stands.
        with suppress(NetpumpError):
            with_ideal_pump = resolve(network.with_changes({f"pumps.{id}.curve": None}))
            pump = Assessment.of(Plant(with_ideal_pump), at_duty=False).pumps[id]
    return pump.flow, pump.head


def _set_warnings(part_load: PartLoad, id: str, points: list[BoosterPoint[float]]) -> Iterator[str]:
    findings = part_load.at(1.0).findings
    control, performance = findings.model.pump(id).control, findings.model.pumps[id].performance
    if performance is None:
        yield f"{id} has no curve, so it gives just the head needed at each flow, and has no speed or staging to show"
    elif control is None:
        yield f"{id} has no control, so all its duty pumps run at one fixed speed; try --set {id}.control=index-run"
    elif (duty := findings.operation.duties.get(findings.system.link_at[id])) and len(duty.beside) > 1:
        names = listing(findings.system.link_ids[link] for link in duty.beside)
        yield f"{names} stand side by side and all run; to stage them, write one pump with a count"
    if not (performance and performance.efficiencies):
        yield f"{id} has no efficiency curve, so its power at low flow is too low: real pumps are least efficient there"
    if any(point.flow and not point.running for point in points):
        yield f"{id} needs a bypass with a check valve, to pass the flows at which no pump runs"
