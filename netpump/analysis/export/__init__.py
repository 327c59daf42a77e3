"""A model restated in the terms that EPANET has, for the .inp writer.

Fittings become length, design flows become demands, and a pump that follows no curve gets one through its duty.
"""

from dataclasses import replace
from typing import assert_never

from netpump.analysis.export.draft import Draft
from netpump.analysis.export.links import restate_links
from netpump.analysis.export.logic import restate_logic
from netpump.analysis.export.nodes import restate_nodes
from netpump.model.resolve import Model
from netpump.model.settings import FrictionMethod, Limits


def in_epanet_terms(model: Model) -> tuple[Model, list[str]]:
    """A model of bare pipes, valves, single pumps, tanks and demands, and notes on whatever had to change."""
    method = model.settings.method
    friction, note = _nearest_friction(method.friction)
    draft = Draft(model, friction)
    restate_nodes(draft)
    restate_links(draft)
    settings = restate_logic(draft, replace(model.settings, method=replace(method, friction=friction)))
    notes = [f"in EPANET {note}"] if note else []
    notes += draft.notes()
    if method.velocity_head:
        notes.append("the velocity head that leaves the last pipe is left out")
    if model.settings.limits != Limits() or any(
        draw.min_pressure or draw.max_pressure for draw in model.draws.values()
    ):
        notes.append("limits on pressure and velocity are left out, since EPANET makes no checks")
    return replace(model, settings=settings, nodes=draft.nodes, links=draft.links), notes


def _nearest_friction(method: FrictionMethod) -> tuple[FrictionMethod, str | None]:
    """The method that EPANET has in its place, and a note if the results will differ."""
    match method:
        case "darcy-weisbach":
            return "darcy-swamee-jain", "Swamee and Jain's formula stands for Colebrook's, within about 2 %"
        case "darcy-simple":
            return "darcy-swamee-jain", None  # each pipe's friction becomes a minor loss, with a note of its own
        case "hazen-williams-nfpa":
            return "hazen-williams", "its Hazen-Williams formula stands for NFPA's, within about 1 %"
        case "darcy-swamee-jain" | "hazen-williams" | "chezy-manning":
            return method, None
        case _:
            assert_never(method)
