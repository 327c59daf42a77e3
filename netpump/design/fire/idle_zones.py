"""In a building with several pump zones, a fire leaves some zones idle. Their state is no fault of that fire."""

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import NODE_CHECK_KINDS
from netpump.analysis.connectivity import Connectivity
from netpump.analysis.figures import Check
from netpump.design.fire.flow_model import FireFlowModel, NoFireCase
from netpump.design.studies.soundness import drained_nodes


def checks_in_use(no_fire: NoFireCase, fire: Assessment) -> list[Check]:
    """A fire's checks, without those on idle pumps, and those on risers that are left to drain above the fire."""
    idle, findings = _idle_pumps(no_fire.flow_model, fire), fire.findings
    drained = drained_nodes(findings.system, findings.state, no_fire.state)
    waived = {("vapour-pressure", findings.system.node_ids[node]) for node in drained}
    return [
        check
        for check in fire.checks
        if (check.id not in idle or check.kind in NODE_CHECK_KINDS) and (check.kind, check.id) not in waived
    ]


def warnings_in_use(flow_model: FireFlowModel, fire: Assessment) -> list[str]:
    """A fire's warnings, without those about idle pumps."""
    prefixes = tuple(f"{id} " for id in _idle_pumps(flow_model, fire))
    return [warning for warning in fire.warnings if not warning.startswith(prefixes)]


def _idle_pumps(flow_model: FireFlowModel, fire: Assessment) -> set[str]:
    """The fire pumps with no flow and no open outlet in their zone. With an open outlet, a pump is too weak."""
    findings, idle = fire.findings, set()
    open_outlets = {need.node for need in findings.operation.plant.needs if need.at_outlet}
    connectivity = Connectivity(findings.system, findings.operation.conditions, [])
    for zone in (zone for zone in flow_model.zones if zone.serves_fire):
        own_outlets = list(open_outlets - zone.not_own)
        for pump in zone.pumps:
            id = findings.system.link_ids[pump]
            if (
                not findings.pumps[id].flow
                and not connectivity.downstream(findings.system.end[pump])[own_outlets].any()
            ):
                idle.add(id)
    return idle
