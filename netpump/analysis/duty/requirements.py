"""The definition of a duty as linear inequalities, near one solved state.

Each row is a margin that must not be negative, with how it follows the flows and heads (the unknowns of a `Response`).
Every margin is in metres: a flow counts as the search's reference head for each 100 % of its own size.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, csr_array

from netpump.analysis.duty.brief import MOST_OVERFEED, DutyBrief
from netpump.analysis.duty.layout import pumps_side_by_side
from netpump.analysis.duty.least_head import TOLERANCE
from netpump.analysis.needs import Needs
from netpump.physics import Floats, Ints
from netpump.solver.state import ACTIVE, State
from netpump.solver.system import System

# No pump gives more than this, in m. It ends a search for a need that more head helps, but never meets.
HIGHEST_HEAD = 1e4
# What a margin costs for each metre that it is short, beside the power of the reference flow at 1 m.
EXCESS_COST, UNEQUAL_SHARE_COST = 300.0, 30.0
# A pump with no flow takes no power at any head, so it is charged for this share of the reference flow.
_IDLE_FLOW = 1e-5
# Of two terminals in line either could be throttled. This share of the power that it burns leaves the larger open.
_THROTTLE_COST = 1e-5


class Rank(IntEnum):
    """Where not every row can be met, each rank is met as nearly as it can be before the next has a say."""

    STEP = 0  # how far one step may go; always met
    PHYSICAL = 1  # pumps add head and pass flow forwards; throttles lose head
    TOLD = 2  # a pump's design_flow, design_head or control
    NEED = 3  # minimum pressures and terminals' flows
    TANK = 4  # tanks get what leaves them
    COST = 5  # may be short, at a price


@dataclass(slots=True)
class Requirements:
    """Rows gathered a group at a time. A row's `subject` is its link, its tank, or its place among the needs."""

    system: System
    values: list[Floats] = field(default_factory=list)
    ranks: list[Ints] = field(default_factory=list)
    weights: list[Floats] = field(default_factory=list)
    groups: dict[str, tuple[slice, Ints]] = field(default_factory=dict)
    count: int = 0
    _entries: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)

    def add(
        self,
        name: str,
        rank: Rank,
        subjects: ArrayLike,
        values: ArrayLike,
        *terms: tuple[ArrayLike, ArrayLike],
        weight: ArrayLike = 1.0,
    ) -> None:
        """Add a row for each subject. Each term is the unknown that the rows follow, and the rate at which they do."""
        subjects = np.asarray(subjects, dtype=np.intp)
        if not (count := len(subjects)):
            return
        rows = np.arange(self.count, self.count + count)
        self.groups[name] = slice(self.count, self.count + count), subjects
        self.values.append(np.broadcast_to(np.asarray(values, dtype=float), count))
        self.ranks.append(np.full(count, rank.value))
        self.weights.append(np.broadcast_to(np.asarray(weight, dtype=float), count))
        for unknowns, rates in terms:
            self._entries.append((rows, np.broadcast_to(unknowns, count), np.broadcast_to(rates, count)))
        self.count += count

    def drop_terms(self, links: ArrayLike, rate: ArrayLike) -> tuple[tuple[Ints, Floats], tuple[Ints, Floats]]:
        """The terms of the fall in head from `from` to `to`."""
        system, links, rate = self.system, np.asarray(links, dtype=np.intp), np.asarray(rate, dtype=float)
        return (system.link_count + system.start[links], rate), (system.link_count + system.end[links], -rate)

    def matrix(self) -> csr_array:
        rows, columns, rates = map(np.concatenate, zip(*self._entries, strict=True))
        shape = self.count, self.system.link_count + self.system.node_count
        return csr_array(coo_array((rates.astype(float), (rows, columns)), shape=shape))

    def row(self, name: str, subject: int) -> int:
        rows, subjects = self.groups[name]
        return int(rows.start + np.flatnonzero(subjects == subject)[0])

    def of_group(self, name: str, by_row: Floats) -> dict[int, float]:
        """A group's figures among those of every row, by subject, where they are more than rounding."""
        rows, subjects = self.groups.get(name, (slice(0), np.empty(0, dtype=np.intp)))
        return {s: each for s, each in zip(subjects.tolist(), by_row[rows].tolist(), strict=True) if each > 1e-9}

    def short(self, name: str) -> dict[int, float]:
        """How far short each subject of a group is, for those that are."""
        if name not in self.groups:
            return {}
        rows, subjects = self.groups[name]
        values = np.concatenate(self.values)[rows]
        failing = values < -20 * TOLERANCE
        return dict(zip(subjects[failing].tolist(), (-values[failing]).tolist(), strict=True))


@dataclass(frozen=True, slots=True)
class Scale:
    """A `flow` and a `head` of the plant's own order. `idle` weighs the pumps' heads where none passes any flow."""

    flow: float
    head: float
    idle: Mapping[int, float]


class DutyRows:
    """States the definition at one state. `cost` is how the hydraulic power follows each unknown.

    `throttles` has the links that the search may throttle, with the sign of their flow. `sharing` has the sets of pumps
    side by side.
    """

    def __init__(
        self,
        system: System,
        brief: DutyBrief,
        state: State,
        scale: Scale,
        throttles: dict[int, float],
        sharing: list[list[int]],
    ) -> None:
        self.system, self.brief, self.state, self.scale = system, brief, state, scale
        self.rows, self.cost = Requirements(system), np.zeros(system.link_count + system.node_count)
        self.drop = state.head[system.start] - state.head[system.end]
        self.loss, self.slope = brief.conditions.laws.at(state.flow)
        self._pumps()
        self._told()
        self._pressures()
        self._throttles(throttles)
        self._terminals()
        self._tanks()
        self._shares(sharing)

    def _pumps(self) -> None:
        """Power is ΣQ·H. A pump that is told its flow may have head to throttle, which is no gain in power."""
        rows, pumps = self.rows, np.array(list(self.brief.pumps), dtype=np.intp)
        briefs, flow, lift = list(self.brief.pumps.values()), self.state.flow[pumps], -self.drop[pumps]
        idle = _IDLE_FLOW * np.array([self.scale.idle.get(pump, 1.0) for pump in self.brief.pumps])
        share = np.maximum(flow, 0.0) / self.scale.flow + idle
        self.cost[pumps] += np.nan_to_num(np.maximum(lift, 0.0)) / self.scale.flow
        for unknowns, rates in rows.drop_terms(pumps, -share):
            np.add.at(self.cost, unknowns, rates)
        rate = self.scale.head / np.maximum(np.abs(flow), 1e-3 * self.scale.flow)
        rows.add("forwards", Rank.PHYSICAL, pumps, rate * flow, (pumps, rate))
        rows.add("highest", Rank.PHYSICAL, pumps, HIGHEST_HEAD - lift, *rows.drop_terms(pumps, 1.0))
        throttled = np.array([brief.flow is not None and not brief.controlled for brief in briefs])
        for name, rank, which in (("adds head", Rank.PHYSICAL, ~throttled), ("surplus", Rank.COST, throttled)):
            weight = 1.001 * share[which] if rank is Rank.COST else 1.0
            rows.add(name, rank, pumps[which], lift[which], *rows.drop_terms(pumps[which], -1.0), weight=weight)

    def _told(self) -> None:
        rows, briefs = self.rows, self.brief.pumps
        pumps = [pump for pump, brief in briefs.items() if brief.flow]
        told = np.array([briefs[pump].flow for pump in pumps], dtype=float)
        over, rate = self.state.flow[pumps] - told, self.scale.head / told
        rows.add("flow reached", Rank.TOLD, pumps, rate * over, (pumps, rate))
        rows.add("flow not passed", Rank.TOLD, pumps, -rate * over, (pumps, -rate))

        pumps = [pump for pump, brief in briefs.items() if brief.head]
        spare = np.array([briefs[pump].head for pump in pumps], dtype=float) + self.drop[pumps]
        rows.add("head not passed", Rank.PHYSICAL, pumps, spare, *rows.drop_terms(pumps, 1.0))
        for name, rank, with_flow in (("head reached", Rank.TOLD, False), ("head used", Rank.COST, True)):
            which = np.array([(briefs[pump].flow is not None) == with_flow for pump in pumps], dtype=bool)
            links = np.array(pumps, dtype=np.intp)[which]
            rows.add(name, rank, links, -spare[which], *rows.drop_terms(links, -1.0), weight=UNEQUAL_SHARE_COST)

        # Of two sets that disagree, the one with the higher set point holds it.
        set_points = {pump: brief.set_point for pump, brief in briefs.items() if brief.set_point}
        needs = Needs(self.system, list(set_points.values()))
        margins, heads = needs.margins(self.state), self.system.link_count + needs.nodes
        rows.add("set point reached", Rank.TOLD, list(set_points), margins, (heads, 1.0))
        rows.add("set point not passed", Rank.TOLD, list(set_points), -margins, (heads, -1.0), weight=1e-2)

    def _pressures(self) -> None:
        needs = Needs(self.system, self.brief.needs)
        heads = self.system.link_count + needs.nodes
        self.rows.add("pressures", Rank.NEED, np.arange(len(heads)), needs.margins(self.state), (heads, 1.0))

    def _throttles(self, throttles: dict[int, float]) -> None:
        """A throttled link loses at least what its own law does."""
        links, sign = np.array(list(throttles), dtype=np.intp), np.array(list(throttles.values()))
        self._add_spare_head("throttles", Rank.PHYSICAL, links, sign)
        rate = sign * self.scale.head / self.scale.flow
        self.rows.add("throttled forwards", Rank.PHYSICAL, links, rate * self.state.flow[links], (links, rate))
        burnt = _THROTTLE_COST * self.state.flow[links] / self.scale.flow
        for unknowns, rates in self.rows.drop_terms(links, burnt):
            np.add.at(self.cost, unknowns, rates)

    def _terminals(self) -> None:
        """A terminal whose flow is imposed needs the head for it. Any other needs the flow, and pays for more."""
        flows = self.brief.terminals | self.brief.open_terminals
        links, design = np.array(list(flows), dtype=np.intp), np.array(list(flows.values()))
        imposed = ~np.isnan(self.brief.conditions.pinned[links])
        self._add_spare_head("terminal heads", Rank.NEED, links[imposed], np.sign(design[imposed]))
        links, design = links[~imposed], design[~imposed]
        rate = self.scale.head / design
        over = rate * (self.state.flow[links] - design)
        self.rows.add("terminal flows", Rank.NEED, links, over, (links, rate))
        released = np.isin(links, list(self.brief.released))
        room = (MOST_OVERFEED - 1) * self.scale.head - over[released]
        self.rows.add(
            "most overfeed", Rank.TOLD, links[released], room, (links[released], -rate[released]), weight=1e-2
        )
        balanced = np.isin(links, list(self.brief.terminals))
        links, weight = links[balanced], EXCESS_COST * np.abs(design[balanced]) / self.scale.flow
        self.rows.add("excess", Rank.COST, links, -over[balanced], (links, -rate[balanced]), weight=weight)

    def _add_spare_head(self, name: str, rank: Rank, links: Ints, sign: Floats) -> None:
        spare = sign * (self.drop[links] - self.loss[links])
        self.rows.add(name, rank, links, spare, *self.rows.drop_terms(links, sign), (links, -sign * self.slope[links]))

    def _tanks(self) -> None:
        system, state, rate = self.system, self.state, self.scale.head / self.scale.flow
        for tank in self.brief.tanks:
            links = system.links_at[tank]
            # A float valve that is regulating passes just what leaves.
            if not any(link in self.brief.conditions.floats and state.status[link] == ACTIVE for link in links):
                rates = np.where(system.end[links] == tank, rate, -rate)
                terms = zip(links, rates, strict=True)
                self.rows.add(f"tank {tank}", Rank.TANK, [tank], rates @ state.flow[links], *terms)

    def _shares(self, sharing: list[list[int]]) -> None:
        rate = self.scale.head / self.scale.flow
        for pumps in sharing:
            counts = np.array([pumps_side_by_side(self.system, pump) for pump in pumps])
            shares, flow = counts / counts.sum(), self.state.flow[pumps]
            of_total = ((pump, -rate * shares) for pump in pumps)
            over = rate * (flow - shares * flow.sum())
            self.rows.add(f"share {pumps}", Rank.COST, pumps, over, (pumps, rate), *of_total, weight=UNEQUAL_SHARE_COST)
