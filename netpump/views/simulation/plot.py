"""A simulation's tank levels, pump flows, power and lowest pressures, against time."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from netpump.analysis.over_time.simulation import History
from netpump.physics import Floats
from netpump.units.display import Display, Measure
from netpump.views.figure import new_figure, write_figure
from netpump.views.simulation.summary import tank_levels

_MOST_LINES = 6


class _Panel(NamedTuple):
    """`lines` come in the order in which they matter. `held` values stay as they are until the next time."""

    name: str
    measure: Measure
    times: Floats
    lines: list[tuple[str, Floats]]
    held: bool = True


def write_series_plot(history: History, path: Path) -> list[str]:
    return write_figure(series_figure(history), path)


def series_figure(history: History) -> Figure:
    display, panels = Display(history.model.settings.units), [panel for panel in _panels(history) if panel.lines]
    with new_figure(7.5, 0.7 + 1.7 * len(panels)) as figure:
        rows = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
        for axes, panel in zip(rows, panels, strict=True):
            shown = panel.lines[:_MOST_LINES]
            drawn = [
                axes.plot(
                    panel.times / 3600,
                    [display.value(value, panel.measure) for value in series],
                    drawstyle="steps-post" if panel.held else "default",
                    marker="o" if len(series) == 1 else "",
                    linewidth=1.2,
                )[0]
                for _, series in shown
            ]
            axes.set_ylabel(f"{panel.name} ({display.symbol(panel.measure)})")
            title = f"{len(shown)} of {len(panel.lines)}" if len(shown) < len(panel.lines) else None
            axes.legend(drawn, [id[:24] for id, _ in shown], title=title, loc="upper left", bbox_to_anchor=(1, 1))
        rows[0].set_title(history.model.settings.title or "")
        rows[-1].set_xlabel("Time from the start (h)")
        rows[-1].set_xlim(0, history.duration / 3600 or 1)
        rows[-1].xaxis.set_major_locator(MaxNLocator(9, steps=[1, 1.2, 2.4, 3, 6, 10]))
        return figure


def _panels(history: History) -> Iterator[_Panel]:
    system, step_times = history.system, history.step_times
    levels = [(tank.id, level) for tank, level in zip(system.storage.tanks, tank_levels(history).T, strict=True)]
    yield _Panel("Level", "length", step_times, sorted(levels, key=lambda line: -np.ptp(line[1])), held=False)
    flows = list(zip(history.pumps, history.pump_flows.T, strict=True))
    yield _Panel("Pump flow", "flow", step_times, sorted(flows, key=lambda line: -history.pumps[line[0]].energy))
    powers = [meter.power for meter in history.meters.values()]
    yield _Panel("Power", "power", step_times, [("all pumps", np.sum(powers, axis=0))] if powers else [])
    yield _Panel(
        "Demand", "flow", history.times, [("all outlets", np.delete(history.demands, system.supplies, 1).sum(1))]
    )
    lowest_first = (system.node_ids[node] for node in sorted(history.minimums, key=history.pressures.lowest.item))
    pressures = [(id, history.node(id).pressure) for id in lowest_first]
    yield _Panel("Pressure", "pressure", history.times, pressures, held=False)
