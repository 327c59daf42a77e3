"""Pumps and one-way links whose `from` and `to` have probably been swapped."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from netpump.errors import listing
from netpump.model.elements import Link, Main, Node, Outlet, Pump, Tank, Valve
from netpump.model.resolve import Model
from netpump.units.display import Display

_ONE_WAY_VALVES = ("check", "pressure-reducing", "pressure-sustaining")
_LEAST_FALL = 1.0


def wrong_way(model: Model, display: Display) -> Iterator[str]:
    one_way = {id: link for id, link in model.links.items() if _is_one_way(model, link)}
    if not one_way:
        return
    two_way = [(link.start, link.end) for id, link in model.links.items() if id not in one_way]
    forward = [(link.start, link.end) for link in one_way.values()]
    fed = _reached([id for id, node in model.nodes.items() if _supplies(node)], _neighbours(two_way, forward))
    backwards = [id for id, link in one_way.items() if link.start not in fed and link.end in fed]
    # A pump among them has its own warning once it is run, and leaves every check valve behind it unfed.
    if backwards and model.pumps.keys().isdisjoint(backwards):
        yield f"seems to point the wrong way, since only its 'to' side has a supply: {listing(backwards)}"
    sinks = [id for id, node in model.nodes.items() if isinstance(node, Tank | Main | Outlet)]
    drained = _reached(sinks, _neighbours(two_way, [(end, start) for start, end in forward]))
    blind = [id for id, link in one_way.items() if link.start in drained and link.end not in drained]
    if len(blind) > len(model.pumps.keys() & blind) > 0:
        yield f"flow has nowhere to go past these, so one may point the wrong way: {listing(blind)}"
    beside = _neighbours([(link.start, link.end) for id, link in model.links.items() if id not in model.pumps], [])
    pumps = [model.pump(id) for id in model.pumps]
    ends = {(pump.start, pump.end) for pump in pumps}
    if opposed := [pump.id for pump in pumps if (pump.end, pump.start) in ends]:
        yield f"pumps between the same two nodes face each other, so one may point the wrong way: {listing(opposed)}"
    for id, fall in _downhill(model, [pump for pump in pumps if pump.id not in backwards], beside):
        yield f"{id} pumps to a tank {display.text(fall, 'head')} below its source; does it point the wrong way?"


def _downhill(model: Model, pumps: list[Pump], beside: Mapping[str, list[str]]) -> Iterator[tuple[str, float]]:
    """Each pump that serves nothing but tanks below all that it draws from, with the least fall."""
    zones: dict[str, tuple[list[float], bool]] = {}
    inlets = {pump.start for pump in pumps}
    for pump in pumps:
        for end in (end for end in (pump.start, pump.end) if end not in zones):
            nodes = [model.nodes[id] for id in _reached([end], beside)]
            heads = [_head(model, node) for node in nodes if isinstance(node, Tank | Main)]
            serves_more = any(isinstance(node, Outlet) or node.id in inlets for node in nodes)
            zones |= dict.fromkeys((node.id for node in nodes), (heads, serves_more))
        (sources, _), (ends, serves_more) = zones[pump.start], zones[pump.end]
        if sources and ends and not serves_more and (fall := min(sources) - max(ends)) > _LEAST_FALL:
            yield pump.id, fall


def _neighbours(two_way: list[tuple[str, str]], one_way: list[tuple[str, str]]) -> Mapping[str, list[str]]:
    found = defaultdict(list)
    for start, end in (*one_way, *two_way):
        found[start].append(end)
    for start, end in two_way:
        found[end].append(start)
    return found


def _reached(starts: Iterable[str], neighbours: Mapping[str, list[str]]) -> set[str]:
    reached = set(starts)
    waiting = list(reached)
    while waiting:
        found = [id for id in neighbours.get(waiting.pop(), ()) if id not in reached]
        reached.update(found)
        waiting += found
    return reached


def _head(model: Model, source: Tank | Main) -> float:
    return source.elevation + (source.level if isinstance(source, Tank) else 0) + source.pressure / model.ambient.weight


def _is_one_way(model: Model, link: Link) -> bool:
    if isinstance(link, Valve):
        return link.type in _ONE_WAY_VALVES and link.status != "fully-open"
    if isinstance(link, Pump) or getattr(link, "one_way", False):
        return True
    return link.id in model.conduits and model.conduits[link.id].one_way


def _supplies(node: Node) -> bool:
    if isinstance(node, Outlet):
        return (node.flow or 0) < 0 or any(demand.flow < 0 for demand in node.demands or ())
    return isinstance(node, Tank | Main)
