"""The time limit, which every step of layout whose work can outgrow the network's size looks at as it goes."""

from time import monotonic

# Shares of the limit. The search for places and routes stops first, which leaves time to finish with what it has. A
# grid is given up next, which leaves time for the free plan that takes its place.
SEARCH, _GRID = 0.5, 0.75


class NoGridError(Exception):
    """The network cannot be laid out on a grid, or not in time."""


class Deadline:
    """`cut_short` says whether any step has been told that its time is up."""

    def __init__(self, seconds: float) -> None:
        self._start, self._seconds = monotonic(), seconds
        self.cut_short = False

    def is_past(self, share: float = 1.0) -> bool:
        is_past = monotonic() - self._start >= share * self._seconds
        self.cut_short |= is_past
        return is_past

    def check(self) -> None:
        """For the steps of a grid, which are of no use half done."""
        if self.is_past(_GRID):
            raise NoGridError
