"""NFPA 20's limits on a fire pump's curve, and on the demand that it may be chosen for."""

from collections.abc import Iterator

from netpump.analysis.checks import Judge
from netpump.analysis.figures import Check
from netpump.model.resolve import Model
from netpump.units.display import Display

_MOST_CHURN, _OVERLOAD, _LEAST_AT_OVERLOAD = 1.4, 1.5, 0.65
_POINTS_FOR_A_SHAPE = 3


def nfpa_20(model: Model, id: str, rated_flow: float | None, demand: float, notes: list[str]) -> Iterator[Check]:
    """`rated_flow` is of one pump, and by default follows from its design_flow. `demand` is of the whole set.

    The rated head is the curve's at that flow. What could not be checked joins `notes`.
    """
    record, installed, display = model.pump(id), model.pumps[id], Display(model.settings.units)
    rated = rated_flow or (record.design_flow and installed.each(record.design_flow, 0.0, record.count)[0])
    if (curve := installed.performance) is None or not curve.has_end:
        return
    if not rated:
        notes.append(f"{id} has no NFPA 20 check: give its rating, as --rated-flow or its design_flow")
        return
    rating, speed, each = display.text(rated, "flow"), installed.speed, installed.each(demand, 0.0, record.count)[0]
    shares = Judge(display, "nfpa-20", "ratio")
    yield shares.at_most(id, f"the demand on {id}, over its rated {rating}, is", each / rated, _OVERLOAD)
    if len(curve.flows) < _POINTS_FOR_A_SHAPE:
        notes.append(f"{id} has too few points in its curve for NFPA 20 to judge its shape")
        return
    overload, last = _OVERLOAD * rated, speed * curve.last_flow
    if last < overload * (1 - 1e-6):
        note = ", 150 % of its rated flow"
        yield Judge(display, "nfpa-20", "flow").at_least(id, f"the curve of {id} ends at", last, overload, note)
    if rated > last or (head := curve.head(rated, speed)) <= 0:
        return
    if curve.flows[0] > 0:
        notes.append(f"the curve of {id} has no point at zero flow, so its shut-off head is an estimate")
    against = f"over its rated {display.text(head, 'head')}, is"
    yield shares.at_most(id, f"the shut-off head of {id}, {against}", curve.head(0.0, speed) / head, _MOST_CHURN)
    if last >= overload * (1 - 1e-6):
        subject = f"the head of {id} at 150 % of rated flow, {against}"
        yield shares.at_least(id, subject, curve.head(overload, speed) / head, _LEAST_AT_OVERLOAD)
