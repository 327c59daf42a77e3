"""A pump's curve as its maker gives it, and the checks that refuse an impossible one."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from netpump.errors import InputError, Problem
from netpump.files.tree import origin_of
from netpump.model.curves.files import CurveFile, read_curve_file
from netpump.model.values.forms import NOT_NEGATIVE, POSITIVE, Bounds, ColumnForm, Measured, Number
from netpump.model.values.keys import Nested, key
from netpump.model.values.name_forms import Choice
from netpump.physics.curves import fit_curve
from netpump.physics.performance import Performance, Points
from netpump.units import kinds
from netpump.units.values import COLD_WATER

# Rounded catalogue figures leave efficiency and power this far apart, and no further.
_EFFICIENCY_SLACK = 0.05
_FLOWS = ColumnForm(kinds.FLOW, NOT_NEGATIVE)


@dataclass(slots=True, kw_only=True)
class Curve:
    """One pump on cold water, and what it was measured at."""

    flow: Points = key(_FLOWS, "Rising flows", required=True)
    head: Points = key(ColumnForm(kinds.HEAD, NOT_NEGATIVE), "A head, or a pressure of water at 20 °C", required=True)
    efficiency: Points | None = key(ColumnForm(kinds.RATIO, Bounds(least=0, most=1)), "Of the pump alone")
    power: Points | None = key(ColumnForm(kinds.POWER, POSITIVE), "At the shaft; gives the efficiency")
    npshr: Points | None = key(ColumnForm(kinds.HEAD, NOT_NEGATIVE), "NPSH required")
    efficiency_flow: Points | None = key(_FLOWS, "The flows of `efficiency`, where they are not `flow`")
    power_flow: Points | None = key(_FLOWS, "The flows of `power`, where they are not `flow`")
    npshr_flow: Points | None = key(_FLOWS, "The flows of `npshr`, where they are not `flow`")
    speed: float | None = key(Measured(kinds.ROTATION, POSITIVE), "The speed of the test")
    frequency: float | None = key(Measured(kinds.FREQUENCY, POSITIVE), "The supply of the test; by default the site's")
    impeller: float | None = key(Measured(kinds.BORE, POSITIVE), "The impeller's diameter in the test")
    stages: int = key(Number(Bounds(least=1, most=1000), whole=True), "The stages in the test", "1")
    liquid: str = key(Choice("water", "pumped"), "`pumped`: it holds on this liquid, so is not corrected", "water")
    fit: str = key(Choice("smooth", "power", "linear", "constant-power"), "The line through the points", "smooth")

    def flows_of(self, column: str) -> Points:
        """The flows at which a column, such as "npshr", has its values."""
        return getattr(self, f"{column}_flow", None) or self.flow


@dataclass(frozen=True, slots=True)
class _Fault:
    """A fault of a curve. `point` counts from 1, and is None for a fault of the whole column."""

    column: str
    point: int | None
    message: str


class CurveForm(Nested):
    """The columns in place, or the path of a CSV file that holds them."""

    def read(self, value: Any) -> Any:
        if isinstance(value, str | os.PathLike):
            value = read_curve_file(Path(value), Curve)
        values = super().read(value)
        curve = self.si(values, COLD_WATER)
        if faults := list(_column_faults(curve)) or list(_head_faults(curve)) or list(_efficiency_faults(curve)):
            lines = value.lines if isinstance(value, CurveFile) else {}
            raise InputError(
                Problem(fault.message, lines.get((fault.column, fault.point)) or origin_of(value, fault.column))
                for fault in faults
            )
        return values

    def describe(self) -> str:
        return "mapping, or a CSV file"


def performance_of(curve: Curve) -> Performance:
    """The curve as the physics takes it. Powers are divided by the density of water, to hold for any liquid."""
    return Performance(
        curve.flow,
        curve.head,
        curve.efficiency or (),
        curve.npshr or (),
        curve.fit,
        powers=tuple(power / COLD_WATER.density for power in curve.power or ()),
        efficiency_flows=curve.efficiency_flow or (),
        npshr_flows=curve.npshr_flow or (),
        power_flows=curve.power_flow or (),
    )


def _column_faults(curve: Curve) -> Iterator[_Fault]:
    """Columns of unequal length, and flows that do not rise."""
    for name in ("head", "efficiency", "power", "npshr"):
        column, own = getattr(curve, name), getattr(curve, f"{name}_flow", None)
        if column is None and own:
            yield _Fault(f"{name}_flow", None, f"{name}_flow needs a column of {name}")
        elif column is not None and len(column) != len(flows := curve.flows_of(name)):
            flow_name = f"{name}_flow" if own else "flow"
            point = min(len(column), len(flows)) + 1
            yield _Fault(
                name,
                None,
                f"{name} has {len(column)} points, but {flow_name} has {len(flows)}, so point {point} has no "
                f"{name if len(column) < len(flows) else 'flow'}",
            )
    if curve.power and curve.liquid == "pumped":
        yield _Fault("power", None, "a power is on water; for a curve on the pumped liquid, give its efficiency")
    for name in ("flow", "efficiency_flow", "power_flow", "npshr_flow"):
        for point, (before, flow) in enumerate(pairwise(getattr(curve, name) or ()), start=2):
            if flow <= before or flow - before < 1e-9 * flow + 1e-15:
                yield _Fault(name, point, f"{name} must rise, but point {point} is not above point {point - 1}")


def _head_faults(curve: Curve) -> Iterator[_Fault]:
    """Heads that no pump could have, or that the chosen `fit` cannot pass through."""
    heads, last = curve.head, len(curve.head)
    if last == 1:
        if not (curve.flow[0] > 1e-12 and heads[0] > 0):
            yield _Fault("head", 1, "a single point needs a flow and a head above zero")
    elif curve.fit == "constant-power":
        yield _Fault("fit", None, f"'fit: constant-power' takes one point, not {last}")
    elif heads[-1] >= heads[-2]:
        yield _Fault("head", last, f"the head must fall towards the end, but at point {last} it does not")
    elif 0 in heads[:-1]:
        point = heads.index(0) + 1
        yield _Fault("head", point, f"point {point} has no head, yet the curve goes on")
    elif curve.fit == "power" and last > 2 and (last > 3 or curve.flow[0] or heads[0] <= heads[1]):
        yield _Fault("fit", None, "'fit: power' takes three points of falling head, the first at zero flow")
    elif fit_curve(curve.flow, heads, curve.fit).at(0.0)[0] <= 0:
        yield _Fault("head", 1, "the head rises so steeply from point 1 that it would have none at shut-off")


def _efficiency_faults(curve: Curve) -> Iterator[_Fault]:
    """Efficiencies and powers that are impossible, or that disagree with each other."""
    pump = performance_of(curve)
    stated = dict(zip(curve.flows_of("efficiency"), curve.efficiency or (), strict=False))
    if stated and curve.fit == "smooth":
        for point, (flow, efficiency) in enumerate(stated.items(), start=1):
            if not efficiency and flow * pump.head(flow) > 1e-12:
                yield _Fault("efficiency", point, f"point {point} has flow and head, so its efficiency cannot be 0 %")
        if 0 < max(stated.values()) <= 0.01:
            yield _Fault("efficiency", None, "no efficiency is above 1 %; write 65 %, not 0.65 %")
    for point, (flow, power) in enumerate(zip(curve.flows_of("power"), curve.power or (), strict=False), start=1):
        implied = COLD_WATER.weight * flow * pump.head(flow) / power
        if implied > 1:
            message = f"the power at point {point} is less than the water power: an efficiency of {100 * implied:.0f} %"
            yield _Fault("power", point, message)
        elif flow and abs(implied - stated.get(flow, implied)) > _EFFICIENCY_SLACK:
            yield _Fault(
                "power",
                point,
                f"the efficiency at point {point} is {100 * stated[flow]:.0f} %, but its power gives "
                f"{100 * implied:.0f} %; both must be of the pump alone, on water",
            )
