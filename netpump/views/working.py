"""A calculation's working, as text."""

import math

from netpump.design.working import Calculation, WorkingStep, steps_of
from netpump.units.display import SYSTEMS, Shown
from netpump.views.text import labelled, paragraph, spaced

_US = SYSTEMS["us"]
_GALLON, _HOUR, _DAY = _US["volume"].size, 3600, 86400
# The measures that only calculators use. First those that have a metric unit and a US unit, in that order.
_CALCULATOR_UNITS = {
    "litres": (Shown("L", 1e-3, 0), _US["volume"]),
    "hourly": (Shown("L/h", 1e-3 / _HOUR, 0), Shown("gal/h", _GALLON / _HOUR, 0)),
    "bulk-hourly": (Shown("m³/h", 1 / _HOUR, 0), Shown("gal/h", _GALLON / _HOUR, 0)),
    "daily": (Shown("m³/day", 1 / _DAY, 0), Shown("gal/day", _GALLON / _DAY, 0)),
    "area": (Shown("m²", 1, 0), Shown("ft²", _US["length"].size ** 2, 0)),
    "per-area": (Shown("per m²", 1, 0), Shown("per ft²", _US["length"].size ** -2, 0)),
    "density": (Shown("kg/m³", 1, 0), Shown("lb/ft³", 0.45359237 / _US["length"].size ** 3, 0)),
    "gravity": (Shown("m/s²", 1, 0), Shown("ft/s²", _US["length"].size, 0)),
    "absolute": (Shown("kPa abs", 1e3, 0), Shown("psia", _US["pressure"].size, 0)),
}
# Then those that are shown in one unit everywhere.
_CALCULATOR_UNITS |= {
    measure: (shown, shown)
    for measure, shown in {
        "": Shown("", 1, 0),
        "hours": Shown("h", _HOUR, 0),
        "per-hour": Shown("an hour", 1 / _HOUR, 0),
        "millimetres": Shown("mm", 1e-3, 0),
        "rpm": Shown("rpm", 1 / 60, 0),
        "hertz": Shown("Hz", 1, 0),
        "volts": Shown("V", 1, 0),
        "amperes": Shown("A", 1, 0),
        "viscosity": Shown("cSt", 1e-6, 0),
        "kw": Shown("kW", 1e3, 0),
        "ps": Shown("PS", 735.49875, 0),
        "hp": _US["power"],
        "kpa": SYSTEMS["si"]["pressure"],
        "bar": SYSTEMS["metric"]["pressure"],
        "mpa": SYSTEMS["jis"]["pressure"],
        "psi": _US["pressure"],
        "kgf": Shown("kgf/cm²", 98066.5, 0),
        "maq": Shown("mAq", 9806.65, 0),
    }.items()
}
_SIGNIFICANT_FIGURES = 4


def working_text(calculation: Calculation, units: str) -> str:
    """The title, each step and the notes. `units` is the name of a system, such as "metric"."""
    steps = "\n".join(_step_text(step, units) for step in steps_of(calculation))
    notes = labelled("Note", calculation.notes)
    return spaced([paragraph(calculation.title), steps, notes])


def _step_text(step: WorkingStep, units: str) -> str:
    formula = "".join(part if isinstance(part, str) else _number_text(*part, units) for part in step.formula.parts)
    results = [_number_text(step.formula.value, measure, units) for measure in step.measures]
    sides = list(dict.fromkeys(filter(None, [formula, *results])))
    if len(sides) == 1:
        return paragraph(f"{step.label}: {sides[0]}", "  ", "      ")
    return paragraph(step.label, "  ") + "\n" + paragraph(" = ".join(sides), "      ")


def _number_text(si: float, measure: str, units: str) -> str:
    """Four significant figures, so that each line can be checked from the ones before it."""
    unit = _unit_of(measure, units)
    value = (si - unit.zero) / unit.size
    decimals = max(_SIGNIFICANT_FIGURES - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    number = f"{value:.{decimals}f}"
    if decimals:
        number = number.rstrip("0").rstrip(".")
    return f"{number} {unit.symbol}".rstrip()


def _unit_of(measure: str, units: str) -> Shown:
    if measure in _CALCULATOR_UNITS:
        metric, us = _CALCULATOR_UNITS[measure]
        return us if units == "us" else metric
    by_measure = {str(name): unit for name, unit in SYSTEMS[units].items()}
    return by_measure[measure]
