"""Paths through a solved network, along its flow."""

from collections.abc import Collection
from copy import copy

import numpy as np

from netpump.analysis.connectivity import supplies_of
from netpump.physics import Mask
from netpump.solver.state import CLOSED, State
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.steady.topology import reachable
from netpump.solver.system import System

# A link, and +1 or −1 for passing it from `from` to `to` or against that.
Step = tuple[int, int]


class FlowPaths:
    """A link is passed in the direction of its flow. One that is open but still is passed either way, as a last choice.

    A path ends at the first tank or main, which `supply` marks.
    """

    def __init__(self, system: System, state: State) -> None:
        self.system = system
        count = len(system.link_ids)
        flow = state.flow[:count]
        live = (state.status[:count] != CLOSED) & ~np.isnan(state.head[system.start[:count]])
        self._moving = np.abs(flow) > FLOW_SLACK
        self._forward, self._backward = live & (flow >= -FLOW_SLACK), live & (flow <= FLOW_SLACK)
        self._backward[system.pumps] = False
        self._size = np.round(np.abs(flow), 10)
        self.supply = supplies_of(system)

    def without(self, links: Collection[int]) -> "FlowPaths":
        """The paths that pass none of these links."""
        paths, kept = copy(self), np.ones_like(self._forward)
        kept[list(links)] = False
        paths._forward, paths._backward = self._forward & kept, self._backward & kept
        return paths

    def either_way(self, links: Mask) -> "FlowPaths":
        """The paths that may also pass these links against their flow, as a circuit may pass its decoupler."""
        paths, both = copy(self), links & (self._forward | self._backward)
        paths._forward, paths._backward = self._forward | both, self._backward | both
        return paths

    def downstream(self, node: int, moving_only: bool = False) -> Mask:
        """The nodes that liquid reaches from one, up to and with the first tank on each way."""
        near, far = self._ways(moving_only)
        onward = ~self.supply[near]
        return reachable(self.system.node_count, near[onward], far[onward], np.array([node]))

    def upstream(self, goal: Mask) -> Mask:
        """The nodes from which liquid reaches a goal."""
        near, far = self._ways(moving_only=False)
        onward = ~self.supply[near]
        return reachable(self.system.node_count, far[onward], near[onward], np.flatnonzero(goal))

    def back(self, node: int, goal: Mask, within: Mask | None = None, avoid: Collection[int] = ()) -> list[Step] | None:
        """The steps from a goal to `node`, found by following the largest inflow back."""
        steps = self._search(node, goal, -1, within, avoid)
        return steps and steps[::-1]

    def onward(
        self, node: int, goal: Mask, within: Mask | None = None, avoid: Collection[int] = ()
    ) -> list[Step] | None:
        """The steps from `node` to a goal, found by following the largest outflow."""
        return self._search(node, goal, 1, within, avoid)

    def only(self, node: int) -> Mask:
        return np.arange(self.system.node_count) == node

    def _ways(self, moving_only: bool) -> tuple[np.ndarray, np.ndarray]:
        links = self._moving if moving_only else np.ones_like(self._moving)
        forward, backward = np.flatnonzero(self._forward & links), np.flatnonzero(self._backward & links)
        start, end = self.system.start, self.system.end
        return np.append(start[forward], end[backward]), np.append(end[forward], start[backward])

    def _search(
        self, first: int, goal: Mask, way: int, within: Mask | None, avoid: Collection[int]
    ) -> list[Step] | None:
        """Depth first, the largest flow first. `way` is +1 to go with the flow, and −1 to go back along it."""
        system = self.system
        came_by: dict[int, tuple[int, Step] | None] = {}
        todo: list[tuple[int, tuple[int, Step] | None]] = [(first, None)]
        while todo:
            node, by = todo.pop()
            if node in came_by:
                continue
            came_by[node] = by
            if goal[node]:
                steps = []
                while by:
                    steps.append(by[1])
                    by = came_by[by[0]]
                return steps[::-1]
            if self.supply[node]:
                continue
            options = []
            for link in system.links_at[node]:
                sign, other = way if system.start[link] == node else -way, system.other_end(link, node)
                passable = (self._forward if sign > 0 else self._backward)[link] and link not in avoid
                if passable and other not in came_by and (within is None or within[other]):
                    options.append((-self._size[link], system.link_ids[link], other, (link, sign)))
            todo += [(other, (node, step)) for *_, other, step in sorted(options, reverse=True)]
        return None
