"""One pump of a catalogue, put in the network's place for it and solved."""

import math
from dataclasses import dataclass, replace
from typing import Any

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import PumpResult
from netpump.analysis.operation import Plant
from netpump.analysis.pumps.figures import pump_power
from netpump.analysis.pumps.system_curve import as_set
from netpump.api.result import Result
from netpump.design.pumps.catalogue import PRODUCT_KEYS
from netpump.design.pumps.variants import with_pumps
from netpump.errors import InputError, NoSolutionError, listing
from netpump.model.elements import Pump
from netpump.model.elements.installed import DEEPEST_TRIM
from netpump.model.resolve import Model
from netpump.model.values.keys import keys_of
from netpump.solver.laws import Laws
from netpump.units.registry import Q_

# Pumps that share a duty take the same product where their flows and heads are this close.
_ALIKE = 0.15
_SLACK = 1e-6
_CLEARED = dict.fromkeys((*PRODUCT_KEYS, "max_head"))
_BLANK = Pump(id="", start="", end="")


@dataclass(frozen=True, slots=True)
class Fit:
    """`keys` put the pump in the network; None takes a key away."""

    result: Assessment
    keys: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Misfit:
    """`distance` ranks how far the pump's size is from the duty. `solved` says that only the network ruled it out."""

    reason: str
    distance: float = math.inf
    solved: bool = False

    @property
    def rank(self) -> tuple[bool, float]:
        return not self.solved, round(self.distance, 9)


class Place:
    """A pump's place in a network, with the duty that it asks, and the checks that fail whatever pump is put there."""

    def __init__(self, model: Model, id: str, notes: list[str]) -> None:
        self.id, self.ids, self._model, self._notes = id, [id], model, notes
        self._keys: dict[str, Any] = {}
        self._laws: Laws | None = None
        if flow := self._present_flow():
            notes.append(f"With no design_flow, the duty is the point at which {id} runs now.")
            self._keys["design_flow"] = Q_(flow, "m**3/s")
        baseline = self._baseline()
        findings = baseline.findings
        notes += findings.operation.notes
        self.duty: PumpResult[float] = findings.pumps[id]
        self.display, goal = findings.display, findings.operation.goals.get(findings.system.link_at[id])
        self._by_flow = bool(goal and goal.by_flow)
        self.failing = [check for check in baseline.checks if not check.ok]
        mates = (findings.system.link_ids[pump] for pump in (goal.train.pumps if goal else ()))
        self.ids += [m for m in mates if m != id and not model.pumps[m].performance and self._alike(findings.pumps[m])]
        if len(self.ids) > 1:
            notes.append(
                f"The same pump is tried at {listing(self.ids[1:])}, which share{'s' * (len(self.ids) == 2)} the duty."
            )

    def fit(self, product: dict[str, Any], count: int, arrangement: str, adjust: str, slowest: float) -> Fit | Misfit:
        """A pump that would meet the duty at less than `slowest` of its speed is too strong to try."""
        keys = _CLEARED | product | self._keys | {"count": count, "arrangement": arrangement}
        distance, solved = math.inf, False
        try:
            model = self._with(keys)
            reason, distance = self._screen(model, adjust, slowest)
            if solved := not reason:
                keys |= self._adjusted(model, adjust)
                result = self._solved(self._with(keys))
                if not (reason := self._fault(result, count)):
                    return Fit(result, keys)
        except (InputError, NoSolutionError) as error:
            reason = str(error)
        return Misfit(reason, distance, solved)

    def _present_flow(self) -> float:
        """The flow of a pump with a curve, where nothing else would set its duty."""
        record = self._model.pump(self.id)
        if record.curve is None or record.design_flow or record.control:
            return 0.0
        plant = Plant(self._model)
        if plant.system.link_at[self.id] in plant.at_design(at_duty=True).goals:
            return 0.0
        return pump_power(plant.at_design(at_duty=False), plant.system.link_at[self.id]).flow

    def _baseline(self) -> Assessment:
        model = self._with(_CLEARED | self._keys)
        plant = Plant(model)
        if plant.terminals:
            self._laws = as_set(plant.at_design(at_duty=True)).laws
            self._notes.append("Terminals are taken as balanced to their design flows; `netpump size` sets the valves.")
        return self._solved(model)

    def _with(self, keys: dict[str, Any]) -> Model:
        declared, ambient = keys_of(Pump), self._model.ambient
        si = {
            name: getattr(_BLANK, name) if value is None else declared[name].form.si(value, ambient)
            for name, value in keys.items()
        }
        return with_pumps(self._model, dict.fromkeys(self.ids, si))

    def _solved(self, model: Model) -> Assessment:
        plant = Plant(model)
        written = replace(plant.system.conditions(), laws=self._laws) if self._laws else None
        return Result(plant.at_design(False, written))

    def _alike(self, other: PumpResult[float]) -> bool:
        pairs = ((other.flow, self.duty.flow), (other.head, self.duty.head))
        return all(abs(theirs - own) <= _ALIKE * own for theirs, own in pairs)

    def _fault(self, result: Assessment, count: int) -> str:
        known, pump = {(check.kind, check.id) for check in self.failing}, result.findings.pumps[self.id]
        if failed := [check for check in result.checks if not check.ok and (check.kind, check.id) not in known]:
            return f"{failed[0].kind}: {failed[0].message}" + (f" (and {len(failed) - 1} more)" if failed[1:] else "")
        if not (pump.flow and pump.efficiency):
            return "it delivers nothing here"
        return "fewer would meet the peak" if pump.running < count else ""

    def _screen(self, model: Model, adjust: str, slowest: float) -> tuple[str, float]:
        """What the duty alone rules out, with no need to solve; and the distance of the pump's size from the duty."""
        installed, record, text = model.pumps[self.id], model.pump(self.id), self.display.text
        curve, own, reason = installed.performance, installed.speed, ""
        if not (curve and own):
            return "its speed is zero", math.inf
        flow, head = installed.each(self.duty.flow, self.duty.head, record.count)
        ratio, end = curve.ratio_through(flow, head) / own, own * curve.last_flow
        if curve.has_end and flow > end * (1 + _SLACK):
            reason = f"too small: its curve ends at {text(end, 'flow')}, short of {text(flow, 'flow')}"
        elif ratio > 1 + _SLACK:
            gives = text(curve.head(flow, own), "head")
            reason = f"too weak: it gives {gives} at {text(flow, 'flow')}, short of {text(head, 'head')}"
        elif ratio < slowest:
            reason = f"too strong: it would meet the duty at {text(ratio, 'ratio')} of its speed"
        elif adjust == "trim":
            if not (record.curve and record.curve.impeller):
                reason = "its curve gives no impeller diameter to trim"
            elif (cut := self._trimmed(model) / record.curve.impeller) < DEEPEST_TRIM:
                reason = f"too strong: its impeller would be cut to {text(cut, 'ratio')}"
        return reason, 2 * abs(math.log(ratio)) + abs(math.log(flow / (own * curve.rated_flow)))

    def _trimmed(self, model: Model) -> float:
        installed, record = model.pumps[self.id], model.pump(self.id)
        assert installed.performance and record.curve and record.curve.impeller
        point = installed.each(self.duty.flow, self.duty.head, record.count)
        ratio = installed.performance.trim_through(*point, installed.speed, record.trim_law)
        return ratio * (record.impeller or record.curve.impeller)

    def _adjusted(self, model: Model, adjust: str) -> dict[str, Any]:
        record = model.pump(self.id)
        if adjust == "trim":
            assert record.curve and record.curve.impeller
            # Rounded up to a whole millimetre, as an impeller is ordered.
            millimetres = min(
                float(math.ceil(1000 * self._trimmed(model))), 1000 * (record.impeller or record.curve.impeller)
            )
            return {"impeller": Q_(millimetres, "mm")}
        if adjust == "speed" and not record.control:
            return {"control": {"flow": Q_(self.duty.flow, "m**3/s")} if self._by_flow else "index-run"}
        return {}
