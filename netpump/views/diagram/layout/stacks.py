"""The first step of a riser schematic: which nodes stand one above another, and in what order, left to right."""

from collections import deque

from netpump.model.elements import Pipe, Pump
from netpump.views.diagram.layout.clock import Deadline
from netpump.views.diagram.layout.piping import Piping

# A link that rises less than this, in m, is a branch unless it is nearly vertical.
STOREY = 2.0
_MOST_AWAITED = 200


class Stacks:
    """A stack is a straight riser, or a node on its own: `members` lists its nodes from the bottom up.

    `upright` links join one member to the next. `order` has the stacks from left to right: each after what feeds it,
    and small branches before large ones, so that they stay close to their riser and nothing has to cross them.
    """

    def __init__(self, piping: Piping, height: list[float], clock: Deadline) -> None:
        self.piping, self.height, self.clock = piping, height, clock
        self.above: dict[int, int] = {}
        self.below: dict[int, int] = {}
        self.upright: set[int] = set()
        self._span_tree()
        for link in sorted(filter(self.is_riser, range(len(piping.links))), key=self._claim):
            self._join(link, *sorted(piping.ends[link], key=height.__getitem__))
        self._stack_valves()
        self._stack_cross_mains()
        self.members = [self._column(node) for node in range(len(height)) if node not in self.below]
        self.of = {node: stack for stack, nodes in enumerate(self.members) for node in nodes}
        self._reach = [
            (min(self.low[n] for n in nodes), max(self.high[n] for n in nodes), max(self.size[n] for n in nodes))
            for nodes in self.members
        ]
        self.order = self._ordered()

    def is_riser(self, link: int) -> bool:
        piping, (start, end) = self.piping, self.piping.ends[link]
        rise = abs(self.height[start] - self.height[end])
        if not rise or isinstance(piping.links[link], Pump):
            return False
        to_outlet = any(len(piping.links_at[node]) == 1 and not piping.is_source[node] for node in (start, end))
        if to_outlet:
            return rise >= STOREY and piping.length(link) <= 3 * rise
        return rise >= STOREY or (rise >= STOREY / 2 and piping.length(link) <= 1.5 * rise)

    def _claim(self, link: int) -> tuple[bool, float, float]:
        """The link with the best claim to carry a riser straight on sorts first."""
        piping = self.piping
        is_last = len(piping.links_at[piping.runs[link][1]]) == 1
        return is_last, round(piping.length(link) / piping.rise(link), 1), -piping.traffic[link]

    def _join(self, link: int, lower: int, upper: int) -> None:
        if lower not in self.above and upper not in self.below:
            self.above[lower], self.below[upper] = upper, lower
            self.upright.add(link)

    def _column(self, node: int) -> list[int]:
        nodes = [node]
        while nodes[-1] in self.above:
            nodes.append(self.above[nodes[-1]])
        return nodes

    def _span_tree(self) -> None:
        """For each node, the size and the range of heights of what hangs from it, and whether that holds a loop."""
        piping, count = self.piping, len(self.height)
        self._feed: dict[int, int | None] = {}
        for root in piping.roots:
            queue: deque[tuple[int, int | None]] = deque([(root, None)])
            against: deque[tuple[int, int | None]] = deque()
            while queue or against:
                node, feed = (queue or against).popleft()
                if node not in self._feed:
                    self._feed[node] = feed
                    for link in piping.links_at[node]:
                        (queue if piping.runs[link][0] == node else against).append((piping.other(link, node), link))
        in_tree = set(self._feed.values())
        self.size, self.low, self.high = [1] * count, list(self.height), list(self.height)
        self._looped = [any(link not in in_tree for link in links) for links in piping.links_at]
        for node, feed in reversed(self._feed.items()):
            if feed is not None:
                parent = piping.other(feed, node)
                self.size[parent] += self.size[node]
                self.low[parent] = min(self.low[parent], self.low[node])
                self.high[parent] = max(self.high[parent], self.high[node])
                self._looped[parent] |= self._looped[node]

    def _stack_valves(self) -> None:
        """Where a riser stops at a valve and goes on from its other side, the valve stands in the riser."""
        for onward, back in ((self.above, self.below), (self.below, self.above)):
            for top in [node for node in back if node not in onward]:
                self.clock.check()
                steps, node = list[tuple[int, int, int]](), top
                while node not in onward and (step := self._in_line(node, steps)):
                    steps.append(step)
                    node = step[2]
                if node in onward and node not in back and all(each[1] not in back for each in steps[1:]):
                    for link, near, far in steps:
                        self._join(link, *((near, far) if onward is self.above else (far, near)))

    def _in_line(self, node: int, steps: list[tuple[int, int, int]]) -> tuple[int, int, int] | None:
        """The one valve, fitting or piece of equipment that leads on from a node, on its level, with its two ends."""
        piping = self.piping
        leaving = [link for link in piping.links_at[node] if piping.runs[link][0] == node]
        links = [link for link in leaving if not isinstance(piping.links[link], Pipe | Pump)]
        if len(links) != 1 or len(steps) > 3 or (steps and len(piping.links_at[node]) > 2):
            return None
        far = piping.runs[links[0]][1]
        return (links[0], node, far) if self.height[far] == self.height[node] else None

    def _stack_cross_mains(self) -> None:
        """On one level, a main that feeds several ranges runs up the page, so that the ranges lie side by side."""
        piping, height = self.piping, self.height
        for node in self._feed:
            fed = [(piping.other(link, node), link) for link in piping.links_at[node]]
            ranges = [(child, link) for child, link in fed if self._feed[child] == link and self.size[child] > 1]
            if len(ranges) > 1 and not self._looped[node]:
                child, link = max(ranges, key=lambda each: self.size[each[0]])
                is_flat = self.high[node] - self.low[node] < STOREY and height[child] == height[node]
                if is_flat and piping.links[link].kind == "pipe":
                    self._join(link, node, child)

    def _ordered(self) -> list[int]:
        piping, placed = self.piping, dict[int, None]()
        self._feeders = [dict[int, None]() for _ in self.members]
        for upstream, downstream in piping.runs:
            if self.of[upstream] != self.of[downstream]:
                self._feeders[self.of[downstream]][self.of[upstream]] = None
        for root in piping.roots:
            waiting, against = [self.of[root]], list[int]()
            while waiting or against:
                if (next_one := (waiting or against).pop()) in placed:
                    continue
                for stack in [*self._awaited(next_one, placed), next_one]:
                    self.clock.check()
                    on_left, onward, back = self._neighbours(stack)
                    placed |= dict.fromkeys([*on_left, stack])
                    waiting += reversed(onward)
                    against += back
        return list(placed)

    def _neighbours(self, stack: int) -> tuple[list[int], list[int], list[int]]:
        """The outlets to put on a stack's left, the stacks that it feeds, nearest first, and those that feed it."""
        piping, on_left, onward = self.piping, [], []
        for node in self.members[stack]:
            links = [link for link in piping.links_at[node] if link not in self.upright]
            fed = [piping.runs[link][1] for link in links if piping.runs[link][0] == node]
            leaves = [other for other in fed if len(piping.links_at[other]) == 1]
            if (
                len(fed) == len(links) > 1
                and leaves
                and len(self.members[stack]) > 1
                and self._feed[node] in self.upright
            ):
                on_left.append(self.of[leaves[0]])
            for other in fed:
                low, high, size = self._reach[self.of[other]]
                span = max(high, self.height[node]) - min(low, self.height[node])
                onward.append((span // STOREY, size, self.of[other]))
        return on_left, [each[-1] for each in sorted(onward)], list(self._feeders[stack])

    def _awaited(self, stack: int, placed: dict[int, None]) -> list[int]:
        """What feeds a stack and should stand before it: not what lies beyond another riser, as a return main does."""
        awaited: dict[int, None] = {}
        for feeder in self._feeders[stack]:
            self.clock.check()
            upstream: dict[int, None] = {}
            seen, trail = set[int](), [(feeder, False)]
            while trail:
                each, is_done = trail.pop()
                if is_done:
                    upstream[each] = None
                elif each not in placed and each not in awaited and each not in seen:
                    if each == stack or len(self.members[each]) > 2 or len(seen) > _MOST_AWAITED:
                        break
                    seen.add(each)
                    trail += [(each, True), *((earlier, False) for earlier in self._feeders[each])]
            else:
                awaited |= upstream
        return list(awaited)
