"""One pump's curve: what it gives at a flow, and what gauge readings say beside it."""

from dataclasses import dataclass

from netpump.design.pumps.calculators.liquids import G, LiquidInputs, key_like
from netpump.design.working import Calculation, Term, Working, term
from netpump.errors import InputError
from netpump.model.curves.curve import Curve, CurveForm
from netpump.model.elements import Pump
from netpump.model.elements.installed import Installed, install
from netpump.model.settings import Settings
from netpump.model.values.forms import NOT_NEGATIVE, POSITIVE, ColumnForm, Measured
from netpump.model.values.keys import key
from netpump.physics.friction import bore_area
from netpump.physics.performance import Performance, Points
from netpump.physics.roots import find_root
from netpump.units import kinds
from netpump.units.registry import Q_, Quantity
from netpump.units.values import COLD_WATER

_CURVE_FORM = CurveForm(Curve)
_FLOWS = ColumnForm(kinds.FLOW, NOT_NEGATIVE)


@dataclass(kw_only=True)
class CurveInputs(LiquidInputs):
    """The inputs that give a pump's curve: a file, or a few points."""

    curve: Curve | None = key(_CURVE_FORM, "A CSV file of the maker's curve")
    curve_flow: Points | None = key(
        ColumnForm(kinds.FLOW, NOT_NEGATIVE), "In place of a file: flows, as on a nameplate"
    )
    curve_head: Points | None = key(ColumnForm(kinds.HEAD, NOT_NEGATIVE), "The heads at those flows")
    speed: Quantity | None = key_like(Pump, "speed", "A percentage or rpm, where it is not the curve's")

    def installed(self) -> Installed:
        """The pump as a network would run it, on the supply frequency of its own curve."""
        curve = self.curve
        if self.curve_flow or self.curve_head:
            if curve or not (self.curve_flow and self.curve_head):
                raise InputError("give either `curve`, or `curve_flow` with `curve_head`")
            columns = {"flow": Q_(self.curve_flow, "m**3/s"), "head": Q_(self.curve_head, "m")}
            curve = _CURVE_FORM.si(_CURVE_FORM.read(columns), COLD_WATER)
        if self.speed is not None and not self.speed.magnitude:
            raise InputError("speed: must be more than 0")
        settings = Settings()
        if curve and curve.frequency:
            settings.site.frequency = curve.frequency
        return install(Pump(id="", start="", end="", curve=curve, speed=self.speed), settings, self.liquid)


@dataclass(kw_only=True)
class CurvePointInputs(CurveInputs):
    """Check a pump's curve, and read it at a flow."""

    flow: float | None = key(Measured(kinds.FLOW, NOT_NEGATIVE), "Where to read it; by default at its rated flow")


def curve_point(inputs: CurvePointInputs) -> Calculation:
    working = inputs.start_working("Pump curve")
    installed = inputs.installed()
    if (pump := installed.performance) is None:
        raise InputError("give a `curve`, or `curve_flow` with `curve_head`")
    speed, density = installed.speed, inputs.liquid.density
    flow = speed * pump.rated_flow if inputs.flow is None else inputs.flow
    rated = inputs.curve.speed if inputs.curve else None
    figures = (
        ("speed", "Speed", rated and rated * speed, "rpm"),
        ("impeller", "Impeller", inputs.curve.impeller if inputs.curve else None, "bore"),
        ("shut_off_head", "Shut-off head", pump.head(0.0, speed), "head"),
        ("best_flow", "Best efficiency at", pump.best_flow and pump.best_flow * speed, "flow"),
        ("last_flow", "The curve ends at", pump.last_flow * speed, "flow"),
        ("max_shaft_power", "Greatest shaft power", pump.greatest_power(density, speed), "power"),
        ("flow", "At a flow of", flow, "flow"),
        ("head", "Head", pump.head(flow, speed), "head"),
        ("efficiency", "Efficiency", pump.efficiency(flow, speed), "ratio"),
        ("shaft_power", "Shaft power", pump.power(flow, density, speed), "power"),
        ("npshr", "NPSH required", pump.npshr(flow, speed), "head"),
    )
    for name, label, value, measure in figures:
        if value is not None:
            working.step(name, label, term(value, measure), measure)
    working.note("The curve has 1 point." if len(pump.flows) == 1 else f"The curve has {len(pump.flows)} points.")
    _note_if_extrapolated(pump, speed, flow, working)
    return working.calculation


@dataclass(kw_only=True)
class SiteTestInputs(CurveInputs):
    """Total head from gauge readings; beside a curve, the flow that it implies, or with a measured flow the wear."""

    discharge: float = key(Measured(kinds.PRESSURE), "The discharge gauge", required=True)
    suction: float = key(Measured(kinds.PRESSURE), "The suction gauge; a vacuum is negative", required=True)
    height: float = key(Measured(kinds.LENGTH), "Of the discharge gauge above the suction gauge", "0 m")
    flow: float | None = key(Measured(kinds.FLOW, NOT_NEGATIVE), "Where it was measured")
    discharge_bore: float | None = key(Measured(kinds.BORE, POSITIVE), "At that gauge, for the velocity head")
    suction_bore: float | None = key(Measured(kinds.BORE, POSITIVE), "At that gauge")


def site_test(inputs: SiteTestInputs) -> Calculation:
    """Total head H = (p_d − p_s) / (ρ·g) + Δz + (v_d² − v_s²) / (2·g), in m.

    p is a gauge reading in Pa, v the velocity at that gauge in m/s, and Δz the height between the gauges in m.
    """
    working = inputs.start_working("Site test")
    installed = inputs.installed()
    pump, speed, flow = installed.performance, installed.speed, inputs.flow
    if (inputs.discharge_bore is None) != (inputs.suction_bore is None):
        raise InputError("give `discharge_bore` and `suction_bore` together")
    if inputs.suction < -COLD_WATER.atmosphere:
        raise InputError("suction: it is below a full vacuum")
    rise = (term(inputs.discharge, "pressure") - term(inputs.suction, "pressure")) / inputs.specific_weight
    head = working.step("gauge_head", "Between the gauges", rise, "head") + term(inputs.height, "length")
    if pump and flow is None:
        flow = _implied_flow(inputs, pump, speed, head.value, working)
    if inputs.discharge_bore and flow is not None:
        head += working.step("velocity_head", "Gain in velocity head", _velocity_head(inputs, flow), "head")
    else:
        working.note("The gain in velocity head is left out: it needs both bores, and a flow or a curve.")
    head = working.step("head", "Total head", head, "head")
    if head.value <= 0:
        working.note("The pump adds no head: are the gauges swapped, or is a vacuum missing its minus sign?")
    if pump and inputs.flow is not None:
        _add_wear_steps(pump, speed, inputs.flow, head, working)
    elif pump and flow is not None:
        working.step("flow", "Flow, from the curve at that head", term(flow, "flow"), "flow")
        _note_if_extrapolated(pump, speed, flow, working)
        working.note(
            "A worn pump gives less than this, and on a flat curve a small error of head is a large one of flow."
        )
    return working.calculation


def _velocity_head(inputs: SiteTestInputs, flow: float) -> Term:
    if not (inputs.discharge_bore and inputs.suction_bore):
        return term(0.0)
    leaving, entering = (
        term(flow / bore_area(bore), "velocity") for bore in (inputs.discharge_bore, inputs.suction_bore)
    )
    return (leaving**2 - entering**2) / (term(2) * G)


def _implied_flow(
    inputs: SiteTestInputs, pump: Performance, speed: float, head: float, working: Working
) -> float | None:
    """The flow at which the falling part of the curve gives the measured head; None if there is no such flow.

    `head` leaves out the gain in velocity head, since that depends on the flow.
    """

    def measured_less_curve(flow: float) -> float:
        return head + _velocity_head(inputs, flow).value - pump.head(flow, speed)

    peak_flow = speed * pump.peak_flow
    if measured_less_curve(peak_flow) > 1e-9:
        working.note("That is above the top of the curve, so it implies no flow: check the speed and the gauges.")
        return None
    if peak_flow and measured_less_curve(0.0) > 0:
        working.note("The curve has a hump, and gives this head at a lower flow too.")
    flow = find_root(measured_less_curve, peak_flow, speed * pump.last_flow)
    return flow if abs(measured_less_curve(flow)) < 1e-6 else None


def _add_wear_steps(pump: Performance, speed: float, flow: float, head: Term, working: Working) -> None:
    """Wear = 1 − measured head / the curve's head at the measured flow."""
    expected = working.step("curve_head", "The curve's head at that flow", term(pump.head(flow, speed), "head"), "head")
    if expected.value > 0:
        working.step("wear", "Head lost to wear", term(1) - head / expected, "ratio")
    _note_if_extrapolated(pump, speed, flow, working)


def _note_if_extrapolated(pump: Performance, speed: float, flow: float, working: Working) -> None:
    if flow > speed * pump.last_flow * (1 + 1e-9):
        working.note("That flow is past the end of the curve, so its figures are extrapolated.")
