"""Warnings about loads that the demand method cannot take as they are written."""

from collections.abc import Iterator

from netpump.errors import listing
from netpump.model.demand.methods import demand_method
from netpump.model.elements import Outlet
from netpump.model.elements.draws import drawing_fixtures, fixture_catalogue
from netpump.model.resolve import Model


def open_outlets(model: Model) -> list[Outlet]:
    """The outlets whose `status` is open."""
    return [node for node in model.nodes.values() if isinstance(node, Outlet) and node.status == "open"]


def demand_warnings(model: Model) -> Iterator[str]:
    """Warnings about keys of outlets that have no effect, followed by those of the demand method."""
    known = fixture_catalogue(model.settings)
    outlets = open_outlets(model)
    if count_ignored := [o.id for o in outlets if o.count > 1 and (o.flow is not None or o.k_factor is not None)]:
        yield f"'count' does not multiply a flow or a k_factor, so it is drawn once at {listing(count_ignored)}"
    if load_ignored := [o.id for o in outlets if o.fixtures and (o.flow is not None or o.k_factor is not None)]:
        yield (
            f"beside a flow or a k_factor, 'fixtures' set the limits and draw nothing, at {listing(load_ignored)}; "
            "to draw both, give the flow an outlet of its own"
        )
    if valves_ignored := [o.id for o in outlets if o.flush_valves and not model.draws[o.id].draws]:
        yield f"'flush_valves' draws nothing without 'fixture_units', at {listing(valves_ignored)}"
    loads = {outlet.id: load for outlet in outlets if (load := model.draws[outlet.id].load)}
    patterns = model.settings.patterns or {}
    names = dict.fromkeys(o.pattern or model.settings.demand.pattern for o in outlets if o.id in loads)
    if rising := [f"{name} ({max(patterns[name]):g})" for name in names if name and max(patterns[name]) > 1]:
        yield (
            "fixtures and dwellings are taken at their design flow, and only `simulate` multiplies that by these "
            f"patterns, which rise over 1: {listing(rising)}"
        )
    used = {fixture.name: fixture for o in outlets if o.id in loads for fixture, _ in drawing_fixtures(o, known)}
    own = model.settings.catalogue.fixtures or {}
    built_in = [fixture for name, fixture in used.items() if fixture.units and name not in own]
    yield from demand_method(model.settings).warnings(loads, built_in)
