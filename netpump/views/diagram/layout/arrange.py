"""The choice of layout, and of how much detail it can carry."""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import networkx as nx
import numpy as np

from netpump.views.diagram.layout.clock import SEARCH, Deadline, NoGridError
from netpump.views.diagram.layout.grid import Grid
from netpump.views.diagram.layout.piping import DiagramLayout, Piping
from netpump.views.diagram.layout.plan import plan_grid, squared, straightened
from netpump.views.diagram.layout.riser import riser_grid
from netpump.views.diagram.layout.router import Router
from netpump.views.diagram.layout.spacing import spaced
from netpump.views.diagram.layout.spread import Points, filled_in, spread
from netpump.views.diagram.layout.stacks import STOREY
from netpump.views.diagram.looks import Detail, Looks
from netpump.views.diagram.shapes import Box

# The most nodes that are drawn in full, and with key captions: on a grid, and at free positions.
_ON_GRID, _FREE = (1500, 5000), (250, 1500)
# A sheet in full detail is at most this long, in points: about two of A0. One of the second length would be shrunk
# past reading, to fit the largest page.
_LONGEST, _UNREADABLE = 7000.0, 35_000.0
_SMALL, _FEW_TRIES, _MOST_SQUARED, _MOST_ON_GRID = 25, 80, 2000, 30_000
# A grid is a tangle if its links span more cells than so many each and so many besides, or this share has no route.
_SPAN, _SPARE_SPAN, _MOST_UNROUTED = 20, 50_000, 0.05
_MOST_ASKEW, _MOST_CELLS, _MOST_AT_A_NODE, _STRAY = 0.2, 1500, 16, 100


@dataclass(frozen=True, slots=True)
class ArrangedDiagram:
    """`view` names the kind of layout, and `notes` say what it had to give up."""

    looks: Looks
    layout: DiagramLayout
    view: str
    notes: list[str]


class Arranger:
    """`looks_for` gives the elements' looks, for a level of detail and for whether the page shows their heights."""

    def __init__(self, piping: Piping, looks_for: Callable[[Detail, bool], Looks], seconds: float) -> None:
        self._piping, self._looks_for, self._clock = piping, looks_for, Deadline(seconds)
        self._has_loops = _loops(piping.ends) > 0
        # Links take room too, where there are far more of them than is usual.
        self._size = max(len(piping.nodes), 2 * len(piping.links) // 3)

    def arrange(self, wanted: str) -> ArrangedDiagram:
        piping = self._piping
        positions, fit = _positions(piping), self._suitable_layout() if wanted == "auto" else wanted
        # A few positions are not enough to make a plan of a tower.
        if positions and wanted != "riser" and (fit != "riser" or len(positions) > len(piping.nodes) / 4):
            return self._at_free_positions(filled_in(piping, positions, self._clock), len(positions))
        with suppress(NoGridError):
            return self._on_grid(self._best_grid(fit), math.inf if wanted == "riser" else _UNREADABLE)
        cause = "could not be made in the time" if self._clock.cut_short else "would be too large or too tangled"
        plan = self._at_free_positions(np.array(squared(piping, self._spread.tolist())), 0)
        if fit == "riser":
            plan.notes.insert(0, f"Drawn as a plan, since a riser schematic {cause}.")
        return plan

    @cached_property
    def _spread(self) -> Points:
        return spread(self._piping, self._clock)

    def _best_grid(self, fit: str) -> Router:
        self._clock.check()
        if self._size > _MOST_ON_GRID:
            raise NoGridError
        riser = None if fit == "plan" else self._routed(riser_grid(self._piping, self._clock))
        if riser and (fit == "riser" or not _faults(riser)):
            return riser
        if fit == "riser":
            raise NoGridError
        best = min(filter(None, map(self._routed, self._plans(self._spread))), key=_untidiness, default=None)
        if riser and best and _faults(riser) <= _faults(best):
            return riser
        if best is None or best.unrouted:
            raise NoGridError
        return best

    def _suitable_layout(self) -> str:
        """Whether the network is clearly one for a "riser" or a "plan", or could be "either"."""
        piping, links = self._piping, range(len(self._piping.links))
        steep = [link for link in links if piping.rise(link) >= max(STOREY, piping.length(link) / 6)]
        storeys = {max(piping.height[node] for node in piping.ends[link]) for link in steep}
        is_small = len(piping.nodes) <= _SMALL and len(set(piping.height)) > 1
        # Streets over a hill: most pipes slope, and they close loops among themselves.
        sloping = [piping.ends[link] for link in links if 0 < piping.rise(link) < piping.length(link) / 3]
        if len(sloping) > len(links) / 2 and _loops(sloping) > 2:
            return "plan"
        if len(storeys) >= 3 and len(steep) >= 0.03 * len(links):
            return "riser"
        [(floor, _)] = Counter(piping.height).most_common(1)
        on_floor = [
            (start, end)
            for (start, end), link in zip(piping.ends, piping.links, strict=True)
            if link.kind == "pipe" and piping.height[start] == floor == piping.height[end]
        ]
        if _loops(on_floor) > 1 and len(on_floor) > len(links) / 2:
            return "plan"
        if steep and len(piping.nodes) <= _ON_GRID[0] and len(set(piping.height)) <= max(len(piping.nodes) / 3, _SMALL):
            return "either"
        return "riser" if is_small and not self._has_loops else "plan"

    def _plans(self, at: Points) -> list[Grid]:
        piping, count = self._piping, self._size
        grids = []
        if count <= _MOST_SQUARED and 0 < max(map(len, piping.links_at)) <= _MOST_AT_A_NODE:
            turns = (0.0, math.pi / 8, -math.pi / 8) if count <= _FEW_TRIES else (0.0,)
            starts = straightened(piping, at.tolist()), at.tolist()
            grids += [plan_grid(piping, start, turn, self._clock) for start in starts for turn in turns]
            grids = list({tuple(grid.cells): grid for grid in grids}.values())
        if count > _FEW_TRIES:
            grids = [grid for grid in grids if _is_orderly(piping, grid)]
        if count <= (_FEW_TRIES if self._has_loops else _ON_GRID[1]):
            grids.append(riser_grid(piping, self._clock, flat=True))
        return grids

    def _routed(self, grid: Grid) -> Router | None:
        """None where the grid is a tangle."""
        if grid.span(self._piping.ends) > _SPAN * len(self._piping.links) + _SPARE_SPAN:
            return None
        routers = [Router(self._piping, grid, 4, self._clock)]
        if routers[0].unrouted and not self._clock.is_past(SEARCH):
            with suppress(NoGridError):
                routers.append(Router(self._piping, grid, 8, self._clock))
        best = min(routers, key=lambda router: router.unrouted)
        return best if best.unrouted <= max(_MOST_UNROUTED * len(self._piping.links), 1) else None

    def _on_grid(self, router: Router, longest: float) -> ArrangedDiagram:
        is_riser = bool(router.grid.levels)
        looks = self._looks_for(self._detail(_ON_GRID), is_riser)
        layout = spaced(self._piping, router, looks, self._clock)
        if looks.detail == Detail.FULL and self._size > _FREE[0] and _length(layout) > _LONGEST:
            looks = self._looks_for(Detail.KEY, is_riser)
            layout = spaced(self._piping, router, looks, self._clock)
        if _length(layout) > longest:
            raise NoGridError
        notes = self._time_limit_notes()
        if router.unrouted:
            notes.append(f"Links drawn straight and bare, for want of a clear route: {router.unrouted:,}.")
        view = f"{'Riser schematic' if is_riser else 'Schematic plan'}, not to scale"
        return ArrangedDiagram(looks, layout, view, notes)

    def _at_free_positions(self, at: Points, positioned: int) -> ArrangedDiagram:
        from netpump.views.diagram.layout.survey import surveyed  # scipy.spatial is slow to import

        piping, looks = self._piping, self._looks_for(self._detail(_FREE), False)
        links = enumerate(piping.links if positioned else ())
        bends = {i: [complex(*point) for point in link.vertices] for i, link in links if link.vertices}
        layout, moved = surveyed(piping, looks, at, bends, self._clock)
        notes = self._time_limit_notes()
        if 0 < positioned < len(piping.nodes):
            notes.append(
                f"Nodes with no position, or a stray one, placed from their links: {len(piping.nodes) - positioned:,}."
            )
        if layout.left_off:
            notes.append(f"Captions left off for want of room: {layout.left_off:,}.")
        view = "Plan at the given positions" + (", eased apart where crowded" if moved else "")
        return ArrangedDiagram(looks, layout, view if positioned else "Schematic plan, not to scale", notes)

    def _detail(self, most: tuple[int, int]) -> Detail:
        most_in_full, most_with_key_captions = most
        if self._size <= most_in_full:
            return Detail.FULL
        return Detail.KEY if self._size <= most_with_key_captions else Detail.BARE

    def _time_limit_notes(self) -> list[str]:
        if not self._clock.cut_short:
            return []
        return ["Layout stopped at its time limit; netpump draw --time-limit can allow it longer."]


def _positions(piping: Piping) -> dict[int, complex]:
    """The positions that can be used. One far from the rest, like a forgotten (0, 0), would shrink them to a dot."""
    positions = {i: complex(*node.position) for i, node in enumerate(piping.nodes) if node.position is not None}
    # Where most nodes share their position with others, the positions are those of risers, or mean nothing.
    if len(set(positions.values())) <= max(len(positions) / 2, 1):
        return {}
    points = np.array(list(positions.values()))
    away = np.abs(points - complex(np.median(points.real), np.median(points.imag)))
    furthest = _STRAY * np.percentile(away, 75, method="higher")
    return {node: point for (node, point), far in zip(positions.items(), away, strict=True) if far <= furthest}


def _length(layout: DiagramLayout) -> float:
    whole = Box.around(chain(layout.at, *layout.routes))
    return max(whole.width, whole.height)


def _loops(ends: list[tuple[int, int]]) -> int:
    graph = nx.Graph(ends)
    return graph.number_of_edges() - len(graph) + nx.number_connected_components(graph)


def _is_orderly(piping: Piping, grid: Grid) -> bool:
    """Whether most links can be straight, without the sheet being vast and mostly empty."""
    cells = ((grid.cells[start], grid.cells[end]) for start, end in piping.ends)
    askew = sum(a[0] != b[0] and a[1] != b[1] for a, b in cells)
    area = math.prod(max(places) + 1 for places in zip(*grid.cells, strict=True))
    return askew <= _MOST_ASKEW * len(piping.ends) and area <= max(3 * len(piping.nodes), _MOST_CELLS)


def _faults(router: Router) -> int:
    return len(router.crossings) + 100 * router.unrouted


def _untidiness(router: Router) -> float:
    paths = router.paths.values()
    bends = sum(a[0] != c[0] and a[1] != c[1] for path in paths for a, c in zip(path, path[2:], strict=False))
    return 4 * _faults(router) + bends + sum(map(len, paths)) / router.tracks / 2
