"""Pumps in line: where head can move from one pump to another at no cost in power, they share it.

Of the states that tie, the one of least ΣQ·H² is taken. So pumps that pass one flow get equal heads, as far as their
suction and the outlets between them allow.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog, nnls

from netpump.analysis.duty.programme import NO_EFFECT, Programme
from netpump.analysis.duty.requirements import Rank
from netpump.physics import Floats

# Moving head ties if it changes the power by less than this share of what is moved. So a drip between two pumps does
# not give one of them all the head.
_SAME_POWER = 2e-3
_LEAST_RANGE = 1e-3


@dataclass(frozen=True, slots=True)
class HeadTie:
    """The moves that change no flow and no power. Each column of `moves` is one, as a change in every setting.

    For a move of y, the pumps' heads become `heads + head_rates @ y`, and the rows' `margins + margin_rates @ y`.
    """

    moves: Floats
    heads: Floats
    head_rates: Floats
    margins: Floats
    margin_rates: Floats

    @classmethod
    def find(
        cls, programme: Programme, step: Floats, flow_rates: Floats, heads: Floats, head_rates: Floats, flows: Floats
    ) -> "HeadTie | None":
        """At the end of a programme's `step`. The pumps are the first settings; `flows` are shares of the reference."""
        if len(heads) < 2:
            return None
        prices, rates = programme.prices[Rank.COST], programme.rates
        smallest = np.where(np.abs(rates[:, : len(flows)]) > 0.01, flows, flows.max()).min(axis=1)
        margins = programme.values + rates @ step
        binding = (prices > _SAME_POWER * smallest) | ((programme.ranks == Rank.COST) & (margins < -NO_EFFECT))
        fixed = np.vstack([flow_rates, rates[binding]])
        moves = null_space(fixed, rcond=10 * NO_EFFECT / max(float(np.linalg.norm(fixed, 2)), 1.0))
        if not (np.abs(head_rates @ moves) > 1e-3).any():
            return None
        margin_rates = rates @ moves
        moved = (np.abs(margin_rates) > 10 * NO_EFFECT).any(axis=1)
        margins = np.maximum(margins, 0.0)[moved]
        return cls(moves, heads + head_rates @ step, head_rates @ moves, margins, margin_rates[moved])

    def equal_shares(self, weights: Floats) -> Floats:
        """The change in the settings that gives the least Σ weight·H² within the margins.

        It is solved as Lawson and Hanson's least-distance problem (Solving Least Squares Problems, chapter 23).
        """
        count, size, root = self.moves.shape[1], max(float(np.abs(self.heads).max()), 1.0), np.sqrt(weights)
        # The small identity settles any move that changes no pump's head.
        basis, triangle = np.linalg.qr(np.vstack([root[:, None] * self.head_rates, 1e-5 * np.eye(count)]))
        offset = basis.T @ np.append(root * self.heads / size, np.zeros(count))
        rates = np.linalg.solve(triangle.T, self.margin_rates.T).T
        rows = np.column_stack([rates, rates @ offset - self.margins / size])
        rows /= np.linalg.norm(rates, axis=1)[:, None]
        target = np.append(np.zeros(count), 1.0)
        residual = rows.T @ nnls(rows.T, target, maxiter=100 * (len(rows) + 1))[0] - target
        move = size * np.linalg.solve(triangle, -residual[:-1] / residual[-1] - offset)
        if not (self.margins + self.margin_rates @ move > -1e-5).all():
            return np.zeros(len(self.moves))
        return self.moves @ move

    def partners(self) -> list[tuple[int, int]]:
        """The pairs of pumps, by their place among the settings, between which head can really be moved."""
        can_move = [pump for pump, rates in enumerate(self.head_rates) if self._range(rates) > _LEAST_RANGE]
        coupling = self.head_rates @ np.linalg.pinv(self.head_rates, rcond=1e-4)
        return [(a, b) for a in can_move for b in can_move if a < b and abs(coupling[a, b]) > 1e-3]

    def _range(self, rates: Floats) -> float:
        if not (np.abs(rates) > 1e-3).any():
            return 0.0
        ends = (linprog(way * rates, -self.margin_rates, self.margins, bounds=(-1e5, 1e5)) for way in (1, -1))
        lowest, highest = (float(end.fun or 0.0) for end in ends)
        return -highest - lowest
