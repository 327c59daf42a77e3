"""Nodes and links, with their curves, status, leakage and places on the plan."""

from collections import Counter
from typing import assert_never

from netpump.errors import listing
from netpump.formats.inp.conventions import DEFAULT_EFFICIENCY, NODE_ORDER, VALVE_TYPES, setting_measure
from netpump.formats.inp.writing import InpWriter
from netpump.model.elements import (
    AnyNode,
    Equipment,
    Fitting,
    Junction,
    Link,
    Main,
    Node,
    Outlet,
    Pipe,
    Pump,
    Tank,
    Valve,
)
from netpump.model.elements.key_rules import SETTING_KINDS
from netpump.model.settings import Site
from netpump.units import kinds
from netpump.units.values import to_si

_VALVE_CODES = {name: code for code, name in VALVE_TYPES.items()}


def write_nodes(file: InpWriter) -> None:
    for node in _in_their_order(file):
        match node:
            case Tank():
                _tank(file, node)
            case Junction():
                _junction(file, node)
            case Main():
                raise _not_restated(node)
            case _:
                assert_never(node)
        if node.position:
            file.add("COORDINATES", file.nodes[node.id], *map(repr, node.position))


def _not_restated(element: Node | Link) -> ValueError:
    return ValueError(f"EPANET has nothing like the {element.kind} '{element.id}'; analysis.export must restate it")


def _in_their_order(file: InpWriter) -> list[AnyNode]:
    """The nodes in the order of the .inp file that they came from, unless some have been added or removed since."""
    nodes, order = list(file.model.nodes.values()), "".join(file.carried.pop(NODE_ORDER, ()))
    by_letter = {kind[0]: [node for node in nodes if node.kind == kind] for kind in ("junction", "outlet")}
    if sorted(order) != ["j"] * len(by_letter["j"]) + ["o"] * len(by_letter["o"]):
        return nodes
    remaining = {letter: iter(group) for letter, group in by_letter.items()}
    others = [node for node in nodes if not isinstance(node, Junction)]
    return [*(next(remaining[letter]) for letter in order), *others]


def _comment(element: Node | Link) -> str:
    return "; ".join(filter(None, (element.label, element.note)))


def _junction(file: InpWriter, node: Node) -> None:
    id, demands = file.nodes[node.id], (node.demands or ()) if isinstance(node, Outlet) else ()
    words = [(file.number(each.flow, "flow"), file.patterns[each.pattern]) for each in demands]
    on_its_line = len(demands) == 1 and not demands[0].category
    elevation = file.number(node.elevation, "length")
    file.add("JUNCTIONS", id, elevation, *(words[0] if on_its_line else ["0"]), comment=_comment(node))
    for each, demand in zip(words, () if on_its_line else demands, strict=False):
        file.add("DEMANDS", id, *each, comment=demand.category)
    if isinstance(node, Outlet) and (emitter := node.emitter):
        flow = emitter.flow * (file.size("emitter") / emitter.at_pressure) ** emitter.exponent
        file.add("EMITTERS", id, file.number(flow, "flow"))


def _tank(file: InpWriter, tank: Tank) -> None:
    id, elevation = file.nodes[tank.id], file.number(tank.elevation, "length")
    if tank.min_level is None or tank.max_level is None:
        file.add("RESERVOIRS", id, elevation, file.patterns[tank.pattern], comment=_comment(tank))
        return
    lengths = [file.number(x, "length") for x in (tank.level, tank.min_level, tank.max_level, tank.diameter or 0.0)]
    shape = "*" if tank.overflow else ""
    if curve := tank.volume_curve:
        shape = file.curve("volume", tank.id, (curve.level, "length"), (curve.volume, "volume"))
    least = file.number(tank.min_volume or 0.0, "volume")
    file.add("TANKS", id, elevation, *lengths, least, shape, "YES" if tank.overflow else "", comment=_comment(tank))


def write_links(file: InpWriter) -> None:
    for link in file.model.links.values():
        id = file.links[link.id]
        match link:
            case Pipe():
                section, words = "PIPES", _pipe(file, link)
            case Pump():
                section, words = "PUMPS", _pump(file, link)
            case Valve():
                section, words = "VALVES", _valve(file, link)
            case Fitting() | Equipment():
                raise _not_restated(link)
            case _:
                assert_never(link)
        file.add(section, id, file.nodes[link.start], file.nodes[link.end], *words, comment=_comment(link))
        if link.status != "open" and section != "PIPES":
            file.add("STATUS", id, "Closed" if link.status == "closed" else "Open")
        for point in link.vertices or ():
            file.add("VERTICES", id, *map(repr, point))


def _pipe(file: InpWriter, pipe: Pipe) -> list[str]:
    match wall_key := file.model.settings.method.wall_key:
        case "roughness" | None:
            wall = file.number(pipe.roughness or 0.0, "roughness")
        case "c":
            wall = file.number(pipe.c or 0.0)
        case "manning":
            wall = file.number(pipe.manning or 0.0)
        case _:
            assert_never(wall_key)
    length = file.number(pipe.length, "length")
    if pipe.leak_area or pipe.leak_expansion:
        areas = (100 * (area or 0.0) / float(length) for area in (pipe.leak_area, pipe.leak_expansion))
        file.add("LEAKAGE", file.links[pipe.id], *(file.number(area, "crack") for area in areas))
    status = "Closed" if pipe.status == "closed" else "CV" if pipe.one_way else "Open"
    return [length, file.number(pipe.diameter or 0.0, "bore"), wall, file.number(pipe.k), status]


def _pump(file: InpWriter, pump: Pump) -> list[str]:
    curve = pump.curve
    assert curve is not None
    if curve.fit == "constant-power":
        words = ["POWER", f"{curve.flow[0] * curve.head[0] / file.units.lift_per_power:.10g}"]
    else:
        words = ["HEAD", file.curve("head", pump.id, (curve.flow, "flow"), (curve.head, "length"))]
    if pump.speed is not None and (speed := to_si(pump.speed, kinds.SPEED)) != 1:
        words += ["SPEED", file.number(speed)]
        if not speed and pump.status == "open":
            file.add("STATUS", file.links[pump.id], "Closed")
    if pump.pattern is not None and pump.status != "closed":
        words += ["PATTERN", file.patterns[pump.pattern]]
    return words


def setting_text(file: InpWriter, id: str, si: float) -> str:
    """A link's setting in the file's units: a pump's speed, a throttle's K, or what another valve holds."""
    link = file.model.links[id]
    if not isinstance(link, Valve) or link.type == "throttle":
        return file.number(si)
    return file.number(
        si * (file.model.ambient.weight if link.type == "pressure-breaker" else 1), setting_measure(link.type)
    )


def _valve(file: InpWriter, valve: Valve) -> list[str]:
    k, shape = valve.k, ""
    match valve.type:
        case "general-purpose":
            assert valve.loss_curve is not None
            setting = file.curve("loss", valve.id, (valve.loss_curve.flow, "flow"), (valve.loss_curve.loss, "length"))
        case "throttle":
            setting, k = file.number(k or 0.0), valve.open_k
        case "pressure-reducing" | "pressure-sustaining" | "pressure-breaker" | "flow-control" | "positional":
            assert valve.setting is not None
            setting = setting_text(file, valve.id, to_si(valve.setting, SETTING_KINDS[valve.type], file.model.ambient))
        case "check" | "float":
            raise _not_restated(valve)
        case _:
            assert_never(valve.type)
    if opening := valve.opening_curve:
        shape = file.curve("opening", valve.id, (opening.opening, "percent"), (opening.capacity, "percent"))
    return [file.number(valve.diameter or 0.0, "bore"), _VALVE_CODES[valve.type], setting, file.number(k or 0.0), shape]


def write_energy(file: InpWriter) -> None:
    site, pumps = file.model.settings.site, [link for link in file.model.links.values() if isinstance(link, Pump)]
    single = Counter(
        pump.efficiency for pump in pumps if pump.efficiency and not (pump.curve and pump.curve.efficiency)
    )
    usual = max(single, key=single.__getitem__, default=DEFAULT_EFFICIENCY / 100)
    file.add("ENERGY", "Global Efficiency", file.number(usual, "percent"))
    file.add("ENERGY", "Demand Charge", file.number(site.demand_charge or 0.0))
    priced: dict[str, Site | Pump] = {"Global": site, **{f"Pump {file.links[pump.id]}": pump for pump in pumps}}
    for whose, prices in priced.items():
        if prices.tariff:
            file.add("ENERGY", whose, "Price", file.number(prices.tariff))
        if prices.tariff_pattern is not None:
            file.add("ENERGY", whose, "Pattern", file.patterns[prices.tariff_pattern])
    for pump in pumps:
        curve = pump.curve
        assert curve is not None
        flows, values = curve.efficiency_flow or curve.flow[-1:], curve.efficiency or (pump.efficiency or usual,)
        if curve.efficiency or values != (usual,):
            name = file.curve("efficiency", pump.id, (flows, "flow"), (values, "percent"))
            file.add("ENERGY", "Pump", file.links[pump.id], "Efficiency", name)
    by_power = [pump.id for pump in pumps if pump.curve and pump.curve.fit == "constant-power"]
    if by_power and not file.units.is_us:
        file.notes.append(
            f"in metric units EPANET 2.3.5 makes constant-power pumps 34 % too strong: {listing(by_power)}"
        )
