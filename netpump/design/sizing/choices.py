"""What a sizing chose, and why."""

from collections.abc import Iterator
from dataclasses import dataclass

import networkx as nx
import numpy as np

from netpump.analysis.figures import figure, plain
from netpump.analysis.findings import Findings
from netpump.catalogue.size_names import size_name
from netpump.design.sizing.search import Search
from netpump.design.sizing.trim import Stop
from netpump.design.sizing.zones import Zones
from netpump.errors import listing
from netpump.model.elements import Valve
from netpump.model.elements.conduits import Conduit
from netpump.solver.steady.topology import components
from netpump.units.registry import Quantity

# Past about this ratio of inlet to outlet pressure, one valve is apt to cavitate.
_GREATEST_RATIO = 3.0

_WOULD = {
    "min-pressure": "leave {} short of pressure",
    "max-pressure": "put {} over its maximum",
    "design-flow": "leave {} short of flow",
    "npsh": "leave {} short of NPSH",
    "vapour-pressure": "let {} boil",
    "set-point": "keep {} from its set point",
    "velocity": "make {} too fast",
    "min-velocity": "make {} too slow",
    "gradient": "make {} lose too much",
    "solution": "leave no solution",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class PipeChoice:
    """`governed_by` is the kind of check that one size smaller would fail, and `at` that check's id; or else
    `smallest-size`, `no-flow` or, for a fitting, `pipe-beside`."""

    size: str
    flow: Quantity = figure("m3s")
    velocity: Quantity = figure("ms")
    governed_by: str
    at: str | None = None
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ValveChoice:
    """A reducing valve with its `setting`, or a balancing valve with its `kv` in m³/h, in line with `link`.

    `serves` has the nodes with limits that lie behind it and no other new valve, or its terminal.
    """

    type: str
    link: str
    setting: Quantity = figure("pa")
    kv: float | None = None
    flow: Quantity = figure("m3s")
    headloss: Quantity = figure("m")
    serves: list[str]
    reason: str


def name_of(conduit: Conduit, units: str) -> str:
    assert conduit.size is not None
    return size_name(conduit.size, units)


def pipe_choices(search: Search, findings: Findings) -> Iterator[tuple[str, PipeChoice]]:
    units = findings.display.system
    for i, (id, ladder) in enumerate(search.ladders.items()):
        rung, link, at = int(search.trial.rungs[i]), findings.system.link_at[id], None
        if rung > search.floor[i]:
            stop = search.stops[i]
            kind, at = stop.kind.removeprefix("min-") if stop.kind == "min-velocity" else stop.kind, stop.id or None
            reason = f"{name_of(ladder[rung - 1], units)} would {_effect(search, findings, i, stop)}"
        elif search.standby[i]:
            kind, reason = "no-flow", f"no flow now; sized for {findings.display.text(search.standby[i], 'flow')}"
        elif rung:
            kind, reason = "pipe-beside", "as the pipe beside it"
        else:
            kind, reason = (
                ("no-flow", "no flow; the smallest allowed")
                if search.idle[i]
                else ("smallest-size", "the smallest allowed")
            )
        figures = {"flow": abs(float(findings.state.flow[link])), "velocity": plain(findings.velocity[link])}
        yield id, PipeChoice(size=name_of(ladder[rung], units), governed_by=kind, at=at, reason=reason, **figures)


def _effect(search: Search, findings: Findings, i: int, stop: Stop) -> str:
    bench, display = search.trial.benches[stop.bench], findings.display
    case = f" in {bench.scenario}" if bench.scenario else ""
    if stop.kind in ("velocity", "gradient") and stop.id == bench.ids[i]:
        if stop.flow is None:
            return f"be over its {stop.kind} limit{case}"
        at = search.trial.rungs[i : i + 1] - 1, bench.links[i : i + 1]
        if stop.kind == "velocity":
            return f"run at {display.text(stop.flow / bench.area[at][0], 'velocity')}{case}"
        loss = bench.laws.pick(*at).friction_only().at(np.array([stop.flow]))[0][0]
        return f"lose {display.text(loss / bench.length[at][0], 'gradient')}{case}"
    return _WOULD.get(stop.kind, f"fail {stop.kind} at {{}}").format(stop.id) + case


def valve_choices(search: Search, findings: Findings) -> Iterator[tuple[str, ValveChoice]]:
    system, display = findings.system, findings.display
    zones = _zones(findings, list(search.reducers)) if search.reducers else {}
    for id, beside in (search.reducers | search.balancers).items():
        link, record = system.link_at[id], findings.model.links[id]
        assert isinstance(record, Valve)
        figures = {"flow": abs(float(findings.state.flow[link])), "headloss": plain(findings.headloss[link])}
        if id in search.balancers:
            reason = f"{beside} has {display.text(figures['headloss'], 'head')} to spare"
            yield (
                id,
                ValveChoice(type=record.type, link=beside, kv=record.kv, serves=[beside], reason=reason, **figures),
            )
            continue
        nodes = zones[id]
        setting = (
            findings.operation.conditions.hold[link] - system.elevation[system.end[link]]
        ) * findings.model.ambient.weight
        pressures = np.append(findings.pressure[nodes], findings.pressure_at_rest[nodes])
        serves = [system.node_ids[node] for node in nodes]
        reason = "shuts a way round another valve"
        if np.isfinite(pressures).any():
            least, most = (
                display.number(np.nanmin(pressures), "pressure"),
                display.text(np.nanmax(pressures), "pressure"),
            )
            reason = f"keeps {listing(serves, 3)} from {least} to {most}"
        yield (
            id,
            ValveChoice(
                type=record.type, link=beside, setting=round(setting, 3), serves=serves, reason=reason, **figures
            ),
        )


def _zones(findings: Findings, reducers: list[str]) -> dict[str, list[int]]:
    system, graph = findings.system, Zones(findings).graph
    links = {system.link_at[id] for id in reducers}
    graph.remove_edges_from([e[:3] for e in graph.edges(keys=True, data="pump") if e[2] in links or e[3]])
    outlets = {id: int(system.end[system.link_at[id]]) for id in reducers}
    limited = {system.node_at[id] for id, draw in findings.model.draws.items() if draw.max_pressure is not None}
    return {id: sorted(({node} | nx.descendants(graph, node)) & limited) for id, node in outlets.items()}


def _thin_in_loops(search: Search, findings: Findings) -> list[str]:
    """Chosen pipes that close a loop, at under half the bore of the largest pipe at each of their ends."""
    system, bore = findings.system, np.nan_to_num(findings.bore)
    largest = np.zeros(system.node_count)
    for ends in (system.start, system.end):
        np.maximum.at(largest, ends, bore)
    thin = bore < np.minimum(largest[system.start], largest[system.end]) / 2
    stout = ~thin & ~findings.operation.conditions.shut
    stout[list(findings.operation.plant.terminals)] = False
    parts = components(system.node_count, system.start[stout], system.end[stout])
    thin &= parts[system.start] == parts[system.end]
    return [id for id in search.ladders if thin[system.link_at[id]]]


def choice_notes(search: Search, findings: Findings) -> Iterator[str]:
    system = findings.system
    if idle := [id for id, is_idle in zip(search.ladders, search.idle, strict=True) if is_idle]:
        yield f"these carry no flow, so no solve proves their sizes; check them: {listing(idle)}"
    if thin := _thin_in_loops(search, findings):
        yield (
            "these are so small that their loops are no second way round; to keep one, give them a size, or size for "
            f"a scenario that shuts the other side: {listing(thin)}"
        )
    ends = {id: (system.start[system.link_at[id]], system.end[system.link_at[id]]) for id in search.reducers}
    for id, (inlet, _) in ends.items():
        feeds = [system.link_ids[link] for link in system.links_at[inlet] if system.holds[link] == inlet]
        if feeds and len(system.links_at[inlet]) == 2:
            yield f"{id} stands straight after {feeds[0]}; to do without it, give {feeds[0]} its setting"
    if steep := [id for id, (a, b) in ends.items() if findings.pressure[a] > _GREATEST_RATIO * findings.pressure[b]]:
        yield (
            f"these reduce by more than {_GREATEST_RATIO:g} to 1 and may cavitate; check with the maker, or use two in "
            f"series or a break tank: {listing(steep)}"
        )
