"""Why no design exists: the checks that still fail, and what would let them pass."""

from collections import defaultdict
from itertools import pairwise, takewhile

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.cases.alone import ALONE
from netpump.analysis.cases.peak import PEAK
from netpump.analysis.checks import Check, CheckKind
from netpump.analysis.checks.min_pressure import is_short
from netpump.analysis.findings import Findings
from netpump.analysis.runs import Run
from netpump.design.sizing.model import SizingModel
from netpump.design.sizing.trial import SizingTrial
from netpump.design.sizing.zones import PressureZones
from netpump.errors import NoSolutionError, listing
from netpump.model.elements import Main, Pipe, SizedLink
from netpump.solver.state import ACTIVE

# Tracing a run to its source is slow, so of many nodes that are short, an even sample of about this many is traced.
_MAX_RUNS = 200


def no_design_error(closest: SizingTrial) -> NoSolutionError:
    """The error for the sizes that came closest and still fail. It gives the worst check of each kind."""
    if closest.error:
        return closest.error
    lines, elements = ["no design was found. The sizes that came closest still fail:"], []
    for model in (model for model in closest.models if model.case == PEAK):
        assessment = Assessment(model.operate(closest.size_index))
        failed: dict[CheckKind, list[Check]] = defaultdict(list)
        for check in assessment.checks:
            if not check.ok and _was_searched(closest, assessment, check):
                failed[check.kind].append(check)
        for kind, checks in failed.items():
            checks.sort(key=lambda check: (check.id in model.ids, -abs(_shortfall(check))))
            scenario = f" in scenario {model.scenario}" if model.scenario else ""
            others = f" (also {listing((check.id for check in checks[1:]), 4)})" if checks[1:] else ""
            lines.append(f"  {kind}{scenario}: {checks[0].message}{others}")
            # What meets the minimum pressures also stops the boiling.
            if not (kind == CheckKind.VAPOUR_PRESSURE and CheckKind.MIN_PRESSURE in failed):
                lines += [f"    {remedy}" for remedy in _remedies(assessment.findings, model, checks)]
            elements += [check.id for check in checks]
    if not elements:
        elements = [id for case in closest.cases for id in _lacking_head(case.findings)]
        lines = [
            f"no design was found. {listing(dict.fromkeys(elements)) or 'The network'} passes only within the "
            "tolerance of a check, which leaves no head to balance with; a slightly faster or larger pump gives some"
        ]
    return NoSolutionError("\n".join(lines), dict.fromkeys(elements))


def _lacking_head(findings: Findings) -> list[str]:
    runs = findings.runs
    return [need.id for need, margin in zip(runs.needs.each, runs.margins, strict=True) if margin < -1e-5]


def _was_searched(closest: SizingTrial, assessment: Assessment, check: Check) -> bool:
    """Whether the search tried to meet a check. It takes in the cases `alone` only once the peak passes."""
    if not check.case.startswith(ALONE):
        return closest.with_max_pressure or check.kind != CheckKind.MAX_PRESSURE
    is_left_to_a_duty = check.kind == CheckKind.MIN_PRESSURE and bool(assessment.findings.operation.pumps_to_size)
    return any(model.case == check.case for model in closest.models) and not is_left_to_a_duty


def _remedies(findings: Findings, model: SizingModel, checks: list[Check]) -> list[str]:
    """What to do about the failed checks of one kind, the worst first. A kind with no known remedy is only listed."""
    system, worst = findings.system, checks[0]
    match worst.kind:
        case CheckKind.VELOCITY | CheckKind.GRADIENT:
            return [_for_flow_limit(findings, model, worst)]
        case CheckKind.MAX_PRESSURE:
            return _for_high_pressure(findings, system.node_at[worst.id])
        case CheckKind.MIN_PRESSURE | CheckKind.VAPOUR_PRESSURE if worst.id in system.node_at:
            nodes = [system.node_at[check.id] for check in checks if check.id in system.node_at]
            runs = [run for node in nodes[:: len(nodes) // _MAX_RUNS + 1] if (run := findings.runs.to_node(node))]
            missing_head = _shortfall(worst) / findings.model.ambient.weight
            return [_for_low_pressure(findings, model, runs, missing_head)] if runs else []
        case CheckKind.DESIGN_FLOW | CheckKind.SET_POINT if worst.id in findings.pumps:
            return [
                f"{worst.id} is too weak for this; `netpump duty` on a copy with sizes gives the head that it needs."
            ]
        case CheckKind.DESIGN_FLOW if system.pumps and not findings.operation.plant.with_curve:
            return ["No head of the pumps mends this. Where an open bypass takes the flow, give it a design_flow."]
        case CheckKind.DESIGN_FLOW if not np.isnan(findings.headloss[system.link_at[worst.id]]):
            return [
                "Too little head drives the terminals, whatever the pipes; raise it, or leave the pump's curve out."
            ]
        case CheckKind.NPSH:
            return [
                f"No larger pipe mends this: lower {worst.id}, raise its source, or choose a pump that needs less NPSH."
            ]
        case CheckKind.CURVE_RANGE:
            return [f"{worst.id} is too small for the flow, or has too little to work against."]
        case _:
            return []


def _for_flow_limit(findings: Findings, model: SizingModel, check: Check) -> str:
    link = findings.model.links[check.id]
    if check.id not in model.ids or not isinstance(link, SizedLink) or findings.model.conduits[link.id].size is None:
        return f"The size of {check.id} is given: make it `auto`, or ease the limit."
    if _shortfall(check) > 0:
        return f"No size of {check.id} is fast enough for min_velocity and still meets the other limits."
    position = model.ids.index(check.id)
    if model.smallest_for(findings.state.flow)[position] == model.largest[position]:
        return f"{link.material} has no size large enough; use another material, or two pipes."
    return f"A larger {check.id} breaks another limit, or draws more flow."


def _for_low_pressure(findings: Findings, model: SizingModel, runs: list[Run], missing_head: float) -> str:
    """`runs` lead to the nodes that are short, the worst first. That one needs `missing_head` more, in m."""
    system, display, run = findings.system, findings.display, runs[0]
    if regulating := [link for link in run.links if findings.state.status[link] == ACTIVE]:
        return f"Larger pipes do not mend this: change the setting of {system.link_ids[regulating[-1]]}."
    links = [findings.model.links[system.link_ids[link]] for link in run.links]
    losses_of_given_sizes = [
        (loss, link.id)
        for loss, link in zip(run.losses, links, strict=True)
        if isinstance(link, Pipe) and link.id not in model.ids
    ]
    if sum(loss for loss, _ in losses_of_given_sizes) > missing_head:
        loss, id = max(losses_of_given_sizes)
        return f"The size of {id} is given, and it loses {display.text(loss, 'head')}: make it `auto`."
    more = display.text(missing_head, "head")
    if pumps := [system.link_ids[link] for link in run.links if link in system.pumps]:
        return f"Larger pipes do not mend this: {pumps[-1]}, or a pump after it, must add {more} more."
    source = findings.model.nodes[system.node_ids[run.first]]
    remedy = f"Larger pipes do not mend this: {source.id} is too low. It needs a booster that adds {more}"
    if (place := _last_place_for_booster(findings, runs)) is not None:
        remedy += f", in {system.link_ids[place]} or nearer the source"
    if isinstance(source, Main):
        remedy += ", with a break tank if the main may not be pumped from"
    return remedy + "."


def _last_place_for_booster(findings: Findings, runs: list[Run]) -> int | None:
    """The last link that is on every run and that comes before the pressure gives out."""
    shared, place = set(runs[0].links).intersection(*(run.links for run in runs)), None
    for place, direction in takewhile(lambda step: step[0] in shared, runs[0].steps):
        downstream = findings.system.end[place] if direction > 0 else findings.system.start[place]
        if _is_short(findings, int(downstream)):
            break
    return place


def _for_high_pressure(findings: Findings, node: int) -> list[str]:
    """Why no reducing valve can help a node, found by following the flow to the need that keeps its head up."""
    zones, system = PressureZones(findings), findings.system
    id = system.node_ids[node]
    draw = findings.model.draws[id]
    if draw.min_pressure is not None and draw.max_pressure is not None and draw.min_pressure > draw.max_pressure:
        return [f"The minimum of {id} is over its maximum; give it a max_pressure of its own."]
    path = zones.budget.path_to_need(node)
    need, need_id = path[-1], system.node_ids[path[-1]]
    if any(zones.budget.drives_closed_circuit(pump) and system.start[pump] == need for pump in system.pumps):
        return ["No reducing valve can work in a closed circuit: lower its pressure, or split it at a heat exchanger."]
    if need in system.supplies:
        return [
            f"No reducing valve can do it, since {id} passes the flow on to {need_id}.",
            f"It needs a branch of its own to put a valve in, or a break tank and another booster at {id}.",
        ]
    missing_head = zones.budget.needed_head(node) - float(zones.max_head[node])
    if missing_head > 0 and need != node:
        missing = findings.display.text(missing_head * findings.model.ambient.weight, "pressure")
        places = [system.node_ids[place] for place in _booster_places(findings, zones, path)]
        where = f"each of {listing(places, 12)}" if len(places) > 1 else places[0]
        return [
            f"No reducing valve can do it, since {id} passes the supply on to {need_id}, which would be "
            f"{missing} short.",
            f"It needs another booster (or a break tank and booster) after {where}; or a branch of its own for each "
            "outlet, to put a valve in.",
        ]
    if need == node and (pumps := [pump for pump in system.pumps if node in (system.start[pump], system.end[pump])]):
        pump_id = system.link_ids[pumps[0]]
        return [f"{pump_id} sets the pressure there; it needs a lower head, or a break tank before it."]
    return [f"No setting of a reducing valve held in every case; put a break tank before {id}."]


def _booster_places(findings: Findings, zones: PressureZones, path: list[int]) -> list[int]:
    """The nodes after which a booster must stand, if each part of the path has the highest head that it may."""
    excess = findings.state.head - zones.max_head
    places, lowered_by = [], max(float(excess[path[0]]), 0.0)
    for before, node in pairwise(path):
        if _is_short(findings, node, lowered_by):
            places.append(before)
            lowered_by = 0.0
        lowered_by = max(lowered_by, float(excess[node]))
    return places or [path[-2]]


def _is_short(findings: Findings, node: int, lowered_by: float = 0.0) -> bool:
    """Whether a node is under its minimum (or under zero if it has none), with its head `lowered_by` so many m."""
    draw = findings.model.draws.get(findings.system.node_ids[node])
    minimum = draw.min_pressure if draw and draw.min_pressure else 0.0
    return is_short(float(findings.pressure[node]) - lowered_by * findings.model.ambient.weight, minimum)


def _shortfall(check: Check) -> float:
    """The limit less the value: positive under a minimum, and negative over a maximum."""
    return (check.limit or 0.0) - (check.value or 0.0)
