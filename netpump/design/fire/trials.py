"""Flowing groups of fire outlets, and judging what each gets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netpump.analysis.checks import PRESSURE_SLACK
from netpump.analysis.figures import Check
from netpump.analysis.needs import leaving_velocity_head
from netpump.design.fire.rig import Base, Group, Heads, Rig
from netpump.design.fire.zones import inlet_need
from netpump.design.studies.batch import Failure
from netpump.design.studies.soundness import Solved, Soundness
from netpump.model.elements import Junction, Outlet
from netpump.physics import Floats
from netpump.solver.state import State
from netpump.solver.steady.batch_solver import Drawoff
from netpump.solver.steady.status import FLOW_SLACK


class Delivery(NamedTuple):
    """What a pump does in a case. `inlet_margin` is the pressure that a cascade has to spare before it."""

    flow: float
    head: float
    inlet_margin: float


@dataclass(frozen=True, slots=True)
class Trial:
    """One group flowing, in SI. A pressure is NaN where the outlet is cut off, and the margin is then −∞.

    `margins` are over each outlet's minimum. `lowest` is the other node with least pressure, where they are to keep
    one. `pumps` has those that deliver, by link.
    """

    group: Group
    pressures: list[float]
    flows: list[float]
    margins: list[float]
    lowest: tuple[str, float] | None
    failed: list[Check]
    pumps: dict[int, Delivery]

    @property
    def margin(self) -> float:
        return min(self.margins)


def flow_groups(rig: Rig, groups: Sequence[Group], heads: Heads) -> list[Trial | Failure]:
    inspector, drawoffs = Inspector(rig.base(heads)), [rig.drawoff(group) for group in groups]
    return [
        solved if isinstance(solved, Failure) else inspector.trial(group, drawoff, solved)
        for group, drawoff, solved in zip(groups, drawoffs, inspector.base.states(drawoffs), strict=True)
    ]


def cases_at_once(rig: Rig) -> int:
    """Enough to share the work of a step, and few enough to show progress and bound the memory."""
    return 16 if rig.controlled else min(max(1_000_000 // rig.system.node_count, 32), 256)


class Inspector:
    """Judges the cases of one base."""

    def __init__(self, base: Base) -> None:
        self.base, self.rig, self.system, self.model = base, base.rig, base.rig.system, base.rig.system.model
        self.soundness = Soundness(self.system, base.solved)
        self.kept, self.excused = self._held_elsewhere()
        self.inlets = {pump: inlet_need(self.rig.plant, pump) for pump in self.system.pumps}

    def trial(self, group: Group, drawoff: Drawoff, solved: Solved) -> Trial:
        state, minimums, failed = solved.state, self.rig.setup.minimums, list[Check]()
        pressures = [self.pressure_at(node, state) for node in drawoff.draws]
        margins = []
        for id, node, pressure in zip(group, drawoff.draws, pressures, strict=True):
            left = self.left_at(node, state)
            failed += self._at_outlet(id, pressure, left)
            margins.append(left - minimums[id] if left == left else -np.inf)
        lowest = self.lowest_elsewhere(drawoff, state)
        if lowest and (least := self.rig.setup.elsewhere) is not None and lowest[1] < least - PRESSURE_SLACK:
            failed.append(
                self.soundness.on_pressure("min-pressure").at_least(lowest[0], f"{lowest[0]} has", lowest[1], least)
            )
        is_met = min(margins) >= 0
        failed += (check for check in self.soundness.faults(solved) if check.kind != "vapour-pressure" or is_met)
        pumps = {pump: self._delivery(pump, state) for pump in self.inlets if state.flow[pump] > FLOW_SLACK}
        return Trial(group, pressures, self.rig.drawn(drawoff, state), margins, lowest, failed, pumps)

    def pressure_at(self, node: int, state: State) -> float:
        return float(state.head[node] - self.system.elevation[node]) * self.model.ambient.weight

    def left_at(self, node: int, state: State) -> float:
        """The pressure that is held against a minimum: less the velocity head, where the method counts that."""
        head = float(state.head[node] - self.system.elevation[node])
        if self.model.settings.method.velocity_head and self.model.nodes[self.system.node_ids[node]].kind == "outlet":
            head -= leaving_velocity_head(self.system, state, node)
        return head * self.model.ambient.weight

    def lowest_elsewhere(self, drawoff: Drawoff, state: State) -> tuple[str, float] | None:
        if self.kept is None:
            return None
        heads = state.head - self.kept
        heads[list(drawoff.draws)] = np.nan
        if not np.isfinite(least := np.fmin.reduce(heads)):
            return None
        return self.system.node_ids[int(np.argmax(heads == least))], float(least) * self.model.ambient.weight

    def _delivery(self, pump: int, state: State) -> Delivery:
        need = self.inlets[pump]
        inlet, outlet = float(state.head[need.node]), float(state.head[self.system.end[pump]])
        return Delivery(float(state.flow[pump]), outlet - inlet, (inlet - need.head) * self.model.ambient.weight)

    def _at_outlet(self, id: str, pressure: float, left: float) -> Iterator[Check]:
        least, draw = self.rig.setup.minimums[id], self.rig.setup.model.draws.get(id)
        if pressure != pressure:
            yield Check("unsupplied", id, False, None, least, f"{id} has no supply")
        elif left < least - PRESSURE_SLACK:
            yield self.soundness.on_pressure("min-pressure").at_least(id, f"{id} has", left, least)
        elif draw and draw.max_pressure is not None and pressure > draw.max_pressure + PRESSURE_SLACK:
            yield self.soundness.on_pressure("max-pressure").at_most(id, f"{id} has", pressure, draw.max_pressure)

    def _held_elsewhere(self) -> tuple[Floats | None, list[str]]:
        """The elevation of each node that is to keep a pressure, and the ids that are let off.

        Those are nodes that draw nothing and never had it, such as a pump's inlet.
        """
        if (least := self.rig.setup.elsewhere) is None:
            return None, []
        counted, excused = np.zeros(self.system.node_count, dtype=bool), []
        has_it, flowed = (self.base.pressure >= least - PRESSURE_SLACK).tolist(), self.rig.setup.minimums
        for i, (id, node) in enumerate(self.model.nodes.items()):
            if isinstance(node, Junction):
                draws = isinstance(node, Outlet) and node.status == "open" and self.model.draws[id].draws
                counted[i] = has_it[i] or (draws and not (self.rig.setup.are_fire_outlets and id in flowed))
                excused += [] if counted[i] else [id]
        return np.where(counted, self.system.elevation, np.nan), excused
