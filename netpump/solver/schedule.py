"""Patterns: the demands, surfaces and pump speeds of each period."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from netpump.errors import listing
from netpump.model.elements import Outlet, Tank
from netpump.model.resolve import Model
from netpump.model.settings import Time
from netpump.physics import Floats, totals
from netpump.solver.commands import Command, obey
from netpump.solver.layout import Layout
from netpump.solver.state import Conditions


def fixed_flows(model: Model) -> list[tuple[str, float, str | None]]:
    """Each fixed draw of an open outlet: its id, its flow and its pattern."""
    flows: list[tuple[str, float, str | None]] = []
    nodes, default_pattern = model.nodes, model.settings.demand.pattern
    for id, draw in model.draws.items():
        if isinstance(node := nodes[id], Outlet) and node.status == "open":
            flow, outlet_pattern = draw.flow, node.pattern or default_pattern
            for each in node.demands or ():
                flow -= each.flow
                if each.flow:
                    flows.append((id, each.flow, each.pattern or outlet_pattern))
            if abs(flow) > 1e-15:
                flows.append((id, flow, outlet_pattern))
    return flows


class PatternSchedule:
    """What the patterns make of a network at any time, in seconds from its start."""

    def __init__(self, layout: Layout, flows: list[tuple[str, float, str | None]]) -> None:
        self.layout, model = layout, layout.model
        self.time, self._patterns = model.settings.time or Time(), model.settings.patterns or {}
        self._names = {name: j for j, name in enumerate(dict.fromkeys(name for *_, name in flows))}
        self._nodes = np.array([layout.node_at[id] for id, *_ in flows], dtype=np.intp)
        self._flows = model.settings.demand.multiplier * np.array([flow for _, flow, _ in flows])
        self._uses = np.array([self._names[name] for *_, name in flows], dtype=np.intp)
        supplies = (model.nodes[layout.node_ids[i]] for i in layout.supplies)
        self._surfaces = [node for node in supplies if isinstance(node, Tank) and node.pattern is not None]
        pumps = map(model.pump, model.pumps)
        self._pumps = [pump for pump in pumps if pump.pattern is not None and pump.status != "closed"]

    def period(self, time: int) -> int:
        """How many whole pattern steps have passed."""
        return (time + round(self.time.pattern_start)) // round(self.time.pattern_step)

    def factor(self, pattern: str | None, time: int) -> float:
        """A pattern's multiplier at a time. Patterns repeat, and no pattern means 1."""
        if pattern is None:
            return 1.0
        factors = self._patterns[pattern]
        return factors[self.period(time) % len(factors)]

    def flows(self, time: int | None) -> Floats:
        """Each of the fixed flows at a time. If `time` is None, each is at the peak of its own pattern."""
        if time is None:
            factors = [max(self._patterns[name]) if name else 1.0 for name in self._names]
        else:
            factors = [self.factor(name, time) for name in self._names]
        return self._flows * np.array(factors)[self._uses]

    def set_demands(self, conditions: Conditions, time: int | None) -> None:
        """Replace every demand by the fixed flows at a time, or at their peaks if `time` is None."""
        conditions.demand = totals(self._nodes, self.flows(time), self.layout.node_count)
        if self.layout.driven_demands.size:
            self._drive_by_pressure(conditions)

    def apply(self, conditions: Conditions, time: int) -> None:
        """Set the demands, tank surfaces and pump speeds for a time."""
        layout = self.layout
        self.set_demands(conditions, time)
        for tank in self._surfaces:
            surface = (tank.elevation + tank.level) * self.factor(tank.pattern, time)
            conditions.head[layout.node_at[tank.id]] = surface + tank.pressure / layout.model.ambient.weight
        for pump in self._pumps:
            speed = self.factor(pump.pattern, time)
            obey(layout, conditions, Command(layout.link_at[pump.id], not speed, speed))

    def notes(self, at_peak: bool) -> Iterator[str]:
        """Notes that tell the user which moment of the patterns the figures are for."""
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
        """Move each demand D from its node to its link, which passes D or less.

        Q = D·((p − p₀)/(p_required − p₀))^e between p₀ and p_required, as in EPANET's pressure-driven analysis.
        """
        layout, demand = self.layout, self.layout.model.settings.demand
        assert demand.required_pressure is not None
        links = layout.driven_demands
        nodes = layout.start[links]
        draws = conditions.demand[nodes] > 0
        flow = np.where(draws, conditions.demand[nodes], 1.0)
        conditions.forward[links], conditions.cap[links] = draws, flow
        conditions.demand[nodes[draws]] = 0.0
        laws = conditions.laws = replace(
            conditions.laws, resistance=conditions.laws.resistance.copy(), typical=conditions.laws.typical.copy()
        )
        span = (demand.required_pressure - demand.zero_flow_pressure) / layout.model.ambient.weight
        laws.resistance[links], laws.typical[links] = span / flow ** (1 / demand.exponent), flow
