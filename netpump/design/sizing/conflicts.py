"""Why no design exists: the limits that conflict, and what would end the conflict."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, takewhile

import numpy as np

from netpump.analysis.checks import PRESSURE_SLACK
from netpump.analysis.figures import Check
from netpump.analysis.findings import Findings
from netpump.analysis.runs import Run
from netpump.api.result import Result
from netpump.design.sizing.bench import Bench, Trial
from netpump.design.sizing.zones import Zones
from netpump.errors import NoSolutionError, listing
from netpump.model.elements import Pipe
from netpump.solver.state import ACTIVE

_MOST_RUNS = 200


def no_design(trial: Trial) -> NoSolutionError:
    """The error for sizes that came closest and still fail."""
    if trial.error:
        return trial.error
    lines, elements = ["no design was found. The sizes that came closest still fail:"], []
    for bench in trial.benches:
        result = Result(bench.run(trial.rungs).operation)
        failed: dict[str, list[Check]] = defaultdict(list)
        for check in result.checks:
            if not check.ok and (trial.maxima or check.kind != "max-pressure"):
                failed[check.kind].append(check)
        for kind, checks in failed.items():
            checks.sort(key=lambda check: -abs((check.value or 0) - (check.limit or 0)))
            case = f" in scenario {bench.scenario}" if bench.scenario else ""
            others = f" (also {listing((check.id for check in checks[1:]), 4)})" if checks[1:] else ""
            lines.append(f"  {kind}{case}: {checks[0].message}{others}")
            if kind != "vapour-pressure" or "min-pressure" not in failed:  # else the same remedy, and less of it
                lines += [f"    {remedy}" for remedy in _remedies(result.findings, bench, checks)]
            elements += [check.id for check in checks]
    return NoSolutionError("\n".join(lines), dict.fromkeys(elements))


def _remedies(findings: Findings, bench: Bench, checks: list[Check]) -> Iterator[str]:
    """For the failed checks of one kind, the worst first."""
    system, check = findings.system, checks[0]
    if check.kind in ("velocity", "gradient"):
        yield _flow_limit(findings, bench, check)
    elif check.kind == "max-pressure":
        yield from _too_high(findings, system.node_at[check.id])
    elif check.kind in ("min-pressure", "vapour-pressure") and check.id in system.node_at:
        short = ((check.limit or 0.0) - (check.value or 0.0)) / findings.model.ambient.weight
        nodes = [system.node_at[each.id] for each in checks if each.id in system.node_at]
        if runs := [run for node in nodes[:: len(nodes) // _MOST_RUNS + 1] if (run := findings.runs.to_node(node))]:
            yield _too_low(findings, bench, runs, short)
    elif check.kind in ("design-flow", "set-point") and check.id in findings.pumps:
        yield f"{check.id} is too weak for this; `netpump duty` on a copy with sizes gives the head that it needs."
    elif check.kind == "design-flow" and not np.isnan(findings.headloss[system.link_at[check.id]]):
        yield "Too little head drives the terminals, whatever the pipes; raise it, or leave the pump's curve out."
    elif check.kind == "npsh":
        yield f"No larger pipe mends this: lower {check.id}, raise its source, or choose a pump that needs less NPSH."
    elif check.kind == "curve-range":
        yield f"{check.id} is too small for the flow, or has too little to work against."


def _flow_limit(findings: Findings, bench: Bench, check: Check) -> str:
    link, size = findings.model.links[check.id], findings.model.conduits[check.id].size
    if check.id not in bench.ids or size is None:
        return f"The size of {check.id} is given: make it `auto`, or ease the limit."
    if (check.value or 0.0) < (check.limit or 0.0):
        return f"No size of {check.id} is fast enough for min_velocity and still meets the other limits."
    if findings.system.link_at[check.id] in bench.links[bench.smallest_for(findings.state.flow) == bench.top]:
        return f"{getattr(link, 'material', '')} has no size large enough; use another material, or two pipes."
    return f"A larger {check.id} breaks another limit, or draws more flow."


def _too_low(findings: Findings, bench: Bench, runs: list[Run], short: float) -> str:
    """`runs` lead to the nodes that are short, the worst first."""
    system, display, run = findings.system, findings.display, runs[0]
    given = [
        (loss, link.id)
        for loss, link in zip(run.losses, (findings.model.links[system.link_ids[i]] for i in run.links), strict=True)
        if isinstance(link, Pipe) and link.id not in bench.ids
    ]
    if regulating := [i for i, link in enumerate(run.links) if findings.state.status[link] == ACTIVE]:
        valve = system.link_ids[run.links[regulating[-1]]]
        return f"Larger pipes do not mend this: change the setting of {valve}."
    if sum(loss for loss, _ in given) > short:
        loss, id = max(given)
        return f"The size of {id} is given, and it loses {display.text(loss, 'head')}: make it `auto`."
    more = display.text(short, "head")
    if pumps := [system.link_ids[link] for link in run.links if link in system.pumps]:
        return f"Larger pipes do not mend this: {pumps[-1]}, or a pump after it, must add {more} more."
    # The booster must stand before the ways to those nodes part, and before the pressure gives out.
    shared, place = set(run.links).intersection(*(other.links for other in runs)), ""
    for link, sign in takewhile(lambda step: step[0] in shared, run.steps):
        place = f", in {system.link_ids[link]} or nearer the source"
        if _is_short(findings, int((system.end if sign > 0 else system.start)[link])):
            break
    source = findings.model.nodes[system.node_ids[run.first]]
    tank = ", with a break tank if the main may not be pumped from" * (source.kind == "main")
    return f"Larger pipes do not mend this: {source.id} is too low. It needs a booster that adds {more}{place}{tank}."


def _too_high(findings: Findings, node: int) -> Iterator[str]:
    """Follow the head that the node may have towards the need that wants more, and see how far it gets."""
    zones, system, display = Zones(findings), findings.system, findings.display
    draw = findings.model.draws[id := system.node_ids[node]]
    if draw.min_pressure is not None and draw.max_pressure is not None and draw.min_pressure > draw.max_pressure:
        yield f"The minimum of {id} is over its maximum; give it a max_pressure of its own."
        return
    way, name = zones.way_to_need(node), system.node_ids.__getitem__
    lacking = zones.needed(node) - float(zones.ceiling[node])
    if any(zones.circulates(pump) and system.start[pump] == way[-1] for pump in system.pumps):
        yield "No reducing valve can work in a closed circuit: lower its pressure, or split it at a heat exchanger."
    elif way[-1] in system.supplies:
        yield f"No reducing valve can do it, since {name(node)} passes the flow on to {name(way[-1])}."
        yield f"It needs a branch of its own to put a valve in, or a break tank and another booster at {name(node)}."
    elif lacking > 0 and len(way) > 1:
        places = _booster_places(zones, way)
        yield (
            f"No reducing valve can do it, since {name(node)} passes the supply on to {name(way[-1])}, which would be "
            f"{display.text(lacking * zones.weight, 'pressure')} short."
        )
        yield (
            f"It needs another booster (or a break tank and booster) after {'each of ' * (len(places) > 1)}"
            f"{listing(map(name, places), 12)}; or a branch of its own for each outlet, to put a valve in."
        )
    elif len(way) == 1 and (pumps := [p for p in system.pumps if node in (system.start[p], system.end[p])]):
        yield f"{system.link_ids[pumps[0]]} sets the pressure there; it needs a lower head, or a break tank before it."
    else:
        yield f"No setting of a reducing valve held in every case; put a break tank before {name(node)}."


def _booster_places(zones: Zones, way: list[int]) -> list[int]:
    """The nodes after which a booster must stand, if each starts its part of the way at the most that it bears."""
    places, drop = [], max(float(zones.head[way[0]] - zones.ceiling[way[0]]), 0.0)
    for before, node in pairwise(way):
        if _is_short(zones.findings, node, drop):
            places.append(before)
            drop = 0.0
        drop = max(drop, float(zones.head[node] - zones.ceiling[node]))
    return places or way[-2:-1]


def _is_short(findings: Findings, node: int, drop: float = 0.0) -> bool:
    """Whether a node is under its minimum (or zero), with its head lower by `drop`."""
    draw = findings.model.draws.get(findings.system.node_ids[node])
    least = (draw and draw.min_pressure) or 0.0
    return bool(findings.pressure[node] - drop * findings.model.ambient.weight < least - PRESSURE_SLACK)
