"""How much of a pump's flow comes straight back to it, having served nothing."""

import numpy as np

from netpump.analysis.circulators import circulating
from netpump.analysis.connectivity import Connectivity
from netpump.analysis.findings import Findings
from netpump.model.elements import Outlet
from netpump.physics import Mask, totals
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.steady.topology import reachable


def bypassed(findings: Findings, pump: int) -> tuple[float, int] | None:
    """The share that returns to the pump's inlet or its source past no terminal, and the link that burns most of it.

    None where nothing returns, and for a circulator, where returning is all that the pump is for.
    """
    system, flow, count = findings.system, findings.state.flow, findings.system.node_count
    inlet, outlet = int(system.start[pump]), int(system.end[pump])
    tail, tip = np.where(flow > 0, system.start, system.end), np.where(flow > 0, system.end, system.start)
    supply, moving = findings.runs.paths.supply, np.abs(flow) > FLOW_SLACK
    onward = moving & ~supply[tail]
    onward[[pump, *findings.operation.plant.terminals]] = False
    feeding = moving & ~supply[tip]
    feeding[pump] = False
    home = reachable(count, tip[feeding], tail[feeding], np.array([inlet])) & supply
    home[inlet] = True
    reached = reachable(count, tail[onward], tip[onward], np.array([outlet]))
    if home[outlet] or not (reached & home).any() or not _has_other_work(findings, pump, home):
        return None
    outlets = [system.node_at[id] for id, node in findings.model.nodes.items() if isinstance(node, Outlet)]
    if pump in circulating(system, findings.operation.conditions, outlets):
        return None
    # Liquid mixes at each node, so the share of it that returns is the mean of those of the nodes that it goes on to.
    size = np.abs(flow)
    leaving = totals(tail[moving], size[moving], count) + np.maximum(findings.operation.conditions.demand, 0.0)
    weight, returns = size[onward] / leaving[tail[onward]], home.astype(float)
    for _ in range(count):
        before, returns = returns, np.where(home, 1.0, totals(tail[onward], weight * returns[tip[onward]], count))
        if np.abs(returns - before).max() < 1e-9:
            break
    burnt = np.where(onward & reached[tail], size * returns[tip] * np.nan_to_num(np.abs(findings.headloss)), -1.0)
    return float(returns[outlet]), int(np.argmax(burnt))


def _has_other_work(findings: Findings, pump: int, home: Mask) -> bool:
    """Whether, with every link open, the pump could reach an outlet, a terminal, or a tank that is not its source."""
    system, conditions = findings.system, findings.operation.conditions.copy()
    conditions.forward[findings.operation.conditions.shut] = conditions.backward[findings.operation.conditions.shut] = (
        True
    )
    served = Connectivity(system, conditions, [pump]).downstream(system.end[pump])
    if any(served[system.start[link]] for link in findings.operation.plant.terminals):
        return True
    tanks = served & findings.runs.paths.supply
    outlets = (system.node_at[id] for id, node in findings.model.nodes.items() if isinstance(node, Outlet))
    # A circuit's one expansion vessel is nowhere to deliver to.
    elsewhere = (tanks & ~home).any() and findings.runs.paths.supply.sum() > 1
    return bool(elsewhere or any(served[node] for node in outlets))
