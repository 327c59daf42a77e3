"""Trying one product of a catalogue at a pump's position in the network."""

import math
from dataclasses import dataclass
from typing import Any

from netpump.analysis.assessment import Assessment
from netpump.analysis.balancing import as_set
from netpump.analysis.checks.curve_range import is_past_end
from netpump.analysis.duty.spills import part_full_legs
from netpump.analysis.figures import PumpResult
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Plant
from netpump.analysis.pumps.high_points import shut_off_head
from netpump.design.pumps.catalogue import PRODUCT_KEYS
from netpump.design.pumps.studied_pump import fitted_impeller, with_pump_changes
from netpump.errors import InputError, NoSolutionError, listing
from netpump.model.elements import Pump
from netpump.model.elements.installed import DEEPEST_TRIM
from netpump.model.resolve import Model
from netpump.model.values.keys import keys_of
from netpump.solver.commands import obey, written_command
from netpump.solver.laws import Laws
from netpump.units.registry import Q_

# Pumps that share a duty take the same product where their flows and heads differ by no more than this share.
_SIMILAR_DUTY = 0.15
_ROUNDING = 1e-6
# Changes that take the present product out of the position: None removes a key. A motor's efficiency stays unless the
# new product has its own, since energy would otherwise be counted at the shaft.
_NO_PRODUCT = dict.fromkeys(key for key in (*PRODUCT_KEYS, "max_head") if key != "motor_efficiency")
_DEFAULT_PUMP = Pump(id="", start="", end="")


@dataclass(frozen=True, slots=True, order=True)
class PumpSet:
    """A number of duty pumps, in "parallel" or in "series"."""

    count: int
    arrangement: str


@dataclass(frozen=True, slots=True)
class AcceptedPump:
    """A product that fits: the network solved with it, and the keys that put it there. None removes a key."""

    assessment: Assessment
    keys: dict[str, Any]


@dataclass(frozen=True, slots=True)
class RejectedPump:
    """A product that does not fit, and why.

    `size_mismatch` is 0 for a pump of just the right size. `reaches_duty` says that its curve can meet the duty, so
    that only a solve of the network ruled it out.
    """

    reason: str
    size_mismatch: float = math.inf
    reaches_duty: bool = False

    @property
    def rank(self) -> tuple[bool, float]:
        """Sorts the products that come nearest to fitting first."""
        return not self.reaches_duty, round(self.size_mismatch, 9)


class PumpPosition:
    """The place of one pump in a network, where products are tried.

    `duty` is what the network asks there. `failing_at_duty` has the checks that fail even with an ideal pump, which
    are not held against any product. `ids` has this pump, and any others that are given the same product. What is
    assumed along the way is added to `notes`.
    """

    def __init__(self, model: Model, id: str, notes: list[str]) -> None:
        self.id = id
        self.ids = [id]
        self._model = model
        self._duty_keys: dict[str, Any] = {}
        self._balanced_laws: Laws | None = None
        if flow := self._flow_in_place_of_duty():
            notes.append(f"With no design_flow, the duty is the point at which {id} runs now.")
            self._duty_keys["design_flow"] = Q_(flow, "m**3/s")

        pump = model.pump(id)
        if dropped := [key for key in _NO_PRODUCT if getattr(pump, key) != getattr(_DEFAULT_PUMP, key)]:
            notes.append(
                f"A product takes the place of these keys of {id}, and any that it lacks is removed, with its check: "
                f"{listing(dropped, len(dropped))}."
            )

        with_ideal_pump = self._model_with(_NO_PRODUCT | self._duty_keys)
        plant = Plant(with_ideal_pump)
        if plant.terminals:
            self._balanced_laws = as_set(Assessment.of(plant, at_duty=True).findings_of(id).operation).laws
            notes.append(
                "Terminals are taken as balanced for the duty; `netpump size` sets the valves. A pump with head to "
                "spare passes more through them, and is listed and judged at that flow."
            )
        baseline = self._solve(with_ideal_pump)
        findings = baseline.findings_of(id)
        notes += [*findings.operation.notes, *findings.system.schedule.notes(at_peak=True)]
        if legs := part_full_legs(findings.system, findings.operation.duty):
            crests = listing(dict.fromkeys(crest for each in legs.values() for crest in each))
            notes.append(
                f"At the duty the leg beyond {crests} runs part full, but a pump on its curve is solved with every "
                "pipe full. So a pump that only just meets the duty is rejected, and those listed may be far too "
                f"large. To choose for the duty, make {crests} a tank, and leave out the leg."
            )

        self.duty: PumpResult[float] = findings.pumps[id]
        self.failing_at_duty = [check for check in baseline.checks if not check.ok]
        self._display = findings.display
        duty = findings.operation.duties.get(findings.system.link_at[id])
        self._duty_is_a_flow = bool(duty and duty.by_flow)
        if partners := self._similar_partners(findings):
            self.ids += partners
            share = "shares" if len(partners) == 1 else "share"
            notes.append(f"The same pump is tried at {listing(partners)}, which {share} the duty.")

    def try_product(
        self, product: dict[str, Any], pump_set: PumpSet, adjust: str, min_speed_ratio: float
    ) -> AcceptedPump | RejectedPump:
        """Put a set of this product here, bring it to the duty as `adjust` says, and check the network.

        A product that would meet the duty below `min_speed_ratio` of its speed is rejected as too strong.
        """
        keys = _NO_PRODUCT | product | self._duty_keys | {"count": pump_set.count, "arrangement": pump_set.arrangement}
        size_mismatch, reaches_duty = math.inf, False
        try:
            model = self._model_with(keys)
            reason, size_mismatch = self._compare_with_duty(model, adjust, min_speed_ratio)
            if reason:
                return RejectedPump(reason, size_mismatch)
            reaches_duty = True
            keys |= self._adjustment(model, adjust)
            assessment = self._solve(self._model_with(keys))
            reason = self._reason_from_network(assessment, pump_set.count)
        except (InputError, NoSolutionError) as error:
            return RejectedPump(str(error), size_mismatch, reaches_duty)
        return RejectedPump(reason, size_mismatch, reaches_duty) if reason else AcceptedPump(assessment, keys)

    def _flow_in_place_of_duty(self) -> float:
        """The present flow of a pump with a curve, where nothing else sets its duty; otherwise 0."""
        pump = self._model.pump(self.id)
        if pump.curve is None or pump.design_flow or pump.control:
            return 0.0
        plant = Plant(self._model)
        if plant.system.link_at[self.id] in plant.at_design(at_duty=True).duties:
            return 0.0
        return Assessment.of(plant, at_duty=False).pumps[self.id].flow

    def _similar_partners(self, findings: Findings) -> list[str]:
        """The other pumps with no curve that share this duty, at about the same flow and head."""
        duty = findings.operation.duties.get(findings.system.link_at[self.id])
        sharing = [findings.system.link_ids[pump] for pump in dict.fromkeys(duty.beside + duty.in_line)] if duty else []
        return [
            id
            for id in sharing
            if id != self.id
            and self._model.pumps[id].performance is None
            and abs(findings.pumps[id].flow - self.duty.flow) <= _SIMILAR_DUTY * self.duty.flow
            and abs(findings.pumps[id].head - self.duty.head) <= _SIMILAR_DUTY * self.duty.head
        ]

    def _model_with(self, keys: dict[str, Any]) -> Model:
        declared, ambient = keys_of(Pump), self._model.ambient
        in_si = {
            name: getattr(_DEFAULT_PUMP, name) if value is None else declared[name].form.si(value, ambient)
            for name, value in keys.items()
        }
        return with_pump_changes(self._model, dict.fromkeys(self.ids, in_si))

    def _solve(self, model: Model) -> Assessment:
        plant = Plant(model)
        system, conditions = plant.system, plant.system.conditions()
        if self._balanced_laws:
            conditions.laws = self._balanced_laws
        for id in self.ids:
            obey(system, conditions, written_command(system, model.pump(id)))  # a control may have it off at time 0
        return Assessment.of(plant, False, plant.for_a_duty(conditions))

    def _compare_with_duty(self, model: Model, adjust: str, min_speed_ratio: float) -> tuple[str | None, float]:
        """Any reason to reject the product that needs no solve; and its size mismatch.

        The mismatch is 2·|ln n| + |ln(Q / Q_rated)|, where n is the share of its speed at which it meets the duty.
        The first term is the mismatch of head, since head goes as n².
        """
        installed, pump, text = model.pumps[self.id], model.pump(self.id), self._display.text
        curve, speed = installed.performance, installed.speed
        if not (curve and speed):
            return "its speed is zero", math.inf
        flow, head = installed.each(self.duty.flow, self.duty.head, pump.count)
        speed_ratio = curve.ratio_through(flow, head) / speed
        last_flow = speed * curve.last_flow
        reason = None
        if is_past_end(curve, flow, speed):
            reason = f"too small: its curve ends at {text(last_flow, 'flow')}, short of {text(flow, 'flow')}"
        elif speed_ratio > 1 + _ROUNDING:
            gives = text(curve.head(flow, speed), "head")
            reason = f"too weak: it gives {gives} at {text(flow, 'flow')}, short of {text(head, 'head')}"
        elif speed_ratio < min_speed_ratio:
            reason = f"too strong: it would meet the duty at {text(speed_ratio, 'ratio')} of its speed"
        elif adjust == "trim":
            if not (pump.curve and pump.curve.impeller):
                reason = "its curve gives no impeller diameter to trim"
            elif (trim_ratio := self._impeller_for_duty(model) / pump.curve.impeller) < DEEPEST_TRIM:
                reason = f"too strong: its impeller would be cut to {text(trim_ratio, 'ratio')}"
        return reason, 2 * abs(math.log(speed_ratio)) + abs(math.log(flow / (speed * curve.rated_flow)))

    def _reason_from_network(self, assessment: Assessment, count: int) -> str | None:
        """Any reason to reject the product that the solved network shows."""
        excused = {(check.kind, check.id) for check in self.failing_at_duty}
        failed = [check for check in assessment.checks if not check.ok and (check.kind, check.id) not in excused]
        if failed:
            more = f" (and {len(failed) - 1} more)" if len(failed) > 1 else ""
            return f"{failed[0].kind}: {failed[0].message}{more}"
        point = assessment.pumps[self.id]
        shut_off = shut_off_head(assessment.findings.model, self.id)
        if point.priming_head is not None and shut_off is not None and shut_off < point.priming_head:
            gives, needed = self._display.text(shut_off, "head"), self._display.text(point.priming_head, "head")
            return f"its shut-off head of {gives} is short of the {needed} that fills the siphon over {point.crest}"
        if not (point.flow and point.efficiency):
            return "it delivers nothing here"
        return "fewer would meet the peak" if point.running < count else None

    def _impeller_for_duty(self, model: Model) -> float:
        """The diameter, in m, at which the product just meets the duty."""
        installed, pump = model.pumps[self.id], model.pump(self.id)
        impeller = fitted_impeller(pump)
        assert installed.performance and impeller
        flow, head = installed.each(self.duty.flow, self.duty.head, pump.count)
        return installed.performance.trim_through(flow, head, installed.speed, pump.trim_law) * impeller

    def _adjustment(self, model: Model, adjust: str) -> dict[str, Any]:
        """The keys that bring the product down to the duty: a smaller impeller, or an inverter's control."""
        pump = model.pump(self.id)
        if adjust == "trim" and (impeller := fitted_impeller(pump)):
            # An impeller is ordered in whole millimetres, and can only be cut smaller.
            millimetres = float(math.ceil(1000 * self._impeller_for_duty(model)))
            return {"impeller": Q_(min(millimetres, 1000 * impeller), "mm")}
        if adjust == "speed" and not pump.control:
            return {"control": {"flow": Q_(self.duty.flow, "m**3/s")} if self._duty_is_a_flow else "index-run"}
        return {}
