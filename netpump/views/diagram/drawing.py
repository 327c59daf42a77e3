"""The whole sheet, from a result or an unsolved network."""

from dataclasses import dataclass

from netpump.analysis.assessment import Assessment
from netpump.views.diagram.captions import ODD_ELEVATION
from netpump.views.diagram.colours import ColourScale
from netpump.views.diagram.layout.arrange import ArrangedDiagram, Arranger
from netpump.views.diagram.layout.piping import Piping
from netpump.views.diagram.looks import Detail, Looks
from netpump.views.diagram.options import USUAL_LABELS, Options
from netpump.views.diagram.scene import Drawn, drawn_elements
from netpump.views.diagram.shapes import MUTED, Box, Shape, Stroke, Text, extent
from netpump.views.diagram.sheet import levels, surround
from netpump.views.diagram.subject import Subject, Unsolved

# The most nodes that get the captions asked for, and that get their elevation on a plan without being asked.
_MOST_CAPTIONED, _FEW = 3000, 40


@dataclass(frozen=True, slots=True)
class Drawing:
    """`sheet` is all that belongs to no element. `notes` say what was left out or changed, and are on the sheet too."""

    subject: Subject
    elements: list[Drawn]
    sheet: list[Shape]
    page: Box
    notes: list[str]

    @property
    def texts(self) -> list[Text]:
        shapes = [*self.sheet, *(shape for each in self.elements for shape in each.shapes)]
        return [shape for shape in shapes if isinstance(shape, Text)]


def compose(source: Assessment | Unsolved, options: Options) -> Drawing:
    subject = Subject(source, options)
    piping, scale = Piping(subject.nodes, subject.links), ColourScale(subject)

    def looks_for(detail: Detail, shows_height: bool) -> Looks:
        if options.labels is not None:
            return Looks(subject, scale, set(options.labels) - {"none"}, detail, len(subject.nodes) <= _MOST_CAPTIONED)
        needs_heights = not shows_height and (len(subject.nodes) <= _FEW or subject.usual_level is not None)
        labels = [*USUAL_LABELS, ODD_ELEVATION] if needs_heights else USUAL_LABELS
        return Looks(subject, scale, labels, detail)

    arranged = Arranger(piping, looks_for, options.time_limit).arrange(options.layout)
    elements = drawn_elements(subject, arranged.looks, arranged.layout)
    sheet = levels(subject, arranged.layout, elements)
    sheet += [Stroke((leader,), MUTED, 0.5) for leader in arranged.layout.leaders]
    content = extent([*sheet, *(shape for each in elements for shape in each.shapes)])
    notes = [*_detail_notes(subject, arranged.looks), *arranged.notes]
    if arranged.layout.left_off or arranged.looks.detail < Detail.FULL:
        notes.append("For a part in full, use netpump draw with --around ID or --index-run.")
    strip, page = surround(
        subject, arranged, scale, content, arranged.view + _part(subject) + _datum(subject, arranged), notes
    )
    return Drawing(subject, elements, [*sheet, *strip], page, notes)


def _detail_notes(subject: Subject, looks: Looks) -> list[str]:
    if looks.detail == Detail.FULL:
        return []
    also = ", and arrows are left out" if looks.detail == Detail.BARE else ""
    return [
        f"With {len(subject.nodes):,} nodes and {len(subject.links):,} links, only sources, pumps, valves, the index "
        f"and the first failures have symbols{'' if looks.captions_all else ' and captions'}{also}."
    ]


def _datum(subject: Subject, arranged: ArrangedDiagram) -> str:
    all_marked = ODD_ELEVATION in arranged.looks.labels and arranged.looks.captions_all and not arranged.layout.left_off
    if not all_marked or subject.usual_level is None:
        return ""
    return f"; EL {subject.display.text(subject.usual_level, 'length')} unless marked"


def _part(subject: Subject) -> str:
    options = subject.options
    if options.around is not None:
        return f"; only within {options.reach} {'link' if options.reach == 1 else 'links'} of {options.around}"
    return "; the index run only" if options.index_run else ""
