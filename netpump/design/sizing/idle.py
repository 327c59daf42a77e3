"""Links whose size the design flows do not settle: those that carry nothing, and those whose flow nothing sets."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.design_flows import flows_by_sort
from netpump.analysis.findings import Findings
from netpump.analysis.paths import FlowPaths
from netpump.design.sizing.model import AMPLE_BORE, SizingModel
from netpump.design.sizing.trial import SizingTrial
from netpump.errors import InputError, listing
from netpump.model.elements import Outlet
from netpump.physics import Floats, Ints, Mask
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.steady.topology import components
from netpump.solver.system import System


def idle_links(trial: SizingTrial) -> Mask:
    """Which of the links being sized carry nothing in any case."""
    return np.all([np.abs(case.flow[case.model.links]) <= FLOW_SLACK for case in trial.cases], axis=0)


def standby_flows(findings: Findings) -> Floats:
    """What each link with no flow would carry in use, in m³/s. Zero for the other links.

    That is the flow of the largest closed outlet beyond it. On a path that is shut, such as a standby pump's or a
    bypass, it is at least the lesser of the flows at the path's ends.
    """
    system, flow = findings.system, np.abs(findings.state.flow)
    is_idle = flow <= FLOW_SLACK
    flow_at_node = np.zeros(system.node_count)
    for ends in (system.start, system.end):
        np.maximum.at(flow_at_node, ends, flow)
    has_flow = flow_at_node > FLOW_SLACK
    _, path_of = _parts_between(system, is_idle, boundary=has_flow)
    standby = np.zeros(system.link_count)
    for path in np.unique(path_of[is_idle & findings.operation.conditions.shut]).tolist():
        links = is_idle & (path_of == path)
        nodes = np.unique(np.append(system.start[links], system.end[links]))
        flowing_ends = nodes[has_flow[nodes]]
        if len(flowing_ends) > 1:
            standby[links] = flow_at_node[flowing_ends].min()
    for node, outlet_flow in _closed_outlet_flows(findings):
        if run := findings.runs.to_node(node):
            standby[run.links] = np.maximum(standby[run.links], outlet_flow)
    return np.where(is_idle, standby, 0.0)


def float_valve_flows(sizing: SizingModel) -> Floats:
    """What each link before a float valve at its level must carry for that to keep up, in m³/s. Zero for the others.

    A smaller pipe would only let the tank drain, which fails no check.
    """
    system, flows = sizing.system, np.zeros(sizing.system.link_count)
    if floats := list(sizing.plant.conditions().floats):
        state = sizing.operate(sizing.sizes_near(AMPLE_BORE)).state
        before = FlowPaths(system, state).upstream(np.isin(np.arange(system.node_count), system.start[floats]))
        feeding = before[system.start] & before[system.end]
        flows[feeding] = np.minimum(np.abs(state.flow[feeding]), state.flow[floats].sum())
    return flows


def refuse_unset_flows(sizing: SizingModel) -> None:
    """Raise `InputError` if an `auto` link has a flow that no outlet, terminal or pump asks for.

    Every check would pass there at a trickle, so the smallest size would be chosen.
    """
    system, model = sizing.system, sizing.model
    is_model_link = np.arange(system.link_count) < len(system.link_ids)
    is_supply = np.isin(np.arange(system.node_count), system.supplies)
    part_of_node, part_of_link = _parts_between(system, is_model_link, boundary=is_supply)
    pumps = {link: system.pump(link) for link in system.pumps}
    with_set_flow = [link for link, pump in pumps.items() if pump.design_flow or (pump.control and pump.control.flow)]
    floats = sizing.plant.conditions().floats
    parts_with_demand = set(part_of_link[[*with_set_flow, *sizing.plant.terminals, *floats]].tolist())
    parts_with_demand |= {
        int(part_of_node[system.node_at[id]]) for id, draw in model.draws.items() if draw.draws or draw.flow
    }
    flow = sizing.operate(sizing.sizes_near(AMPLE_BORE)).state.flow
    unset = [
        link
        for link in sizing.links[sizing.is_auto].tolist()
        if part_of_link[link] not in parts_with_demand and abs(flow[link]) > FLOW_SLACK
    ]
    if not unset:
        return
    part, is_running = part_of_link[unset[0]], sizing.plant.conditions().forward
    if drivers := [pump.id for link, pump in pumps.items() if part_of_link[link] == part and is_running[link]]:
        remedy = f"give {listing(drivers)} a 'design_flow'"
    elif tanks := [system.node_ids[system.end[v]] for v in system.float_valves if part_of_link[v] == part]:
        remedy = f"give {listing(tanks)} the 'level' at which its float valve shuts, so that it passes what is drawn"
    else:
        remedy = "give sizes, or put equipment with a 'design_flow' in line"
    names = listing(system.link_ids[link] for link in unset if part_of_link[link] == part)
    message = f"nothing says how much {names} must carry, so any size would pass; {remedy}"
    raise InputError([model.problem(model.links[system.link_ids[unset[0]]], message)])


def _parts_between(system: System, links: Mask, boundary: Mask) -> tuple[Ints, Ints]:
    """Cut the network of `links` at the `boundary` nodes. Returns the number of the part of each node, and each link.

    A link between two boundary nodes is a part of its own.
    """
    starts_on_boundary, ends_on_boundary = boundary[system.start], boundary[system.end]
    inner = links & ~starts_on_boundary & ~ends_on_boundary
    part_of_node = components(system.node_count, system.start[inner], system.end[inner])
    part_of_link = np.where(starts_on_boundary, part_of_node[system.end], part_of_node[system.start])
    own_part = system.node_count + np.arange(system.link_count)
    return part_of_node, np.where(starts_on_boundary & ends_on_boundary, own_part, part_of_link)


def _closed_outlet_flows(findings: Findings) -> Iterator[tuple[int, float]]:
    """Each closed outlet's node, with what it would draw if open. A nozzle gives Q = K √p at its minimum pressure."""
    for id, draw in findings.model.draws.items():
        node = findings.model.nodes[id]
        if isinstance(node, Outlet) and node.status == "closed":
            load = flows_by_sort(np.array([draw.load]).T, findings.model.settings).sum() if draw.load else 0.0
            nozzle = draw.k_factor * max(draw.min_pressure or 0.0, 0.0) ** 0.5
            yield findings.system.node_at[id], float(draw.flow + load + nozzle)
