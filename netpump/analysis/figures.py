"""The figures of a result, declared once. Inside netpump they hold SI numbers; a user is handed them as quantities.

A figure's JSON key is its name with its unit's suffix.
"""

import dataclasses
import math
from dataclasses import dataclass
from enum import Enum
from functools import cache
from typing import TYPE_CHECKING, Any, Generic

from typing_extensions import TypeVar

from netpump.units.registry import Q_, Quantity

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

# A record of figures is `Record[float]` inside netpump, and a plain `Record`, of quantities, once a user has it.
Figure = TypeVar("Figure", default=Quantity)
# Likewise a solved network in a record: an `Assessment` inside netpump, and a `Result` for a user.
Solved = TypeVar("Solved", default=Any)

# By the suffix of a JSON key.
SI_UNITS = {"m": "meter", "m3s": "meter**3/second", "pa": "pascal", "ms": "meter/second", "w": "watt"}
SI_UNITS |= {"m2": "meter**2", "m3": "meter**3", "s": "second", "j": "joule", "rps": "rps", "hz": "hertz"}
SI_UNITS |= {"v": "volt", "a": "ampere", "k": "kelvin", "kgm3": "kilogram/meter**3", "m2s": "meter**2/second"}


def figure(suffix: str) -> Any:
    """Declare a field of a result as a figure in the SI unit that has this suffix."""
    return dataclasses.field(default=None, metadata={"suffix": suffix})


@dataclass(frozen=True, slots=True, kw_only=True)
class NodeResult(Generic[Figure]):
    """`head` and `pressure` (gauge) are None where the node is cut off.

    `demand` is what flows in less what flows out, so it is negative at a source. `diversity` is the part of that which
    only makes design flows meet at a tee, and is never drawn.
    """

    head: Figure | None = figure("m")
    pressure: Figure | None = figure("pa")
    demand: Figure = figure("m3s")
    diversity: Figure = figure("m3s")


@dataclass(frozen=True, slots=True, kw_only=True)
class LinkResult(Generic[Figure]):
    """`flow` is positive from `from` to `to`, and `headloss` is the head at `from` less that at `to`.

    `velocity` is a speed, for links with a bore; `total_length` holds the fittings. A terminal at its design flow has
    the drop of its balancing valve, as `balancing_head` and as `balancing_kv` in m³/h.
    """

    flow: Figure = figure("m3s")
    headloss: Figure | None = figure("m")
    status: str
    velocity: Figure | None = figure("ms")
    total_length: Figure | None = figure("m")
    balancing_head: Figure | None = figure("m")
    balancing_kv: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class PumpResult(Generic[Figure]):
    """`flow`, `head` and `shaft_power` are of the whole set, and `motor` is the rating of each.

    head = static_head + suction_loss + discharge_loss + residual_head − upstream_head, along `suction_path`, the pump
    and `discharge_path`, to `index`. `upstream_head` is what the other pumps on that run add.

    `best_efficiency_ratio` is each pump's flow over its best-efficiency flow at this speed, and `suction_bore` the
    standard bore for that flow. The `viscosity_` figures are ANSI/HI 9.6.7's B, C_Q, C_H and C_η, where they apply.
    `crest` is the top of a siphon on its discharge, and `priming_head` what the pump must give to fill that.
    """

    flow: Figure = figure("m3s")
    head: Figure = figure("m")
    running: int = 0
    speed_ratio: float | None = None
    trim_ratio: float | None = None
    efficiency: float | None = None
    efficiency_is_estimate: bool = False
    shaft_power: Figure | None = figure("w")
    motor: Figure | None = figure("w")
    npsha: Figure | None = figure("m")
    npshr: Figure | None = figure("m")
    suction_lift: Figure | None = figure("m")
    max_suction_lift: Figure | None = figure("m")
    suction_bore: Figure | None = figure("m")
    best_efficiency_ratio: float | None = None
    viscosity_b: float | None = None
    viscosity_flow_factor: float | None = None
    viscosity_head_factor: float | None = None
    viscosity_efficiency_factor: float | None = None
    index: str | None = None
    suction_path: list[str] | None = None
    discharge_path: list[str] | None = None
    static_head: Figure | None = figure("m")
    suction_loss: Figure | None = figure("m")
    discharge_loss: Figure | None = figure("m")
    residual_head: Figure | None = figure("m")
    upstream_head: Figure | None = figure("m")
    crest: str | None = None
    priming_head: Figure | None = figure("m")
    case: str = "peak"


@dataclass(frozen=True, slots=True, kw_only=True)
class IndexRun(Generic[Figure]):
    """The links from the source to `index`, pumps included.

    `margin` is the least in the network, where a minimum is set.
    """

    index: str | None
    links: list[str]
    margin: Figure | None = figure("pa")


def in_quantities(figures: "DataclassInstance") -> Any:
    """The same figures, with their units."""
    changes = {
        name: Q_(value, _unit(suffix))
        for name, _, suffix in _layout(type(figures))
        if suffix and (value := getattr(figures, name)) is not None
    }
    return dataclasses.replace(figures, **changes)


def in_json(figures: "DataclassInstance") -> dict[str, Any]:
    """Figures in SI under their JSON keys."""
    return {key: plain(getattr(figures, name)) for name, key, _ in _layout(type(figures))}


def plain(value: Any) -> Any:
    """None for a number that has no value, and plain text for a member of an enum."""
    if isinstance(value, Enum):
        return value.value
    return (float(value) + 0.0 if math.isfinite(value) else None) if isinstance(value, float) else value


@cache
def _layout(figures: type) -> list[tuple[str, str, str]]:
    suffixes = {field.name: field.metadata.get("suffix", "") for field in dataclasses.fields(figures)}
    return [(name, f"{name}_{suffix}" if suffix else name, suffix) for name, suffix in suffixes.items()]


@cache
def _unit(suffix: str) -> Any:
    return Q_(1.0, SI_UNITS[suffix]).units
