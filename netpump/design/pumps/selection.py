"""Which pumps of a catalogue fit a network, ranked by the power that they take on it."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from netpump.analysis.figures import figure
from netpump.analysis.pumps.warnings import pump_warnings
from netpump.design.outcome import Outcome, with_units
from netpump.design.pumps.catalogue import GENERIC, Catalogue, generic_range, read_catalogue
from netpump.design.pumps.trials import Fit, Misfit, Place
from netpump.design.pumps.variants import chosen_pump, refuse_stopped
from netpump.errors import InputError, listing
from netpump.model.elements import Pump
from netpump.model.network import Network
from netpump.model.resolve import Model, resolve
from netpump.model.values.keys import keys_of, read_argument
from netpump.model.values.name_forms import Choice
from netpump.units.registry import Quantity

ADJUSTMENTS = ("none", "speed", "trim")
_MOST_IN_PARALLEL, _MOST_IN_SERIES = 3, 2
# A pump that meets the duty at half speed has eight times the motor it needs. The generic range has a nearer size.
_SLOWEST, _SLOWEST_GENERIC = 0.5, 0.88

Source = str | os.PathLike[str] | Mapping[str, Any] | None
Sets = list[tuple[int, str]]
_Tried = tuple[dict[str, tuple["Candidate", dict[str, Any]]], dict[str, Misfit]]


@dataclass(frozen=True, slots=True, kw_only=True)
class Candidate:
    """`count` duty pumps, as they run on the network. `flow`, `head` and `shaft_power` are of the whole set.

    `motor` is the rating of each. `npsh_surplus` is NPSHa less NPSHr. `standby` is the network's own, or else one.
    """

    name: str
    count: int
    arrangement: str
    standby: int
    speed_ratio: float
    trim_ratio: float
    impeller: Quantity = figure("m")
    flow: Quantity = figure("m3s")
    head: Quantity = figure("m")
    efficiency: float
    efficiency_is_estimate: bool
    best_efficiency_ratio: float | None
    shaft_power: Quantity = figure("w")
    npsh_surplus: Quantity = figure("m")
    motor: Quantity = figure("w")
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class Rejection:
    name: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Selection(Outcome):
    """The `candidates` for the duty of `pump`, least power first; and the `rejected`, nearest to fitting first."""

    pump: str
    ok: bool
    generic: bool
    flow: Quantity = figure("m3s")
    head: Quantity = figure("m")
    candidates: list[Candidate]
    rejected: list[Rejection]
    notes: list[str]
    _changes: dict[str, dict[str, Any]] = field(repr=False)

    def changes(self, name: str | None = None) -> dict[str, Any]:
        """What `Network.with_changes` needs to put a candidate in the network; by default the first."""
        if not self.candidates:
            raise InputError("no pump fits")
        if (name := name or self.candidates[0].name) not in self._changes:
            raise InputError(f"'{name}' is not a candidate; choose from {listing(self._changes)}")
        return dict(self._changes[name])


def select(
    network: Network,
    catalogue: Source = None,
    *,
    pump: str | None = None,
    count: int | Iterable[int] = (),
    adjust: str | None = None,
) -> Selection:
    """Try each pump of a catalogue in the place of `pump`, alone and in sets, and rank those that pass every check.

    `catalogue` is a YAML file, a folder of CSV curves, or a mapping of names to keys; by default a generic range.
    `count` is the number, or numbers, of duty pumps to try. `adjust` brings each to the duty by "speed" or by "trim";
    by default each runs as it is ("none"), unless none fits so.
    """
    counts = count if isinstance(count, Iterable) and not isinstance(count, str) else [count]
    return with_units(select_in(resolve(network), catalogue, pump, counts, adjust))


def select_in(model: Model, source: Source, pump: str | None, counts: Iterable[Any], adjust: str | None) -> Selection:
    generic, adjust = source is None, adjust and _read(adjust)
    notes = [f"With no catalogue, this is {GENERIC}."] if generic else []
    id = chosen_pump(model, pump, notes, lambda id: not model.pumps[id].performance)
    refuse_stopped(model, id)
    catalogue = generic_range(model.settings.site.frequency) if source is None else read_catalogue(source)
    sets, place = _sets(model.pump(id), counts, generic), Place(model, id, notes)
    if place.failing:
        failing = listing(f"{check.kind} at {check.id}" for check in place.failing)
        notes.append(f"These fail at the duty itself, so no pump is rejected for them: {failing}.")
    if needed := bool(place.duty.flow and place.duty.head):
        adjusts = [adjust] if adjust else ["none"] if model.pump(id).control else ["none", "speed"]
        fits, misfits = _search(place, catalogue, sets, adjusts, generic, notes)
    else:
        notes.insert(0, f"No pump is needed at {id}: nothing draws from it, or its source gives enough head.")
        fits, misfits = {}, dict.fromkeys(catalogue, Misfit("no pump is needed"))
    candidates = sorted((each for each, _ in fits.values()), key=lambda c: (round(c.shaft_power, 6), c.count, c.name))
    return Selection(
        pump=id,
        ok=bool(candidates) or not needed,
        generic=generic,
        flow=place.duty.flow,
        head=place.duty.head,
        candidates=candidates,
        rejected=[Rejection(name, m.reason) for name, m in sorted(misfits.items(), key=lambda item: item[1].rank)],
        notes=notes,
        _changes={
            each.name: {f"pumps.{at}.{key}": value for at in place.ids for key, value in fits[each.name][1].items()}
            for each in candidates
        },
    )


def _read(adjust: str) -> str:
    return read_argument("adjust", Choice(*ADJUSTMENTS), adjust)


def _sets(record: Pump, counts: Iterable[Any], generic: bool) -> Sets:
    """In the order of trying: the set that the network names, then the fewest pumps, parallel before series."""
    told = sorted({int(read_argument("count", keys_of(Pump)["count"].form, count)) for count in counts})
    sets = [(count, "parallel") for count in told or range(1, _MOST_IN_PARALLEL + 1)]
    if not generic:  # which has every head in one pump
        sets += [(count, "series") for count in told or range(1, _MOST_IN_SERIES + 1) if count > 1]
    named = [(record.count, record.arrangement)] if record.count > 1 and (record.count in told or not told) else []
    return list(dict.fromkeys([*named, *sorted(sets)]))


def _search(
    place: Place, catalogue: Catalogue, sets: Sets, adjusts: list[str], generic: bool, notes: list[str]
) -> _Tried:
    """Widen the search until a pump fits."""
    first = None
    for slowest, adjust in product([_SLOWEST_GENERIC, _SLOWEST] if generic else [_SLOWEST], adjusts):
        fits, misfits = tried = _try_all(place, catalogue, sets, adjust, slowest)
        if fits and first and adjust != adjusts[0]:
            name, misfit = min(first[1].items(), key=lambda item: item[1].rank)
            notes.append(f"None fits at a fixed speed, so each has an inverter. Without one: {name} {misfit.reason}.")
        if fits:
            return fits, misfits
        first = first or tried
    assert first is not None
    return first


def _try_all(place: Place, catalogue: Catalogue, sets: Sets, adjust: str, slowest: float) -> _Tried:
    """Each pump in the first set that fits, with the keys that put it there; and why the others do not."""
    fits, misfits = {}, {}
    for name, keys in catalogue.items():
        tried = {}
        for count, arrangement in sets:
            if isinstance(found := place.fit(keys, count, arrangement, adjust, slowest), Fit):
                fits[name] = _candidate(name, place.id, found), found.keys
                break
            tried[count, arrangement] = found
        else:
            misfits[name] = _explained(tried)
    return fits, misfits


def _explained(misfits: dict[tuple[int, str], Misfit]) -> Misfit:
    """The reason against the smallest set, and against the set nearest to the duty."""
    nearest = min(misfits, key=lambda each: (misfits[each].rank, each))
    told = sorted({min(misfits), nearest})
    reasons = (
        f"{f'{count} in {arrangement}' if count > 1 else 'alone'}, {misfits[count, arrangement].reason}"
        for count, arrangement in told
    )
    return replace(misfits[nearest], reason="; ".join(reasons))


def _candidate(name: str, id: str, fit: Fit) -> Candidate:
    findings = fit.result.findings
    pump, record = findings.pumps[id], findings.model.pump(id)
    assert pump.speed_ratio and pump.efficiency and record.curve
    return Candidate(
        name=name,
        count=record.count,
        arrangement=record.arrangement,
        standby=record.standby or 1,
        speed_ratio=pump.speed_ratio,
        trim_ratio=record.impeller / record.curve.impeller if record.impeller and record.curve.impeller else 1.0,
        impeller=record.impeller or record.curve.impeller,
        flow=pump.flow,
        head=pump.head,
        efficiency=pump.efficiency,
        efficiency_is_estimate=pump.efficiency_is_estimate,
        best_efficiency_ratio=pump.best_efficiency_ratio,
        shaft_power=pump.shaft_power,
        npsh_surplus=None if pump.npsha is None or pump.npshr is None else pump.npsha - pump.npshr,
        motor=pump.motor,
        warnings=[name + warning.removeprefix(id) for warning in pump_warnings(findings, id)],
    )
