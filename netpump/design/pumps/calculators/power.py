"""From a duty to a motor, and a motor's speed and current."""

from dataclasses import dataclass

from netpump.catalogue import tables
from netpump.catalogue.pumps import full_load_current, motor_for, standard_efficiency
from netpump.design.pumps.calculators.liquids import LiquidInputs, key_like
from netpump.design.working import Calculation, Term, Working, term
from netpump.errors import InputError
from netpump.model.elements import Pump
from netpump.model.settings import Method, Site
from netpump.model.values.forms import POSITIVE, Bounds, Measured
from netpump.model.values.keys import key
from netpump.physics.motors import USUAL_SLIP, poles_for, synchronous_speed
from netpump.units import kinds


@dataclass(kw_only=True)
class PowerInputs(LiquidInputs):
    """Water power, shaft power and the motor for a duty."""

    flow: float = key(Measured(kinds.FLOW, POSITIVE), "Through one pump", required=True)
    head: float = key(Measured(kinds.HEAD, POSITIVE), "Its total head", required=True)
    efficiency: float | None = key_like(Pump, "efficiency", "Of the pump; by default an estimate from the JIS table")
    drive_efficiency: float = key_like(Pump, "drive_efficiency")
    motor_margin: float = key_like(Method, "motor_margin")
    motors: str = key_like(Method, "motors")


def power_and_motor(inputs: PowerInputs) -> Calculation:
    """Shaft power P = ρ·g·Q·H / η, in W, with Q in m³/s and H in m.

    The motor is the next standard rating above P × margin / drive efficiency.
    """
    working = inputs.start_working("Power and motor")
    formula = inputs.specific_weight * term(inputs.flow, "flow") * term(inputs.head, "head")
    water_power = working.step("water_power", "Water power, ρ·g·Q·H", formula, "power")
    label = "Efficiency" if inputs.efficiency else "Efficiency, estimated"
    formula = term(inputs.efficiency or standard_efficiency(inputs.flow), "ratio")
    efficiency = working.step("efficiency", label, formula, "ratio")
    shaft_power = working.step("shaft_power", "Shaft power", water_power / efficiency, "power", "kw", "ps", "hp")
    formula = shaft_power * term(inputs.motor_margin)
    if inputs.drive_efficiency != 1:
        formula /= term(inputs.drive_efficiency, "ratio")
    needed = working.step("motor_needed", "With the margin, through the drive", formula, "power")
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
class MotorInputs:
    """A motor's speed from its poles, or its poles and slip from its speed; and its current."""

    poles: int | None = key_like(Pump, "poles", "Of the motor")
    speed: float | None = key(Measured(kinds.ROTATION, POSITIVE), "From its nameplate")
    slip: float | None = key(Measured(kinds.RATIO, Bounds(least=0, most=0.5)), "With no `speed`; by default 4 %")
    frequency: float = key_like(Site, "frequency")
    rating: float | None = key(Measured(kinds.POWER, POSITIVE), "Gives the current")
    voltage: float = key_like(Site, "voltage")


def motor_speed_and_current(inputs: MotorInputs) -> Calculation:
    working = Working(f"Three-phase induction motor on {inputs.frequency:g} Hz")
    if not (inputs.poles or inputs.speed or inputs.rating):
        raise InputError("give `poles`, `speed` or `rating`")
    if inputs.poles or inputs.speed:
        _add_speed_steps(inputs, working)
    if inputs.rating:
        current = term(full_load_current(inputs.rating, inputs.voltage), "amperes")
        working.step("current", f"Full-load current on {inputs.voltage:g} V, estimated", current, "amperes")
        working.note(tables.source("motor-currents"))
    return working.calculation


def _add_speed_steps(inputs: MotorInputs, working: Working) -> None:
    """Synchronous speed N_s = 120·f / poles, in rpm, with f in Hz. Under load, N = N_s·(1 − slip)."""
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
