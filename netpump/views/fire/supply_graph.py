"""Supply against demand, with the flow on a scale of N^1.85. On that scale, friction and a town main are straight."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from netpump.analysis.assessment import Assessment
from netpump.design.fire.results import FireDutyRecord, Point, Supply
from netpump.errors import InputError
from netpump.physics import Floats
from netpump.units.display import Display
from netpump.views.figure import BLUE, GREEN, GREY, INK, ORANGE, RED, new_figure, write_figure

_EXPONENT = 1.85
# A tick gets a label only if it is this share of the axis from the last label.
_LABEL_SPACING = 0.05


def write_supply_graph(duty: FireDutyRecord[float, Assessment], path: Path) -> list[str]:
    """Write the graph as .svg, .png or .pdf. Returns notes for the user."""
    return write_figure(supply_figure(duty), path)


def supply_figure(duty: FireDutyRecord[float, Assessment]) -> Figure:
    supply, display = duty.supply, Display(duty.units)
    if supply is None:
        raise InputError("there is no graph to plot: no one node past the pumps carries all the fire flow")
    if supply.demand.flow <= 0:
        raise InputError(f"there is no graph to plot: no water reaches the fire from {supply.node}")
    with new_figure() as figure:
        axes = figure.subplots()
        _draw_demand(axes, display, supply)
        last_flow = 1.2 * supply.demand.flow
        if supply.curve:
            _draw_supply(axes, display, supply)
            last_flow = max(last_flow, supply.curve[-1].flow)
        _scale_flow_axis(axes, display.value(last_flow, "flow"))
        _scale_pressure_axis(axes)
        axes.set_title(f"Supply and demand at {supply.node}" + (f": {duty.title}" if duty.title else ""), wrap=True)
        axes.set_xlabel(f"Flow ({display.symbol('flow')}), on a scale of N^1.85")
        axes.set_ylabel(f"Pressure ({display.symbol('pressure')})")
        figure.legend(loc="outside lower center", ncols=2)
    return figure


def _draw_demand(axes: Axes, display: Display, supply: Supply[float]) -> None:
    """A line from the elevation pressure to the outlets' demand, and a level one from there for the hoses."""
    no_flow = Point(flow=0.0, pressure=supply.elevation_pressure)
    outlets = Point(flow=supply.demand.flow - supply.hose_flow, pressure=supply.demand.pressure)
    label = f"Demand: {_point_text(display, outlets)}"
    axes.plot(*_coordinates(display, no_flow, outlets), "-o", color=ORANGE, markevery=[-1], label=label)
    if supply.hose_flow:
        label = f"With hoses: {_point_text(display, supply.demand)}"
        axes.plot(*_coordinates(display, outlets, supply.demand), "--s", color=ORANGE, markevery=[-1], label=label)


def _draw_supply(axes: Axes, display: Display, supply: Supply[float]) -> None:
    """The supply curve, the operating point, and a bar for the margin."""
    label = f"Supply: {display.text(supply.curve[0].pressure, 'pressure')} static"
    axes.plot(*_coordinates(display, *supply.curve), color=BLUE, label=label)
    if supply.operating:
        label = f"Operates at {_point_text(display, supply.operating)}"
        axes.plot(*_coordinates(display, supply.operating), "D", color=INK, markersize=4, label=label)
    if supply.margin is not None and supply.available is not None:
        bar = _coordinates(display, supply.demand, Point(flow=supply.demand.flow, pressure=supply.available))
        label = f"Margin: {display.text(supply.margin, 'pressure')}"
        axes.plot(*bar, color=GREEN if supply.margin >= 0 else RED, linewidth=3, label=label, zorder=1.9)


def _scale_flow_axis(axes: Axes, last_flow: float) -> None:
    """The scale crowds the small flows together, so some of their ticks get no label."""
    axes.set_xscale(
        "function", functions=(lambda q: _signed_power(q, _EXPONENT), lambda x: _signed_power(x, 1 / _EXPONENT))
    )
    locator = MaxNLocator(12, steps=[1, 2, 5, 10])
    ticks = [tick for tick in locator.tick_values(0, last_flow) if 0 <= tick <= last_flow]
    labels, last_labelled = [], 0.0
    for tick in ticks:
        position = (tick / last_flow) ** _EXPONENT
        if tick == 0 or position - last_labelled >= _LABEL_SPACING:
            labels.append(f"{tick:g}")
            last_labelled = position
        else:
            labels.append("")
    axes.set_xticks(ticks, labels)
    axes.set_xlim(0, last_flow)


def _scale_pressure_axis(axes: Axes) -> None:
    """Show zero, but only a little below it: a supply curve can fall far into pressures that cannot occur."""
    low, high = axes.get_ylim()
    if high > 0:
        low = max(min(low, 0), -0.3 * high)
    axes.set_ylim(low, high + 0.05 * abs(high))
    axes.axhline(0, color=GREY, linewidth=0.8)


def _coordinates(display: Display, *points: Point[float]) -> tuple[list[float], list[float]]:
    """The flows and the pressures of some points, in the user's units."""
    flows = [display.value(point.flow, "flow") for point in points]
    return flows, [display.value(point.pressure, "pressure") for point in points]


def _signed_power(values: ArrayLike, exponent: float) -> Floats:
    """Matplotlib also transforms points to the left of zero."""
    powers: Floats = np.sign(values) * np.abs(values) ** exponent
    return powers


def _point_text(display: Display, point: Point[float]) -> str:
    return f"{display.text(point.flow, 'flow')} at {display.text(point.pressure, 'pressure')}"
