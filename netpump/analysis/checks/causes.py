"""The causes that messages give: why a node has no supply, and why a node or a terminal has too little."""

from collections import defaultdict

import numpy as np

from netpump.analysis.findings import Findings
from netpump.analysis.needs import Need
from netpump.errors import listing
from netpump.solver.state import ACTIVE, CLOSED, OPEN
from netpump.solver.steady.topology import components


def why_cut_off(findings: Findings) -> dict[int, str]:
    """For each node that is cut off, the closed links round its part of the network."""
    system, closed, cut_off = findings.system, findings.state.status == CLOSED, np.isnan(findings.state.head)
    parts = components(system.node_count, system.start[~closed], system.end[~closed])
    borders: dict[int, list[str]] = defaultdict(list)
    for link in np.flatnonzero(closed[: len(system.link_ids)]).tolist():
        how = "is closed" if findings.operation.conditions.shut[link] else "passes nothing this way"
        one_side, other_side = parts[system.start[link]], parts[system.end[link]]
        if one_side != other_side:
            for part in (one_side, other_side):
                borders[part].append(f"{system.link_ids[link]} {how}")
    causes = {part: listing(names, most=4) for part, names in borders.items()}
    return {i: causes.get(parts[i], "nothing joins it to a tank or main") for i in np.flatnonzero(cut_off).tolist()}


def why_starved(findings: Findings, terminal: int) -> str:
    """The end of a message, where a link in line with a terminal holds its flow down."""
    system, status = findings.system, findings.state.status
    design_flow = abs(findings.operation.plant.terminals[terminal])
    passes_freely = (status == OPEN) & (findings.operation.conditions.cap >= design_flow)
    for node in (int(system.start[terminal]), int(system.end[terminal])):
        link = terminal
        while passes_freely[link] and len(system.links_at[node]) == 2 and not system.fixed[node]:
            first, second = system.links_at[node]
            link = second if link == first else first
            node = system.other_end(link, node)
            if link == terminal:
                break
        if not passes_freely[link]:
            return f"; {system.link_ids[link]} {'is closed' if status[link] == CLOSED else 'throttles its flow'}"
    return ""


def why_short(findings: Findings, need: Need) -> str:
    """The end of a message, where something other than the pump's head holds a pressure down."""
    system = findings.system
    if (duty := findings.operation.duty) and need.id in duty.blocked:
        return f"; {system.link_ids[duty.blocked[need.id]]} opens below the head that it needs, so no pump can meet it"
    regulating = findings.state.status == ACTIVE
    if not (regulating.any() or findings.operation.duties) or (run := findings.runs.to_node(need.node)) is None:
        return ""
    set_low = findings.operation.conditions.hold < need.head
    if valves := [
        link for link in run.links if regulating[link] or (set_low[link] and system.holds[link] == system.end[link])
    ]:
        valve = valves[-1]
        does = "holds the pressure down" if system.holds[valve] == system.end[valve] else "throttles its flow"
        return f"; {system.link_ids[valve]} {does}"
    if findings.operation.duties and set(system.pumps).isdisjoint(run.links):
        return f"; it is fed from {system.node_ids[run.first]}, past no pump"
    return ""
