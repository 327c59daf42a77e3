"""Every kind of link in EPANET's terms."""

from dataclasses import replace
from math import nan
from typing import TypedDict, assert_never

from netpump.analysis.export.draft import TOKEN_BORE, TOKEN_LENGTH, Draft, token_pipe
from netpump.analysis.export.pumps import restate_pump
from netpump.formats.inp.conventions import DARCY_FACTOR
from netpump.model.elements import Equipment, Fitting, Link, Pipe, Pump, Tank, Valve
from netpump.model.values.series import LossCurve
from netpump.physics.friction import velocity_head_resistance
from netpump.solver.coefficients import loss_factor, total_k, total_length, valve_resistance
from netpump.solver.laws import Laws
from netpump.units.registry import Q_

_PRV, _PSV, _FCV = "pressure-reducing", "pressure-sustaining", "flow-control"
_THROTTLED = "the minor loss includes the valve that the duty needs there"
# The ends of valves that EPANET refuses to find at one node.
_CLASHES = {
    frozenset(pair)
    for pair in (
        [(_PRV, "end")],
        [(_PSV, "start")],
        [(_PRV, "end"), (_PRV, "start")],
        [(_PSV, "end"), (_PSV, "start")],
        [(_PRV, "end"), (_PSV, "start")],
        [(_FCV, "end"), (_PSV, "start")],
        [(_PRV, "end"), (_FCV, "start")],
    )
}


class _CommonKeys(TypedDict):
    """The keys that a link keeps when it becomes another kind."""

    id: str
    start: str
    end: str
    status: str
    label: str | None
    note: str | None
    vertices: tuple[tuple[float, float], ...] | None


def restate_links(draft: Draft) -> None:
    """Add every link to the draft, with the pumps last."""
    laws, pumps = draft.system.conditions().laws, []
    for i, link in enumerate(draft.model.links.values()):
        match link:
            case Pipe() | Fitting():
                draft.links[link.id] = _pipe(draft, link, laws, i)
            case Equipment():
                draft.links[link.id] = _equipment(draft, link, laws, i)
            case Valve():
                draft.links[link.id] = _valve(draft, link, i)
            case Pump():
                pumps.append(link)
            case _:
                assert_never(link)
    _separate_valves(draft)
    for pump in pumps:
        draft.links[pump.id] = restate_pump(draft, pump)


def _common_keys(link: Link) -> _CommonKeys:
    return _CommonKeys(
        id=link.id,
        start=link.start,
        end=link.end,
        status=link.status,
        label=link.label,
        note=link.note,
        vertices=link.vertices,
    )


def _pipe(draft: Draft, link: Pipe | Fitting, laws: Laws, i: int) -> Pipe:
    model, conduit = draft.model, draft.model.conduits[link.id]
    pipe = link if isinstance(link, Pipe) else Pipe(length=0.0, **_common_keys(link))
    factor, one_way = loss_factor(model, link), bool(draft.system.one_way[i])
    if model.settings.epanet and draft.friction == "darcy-swamee-jain":
        factor /= DARCY_FACTOR  # EPANET applies that much itself
    length, k = factor * total_length(model, link), factor * total_k(model, link)
    if valve := draft.assumed_valve(i):
        draft.note(_THROTTLED, link.id)
        k += valve / velocity_head_resistance(conduit.bore)
    if pipe.gradient or pipe.friction_factor or model.settings.method.friction == "darcy-simple":
        draft.note("friction that grows with flow squared is a minor loss, in a pipe of no length", link.id)
        k += float(laws.resistance[i]) / velocity_head_resistance(conduit.bore)
        return replace(
            token_pipe(link.id, link.start, link.end, conduit.bore, k), one_way=one_way, **_common_keys(link)
        )
    if length != pipe.length:
        draft.note("the length includes fittings and any loss factor", link.id)
    return replace(
        pipe,
        length=length or TOKEN_LENGTH,
        k=k,
        diameter=conduit.bore,
        one_way=one_way,
        c=conduit.c,
        roughness=max(conduit.roughness, 1e-9),
        manning=conduit.manning,
    )


def _equipment(draft: Draft, link: Equipment, laws: Laws, i: int) -> Valve:
    if loss := float(laws.constant[i]):
        draft.note("a constant loss is a general-purpose valve", link.id)
        curve = LossCurve(flow=(0.0, 1e-6, 1.0), loss=(0.0, loss, loss + 1e-3))
        return Valve(type="general-purpose", diameter=TOKEN_BORE, loss_curve=curve, **_common_keys(link))
    draft.note("equipment is a throttle valve of the same loss", link.id)
    resistance = float(laws.minor[i])
    if valve := draft.assumed_valve(i):
        draft.note("a terminal's loss includes its balancing valve" if link.design_flow else _THROTTLED, link.id)
        resistance += valve
    k = resistance / velocity_head_resistance(TOKEN_BORE)
    return Valve(type="throttle", diameter=TOKEN_BORE, k=k, **_common_keys(link))


def _valve(draft: Draft, valve: Valve, i: int) -> Pipe | Valve:
    conduit = draft.model.conduits.get(valve.id)
    bore = conduit.bore if conduit else TOKEN_BORE
    by_kv = valve.kv or valve.cv
    k = valve_resistance(draft.model, valve, nan) / velocity_head_resistance(bore) if by_kv else valve.k or 0.0
    valve = replace(valve, diameter=bore, k=k, kv=None, cv=None)
    match valve.type:
        case "check":
            return _one_way_pipe(valve, bore, k)
        case "float":
            if draft.system.end[i] in draft.system.storage.place:
                draft.note("a float valve is a check valve, which fills its tank to its max_level", valve.id)
                return _one_way_pipe(valve, bore, k)
            draft.note("a float valve is a flow-control valve, at its present flow", valve.id)
            flow = max(float(draft.operation.state.flow[i]), 0.0)
            return replace(valve, type="flow-control", setting=Q_(flow, "meter**3/second"))
        case "throttle":
            return replace(valve, open_k=k) if by_kv else valve
        case "pressure-reducing" | "pressure-sustaining" | "pressure-breaker" | "flow-control":
            return valve
        case "general-purpose" | "positional":
            return valve
        case _:
            assert_never(valve.type)


def _one_way_pipe(valve: Valve, bore: float, k: float) -> Pipe:
    pipe = replace(token_pipe(valve.id, valve.start, valve.end, bore, k), one_way=True, **_common_keys(valve))
    return replace(pipe, status="closed" if valve.status == "closed" else "open")


def _separate_valves(draft: Draft) -> None:
    """Put a short pipe between a control valve and a tank or another valve, where EPANET insists on one."""
    ends_at: dict[str, list[tuple[str, str]]] = {}
    for valve in [link for link in draft.links.values() if isinstance(link, Valve) and link.type in (_PRV, _PSV, _FCV)]:
        for side in ("start", "end"):
            node, own = draft.nodes[getattr(valve, side)], (valve.type, side)
            others = ends_at.setdefault(node.id, [])
            if not isinstance(node, Tank) and not any(frozenset((own, other)) in _CLASHES for other in others):
                others.append(own)
                continue
            draft.note("a short pipe parts the valve from a tank or another valve, as EPANET requires", valve.id)
            name = f"{valve.id}-{'in' if side == 'start' else 'out'}"
            between = draft.add_junction(name, draft.model.nodes.get(node.id, node))
            setattr(valve, side, between)
            id, ends = draft.new_link_id(name), (node.id, between) if side == "start" else (between, node.id)
            draft.links[id] = token_pipe(id, *ends, valve.diameter or TOKEN_BORE)
