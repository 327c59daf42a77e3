"""The law of each kind of link, from its keys in the model. Flows are in m³/s, and heads and lengths in m."""

from math import isnan
from typing import assert_never

import numpy as np

from netpump.model.elements import Equipment, Fitting, Pipe, Pump, Valve
from netpump.model.resolve import Model
from netpump.physics import Floats, Ints, friction
from netpump.solver.laws import Laws

# In m/s. It only scales the first guess at a flow, and the rounding of a law near zero flow.
TYPICAL_VELOCITY = 0.5
_KV_PER_CV = 0.227124707 / 0.0689475729**0.5  # m³/h in a gpm, over the root of the bar in a psi
# The resistance of a positional valve at no opening, in m for 1 m³/s: a litre a second would lose 40 km.
_SHUT = 4e10


def laws_of(model: Model, link_count: int) -> Laws:
    """Laws for `link_count` links. The model's links come first, in order; the rest lose nothing yet."""
    laws = Laws.lossless(link_count, explicit_friction=model.settings.method.friction == "darcy-swamee-jain")
    conduits: dict[int, Pipe | Fitting] = {}
    for i, link in enumerate(model.links.values()):
        match link:
            case Pipe() | Fitting():
                conduits[i] = link
            case Equipment():
                _set_equipment(laws, i, link)
            case Valve():
                _set_typical_valve_flow(laws, i, link, model)  # its loss follows its setting: see `commands`
            case Pump():
                pass  # its curve follows its speed: see `commands`
            case _:
                assert_never(link)
    if conduits:
        _set_conduits(laws, model, np.array(list(conduits)), list(conduits.values()))
    return laws


def loss_factor(model: Model, link: Pipe | Fitting) -> float:
    """What a link's whole loss is multiplied by: its own factor, or else the method's."""
    return (link.loss_factor if isinstance(link, Pipe) else None) or model.settings.method.loss_factor


def total_length(model: Model, link: Pipe | Fitting) -> float:
    """The straight length with the equivalent length of every fitting."""
    own = link.length + link.equivalent_length if isinstance(link, Pipe) else 0.0
    return own + model.conduits[link.id].fitting_length


def total_k(model: Model, link: Pipe | Fitting) -> float:
    """The velocity heads lost in its fittings, with its own `k`."""
    return model.conduits[link.id].k + (link.k if isinstance(link, Pipe) else 0.0)


def valve_resistance(model: Model, valve: Valve, setting: float) -> float:
    """r in h = r·Q², for a valve that is not regulating. It comes from Kv or Cv if there is one, and otherwise from k.

    `setting` is a throttle valve's k, or a positional valve's opening from 0 to 1. NaN means fully open.
    """
    conduit = model.conduits.get(valve.id)
    per_k = friction.velocity_head_resistance(conduit.bore) if conduit else 0.0

    def fully_open(k: float | None) -> float:
        return friction.kv_resistance(kv) if (kv := _kv(valve)) else (k or 0.0) * per_k

    match valve.type:
        case "throttle":
            return fully_open(valve.open_k) if isnan(setting) else setting * per_k
        case "positional":
            return _part_open(valve, fully_open(valve.k), setting) if setting < 1 else fully_open(valve.k)
        case "pressure-reducing" | "pressure-sustaining" | "pressure-breaker" | "flow-control":
            return fully_open(valve.k)
        case "check" | "float" | "general-purpose":
            return fully_open(valve.k)
        case _:
            assert_never(valve.type)


def _part_open(valve: Valve, fully_open: float, opening: float) -> float:
    """r = r_open/c², where c is the share of its full Kv that the valve has at this opening."""
    capacities = {0.0: 0.0, 1.0: 1.0}
    if curve := valve.opening_curve:
        capacities.update(zip(curve.opening, curve.capacity, strict=True))
    openings = sorted(capacities)
    share = min(float(np.interp(opening, openings, [capacities[each] for each in openings])), 1.0)
    return min(fully_open / share**2, _SHUT) if opening and share else _SHUT


def _set_conduits(laws: Laws, model: Model, at: Ints, links: list[Pipe | Fitting]) -> None:
    """h = loss factor × (friction over the total length + K·v²/2g). `at` has the place of each link in `laws`."""
    conduits = [model.conduits[link.id] for link in links]
    bore, c, roughness, manning = np.array([(each.bore, each.c, each.roughness, each.manning) for each in conduits]).T
    factor = np.array([loss_factor(model, link) for link in links])
    length = factor * np.array([total_length(model, link) for link in links])
    velocity_head = friction.velocity_head_resistance(bore)
    laws.typical[at] = TYPICAL_VELOCITY * friction.bore_area(bore)
    laws.minor[at] = factor * velocity_head * np.array([total_k(model, link) for link in links])
    if power_law := _power_law(model, bore, c, manning):
        per_metre, laws.exponent[at] = power_law
        laws.resistance[at] = length * per_metre
    else:
        laws.darcy[at] = length / bore * velocity_head
        laws.reynolds[at] = bore / (friction.bore_area(bore) * model.liquid.viscosity)
        laws.roughness[at] = roughness / bore
    for j, link in enumerate(links):
        if not isinstance(link, Pipe):
            continue
        if link.gradient and link.at_flow:  # h = gradient·L·(Q/at_flow)²
            own_per_metre = link.gradient / link.at_flow**2
        elif link.friction_factor:  # h = f·(L/D)·v²/2g
            own_per_metre = link.friction_factor / bore[j] * velocity_head[j]
        else:
            continue
        laws.resistance[at[j]], laws.exponent[at[j]], laws.darcy[at[j]] = length[j] * own_per_metre, 2.0, 0.0


def _power_law(model: Model, bore: Floats, c: Floats, manning: Floats) -> tuple[Floats, float] | None:
    """r and n in h = r·L·Qⁿ. None for the methods whose friction factor follows the Reynolds number."""
    match method := model.settings.method.friction:
        case "darcy-weisbach" | "darcy-swamee-jain":
            return None
        case "darcy-simple":
            return friction.darcy_simple_factor(bore) / bore * friction.velocity_head_resistance(bore), 2.0
        case "hazen-williams":
            return friction.hazen_williams(bore, c)
        case "hazen-williams-nfpa":
            return friction.hazen_williams_nfpa(bore, c, model.liquid.density)
        case "chezy-manning":
            return friction.chezy_manning(bore, manning)
        case _:
            assert_never(method)


def _set_equipment(laws: Laws, i: int, equipment: Equipment) -> None:
    """By its Kv; or h = loss·(Q/Q_rated)²; or, with no rated flow, the same loss at any flow."""
    rated_flow = equipment.at_flow or equipment.design_flow
    if equipment.kv:
        laws.minor[i], laws.typical[i] = friction.kv_resistance(equipment.kv), _typical_flow(equipment.kv)
    elif rated_flow:
        laws.minor[i], laws.typical[i] = (equipment.loss or 0.0) / rated_flow**2, rated_flow / 2
    else:
        laws.constant[i] = equipment.loss


def _set_typical_valve_flow(laws: Laws, i: int, valve: Valve, model: Model) -> None:
    if kv := _kv(valve):
        laws.typical[i] = _typical_flow(kv)
    elif conduit := model.conduits.get(valve.id):
        laws.typical[i] = TYPICAL_VELOCITY * friction.bore_area(conduit.bore)


def _typical_flow(kv: float) -> float:
    """A quarter of the flow that drops 1 bar."""
    return kv / 3600 / 4


def _kv(valve: Valve) -> float | None:
    return valve.kv or (valve.cv and valve.cv * _KV_PER_CV)
