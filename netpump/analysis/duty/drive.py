"""Finding the head of pumps that follow no curve: those at their duty, and inverter sets that hold a set point.

Such a pump is a link that adds a fixed head, or one whose flow is imposed. Its speed is never an unknown of the
network's equations: that follows afterwards, from the affinity laws.
"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from netpump.analysis.duty.least_head import TOLERANCE, least_head
from netpump.analysis.duty.trains import Train
from netpump.analysis.needs import Need, Needs
from netpump.errors import NoSolutionError, listing
from netpump.physics import Floats
from netpump.solver.laws import FixedGain
from netpump.solver.state import CLOSED, OPEN, Conditions, State
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.steady.topology import topology_of

_MOST_PASSES = 60


@dataclass(slots=True)
class Goal:
    """What a train must do: meet `needs`, and deliver the `flows` that some of its pumps are told.

    A `controlled` train is on its inverter, which can slow but never throttle. `governs` is the need that set its head,
    and is None where its flow did.
    """

    train: Train
    needs: Needs
    flows: dict[int, float] = field(default_factory=dict)
    controlled: bool = False
    governs: Need | None = None
    by_flow: bool = False


class Drive:
    """Changes `given` until every goal is met, and keeps the `state` that goes with it."""

    def __init__(self, solver: SteadySolver, conditions: Conditions, near: State | None = None) -> None:
        self.solver, self.system, self.conditions = solver, solver.system, conditions
        self._near = near

    @property
    def state(self) -> State:
        assert self._near is not None
        return self._near

    def solve(self) -> State:
        self._near = self.solver.solve(self.conditions, self._near)
        return self._near

    def meet(self, goals: list[Goal]) -> State:
        """Settle each train in turn, from upstream, and again until none moves the others."""
        for goal in goals:
            self._set_gains(goal.train, 0.0)
        for goal in goals:
            self._pin_told(goal)
        heads = None
        for _ in range(_MOST_PASSES):
            before, heads = heads, np.array([self._meet(goal) for goal in goals])
            if len(goals) < 2 or (before is not None and np.allclose(heads, before, rtol=0, atol=100 * TOLERANCE)):
                for goal in goals:
                    self._prime(goal.train)
                return self.state if goals else self.solve()
        names = [self.system.link_ids[pump] for goal in goals for pump in goal.train.pumps]
        raise NoSolutionError(f"the duties of {listing(names)} undo each other; give some of them a curve", names)

    def pin(self, link: int, flow: float) -> bool:
        """Impose a link's flow, unless the other flows already fix it. Returns whether it was imposed."""
        return self._pin_together({link: flow})

    def can_pin(self, link: int) -> bool:
        before, possible = self.conditions.pinned[link], self.pin(link, 0.0)
        self.conditions.pinned[link] = before
        return possible

    def pin_each(self, flows: dict[int, float]) -> None:
        """Impose as many of these flows as can be, in their order."""
        flows = {link: flow for link, flow in flows.items() if not self.conditions.shut[link]}
        if flows and not self._pin_together(flows) and len(flows) > 1:
            items = list(flows.items())
            self.pin_each(dict(items[: len(items) // 2]))
            self.pin_each(dict(items[len(items) // 2 :]))

    def gain(self, pump: int) -> float:
        """The head that a pump adds; none where it is cut off, and only its own where it is shut out."""
        if self.state.status[pump] == CLOSED:
            return -self.conditions.curves[pump].at(0.0)[0]
        return float(np.nan_to_num(self.state.head[self.system.end[pump]] - self.state.head[self.system.start[pump]]))

    def falls_short(self, goal: Goal) -> bool:
        """Whether something that a train serves is still unmet, as no head could meet it."""
        return not (goal.needs.margins(self.state) >= -10 * TOLERANCE).all()

    def _pin_together(self, flows: dict[int, float]) -> bool:
        system, conditions, links = self.system, self.conditions, list(flows)
        conditions.pinned[links] = list(flows.values())
        topology = topology_of(system, conditions, np.where(conditions.shut, CLOSED, OPEN).astype(np.int8))
        floating = topology.wet & ~topology.anchored
        if not (possible := not (floating[system.start[links]] | floating[system.end[links]]).any()):
            conditions.pinned[links] = np.nan
        return possible

    def _meet(self, goal: Goal) -> float:
        goal.governs = None
        if self._pin_told(goal):
            head = self._deliver(goal)
            if goal.controlled and head < -TOLERANCE:
                return self._raise_head(goal, floor=0.0)
            margins = goal.needs.margins(self.state)
            if not (margins < -TOLERANCE).any():
                return head
            found = self._raise_head(goal, floor=max(head, 0.0))
            if found > max(head, 0.0) + TOLERANCE:
                return found
            goal.governs = None
            self._pin_told(goal)
            return self._deliver(goal)
        return self._raise_head(goal, floor=0.0)

    def _prime(self, train: Train) -> None:
        """Move head to the stage before, wherever an equal share leaves a pump's inlet short."""
        for before, stage in reversed(list(pairwise(train.stages))):
            moved = min(max(map(self._lacking, stage)), self.gain(stage[0]))
            if moved > TOLERANCE and not self.system.pump(before[0]).design_head:
                for pumps, change in ((before, moved), (stage, -moved)):
                    self.conditions.curves |= {pump: FixedGain(self.gain(pump) + change) for pump in pumps}
                self.solve()

    def _lacking(self, pump: int) -> float:
        """The head that an inlet lacks: for its `min_suction_pressure`, or else for 0 gauge where it would boil."""
        model, inlet = self.system.model, self.system.start[pump]
        pressure = float(self.state.head[inlet] - self.system.elevation[inlet]) * model.ambient.weight
        least = self.system.pump(pump).min_suction_pressure
        if least is None and pressure + model.ambient.atmosphere < (model.liquid.vapour_pressure or 0.0):
            least = 0.0
        return 0.0 if least is None else (least - pressure) / model.ambient.weight

    def _pin_told(self, goal: Goal) -> bool:
        """Impose the flows of the first stage that is told any. Its other pumps take the mean of them,
        unless needs say what the rest must be.
        """
        self.conditions.pinned[goal.train.pumps] = np.nan
        stage = next((stage for stage in goal.train.stages if goal.flows.keys() & stage), [])
        told = [goal.flows[pump] for pump in stage if pump in goal.flows]
        if len(told) < len(stage) and goal.needs.each and not goal.train.fills:
            stage = []
        goal.by_flow = bool(stage) and all(
            self.pin(pump, goal.flows.get(pump, sum(told) / len(told))) for pump in stage
        )
        if not goal.by_flow:
            self.conditions.pinned[goal.train.pumps] = np.nan
        return goal.by_flow

    def _deliver(self, goal: Goal) -> float:
        """With its flow imposed, a train's head is found at once; its stages then take their shares."""
        train = goal.train
        self._pin_beside(goal, [stage for stage in train.stages if np.isnan(self.conditions.pinned[stage[0]])])
        self._solve_shared(goal, [stage for stage in train.stages if np.isnan(self.conditions.pinned[stage[0]])])
        head = sum(self.gain(stage[0]) for stage in train.stages)
        if len(train.stages) > 1:
            self._set_gains(train, max(head, 0.0))
            self.solve()
        return head

    def _raise_head(self, goal: Goal, floor: float) -> float:
        goal.by_flow = False
        self.conditions.pinned[goal.train.pumps] = np.nan
        self._pin_beside(goal, goal.train.stages)

        def margins_at(extra: float) -> Floats:
            self._set_gains(goal.train, floor + extra)
            self._solve_shared(goal, goal.train.stages)
            return goal.needs.margins(self.state)

        regulated = bool(np.isfinite(self.conditions.hold).any() or np.isfinite(self.conditions.cap).any())
        try:
            extra, index = least_head(margins_at, may_level_off=regulated)
        except NoSolutionError as error:
            raise self._relieved(goal) or error from None
        goal.governs = None if index is None else goal.needs.each[index]
        return floor + extra

    def _relieved(self, goal: Goal) -> NoSolutionError | None:
        """The error of a relief valve with no loss, which would pass any flow before the pressure rose further."""
        system, conditions = self.system, self.conditions
        spilling = (
            (system.holds == system.start)
            & ~np.isnan(conditions.hold)
            & (conditions.laws.minor == 0)
            & conditions.forward
        )
        names = [system.link_ids[valve] for valve in np.flatnonzero(spilling & goal.train.serves[system.start])]
        message = f"{listing(names)} opens below the head that is needed, and spills any flow; raise its setting"
        return NoSolutionError(message, names) if names else None

    def _set_gains(self, train: Train, head: float) -> None:
        """Stages that are told a head take it first, and the rest share what is left by their pumps in line."""
        records = [self.system.pump(stage[0]) for stage in train.stages]
        told = np.array([pump.design_head or 0.0 for pump in records])
        shares = np.array([0 if p.design_head else p.count if p.arrangement == "series" else 1 for p in records])
        if shares.any() and told.sum() <= head:
            gains = told + shares / shares.sum() * (head - told.sum())
        else:
            gains = told * head / told.sum()
        for stage, gain in zip(train.stages, gains.tolist(), strict=True):
            self.conditions.curves.update(dict.fromkeys(stage, FixedGain(gain)))

    def _pin_beside(self, goal: Goal, stages: list[list[int]]) -> None:
        """In each stage one pump sets the head, and the others have their flows imposed."""
        for stage in stages:
            for pump in sorted(stage, key=lambda pump: pump in goal.flows)[1:]:
                self.pin(pump, 0.0)

    def _solve_shared(self, goal: Goal, stages: list[list[int]]) -> None:
        """Solve, and move the imposed flows to their shares of each stage's total, until they are there."""
        followers = [pump for stage in stages for pump in stage if not np.isnan(self.conditions.pinned[pump])]
        if not followers:
            self.solve()
            return
        pinned, damping, last_gap = self.conditions.pinned, 1.0, np.inf
        pinned[followers] = 0.0
        for _ in range(5 * _MOST_PASSES):
            flow = self.solve().flow
            shares = {p: q for stage in stages for p, q in self._shares(goal, stage, float(flow[stage].sum())).items()}
            step = np.array([shares[pump] for pump in followers]) - pinned[followers]
            if (gap := float(np.abs(step).max())) <= 1e-11 + 1e-9 * max(shares.values()):
                return
            damping, last_gap = damping / 2 if gap >= last_gap else damping, gap
            pinned[followers] += damping * step
        names = [self.system.link_ids[pump] for stage in stages for pump in stage]
        raise NoSolutionError(f"{listing(names)} cannot share the flow; give each a design_flow or a curve", names)

    def _shares(self, goal: Goal, stage: list[int], total: float) -> dict[int, float]:
        """Pumps that are told a flow take it first, and the rest share what is left by their pumps side by side."""
        told = {pump: goal.flows[pump] for pump in stage if pump in goal.flows}
        records = {pump: self.system.pump(pump) for pump in stage if pump not in told}
        counts = {pump: record.count if record.arrangement == "parallel" else 1 for pump, record in records.items()}
        left = max(total - sum(told.values()), 0.0) if counts else 0.0
        shares = {pump: flow * (total - left) / sum(told.values()) for pump, flow in told.items()}
        return shares | {pump: left * count / sum(counts.values()) for pump, count in counts.items()}
