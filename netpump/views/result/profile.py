"""The head profile of the index run: the pipe's elevation, the hydraulic grade and the head that is required."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netpump.analysis.assessment import Assessment
from netpump.analysis.findings import Findings
from netpump.analysis.runs import Run
from netpump.errors import InputError
from netpump.model.elements import Link, Node, Pipe, Pump
from netpump.views.diagram.lettering import shortened
from netpump.views.figure import BLUE, GREY, INK, RED, new_figure

# Names along the top stand at least this share of the run apart.
_NAME_SPACING = 1 / 45
_LEAST_STEP_NAMED, _MARKERS = 0.05, "osDvph*P"
_HEAD_TOLERANCE = 1e-3


@dataclass(frozen=True, slots=True)
class Station:
    """A node of a run, in m. `link` leads to it; `required` is the least head that it must have."""

    node: Node
    link: Link | None
    distance: float
    head: float
    required: float | None


def stations(findings: Findings, run: Run) -> list[Station]:
    system, model = findings.system, findings.model
    nodes = list(accumulate(run.links, lambda node, link: system.other_end(link, node), initial=run.first))
    links = [model.links[system.link_ids[link]] for link in run.links]
    distances = accumulate((link.straight_length for link in links), initial=0.0)
    required = {need.node: need.head for need in findings.runs.needs.each if need.terminal is None}
    return [
        Station(model.nodes[system.node_ids[i]], link, distance, float(findings.state.head[i]), required.get(i))
        for i, link, distance in zip(nodes, [None, *links], distances, strict=True)
    ]


def profile_figure(result: Assessment) -> Figure:
    """Raises `InputError` where the network has no index run."""
    findings = result.findings
    run, display = findings.governing_run[0], findings.display
    if run is None or not run.steps:
        raise InputError("the network has no index run to profile: nothing in it needs a pressure or a flow")
    points = stations(findings, run)
    by_length = points[-1].distance > 0
    xs = [display.value(point.distance, "length") if by_length else i for i, point in enumerate(points)]
    heads = [display.value(point.head, "head") for point in points]
    ground = [display.value(point.node.elevation, "head") for point in points]
    with new_figure(8.0, 4.8) as figure:
        axes = figure.add_subplot()
        is_under = np.less(heads, np.subtract(ground, _HEAD_TOLERANCE))
        shade: dict[str, Any] = {"interpolate": True, "linewidth": 0}
        axes.fill_between(xs, ground, heads, ~is_under, color=BLUE, alpha=0.08, label="Pressure head", **shade)
        if is_under.any():
            axes.fill_between(xs, ground, heads, is_under, color=RED, alpha=0.25, label="Below atmospheric", **shade)
        axes.plot(xs, heads, color=BLUE, linewidth=2, label="Hydraulic grade")
        axes.plot(xs, ground, color=INK, marker="o" if len(xs) < 60 else "", markersize=3, label="Pipe elevation")
        _required(axes, findings, points, xs)
        _steps(axes, findings, points, xs, max(*heads, *ground) - min(*heads, *ground))
        _names(axes, points, xs)
        axes.locator_params(axis="x", integer=not by_length)
        axes.margins(x=0.04, y=0.1)
        axes.set_xlabel(f"Distance along the pipe, {display.symbol('length')}" if by_length else "Links from the start")
        axes.set_ylabel(f"Height above datum, {display.symbol('head')}")
        to = f" to {shortened(run.index, 300, 8)}" if run.index else ""
        axes.set_title(f"Head profile of the index run{to}")
        figure.legend(loc="outside lower center", ncols=4)
    return figure


def _required(axes: Axes, findings: Findings, points: list[Station], xs: list[float]) -> None:
    display = findings.display
    needs = [(x, point, point.required) for x, point in zip(xs, points, strict=True) if point.required is not None]
    if not needs:
        return
    at, tops = [x for x, *_ in needs], [display.value(required, "head") for *_, required in needs]
    axes.vlines(at, [display.value(point.node.elevation, "head") for _, point, _ in needs], tops, RED, "dotted")
    axes.plot(at, tops, "^", color=RED, markersize=6, label="Required pressure")
    x, point, required = needs[-1]
    has, least = ((head - point.node.elevation) * findings.model.ambient.weight for head in (point.head, required))
    text = f"has {display.text(has, 'pressure')}\nneeds {display.text(least, 'pressure')}"
    middle = display.value((required + point.node.elevation) / 2, "head")
    axes.annotate(text, (x, middle), (6, 0), textcoords="offset points", va="center", color=RED, fontsize=8)


def _steps(axes: Axes, findings: Findings, points: list[Station], xs: list[float], span: float) -> None:
    """Mark the pumps, and the valves and equipment that take much of the head.

    Several often stand at one distance, so their names go in the legend.
    """
    display, steps = findings.display, []
    for (x0, before), (x1, point) in pairwise(zip(xs, points, strict=True)):
        change, link = point.head - before.head, point.link
        is_large = abs(display.value(change, "head")) > _LEAST_STEP_NAMED * span
        if link and not isinstance(link, Pipe) and (is_large or isinstance(link, Pump)):
            text = f"{shortened(link.id, 90, 8)}: {'+' if change >= 0 else '−'}{display.text(abs(change), 'head')}"
            # Short of midway, so that a pump and a coil that takes back its head do not share one spot.
            steps.append((abs(change), x0 + 0.4 * (x1 - x0), display.value(before.head + 0.4 * change, "head"), text))
    largest = sorted(steps, reverse=True)[: len(_MARKERS)]
    for marker, (_, x, y, text) in zip(_MARKERS, (step for step in steps if step in largest), strict=False):
        # Matplotlib leaves out of its legend a label that starts with an underscore.
        axes.plot(x, y, marker, color=BLUE, markerfacecolor="white", markersize=7, label=f" {text}")


def _names(axes: Axes, points: list[Station], xs: list[float]) -> None:
    """As many nodes' names as fit along the top, the first and the last among them."""
    apart, named = _NAME_SPACING * xs[-1], [0]
    for i, x in enumerate(xs):
        if x - xs[named[-1]] >= apart and xs[-1] - x >= apart:
            named.append(i)
    named.append(len(xs) - 1)
    top = axes.secondary_xaxis("top")
    top.set_xticks(
        [xs[i] for i in named], [shortened(points[i].node.id, 70, 8) for i in named], rotation=90, fontsize=7
    )
    top.tick_params(color=GREY)
