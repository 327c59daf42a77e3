"""`supply`: at the flow that a fire demands, the supply leaves less pressure than the demand needs."""

from netpump.analysis.checks.check import PRESSURE_SLACK, Check, CheckKind, Judge
from netpump.analysis.checks.requirement import KindDefinition
from netpump.units.display import Display


def supply_check(display: Display, node: str, flow: float, available: float, needed: float) -> Check:
    """The check at a supply node. `flow` is in m³/s, and the two pressures at that flow are in Pa."""
    judge = Judge(display, CheckKind.SUPPLY, "pressure", PRESSURE_SLACK)
    return judge.at_least(node, f"at {display.text(flow, 'flow')} the supply leaves {node}", available, needed)


DEFINITION = KindDefinition(CheckKind.SUPPLY, "pressure", "leave the supply at {} short")
