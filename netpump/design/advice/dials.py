"""The figures that a user can turn: settings, speeds, set points and heights."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf

from netpump.analysis.findings import Findings
from netpump.design.advice.changes import Change, Dial
from netpump.design.rounding import rounded_up, setting_between
from netpump.model.elements import Link, Node, Pump, Tank, Valve
from netpump.model.elements.installed import install
from netpump.units import kinds
from netpump.units.display import Measure
from netpump.units.values import to_si

# An inverter is seldom run outside these shares of the rated speed.
_SLOWEST, _FASTEST = 0.3, 1.1


def link_dials(findings: Findings, link: Link, lack: float) -> Iterator[Dial]:
    """`lack` is the head, in m, that would likely mend the check: negative where there is too much."""
    ambient = findings.model.ambient
    if isinstance(link, Valve) and link.status == "open":
        if link.type in ("pressure-reducing", "pressure-sustaining"):
            now = to_si(link.setting, kinds.PRESSURE, ambient)
            step = lack * ambient.weight * (1 if link.type == "pressure-reducing" else -1)
            yield _dial(findings, link, "setting", "pressure", now, now + step, "{} set to {}", low=0.0)
        elif link.type == "flow-control":
            now = to_si(link.setting, kinds.FLOW, ambient)
            yield _dial(findings, link, "setting", "flow", now, now * _share(lack), "{} set to {}", low=now / 20)
        elif link.type == "throttle":
            yield from (
                _coefficient(link, name, now, lack) for name in ("kv", "cv", "k") if (now := getattr(link, name))
            )
    elif isinstance(link, Pump) and not findings.operation.at_duty:
        yield from _pump_dials(findings, link, lack)


def node_dials(findings: Findings, node: Node, lack: float) -> Iterator[Dial]:
    """A source made higher, or a pump's inlet lower."""
    if isinstance(node, Tank) and node.pressure > 0:
        first = node.pressure + lack * findings.model.ambient.weight
        yield _dial(findings, node, "pressure", "pressure", node.pressure, first, "{} at {}", low=0.0)
    else:
        first = node.elevation + (lack if isinstance(node, Tank) else -lack)
        yield _dial(findings, node, "elevation", "length", node.elevation, first, "{} at an elevation of {}")


def _pump_dials(findings: Findings, pump: Pump, lack: float) -> Iterator[Dial]:
    model, link, control = findings.model, findings.system.link_at[pump.id], pump.control
    if control and control.pressure is not None:
        now = control.pressure
        first = now + lack * model.ambient.weight
        yield _set_point(findings, pump, "pressure", now, first)
    elif control and control.flow:
        yield _set_point(findings, pump, "flow", control.flow, control.flow * _share(lack))
    if pump.curve and link not in findings.operation.goals:
        rated = install(replace(pump, speed=None), model.settings, model.liquid).speed
        now, head = model.pumps[pump.id].speed / rated, findings.pumps[pump.id].head
        first = now * max(1 + lack / head, 0.25) ** 0.5 if now and head > 0 else 1.0

        def words(speed: float) -> str:
            return "{} at {} speed" + " (over its rated speed)" * (speed > 1 + 1e-9)

        yield _dial(findings, pump, "speed", "ratio", now, first, words, _SLOWEST, max(_FASTEST, now))


def _set_point(findings: Findings, pump: Pump, measure: Measure, now: float, first: float) -> Dial:
    return _dial(findings, pump, f"control.{measure}", measure, now, first, "{} holding {}", low=now / 20)


def _dial(
    findings: Findings,
    element: Node | Link,
    key: str,
    measure: Measure,
    now: float,
    first: float,
    words: str | Callable[[float], str],
    low: float = -inf,
    high: float = inf,
) -> Dial:
    def at(value: float, way: float) -> tuple[float, Change]:
        # A round figure may overshoot by a share of the change, and no more.
        room = max(abs(value - now) / 4, 1e-9)
        ends = (value, min(value + room, high)) if way > 0 else (max(value - room, low), value)
        figure, text = setting_between(*ends, value, measure, findings.display.system)
        said = (words if isinstance(words, str) else words(figure)).format(element.id, text)
        return figure, Change.of(element, said, **{key: text})

    return Dial(now, first, low, high, at)


def _coefficient(valve: Valve, key: str, now: float, lack: float) -> Dial:
    def at(value: float, way: float) -> tuple[float, Change]:
        figure = rounded_up(value, 3) if way > 0 else rounded_up(value * 0.99, 3)
        return figure, Change.of(valve, f"{valve.id} at {key.capitalize()} {figure:g}", **{key: f"{figure:g}"})

    return Dial(now, now * _share(-lack if key == "k" else lack), now / 20, now * 20, at)


def _share(lack: float) -> float:
    return 1.2 if lack > 0 else 0.8
