"""The kinds of link and their keys, except for the pump. Values are SI: m, m³/s, Pa gauge, and heads in m.

`Link` is not an `ABC`, which would slow every `isinstance`. Each kind is marked `final` instead, so that mypy reports
any abstract member that it lacks.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal, assert_never, final, get_args

from netpump.model.controls import SETTING
from netpump.model.elements.shared_forms import BORE, FLOW, ONE_OR_MORE, STATUS
from netpump.model.values.forms import (
    NOT_NEGATIVE,
    POSITIVE,
    Bounds,
    Coefficient,
    Flag,
    Form,
    Measured,
    Number,
)
from netpump.model.values.keys import Nested, key
from netpump.model.values.name_forms import Choice, Counts, Name, NominalSize
from netpump.model.values.series import LossCurve, OpeningCurve, Vertices
from netpump.units import kinds
from netpump.units.registry import Quantity

ValveType = Literal[
    "pressure-reducing",
    "pressure-sustaining",
    "flow-control",
    "check",
    "throttle",
    "float",
    "pressure-breaker",
    "general-purpose",
    "positional",
]
VALVE_TYPES: tuple[ValveType, ...] = get_args(ValveType)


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
    status: str = key(STATUS, "A closed link passes nothing", "open")
    label: str | None = key(Form(), "Shown beside the id")
    note: str | None = key(Form(), "A remark, kept but not shown")
    vertices: tuple[tuple[float, float], ...] | None = key(Vertices(), "Its bends on a plan, from `from` to `to`")

    @property
    @abstractmethod
    def has_bore(self) -> bool:
        """Whether the liquid has a known velocity in it. Such a link has an entry in `Model.conduits`."""

    @property
    @abstractmethod
    def straight_length(self) -> float:
        """Its length in m, without the equivalent length of any fittings."""

    @property
    @abstractmethod
    def is_one_way(self) -> bool:
        """Whether its own keys stop reverse flow. `Model.is_one_way` also counts a check valve among its fittings."""

    @property
    @abstractmethod
    def title(self) -> str:
        """What it is, in words for a table or a message, such as "pressure-reducing valve"."""


@dataclass(slots=True, kw_only=True)
class SizedLink(Link):
    """Pipes, fittings and valves."""

    size: str | None = key(NominalSize(), "`DN50`, `50A` or `2 in`; for a pipe, `auto` lets `netpump size` choose")
    material: str = key(Name(), "Gives the bore of the size, and the roughness", "steel")
    diameter: float | None = key(BORE, "The bore; beside `size` it replaces the catalogue's")


@final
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
    at_flow: float | None = key(FLOW, "The flow of that reading")
    one_way: bool = key(Flag(), "It stops reverse flow, with no loss for a valve", "false")
    leak_area: float | None = key(Measured(kinds.AREA, NOT_NEGATIVE), "Of all its cracks, at no pressure")
    leak_expansion: float | None = key(Measured(kinds.AREA, NOT_NEGATIVE), "What that grows by for each metre of head")

    @property
    def has_bore(self) -> bool:
        return True

    @property
    def straight_length(self) -> float:
        return self.length

    @property
    def is_one_way(self) -> bool:
        return self.one_way

    @property
    def title(self) -> str:
        return "pipe"


@final
@dataclass(slots=True, kw_only=True)
class Fitting(SizedLink):
    """A fitting as a link of its own, to show the pressure on each side."""

    kind = "fitting"
    section = "fittings"
    type: str = key(Name(), "Which fitting", required=True)
    count: int = key(ONE_OR_MORE, "How many, in line", "1")

    @property
    def has_bore(self) -> bool:
        return True

    @property
    def straight_length(self) -> float:
        return 0.0

    @property
    def is_one_way(self) -> bool:
        return False

    @property
    def title(self) -> str:
        return self.type


@final
@dataclass(slots=True, kw_only=True)
class Equipment(Link):
    """A coil, meter, hose or strainer."""

    kind = "equipment"
    section = "equipment"
    loss: float | None = key(
        Measured(kinds.HEAD, NOT_NEGATIVE), "With `at_flow` it grows with flow squared; alone it is constant"
    )
    at_flow: float | None = key(FLOW, "The flow at which it loses `loss`; by default `design_flow`")
    kv: float | None = key(Coefficient("m3/h"), "m³/h of water at a drop of 1 bar, in place of `loss`")
    design_flow: float | None = key(FLOW, "Makes it a terminal that needs this flow")

    @property
    def has_bore(self) -> bool:
        return False

    @property
    def straight_length(self) -> float:
        return 0.0

    @property
    def is_one_way(self) -> bool:
        return False

    @property
    def title(self) -> str:
        return "equipment"


@final
@dataclass(slots=True, kw_only=True)
class Valve(SizedLink):
    """A valve that regulates, checks or throttles. With no `k`, `kv` or `cv` it loses nothing when open."""

    kind = "valve"
    section = "valves"
    type: ValveType = key(
        Choice(*VALVE_TYPES), "A pressure is held at `to` when reducing, at `from` when sustaining", required=True
    )
    status: str = key(
        Choice("open", "closed", "fully-open"), "A `fully-open` valve ignores its setting, and passes both ways", "open"
    )
    setting: Quantity | None = key(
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

    @property
    def has_bore(self) -> bool:
        return bool(self.size or self.diameter)

    @property
    def straight_length(self) -> float:
        return 0.0

    @property
    def is_one_way(self) -> bool:
        match self.type:
            case "check" | "pressure-reducing" | "pressure-sustaining":
                return self.status != "fully-open"
            case "flow-control" | "throttle" | "float" | "pressure-breaker" | "general-purpose" | "positional":
                return False
            case _:
                assert_never(self.type)

    @property
    def title(self) -> str:
        return f"{self.type} valve"
