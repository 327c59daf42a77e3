"""What a link is told to do, by the file, a pattern or a control, and the conditions that follow from it."""

from dataclasses import replace
from math import inf, isnan, nan
from typing import TYPE_CHECKING, Any, NamedTuple

from netpump.model.controls import Action
from netpump.model.elements import Link, Pump, Tank, Valve
from netpump.model.elements.installed import install
from netpump.model.elements.key_rules import SETTING_KINDS
from netpump.model.resolve import Model
from netpump.physics.curves import Segments
from netpump.solver.coefficients import valve_resistance
from netpump.solver.laws import Breaker, FixedGain, OnCurve, OnLossCurve
from netpump.solver.state import Conditions
from netpump.units.values import to_si

if TYPE_CHECKING:
    from netpump.solver.system import System

_ONE_WAY = ("check", "float")
# A float valve within this of its level, in m, is at it.
_AT_LEVEL = 1e-5


class Command(NamedTuple):
    """`setting` is a pump's speed ratio, or a valve's setting in SI; NaN where there is none, or it is set aside."""

    link: int
    closed: bool
    setting: float

    def changes(self, conditions: Conditions) -> bool:
        now = float(conditions.setting[self.link])
        same = now == self.setting or (isnan(now) and isnan(self.setting))
        return not same or conditions.closed[self.link] != self.closed


def command_of(system: "System", action: Action) -> Command | None:
    """None for `status: unchanged`."""
    model, i = system.model, system.link_at[action.id]
    link = model.links[action.id]
    if action.key != "status":
        setting = setting_in_si(model, link, action.value)
        return Command(i, isinstance(link, Pump) and not setting, setting)
    if action.value == "unchanged":
        return None
    if isinstance(link, Pump):
        speeds = {"closed": 0.0, "open": written_setting(model, link) or 1.0, "fully-open": 1.0}
        return Command(i, action.value == "closed", speeds[action.value])
    return Command(i, action.value == "closed", written_setting(model, link) if action.value == "open" else nan)


def written_command(system: "System", link: Link) -> Command:
    if isinstance(link, Pump) and not written_setting(system.model, link):
        return Command(system.link_at[link.id], True, 0.0)
    command = command_of(system, Action(link.id, "status", link.status))
    assert command is not None
    return command


def written_setting(model: Model, link: Link) -> float:
    if isinstance(link, Pump):
        return model.pumps[link.id].speed
    if not isinstance(link, Valve):
        return nan
    if link.setting is not None:
        return setting_in_si(model, link, link.setting)
    if link.type == "float" and isinstance(tank := model.nodes[link.end], Tank):
        return tank.level if tank.max_level is None else tank.max_level
    return link.k if link.type == "throttle" and link.k is not None else nan


def setting_in_si(model: Model, link: Link, value: Any) -> float:
    if isinstance(link, Pump):
        return install(replace(link, speed=value), model.settings, model.liquid).speed
    assert isinstance(link, Valve)
    return value if link.type == "throttle" else to_si(value, SETTING_KINDS[link.type], model.ambient)


def obey(system: "System", conditions: Conditions, command: Command) -> None:
    conditions.closed[command.link], conditions.setting[command.link] = command.closed, command.setting
    refresh(system, conditions, command.link)


def refresh(system: "System", conditions: Conditions, i: int) -> None:
    """Bring a link's conditions in line with its command, and with the tanks at its ends."""
    link, start, end = system.model.links[system.link_ids[i]], system.start[i], system.end[i]
    conditions.forward[i], conditions.backward[i] = True, not system.one_way[i]
    if isinstance(link, Pump):
        _set_pump(system, conditions, i, link)
    elif isinstance(link, Valve):
        _set_valve(system, conditions, i, link)
    if conditions.closed[i] or conditions.empty[start] or (conditions.full[end] and i not in conditions.floats):
        conditions.forward[i] = False
    if conditions.closed[i] or conditions.empty[end] or conditions.full[start]:
        conditions.backward[i] = False


def _set_pump(system: "System", conditions: Conditions, i: int, pump: Pump) -> None:
    """A stopped pump keeps a law, which says what sort of pump it is."""
    installed, speed = system.model.pumps[pump.id], float(conditions.setting[i]) or 1.0
    conditions.backward[i] = False
    if installed.performance:
        conditions.curves[i] = OnCurve(installed.performance, speed, pump.count, installed.in_series)
    else:
        conditions.curves[i] = FixedGain(0.0)
    if pump.max_head:
        conditions.max_lift[i] = pump.max_head * speed**2 * (pump.count if installed.in_series else 1)


def _set_valve(system: "System", conditions: Conditions, i: int, valve: Valve) -> None:
    setting = float(conditions.setting[i])
    regulates = not isnan(setting)
    conditions.backward[i] = valve.type not in _ONE_WAY and not (regulates and system.holds[i] >= 0)
    conditions.cap[i] = inf
    if (resistance := valve_resistance(system.model, valve, setting)) != conditions.laws.minor[i]:
        conditions.laws = replace(conditions.laws, minor=conditions.laws.minor.copy())
        conditions.laws.minor[i] = resistance
    match valve.type:
        case "pressure-reducing" | "pressure-sustaining":
            conditions.hold[i] = system.elevation[system.holds[i]] + setting / system.model.ambient.weight
        case "flow-control" if regulates:
            conditions.cap[i] = setting
        case "pressure-breaker":
            conditions.curves.pop(i, None)
            if regulates and setting:
                conditions.curves[i] = Breaker(setting, resistance)
        case "general-purpose":
            assert valve.loss_curve is not None
            origin = (0.0,) * (len(valve.loss_curve.flow) == 1)
            flows, losses = origin + valve.loss_curve.flow, origin + valve.loss_curve.loss
            conditions.curves[i] = OnLossCurve(Segments(flows, losses), flows[-1] / 2) if flows[-1] else FixedGain(0.0)
        case "float":
            conditions.floats.discard(i)
            above = system.storage.level_in(conditions, int(system.end[i])) - setting
            conditions.forward[i] = not above > _AT_LEVEL
            if abs(above) <= _AT_LEVEL:
                conditions.floats.add(i)
                conditions.cap[i] = 0.0
