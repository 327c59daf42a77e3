"""Figures rounded to what a user would set, and written as a file would have them."""

import math
from typing import NamedTuple

from netpump.units.display import SYSTEMS, Measure

_EASY_TO_TYPE = str.maketrans({"°": "deg", "³": "3"})
# A figure this close to a round one, in steps of its last digit, is that round one.
_TOLERANCE = 1e-9


class RoundSetting(NamedTuple):
    """One figure in SI, and as text with its unit."""

    si: float
    text: str


def round_setting(low: float, high: float, near: float, measure: Measure, system: str) -> RoundSetting:
    """The figure with the fewest decimals from `low` to `high` that is closest to `near`. All three are in SI.

    It is round in the unit that the system of units has for `measure`, and starts with one decimal less than results
    are shown with.

    >>> round_setting(2.51e5, 3.0e5, 2.74e5, "pressure", "metric")
    RoundSetting(si=270000.0, text='2.7 bar')
    """
    unit = SYSTEMS[system][measure]
    for decimals in range(unit.decimals - 1, unit.decimals + 6):
        step = unit.size / 10**decimals
        fewest_steps, most_steps = math.ceil(low / step - _TOLERANCE), math.floor(high / step + _TOLERANCE)
        if fewest_steps <= most_steps:
            break
    number = min(max(round(near / step), fewest_steps), most_steps) / 10**decimals
    return RoundSetting(number * unit.size, f"{number:.{max(decimals, 0)}f} {unit.symbol.translate(_EASY_TO_TYPE)}")


def rounded_up(value: float, digits: int) -> float:
    """A positive number, rounded up to so many significant digits.

    >>> rounded_up(1.2341, 4), rounded_up(1234.1, 3)
    (1.235, 1240.0)
    """
    decimals = digits - 1 - math.floor(math.log10(value))
    return round(math.ceil(value * 10.0**decimals - _TOLERANCE) / 10.0**decimals, decimals)
