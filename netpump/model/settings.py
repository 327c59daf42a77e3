"""The keys that hold for a whole network. Values are SI."""

from dataclasses import dataclass
from typing import Literal, assert_never, get_args

from netpump.catalogue.fittings import TABLES
from netpump.catalogue.limits import PRESSURE_BY_BUILDING, VELOCITY_BY_SERVICE
from netpump.model.controls import Rule, Switch
from netpump.model.values.forms import NOT_NEGATIVE, POSITIVE, AsGiven, Bounds, Flag, Form, Measured, Number
from netpump.model.values.keys import Listed, Named, Nested, key
from netpump.model.values.name_forms import BySize, Choice, Name
from netpump.model.values.series import Clock, Factors
from netpump.physics.demand import DIN_1988
from netpump.units import kinds
from netpump.units.display import SYSTEMS
from netpump.units.registry import Quantity

FORMAT_VERSION = 1
FrictionMethod = Literal[
    "darcy-weisbach",
    "darcy-swamee-jain",
    "darcy-simple",
    "hazen-williams",
    "hazen-williams-nfpa",
    "chezy-manning",
]
FRICTION_METHODS: tuple[FrictionMethod, ...] = get_args(FrictionMethod)
# Each is defined in `model.demand.methods`.
DemandMethodName = Literal["hunter", "simultaneous", "din-1988", "sum"]
DEMAND_METHODS: tuple[DemandMethodName, ...] = get_args(DemandMethodName)
_SPAN = Measured(kinds.TIME, Bounds(least=0, most=1e10))
_STEP = Measured(kinds.TIME, Bounds(least=1, most=1e10))


@dataclass(slots=True, kw_only=True)
class Fluid:
    """The liquid. A property given here replaces that of the named liquid."""

    name: str | None = key(
        Name(), "`water` (the default), `seawater`, `ethylene-glycol`, `propylene-glycol`, or a name for your own"
    )
    temperature: float = key(Measured(kinds.TEMPERATURE), "Sets the properties of a named liquid", "20 degC")
    concentration: float | None = key(Measured(kinds.RATIO, NOT_NEGATIVE), "Of a glycol, by mass")
    density: float | None = key(Measured(kinds.DENSITY, Bounds(least=50, most=30000)), "Of your own liquid")
    specific_gravity: float | None = key(Number(Bounds(least=0.05, most=30)), "Density over 1000 kg/m³")
    viscosity: Quantity | None = key(AsGiven(kinds.VISCOSITY, POSITIVE), "Dynamic or kinematic")
    vapour_pressure: float | None = key(Measured(kinds.ABSOLUTE_PRESSURE, NOT_NEGATIVE), "Needed for NPSH")


@dataclass(slots=True, kw_only=True)
class Site:
    """Where the system stands."""

    altitude: float = key(Measured(kinds.LENGTH, Bounds(least=-5000, most=11000)), "Sets the atmosphere", "0 m")
    atmosphere: float | None = key(Measured(kinds.ABSOLUTE_PRESSURE, POSITIVE), "Replaces the altitude's pressure")
    frequency: float = key(Measured(kinds.FREQUENCY, POSITIVE), "Of the electrical supply", "50 Hz")
    voltage: float = key(Measured(kinds.VOLTAGE, POSITIVE), "Of the three-phase supply, between lines", "400 V")
    tariff: float | None = key(Number(NOT_NEGATIVE), "The price of a kWh, in any currency")
    tariff_pattern: str | None = key(Form(), "Multiplies that price over time")
    demand_charge: float | None = key(Number(NOT_NEGATIVE), "The price of each kW of the peak power in a simulation")


@dataclass(slots=True, kw_only=True)
class Method:
    """How losses, demands and motors are worked out."""

    friction: FrictionMethod = key(Choice(*FRICTION_METHODS), "The formula for pipe friction", "darcy-weisbach")
    fittings: str = key(Choice(*TABLES), "The table of fitting losses", "plumbing")
    demand: DemandMethodName = key(Choice(*DEMAND_METHODS), "How fixtures become design flows", "hunter")
    use: str = key(Choice("public", "private"), "Which column of fixture units", "public")
    fixture_loads: str = key(
        Choice("handbook", "ipc", "ipc-cold", "ipc-hot"), "Whose fixture units; `ipc` is the IPC's total", "handbook"
    )
    building: str | None = key(
        Choice(*DIN_1988), "The building type for `din-1988`; by default from `limits.building`, or else `homes`"
    )
    loss_factor: float = key(Number(POSITIVE), "Multiplies the loss of each pipe that has no factor of its own", "1")
    velocity_head: bool = key(Flag(), "Count the v²/2g that leaves the last pipe as a loss", "false")
    motors: str = key(Choice("jis", "iec", "nema"), "The series of motor ratings", "jis")
    motor_margin: float = key(Number(Bounds(least=1, most=3)), "Motor power over shaft power", "1.1")

    @property
    def wall_key(self) -> Literal["roughness", "c", "manning"] | None:
        """The key of a pipe that describes its wall to the friction formula, or None if the formula takes none."""
        match self.friction:
            case "darcy-weisbach" | "darcy-swamee-jain":
                return "roughness"
            case "hazen-williams" | "hazen-williams-nfpa":
                return "c"
            case "chezy-manning":
                return "manning"
            case "darcy-simple":
                return None
            case _:
                assert_never(self.friction)


@dataclass(slots=True, kw_only=True)
class Limits:
    """What the checks hold the network to. An element's own limit wins."""

    max_velocity: float | None = key(Measured(kinds.VELOCITY, POSITIVE), "In every pipe")
    min_velocity: float | None = key(Measured(kinds.VELOCITY, NOT_NEGATIVE), "In every pipe that flows")
    max_gradient: float | None = key(Measured(kinds.GRADIENT, POSITIVE), "Friction loss for each length of pipe")
    min_pressure: float | None = key(Measured(kinds.PRESSURE), "At outlets that draw; a stricter fixture wins")
    max_pressure: float | None = key(Measured(kinds.PRESSURE), "At outlets; a stricter fixture wins")
    npsh_margin: float = key(Measured(kinds.HEAD, NOT_NEGATIVE), "NPSH available over NPSH required", "0.5 m")
    service: str | None = key(Choice(*VELOCITY_BY_SERVICE), "Sets `max_velocity`, and warns of slow pipes")
    building: str | None = key(Choice(*PRESSURE_BY_BUILDING), "Sets `max_pressure`, except at fire outlets")


@dataclass(slots=True, kw_only=True)
class OwnMaterial:
    """A material of your own. Under a built-in name it changes just the keys that it gives."""

    c: float | None = key(Number(POSITIVE), "Hazen-Williams C")
    roughness: float | None = key(Measured(kinds.BORE, NOT_NEGATIVE), "For the Darcy formulas")
    manning: float | None = key(Number(POSITIVE), "Manning's n")
    sizes: dict[str, float] | None = key(BySize(kinds.BORE), "The bore of each nominal size")


@dataclass(slots=True, kw_only=True)
class OwnFitting:
    """A fitting of your own. Its length is used as it stands; `k` serves the sizes that have none."""

    lengths: dict[str, float] | None = key(BySize(kinds.LENGTH), "The equivalent length at each nominal size")
    equivalent_length: float | None = key(Measured(kinds.LENGTH, NOT_NEGATIVE), "One length for every size")
    k: float | None = key(Number(NOT_NEGATIVE), "Velocity heads lost")
    one_way: bool = key(Flag(), "It stops reverse flow", "false")


@dataclass(slots=True, kw_only=True)
class OwnFixture:
    """A fixture of your own. Under a built-in name it changes just the keys that it gives."""

    fixture_units: float | None = key(Number(NOT_NEGATIVE), "Its load; with none it draws its flow in full")
    flush_valve: bool | None = key(Flag(), "It selects the flush-valve column")
    flow: float | None = key(Measured(kinds.FLOW, NOT_NEGATIVE), "Of one, running")
    min_pressure: float | None = key(Measured(kinds.PRESSURE), "The least that it works at")
    max_pressure: float | None = key(Measured(kinds.PRESSURE), "The most that it bears")
    fire: str | None = key(Choice("hydrant", "sprinkler"), "Marks a fire outlet")


@dataclass(slots=True, kw_only=True)
class Catalogue:
    """Your own additions to the catalogues."""

    materials: dict[str, OwnMaterial] | None = key(Named(Nested(OwnMaterial)), "Pipe materials")
    fittings: dict[str, OwnFitting] | None = key(Named(Nested(OwnFitting)), "Fittings")
    fixtures: dict[str, OwnFixture] | None = key(Named(Nested(OwnFixture)), "Fixtures")


@dataclass(slots=True, kw_only=True)
class Time:
    """The clock of `simulate`, which counts whole seconds. With it, `solve` gives time 0, full and empty tanks too."""

    duration: float | None = key(_SPAN, "How long to simulate; by default a day")
    step: float = key(_STEP, "The longest time between two solves", "1 h")
    clock: int = key(Clock(), "The time of day at time 0", "00:00")
    pattern_step: float = key(_STEP, "How long each factor of a pattern lasts", "1 h")
    pattern_start: float = key(_SPAN, "How far into the patterns time 0 is", "0 h")
    report_step: float | None = key(_STEP, "The time between two results; by default `step`")
    report_start: float = key(_SPAN, "The time of the first result", "0 h")
    rule_step: float | None = key(_STEP, "The time between two tests of the rules; by default a tenth of a step")
    stepping: str = key(
        Choice("exact", "epanet"), "`epanet` keeps its two habits: late pattern changes, and late empty tanks", "exact"
    )


@dataclass(slots=True, kw_only=True)
class Demands:
    """What holds for every outlet's fixed flow. With a `required_pressure`, they fall as the pressure does."""

    pattern: str | None = key(Form(), "For outlets that name none")
    multiplier: float = key(Number(NOT_NEGATIVE), "Multiplies every fixed flow", "1")
    required_pressure: float | None = key(Measured(kinds.PRESSURE), "From here up, a demand is drawn in full")
    zero_flow_pressure: float = key(Measured(kinds.PRESSURE), "From here down, nothing is drawn", "0 bar")
    exponent: float = key(Number(Bounds(least=0.05, most=5)), "Between them, flow follows this power", "0.5")


@dataclass(slots=True, kw_only=True)
class Settings:
    """The top of a file."""

    title: str | None = key(Form(), "Heads the results and the drawing")
    units: str = key(Choice(*SYSTEMS), "How results are shown", "metric")
    fluid: Fluid = key(Nested(Fluid), "The liquid", "{}")
    site: Site = key(Nested(Site), "Altitude and electrical supply", "{}")
    method: Method = key(Nested(Method), "Formulas and tables", "{}")
    limits: Limits = key(Nested(Limits), "What the checks hold to", "{}")
    catalogue: Catalogue = key(Nested(Catalogue), "Your own materials, fittings and fixtures", "{}")
    time: Time | None = key(Nested(Time), "Duration and steps")
    demand: Demands = key(Nested(Demands), "A pattern, a multiplier and a pressure law for all fixed flows", "{}")
    patterns: dict[str, tuple[float, ...]] | None = key(
        Named(Factors(), name=Form()), "A factor for each `time.pattern_step`; a pattern repeats"
    )
    controls: tuple[Switch, ...] | None = key(Listed(Nested(Switch)), "Switches and timers; the last one wins")
    rules: dict[str, Rule] | None = key(Named(Nested(Rule), name=Form()), "Logic with several conditions")
    epanet: dict[str, tuple[str, ...]] | None = key(
        Named(Listed(Form()), name=Form()), "Lines of an .inp file that netpump does not use, by section, to write back"
    )
