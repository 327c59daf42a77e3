"""The few things that the definition of a duty asks of the graph. None of them decides which pump serves what."""

from collections.abc import Collection, Mapping
from itertools import combinations

import numpy as np

from netpump.analysis.connectivity import Connectivity
from netpump.model.elements import Tank
from netpump.physics import Mask
from netpump.solver.state import Conditions, State
from netpump.solver.steady.status import FLOW_SLACK
from netpump.solver.steady.topology import reachable
from netpump.solver.system import System

# A draw under this share of all the network's draws and design flows does not make its pipework a zone of demand.
_TRIVIAL_DRAW = 2e-3


def fed_by_a_pump(system: System, conditions: Conditions, pump: int) -> bool:
    """Whether another running pump delivers to this one's inlet, with no tank between them."""
    others = [other for other in system.pumps if other != pump and conditions.forward[other]]
    ways, inlet = Connectivity(system, conditions, [pump]), system.start[pump]
    return bool(others) and not ways.supply[inlet] and bool(ways.downstream(system.end[others])[inlet])


def tanks_filled(system: System, conditions: Conditions, pump: int, barriers: Collection[int] = ()) -> list[int]:
    """The tanks that a pump can deliver into, other than those that it draws from."""
    delivered = Connectivity(system, conditions, [pump, *barriers]).downstream(system.end[pump])
    ways = Connectivity(system, conditions, [])
    filled = np.flatnonzero(delivered & ways.supply & ~ways.upstream(system.start[pump])).tolist()
    return [node for node in filled if isinstance(system.model.nodes[system.node_ids[node]], Tank)]


def fill_valves(system: System, conditions: Conditions, pump: int, barriers: Collection[int]) -> list[int]:
    """The flow-control valves through which a pump fills a tank."""
    limited = np.isfinite(conditions.cap[: len(system.link_ids)]) & conditions.forward[: len(system.link_ids)]
    valves = [valve for valve in np.flatnonzero(limited).tolist() if valve not in conditions.floats]
    if not valves:
        return []
    ways = Connectivity(system, conditions, [pump, *barriers, *valves])
    delivered, tanks = ways.downstream(system.end[pump]), tanks_filled(system, conditions, pump, barriers)
    only_by_valves = [tank for tank in tanks if not delivered[tank]]
    return [
        valve
        for valve in valves
        if delivered[system.start[valve]] and conditions.cap[valve] > 0
        if ways.downstream(system.end[valve])[only_by_valves].any()
    ]


def tank_inlets(system: System, conditions: Conditions, pump: int, tanks: list[int]) -> dict[int, float]:
    """The one link by which a pump fills each tank, with the sign of that flow. One that regulates is left out."""
    ways, inlets = Connectivity(system, conditions, [pump]), dict[int, float]()
    delivered = ways.downstream(system.end[pump]) & ~ways.supply
    for tank in tanks:
        signs = {
            link: 1.0 if system.end[link] == tank else -1.0
            for link in system.links_at[tank]
            if delivered[system.other_end(link, tank)]
            and (conditions.forward if system.end[link] == tank else conditions.backward)[link]
        }
        if len(signs) == 1 and has_own_outflow(system, conditions, tank, pump):
            inlets |= signs
    regulates = np.isfinite(conditions.cap) | np.isfinite(conditions.hold)
    return {link: sign for link, sign in inlets.items() if not (regulates[link] or link in conditions.curves)}


def has_own_outflow(system: System, conditions: Conditions, tank: int, pump: int) -> bool:
    """Whether liquid can leave a tank by pipework other than that by which a pump fills it."""
    delivered = Connectivity(system, conditions, [pump]).downstream(system.end[pump])
    for link in system.links_at[tank]:
        leaves = (conditions.forward if system.start[link] == tank else conditions.backward)[link]
        enters = (conditions.backward if system.start[link] == tank else conditions.forward)[link]
        if leaves and not (enters and delivered[system.other_end(link, tank)]):
            return True
    return False


def has_a_way_through(system: System, conditions: Conditions, pump: int, barriers: Collection[int]) -> bool:
    """Whether any flow could pass a pump: round to its own inlet, or from one tank or main to another."""
    ways, inlet = Connectivity(system, conditions, barriers), system.start[pump]
    onward = ways.downstream(system.end[pump])
    return bool(onward[inlet] or ((onward & ways.supply).any() and (ways.upstream(inlet) & ways.supply).any()))


def drawing_nodes(system: System, conditions: Conditions, least: float = 0.0) -> Mask:
    """The nodes with a draw of more than `least`, or with an open nozzle, emitter or leak."""
    drawing, own = np.abs(conditions.demand) > least, len(system.link_ids)
    to_air = conditions.forward[own:] & ~system.source[system.end[own:]]
    drawing[system.start[own:][to_air]] = True
    return drawing


def side_by_side(
    system: System, conditions: Conditions, pumps: list[int], terminals: Mapping[int, float]
) -> list[tuple[int, int]]:
    """The pairs of `pumps` that deliver to the same demand, from the same pipework or each from a supply.

    Neither may feed the other, unless each does, as past a common bypass.
    """
    if len(pumps) < 2:
        return []
    pipework = Connectivity(system, conditions, [*system.pumps, *terminals])
    has_demand = _demand_nodes(system, conditions, terminals) | pipework.supply
    zone = {pump: pipework.first_demand_zone(system.end[pump], has_demand) for pump in pumps}
    pairs = []
    for a, b in (pair for pair in combinations(pumps, 2) if (zone[pair[0]] & zone[pair[1]]).any()):
        ways = Connectivity(system, conditions, [a, b, *terminals])
        behind_a, behind_b = ways.upstream(system.start[a]), ways.upstream(system.start[b])
        same_source = (behind_a & behind_b).any() or ((behind_a & ways.supply).any() and (behind_b & ways.supply).any())
        if same_source and behind_a[system.end[b]] == behind_b[system.end[a]]:
            pairs.append((a, b))
    return pairs


def cross_connections(system: System, conditions: Conditions, terminals: Mapping[int, float]) -> list[int]:
    """One-way links from one pump's zone of demand into pipework that can be supplied without them."""
    one_way = np.flatnonzero(conditions.forward[: len(system.link_ids)] & ~conditions.backward[: len(system.link_ids)])
    running = [pump for pump in system.pumps if conditions.forward[pump]]
    candidates = [link for link in one_way.tolist() if link not in running]
    if len(running) < 2 or not candidates:
        return []
    pipework = Connectivity(system, conditions, [*system.pumps, *terminals])
    has_demand = _demand_nodes(system, conditions, terminals)
    zones = {pump: pipework.first_demand_zone(system.end[pump], has_demand) for pump in running}
    pumped = {pump: pipework.downstream(system.end[pump]) for pump in running}
    supplied, shut = Connectivity(system, conditions, []).supplied(), list[int]()
    for link in candidates:
        start, end = system.start[link], system.end[link]
        if not any(zones[a][start] and pumped[b][end] and not zones[b][start] for a in running for b in running):
            continue
        without = Connectivity(system, conditions, [*shut, link])
        if not pipework.supply[end] and supplied[end] and (without.supplied() == supplied).all():
            shut.append(link)
    return shut


def spill_links(system: System, conditions: Conditions, state: State, origins: list[int], stops: list[int]) -> Mask:
    """The links downstream of `origins` whose flow serves nothing more: it runs on to a tank, or back to the pump.

    The flow into any link of `stops`, such as a terminal or another pump, does serve something.
    """
    count, supply = system.node_count, Connectivity(system, conditions, []).supply
    tail, tip = np.where(state.flow > 0, system.start, system.end), np.where(state.flow > 0, system.end, system.start)
    flowing = (np.abs(state.flow) > FLOW_SLACK) & (np.arange(system.link_count) < len(system.link_ids))
    flowing[[*system.pumps, *stops]] = False
    flowing &= ~supply[tail]
    in_use = drawing_nodes(system, conditions)
    in_use[tail[stops]] = True
    serving = reachable(count, tip[flowing], tail[flowing], np.flatnonzero(in_use & ~supply))
    reached = reachable(count, tail[flowing], tip[flowing], np.array(origins, dtype=np.intp))
    return flowing & reached[tail] & ~serving[tip]


def _demand_nodes(system: System, conditions: Conditions, terminals: Mapping[int, float]) -> Mask:
    """Where a pump's flow is wanted: at draws, and at the inlets of terminals and of other pumps."""
    total = float(np.abs(conditions.demand).sum()) + sum(map(abs, terminals.values()))
    has_demand = drawing_nodes(system, conditions, _TRIVIAL_DRAW * total)
    has_demand[[(system.start if flow > 0 else system.end)[link] for link, flow in terminals.items()]] = True
    has_demand[[system.start[pump] for pump in system.pumps if conditions.forward[pump]]] = True
    return has_demand


def pumps_side_by_side(system: System, pump: int) -> int:
    """How many shares of a flow a set takes."""
    record = system.pump(pump)
    return record.count if record.arrangement == "parallel" else 1


def pumps_in_line(system: System, pump: int) -> int:
    """How many shares of a head a set takes."""
    return system.pump(pump).count // pumps_side_by_side(system, pump)
