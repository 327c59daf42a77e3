"""Warnings about loads that the demand method cannot take as they are written."""

from collections.abc import Iterator

from netpump.errors import listing
from netpump.model.elements import Outlet
from netpump.model.elements.draws import drawing_fixtures, fixture_catalogue
from netpump.model.resolve import Model
from netpump.physics.demand import DIN_1988_MOST


def open_outlets(model: Model) -> list[Outlet]:
    return [node for node in model.nodes.values() if isinstance(node, Outlet) and node.status == "open"]


def demand_warnings(model: Model) -> Iterator[str]:
    method, known = model.settings.method, fixture_catalogue(model.settings)
    outlets = open_outlets(model)
    if uncounted := [o.id for o in outlets if o.count > 1 and (o.flow is not None or o.k_factor is not None)]:
        yield f"'count' does not multiply a flow or a k_factor, so it is drawn once at {listing(uncounted)}"
    if idle := [o.id for o in outlets if o.flush_valves and not model.draws[o.id].draws]:
        yield f"'flush_valves' draws nothing without 'fixture_units', at {listing(idle)}"
    loads = {outlet.id: load for outlet in outlets if (load := model.draws[outlet.id].load)}
    used = {fixture.name: fixture for o in outlets if o.id in loads for fixture, _ in drawing_fixtures(o, known)}
    own = model.settings.catalogue.fixtures or {}
    standard = [fixture for name, fixture in used.items() if fixture.units and name not in own]
    if method.demand != "hunter" and (by_units := [id for id, load in loads.items() if load.units]):
        yield (
            f"{method.demand} needs each fixture's flow; loads known only in fixture units go by Hunter's curve, "
            f"and are added, at {listing(by_units)}"
        )
    if method.demand == "hunter" and method.fixture_loads != "handbook":
        if unlisted := [fixture.name for fixture in standard if not fixture.in_ipc]:
            yield f"the IPC has no load for {listing(unlisted)}, so the handbooks' whole fixture units stand"
    elif method.demand == "din-1988":
        if unlisted := [fixture.name for fixture in standard if fixture.flow and not fixture.din_flow]:
            yield (
                f"netpump has no DIN flow for {listing(unlisted)}, so the handbooks' flow stands, which is usually "
                "higher; give your own in catalogue.fixtures"
            )
        if sum(load.valve_flow + load.other_flow for load in loads.values()) > DIN_1988_MOST:
            yield f"the fixtures' flows add up to more than the {1000 * DIN_1988_MOST:g} L/s that din-1988 covers"
