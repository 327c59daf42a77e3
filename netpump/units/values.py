"""Converts a user's value to a pint quantity, to SI, and back to text."""

import re
from copy import deepcopy
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Any

import numpy as np
import pint
from pint.facets.plain import PlainQuantity

from netpump.errors import InputError, nearest, quoted
from netpump.units import kinds
from netpump.units.kinds import Kind, Spelling, fold
from netpump.units.numbers import finite, read_number, split_number, tidy, write_number
from netpump.units.registry import Q_, Quantity, fast_quantity, registry

GRAVITY = 9.80665
_IN_TWO_UNITS = re.compile(r"([a-z]+\.?|')[ -]*(\d.*)", re.IGNORECASE)
_NEXT_SMALLER = {"ft": ("in",), "m": ("cm", "mm"), "day": ("h",), "h": ("min",), "min": ("s",)}
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?(?: ?h)?")


@dataclass(frozen=True, slots=True)
class Absolute:
    """A pressure that was marked absolute. It stays so until the site's atmosphere is known."""

    pressure: Quantity


@dataclass(frozen=True, slots=True)
class Ambient:
    """The liquid's density in kg/m³ and the air pressure in Pa. By default, water at 20 °C at sea level.

    They are needed to convert a head, a mass flow or an absolute pressure.
    """

    density: float = 998.2061
    atmosphere: float = 101325.0

    @property
    def weight(self) -> float:
        """Pascals in a metre of head."""
        return self.density * GRAVITY


COLD_WATER = Ambient()
_MUTABLE = (dict, list, set, np.ndarray, pint.Quantity, Absolute)


def read_value(value: Any, kind: Kind) -> Quantity | Absolute:
    """A quantity in netpump's registry, from text or from a quantity of any registry.

    A pressure that is marked absolute comes as an `Absolute`. The result is always a new object,
    because pint's `ito` changes a quantity in place.

    >>> read_value("200 LPM", kinds.FLOW)
    <Quantity(200.0, 'liter / minute')>
    """
    if isinstance(value, str):
        cached = _read_text(value, kind)
        return unshared(cached) if isinstance(cached, Absolute) else fast_quantity(cached._magnitude, cached._units)
    if type(value) is Q_ and type(number := value.magnitude) is float:  # as the graph holds nearly all of them
        _conversion(value._units, kind)
        return fast_quantity(finite(number, number), value._units)
    if isinstance(value, pint.Quantity):
        quantity = _in_our_registry(value, kind)
        return Q_(read_number(quantity.magnitude), units_of(quantity))
    if isinstance(value, Absolute) and kind is kinds.PRESSURE:
        return Absolute(read_quantity(value.pressure, kinds.ABSOLUTE_PRESSURE))
    if isinstance(value, int | float) and not isinstance(value, bool):
        raise _needs_unit(str(value), kind)
    raise InputError(f"expected {_with_article(kind)} such as '1 {kind.example}', not {quoted(value)}")


def read_quantity(value: Any, kind: Kind) -> Quantity:
    """`read_value`, where a pressure that is marked absolute has no meaning."""
    quantity = read_value(value, kind)
    if isinstance(quantity, Absolute):
        raise InputError("this pressure cannot be absolute; give it as gauge")
    return quantity


def unshared(value: Any) -> Any:
    """A copy of a value that shares no quantity, array or container with it. Objects of other types are not copied."""
    value_type = type(value)
    if value_type is Q_ and type(value._magnitude) is float:
        return fast_quantity(value._magnitude, value._units)
    if value_type is str or value_type is float:
        return value
    if value_type is tuple:
        return tuple(map(unshared, value))
    return deepcopy(value) if isinstance(value, _MUTABLE) else value


def read_column(value: object, kind: Kind) -> Quantity:
    """An array quantity, from numbers followed by one unit, or from a list of values.

    >>> read_column("0 1,5 3 L/s", kinds.FLOW).magnitude.tolist()
    [0.0, 1.5, 3.0]
    """
    if isinstance(value, pint.Quantity):
        quantity = _in_our_registry(value, kind)
        return Q_(np.array([read_number(x) for x in np.ravel(quantity.magnitude)]), units_of(quantity))
    if isinstance(value, str):
        words = re.split(r"[,;]? |;", tidy(value))
        if words[0].count(",") > 1 and not "".join(words[1:2])[:1].isdigit():
            words[:1] = words[0].split(",")  # 100,200,300 gpm is three points, not one of a hundred million
        first_unit = next(
            (i for i, word in enumerate(words) if not re.fullmatch(r"[-+\d.,eE]*\d\.?", word)), len(words)
        )
        value = [*words[:first_unit], " ".join(words[first_unit:])]
        if len(value) > 1 and not re.match(r"[-+.]?\d(?!/(min|s))", value[-1]):
            value[-2:] = [" ".join(value[-2:])]
    if not isinstance(value, list | tuple) or not value:
        raise InputError(f"expected numbers followed by one unit, such as '1 2 3 {kind.example}'")
    units = units_of(read_quantity(value[-1], kind))
    if all(_has_no_unit(item) for item in value[:-1]):
        return Q_(np.array([*map(read_number, value[:-1]), read_quantity(value[-1], kind).magnitude]), units)
    try:
        return Q_(np.array([read_quantity(item, kind).m_as(units) for item in value]), units)
    except pint.DimensionalityError:
        raise InputError(f"give every {kind.name} of a column in the same sort of unit") from None


def to_si(value: Quantity | Absolute, kind: Kind, ambient: Ambient = COLD_WATER) -> Any:
    """The number or array in the kind's first base unit: pressures in Pa gauge, heads in m, flows in m³/s."""
    if isinstance(value, Absolute):
        return to_si(value.pressure, kinds.ABSOLUTE_PRESSURE) - ambient.atmosphere
    base, factor, offset = _conversion(units_of(value), kind)
    number = value.magnitude * factor + offset
    if not base or kind is kinds.SPEED:
        return number
    if kind is kinds.PRESSURE:
        return number * ambient.weight
    if kind in (kinds.HEAD, kinds.GRADIENT):
        return number / ambient.weight
    return number / (ambient.weight**0.5 if kind is kinds.K_FACTOR else ambient.density)


def in_second_base(value: Quantity | Absolute, kind: Kind) -> bool:
    """Whether a value is in its kind's second sort of unit: a head for a pressure, a mass flow, or a speed in rpm."""
    return not isinstance(value, Absolute) and _conversion(units_of(value), kind)[0] > 0


def write_value(value: Quantity | Absolute, kind: Kind) -> str:
    """Text that `read_value` or `read_column` reads back as the same quantity."""
    if isinstance(value, Absolute):
        return f"{write_value(value.pressure, kinds.ABSOLUTE_PRESSURE)} abs"
    text, factor = _written_unit(units_of(value), kind)
    return " ".join([*(write_number(x * factor) for x in np.ravel(value.magnitude)), text])


def units_of(quantity: PlainQuantity[Any]) -> Any:
    """A quantity's units in hashable form.

    Pint's public `.units` builds an object each time, at twenty times the cost.
    """
    return quantity._units


def read_unit(text: str, kind: Kind) -> Spelling:
    """The unit that a text names, within one kind of quantity."""
    if spelling := kind.spellings.get(fold(text)):
        return spelling
    raise InputError(_why_no_unit(text, kind))


@lru_cache(maxsize=1024)
def _why_no_unit(text: str, kind: Kind) -> str:
    folded = fold(text)
    if readings := kinds.TWO_READINGS.get(kind, {}).get(folded):
        return f"{quoted(text)} could be {readings}; write the one that you mean"
    if other := next((k for k in kinds.KINDS if folded in k.spellings), None):
        return f"{quoted(text)} is a unit of {other.name}; this needs {_with_article(kind)}, such as {kind.example}"
    close = [kind.spellings[name] for name in get_close_matches(folded, kind.spellings, n=1, cutoff=0.8)]
    hint = nearest(close[0].text if close else text, dict.fromkeys(unit.text for unit in kind.spellings.values()))
    return f"{quoted(text)} is not a unit of {kind.name}{hint or f'; try {kind.example}'}"


def _with_article(kind: Kind) -> str:
    return f"{'an' if kind.name[0] == 'a' else 'a'} {kind.name}"


@lru_cache(maxsize=65536)
def _read_text(text: str, kind: Kind) -> Quantity | Absolute:
    """The cache keeps the result, so pass on only a copy of it."""
    if kind is kinds.TIME and (clock := _CLOCK.fullmatch(tidy(text))):
        hours, minutes, seconds = map(int, clock.groups("0"))
        return (
            Q_(3600.0 * hours + 60 * minutes + seconds, "second") if seconds else Q_(60.0 * hours + minutes, "minute")
        )
    number, unit = split_number(re.sub("^[Kk][ =-]*", "", text) if kind is kinds.K_FACTOR else text)
    if not unit:
        raise _needs_unit(write_number(number), kind)
    if fold(unit) not in kind.spellings:
        if (summed := _in_two_units(number, unit, kind, tidy(text)[0] == "-")) is not None:
            return summed
        if re.match(r"[-~.,/*^:_]*\d", unit):
            raise InputError(f"{quoted(text)} is not one number with its unit, such as '1.5 {kind.example}'")
    if kind in (kinds.SPEED, kinds.ROTATION) and fold(unit) in kinds.FREQUENCY.spellings:
        raise InputError(
            f"{quoted(text)} could be the shaft's speed ({number * 60:g} rpm) or an inverter's frequency "
            f"({number * 2:g} % of 50 Hz, {number / 0.6:.4g} % of 60 Hz); write rpm or a percentage"
        )
    spelling, units = _look_up(unit, kind)
    quantity = Q_(number, units)
    if spelling.reference == "gauge" and kind is kinds.ABSOLUTE_PRESSURE:
        raise InputError(f"{quoted(text)} is marked gauge, but this pressure is absolute")
    return Absolute(quantity) if spelling.reference == "absolute" and kind is kinds.PRESSURE else quantity


def _in_two_units(number: float, rest: str, kind: Kind, negative: bool) -> Quantity | None:
    """Read a value such as 5 ft 6 in, 5'-6", 1 m 50 cm or 1 h 30 min. None if the text is not one."""
    found = _IN_TWO_UNITS.fullmatch(rest)
    large = found and kind.spellings.get(fold(found[1]))
    if not (found and large and large.text in _NEXT_SMALLER):
        return None
    extra, typed = split_number(found[2])
    smaller = _NEXT_SMALLER[large.text]
    # With no unit of its own, `m 3` may be a broken m3, and `1 m 5` has two readings.
    small = kind.spellings.get(fold(typed or smaller[0])) if typed or large.text != "m" else None
    if not small or small.text not in smaller:
        return None
    extra = Q_(extra, _parsed_units(small.pint)).m_as(_parsed_units(large.pint))
    return Q_(round(number + (-extra if negative else extra), 14), _parsed_units(large.pint))


@lru_cache(maxsize=1024)
def _look_up(unit: str, kind: Kind) -> tuple[Spelling, Any]:
    spelling = read_unit(unit, kind)
    return spelling, _parsed_units(spelling.pint)


@cache
def _parsed_units(expression: str) -> Any:
    return units_of(Q_(1.0, expression))


def _needs_unit(number: str, kind: Kind) -> InputError:
    if kind in (kinds.RATIO, kinds.SPEED) and re.fullmatch(r"0?\.\d+", number):
        return InputError(f"{number} needs a unit: did you mean '{float(number) * 100:g} %'?")
    if kind is kinds.K_FACTOR:
        return InputError(f"{number} needs a unit: '{number} {kind.example}' or '{number} gpm/psi^0.5'")
    return InputError(f"{number} needs a unit, such as '{number} {kind.example}'")


def _has_no_unit(item: object) -> bool:
    return not split_number(item)[1] if isinstance(item, str) else not isinstance(item, pint.Quantity)


def _in_our_registry(quantity: PlainQuantity[Any], kind: Kind) -> PlainQuantity[Any]:
    """A quantity of any pint registry in ours, once its unit is known to suit the kind."""
    if type(quantity) is not Q_:
        if all(name in registry for name in units_of(quantity)):
            quantity = Q_(quantity.magnitude, registry.UnitsContainer(dict(units_of(quantity))))
        else:
            return _in_our_registry(quantity.to_base_units(), kind)
    _conversion(units_of(quantity), kind)
    return quantity


@cache
def _conversion(units: Any, kind: Kind) -> tuple[int, float, float]:
    """The index of the kind's base unit that these units convert to, with the factor and offset that do it."""
    one = Q_(1.0, units)
    for index, base in enumerate(kind.bases):
        if one.dimensionality != Q_(1.0, base).dimensionality:
            continue
        if base == "rps" and "radian" not in units_of(one.to_root_units()):
            if "hertz" in units:
                raise InputError("a speed in Hz could be the shaft's or an inverter's; give rpm or a percentage")
            base = "1/second"  # pint would take 1450/min for radians a minute
        offset = Q_(0.0, units).m_as(base)
        return index, one.m_as(base) - offset, offset
    raise InputError(f"this needs {_with_article(kind)}, such as {kind.example}, not {one.units:~P}")


@cache
def _written_unit(units: Any, kind: Kind) -> tuple[str, float]:
    """The spelling to write for these units, and the factor to it, which is 1 unless netpump cannot spell them."""
    base, factor, _ = _conversion(units, kind)
    spellings = sorted(set(kind.spellings.values()), key=lambda unit: (len(unit.text), unit.text))
    if same := next((unit for unit in spellings if _parsed_units(unit.pint) == units), None):
        return same.text, 1.0
    other = next(unit for unit in spellings if _conversion(_parsed_units(unit.pint), kind)[::2] == (base, 0.0))
    return other.text, factor / _conversion(_parsed_units(other.pint), kind)[1]
