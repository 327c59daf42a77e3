"""Tanks, mains and outlets in EPANET's terms."""

from collections import Counter, defaultdict
from dataclasses import replace
from math import pi
from typing import assert_never

import numpy as np

from netpump.analysis.design_flows import design_demands
from netpump.analysis.export.draft import TOKEN_BORE, Draft, token_pipe
from netpump.analysis.over_time.timeline import loads_by_pattern
from netpump.errors import NetpumpError
from netpump.model.elements import Demand, Emitter, Junction, Main, Outlet, Tank, Valve
from netpump.model.values.series import LossCurve
from netpump.solver.steady.topology import circuit_references, components

# All in m: the room above the level of a tank that has no max_level; how far a level is kept from a limit; and the
# head at which an emitter is matched if it has no pressure.
_HEADROOM, _OFF_LIMIT, _TYPICAL_HEAD = 100.0, 1e-4, 20.0


def restate_nodes(draft: Draft) -> None:
    design, emitters = _design_demands(draft), _emitters(draft)
    for id, node in draft.model.nodes.items():
        match node:
            case Tank():
                draft.nodes[id] = _tank(draft, node)
            case Main():
                _add_main(draft, node)
            case Outlet():
                draft.nodes[id] = _outlet(node, [*_fixed_demands(draft, node), *design.get(id, ())], emitters.get(id))
            case Junction():
                draft.nodes[id] = _outlet(node, design[id], None) if id in design else node
            case _:
                assert_never(node)
    _add_reservoirs(draft)


def _outlet(node: Junction, demands: list[Demand], emitter: Emitter | None) -> Outlet:
    return Outlet(
        id=node.id,
        elevation=node.elevation,
        position=node.position,
        label=node.label,
        note=node.note,
        demands=tuple(demands),
        emitter=emitter,
    )


def _add_reservoirs(draft: Draft) -> None:
    """EPANET needs a reservoir in every part of a network, closed circuits too."""
    system = draft.system
    references = circuit_references(system, system.conditions())
    for id in (system.node_ids[node] for node in references):
        draft.note("a circuit with no tank gets a reservoir at its pump's inlet, at zero gauge", id)
        tank, pipe = draft.new_node_id(f"{id}-datum"), draft.new_link_id(f"{id}-datum")
        draft.nodes[tank] = Tank(id=tank, elevation=draft.nodes[id].elevation, position=draft.nodes[id].position)
        draft.links[pipe] = token_pipe(pipe, tank, id, TOKEN_BORE / 10)
    parts = components(system.node_count, system.start, system.end)
    for node in np.flatnonzero(~np.isin(parts, parts[[*system.supplies, *references]])[: len(system.node_ids)]):
        draft.note("EPANET cannot solve this file until these are joined to a tank or removed", system.node_ids[node])


def _fixed_demands(draft: Draft, node: Outlet) -> list[Demand]:
    if node.status == "closed":
        draft.note("a closed outlet is a junction that draws nothing", node.id)
        return []
    others = [replace(each, pattern=each.pattern or node.pattern) for each in node.demands or ()]
    flow = draft.model.draws[node.id].flow - sum(each.flow for each in others)
    if node.flow is None and abs(flow) <= 1e-12:
        return others
    return [Demand(flow=flow, pattern=node.pattern), *others]


def _design_demands(draft: Draft) -> dict[str, list[Demand]]:
    system, demands = draft.system, defaultdict(list)
    for pattern, loads in loads_by_pattern(draft.plant).items():
        demand = design_demands(system, loads, ~system.conditions().shut)
        for node in np.flatnonzero(np.abs(demand) > 1e-12).tolist():
            id, category = system.node_ids[node], "design flow" if node in loads else "diversity"
            demands[id].append(Demand(flow=float(demand[node]), pattern=pattern, category=category))
            draft.note("design flows are fixed demands, with inflows at tees where they do not add up", id)
            if pattern is not None:
                draft.note("EPANET scales a design flow by its pattern at time 0 too, as `simulate` does", id)
    return demands


def _emitters(draft: Draft) -> dict[str, Emitter]:
    """EPANET has one exponent for the network, so any other emitter is matched at its working pressure."""
    model, written = draft.model, []
    for id, draw in model.draws.items():
        if isinstance(node := model.nodes[id], Outlet) and node.status == "open":
            if node.emitter:
                written.append((id, node.emitter))
            if draw.k_factor:
                written.append((id, Emitter(flow=draw.k_factor, at_pressure=1.0)))
    emitters: dict[str, Emitter] = {}
    laws = Counter((emitter.exponent, emitter.backflow) for _, emitter in written)
    for id, emitter in written:
        (exponent, backflow), pressure = max(laws, key=laws.__getitem__), model.ambient.weight
        if (emitter.exponent, emitter.backflow) != (exponent, backflow):
            draft.note("EPANET has one law for all emitters, so these hold only at their present pressure", id)
            head = float(draft.operation.state.head[draft.system.node_at[id]]) - model.nodes[id].elevation
            pressure *= head if head > 0 else _TYPICAL_HEAD
        flow = emitter.flow * (pressure / emitter.at_pressure) ** emitter.exponent
        flow += emitters[id].flow * (pressure / emitters[id].at_pressure) ** exponent if id in emitters else 0.0
        emitters[id] = Emitter(flow=flow, at_pressure=pressure, exponent=exponent, backflow=backflow)
    if emitters and not model.settings.epanet and _are_under_pressure(draft, list(emitters)):
        for id, emitter in emitters.items():  # only EPANET 2.3 can be told otherwise
            emitter.backflow = True
            draft.note("a nozzle is an emitter, which would draw liquid in below zero gauge", id)
    return emitters


def _are_under_pressure(draft: Draft, ids: list[str]) -> bool:
    nodes = [draft.system.node_at[id] for id in ids]
    try:
        return bool((draft.operation.state.head[nodes] > draft.system.elevation[nodes]).all())
    except NetpumpError:
        return False


def _tank(draft: Draft, tank: Tank) -> Tank:
    if tank.pressure:
        draft.note("the pressure over a tank is added to its elevation", tank.id)
    tank = replace(tank, elevation=tank.elevation + tank.pressure / draft.model.ambient.weight, pressure=0.0)
    if not tank.has_size:
        if tank.pattern is None and tank.level >= 0 and None not in (tank.min_level, tank.max_level):
            return tank
        return replace(tank, elevation=tank.elevation + tank.level, level=0.0, min_level=None, max_level=None)
    storage = draft.system.storage
    place = storage.place[draft.system.node_at[tank.id]]
    low, high, level = float(storage.lowest[place]), float(storage.highest[place]), tank.level
    if high == np.inf:
        high = level + _HEADROOM
        draft.note(f"EPANET needs a max_level, so it is {_HEADROOM:g} m above the level", tank.id)
    if draft.model.settings.time is None and high - low > 2 * _OFF_LIMIT:
        level = min(max(level, low + _OFF_LIMIT), high - _OFF_LIMIT)  # at a limit, EPANET would shut its links
    diameter = 2 * (tank.area / pi) ** 0.5 if tank.area else tank.diameter
    if curve := tank.volume_curve:
        diameter = (
            diameter or 2 * ((curve.volume[-1] - curve.volume[0]) / (curve.level[-1] - curve.level[0]) / pi) ** 0.5
        )
    return replace(
        tank,
        elevation=tank.elevation + min(low, 0),
        level=level - min(low, 0),
        min_level=max(low, 0.0),
        max_level=high - min(low, 0),
        diameter=diameter,
        area=None,
    )


def _add_main(draft: Draft, main: Main) -> None:
    system = draft.system
    head = main.elevation + main.pressure / draft.model.ambient.weight
    source = Tank(id=main.id, elevation=head, position=main.position, label=main.label, note=main.note)
    if (link := system.supply_of.get(system.node_at[main.id])) is None or main.at_flow is None:
        draft.nodes[main.id] = source
        return
    draft.note("a main with a flow test is a reservoir behind a general-purpose valve", main.id)
    draft.nodes[main.id] = Junction(id=main.id, elevation=main.elevation, position=main.position)
    source.id = draft.new_node_id(f"{main.id}-source")
    draft.nodes[source.id], laws = source, system.conditions().laws
    flows = main.at_flow * np.append(0, np.geomspace(0.02, 5, 60))
    losses = np.maximum(laws.resistance[link] * flows ** laws.exponent[link], 1e-6 * flows)
    id = draft.new_link_id(f"{main.id}-supply")
    draft.links[id] = Valve(
        id=id,
        start=source.id,
        end=main.id,
        type="general-purpose",
        diameter=TOKEN_BORE,
        loss_curve=LossCurve(flow=tuple(flows.tolist()), loss=tuple(losses.tolist())),
    )
