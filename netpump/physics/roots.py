"""Searches along one variable. They are written here because `scipy.optimize` is slow to import.

- `find_root`: where a cheap function reaches zero, to full precision.
- `RootSearch`: the same for a costly function, such as a network solve, to a tolerance and one step at a time.
- `find_changes`: where something that moves in steps, such as the number of running pumps, changes.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

_MOST_DOUBLINGS = 60
_MOST_STEPS = 100
_FALSE_POSITION_STEPS = range(4, 25)

# While RootSearch has no upper bound, it multiplies x by at most the first, or by the second if the secant is no help.
_MOST_GROWTH, _BLIND_GROWTH = 20, 4
# After this many steps every second one is a bisection, so that the bracket is certain to close.
_SECANT_STEPS = 8


def find_root(rising: Callable[[float], float], low: float, high: float) -> float:
    """The x at which a function that is negative at `low` reaches zero.

    `high` is a first guess, above zero, and is doubled until it is past the root. The function is never called at
    `low`, so it need not be defined there. A few bisections come first, then false position (the Illinois variant).

    >>> round(find_root(lambda x: x**2 - 2, 0, 1), 12)
    1.414213562373
    """
    for _ in range(_MOST_DOUBLINGS):
        if (at_high := rising(high)) >= 0:
            break
        low, high = high, 2 * high
    at_low, moved_last = math.nan, ""
    for step in range(_MOST_STEPS):
        if at_high <= 0 or high - low <= 1e-15 * high:
            break
        x = high - at_high * (high - low) / (at_high - at_low) if step in _FALSE_POSITION_STEPS else math.nan
        if not low < x < high:
            x = (low + high) / 2
        # When the same end moves twice, the value at the other is halved, so that both ends close in.
        if (value := rising(x)) < 0:
            if moved_last == "low":
                at_high /= 2
            low, at_low, moved_last = x, value, "low"
        else:
            if moved_last == "high":
                at_low /= 2
            high, at_high, moved_last = x, value, "high"
    return high


class RootSearch:
    """Finds the x ≥ 0 at which a rising function reaches zero, by the secant method with bisection as a safeguard.

    The caller works out each value, so that many searches can share one batch of solves. The first x is 0 and the
    second is `first`. A value may be infinite, to say only on which side of the root x lies. For a falling function,
    record its negative.

    The search ends with `root` set to:

    - an x whose value is within `value_tolerance` of zero;
    - or `low`, once `high - low` is within `tolerance + relative_tolerance * low`, as at a jump in the function;
    - or infinity, if the function is still negative past `limit`.

    `low` is the greatest x known to be short of the root, and `high` the least known to be past it. The secant is
    drawn against x to the `power`: choose the power that makes the function nearest to a straight line.

    >>> search = RootSearch(first=1.0, value_tolerance=1e-9, power=2)
    >>> while search.root is None:
    ...     search.record(search.next**2 - 9)
    >>> search.root, search.steps
    (3.0, 3)
    """

    def __init__(
        self,
        first: float,
        *,
        value_tolerance: float,
        tolerance: float = 1e-9,
        relative_tolerance: float = 1e-6,
        limit: float = math.inf,
        power: float = 1.0,
    ) -> None:
        self.next = 0.0
        self.root: float | None = None
        self.low, self.high = 0.0, math.inf
        self._first, self._limit, self._power = first, limit, power
        self._value_tolerance = value_tolerance
        self._tolerance, self._relative_tolerance = tolerance, relative_tolerance
        self._points: list[tuple[float, float]] = []

    @property
    def steps(self) -> int:
        """How many values have been recorded."""
        return len(self._points)

    def record(self, value: float) -> None:
        """Take the function's value at `next`. Then either `root` is set, or `next` is the x to try."""
        x = self.next
        self._points.append((x**self._power, value))
        if value <= 0:
            self.low = x
        else:
            self.high = x
        if abs(value) <= self._value_tolerance:
            self.root = x
        elif self.high - self.low <= self._tolerance + self._relative_tolerance * self.low:
            self.root = self.low
        elif self.low > self._limit:
            self.root = math.inf
        else:
            self.next = self._guess() if x else self._first

    def run(self, rising: Callable[[float], float], most_steps: int = _MOST_STEPS) -> float | None:
        """Carry the search through with one function. None if it has not ended in `most_steps`."""
        while self.root is None and self.steps < most_steps:
            self.record(rising(self.next))
        return self.root

    def _guess(self) -> float:
        (x0, y0), (x1, y1) = self._points[-2:]
        crossing = x1 - y1 * (x1 - x0) / (y1 - y0) if math.isfinite(y1 - y0) and y1 != y0 else 0.0
        secant = math.pow(max(crossing, 0.0), 1 / self._power)
        if self.high == math.inf:
            return min(secant, _MOST_GROWTH * self.low) if secant > self.low else _BLIND_GROWTH * self.low
        must_bisect = self.steps > _SECANT_STEPS and self.steps % 2 == 1
        return secant if self.low < secant < self.high and not must_bisect else (self.low + self.high) / 2


def find_changes(
    state_at: Callable[[float], object], points: Sequence[float], tolerance: float
) -> list[tuple[float, float]]:
    """The x on each side of every change in a function that moves in steps, less than `tolerance` apart, by bisection.

    `points` rise. A change that is undone again between two of them is not seen. With a function that is true or false,
    and two points, this finds a threshold.

    >>> find_changes(lambda x: x > 0.3, [0, 1], tolerance=0.1)
    [(0.25, 0.3125)]
    """
    changes = []
    spans = list(pairwise((x, state_at(x)) for x in points))
    while spans:
        (low, at_low), (high, at_high) = start, end = spans.pop()
        if at_low == at_high:
            continue
        if high - low < tolerance:
            changes.append((low, high))
        else:
            middle = ((low + high) / 2, state_at((low + high) / 2))
            spans += [(start, middle), (middle, end)]
    return sorted(changes)
