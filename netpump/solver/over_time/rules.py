"""Rules. They are tested between solves, on the tanks' new levels and on the last solve's flows and pressures."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isnan, nan
from typing import NamedTuple, assert_never

import numpy as np

from netpump.model.controls import Action, Condition
from netpump.model.elements import Valve
from netpump.model.values.series import DAY
from netpump.physics import Floats
from netpump.solver.commands import Command, command_of, obey, setting_in_si
from netpump.solver.over_time.tanks import STILL
from netpump.solver.state import CLOSED, STATUS_NAMES, Conditions, State
from netpump.solver.system import System
from netpump.units import kinds
from netpump.units.registry import Q_
from netpump.units.values import Absolute, to_si

_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
# Values within a thousandth of the unit that they are written in are equal, but never more than these, in SI.
_SLACK = 1e-3
_MEASURES = {
    "level": (kinds.LENGTH, 1e-3),
    "head": (kinds.LENGTH, 1e-3),
    "pressure": (kinds.PRESSURE, 100.0),
    "flow": (kinds.FLOW, 5e-5),
    "demand": (kinds.FLOW, 5e-5),
}


@dataclass(slots=True)
class Moment:
    """What a rule can see at `time`. The rules were last tested at `since`.

    `drawn` is each node's net inflow, `volumes` is what each tank holds, and `demand` is the sum of the fixed flows.
    """

    time: int
    since: int
    conditions: Conditions
    state: State
    drawn: Floats
    volumes: Floats
    demand: float


Test = Callable[[Moment], bool]


class _RuleAction(NamedTuple):
    """`command` is None for `status: unchanged`, which only keeps rules of lower priority off the link."""

    link: int
    command: Command | None
    sets_status: bool

    def is_due(self, now: Moment) -> bool:
        """An action that sets a status is due only on a link that lacks that status."""
        if self.command is None:
            return False
        if self.sets_status:
            return bool(self.command.closed != (now.state.status[self.link] == CLOSED))
        return self.command.changes(now.conditions)


class Rules:
    """A model's enabled rules, with the highest priority first. The first action on a link is the one that counts."""

    def __init__(self, system: System) -> None:
        self.system = system
        rules = [rule for rule in (system.model.settings.rules or {}).values() if rule.enabled]
        self.rules = [
            (
                [[self._test(condition) for condition in alternatives] for alternatives in rule.when],
                [self._action(action) for action in rule.then],
                [self._action(action) for action in rule.otherwise or ()],
            )
            for rule in sorted(rules, key=lambda rule: -rule.priority)
        ]

    def act(self, now: Moment) -> bool:
        """Obey the rules, and say whether any acted."""
        chosen: dict[int, _RuleAction] = {}
        for when, then, otherwise in self.rules:
            holds = all(any(test(now) for test in alternatives) for alternatives in when)
            for action in then if holds else otherwise:
                chosen.setdefault(action.link, action)
        due = [action.command for action in chosen.values() if action.command and action.is_due(now)]
        for command in due:
            obey(self.system, now.conditions, command)
        return bool(due)

    def _action(self, action: Action) -> _RuleAction:
        return _RuleAction(self.system.link_at[action.id], command_of(self.system, action), action.key == "status")

    def _test(self, condition: Condition) -> Test:
        relation, wanted = condition.relation, condition.value
        if condition.variable in ("time", "clock"):
            return self._on_time(condition)
        if condition.variable == "status":
            assert condition.id is not None
            link = self.system.link_at[condition.id]
            return lambda now: (self._status(link, now) == wanted) == (relation == "=")
        if condition.variable in ("setting", "speed", "k"):
            assert condition.id is not None
            wanted = setting_in_si(self.system.model, self.system.model.links[condition.id], wanted)
        read, slack = self._reading(condition), self._slack(condition, wanted)
        if relation in ("=", "!="):
            within = operator.le if relation == "=" else operator.gt
            return lambda now: within(abs(read(now) - wanted), slack)
        compare, limit = _RELATIONS[relation], wanted + (slack if relation in ("<=", ">") else -slack)
        return lambda now: compare(read(now), limit)

    def _slack(self, condition: Condition, wanted: float) -> float:
        if condition.variable not in _MEASURES or isinstance(condition.given, Absolute):
            return 1e-6 * abs(wanted)
        kind, most = _MEASURES[condition.variable]
        return min(to_si(Q_(_SLACK, condition.given.units), kind, self.system.model.ambient), most)

    def _on_time(self, condition: Condition) -> Test:
        """A time is `=` at the first test after it has come."""
        wanted, on_clock = round(condition.value), condition.variable == "clock"
        start = self.system.schedule.time.clock

        def reading(now: Moment) -> int:
            return (now.time + start) % DAY if on_clock else now.time

        def has_just_come(now: Moment) -> bool:
            ago = (reading(now) - wanted) % DAY if on_clock else now.time - wanted
            return 0 <= ago < now.time - now.since

        if compare := _RELATIONS.get(condition.relation):
            return lambda now: compare(reading(now), wanted)
        return lambda now: has_just_come(now) == (condition.relation == "=")

    def _status(self, link: int, now: Moment) -> str:
        record, status = self.system.model.links[self.system.link_ids[link]], STATUS_NAMES[now.state.status[link]]
        throttles = isinstance(record, Valve) and _always_throttles(record) and not isnan(now.conditions.setting[link])
        return "active" if throttles and status == "open" else status

    def _reading(self, condition: Condition) -> Callable[[Moment], float]:
        """NaN where there is nothing to read, which meets no condition."""
        system, variable = self.system, condition.variable
        if condition.id is None:
            return lambda now: now.demand
        if condition.on_link:
            link = system.link_at[condition.id]
            return lambda now: abs(now.state.flow[link]) if variable == "flow" else now.conditions.setting[link]
        node = system.node_at[condition.id]
        if variable == "demand":
            return lambda now: now.drawn[node]
        if variable in ("fill_time", "drain_time"):
            if (tank := system.storage.place.get(node)) is None:
                return lambda now: nan
            sign, end = (1, system.storage.most[tank]) if variable == "fill_time" else (-1, system.storage.least[tank])
            return lambda now: (end - now.volumes[tank]) / now.drawn[node] if sign * now.drawn[node] > STILL else nan
        datum, scale = system.gauge(node, variable)
        if system.fixed[node]:
            return lambda now: (now.conditions.head[node] - datum) * scale
        return lambda now: (np.fmax(now.state.head[node], -inf) - datum) * scale


def _always_throttles(valve: Valve) -> bool:
    """Whether a rule sees the valve as "active" whenever it has a setting, as in EPANET."""
    match valve.type:
        case "throttle" | "pressure-breaker" | "positional":
            return True
        case "pressure-reducing" | "pressure-sustaining" | "flow-control" | "check" | "float" | "general-purpose":
            return False
        case _:
            assert_never(valve.type)
