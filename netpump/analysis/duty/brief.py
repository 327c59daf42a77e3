"""What a duty must meet, and what is found."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from netpump.analysis.connectivity import Connectivity, sealed_nodes
from netpump.analysis.duty.layout import fed_by_a_pump, fill_valves, has_a_way_through, tank_inlets, tanks_filled
from netpump.analysis.duty.terminals import driven_by_others, impose_flows, with_a_way_through
from netpump.analysis.needs import Need
from netpump.solver.state import Conditions, State
from netpump.solver.system import System

# A throttle of less than this, in m, is none.
NO_THROTTLE = 1e-4
# A head within this of a set point, in m, is at it.
SAME_HEAD = 1e-3
# To meet something else, a terminal may pass this many times its design flow, at 16 times its loss. What needs more, as
# a coil with no pump of its own beyond a low-loss header does, is a fault of the plant and no duty.
MOST_OVERFEED = 4.0


@dataclass(frozen=True, slots=True)
class Throttle:
    """A link with a valve set in it: h = resistance·Q²."""

    resistance: float
    first_flow: float

    def at(self, flow: float) -> tuple[float, float]:
        return self.resistance * flow * abs(flow), 2 * self.resistance * abs(flow)


@dataclass(frozen=True, slots=True)
class PumpBrief:
    """What one pump is told: a `flow`, a `head`, or a `set_point` to hold. With none, it gives what the network needs.

    A pump that is `controlled` obeys its inverter. That can slow but never throttle, and knows nothing of tanks.
    `like` lists the pumps beside it from which it took its `flow`, where nothing else gave it one. One that only
    `circulates` hot water has no surplus to burn for the sake of an outlet.
    """

    flow: float | None = None
    head: float | None = None
    set_point: Need | None = None
    controlled: bool = False
    like: tuple[int, ...] = ()
    circulates: bool = False

    @property
    def is_free(self) -> bool:
        return self.flow is None and self.head is None and self.set_point is None


@dataclass(slots=True)
class DutyBrief:
    """The `pumps` whose heads are to be found, and what they must meet between them. Links and nodes go by number.

    `needs` are pressures. `terminals` have their signed design flows and may be throttled; `conditions` imposes as
    many of those flows as continuity allows. `open_terminals` need their flows too, but have no balancing valve.
    Each of `tanks` must get at least what leaves it; its value lists the pumps that can fill it. Where one pump
    fills several, their `inlets` may be throttled; each has the sign of its flow. `released` has the terminals that a
    search has allowed to pass more, `stranded` those that no flow can pass, and `of_other_pumps` those that a pump on
    its curve drives round a circuit of their own.
    """

    conditions: Conditions
    pumps: dict[int, PumpBrief]
    needs: list[Need] = field(default_factory=list)
    terminals: dict[int, float] = field(default_factory=dict)
    open_terminals: dict[int, float] = field(default_factory=dict)
    tanks: dict[int, list[int]] = field(default_factory=dict)
    inlets: dict[int, float] = field(default_factory=dict)
    released: set[int] = field(default_factory=set)
    stranded: list[int] = field(default_factory=list)
    of_other_pumps: set[int] = field(default_factory=set)

    @property
    def every_terminal(self) -> list[int]:
        return [*self.terminals, *self.open_terminals, *self.stranded, *self.of_other_pumps]

    def terminals_not_imposed(self) -> dict[int, float]:
        return {link: flow for link, flow in self.terminals.items() if np.isnan(self.conditions.pinned[link])}


@dataclass(frozen=True, slots=True)
class PumpDuty:
    """What was found for one pump. `surplus` is the part of its `head` that is throttled away at its outlet, in m.

    `by_flow` says that it delivers the flow that it was told, and `fills` that it delivers into a tank other than its
    source. `beside` lists the pumps that share its flow and `in_line` those that share its head, itself among them.
    """

    brief: PumpBrief
    head: float
    beside: tuple[int, ...]
    in_line: tuple[int, ...]
    surplus: float = 0.0
    by_flow: bool = False
    fills: bool = False


@dataclass(slots=True)
class Duty:
    """A state that meets a brief as far as any can, with conditions under which an ordinary solve gives it.

    `throttled` has the head burnt in each link that is neither a terminal nor a valve, but must be throttled.
    `blocked` has the relief valve that keeps each unmet need from its pressure, by the need's id.
    """

    brief: DutyBrief
    conditions: Conditions
    state: State
    pumps: dict[int, PumpDuty] = field(default_factory=dict)
    throttled: dict[int, float] = field(default_factory=dict)
    blocked: dict[str, int] = field(default_factory=dict)


def write_brief(
    system: System,
    conditions: Conditions,
    pumps: Mapping[int, PumpBrief],
    needs: list[Need],
    terminals: Mapping[int, float],
    balanced: Mapping[int, float],
) -> DutyBrief:
    """The brief for a network's minimum pressures and its terminals, of which those in `balanced` may be throttled."""
    conditions, may_flow = conditions.copy(), with_a_way_through(system, conditions, terminals)
    brief = DutyBrief(conditions, dict(pumps), terminals={t: flow for t, flow in balanced.items() if t in may_flow})
    brief.stranded = [link for link in terminals if link not in may_flow and not conditions.shut[link]]
    if any(pump.set_point is None for pump in pumps.values()):
        unbalanced = {t: flow for t, flow in terminals.items() if t in may_flow and t not in balanced}
        brief.of_other_pumps = driven_by_others(system, conditions, pumps, unbalanced)
        brief.open_terminals = {t: flow for t, flow in unbalanced.items() if t not in brief.of_other_pumps}
        brief.needs = _pressure_needs(system, conditions, needs)
        _add_tanks(system, brief)
        brief.needs += _open_sustaining_valves(system, brief)
    impose_flows(system, conditions, brief.terminals)
    return brief


def _pressure_needs(system: System, conditions: Conditions, minimums: list[Need]) -> list[Need]:
    """The minimums, and what each pump needs at its inlet.

    A circulator cannot mend a low fill pressure, so in a sealed circuit only an outlet's own minimum is a need.
    """
    needs = list(minimums)
    for pump in system.pumps if len(system.pumps) > 1 else ():
        record, inlet = system.pump(pump), int(system.start[pump])
        least = record.min_suction_pressure
        if conditions.forward[pump] and (least is not None or fed_by_a_pump(system, conditions, pump)):
            head = float(system.elevation[inlet]) + (least or 0.0) / system.model.ambient.weight
            needs.append(Need(record.id, inlet, head))
    if not (sealed := sealed_nodes(system)).any():
        return needs
    return [n for n in needs if not sealed[n.node] or (n.at_outlet and n.head > system.elevation[n.node])]


def _add_tanks(system: System, brief: DutyBrief) -> None:
    """The tanks that a pump must keep up with, unless a design_flow or a flow-control valve says how fast they fill."""
    conditions = brief.conditions
    told = [pump for pump, each in brief.pumps.items() if not each.is_free or each.controlled]
    barriers = [*brief.every_terminal, *told]
    for pump in (pump for pump in brief.pumps if pump not in told and len(system.supplies) > 1):
        if not has_a_way_through(system, conditions, pump, barriers):
            continue
        for valve in fill_valves(system, conditions, pump, barriers):
            brief.terminals[valve], conditions.cap[valve] = float(conditions.cap[valve]), np.inf
            barriers.append(valve)
        tanks = tanks_filled(system, conditions, pump, barriers)
        for tank in tanks:
            brief.tanks.setdefault(tank, []).append(pump)
        if len(tanks) > 1:
            brief.inlets |= tank_inlets(system, conditions, pump, tanks)


def _open_sustaining_valves(system: System, brief: DutyBrief) -> list[Need]:
    """A sustaining valve that is the only way to a need must be open, so its setting becomes a need."""
    conditions, settings = brief.conditions, []
    sustaining = (system.holds == system.start) & ~np.isnan(conditions.hold) & conditions.forward
    for valve in np.flatnonzero(sustaining).tolist():
        supplied = Connectivity(system, conditions, []).supplied()
        cut_off = supplied & ~Connectivity(system, conditions, [valve]).supplied()
        inlet = int(system.start[valve])
        pumped = Connectivity(system, conditions, []).downstream(system.end[list(brief.pumps)])[inlet]
        if pumped and any(cut_off[need.node] for need in brief.needs):
            settings.append(Need(system.link_ids[valve], inlet, float(conditions.hold[valve])))
            conditions.hold[valve] = np.nan
    return settings
