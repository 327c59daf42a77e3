"""Calculators for the demand of a building."""

from dataclasses import dataclass

from netpump.analysis.demand_notes import demand_warnings
from netpump.catalogue.fixtures import fixtures, use_of
from netpump.catalogue.water_use import SMALL_SUPPLY_USE, occupancies
from netpump.design.demand.loads import design_flow, housing_term, method_variants, share_term
from netpump.design.working import Calculation, Term, Working, term, total
from netpump.errors import InputError, Problem, nearest, quoted
from netpump.model.demand.load import Load
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.model.settings import Method
from netpump.model.values.forms import NOT_NEGATIVE, POSITIVE, Bounds, CountOrFlag, Measured, Number
from netpump.model.values.keys import key
from netpump.model.values.name_forms import Choice, Counts
from netpump.physics.demand import DIN_1988
from netpump.units import kinds

DAILY_USE = Measured(kinds.VOLUME, POSITIVE)
_HOURS = Measured(kinds.TIME, Bounds(above=0, most=86400))
_SHARE = Measured(kinds.RATIO, Bounds(above=0, most=1))
_FACTOR = Number(Bounds(least=1))
_BUILDINGS_WITH_SHARP_PEAKS = ("primary-school", "high-school", "factory", "theatre", "cinema")
_BRANCH_PRESSURE = 1.5 * 98066.5  # Pa; the handbooks give 1.5 kgf/cm²


@dataclass(slots=True, kw_only=True)
class DwellingsInputs:
    """Peak flow of flats, by the BL housing formula."""

    dwellings: float = key(Number(POSITIVE), "How many", required=True)


def dwellings(inputs: DwellingsInputs) -> Calculation:
    """The BL housing formula; `physics.demand.housing_flow` has its equation and range."""
    working = Working(f"Peak flow of {inputs.dwellings:g} dwellings")
    working.step("peak_flow", "BL housing formula", housing_term(inputs.dwellings), "flow")
    return working.calculation


@dataclass(slots=True, kw_only=True)
class FixturesInputs:
    """Design flow of a list of fixtures, by every method."""

    fixtures: dict[str, int] | None = key(Counts(), "Such as wc-flush-valve=12 basin=20")
    fixture_units: float = key(Number(NOT_NEGATIVE), "More load for Hunter's curve", "0")
    flush_valves: int = key(CountOrFlag(NOT_NEGATIVE, whole=True), "How many flush valves those units hold", "0")
    use: str = key(Choice("public", "private"), "Which column of fixture units", "public")
    fixture_loads: str = key(Choice("ipc", "ipc-cold", "ipc-hot"), "Which of the IPC's loads", "ipc")
    building: str = key(Choice(*DIN_1988), "For din-1988", "homes")


def fixture_flows(inputs: FixturesInputs) -> Calculation:
    """Puts the fixtures on one outlet of a network, so that each method treats them exactly as it would in a file."""
    counts = _checked_counts(inputs.fixtures)
    if not (counts or inputs.fixture_units):
        raise InputError("give fixtures, such as wc-flush-valve=12 basin=20, or `fixture_units`")
    known = fixtures(inputs.use)
    if without_figures := [name for name in counts if known[name].units is None and known[name].flow is None]:
        raise InputError(Problem(f"'{name}' has no fixture units and no standard flow") for name in without_figures)
    listed = [f"{count} {name}" for name, count in counts.items()]
    if inputs.fixture_units:
        listed.append(f"{inputs.fixture_units:g} fixture units")
    working = Working(f"Design flow of {', '.join(listed)}, in {inputs.use} use")
    refusals = []
    # The IPC's totals are set beside the handbooks' units, which the other methods fall back on as they do in a file.
    loads = "handbook" if inputs.fixture_loads == "ipc" else inputs.fixture_loads
    variants = method_variants(Method(use=inputs.use, fixture_loads=loads, building=inputs.building))
    if not counts:  # fixture units alone always go by Hunter's curve
        variants = {"hunter": Method()}
    for name, method in variants.items():
        network = Network(
            method={
                "demand": method.demand,
                "use": method.use,
                "fixture_loads": method.fixture_loads,
                "building": method.building,
            }
        )
        network.add_outlet(
            "the outlet", fixtures=counts, fixture_units=inputs.fixture_units, flush_valves=inputs.flush_valves
        )
        model = resolve(network)
        draw = model.draws["the outlet"]
        try:
            design_flow(working, draw.load or Load(), draw.flow, model.settings)
        except InputError as error:
            refusals.append(f"{name}: {error}")
        working.note(*(warning.removesuffix(", at the outlet") for warning in demand_warnings(model)))
    if not working.calculation.figures:
        raise InputError(refusals[0])
    working.note(*refusals)
    return working.calculation


@dataclass(slots=True, kw_only=True)
class FixtureUseInputs:
    """Hourly use of fixtures, from the volume of each use."""

    fixtures: dict[str, int] = key(Counts(), "Such as wc-flush-valve=12 basin=20", required=True)
    share: float | None = key(_SHARE, "In use at once; by default from the table of simultaneous use")


def fixture_use(inputs: FixtureUseInputs) -> Calculation:
    """Q = Σ (volume of a use × uses an hour × count × share in use at once), from the handbooks' table of uses.

    The share is looked up separately for fixtures with a flush valve and for the rest, by the count of each sort.
    """
    counts, known = _checked_counts(inputs.fixtures), fixtures("public")
    uses = {name: use for name in counts if (use := use_of(name))}
    if without_use := [name for name in counts if name not in uses]:
        choices = ", ".join(name for name in known if use_of(name))
        raise InputError(f"the handbooks give no use for {', '.join(without_use)}; choose from {choices}")
    working, flows = Working("Fixture use: volume of a use × uses an hour × count × share in use at once"), []
    for name, (volume, rate) in uses.items():
        flush_valve = known[name].flush_valve
        count_of_sort = sum(count for other, count in counts.items() if known[other].flush_valve == flush_valve)
        share = term(inputs.share, "ratio") if inputs.share else share_term(count_of_sort, flush_valve)
        formula = term(volume, "litres") * term(rate, "per-hour") * term(counts[name]) * share
        flows.append(working.step("", name, formula, "hourly"))
    working.step("flow", "In all", total(flows), "hourly", "flow")
    working.note("This is the mean over a busy hour, for tanks and heaters. Pipes and boosters need the peak.")
    return working.calculation


@dataclass(slots=True, kw_only=True)
class OccupancyInputs:
    """Daily and peak demand, from people or floor area."""

    building: str = key(Choice(*occupancies()), "The type of building", required=True)
    people: float | None = key(Number(POSITIVE), "Or beds, seats or visitors, as the type of building has it")
    floor_area: float | None = key(Measured(kinds.AREA, POSITIVE), "Gross, in place of `people`")
    usable: float | None = key(_SHARE, "The share of the floor area that is occupied; by default the table's")
    area_per_person: float | None = key(Measured(kinds.AREA, POSITIVE), "Of the usable area; by default the table's")
    daily_use: float | None = key(DAILY_USE, "Of one person; by default the table's")
    hours: float | None = key(_HOURS, "Of use in a day; by default the table's")
    k1: float | None = key(_FACTOR, "Peak hour over mean hour; by default 1.5, or 2 in schools, factories and theatres")
    k2: float | None = key(_FACTOR, "Peak minute over mean hour; by default 3, or 4 in those")


def occupancy(inputs: OccupancyInputs) -> Calculation:
    """Daily use Qd = use of each × people. Mean hour Qh = Qd / hours of use. Peak hour = k1·Qh, and peak = k2·Qh.

    The defaults for each type of building are in `catalogue.water_use.occupancies`.
    """
    working = Working(f"Demand by occupancy: {inputs.building}")
    row = occupancies()[inputs.building]
    if (hours := inputs.hours or row.hours) is None:
        raise InputError(f"the table has no hours of use for {inputs.building}; give `hours`")
    people = working.step("people", f"People, counted by the {row.per}", _number_of_people(inputs, working))
    each = term(inputs.daily_use or row.daily_use, "litres")
    daily = working.step("daily_use", "Daily use, Qd = use of each × people", each * people, "litres", "volume")
    mean = working.step("mean_flow", "Mean hour, Qh = Qd / hours", daily / term(hours, "hours"), "hourly", "flow")
    k1, k2 = (2.0, 4.0) if inputs.building in _BUILDINGS_WITH_SHARP_PEAKS else (1.5, 3.0)
    for name, label, factor in (
        ("peak_hour_flow", "Peak hour, Qm = k1 × Qh: for tanks and lift pumps", inputs.k1 or k1),
        ("peak_flow", "Peak, Qp = k2 × Qh: for boosters and pipes", inputs.k2 or k2),
    ):
        working.step(name, label, term(factor) * mean, "hourly", "flow")
    working.note("The handbooks put `k1` at 1.5 to 2 and `k2` at 3 to 4.")
    return working.calculation


def _number_of_people(inputs: OccupancyInputs, working: Working) -> Term:
    row = occupancies()[inputs.building]
    if inputs.people and not (inputs.floor_area or inputs.usable or inputs.area_per_person):
        return term(inputs.people)
    if inputs.people or not inputs.floor_area:
        raise InputError("give either `people`, or `floor_area` (with any `usable` and `area_per_person`)")
    occupied = term(inputs.floor_area, "area") * term(inputs.usable or row.usable or 1.0, "ratio")
    if not (inputs.usable or row.usable):
        working.note(f"The table has no usable share for {inputs.building}, so the whole floor counts; see `usable`.")
    if inputs.area_per_person:
        return occupied / term(inputs.area_per_person, "area")
    if row.density is None:
        raise InputError(f"the table has no density for {inputs.building}; give `people` or `area_per_person`")
    return occupied * term(row.density, "per-area")


@dataclass(slots=True, kw_only=True)
class PeakCoefficientInputs:
    """Peak flow of housing, from your peak coefficient."""

    households: float = key(Number(POSITIVE), "How many", required=True)
    kp: float = key(Number(POSITIVE), "Peak flow over mean flow", required=True)
    daily_use: float = key(DAILY_USE, "Of one person; usually 250 to 300 L", "300 L")
    people: float = key(Number(POSITIVE), "In a household; usually 3 to 5", "5")
    hours: float = key(_HOURS, "Of use in a day; usually 10 to 18 h", "10 h")


def peak_coefficient(inputs: PeakCoefficientInputs) -> Calculation:
    """Peak flow = kp × households × people × use of each person / hours of use."""
    working = Working(f"Peak flow of {inputs.households:g} households, by a peak coefficient")
    formula = term(inputs.households) * term(inputs.daily_use, "litres") * term(inputs.people)
    daily = working.step("daily_use", "Daily use = households × use of each person × people", formula, "litres")
    peak = term(inputs.kp) * daily / term(inputs.hours, "hours")
    working.step("peak_flow", "Peak flow = kp × daily use / hours", peak, "hourly", "flow")
    return working.calculation


@dataclass(slots=True, kw_only=True)
class SmallSupplyInputs:
    """Daily use of a building on a small supply."""

    building: str = key(Choice(*SMALL_SUPPLY_USE), "The type of building", required=True)
    people: float = key(Number(POSITIVE), "How many", required=True)
    daily_use: float | None = key(DAILY_USE, "Of one person; by default the top of the table's range")


def small_supply(inputs: SmallSupplyInputs) -> Calculation:
    working = Working(f"Small supply: {inputs.building}")
    least, most = SMALL_SUPPLY_USE[inputs.building]  # litres a person a day
    daily = term(inputs.daily_use or most / 1000, "litres") * term(inputs.people)
    working.step("daily_use", "Daily use = use of each × people", daily, "litres", "volume")
    working.step("min_pressure", "Pressure at each service branch", term(_BRANCH_PRESSURE, "pressure"), "pressure")
    working.note(f"The handbooks give {least} to {most} L a person a day.")
    return working.calculation


def _checked_counts(counts: dict[str, int] | None) -> dict[str, int]:
    """The counts that are not zero. An unknown fixture is an error."""
    known = fixtures("public")
    if unknown := [name for name in counts or {} if name not in known]:
        raise InputError(Problem(f"unknown fixture {quoted(name)}{nearest(name, known)}") for name in unknown)
    return {name: count for name, count in (counts or {}).items() if count}
