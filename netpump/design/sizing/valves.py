"""Putting reducing and balancing valves into a network, and setting them."""

from collections.abc import Collection, Iterator, Mapping
from itertools import count

import numpy as np

from netpump.analysis.cases.case import Case
from netpump.analysis.findings import Findings
from netpump.design.rounding import round_setting, rounded_up
from netpump.design.sizing.head_budget import HeadBudget
from netpump.design.sizing.zones import PlannedValve
from netpump.model.elements import Junction, Valve
from netpump.model.network import Network, link_ranks
from netpump.model.resolve import Model
from netpump.model.values.keys import read_keys
from netpump.physics.friction import kv_for

_KV_DIGITS = 4

# The `from` and `to` nodes of each link, by its id.
LinkEnds = dict[str, tuple[str, str]]


def add_reducing_valves(network: Network, planned: list[PlannedValve], units: str) -> dict[str, str]:
    """Add each valve at its highest setting, which leaves the pipes most head. Returns each one's link, by its id."""
    ends, place_in_file = _link_ends(network), link_ranks(network)
    unused_ids = (id for number in count(1) if (id := f"PRV-{number}") not in ends)
    added = {}
    for valve in sorted(planned, key=lambda valve: place_in_file.get(valve.links[0], 0)):
        id = next(unused_ids)
        setting = round_setting(valve.min_setting, valve.max_setting, valve.max_setting, "pressure", units)
        keys = {"type": "pressure-reducing", "setting": setting.text}
        _insert_valve(network, ends, id, keys, valve.links, valve.node, valve.is_upstream_of_links)
        added[id] = valve.links[0]
    return added


def centred_settings(cases: list[Findings], valve_ids: Collection[str], units: str) -> dict[str, str]:
    """Changes that set each reducing valve midway between the least that its zone needs in any case and its setting."""
    budgets, changes = [HeadBudget(findings) for findings in cases], {}
    for id in valve_ids:
        needed = []
        for findings, budget in zip(cases, budgets, strict=True):
            outlet = int(findings.system.end[findings.system.link_at[id]])
            pressure_head = budget.needed_head(outlet) - findings.system.elevation[outlet]
            needed.append(pressure_head * findings.model.ambient.weight)
        highest = reducing_setting(cases[0], id)
        lowest = min(float(np.nanmax([*needed, 0.0])), highest)
        changes[f"valves.{id}.setting"] = round_setting(lowest, highest, (lowest + highest) / 2, "pressure", units).text
    return changes


def reducing_setting(findings: Findings, id: str) -> float:
    """The pressure that a reducing valve is set to, in Pa."""
    system, link = findings.system, findings.system.link_at[id]
    pressure_head = findings.operation.conditions.hold[link] - system.elevation[system.end[link]]
    return float(pressure_head * findings.model.ambient.weight)


def existing_balancing_valves(model: Model) -> dict[str, str]:
    """The id of each balancing valve from an earlier sizing, by its terminal's id."""
    named = {id: model.links.get(_balancing_valve_id(id)) for id in model.links}
    return {id: valve.id for id, valve in named.items() if isinstance(valve, Valve) and valve.type == "throttle"}


def add_balancing_valves(network: Network, cases: list[Case]) -> dict[str, str]:
    """Add or reset a valve after each terminal that has head to spare in every case. Returns each one's terminal."""
    ends, existing, added = _link_ends(network), existing_balancing_valves(cases[0].findings.model), {}
    for terminal, flow, spare_head in _spare_heads(cases):
        # Rounded up, the valve passes a little more than the design flow and never less.
        kv = rounded_up(kv_for(abs(flow), spare_head), _KV_DIGITS)
        if id := existing.get(terminal):
            network.graph.edges[(*ends[id], id)]["kv"] = kv
        else:
            id = _unused_name(_balancing_valve_id(terminal), ends)
            start, end = ends[terminal]
            outlet = end if flow > 0 else start
            _insert_valve(network, ends, id, {"type": "throttle", "kv": kv}, [terminal], outlet, is_upstream=False)
        added[id] = terminal
    return added


def _spare_heads(cases: list[Case]) -> Iterator[tuple[str, float, float]]:
    """Each terminal that always has head to spare, with its flow and that head in the case where it has least."""
    for id in cases[0].findings.model.links:
        heads_and_flows = []
        for case in cases:
            findings = case.findings
            link = findings.system.link_at[id]
            spare_head = findings.balancing_head(link) if case.gives_figures_of(link) else None
            if spare_head is not None and findings.state.flow[link]:
                heads_and_flows.append((spare_head, float(findings.state.flow[link])))
        spare_head, flow = min(heads_and_flows, default=(0.0, 0.0))
        if spare_head:
            yield id, flow, spare_head


def _insert_valve(
    network: Network,
    ends: LinkEnds,
    id: str,
    keys: Mapping[str, object],
    links: list[str],
    node: str,
    is_upstream: bool,
) -> None:
    """Put a valve and a new junction between `links` and the `node` where they meet, and bring `ends` up to date.

    The valve leads from `node` to the links if it `is_upstream`, and otherwise from the links to `node`. It goes
    straight into the graph, since the file's defaults are not meant for it.
    """
    graph = network.graph
    junction = _unused_name(f"{id}-out" if is_upstream else f"{id}-in", graph)
    place = {name: graph.nodes[node][name] for name in ("elevation", "position") if name in graph.nodes[node]}
    graph.add_node(junction, kind=Junction.kind, **place)
    for link in links:
        start, end = ends[link]
        attributes = graph.edges[start, end, link]
        graph.remove_edge(start, end, link)
        ends[link] = (junction, end) if start == node else (start, junction)
        graph.add_edges_from([(*ends[link], link, attributes)])
    ends[id] = (node, junction) if is_upstream else (junction, node)
    graph.add_edge(*ends[id], id, kind=Valve.kind, **read_keys(Valve, keys, []))


def _link_ends(network: Network) -> LinkEnds:
    return {id: (start, end) for start, end, id in network.graph.edges(keys=True)}


def _unused_name(name: str, taken: Collection[str]) -> str:
    """`name`, or else the first of `name-2`, `name-3` and so on that is not taken."""
    if name not in taken:
        return name
    return next(f"{name}-{number}" for number in count(2) if f"{name}-{number}" not in taken)


def _balancing_valve_id(terminal: str) -> str:
    return f"BV-{terminal}"
