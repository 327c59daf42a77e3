"""A riser schematic: each elevation is a level, each stack a column, and every other link crosses in a lane.

The stacks are swept from left to right. A link to a stack still to come holds a lane of its level until that stack
is reached, so no node and no other link can take its place. A level has as many lanes as it needs at its busiest.
"""

import math
from collections import Counter
from collections.abc import Hashable
from itertools import count

from netpump.views.diagram.layout.clock import Deadline
from netpump.views.diagram.layout.grid import Grid, compacted
from netpump.views.diagram.layout.piping import Piping
from netpump.views.diagram.layout.stacks import Stacks

Lane = tuple[float, float]


def riser_grid(piping: Piping, clock: Deadline, flat: bool = False) -> Grid:
    """With `flat`, every node is taken to stand on one level."""
    stacks = Stacks(piping, [0.0] * len(piping.nodes) if flat else piping.height, clock)
    sweep = _Sweep(stacks)
    lanes = sorted({*sweep.of_node.values(), *sweep.of_link.values()})
    row = {lane: i for i, lane in enumerate(lanes)}
    spans, joined = [], []
    for stack in stacks.order:
        nodes = stacks.members[stack]
        across = [(link, node) for node in nodes for link in piping.links_at[node] if link in sweep.of_link]
        rows = [*(row[sweep.of_node[node]] for node in nodes), *(row[sweep.of_link[link]] for link, _ in across)]
        spans.append((min(rows), max(rows)))
        joined.append([sweep.rank[piping.other(link, node)] for link, node in across])
    columns = compacted(spans, joined)
    cells = [(columns[sweep.rank[node]], row[sweep.of_node[node]]) for node in range(len(piping.nodes))]

    def turn(link: int) -> tuple[bool, bool, int]:
        (left, low), (right, high) = (cells[node] for node in piping.ends[link])
        is_straight = link in sweep.of_link and low == high == row[sweep.of_link[link]]
        return not (link in stacks.upright or is_straight), link not in sweep.of_link, abs(right - left)

    rows_of: dict[float, list[Lane]] = {}
    for lane in lanes:
        rows_of.setdefault(lane[0], []).append(lane)
    levels = [
        (z, row[own[0]], row[min(own, key=lambda lane: abs(lane[1]))], row[own[-1]]) for z, own in rows_of.items()
    ]
    links = range(len(piping.links))
    upright = stacks.upright.union(filter(stacks.is_riser, links))
    by_link = {link: row[lane] for link, lane in sweep.of_link.items()}
    return Grid(cells, sorted(links, key=turn), by_link, upright, [] if flat else levels)


class _Sweep:
    """A lane is a level and a number: 0 is on the level's line, 1 the next above it, and ½ one put in between."""

    def __init__(self, stacks: Stacks) -> None:
        self._stacks, self._piping, self._height = stacks, stacks.piping, stacks.height
        self.rank = {node: rank for rank, stack in enumerate(stacks.order) for node in stacks.members[stack]}
        self.of_node: dict[int, Lane] = {}
        self.of_link: dict[int, Lane] = {}
        self._held: Counter[Lane] = Counter()
        self._shared: dict[Hashable, Lane] = {}
        self._feet = self._choose_feet()
        for stack in stacks.order:
            taken: list[Lane] = []
            for node in stacks.members[stack]:
                taken = self._place(node, [lane for lane in taken if lane[0] == self._height[node]])

    def _choose_feet(self) -> dict[int, int]:
        """For each link between stacks, the end on whose level it crosses. It rises or drops into the other."""
        piping, height, stacks = self._piping, self._height, self._stacks
        used = {(node, True) for node in stacks.above} | {(node, False) for node in stacks.below}
        feet = {}
        for link, (foot, head) in enumerate(piping.runs):
            if self.rank[foot] != self.rank[head]:
                if height[foot] != height[head]:
                    from_tank = piping.is_source[foot] and height[foot] > height[head] and not stacks.is_riser(link)
                    is_pump_in = piping.links[link].kind == "pump" and piping.is_source[foot]
                    blocked = (head, height[foot] > height[head]) in used
                    if is_pump_in or ((blocked or from_tank) and (foot, height[head] > height[foot]) not in used):
                        foot, head = head, foot
                    used.add((head, height[foot] > height[head]))
                feet[link] = foot
        return feet

    def _place(self, node: int, beneath: list[Lane]) -> list[Lane]:
        """Give a node its lane, and open those of its links. `beneath` are taken by its own stack on this level."""
        self._stacks.clock.check()
        piping, level = self._piping, self._height[node]
        links = [link for link in piping.links_at[node] if link in self._feet]
        arriving = [self.of_link[link] for link in links if link in self.of_link]
        floor = max((number for _, number in beneath), default=None)
        usable = [lane for lane in arriving if lane[0] == level and (floor is None or lane[1] > floor)]
        if usable:
            own = min(usable, key=lambda lane: (abs(lane[1]), -lane[1]))
        elif floor is not None:
            own = self._free((level, floor + 1), 1)
        else:
            own = self._free((level, 0), -1 if node in self._stacks.below and node not in self._stacks.above else 1)
        self.of_node[node] = own
        self._held.subtract(arriving)
        for lane in arriving:
            if self._held[lane] <= 0:
                del self._held[lane]
        leaving = [link for link in links if link not in self.of_link]
        # The link that goes on furthest downstream keeps the node's own lane, and the nearest take those furthest out.
        leaving.sort(key=lambda link: (piping.runs[link][0] != node, -self.rank[piping.other(link, node)]))
        # But one that closes a loop keeps it before all, and those that outlast it pass on the side away from the loop.
        ways = dict.fromkeys(leaving, 0 if floor is None else 1)
        if floor is None and (loop := self._loop_closed(node, leaving)):
            closing, side = loop
            last = self.rank[piping.other(closing, node)]
            ways = {closing: 0} | {i: -side if self.rank[piping.other(i, node)] > last else 0 for i in leaving}
        for link, way in ways.items():
            self._stacks.clock.check()
            self._open(link, node, way)
        return [own, *(self.of_link[link] for link in leaving)]

    def _loop_closed(self, node: int, leaving: list[int]) -> tuple[int, int] | None:
        """A link to a node that another lane of this level already leads to, and the side that lane is on."""
        piping, (level, own) = self._piping, self.of_node[node]
        for link in leaving:
            self._stacks.clock.check()
            upstream, other = piping.runs[link]
            if upstream == node and self._height[other] == level:
                lanes = (self.of_link.get(each) for each in piping.links_at[other] if piping.runs[each][1] == other)
                if lane := next((lane for lane in lanes if lane and lane[0] == level and lane[1] != own), None):
                    return link, 1 if lane[1] > own else -1
        return None

    def _open(self, link: int, node: int, way: int) -> None:
        """`way` is the side to look for a lane on; 0 leaves that to where the link leads."""
        piping, stacks, foot = self._piping, self._stacks, self._feet[link]
        other, level = piping.other(link, node), self._height[foot]
        # Risers from one node share a header.
        header = (foot, foot == node) if stacks.is_riser(link) else link
        if header not in self._shared:
            is_return = piping.runs[link][0] != node
            goes_down = stacks.high[other] - level < level - stacks.low[other]
            start = self.of_node[node] if level == self._height[node] else (level, 0)
            self._shared[header] = self._beside(start, way or (-1 if is_return or goes_down else 1), node)
        self.of_link[link] = self._shared[header]
        self._held[self.of_link[link]] += 1

    def _beside(self, start: Lane, way: int, node: int) -> Lane:
        """The nearest lane past a node's own links. Sooner than cross another's, it makes a new lane short of it."""
        level, number = start
        if not self._held[start]:
            return start
        own = {self.of_link.get(link) for link in self._piping.links_at[node]}
        ahead = (lane for lane in self._held if lane[0] == level and (lane[1] - number) * way > 0)
        for lane in sorted(ahead, key=lambda lane: lane[1] * way):
            if (lane[1] - number) * way > 1:
                break
            if lane not in own:
                return level, (number + lane[1]) / 2
            number = lane[1]
        return level, way * (math.floor(number * way) + 1)

    def _free(self, start: Lane, way: int) -> Lane:
        return next(lane for number in count(start[1], way) if not self._held[lane := (start[0], number)])
