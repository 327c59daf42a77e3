"""What a link is told to do, by the file, a pattern or a control, and the conditions that follow from it."""

from dataclasses import replace
from math import inf, isnan, nan
from typing import NamedTuple, assert_never

from netpump.model.controls import Action
from netpump.model.elements import AnyLink, Equipment, Fitting, Pipe, Pump, Tank, Valve
from netpump.model.elements.installed import install
from netpump.model.elements.key_rules import SETTING_KINDS
from netpump.model.resolve import Model
from netpump.physics.curves import Segments
from netpump.solver.coefficients import valve_resistance
from netpump.solver.laws import Breaker, FixedGain, OnCurve, OnLossCurve
from netpump.solver.layout import Layout
from netpump.solver.state import Conditions
from netpump.units.registry import Quantity
from netpump.units.values import to_si

# A float valve within this of its level, in m, is at it.
_AT_LEVEL = 1e-5


class Command(NamedTuple):
    """Tells one link to open or close, and at what setting.

    `setting` is a pump's speed ratio, or a valve's setting in SI. It is NaN for a link that has none, and for a valve
    that is closed or fully open.
    """

    link: int
    closed: bool
    setting: float

    def changes(self, conditions: Conditions) -> bool:
        """Whether this differs from what the link was last told."""
        now = float(conditions.setting[self.link])
        same = now == self.setting or (isnan(now) and isnan(self.setting))
        return not same or conditions.closed[self.link] != self.closed


def command_of(layout: Layout, action: Action) -> Command | None:
    """The command for an action of a control or a rule. None for `status: unchanged`."""
    model, i = layout.model, layout.link_at[action.id]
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


def written_command(layout: Layout, link: AnyLink) -> Command:
    """The command for a link's own status and setting, as the file has them."""
    if isinstance(link, Pump) and not written_setting(layout.model, link):
        return Command(layout.link_at[link.id], True, 0.0)
    command = command_of(layout, Action(link.id, "status", link.status))
    assert command is not None
    return command


def written_setting(model: Model, link: AnyLink) -> float:
    """A link's setting in SI, as the file has it; NaN where it has none."""
    match link:
        case Pump():
            return model.pumps[link.id].speed
        case Valve():
            if link.setting is not None:
                return setting_in_si(model, link, link.setting)
            if link.type == "float" and isinstance(tank := model.nodes[link.end], Tank):
                return tank.level if tank.max_level is None else tank.max_level
            return link.k if link.type == "throttle" and link.k is not None else nan
        case Pipe() | Fitting() | Equipment():
            return nan
        case _:
            assert_never(link)


def setting_in_si(model: Model, link: AnyLink, value: Quantity | float) -> float:
    """A pump's speed as a ratio, or a valve's setting in SI. A plain number, such as a throttle's k, is unchanged."""
    if isinstance(value, (int, float)):
        return value
    if isinstance(link, Pump):
        return install(replace(link, speed=value), model.settings, model.liquid).speed
    assert isinstance(link, Valve)
    return to_si(value, SETTING_KINDS[link.type], model.ambient)


def obey(layout: Layout, conditions: Conditions, command: Command) -> None:
    """Carry out a command, by changing `conditions`."""
    conditions.closed[command.link], conditions.setting[command.link] = command.closed, command.setting
    refresh(layout, conditions, command.link)


def refresh(layout: Layout, conditions: Conditions, i: int) -> None:
    """Bring a link's conditions in line with its last command, and with any full or empty tank at its ends."""
    conditions.forward[i], conditions.backward[i] = True, not layout.one_way[i]
    match link := layout.model.links[layout.link_ids[i]]:
        case Pump():
            _set_pump(layout, conditions, i, link)
        case Valve():
            _set_valve(layout, conditions, i, link)
        case Pipe() | Fitting() | Equipment():
            pass
        case _:
            assert_never(link)
    start, end = layout.start[i], layout.end[i]
    # A float valve at its level may feed a full tank, since it passes only what the tank gives out.
    if conditions.closed[i] or conditions.empty[start] or (conditions.full[end] and i not in conditions.floats):
        conditions.forward[i] = False
    if conditions.closed[i] or conditions.empty[end] or conditions.full[start]:
        conditions.backward[i] = False


def _set_pump(layout: Layout, conditions: Conditions, i: int, pump: Pump) -> None:
    """A stopped pump still gets its law, at full speed, so that callers can tell whether it has a curve."""
    installed, speed = layout.model.pumps[pump.id], float(conditions.setting[i]) or 1.0
    conditions.backward[i] = False
    if installed.performance:
        conditions.curves[i] = OnCurve(installed.performance, speed, pump.count, installed.in_series)
    else:
        conditions.curves[i] = FixedGain(0.0)
    if pump.max_head:
        conditions.max_lift[i] = pump.max_head * speed**2 * (pump.count if installed.in_series else 1)


def _set_valve(layout: Layout, conditions: Conditions, i: int, valve: Valve) -> None:
    setting = float(conditions.setting[i])
    regulates = not isnan(setting)
    conditions.cap[i] = inf
    if (resistance := valve_resistance(layout.model, valve, setting)) != conditions.laws.minor[i]:
        conditions.laws = replace(conditions.laws, minor=conditions.laws.minor.copy())
        conditions.laws.minor[i] = resistance
    match valve.type:
        case "pressure-reducing" | "pressure-sustaining":
            conditions.hold[i] = layout.elevation[layout.holds[i]] + setting / layout.model.ambient.weight
            conditions.backward[i] = not regulates
        case "flow-control":
            conditions.cap[i] = setting if regulates else inf
        case "pressure-breaker":
            conditions.curves.pop(i, None)
            if regulates and setting:
                conditions.curves[i] = Breaker(setting, resistance)
        case "general-purpose":
            conditions.curves[i] = _loss_curve_law(valve)
        case "float":
            _set_float_valve(layout, conditions, i, setting)
        case "check":
            conditions.backward[i] = False
        case "throttle" | "positional":
            pass  # the resistance is all that they have
        case _:
            assert_never(valve.type)


def _loss_curve_law(valve: Valve) -> OnLossCurve | FixedGain:
    """Straight lines through the points. A single point is joined to the origin."""
    assert valve.loss_curve is not None
    flows, losses = valve.loss_curve.flow, valve.loss_curve.loss
    if len(flows) == 1:
        flows, losses = (0.0, *flows), (0.0, *losses)
    return OnLossCurve(Segments(flows, losses), flows[-1] / 2) if flows[-1] else FixedGain(0.0)


def _set_float_valve(layout: Layout, conditions: Conditions, i: int, level: float) -> None:
    """Open below its level and shut above it. At its level the solver raises its cap to what the tank gives out."""
    above = layout.level(conditions.head, int(layout.end[i])) - level
    conditions.forward[i] = isnan(level) or above <= _AT_LEVEL
    conditions.backward[i] = False
    conditions.floats.discard(i)
    if abs(above) <= _AT_LEVEL:
        conditions.floats.add(i)
        conditions.cap[i] = 0.0
