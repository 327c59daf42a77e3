"""The kinds of node and their keys. Values are SI: m, m³/s, Pa gauge, and heads in m of the liquid."""

from dataclasses import dataclass
from typing import ClassVar

from netpump.model.elements.shared_forms import COUNT, FLOW, PRESSURE, STATUS
from netpump.model.values.forms import (
    NOT_NEGATIVE,
    POSITIVE,
    Bounds,
    CountOrFlag,
    Flag,
    Form,
    Measured,
    Number,
    Position,
)
from netpump.model.values.keys import Listed, Nested, key
from netpump.model.values.name_forms import Counts, Name
from netpump.model.values.series import VolumeCurve
from netpump.units import kinds

_HEIGHT = Measured(kinds.LENGTH, Bounds(least=-1e6, most=1e6))
_LEVEL = Measured(kinds.LENGTH, NOT_NEGATIVE)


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
    pressure: float = key(PRESSURE, "Over the surface", "0 bar")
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
    pressure: float = key(PRESSURE, "With nothing flowing", required=True)
    residual_pressure: float | None = key(PRESSURE, "In a flow test")
    at_flow: float | None = key(FLOW, "The flow of that test")


@dataclass(slots=True, kw_only=True)
class Junction(Node):
    """Where links meet."""

    kind = "junction"
    section = "junctions"
    min_pressure: float | None = key(PRESSURE, "The least pressure that it needs")
    max_pressure: float | None = key(PRESSURE, "The most, flowing or at rest")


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
    count: int = key(COUNT, "How many of `fixture`", "1")
    fixtures: dict[str, int] | None = key(
        Counts(), "Several kinds of fixture; beside `flow` or `k_factor`, their limits alone"
    )
    fixture_units: float = key(Number(NOT_NEGATIVE), "A load for Hunter's curve", "0")
    flush_valves: int = key(
        CountOrFlag(NOT_NEGATIVE, whole=True), "How many flush valves those units hold, or `true`", "0"
    )
    dwellings: float = key(Number(NOT_NEGATIVE), "A load for the BL housing formula", "0")
    status: str = key(STATUS, "A closed outlet draws nothing", "open")
    pattern: str | None = key(
        Form(), "Multiplies `flow`, and in `simulate` its design flow; by default `demand.pattern`"
    )
    demands: tuple[Demand, ...] | None = key(Listed(Nested(Demand)), "More fixed draws, each with its own pattern")
    emitter: Emitter | None = key(Nested(Emitter), "A leak or dripper, whose flow follows a power of the pressure")
