"""Notes on a finished design: what no check proves, and what the engineer should look at."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.connectivity import Connectivity
from netpump.analysis.findings import Findings
from netpump.design.sizing.search import SizingSearch
from netpump.errors import listing
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.steady.topology import components

# A rule of thumb: past about this ratio of inlet to outlet pressure, one valve is apt to cavitate.
_CAVITATION_RATIO = 3.0


def design_notes(search: SizingSearch, findings: Findings) -> list[str]:
    """`findings` are those of the finished design."""
    return [*_on_pipes(search, findings), *_on_reducing_valves(search, findings), *_on_unset_flows(search, findings)]


def _on_pipes(search: SizingSearch, findings: Findings) -> Iterator[str]:
    if idle := [id for id, is_idle in zip(search.candidates, search.is_idle, strict=True) if is_idle]:
        yield f"these carry no flow, so no solve proves their sizes; check them: {listing(idle)}"
    if thin := _thin_in_loops(search, findings):
        yield (
            "these are so small that their loops are no second way round; to keep one, give them a size, or size for "
            f"a scenario that shuts the other side: {listing(thin)}"
        )


def _thin_in_loops(search: SizingSearch, findings: Findings) -> list[str]:
    """Chosen pipes that close a loop, at under half the bore of the largest pipe at each of their ends."""
    system, bore = findings.system, np.nan_to_num(findings.bore)
    largest_at_node = np.zeros(system.node_count)
    for ends in (system.start, system.end):
        np.maximum.at(largest_at_node, ends, bore)
    is_thin = bore < np.minimum(largest_at_node[system.start], largest_at_node[system.end]) / 2
    others = ~is_thin & ~findings.operation.conditions.shut
    others[list(findings.operation.plant.terminals)] = False
    part_of = components(system.node_count, system.start[others], system.end[others])
    closes_loop = is_thin & (part_of[system.start] == part_of[system.end])
    return [id for id in search.candidates if closes_loop[system.link_at[id]]]


def _on_reducing_valves(search: SizingSearch, findings: Findings) -> Iterator[str]:
    system, may_cavitate = findings.system, []
    for id in search.reducing_valves:
        inlet, outlet = system.start[system.link_at[id]], system.end[system.link_at[id]]
        holding_inlet = [system.link_ids[link] for link in system.links_at[inlet] if system.holds[link] == inlet]
        if holding_inlet and len(system.links_at[inlet]) == 2:
            other = holding_inlet[0]
            yield f"{id} stands straight after {other}; to do without it, give {other} its setting"
        if findings.pressure[inlet] > _CAVITATION_RATIO * findings.pressure[outlet]:
            may_cavitate.append(id)
    if may_cavitate:
        yield (
            f"these reduce by more than {_CAVITATION_RATIO:g} to 1 and may cavitate; check with the maker, or use two "
            f"in series or a break tank: {listing(may_cavitate)}"
        )


def _on_unset_flows(search: SizingSearch, findings: Findings) -> Iterator[str]:
    """Where no check asks for a flow, smaller pipes may have throttled it."""
    system = findings.system
    if nozzles := [id for id, draw in findings.model.draws.items() if draw.k_factor and not draw.min_pressure]:
        yield f"with no min_pressure, any flow at all passes at these nozzles: {listing(nozzles)}"
    with_design_flow = [pump for pump in system.pumps if system.pump(pump).design_flow]
    with_design_flow += search.trial.base.plant.terminals
    connectivity = Connectivity(system, findings.operation.conditions, [])
    fed_by_each = [connectivity.downstream(system.end[link]) for link in with_design_flow]
    filling = [
        system.node_ids[node]
        for node in system.supplies
        if findings.demand[node] > FLOW_SLACK and not any(is_fed[node] for is_fed in fed_by_each)
    ]
    if filling:
        yield f"nothing sets the flow into {listing(filling)}, so the sizes may throttle it"
