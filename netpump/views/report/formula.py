"""Spreadsheet formulas written as Python arithmetic.

A formula carries its value along with its text. The workbook stores both, so that it reads right in a preview or in
Protected View, where nothing is calculated.

>>> bore = LiveCell(0.05, name="bore")
>>> area = PI / 4 * bore**2
>>> area.text(str), round(area.value, 6)
('PI()/4*bore^2', 0.001963)
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_OPERATORS: dict[str, tuple[int, Callable[[float, float], Any]]] = {
    "<=": (_COMPARISON, operator.le),
    "+": (_SUM, operator.add),
    "-": (_SUM, operator.sub),
    "*": (_PRODUCT, operator.mul),
    "/": (_PRODUCT, operator.truediv),
    "^": (_POWER, math.pow),
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "ABS": abs,
    "IF": lambda condition, then, otherwise: then if condition else otherwise,
    "LN": math.log,
    "LOG10": math.log10,
    "MAX": max,
    "ROUND": lambda value, decimals: round(value, int(decimals)) + 0.0,
}


class Formula:
    """`parts` are text, and cells that have no address until the sheet is laid out. `rank` is how tightly it binds."""

    def __init__(self, parts: Sequence["str | LiveCell"], value: float, rank: int = _ATOM) -> None:
        self.parts, self.value, self.rank = parts, value, rank

    def text(self, address: Callable[["LiveCell"], str]) -> str:
        return "".join(part if isinstance(part, str) else part.name or address(part) for part in self.parts)

    def __add__(self, other: "Operand") -> "Formula":
        return _joined(self, "+", other)

    def __radd__(self, other: float) -> "Formula":
        return _joined(other, "+", self)

    def __sub__(self, other: "Operand") -> "Formula":
        return _joined(self, "-", other)

    def __rsub__(self, other: float) -> "Formula":
        return _joined(other, "-", self)

    def __mul__(self, other: "Operand") -> "Formula":
        return _joined(self, "*", other)

    def __rmul__(self, other: float) -> "Formula":
        return _joined(other, "*", self)

    def __truediv__(self, other: "Operand") -> "Formula":
        return _joined(self, "/", other)

    def __rtruediv__(self, other: float) -> "Formula":
        return _joined(other, "/", self)

    def __pow__(self, other: "Operand") -> "Formula":
        return _joined(self, "^", other)

    def __le__(self, other: "Operand") -> "Formula":
        return _joined(self, "<=", other)


Operand = Formula | float
PI = Formula(["PI()"], math.pi)


class LiveCell(Formula):
    """A number that a checker may change, or a formula. Other formulas call it by its `name`, if it has one.

    A `fixed` number is netpump's own answer, and is not marked as one to change.
    """

    def __init__(self, content: Operand, decimals: int = 3, name: str = "", fixed: bool = False) -> None:
        self.formula = content if isinstance(content, Formula) else None
        super().__init__([self], content.value if isinstance(content, Formula) else float(content))
        self.decimals, self.name, self.fixed = decimals, name, fixed


def call(function: str, *arguments: Operand) -> Formula:
    formulas = [_formula(argument) for argument in arguments]
    parts = [part for each in formulas for part in (",", *each.parts)][1:]
    return Formula([f"{function}(", *parts, ")"], _value(_FUNCTIONS[function], *formulas))


def total(cells: Sequence[LiveCell]) -> Formula:
    """The sum of cells that stand in one column, with no other number between them."""
    if len(cells) < 2:
        return cells[0] if cells else _formula(0)
    return Formula(["SUM(", cells[0], ":", cells[-1], ")"], sum(cell.value for cell in cells))


def _formula(operand: Operand) -> Formula:
    if isinstance(operand, Formula):
        return operand
    # A spreadsheet reads -2^2 as 4, so a negative number is bracketed wherever it could be misread.
    return Formula([f"{operand:.15G}"], operand, _PRODUCT if operand < 0 else _ATOM)


def _joined(left: Operand, sign: str, right: Operand) -> Formula:
    if sign in "*/" and not isinstance(right, Formula) and right == 1:
        return _formula(left)
    (rank, function), a, b = _OPERATORS[sign], _formula(left), _formula(right)
    first = a.parts if a.rank >= rank else ["(", *a.parts, ")"]
    second = b.parts if b.rank > rank else ["(", *b.parts, ")"]
    return Formula([*first, sign, *second], _value(function, a, b), rank)


def _value(function: Callable[..., float], *arguments: Formula) -> float:
    try:
        return float(function(*(argument.value for argument in arguments)))
    except (ArithmeticError, ValueError):
        return math.nan  # in the branch of an IF that is not taken
