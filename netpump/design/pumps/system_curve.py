"""A network's system curve as a table, beside the pump's own curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import Figure, figure
from netpump.analysis.findings import Findings
from netpump.analysis.pumps.curves import pump_at
from netpump.analysis.pumps.system_curve import SystemHead
from netpump.design.outcome import Outcome
from netpump.design.pumps.studied_pump import choose_pump
from netpump.errors import InputError
from netpump.model.values.forms import NOT_NEGATIVE, ColumnForm
from netpump.model.values.keys import read_argument
from netpump.physics import Floats
from netpump.units import kinds
from netpump.units.registry import Quantity

FlowList = Quantity | str | Sequence[Quantity | str]

# The flows of the table where none are given, as shares of the pump's own flow.
_DEFAULT_FLOW_RATIOS = np.linspace(0, 1.5, 16)


@dataclass(frozen=True, kw_only=True)
class SystemCurve(Outcome, Generic[Figure]):
    """The system curve and the pump's curve. Each figure is an array with a value for each `flow`, or NaN.

    `head` is what the network asks. `pump_head` is what the whole set of pumps gives, at its own speed.
    `flow_is_fixed` says that outlets fix the flow; along the curve, they then all draw in proportion.
    """

    pump: str
    flow: Figure = figure("m3s")
    head: Figure = figure("m")
    npsha: Figure = figure("m")
    pump_head: Figure = figure("m")
    efficiency: Floats
    shaft_power: Figure = figure("w")
    npshr: Figure = figure("m")
    flow_is_fixed: bool
    notes: list[str]


def system_curve_of(assessment: Assessment, pump: str | None, flows: FlowList | None) -> SystemCurve[Floats]:
    """The system curve at one pump of a solved network. `flows` is as the user wrote it."""
    notes: list[str] = []
    id = choose_pump(assessment.findings.model, pump, notes)
    findings = assessment.findings_of(id)
    system_curve = SystemHead(findings, id)
    notes += findings.system.schedule.notes(at_peak=findings.operation.at_duty)
    if flows is None:
        flow = _reference_flow(findings, id) * _DEFAULT_FLOW_RATIOS
    else:
        flow = np.array(read_argument("flows", ColumnForm(kinds.FLOW, NOT_NEGATIVE), flows, findings.model.ambient))
    head, npsha = np.array([system_curve.at(each) for each in flow.tolist()]).T
    pump_head, efficiency, shaft_power, npshr = _pump_columns(findings, id, flow)
    if system_curve.flow_is_fixed:
        notes.append("Outlets fix the flow, so each draws in proportion, and the head is the least that meets them.")
    if np.isnan(head).any():
        notes.append("Where there is no head, fixed flows or a valve do not let the pump pass that flow.")
    return SystemCurve(
        pump=id,
        flow=flow,
        head=head,
        npsha=npsha,
        pump_head=pump_head,
        efficiency=efficiency,
        shaft_power=shaft_power,
        npshr=npshr,
        flow_is_fixed=system_curve.flow_is_fixed,
        notes=notes,
    )


def _reference_flow(findings: Findings, id: str) -> float:
    """The flow that the set delivers; if it delivers nothing, its rated flow."""
    installed, flow = findings.model.pumps[id], findings.pumps[id].flow
    if not flow and installed.performance:
        rated_flow = installed.performance.rated_flow * (installed.speed or 1.0)
        flow, _ = installed.together(rated_flow, 0, findings.model.pump(id).count)
    if not flow:
        raise InputError(f"{id} delivers nothing and has no curve, so give the flows to find the head at")
    return flow


def _pump_columns(findings: Findings, id: str, flows: Floats) -> Floats:
    """Four rows: the set's head, efficiency, shaft power and NPSHr at each flow. They are NaN off its curve."""
    installed, count = findings.model.pumps[id], findings.model.pump(id).count
    curve, speed = installed.performance, installed.speed or 1.0
    columns = np.full((4, len(flows)), np.nan)
    if curve is None:
        return columns
    for i, flow in enumerate(flows.tolist()):
        flow_each, _ = installed.each(flow, 0, count)
        # A pump of constant power has a curve with no end, and no head at zero flow.
        on_curve = flow_each <= curve.last_flow * speed * (1 + 1e-9) if curve.has_end else flow_each > 0
        if on_curve:
            columns[:, i] = pump_at(findings, id, flow_each, count, speed)[1:]
    return columns
