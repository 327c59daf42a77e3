"""The pump and its keys. Values are SI: m, m³/s, Pa gauge, and heads in m of the liquid."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, final

from netpump.errors import InputError, quoted
from netpump.model.curves.curve import Curve, CurveForm
from netpump.model.elements.links import Link
from netpump.model.elements.shared_forms import BORE, COUNT, FLOW, ONE_OR_MORE, PRESSURE
from netpump.model.values.forms import (
    NOT_NEGATIVE,
    POSITIVE,
    AsGiven,
    Bounds,
    Form,
    Measured,
    Number,
)
from netpump.model.values.keys import Nested, key
from netpump.model.values.name_forms import Choice, catalogue_name
from netpump.physics.performance import TRIM_FLOW_EXPONENT
from netpump.units import kinds
from netpump.units.registry import Quantity

_EFFICIENCY = Measured(kinds.RATIO, Bounds(least=0.01, most=1))


@dataclass(slots=True, kw_only=True)
class Control:
    """What an inverter set holds: a pressure at a node, or a flow.

    `control: index-run` holds the index at its minimum.
    """

    node: str | None = key(Form(), "Where the pressure is held; by default the pump's outlet")
    pressure: float | None = key(PRESSURE, "The pressure to hold")
    flow: float | None = key(FLOW, "The flow to hold")

    @property
    def on_index_run(self) -> bool:
        return self.pressure is None and self.flow is None


class ControlForm(Nested):
    """The keys of a `Control`, or the word `index-run`."""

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


@final
@dataclass(slots=True, kw_only=True)
class Pump(Link):
    """One pump, or a set of like ones. With no curve, netpump finds its duty."""

    kind = "pump"
    section = "pumps"
    curve: Curve | None = key(CurveForm(Curve), "Of one pump")
    design_flow: float | None = key(FLOW, "What the whole set must deliver into a tank or round a circuit")
    design_head: float | None = key(Measured(kinds.HEAD, POSITIVE), "Its share of the duty of pumps in line")
    count: int = key(ONE_OR_MORE, "Duty pumps", "1")
    standby: int = key(COUNT, "Standby pumps, which do not run", "0")
    arrangement: str = key(Choice("parallel", "series"), "Of the duty pumps", "parallel")
    speed: Quantity | None = key(
        AsGiven(kinds.SPEED, NOT_NEGATIVE), "A percentage or rpm; under `control`, the top speed"
    )
    impeller: float | None = key(BORE, "Its diameter, where that differs from the curve's")
    trim_law: str = key(Choice(*TRIM_FLOW_EXPONENT), "How flow follows the impeller", "affinity")
    stages: int | None = key(ONE_OR_MORE, "Where that differs from the curve's")
    suction: str = key(Choice("single", "double"), "`double` puts two of the curve's impellers back to back", "single")
    npshr: float | None = key(Measured(kinds.HEAD, NOT_NEGATIVE), "NPSH required, where the curve has none")
    efficiency: float | None = key(_EFFICIENCY, "Where the curve has none")
    drive_efficiency: float = key(_EFFICIENCY, "Of a belt or gear between motor and pump", "100 %")
    motor: float | None = key(Measured(kinds.POWER, POSITIVE), "The rating of each motor, to be checked")
    poles: int | None = key(Number(Bounds(least=2, most=48), whole=True), "Of the motor; by default from the speed")
    min_suction_pressure: float | None = key(PRESSURE, "At its inlet; 0 gauge where another pump feeds it")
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

    @property
    def has_bore(self) -> bool:
        return False

    @property
    def straight_length(self) -> float:
        return 0.0

    @property
    def is_one_way(self) -> bool:
        return True

    @property
    def title(self) -> str:
        return "pump"
