"""The figures that a user can adjust by any amount: valve settings, speeds, set points and heights.

Throughout, `extra_head` is the head, in m, that would likely mend the check. It is negative where there is too much.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import assert_never

from netpump.analysis.findings import Findings
from netpump.design.advice.changes import ElementChange
from netpump.design.rounding import round_setting, rounded_up
from netpump.model.elements import AnyLink, Equipment, Fitting, Link, Node, Pipe, Pump, Tank, Valve
from netpump.model.elements.installed import install
from netpump.units import kinds
from netpump.units.display import Measure
from netpump.units.values import to_si

# An inverter is seldom run outside these shares of the rated speed.
_MIN_SPEED, _MAX_SPEED = 0.3, 1.1
# A set point, flow or coefficient is changed by no more than this factor.
_MAX_FACTOR = 20
# Rounding may make a change larger by this share of itself.
_ROUNDING_SHARE = 0.25


@dataclass(frozen=True, slots=True, kw_only=True)
class AdjustableSetting(ABC):
    """One `key` of an `element`, which can take any value from `low` to `high`. Values are in SI."""

    element: Node | Link
    key: str
    current: float
    first_guess: float
    low: float = -inf
    high: float = inf

    def rounded_change(self, wanted: float) -> tuple[float, ElementChange]:
        """A round value near `wanted`, rounded away from the current one, and the change that sets it."""
        value, text = self._rounded(min(max(wanted, self.low), self.high), upwards=wanted > self.current)
        return value, ElementChange.of(self.element, self._description(value, text), {self.key: text})

    @abstractmethod
    def _rounded(self, value: float, upwards: bool) -> tuple[float, str]: ...

    @abstractmethod
    def _description(self, value: float, text: str) -> str: ...


@dataclass(frozen=True, slots=True, kw_only=True)
class _MeasuredSetting(AdjustableSetting):
    """A figure with a unit, rounded in the user's `units`. `phrase` stands between the id and the figure."""

    measure: Measure
    units: str
    phrase: str

    def _rounded(self, value: float, upwards: bool) -> tuple[float, str]:
        room = max(abs(value - self.current) * _ROUNDING_SHARE, 1e-9)
        low, high = (value, min(value + room, self.high)) if upwards else (max(value - room, self.low), value)
        return round_setting(low, high, value, self.measure, self.units)

    def _description(self, value: float, text: str) -> str:
        return f"{self.element.id} {self.phrase} {text}"


class _SpeedSetting(_MeasuredSetting):
    """A pump's speed, as a share of its rated speed."""

    def _description(self, value: float, text: str) -> str:
        description = f"{self.element.id} {self.phrase} {text} speed"
        return f"{description} (over its rated speed)" if value > 1 + 1e-9 else description


class _CoefficientSetting(AdjustableSetting):
    """A throttle valve's Kv, Cv or K, to three digits."""

    def _rounded(self, value: float, upwards: bool) -> tuple[float, str]:
        # The third digit is worth at most 1 %, so rounding up from 99 % of a value stays below it.
        rounded = rounded_up(value if upwards else value * 0.99, 3)
        return rounded, f"{rounded:g}"

    def _description(self, value: float, text: str) -> str:
        return f"{self.element.id} at {self.key.capitalize()} {text}"


def link_settings(findings: Findings, link: AnyLink, extra_head: float) -> list[AdjustableSetting]:
    """What can be adjusted on a link. At its duty a pump finds its own head, so it has nothing to adjust."""
    match link:
        case Valve():
            return _valve_settings(findings, link, extra_head) if link.status == "open" else []
        case Pump():
            return [] if findings.operation.at_duty else list(_pump_settings(findings, link, extra_head))
        case Pipe() | Fitting() | Equipment():
            return []
        case _:
            assert_never(link)


def node_setting(findings: Findings, node: Node, extra_head: float) -> AdjustableSetting:
    """A vessel's pressure raised, an open tank raised, or any other node (a pump's inlet) lowered."""
    if isinstance(node, Tank) and node.pressure > 0:
        guess = node.pressure + extra_head * findings.model.ambient.weight
        return _measured(findings, node, "pressure", "pressure", "at", node.pressure, guess, low=0.0)
    guess = node.elevation + extra_head if isinstance(node, Tank) else node.elevation - extra_head
    return _measured(findings, node, "elevation", "length", "at an elevation of", node.elevation, guess)


def _valve_settings(findings: Findings, valve: Valve, extra_head: float) -> list[AdjustableSetting]:
    """Valves of the other types are not adjusted."""
    ambient = findings.model.ambient
    if valve.setting is not None and valve.type in ("pressure-reducing", "pressure-sustaining"):
        pressure, step = to_si(valve.setting, kinds.PRESSURE, ambient), extra_head * ambient.weight
        # A sustaining valve passes more at a lower setting.
        guess = pressure + step if valve.type == "pressure-reducing" else pressure - step
        return [_measured(findings, valve, "setting", "pressure", "set to", pressure, guess, low=0.0)]
    if valve.setting is not None and valve.type == "flow-control":
        flow = to_si(valve.setting, kinds.FLOW, ambient)
        guess = flow * _first_factor(extra_head)
        return [_measured(findings, valve, "setting", "flow", "set to", flow, guess, low=flow / _MAX_FACTOR)]
    if valve.type == "throttle":
        # A higher Kv or Cv loses less, and a higher K loses more.
        coefficients = [("kv", valve.kv, extra_head), ("cv", valve.cv, extra_head), ("k", valve.k, -extra_head)]
        return [
            _CoefficientSetting(
                element=valve,
                key=key,
                current=value,
                first_guess=value * _first_factor(direction),
                low=value / _MAX_FACTOR,
                high=value * _MAX_FACTOR,
            )
            for key, value, direction in coefficients
            if value
        ]
    return []


def _pump_settings(findings: Findings, pump: Pump, extra_head: float) -> Iterator[AdjustableSetting]:
    model, control = findings.model, pump.control
    if control and control.pressure is not None:
        guess, low = control.pressure + extra_head * model.ambient.weight, control.pressure / _MAX_FACTOR
        yield _measured(findings, pump, "control.pressure", "pressure", "holding", control.pressure, guess, low)
    elif control and control.flow:
        guess, low = control.flow * _first_factor(extra_head), control.flow / _MAX_FACTOR
        yield _measured(findings, pump, "control.flow", "flow", "holding", control.flow, guess, low)
    if pump.curve and findings.system.link_at[pump.id] not in findings.operation.duties:
        rated_speed = install(replace(pump, speed=None), model.settings, model.liquid).speed
        speed, head = model.pumps[pump.id].speed / rated_speed, findings.pumps[pump.id].head
        # By the affinity laws, head goes as the square of speed. The guess is at least half the present speed.
        guess = speed * max(1 + extra_head / head, 0.25) ** 0.5 if speed and head > 0 else 1.0
        yield _SpeedSetting(
            element=pump,
            key="speed",
            current=speed,
            first_guess=guess,
            low=_MIN_SPEED,
            high=max(_MAX_SPEED, speed),
            measure="ratio",
            units=findings.display.system,
            phrase="at",
        )


def _measured(
    findings: Findings,
    element: Node | Link,
    key: str,
    measure: Measure,
    phrase: str,
    current: float,
    first_guess: float,
    low: float = -inf,
) -> AdjustableSetting:
    return _MeasuredSetting(
        element=element,
        key=key,
        current=current,
        first_guess=first_guess,
        low=low,
        measure=measure,
        units=findings.display.system,
        phrase=phrase,
    )


def _first_factor(direction: float) -> float:
    """For a figure that no head can be turned into, the first guess is a fifth more or less."""
    return 1.2 if direction > 0 else 0.8
