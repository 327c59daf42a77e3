"""Patterns: the demands, surfaces and pump speeds of each period."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from netpump.errors import listing
from netpump.model.elements import Outlet, Tank
from netpump.model.resolve import Model
from netpump.model.settings import Time
from netpump.physics import Floats, totals
from netpump.solver.commands import Command, obey
from netpump.solver.state import Conditions

if TYPE_CHECKING:
    from netpump.solver.system import System


def fixed_flows(model: Model) -> list[tuple[str, float, str | None]]:
    """Each fixed draw of an open outlet: its id, its flow and its pattern."""
    found, nodes, usual = [], model.nodes, model.settings.demand.pattern
    for id, draw in model.draws.items():
        if isinstance(node := nodes[id], Outlet) and node.status == "open":
            flow, own = draw.flow, node.pattern or usual
            for each in node.demands or ():
                flow -= each.flow
                if each.flow:
                    found.append((id, each.flow, each.pattern or own))
            if abs(flow) > 1e-15:
                found.append((id, flow, own))
    return found


class Schedule:
    """What the patterns make of a system at any time, in seconds from its start."""

    def __init__(self, system: "System", flows: list[tuple[str, float, str | None]]) -> None:
        self.system, model = system, system.model
        self.time, self._patterns = model.settings.time or Time(), model.settings.patterns or {}
        self._names = {name: j for j, name in enumerate(dict.fromkeys(name for *_, name in flows))}
        self._nodes = np.array([system.node_at[id] for id, *_ in flows], dtype=np.intp)
        self._flows = model.settings.demand.multiplier * np.array([flow for _, flow, _ in flows])
        self._uses = np.array([self._names[name] for *_, name in flows], dtype=np.intp)
        supplies = (model.nodes[system.node_ids[i]] for i in system.supplies)
        self._surfaces = [node for node in supplies if isinstance(node, Tank) and node.pattern is not None]
        pumps = map(model.pump, model.pumps)
        self._pumps = [pump for pump in pumps if pump.pattern is not None and pump.status != "closed"]

    def period(self, time: int) -> int:
        return (time + round(self.time.pattern_start)) // round(self.time.pattern_step)

    def factor(self, pattern: str | None, time: int) -> float:
        if pattern is None:
            return 1.0
        factors = self._patterns[pattern]
        return factors[self.period(time) % len(factors)]

    def flows(self, time: int | None) -> Floats:
        """Each of the fixed flows at a time, or with none at the peak of its pattern."""
        patterns = self._patterns
        factors = [self.factor(n, time) if time is not None else max(patterns[n]) if n else 1.0 for n in self._names]
        return self._flows * np.array(factors)[self._uses]

    def set_demands(self, conditions: Conditions, time: int | None) -> None:
        conditions.demand = totals(self._nodes, self.flows(time), self.system.node_count)
        if self.system.driven_demands.size:
            self._drive_by_pressure(conditions)

    def apply(self, conditions: Conditions, time: int) -> None:
        system = self.system
        self.set_demands(conditions, time)
        for tank in self._surfaces:
            surface = (tank.elevation + tank.level) * self.factor(tank.pattern, time)
            conditions.head[system.node_at[tank.id]] = surface + tank.pressure / system.model.ambient.weight
        for pump in self._pumps:
            speed = self.factor(pump.pattern, time)
            obey(system, conditions, Command(system.link_at[pump.id], not speed, speed))

    def notes(self, at_peak: bool) -> Iterator[str]:
        """Which moment of the patterns the figures are for."""
        patterns = {name: self._patterns[name] for name in self._names if name is not None}
        if at_peak:
            if varying := [name for name, factors in patterns.items() if min(factors) < max(factors)]:
                yield f"the duty takes each of these patterns of demand at its peak: {listing(varying, most=3)}"
        elif low := [name for name, factors in patterns.items() if 0 <= self.factor(name, 0) < max(factors)]:
            shares = (f"{name} ({self.factor(name, 0) / max(patterns[name]):.0%})" for name in low)
            yield (
                f"this is time 0, when these patterns are below their peak: {listing(shares, most=3)}; "
                "time.pattern_start chooses another time, and `netpump simulate` takes them all"
            )

    def _drive_by_pressure(self, conditions: Conditions) -> None:
        """Move each demand D to its link, which passes up to D, at p − p₀ = (p_required − p₀)·(Q/D)^(1/e)."""
        system, demand = self.system, self.system.model.settings.demand
        assert demand.required_pressure is not None
        links = system.driven_demands
        nodes = system.start[links]
        draws = conditions.demand[nodes] > 0
        flow = np.where(draws, conditions.demand[nodes], 1.0)
        conditions.forward[links], conditions.cap[links] = draws, flow
        conditions.demand[nodes[draws]] = 0.0
        laws = conditions.laws = replace(
            conditions.laws, resistance=conditions.laws.resistance.copy(), typical=conditions.laws.typical.copy()
        )
        span = (demand.required_pressure - demand.zero_flow_pressure) / system.model.ambient.weight
        laws.resistance[links], laws.typical[links] = span / flow ** (1 / demand.exponent), flow
