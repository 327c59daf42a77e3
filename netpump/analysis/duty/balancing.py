"""Which terminals are throttled to their design flow, and which must be left wide open."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from netpump.analysis.needs import Need, Needs, terminal_need
from netpump.errors import NoSolutionError
from netpump.solver.system import System

if TYPE_CHECKING:
    from netpump.analysis.operation import Operation

Flows = dict[int, float]
_SHORT = -1e-4
_MOST_TRIED = 8


def balance_terminals(
    system: System, run: Callable[[Flows], "Operation"], flows: Flows, needs: list[Need]
) -> "Operation":
    """`run` with as many of the terminals' `flows` imposed as can be. Those that carry most come last in them.

    A terminal is left open where a valve will not pass its flow, or where more must go through it to meet a need in
    line with it: a condenser before a spray nozzle, or a chiller whose coils have a bypass.
    """
    while True:
        try:
            best = run(flows)
            break
        except NoSolutionError as error:
            if not (blamed := {link for link in flows if system.link_ids[link] in error.elements}):
                raise
            flows = {link: flow for link, flow in flows.items() if link not in blamed}
    if not (flows and best.goals and (short := _count_short(best, needs))):
        return best
    for link in [link for link in flows if not np.isnan(best.conditions.pinned[link])][::-1][:_MOST_TRIED]:
        fewer = {other: flow for other, flow in flows.items() if other != link}
        with suppress(NoSolutionError):
            if (left := _count_short(trial := run(fewer), needs, link)) < short:
                best, flows, short = trial, fewer, left
        if not short:
            break
    return best


def _count_short(operation: "Operation", needs: list[Need], also: int = -1) -> int:
    """The unmet ones among `needs`, the throttled terminals and the terminal `also`."""
    plant, conditions = operation.plant, operation.conditions
    judged = [each for each in plant.terminals.items() if each[0] == also or not np.isnan(conditions.pinned[each[0]])]
    every = [*needs, *(terminal_need(plant.system, conditions, *each) for each in judged)]
    return int((Needs(plant.system, every).margins(operation.state) < _SHORT).sum())
