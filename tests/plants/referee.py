"""The duty from its definition, by a general optimiser: the state of least ΣQ·H that meets every need.

Each way to set the check and pressure valves is one smooth problem in flows and heads, which SLSQP solves from several
starts. Terminals pass exactly their design flow. Only if no such state exists may they pass more, and then the least
that works. The referee does not guess which pumps stand side by side: it is told, in `beside`.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog, minimize

from tests.plants.hydraulics import Hydraulics
from tests.plants.problem import Problem

REGULATING = ("active", "open", "shut")
MODES = {"check": ("open", "shut"), "pressure-reducing": REGULATING, "pressure-sustaining": REGULATING}


class NoDuty(Exception):
    """No state meets every condition."""


@dataclass
class Duty:
    pumps: dict  # id: (flow in L/s, head in m)
    pressures: dict  # id: m
    unique: bool = True  # whether the definition and its rules for ties settle each pump
    tied: tuple = ()  # the pumps whose heads can change at no cost in power
    excess: float = 0.0  # L/s, over all terminals

    @property
    def power(self):
        return sum(flow * head for flow, head in self.pumps.values())


class Referee:
    """The duty of one file. `beside` lists the groups of pumps that stand side by side."""

    def __init__(self, file, beside=(), starts=3):
        self.plant = plant = Hydraulics(file)
        valves = [link for link in plant.links if link.kind in MODES]
        rng = np.random.default_rng(0)
        for loose in ((), ("terminal",), ("terminal", "pump")):
            self.optima = []
            for modes in itertools.product(*(MODES[valve.kind] for valve in valves)):
                problem = Problem(plant, {v.id: mode for v, mode in zip(valves, modes, strict=True)}, beside, loose)
                for _ in range((starts if problem.n else 1) if problem.possible else 0):
                    if (x := problem.descend(problem.start(rng), problem.cost)) is not None:
                        self.optima.append((problem.cost(x)[0], problem, x))
            if self.optima:
                break
        else:
            raise NoDuty
        self.optima.sort(key=lambda optimum: optimum[0])
        self.duty = self.settle_ties()

    def settle_ties(self):
        least, problem, x = self.optima[0]
        flows = problem.flows(x)[problem.pumped]
        working = x[problem.heads] > 1e-3
        rivals = [p.flows(y)[p.pumped] for cost, p, y in self.optima if cost < least + 1e-7 * (1 + least)]
        unique = all(np.allclose(other[working], flows[working], rtol=1e-3, atol=1e-4) for other in rivals)

        # With the flows held, the changes of head that cost no power are a polytope. Its width shows a tie.
        values, slopes = problem.conditions(x)
        slopes, power = slopes[:, problem.n :], np.r_[np.zeros(len(self.plant.free)), flows]
        equal = np.vstack([slopes[problem.equal], power / max(flows.max(), 1e-9)])
        above, room = slopes[~problem.equal], np.maximum(values[~problem.equal], 0)
        moves = null_space(equal, rcond=1e-9)
        pumps = moves[-len(flows) :]

        def width(weights):
            if np.abs(weights @ pumps).max(initial=0) < 1e-7:
                return 0
            ends = [linprog(s * weights @ pumps, -above @ moves, room, bounds=(-1e4, 1e4)) for s in (1, -1)]
            return -sum(end.fun for end in ends)

        tied = np.array(
            [flow > 1e-6 and width(row) > 1e-3 for flow, row in zip(flows, np.eye(len(flows)), strict=True)]
        )
        if tied.any():
            # Pumps in line carry one flow and have one total head. The rule gives no answer for any other tie.
            unique &= all(width(1.0 * (tied & np.isclose(flows, flow))) < 1e-3 for flow in flows[tied])
            shared = minimize(
                lambda y: ((heads := x[problem.heads] + pumps @ y) @ (heads * tied) / 2, (heads * tied) @ pumps),
                np.zeros(moves.shape[1]),
                jac=True,
                method="SLSQP",
                constraints={"type": "ineq", "fun": lambda y: room + 1e-8 + above @ moves @ y},
                options={"ftol": 1e-12},
            )
            x = x + np.r_[np.zeros(problem.n), moves @ shared.x]
        names = [pump.id for pump in self.plant.pumps]
        return Duty(
            {name: (float(q), float(h)) for name, q, h in zip(names, flows, x[problem.heads], strict=True)},
            {node: float(problem.head(node) @ np.r_[x, 1] - z) for node, z in self.plant.elevation.items()},
            bool(unique),
            tuple(itertools.compress(names, tied)),
            float(problem.excess(x)),
        )

    def least_head(self, name, heads):
        """The least head of one pump that leaves nothing short, while no other gives more than in `heads`.

        None if no head is enough. Terminals may pass no more than they must.
        """
        names = [pump.id for pump in self.plant.pumps]
        ceilings = [None if other == name else heads[other] + 1e-3 for other in names]
        weights = np.array([float(other == name) for other in names])
        found = []
        for problem, x in {id(p): (p, x) for _, p, x in reversed(self.optima)}.values():
            x = problem.descend(x, lambda x, p=problem: p.cost(x, weights), ceilings)
            if x is not None and problem.excess(x) < self.duty.excess + 1e-3:
                found.append(float(weights @ x[problem.heads]))
        return min(found, default=None)
