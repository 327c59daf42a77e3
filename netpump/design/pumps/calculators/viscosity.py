"""One point of a pump, corrected for a viscous liquid."""

import math
from dataclasses import dataclass

from netpump.design.pumps.calculators.liquids import G, key_like
from netpump.design.working import Calculation, Term, Working, term
from netpump.errors import InputError
from netpump.model.elements import Pump
from netpump.model.settings import Fluid
from netpump.model.values.forms import POSITIVE, AsGiven, Measured
from netpump.model.values.keys import key
from netpump.physics.viscosity import CORRECTED_ABOVE, UNRELIABLE_FROM, Correction, parameter_b, parameter_b_of_duty
from netpump.units import kinds
from netpump.units.registry import Quantity
from netpump.units.values import COLD_WATER, Ambient, in_second_base, to_si

_FLOW, _HEAD = Measured(kinds.FLOW, POSITIVE), Measured(kinds.HEAD, POSITIVE)
_ROTATION = Measured(kinds.ROTATION, POSITIVE)


@dataclass(kw_only=True)
class ViscosityInputs:
    """Correct a pump for a viscous liquid, by ANSI/HI 9.6.7.

    With `speed`, the point is a pump's best on water. Without, it is a duty on the liquid, to choose a pump for.
    """

    viscosity: Quantity = key(AsGiven(kinds.VISCOSITY, POSITIVE), "Dynamic or kinematic", required=True)
    flow: float = key(_FLOW, "Through one impeller eye", required=True)
    head: float = key(_HEAD, "Of the whole pump", required=True)
    speed: float | None = key(_ROTATION, "Of the pump")
    stages: int = key_like(Pump, "count", "Of the pump")
    efficiency: float | None = key_like(Pump, "efficiency", "Its best, on water")
    specific_gravity: float | None = key_like(Fluid, "specific_gravity", "For the power, and for a dynamic viscosity")


def viscosity_correction(inputs: ViscosityInputs) -> Calculation:
    """The factors of `physics.viscosity`, which has their equations and range, written out as steps."""
    working = Working("Viscosity correction (ANSI/HI 9.6.7)")
    if not inputs.specific_gravity and in_second_base(inputs.viscosity, kinds.VISCOSITY):
        raise InputError("a dynamic `viscosity` needs `specific_gravity`")
    density = 1000 * inputs.specific_gravity if inputs.specific_gravity else COLD_WATER.density
    kinematic = to_si(inputs.viscosity, kinds.VISCOSITY, Ambient(density))
    correction = Correction(_add_parameter_b(inputs, kinematic, working))
    b = f"{max(correction.b, 1):.4g}"
    formula = Term(correction.flow, (f"2.71^(−0.165 × (log10 {b})^3.15)",))
    flow_factor = working.step("flow_factor", "Flow factor, and head factor at the best point", formula)
    formula = Term(correction.efficiency, (f"{b}^(−0.0547 × {b}^0.69)",))
    efficiency_factor = working.step("efficiency_factor", "Efficiency factor", formula)
    flow, head = term(inputs.flow, "flow"), term(inputs.head, "head")
    if inputs.speed:
        flow = working.step("flow", "Flow on the liquid", flow * flow_factor, "flow")
        head = working.step("head", "Head on the liquid", head * flow_factor, "head")
    else:
        working.step("water_flow", "Flow to choose it for, on water", flow / flow_factor, "flow")
        working.step("water_head", "Head to choose it for, on water", head / flow_factor, "head")
    if inputs.efficiency:
        efficiency = working.step(
            "efficiency", "Efficiency on the liquid", term(inputs.efficiency, "ratio") * efficiency_factor, "ratio"
        )
        if inputs.specific_gravity:
            working.step("shaft_power", "Shaft power", term(density, "density") * G * flow * head / efficiency, "power")
    if correction.b >= UNRELIABLE_FROM:
        working.note(f"From B = {UNRELIABLE_FROM:g} the method is unreliable; use a positive-displacement pump.")
    if kinematic <= CORRECTED_ABOVE and not math.isclose(correction.efficiency, 1):
        working.note(f"In a network, netpump corrects a curve only above {1e6 * CORRECTED_ABOVE:g} cSt.")
    return working.calculation


def _add_parameter_b(inputs: ViscosityInputs, kinematic: float, working: Working) -> float:
    head = inputs.head / inputs.stages
    viscosity, flow = f"{1e6 * kinematic:.4g}^0.5", f"{3600 * inputs.flow:.4g}"
    if inputs.speed:
        text = f"16.5 × {viscosity} × {head:.4g}^0.0625 / ({flow}^0.375 × {60 * inputs.speed:.0f}^0.25)"
        b = Term(parameter_b(kinematic, inputs.flow, head, inputs.speed), (text,))
    else:
        b = Term(
            parameter_b_of_duty(kinematic, inputs.flow, head),
            (f"2.8 × {viscosity} / ({flow}^0.25 × {head:.4g}^0.125)",),
        )
    return working.step("b", f"B, in cSt, m a stage, m³/h{' and rpm' if inputs.speed else ''}", b).value
