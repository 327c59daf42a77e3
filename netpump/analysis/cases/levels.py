"""The peak takes each tank at its `level`. It is solved again at their other levels, to see whether that matters."""

from collections.abc import Iterator

from netpump.analysis.cases.peak import run_peak
from netpump.analysis.checks.case import Situation
from netpump.analysis.checks.checklist import NewFailures
from netpump.analysis.duty.layout import tanks_filled
from netpump.analysis.findings import HEAD_WORTH_SAYING, Findings
from netpump.errors import NetpumpError, listing
from netpump.model.elements import Tank

# With more tanks than this, they are only moved all together.
_MOST_ONE_BY_ONE = 8


def other_levels(peak: Findings) -> Iterator[str]:
    """Tanks that fall together may hide each other, as on the two sides of a pump, so each is also moved alone."""
    if peak.operation.unloaded is None or not any((by_key := _level_changes(peak)).values()):
        return
    new_failures = NewFailures(peak.operation, Situation.DESIGN)
    for key, changes in by_key.items():
        said: set[str] = set()
        alone = [{node: by} for node, by in changes.items()] if 1 < len(changes) <= _MOST_ONE_BY_ONE else []
        for moved in (*alone, changes) if changes else ():
            effects = _effects(peak, moved, new_failures)
            if new := [text for subject, text in effects.items() if subject not in said]:
                tanks = listing(peak.system.node_ids[node] for node in moved)
                yield f"tanks are taken at their level. With {tanks} at {key}, {listing(new)}"
            said |= effects.keys()


def _level_changes(peak: Findings) -> dict[str, dict[int, float]]:
    """How far each tank can fall, and how far each that a pump fills can rise, in m."""
    system, falls, rises = peak.system, {}, {}
    for node in system.supplies:
        if isinstance(tank := peak.model.nodes[system.node_ids[node]], Tank):
            if tank.min_level is not None and tank.min_level < tank.level:
                falls[node] = tank.min_level - tank.level
            if tank.max_level is not None and tank.max_level > tank.level:
                rises[node] = tank.max_level - tank.level
    pumps = system.pumps if rises else ()
    filled = {node for pump in pumps for node in tanks_filled(system, peak.operation.conditions, pump, system.pumps)}
    return {"min_level": falls, "max_level": {node: by for node, by in rises.items() if node in filled}}


def _effects(peak: Findings, changes: dict[int, float], new_failures: NewFailures) -> dict[str, str]:
    """What then fails or needs more head, in words, by its subject."""
    before, ids = peak.operation, peak.system.link_ids
    assert before.unloaded is not None
    written = before.unloaded.copy()
    written.head[list(changes)] += list(changes.values())
    try:
        after = run_peak(before.plant, before.at_duty, written)
    except NetpumpError:
        return {}
    failing = [f"{check.id} would fail {check.kind.value}" for check in new_failures.of(after)]
    effects = {text: text for text in failing}
    for pump in (pump for pump in before.pumps_to_size if pump in after.duties):
        if (more := after.duties[pump].head - before.duties[pump].head) > HEAD_WORTH_SAYING:
            effects[ids[pump]] = f"{ids[pump]} would need {peak.display.text(more, 'head')} more"
    return effects
