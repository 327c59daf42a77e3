"""How wide text is, and where it breaks. Widths are Arial's, which Helvetica and Liberation Sans share."""

import re
import unicodedata
from functools import lru_cache
from itertools import accumulate, takewhile

from netpump.views.text import printable

FONT = "Arial,Helvetica,Liberation Sans,DejaVu Sans,sans-serif"
BOLD_FONT = f"{FONT} Bold"
_BY_WIDTH = {
    0.23: "'ijl",
    0.28: " !,./:;I[\\]ft|·",
    0.36: '()-`r{}"³²',
    0.5: "*^Jcksvxyz°",
    0.56: "#$0123456789?L_abdeghnopqu–",
    0.61: "+<=>~FTZ×−",
    0.67: "&ABEKPSVXY",
    0.72: "CDHNRUw",
    0.83: "GOQMm",
}
_EMS = {letter: width for width, letters in _BY_WIDTH.items() for letter in letters}
_BOLD, _SPARE = 1.09, 1.03
# Never between a figure and its unit, within a unit such as L/min, or after a minus sign.
_BREAK = re.compile(r"(?<!\.\d)(?<!\.\d\d)(?<!\.\d{3}) |(?<=\w)[-_]|(?<=\w{5})/")


@lru_cache(maxsize=4096)
def text_width(text: str, size: float, bold: bool = False) -> float:
    return size * _SPARE * (_BOLD if bold else 1) * sum(_EMS.get(letter) or _other_width(letter) for letter in text)


def wrapped(text: str, width: float, size: float, bold: bool = False, most: int = 3) -> list[str]:
    """Text as at most `most` lines, broken after a space or a hyphen where it has one.

    What does not fit is cut from the middle, since long names tend to differ at their ends.

    >>> wrapped("north-wing plant room", 50, 8)
    ['north-wing', 'plant room']
    >>> wrapped("north-wing plant room, upper level, pump 2", 50, 8, most=2)
    ['north-wing', '…el, pump 2']
    """

    def fitting(letters: str, room: float = width) -> int:
        widths = accumulate(text_width(letter, size, bold) for letter in letters)
        return max(sum(1 for _ in takewhile(lambda each: each <= room, widths)), 1)

    rest, lines = " ".join(_legal(text).split()), list[str]()
    while text_width(rest, size, bold) > width and len(rest) > 1:
        if len(lines) == most - 1:
            room = width - text_width("…", size, bold)
            head = "" if lines else rest[: fitting(rest, 0.6 * room)]
            return [*lines, f"{head}…{rest[-fitting(rest[::-1], room - text_width(head, size, bold)) :]}"]
        fits = fitting(rest)
        line = rest[: fits + 1] if rest[fits : fits + 1] == " " else rest[:fits]  # a space at its end takes no room
        gap = max((each.end() for each in _BREAK.finditer(line)), default=0)
        fits = gap if gap > fits / 3 else fits
        lines.append(rest[:fits].rstrip())
        rest = rest[fits:].lstrip()
    return [*lines, rest] if rest else lines


def shortened(text: str, width: float, size: float, bold: bool = False) -> str:
    return "".join(wrapped(text, width, size, bold, most=1))


def _legal(text: str) -> str:
    """Without control codes, and with a Korean syllable as one letter, however it was typed."""
    return unicodedata.normalize("NFC", printable(text))


def _other_width(letter: str) -> float:
    if unicodedata.combining(letter):
        return 0.0
    plain = _EMS.get(unicodedata.normalize("NFD", letter)[0])
    return plain or (0.72 if letter.islower() else 1.3 if ord(letter) >= 0x1F000 else 1.0)
