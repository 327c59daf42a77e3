"""How each element looks, before it has a place: its symbol, its pen and its caption."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import IntEnum
from typing import assert_never

from netpump.catalogue.fittings import ONE_WAY
from netpump.model.elements import (
    AnyLink,
    AnyNode,
    Equipment,
    Fitting,
    Junction,
    Main,
    Outlet,
    Pipe,
    Pump,
    Tank,
    Valve,
    ValveType,
)
from netpump.views.diagram import symbols
from netpump.views.diagram.captions import Caption, link_caption, node_caption
from netpump.views.diagram.colours import ColourScale
from netpump.views.diagram.shapes import FAINT, INK, MUTED, PAPER
from netpump.views.diagram.subject import Subject, is_source
from netpump.views.diagram.symbols import Symbol

PIPE_WEIGHT, INDEX_WEIGHT = 1.6, 4.2
_MOST_PUMPS, _MOST_FAILURES_NAMED = 8, 40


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
        self, subject: Subject, scale: ColourScale, labels: Collection[str], detail: Detail, asked: bool = False
    ) -> None:
        """Labels that the user has `asked` for go on every element, whatever the detail."""
        self.captions_all = asked or detail == Detail.FULL
        self._subject, self._scale, self.labels, self.detail = subject, scale, labels, detail
        self._failures_named = 0
        self.nodes = [self._node(node) for node in subject.nodes]
        self.links = [self._link(link) for link in subject.links]

    def _node(self, node: AnyNode) -> Look:
        subject, colour = self._subject, self._scale.of(node)
        key = self._is_key(node, is_source(node) or node.id in (subject.options.marks or ()))
        name, shut = _node_symbol_name(subject, node), isinstance(node, Outlet) and node.status == "closed"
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

    def _link(self, link: AnyLink) -> Look:
        subject, shut = self._subject, self._subject.is_shut(link)
        key, on_index_run = self._is_key(link, _is_key_kind(link)), link.id in subject.on_index_run
        pen = MUTED if shut else self._scale.of(link) or (MUTED if self._scale.edges and not on_index_run else INK)
        parts, end_pen = self._inline(link), None
        if self._scale.by == "pressure" and not shut and not isinstance(link, Pipe):
            start_pen, end_pen = (self._scale.of(subject.model.nodes[id]) for id in (link.start, link.end))
            pen = start_pen or pen
        if (flow := subject.flow(link)) and not isinstance(link, Pump) and self.detail > Detail.BARE:
            arrow = symbols.arrow(
                INK if on_index_run else (flow > 0 and end_pen) or pen, 5.8 if on_index_run else 3.8, backwards=flow < 0
            )
            parts = [*parts, arrow] if flow > 0 else [arrow, *parts]
        if subject.fails(link):
            parts.append(symbols.failure_mark())
        caption = link_caption(subject, link, self.labels) if key or self.captions_all else None
        return Look(self._sized(symbols.in_line(tuple(parts))), caption, key, pen, on_index_run, shut, end_pen)

    def _sized(self, symbol: Symbol) -> Symbol:
        return symbol if self.detail == Detail.FULL else symbols.shrunk(symbol)

    def _is_key(self, element: AnyNode | AnyLink, by_kind: bool) -> bool:
        subject = self._subject
        self._failures_named += subject.fails(element)
        named = subject.fails(element) and self._failures_named <= _MOST_FAILURES_NAMED
        return by_kind or named or subject.is_index(element) or element.id == subject.options.around

    def _inline(self, link: AnyLink) -> list[Symbol]:
        """The symbols that stand on a link's line, in order."""
        match link:
            case Pump():
                return [self._pump_set(link)]
            case Valve():
                names = [_valve_symbol_name(link.type)]
            case Equipment():
                names = ["Terminal" if link.design_flow else "Equipment"]
            case Pipe():
                names = self._fitting_symbol_names(link)
            case Fitting():
                names = self._fitting_symbol_names(link) or ["Fitting"]
            case _:
                assert_never(link)
        pen = MUTED if self._subject.is_shut(link) else INK
        inline = [symbols.inline_symbol(name, pen) for name in names]
        if link.status == "closed":
            inline.append(symbols.inline_symbol("Shut valve", INK))
        return inline

    def _pump_set(self, pump: Pump) -> Symbol:
        subject = self._subject
        if subject.result:
            running = subject.result.pumps[pump.id].running
        else:
            running = 0 if subject.is_shut(pump) else pump.count
        idle = min(pump.count + pump.standby - running, _MOST_PUMPS // 2)
        running = min(running, _MOST_PUMPS - idle)
        in_series = min(pump.count, running or idle) if pump.arrangement == "series" else 0
        weight = (INDEX_WEIGHT + PIPE_WEIGHT) / 2 if pump.id in subject.on_index_run else PIPE_WEIGHT
        return symbols.pump_set(running, idle, in_series, weight)

    def _fitting_symbol_names(self, link: Pipe | Fitting) -> list[str]:
        model, names = self._subject.model, []
        fittings = [each.name for each in model.conduits[link.id].fittings] if self.detail == Detail.FULL else []
        if any("strainer" in name for name in fittings):
            names.append("Strainer")
        if model.is_one_way(link):
            names.append("Check valve")
        if link.status != "closed" and any(name.endswith("-valve") and name not in ONE_WAY for name in fittings):
            names.append("Valve")
        return names


def _is_key_kind(link: AnyLink) -> bool:
    """Whether a link of its kind keeps its caption in a large drawing."""
    match link:
        case Pump() | Valve():
            return True
        case Pipe() | Fitting() | Equipment():
            return False
        case _:
            assert_never(link)


def _valve_symbol_name(type: ValveType) -> str:
    match type:
        case "pressure-reducing":
            return "Reducing valve"
        case "pressure-sustaining":
            return "Sustaining valve"
        case "flow-control":
            return "Flow-control valve"
        case "check":
            return "Check valve"
        case "float":
            return "Float valve"
        case "throttle" | "pressure-breaker" | "general-purpose" | "positional":
            return "Throttle valve"
        case _:
            assert_never(type)


def _node_symbol_name(subject: Subject, node: AnyNode) -> str:
    match node:
        case Tank():
            return "Pressure vessel" if node.pressure else "Tank"
        case Main():
            return "Town main"
        case Outlet():
            return _outlet_symbol_name(subject, node)
        case Junction():
            return "Junction"
        case _:
            assert_never(node)


def _outlet_symbol_name(subject: Subject, outlet: Outlet) -> str:
    if fire := subject.model.draws[outlet.id].fire:
        return fire.capitalize()
    if outlet.k_factor:
        return "Nozzle"
    if outlet.dwellings:
        return "Dwellings"
    if outlet.fixture or outlet.fixtures or outlet.fixture_units:
        return "Fixture"
    return "Junction that draws" if subject.link_count[outlet.id] > 1 else "Draw-off"
