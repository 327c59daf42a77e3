"""The colour scale: a few bands of viridis, which darkens steadily and so survives any colour vision and grey print."""

import math
from bisect import bisect_right

import numpy as np

from netpump.model.elements import AnyLink, AnyNode, Link, Node, Tank
from netpump.units.display import Measure
from netpump.views.diagram.subject import Subject

_VIRIDIS = ("#9bd93c", "#4ac16d", "#1f9e89", "#277f8e", "#365c8d", "#46327e", "#440154")
# In a large network a few extreme values must not take the whole scale.
_MANY, _TAIL = 60, 4


class ColourScale:
    """`edges` bound the bands, in the units shown. With nothing to colour there are none."""

    def __init__(self, subject: Subject) -> None:
        self._subject, self.by = subject, subject.options.colour
        self.measure: Measure = "velocity" if self.by == "velocity" else "pressure"
        # A tank is not coloured, and its want of pressure would only stretch the scale.
        nodes = [node for node in subject.nodes if not isinstance(node, Tank)]
        elements: list[AnyNode | AnyLink] = [*nodes, *subject.links]
        values = [value for element in elements if math.isfinite(value := self._value(element))]
        self.edges: list[float] = []
        if values:
            tail = _TAIL if len(values) > _MANY else 0
            self.edges = round_edges(*np.percentile(values, [tail, 100 - tail]).tolist())
        self.is_open = bool(values) and min(values) < self.edges[0], bool(values) and max(values) > self.edges[-1]
        picks = np.linspace(0, len(_VIRIDIS) - 1, max(len(self.edges) - 1, 0)).round()
        self.colours = [_VIRIDIS[int(pick)] for pick in picks] if len(picks) != 1 else [_VIRIDIS[4]]
        if self.by != "velocity":
            self.colours.reverse()  # dark is the end to worry about

    def of(self, element: AnyNode | AnyLink) -> str | None:
        if not math.isfinite(value := self._value(element)) or not self.edges:
            return None
        return self.colours[bisect_right(self.edges[1:-1], value)]

    def _value(self, element: AnyNode | AnyLink) -> float:
        subject, value = self._subject, math.nan
        if isinstance(element, Node) and self.by in ("pressure", "margin"):
            value = subject.node_figure(element, self.by)
        elif isinstance(element, Link) and self.by == "velocity":
            value = subject.link_figure(element, "velocity")
        elif isinstance(element, Link) and self.by == "pressure":
            ends = (subject.model.nodes[id] for id in (element.start, element.end))
            value = sum(subject.node_figure(end, "pressure") for end in ends) / 2
        return round(subject.display.value(value, self.measure), 6)


def round_edges(low: float, high: float) -> list[float]:
    """Round numbers, evenly spaced, that span a range in as many bands as there are colours, or fewer.

    >>> round_edges(0.2, 6.4)
    [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]
    """
    span = max(high - low, 1e-2 * abs(high), 1e-2)
    decade = 10 ** math.floor(math.log10(span / len(_VIRIDIS)))
    steps = (decade * factor for factor in (1, 2, 2.5, 5, 10, 20))
    step = next(step for step in steps if math.ceil(high / step) - math.floor(low / step) <= len(_VIRIDIS))
    first = math.floor(low / step)
    return [round(count * step, 9) for count in range(first, max(math.ceil(high / step), first + 1) + 1)]
