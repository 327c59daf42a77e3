"""Warnings about pumps and one-way links whose `from` and `to` have probably been swapped."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, assert_never

from netpump.errors import listing
from netpump.model.elements import AnyNode, Junction, Link, Main, Outlet, Pump, Tank
from netpump.model.resolve import Model
from netpump.units.display import Display

Neighbours = Mapping[str, list[str]]
# A pump that delivers more than this many metres downhill is suspect.
_LEAST_FALL = 1.0


class _PumpSide(NamedTuple):
    """The nodes that one side of a pump reaches without passing a pump."""

    source_heads: list[float]
    has_outlet_or_pump: bool


def wrong_way(model: Model, display: Display) -> Iterator[str]:
    """A warning for each sign that a link points the wrong way."""
    one_way = {id: link for id, link in model.links.items() if model.is_one_way(link)}
    if not one_way:
        return
    two_way = _ends(link for id, link in model.links.items() if id not in one_way)
    forward = _ends(one_way.values())

    supplies = [id for id, node in model.nodes.items() if _can_supply(node)]
    fed = _reached(supplies, _neighbours(two_way, forward))
    backwards = [id for id, link in one_way.items() if link.start not in fed and link.end in fed]
    # A backward pump has its own warning once it is run, and would leave every check valve behind it unfed.
    if backwards and model.pumps.keys().isdisjoint(backwards):
        yield f"seems to point the wrong way, since only its 'to' side has a supply: {listing(backwards)}"

    sinks = [id for id, node in model.nodes.items() if isinstance(node, Tank | Main | Outlet)]
    drained = _reached(sinks, _neighbours(two_way, [(end, start) for start, end in forward]))
    dead_ends = [id for id, link in one_way.items() if link.start in drained and link.end not in drained]
    if any(id in model.pumps for id in dead_ends) and not all(id in model.pumps for id in dead_ends):
        yield f"flow has nowhere to go past these, so one may point the wrong way: {listing(dead_ends)}"

    pumps = [model.pump(id) for id in model.pumps]
    pump_ends = set(_ends(pumps))
    if opposed := [pump.id for pump in pumps if (pump.end, pump.start) in pump_ends]:
        yield f"pumps between the same two nodes face each other, so one may point the wrong way: {listing(opposed)}"
    for id, fall in _pumping_downhill(model, [pump for pump in pumps if pump.id not in backwards]):
        yield f"{id} pumps to a tank {display.text(fall, 'head')} below its source; does it point the wrong way?"


def _pumping_downhill(model: Model, pumps: list[Pump]) -> Iterator[tuple[str, float]]:
    """Each pump that serves only tanks, all lower than its sources, with the least fall to them in m."""
    neighbours = _neighbours(_ends(link for id, link in model.links.items() if id not in model.pumps), [])
    inlets = {pump.start for pump in pumps}
    sides: dict[str, _PumpSide] = {}
    for pump in pumps:
        for end in (pump.start, pump.end):
            if end not in sides:
                nodes = [model.nodes[id] for id in _reached([end], neighbours)]
                side = _PumpSide(
                    [_head(model, node) for node in nodes if isinstance(node, Tank | Main)],
                    any(isinstance(node, Outlet) or node.id in inlets for node in nodes),
                )
                sides |= {node.id: side for node in nodes}
        suction, delivery = sides[pump.start], sides[pump.end]
        if suction.source_heads and delivery.source_heads and not delivery.has_outlet_or_pump:
            fall = min(suction.source_heads) - max(delivery.source_heads)
            if fall > _LEAST_FALL:
                yield pump.id, fall


def _ends(links: Iterable[Link]) -> list[tuple[str, str]]:
    return [(link.start, link.end) for link in links]


def _neighbours(two_way: list[tuple[str, str]], one_way: list[tuple[str, str]]) -> Neighbours:
    """The nodes that are one link away from each node."""
    neighbours = defaultdict(list)
    for start, end in (*one_way, *two_way):
        neighbours[start].append(end)
    for start, end in two_way:
        neighbours[end].append(start)
    return neighbours


def _reached(starts: Iterable[str], neighbours: Neighbours) -> set[str]:
    reached = set(starts)
    waiting = list(reached)
    while waiting:
        new = [id for id in neighbours.get(waiting.pop(), ()) if id not in reached]
        reached.update(new)
        waiting += new
    return reached


def _head(model: Model, source: Tank | Main) -> float:
    return source.elevation + (source.level if isinstance(source, Tank) else 0) + source.pressure / model.ambient.weight


def _can_supply(node: AnyNode) -> bool:
    match node:
        case Outlet():
            return (node.flow or 0) < 0 or any(demand.flow < 0 for demand in node.demands or ())
        case Junction():
            return False
        case Tank() | Main():
            return True
        case _:
            assert_never(node)
