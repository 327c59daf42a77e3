"""One point of a pump carried to another speed, impeller, build or liquid."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from netpump.design.pumps.calculators.liquids import G, key_as
from netpump.design.working import Calculation, Term, Working, term
from netpump.errors import InputError
from netpump.model.elements import Pump
from netpump.model.elements.installed import DEEPEST_TRIM
from netpump.model.settings import Fluid
from netpump.model.values.forms import POSITIVE, AsGiven, Measured
from netpump.model.values.keys import key
from netpump.physics.performance import TRIM_FLOW_EXPONENT
from netpump.physics.viscosity import CORRECTED_ABOVE, UNRELIABLE_FROM, Correction, parameter_b, parameter_b_of_duty
from netpump.units import kinds
from netpump.units.registry import Quantity
from netpump.units.values import COLD_WATER, Ambient, in_second_base, to_si

_FLOW, _HEAD = Measured(kinds.FLOW, POSITIVE), Measured(kinds.HEAD, POSITIVE)
_ROTATION, _FREQUENCY = Measured(kinds.ROTATION, POSITIVE), Measured(kinds.FREQUENCY, POSITIVE)


@dataclass(kw_only=True)
class Laws:
    """Carry a point to another speed, frequency, impeller, number of stages, set of pumps or density."""

    flow: float | None = key(_FLOW, "Of one pump now")
    head: float | None = key(_HEAD, "Of one pump now")
    power: float | None = key(Measured(kinds.POWER, POSITIVE), "At its shaft now, on water")
    npshr: float | None = key(_HEAD, "NPSH required now")
    speed: float | None = key(_ROTATION, "Its speed now")
    new_speed: Quantity = key(AsGiven(kinds.SPEED, POSITIVE), "A percentage, or rpm beside `speed`")
    new_flow: float | None = key(_FLOW, "Find the speed that gives this flow")
    new_head: float | None = key(_HEAD, "Find the speed that gives this head")
    frequency: float | None = key(_FREQUENCY, "Its supply now")
    new_frequency: float | None = key(_FREQUENCY, "The new supply")
    impeller: float | None = key_as(Pump, "impeller", "Its diameter now")
    new_impeller: float | None = key_as(Pump, "impeller", "The new diameter")
    trim_law: str = key_as(Pump, "trim_law")
    stages: int = key_as(Pump, "count", "Its stages now")
    new_stages: int | None = key_as(Pump, "stages", "The new number of stages")
    suction: str = key_as(Pump, "suction", "`double` puts two impellers back to back")
    parallel: int = key_as(Pump, "count", "Pumps side by side")
    series: int = key_as(Pump, "count", "Pumps in line")
    specific_gravity: float | None = key_as(Fluid, "specific_gravity", "Of the new liquid")


class _Change(NamedTuple):
    """A ratio, and the power of it by which flow, head, power and NPSHr each go."""

    ratio: Term
    flow: int = 0
    head: int = 0
    power: int = 0
    npshr: int = 0


def laws(inputs: Laws) -> Calculation:
    working = Working("The pump laws")
    if not (inputs.flow or inputs.head or inputs.power or inputs.npshr):
        raise InputError("give any of `flow`, `head`, `power` and `npshr`")
    if not (changes := [*_speed_change(inputs, working), *_build_changes(inputs, working)]):
        raise InputError("give a change, such as `new_speed`, `new_impeller` or `specific_gravity`")
    labels = {"flow": ("Flow", "flow"), "head": ("Head", "head"), "power": ("Shaft power", "power")}
    found = {}
    for name, (label, measure) in (labels | {"npshr": ("NPSH required", "head")}).items():
        if before := getattr(inputs, name):
            formula = term(before, measure)
            for change in changes:
                if exponent := getattr(change, name):
                    formula *= change.ratio if exponent == 1 else change.ratio**exponent
            found[name] = working.step("shaft_power" if name == "power" else name, label, formula, measure)
    if inputs.specific_gravity and "head" in found:
        pressure = term(1000 * inputs.specific_gravity, "density") * G * found["head"]
        working.step("pressure", "That head as a pressure", pressure, "pressure")
    if inputs.flow or inputs.head:
        working.note("This is the matching point on the new curve. Where the pump runs depends on the system curve.")
    return working.calculation


def _speed_change(inputs: Laws, working: Working) -> Iterator[_Change]:
    asked = [name for name in ("new_speed", "new_frequency", "new_flow", "new_head") if getattr(inputs, name)]
    if len(asked) > 1:
        raise InputError(f"give only one of `{'` and `'.join(asked)}`")
    if not asked:
        return
    if inputs.new_speed is not None and not in_second_base(inputs.new_speed, kinds.SPEED):
        ratio = term(to_si(inputs.new_speed, kinds.SPEED))
    else:
        name = asked[0].removeprefix("new_")
        new = to_si(inputs.new_speed, kinds.SPEED) if name == "speed" else getattr(inputs, asked[0])
        ratio = _ratio(inputs, name, new, {"speed": "rpm", "frequency": "hertz"}.get(name, name))
        ratio = ratio**0.5 if name == "head" else ratio
    ratio = working.step("speed_ratio", "Speed ratio", ratio)
    if inputs.speed:
        working.step("speed", "Speed", term(inputs.speed, "rpm") * ratio, "rpm")
    if ratio.value > 1:
        working.note(f"The power rises by {100 * (ratio.value**3 - 1):.0f} %: check the motor.")
    yield _Change(ratio, 1, 2, 3, 2)


def _build_changes(inputs: Laws, working: Working) -> Iterator[_Change]:
    if inputs.new_impeller:
        ratio = working.step("trim_ratio", "Impeller ratio", _ratio(inputs, "impeller", inputs.new_impeller, "bore"))
        exponent, whole = TRIM_FLOW_EXPONENT[inputs.trim_law], inputs.trim_law == "similar"
        if not (whole or DEEPEST_TRIM <= ratio.value <= 1):
            working.note(f"The impeller laws hold from {100 * DEEPEST_TRIM:.0f} to 100 % of the diameter.")
        yield _Change(ratio, exponent, 2, exponent + 2, 2 * whole)
    if inputs.new_stages:
        yield _Change(term(inputs.new_stages) / term(inputs.stages), head=1, power=1)
    if inputs.suction == "double":
        yield _Change(term(2), flow=1, power=1)
    if inputs.parallel > 1:
        yield _Change(term(inputs.parallel), flow=1, power=1)
    if inputs.series > 1:
        yield _Change(term(inputs.series), head=1, power=1)
    if inputs.specific_gravity:
        yield _Change(term(inputs.specific_gravity), power=1)


def _ratio(inputs: Laws, name: str, new: float, measure: str) -> Term:
    if not (before := getattr(inputs, name)):
        raise InputError(f"`new_{name}` needs `{name}`")
    return term(new, measure) / term(before, measure)


@dataclass(kw_only=True)
class Viscosity:
    """Correct a pump for a viscous liquid, by ANSI/HI 9.6.7.

    With `speed`, the point is a pump's best on water. Without, it is a duty on the liquid, to choose a pump for.
    """

    viscosity: Quantity = key(AsGiven(kinds.VISCOSITY, POSITIVE), "Dynamic or kinematic", required=True)
    flow: float = key(_FLOW, "Through one impeller eye", required=True)
    head: float = key(_HEAD, "Of the whole pump", required=True)
    speed: float | None = key(_ROTATION, "Of the pump")
    stages: int = key_as(Pump, "count", "Of the pump")
    efficiency: float | None = key_as(Pump, "efficiency", "Its best, on water")
    specific_gravity: float | None = key_as(Fluid, "specific_gravity", "For the power, and for a dynamic viscosity")


def viscosity(inputs: Viscosity) -> Calculation:
    working = Working("Viscosity correction (ANSI/HI 9.6.7)")
    if not inputs.specific_gravity and in_second_base(inputs.viscosity, kinds.VISCOSITY):
        raise InputError("a dynamic `viscosity` needs `specific_gravity`")
    density = 1000 * inputs.specific_gravity if inputs.specific_gravity else COLD_WATER.density
    kinematic = to_si(inputs.viscosity, kinds.VISCOSITY, Ambient(density))
    correction = Correction(_b(inputs, kinematic, working))
    b = f"{max(correction.b, 1):.4g}"
    formula = Term(correction.flow, (f"2.71^(−0.165 × (log10 {b})^3.15)",))
    factor = working.step("flow_factor", "Flow factor, and head factor at the best point", formula)
    formula = Term(correction.efficiency, (f"{b}^(−0.0547 × {b}^0.69)",))
    lost = working.step("efficiency_factor", "Efficiency factor", formula)
    flow, head = term(inputs.flow, "flow"), term(inputs.head, "head")
    if inputs.speed:
        flow = working.step("flow", "Flow on the liquid", flow * factor, "flow")
        head = working.step("head", "Head on the liquid", head * factor, "head")
    else:
        working.step("water_flow", "Flow to choose it for, on water", flow / factor, "flow")
        working.step("water_head", "Head to choose it for, on water", head / factor, "head")
    if inputs.efficiency:
        efficiency = working.step(
            "efficiency", "Efficiency on the liquid", term(inputs.efficiency, "ratio") * lost, "ratio"
        )
        if inputs.specific_gravity:
            working.step("shaft_power", "Shaft power", term(density, "density") * G * flow * head / efficiency, "power")
    if correction.b >= UNRELIABLE_FROM:
        working.note(f"From B = {UNRELIABLE_FROM:g} the method is unreliable; use a positive-displacement pump.")
    if kinematic <= CORRECTED_ABOVE and not math.isclose(correction.efficiency, 1):
        working.note(f"In a network, netpump corrects a curve only above {1e6 * CORRECTED_ABOVE:g} cSt.")
    return working.calculation


def _b(inputs: Viscosity, kinematic: float, working: Working) -> float:
    head = inputs.head / inputs.stages
    top, flow = f"{1e6 * kinematic:.4g}^0.5", f"{3600 * inputs.flow:.4g}"
    if inputs.speed:
        text = f"16.5 × {top} × {head:.4g}^0.0625 / ({flow}^0.375 × {60 * inputs.speed:.0f}^0.25)"
        b = Term(parameter_b(kinematic, inputs.flow, head, inputs.speed), (text,))
    else:
        b = Term(
            parameter_b_of_duty(kinematic, inputs.flow, head), (f"2.8 × {top} / ({flow}^0.25 × {head:.4g}^0.125)",)
        )
    return working.step("b", f"B, in cSt, m a stage, m³/h{' and rpm' if inputs.speed else ''}", b).value
