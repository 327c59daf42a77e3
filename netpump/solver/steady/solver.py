"""A whole solve: find heads and flows, review every status against them, and repeat until nothing changes."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from random import Random

import numpy as np

from netpump.errors import NoSolutionError, listing
from netpump.physics import Floats, Ints, totals
from netpump.solver.laws import shut_off_head
from netpump.solver.state import ACTIVE, CLOSED, OPEN, Conditions, State, Statuses
from netpump.solver.steady.newton import Iterate, Newton
from netpump.solver.steady.status import (
    FLOW_SLACK,
    HEAD_SLACK,
    first_statuses,
    settle_shared_nodes,
    shortfalls,
    switchable,
    unable_to_hold,
    wanted_statuses,
)
from netpump.solver.steady.topology import Topology, topology_of
from netpump.solver.system import System
from netpump.units.display import Display

_MOST_ROUNDS, _MOST_CHANGES = 400, 40
_QUICK_ITERATIONS, _MOST_ITERATIONS = 40, 400
_TOPOLOGIES_KEPT = 16
# What to try, in turn, for a pressure valve that cannot hold. After these it is left open, and reported.
_REMEDIES = ("open", "open its neighbours", "close") * 2


class SteadySolver:
    """Solves one system under any conditions.

    Many threads may use one solver at once, and it can be pickled and copied. No solve depends on an earlier one.
    """

    def __init__(self, system: System) -> None:
        self.system, self.newton = system, Newton(system)
        self._topologies: dict[bytes, Topology] = {}

    def solve(self, conditions: Conditions, near: State | None = None) -> State:
        """The steady state; `near` is one to start from. Raises `NoSolutionError`, naming the elements at fault."""
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            if conditions.floats:
                conditions = replace(conditions, cap=conditions.cap.copy())
            return self._without_stalled(conditions, self._keeping_levels(conditions, near))

    def topology(self, conditions: Conditions, status: Statuses) -> Topology:
        """Which nodes have a head under these statuses. Recent answers are kept, keyed on all that they depend on."""
        system = self.system
        # Inflows can feed nozzles and leaks with no tank, so then their sizes count.
        inflows = system.node_count > len(system.node_ids) and bool((conditions.demand < 0).any())
        key = status.tobytes() + np.isnan(conditions.pinned).tobytes() + conditions.shut.tobytes()
        if inflows:
            key += conditions.demand.tobytes()
        elif system.pumps:  # a circuit is closed only if nothing draws from it
            key += (conditions.demand != 0).tobytes()
        if (topology := self._topologies.get(key)) is None:
            topology = topology_of(system, conditions, status)
            # The dict is replaced and never changed, since other threads may be reading it.
            self._topologies = dict([*self._topologies.items(), (key, topology)][-_TOPOLOGIES_KEPT:])
        return topology

    def _search(self, conditions: Conditions, near: State | None) -> State:
        if near is not None:
            try:
                if not (state := _StatusSearch(self, conditions, near).run()).unheld:
                    return state
            except NoSolutionError:
                pass  # a poor start must not decide that there is no answer
        return _StatusSearch(self, conditions, None).run()

    def _keeping_levels(self, conditions: Conditions, near: State | None) -> State:
        """Solve with each float valve that is at its level capped at what its tank gives out.

        That outflow is known only after a solve. Where one such tank feeds another, each round settles one more.
        """
        system, state, valves = self.system, self._search(conditions, near), sorted(conditions.floats)
        for _ in range(_MOST_ROUNDS if valves else 0):
            before, through_floats = (
                conditions.cap[valves],
                totals(system.end[valves], state.flow[valves], system.node_count),
            )
            outflow = through_floats - system.net_inflow(state.flow)
            for valve in valves:
                conditions.cap[valve] = max(outflow[system.end[valve]], 0.0)
                outflow[system.end[valve]] -= state.flow[valve]
            if np.allclose(conditions.cap[valves], before, rtol=1e-9, atol=1e-11):
                state.status[[valve for valve in valves if state.flow[valve] <= FLOW_SLACK]] = CLOSED
                break
            state = self._search(conditions, state)
        return state

    def _without_stalled(self, conditions: Conditions, state: State) -> State:
        """Stop the pumps that could not have started, and those of constant power that have nowhere to deliver.

        Such a pump ends closed, and the nodes that only it fed have no head. Stopping one pump can open another that it
        had held shut, so each is looked at when it is first found open.
        """
        unchecked = list(self.system.pumps)
        while open_pumps := [pump for pump in unchecked if state.status[pump] != CLOSED]:
            unchecked = [pump for pump in unchecked if state.status[pump] == CLOSED]
            for pump in open_pumps:
                if state.status[pump] == CLOSED:
                    unchecked.append(pump)
                elif stopped := self._stopped_if_stalled(pump, conditions, state):
                    conditions, state = stopped
        return state

    def _stopped_if_stalled(self, pump: int, conditions: Conditions, state: State) -> tuple[Conditions, State] | None:
        """The conditions and the solution with this pump stopped. None if it can run."""
        inlet, outlet = self.system.start[pump], self.system.end[pump]
        max_lift = conditions.max_lift.get(pump, np.inf) + HEAD_SLACK
        no_way_out = state.flow[pump] <= FLOW_SLACK and shut_off_head(conditions.curves[pump]) is None
        if no_way_out or state.head[outlet] - state.head[inlet] > max_lift:
            trial = conditions.copy()
            trial.forward[pump] = False
            with suppress(NoSolutionError):
                stopped = self._keeping_levels(trial, state)
                if no_way_out or stopped.head[outlet] - stopped.head[inlet] > max_lift:
                    return trial, stopped
        return None


class _StatusSearch:
    """One search for statuses that agree with their own solution.

    `links` are those whose status is to be found, and `changes` counts how often each has changed. `failures` counts
    the times that each pressure valve could not hold. `seen` has the sets of statuses tried so far.
    """

    def __init__(self, solver: SteadySolver, conditions: Conditions, near: State | None) -> None:
        self.solver, self.system, self.conditions = solver, solver.system, conditions
        self.status = first_statuses(self.system, conditions, near.status if near else None)
        self.flow: Floats | None = near.flow if near else None
        self.head: Floats | None = near.head if near else None
        self.links = switchable(conditions)
        self.failures: Counter[int] = Counter()
        self.seen: set[tuple[bytes, int]] = set()
        self.changes = np.zeros(len(self.links))
        self.iterations = 0

    def run(self) -> State:
        for _ in range(_MOST_ROUNDS):
            topology = self.workable_topology()
            solution = self.iterate(topology, _QUICK_ITERATIONS)
            wanted, unheld = self.review(topology, solution)
            if not solution.converged and (wanted == self.status[self.links]).all():
                self.flow, self.head = solution.flow, solution.head
                solution = self.iterate(topology, _MOST_ITERATIONS)
                wanted, unheld = self.review(topology, solution)
            if (wanted == self.status[self.links]).all():
                return self.finish(topology, solution, unheld)
            self.move_towards(wanted)
        hunting = self.links[self.changes >= self.changes.max() / 2]
        names = list(dict.fromkeys(map(self.system.link_name, hunting)))
        raise NoSolutionError(f"these keep opening and closing, and never settle: {listing(names)}", names)

    def workable_topology(self) -> Topology:
        """Change the statuses that no heads could satisfy."""
        system, status = self.system, self.status
        while True:
            settle_shared_nodes(system, self.conditions, status)
            topology = self.solver.topology(self.conditions, status)
            if not (valves := unable_to_hold(system, topology, status)).size:
                return topology
            floating = ~(topology.anchored[system.start] & topology.anchored[system.end])
            neighbours = floating & (status == ACTIVE) & (system.holds < 0)
            for valve in valves.tolist():
                remedy = (*_REMEDIES, "open")[min(self.failures[valve], len(_REMEDIES))]
                self.failures[valve] += 1
                if remedy == "open its neighbours":
                    status[neighbours] = OPEN
                else:
                    status[valve] = OPEN if remedy == "open" else CLOSED

    def iterate(self, topology: Topology, limit: int) -> Iterate:
        solution = self.solver.newton.run(self.conditions, topology, self.starting_flows(topology), self.head, limit)
        self.iterations += solution.iterations
        self.flow, self.head = (solution.flow, solution.head) if solution.converged else (None, None)
        return solution

    def starting_flows(self, topology: Topology) -> Floats:
        """The last flows where there are any, a first guess on each curve, and the flows that are capped or imposed."""
        conditions = self.conditions
        flow = np.zeros(self.system.link_count) if self.flow is None else np.where(topology.by_law, self.flow, 0.0)
        for link, curve in conditions.curves.items():
            if topology.by_law[link] and flow[link] <= 0:
                flow[link] = curve.first_flow
        capped = (self.status == ACTIVE) & np.isfinite(conditions.cap)
        imposed = (capped | ~np.isnan(conditions.pinned)) & (self.status != CLOSED) & topology.wet[self.system.start]
        flow[imposed] = np.where(capped, conditions.cap, conditions.pinned)[imposed]
        return flow

    def review(self, topology: Topology, solution: Iterate) -> tuple[Statuses, Ints]:
        """The statuses that are wanted, and the valves that want to hold but have run out of ways to."""
        if not self.links.size:
            return self.status[self.links], self.links
        wanted = wanted_statuses(self.system, self.conditions, topology, solution, self.status, self.links)
        out_of_remedies = np.isin(
            self.links, [valve for valve, count in self.failures.items() if count > len(_REMEDIES)]
        )
        unheld = out_of_remedies & (wanted == ACTIVE)
        if unheld.any():
            trial = self.status.copy()
            trial[self.links] = wanted
            unheld &= np.isin(self.links, self.unable_in(trial))
        if self.changes.max() > _MOST_CHANGES:
            # It seems able to hold only while a one-way link beyond it runs backwards.
            hunting = (self.changes > _MOST_CHANGES) & (self.system.holds[self.links] >= 0)
            unheld |= hunting & (wanted == ACTIVE) & (self.status[self.links] == OPEN)
        wanted[unheld] = OPEN
        return wanted, self.links[unheld]

    def unable_in(self, trial: Statuses) -> list[int]:
        """The pressure valves that would have to stand open, for the others to hold as `trial` has them."""
        unable: list[int] = []
        settle_shared_nodes(self.system, self.conditions, trial)
        while (valves := unable_to_hold(self.system, self.solver.topology(self.conditions, trial), trial)).size:
            unable += valves.tolist()
            trial[valves] = OPEN
        return unable

    def move_towards(self, wanted: Statuses) -> None:
        """Make every change at once, unless that has been tried: then one alone, or failing that a random few."""
        now, stage = self.status[self.links], self.failures.total()
        self.seen.add((now.tobytes(), stage))
        differing = np.flatnonzero(wanted != now)
        shuffler = Random(len(self.seen) + self.iterations)
        in_order = sorted(differing.tolist(), key=lambda i: (wanted[i] != CLOSED, self.changes[i]))
        for chosen in [
            in_order,
            *([i] for i in in_order),
            shuffler.sample(in_order, shuffler.randint(1, len(in_order))),
        ]:
            trial = now.copy()
            trial[chosen] = wanted[chosen]
            if (trial.tobytes(), stage) not in self.seen:
                break
        self.changes += trial != now
        self.status[self.links] = trial

    def finish(self, topology: Topology, solution: Iterate, unheld: Ints) -> State:
        system = self.system
        if not solution.converged:
            raise _not_converged(system, solution)
        if (topology.wet & ~topology.anchored).any():
            raise _flows_disagree(system, self.conditions, topology, solution)
        self.status[(self.status == ACTIVE) & ~topology.wet[system.start]] = CLOSED
        head = np.where(system.source, self.conditions.head, solution.head)
        return State(head, solution.flow, self.status, tuple(unheld.tolist()), topology.references, self.iterations)


def _not_converged(system: System, solution: Iterate) -> NoSolutionError:
    error = np.nan_to_num(np.abs(solution.error), nan=np.inf)
    worst = [link for link in np.argsort(-error)[:6].tolist() if error[link] >= error.max() / 10]
    names = [system.link_name(link) for link in worst]
    if np.abs(solution.flow[worst]).max() > 1e4:
        cause = "nothing limits the flow through {}: give a loss to the path between the heads at its ends"
    else:
        cause = "the heads and flows do not converge; the largest errors are in {}"
    return NoSolutionError(cause.format(listing(names)), names)


def _flows_disagree(system: System, conditions: Conditions, topology: Topology, solution: Iterate) -> NoSolutionError:
    """The error for a part of the network whose fixed flows in and out do not add up."""
    part = topology.parts == topology.parts[np.argmax(topology.wet & ~topology.anchored)]
    borders = np.flatnonzero((part[system.start] != part[system.end]) & (solution.flow != 0)).tolist()
    names = [system.link_name(link) for link in borders]
    nodes = [system.node_ids[i] for i in np.flatnonzero(part & (conditions.demand != 0))]
    short = float(shortfalls(system, conditions, topology, solution.flow)[part][0])
    gap = Display(system.model.settings.units).text(abs(short), "flow")
    return NoSolutionError(
        f"the flow through {listing(names) or 'a shut flow-control valve'} is limited to {gap} "
        f"{'less' if short > 0 else 'more'} than the fixed flow at {listing(nodes) or 'its other side'}; "
        "raise the setting, or give the outlets a k_factor so that their flow can fall",
        [*names, *nodes],
    )
