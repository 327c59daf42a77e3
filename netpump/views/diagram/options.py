"""The user's choices for a drawing."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, get_args

from netpump.errors import InputError, nearest, quoted

LayoutName = Literal["auto", "riser", "plan"]
ColourName = Literal["pressure", "margin", "velocity", "none"]
USUAL_LABELS = ("name", "size", "flow", "pressure")
_LABELS = (*USUAL_LABELS, "velocity", "length", "loss", "head", "margin", "demand", "elevation", "none")
REACH, TIME_LIMIT = 3, 20.0


@dataclass(slots=True, kw_only=True)
class Options:
    """`netpump.draw` explains each, except `marks`.

    `marks` gives, by node, a text to show in place of its figures, and whether that node passes.
    """

    layout: LayoutName = "auto"
    colour: ColourName = "pressure"
    labels: str | Iterable[str] | None = None
    index_run: bool = False
    around: str | None = None
    reach: int = REACH
    title_block: bool = True
    case: str = ""
    time_limit: float = TIME_LIMIT
    marks: Mapping[str, tuple[str, bool]] | None = None

    def __post_init__(self) -> None:
        if (labels := self.labels) is not None:
            labels = labels.replace(",", " ").split() if isinstance(labels, str) else labels
            self.labels = list(labels) if isinstance(labels, Iterable) else [labels]
            for label in self.labels:
                _choose("label", label, _LABELS)
        _choose("layout", self.layout, get_args(LayoutName))
        _choose("colour", self.colour, get_args(ColourName))
        if not isinstance(self.reach, int) or self.reach < 0:
            raise InputError(f"reach is a count of links, 0 or more, not {quoted(self.reach)}")
        if not isinstance(self.time_limit, int | float) or not self.time_limit >= 0:
            raise InputError(f"the time limit is in seconds, 0 or more, not {quoted(self.time_limit)}")
        for name, text in (("around", "" if self.around is None else self.around), ("case", self.case)):
            if not isinstance(text, str):
                raise InputError(f"{name} is text, not {quoted(text)}")
        if self.index_run and self.around is not None:
            raise InputError("draw either the index run or the part around an element, not both")


def _choose(what: str, name: object, choices: Collection[str]) -> None:
    if not isinstance(name, str) or name not in choices:
        raise InputError(f"unknown {what} {quoted(name)}{nearest(str(name), choices)}")
