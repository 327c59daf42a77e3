"""Calculators for the demand of plant and of towns, and for the number of pumps."""

from dataclasses import dataclass

from netpump.catalogue import water_use
from netpump.design.demand.buildings import DAILY_USE
from netpump.design.working import Calculation, Term, Working, term
from netpump.errors import InputError
from netpump.model.values.forms import POSITIVE, Bounds, Measured, Number
from netpump.model.values.keys import key
from netpump.model.values.name_forms import Choice
from netpump.units import kinds

_DAY = term(86400, "hours")
# The share of the condenser water that a cooling tower loses, and that must be made up.
_MAKE_UP_SHARE = 0.02
_FLOW = Measured(kinds.FLOW, POSITIVE)


@dataclass(slots=True, kw_only=True)
class CoolingTowerInputs:
    """Make-up water of a cooling tower."""

    tons: float = key(Number(POSITIVE), "Refrigeration tons", required=True)
    chiller: str = key(Choice(*water_use.CONDENSER_WATER), "The type of chiller", "compression")


def cooling_tower(inputs: CoolingTowerInputs) -> Calculation:
    working = Working(f"Cooling tower for {inputs.tons:g} refrigeration tons, {inputs.chiller} chiller")
    flow_per_ton = water_use.CONDENSER_WATER[inputs.chiller] / 60000  # from L/min
    formula = term(inputs.tons) * term(flow_per_ton, "flow")
    circulating = working.step("circulating_flow", "Condenser water = tons × flow for each ton", formula, "flow")
    working.step("flow", "Make-up", term(_MAKE_UP_SHARE, "ratio") * circulating, "flow", "hourly")
    return working.calculation


@dataclass(slots=True, kw_only=True)
class GeneratorInputs:
    """Cooling water of a diesel generator."""

    kva: float = key(Number(POSITIVE), "Its rating in kVA", required=True)
    hours: float = key(Measured(kinds.TIME, POSITIVE), "How long it runs", required=True)
    flow_per_kva: float = key(_FLOW, "Usually 30 to 40 L/h", "40 L/h")


def generator(inputs: GeneratorInputs) -> Calculation:
    working = Working(f"Cooling water for a diesel generator of {inputs.kva:g} kVA")
    formula = term(inputs.kva) * term(inputs.flow_per_kva, "hourly")
    flow = working.step("flow", "Flow = kVA × flow for each kVA", formula, "hourly", "flow")
    working.step("volume", "Volume = flow × hours run", flow * term(inputs.hours, "hours"), "litres", "volume")
    return working.calculation


@dataclass(slots=True, kw_only=True)
class BathhouseInputs:
    """Flow of a bathhouse, whose showers all run at once."""

    showers: int = key(Number(POSITIVE, whole=True), "How many", required=True)
    flow_per_shower: float = key(_FLOW, "Of one, running", "15 L/min")


def bathhouse(inputs: BathhouseInputs) -> Calculation:
    working = Working(f"Bathhouse with {inputs.showers} showers")
    working.step("flow", "All at once", term(inputs.showers) * term(inputs.flow_per_shower, "flow"), "flow")
    return working.calculation


@dataclass(slots=True, kw_only=True)
class TownInputs:
    """Peak day of a town's supply, with its pumps."""

    people: float = key(Number(POSITIVE), "The population", required=True)
    daily_use: float | None = key(DAILY_USE, "Of one person on the peak day; by default the top of the table's range")
    intake_factor: float = key(Number(Bounds(least=1)), "Intake over conveyance; usually 1.1 to 1.5", "1.5")


def town(inputs: TownInputs) -> Calculation:
    """Conveyance = use of each × people / 24 h, and intake = factor × conveyance. A table gives the number of pumps."""
    working = Working(f"Supply for a town of {inputs.people:.0f} people")
    usual_use = _usual_town_use(inputs.people)
    if usual_use:
        working.note(f"The handbooks give {usual_use[0]} to {usual_use[1]} L a person for a town of this size.")
    if inputs.daily_use:
        use_of_each = inputs.daily_use
    elif usual_use:
        use_of_each = usual_use[1] / 1000
    else:
        raise InputError(f"the table ends at {max(water_use.TOWN_USE):,} people; give `daily_use`")
    formula = term(use_of_each, "litres") * term(inputs.people)
    daily = working.step("daily_use", "Peak day = use of each × people", formula, "volume")
    flow = working.step("conveyance_flow", "Conveyance pumps", daily / _DAY, "bulk-hourly", "flow")
    working.step("intake_flow", "Intake pumps", term(inputs.intake_factor) * flow, "bulk-hourly", "flow")
    counts = [pumps for least, most, pumps in water_use.TOWN_PUMPS if least <= round(daily.value, 6) <= most]
    pumps = working.step("pumps", "Conveyance pumps, one of them standby", Term(counts[0]))
    working.step("flow_each", "Each duty pump", flow / term(pumps.value - 1), "bulk-hourly", "flow")
    working.note(*(f"The table's ranges overlap here: it also allows {count} pumps." for count in counts[1:]))
    return working.calculation


def _usual_town_use(people: float) -> tuple[int, int] | None:
    """The handbooks' range of use on the peak day, in litres a person; None past the end of their table."""
    first_limit = min(water_use.TOWN_USE)
    for limit, use in water_use.TOWN_USE.items():
        # The first row is for "below 10,000". The later rows run up to and include their figure.
        if people < limit or (people == limit and limit != first_limit):
            return use
    return None


@dataclass(slots=True, kw_only=True)
class DrainageInputs:
    """Flow of a town's drainage pumps, and how many."""

    daily_use: float = key(DAILY_USE, "The town's, on the peak day", required=True)
    city: str = key(Choice(*water_use.DRAINAGE_PEAK), "A large city has a flatter peak", "small")


def drainage(inputs: DrainageInputs) -> Calculation:
    """Peak hour = the peak day's use / 24 h × the factor for the size of city."""
    working = Working(f"Drainage pumps for a {inputs.city} city")
    formula = term(inputs.daily_use, "volume") / _DAY * term(water_use.DRAINAGE_PEAK[inputs.city])
    flow = working.step("peak_flow", "Peak hour = peak day / 24 h × factor", formula, "bulk-hourly", "daily", "flow")
    daily = round(flow.value * _DAY.value, 6)
    choices = ", or else ".join(pumps for least, most, pumps in water_use.DRAINAGE_PUMPS if least <= daily <= most)
    working.note(
        f"The handbook's table gives {choices}, one of them standby. It heads its flows m³/day, which is very "
        "little for such a station: confirm the count another way."
    )
    return working.calculation


@dataclass(slots=True, kw_only=True)
class BoosterPumpsInputs:
    """The usual number of pumps in a booster set."""

    flow: float = key(_FLOW, 'The peak, such as "450 L/min"', required=True)


def booster_pumps(inputs: BoosterPumpsInputs) -> Calculation:
    if (usual := water_use.usual_booster_pumps(inputs.flow)) is None:
        raise InputError(
            f"the table ends at {max(water_use.BOOSTER_PUMPS)} L/min; `netpump booster FILE` counts pumps from a curve"
        )
    working = Working("Pumps in a booster set")
    flow = working.step("", "Peak flow", term(inputs.flow, "flow"), "flow")
    working.step("fewest_pumps", "Fewest usual", Term(usual[0]))
    working.step("most_pumps", "Most usual", Term(usual[1]))
    for pumps in range(usual[0], usual[1] + 1):
        working.step("", f"Each of {pumps} pumps, one of them standby", flow / term(pumps - 1), "flow")
    return working.calculation
