"""A plan at given positions, at a scale that leaves room for its captions."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from netpump.views.diagram.layout.clock import SEARCH, Deadline
from netpump.views.diagram.layout.easing import Courses, eased
from netpump.views.diagram.layout.piping import DiagramLayout, Piping
from netpump.views.diagram.layout.placing import lettered
from netpump.views.diagram.layout.spread import Points
from netpump.views.diagram.looks import Detail, Looks

# In points: the length wanted of a short link, and the side of the sheet for each √node.
_LINK = {Detail.FULL: 105.0, Detail.KEY: 30.0, Detail.BARE: 14.0}
_SIDE = {Detail.FULL: 190.0, Detail.KEY: 55.0, Detail.BARE: 36.0}
_NARROWEST, _WIDEST, _WIDENINGS = 420.0, 3600.0, (1.25, 1.6, 2.1)

Bends = Mapping[int, list[complex]]


class _Attempt(NamedTuple):
    faults: int
    layout: DiagramLayout
    moved: bool


def surveyed(piping: Piping, looks: Looks, at: Points, bends: Bends, clock: Deadline) -> tuple[DiagramLayout, bool]:
    """Also says whether any node was moved. A sheet in full detail is enlarged to give more captions a place."""
    at, bends = at - at[0], {link: [point - at[0] for point in points] for link, points in bends.items()}
    scale = _scale(piping, at, looks.detail)

    def enlarged(ratio: float) -> _Attempt:
        true = at * ratio
        courses = Courses(piping, looks, true, {link: np.array(points) * ratio for link, points in bends.items()})
        places, is_clear = eased(piping, looks, courses, clock)
        layout = lettered(looks, places.tolist(), courses.routes(places), clock)
        faults = 10 * (not is_clear) + layout.left_off + layout.over_pipes
        return _Attempt(faults, layout, bool(np.abs(places - true).max() > 1))

    best = enlarged(scale)
    for ratio in sorted({min(scale * widening, _WIDEST / _side(at)) for widening in _WIDENINGS} - {scale}):
        if best.faults and looks.detail == Detail.FULL and not clock.is_past(SEARCH):
            best = min(best, enlarged(ratio), key=lambda attempt: attempt.faults)
    return best.layout, best.moved


def _side(at: Points) -> float:
    return float(max(np.ptp(at.real), np.ptp(at.imag))) or 1.0


def _scale(piping: Piping, at: Points, detail: Detail) -> float:
    side = _side(at)
    lengths = [length for start, end in piping.ends if (length := abs(at[end] - at[start])) > 1e-6 * side]
    wanted = _LINK[detail] / np.percentile(lengths or [side], 20)
    most = min(max(_SIDE[detail] * len(at) ** 0.5, 2 * _NARROWEST), _WIDEST)
    return float(np.clip(wanted, _NARROWEST / side, most / side))
