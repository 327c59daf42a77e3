"""Which pumps of a catalogue fit a network, ranked by the power that they take on it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, Generic

from netpump.analysis.figures import Figure, figure
from netpump.analysis.pumps.warnings import pump_warnings
from netpump.design.outcome import Outcome
from netpump.design.pumps.catalogue import CatalogueSource, PumpCatalogue, read_catalogue
from netpump.design.pumps.generic_range import GENERIC_RANGE_NOTE, generic_range
from netpump.design.pumps.studied_pump import choose_pump, fitted_impeller, fitted_trim_ratio, refuse_stopped
from netpump.design.pumps.trials import AcceptedPump, PumpPosition, PumpSet, RejectedPump
from netpump.errors import InputError, listing
from netpump.model.elements import Pump
from netpump.model.resolve import Model
from netpump.model.values.keys import keys_of, read_argument
from netpump.model.values.name_forms import Choice

_ADJUSTMENTS = Choice("none", "speed", "trim")
_MAX_IN_PARALLEL = 3
_MAX_IN_SERIES = 2
# A pump that meets the duty at half its speed has eight times the motor that it needs.
_MIN_SPEED_RATIO = 0.5
# The generic range has heads 12 % apart, so it usually has a size much nearer than that.
_MIN_SPEED_RATIO_GENERIC = 0.88


@dataclass(frozen=True, slots=True, kw_only=True)
class Candidate(Generic[Figure]):
    """A product that fits, as a set of `count` duty pumps runs on the network.

    `flow`, `head` and `shaft_power` are of the whole set, and `motor` is the rating of each pump. `npsh_surplus` is
    NPSHa less NPSHr. `standby` is the number of standby pumps in the network, or 1 where it has none.
    """

    name: str
    count: int
    arrangement: str
    standby: int
    speed_ratio: float
    trim_ratio: float
    impeller: Figure | None = figure("m")
    flow: Figure = figure("m3s")
    head: Figure = figure("m")
    efficiency: float
    efficiency_is_estimate: bool
    best_efficiency_ratio: float | None
    shaft_power: Figure = figure("w")
    npsh_surplus: Figure | None = figure("m")
    motor: Figure | None = figure("w")
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class Rejection:
    """A product that does not fit, and why."""

    name: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Selection(Outcome, Generic[Figure]):
    """The products that were tried for the duty (`flow` and `head`) of `pump`.

    `candidates` are those that fit, least power first. `rejected` are the rest, nearest to fitting first. `generic`
    says that they come from the built-in range, and are no maker's products.
    """

    pump: str
    ok: bool
    generic: bool
    flow: Figure = figure("m3s")
    head: Figure = figure("m")
    candidates: list[Candidate[Figure]]
    rejected: list[Rejection]
    notes: list[str]
    _changes: dict[str, dict[str, Any]] = field(repr=False)

    def changes(self, name: str | None = None) -> dict[str, Any]:
        """What `Network.with_changes` needs to put the candidate `name` in the network; by default the first."""
        if not self.candidates:
            raise InputError("no pump fits")
        name = name or self.candidates[0].name
        if name not in self._changes:
            raise InputError(f"'{name}' is not a candidate; choose from {listing(self._changes)}")
        return dict(self._changes[name])


@dataclass(frozen=True, slots=True)
class _CatalogueTrial:
    """Every product of a catalogue by name, after one pass through it."""

    candidates: dict[str, Candidate[float]] = field(default_factory=dict)
    candidate_keys: dict[str, dict[str, Any]] = field(default_factory=dict)
    rejected: dict[str, RejectedPump] = field(default_factory=dict)

    def rejections(self) -> list[Rejection]:
        """Nearest to fitting first."""
        names = sorted(self.rejected, key=lambda name: self.rejected[name].rank)
        return [Rejection(name, self.rejected[name].reason) for name in names]


def select_pump(
    model: Model, source: CatalogueSource | None, pump: str | None, counts: Iterable[int], adjust: str | None
) -> Selection[float]:
    """Try each product of a catalogue in the place of `pump`. The arguments are those of `netpump.select`."""
    if adjust:
        adjust = read_argument("adjust", _ADJUSTMENTS, adjust)
    is_generic = source is None
    notes = [f"With no catalogue, this is {GENERIC_RANGE_NOTE}."] if is_generic else []
    id = choose_pump(model, pump, notes, prefer=lambda id: model.pumps[id].performance is None)
    refuse_stopped(model, id)
    catalogue = generic_range(model.settings.site.frequency) if source is None else read_catalogue(source)
    pump_sets = _sets_to_try(model.pump(id), counts, is_generic)
    position = PumpPosition(model, id, notes)
    if position.failing_at_duty:
        failing = listing(f"{check.kind} at {check.id}" for check in position.failing_at_duty)
        notes.append(f"These fail at the duty itself, so no pump is rejected for them: {failing}.")

    needs_pump = bool(position.duty.flow and position.duty.head)
    if needs_pump:
        trial = _search(position, catalogue, pump_sets, _adjustments_to_try(model.pump(id), adjust), is_generic, notes)
    else:
        notes.insert(0, f"No pump is needed at {id}: nothing draws from it, or its source gives enough head.")
        trial = _CatalogueTrial(rejected=dict.fromkeys(catalogue, RejectedPump("no pump is needed")))
    candidates = sorted(trial.candidates.values(), key=lambda each: (round(each.shaft_power, 6), each.count, each.name))
    if candidates and not model.pump(id).standby:
        notes.append(
            f"One standby pump is usual, and is listed. {id} has none, and gets none until you give it `standby`."
        )
    return Selection(
        pump=id,
        ok=bool(candidates) or not needs_pump,
        generic=is_generic,
        flow=position.duty.flow,
        head=position.duty.head,
        candidates=candidates,
        rejected=trial.rejections(),
        notes=notes,
        _changes={each.name: _network_changes(position.ids, trial.candidate_keys[each.name]) for each in candidates},
    )


def _network_changes(ids: list[str], keys: dict[str, Any]) -> dict[str, Any]:
    return {f"pumps.{id}.{key}": value for id in ids for key, value in keys.items()}


def _adjustments_to_try(pump: Pump, adjust: str | None) -> list[str]:
    """By default each product is tried as it is, and then with an inverter unless the position already has one."""
    if adjust:
        return [adjust]
    return ["none"] if pump.control else ["none", "speed"]


def _sets_to_try(pump: Pump, counts: Iterable[int], is_generic: bool) -> list[PumpSet]:
    """In the order of trying: the set that the network has, then the fewest pumps, parallel before series."""
    requested = {int(read_argument("count", keys_of(Pump)["count"].form, count)) for count in counts}
    pump_sets = [PumpSet(count, "parallel") for count in requested or range(1, _MAX_IN_PARALLEL + 1)]
    if not is_generic:  # the generic range has every head in a single pump
        pump_sets += [PumpSet(count, "series") for count in requested or range(1, _MAX_IN_SERIES + 1) if count > 1]
    pump_sets.sort()
    if pump.count > 1 and (pump.count in requested or not requested):
        pump_sets.insert(0, PumpSet(pump.count, pump.arrangement))
    return list(dict.fromkeys(pump_sets))


def _search(
    position: PumpPosition,
    catalogue: PumpCatalogue,
    pump_sets: list[PumpSet],
    adjustments: list[str],
    is_generic: bool,
    notes: list[str],
) -> _CatalogueTrial:
    """Widen the search until a product fits. If none ever does, the reasons are those of the first, narrowest pass."""
    min_speed_ratios = [_MIN_SPEED_RATIO_GENERIC, _MIN_SPEED_RATIO] if is_generic else [_MIN_SPEED_RATIO]
    trials = []
    for min_speed_ratio, adjust in product(min_speed_ratios, adjustments):
        trials.append(_try_catalogue(position, catalogue, pump_sets, adjust, min_speed_ratio))
        if trials[-1].candidates:
            if adjust != adjustments[0]:
                nearest = trials[0].rejections()[0]
                notes.append(
                    "None fits at a fixed speed, so each has an inverter. "
                    f"Without one: {nearest.name} {nearest.reason}."
                )
            return trials[-1]
    return trials[0]


def _try_catalogue(
    position: PumpPosition, catalogue: PumpCatalogue, pump_sets: list[PumpSet], adjust: str, min_speed_ratio: float
) -> _CatalogueTrial:
    """Try each product in each set, and keep the first set in which it fits."""
    trial = _CatalogueTrial()
    for name, product_keys in catalogue.items():
        rejected_sets = {}
        for pump_set in pump_sets:
            verdict = position.try_product(product_keys, pump_set, adjust, min_speed_ratio)
            if isinstance(verdict, AcceptedPump):
                trial.candidates[name] = _candidate(name, position.id, verdict)
                trial.candidate_keys[name] = verdict.keys
                break
            rejected_sets[pump_set] = verdict
        else:
            trial.rejected[name] = _combined_rejection(rejected_sets)
    return trial


def _combined_rejection(rejected_sets: dict[PumpSet, RejectedPump]) -> RejectedPump:
    """One rejection for a product, with the reasons against its smallest set and against the set nearest to fitting."""
    smallest = min(rejected_sets)
    nearest = min(rejected_sets, key=lambda pump_set: (rejected_sets[pump_set].rank, pump_set))
    reasons = []
    for pump_set in sorted({smallest, nearest}):
        name = f"{pump_set.count} in {pump_set.arrangement}" if pump_set.count > 1 else "alone"
        reasons.append(f"{name}, {rejected_sets[pump_set].reason}")
    return replace(rejected_sets[nearest], reason="; ".join(reasons))


def _candidate(name: str, id: str, accepted: AcceptedPump) -> Candidate[float]:
    findings = accepted.assessment.findings_of(id)
    pump, point = findings.model.pump(id), accepted.assessment.pumps[id]
    assert point.speed_ratio and point.efficiency and point.shaft_power is not None
    return Candidate(
        name=name,
        count=pump.count,
        arrangement=pump.arrangement,
        standby=pump.standby or 1,
        speed_ratio=point.speed_ratio,
        trim_ratio=fitted_trim_ratio(pump),
        impeller=fitted_impeller(pump),
        flow=point.flow,
        head=point.head,
        efficiency=point.efficiency,
        efficiency_is_estimate=point.efficiency_is_estimate,
        best_efficiency_ratio=point.best_efficiency_ratio,
        shaft_power=point.shaft_power,
        npsh_surplus=None if point.npsha is None or point.npshr is None else point.npsha - point.npshr,
        motor=point.motor,
        warnings=[name + warning.removeprefix(id) for warning in pump_warnings(findings, id)],
    )
