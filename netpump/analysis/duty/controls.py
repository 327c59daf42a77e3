"""What each pump is told, by its design figures or by its control."""

from netpump.analysis.connectivity import Connectivity
from netpump.analysis.duty.brief import PumpBrief
from netpump.analysis.needs import Need
from netpump.errors import InputError
from netpump.model.elements import Control
from netpump.solver.system import System


def pump_brief(system: System, pump: int, control: Control | None, at_duty: bool) -> PumpBrief:
    """In a duty a control only lends its flow, where there is no design_flow. In operation the pump obeys it."""
    record = system.pump(pump)
    if at_duty or control is None:
        return PumpBrief(record.design_flow or (record.control.flow if record.control else None), record.design_head)
    if control.pressure is not None:
        return PumpBrief(set_point=set_point(system, pump), controlled=True)
    if control.flow is not None:
        return PumpBrief(flow=control.flow, controlled=True)
    return PumpBrief(record.design_flow, record.design_head, controlled=True)


def set_point(system: System, pump: int) -> Need:
    """The head that a pump's pressure control holds."""
    record = system.pump(pump)
    assert record.control is not None and record.control.pressure is not None
    node = system.node_at[record.control.node or record.end]
    head = float(system.elevation[node]) + record.control.pressure / system.model.ambient.weight
    return Need(system.node_ids[node], node, head)


def check_sensors(system: System) -> None:
    """Refuse a pressure control on a node that its pump could never affect."""
    model, problems, all_open = system.model, [], system.conditions()
    all_open.forward[:] = all_open.backward[:] = True
    all_open.backward[system.pumps] = False
    for pump in system.pumps:
        record = system.pump(pump)
        if record.control and record.control.pressure is not None:
            sensor = set_point(system, pump)
            if system.fixed[sensor.node]:
                cause = f"the pressure of {model.nodes[sensor.id].kind} '{sensor.id}' is given, so no pump can hold it"
                problems.append(model.problem(record, f"control: {cause}"))
            elif not Connectivity(system, all_open, []).downstream(system.end[pump])[sensor.node]:
                problems.append(model.problem(record, f"control: '{sensor.id}' is not downstream of the pump"))
    if problems:
        raise InputError(problems)
