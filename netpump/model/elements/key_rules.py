"""Rules that tie one element's keys together. Each yields what is wrong."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from netpump.errors import InputError
from netpump.model.elements import Equipment, Link, Main, Node, Pipe, Tank, Valve
from netpump.units import kinds
from netpump.units.kinds import Kind
from netpump.units.registry import Quantity
from netpump.units.values import read_value

SETTING_KINDS: dict[str, Kind] = {
    "pressure-reducing": kinds.PRESSURE,
    "pressure-sustaining": kinds.PRESSURE,
    "flow-control": kinds.FLOW,
    "pressure-breaker": kinds.HEAD,
    "positional": kinds.RATIO,
    "float": kinds.LENGTH,
}
_ONLY_FOR = {"open_k": "throttle", "loss_curve": "general-purpose", "opening_curve": "positional"}


def faults_of(element: Node | Link) -> Iterator[str]:
    if isinstance(element, Link) and element.start == element.end:
        yield f"runs from '{element.start}' to itself"
    match element:
        case Pipe() if element.gradient or element.at_flow:
            yield from _together(element, "gradient", "at_flow")
            yield from _only_one(element, "gradient", "friction_factor")
        case Tank():
            yield from _tank(element)
        case Main():
            yield from _together(element, "residual_pressure", "at_flow")
            if element.residual_pressure is not None and element.residual_pressure > element.pressure:
                yield "its residual_pressure is above its pressure with nothing flowing"
        case Equipment():
            yield from _only_one(element, "loss", "kv")
            if element.loss is None and element.kv is None:
                yield "needs a 'loss' or a 'kv'"
        case Valve():
            yield from _valve(element)


def _tank(tank: Tank) -> Iterator[str]:
    yield from _only_one(tank, "diameter", "area")
    if tank.min_level is not None and tank.level < tank.min_level:
        yield "its level is below its min_level"
    if tank.max_level is not None and tank.level > tank.max_level:
        yield "its level is above its max_level"
    if tank.pattern is not None and tank.has_size:
        yield "a tank with a size follows its own flows, so it cannot have a pattern"
    if curve := tank.volume_curve:
        yield from _points("volume_curve", curve.level, curve.volume, "levels")
        if len(curve.volume) < 2 or any(b < a for a, b in pairwise(curve.volume)):
            yield "volume_curve: needs two points or more, and no volume below the one before"
        elif not curve.level[0] - 1e-9 <= tank.level <= curve.level[-1] + 1e-9:
            yield "its level is outside its volume_curve"


def _valve(valve: Valve) -> Iterator[str]:
    yield from _only_one(valve, "k", "kv", "cv")
    if (valve.k or valve.open_k) and valve.size is None and valve.diameter is None:
        yield "'k' needs a 'size' or a 'diameter'"
    for name, type in _ONLY_FOR.items():
        if getattr(valve, name) is not None and valve.type != type:
            yield f"'{name}' is for a {type} valve"
    if valve.loss_curve:
        yield from _points("loss_curve", valve.loss_curve.flow, valve.loss_curve.loss, "flows")
    elif valve.type == "general-purpose":
        yield "needs a 'loss_curve', such as {flow: 0 1 2 L/s, loss: 0 1 4 m}"
    if valve.opening_curve:
        yield from _points("opening_curve", valve.opening_curve.opening, valve.opening_curve.capacity, "openings")
    if valve.setting is not None:
        yield from setting_faults(valve, valve.setting)
    elif valve.type != "float" and (kind := SETTING_KINDS.get(valve.type)):
        yield f"needs a 'setting', such as '2 {kind.example}'"


def setting_faults(valve: Valve, setting: Quantity) -> Iterator[str]:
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


def _points(name: str, rising: Sequence[float], values: Sequence[float], what: str) -> Iterator[str]:
    if len(rising) != len(values):
        yield f"{name}: its columns have {len(rising)} and {len(values)} points"
    if any(b <= a for a, b in pairwise(rising)):
        yield f"{name}: its {what} must rise"


def _together(element: object, first: str, second: str) -> Iterator[str]:
    if (getattr(element, first) is None) != (getattr(element, second) is None):
        yield f"needs '{first}' and '{second}' together"


def _only_one(element: object, *names: str) -> Iterator[str]:
    if len(given := [name for name in names if getattr(element, name) is not None]) > 1:
        yield f"give only one of {' and '.join(given)}"
