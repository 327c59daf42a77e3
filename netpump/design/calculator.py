"""A calculator: a function of a few named inputs, which needs no network and shows its working."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from netpump.design.working import Calculation
from netpump.errors import InputError, nearest, quoted
from netpump.model.values.keys import Nested
from netpump.units.registry import Quantity
from netpump.units.values import COLD_WATER

# A value with its unit, a number, a name, a list of values, the file of a curve, or a curve or counts as a mapping.
CalculatorInput = Quantity | str | float | Sequence[Quantity | str] | os.PathLike[str] | Mapping[str, object] | None


@dataclass(frozen=True, slots=True)
class Calculator:
    """One calculator, from which both its command and its Python call are made.

    `inputs` is a dataclass of `key()` fields, and its docstring is the command's help. `function` takes one of those,
    in SI. `argument` is the key, if any, that the command takes without a flag. Messages write a key in backticks,
    which the command turns into its flag.
    """

    inputs: type
    function: Callable[[Any], Calculation]
    argument: str = ""

    def __call__(self, keys: Mapping[str, CalculatorInput]) -> Calculation:
        form = Nested(self.inputs)
        values = form.read(keys)
        try:
            # A head, a mass flow or an absolute pressure depends on the liquid and the atmosphere, which are inputs
            # too. So the inputs are converted once to find their `ambient`, and then again in it.
            ambient = getattr(form.si(values, COLD_WATER), "ambient", COLD_WATER)
            return self.function(form.si(values, ambient))
        except (OverflowError, ZeroDivisionError):
            raise InputError("the figures given are too large or too small to work with") from None


def calculate(calculators: Mapping[str, Calculator], name: str, keys: Mapping[str, CalculatorInput]) -> Calculation:
    """Run the calculator of this name."""
    if name not in calculators:
        raise InputError(f"no calculator is named {quoted(name)}{nearest(name, calculators)}")
    return calculators[name](keys)
