"""The duty of a plant that needs the whole definition: the search, with what it may try when something is short.

A search starts with every terminal at its design flow and nothing else throttled. Where that leaves something short,
the prices of the linear programme say what would help. In this order, it may then throttle a flow that serves nothing,
let a terminal pass more, or give up a need that cannot be met.
"""

from dataclasses import replace

import networkx as nx
import numpy as np

from netpump.analysis.duty.brief import NO_THROTTLE, SAME_HEAD, Duty, DutyBrief, PumpDuty, Throttle
from netpump.analysis.duty.layout import cross_connections, spill_links
from netpump.analysis.duty.least_head import TOLERANCE
from netpump.analysis.duty.requirements import EXCESS_COST, Rank
from netpump.analysis.duty.search import DutySearch, Linearised, SettingLine
from netpump.analysis.duty.terminals import impose_flows
from netpump.analysis.needs import Needs
from netpump.errors import NoSolutionError
from netpump.physics import Floats
from netpump.solver.laws import FixedGain
from netpump.solver.state import ACTIVE, State
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.steady.status import FLOW_SLACK

_FIRST_RELEASED = 16
# Needs that conflict are given up one at a time, the worst first, so many times. Then all that are short go at once.
_GIVEN_UP_SINGLY = 6
_MOST_SHARED = 30


class GeneralDuty:
    """Finds one duty. It works on a copy of the brief, from which whatever cannot be met is taken out."""

    def __init__(self, solver: SteadySolver, brief: DutyBrief) -> None:
        self.solver, self.system, self.asked = solver, solver.system, brief
        self.brief = replace(
            brief,
            conditions=brief.conditions.copy(),
            pumps=dict(brief.pumps),
            terminals=dict(brief.terminals),
            open_terminals=dict(brief.open_terminals),
            tanks=dict(brief.tanks),
            released=set(),
        )
        self.blocked: dict[str, int] = {}
        self._given_up = 0

    def find(self) -> Duty:
        self.search = self._first_search()
        while True:
            near = self.search.run()
            if self._throttle_a_spill(near) or self._release_terminals(near):
                continue
            if not (self._stop_outdone_sets(near) or self._give_up(near)):
                break
            if not self.brief.pumps:
                return self._duty(self.solver.solve(self.brief.conditions), [])
            self.search = self._first_search()
        pumps = list(self.brief.pumps)
        in_line = [(pumps[a], pumps[b]) for a, b in near.tie.partners()] if near.tie else []
        self._stop_idle_pumps()
        return self._duty(self.search.state, in_line)

    def _first_search(self) -> DutySearch:
        """Each zone starts on its own pump.

        While a cross-connection is open, two zones look like one, and no small step shows the gain of parting them.
        """
        conditions = self.brief.conditions
        shut = cross_connections(self.system, conditions, self.brief.terminals | self.brief.open_terminals)
        if shut:
            conditions.forward[shut] = False
            try:
                search = DutySearch(self.solver, self.brief)
                search.run()
                conditions.forward[shut] = True
                search.move(np.zeros(self.system.link_count + self.system.node_count))
                return search
            except NoSolutionError:
                conditions.forward[shut] = True
        return DutySearch(self.solver, self.brief)

    def _worth(self, near: Linearised, prices: Floats) -> Floats:
        """What a unit more of each unknown is worth, at the rows' `prices`."""
        prices = prices.copy()
        for name in ("most more flow", "most less flow"):
            prices[near.rows.rows.groups[name][0]] = 0.0
        worth: Floats = near.rows.rows.matrix().T @ prices
        return worth

    def _throttle_a_spill(self, near: Linearised) -> bool:
        """Where a pump is told its flow, or a crest has an air valve, the way on to a tank burns the surplus head."""
        system, brief, state = self.system, self.brief, self.search.state
        rank, rows = Rank.NEED if Rank.NEED in near.programme.prices else Rank.COST, near.rows.rows
        prices = near.programme.prices[rank]
        governing = rows.short("pressures") if rank is Rank.NEED else rows.of_group("pressures", prices)
        crests = [brief.needs[place].node for place in governing if not brief.needs[place].at_outlet]
        if rank is Rank.COST and not (crests and brief.tanks):
            return False
        told = [pump for pump, each in brief.pumps.items() if each.flow and not (each.controlled or each.circulates)]
        told = told if rank is Rank.NEED else []
        stops = [*brief.terminals, *brief.open_terminals, *(pump for pump in system.pumps if pump not in told)]
        spills = spill_links(system, brief.conditions, state, system.end[told].tolist(), stops)
        tail = np.where(state.flow > 0, system.start, system.end)
        tip = system.start + system.end - tail
        for crest in crests:
            falling = state.head[tip] < system.elevation[crest]
            spills |= falling & spill_links(system, brief.conditions, state, [crest], stops)
        worth = self._worth(near, prices) - near.rows.cost * (rank is Rank.COST)
        spills &= np.sign(state.flow) * near.response.influence(worth)[: system.link_count] > 1e-3
        spills[list(self.search.throttles)] = False
        last = np.flatnonzero(spills & ~np.isin(tip, tail[spills])).tolist()
        self.search.throttles |= {link: float(np.sign(state.flow[link])) for link in last}
        return bool(last)

    def _release_terminals(self, near: Linearised) -> bool:
        """Let the terminals pass more whose flow would help most, for the first rank that any would help."""
        brief, scale = self.brief, self.search.scale
        links = [link for link in brief.terminals if not np.isnan(brief.conditions.pinned[link])]
        links = [link for link in links if self.system.model.links[self.system.link_ids[link]].kind != "valve"]
        sign, rows = np.sign([brief.terminals[link] for link in links]), near.rows.rows
        # A terminal with no balancing valve gets what its pump gives. It is no reason to overfeed another.
        only_open = not (rows.short("pressures") or rows.short("terminal heads")) and all(
            link in brief.open_terminals for link in rows.short("terminal flows")
        )
        for rank in sorted(near.programme.prices) if links else ():
            if (rank is Rank.COST and not rows.short("excess")) or (rank is Rank.NEED and only_open):
                continue
            of_unknowns = self._worth(near, near.programme.prices[rank]) - near.rows.cost * (rank is Rank.COST)
            worth = sign * near.response.influence_of_flows(of_unknowns)[links] * scale.flow / scale.head
            worth -= EXCESS_COST * (rank is Rank.COST)
            most = max(_FIRST_RELEASED, len(self.search.throttles))
            if best := [i for i in np.argsort(-worth, kind="stable")[:most].tolist() if worth[i] > 1e-5]:
                for i in best:
                    brief.conditions.pinned[links[i]], self.search.throttles[links[i]] = np.nan, sign[i]
                    brief.released.add(links[i])
                return True
        return False

    def _stop_outdone_sets(self, near: Linearised) -> bool:
        """An inverter set stops where its set point is passed without it."""
        passed = {pump: by for pump, by in near.rows.rows.short("set point not passed").items() if by > SAME_HEAD}
        if not passed:
            return False
        self._stop(max(passed, key=passed.__getitem__))
        return True

    def _stop(self, pump: int) -> None:
        del self.brief.pumps[pump]
        self.brief.conditions.curves[pump] = FixedGain(0.0)

    def _give_up(self, near: Linearised) -> bool:
        """Take out what cannot be met, so that the pumps are sized for the rest. Its check then fails."""
        brief, rows = self.brief, near.rows.rows
        self._given_up += 1
        if self._given_up <= _MOST_SHARED and self._share_a_shortfall(near):
            return True
        if places := self._worst(near, "pressures"):
            self._note_relief_valves(places)
            brief.needs = [need for place, need in enumerate(brief.needs) if place not in places]
        if terminals := self._worst(near, "terminal heads") | self._worst(near, "terminal flows"):
            self._leave_open(terminals)
        if places or terminals:
            return True
        draining = [tank for tank in brief.tanks if rows.short(f"tank {tank}")]
        brief.tanks = {tank: pumps for tank, pumps in brief.tanks.items() if tank not in draining}
        return bool(draining)

    def _worst(self, near: Linearised, name: str) -> set[int]:
        """Of a group's subjects that are short: those that no setting moves, or else the worst."""
        if not (short := near.rows.rows.short(name)) or self._given_up > _GIVEN_UP_SINGLY:
            return set(short)
        rows, subjects = near.rows.rows.groups[name]
        unmoved = set(subjects[~near.programme.rates[rows].any(axis=1)].tolist())
        return unmoved.intersection(short) or {max(short, key=short.__getitem__)}

    def _share_a_shortfall(self, near: Linearised) -> bool:
        """Terminals that need more than a pump is told all go short by one share. Only fixed draws override a pump."""
        brief, rows = self.brief, near.rows.rows
        for name in ("flow not passed", "terminal flows"):
            for subject in rows.short(name):
                prices = near.programme.limits_on(rows.row(name, subject))
                if not rows.of_group("flow not passed", prices):
                    continue
                # What the rows that are short would gain, in m, if each terminal asked for nothing.
                influence = near.response.influence_of_flows(self._worth(near, prices))
                gains = {link: -influence[link] * flow for link, flow in brief.terminals.items()}
                gains |= {t: p * self.search.scale.head for t, p in rows.of_group("terminal flows", prices).items()}
                missing = float(prices @ np.maximum(-near.programme.values, 0.0))
                gains = {link: gain for link, gain in gains.items() if link in brief.terminals and gain > 1e-6}
                if 0 < missing < sum(gains.values()):
                    for link in gains:
                        brief.terminals[link] *= 1 - missing / sum(gains.values())
                    brief.conditions.pinned[list(gains)] = np.nan
                    impose_flows(self.system, brief.conditions, brief.terminals_not_imposed())
                    return True
        return False

    def _leave_open(self, terminals: set[int]) -> None:
        """A terminal that cannot have its design flow is left wide open."""
        for link in terminals:
            self.brief.terminals.pop(link, None)
            self.brief.open_terminals.pop(link, None)
            self.brief.conditions.pinned[link] = np.nan
        impose_flows(self.system, self.brief.conditions, self.brief.terminals_not_imposed())

    def _note_relief_valves(self, places: set[int]) -> None:
        """The search stops where a relief valve is about to open, so the pumps are first pushed a little past that."""
        system, pushed = self.system, self.search.conditions.copy()
        if not (is_relief := (system.holds == system.start) & ~np.isnan(pushed.hold)).any():
            return
        for pump in self.brief.pumps:
            line = pushed.curves[pump]
            assert isinstance(line, SettingLine)
            pushed.curves[pump] = replace(line, drop=line.drop - 1.0)
        state = self.solver.solve(pushed, self.search.state)
        for valve in np.flatnonzero((state.status == ACTIVE) & is_relief).tolist():
            raised = pushed.copy()
            raised.hold[valve] += 0.01
            rise = self.solver.solve(raised, state).head - state.head
            needs = (self.brief.needs[place] for place in places)
            self.blocked |= {need.id: valve for need in needs if rise[need.node] > 1e-3}

    def _stop_idle_pumps(self) -> None:
        """A pump with no flow needs no head, unless it alone holds a pressure."""
        search, brief = self.search, self.brief
        held = [*brief.needs, *(pump.set_point for pump in brief.pumps.values() if pump.set_point)]
        needs = Needs(self.system, held)
        for pump in [pump for pump in brief.pumps if search.state.flow[pump] <= FLOW_SLACK]:
            conditions = search.conditions.copy()
            conditions.curves[pump], conditions.backward[pump] = FixedGain(0.0), False
            try:
                state = self.solver.solve(conditions, search.state)
            except NoSolutionError:
                continue
            change = np.nan_to_num(needs.margins(state), nan=-1e9) - np.nan_to_num(
                needs.margins(search.state), nan=-1e9
            )
            if (change > -20 * TOLERANCE).all():
                search.conditions, search.state = conditions, state
                self._stop(pump)

    def _duty(self, state: State, in_line: list[tuple[int, int]]) -> Duty:
        """Restate the settings as heads and imposed flows, which an ordinary solve understands."""
        system, brief, conditions = self.system, self.brief, self.brief.conditions
        drop = np.nan_to_num(state.head[system.start] - state.head[system.end])
        spare = np.sign(state.flow) * (drop - conditions.laws.at(state.flow)[0])
        throttled = [link for link in self.search.throttles if spare[link] > NO_THROTTLE] if brief.pumps else []
        equal = [pumps for pumps in self.search.sharing if set(pumps) <= brief.pumps.keys()]
        beside = {pump: tuple(pumps) for pumps in equal for pump in pumps}
        lines = nx.Graph(in_line)
        pumps = {}
        for pump, told in self.asked.pumps.items():
            lift = -float(drop[pump]) if pump in brief.pumps else 0.0
            head = told.head if told.head and state.flow[pump] > FLOW_SLACK else max(lift, 0.0)
            conditions.curves[pump] = FixedGain(max(lift, 0.0))
            mates = sorted(nx.node_connected_component(lines, pump)) if pump in lines else [pump]
            pumps[pump] = PumpDuty(told, head, beside.get(pump, (pump,)), tuple(mates), surplus=max(head - lift, 0.0))
        by_flow = [
            pump for pump in brief.pumps if pumps[pump].brief.flow or (pump in beside and pump != beside[pump][0])
        ]
        by_flow += [pump for filling in brief.tanks.values() for pump in filling if pump in brief.pumps]
        imposed = [*(pump for pump in by_flow if drop[pump] > 0), *throttled, *by_flow]
        impose_flows(system, conditions, {link: float(state.flow[link]) for link in imposed}, state.status)
        for link in (link for link in throttled if np.isnan(conditions.pinned[link]) and state.flow[link]):
            flow = float(state.flow[link])
            conditions.curves[link] = Throttle(abs(float(drop[link])) / flow**2, flow)
        spills = {link: float(spare[link]) for link in throttled if link not in self.asked.terminals}
        return Duty(self.asked, conditions, state, pumps, spills, self.blocked)
