"""The quick way from an element's attributes to SI, for large networks. It vouches only for what is plainly sound.

Anything else is left to `fields.read_keys`, which also words the fault.
"""

from collections.abc import Callable, Mapping
from functools import partial
from math import inf, nextafter
from typing import Any

from netpump.errors import InputError
from netpump.model.values.forms import Bounds, Form, Measured, Number, Position
from netpump.model.values.keys import keys_of
from netpump.units.registry import Q_
from netpump.units.values import Ambient, in_second_base

_LARGEST = 1e14
Convert = Callable[[Any], Any]


class FastConverter:
    """Reads the elements of one kind."""

    def __init__(self, record: type, ambient: Ambient) -> None:
        declared = keys_of(record)
        self._required = {name for name, key in declared.items() if key.required}
        self._converters = {name: _converter(key.form, ambient) for name, key in declared.items()}

    def values(self, attributes: Mapping[str, Any]) -> dict[str, Any] | None:
        """The keys in SI; None where any is missing, unknown or faulty."""
        converters = self._converters
        try:
            found = {name: converters[name](value) for name, value in attributes.items() if name != "kind"}
        except (KeyError, InputError):
            return None
        return found if self._required <= found.keys() else None


def _converter(form: Form, ambient: Ambient) -> Convert:
    def in_full(value: Any) -> Any:
        if value is None:
            raise KeyError
        return form.si(form.read(value), ambient)

    if type(form) is Measured:
        return _measured(form, ambient, in_full)
    if type(form) is Number and not form.whole:
        low, high = _range(form.bounds)
        return lambda value: value if type(value) is float and low <= value <= high else in_full(value)
    if type(form) is Position:
        return partial(_position, in_full)
    if type(form) is Form:
        return lambda value: value if type(value) is str else in_full(value)
    return in_full


def _measured(form: Measured, ambient: Ambient, in_full: Convert) -> Convert:
    """Looks a unit up once. It is known by its identity, since hashing it costs more than all the rest."""
    low, high = _range(form.bounds)
    factors: dict[int, tuple[float, object]] = {}

    def convert(value: Any) -> Any:
        if type(value) is not Q_ or type(number := value._magnitude) is not float:
            return in_full(value)
        if (known := factors.get(id(value._units))) is not None:
            return si if low <= (si := number * known[0]) <= high and -_LARGEST < number < _LARGEST else in_full(value)
        si = in_full(value)
        if not (in_second_base(value, form.kind) or form.si(Q_(0.0, value._units), ambient)):
            factors[id(value._units)] = form.si(Q_(1.0, value._units), ambient), value._units
        return si

    return convert


def _position(in_full: Convert, value: Any) -> Any:
    if type(value) is tuple and len(value) == 2:
        x, y = value
        if type(x) is type(y) is float and abs(x) + abs(y) < _LARGEST:
            return value
    return in_full(value)


def _range(bounds: Bounds) -> tuple[float, float]:
    lows = (-_LARGEST, bounds.least, None if bounds.above is None else nextafter(bounds.above, inf))
    return max(low for low in lows if low is not None), _LARGEST if bounds.most is None else bounds.most
