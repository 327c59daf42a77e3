"""What an outlet draws and the pressures that it needs, once its fixtures are looked up."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from operator import attrgetter
from typing import Any

from netpump.catalogue.fixtures import Fixture, fixtures
from netpump.catalogue.limits import PRESSURE_BY_BUILDING
from netpump.errors import InputError, Problem, nearest, quoted
from netpump.model.demand.load import Load as Load
from netpump.model.demand.methods import DemandMethod, demand_method
from netpump.model.elements import Junction, Node, Outlet
from netpump.model.settings import Settings
from netpump.model.values.keys import keys_of

# The values of an outlet's keys that decide all of its draw except the size of a fixed flow.
_OTHER_DRAW_KEYS = attrgetter(*keys_of(Outlet).keys() - {*keys_of(Node), "flow", "pattern", "demands", "emitter"})


@dataclass(frozen=True, slots=True)
class Draw:
    """What a junction or outlet takes when it is open, and its pressure limits in Pa gauge.

    It may draw in three ways at once: a fixed `flow` in m³/s, a nozzle's `k_factor` × √p, and the design flow of a
    `load`. `fire` is "hydrant" or "sprinkler" for a fire outlet. `min_source` and `max_source` say where each limit
    was set.
    """

    flow: float = 0.0
    k_factor: float = 0.0
    load: Load | None = None
    min_pressure: float | None = None
    max_pressure: float | None = None
    fire: str = ""
    min_source: str = "its min_pressure"
    max_source: str = "its max_pressure"

    @property
    def draws(self) -> bool:
        return self.flow > 0 or self.k_factor > 0 or self.load is not None

    @property
    def is_judged_at_rest(self) -> bool:
        """Whether its maximum also holds with every tap shut. For a fire outlet or a nozzle, it does not."""
        return not (self.fire or self.k_factor)


def fixture_catalogue(settings: Settings) -> dict[str, Fixture]:
    """The built-in fixtures with the user's own."""
    known = dict(fixtures(settings.method.use, settings.method.fixture_loads))
    for name, own in (settings.catalogue.fixtures or {}).items():
        stated = {
            "units": own.fixture_units,
            "flush_valve": own.flush_valve,
            "flow": own.flow,
            "din_flow": own.flow,
            "min_pressure": own.min_pressure,
            "max_pressure": own.max_pressure,
            "fire": own.fire,
        }
        changes: dict[str, Any] = {key: value for key, value in stated.items() if value is not None}
        if own.fixture_units is not None:
            changes["connected"] = True
        known[name] = replace(known.get(name, Fixture(name)), **changes)
    return known


class Draws:
    """Finds the draws of many nodes. Outlets that differ only in the size of their flow are looked up once."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._fixtures = settings, fixture_catalogue(settings)
        self._fields_after_flow: dict[tuple[object, ...], list[Any]] = {}

    def of(self, node: Junction) -> Draw:
        if isinstance(node, Outlet) and node.demands:
            node = replace(node, flow=(node.flow or 0.0) + sum(demand.flow for demand in node.demands))
        if not isinstance(node, Outlet) or node.flow is None or node.fixtures:
            return draw_of(node, self._settings, self._fixtures)
        key = (node.flow > 0, *_OTHER_DRAW_KEYS(node))
        if (rest := self._fields_after_flow.get(key)) is None:
            draw = draw_of(node, self._settings, self._fixtures)
            rest = self._fields_after_flow[key] = [getattr(draw, field.name) for field in fields(Draw)[1:]]
        return Draw(node.flow, *rest)


def draw_of(node: Junction, settings: Settings, known: dict[str, Fixture]) -> Draw:
    """A node's draw. `known` is the `fixture_catalogue`.

    An outlet's own pressure limit wins. Without one, it takes the strictest of its fixtures' and the network's.
    """
    _check_limits_in_order(node)
    if not isinstance(node, Outlet):
        return Draw(min_pressure=node.min_pressure, max_pressure=node.max_pressure)
    fitted = _fitted_fixtures(node, known)
    flow, load = _flow_and_load(node, drawing_fixtures(node, known), demand_method(settings))
    fire = next((fixture.fire for fixture, _ in fitted if fixture.fire), "")
    draw, limits = Draw(flow, node.k_factor or 0.0, load, fire=fire), settings.limits
    minimum, min_source = node.min_pressure, draw.min_source
    if minimum is None:
        minima = {f"the fixture {fixture.name}": fixture.min_pressure for fixture, _ in fitted}
        minima["limits.min_pressure"] = limits.min_pressure if draw.draws else None
        minimum, min_source = _strictest(minima, max) or (0.0 if draw.draws else None, "the atmosphere")
    maximum, max_source = node.max_pressure, draw.max_source
    if maximum is None:
        maxima = {f"the fixture {fixture.name}": fixture.max_pressure for fixture, _ in fitted}
        maxima["limits.max_pressure"] = limits.max_pressure
        if limits.max_pressure is None and limits.building and not fire:
            maxima[f"limits.building: {limits.building}"] = PRESSURE_BY_BUILDING[limits.building]
        maximum, max_source = _strictest(maxima, min) or (None, max_source)
    return Draw(flow, draw.k_factor, load, minimum, maximum, fire, min_source, max_source)


def _strictest(limits: dict[str, float | None], pick: Callable[[list[float]], float]) -> tuple[float, str] | None:
    """The limit that `pick` chooses from those that are set, with its source."""
    sources = {limit: source for source, limit in reversed(limits.items()) if limit is not None}
    return (strictest := pick(list(sources)), sources[strictest]) if sources else None


def drawing_fixtures(outlet: Outlet, known: dict[str, Fixture]) -> list[tuple[Fixture, int]]:
    """The fixtures that make an outlet's demand, with their counts. Beside a `flow` or a `k_factor` none does."""
    return _fitted_fixtures(outlet, known) if outlet.flow is None and outlet.k_factor is None else []


def _check_limits_in_order(node: Junction) -> None:
    """A node's own limits in the wrong order are an input error. A clash with a fixture's limit fails a check."""
    if node.min_pressure is not None and node.max_pressure is not None and node.min_pressure > node.max_pressure:
        least, most = node.min_pressure / 1e5, node.max_pressure / 1e5
        raise InputError(f"its min_pressure ({least:.3g} bar) is above its max_pressure ({most:.3g} bar)")


def _fitted_fixtures(outlet: Outlet, known: dict[str, Fixture]) -> list[tuple[Fixture, int]]:
    if outlet.fixture is None and outlet.count != 1:
        raise InputError("'count' counts a 'fixture'; for a flow or a nozzle, give the total or add an outlet")
    counts = [(outlet.fixture, outlet.count)] if outlet.fixture else []
    counts += (outlet.fixtures or {}).items()
    if unknown := [name for name, _ in counts if name not in known]:
        raise InputError(Problem(f"unknown fixture {quoted(name)}{nearest(name, known)}") for name in unknown)
    return [(known[name], count) for name, count in counts if count and known[name].connected]


def _flow_and_load(
    outlet: Outlet, fitted: list[tuple[Fixture, int]], method: DemandMethod
) -> tuple[float, Load | None]:
    """An outlet's fixed flow and its load. A fixture that the method gives no flow adds its fixture units."""
    flow = outlet.flow or 0.0
    if not (fitted or outlet.dwellings or outlet.fixture_units):
        return flow, None
    units, flush_valves = outlet.fixture_units, float(outlet.flush_valves)
    valves: list[tuple[float, int]] = []
    others: list[tuple[float, int]] = []
    for fixture, count in fitted:
        own_flow = method.fixture_flow(fixture)
        if fixture.units is None:
            if fixture.flow is None:
                raise InputError(f"'{fixture.name}' has no standard flow; give its outlet a 'flow' or a 'k_factor'")
            flow += count * fixture.flow
        elif not own_flow:
            units += count * fixture.units
            flush_valves += count * fixture.flush_valve
        else:
            (valves if fixture.flush_valve else others).append((own_flow, count))
    load = Load(
        dwellings=outlet.dwellings,
        units=units,
        flush_valves=flush_valves,
        valve_count=sum(count for _, count in valves),
        valve_flow=sum(each * count for each, count in valves),
        other_count=sum(count for _, count in others),
        other_flow=sum(each * count for each, count in others),
        largest_valve=max((each for each, _ in valves), default=0.0),
        largest_other=max((each for each, _ in others), default=0.0),
    )
    return flow, load if any(load) else None
