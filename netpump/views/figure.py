"""The one way to make and save a matplotlib figure: no pyplot, the house style, and users' text kept as text.

Matplotlib has no settings for one figure: it reads the global `rcParams` as it draws. So netpump draws one figure at a
time, changes only the settings that differ from the house style, and puts back exactly those.
"""

import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.rcsetup import cycler
from matplotlib.text import Text

from netpump.errors import InputError, Origin, listing
from netpump.files.atomic import write_file
from netpump.views.text import printable

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
INK, GREY = "#222222", "#8a8a8a"

_FORMATS = ("svg", "png", "pdf")
_CJK_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans CJK KR", "Noto Sans CJK SC", "Source Han Sans", "IPAexGothic", "NanumGothic"),
    *("Yu Gothic", "Meiryo", "Malgun Gothic", "Microsoft YaHei"),
    *("Hiragino Sans", "Apple SD Gothic Neo", "PingFang SC", "Arial Unicode MS"),
)
_STYLE = {
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY]),
    "grid.color": "#e6e6e6",
    "lines.linewidth": 1.6,
    "legend.fontsize": 8,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "svg.fonttype": "none",
    "svg.hashsalt": "netpump",
    "pdf.fonttype": 3,
    "savefig.dpi": 150,
}
# The settings of windows and of the host program itself, which are never touched.
_NOT_STYLE = (
    "backend",
    "interactive",
    "toolbar",
    "timezone",
    "date.",
    "keymap.",
    "webagg.",
    "animation.",
    "savefig.directory",
)
# With no date in it, the same result gives the same file.
_METADATA: dict[str, Any] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "png": {"Software": None},
    "pdf": {"CreationDate": None},
}
_DRAWING = threading.RLock()
_MISSING_GLYPH_FILTER = (
    "ignore",
    re.compile(r"(?#netpump)Glyph \d+ |Matplotlib currently does not support"),
    UserWarning,
    None,
    0,
)


@contextmanager
def new_figure(width: float = 7.0, height: float = 4.5) -> Iterator[Figure]:
    """A figure of a size in inches. Draw on it inside the `with`, where the house style holds."""
    with _house_style():
        yield Figure(figsize=(width, height), layout="constrained")


def figure_svg(figure: Figure) -> str:
    """The `<svg>` element alone, to stand in a page."""
    svg = _rendered(figure, "svg")[0].decode()
    # Matplotlib's one rule selects `*`, which would reach the rest of the page.
    return svg[svg.index("<svg") :].replace(">*{", ">svg g[id^=figure_] *{", 1)


def write_figure(figure: Figure, path: Path) -> list[str]:
    """Write .svg, .png or .pdf. Returns notes for the user."""
    if (format := path.suffix.lower().lstrip(".")) not in _FORMATS:
        raise InputError("a plot is written as .svg, .png or .pdf", Origin(str(path)))
    data, missing = _rendered(figure, format)
    write_file(path, data)
    if not missing or format == "svg":
        return []
    return [f"No installed font has {listing(missing)}; write {path.stem}.svg, or install Noto Sans CJK."]


def _rendered(figure: Figure, format: str) -> tuple[bytes, list[str]]:
    """The file's bytes, and the characters that no font could draw."""
    buffer = io.BytesIO()
    with _house_style():
        texts = figure.findobj(Text)
        for text in texts:
            text.set_text("\n".join(map(printable, text.get_text().split("\n"))))
        missing = _missing_characters("".join(text.get_text() for text in texts))
        with _missing_glyphs_ignored() if missing else nullcontext():
            figure.savefig(buffer, format=format, metadata=_METADATA[format])
    return buffer.getvalue(), missing


@contextmanager
def _house_style() -> Iterator[None]:
    """Matplotlib's own defaults lie beneath, so that a user's matplotlibrc changes nothing.

    `rc_context` would write back every setting, and so undo what another thread had changed meanwhile.
    """
    settings: Any = matplotlib.rcParams
    with _DRAWING:
        style = _house_settings()
        before = {name: settings[name] for name in style if settings[name] != style[name]}
        try:
            for name in before:
                settings[name] = style[name]
            yield
        finally:
            for name, value in before.items():
                if settings[name] == style[name]:
                    settings[name] = value


@cache
def _house_settings() -> dict[str, Any]:
    """Every setting that bears on how a figure looks, in the form in which matplotlib holds it."""
    chosen = matplotlib.RcParams(_STYLE | {"font.family": _fonts()})
    every: dict[str, Any] = dict(dict.items(matplotlib.rcParamsDefault)) | dict(dict.items(chosen))
    return {name: value for name, value in every.items() if not name.startswith(_NOT_STYLE)}


def _missing_characters(text: str) -> list[str]:
    """Those that none of the house fonts has."""
    missing = [character for character in dict.fromkeys(text) if not character.isascii()]
    for family in _fonts():
        if missing:
            font = FT2Font(font_manager.findfont(font_manager.FontProperties(family=[family])))
            missing = [character for character in missing if not font.get_char_index(ord(character))]
    return missing


@contextmanager
def _missing_glyphs_ignored() -> Iterator[None]:
    """Matplotlib warns of each character that it cannot draw, where netpump gives one note.

    This adds one narrow filter and takes it out again. `catch_warnings` would swap the filters of every thread.
    """
    filters: Any = warnings.filters
    filters.insert(0, _MISSING_GLYPH_FILTER)
    try:
        yield
    finally:
        current: Any = warnings.filters  # a copy, if another thread has entered `catch_warnings` meanwhile
        for each in (filters, current):
            with suppress(ValueError):
                each.remove(_MISSING_GLYPH_FILTER)


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _CJK_FONTS if name in installed), "sans-serif"]
