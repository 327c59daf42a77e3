"""Putting reducing and balancing valves into a network, and setting them."""

from collections.abc import Collection, Iterator
from itertools import count
from typing import Any

import numpy as np

from netpump.analysis.findings import Findings
from netpump.design.rounding import rounded_up, setting_between
from netpump.design.sizing.zones import Reducer, Zones
from netpump.model.elements import Junction, Valve
from netpump.model.network import Network, link_ranks
from netpump.model.resolve import Model
from netpump.model.values.keys import read_keys
from netpump.physics.friction import kv_for

_KV_DIGITS = 4


def add_reducers(network: Network, reducers: list[Reducer], units: str) -> dict[str, str]:
    """Each at the highest setting that it may have, which leaves the pipes most head. Returns each one's link."""
    ends = _ends(network)
    rank = link_ranks(network)
    names = (name for n in count(1) if (name := f"PRV-{n}") not in ends)
    added = {}
    for reducer, id in zip(sorted(reducers, key=lambda r: rank.get(r.links[0], 0)), names, strict=False):
        setting = setting_between(reducer.low, reducer.high, reducer.high, "pressure", units)[1]
        keys = {"type": "pressure-reducing", "setting": setting}
        _insert(network, ends, id, reducer.links, reducer.node, reducer.first, keys)
        added[id] = reducer.links[0]
    return added


def centred_settings(cases: list[Findings], reducers: Collection[str], units: str) -> dict[str, str]:
    """Changes that put each valve midway between the least that its zone needs and the most that it bears."""
    zones, changes = [Zones(findings) for findings in cases], {}
    for id in reducers:
        lows, highs = [], []
        for each in zones:
            link = each.system.link_at[id]
            node = int(each.system.end[link])
            lows.append((each.needed(node) - each.system.elevation[node]) * each.weight)
            highs.append((each.findings.operation.conditions.hold[link] - each.system.elevation[node]) * each.weight)
        high = highs[0]
        low = min(max(float(np.nanmax([*lows, 0.0])), 0.0), high)
        changes[f"valves.{id}.setting"] = setting_between(low, high, (low + high) / 2, "pressure", units)[1]
    return changes


def balancing_valves_in(model: Model) -> dict[str, str]:
    """The terminals that have a balancing valve from an earlier sizing, with its id."""
    return {id: valve for id in model.links if _is_throttle(model.links.get(valve := _balancing_id(id)))}


def add_balancing(network: Network, cases: list[Findings]) -> dict[str, str]:
    """A valve after each terminal that has head to spare in every case. Returns each one's terminal."""
    ends, existing, added = _ends(network), balancing_valves_in(cases[0].model), {}
    for id, flow, spare in _spare_heads(cases):
        keys = {"type": "throttle", "kv": rounded_up(kv_for(abs(flow), spare), _KV_DIGITS)}
        if valve := existing.get(id):
            network.graph.edges[(*ends[valve], valve)]["kv"] = keys["kv"]
        else:
            valve = _unused(_balancing_id(id), ends)
            _insert(network, ends, valve, [id], ends[id][flow > 0], False, keys)
        added[valve] = id
    return added


def _spare_heads(cases: list[Findings]) -> Iterator[tuple[str, float, float]]:
    for id in cases[0].model.links:
        links = [(findings, findings.system.link_at[id]) for findings in cases]
        spares = [
            (spare, float(findings.state.flow[link]))
            for findings, link in links
            if (spare := findings.balancing_head(link)) is not None and findings.state.flow[link]
        ]
        if spares and min(spares)[0]:
            yield id, min(spares)[1], min(spares)[0]


def _insert(
    network: Network,
    ends: dict[str, tuple[str, str]],
    id: str,
    links: list[str],
    node: str,
    first: bool,
    keys: dict[str, Any],
) -> None:
    """Put a valve between some links and the node where they meet. The file's defaults are not meant for it."""
    graph = network.graph
    between = _unused(f"{id}-{'out' if first else 'in'}", graph)
    place = {name: graph.nodes[node][name] for name in ("elevation", "position") if name in graph.nodes[node]}
    graph.add_node(between, kind=Junction.kind, **place)
    for link in links:
        start, end = ends[link]
        attributes = graph.edges[start, end, link]
        graph.remove_edge(start, end, link)
        ends[link] = (between, end) if start == node else (start, between)
        graph.add_edges_from([(*ends[link], link, attributes)])
    ends[id] = (node, between) if first else (between, node)
    graph.add_edge(*ends[id], id, kind=Valve.kind, **read_keys(Valve, keys, []))


def _ends(network: Network) -> dict[str, tuple[str, str]]:
    return {id: (start, end) for start, end, id in network.graph.edges(keys=True)}


def _unused(name: str, taken: Collection[str]) -> str:
    return next(each for n in count(1) if (each := name if n == 1 else f"{name}-{n}") not in taken)


def _balancing_id(terminal: str) -> str:
    return f"BV-{terminal}"


def _is_throttle(link: object) -> bool:
    return isinstance(link, Valve) and link.type == "throttle"
