"""From a duty to a motor, and a motor's speed and current."""

from dataclasses import dataclass

from netpump.catalogue import tables
from netpump.catalogue.pumps import full_load_current, motor_for, standard_efficiency
from netpump.design.pumps.calculators.liquids import InLiquid, key_as
from netpump.design.working import Calculation, Term, Working, term
from netpump.errors import InputError
from netpump.model.elements import Pump
from netpump.model.settings import Method, Site
from netpump.model.values.forms import POSITIVE, Bounds, Measured
from netpump.model.values.keys import key
from netpump.physics.motors import USUAL_SLIP, poles_for, synchronous_speed
from netpump.units import kinds


@dataclass(kw_only=True)
class Power(InLiquid):
    """Water power, shaft power and the motor for a duty."""

    flow: float = key(Measured(kinds.FLOW, POSITIVE), "Through one pump", required=True)
    head: float = key(Measured(kinds.HEAD, POSITIVE), "Its total head", required=True)
    efficiency: float | None = key_as(Pump, "efficiency", "Of the pump; by default an estimate from the JIS table")
    drive_efficiency: float = key_as(Pump, "drive_efficiency")
    motor_margin: float = key_as(Method, "motor_margin")
    motors: str = key_as(Method, "motors")


def power(inputs: Power) -> Calculation:
    working = inputs.titled("Power and motor")
    water = inputs.weight * term(inputs.flow, "flow") * term(inputs.head, "head")
    water = working.step("water_power", "Water power, ρ·g·Q·H", water, "power")
    efficiency = term(inputs.efficiency or standard_efficiency(inputs.flow), "ratio")
    efficiency = working.step(
        "efficiency", f"Efficiency{'' if inputs.efficiency else ', estimated'}", efficiency, "ratio"
    )
    shaft = working.step("shaft_power", "Shaft power", water / efficiency, "power", "kw", "ps", "hp")
    needed = shaft * term(inputs.motor_margin)
    needed = needed if inputs.drive_efficiency == 1 else needed / term(inputs.drive_efficiency, "ratio")
    needed = working.step("motor_needed", "With the margin, through the drive", needed, "power")
    if rating := motor_for(needed.value, inputs.motors):
        unit = "hp" if inputs.motors == "nema" else "kw"
        working.step("motor", f"Motor, the next {inputs.motors.upper()} rating", term(rating, unit), unit)
    else:
        working.note("That is more than the largest standard rating.")
    if not inputs.efficiency:
        working.note("The efficiency is the least that JIS allows a volute pump at this flow; give `efficiency`.")
    working.note("This covers one point. A pump that can run out along its curve may take more.")
    return working.calculation


@dataclass(kw_only=True)
class Motor:
    """A motor's speed from its poles, or its poles and slip from its speed; and its current."""

    poles: int | None = key_as(Pump, "poles", "Of the motor")
    speed: float | None = key(Measured(kinds.ROTATION, POSITIVE), "From its nameplate")
    slip: float | None = key(Measured(kinds.RATIO, Bounds(least=0, most=0.5)), "With no `speed`; by default 4 %")
    frequency: float = key_as(Site, "frequency")
    rating: float | None = key(Measured(kinds.POWER, POSITIVE), "Gives the current")
    voltage: float = key_as(Site, "voltage")


def motor(inputs: Motor) -> Calculation:
    working = Working(f"Three-phase induction motor on {inputs.frequency:g} Hz")
    if not (inputs.poles or inputs.speed or inputs.rating):
        raise InputError("give `poles`, `speed` or `rating`")
    if inputs.poles or inputs.speed:
        _speeds(inputs, working)
    if inputs.rating:
        current = term(full_load_current(inputs.rating, inputs.voltage), "amperes")
        working.step("current", f"Full-load current on {inputs.voltage:g} V, estimated", current, "amperes")
        working.note(tables.source("motor-currents"))
    return working.calculation


def _speeds(inputs: Motor, working: Working) -> None:
    if inputs.speed and inputs.slip is not None:
        raise InputError("give `speed` or `slip`, not both")
    if not (poles := inputs.poles or poles_for(inputs.speed or 0.0, inputs.frequency)):
        raise InputError(f"no motor on {inputs.frequency:g} Hz runs at this `speed`; is `frequency` right?")
    if poles % 2:
        raise InputError("poles: they come in pairs")
    working.step("poles", "Poles", term(poles))
    formula = Term(synchronous_speed(inputs.frequency, poles), (f"120 × {inputs.frequency:g} Hz / {poles}",))
    synchronous = working.step("synchronous_speed", "Synchronous speed", formula, "rpm")
    if not inputs.speed:
        slip = working.step("slip", "Slip", term(USUAL_SLIP if inputs.slip is None else inputs.slip, "ratio"), "ratio")
        working.step("speed", "Speed under load", synchronous * (term(1) - slip), "rpm")
    elif inputs.speed > synchronous.value * (1 + 1e-9):
        raise InputError(f"a {poles}-pole motor on {inputs.frequency:g} Hz cannot reach this `speed`")
    else:
        working.step("slip", "Slip", term(1) - term(inputs.speed, "rpm") / synchronous, "ratio")
    working.note("Slip is usually 3 to 5 %.")
