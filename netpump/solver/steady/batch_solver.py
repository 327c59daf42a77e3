"""Many cases that differ from one solved state only in what is drawn, solved together.

It is `newton`'s method with a column for each case. All share the base state, its statuses, the ordering, and the
factors of the first step. Cases that load the same nodes of the core are one column. An answer is kept only where its
residuals are small and no status would change; the caller solves the others in full.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.sparse import csr_array

from netpump.model.collector import without_collection
from netpump.physics import Floats, Ints, Mask
from netpump.solver.laws import losses
from netpump.solver.state import OPEN, Conditions, State
from netpump.solver.steady.elimination import Elimination, Factors, TooDenseError
from netpump.solver.steady.newton import FLOW_TOLERANCE, Iterate
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.steady.status import switchable, wanted_statuses

_MOST_ITERATIONS, _VALVE_PASSES = 20, 8
_PRODUCTS_PER_LINK = 40
# Columns are solved in sets of about this many numbers.
_NUMBERS_AT_ONCE, _FEWEST_COLUMNS = 4_000_000, 16
_LEAST_SLOPE = 1e-6
# The most that any link may miss its law by, in m: a tenth of a pascal.
_HEAD_TOLERANCE = 1e-5
_FLOW_SHARE = 1e-6
# The first steps are found in single precision, at half the cost, unless a link that loses next to nothing would
# magnify its rounding. From the first checked step on, residuals are in double, which corrects that rounding.
_SINGLE_PRECISION_STEPS, _FIRST_CHECKED_STEP, _MOST_SINGLE_CONDUCTANCE = 6, 4, 1e4

# The flow that a case adds at each node of the core, and the nozzles that it opens.
_Load = tuple[tuple[tuple[int, float], ...], tuple[int, ...]]
# A rise in each head, the flow in each link that follows a law, and the change in each pressure valve's.
_Column = tuple[Floats, ...]


@dataclass(frozen=True, slots=True)
class Drawoff:
    """A flow added at each of some nodes, and the links of some nozzles that were shut."""

    draws: dict[int, float]
    nozzles: tuple[int, ...] = ()

    def applied(self, conditions: Conditions) -> Conditions:
        conditions = conditions.copy()
        conditions.demand[list(self.draws)] += list(self.draws.values())
        conditions.forward[list(self.nozzles)] = True
        return conditions


def batch_solver_for(solver: SteadySolver, conditions: Conditions, base: State) -> "BatchSolver | None":
    """None where every case needs the full solve."""
    if base.references or base.unheld or conditions.floats or solver.system.switches.on_pressure:
        return None
    try:
        with without_collection():
            return BatchSolver(solver, conditions, base)
    except TooDenseError:
        return None


class BatchSolver:
    """Solves many draw-offs together. `base` is the solution under `conditions`, with no draw-off."""

    def __init__(self, solver: SteadySolver, conditions: Conditions, base: State) -> None:
        # Once it has freed one block this large, glibc keeps smaller ones, which spares each step its page faults.
        np.empty(_NUMBERS_AT_ONCE)
        self.conditions, self.base = conditions, base
        self.system = system = solver.system
        self.branches = branches = solver.newton.branches
        self.topology = topology = solver.topology(conditions, base.status)
        spare = np.zeros(system.link_count, dtype=bool)
        spare[list(system.nozzle_of.values())] = True
        spare &= conditions.shut & topology.anchored[system.start]
        self.links: Ints = np.setdiff1d(np.flatnonzero(topology.by_law | spare), branches.links)
        self.link_row = {link: row for row, link in enumerate(self.links.tolist())}
        self.laws = conditions.laws.take(self.links[:, None])
        arrays = {each.name: getattr(self.laws, each.name) for each in fields(self.laws)}
        self._single_laws = replace(self.laws, **{k: a.astype(np.float32) for k, a in arrays.items() if np.ndim(a)})
        self.curves = {self.link_row[link]: curve for link, curve in conditions.curves.items() if link in self.link_row}
        self.is_open = (~spare[self.links]).astype(float)[:, None]
        self.root = np.arange(system.node_count)
        self.root[branches.nodes] = branches.roots
        self._order_nodes()
        self._flow = base.flow[self.links, None]
        head = np.where(system.fixed, conditions.head, base.head)  # the air behind a shut nozzle has none in the base
        self._drop = (head[system.start[self.links]] - head[system.end[self.links]])[:, None]
        self._demand = self.inflow @ self._flow
        self._branch_laws = conditions.laws.take(branches.links)
        self._switchable = switchable(conditions)
        self._switch_laws = conditions.laws.take(self._switchable)
        self._switch_curves = {
            i: conditions.curves[k] for i, k in enumerate(self._switchable.tolist()) if k in conditions.curves
        }
        # A slope at next to no flow says nothing of how a large one will divide.
        self._first_conductance = self._conductance(np.maximum(np.abs(self._flow), self.laws.typical / 30))
        self._first_precision = (
            np.float32 if self._first_conductance.max(initial=0.0) < _MOST_SINGLE_CONDUCTANCE else np.float64
        )
        self._first_conductance = self._first_conductance.astype(self._first_precision)
        self._first_factors = self.matrix.factor(self._first_conductance)

    def solve(self, drawoffs: Sequence[Drawoff]) -> Iterator[State | None]:
        """Each case's state, or None where it needs the full solve."""
        loads = [self._load(drawoff) for drawoff in drawoffs]
        distinct = list(dict.fromkeys(load for load in loads if load))
        columns_at_once = max(_NUMBERS_AT_ONCE // max(self.matrix.terms, 1), _FEWEST_COLUMNS)
        sets = math.ceil(len(distinct) / columns_at_once)
        columns: dict[_Load | None, _Column] = {}
        with np.errstate(all="ignore"):
            for first in range(sets):
                columns.update(self._iterate(distinct[first::sets]))
        for drawoff, load in zip(drawoffs, loads, strict=True):
            yield self._state(drawoff, *columns[load]) if load in columns else None

    def _order_nodes(self) -> None:
        """Rows are the free nodes in the matrix's order, then one for every fixed head, then the held nodes."""
        system, topology = self.system, self.topology
        start, end, valves = system.start[self.links], system.end[self.links], topology.holding
        held, group, sharing = np.unique(system.holds[valves], return_inverse=True, return_counts=True)
        free = np.setdiff1d(np.flatnonzero(topology.anchored & ~topology.fixed), np.append(held, self.branches.nodes))
        count = len(free)
        number = np.full(system.node_count, count)
        number[free] = np.arange(count)
        self.matrix = Elimination(count, number[start], number[end], _PRODUCTS_PER_LINK * len(start))
        self.head_row = self.matrix.place[number][self.root]
        self.row = self.head_row.copy()
        self.row[held] = count + 1 + np.arange(len(held))
        rows = count + 1 + len(held)
        self.inflow = _incidence(self.row[start], self.row[end], rows)
        self.fall = csr_array(-self.inflow[: count + 1].T.multiply(np.arange(count + 1) < count), dtype=np.float32)
        # Valves that hold one node share its intake equally.
        share = np.where(system.end[valves] == system.holds[valves], 1.0, -1.0) / sharing[group]
        self.valve_share = csr_array((share, (np.arange(len(valves)), group)), shape=(len(valves), len(held)))
        self.intake = _incidence(self.row[system.start[valves]], self.row[system.end[valves]], rows) @ self.valve_share

    def _load(self, drawoff: Drawoff) -> _Load | None:
        """A draw-off as the core of the network sees it. None if it draws from a node that has no head."""
        if not all(self.topology.anchored[node] for node in drawoff.draws):
            return None
        return tuple((int(self.root[node]), flow) for node, flow in drawoff.draws.items()), drawoff.nozzles

    def _iterate(self, loads: list[_Load]) -> Iterator[tuple[_Load, _Column]]:
        count, left = self.matrix.count, np.arange(len(loads))
        flow, demand = (
            np.repeat(each, len(loads), axis=1) for each in (self._flow.astype(self._first_precision), self._demand)
        )
        is_open = self._open(loads, flow, demand)
        intake, rises = (
            np.zeros((self.intake.shape[1], len(loads))),
            np.zeros((count + 1, len(loads)), self._first_precision),
        )
        conductance, factors = self._first_conductance, self._first_factors
        drawn = np.array([self._drawn(*load) for load in loads])
        for iteration in range(1, _MOST_ITERATIONS + 1):
            surplus = self.inflow @ flow
            surplus -= demand
            rise, step = self._step(conductance, factors, surplus, intake)
            if iteration == _FIRST_CHECKED_STEP:
                flow, rises = flow.astype(float), rises.astype(float)
            rises += rise
            flow += step
            error, slope = self._losses(flow)
            error -= self._drop.astype(error.dtype)
            error -= self.fall @ rises
            if is_open is not None:
                error *= is_open
            abandoned, converged = self._finished_columns(error, slope, iteration)
            # Dropping columns costs a copy of the rest, so a few that are done wait for others.
            if 4 * (abandoned | converged).sum() >= len(left):
                converged &= self._is_balanced(flow, intake, demand, drawn[left])
                answers = (each.T[converged] for each in (rises, flow, self.valve_share @ intake))
                yield from zip((loads[i] for i in left[converged]), zip(*answers, strict=True), strict=True)
                if not (unfinished := np.flatnonzero(~(abandoned | converged))).size:
                    return
                flow, demand, intake, rises, error, slope = (
                    each.take(unfinished, 1) for each in (flow, demand, intake, rises, error, slope)
                )
                left, is_open = left[unfinished], None if is_open is None else is_open.take(unfinished, 1)
            conductance = slope.astype(
                self._first_precision if iteration <= _SINGLE_PRECISION_STEPS else float, copy=False
            )
            np.divide(
                1.0 if is_open is None else is_open, conductance.clip(_LEAST_SLOPE, out=conductance), out=conductance
            )
            factors = self.matrix.factor(conductance)
            error *= conductance
            flow -= error

    def _finished_columns(self, error: Floats, slope: Floats, iteration: int) -> tuple[Mask, Mask]:
        """The columns that are given up, and those in which every link follows its law, with no pump on a hump."""
        if iteration < _FIRST_CHECKED_STEP:
            return np.zeros(error.shape[1], dtype=bool), np.zeros(error.shape[1], dtype=bool)
        worst = np.maximum(error.max(axis=0, initial=0.0), -error.min(axis=0, initial=0.0))
        converged = (worst <= _HEAD_TOLERANCE) & (slope[list(self.curves)] >= 0).all(axis=0)
        return ~np.isfinite(worst) | (iteration == _MOST_ITERATIONS), converged

    def _is_balanced(self, flow: Floats, intake: Floats, demand: Floats, drawn: Floats) -> Mask:
        """What all the nodes together gain or lose is next to nothing beside what a case has `drawn`."""
        surplus = self.inflow @ flow
        surplus -= demand - self.intake @ intake if intake.size else demand
        surplus[self.matrix.count] = 0.0
        return np.abs(surplus, out=surplus).sum(axis=0) <= _FLOW_SHARE * drawn + FLOW_TOLERANCE

    def _drawn(self, draws: tuple[tuple[int, float], ...], nozzles: tuple[int, ...]) -> float:
        return sum(abs(flow) for _, flow in draws) + float(self.conditions.laws.typical[list(nozzles)].sum())

    def _open(self, loads: list[_Load], flow: Floats, demand: Floats) -> Floats | None:
        """Add each case's draws, and a first flow in its nozzles. Returns which links are open, unless all are."""
        is_open = None if self.is_open.all() else np.repeat(self.is_open, len(loads), axis=1)
        for case, (draws, nozzles) in enumerate(loads):
            for node, drawn in draws:
                demand[self.row[node], case] += drawn
            for row in (self.link_row[link] for link in nozzles):
                assert is_open is not None
                is_open[row, case], flow[row, case] = 1.0, self.laws.typical[row, 0]
        return is_open

    def _step(self, conductance: Floats, factors: Factors, surplus: Floats, intake: Floats) -> tuple[Floats, Floats]:
        """The rise in each head and in each link's flow. What held nodes lack joins `intake`, through their valves.

        Each pass settles one more tier of valves, where a zone is fed through valves alone.
        """
        count = self.matrix.count
        for _ in range(_VALVE_PASSES):
            total = surplus + self.intake @ intake if intake.size else surplus
            rise = self.matrix.solve(factors, total[:count])
            step = self.fall @ rise
            step *= conductance
            if not intake.size:
                break
            spare = (total + self.inflow @ step)[count + 1 :]
            if not np.abs(spare).max() > FLOW_TOLERANCE:
                break
            intake -= spare
        return rise, step

    def _losses(self, flow: Floats) -> tuple[Floats, Floats]:
        loss, slope = (self.laws if flow.dtype == float else self._single_laws).at(flow)
        for row, curve in self.curves.items():
            loss[row], slope[row] = np.transpose([curve.at(each) for each in flow[row].tolist()])
        return loss, slope

    def _conductance(self, flow: Floats) -> Floats:
        for row, curve in self.curves.items():
            flow[row] = self._flow[row] if self._flow[row] > curve.first_flow / 2 else curve.first_flow
        return self.is_open / np.maximum(np.abs(self._losses(flow)[1]), _LEAST_SLOPE)

    def _state(self, drawoff: Drawoff, rise: Floats, core_flow: Floats, valve_step: Floats) -> State | None:
        """The whole state of one case, from its column. None if a status would change."""
        base, branches, topology = self.base, self.branches, self.topology
        head, flow, status = base.head + rise[self.head_row], base.flow.copy(), base.status
        flow[self.links] = core_flow
        flow[topology.holding] += valve_step
        if any(self.root[node] != node for node in drawoff.draws):
            demand = np.where(topology.anchored, self.conditions.demand, 0.0)
            demand[list(drawoff.draws)] += list(drawoff.draws.values())
            flow[branches.links] = np.where(topology.by_law[branches.links], branches.flows(demand), 0.0)
            heads = branches.heads(head, self._branch_laws.at(flow[branches.links])[0])
            head[branches.nodes] = np.where(topology.anchored[branches.nodes], heads, np.nan)
        if drawoff.nozzles:
            status = status.copy()
            status[list(drawoff.nozzles)] = OPEN
            air = self.system.end[list(drawoff.nozzles)]
            head[air] = self.conditions.head[air]
        starved = any(flow[link] <= 0 for link in drawoff.nozzles)
        return None if starved or self._would_switch(head, flow) else State(head, flow, status)

    def _would_switch(self, head: Floats, flow: Floats) -> bool:
        if not (links := self._switchable).size:
            return False
        loss, status, system = np.zeros(len(flow)), self.base.status, self.system
        if any(
            head[system.end[pump]] - head[system.start[pump]] > most for pump, most in self.conditions.max_lift.items()
        ):
            return True
        loss[links] = losses(self._switch_laws, self._switch_curves, flow[links])[0]
        solution = Iterate(head, flow, loss, loss, True, 0)
        return bool(
            (wanted_statuses(system, self.conditions, self.topology, solution, status, links) != status[links]).any()
        )


def _incidence(start: Ints, end: Ints, rows: int) -> csr_array:
    """The matrix that turns flows in links into what each row receives."""
    links, ones = np.arange(len(start)), np.ones(len(start), np.float32)
    return csr_array((np.append(ones, -ones), (np.append(end, start), np.tile(links, 2))), shape=(rows, len(start)))
