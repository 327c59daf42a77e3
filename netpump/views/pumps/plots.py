"""A pump's chart: its curves against the system curve, with efficiency, power and NPSH beneath."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from netpump.analysis.assessment import Assessment
from netpump.analysis.findings import Findings
from netpump.analysis.pumps.curves import Chart, Point, PumpLines, chart_of
from netpump.design.pumps.studied_pump import choose_pump
from netpump.errors import InputError
from netpump.physics import Floats
from netpump.physics.performance import PREFERRED_REGION
from netpump.units.display import Measure
from netpump.views.diagram.lettering import wrapped
from netpump.views.figure import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY, new_figure, write_figure
from netpump.views.phrases import motor_rating

_MOST_PUMPS, _CHARTS_ACROSS = 6, 3
_WIDTH, _HEAD_HEIGHT, _PANEL_HEIGHT, _LEGEND_HEIGHT = 7.0, 3.6, 1.25, 0.9
# In points of Arial, which is narrower than the charts' font.
_TITLE_WIDTH = 380.0


def plot_pump(assessment: Assessment, pump: str | None = None) -> Figure:
    """A matplotlib figure of a pump's curves against the system curve; by default the first pump's."""
    return _charts(assessment, [choose_pump(assessment.findings.model, pump, [])])


def write_pump_plot(assessment: Assessment, path: Path, pump_id: str | None = None) -> list[str]:
    """One chart for each pump, or for the one named. Returns notes for the user."""
    if not assessment.pumps:
        raise InputError("there is no pump to plot")
    ids, notes = [pump_id] if pump_id else list(assessment.pumps), []
    if len(ids) > _MOST_PUMPS:
        notes.append(
            f"The plot shows the {_MOST_PUMPS} of {len(ids)} pumps with the largest flow; for another, use "
            "netpump pump system-curve FILE --pump ID --plot OUT."
        )
        ids = sorted(ids, key=lambda id: -assessment.pumps[id].flow)[:_MOST_PUMPS]
    return [*write_figure(_charts(assessment, ids), path), *notes]


def _charts(assessment: Assessment, ids: list[str]) -> Figure:
    plots = [_PumpChart(assessment.findings_of(id), id) for id in ids]
    across = 2 if len(ids) == 4 else min(len(ids), _CHARTS_ACROSS)
    down = math.ceil(len(ids) / across)
    height = _HEAD_HEIGHT + _LEGEND_HEIGHT + _PANEL_HEIGHT * max(len(plot.panels) for plot in plots)
    with new_figure(_WIDTH * across, height * down) as figure:
        places = figure.subfigures(down, across, squeeze=False).flat if len(ids) > 1 else [figure]
        for plot, place in zip(plots, places, strict=False):
            plot.draw(place)
    return figure


class _PumpChart:
    """One pump's chart: head on top, and beneath it a panel for each other figure that is known.

    `lines` are the curves of the set as it runs, which the panels draw in bold.
    """

    def __init__(self, findings: Findings, id: str) -> None:
        self.findings, self.id, self.display = findings, id, findings.display
        self.pump, self.element = findings.pumps[id], findings.model.pump(id)
        self.chart: Chart = chart_of(findings, id)
        running = (each for each in self.chart.installed if each.running == self.pump.running)
        self.lines = self.chart.slowed or next(running, self.chart.installed[-1] if self.chart.installed else None)
        self.panels: list[Callable[[Axes], None]] = []
        if self.lines and np.isfinite(self.lines.efficiency).any():
            self.panels.append(self._draw_efficiency)
        if self.lines and np.isfinite(self.lines.power).any():
            self.panels.append(self._draw_power)
        if np.isfinite(self.chart.npsha).any() or (self.lines and np.isfinite(self.lines.npshr).any()):
            self.panels.append(self._draw_npsh)

    def draw(self, place: FigureBase) -> None:
        heights = [_HEAD_HEIGHT, *[_PANEL_HEIGHT] * len(self.panels)]
        top, *beneath = axes = place.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
        title = self.findings.model.settings.title
        name = f"{self.id} ({self.element.label})" if self.element.label else self.id
        if not self.pump.running:
            name += ", not running"
        heading = wrapped(f"{name}: {title}" if title else name, _TITLE_WIDTH, 10, bold=True, most=2)
        top.set_title("\n".join(heading), fontweight="bold")
        self._draw_head(top)
        for panel, each in zip(self.panels, beneath, strict=True):
            panel(each)
            if self.pump.flow:
                each.axvline(self.display.value(self.pump.flow, "flow"), color=GREY, linewidth=0.7, linestyle=":")
        axes[-1].set_xlim(0, 1.02 * self.display.value(self.chart.flow[-1], "flow") or 1)
        axes[-1].set_xlabel(f"Flow{' of the set' if self.element.count > 1 else ''} ({self.display.symbol('flow')})")
        place.align_ylabels(axes)
        if (legend := top.get_legend_handles_labels())[0]:
            place.legend(*legend, loc="outside lower center", ncols=2)

    def _draw_head(self, axes: Axes) -> None:
        chart = self.chart
        for lines in chart.installed:
            is_whole_set = lines is chart.installed[-1]
            label = "Fewer pumps running" if lines.running == 1 else None  # one entry in the legend for them all
            if is_whole_set:
                label = self._curve_label(lines)
            self._draw_line(axes, lines.flow, lines.head, "head", color=BLUE if is_whole_set else SKY, label=label)
            if len(chart.installed) > 1:
                at = self.display.value(lines.flow[-1], "flow"), self.display.value(lines.head[-1], "head")
                axes.annotate(f"{lines.running}", at, (-3, -10), textcoords="offset points", ha="right", color=BLUE)
        if slowed := chart.slowed:
            self._draw_line(
                axes, slowed.flow, slowed.head, "head", color=BLUE, linestyle="--", label=self._curve_label(slowed)
            )
        if np.isfinite(chart.asked).any():
            label = "System curve" + (", every outlet drawing in proportion" if chart.flow_is_fixed else "")
            self._draw_line(axes, chart.flow, chart.asked, "head", color=RED, label=label)
        if chart.held is not None:
            self._draw_line(axes, chart.flow, chart.held, "head", color=ORANGE, label="Head that holds the set point")
        self._draw_operating_points(axes)
        self._scale_head_axis(axes)

    def _draw_operating_points(self, axes: Axes) -> None:
        chart = self.chart
        main = self.pump.running if self.pump.running in chart.operating else self.element.count
        for running, point in chart.operating.items():
            if running != main:
                if any(lines.running == running and point[0] <= lines.flow[-1] for lines in chart.installed):
                    self._draw_point(axes, point, "head", color=GREY, markersize=4)
            elif not self.pump.running:
                label = f"If it were started: {self._point_text(point)}"
                self._draw_point(axes, point, "head", color=GREY, markerfacecolor="white", label=label)
            else:
                name = "Operating point" if point[0] else "Delivers nothing"
                self._draw_point(axes, point, "head", color=INK, label=f"{name}: {self._point_text(point)}")
        if chart.duty:
            style = {"marker": "D", "markerfacecolor": "none", "markeredgewidth": 1.5, "markersize": 8}
            self._draw_point(
                axes, chart.duty, "head", color=RED, label=f"Duty: {self._point_text(chart.duty)}", **style
            )

    def _scale_head_axis(self, axes: Axes) -> None:
        """Show the pump's curves and every marked point. A steep system curve may run off the top."""
        chart = self.chart
        heads = [lines.head.max() for lines in (*chart.installed, chart.slowed) if lines]
        heads += [head for _, head in (*chart.operating.values(), *filter(None, [chart.duty]))]
        heads += chart.asked[np.isfinite(chart.asked)][:1].tolist()
        if not chart.installed:
            heads.append(min(np.fmax.reduce(chart.asked, initial=0.0), 2.5 * max(heads, default=0.0) or np.inf))
        self._label_axis(axes, "Head", "head", 1.1 * max(heads, default=0.0), min([0.0, *heads]))

    def _draw_efficiency(self, axes: Axes) -> None:
        lines, curve = self._draw_curves(axes, "efficiency", "ratio"), self.findings.model.pumps[self.id].performance
        if curve and curve.best_flow and np.ptp(lines.efficiency):
            best = self.findings.model.pumps[self.id].together(curve.best_flow * lines.speed, 0.0, lines.running)[0]
            least, most = (self.display.value(share * best, "flow") for share in PREFERRED_REGION)
            label = "{:.0%} to {:.0%} of best-efficiency flow".format(*PREFERRED_REGION).replace("%", " %")
            axes.axvspan(least, most, color=GREEN, alpha=0.1, linewidth=0, label=label)
            axes.legend(loc="lower right")
        self._mark_value(axes, self.pump.efficiency, "ratio")
        self._label_axis(axes, "Efficiency", "ratio", 1.0)

    def _draw_power(self, axes: Axes) -> None:
        lines = self._draw_curves(axes, "power", "power")
        highest = max(float(np.nanmax(each.power)) for each in (lines, *self._other_lines()))
        if self.pump.motor:
            motors = f"{lines.running} motors of" if lines.running > 1 else "Motor"
            label = f"{motors} {motor_rating(self.pump.motor, self.findings.model)}"
            highest = max(highest, rating := lines.running * self.pump.motor)
            axes.axhline(self.display.value(rating, "power"), color=ORANGE, linewidth=1, label=label)
            axes.legend(loc="lower right")
        self._mark_value(axes, self.pump.shaft_power, "power", beneath=True)  # the motor's line is just above
        self._label_axis(axes, "Shaft power", "power", 1.15 * highest)

    def _draw_npsh(self, axes: Axes) -> None:
        chart, heads = self.chart, [self.pump.npsha or 0.0, self.pump.npshr or 0.0]
        if np.isfinite(chart.npsha).any():
            self._draw_line(axes, chart.flow, chart.npsha, "head", color=RED, label="Available")
            heads.append(np.nanmax(chart.npsha))
        if self.lines and np.isfinite(self.lines.npshr).any():
            heads.append(np.nanmax(self._draw_curves(axes, "npshr", "head", "Required").npshr))
        elif self.pump.npshr is not None:
            axes.axhline(self.display.value(self.pump.npshr, "head"), color=BLUE, label="Required")
        self._mark_value(axes, self.pump.npsha, "head")
        self._mark_value(axes, self.pump.npshr, "head")
        axes.legend(loc="upper right", ncols=2, borderaxespad=0)
        self._label_axis(axes, "NPSH", "head", 1.45 * max(heads), min(0.0, *heads))

    def _other_lines(self) -> list[PumpLines]:
        return [lines for lines in self.chart.installed if lines is not self.lines]

    def _draw_curves(self, axes: Axes, column: str, measure: Measure, label: str | None = None) -> PumpLines:
        """Draw one figure of the set as it runs, over faint lines for its other numbers of pumps and its full speed."""
        assert self.lines is not None
        for lines in self._other_lines():
            self._draw_line(axes, lines.flow, getattr(lines, column), measure, color=SKY, linewidth=0.8)
        style = "--" if self.chart.slowed else "-"
        self._draw_line(axes, self.lines.flow, getattr(self.lines, column), measure, color=BLUE, ls=style, label=label)
        return self.lines

    def _curve_label(self, lines: PumpLines) -> str:
        name = f"{lines.running} pumps in {self.element.arrangement}" if lines.running > 1 else "Pump"
        rated = self.element.curve.speed if self.element.curve else None
        speed = "" if lines.speed == 1 else f" at {self.display.text(lines.speed, 'ratio')} speed"
        rpm = f" ({60 * lines.speed * rated:.0f} rpm)" if rated else ""
        return name + speed + rpm + (", on this viscosity" if (self.pump.viscosity_b or 0) > 1 else "")

    def _point_text(self, point: Point) -> str:
        return f"{self.display.text(point[0], 'flow')} at {self.display.text(point[1], 'head')}"

    def _draw_line(self, axes: Axes, flow: Floats, values: Floats, measure: Measure, **style: Any) -> None:
        axes.plot(flow * self.display.value(1.0, "flow"), values * self.display.value(1.0, measure), **style)

    def _draw_point(self, axes: Axes, point: Point, measure: Measure, **style: Any) -> None:
        style = {"marker": "o", "linestyle": "none", "zorder": 3, "clip_on": False} | style
        self._draw_line(axes, np.array(point[:1]), np.array(point[1:]), measure, **style)

    def _mark_value(self, axes: Axes, value: float | None, measure: Measure, beneath: bool = False) -> None:
        if value is not None and self.pump.running:
            # Use the marker of the point in the head panel that these figures belong to.
            is_operating = (self.pump.flow, self.pump.head) in self.chart.operating.values()
            style: dict[str, Any] = {"color": INK} if is_operating else {"color": RED, "marker": "D"}
            self._draw_point(axes, (self.pump.flow, value), measure, markersize=4, **style)
            at = self.display.value(self.pump.flow, "flow"), self.display.value(value, measure)
            side = -1 if self.pump.flow > self.chart.flow[-1] / 6 else 1
            text, align = self.display.text(value, measure), "left" if side > 0 else "right"
            axes.annotate(text, at, (5 * side, -14 if beneath else 4), textcoords="offset points", ha=align, size=8)

    def _label_axis(self, axes: Axes, name: str, measure: Measure, top: float, bottom: float = 0.0) -> None:
        axes.set_ylabel(f"{name} ({self.display.symbol(measure)})")
        axes.set_ylim(1.1 * self.display.value(bottom, measure), self.display.value(top, measure) if top > 0 else 1)
