"""A model made ready to solve: its layout, its patterns, tanks and switches, and its conditions at time 0."""

from typing import assert_never

import numpy as np

from netpump.errors import InputError
from netpump.model.collector import without_collection
from netpump.model.elements import Junction, Main, Outlet, Pump, Tank, Valve
from netpump.model.resolve import Model
from netpump.physics import friction
from netpump.solver.coefficients import laws_of
from netpump.solver.commands import obey, written_command
from netpump.solver.layout import Layout
from netpump.solver.openings import Opening, openings
from netpump.solver.schedule import PatternSchedule, fixed_flows
from netpump.solver.state import Conditions
from netpump.solver.storage import Storage
from netpump.solver.switches import Switches

_MAIN_EXPONENT = 1.85
# In m. It only scales the first guess at the flow of a nozzle, emitter or leak.
_TYPICAL_NOZZLE_HEAD = 20.0


class System(Layout):
    """A `Layout` with its `storage` (tanks with a size), `schedule` (patterns) and `switches` (simple controls)."""

    @without_collection()
    def __init__(self, model: Model) -> None:
        refuse_unsized(model)
        to_air, flows = openings(model), fixed_flows(model)
        by_pressure = model.settings.demand.required_pressure is not None
        driven_ids = list(dict.fromkeys(id for id, _, _ in flows)) if by_pressure else []
        super().__init__(model, [opening.node for opening in to_air], driven_ids)
        self.storage = Storage(self)
        self.schedule = PatternSchedule(self, flows)
        self.switches = Switches(self, self.storage, self.schedule.time.clock)
        self._at_start = self._first_conditions(to_air)

    def conditions(self) -> Conditions:
        """A new copy of the conditions at time 0. It has the fixed flows, but no design flows.

        A pump with no curve adds no head.
        """
        return self._at_start.copy()

    def _first_conditions(self, to_air: list[Opening]) -> Conditions:
        conditions = Conditions.all_open(self.elevation.copy(), laws_of(self.model, self.link_count))
        for node in self.supplies:
            self._set_supply(conditions, node)
        self._set_nozzles(conditions)
        self._set_openings(conditions, to_air)
        self._set_driven_demands(conditions)
        for i, link in enumerate(self.model.links.values()):
            if link.status != "open" or self.one_way[i] or isinstance(link, (Pump, Valve)):
                obey(self, conditions, written_command(self, link))
        self.schedule.apply(conditions, 0)
        self.switches.act(conditions, 0, np.zeros(len(self.storage.tanks)))
        if self.model.settings.time:
            self.storage.set_limits(conditions, self.storage.first)
        return conditions

    def _set_supply(self, conditions: Conditions, i: int) -> None:
        match node := self.model.nodes[self.node_ids[i]]:
            case Tank():
                self._set_tank(conditions, i, node)
            case Main():
                self._set_main(conditions, i, node)
            case Junction():
                pass
            case _:
                assert_never(node)

    def _set_tank(self, conditions: Conditions, i: int, tank: Tank) -> None:
        """H = z + level + p/ρg. Where the method counts velocity head, a pipe loses v²/2g as it discharges here."""
        conditions.head[i] += tank.level + tank.pressure / self.model.ambient.weight
        if self.model.settings.method.velocity_head:
            for link, sign in self.last_pipes(i):
                exits = conditions.laws.exit_forward if sign > 0 else conditions.laws.exit_backward
                exits[link] = friction.velocity_head_resistance(self.model.conduits[self.link_ids[link]].bore)

    def _set_main(self, conditions: Conditions, i: int, main: Main) -> None:
        """p = p_static − (p_static − p_residual)·(Q/Q_test)^1.85, the usual line through a hydrant flow test."""
        laws, weight = conditions.laws, self.model.ambient.weight
        conditions.head[i] += main.pressure / weight
        if main.at_flow and main.residual_pressure is not None:
            link = self.supply_of[i]
            conditions.head[self.end[link]] = conditions.head[i]
            drop = (main.pressure - main.residual_pressure) / weight
            laws.resistance[link] = drop / main.at_flow**_MAIN_EXPONENT
            laws.exponent[link], laws.typical[link] = _MAIN_EXPONENT, main.at_flow / 2

    def _set_nozzles(self, conditions: Conditions) -> None:
        """Q = K·√p, with K in m³/s per √Pa. As a loss of head, h = Q²/(K²·ρ·g). A nozzle draws nothing in."""
        model, laws = self.model, conditions.laws
        for node, link in self.nozzle_of.items():
            outlet = model.nodes[self.node_ids[node]]
            flow_at_one_metre = model.draws[outlet.id].k_factor * model.ambient.weight**0.5
            laws.minor[link] = flow_at_one_metre**-2
            laws.typical[link] = flow_at_one_metre * _TYPICAL_NOZZLE_HEAD**0.5
            conditions.forward[link] = isinstance(outlet, Outlet) and outlet.status == "open"
            conditions.backward[link] = False

    def _set_openings(self, conditions: Conditions, to_air: list[Opening]) -> None:
        """Q = c·hⁿ. As a loss of head, h = (Q/c)^(1/n)."""
        laws = conditions.laws
        for link, (_, coefficient, exponent, backflow) in zip(self.openings.tolist(), to_air, strict=True):
            laws.resistance[link], laws.exponent[link] = coefficient ** (-1 / exponent), 1 / exponent
            laws.typical[link] = coefficient * _TYPICAL_NOZZLE_HEAD**exponent
            conditions.backward[link] = backflow

    def _set_driven_demands(self, conditions: Conditions) -> None:
        """The part of their law that never changes. `PatternSchedule` sets the rest, which follows the demand."""
        links, demand = self.driven_demands, self.model.settings.demand
        conditions.laws.exponent[links], conditions.backward[links] = 1 / demand.exponent, False
        conditions.head[self.end[links]] += demand.zero_flow_pressure / self.model.ambient.weight


def refuse_unsized(model: Model) -> None:
    """Raise `InputError` if any pipe still has `size: auto`."""
    if unsized := model.unsized():
        others = f", as in {len(unsized) - 1} more" if len(unsized) > 1 else ""
        raise InputError([model.problem(unsized[0], f"its size is 'auto'{others}; `netpump size` chooses sizes")])
