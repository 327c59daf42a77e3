"""What a fire case says of the zones in which nothing is open, and which is no fault of that case."""

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import NODE_CHECK_KINDS
from netpump.analysis.connectivity import Connectivity
from netpump.analysis.figures import Check
from netpump.design.fire.rig import Base, Rig
from netpump.design.studies.soundness import drained_nodes


def checks_in_use(base: Base, result: Assessment) -> list[Check]:
    """A case's checks, but for those on idle pumps, and on risers that are left to drain above the fire."""
    idle, findings = _idle_pumps(base.rig, result), result.findings
    drained = drained_nodes(findings.system, findings.state, base.state)
    waived = {("vapour-pressure", findings.system.node_ids[node]) for node in drained}
    return [
        check
        for check in result.checks
        if (check.id not in idle or check.kind in NODE_CHECK_KINDS) and (check.kind, check.id) not in waived
    ]


def warnings_in_use(rig: Rig, result: Assessment) -> list[str]:
    of_idle = tuple(f"{id} " for id in _idle_pumps(rig, result))
    return [warning for warning in result.warnings if not warning.startswith(of_idle)]


def _idle_pumps(rig: Rig, result: Assessment) -> set[str]:
    """A pump that delivers nothing to an open outlet of its own is too weak, and not idle."""
    findings, ids = result.findings, rig.system.link_ids
    wanted = {need.node for need in findings.operation.plant.needs if need.at_outlet}
    reach = Connectivity(findings.system, findings.operation.conditions, [])
    return {
        ids[pump]
        for zone in rig.zones
        if zone.outlets or zone.inlets
        for pump in zone.pumps
        if not findings.pumps[ids[pump]].flow
        if not reach.downstream(findings.system.end[pump])[list(wanted - zone.not_own)].any()
    }
