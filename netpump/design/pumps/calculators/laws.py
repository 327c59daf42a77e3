"""One point of a pump carried to another speed, impeller, number of stages or density."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from netpump.design.pumps.calculators.liquids import G, key_like
from netpump.design.working import Calculation, Term, Working, term
from netpump.errors import InputError
from netpump.model.elements import Pump
from netpump.model.elements.installed import DEEPEST_TRIM
from netpump.model.settings import Fluid
from netpump.model.values.forms import POSITIVE, AsGiven, Measured
from netpump.model.values.keys import key
from netpump.physics.performance import TRIM_FLOW_EXPONENT
from netpump.units import kinds
from netpump.units.registry import Quantity
from netpump.units.values import in_second_base, to_si

_FLOW, _HEAD = Measured(kinds.FLOW, POSITIVE), Measured(kinds.HEAD, POSITIVE)
_ROTATION, _FREQUENCY = Measured(kinds.ROTATION, POSITIVE), Measured(kinds.FREQUENCY, POSITIVE)


@dataclass(kw_only=True)
class PumpLawsInputs:
    """Carry a point to another speed, frequency, impeller, number of stages, set of pumps or density."""

    flow: float | None = key(_FLOW, "Of one pump now")
    head: float | None = key(_HEAD, "Of one pump now")
    power: float | None = key(Measured(kinds.POWER, POSITIVE), "At its shaft now, on water")
    npshr: float | None = key(_HEAD, "NPSH required now")
    speed: float | None = key(_ROTATION, "Its speed now")
    new_speed: Quantity | None = key(AsGiven(kinds.SPEED, POSITIVE), "A percentage, or rpm beside `speed`")
    new_flow: float | None = key(_FLOW, "Find the speed that gives this flow")
    new_head: float | None = key(_HEAD, "Find the speed that gives this head")
    frequency: float | None = key(_FREQUENCY, "Its supply now")
    new_frequency: float | None = key(_FREQUENCY, "The new supply")
    impeller: float | None = key_like(Pump, "impeller", "Its diameter now")
    new_impeller: float | None = key_like(Pump, "impeller", "The new diameter")
    trim_law: str = key_like(Pump, "trim_law")
    stages: int = key_like(Pump, "count", "Its stages now")
    new_stages: int | None = key_like(Pump, "stages", "The new number of stages")
    suction: str = key_like(Pump, "suction", "`double` puts two impellers back to back")
    parallel: int = key_like(Pump, "count", "Pumps side by side")
    series: int = key_like(Pump, "count", "Pumps in line")
    specific_gravity: float | None = key_like(Fluid, "specific_gravity", "Of the new liquid")


class _Scaling(NamedTuple):
    """One change to the pump. Flow, head, power and NPSHr are each multiplied by `ratio` raised to these exponents."""

    ratio: Term
    flow: int = 0
    head: int = 0
    power: int = 0
    npshr: int = 0


def pump_laws(inputs: PumpLawsInputs) -> Calculation:
    """The affinity laws. With n the ratio of speeds, and d the ratio of impeller diameters:

        speed       Q ∝ n      H ∝ n²    P ∝ n³         NPSHr ∝ n²
        impeller    Q ∝ d^k    H ∝ d²    P ∝ d^(k+2)

    k depends on the trim law; see `physics.performance.TRIM_FLOW_EXPONENT`. For a trimmed impeller the laws hold from
    `DEEPEST_TRIM` to the full diameter, and NPSHr does not change. Efficiency is taken as constant.
    """
    working = Working("The pump laws")
    if not (inputs.flow or inputs.head or inputs.power or inputs.npshr):
        raise InputError("give any of `flow`, `head`, `power` and `npshr`")
    if not (changes := [*_speed_change(inputs, working), *_other_changes(inputs, working)]):
        raise InputError("give a change, such as `new_speed`, `new_impeller` or `specific_gravity`")
    results = {}
    for name, label, measure in (
        ("flow", "Flow", "flow"),
        ("head", "Head", "head"),
        ("power", "Shaft power", "power"),
        ("npshr", "NPSH required", "head"),
    ):
        if before := getattr(inputs, name):
            formula = term(before, measure)
            for change in changes:
                if exponent := getattr(change, name):
                    formula *= change.ratio if exponent == 1 else change.ratio**exponent
            results[name] = working.step("shaft_power" if name == "power" else name, label, formula, measure)
    if inputs.specific_gravity and "head" in results:
        pressure = term(1000 * inputs.specific_gravity, "density") * G * results["head"]
        working.step("pressure", "That head as a pressure", pressure, "pressure")
    if inputs.flow or inputs.head:
        working.note("This is the matching point on the new curve. Where the pump runs depends on the system curve.")
    return working.calculation


def _speed_change(inputs: PumpLawsInputs, working: Working) -> Iterator[_Scaling]:
    """The change of speed, if one is asked for: directly, by the frequency, or by the flow or head to reach."""
    requested = [name for name in ("new_speed", "new_frequency", "new_flow", "new_head") if getattr(inputs, name)]
    if len(requested) > 1:
        raise InputError(f"give only one of `{'` and `'.join(requested)}`")
    if not requested:
        return
    if inputs.new_speed is None:
        name = requested[0].removeprefix("new_")
        ratio = _new_over_old(inputs, name, getattr(inputs, requested[0]), "hertz" if name == "frequency" else name)
        if name == "head":  # head goes as the square of speed
            ratio = ratio**0.5
    elif in_second_base(inputs.new_speed, kinds.SPEED):  # in rpm, and not as a percentage
        ratio = _new_over_old(inputs, "speed", to_si(inputs.new_speed, kinds.SPEED), "rpm")
    else:
        ratio = term(to_si(inputs.new_speed, kinds.SPEED))
    ratio = working.step("speed_ratio", "Speed ratio", ratio)
    if inputs.speed:
        working.step("speed", "Speed", term(inputs.speed, "rpm") * ratio, "rpm")
    if ratio.value > 1:
        working.note(f"The power rises by {100 * (ratio.value**3 - 1):.0f} %: check the motor.")
    yield _Scaling(ratio, flow=1, head=2, power=3, npshr=2)


def _other_changes(inputs: PumpLawsInputs, working: Working) -> Iterator[_Scaling]:
    if inputs.new_impeller:
        ratio = working.step(
            "trim_ratio", "Impeller ratio", _new_over_old(inputs, "impeller", inputs.new_impeller, "bore")
        )
        exponent, is_similar_pump = TRIM_FLOW_EXPONENT[inputs.trim_law], inputs.trim_law == "similar"
        if not (is_similar_pump or DEEPEST_TRIM <= ratio.value <= 1):
            working.note(f"The impeller laws hold from {100 * DEEPEST_TRIM:.0f} to 100 % of the diameter.")
        yield _Scaling(ratio, flow=exponent, head=2, power=exponent + 2, npshr=2 if is_similar_pump else 0)
    if inputs.new_stages:
        yield _Scaling(term(inputs.new_stages) / term(inputs.stages), head=1, power=1)
    if inputs.suction == "double":
        yield _Scaling(term(2), flow=1, power=1)
    if inputs.parallel > 1:
        yield _Scaling(term(inputs.parallel), flow=1, power=1)
    if inputs.series > 1:
        yield _Scaling(term(inputs.series), head=1, power=1)
    if inputs.specific_gravity:
        yield _Scaling(term(inputs.specific_gravity), power=1)


def _new_over_old(inputs: PumpLawsInputs, name: str, new: float, measure: str) -> Term:
    if not (before := getattr(inputs, name)):
        raise InputError(f"`new_{name}` needs `{name}`")
    return term(new, measure) / term(before, measure)
