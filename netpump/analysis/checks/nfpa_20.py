"""`nfpa-20`: a fire pump's curve, or the demand that it is chosen for, is outside the limits of NFPA 20.

With Q the rated flow, and H the curve's head at Q:

- the demand is at most 1.5·Q;
- the head at shut-off is at most 1.4·H;
- the curve reaches 1.5·Q, and its head there is at least 0.65·H.
"""

from collections.abc import Iterator

from netpump.analysis.checks.check import Check, CheckKind, Judge
from netpump.analysis.checks.requirement import KindDefinition
from netpump.model.resolve import Model
from netpump.units.display import Display

_OVERLOAD_FLOW = 1.5
_MOST_SHUT_OFF_HEAD = 1.4
_LEAST_OVERLOAD_HEAD = 0.65
# With fewer points, the shape of a curve is netpump's assumption, and not the maker's data.
_POINTS_FOR_A_SHAPE = 3
# As a share of a flow: the rounding of a change of units.
_ROUNDING = 1e-6


def fire_pump_checks(
    model: Model, id: str, demand: float, rated_flow: float | None, warnings: list[str]
) -> Iterator[Check]:
    """The checks on one pump set. A pump with no curve has none. What cannot be checked is added to `warnings`.

    `demand` is the flow of the whole set. `rated_flow` is that of one pump, and by default its share of the set's
    `design_flow`. Both are in m³/s.
    """
    pump, installed, display = model.pump(id), model.pumps[id], Display(model.settings.units)
    curve, speed = installed.performance, installed.speed
    if curve is None or not curve.has_end:
        return
    if not rated_flow and pump.design_flow:
        rated_flow, _ = installed.each(pump.design_flow, 0.0, pump.count)
    if not rated_flow:
        warnings.append(f"{id} has no NFPA 20 check: give its rating, as --rated-flow or its design_flow")
        return

    ratio = Judge(display, CheckKind.NFPA_20, "ratio")
    demand_on_each, _ = installed.each(demand, 0.0, pump.count)
    subject = f"the demand on {id}, over its rated {display.text(rated_flow, 'flow')}, is"
    yield ratio.at_most(id, subject, demand_on_each / rated_flow, _OVERLOAD_FLOW)

    if len(curve.flows) < _POINTS_FOR_A_SHAPE:
        warnings.append(f"{id} has too few points in its curve for NFPA 20 to judge its shape")
        return
    overload_flow, last_flow = _OVERLOAD_FLOW * rated_flow, speed * curve.last_flow
    reaches_overload = last_flow >= overload_flow * (1 - _ROUNDING)
    if not reaches_overload:
        flow = Judge(display, CheckKind.NFPA_20, "flow")
        yield flow.at_least(id, f"the curve of {id} ends at", last_flow, overload_flow, ", 150 % of its rated flow")
    if rated_flow > last_flow or (rated_head := curve.head(rated_flow, speed)) <= 0:
        return

    if curve.flows[0] > 0:
        warnings.append(f"the curve of {id} has no point at zero flow, so its shut-off head is an estimate")
    over_rated = f"over its rated {display.text(rated_head, 'head')}, is"
    subject = f"the shut-off head of {id}, {over_rated}"
    yield ratio.at_most(id, subject, curve.head(0.0, speed) / rated_head, _MOST_SHUT_OFF_HEAD)
    if reaches_overload:
        subject = f"the head of {id} at 150 % of rated flow, {over_rated}"
        yield ratio.at_least(id, subject, curve.head(overload_flow, speed) / rated_head, _LEAST_OVERLOAD_HEAD)


DEFINITION = KindDefinition(CheckKind.NFPA_20, "ratio", "put {} outside NFPA 20")
