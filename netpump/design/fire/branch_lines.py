"""Finds the rows that sprinklers stand in, from the pipes alone: no plan is needed.

A branch line is a run of pipe with no tee except those of its own sprinklers. Two dead-end lines that leave one tee
make one row, as on a centre-fed tree. Lengths are in m.
"""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx

from netpump.model.elements import Junction
from netpump.model.resolve import Model


@dataclass(frozen=True, slots=True, eq=False)
class SprinklerRow:
    """Sprinklers that stand in one line.

    Attributes:
        sprinklers: Their ids, in order.
        positions: The distance of each along the row: from the `tee` if there is one, and else from the first end.
        ends: The nodes just past the first and the last sprinkler, where the row joins a main. None at a dead end.
        tee: The node that feeds a row of dead-end lines.
    """

    sprinklers: list[str]
    positions: list[float]
    ends: tuple[str | None, str | None]
    tee: str | None = None

    @property
    def feed_nodes(self) -> list[str]:
        """Where water can enter the row."""
        return [node for node in (self.tee, *self.ends) if node is not None]

    def reversed(self, origin: float = 0.0) -> "SprinklerRow":
        """The same row from its other end, with positions measured back from `origin`."""
        positions = [origin - position for position in self.positions[::-1]]
        return SprinklerRow(self.sprinklers[::-1], positions, self.ends[::-1], self.tee)

    def starting_near(self, position: float, count: int) -> list[str]:
        """`count` sprinklers, from the one nearest to a position; or the last `count`, if the row ends too soon."""
        midpoints = [(a + b) / 2 for a, b in pairwise(self.positions)]
        nearest = bisect_left(midpoints, position)
        first = max(min(nearest, len(self.positions) - count), 0)
        return self.sprinklers[first : first + count]


_EMPTY_ROW = SprinklerRow([], [], (None, None))


def pipe_graph(model: Model) -> nx.Graph:
    """The network as an undirected graph, with the `length` of each edge."""
    graph = nx.Graph()
    graph.add_nodes_from(model.nodes)
    for link in model.links.values():
        graph.add_edge(link.start, link.end, length=link.straight_length)
    return graph


def find_rows(pipes: nx.Graph, model: Model, sprinklers: set[str]) -> list[SprinklerRow]:
    """The rows that these sprinklers stand in. `pipes` is the model's `pipe_graph`."""
    graph = pipes.copy()
    nx.set_node_attributes(graph, {id: [id] if id in sprinklers else [] for id in graph}, "sprinklers")
    _remove_bare_dead_ends(graph, model)
    _fold_drops(graph, [id for id in model.nodes if id in sprinklers])

    rows = []
    # A sprinkler on a tee makes a row there, even if no line leaves the tee.
    lines_at: dict[str, list[SprinklerRow]] = {
        id: [] for id in graph if graph.degree(id) > 2 and _sprinklers_at(graph, id)
    }
    for line in _branch_lines(graph):
        feed, far_end = line.ends
        if feed is not None and far_end is None:
            lines_at.setdefault(feed, []).append(line)
        else:
            rows.append(line)
    for tee, lines in lines_at.items():
        rows += _rows_at_tee(graph, tee, lines)
    return rows


def _sprinklers_at(graph: nx.Graph, id: str) -> list[str]:
    """The sprinklers at a node, or on drops from it."""
    sprinklers: list[str] = graph.nodes[id]["sprinklers"]
    return sprinklers


def _remove_bare_dead_ends(graph: nx.Graph, model: Model) -> None:
    """Remove the dead ends that have no sprinkler, such as drains, so that their tees do not divide a line."""
    tips = [id for id in graph if graph.degree(id) == 1]
    for id in tips:
        if graph.degree(id) == 1 and not _sprinklers_at(graph, id) and isinstance(model.nodes[id], Junction):
            tips += graph[id]  # its neighbour may now be a tip
            graph.remove_node(id)


def _fold_drops(graph: nx.Graph, sprinklers: list[str]) -> None:
    """Move each sprinkler that hangs on a drop up to its tee, and remove the drop."""
    drops = {id: _path_from_tip(graph, id) for id in sprinklers if graph.degree(id) == 1}
    hanging_from: dict[str, list[str]] = {}
    for id, path in drops.items():
        top = path[-1]
        if not _sprinklers_at(graph, top) and graph.degree(top) > 2:
            hanging_from.setdefault(top, []).append(id)
    for tee, ids in hanging_from.items():
        # At the last tee of a line, the longest way on is the line itself, and not a drop.
        if graph.degree(tee) - len(ids) <= 1:
            ids.remove(max(ids, key=lambda id: nx.path_weight(graph, drops[id], "length")))
        graph.nodes[tee]["sprinklers"] = ids
    for ids in hanging_from.values():
        for id in ids:
            graph.remove_nodes_from(drops[id][:-1])


def _path_from_tip(graph: nx.Graph, tip: str) -> list[str]:
    """The nodes from a dead end to the first tee or sprinkler."""
    path = [tip, *graph[tip]]
    while graph.degree(path[-1]) == 2 and not _sprinklers_at(graph, path[-1]):
        path += set(graph[path[-1]]) - {path[-2]}
    return path


def _branch_lines(graph: nx.Graph) -> list[SprinklerRow]:
    """Each run of pipe between tees that has a sprinkler."""
    file_order = {id: place for place, id in enumerate(graph)}
    without_tees = graph.subgraph(id for id in graph if graph.degree(id) <= 2)
    lines = []
    for nodes in nx.connected_components(without_tees):
        run = without_tees.subgraph(nodes)
        *_, first = min((run.degree(id), file_order[id], id) for id in run)
        if line := _line_along(graph, list(nx.dfs_preorder_nodes(run, first))):
            lines.append(line)
    return lines


def _line_along(graph: nx.Graph, path: list[str]) -> SprinklerRow | None:
    """The part of a run from its first sprinkler to its last, turned so that a dead end comes last."""
    with_sprinklers = [i for i, id in enumerate(path) if _sprinklers_at(graph, id)]
    if not with_sprinklers:
        return None
    path = path[with_sprinklers[0] : with_sprinklers[-1] + 1]
    inside = set(path)
    before = [id for id in graph[path[0]] if id not in inside]
    after = [id for id in graph[path[-1]] if id not in inside] if len(path) > 1 else before[1:]
    if not before:
        path, before, after = path[::-1], after, before

    position = graph.edges[before[0], path[0]]["length"] if before else 0.0
    sprinklers, positions = [], []
    for i, id in enumerate(path):
        if i > 0:
            position += graph.edges[path[i - 1], id]["length"]
        for sprinkler in _sprinklers_at(graph, id):
            sprinklers.append(sprinkler)
            positions.append(position)
    return SprinklerRow(sprinklers, positions, (before[0] if before else None, after[0] if after else None))


def _rows_at_tee(graph: nx.Graph, tee: str, lines: list[SprinklerRow]) -> list[SprinklerRow]:
    """The two longest dead-end lines of a tee join into one row through it. Any others are rows of their own."""
    longest_first = sorted(lines, key=lambda line: -len(line.sprinklers))
    right = longest_first[0] if lines else _EMPTY_ROW
    left = longest_first[1].reversed() if len(lines) > 1 else _EMPTY_ROW
    middle = _sprinklers_at(graph, tee) if graph.degree(tee) > 2 else []
    sprinklers = [*left.sprinklers, *middle, *right.sprinklers]
    positions = [*left.positions, *(0.0 for _ in middle), *right.positions]
    return [SprinklerRow(sprinklers, positions, (None, None), tee), *longest_first[2:]]
