"""The words and figures beside each element."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import assert_never

from netpump.analysis.cases.circulation import CIRCULATION
from netpump.analysis.checks import Check, CheckKind
from netpump.analysis.checks.table import measure_of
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
    SizedLink,
    Tank,
    Valve,
)
from netpump.units import kinds
from netpump.units.display import Measure
from netpump.units.values import to_si
from netpump.views.diagram.lettering import wrapped
from netpump.views.diagram.shapes import ALARM, INK, LEADING, MUTED, Box, Shape, Stroke, Text
from netpump.views.diagram.subject import Subject
from netpump.views.phrases import size_label

_SIZE, _WIDEST, _FRAME = 8.0, 120.0, 3.0
# A label that plans get unasked: the elevation, where it is not that of most nodes.
ODD_ELEVATION = "odd elevation"
_LINK_PEN, _AND = "#1d4f7c", " · "


@dataclass(frozen=True, slots=True)
class Caption:
    """Lines of text as one block. That of a failing element is `framed`."""

    lines: tuple[Text, ...]
    framed: bool
    width: float
    height: float

    @classmethod
    def of(cls, lines: list[Text], framed: bool) -> "Caption | None":
        if not lines:
            return None
        border = 2 * _FRAME if framed else 0.0
        width, height = max(line.box.width for line in lines), len(lines) * _SIZE * LEADING
        return cls(tuple(lines), framed, width + border, height + border)

    def narrowed(self) -> "Caption":
        """The same, with one figure to a line."""
        lines = [
            replace(line, text=part)
            for line in self.lines
            for part in (line.text.split(_AND) if line.pen == _LINK_PEN else [line.text])
        ]
        return Caption.of(lines, self.framed) or self

    def placed(self, box: Box, align: int) -> list[Shape]:
        inner = box.grown(-_FRAME if self.framed else 0.0)
        top = complex(inner.centre.real + align * inner.width / 2, inner.top)
        shapes: list[Shape] = [Stroke((box.outline,), ALARM, 1.2)] if self.framed else []
        for i, line in enumerate(self.lines):
            shapes.append(replace(line, at=top - 1j * (i + 0.5) * _SIZE * LEADING, align=align))
        return shapes


def node_caption(subject: Subject, node: AnyNode, labels: Collection[str]) -> Caption | None:
    lines = _name(subject, node, labels, plain=False)
    if mark := (subject.options.marks or {}).get(node.id):
        text, passes = mark
        lines += _lines(text, INK if passes else ALARM, bold=not passes)
        lines += [line for text in _elevation(subject, node, labels) for line in _lines(text)]
    else:
        lines += [line for text in _node_figures(subject, node, labels) for line in _lines(text)]
        lines += _verdicts(subject, node)
    if labels and (count := subject.left_out[node.id]):
        lines += _lines(f"+{count} not drawn", MUTED)
    return Caption.of(lines, subject.fails(node))


def link_caption(subject: Subject, link: AnyLink, labels: Collection[str]) -> Caption | None:
    lines = _name(subject, link, labels, isinstance(link, Pipe | Fitting))
    if isinstance(link, Pump):
        lines += [line for text in _pump_figures(subject, link, labels) for line in _lines(text, _LINK_PEN)]
    else:
        lines += _paired(list(_link_figures(subject, link, labels)))
    return Caption.of([*lines, *_verdicts(subject, link)], subject.fails(link))


def _name(subject: Subject, element: AnyNode | AnyLink, labels: Collection[str], plain: bool) -> list[Text]:
    stands_out = subject.fails(element) or subject.is_index(element)
    if "name" not in labels and not subject.fails(element):
        return []
    name = element.id + (" (index)" if subject.is_index(element) else "")
    lines = _lines(name, MUTED) if plain and not stands_out else _lines(name, bold=True)
    return lines + _lines(element.label or "", MUTED)


def _node_figures(subject: Subject, node: AnyNode, labels: Collection[str]) -> Iterator[str]:
    display = subject.display
    if "pressure" in labels and (pressure := _pressure(subject, node)):
        yield pressure
    measures: dict[str, Measure] = {"head": "head", "margin": "pressure", "demand": "flow"}
    for name, measure in measures.items():
        value = subject.node_figure(node, name) if name in labels else math.nan
        if not math.isnan(value) and (name != "demand" or (isinstance(node, Outlet) and value)):
            yield f"{'draws' if name == 'demand' else name} {display.text(value, measure)}"
    yield from _elevation(subject, node, labels)
    if labels and isinstance(node, Outlet) and node.status == "closed":
        yield "shut"


def _pressure(subject: Subject, node: AnyNode) -> str:
    """Empty where it is known only by solving, and nothing is solved."""
    display = subject.display
    match node:
        case Tank() if node.pressure:
            return display.text(node.pressure, "pressure")
        case Tank():
            return f"surface {display.text(node.elevation + node.level, 'length')}"
        case Main() if not subject.findings:
            return display.text(node.pressure, "pressure")
        case Junction() if not subject.findings:
            return ""
        case Main() | Junction():
            pressure = subject.node_figure(node, "pressure")
            return "cut off" if math.isnan(pressure) else display.text(pressure, "pressure")
        case _:
            assert_never(node)


def _elevation(subject: Subject, node: AnyNode, labels: Collection[str]) -> Iterator[str]:
    if "elevation" in labels or (ODD_ELEVATION in labels and node.elevation != subject.usual_level):
        yield f"EL {subject.display.text(node.elevation, 'length')}"


def _link_figures(subject: Subject, link: AnyLink, labels: Collection[str]) -> Iterator[str]:
    display, shut = subject.display, subject.is_shut(link)
    if "size" in labels:
        yield from _specification(subject, link)
    if "length" in labels and isinstance(link, Pipe):
        yield display.text(link.length, "length")
    if shut and labels:
        yield "shut"
    elif subject.findings and not shut:
        if "flow" in labels:
            yield display.text(abs(subject.flow(link)), "flow") if subject.flow(link) else "no flow"
        if "velocity" in labels and not math.isnan(velocity := subject.link_figure(link, "velocity")):
            yield display.text(velocity, "velocity")
        if "loss" in labels and not math.isnan(loss := subject.link_figure(link, "loss")):
            yield f"loses {display.text(loss, 'head')}"


def _specification(subject: Subject, link: AnyLink) -> list[str]:
    """What the label "size" shows."""
    match link:
        case Pipe():
            return [_size(subject, link)]
        case Fitting():
            return [f"{link.count} × {link.type}" if link.count > 1 else link.type, _size(subject, link)]
        case Valve():
            size = [_size(subject, link)] if link.id in subject.model.conduits else []
            return [*size, *_setting(subject, link)]
        case Equipment() | Pump():
            return []
        case _:
            assert_never(link)


def _setting(subject: Subject, valve: Valve) -> Iterator[str]:
    if valve.setting is None or valve.status == "fully-open":
        return
    display, ambient = subject.display, subject.model.ambient
    if valve.type == "flow-control":
        yield f"set {display.text(to_si(valve.setting, kinds.FLOW, ambient), 'flow')}"
    elif valve.type in ("pressure-reducing", "pressure-sustaining"):
        yield f"set {display.text(to_si(valve.setting, kinds.PRESSURE, ambient), 'pressure')}"


def _size(subject: Subject, link: SizedLink) -> str:
    conduit, display = subject.model.conduits[link.id], subject.display
    if link.size == "auto":
        return "size auto"
    if conduit.size is None:
        return f"Ø{display.value(conduit.bore, 'bore'):.4g} {display.symbol('bore')}"
    return size_label(subject.model, link.id, display)


def _pump_figures(subject: Subject, pump: Pump, labels: Collection[str]) -> Iterator[str]:
    figures = subject.result.pumps[pump.id] if subject.result else None
    if labels and (pump.count > 1 or pump.standby):
        duty = f"{pump.count} {'in series' if pump.arrangement == 'series' and pump.count > 1 else 'duty'}"
        if figures and 0 < figures.running < pump.count:
            duty = f"{figures.running} of {pump.count} running"
        yield duty + (f" + {pump.standby} standby" if pump.standby else "")
    if labels and (not figures.running if figures else subject.is_shut(pump)):
        yield "not running"
    elif labels and figures and not figures.flow:
        yield "delivers nothing"
    elif figures and "flow" in labels:
        yield f"{subject.display.text(figures.flow, 'flow')} at {subject.display.text(figures.head, 'head')}"
        if figures.case == CIRCULATION:
            yield "with no draw-off"


def _verdicts(subject: Subject, element: AnyNode | AnyLink) -> list[Text]:
    texts = [text for check in subject.failures(element) for text in _failure(subject, check)]
    if subject.is_at_fault(element):
        texts.append("AT FAULT")
    return [line for text in texts for line in _lines(text, ALARM, bold=True)]


def _failure(subject: Subject, check: Check) -> Iterator[str]:
    yield f"FAIL {'NPSH' if check.kind is CheckKind.NPSH else check.kind}"
    if (measure := measure_of(check, subject.model)) and check.value is not None and check.limit is not None:
        display = subject.display
        # Enough decimals to tell the value from its limit.
        extra = next(
            (n for n in range(3) if display.number(check.value, measure, n) != display.number(check.limit, measure, n)),
            3,
        )
        value, limit = (display.number(number, measure, extra) for number in (check.value, check.limit))
        yield f"{value} {'<' if check.value < check.limit else '>'} {limit} {display.symbol(measure)}"


def _paired(figures: list[str]) -> list[Text]:
    """Two figures to a line, where they fit."""
    lines: list[Text] = []
    while figures:
        count = 2 if len(_lines(_AND.join(figures[:2]))) == 1 else 1
        lines += _lines(_AND.join(figures[:count]), _LINK_PEN)
        figures = figures[count:]
    return lines


def _lines(text: str, pen: str = INK, bold: bool = False) -> list[Text]:
    return [Text(line, size=_SIZE, bold=bold, pen=pen) for line in wrapped(text, _WIDEST, _SIZE, bold)]
