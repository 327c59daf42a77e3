"""Numbers as people type them. Pint never sees this text: it reads `1,5` as 15 and evaluates `9**9**9`."""

import math
import re
import unicodedata

from netpump.errors import InputError, quoted

_LONGEST, _LARGEST = 200, 1e15
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_USUAL = re.compile(r"(-?\d{1,12}(?:\.\d{1,20})?)(?: ([A-Za-w%][\w/]{0,20}))?", re.ASCII)
_FRACTION = re.compile(r"([+-]?)(?:(\d+)[ .-])?(\d+)/(\d+)", re.ASCII)
_LEADING = re.compile(
    r"[+-]?(?:(?:\d+[ .-])?\d+/\d+|(?:\d{1,3}(?:[ ']\d{3})+(?!\d)|\d|[.,](?=\d))[\d.,]*(?:[eE][+-]?\d+)?)", re.ASCII
)
_VULGAR = re.compile("[¼-¾⅐-⅞]")
_POWER = re.compile(r"(?<=\d)[⁻⁰¹²³⁴-⁹]")
_TIMES_TEN = re.compile(r" ?[×x*·] ?10 ?\^ ?([+-]?\d{1,3})(?![\d.,])")
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−–—‐‒", "-")
    | dict.fromkeys("′’‘", "'")
    | dict.fromkeys("”“", '"')
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\xad", "")
)


def tidy(text: str) -> str:
    """Plain digits, signs and spaces for their full-width, typographic and non-breaking forms."""
    if not text.isascii():
        text = _VULGAR.sub(r" \g<0>", text).replace("″", '"').replace("º", "°").replace("˚", "°")
        text = _POWER.sub(r"^\g<0>", text)  # or 10³ would become 103
        text = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)
    return " ".join(text.split())


def split_number(text: str) -> tuple[float, str]:
    """The number that opens a text, and what follows it.

    >>> split_number("1 1/2 in"), split_number("1,5 m")
    ((1.5, 'in'), (1.5, 'm'))
    """
    if usual := _USUAL.fullmatch(text):
        return float(usual[1]), usual[2] or ""
    if len(text) > _LONGEST:
        raise InputError(f"{quoted(text)} is too long for a number")
    text = tidy(text)
    if "^" in text:
        text = _TIMES_TEN.sub(r"e\1", text)
    if not (found := _LEADING.match(text)):
        text = re.sub(r"^(?:([+-]) |± ?(?=0+(?:[.,]0+)?(?![\d.,])))", r"\1", text)  # "- 3", and a drawing's "±0"
        if not (found := _LEADING.match(text)):
            raise InputError(f"{quoted(text)} does not start with a number")
    return _value(found.group()), text[found.end() :].strip()


def is_number(text: str) -> bool:
    """Whether a text is meant as a number with no unit, though it may be a faulty one."""
    return bool(_PLAIN.fullmatch(text) or (len(text) <= _LONGEST and _LEADING.fullmatch(tidy(text))))


def read_number(value: object) -> float:
    """A number with no unit."""
    if (type(value) is float or type(value) is int) and abs(value) < _LARGEST:
        return float(value)
    if isinstance(value, str):
        number, rest = split_number(value)
        if rest:
            raise InputError(f"{quoted(value)} should be a plain number, with no unit")
        return number
    if isinstance(value, bool) or not hasattr(value, "__float__"):
        raise InputError(f"{quoted(value)} should be a number")
    try:
        number = float(value)
    except OverflowError:
        raise InputError("the number is too large") from None
    except (TypeError, ValueError):
        raise InputError(f"{quoted(value)} should be a plain number, with no unit") from None
    return finite(number, value)


def finite(number: float, typed: object) -> float:
    """Refuse a number that is not a number, or is too large to calculate with. `typed` is shown in the message."""
    if not abs(number) < _LARGEST:
        raise InputError(f"{quoted(typed)} is {'not a number' if math.isnan(number) else 'too large'}")
    return number


def write_number(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number)).removesuffix(".0")


def _value(text: str) -> float:
    if _PLAIN.fullmatch(text):
        return finite(float(text), text)
    if fraction := _FRACTION.fullmatch(text):
        sign, whole, top, bottom = fraction.groups()
        if not int(bottom):
            raise InputError(f"{quoted(text)} divides by zero")
        if whole and int(top) >= int(bottom):
            raise InputError(f"{quoted(text)} is not a number")
        if len(top) > 1 and int(top) > int(bottom) > int(top[1:]) > 0:
            readings = f"{sign}{top[0]} {top[1:]}/{bottom} or {sign}{int(top) / int(bottom):g}"
            raise InputError(f"{quoted(text)} could be {readings}; write the one that you mean")
        return finite((int(whole or 0) + int(top) / int(bottom)) * (-1 if sign == "-" else 1), text)
    plain = _without_grouping(re.sub("[' ]", "", text), grouped=bool(re.search("[' ]", text)))
    if not _PLAIN.fullmatch(plain):
        raise InputError(f"{quoted(text)} is not a number")
    return finite(float(plain), text)


def _without_grouping(text: str, grouped: bool) -> str:
    """A number with a decimal point and no thousands marks. `grouped` says that spaces marked its thousands."""
    if not grouped and re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        thousands, decimal = text.replace(",", ""), write_number(float(text.replace(",", ".")))
        raise InputError(f"{quoted(text)} could be {thousands} or {decimal}; write the one that you mean")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text) and not grouped:
        return text.replace(",", "")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?", text) and not grouped:
        return text.replace(".", "").replace(",", ".")
    return text.replace(",", ".")
