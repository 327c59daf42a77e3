"""A load: demand that does not all run at once."""

from collections.abc import Sequence
from typing import NamedTuple

from netpump.physics import Floats


class Load(NamedTuple):
    """The load at an outlet, or beyond a pipe. Loads add up field by field, except for the two `largest`.

    `units` and `flush_valves` are for Hunter's curve. The other methods count fixtures and add up their flows, in m³/s,
    separately for flush valves and for other fixtures.
    """

    dwellings: float = 0.0
    units: float = 0.0
    flush_valves: float = 0.0
    valve_count: float = 0.0
    valve_flow: float = 0.0
    other_count: float = 0.0
    other_flow: float = 0.0
    largest_valve: float = 0.0
    largest_other: float = 0.0


class Loads(NamedTuple):
    """Many loads at once: the fields of `Load`, each as an array."""

    dwellings: Floats
    units: Floats
    flush_valves: Floats
    valve_count: Floats
    valve_flow: Floats
    other_count: Floats
    other_flow: Floats
    largest_valve: Floats
    largest_other: Floats


_FIELDS_ADDED = Load._fields.index("largest_valve")


def combined(loads: Sequence[tuple[float, ...]]) -> tuple[float, ...]:
    """Several loads together. The result is a plain tuple of `Load`'s fields, which is quicker to make."""
    if len(loads) == 1:
        return loads[0]
    columns = list(zip(*loads, Load(), strict=True))
    return (*map(sum, columns[:_FIELDS_ADDED]), *map(max, columns[_FIELDS_ADDED:]))
