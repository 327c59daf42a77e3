"""What a checker would mark on a drawing: overlaps, lines through symbols, and pipes that miss their nodes."""

import math
from itertools import combinations, pairwise

import netpump
from netpump.api.result import assessment_of
from netpump.model.resolve import resolve
from netpump.views.diagram.drawing import compose
from netpump.views.diagram.options import Options
from netpump.views.diagram.shapes import Text, extent
from netpump.views.diagram.subject import Unsolved


def drawing_of(network, **options):
    try:
        source = assessment_of(netpump.solve(network))
    except netpump.NetpumpError:
        source = Unsolved(resolve(network))
    return compose(source, Options(**{"time_limit": math.inf, **options}))


def places(drawing):
    """The middle of each node's body, by id."""
    return {each.element.id: each.symbol[0].at for each in drawing.elements if each.pipe is None}


def by_id(drawing):
    return {each.element.id: each for each in drawing.elements}


def words(each):
    return [shape.text for shape in each.caption if isinstance(shape, Text)]


def blemishes(drawing):
    found = []
    captions = [(each, extent(each.caption)) for each in drawing.elements if each.caption]
    symbols = [(each, shape.box.grown(-0.2)) for each in drawing.elements for shape in each.symbol]
    lettering = [(None, shape.box.grown(-0.2)) for shape in drawing.sheet if isinstance(shape, Text)]
    pieces = [
        (each, *piece) for each in drawing.elements if each.pipe for line in each.pipe.lines for piece in pairwise(line)
    ]

    def name(each):
        return each.element.id if each else "the sheet"

    for (a, first), (b, second) in combinations(captions + lettering, 2):
        if first.overlaps(second):
            found.append(f"the captions of {name(a)} and {name(b)} overlap")
    for (a, first), (b, second) in combinations(symbols, 2):
        if a is not b and first.overlaps(second):
            found.append(f"the symbols of {name(a)} and {name(b)} overlap")
    for owner, box in captions + lettering:
        found += [f"the caption of {name(owner)} is on {name(each)}" for each, other in symbols if box.overlaps(other)]
        found += [
            f"{name(each)} runs through the caption of {name(owner)}" for each, a, b in pieces if box.is_cut_by(a, b)
        ]
    for owner, box in symbols:
        for each, a, b in pieces:
            is_own = each is owner or (owner.pipe is None and name(owner) in (each.element.start, each.element.end))
            if not is_own and box.is_cut_by(a, b):
                found.append(f"{name(each)} runs through the symbol of {name(owner)}")
    bodies = {name(each): each.symbol[0].box.grown(0.1) for each in drawing.elements if each.pipe is None}
    for each in drawing.elements:
        if each.pipe:
            for end, point in (
                (each.element.start, each.pipe.lines[0][0]),
                (each.element.end, each.pipe.lines[-1][-1]),
            ):
                if not bodies[end].is_cut_by(point, point):
                    found.append(f"{name(each)} does not reach {end}")
    whole = extent([*drawing.sheet, *(shape for each in drawing.elements for shape in each.shapes)])
    if extent_of := [edge for edge in whole.outline if not drawing.page.is_cut_by(edge, edge)]:
        found.append(f"something is off the page, at {extent_of[0]}")
    return sorted(set(found))


def sheet_text(drawing):
    return " ".join(shape.text for shape in drawing.sheet if isinstance(shape, Text))
