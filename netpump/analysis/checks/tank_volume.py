"""`tank-volume`: the tanks that feed a fire hold less than its flow × its duration.

A tank can give what it holds above its `min_level`. Nothing that refills it is counted.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from netpump.analysis.checks.check import Check, CheckKind, Judge
from netpump.analysis.checks.requirement import KindDefinition
from netpump.analysis.findings import Findings
from netpump.errors import listing

# A source feeds the fire if it gives more than this, in m³/s.
_LEAST_OUTFLOW = 1e-9


class FireDemand(NamedTuple):
    """A fire's total `flow`, in m³/s. Its `findings` show which sources feed it."""

    findings: Findings
    flow: float


def tank_checks(
    demands: Iterable[FireDemand], duration: float, greatest_flow: float, warnings: list[str]
) -> Iterator[Check]:
    """One check for each set of tanks, against the greatest demand that it feeds for `duration` seconds.

    A demand is not checked if some of it comes from a main, or from a tank with no size. `greatest_flow` is the most
    that any fire draws from the supply as it is. If the tanks pass, but would not last at that flow, a warning is
    added to `warnings`.
    """
    greatest_on: dict[tuple[int, ...], FireDemand] = {}
    for demand in demands:
        system = demand.findings.system
        sources = tuple(node for node in system.supplies if demand.findings.demand[node] < -_LEAST_OUTFLOW)
        if sources and all(node in system.storage.place for node in sources):
            greatest_on[sources] = max(greatest_on.get(sources, demand), demand, key=lambda each: each.flow)

    for tanks, (findings, flow) in greatest_on.items():
        storage = findings.system.storage
        usable = float((storage.first - storage.least)[[storage.place[node] for node in tanks]].sum())
        ids = [findings.system.node_ids[node] for node in tanks]
        judge = Judge(findings.display, CheckKind.TANK_VOLUME, "volume")
        yield judge.at_least(ids[0], f"{listing(ids)} can give", usable, flow * duration)
        if len(greatest_on) == 1 and flow * duration <= usable < greatest_flow * duration:
            warnings.append(f"{listing(ids)} would run dry early in the case that draws most")


DEFINITION = KindDefinition(CheckKind.TANK_VOLUME, "volume", "leave {} too small")
