"""Booster sets from no demand to peak, plotted: one column for each set."""

import math
from collections.abc import Sequence
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netpump.design.boosters.study import BoosterPoint, BoosterSet, BoosterStudy, points_to_plot, studied_model
from netpump.errors import InputError
from netpump.units.display import Display, Measure
from netpump.views.boosters.study import set_heading
from netpump.views.figure import BLUE, GREEN, GREY, INK, ORANGE, RED, new_figure

_MOST_SETS = 6


def booster_figure(study: BoosterStudy[float]) -> Figure:
    model, sets = studied_model(study), study.pumps
    if len(sets) > _MOST_SETS:
        raise InputError(f"a plot holds {_MOST_SETS} sets, and this network has {len(sets)}; choose one with --pump")
    with new_figure(max(7.0, 4.5 * len(sets)), 7.5) as figure:
        grid = figure.subplots(4, len(sets), sharex="col", squeeze=False, height_ratios=(3, 2, 3, 3))
        for axes, (id, booster_set) in zip(grid.T, sets.items(), strict=True):
            _plot_set(axes, Display(model.settings.units), booster_set, points_to_plot(study, id))
            axes[0].set_title(fill(set_heading(model, id), 80 if len(sets) == 1 else 50))
        if model.settings.title:
            figure.suptitle(model.settings.title, x=0.01, ha="left", fontweight="bold")
        figure.align_ylabels()
    return figure


def _plot_set(
    axes: Sequence[Axes], display: Display, booster_set: BoosterSet[float], points: list[BoosterPoint[float]]
) -> None:
    def values(name: str, measure: Measure) -> list[float]:
        return [math.nan if (si := getattr(point, name)) is None else display.value(si, measure) for point in points]

    # A set that holds a flow has no range of flow to plot against.
    by_flow = points[-1].flow > 1.05 * points[0].flow
    x = values("flow", "flow") if by_flow else values("demand_ratio", "ratio")
    pressure, pumps, speed, power = axes
    pressure.plot(x, values("outlet_pressure", "pressure"), color=BLUE, label="outlet")
    pressure.plot(x, values("inlet_pressure", "pressure"), color=GREY, label="inlet")
    pressure.set_ylabel(f"Pressure, {display.symbol('pressure')}")
    pressure.legend(loc="center right")
    pumps.plot(x, [point.running for point in points], color=INK)
    most = max(1, *(point.running for point in points))
    pumps.set(ylabel="Pumps running", ylim=(-0.3 * most, 1.15 * most), yticks=range(0, most + 1, 1 + most // 6))
    speed.plot(x, values("speed_ratio", "ratio"), color=GREEN, label="speed")
    speed.plot(x, values("efficiency", "ratio"), color=GREY, linestyle="--", label="efficiency")
    speed.set_ylabel("Speed and efficiency, %")
    speed.set_ylim(0, max(105, speed.get_ylim()[1]))
    speed.legend(loc="lower right")
    power.plot(x, values("shaft_power", "power"), color=ORANGE)
    power.set_ylabel(f"Shaft power, {display.symbol('power')}")
    power.set_xlabel(f"Flow, {display.symbol('flow')}" if by_flow else "Demand, % of peak")
    power.set_ylim(bottom=0)
    power.set_xlim(min(x), max(x) if max(x) > min(x) else None)
    for change in booster_set.changeovers:
        at = display.value(change.flow, "flow") if by_flow else 100 * change.demand_ratio
        for panel in axes:
            panel.axvline(at, color=GREY if change.holds else RED, linewidth=0.8, linestyle=":")
        label = display.number(change.flow, "flow") + ("" if change.holds else ", short")
        pumps.annotate(
            label,
            (at, 0),
            xytext=(-3, -11),
            textcoords="offset points",
            ha="right",
            fontsize=8,
            color=INK if change.holds else RED,
        )
