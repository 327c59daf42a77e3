"""[CONTROLS] and [RULES]."""

from functools import partial
from typing import Any

from netpump.errors import InputError, Problem
from netpump.files.tree import Located
from netpump.formats.inp.conventions import SWAPPED
from netpump.formats.inp.lines import Line, keyword, not_negative, number, one_of, seconds
from netpump.formats.inp.read_links import open_status, setting_of
from netpump.formats.inp.read_options import span_text
from netpump.formats.inp.reading import InpReader
from netpump.model.values.series import DAY, clock_text
from netpump.units.numbers import write_number

_RELATIONS = {
    "=": "=",
    "<>": "!=",
    "<=": "<",
    ">=": ">",
    "IS": "=",
    "NOT": "!=",
    "BELOW": "<=",
    "ABOVE": ">=",
} | SWAPPED
_NODE_VARIABLES = {
    "DEMA": ("demand", "flow"),
    "HEAD": ("head", "length"),
    "GRADE": ("head", "length"),
    "LEVEL": ("level", "length"),
    "PRES": ("pressure", "pressure"),
    "FILL": ("fill_time", None),
    "DRAI": ("drain_time", None),
}
_NODES, _LINKS = ("JUNC", "RESER", "TANK", "NODE"), ("PIPE", "PUMP", "VALVE", "LINK")
_STATUSES = ("OPEN", "CLOSED", "ACTIVE")


def read_controls(file: InpReader) -> None:
    file.each("CONTROLS", 6, partial(_control, file))


def _control(file: InpReader, line: Line) -> None:
    """The words LINK, AT, IF and NODE are not checked, as they are not in EPANET."""
    disabled = bool(keyword(line.words[-1], ["DISABLED"]))
    words = line.words[:-1] if disabled else line.words
    timer = keyword(words[4], ("TIME", "CLOCKTIME"))
    if len(words) < (6 if timer else 8):
        raise InputError("expected LINK id status, and then IF NODE id ABOVE value, AT TIME time or AT CLOCKTIME time")
    if timer:
        time = seconds(*words[5:7])
        when = f"time = {span_text(time)}" if timer == "TIME" else f"clock = {clock_text(time % DAY)}"
    else:
        when = _level_or_pressure(file, line)
    control = Located(file.origin(line), {"when": when, "then": _action(file, words[1], words[2])})
    if keyword(words[2], ["ACTIVE"]):
        control["then"] = {f"{words[1]}.status": "open"}
    if disabled:
        control["enabled"] = False
    file.document.setdefault("controls", []).append(control)


def _level_or_pressure(file: InpReader, line: Line) -> str:
    id, side, word = line.words[5:8]
    keys, value = file.node(id), number(word, "the level or pressure")
    relation = _RELATIONS[one_of(side, ("ABOVE", "BELOW"), "ABOVE or BELOW")]
    if not file.is_in("tanks", id):
        return f"{id}.pressure {relation} {file.text(value, 'pressure')}"
    if "diameter" in keys or "volume_curve" in keys:
        return f"{id}.level {relation} {file.text(value, 'length')}"
    file.warn(line, f"in EPANET a control on the level of a reservoir, as '{id}' is, always acts; so it does here")
    return "time >= 0 h"


def _action(file: InpReader, id: str, word: str) -> dict[str, Any]:
    if file.link(id).get("one_way"):
        raise InputError(f"'{id}' is a check valve, and cannot be controlled")
    if status := keyword(word, _STATUSES):
        return {f"{id}.status": {"OPEN": open_status(file, id), "CLOSED": "closed", "ACTIVE": "unchanged"}[status]}
    name, value = setting_of(file, id, not_negative(word, "the status or setting"))
    return {f"{id}.{name}": value}


def read_rules(file: InpReader) -> None:
    reader = _RuleReader(file)
    file.each("RULES", 1, reader.read)
    for name, rule in reader.rules.items():
        if "then" not in rule:
            file.problems.append(Problem(f"[RULES] rule '{name}' needs an IF and a THEN", rule.origin))
    if reader.rules:
        file.document["rules"] = reader.rules


class _RuleReader:
    """Reads [RULES] line by line. `part` is the key of the current rule that an AND adds to."""

    def __init__(self, file: InpReader) -> None:
        self.file, self.part, self.rule = file, "", Located()
        self.rules: dict[str, Located] = {}

    def read(self, line: Line) -> None:
        words = line.words
        clauses = ("RULE", "IF", "AND", "OR", "THEN", "ELSE", "PRIO", "DISABLED")
        clause = one_of(words[0], clauses, "RULE, IF, AND, OR, THEN, ELSE or PRIORITY")
        match clause, self.part:
            case "RULE", _:
                name = words[1] if len(words) > 1 else "rule"
                name = f"{name}-{line.number}" if name in self.rules else name
                self.rule = self.rules[name] = Located(self.file.origin(line))
                self.part = "name"
            case ("IF", "name") | ("AND", "when"):
                self.part = "when"
                self.rule.setdefault("when", []).append(self._condition(words))
            case "OR", "when":
                conditions = self.rule["when"] or [""]
                conditions[-1] += f" or {self._condition(words)}"
            case ("THEN", "when") | ("ELSE", "then") | ("AND", "then" | "otherwise"):
                self.part = {"THEN": "then", "ELSE": "otherwise"}.get(clause, self.part)
                self._add_action(line, self.rule.setdefault(self.part, {}))
            case "PRIO", "then" | "otherwise":
                self.rule["priority"] = number(words[-1], "the priority")
            case "DISABLED", "then" | "otherwise":
                self.rule["enabled"] = False
            case _:
                raise InputError("is out of place: a rule runs RULE, IF, AND or OR, THEN, ELSE, PRIORITY")

    def _add_action(self, line: Line, actions: dict[str, Any]) -> None:
        if len(words := line.words) != 6:
            raise InputError("expected an action such as PUMP 1 STATUS IS OPEN")
        action = _action(self.file, words[2], words[5])
        if any(path.rpartition(".")[0] == words[2] for path in actions):
            self.file.warn(
                line, f"a rule's second action on '{words[2]}' is left out, since EPANET takes only the first"
            )
        else:
            actions |= action
        if keyword(words[5], ["ACTIVE"]) and not any("IS ACTIVE" in warning for warning in self.file.warnings):
            self.file.warn(line, "the action STATUS IS ACTIVE changes nothing in EPANET, nor here; give a setting")

    def _condition(self, words: list[str]) -> str:
        file = self.file
        if len(words) not in (5, 6):
            raise InputError("expected a condition such as TANK 1 LEVEL ABOVE 5 or SYSTEM CLOCKTIME >= 8 AM")
        subject = one_of(words[1], ("SYST", *_NODES, *_LINKS), "SYSTEM, or a kind of node or link")
        relation = _RELATIONS[one_of(words[3 if subject == "SYST" else 4], _RELATIONS, "a comparison")]
        if subject == "SYST":
            return self._of_system(words, relation)
        id, word = words[2], words[-1]
        if subject in _NODES:
            file.node(id)
            name, measure = _NODE_VARIABLES[one_of(words[3], _NODE_VARIABLES, "something that a node has")]
            value = number(word, name)
            return f"{id}.{name} {relation} {file.text(value, measure) if measure else f'{write_number(value)} h'}"
        file.link(id)
        variable = one_of(words[3], ("FLOW", "STATUS", "SETT"), "FLOW, STATUS or SETTING")
        if status := keyword(word, _STATUSES):
            return f"{id}.status {relation} {status.lower()}"
        if variable == "STATUS":
            file.warnings.append(f"a rule compares the status of '{id}' with a number, which in EPANET never holds")
            return "time < 0 h"
        if variable == "FLOW":
            return f"{id}.flow {relation} {file.text(number(word, 'the flow'), 'flow')}"
        name, setting = setting_of(file, id, number(word, "the setting"))
        return f"{id}.{name} {relation} {setting}"

    def _of_system(self, words: list[str], relation: str) -> str:
        variable = one_of(words[2], ("DEMA", "TIME", "CLOCKTIME"), "DEMAND, TIME or CLOCKTIME")
        if variable == "DEMA":
            return f"demand {relation} {self.file.text(number(words[-1], 'the demand'), 'flow')}"
        # Times are whole seconds, and are compared as they are written.
        time, relation = seconds(*words[4:6]), SWAPPED.get(relation, relation)
        if variable == "TIME":
            return f"time {relation} {span_text(time)}"
        if time >= DAY and relation in ("=", "!="):
            return "time < 0 h" if relation == "=" else "time >= 0 h"
        return f"clock {relation} {clock_text(min(time, DAY))}"
