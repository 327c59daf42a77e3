"""Input that is allowed but is probably not what was meant. Each function yields warnings."""

from collections import Counter
from collections.abc import Iterator

from netpump.errors import listing
from netpump.model.directions import wrong_way
from netpump.model.elements import Junction, Main, Outlet, Pipe, Tank
from netpump.model.resolve import Model
from netpump.units.display import Display
from netpump.units.sizes import read_size

# The bounds of what is likely, in m, Pa and K.
_WIDEST_BORE, _NARROWEST_BORE = 5.0, 0.002
_SHORTEST_PIPE, _LONGEST_PIPE = 0.01, 200_000.0
_LEAST_C, _MOST_C = 30, 200
_HIGHEST_PRESSURE = 200e5
_HOT_WATER = 313.15


def input_warnings(model: Model) -> list[str]:
    """Every warning about a model's input."""
    display = Display(model.settings.units)
    pipes = [link for link in model.links.values() if isinstance(link, Pipe)]
    return [
        *_formula_and_liquid(model, display),
        *_unlikely_pipe_values(model, pipes, display),
        *_too_short_for_climb(model, pipes, display),
        *_ambiguous_sizes(model, pipes, display),
        *_unused_keys(model, pipes),
        *_unconnected(model),
        *_unlikely_pressures(model, display),
        *wrong_way(model, display),
    ]


def _formula_and_liquid(model: Model, display: Display) -> Iterator[str]:
    friction, fluid, liquid = model.settings.method.friction, model.settings.fluid, model.liquid
    wall_key = model.settings.method.wall_key
    # Only the formulas that take a roughness take the viscosity too.
    if model.conduits and wall_key != "roughness":
        if liquid.name not in ("water", "seawater") or abs(liquid.density / 1000 - 1) > 0.05:
            yield f"{friction} holds for water only, and its losses may be far off here; use darcy-weisbach"
        elif liquid.temperature > _HOT_WATER and wall_key == "c":
            hot = display.text(liquid.temperature, "temperature")
            yield f"{friction} holds for cold water, not at {hot}; use darcy-weisbach"
    if (fluid.density or fluid.specific_gravity) and fluid.viscosity is None and fluid.name is None:
        yield "the fluid has its own density but no viscosity, so it takes water's viscosity and vapour pressure"


def _unlikely_pipe_values(model: Model, pipes: list[Pipe], display: Display) -> Iterator[str]:
    if unlikely := [p for p in pipes if not _NARROWEST_BORE <= model.conduits[p.id].bore <= _WIDEST_BORE]:
        bores = (f"{pipe.id} ({display.text(model.conduits[pipe.id].bore, 'bore')})" for pipe in unlikely)
        yield f"an unlikely bore; check its unit: {listing(bores)}"
    if unlikely := [p for p in pipes if p.length and not _SHORTEST_PIPE <= p.length <= _LONGEST_PIPE]:
        lengths = (f"{pipe.id} ({display.text(pipe.length, 'length')})" for pipe in unlikely)
        yield f"an unlikely length; check its unit, and that its point is a decimal point: {listing(lengths)}"
    if model.settings.method.wall_key == "c" and (
        unlikely := [p for p in pipes if p.c and not _LEAST_C <= p.c <= _MOST_C]
    ):
        values = (f"{pipe.id} ({pipe.c:g})" for pipe in unlikely)
        yield f"an unlikely Hazen-Williams C, which is usually 100 to 150: {listing(values)}"


def _too_short_for_climb(model: Model, pipes: list[Pipe], display: Display) -> Iterator[str]:
    short = []
    for pipe in pipes:
        start, end = model.nodes[pipe.start], model.nodes[pipe.end]
        climb = abs(start.elevation - end.elevation)
        if pipe.length < 0.99 * climb - 0.01 and not (isinstance(start, Tank) or isinstance(end, Tank)):
            short.append(f"{pipe.id} ({display.text(pipe.length, 'length')} for {display.text(climb, 'length')})")
    if short:
        yield f"shorter than the height that it climbs: {listing(short)}"


def _ambiguous_sizes(model: Model, pipes: list[Pipe], display: Display) -> Iterator[str]:
    if model.settings.units == "us" and (unitless := [p for p in pipes if p.size and p.size.isdigit()]):
        yield f"a size with no unit is in millimetres, not inches: {listing(f'{p.id} ({p.size})' for p in unitless)}"
    renumbered = {}
    for pipe in pipes:
        size = model.conduits[pipe.id].size
        typed = read_size(pipe.size) if size and pipe.size and pipe.size != "auto" else None
        if size and typed and typed.series == "dn" and typed.number != size.dn and pipe.diameter is None:
            renumbered[f"{pipe.material} {pipe.size} is read as {size.label}"] = display.text(size.bore, "bore")
    for reading, bore in renumbered.items():
        yield f"{reading}, with a bore of {bore}, since this material has its own size numbers"


def _unused_keys(model: Model, pipes: list[Pipe]) -> Iterator[str]:
    friction, takes_c = model.settings.method.friction, model.settings.method.wall_key == "c"
    if not takes_c and (ids := [p.id for p in pipes if p.c and p.roughness is None]):
        yield f"'c' has no effect under {friction}; set method.friction to hazen-williams to use it: {listing(ids)}"
    if takes_c and (ids := [p.id for p in pipes if p.roughness is not None and p.c is None]):
        yield f"'roughness' has no effect under {friction}: {listing(ids)}"
    outlets = [node for node in model.nodes.values() if isinstance(node, Outlet)]
    if ids := [o.id for o in outlets if o.flow and o.k_factor and o.fixture]:
        yield f"draws its 'flow' and its nozzle's flow as well: {listing(ids)}"
    if ids := [id for id in model.pumps if model.pump(id).curve is None and model.pump(id).speed is not None]:
        yield f"with no curve, 'speed' does not change the duty: {listing(ids)}"


def _unconnected(model: Model) -> Iterator[str]:
    links = Counter(id for link in model.links.values() for id in (link.start, link.end))
    if alone := [id for id in model.nodes if not links[id]]:
        yield f"joined to nothing: {listing(alone)}"
    if not model.pumps and not any(isinstance(node, Tank | Main) for node in model.nodes.values()):
        yield "the network has no tank or main to draw from"


def _unlikely_pressures(model: Model, display: Display) -> Iterator[str]:
    high = []
    for node in model.nodes.values():
        pressure = node.min_pressure if isinstance(node, Junction) else getattr(node, "pressure", None)
        if pressure is not None and pressure > _HIGHEST_PRESSURE:
            high.append(f"{node.id} ({display.text(pressure, 'pressure')})")
    if high:
        yield f"an unlikely pressure; check its unit: {listing(high)}"
