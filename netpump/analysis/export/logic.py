"""Controls and rules in EPANET's terms: a link is closed, fully open or given a number, and settings are in SI."""

from dataclasses import replace
from math import isnan
from typing import TypeVar

from netpump.analysis.export.draft import Draft
from netpump.model.controls import Action, Condition, Rule, Switch
from netpump.model.elements import Pipe, Pump, Tank, Valve
from netpump.model.settings import Settings
from netpump.solver.commands import command_of, setting_in_si, written_setting

SwitchOrRule = TypeVar("SwitchOrRule", Switch, Rule)


def restate_logic(draft: Draft, settings: Settings) -> Settings:
    switches = (_restated(draft, switch) for switch in settings.controls or ())
    rules = {name: _restated(draft, rule) for name, rule in (settings.rules or {}).items()}
    return replace(
        settings,
        controls=tuple(switch for switch in switches if switch.then and _can_switch(draft, switch)),
        rules={name: rule for name, rule in rules.items() if rule.then},
    )


def _restated(draft: Draft, logic: SwitchOrRule) -> SwitchOrRule:
    on_switch = isinstance(logic, Switch)
    when = tuple(tuple(_condition(draft, each, on_switch) for each in alternatives) for alternatives in logic.when)
    logic = replace(logic, when=when, then=_actions(draft, logic.then, on_switch))
    if isinstance(logic, Rule):
        logic.otherwise = _actions(draft, logic.otherwise or (), on_switch)
    return logic


def _can_switch(draft: Draft, switch: Switch) -> bool:
    id = switch.when[0][0].id
    if id is not None and isinstance(tank := draft.nodes[id], Tank) and not tank.has_size:
        draft.note("a control on a level that never moves is left out, since in EPANET it would always act", id)
        return False
    return True


def _condition(draft: Draft, condition: Condition, on_switch: bool) -> Condition:
    id, variable, model = condition.id, condition.variable, draft.model
    if id is not None and variable in ("setting", "speed", "k"):
        return replace(condition, variable="setting", value=setting_in_si(model, model.links[id], condition.value))
    if id is None or variable not in ("level", "pressure", "head"):
        return condition
    datum, scale = draft.system.gauge(draft.system.node_at[id], variable)
    head, node = datum + condition.value / scale, draft.nodes[id]
    variable = ("level" if isinstance(node, Tank) else "pressure") if on_switch else variable
    if variable == condition.variable and node.elevation == datum:
        return condition
    values = {"head": head, "level": head - node.elevation, "pressure": (head - node.elevation) * model.ambient.weight}
    return replace(condition, variable=variable, value=values[variable])


def _actions(draft: Draft, actions: tuple[Action, ...], on_switch: bool) -> tuple[Action, ...]:
    restated = []
    for action in actions:
        link, original, command = draft.links[action.id], draft.model.links[action.id], command_of(draft.system, action)
        if (isinstance(link, Pipe) and link.one_way) or (isinstance(original, Valve) and original.type == "float"):
            draft.note("EPANET cannot control a one-way pipe or a float valve, so those actions are left out", link.id)
        elif command is None:
            if not on_switch:
                restated.append(action)
        elif command.closed and action.key == "status":
            restated.append(action)
        elif isinstance(link, Valve) and link.type == "throttle" and action.value == "open":
            restated.append(Action(link.id, "setting", link.k or 0.0))
        elif isinstance(link, Pump) and action.value == "open" and link.control and link.speed is not None:
            restated.append(
                Action(link.id, "setting", link.speed.m_as("dimensionless") or written_setting(draft.model, original))
            )
        elif isnan(command.setting) or (isinstance(link, Pump) and action.key == "status" and command.setting == 1):
            restated.append(Action(link.id, "status", "fully-open"))
        else:
            restated.append(Action(link.id, "setting", command.setting))
    return tuple(restated)
