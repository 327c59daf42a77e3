"""Warnings about what the cases took the file to mean."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.cases.alone import drawing_alone
from netpump.analysis.circulators import circulating
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Raise
from netpump.errors import listing
from netpump.model.elements import Tank


def case_notes(peak: Findings) -> Iterator[str]:
    yield from _raised_duties(peak)
    yield from _draws_in_circulation(peak)
    yield from _falling_levels(peak)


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


def _falling_levels(peak: Findings) -> Iterator[str]:
    """The peak takes each tank at its `level`. That matters where a duty, or the index, could not bear it lower."""
    run, margin = peak.governing_run
    spare = {run.first: margin} if run and margin is not None and run.first != run.last else {}
    runs = (peak.runs.of_pump(pump) for pump in peak.operation.pumps_to_size)
    spare |= {each.first: 0.0 for each in runs if each and each.first != each.last}
    for node, head in spare.items():
        tank = peak.model.nodes[peak.system.node_ids[node]]
        if isinstance(tank, Tank) and tank.min_level is not None and tank.level - tank.min_level > max(head, 0.0):
            fall = peak.display.text(tank.level - tank.min_level, "head")
            yield (
                f"{tank.id} is taken at its level, and can fall {fall} to its min_level, which is more than the run "
                "from it has to spare; to design for that, give its lowest level as `level`"
            )
