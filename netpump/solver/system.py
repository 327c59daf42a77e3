"""A model as arrays.

Everything that has a law is a link: a nozzle is one to the open air, and a main one from the town.
"""

from functools import cached_property

import numpy as np

from netpump.errors import InputError
from netpump.model.collector import without_collection
from netpump.model.elements import Main, Outlet, Pipe, Pump, SizedLink, Tank, Valve
from netpump.model.resolve import Model
from netpump.physics import Floats, Ints, friction, totals
from netpump.solver.coefficients import fill_laws
from netpump.solver.commands import obey, written_command
from netpump.solver.laws import Laws
from netpump.solver.openings import Opening, openings
from netpump.solver.schedule import Schedule, fixed_flows
from netpump.solver.state import Conditions
from netpump.solver.storage import Storage
from netpump.solver.switches import Switches

_MAIN_EXPONENT = 1.85
_TYPICAL_NOZZLE_HEAD = 20.0


class System:
    """The model's nodes and links come first, in order. After them, each nozzle, tested main, emitter, leak and
    pressure-driven demand has one more node, at a fixed head, and one more link, from the model's node to it.

    `fixed` nodes have a given head, and `source` nodes are those of them that can supply. `holds` is the node whose
    head a pressure valve keeps, or −1. `plain` links are pipes whose law never depends on a status of their own.
    """

    @without_collection()
    def __init__(self, model: Model) -> None:
        refuse_unsized(model)
        self.model = model
        self.node_ids, self.link_ids = list(model.nodes), list(model.links)
        self.node_at = {id: i for i, id in enumerate(self.node_ids)}
        self.link_at = {id: i for i, id in enumerate(self.link_ids)}
        nodes, links = list(model.nodes.values()), list(model.links.values())
        nozzles = [self.node_at[id] for id, draw in model.draws.items() if draw.k_factor]
        mains = [i for i, node in enumerate(nodes) if isinstance(node, Main) and node.at_flow]
        to_air, flows = openings(model), fixed_flows(model)
        by_pressure = model.settings.demand.required_pressure is not None
        driven = list(dict.fromkeys(self.node_at[id] for id, *_ in flows)) if by_pressure else []
        hosts = [*nozzles, *mains, *(self.node_at[opening.node] for opening in to_air), *driven]
        self.node_count, self.link_count = len(nodes) + len(hosts), len(links) + len(hosts)
        self.nozzle_of = {node: len(links) + j for j, node in enumerate(nozzles)}
        self.supply_of = {node: len(links) + len(nozzles) + j for j, node in enumerate(mains)}
        self.driven_demands: Ints = np.arange(self.link_count - len(driven), self.link_count)
        self.openings: Ints = np.arange(len(to_air)) + len(links) + len(nozzles) + len(mains)
        self.start: Ints = np.array([self.node_at[link.start] for link in links] + hosts, dtype=np.intp)
        self.end: Ints = np.array(
            [self.node_at[link.end] for link in links] + list(range(len(nodes), self.node_count)), dtype=np.intp
        )
        self.elevation: Floats = np.array(
            [node.elevation for node in (*nodes, *(nodes[i] for i in hosts))], dtype=float
        )
        self.supplies = [i for i, node in enumerate(nodes) if isinstance(node, (Tank, Main))]
        self.source = np.zeros(self.node_count, dtype=bool)
        self.source[[self.end[self.supply_of[i]] if i in self.supply_of else i for i in self.supplies]] = True
        self.fixed = self.source | (np.arange(self.node_count) >= len(nodes))
        self.pumps = [self.link_at[id] for id in model.pumps]
        self.plain = np.array([isinstance(link, Pipe) for link in links] + [False] * len(hosts), dtype=bool)
        self.holds = np.full(self.link_count, -1, dtype=np.intp)
        self.one_way = np.zeros(self.link_count, dtype=bool)
        self.storage, self.schedule, self.switches = Storage(self), Schedule(self, flows), Switches(self)
        self._base = self._first_conditions(to_air)

    def conditions(self) -> Conditions:
        """The model as it is at time 0, with fixed flows for its demands. A pump with no curve adds no head."""
        return self._base.copy()

    def pump(self, link: int) -> Pump:
        return self.model.pump(self.link_ids[link])

    def pressures(self, head: Floats) -> Floats:
        """The gauge pressure at every node, from its head."""
        return (head - self.elevation) * self.model.ambient.weight

    def link_name(self, link: int) -> str:
        """A link's id; for a nozzle or a main, that of its node."""
        return self.link_ids[link] if link < len(self.link_ids) else self.node_ids[self.start[link]]

    def gauge(self, node: int, variable: str) -> tuple[float, float]:
        """The datum and scale that make a node's head its "head", "level" or "pressure"."""
        record, weight = self.model.nodes[self.node_ids[node]], self.model.ambient.weight
        if variable == "level":
            return record.elevation + (record.pressure / weight if isinstance(record, Tank) else 0.0), 1.0
        return (record.elevation, weight) if variable == "pressure" else (0.0, 1.0)

    def net_inflow(self, flow: Floats) -> Floats:
        return totals(self.end, flow, self.node_count) - totals(self.start, flow, self.node_count)

    @cached_property
    def links_at(self) -> list[list[int]]:
        """The model's links at each of its nodes."""
        found: list[list[int]] = [[] for _ in self.node_ids]
        count = len(self.link_ids)
        for link, ends in enumerate(zip(self.start[:count].tolist(), self.end[:count].tolist(), strict=True)):
            for node in ends:
                found[node].append(link)
        return found

    def other_end(self, link: int, node: int) -> int:
        return int(self.start[link] + self.end[link]) - node

    def last_pipes(self, node: int) -> list[tuple[int, int]]:
        """The pipes that discharge at a node, past any valve or hose, each with the sign of a flow towards it."""
        found = []
        for link in self.links_at[node]:
            near = node
            while not isinstance(record := self.model.links[self.link_ids[link]], Pipe | Pump):
                near = self.other_end(link, near)
                if len(self.links_at[near]) != 2 or self.fixed[near] or near == node:
                    break
                link = sum(self.links_at[near]) - link
            if isinstance(record, Pipe) and "exit" not in (record.fittings or ()):
                found.append((link, 1 if self.end[link] == near else -1))
        return found

    def _first_conditions(self, to_air: list[Opening]) -> Conditions:
        count, model = self.link_count, self.model
        laws = Laws.lossless(count, explicit_friction=model.settings.method.friction == "darcy-swamee-jain")
        fill_laws(laws, model)
        conditions = Conditions(
            demand=np.zeros(self.node_count),
            head=self.elevation.copy(),
            forward=np.ones(count, dtype=bool),
            backward=np.ones(count, dtype=bool),
            cap=np.full(count, np.inf),
            hold=np.full(count, np.nan),
            pinned=np.full(count, np.nan),
            laws=laws,
            curves={},
            closed=np.zeros(count, dtype=bool),
            setting=np.full(count, np.nan),
            full=np.zeros(self.node_count, dtype=bool),
            empty=np.zeros(self.node_count, dtype=bool),
            floats=set(),
            max_lift={},
        )
        for node in self.supplies:
            self._set_supply(conditions, node)
        self._set_outflows(conditions, to_air)
        self._set_links(conditions)
        self.schedule.apply(conditions, 0)
        self.switches.act(conditions, 0, np.zeros(len(self.storage.tanks)))
        if model.settings.time:
            self.storage.set_limits(conditions, self.storage.first)
        return conditions

    def _set_supply(self, conditions: Conditions, i: int) -> None:
        node, weight = self.model.nodes[self.node_ids[i]], self.model.ambient.weight
        if isinstance(node, Tank):
            conditions.head[i] += node.level + node.pressure / weight
            for link, sign in self.last_pipes(i) if self.model.settings.method.velocity_head else ():
                exits = conditions.laws.exit_forward if sign > 0 else conditions.laws.exit_backward
                exits[link] = friction.velocity_head_resistance(self.model.conduits[self.link_ids[link]].bore)
        elif isinstance(node, Main):
            conditions.head[i] += node.pressure / weight
            if node.at_flow and node.residual_pressure is not None:
                link = self.supply_of[i]
                conditions.head[self.end[link]] = conditions.head[i]
                drop = (node.pressure - node.residual_pressure) / weight
                conditions.laws.resistance[link] = drop / node.at_flow**_MAIN_EXPONENT
                conditions.laws.exponent[link], conditions.laws.typical[link] = _MAIN_EXPONENT, node.at_flow / 2

    def _set_outflows(self, conditions: Conditions, to_air: list[Opening]) -> None:
        model, laws = self.model, conditions.laws
        for node, link in self.nozzle_of.items():
            outlet = model.nodes[self.node_ids[node]]
            per_root_metre = model.draws[outlet.id].k_factor * model.ambient.weight**0.5
            laws.minor[link], laws.typical[link] = per_root_metre**-2, per_root_metre * _TYPICAL_NOZZLE_HEAD**0.5
            conditions.forward[link], conditions.backward[link] = (
                isinstance(outlet, Outlet) and outlet.status == "open",
                False,
            )
        for link, (_, coefficient, exponent, backflow) in zip(self.openings.tolist(), to_air, strict=True):
            laws.resistance[link], laws.exponent[link] = coefficient ** (-1 / exponent), 1 / exponent
            laws.typical[link], conditions.backward[link] = coefficient * _TYPICAL_NOZZLE_HEAD**exponent, backflow
        driven, demand = self.driven_demands, model.settings.demand
        laws.exponent[driven], conditions.backward[driven] = 1 / demand.exponent, False
        conditions.head[self.end[driven]] += demand.zero_flow_pressure / model.ambient.weight

    def _set_links(self, conditions: Conditions) -> None:
        for i, link in enumerate(self.model.links.values()):
            if isinstance(link, Valve):
                if link.type in ("pressure-reducing", "pressure-sustaining"):
                    self.holds[i] = (self.end if link.type == "pressure-reducing" else self.start)[i]
            elif isinstance(link, SizedLink):
                if self.model.conduits[link.id].one_way or (isinstance(link, Pipe) and link.one_way):
                    self.one_way[i] = True
                elif link.status == "open":
                    continue
            obey(self, conditions, written_command(self, link))


def refuse_unsized(model: Model) -> None:
    if unsized := model.unsized():
        others = f", as in {len(unsized) - 1} more" if len(unsized) > 1 else ""
        raise InputError([model.problem(unsized[0], f"its size is 'auto'{others}; `netpump size` chooses sizes")])
