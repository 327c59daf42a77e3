"""What each pump that follows no curve has to achieve."""

from collections.abc import Mapping

import numpy as np

from netpump.analysis.connectivity import Connectivity, raised_by
from netpump.analysis.duty.drive import Drive, Goal
from netpump.analysis.duty.trains import Train, find_trains
from netpump.analysis.needs import Need, Needs, terminal_need
from netpump.errors import InputError, listing
from netpump.model.elements import Pump
from netpump.solver.state import Conditions
from netpump.solver.steady.topology import circuit_references, unreferenced
from netpump.solver.system import System


def find_goals(
    drive: Drive,
    pumps: list[int],
    terminals: dict[int, float],
    needs: list[Need],
    at_duty: bool,
    own: Mapping[int, int] | None = None,
) -> list[Goal]:
    """One goal for each train of `pumps`. Terminals whose flow is imposed must have been pinned by now.

    `own` has the terminal that is in line with a pump, and with that pump alone.
    """
    return _Duties(drive, pumps, terminals, needs, own or {}).goals(at_duty) if pumps else []


class _Duties:
    """Shares a network's needs out among the pumps that follow no curve."""

    def __init__(
        self, drive: Drive, pumps: list[int], terminals: dict[int, float], needs: list[Need], own: Mapping[int, int]
    ) -> None:
        self.drive, self.system, self.conditions, self.pumps = drive, drive.system, drive.conditions, pumps
        system, conditions = self.system, self.conditions
        self.judged, self.needs = ~unreferenced(system, conditions, circuit_references(system, conditions)), needs
        self.terminals = {
            t: terminal_need(system, conditions, t, q) for t, q in terminals.items() if not conditions.shut[t]
        }
        self.pinned = {link for link in self.terminals if not np.isnan(conditions.pinned[link])}
        own = {pump: link for pump, link in own.items() if pump in pumps and link in self.terminals}
        # An own terminal that is left open sets its pump's flow; one that is pinned is a need of that pump alone.
        self.told = {p: abs(terminals[t]) for p, t in own.items() if t not in self.pinned and drive.can_pin(t)}
        self.owner = {link: pump for pump, link in own.items() if link in self.pinned or pump in self.told}
        self.raised = {pump: raised_by(system, conditions, pump) for pump in pumps}
        self.drawing = conditions.demand != 0
        self.drawing[[need.node for need in needs if need.at_outlet]] = True
        between_pumps = Connectivity(system, conditions, pumps)
        self.beyond = {pump: between_pumps.downstream(system.end[pump]) for pump in pumps}
        self.circulators = [
            pump
            for pump in pumps
            if (self.drawing & self.beyond[pump]).any() and not (self.drawing & self.raised[pump]).any()
        ]

    def goals(self, at_duty: bool) -> list[Goal]:
        system, needy = self.system, self.drawing.copy()
        needy[[self.terminals[link].node for link in self.pinned]] = True
        aims = {pump: None if at_duty else _aim(self.drive, pump) for pump in self.pumps}
        alone = {pump for link, pump in self.owner.items() if link in self.pinned}
        roles = {pump: (aim, pump in self.circulators, pump if pump in alone else None) for pump, aim in aims.items()}
        goals = []
        for train in find_trains(system, self.conditions, roles, list(self.pinned), needy, self.drawing, self.raised):
            records = {pump: system.pump(pump) for pump in train.pumps}
            if isinstance(aim := aims[train.pumps[0]], Need):
                own, flows = [aim], {}
            elif aim:
                own, flows = [], dict.fromkeys(train.pumps, aim)
            else:
                own, flows = self._pressures(train) + self._terminals(train), self._flows(train, records)
                own += _sustained(system, self.conditions, train, own)
            controlled = not at_duty and all(record.control for record in records.values())
            goals.append(Goal(train, Needs(system, sorted(own, key=lambda need: need.id)), flows, controlled))
        return goals

    def _pressures(self, train: Train) -> list[Need]:
        served = train.serves & self.judged & np.logical_or.reduce([self.raised[pump] for pump in train.stages[-1]])
        return [
            need for need in (*self.needs, *_suction_needs(self.system, self.conditions, train)) if served[need.node]
        ]

    def _terminals(self, train: Train) -> list[Need]:
        """An open terminal has no head to spare for a margin to measure, if the pinned ones fix its flow."""
        beyond, found = self.beyond[train.pumps[-1]], []
        others = [] if train.pumps[0] in self.circulators else self.circulators
        for link, need in self.terminals.items():
            if link in self.owner:
                is_served = link in self.pinned and self.owner[link] in train.pumps
            elif any(self.beyond[pump][need.node] for pump in others):
                is_served = False
            elif link in self.pinned or not self.pinned:
                is_served = train.serves[need.node]
            else:
                is_served = beyond[need.node] and self.drive.can_pin(link)
            if is_served:
                found.append(need)
        return found

    def _flows(self, train: Train, records: dict[int, Pump]) -> dict[int, float]:
        """None where there is nowhere for a flow to go, as into a full tank."""
        system, reach = self.system, Connectivity(self.system, self.conditions, [])
        onward = reach.downstream(system.end[train.pumps[-1]])
        if not (onward[system.start[train.pumps[0]]] or (onward & (reach.supply | self.drawing)).any()):
            return {}
        flows = {p: r.design_flow or (r.control and r.control.flow) or self.told.get(p) for p, r in records.items()}
        return {pump: flow for pump, flow in flows.items() if flow}


def _aim(drive: Drive, pump: int) -> Need | float | None:
    """The pressure or the flow that a pump's control holds; None where it gives what its outlets need."""
    record = drive.system.pump(pump)
    if record.control is None or record.control.on_index_run:
        return None
    if record.control.flow is None:
        return set_point(drive.system, pump)
    return record.control.flow if record.curve or drive.can_pin(pump) else None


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


def set_point(system: System, pump: int) -> Need:
    """The head that a pump's pressure control holds."""
    record = system.pump(pump)
    assert record.control is not None and record.control.pressure is not None
    node = system.node_at[record.control.node or record.end]
    head = float(system.elevation[node]) + record.control.pressure / system.model.ambient.weight
    return Need(system.node_ids[node], node, head)


def serving_nothing(drive: Drive, goals: list[Goal]) -> list[int]:
    """The pumps beyond which nothing is open. At no head they would seem to leave a vacuum in their risers."""
    system, conditions = drive.system, drive.conditions
    ends = (conditions.demand != 0) | system.fixed
    ends[system.start[len(system.link_ids) :][conditions.forward[len(system.link_ids) :]]] = True
    idle = []
    for goal in (goal for goal in goals if not (goal.needs.each or goal.flows)):
        onward = Connectivity(system, conditions, []).downstream(system.end[goal.train.pumps[-1]])
        if not ((onward & ends).any() or onward[system.start[goal.train.pumps[0]]]):
            idle += goal.train.pumps
    return idle


def without_duty(drive: Drive, goals: list[Goal], with_curve: set[int], notes: list[str]) -> list[int]:
    """The pumps that nothing sets a duty for, and that can follow their curve. One with no curve is an error."""
    system, found = drive.system, []
    for goal in goals:
        train = goal.train
        if goal.flows or (goal.needs.each and not train.fills):
            continue
        records = [system.pump(pump) for pump in train.pumps]
        names = listing(record.id for record in records)
        if all(record.control for record in records) and (goal.needs.each or (goal.controlled and not train.fills)):
            continue
        if own := [pump for pump in train.pumps if pump in with_curve]:
            notes.append(f"{names}: with no design_flow there is no duty to find, so this is the point on the curve")
            found += own
        elif goal.needs.each:
            notes.append(f"{names}: with no design_flow, the tank that it fills takes whatever the outlets' head gives")
        elif _has_a_way_through(system, drive.conditions, train):
            message = "needs a 'design_flow' or a 'curve', since no outlet or terminal sets its duty"
            raise InputError(system.model.problem(record, message) for record in records)
    return found


def _has_a_way_through(system: System, conditions: Conditions, train: Train) -> bool:
    reach = Connectivity(system, conditions, [])
    inlet, outlet = system.start[train.pumps[0]], system.end[train.pumps[-1]]
    onward = reach.downstream(outlet)
    return bool(onward[inlet] or ((onward & reach.supply).any() and (reach.upstream(inlet) & reach.supply).any()))


def _sustained(system: System, conditions: Conditions, train: Train, needs: list[Need]) -> list[Need]:
    """A sustaining valve that is the only way to a need is opened in `given`, and its setting becomes a need."""
    found = []
    for valve in np.flatnonzero(
        (system.holds == system.start) & ~np.isnan(conditions.hold) & conditions.forward
    ).tolist():
        if train.serves[inlet := int(system.start[valve])]:
            reach = Connectivity(system, conditions, [valve])
            without = reach.downstream(system.end[train.pumps[-1]]) | reach.supplied()
            if not all(without[need.node] for need in needs):
                found.append(Need(system.link_ids[valve], inlet, float(conditions.hold[valve])))
                conditions.hold[valve] = np.nan
    return found


def _suction_needs(system: System, conditions: Conditions, train: Train) -> list[Need]:
    needs = []
    for pump in system.pumps:
        record = system.pump(pump)
        asks = pump in train.feeds or (record.min_suction_pressure is not None and pump not in train.pumps)
        if asks and conditions.forward[pump]:
            inlet = int(system.start[pump])
            head = system.elevation[inlet] + (record.min_suction_pressure or 0.0) / system.model.ambient.weight
            needs.append(Need(record.id, inlet, float(head)))
    return needs
