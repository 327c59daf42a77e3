"""What stands round the piping: the levels, the legend, the notes, the title block and the border."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from math import isnan
from pathlib import PurePath

from netpump import __version__
from netpump.views.diagram import symbols
from netpump.views.diagram.colours import ColourScale
from netpump.views.diagram.layout.arrange import ArrangedDiagram
from netpump.views.diagram.layout.piping import DiagramLayout, level_of
from netpump.views.diagram.layout.stacks import STOREY
from netpump.views.diagram.lettering import wrapped
from netpump.views.diagram.looks import INDEX_WEIGHT, PIPE_WEIGHT, Detail
from netpump.views.diagram.scene import Drawn
from netpump.views.diagram.shapes import (
    ALARM,
    DOWN,
    FAINT,
    INK,
    MUTED,
    PAPER,
    Box,
    Shape,
    Stroke,
    Text,
    extent,
    patch,
    scaled,
    triangle,
)
from netpump.views.diagram.subject import Subject
from netpump.views.phrases import basis, verdict
from netpump.views.result.checks import checks_by_kind

_MARGIN, _PAD, _TITLE_WIDTH, _NARROWEST, _ROW = 20.0, 9.0, 270.0, 620.0, 10.5
_WIDE = 1250.0
_ENTRY_WIDTH, _ENTRY_HEIGHT, _BAND = 104.0, 21.0, 30.0
_MOST_LISTED, _BAND_FILL = 3, "#f3f3f3"


def levels(subject: Subject, layout: DiagramLayout, drawn: list[Drawn]) -> list[Shape]:
    """A mark for each elevation, and a line across that stops short of whatever it meets.

    A level whose pipes need several lanes is shaded over all of them.
    """
    if not layout.levels:
        return []
    boxes = [extent(part) for each in drawn for part in (each.symbol, each.caption) if part]
    boxes += [Box.around(piece) for route in layout.routes for piece in pairwise(route)]
    whole, shapes, bands = Box.holding(boxes), list[Shape](), list[Shape]()
    heights = [y for _, _, y, _ in layout.levels]
    in_the_way: list[list[Box]] = [[] for _ in heights]
    for box in sorted(box.grown(3) for box in boxes):
        for met in in_the_way[bisect_right(heights, box.bottom) : bisect_left(heights, box.top)]:
            met.append(box)
    minor = _minor_levels(subject)
    left, right = whole.left - 14, whole.right + 8
    for (elevation, lowest, y, highest), met in zip(layout.levels, in_the_way, strict=True):
        lines, x = [], left
        for start, _, end, _ in [*met, (right, 0, right, 0)]:
            if start > x + 6:
                lines.append((complex(x, y), complex(start, y)))
            x = max(x, end)
        if elevation in minor:
            lines = [(complex(left, y), complex(left + 10, y))]
        number = subject.display.number(elevation, "length")
        name = f"{'+' if elevation > 0 else '' if elevation else '±'}{number.replace('-', '−')}"
        shapes += [
            Stroke(tuple(lines), FAINT, 0.5, dashed=True),
            triangle(complex(left + 3, y + 3), 3, DOWN, PAPER, MUTED),
        ]
        shapes.append(Text(f"{name} {subject.display.symbol('length')}", complex(left - 6, y), 7.5, 1, pen=MUTED))
        if highest > lowest:
            middle = 0.5j * (lowest + highest)
            bands.append(Stroke(((left + middle, right + middle),), _BAND_FILL, highest - lowest + 6))
    return [*bands, *shapes]


def _minor_levels(subject: Subject) -> set[float]:
    """Those that hold only the ends of branches, just off a floor. Lines for these would crowd the floors' own."""
    floors = sorted(
        {level_of(node) for node in subject.nodes if node.kind != "outlet" or subject.link_count[node.id] > 1}
    )
    others = {level_of(node) for node in subject.nodes}.difference(floors)
    return {z for z in others if bisect_right(floors, z - STOREY) < bisect_left(floors, z + STOREY)}


def surround(
    subject: Subject, arranged: ArrangedDiagram, scale: ColourScale, content: Box, view: str, notes: list[str]
) -> tuple[list[Shape], Box]:
    """The strip beneath the piping, and the border. Also returns the whole sheet.

    On a large sheet the strip is enlarged, so that it can be read while the whole is in view.
    """
    width = max(content.width + 2 * _MARGIN, _NARROWEST)
    ratio = max(min(width, 3 * content.height) / _WIDE, 1.0)
    divide = width / ratio - (_TITLE_WIDTH if subject.options.title_block else 0.0)
    corner, room = complex(_PAD, -_PAD), min(divide - 2 * _PAD, _WIDE)
    strip = list(_legend(subject, arranged, corner, room))
    for part in (list(_colour_bar(subject, scale)), list(_notes(subject, notes, room))):
        below = complex(_PAD, extent(strip).bottom - 6) if strip else corner
        strip += [shape.placed(below) for shape in part]
    if subject.options.title_block:
        strip += [shape.placed(divide) for shape in _title_block(subject, view)]
    bottom = (extent(strip).bottom if strip else 0) - _PAD + 2
    strip.append(Stroke(((0j, width / ratio), (divide, complex(divide, bottom))), INK, 0.7))
    left, top = content.centre.real - width / 2, content.bottom - _MARGIN
    border = Box(left, top + bottom * ratio, left + width, content.top + _MARGIN)
    shapes = [scaled(shape, ratio).placed(complex(left, top)) for shape in strip]
    return [*shapes, Stroke((border.outline,), INK, 1.2 * ratio)], border.grown(8 * ratio)


def _legend(subject: Subject, arranged: ArrangedDiagram, corner: complex, room: float) -> Iterator[Shape]:
    entries: dict[str, list[Shape]] = {}
    looks, line = arranged.looks, ((-12 + 0j, 12 + 0j),)
    if any(look.on_index_run for look in looks.links):
        entries["Index run"] = [Stroke(line, INK, INDEX_WEIGHT)]
    if looks.detail > Detail.BARE and any(map(subject.flow, subject.links)):
        entries["Pipe, with its flow"] = [Stroke(line, MUTED, PIPE_WEIGHT), *symbols.arrow(MUTED, 3.8).shapes]
    if any(look.dashed for look in looks.links):
        entries["Shut"] = [Stroke(line, MUTED, PIPE_WEIGHT, dashed=True)]
    for name in dict.fromkeys(name for look in looks.nodes for name in look.symbol.names):
        if name == symbols.FAILING_NODE:
            entries[name] = _fitted(symbols.ringed(symbols.node_symbol("Junction")))
        else:
            entries[name] = _fitted(symbols.node_symbol(name, INK if name == "Junction" else FAINT))
    special = {
        symbols.RUNNING: symbols.pump_set(1, 0),
        symbols.IDLE: symbols.pump_set(0, 1),
        symbols.FAILING_LINK: symbols.failure_mark(),
    }
    for name in dict.fromkeys(name for look in looks.links for name in look.symbol.names):
        entries[name] = _fitted(special.get(name) or symbols.inline_symbol(name))
    if any(highest > lowest for _, lowest, _, highest in arranged.layout.levels):
        entries["All on one level"] = [Stroke(line, _BAND_FILL, 14), Stroke(line, FAINT, 0.5, dashed=True)]
    across = max(int(room // _ENTRY_WIDTH), 1)
    for i, (name, shapes) in enumerate(entries.items()):
        at = corner + complex(13 + i % across * _ENTRY_WIDTH, -7 - i // across * _ENTRY_HEIGHT)
        yield from (shape.placed(at) for shape in shapes)
        yield Text(name, at + 18, 7.5)


def _fitted(symbol: symbols.Symbol) -> list[Shape]:
    """A symbol centred, and made small enough for the legend."""
    box = symbol.box()
    return [scaled(shape.placed(-box.centre), min(1.0, 17 / box.height)) for shape in symbol.shapes]


def _colour_bar(subject: Subject, scale: ColourScale) -> Iterator[Shape]:
    if not scale.edges:
        return
    name = Text(f"{scale.by.capitalize()}, {subject.display.symbol(scale.measure)}", -5j, 7.5, bold=True)
    yield name
    left, texts = name.box.right + 12, [f"{edge:g}".replace("-", "−") for edge in scale.edges]
    open_below, open_above = scale.is_open
    if open_below:
        texts[0] = f"≤{texts[0]}"
    if open_above:
        texts[-1] = f"≥{texts[-1]}"
    for i, colour in enumerate(scale.colours):
        yield patch(Box(left + i * _BAND, -9, left + (i + 1) * _BAND, -1), colour)
    for i, text in enumerate(texts):
        yield Text(text, complex(left + i * _BAND, -15), 7, 0)


def _notes(subject: Subject, notes: list[str], room: float) -> Iterator[Shape]:
    texts = [(str(subject.error), ALARM)] if subject.error else []
    if result := subject.result:
        kinds = checks_by_kind([check for check in result.checks if not check.ok]).values()
        failed = [check.message for checks in zip_longest(*kinds) for check in checks if check]
        texts += [(text, ALARM) for text in _first_of(failed, "checks fail")]
        texts += [(text, INK) for text in _first_of([f"Warning: {each}" for each in result.warnings], "warnings")]
    texts += [(note, MUTED) for note in notes]
    lines = [(line, pen) for text, pen in texts for line in wrapped(text, room, 7.5, most=4)]
    return (Text(line, -1j * _ROW * (i + 0.5), 7.5, pen=pen) for i, (line, pen) in enumerate(lines))


def _first_of(texts: list[str], others: str) -> list[str]:
    more = len(texts) - _MOST_LISTED
    return [*texts[:_MOST_LISTED], f"{more:,} more {others}."] if more > 1 else texts


def _title_block(subject: Subject, view: str) -> Iterator[Shape]:
    origin = getattr(subject.model.places.get(("settings", "")), "origin", None)
    file = PurePath(origin.source).name if origin else ""
    y, room = -3.0, _TITLE_WIDTH - 2 * _PAD
    for line in wrapped(subject.model.settings.title or file or "Network", room, 12, bold=True, most=5):
        yield Text(line, complex(_PAD, y - 9), 12, bold=True)
        y -= 15
    yield Stroke(((complex(0, y - 5), complex(_TITLE_WIDTH, y - 5)),), INK, 0.7)
    y -= 9
    made = f"netpump {__version__}" + (f", from {file}" if file else "")
    for name, text in (*_particulars(subject), ("View", view), ("Drawn by", made)):
        yield Text(name, complex(_PAD, y - _ROW / 2), 7.5, pen=MUTED)
        is_result = name == "Result"
        pen = ALARM if is_result and text.startswith(("FAIL", "NO")) else INK
        for line in wrapped(text, room - 42, 7.5, is_result, most=4):
            yield Text(line, complex(_PAD + 42, y - _ROW / 2), 7.5, bold=is_result, pen=pen)
            y -= _ROW


def _particulars(subject: Subject) -> Iterator[tuple[str, str]]:
    display, findings, run = subject.display, subject.findings, subject.index_run
    if subject.options.case:
        yield "Case", subject.options.case
    if not (subject.result and findings):
        yield "Result", "NO SOLUTION: drawn without figures" if subject.error else "Not solved: drawn without figures"
        return
    yield "Result", verdict(subject.result)
    if marks := subject.options.marks:
        failing = sum(not ok for _, ok in marks.values())
        yield "Marked", f"each with its own result; of {len(marks)}, " + (f"{failing} FAIL" if failing else "all pass")
    running = [(id, pump) for id, pump in subject.result.pumps.items() if pump.running and not isnan(pump.head)]
    for id, pump in running if len(running) <= _MOST_LISTED else ():
        link, operation = findings.system.link_at[id], subject.result.findings_of(id).operation
        at_duty = link in operation.duties and link not in operation.staging
        yield (
            "Duty" if at_duty else "Pump",
            f"{id}: {display.text(pump.flow, 'flow')} at {display.text(pump.head, 'head')}, case {pump.case}",
        )
    if run and run.index is not None:
        yield "Index", run.index + ("" if run.margin is None else f", margin {display.text(run.margin, 'pressure')}")
    yield "Basis", basis(findings)
    yield "Units", f"{display.symbol('flow')}, {display.symbol('pressure')} gauge, {display.symbol('length')}"
