"""The least head at which every margin is met, where each margin rises with the head or stands still."""

from collections.abc import Callable

import numpy as np

from netpump.physics import Floats

TOLERANCE = 5e-7
_HIGHEST = 1e5
_MOST_STEPS = 200


def least_head(margins_at: Callable[[float], Floats], may_level_off: bool) -> tuple[float, int | None]:
    """The head, and which margin governs it. `margins_at` is called last with that head.

    A margin that no head can mend is left out. The head is zero where the rest are met without any. `may_level_off`
    says that a regulating valve could hold a margin at exactly zero, over a whole range of heads.
    """
    search = _HeadSearch(margins_at, may_level_off)
    head = search.run()
    margins = search.margins(head, fresh=search.last != head)
    tied = np.flatnonzero(search.counted & (margins <= search.worst(head) + 2 * TOLERANCE))
    below = search.margins(max((tried for tried in search.tried if tried < head), default=head))
    return head, int(tied[np.argmin(np.round(below[tied], 6))]) if tied.size else None


class _HeadSearch:
    """The secant method from below, which is exact in one step where demands are fixed, kept safe by bisection."""

    def __init__(self, margins_at: Callable[[float], Floats], may_level_off: bool) -> None:
        self.margins_at, self.may_level_off = margins_at, may_level_off
        self.tried: dict[float, Floats] = {}
        self.last = 0.0
        self.counted = ~np.isnan(self.margins(0.0))

    def margins(self, head: float, fresh: bool = False) -> Floats:
        if fresh or head not in self.tried:
            self.tried[head], self.last = self.margins_at(head), head
        return self.tried[head]

    def worst(self, head: float) -> float:
        return float(np.nanmin(self.margins(head)[self.counted], initial=np.inf))

    def run(self) -> float:
        head, slope = 0.0, 1.0
        for step in range(_MOST_STEPS):
            if self.worst(0.0) >= -TOLERANCE:
                return 0.0
            low, high = self.bracket()
            if high - low < TOLERANCE:
                return high
            guess = head - self.worst(head) / slope if slope > 1e-3 else np.inf
            if high == np.inf and not low < guess < _HIGHEST:
                self.drop_hopeless(low)
                head, slope = self.bracket()[0], 1.0
                continue
            if not low < guess < high or (step > 12 and step % 2 and high < np.inf):
                guess = (low + high) / 2
            head, slope = guess, (self.worst(guess) - self.worst(head)) / (guess - head)
            if abs(self.worst(head)) <= TOLERANCE:
                if not self.may_level_off or self.worst(max(head - 1e-3, 0.0)) < -TOLERANCE:
                    return head
                slope = 0.0
        return self.bracket()[1]

    def bracket(self) -> tuple[float, float]:
        """The highest head tried that falls short, and the lowest that does not."""
        low = max((head for head in self.tried if self.worst(head) < -TOLERANCE), default=0.0)
        return low, min((head for head in self.tried if head > low), default=np.inf)

    def drop_hopeless(self, low: float) -> None:
        """Raise the head until all that can be met is met, and stop counting the margins that stay short and still."""
        head = max(300.0, 2 * low)
        while self.worst(head) < -TOLERANCE:
            before, head = self.margins(head), 10 * head
            margins = self.margins(head)
            self.counted &= ~((margins < -TOLERANCE) & ((margins - before < 1e-3) | (head > _HIGHEST)))
