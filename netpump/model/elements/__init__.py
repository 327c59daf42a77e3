"""The keys of each kind of node and link. Values are SI: m, m³/s, Pa gauge, and heads in m of the liquid."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, get_args

from netpump.errors import InputError, quoted
from netpump.model.controls import SETTING
from netpump.model.curves.curve import Curve, CurveForm
from netpump.model.values.forms import (
    NOT_NEGATIVE,
    POSITIVE,
    AsGiven,
    Bounds,
    Coefficient,
    CountOrFlag,
    Flag,
    Form,
    Measured,
    Number,
    Position,
)
from netpump.model.values.keys import Listed, Nested, key
from netpump.model.values.name_forms import Choice, Counts, Name, NominalSize, catalogue_name
from netpump.model.values.series import LossCurve, OpeningCurve, Vertices, VolumeCurve
from netpump.physics.performance import TRIM_FLOW_EXPONENT
from netpump.units import kinds
from netpump.units.registry import Quantity

_HEIGHT = Measured(kinds.LENGTH, Bounds(least=-1e6, most=1e6))
_LEVEL = Measured(kinds.LENGTH, NOT_NEGATIVE)
_BORE = Measured(kinds.BORE, Bounds(least=1e-9))
_FLOW = Measured(kinds.FLOW, Bounds(least=1e-12))
_PRESSURE = Measured(kinds.PRESSURE)
_EFFICIENCY = Measured(kinds.RATIO, Bounds(least=0.01, most=1))
_STATUS = Choice("open", "closed")
_COUNT = Number(NOT_NEGATIVE, whole=True)
_ONE_OR_MORE = Number(Bounds(least=1, most=1000), whole=True)
VALVE_TYPES = (
    "pressure-reducing",
    "pressure-sustaining",
    "flow-control",
    "check",
    "throttle",
    "float",
    "pressure-breaker",
    "general-purpose",
    "positional",
)


@dataclass(slots=True, kw_only=True)
class Node:
    """Every node."""

    kind: ClassVar[str]
    section: ClassVar[str]
    id: str
    elevation: float = key(_HEIGHT, "Above any one datum", "0 m")
    label: str | None = key(Form(), "Shown beside the id")
    position: tuple[float, float] | None = key(Position(), "Where to draw it on a plan")
    note: str | None = key(Form(), "A remark, kept but not shown")


@dataclass(slots=True, kw_only=True)
class Tank(Node):
    """A free or pressurised surface."""

    kind = "tank"
    section = "tanks"
    level: float = key(_HEIGHT, "The surface is `elevation` + `level`", "0 m")
    pressure: float = key(_PRESSURE, "Over the surface", "0 bar")
    diameter: float | None = key(Measured(kinds.LENGTH, POSITIVE), "Over time; with no size the level never moves")
    area: float | None = key(Measured(kinds.AREA, POSITIVE), "In plan, in place of `diameter`")
    min_level: float | None = key(_LEVEL, "The tank is empty here")
    max_level: float | None = key(_LEVEL, "The tank is full here")
    volume_curve: VolumeCurve | None = key(Nested(VolumeCurve), "For any other shape; it replaces `diameter`")
    min_volume: float | None = key(Measured(kinds.VOLUME, NOT_NEGATIVE), "Held at `min_level`; kept for EPANET")
    overflow: bool = key(Flag(), "When full it spills; otherwise its inlets shut", "false")
    pattern: str | None = key(Form(), "With no size: multiplies the height of its surface over time")

    @property
    def has_size(self) -> bool:
        return bool(self.diameter or self.area or self.volume_curve)


@dataclass(slots=True, kw_only=True)
class Main(Node):
    """A town supply."""

    kind = "main"
    section = "mains"
    pressure: float = key(_PRESSURE, "With nothing flowing", required=True)
    residual_pressure: float | None = key(_PRESSURE, "In a flow test")
    at_flow: float | None = key(_FLOW, "The flow of that test")


@dataclass(slots=True, kw_only=True)
class Junction(Node):
    """Where links meet."""

    kind = "junction"
    section = "junctions"
    min_pressure: float | None = key(_PRESSURE, "The least pressure that it needs")
    max_pressure: float | None = key(_PRESSURE, "The most, flowing or at rest")


@dataclass(slots=True, kw_only=True)
class Demand:
    """One of several fixed draws at an outlet."""

    flow: float = key(Measured(kinds.FLOW), "Negative for an inflow", required=True)
    pattern: str | None = key(Form(), "Multiplies it over time; by default the outlet's")
    category: str | None = key(Form(), "What it is for")


@dataclass(slots=True, kw_only=True)
class Emitter:
    """An opening that passes `flow` × (p / `at_pressure`)^`exponent`. Unlike a nozzle, it needs no least pressure."""

    flow: float = key(Measured(kinds.FLOW, POSITIVE), "What it passes at `at_pressure`", required=True)
    at_pressure: float = key(Measured(kinds.PRESSURE, POSITIVE), "The pressure of that flow", required=True)
    exponent: float = key(Number(Bounds(least=0.05, most=5)), "0.5 for an orifice; more for a crack", "0.5")
    backflow: bool = key(Flag(), "Below zero gauge it draws liquid in", "false")


@dataclass(slots=True, kw_only=True)
class Outlet(Junction):
    """Where liquid leaves. What its keys draw adds up. Pipes may run on from it."""

    kind = "outlet"
    section = "outlets"
    flow: float | None = key(Measured(kinds.FLOW), "A fixed draw, by volume or mass; negative for an inflow")
    k_factor: float | None = key(Measured(kinds.K_FACTOR, POSITIVE), "A nozzle: Q = K·√p")
    fixture: str | None = key(Name(), "Its load and pressure limits; beside `flow` or `k_factor`, the limits alone")
    count: int = key(_COUNT, "How many of `fixture`", "1")
    fixtures: dict[str, int] | None = key(Counts(), "Several kinds of fixture")
    fixture_units: float = key(Number(NOT_NEGATIVE), "A load for Hunter's curve", "0")
    flush_valves: int = key(
        CountOrFlag(NOT_NEGATIVE, whole=True), "How many flush valves those units hold, or `true`", "0"
    )
    dwellings: float = key(Number(NOT_NEGATIVE), "A load for the BL housing formula", "0")
    status: str = key(_STATUS, "A closed outlet draws nothing", "open")
    pattern: str | None = key(
        Form(), "Multiplies `flow`, and in `simulate` its design flow; by default `demand.pattern`"
    )
    demands: tuple[Demand, ...] | None = key(Listed(Nested(Demand)), "More fixed draws, each with its own pattern")
    emitter: Emitter | None = key(Nested(Emitter), "A leak or dripper, whose flow follows a power of the pressure")


@dataclass(slots=True, kw_only=True)
class Link:
    """Every link.

    `from` and `to` name its nodes; their order sets the sign of the flow, and the way of a one-way link.
    """

    kind: ClassVar[str]
    section: ClassVar[str]
    id: str
    start: str
    end: str
    status: str = key(_STATUS, "A closed link passes nothing", "open")
    label: str | None = key(Form(), "Shown beside the id")
    note: str | None = key(Form(), "A remark, kept but not shown")
    vertices: tuple[tuple[float, float], ...] | None = key(Vertices(), "Its bends on a plan, from `from` to `to`")


@dataclass(slots=True, kw_only=True)
class SizedLink(Link):
    """Pipes, fittings and valves."""

    size: str | None = key(NominalSize(), "`DN50`, `50A` or `2 in`; for a pipe, `auto` lets `netpump size` choose")
    material: str = key(Name(), "Gives the bore of the size, and the roughness", "steel")
    diameter: float | None = key(_BORE, "The bore; beside `size` it replaces the catalogue's")


@dataclass(slots=True, kw_only=True)
class Pipe(SizedLink):
    """A straight length with its fittings."""

    kind = "pipe"
    section = "pipes"
    length: float = key(Measured(kinds.LENGTH, NOT_NEGATIVE), "The straight length", required=True)
    roughness: float | None = key(Measured(kinds.BORE, NOT_NEGATIVE), "For the Darcy formulas")
    c: float | None = key(Number(Bounds(least=1e-3)), "For Hazen-Williams")
    manning: float | None = key(Number(POSITIVE), "Manning's n, for `chezy-manning`")
    friction_factor: float | None = key(Number(POSITIVE), "A fixed Darcy factor, which replaces the formula")
    fittings: dict[str, int] | None = key(Counts(), "A `check-valve` or `foot-valve` also makes the pipe one-way")
    equivalent_length: float = key(Measured(kinds.LENGTH, NOT_NEGATIVE), "Added to the fittings' length", "0 m")
    k: float = key(Number(NOT_NEGATIVE), "Velocity heads, added to the fittings'", "0")
    loss_factor: float | None = key(Number(POSITIVE), "Multiplies the whole loss, in place of `method.loss_factor`")
    gradient: float | None = key(
        Measured(kinds.GRADIENT, POSITIVE), "A reading from a chart, which replaces the formula"
    )
    at_flow: float | None = key(_FLOW, "The flow of that reading")
    one_way: bool = key(Flag(), "It stops reverse flow, with no loss for a valve", "false")
    leak_area: float | None = key(Measured(kinds.AREA, NOT_NEGATIVE), "Of all its cracks, at no pressure")
    leak_expansion: float | None = key(Measured(kinds.AREA, NOT_NEGATIVE), "What that grows by for each metre of head")


@dataclass(slots=True, kw_only=True)
class Fitting(SizedLink):
    """A fitting as a link of its own, to show the pressure on each side."""

    kind = "fitting"
    section = "fittings"
    type: str = key(Name(), "Which fitting", required=True)
    count: int = key(_ONE_OR_MORE, "How many, in line", "1")


@dataclass(slots=True, kw_only=True)
class Equipment(Link):
    """A coil, meter, hose or strainer."""

    kind = "equipment"
    section = "equipment"
    loss: float | None = key(
        Measured(kinds.HEAD, NOT_NEGATIVE), "With `at_flow` it grows with flow squared; alone it is constant"
    )
    at_flow: float | None = key(_FLOW, "The flow at which it loses `loss`; by default `design_flow`")
    kv: float | None = key(Coefficient("m3/h"), "m³/h of water at a drop of 1 bar, in place of `loss`")
    design_flow: float | None = key(_FLOW, "Makes it a terminal that needs this flow")


@dataclass(slots=True, kw_only=True)
class Valve(SizedLink):
    """A valve that regulates, checks or throttles. With no `k`, `kv` or `cv` it loses nothing when open."""

    kind = "valve"
    section = "valves"
    type: str = key(
        Choice(*VALVE_TYPES), "A pressure is held at `to` when reducing, at `from` when sustaining", required=True
    )
    status: str = key(
        Choice("open", "closed", "fully-open"), "A `fully-open` valve ignores its setting, and passes both ways", "open"
    )
    setting: Quantity = key(
        SETTING,
        "The pressure that it holds or breaks, the flow that it limits to, the opening of a `positional` valve, or "
        "the level that a `float` valve keeps in the tank at `to` (by default its `max_level`)",
    )
    k: float | None = key(Number(NOT_NEGATIVE), "Velocity heads lost when open; needs `size` or `diameter`")
    kv: float | None = key(Coefficient("m3/h"), "m³/h of water at a drop of 1 bar")
    cv: float | None = key(Coefficient("gpm"), "US gpm of water at a drop of 1 psi")
    open_k: float | None = key(Number(NOT_NEGATIVE), "Of a `throttle` valve, in place of `k` while it is `fully-open`")
    loss_curve: LossCurve | None = key(Nested(LossCurve), "Of a `general-purpose` valve")
    opening_curve: OpeningCurve | None = key(
        Nested(OpeningCurve), "Of a `positional` valve; by default a straight line"
    )


@dataclass(slots=True, kw_only=True)
class Control:
    """What an inverter set holds: a pressure at a node, or a flow.

    `control: index-run` holds the index at its minimum.
    """

    node: str | None = key(Form(), "Where the pressure is held; by default the pump's outlet")
    pressure: float | None = key(_PRESSURE, "The pressure to hold")
    flow: float | None = key(_FLOW, "The flow to hold")

    @property
    def on_index_run(self) -> bool:
        return self.pressure is None and self.flow is None


class ControlForm(Nested):
    def read(self, value: Any) -> Any:
        if isinstance(value, str) and catalogue_name(value) == "index-run":
            return "index-run"
        values = super().read(value) if isinstance(value, Mapping) else {}
        if set(values) not in ({"node", "pressure"}, {"pressure"}, {"flow"}):
            raise InputError(f"expected {{node: ..., pressure: ...}}, {{flow: ...}} or index-run, not {quoted(value)}")
        return values

    def si(self, value: Any, ambient: Any) -> Any:
        return super().si({} if value == "index-run" else value, ambient)

    def write(self, value: Any) -> Any:
        return value if value == "index-run" else super().write(value)

    def describe(self) -> str:
        return "mapping, or `index-run`"


@dataclass(slots=True, kw_only=True)
class Pump(Link):
    """One pump, or a set of like ones. With no curve, netpump finds its duty."""

    kind = "pump"
    section = "pumps"
    curve: Curve | None = key(CurveForm(Curve), "Of one pump")
    design_flow: float | None = key(_FLOW, "What the whole set must deliver into a tank or round a circuit")
    design_head: float | None = key(Measured(kinds.HEAD, POSITIVE), "Its share of the duty of pumps in line")
    count: int = key(_ONE_OR_MORE, "Duty pumps", "1")
    standby: int = key(_COUNT, "Standby pumps, which do not run", "0")
    arrangement: str = key(Choice("parallel", "series"), "Of the duty pumps", "parallel")
    speed: Quantity = key(AsGiven(kinds.SPEED, NOT_NEGATIVE), "A percentage or rpm; under `control`, the top speed")
    impeller: float | None = key(_BORE, "Its diameter, where that differs from the curve's")
    trim_law: str = key(Choice(*TRIM_FLOW_EXPONENT), "How flow follows the impeller", "affinity")
    stages: int | None = key(_ONE_OR_MORE, "Where that differs from the curve's")
    suction: str = key(Choice("single", "double"), "`double` puts two of the curve's impellers back to back", "single")
    npshr: float | None = key(Measured(kinds.HEAD, NOT_NEGATIVE), "NPSH required, where the curve has none")
    efficiency: float | None = key(_EFFICIENCY, "Where the curve has none")
    drive_efficiency: float = key(_EFFICIENCY, "Of a belt or gear between motor and pump", "100 %")
    motor: float | None = key(Measured(kinds.POWER, POSITIVE), "The rating of each motor, to be checked")
    poles: int | None = key(Number(Bounds(least=2, most=48), whole=True), "Of the motor; by default from the speed")
    min_suction_pressure: float | None = key(_PRESSURE, "At its inlet; 0 gauge where another pump feeds it")
    control: Control | None = key(ControlForm(Control), "What its inverter holds")
    max_head: float | None = key(Measured(kinds.HEAD, POSITIVE), "One pump at full speed cannot start against more")
    pattern: str | None = key(Form(), "Its speed over time, as a ratio, in place of `speed`; 0 stops it")
    tariff: float | None = key(Number(NOT_NEGATIVE), "The price of its kWh, in place of `site.tariff`")
    tariff_pattern: str | None = key(Form(), "In place of `site.tariff_pattern`")
    type: str | None = key(Form(), "For the schedule, such as `end-suction` or `self-priming`")
    motor_efficiency: float | None = key(
        _EFFICIENCY, "For yearly energy, by default a typical motor's; `simulate` counts it only where it is given"
    )
    yearly_hours: float | None = key(Number(Bounds(above=0, most=8784)), "Hours run in a year, for yearly energy")


# Closed sets: code that treats the kinds differently matches on these, and ends in `assert_never`.
AnyNode = Tank | Main | Junction | Outlet
AnyLink = Pipe | Fitting | Equipment | Valve | Pump
NODE_TYPES: tuple[type[AnyNode], ...] = get_args(AnyNode)
LINK_TYPES: tuple[type[AnyLink], ...] = get_args(AnyLink)
NODE_KINDS, LINK_KINDS = {node.kind for node in NODE_TYPES}, {link.kind for link in LINK_TYPES}
BY_KIND: dict[str, Any] = {node.kind: node for node in NODE_TYPES} | {link.kind: link for link in LINK_TYPES}
BY_SECTION: dict[str, Any] = {record.section: record for record in BY_KIND.values()}
