"""NPSH, the greatest suction lift, and the suction bore."""

from dataclasses import dataclass

from netpump.analysis.checks.npsh import is_short
from netpump.catalogue.pumps import suction_bore, suction_ranges
from netpump.design.pumps.calculators.liquids import LiquidInputs, key_like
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
class NpshInputs(LiquidInputs):
    """NPSH available and the greatest suction lift, by temperature and altitude."""

    vapour_pressure: float | None = key_like(Fluid, "vapour_pressure", "Of any other liquid")
    altitude: float = key_like(Site, "altitude")
    atmosphere: float | None = key_like(Site, "atmosphere")
    pressure: float = key(Measured(kinds.PRESSURE), "Over the surface of a closed tank", "0 bar")
    lift: float | None = key(Measured(kinds.LENGTH), "Of the pump's inlet above the surface; negative when flooded")
    loss: float = key(Measured(kinds.HEAD, NOT_NEGATIVE), "In the suction pipe", "0 m")
    npshr: float | None = key_like(Pump, "npshr", "NPSH required")
    npsh_margin: float = key_like(Limits, "npsh_margin")

    @property
    def ambient(self) -> Ambient:
        return Ambient(self.liquid.density, atmosphere_of(Site(altitude=self.altitude, atmosphere=self.atmosphere)))


def npsh_and_lift(inputs: NpshInputs) -> Calculation:
    """NPSHa = (p_atmosphere + p_tank − p_vapour) / (ρ·g) − lift − loss, with pressures in Pa and heads in m.

    The greatest lift is the one at which NPSHa equals NPSHr plus the margin.
    """
    working = inputs.start_working("Suction")
    ambient = inputs.ambient
    vapour = inputs.vapour_pressure
    if vapour is None and inputs.is_listed_liquid:
        vapour = inputs.liquid.vapour_pressure
    if vapour is None:
        raise InputError("a liquid of your own needs its `vapour_pressure`")
    if ambient.atmosphere + inputs.pressure < 0:
        raise InputError("pressure: it is below a full vacuum")
    surface = working.step("atmosphere", "Atmosphere", term(ambient.atmosphere, "absolute"), "absolute")
    if inputs.pressure:
        surface += term(inputs.pressure, "pressure")
    surface = working.step(
        "surface_head", "Pressure on the surface, as a head", surface / inputs.specific_weight, "head"
    )
    vapour_head = working.step(
        "vapour_head", "Vapour pressure, as a head", term(vapour, "absolute") / inputs.specific_weight, "head"
    )
    npsha_at_surface = surface - vapour_head - term(inputs.loss, "head")
    if vapour_head.value > surface.value + 1e-6:
        working.note("The liquid boils at this pressure; give the `pressure` over it.")
    if inputs.lift is not None:
        available = working.step("npsha", "NPSH available", npsha_at_surface - term(inputs.lift, "length"), "head")
    if inputs.npshr is not None:
        needed = term(inputs.npshr, "head") + term(inputs.npsh_margin, "head")
        max_lift = working.step("max_suction_lift", "Greatest lift", npsha_at_surface - needed, "length")
        if inputs.lift is not None:
            working.step("spare_npsh", "To spare, over NPSHr and the margin", available - needed, "head")
            if is_short(available.value, inputs.npshr, inputs.npsh_margin):
                working.fail("the pump lacks NPSH; lower it, or cut the loss.")
        if max_lift.value < 0:
            working.note("The greatest lift is negative: the surface must stand above the pump.")
    else:
        _add_steps_without_npshr(inputs, npsha_at_surface, working)
    if not inputs.loss:
        working.note("No suction `loss` is counted.")
    return working.calculation


def _add_steps_without_npshr(inputs: NpshInputs, npsha_at_surface: Term, working: Working) -> None:
    if inputs.lift is None:
        working.step("npsha", "NPSH available, level with the surface", npsha_at_surface, "head")
    if inputs.fluid == "water" and inputs.is_listed_liquid and not inputs.pressure and inputs.temperature <= 373.15:
        max_lift = practical_lift(inputs.temperature, inputs.ambient.atmosphere, inputs.ambient.weight)
        working.step("practical_lift", "A small pump's practical lift", term(max_lift, "length"), "length")
    working.note("Give `npshr` for the greatest lift.")


@dataclass(kw_only=True)
class SuctionBoreInputs:
    """The JIS suction bore of a volute pump for a flow."""

    flow: float = key(Measured(kinds.FLOW, POSITIVE), "Through one pump", required=True)
    frequency: float = key_like(Site, "frequency")


def standard_suction_bore(inputs: SuctionBoreInputs) -> Calculation:
    """The JIS size whose range of flow holds this one; see `catalogue.pumps.suction_bore`."""
    working, ranges = Working(f"Suction bore on {inputs.frequency:g} Hz"), suction_ranges(inputs.frequency)
    if (bore := suction_bore(inputs.flow, inputs.frequency)) is None:
        most = max(high for _, high in ranges.values())
        raise InputError(f"flow: the table ends at {60 * most:g} m³/min, in {max(ranges)} mm; share it between pumps")
    size = round(1000 * bore)
    working.step("suction_bore", "Suction bore", term(bore, "millimetres"), "millimetres")
    working.step("min_flow", "That bore serves from", term(ranges[size][0], "flow"), "flow")
    working.step("max_flow", "Up to", term(ranges[size][1], "flow"), "flow")
    working.step("velocity", "Velocity in it", term(inputs.flow, "flow") / term(bore_area(bore), "area"), "velocity")
    others = [other for other, (low, high) in ranges.items() if other != size and low <= inputs.flow <= high]
    if others:
        working.note(f"{others[0]} mm also serves this flow, and needs less NPSH.")
    return working.calculation
