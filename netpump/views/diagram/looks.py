"""How each element looks, before it has a place: its symbol, its pen and its caption."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import IntEnum

from netpump.catalogue.fittings import ONE_WAY
from netpump.model.elements import Equipment, Fitting, Link, Main, Node, Outlet, Pipe, Pump, Tank, Valve
from netpump.views.diagram import symbols
from netpump.views.diagram.captions import Caption, link_caption, node_caption
from netpump.views.diagram.colours import Scale
from netpump.views.diagram.shapes import FAINT, INK, MUTED, PAPER
from netpump.views.diagram.subject import Subject
from netpump.views.diagram.symbols import Symbol

PIPE_WEIGHT, INDEX_WEIGHT = 1.6, 4.2
_MOST_PUMPS, _MOST_FAILURES_NAMED = 8, 40
_VALVES = {
    "pressure-reducing": "Reducing valve",
    "pressure-sustaining": "Sustaining valve",
    "flow-control": "Flow-control valve",
    "check": "Check valve",
    "float": "Float valve",
}


class Detail(IntEnum):
    """`KEY` keeps captions and symbols for sources, pumps, valves, the index and failures. `BARE` also drops arrows."""

    BARE = 0
    KEY = 1
    FULL = 2


@dataclass(frozen=True, slots=True)
class Look:
    """A `key` element keeps its caption when others lose theirs. The other fields after it are for links.

    `end_pen` takes over from `pen` after a symbol at which the pressure changes.
    """

    symbol: Symbol
    caption: Caption | None
    key: bool
    pen: str = INK
    on_index_run: bool = False
    dashed: bool = False
    end_pen: str | None = None


class Looks:
    def __init__(
        self, subject: Subject, scale: Scale, labels: Collection[str], detail: Detail, asked: bool = False
    ) -> None:
        """Labels that the user has `asked` for go on every element, whatever the detail."""
        self.captions_all = asked or detail == Detail.FULL
        self._subject, self._scale, self.labels, self.detail = subject, scale, labels, detail
        self._failures_named = 0
        self.nodes = [self._node(node) for node in subject.nodes]
        self.links = [self._link(link) for link in subject.links]

    def _node(self, node: Node) -> Look:
        subject, colour = self._subject, self._scale.of(node)
        key = self._is_key(node, isinstance(node, Tank | Main) or node.id in (subject.options.marks or ()))
        name, shut = _node_name(subject, node), isinstance(node, Outlet) and node.status == "closed"
        if self.detail < Detail.FULL and not key:
            fill = colour or FAINT
            symbol = symbols.dot(fill)
        elif shut:
            symbol = symbols.node_symbol(name, PAPER, MUTED)
        else:
            symbol = symbols.node_symbol(name, colour or (INK if name == "Junction" else FAINT))
        caption = node_caption(subject, node, self.labels) if key or self.captions_all else None
        symbol = symbols.ringed(symbol) if subject.fails(node) else symbol
        return Look(self._sized(symbol), caption, key)

    def _link(self, link: Link) -> Look:
        subject, shut = self._subject, self._subject.is_shut(link)
        key, on_index_run = self._is_key(link, isinstance(link, Pump | Valve)), link.id in subject.on_index_run
        pen = MUTED if shut else self._scale.of(link) or (MUTED if self._scale.edges and not on_index_run else INK)
        parts, end_pen = list(self._inline(link)), None
        if self._scale.by == "pressure" and not shut and not isinstance(link, Pipe):
            start_pen, end_pen = (self._scale.of(subject.model.nodes[id]) for id in (link.start, link.end))
            pen = start_pen or pen
        if (flow := subject.flow(link)) and not isinstance(link, Pump) and self.detail > Detail.BARE:
            arrow = symbols.arrow(
                INK if on_index_run else (flow > 0 and end_pen) or pen, 5.8 if on_index_run else 3.8, backwards=flow < 0
            )
            parts = [*parts, arrow] if flow > 0 else [arrow, *parts]
        parts += [symbols.failure_mark()] * subject.fails(link)
        caption = link_caption(subject, link, self.labels) if key or self.captions_all else None
        return Look(self._sized(symbols.in_line(tuple(parts))), caption, key, pen, on_index_run, shut, end_pen)

    def _sized(self, symbol: Symbol) -> Symbol:
        return symbol if self.detail == Detail.FULL else symbols.shrunk(symbol)

    def _is_key(self, element: Node | Link, by_kind: bool) -> bool:
        subject = self._subject
        self._failures_named += subject.fails(element)
        named = subject.fails(element) and self._failures_named <= _MOST_FAILURES_NAMED
        return by_kind or named or subject.is_index(element) or element.id == subject.options.around

    def _inline(self, link: Link) -> Iterator[Symbol]:
        subject, shut = self._subject, self._subject.is_shut(link)
        if isinstance(link, Pump):
            running = subject.findings.pumps[link.id].running if subject.findings else link.count * (not shut)
            idle = min(link.count + link.standby - running, _MOST_PUMPS // 2)
            weight = (INDEX_WEIGHT + PIPE_WEIGHT) / 2 if link.id in subject.on_index_run else PIPE_WEIGHT
            running = min(running, _MOST_PUMPS - idle)
            yield symbols.pump_set(
                running, idle, min(link.count, running or idle) * (link.arrangement == "series"), weight
            )
            return
        names = []
        if isinstance(link, Valve):
            names = [_VALVES.get(link.type, "Throttle valve")]
        elif isinstance(link, Equipment):
            names = ["Terminal" if link.design_flow else "Equipment"]
        elif isinstance(link, Pipe | Fitting):
            conduit = subject.model.conduits[link.id]
            fittings = [fitting.name for fitting in conduit.fittings] if self.detail == Detail.FULL else []
            names += ["Strainer"] * any("strainer" in name for name in fittings)
            names += ["Check valve"] * (conduit.one_way or (isinstance(link, Pipe) and link.one_way))
            isolates = any(name.endswith("-valve") and name not in ONE_WAY for name in fittings)
            names += ["Valve"] * (isolates and link.status != "closed")
            names += ["Fitting"] * (isinstance(link, Fitting) and not names)
        names += ["Shut valve"] * (link.status == "closed")
        yield from (symbols.inline_symbol(name, MUTED if shut and name != "Shut valve" else INK) for name in names)


def _node_name(subject: Subject, node: Node) -> str:
    if isinstance(node, Tank):
        return "Pressure vessel" if node.pressure else "Tank"
    if isinstance(node, Main):
        return "Town main"
    if not isinstance(node, Outlet):
        return "Junction"
    if fire := subject.model.draws[node.id].fire:
        return fire.capitalize()
    if node.k_factor:
        return "Nozzle"
    if node.dwellings:
        return "Dwellings"
    if node.fixture or node.fixtures or node.fixture_units:
        return "Fixture"
    return "Junction that draws" if subject.link_count[node.id] > 1 else "Draw-off"
