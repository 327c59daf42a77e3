"""Controls and rules: what opens, shuts or resets a link as time passes.

A condition reads `ID.variable < value`, or names `time`, `clock` or the whole network's `demand`. An action reads
`ID.key: value`, as a scenario's change does.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from netpump.errors import InputError, nearest, quoted
from netpump.model.values.forms import NOT_NEGATIVE, AsGiven, Flag, Form, Measured, Number, OneOf
from netpump.model.values.keys import key
from netpump.model.values.name_forms import Choice
from netpump.model.values.series import Clock
from netpump.units import kinds
from netpump.units.values import COLD_WATER, Ambient

SETTING = OneOf((kinds.PRESSURE, kinds.FLOW, kinds.RATIO))
_TIME = Measured(kinds.TIME, NOT_NEGATIVE)
_SETTINGS: dict[str, Form] = {
    "setting": SETTING,
    "speed": AsGiven(kinds.SPEED, NOT_NEGATIVE),
    "k": Number(NOT_NEGATIVE),
}
SYSTEM_VARIABLES: dict[str, Form] = {"time": _TIME, "clock": Clock(), "demand": Measured(kinds.FLOW)}
NODE_VARIABLES: dict[str, Form] = {
    "level": Measured(kinds.LENGTH),
    "head": Measured(kinds.LENGTH),
    "pressure": Measured(kinds.PRESSURE),
    "demand": Measured(kinds.FLOW),
    "fill_time": _TIME,
    "drain_time": _TIME,
}
LINK_VARIABLES = {"flow": Measured(kinds.FLOW), "status": Choice("open", "closed", "active")} | _SETTINGS
_ACTIONS = {"status": Choice("open", "closed", "fully-open", "unchanged")} | _SETTINGS
# An optional `ID.`, a variable, a relation and a value, up to the next `or`.
_COMPARISON = re.compile(
    r"\s*(?:(?=(?:time|clock|demand)\s*[<>=!])|(.+?)\.)([A-Za-z_]+)\s*(<=|>=|!=|==?|<|>)\s*(.+?)(?:\s+or\s+|\s*$)"
)
_LONGEST_CONDITION = 20000


@dataclass(frozen=True, slots=True)
class Condition:
    """One comparison, such as `roof.level < 1 m`.

    `id` is None where the variable is the whole network's. `value` is in SI, except that a link's setting or speed
    stays a quantity. `given` is the same value in the unit that it was written in.
    """

    id: str | None
    variable: str
    relation: str
    value: Any
    given: Any

    @property
    def on_link(self) -> bool:
        return self.variable in LINK_VARIABLES


@dataclass(frozen=True, slots=True)
class Action:
    """One change to a link, such as `P1.status: open`.

    `value` is a status, a number for `k`, or a quantity whose meaning depends on the type of link.
    """

    id: str
    key: str
    value: Any


def read_alternatives(text: str, ambient: Ambient = COLD_WATER) -> tuple[Condition, ...]:
    """Read one condition, or several that are joined by `or`.

    >>> [(each.id, each.relation, each.value) for each in read_alternatives("T.1.level < 50 cm or clock >= 22:00")]
    [('T.1', '<', 0.5), (None, '>=', 79200)]
    """
    conditions: list[Condition] = []
    at = 0
    while at < len(text) or not conditions:
        if len(text) > _LONGEST_CONDITION or not (match := _COMPARISON.match(text, at)):
            raise InputError(f"expected a condition such as 'roof.level < 1 m' or 'clock = 06:00', not {quoted(text)}")
        (id, variable, relation, value_text), at = match.groups(), match.end()
        known = SYSTEM_VARIABLES if id is None else NODE_VARIABLES | LINK_VARIABLES
        if variable not in known:
            raise InputError(f"{quoted(variable)} cannot be tested{nearest(variable, known)}")
        if variable == "status" and relation not in ("=", "==", "!="):
            raise InputError("a status is tested with = or !=")
        if " and " in value_text:
            raise InputError("for 'and', give a rule a list of conditions: when: [this, that]")
        given = known[variable].read(value_text)
        conditions.append(
            Condition(id, variable, relation.replace("==", "="), known[variable].si(given, ambient), given)
        )
    return tuple(conditions)


class When(Form):
    """One condition, or a list that must all hold. In SI, each is a tuple of its alternatives."""

    def read(self, value: Any) -> str | list[str]:
        texts = [Form().read(each) for each in (value if isinstance(value, list | tuple) and value else [value])]
        for text in texts:
            read_alternatives(text)
        return texts[0] if len(texts) == 1 else texts

    def si(self, value: Any, ambient: Ambient) -> tuple[tuple[Condition, ...], ...]:
        return tuple(read_alternatives(text, ambient) for text in ([value] if isinstance(value, str) else value))

    def write(self, value: Any) -> Any:
        return value

    def describe(self) -> str:
        return "condition, or a list of them"


class Actions(Form):
    """`ID.key: value`, once for each link."""

    def read(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise InputError(f"expected changes in braces, such as {{P1.status: open}}, not {quoted(value)}")
        actions, changed = {}, set()
        for path, new in value.items():
            id, _, name = str(path).rpartition(".")
            if not id or name not in _ACTIONS:
                raise InputError(f"{quoted(path)} should be a link's id with .status, .speed, .setting or .k")
            if id in changed:
                raise InputError(f"changes '{id}' twice; a speed or a setting opens it too")
            changed.add(id)
            try:
                actions[path] = _ACTIONS[name].read(new)
            except InputError as error:
                raise InputError(f"{path}: {error}") from None
        return actions

    def si(self, value: Any, ambient: Ambient) -> tuple[Action, ...]:
        return tuple(Action(path.rpartition(".")[0], path.rpartition(".")[2], new) for path, new in value.items())

    def write(self, value: Any) -> dict[str, str]:
        return {path: _ACTIONS[path.rpartition(".")[2]].write(new) for path, new in value.items()}

    def describe(self) -> str:
        return "ID.key: value"


@dataclass(slots=True, kw_only=True)
class Switch:
    """A level switch, pressure switch or timer. It acts at the moment that its condition is met, and at time 0."""

    when: tuple[tuple[Condition, ...], ...] = key(
        When(), "One tank's `level` or node's `pressure` with < or >, or `time` or `clock` with =", required=True
    )
    then: tuple[Action, ...] = key(Actions(), "A link's new `status`, `speed`, `setting` or `k`", required=True)
    enabled: bool = key(Flag(), "Whether it acts", "true")


@dataclass(slots=True, kw_only=True)
class Rule:
    """Logic that is tested at every `time.rule_step` after time 0."""

    when: tuple[tuple[Condition, ...], ...] = key(
        When(), "Conditions that must all hold; within one, `or` joins alternatives", required=True
    )
    then: tuple[Action, ...] = key(Actions(), "What to do when they hold", required=True)
    otherwise: tuple[Action, ...] | None = key(Actions(), "What to do when they do not")
    priority: float = key(Number(), "Where rules change one link, the highest wins, and then the first", "0")
    enabled: bool = key(Flag(), "Whether it acts", "true")
