"""A model's nodes and links, numbered, and how they are joined. Nothing here changes from one solve to the next."""

from collections.abc import Iterable
from functools import cached_property
from typing import assert_never

import numpy as np

from netpump.model.elements import AnyLink, AnyNode, Equipment, Fitting, Junction, Main, Pipe, Pump, Tank, Valve
from netpump.model.resolve import Model
from netpump.physics import Floats, Ints, totals


class Layout:
    """The model's nodes and links come first, in the model's order.

    Anything else whose flow follows a law is a link too. So each nozzle, main with a flow test, emitter, leak and
    pressure-driven demand adds one node at a fixed head (the open air, or the town), and one link from its own node to
    that one. `nozzle_of` and `supply_of` give such links by node; `openings` and `driven_demands` list the others.

    For each node:

    - `fixed`: its head is given.
    - `source`: its head is given, and it can supply liquid.

    For each link:

    - `start`, `end`: its nodes. A flow from start to end is positive.
    - `holds`: the node whose head it keeps, if it is a pressure valve; otherwise −1.
    - `plain`: it is a pipe, so it never regulates and never follows a curve.
    - `one_way`: it stops reverse flow whatever it is told. Pumps and valves are not marked: their commands decide.

    `supplies` lists the nodes of the tanks and mains, and `pumps` the links of the pumps.
    """

    def __init__(self, model: Model, opening_ids: Iterable[str], driven_ids: Iterable[str]) -> None:
        """`opening_ids` has the node of each emitter and leak, and `driven_ids` that of each pressure-driven demand."""
        self.model = model
        nodes, links = list(model.nodes.values()), list(model.links.values())
        self.node_ids, self.link_ids = list(model.nodes), list(model.links)
        self.node_at = {id: i for i, id in enumerate(self.node_ids)}
        self.link_at = {id: i for i, id in enumerate(self.link_ids)}
        self.supplies = [i for i, node in enumerate(nodes) if _is_supply(node)]
        self.pumps = [self.link_at[id] for id in model.pumps]

        nozzles = [self.node_at[id] for id, draw in model.draws.items() if draw.k_factor]
        tested_mains = [i for i in self.supplies if isinstance(main := nodes[i], Main) and main.at_flow]
        openings, driven = [self.node_at[id] for id in opening_ids], [self.node_at[id] for id in driven_ids]
        hosts = [*nozzles, *tested_mains, *openings, *driven]
        self.node_count, self.link_count = len(nodes) + len(hosts), len(links) + len(hosts)
        self.nozzle_of = {node: len(links) + j for j, node in enumerate(nozzles)}
        self.supply_of = {node: len(links) + len(nozzles) + j for j, node in enumerate(tested_mains)}
        self.openings: Ints = np.arange(len(openings)) + len(links) + len(nozzles) + len(tested_mains)
        self.driven_demands: Ints = np.arange(self.link_count - len(driven), self.link_count)

        added_nodes = list(range(len(nodes), self.node_count))
        self.start: Ints = np.array([self.node_at[link.start] for link in links] + hosts, dtype=np.intp)
        self.end: Ints = np.array([self.node_at[link.end] for link in links] + added_nodes, dtype=np.intp)
        elevations = [node.elevation for node in nodes]
        self.elevation: Floats = np.array(elevations + [elevations[i] for i in hosts], dtype=float)
        self.source = np.zeros(self.node_count, dtype=bool)
        self.source[[self.end[self.supply_of[i]] if i in self.supply_of else i for i in self.supplies]] = True
        self.fixed = self.source | (np.arange(self.node_count) >= len(nodes))

        self.holds = np.full(self.link_count, -1, dtype=np.intp)
        self.plain = np.zeros(self.link_count, dtype=bool)
        self.one_way = np.zeros(self.link_count, dtype=bool)
        self._mark_links(links)

    def pump(self, link: int) -> Pump:
        return self.model.pump(self.link_ids[link])

    def link_name(self, link: int) -> str:
        """A link's id; for an added link, such as a nozzle's, the id of its node."""
        return self.link_ids[link] if link < len(self.link_ids) else self.node_ids[self.start[link]]

    def other_end(self, link: int, node: int) -> int:
        return int(self.start[link] + self.end[link]) - node

    @cached_property
    def links_at(self) -> list[list[int]]:
        """The model's links at each of its nodes."""
        links_at: list[list[int]] = [[] for _ in self.node_ids]
        count = len(self.link_ids)
        for link, ends in enumerate(zip(self.start[:count].tolist(), self.end[:count].tolist(), strict=True)):
            for node in ends:
                links_at[node].append(link)
        return links_at

    def last_pipes(self, node: int) -> list[tuple[int, int]]:
        """The pipes that discharge at a node, past any valve or hose, each with the sign of a flow towards it.

        A pipe that lists an `exit` fitting is left out, since it has counted its velocity head already.
        """
        pipes = []
        for link in self.links_at[node]:
            near = node
            while not isinstance(record := self.model.links[self.link_ids[link]], Pipe | Pump):
                near = self.other_end(link, near)
                if len(self.links_at[near]) != 2 or self.fixed[near] or near == node:
                    break
                link = next(other for other in self.links_at[near] if other != link)
            if isinstance(record, Pipe) and "exit" not in (record.fittings or ()):
                pipes.append((link, 1 if self.end[link] == near else -1))
        return pipes

    def net_inflow(self, flow: Floats) -> Floats:
        """What the links bring to each node, less what they take from it, in m³/s."""
        return totals(self.end, flow, self.node_count) - totals(self.start, flow, self.node_count)

    def pressures(self, head: Floats) -> Floats:
        """The gauge pressure at every node in Pa, from its head in m: p = ρ·g·(H − z)."""
        return (head - self.elevation) * self.model.ambient.weight

    def gauge(self, node: int, variable: str) -> tuple[float, float]:
        """The datum and scale for reading a node's "head", "level" or "pressure": reading = (head − datum)·scale."""
        record, weight = self.model.nodes[self.node_ids[node]], self.model.ambient.weight
        if variable == "level":
            return record.elevation + (record.pressure / weight if isinstance(record, Tank) else 0.0), 1.0
        return (record.elevation, weight) if variable == "pressure" else (0.0, 1.0)

    def level(self, head: Floats, node: int) -> float:
        """The level in a tank, in m, whether or not it has a size."""
        return float(head[node]) - self.gauge(node, "level")[0]

    def _mark_links(self, links: list[AnyLink]) -> None:
        self.float_valves: list[int] = []
        for i, link in enumerate(links):
            match link:
                case Pipe():
                    self.plain[i], self.one_way[i] = True, self.model.is_one_way(link)
                case Fitting() | Equipment():
                    self.one_way[i] = self.model.is_one_way(link)
                case Valve():
                    if (held := _held_node(link)) is not None:
                        self.holds[i] = self.node_at[held]
                    if link.type == "float":
                        self.float_valves.append(i)
                case Pump():
                    pass
                case _:
                    assert_never(link)


def _is_supply(node: AnyNode) -> bool:
    match node:
        case Junction():  # outlets too
            return False
        case Tank() | Main():
            return True
        case _:
            assert_never(node)


def _held_node(valve: Valve) -> str | None:
    match valve.type:
        case "pressure-reducing":
            return valve.end
        case "pressure-sustaining":
            return valve.start
        case "flow-control" | "check" | "throttle" | "float" | "pressure-breaker" | "general-purpose" | "positional":
            return None
        case _:
            assert_never(valve.type)
