"""Warnings about what the cases took the file to mean."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.cases.alone import drawing_alone
from netpump.analysis.cases.levels import other_levels
from netpump.analysis.circulators import circulating
from netpump.analysis.connectivity import Connectivity, sealed_nodes
from netpump.analysis.findings import HEAD_WORTH_SAYING, Findings
from netpump.analysis.operation import Raise
from netpump.errors import listing


def case_notes(peak: Findings) -> Iterator[str]:
    yield from _raised_duties(peak)
    yield from _draws_in_circulation(peak)
    yield from other_levels(peak)
    yield from _low_fill_pressures(peak)


def raised_for(peak: Findings, pump: str) -> Raise | None:
    """By how much a pump's duty was raised, since its index needs more in a case `alone`."""
    figures, system = peak.pumps[pump], peak.system
    is_at_duty = system.link_at[pump] in peak.operation.duties and figures.head
    return peak.operation.raised.get(system.node_at.get(figures.index or "", -1)) if is_at_duty else None


def _raised_duties(peak: Findings) -> Iterator[str]:
    for pump in peak.pumps if peak.operation.raised else ():
        if raised := raised_for(peak, pump):
            outlet, more = peak.pumps[pump].index, peak.display.text(raised.head, "head")
            drawing = drawing_alone(peak.operation.plant, raised.alone)
            yield (
                f"{pump} has the flow of the peak, and the head that {outlet} needs when "
                f"{'it' if drawing == outlet else drawing} draws alone; "
                f"so at the peak {outlet} has {more} more than its minimum"
            )


def _draws_in_circulation(peak: Findings) -> Iterator[str]:
    plant, system, written = peak.operation.plant, peak.system, peak.operation.unloaded
    if written is None or not (plant.terminals or any(system.pump(pump).design_flow for pump in system.pumps)):
        return
    drawing = np.flatnonzero(written.demand > 0).tolist()
    if pumps := sorted(circulating(system, written, drawing).intersection(system.pumps)):
        yield (
            f"the figures of {listing(system.link_ids[pump] for pump in pumps)} are found while every fixed flow is "
            f"drawn ({listing(system.node_ids[node] for node in drawing)}). For a circulator's figures with no "
            "draw-off, close those outlets, or give them as fixtures or fixture_units"
        )


def _low_fill_pressures(peak: Findings) -> Iterator[str]:
    """No case shows a sealed circuit with its pumps stopped, and no check holds it above 0 gauge while they run."""
    system, sealed = peak.system, sealed_nodes(peak.system)
    if not (vessels := [node for node in system.supplies if sealed[node]]):
        return
    least_head, ways = system.elevation.copy(), Connectivity(system, peak.operation.conditions, [])
    for need in peak.operation.plant.needs:
        least_head[need.node] = need.head
    for vessel in vessels:
        head = float(peak.state.head[vessel])
        short = ways.downstream(vessel) & (least_head > head + HEAD_WORTH_SAYING)
        if nodes := sorted(np.flatnonzero(short).tolist(), key=lambda node: -least_head[node]):
            lacking = peak.display.text((least_head[nodes[0]] - head) * peak.model.ambient.weight, "pressure")
            names = listing(system.node_ids[node] for node in nodes)
            yield (
                f"with the pumps stopped, {system.node_ids[vessel]} leaves {names} "
                f"under its minimum or under 0 gauge; it needs {lacking} more"
            )
    is_vacuum = sealed & peak.runs.judged & (peak.state.head < system.elevation - HEAD_WORTH_SAYING)
    if vacuum := np.flatnonzero(is_vacuum).tolist():
        lacking = peak.display.text(-float(peak.pressure[vacuum].min()), "pressure")
        names = listing(system.node_ids[node] for node in vacuum)
        yield f"with the pumps running, the circuit is up to {lacking} under 0 gauge, and may draw in air, at {names}"
