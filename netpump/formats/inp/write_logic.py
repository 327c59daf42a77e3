"""[CONTROLS] and [RULES]."""

from netpump.formats.inp.conventions import SWAPPED
from netpump.formats.inp.write_elements import setting_text
from netpump.formats.inp.writing import InpWriter
from netpump.model.controls import Action, Condition
from netpump.model.elements import Tank
from netpump.model.values.series import DAY, clock_text

_STATUSES = {"closed": "CLOSED", "fully-open": "OPEN", "unchanged": "ACTIVE"}
_MEASURES = {"level": "length", "head": "length", "pressure": "pressure", "demand": "flow", "flow": "flow"}


def write_controls(file: InpWriter) -> None:
    for switch in file.model.settings.controls or ():
        when = _trigger(file, switch.when[0][0]) + ("" if switch.enabled else " DISABLED")
        file.sections["CONTROLS"] += [
            f" LINK {file.links[each.id]} {_value(file, each)} {when}" for each in switch.then
        ]


def _trigger(file: InpWriter, condition: Condition) -> str:
    if condition.id is not None:
        side, value = "ABOVE" if ">" in condition.relation else "BELOW", _measured(file, condition)
        return f"IF NODE {file.nodes[condition.id]} {side} {value}"
    if condition.variable == "clock":
        return f"AT CLOCKTIME {clock_text(condition.value % DAY)}"
    if condition.relation == ">=":
        reservoirs = (id for id, node in file.model.nodes.items() if isinstance(node, Tank) and not node.has_size)
        if not condition.value and (reservoir := next(reservoirs, None)):
            return f"IF NODE {file.nodes[reservoir]} ABOVE 0"  # in EPANET this always acts
        file.notes.append(f"a control that holds from {clock_text(condition.value)} on acts only once in EPANET")
    return f"AT TIME {clock_text(condition.value)}"


def write_rules(file: InpWriter) -> None:
    lines = file.sections["RULES"]
    for name, rule in (file.model.settings.rules or {}).items():
        lines.append(f"RULE {file.rules[name]}")
        for i, alternatives in enumerate(rule.when):
            for j, condition in enumerate(alternatives):
                lines.append(f"{'OR' if j else 'AND' if i else 'IF'} {_condition(file, condition)}")
        for word, actions in (("THEN", rule.then), ("ELSE", rule.otherwise or ())):
            for i, each in enumerate(actions):
                lines.append(
                    f"{'AND' if i else word} {_link(file, each.id)} {each.key.upper()} IS {_value(file, each)}"
                )
        if rule.priority:
            lines.append(f"PRIORITY {file.number(rule.priority)}")
        if not rule.enabled:
            lines.append("DISABLED")
        lines.append("")


def _link(file: InpWriter, id: str) -> str:
    return f"{file.model.links[id].kind.upper()} {file.links[id]}"


def _value(file: InpWriter, action: Action) -> str:
    return _STATUSES[action.value] if action.key == "status" else setting_text(file, action.id, action.value)


def _measured(file: InpWriter, condition: Condition) -> str:
    return file.number(condition.value, _MEASURES[condition.variable])


def _condition(file: InpWriter, condition: Condition) -> str:
    id, variable, relation = condition.id, condition.variable, condition.relation.replace("!=", "<>")
    if variable in ("time", "clock"):
        return f"SYSTEM {'TIME' if variable == 'time' else 'CLOCKTIME'} {relation} {clock_text(condition.value)}"
    test = f"{variable.upper().replace('_', '')} {SWAPPED.get(relation, relation)}"
    if id is None:
        return f"SYSTEM {test} {_measured(file, condition)}"
    if variable == "status":
        return f"{_link(file, id)} STATUS {'IS' if relation == '=' else 'NOT'} {condition.value.upper()}"
    if variable == "setting":
        return f"{_link(file, id)} {test} {setting_text(file, id, condition.value)}"
    value = _measured(file, condition) if variable in _MEASURES else file.number(condition.value / 3600)
    sort = "TANK" if isinstance(file.model.nodes.get(id), Tank) else "JUNCTION"
    return f"{_link(file, id) if condition.on_link else f'{sort} {file.nodes[id]}'} {test} {value}"
