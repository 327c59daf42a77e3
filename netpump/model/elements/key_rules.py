"""Rules that tie one element's keys together. Each function yields a message for each rule that is broken."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import assert_never

from netpump.errors import InputError
from netpump.model.elements import (
    VALVE_TYPES,
    AnyLink,
    AnyNode,
    Equipment,
    Fitting,
    Junction,
    Link,
    Main,
    Pipe,
    Pump,
    Tank,
    Valve,
    ValveType,
)
from netpump.units import kinds
from netpump.units.kinds import Kind
from netpump.units.registry import Quantity
from netpump.units.values import read_value

_KEYS_OF_ONE_VALVE_TYPE: dict[str, ValveType] = {
    "open_k": "throttle",
    "loss_curve": "general-purpose",
    "opening_curve": "positional",
}


def setting_kind(valve_type: ValveType) -> Kind | None:
    """The kind of quantity that a valve's `setting` is, or None if it takes no setting."""
    match valve_type:
        case "pressure-reducing" | "pressure-sustaining":
            return kinds.PRESSURE
        case "flow-control":
            return kinds.FLOW
        case "pressure-breaker":
            return kinds.HEAD
        case "positional":
            return kinds.RATIO
        case "float":
            return kinds.LENGTH
        case "check" | "throttle" | "general-purpose":
            return None
        case _:
            assert_never(valve_type)


SETTING_KINDS = {valve_type: kind for valve_type in VALVE_TYPES if (kind := setting_kind(valve_type))}


def faults_of(element: AnyNode | AnyLink) -> Iterator[str]:
    if isinstance(element, Link) and element.start == element.end:
        yield f"runs from '{element.start}' to itself"
    match element:
        case Pipe():
            if element.gradient or element.at_flow:
                yield from _both_or_neither(element, "gradient", "at_flow")
                yield from _at_most_one(element, "gradient", "friction_factor")
        case Tank():
            yield from _tank_faults(element)
        case Main():
            yield from _both_or_neither(element, "residual_pressure", "at_flow")
            if element.residual_pressure is not None and element.residual_pressure > element.pressure:
                yield "its residual_pressure is above its pressure with nothing flowing"
        case Equipment():
            yield from _at_most_one(element, "loss", "kv")
            if element.loss is None and element.kv is None:
                yield "needs a 'loss' or a 'kv'"
        case Valve():
            yield from _valve_faults(element)
        case Junction() | Fitting() | Pump():
            pass  # `draws`, `conduits` and `installed` check these, as they look them up
        case _:
            assert_never(element)


def _tank_faults(tank: Tank) -> Iterator[str]:
    yield from _at_most_one(tank, "diameter", "area")
    if tank.min_level is not None and tank.level < tank.min_level:
        yield "its level is below its min_level"
    if tank.max_level is not None and tank.level > tank.max_level:
        yield "its level is above its max_level"
    if tank.pattern is not None and tank.has_size:
        yield "a tank with a size follows its own flows, so it cannot have a pattern"
    if curve := tank.volume_curve:
        yield from _curve_faults("volume_curve", curve.level, curve.volume, "levels")
        if len(curve.volume) < 2 or any(b < a for a, b in pairwise(curve.volume)):
            yield "volume_curve: needs two points or more, and no volume below the one before"
        elif not curve.level[0] - 1e-9 <= tank.level <= curve.level[-1] + 1e-9:
            yield "its level is outside its volume_curve"


def _valve_faults(valve: Valve) -> Iterator[str]:
    yield from _at_most_one(valve, "k", "kv", "cv")
    if (valve.k or valve.open_k) and valve.size is None and valve.diameter is None:
        yield "'k' needs a 'size' or a 'diameter'"
    for name, valve_type in _KEYS_OF_ONE_VALVE_TYPE.items():
        if getattr(valve, name) is not None and valve.type != valve_type:
            yield f"'{name}' is for a {valve_type} valve"
    if valve.loss_curve:
        yield from _curve_faults("loss_curve", valve.loss_curve.flow, valve.loss_curve.loss, "flows")
    elif valve.type == "general-purpose":
        yield "needs a 'loss_curve', such as {flow: 0 1 2 L/s, loss: 0 1 4 m}"
    if valve.opening_curve:
        yield from _curve_faults("opening_curve", valve.opening_curve.opening, valve.opening_curve.capacity, "openings")
    if valve.setting is not None:
        yield from setting_faults(valve, valve.setting)
    elif valve.type != "float" and (kind := SETTING_KINDS.get(valve.type)):
        yield f"needs a 'setting', such as '2 {kind.example}'"


def setting_faults(valve: Valve, setting: Quantity) -> Iterator[str]:
    """Checks a setting, which may be the valve's own or one that a control gives it."""
    if (kind := SETTING_KINDS.get(valve.type)) is None:
        yield f"a {valve.type} valve has no setting; give its loss as k, kv or cv"
        return
    try:
        read_value(setting, kind)
    except InputError:
        yield f"setting: a {valve.type} valve holds a {kind.name}, such as '2 {kind.example}'"
    else:
        if kind is not kinds.PRESSURE and setting.magnitude < 0:
            yield "setting: cannot be negative"


def _curve_faults(name: str, rising: Sequence[float], values: Sequence[float], what: str) -> Iterator[str]:
    if len(rising) != len(values):
        yield f"{name}: its columns have {len(rising)} and {len(values)} points"
    if any(b <= a for a, b in pairwise(rising)):
        yield f"{name}: its {what} must rise"


def _both_or_neither(element: object, first: str, second: str) -> Iterator[str]:
    if (getattr(element, first) is None) != (getattr(element, second) is None):
        yield f"needs '{first}' and '{second}' together"


def _at_most_one(element: object, *names: str) -> Iterator[str]:
    if len(present := [name for name in names if getattr(element, name) is not None]) > 1:
        yield f"give only one of {' and '.join(present)}"
