"""Which terminals get a balancing valve. Of those in line one must go without, since the others fix its flow."""

from contextlib import suppress

import numpy as np

from netpump.analysis.duty.terminals import impose_flows
from netpump.analysis.findings import Findings
from netpump.analysis.needs import Needs, terminal_need
from netpump.analysis.operation import Plant
from netpump.errors import NetpumpError
from netpump.solver.state import Conditions

_MOST_SWAPS = 8


def terminals_in_order(plant: Plant) -> dict[int, float]:
    """The design flows in the order in which to impose them: first those that the duty throttles.

    A pump on its curve may then leave one short of head. That one goes last, where the swap leaves less lacking.
    """
    terminals = plant.terminals
    if not np.isnan(_imposed(plant, terminals).pinned[list(terminals)]).any():
        return terminals
    with suppress(NetpumpError):
        duty = Findings(plant.at_design(at_duty=True))
        terminals = dict(sorted(terminals.items(), key=lambda each: not duty.balancing_head(each[0])))
        lacking = _head_lacking(plant, terminals)
        for _ in range(_MOST_SWAPS):
            if not lacking:
                break
            worst = max(lacking, key=lacking.__getitem__)
            swapped = dict(sorted(terminals.items(), key=lambda each: each[0] == worst))
            still_lacking = _head_lacking(plant, swapped)
            if sum(still_lacking.values()) >= sum(lacking.values()):
                break
            terminals, lacking = swapped, still_lacking
    return terminals


def _imposed(plant: Plant, terminals: dict[int, float]) -> Conditions:
    conditions = plant.conditions()
    impose_flows(plant.system, conditions, terminals)
    return conditions


def _head_lacking(plant: Plant, terminals: dict[int, float]) -> dict[int, float]:
    """In m, for each terminal that lacks any when the flows are imposed in this order."""
    conditions = _imposed(plant, terminals)
    needs = Needs(plant.system, [terminal_need(plant.system, conditions, *each) for each in terminals.items()])
    margins = needs.margins(plant.run(conditions).state).tolist()
    return {link: -margin for link, margin in zip(terminals, margins, strict=True) if margin < -1e-4}
