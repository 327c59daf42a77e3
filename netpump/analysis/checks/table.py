"""The definition of every kind of check, and what follows from it for any one check."""

from typing import assert_never

from netpump.analysis.checks import (
    curve_range,
    design_flow,
    gradient,
    max_pressure,
    min_pressure,
    motor,
    nfpa_20,
    npsh,
    set_point,
    solution,
    supply,
    tank_volume,
    unsupplied,
    vapour_pressure,
    velocity,
)
from netpump.analysis.checks.check import Check, CheckKind
from netpump.analysis.checks.requirement import KindDefinition, Target
from netpump.model.resolve import Model
from netpump.units.display import Measure


def definition(kind: CheckKind) -> KindDefinition:
    """mypy fails here if a kind has none."""
    match kind:
        case CheckKind.UNSUPPLIED:
            return unsupplied.DEFINITION
        case CheckKind.NPSH:
            return npsh.DEFINITION
        case CheckKind.MIN_PRESSURE:
            return min_pressure.DEFINITION
        case CheckKind.MAX_PRESSURE:
            return max_pressure.DEFINITION
        case CheckKind.VAPOUR_PRESSURE:
            return vapour_pressure.DEFINITION
        case CheckKind.DESIGN_FLOW:
            return design_flow.DEFINITION
        case CheckKind.CURVE_RANGE:
            return curve_range.DEFINITION
        case CheckKind.SET_POINT:
            return set_point.DEFINITION
        case CheckKind.VELOCITY:
            return velocity.DEFINITION
        case CheckKind.GRADIENT:
            return gradient.DEFINITION
        case CheckKind.MOTOR:
            return motor.DEFINITION
        case CheckKind.SUPPLY:
            return supply.DEFINITION
        case CheckKind.NFPA_20:
            return nfpa_20.DEFINITION
        case CheckKind.TANK_VOLUME:
            return tank_volume.DEFINITION
        case CheckKind.SOLUTION:
            return solution.DEFINITION
        case _:
            assert_never(kind)


def measure_of(check: Check, model: Model) -> Measure | None:
    """What a check's value and limit are measures of."""
    if check.kind == CheckKind.SET_POINT and set_point.holds_flow(model, check.id):
        return "flow"
    return definition(check.kind).measure


def is_on_node(check: Check, model: Model) -> bool:
    """Whether a check's id is that of a node. A node and a link may share an id, as they often do in an EPANET file."""
    if check.id in model.nodes and check.id in model.links:
        return any(each.target is Target.NODE for each in definition(check.kind).requirements)
    return check.id in model.nodes
