"""Where a sprinkler design area can lie.

By NFPA 13's density/area method, an area A holds A / coverage sprinklers, rounded up. They stand in a rectangle whose
side along the branch lines is at least 1.2·√A, so each line has 1.2·√A / spacing of them, rounded up. Areas are in m²
and lengths in m.
"""

import math
from collections.abc import Iterator
from itertools import islice, pairwise
from statistics import fmean, median

import networkx as nx

from netpump.design.fire.branch_lines import SprinklerRow, find_rows, pipe_graph
from netpump.design.fire.setup import Group
from netpump.errors import InputError
from netpump.model.resolve import Model

_LONG_SIDE_FACTOR = 1.2
# From one row, an area is tried in at most this many directions along the mains.
_MOST_DIRECTIONS = 4
# Rows this far apart in height, in m, are on different floors.
_STOREY_HEIGHT = 2.0
# So that a ratio such as 12.0000001, which comes from converting units, is not rounded up to 13.
_ROUNDING = 1e-6

# The length of pipe from some nodes to each other node.
_Distances = dict[str, float]


class DesignAreas:
    """Every position of a design area.

    Attributes:
        count: The number of sprinklers in the area.
        per_row: The most of them on one row.
        spacing: The median distance between neighbours on a row.
        groups: The sprinklers at each position.
    """

    def __init__(self, model: Model, sprinklers: list[str], area: float, coverage: float) -> None:
        self._model, self._pipes = model, pipe_graph(model)
        self._rows = find_rows(self._pipes, model, set(sprinklers))
        self.count = min(math.ceil(area / coverage - _ROUNDING), len(sprinklers))
        spacings = [b - a for row in self._rows for a, b in pairwise(row.positions) if b > a]
        if not spacings and self.count < len(sprinklers):
            raise InputError("area: the sprinklers stand on no branch lines; open those of the design area in the file")
        self.spacing = median(spacings) if spacings else math.sqrt(coverage)
        self.per_row = min(math.ceil(_LONG_SIDE_FACTOR * math.sqrt(area) / self.spacing - _ROUNDING), self.count)

        file_order = {id: place for place, id in enumerate(sprinklers)}
        areas = (ids for row in self._rows for ids in self._areas_from(row))
        self.groups: list[Group] = list(dict.fromkeys(tuple(sorted(ids, key=file_order.__getitem__)) for ids in areas))

    def _areas_from(self, first_row: SprinklerRow) -> Iterator[list[str]]:
        """The areas that start on one row: in each direction along the mains, and at each position along the row."""
        from_ends = [self._distances_from([end]) for end in first_row.ends if end]
        last_start = max(len(first_row.positions) - self.per_row, 0)
        for other_rows in self._rows_in_each_direction(first_row):
            neighbours = islice(self._on_same_floor(first_row, other_rows), self.count)
            rows = [first_row, *(_aligned(row, from_ends) for row in neighbours)]
            for position in first_row.positions[: last_start + 1]:
                yield from self._rectangles(rows, position)

    def _rectangles(self, rows: list[SprinklerRow], position: float) -> list[list[str]]:
        """Fill the area row by row from one position. The sprinklers left for the last row are tried at each end."""
        ids: list[str] = []
        for row in rows:
            on_row = row.starting_near(position, self.per_row)
            remaining = self.count - len(ids)
            if remaining <= len(on_row):
                return [[*ids, *on_row[:remaining]], [*ids, *on_row[-remaining:]]]
            ids += on_row
        return [ids]  # the floor has fewer sprinklers than the area

    def _rows_in_each_direction(self, start: SprinklerRow) -> Iterator[list[SprinklerRow]]:
        """The other rows, once for each direction along the mains. Those in that direction come first, nearest first.

        A row lies in the direction of a neighbour if it is nearer to that neighbour than to the start.
        """
        from_start = self._distances_from(start.feed_nodes)
        distance = {row: round(_distance_to(row, from_start), 6) for row in self._rows}
        connected = [row for row in self._rows if row is not start and distance[row] < math.inf]
        connected.sort(key=distance.__getitem__)
        if not connected:
            yield []
        remaining = connected
        for _ in range(_MOST_DIRECTIONS):
            if not remaining:
                return
            neighbour = remaining[0]
            from_neighbour = self._distances_from(neighbour.feed_nodes)
            this_way = {row for row in remaining if _distance_to(row, from_neighbour) < distance[row] - _ROUNDING}
            this_way.add(neighbour)
            yield sorted(connected, key=lambda row: row not in this_way)
            remaining = [row for row in remaining if row not in this_way]

    def _on_same_floor(self, start: SprinklerRow, rows: list[SprinklerRow]) -> Iterator[SprinklerRow]:
        """A roof may slope, so a row counts if it is near the level of any row before it."""
        levels = [self._level(start)]
        for row in rows:
            level = self._level(row)
            if min(levels) - _STOREY_HEIGHT < level < max(levels) + _STOREY_HEIGHT:
                levels.append(level)
                yield row

    def _level(self, row: SprinklerRow) -> float:
        return fmean(self._model.nodes[id].elevation for id in row.sprinklers)

    def _distances_from(self, nodes: list[str]) -> _Distances:
        return nx.multi_source_dijkstra_path_length(self._pipes, set(nodes), weight="length") if nodes else {}


def _distance_to(row: SprinklerRow, distances: _Distances) -> float:
    return min((distances.get(node, math.inf) for node in row.feed_nodes), default=math.inf)


def _aligned(row: SprinklerRow, from_ends: list[_Distances]) -> SprinklerRow:
    """A row of a grid, reversed if need be, so that it starts from the same main as the area's first row.

    `from_ends` has the distances from each end of that first row.
    """
    start, end = row.ends
    if start is None or end is None or len(from_ends) < 2:
        return row
    from_start, from_end = from_ends
    as_it_is = from_start.get(start, 0.0) + from_end.get(end, 0.0)
    turned = from_start.get(end, 0.0) + from_end.get(start, 0.0)
    return row if as_it_is <= turned else row.reversed(row.positions[0] + row.positions[-1])
