"""One step of the search: the linear programme that the requirements make, solved by HiGHS."""

from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, hstack

from netpump.analysis.duty.least_head import TOLERANCE
from netpump.analysis.duty.requirements import Rank, Requirements
from netpump.errors import NoSolutionError
from netpump.physics import Floats, Ints, Mask

# A margin that follows a setting by less than this is taken not to follow it at all.
NO_EFFECT = 1e-6
_LONGEST_STEP = 1e7
# Costs are multiplied by this, so that the smallest stand clear of the solver's tolerance.
_COST_SCALE = 1e3
_RANKS_THAT_MUST_HOLD = (Rank.PHYSICAL, Rank.TOLD, Rank.NEED, Rank.TANK)


@dataclass(slots=True)
class Programme:
    """Margins of `values + rates @ step`, and the power `cost @ step`, where `step` changes each setting.

    After `solve`, `prices` has the worth of a metre more on each row: for the power under `Rank.COST`, and for
    its own shortfall under any other rank that cannot be met.
    """

    values: Floats
    rates: Floats
    ranks: Ints
    weights: Floats
    cost: Floats
    prices: dict[Rank, Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, rows: Requirements, cost: Floats, response: Floats) -> "Programme":
        """`response` has the change in every unknown for a metre more on each setting, as columns."""
        values, rates = np.concatenate(rows.values), rows.matrix() @ response
        rates[(np.abs(rates) < NO_EFFECT) | np.isnan(values)[:, None]] = 0.0
        values = np.where(np.abs(values) > TOLERANCE, values, 0.0)  # a row that is cut off has no say
        ranks, weights = np.concatenate(rows.ranks), np.concatenate(rows.weights)
        return cls(values, rates, ranks, weights, cost @ response)

    @property
    def movable(self) -> Mask:
        return np.count_nonzero(self.rates, axis=1) > 0

    def solve(self) -> Floats:
        """The step of least cost that meets every row, or else comes as near as each rank in turn allows."""
        movable = self.movable
        must_hold, priced = movable & (self.ranks < Rank.COST), movable & (self.ranks == Rank.COST)
        if (answer := self._least(self.cost, self.values, must_hold, priced)) is None:
            nearest = np.zeros(len(self.cost))
            for rank in (rank for rank in _RANKS_THAT_MUST_HOLD if (movable & (self.ranks == rank)).any()):
                own = movable & (self.ranks == rank)
                nearest, prices = self._improve(nearest, 0 * self.cost, movable & (self.ranks < rank), own)
                if (self.values + self.rates @ nearest)[own].min() < -20 * TOLERANCE:
                    self.prices[rank] = prices
            answer = self._improve(nearest, self.cost, must_hold, priced)
        step, self.prices[Rank.COST] = answer
        for rank in (*_RANKS_THAT_MUST_HOLD, Rank.COST):
            if (stuck := ~movable & (self.ranks == rank) & (self.values < -20 * TOLERANCE)).any():
                self.prices.setdefault(rank, np.zeros(len(self.values)))[stuck] = self.weights[stuck]
        return step

    def gain(self, step: Floats) -> float:
        """What a step would mend or save, in m. It is nothing once the search has converged."""
        shortfall = self.weights * (np.maximum(-self.values, 0.0) - np.maximum(-self.values - self.rates @ step, 0.0))
        mended = (abs(float(shortfall[self.ranks == rank].sum())) for rank in _RANKS_THAT_MUST_HOLD)
        return max(*mended, float(shortfall[self.ranks == Rank.COST].sum() - self.cost @ step))

    def limits_on(self, row: int) -> Floats:
        """The prices of the rows that keep one row short, itself among them, once the search has converged."""
        own = np.arange(len(self.values)) == row
        if not self.movable[row]:
            return self.weights * own
        others = self.movable & (self.ranks <= self.ranks[row]) & ~own
        return self._improve(np.zeros(len(self.cost)), 0 * self.cost, others, own)[1]

    def _improve(self, step: Floats, cost: Floats, must_hold: Mask, priced: Mask) -> tuple[Floats, Floats]:
        """Go on from a `step`, leaving no row of `must_hold` shorter than it is there. So there is always an answer."""
        values = self.values + self.rates @ step
        values[must_hold] = np.maximum(values[must_hold], 0.0)
        # Two rows may be each other's opposite but for rounding, as for idle pumps side by side, and leave no room.
        for slack in (0.0, TOLERANCE, 10 * TOLERANCE):
            if answer := self._least(cost, values + slack * must_hold, must_hold, priced):
                return step + answer[0], answer[1]
        raise NoSolutionError("the search for the pumps' duties broke down")

    def _least(self, cost: Floats, values: Floats, must_hold: Mask, priced: Mask) -> tuple[Floats, Floats] | None:
        """The step of least cost with each `priced` row's shortfall, and each row's price. None if there is none."""
        firm, elastic = _tightest(self.rates, values, np.flatnonzero(must_hold)), np.flatnonzero(priced)
        rows, settings, count = np.append(firm, elastic), len(cost), len(elastic)
        shortfalls = csr_array((np.ones(count), (len(firm) + np.arange(count), np.arange(count))), (len(rows), count))
        # Each step is a rise less a fall. With no upper bound to go to, a setting that nothing asks to move stays.
        rates = csr_array(self.rates[rows])
        for longest, options in ((None, {}), (_LONGEST_STEP, {"presolve": False})):
            answer = linprog(
                _COST_SCALE * np.concatenate([cost, -cost, self.weights[elastic]]),
                A_ub=-hstack([rates, -rates, shortfalls]),
                b_ub=values[rows],
                bounds=[(0.0, longest)] * 2 * settings + [(0.0, None)] * count,
                method="highs-ds",
                options=options,
            )
            if answer.status == 0:
                prices = np.zeros(len(values))
                prices[rows] = -answer.ineqlin.marginals / _COST_SCALE
                return answer.x[:settings] - answer.x[settings : 2 * settings], prices
        return None


def _tightest(rates: Floats, values: Floats, rows: Ints) -> Ints:
    """Of rows that follow the settings alike, as the outlets of one zone do, only the one with least margin counts."""
    rows = rows[np.argsort(values[rows], kind="stable")]
    first: dict[bytes, int] = {}
    for row, rounded in zip(rows.tolist(), np.round(rates[rows], 8) + 0.0, strict=True):
        first.setdefault(rounded.tobytes(), row)
    return np.array(list(first.values()), dtype=np.intp)
