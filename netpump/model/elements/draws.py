"""What an outlet draws and the pressures that it needs, once its fixtures are looked up."""

from dataclasses import dataclass, replace
from typing import Any

from netpump.catalogue.fixtures import Fixture, fixtures
from netpump.catalogue.limits import PRESSURE_BY_BUILDING
from netpump.errors import InputError, Problem, nearest, quoted
from netpump.model.demand.load import Load as Load
from netpump.model.demand.load import combined as combined
from netpump.model.demand.methods import DemandMethod, demand_method
from netpump.model.elements import Junction, Outlet
from netpump.model.settings import Settings


@dataclass(frozen=True, slots=True)
class Draw:
    """What a junction or outlet takes when it is open, and its limits in Pa. `fire` is "hydrant" or "sprinkler"."""

    flow: float = 0.0
    k_factor: float = 0.0
    load: Load | None = None
    min_pressure: float | None = None
    max_pressure: float | None = None
    fire: str = ""

    @property
    def draws(self) -> bool:
        return self.flow > 0 or self.k_factor > 0 or self.load is not None

    @property
    def is_judged_at_rest(self) -> bool:
        """Whether its maximum also holds with every tap shut. That of a fire outlet or a nozzle is for flow alone."""
        return not (self.fire or self.k_factor)


def fixture_catalogue(settings: Settings) -> dict[str, Fixture]:
    """The built-in fixtures with the user's own."""
    known = dict(fixtures(settings.method.use, settings.method.fixture_loads))
    for name, own in (settings.catalogue.fixtures or {}).items():
        given = {
            "units": own.fixture_units,
            "flush_valve": own.flush_valve,
            "flow": own.flow,
            "din_flow": own.flow,
            "min_pressure": own.min_pressure,
            "max_pressure": own.max_pressure,
            "fire": own.fire,
        }
        changes: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
        if own.fixture_units is not None:
            changes["connected"] = True
        known[name] = replace(known.get(name, Fixture(name)), **changes)
    return known


def draw_of(node: Junction, settings: Settings, known: dict[str, Fixture]) -> Draw:
    _check_order(node)
    if not isinstance(node, Outlet):
        return Draw(min_pressure=node.min_pressure, max_pressure=node.max_pressure)
    fitted = _fitted(node, known)
    flow, load = _demand(node, drawing_fixtures(node, known), demand_method(settings))
    fire = next((fixture.fire for fixture, _ in fitted if fixture.fire), "")
    draw, limits = Draw(flow, node.k_factor or 0.0, load, fire=fire), settings.limits
    building = None if fire or not limits.building else PRESSURE_BY_BUILDING[limits.building]
    general_max = building if limits.max_pressure is None else limits.max_pressure
    least = [*(fixture.min_pressure for fixture, _ in fitted), limits.min_pressure if draw.draws else None]
    most = [*(fixture.max_pressure for fixture, _ in fitted), general_max]
    minimum = max((p for p in least if p is not None), default=0.0 if draw.draws else None)
    maximum = min((p for p in most if p is not None), default=None)
    minimum = minimum if node.min_pressure is None else node.min_pressure
    return Draw(flow, draw.k_factor, load, minimum, maximum if node.max_pressure is None else node.max_pressure, fire)


def drawing_fixtures(outlet: Outlet, known: dict[str, Fixture]) -> list[tuple[Fixture, int]]:
    """The fixtures that make an outlet's demand, with their counts. Beside a `flow` or a `k_factor` none does."""
    return _fitted(outlet, known) if outlet.flow is None and outlet.k_factor is None else []


def _check_order(node: Junction) -> None:
    """A node's own limits the wrong way round are a slip. One that crosses a catalogue's limit fails a check."""
    if node.min_pressure is not None and node.max_pressure is not None and node.min_pressure > node.max_pressure:
        least, most = node.min_pressure / 1e5, node.max_pressure / 1e5
        raise InputError(f"its min_pressure ({least:.3g} bar) is above its max_pressure ({most:.3g} bar)")


def _fitted(outlet: Outlet, known: dict[str, Fixture]) -> list[tuple[Fixture, int]]:
    if outlet.fixture is None and outlet.count != 1:
        raise InputError("'count' counts a 'fixture'; for a flow or a nozzle, give the total or add an outlet")
    counts = [*([(outlet.fixture, outlet.count)] if outlet.fixture else []), *(outlet.fixtures or {}).items()]
    if unknown := [name for name, _ in counts if name not in known]:
        raise InputError(Problem(f"unknown fixture {quoted(name)}{nearest(name, known)}") for name in unknown)
    return [(known[name], count) for name, count in counts if count and known[name].connected]


def _demand(outlet: Outlet, fitted: list[tuple[Fixture, int]], method: DemandMethod) -> tuple[float, Load | None]:
    """The flow drawn in full, and the load. Units with no flow of their own go by Hunter's curve under every method."""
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
    totals = [total for group in (valves, others) for total in (sum(n for _, n in group), sum(q * n for q, n in group))]
    largest = [max((q for q, _ in group), default=0.0) for group in (valves, others)]
    load = Load(outlet.dwellings, units, flush_valves, *totals, *largest)
    return flow, load if any(load) else None
