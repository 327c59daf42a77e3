"""The definition of a duty as a smooth problem in flows and heads, for one setting of the valves."""

import itertools
import warnings

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog, minimize

from tests.plants.hydraulics import loss

EXCESS = 3000.0  # m. The price of a terminal's excess flow, far above any head that it could save.
MET = 2e-6  # m or L/s. How closely a state must meet its conditions.

ROOM = 2e-5  # m. Taken off each minimum, since a told flow that just meets one would leave a single point to find.


class Problem:
    """One setting of the valves. The unknowns are the free flows, then the nodes' heads, then the pumps' heads.

    A condition is a row: (linear part)·x + constant − (the loss of one link), which is zero or at least zero.
    """

    def __init__(self, plant, modes, beside, loose):
        self.plant, self.loose, links = plant, loose, plant.links
        self.at = {link.id: i for i, link in enumerate(links)}
        self.unit = np.eye(len(links))
        self.pumped = [self.at[pump.id] for pump in plant.pumps]
        self.terminals = [i for i, link in enumerate(links) if link.kind == "terminal"]
        balances = [(self.inflow(node), plant.draws.get(node, 0)) for node in plant.free]
        always = balances + [(self.unit[self.at[name]], 0) for name, mode in modes.items() if mode == "shut"]
        told = [(self.unit[i], links[i].flow) for i in self.pumped if links[i].flow and "pump" not in loose]
        exact = [(self.unit[i], links[i].flow) for i in self.terminals]
        self.set_by_pumps = null_space(np.array([row for row, _ in always + told]))
        self.by_design = null_space(np.array([row for row, _ in balances + told + exact]))
        rows = always + told + ([] if "terminal" in loose else exact)
        rows += self.shares(beside)
        matrix, wanted = np.array([row for row, _ in rows]), np.array([value for _, value in rows], float)
        self.base, self.basis = np.linalg.lstsq(matrix, wanted)[0], null_space(matrix)
        self.possible = bool(np.abs(matrix @ self.base - wanted).max() < 1e-8)
        self.n = self.basis.shape[1]
        self.size = self.n + len(plant.free) + len(plant.pumps)
        self.heads = slice(self.size - len(plant.pumps), self.size)
        self.rows = []
        if self.possible:
            self.add_conditions(modes)
            self.linear = np.array([row[0][:-1] for row in self.rows])
            self.constant = np.array([row[0][-1] for row in self.rows])
            self.equal = np.array([row[1] for row in self.rows])
            self.lossy = [(k, row[2]) for k, row in enumerate(self.rows) if row[2] is not None]

    def inflow(self, node):
        return np.array([(link.end == node) - (link.start == node) for link in self.plant.links], float)

    def shares(self, beside):
        """Equal flows for the pumps side by side that are told none."""
        for group in beside:
            free = [pump for pump in self.plant.pumps if pump.id in group and pump.flow is None]
            for a, b in itertools.pairwise(free):
                yield self.unit[self.at[a.id]] / a.count - self.unit[self.at[b.id]] / b.count, 0

    def term(self, column, factor=1.0):
        row = np.zeros(self.size + 1)
        row[column] = factor
        return row

    def head(self, node):
        if node in self.plant.fixed:
            return self.term(-1, self.plant.fixed[node])
        return self.term(self.n + self.plant.free.index(node))

    def add(self, row, equal=False, link=None):
        self.rows.append((row, equal, link))

    def add_least_flow(self, weights, least):
        row = self.term(-1, weights @ self.base - least)
        row[: self.n] = weights @ self.basis
        if np.abs(row[:-1]).max() > 1e-9:
            self.add(row)
        elif row[-1] < -1e-8:
            self.possible = False

    def add_conditions(self, modes):
        plant = self.plant
        for i, link in enumerate(plant.links):
            drop = self.head(link.start) - self.head(link.end)
            if link.kind == "passive":
                self.add(drop, not self.fills_at_a_told_rate(i), i)
                continue
            self.add_least_flow(self.unit[i], link.flow or 0)
            if link.kind == "terminal":
                self.add(drop, False, i)
            elif link.kind == "pump":
                gives = self.term(self.heads.start + self.pumped.index(i))
                self.add(gives + drop, link.flow is None and link.head is None)  # a told pump may be throttled
                self.add(gives - self.term(-1, link.head or 0), link.head is not None)
            else:
                self.add_valve(i, link, drop, modes[link.id])
        for node, least in plant.needs.items():
            self.add(self.head(node) - self.term(-1, least - ROOM))
        for tank in plant.tanks_to_keep_full():
            if np.abs(self.inflow(tank) @ self.by_design).max(initial=0) > 1e-9:
                self.add_least_flow(self.inflow(tank), 0)

    def fills_at_a_told_rate(self, i):
        """Whether design flows of pumps fix what this link puts into a tank. Surplus head is then lost at the tank."""
        link, flow = self.plant.links[i], self.base[i]
        fixed = np.abs(self.set_by_pumps[i]).max(initial=0) < 1e-9
        return fixed and flow > 1e-6 and link.end in self.plant.vented

    def add_valve(self, i, link, drop, mode):
        if link.kind == "check":
            return self.add(drop, True, i) if mode == "open" else self.add(-drop)
        held = self.term(-1, link.head)
        spare = held - self.head(link.end) if link.kind == "pressure-reducing" else self.head(link.start) - held
        if mode == "shut":
            return self.add(-spare)
        self.add(drop, mode == "open", i)
        return self.add(spare, mode == "active")

    def flows(self, x):
        return self.base + self.basis @ x[: self.n]

    def excess(self, x):
        flows = self.flows(x)
        return sum(flows[i] - link.flow for i, link in enumerate(self.plant.links) if link.flow)

    def power(self, x):
        return self.flows(x)[self.pumped] @ x[self.heads]

    def cost(self, x, weights=None):
        """Power, or the pumps' heads with these weights, plus the price of any excess. With its gradient."""
        slope = np.zeros(self.size)
        slope[self.heads] = self.flows(x)[self.pumped] if weights is None else weights
        value = slope @ x
        if weights is None:
            slope[: self.n] = x[self.heads] @ self.basis[self.pumped]
        if self.loose:
            value += EXCESS * self.excess(x)
            slope[: self.n] += EXCESS * self.basis[[bool(link.flow) for link in self.plant.links]].sum(axis=0)
        return value, slope

    def conditions(self, x):
        values, slopes, flows = self.linear @ x + self.constant, self.linear.copy(), self.flows(x)
        for k, i in self.lossy:
            lost, slope = loss(self.plant.links[i].terms, flows[i])
            values[k] -= lost
            slopes[k, : self.n] -= slope * self.basis[i]
        return values, slopes

    def descend(self, x, cost, ceilings=None):
        """A local optimum from `x`, or None if the search ends at a state that breaks a condition."""
        last = {}

        def rows(x, part, chosen):
            if last.get("x") != x.tobytes():
                last.update(x=x.tobytes(), found=self.conditions(x))
            return last["found"][part][chosen]

        constraints = [
            {"type": kind, "fun": lambda x, c=chosen: rows(x, 0, c), "jac": lambda x, c=chosen: rows(x, 1, c)}
            for kind, chosen in (("eq", self.equal), ("ineq", ~self.equal))
        ]
        bounds = [(None, None)] * self.heads.start + [(None, top) for top in ceilings] if ceilings else None
        scale = 10 / max(np.abs(cost(x)[1]).max(), 1e-3)
        with warnings.catch_warnings(action="ignore"):  # a setting that cannot work may overflow on its way
            for _ in range(2):  # the second run starts afresh, in case the first stalled
                x = minimize(
                    lambda x: tuple(part * scale for part in cost(x)),
                    x,
                    jac=True,
                    method="SLSQP",
                    bounds=bounds,
                    constraints=constraints,
                    options={"maxiter": 80, "ftol": 1e-9},
                ).x
                values = self.conditions(x)[0]
                breach = np.where(self.equal, np.abs(values), -values).max()
                if not breach < 0.1:
                    return None
        return self.polish(x, cost, bounds) if breach < MET else None

    def polish(self, x, cost, bounds):
        """The best heads for these flows. SLSQP can stop short of them where the conditions leave little room."""
        values, slopes = self.conditions(x)
        slopes, equal = slopes[:, self.n :], self.equal
        tops = [np.inf if top is None else top for _, top in bounds] if bounds else np.inf
        step = linprog(
            cost(x)[1][self.n :],
            -slopes[~equal],
            np.maximum(values[~equal], 0),
            slopes[equal],
            np.zeros(equal.sum()),
            [(None, room) for room in np.maximum(tops - x, 0)[self.n :]],
        )
        return x + np.r_[np.zeros(self.n), step.x] if step.success else x

    def start(self, rng):
        """Flows near the design flows, and heads that roughly suit them."""
        x = rng.uniform(0, 60, self.size)
        design = [link.flow for link in self.plant.links if link.flow] + list(self.plant.draws.values())
        typical = max(np.mean(design or [1]), 0.5)
        guess = np.array([link.flow or typical * rng.uniform(0.2, 1.5) for link in self.plant.links])
        weight = np.array([30.0 if link.flow else 1.0 for link in self.plant.links])
        x[: self.n] = np.linalg.lstsq(self.basis * weight[:, None], (guess - self.base) * weight)[0]
        for _ in range(8):  # Newton's method brings it near to the laws
            values, slopes = self.conditions(x)
            step = np.linalg.lstsq(slopes[self.equal], -values[self.equal])[0]
            x += step * min(1, typical / np.abs(step[: self.n]).max(initial=1e-9))
        return x
