"""A network's system curve as a table, beside the pump's own curve."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netpump.analysis.figures import figure
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Plant
from netpump.analysis.pumps.curves import pump_at
from netpump.analysis.pumps.system_curve import Asked
from netpump.design.outcome import Outcome, with_units
from netpump.design.pumps.variants import chosen_pump
from netpump.errors import InputError
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.model.values.forms import NOT_NEGATIVE, Column
from netpump.model.values.keys import read_argument
from netpump.units import kinds
from netpump.units.registry import Quantity

_SHARES = np.linspace(0, 1.5, 16)


@dataclass(frozen=True, kw_only=True)
class SystemCurve(Outcome):
    """Arrays beside `flow`, for the whole set, with NaN where there is no value.

    `head` is what the network asks, and `pump_head` what the pumps that run give at their own speed. `flow_is_fixed`
    says that outlets fix the flow, so that the curve has them all drawing in proportion.
    """

    pump: str
    flow: Quantity = figure("m3s")
    head: Quantity = figure("m")
    npsha: Quantity = figure("m")
    pump_head: Quantity = figure("m")
    efficiency: Any
    shaft_power: Quantity = figure("w")
    npshr: Quantity = figure("m")
    flow_is_fixed: bool
    notes: list[str]


def system_curve(network: Network, pump: str | None = None, *, flows: Any = None, duty: bool = False) -> SystemCurve:
    """The head that the network asks of a pump at each of `flows`; by default up to 150 % of its own flow.

    With `duty`, terminals are balanced to their design flows.
    """
    return with_units(system_curve_of(Findings(Plant(resolve(network)).at_design(duty)), pump, flows))


def system_curve_of(findings: Findings, pump: str | None, flows: Any) -> SystemCurve:
    notes: list[str] = []
    id = chosen_pump(findings.model, pump, notes)
    installed, count, asked = findings.model.pumps[id], findings.model.pump(id).count, Asked(findings, id)
    curve, speed = installed.performance, installed.speed or 1.0
    if flows is not None:
        flow = np.array(read_argument("flows", Column(kinds.FLOW, NOT_NEGATIVE), flows, findings.model.ambient))
    elif own := findings.pumps[id].flow or (curve and installed.together(curve.rated_flow * speed, 0, count)[0]):
        flow = own * _SHARES
    else:
        raise InputError(f"{id} delivers nothing and has no curve, so give the flows to find the head at")
    head, npsha = np.array([asked.at(each) for each in flow.tolist()]).T
    conditions = np.full((4, len(flow)), np.nan)
    if curve:
        for i, each in enumerate(installed.each(q, 0, count)[0] for q in flow.tolist()):
            if each <= curve.last_flow * speed * (1 + 1e-9) if curve.has_end else each > 0:
                conditions[:, i] = pump_at(findings, id, each, count, speed)[1:]
    if asked.flow_is_fixed:
        notes.append("Outlets fix the flow, so each draws in proportion, and the head is the least that meets them.")
    if np.isnan(head).any():
        notes.append("Where there is no head, fixed flows or a valve do not let the pump pass that flow.")
    return SystemCurve(
        pump=id,
        flow=flow,
        head=head,
        npsha=npsha,
        pump_head=conditions[0],
        efficiency=conditions[1],
        shaft_power=conditions[2],
        npshr=conditions[3],
        flow_is_fixed=asked.flow_is_fixed,
        notes=notes,
    )
