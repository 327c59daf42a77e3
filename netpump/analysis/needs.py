"""What a network must be given: minimum pressures and terminals' flows, each with a margin in metres of head."""

from dataclasses import dataclass

import numpy as np

from netpump.model.elements import Equipment, Outlet
from netpump.physics import Floats, Ints, friction
from netpump.solver.state import Conditions, State
from netpump.solver.system import System


@dataclass(frozen=True, slots=True)
class Need:
    """A head that `node` must reach; or, for a `terminal`, a drop across that link. `id` names whose need it is."""

    id: str
    node: int
    head: float
    terminal: int | None = None
    at_outlet: bool = False


class Needs:
    """A list of needs, with their margins as one array."""

    def __init__(self, system: System, needs: list[Need]) -> None:
        self.system, self.each = system, needs
        self.nodes: Ints = np.array([need.node for need in needs], dtype=np.intp)
        self._heads = np.array([need.head for need in needs])
        self._terminals = np.array([i for i, need in enumerate(needs) if need.terminal is not None], dtype=np.intp)
        self._returns = np.array(
            [system.other_end(n.terminal, n.node) for n in needs if n.terminal is not None], np.intp
        )
        self._outlets = [
            i for i, need in enumerate(needs) if need.at_outlet and system.model.settings.method.velocity_head
        ]

    def margins(self, state: State) -> Floats:
        """The head that each has to spare; NaN where it is cut off."""
        margins = state.head[self.nodes] - self._heads
        margins[self._terminals] -= state.head[self._returns]
        for i in self._outlets:
            margins[i] -= leaving_velocity_head(self.system, state, self.each[i].node)
        return margins


def pressure_needs(system: System) -> list[Need]:
    """The minimum of every open outlet and every junction that has one."""
    model, needs = system.model, []
    for id, draw in model.draws.items():
        node = model.nodes[id]
        is_outlet = isinstance(node, Outlet)
        if draw.min_pressure is not None and not (isinstance(node, Outlet) and node.status == "closed"):
            head = node.elevation + draw.min_pressure / model.ambient.weight
            needs.append(Need(id, system.node_at[id], head, at_outlet=is_outlet))
    return needs


def terminal_flows(system: System) -> dict[int, float]:
    """The design flow of each terminal, by link."""
    links = enumerate(system.model.links.values())
    return {i: link.design_flow for i, link in links if isinstance(link, Equipment) and link.design_flow}


def terminal_need(system: System, conditions: Conditions, link: int, flow: float) -> Need:
    """The drop that drives a signed flow through a terminal."""
    inlet = (system.start if flow > 0 else system.end)[link]
    return Need(system.link_ids[link], int(inlet), float(conditions.laws.minor[link]) * flow**2, terminal=link)


def leaving_velocity_head(system: System, state: State, node: int) -> float:
    """v²/2g in the fastest pipe that feeds an outlet, where the method counts it."""
    if not system.model.settings.method.velocity_head:
        return 0.0
    heads = (
        friction.velocity_head_resistance(system.model.conduits[system.link_ids[link]].bore) * state.flow[link] ** 2
        for link, sign in system.last_pipes(node)
        if sign * state.flow[link] > 0
    )
    return float(max(heads, default=0.0))
