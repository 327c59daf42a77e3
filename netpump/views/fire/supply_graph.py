"""Supply against demand, with the flow on a scale of N^1.85: there, friction and a town main are straight lines."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from netpump.design.fire.duty import FireDuty, Supply
from netpump.design.fire.supply import Point
from netpump.design.outcome import si
from netpump.errors import InputError
from netpump.views.figure import BLUE, GREEN, GREY, INK, ORANGE, RED, new_figure, write_figure
from netpump.views.studies.layout import Cells, cells_of

_POWER = 1.85
# The least share of the axis that one figure on it takes.
_LABEL_ROOM = 0.05


def write_supply_graph(duty: FireDuty, path: Path) -> list[str]:
    """Returns notes for the user."""
    return write_figure(supply_figure(duty), path)


def supply_figure(duty: FireDuty) -> Figure:
    if (supply := duty.supply) is None:
        raise InputError("there is no graph to plot: no one node past the pumps carries all the fire flow")
    if si(supply.demand.flow) <= 0:
        raise InputError(f"there is no graph to plot: no water reaches the fire from {supply.node}")
    cells = cells_of(duty)
    with new_figure() as figure:
        axes = figure.subplots()
        _draw_demand(axes, cells, supply)
        if supply.curve:
            _draw_supply(axes, cells, supply)
        most = _place(cells, supply.curve[-1])[0] if supply.curve else 0.0
        _scale(axes, max(most, 1.2 * _place(cells, supply.demand)[0]))
        axes.set_title(f"Supply and demand at {supply.node}" + (f": {duty.title}" if duty.title else ""), wrap=True)
        axes.set_xlabel(f"Flow ({cells.display.symbol('flow')}), on a scale of N^1.85")
        axes.set_ylabel(f"Pressure ({cells.display.symbol('pressure')})")
        figure.legend(loc="outside lower center", ncols=2)
    return figure


def _draw_demand(axes: Axes, cells: Cells, supply: Supply) -> None:
    outlets = Point(flow=si(supply.demand.flow) - si(supply.hose_flow), pressure=supply.demand.pressure)
    line = [_place(cells, Point(flow=0.0, pressure=supply.elevation_pressure)), _place(cells, outlets)]
    axes.plot(*_straight(*line), "-o", color=ORANGE, markevery=[-1], label=f"Demand: {_words(cells, outlets)}")
    if si(supply.hose_flow):
        hose = _straight(line[-1], _place(cells, supply.demand))
        axes.plot(*hose, "--s", color=ORANGE, markevery=[-1], label=f"With hoses: {_words(cells, supply.demand)}")


def _draw_supply(axes: Axes, cells: Cells, supply: Supply) -> None:
    flows, pressures = zip(*(_place(cells, point) for point in supply.curve), strict=True)
    axes.plot(flows, pressures, color=BLUE, label=f"Supply: {cells.text(supply.curve[0].pressure, 'pressure')} static")
    if supply.operating:
        label = f"Operates at {_words(cells, supply.operating)}"
        axes.plot(*_place(cells, supply.operating), "D", color=INK, markersize=4, label=label)
    if supply.margin is not None:
        flow, needed = _place(cells, supply.demand)
        ends = [needed, cells.display.value(si(supply.available), "pressure")]
        label = f"Margin: {cells.text(supply.margin, 'pressure')}"
        axes.plot(
            [flow, flow], ends, color=GREEN if si(supply.margin) >= 0 else RED, linewidth=3, label=label, zorder=1.9
        )


def _scale(axes: Axes, most: float) -> None:
    axes.set_xscale("function", functions=(lambda q: _signed(q, _POWER), lambda x: _signed(x, 1 / _POWER)))
    ticks = [tick for tick in MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(0, most) if 0 <= tick <= most]
    labelled = [0.0]
    for tick in ticks:
        labelled += [tick] * bool((tick / most) ** _POWER - (labelled[-1] / most) ** _POWER >= _LABEL_ROOM)
    axes.set_xticks(ticks, [f"{tick:g}" * (tick in labelled) for tick in ticks])
    axes.set_xlim(0, most)
    low, high = axes.get_ylim()
    axes.set_ylim(max(min(low, 0), -0.3 * abs(high)) if high > 0 else low, high + 0.05 * abs(high))
    axes.axhline(0, color=GREY, linewidth=0.8)


def _place(cells: Cells, point: Point) -> tuple[float, float]:
    return cells.display.value(si(point.flow), "flow"), cells.display.value(si(point.pressure), "pressure")


def _straight(start: tuple[float, float], end: tuple[float, float]) -> tuple[list[float], list[float]]:
    return [start[0], end[0]], [start[1], end[1]]


def _signed(values: Any, power: float) -> Any:
    return np.sign(values) * np.abs(values) ** power


def _words(cells: Cells, point: Point) -> str:
    return f"{cells.text(point.flow, 'flow')} at {cells.text(point.pressure, 'pressure')}"
