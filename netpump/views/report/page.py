"""The report as one HTML file, which loads nothing."""

import base64
import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from markupsafe import Markup

from netpump.views.boosters.plot import booster_figure
from netpump.views.diagram import diagram_svg
from netpump.views.figure import figure_svg
from netpump.views.phrases import index_phrase, pumps_in_words, verdict
from netpump.views.pumps.plots import plot_pump
from netpump.views.report.content import PROGRAM, Report
from netpump.views.report.markup import Part, Picture, asset, fitted, render, worksheet_parts
from netpump.views.report.paths import path_data
from netpump.views.report.studies import ReportStudy
from netpump.views.result.profile import profile_figure
from netpump.views.result.worksheet import index_runs
from netpump.views.table import Extent, Table
from netpump.views.text import printable

_ELSEWHERE = "the .xlsx report has them all"
_ELEMENTS, _FAILURES = Extent(300, 60, _ELSEWHERE), Extent(40, 40, _ELSEWHERE)
_WORKSHEET_ROWS, _MOST_CHARTS = 150, 6
_FOOTER_TITLE = 60
# The room for a diagram on A4, in points, and the scales at which its text can be read.
_PORTRAIT, _LANDSCAPE = (510, 675), (757, 442)
_LEGIBLE, _COMFORTABLE, _WORTH_IT = 0.42, 0.65, 1.2


@dataclass(frozen=True, slots=True)
class Section:
    """`name` is its word in the contents."""

    name: str
    title: str
    parts: Sequence[Part]


@dataclass(frozen=True, slots=True)
class PrintedDiagram:
    """`width` is as drawn, in points, and `scale` is that at which it fits A4."""

    svg: Markup
    width: float = 0.0
    scale: float = 1.0
    landscape: bool = False

    @property
    def is_too_small(self) -> bool:
        return self.scale < _LEGIBLE


class Page:
    """The body is made once; `document` may wrap it several times. `notes` are for the user."""

    def __init__(self, report: Report) -> None:
        self.report = report
        svg, self.notes = diagram_svg(report.result, title_block=False)
        self._diagram = _on_a4(svg)
        self.body = render(
            "body.html",
            report=report,
            verdict=verdict(report.result),
            pumps=pumps_in_words(report.result),
            index=index_phrase(report.findings),
            sections=list(self._sections()),
            diagram=self._diagram,
            data=path_data(report.result, report.advice),
        )

    def html(self) -> str:
        return document(self)

    def _sections(self) -> Iterator[Section]:
        report = self.report
        for section in (
            Section("Checks", "Checks", report.checks(_FAILURES)),
            Section("Diagram", "Diagram", [*self.notes, *self._index_run_on_paper()]),
            Section("Worksheet", "Index run", list(self._worksheets())),
            Section("Curves", "Pump and system curves", list(self._curves())),
            Section("Schedules", "Pump and electrical schedules", report.schedules()),
            *(Section(study.name, study.title, list(_study_parts(study))) for study in report.studies),
            Section("Results", "Nodes and links", report.elements(_ELEMENTS)),
            Section("Bill", "Bill of pipe and fittings", report.bill()),
            Section("Methods", "Methods, data and defaults", report.basis()),
        ):
            parts = [each for part in section.parts for each in _laid_out(section, part)]
            if parts or section.name == "Diagram":
                yield replace(section, parts=parts)

    def _index_run_on_paper(self) -> Iterator[Part]:
        """Paper cannot be zoomed, so a diagram that prints too small to read is followed by its index run alone."""
        run = self.report.findings.governing_run[0]
        if self._diagram.is_too_small and run and run.steps:
            svg, _ = diagram_svg(self.report.result, title_block=False, index_run=True)
            if _on_a4(svg).scale > _WORTH_IT * self._diagram.scale:
                yield Picture(svg, "The index run alone", on_paper_only=True)

    def _worksheets(self) -> Iterator[Part]:
        findings = self.report.findings
        index = findings.index_run and findings.index_run.index
        runs = sorted(index_runs(self.report.result), key=lambda each: each.run.index != index)
        count = max(sum(rows <= _WORKSHEET_ROWS for rows in accumulate(len(each.run.steps) + 3 for each in runs)), 1)
        for each in runs[:count]:
            yield from worksheet_parts(*each)
        if len(runs) > count:
            yield f"That is {count} of the {len(runs)} runs; {_ELSEWHERE}."
        if (governing := findings.governing_run[0]) and governing.steps:
            yield Picture(figure_svg(profile_figure(self.report.result)), "Head and elevation along the index run")

    def _curves(self) -> Iterator[Part]:
        result, pumps = self.report.result, self.report.result.pumps
        running = [id for id, pump in pumps.items() if pump.running]
        largest = sorted(running, key=lambda id: -pumps[id].flow)[:_MOST_CHARTS]
        for id in (id for id in running if id in largest):
            yield Picture(figure_svg(plot_pump(result, id)), f"The curves of {id} and of its system")
        if len(running) > _MOST_CHARTS:
            yield f"These are the {_MOST_CHARTS} of {len(running)} running pumps with the largest flow."


def document(
    page: Page | None, heading: str = "", faults: Sequence[tuple[str, str]] = (), beacon: str = "", build: str = ""
) -> str:
    """The whole file. Under `faults`, each a message and a line of input, a page is marked as out of date.

    With a `beacon` it reloads itself when the script at that address names another `build`.
    """
    scripts = [asset(name) for name, used in (("page.js", page), ("watch.js", beacon)) if used]
    hashes = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts)
    allowed = [*(f"'sha256-{each}'" for each in hashes), *(["'self'", "file:"] if beacon else [])] or ["'none'"]
    title = page.report.title if page else heading
    footer = f"{printable(title)[:_FOOTER_TITLE]} · {'OUT OF DATE' if faults else PROGRAM}"
    if page:
        footer += f" · input {dict(reversed(page.report.record))['SHA-256'][:12]}"
    return render(
        "page.html",
        title=title,
        program=PROGRAM,
        policy=f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src {' '.join(allowed)}",
        style=asset("page.css"),
        footer="".join(char if char.isalnum() else f"\\{ord(char):06x}" for char in footer),
        heading=heading,
        faults=faults,
        body=page.body if page else "",
        scripts=scripts,
        beacon=beacon,
        build=build,
    )


def _on_a4(svg: str) -> PrintedDiagram:
    if not (box := re.search(r'viewBox="\S+ \S+ (\S+) (\S+)"', svg)):
        return PrintedDiagram(Markup(svg))
    width, height = float(box[1]), float(box[2])
    upright, turned = (min(across / width, down / height) for across, down in (_PORTRAIT, _LANDSCAPE))
    landscape = upright < _COMFORTABLE and turned > _WORTH_IT * upright
    return PrintedDiagram(Markup(svg), width, turned if landscape else upright, landscape)


def _study_parts(study: ReportStudy) -> Iterator[Part]:
    yield from (tables := study.tables(_ELEMENTS))
    if not tables:
        yield study.verdict
    if study.part_load:
        yield Picture(figure_svg(booster_figure(study.part_load)), "Pressure, speed and power against demand")


def _laid_out(section: Section, part: Part) -> Sequence[Part]:
    if not isinstance(part, Table):
        return [part]
    return [replace(each, title="") if each.title == section.title else each for each in fitted(part)]
