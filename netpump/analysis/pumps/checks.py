"""The checks on each pump."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.checks import FLOW_SHARE_SLACK, PRESSURE_SLACK, Judge
from netpump.analysis.duty.goals import set_point
from netpump.analysis.figures import Check
from netpump.analysis.findings import Findings
from netpump.analysis.pumps.figures import motor_load


def npsh(findings: Findings, id: str) -> Iterator[Check]:
    pump, margin = findings.pumps[id], findings.model.settings.limits.npsh_margin
    if pump.npsha is not None and pump.npshr is not None:
        note = f" (NPSHr {findings.display.text(pump.npshr, 'head')} and a margin of {findings.display.text(margin, 'head')})"
        yield Judge(findings.display, "npsh", "head").at_least(
            id, f"{id} has an NPSH of", pump.npsha, pump.npshr + margin, note
        )


def suction_pressure(findings: Findings, id: str) -> Iterator[Check]:
    record = findings.model.pump(id)
    inlet = findings.system.node_at[record.start]
    if record.min_suction_pressure is not None and findings.pumps[id].running and findings.runs.judged[inlet]:
        judge = Judge(findings.display, "min-pressure", "pressure", PRESSURE_SLACK)
        yield judge.at_least(id, f"the inlet of {id} has", findings.pressure[inlet], record.min_suction_pressure)


def design_flow(findings: Findings, id: str) -> Iterator[Check]:
    record, pump = findings.model.pump(id), findings.system.link_at[id]
    if record.design_flow and findings.operation.conditions.forward[pump] and pump not in findings.operation.goals:
        judge = Judge(findings.display, "design-flow", "flow", FLOW_SHARE_SLACK * record.design_flow)
        yield judge.at_least(id, f"{id} delivers", findings.pumps[id].flow, record.design_flow)


def curve_range(findings: Findings, id: str) -> Iterator[Check]:
    pump, installed = findings.pumps[id], findings.model.pumps[id]
    if installed.performance and installed.performance.has_end and pump.running and pump.speed_ratio:
        flow, last = installed.each(pump.flow, pump.head, pump.running)[0], installed.performance.last_flow
        judge = Judge(findings.display, "curve-range", "flow", 1e-6 * last)
        subject = f"each pump of {id} runs at" if pump.running > 1 else f"{id} runs at"
        yield judge.at_most(id, subject, flow, pump.speed_ratio * last, ", the end of its curve")


def holds_set_point(findings: Findings, id: str) -> Iterator[Check]:
    operation, pump, control = findings.operation, findings.system.link_at[id], findings.model.pump(id).control
    if control is None or operation.at_duty or not operation.conditions.forward[pump]:
        return
    note = ", with every pump at top speed" if pump in operation.short else ""
    if control.flow:
        judge, flow = (
            Judge(findings.display, "set-point", "flow", FLOW_SHARE_SLACK * control.flow),
            findings.pumps[id].flow,
        )
        yield (judge.at_least if flow <= control.flow else judge.at_most)(
            id, f"{id} delivers", flow, control.flow, note
        )
    elif control.pressure is not None:
        need, judge = set_point(findings.system, pump), Judge(findings.display, "set-point", "pressure", PRESSURE_SLACK)
        if np.isnan(findings.pressure[need.node]):
            yield Check("set-point", id, False, None, control.pressure, f"{id} cannot hold {need.id}, which is cut off")
        else:
            yield judge.at_least(id, f"{id} holds {need.id} at", findings.pressure[need.node], control.pressure, note)
    elif (run := findings.runs.of_pump(pump)) and run.index:
        margins = dict(zip((need.id for need in findings.runs.needs.each), findings.runs.margins, strict=True))
        margin = margins.get(run.index, 0.0) * findings.model.ambient.weight
        judge = Judge(findings.display, "set-point", "pressure", PRESSURE_SLACK)
        yield judge.at_least(id, f"{id} leaves {run.index} a margin of", margin, 0.0, note)


def motor(findings: Findings, id: str) -> Iterator[Check]:
    pump, record = findings.pumps[id], findings.model.pump(id)
    if (rating := record.motor) and pump.shaft_power:
        here, worst = motor_load(findings.model, id, pump)
        note = " at the worst point of its curve" if worst and worst > here else " with its margin"
        tested, supply = (record.curve and record.curve.frequency), findings.model.settings.site.frequency
        note += f", as a {tested:g} Hz pump on {supply:g} Hz" if tested and tested != supply else ""
        note += ", at an estimated efficiency" if pump.efficiency_is_estimate else ""
        yield Judge(findings.display, "motor", "power").at_least(
            id, f"the motor of {id} gives", rating, max(here, worst or 0), note
        )


PUMP_CHECKS = (npsh, suction_pressure, design_flow, curve_range, holds_set_point, motor)
