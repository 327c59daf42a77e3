"""NPSH, the greatest suction lift, and the suction bore."""

from dataclasses import dataclass

from netpump.catalogue.pumps import suction_bore, suction_ranges
from netpump.design.pumps.calculators.liquids import InLiquid, key_as
from netpump.design.working import Calculation, Term, Working, term
from netpump.errors import InputError
from netpump.model.elements import Pump
from netpump.model.fluid import atmosphere_of
from netpump.model.settings import Fluid, Limits, Site
from netpump.model.values.forms import NOT_NEGATIVE, POSITIVE, Measured
from netpump.model.values.keys import key
from netpump.physics.friction import bore_area
from netpump.physics.suction import practical_lift
from netpump.units import kinds
from netpump.units.values import Ambient


@dataclass(kw_only=True)
class Npsh(InLiquid):
    """NPSH available and the greatest suction lift, by temperature and altitude."""

    vapour_pressure: float | None = key_as(Fluid, "vapour_pressure", "Of any other liquid")
    altitude: float = key_as(Site, "altitude")
    atmosphere: float | None = key_as(Site, "atmosphere")
    pressure: float = key(Measured(kinds.PRESSURE), "Over the surface of a closed tank", "0 bar")
    lift: float | None = key(Measured(kinds.LENGTH), "Of the pump's inlet above the surface; negative when flooded")
    loss: float = key(Measured(kinds.HEAD, NOT_NEGATIVE), "In the suction pipe", "0 m")
    npshr: float | None = key_as(Pump, "npshr", "NPSH required")
    npsh_margin: float = key_as(Limits, "npsh_margin")

    @property
    def ambient(self) -> Ambient:
        return Ambient(self.liquid.density, atmosphere_of(Site(altitude=self.altitude, atmosphere=self.atmosphere)))


def npsh(inputs: Npsh) -> Calculation:
    working, ambient = inputs.titled("Suction"), inputs.ambient
    vapour = (
        inputs.liquid.vapour_pressure if inputs.vapour_pressure is None and inputs.is_named else inputs.vapour_pressure
    )
    if vapour is None:
        raise InputError("a liquid of your own needs its `vapour_pressure`")
    if ambient.atmosphere + inputs.pressure < 0:
        raise InputError("pressure: it is below a full vacuum")
    surface = working.step("atmosphere", "Atmosphere", term(ambient.atmosphere, "absolute"), "absolute")
    surface = surface + term(inputs.pressure, "pressure") if inputs.pressure else surface
    surface = working.step("surface_head", "Pressure on the surface, as a head", surface / inputs.weight, "head")
    boiling = working.step(
        "vapour_head", "Vapour pressure, as a head", term(vapour, "absolute") / inputs.weight, "head"
    )
    left = surface - boiling - term(inputs.loss, "head")
    if boiling.value > surface.value + 1e-6:
        working.note("The liquid boils at this pressure; give the `pressure` over it.")
    if inputs.lift is not None:
        available = working.step("npsha", "NPSH available", left - term(inputs.lift, "length"), "head")
    if inputs.npshr is not None:
        needed = term(inputs.npshr, "head") + term(inputs.npsh_margin, "head")
        most = working.step("max_suction_lift", "Greatest lift", left - needed, "length")
        if inputs.lift is not None:
            spare = working.step("spare_npsh", "To spare, over NPSHr and the margin", available - needed, "head")
            if spare.value < -1e-9:
                working.fail("the pump lacks NPSH; lower it, or cut the loss.")
        if most.value < 0:
            working.note("The greatest lift is negative: the surface must stand above the pump.")
    else:
        _without_npshr(inputs, left, working)
    if not inputs.loss:
        working.note("No suction `loss` is counted.")
    return working.calculation


def _without_npshr(inputs: Npsh, left: Term, working: Working) -> None:
    if inputs.lift is None:
        working.step("npsha", "NPSH available, level with the surface", left, "head")
    if inputs.fluid == "water" and inputs.is_named and not inputs.pressure and inputs.temperature <= 373.15:
        most = practical_lift(inputs.temperature, inputs.ambient.atmosphere, inputs.ambient.weight)
        working.step("practical_lift", "A small pump's practical lift", term(most, "length"), "length")
    working.note("Give `npshr` for the greatest lift.")


@dataclass(kw_only=True)
class SuctionBore:
    """The JIS suction bore of a volute pump for a flow."""

    flow: float = key(Measured(kinds.FLOW, POSITIVE), "Through one pump", required=True)
    frequency: float = key_as(Site, "frequency")


def bore(inputs: SuctionBore) -> Calculation:
    working, ranges = Working(f"Suction bore on {inputs.frequency:g} Hz"), suction_ranges(inputs.frequency)
    if (found := suction_bore(inputs.flow, inputs.frequency)) is None:
        most = max(high for _, high in ranges.values())
        raise InputError(f"flow: the table ends at {60 * most:g} m³/min, in {max(ranges)} mm; share it between pumps")
    size = round(1000 * found)
    working.step("suction_bore", "Suction bore", term(found, "millimetres"), "millimetres")
    working.step("min_flow", "That bore serves from", term(ranges[size][0], "flow"), "flow")
    working.step("max_flow", "Up to", term(ranges[size][1], "flow"), "flow")
    working.step("velocity", "Velocity in it", term(inputs.flow, "flow") / term(bore_area(found), "area"), "velocity")
    if others := [
        f"{other} mm" for other, (low, high) in ranges.items() if other != size and low <= inputs.flow <= high
    ]:
        working.note(f"{others[0]} also serves this flow, and needs less NPSH.")
    return working.calculation
