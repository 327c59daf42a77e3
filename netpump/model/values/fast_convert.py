"""A fast conversion of an element's attributes to SI, for large networks.

It handles only elements that have no fault. Any other is left to `keys.read_keys`, which words the fault.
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
    """Converts the elements of one kind."""

    def __init__(self, record: type, ambient: Ambient) -> None:
        declared = keys_of(record)
        self._required = {name for name, key in declared.items() if key.required}
        self._converters = {name: _converter(key.form, ambient) for name, key in declared.items()}

    def values(self, attributes: Mapping[str, Any]) -> dict[str, Any] | None:
        """The keys in SI; None where any is missing, unknown or faulty."""
        converters = self._converters
        try:
            values = {name: converters[name](value) for name, value in attributes.items() if name != "kind"}
        except (KeyError, InputError):
            return None
        return values if self._required <= values.keys() else None


def _converter(form: Form, ambient: Ambient) -> Convert:
    """A function from a key's value to SI. It skips the form's full checks where a value is plainly valid."""

    def checked(value: Any) -> Any:
        if value is None:
            raise KeyError
        return form.si(form.read(value), ambient)

    if type(form) is Measured:
        return _measured_converter(form, ambient, checked)
    if type(form) is Number and not form.whole:
        low, high = _range(form.bounds)
        return lambda value: value if type(value) is float and low <= value <= high else checked(value)
    if type(form) is Position:
        return partial(_convert_position, checked)
    if type(form) is Form:
        return lambda value: value if type(value) is str else checked(value)
    return checked


def _measured_converter(form: Measured, ambient: Ambient, checked: Convert) -> Convert:
    """Finds each unit's factor once. Units are told apart by `id`, since hashing one costs more than all the rest."""
    low, high = _range(form.bounds)
    factors: dict[int, tuple[float, object]] = {}

    def convert(value: Any) -> Any:
        if type(value) is not Q_ or type(number := value._magnitude) is not float:
            return checked(value)
        if (cached := factors.get(id(value._units))) is not None:
            return si if low <= (si := number * cached[0]) <= high and -_LARGEST < number < _LARGEST else checked(value)
        si = checked(value)
        # Only a unit with no offset, and no need of the density, converts by a factor. Keeping it keeps its id unique.
        if not (in_second_base(value, form.kind) or form.si(Q_(0.0, value._units), ambient)):
            factors[id(value._units)] = form.si(Q_(1.0, value._units), ambient), value._units
        return si

    return convert


def _convert_position(checked: Convert, value: Any) -> Any:
    if type(value) is tuple and len(value) == 2:
        x, y = value
        if type(x) is type(y) is float and abs(x) + abs(y) < _LARGEST:
            return value
    return checked(value)


def _range(bounds: Bounds) -> tuple[float, float]:
    """The least and greatest number that the bounds allow."""
    lows = (-_LARGEST, bounds.least, None if bounds.above is None else nextafter(bounds.above, inf))
    return max(low for low in lows if low is not None), _LARGEST if bounds.most is None else bounds.most
