"""In a building with several pump zones, a fire leaves some zones idle. Their state is no fault of that fire."""

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import Check, CheckKind
from netpump.analysis.checks.table import is_on_node
from netpump.analysis.checks.vapour_pressure import drained_nodes
from netpump.analysis.connectivity import Connectivity
from netpump.design.fire.flow_model import FireFlowModel, NoFireCase


def checks_in_use(no_fire: NoFireCase, fire: Assessment) -> list[Check]:
    """A fire's checks, without those on idle pumps, and those on risers that are left to drain above the fire."""
    idle, findings = _idle_pumps(no_fire.flow_model, fire), fire.findings
    drained = {findings.system.node_ids[node] for node in drained_nodes(findings.system, findings.state, no_fire.state)}

    def is_waived(check: Check) -> bool:
        if check.kind is CheckKind.VAPOUR_PRESSURE:
            return check.id in drained
        return check.id in idle and not is_on_node(check, findings.model)

    return [check for check in fire.checks if not is_waived(check)]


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
