"""Pipes whose size the design flows do not settle: those that carry nothing, and those whose flow nothing sets."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.connectivity import Connectivity
from netpump.analysis.design_flows import flows_by_sort
from netpump.analysis.findings import Findings
from netpump.design.sizing.bench import Bench, Trial
from netpump.errors import InputError, listing
from netpump.model.elements import Outlet
from netpump.physics import Floats, Mask
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.steady.topology import components


def idle_links(trial: Trial) -> Mask:
    """The links being sized that carry nothing in any case."""
    return np.all([np.abs(r.flow[r.bench.links]) <= FLOW_SLACK for r in trial.readings], axis=0)


def standby_flows(findings: Findings) -> Floats:
    """What each still link would carry in use: the largest closed outlet beyond it, or, on a way that is shut (a
    standby pump's, a bypass), the lesser of the flows at its two ends."""
    system, flow = findings.system, np.abs(findings.state.flow)
    still, through = flow <= FLOW_SLACK, np.zeros(system.node_count)
    for ends in (system.start, system.end):
        np.maximum.at(through, ends, flow)
    live, standby = through > FLOW_SLACK, np.zeros(system.link_count)
    inner = still & ~live[system.start] & ~live[system.end]
    parts = components(system.node_count, system.start[inner], system.end[inner])
    # A still link between two live nodes is a way of its own.
    way = np.where(live[system.start], parts[system.end], parts[system.start])
    way = np.where(live[system.start] & live[system.end], system.node_count + np.arange(system.link_count), way)
    for each in np.unique(way[still & findings.operation.conditions.shut]).tolist():
        links = still & (way == each)
        ends = np.unique(np.append(system.start[links], system.end[links]))
        if live[ends].sum() > 1:
            standby[links] = through[ends[live[ends]]].min()
    for node, draw in _closed_draws(findings):
        links = run.links if (run := findings.runs.to_node(node)) else []
        standby[links] = np.maximum(standby[links], draw)
    return np.where(still, standby, 0.0)


def _closed_draws(findings: Findings) -> Iterator[tuple[int, float]]:
    for id, draw in findings.model.draws.items():
        if isinstance(node := findings.model.nodes[id], Outlet) and node.status == "closed":
            load = flows_by_sort(np.array([draw.load]).T, findings.model.settings).sum() if draw.load else 0.0
            nozzle = draw.k_factor * max(draw.min_pressure or 0.0, 0.0) ** 0.5
            yield findings.system.node_at[id], float(draw.flow + load + nozzle)


def refuse_unset_flows(bench: Bench) -> None:
    """Where nothing asks for a flow, every check passes at a trickle, and the smallest pipe would do."""
    system, model, conditions = bench.system, bench.model, bench.plant.conditions()
    own = np.arange(system.link_count) < len(system.link_ids)
    supply = np.isin(np.arange(system.node_count), system.supplies)
    inner = own & ~supply[system.start] & ~supply[system.end]
    parts = components(system.node_count, system.start[inner], system.end[inner])
    part_of = np.where(supply[system.start], parts[system.end], parts[system.start])
    part_of = np.where(supply[system.start] & supply[system.end], -1 - np.arange(system.link_count), part_of)
    records = {pump: system.pump(pump) for pump in system.pumps}
    told = [pump for pump, each in records.items() if each.design_flow or (each.control and each.control.flow)]
    asked = set(part_of[[*told, *bench.plant.terminals]].tolist())
    asked |= {int(parts[system.node_at[id]]) for id, draw in model.draws.items() if draw.draws or draw.flow}
    flow = bench.run(bench.alike()).state.flow
    unset = [link for link in bench.links[bench.free].tolist() if part_of[link] not in asked]
    if unset := [link for link in unset if abs(flow[link]) > FLOW_SLACK]:
        pumps = [
            records[pump].id for pump in records if part_of[pump] == part_of[unset[0]] and conditions.forward[pump]
        ]
        names = listing(system.link_ids[link] for link in unset if part_of[link] == part_of[unset[0]])
        fix = (
            f"give {listing(pumps)} a 'design_flow'"
            if pumps
            else "give sizes, or put equipment with a 'design_flow' in line"
        )
        message = f"nothing says how much {names} must carry, so any size would pass; {fix}"
        raise InputError([model.problem(model.links[system.link_ids[unset[0]]], message)])


def unset_flow_notes(findings: Findings, bench: Bench) -> Iterator[str]:
    """Where part of the flow is left to the pipes, and so may have been sized away."""
    system, model = findings.system, findings.model
    if nozzles := [id for id, draw in model.draws.items() if draw.k_factor and not draw.min_pressure]:
        yield f"with no min_pressure, any flow at all passes at these nozzles: {listing(nozzles)}"
    told = [p for p in system.pumps if system.pump(p).design_flow]
    reach = Connectivity(system, findings.operation.conditions, [])
    fed = [reach.downstream(system.end[link]) for link in (*told, *bench.plant.terminals)]
    filling = [i for i in system.supplies if findings.demand[i] > FLOW_SLACK and not any(each[i] for each in fed)]
    if filling:
        yield f"nothing sets the flow into {listing(system.node_ids[i] for i in filling)}, so the sizes may throttle it"
