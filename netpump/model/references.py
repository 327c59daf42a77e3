"""Faults in what one part of a network says about another: patterns, float valves, controls and rules."""

from collections.abc import Iterator, Mapping

from netpump.errors import Problem, nearest, quoted
from netpump.files.tree import origin_of
from netpump.model.controls import Action, Condition, Rule, Switch
from netpump.model.elements import Link, Node, Outlet, Pump, Tank, Valve
from netpump.model.elements.key_rules import setting_faults
from netpump.model.network import Places
from netpump.model.settings import Settings
from netpump.units import kinds
from netpump.units.values import in_second_base, to_si

Nodes = Mapping[str, Node]
Links = Mapping[str, Link]
_KINDS_WITH_REFERENCES = (Tank, Outlet, Valve, Pump)


def reference_faults(settings: Settings, nodes: Nodes, links: Links, places: Places) -> Iterator[Problem]:
    """Every reference to a pattern, node or link that does not exist, or that cannot do what is asked of it."""
    patterns, settings_place = settings.patterns or {}, places.get(("settings", ""))
    for section, name in (("demand", settings.demand.pattern), ("site", settings.site.tariff_pattern)):
        if name is not None and name not in patterns:
            yield Problem(f"{section}: {_unknown_name('pattern', name, patterns)}", origin_of(settings_place, section))
    if (required := settings.demand.required_pressure) is not None and required <= settings.demand.zero_flow_pressure:
        yield Problem("demand: required_pressure must be above zero_flow_pressure", origin_of(settings_place, "demand"))
    for space, elements in (("node", nodes), ("link", links)):
        for id, element in elements.items():
            if isinstance(element, _KINDS_WITH_REFERENCES) and (
                not isinstance(element, Outlet) or element.pattern or element.demands
            ):
                for fault in _element_faults(element, patterns, nodes):
                    yield Problem(f"{element.kind} '{id}': {fault}", origin_of(places.get((space, id))))
    logic: list[tuple[str, object, Switch | Rule]] = [
        *(("controls", number, switch) for number, switch in enumerate(settings.controls or (), start=1)),
        *(("rules", name, rule) for name, rule in (settings.rules or {}).items()),
    ]
    for section, label, each in logic:
        place = (
            f"{section}.{label}"
            if settings_place is not None and f"{section}.{label}" in settings_place.places
            else section
        )
        for fault in _logic_faults(each, nodes, links):
            yield Problem(f"{section}: {label}: {fault}", origin_of(settings_place, place))


def _element_faults(
    element: Tank | Outlet | Valve | Pump, patterns: Mapping[str, tuple[float, ...]], nodes: Nodes
) -> Iterator[str]:
    if isinstance(element, Valve):
        if element.type == "float":
            yield from _float_valve_faults(element, nodes[element.end])
        return
    names = [element.pattern]
    if isinstance(element, Outlet) and element.demands:
        names += [demand.pattern for demand in element.demands]
    elif isinstance(element, Pump):
        names.append(element.tariff_pattern)
        if element.pattern is not None and min(patterns.get(element.pattern, [0])) < 0:
            yield f"its speed pattern '{element.pattern}' has a negative factor"
    for name in names:
        if name is not None and name not in patterns:
            yield _unknown_name("pattern", name, patterns)


def _float_valve_faults(valve: Valve, tank: Node) -> Iterator[str]:
    if not isinstance(tank, Tank):
        yield f"a float valve fills a tank, but its 'to' is the {tank.kind} '{tank.id}'"
    elif (
        valve.setting is not None and tank.max_level is not None and to_si(valve.setting, kinds.LENGTH) > tank.max_level
    ):
        yield f"its setting is above the max_level of '{tank.id}'"


def _logic_faults(logic: Switch | Rule, nodes: Nodes, links: Links) -> Iterator[str]:
    """The faults in the conditions and actions of one control or rule."""
    conditions = [condition for alternatives in logic.when for condition in alternatives]
    for condition in conditions:
        id, variable = condition.id, condition.variable
        if id is None:
            continue
        if condition.on_link:
            yield from _link_faults(Action(id, variable, condition.value), links)
        elif id not in nodes:
            yield _unknown_name("node", id, nodes)
        elif variable.endswith("_time") and not isinstance(nodes[id], Tank):
            yield f"only a tank has a {variable}, and '{id}' is not one"
    for action in (*logic.then, *((logic.otherwise or ()) if isinstance(logic, Rule) else ())):
        yield from _link_faults(action, links)
    if isinstance(logic, Switch) and not (len(conditions) == 1 and _is_simple_trigger(conditions[0])):
        yield "a control tests one level or pressure with < or >, or the time or clock with =; for more, write a rule"


def _is_simple_trigger(condition: Condition) -> bool:
    """Whether a control can have this condition. Any other needs a rule."""
    if condition.variable in ("level", "pressure", "head"):
        return condition.relation[0] in "<>"
    return (condition.variable, condition.relation) in (("time", "="), ("time", ">="), ("clock", "="))


def _link_faults(action: Action, links: Links) -> Iterator[str]:
    """Checks that a link has the key that an action sets, or that a condition tests."""
    if (link := links.get(action.id)) is None:
        yield _unknown_name("link", action.id, links)
    elif action.key == "setting" and isinstance(link, Valve):
        yield from (f"{link.id}: {fault}" for fault in setting_faults(link, action.value))
    elif action.key == "speed" and isinstance(link, Pump):
        if in_second_base(action.value, kinds.SPEED) and not (link.curve and link.curve.speed):
            yield f"{link.id}: a speed in rpm needs the speed that the curve was measured at, as curve.speed"
    elif action.key == "k" and isinstance(link, Valve) and link.type == "throttle":
        if link.size is None and link.diameter is None:
            yield f"{link.id}: 'k' needs a 'size' or a 'diameter'"
    elif action.key not in ("status", "flow"):
        yield f"the {link.kind} '{link.id}' has no {action.key} to set or test"


def _unknown_name(what: str, name: str, known: Mapping[str, object]) -> str:
    return f"no {what} is named {quoted(name)}{nearest(name, known)}"
