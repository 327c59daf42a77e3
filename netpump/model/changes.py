"""`ID.key: value` changes, as scenarios and `--set` give them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from netpump.errors import InputError, Origin, Problem, nearest, quoted
from netpump.files.tree import Located, origin_of
from netpump.model.elements import BY_KIND, BY_SECTION
from netpump.model.graphs import kind_of
from netpump.model.settings import Settings
from netpump.model.values.keys import faults_under, keys_of

_ENDS = ("from", "to")
_MOST_PARTS = 20


@dataclass(frozen=True, slots=True)
class _Target:
    """What a path such as `P1.control.node` may refer to.

    `space` is "node", "link" or "settings", and `attributes` are its attributes in the graph. `keys` is the rest of the
    path: a key, and then any keys inside that one.
    """

    space: str
    id: str
    record: Any
    attributes: dict[str, Any]
    keys: list[str]

    @property
    def known_keys(self) -> list[str]:
        return [*keys_of(self.record), *(_ENDS if self.space == "link" else ())]


def apply_changes(graph: Any, places: dict[tuple[str, str], Located], changes: Mapping[str, Any]) -> list[str]:
    """Change a graph in place, and record in `places` where each new value was written. Returns any warnings.

    A value of None takes its key away. One `InputError` holds the faults of all the changes.
    """
    ends = {id: (start, end) for start, end, id in graph.edges(keys=True)}
    problems, changed, rated_at_design = [], {}, {}
    for path, value in changes.items():
        origin = origin_of(changes, path)
        try:
            target = _find_target(graph, ends, str(path))
            if target.keys == ["design_flow"] and value and {"loss", "design_flow"} <= target.attributes.keys():
                rated_at_design[target.id] = target.attributes
            _set_value(graph, ends, target, value)
        except InputError as error:
            problems.append(Problem(f"{path}: {error}", origin))
            continue
        _record_origin(places, target, origin)
        changed[target.space, target.id, target.keys[0]] = target, path, origin
    # Values are checked only now, because `control.node` is not valid until `control.pressure` is set too.
    for (_, _, name), (target, path, origin) in changed.items():
        if name in target.attributes:
            try:
                target.attributes[name] = keys_of(target.record)[name].form.read(target.attributes[name])
            except InputError as error:
                problems += faults_under(path, error, origin)
    if problems:
        raise InputError(problems)
    return [
        f"{id} has no at_flow, so its loss is now taken at the new design_flow; give at_flow to keep its rating"
        for id, attributes in rated_at_design.items()
        if "at_flow" not in attributes and ("link", id, "loss") not in changed
    ]


def _find_target(graph: Any, ends: Mapping[str, tuple[str, str]], path: str) -> _Target:
    """The one thing that a path refers to. `ends` has the two nodes of each link, by id."""
    targets = list(_possible_targets(graph, ends, path))
    matches = [target for target in targets if target.keys[0] in target.known_keys]
    matches = [target for target in matches if target.space != "settings" or _is_setting(target.keys)] or matches
    if len(matches) == 1:
        return matches[0]
    if matches:
        spelled = (".".join([t.record.section, t.id, *t.keys]) for t in matches if t.space != "settings")
        raise InputError(f"names more than one thing; write {' or '.join(spelled)}")
    if elements := [target for target in targets if target.space != "settings"]:
        name, target = elements[0].keys[0], elements[0]
        raise InputError(
            f"{target.record.kind} '{target.id}' has no key {quoted(name)}{nearest(name, target.known_keys)}"
        )
    if path.startswith("defaults."):
        raise InputError("defaults are spent when the file is read; change the elements, or the file")
    name = path.rpartition(".")[0]
    if not name:
        raise InputError("write a change as ID.key or setting.key")
    raise InputError(
        f"no element or setting is named {quoted(name)}{nearest(name, [*keys_of(Settings), *graph, *ends])}"
    )


def _is_setting(keys: list[str]) -> bool:
    """Whether the first key of a path is a setting, and the second, if any, is one of its keys."""
    record = getattr(keys_of(Settings)[keys[0]].form, "record", None)
    return len(keys) == 1 or (record is not None and keys[1] in keys_of(record))


def _possible_targets(graph: Any, ends: Mapping[str, tuple[str, str]], path: str) -> Iterator[_Target]:
    """Every way to split a path into an id and keys. There may be several, since an id may hold dots."""
    parts = path.strip().split(".")
    yield _Target("settings", "", Settings, graph.graph, parts)
    # The id may have its section before it, as in `pipes.riser.size`.
    for first in (0, 1) if parts[0] in BY_SECTION else (0,):
        for split in range(first + 1, min(len(parts), _MOST_PARTS)):
            id = ".".join(parts[first:split])
            holders = {"node": graph.nodes.get(id), "link": graph.edges[(*ends[id], id)] if id in ends else None}
            for space, attributes in holders.items():
                record = BY_KIND.get(kind_of(attributes, space)) if attributes else None
                if attributes and record and (not first or record.section == parts[0]):
                    yield _Target(space, id, record, attributes, parts[split:])


def _set_value(graph: Any, ends: dict[str, tuple[str, str]], target: _Target, value: Any) -> None:
    *outer, last = target.keys
    if target.space == "link" and target.keys[0] in _ENDS:
        if outer or not isinstance(value, str):
            raise InputError("needs the id of a node")
        start, end = ends[target.id]
        graph.remove_edge(start, end, target.id)
        ends[target.id] = (value, end) if last == "from" else (start, value)
        graph.add_edges_from([(*ends[target.id], target.id, target.attributes)])
        return
    holder = target.attributes
    for name in outer:
        holder[name] = dict(holder[name]) if isinstance(holder.get(name), Mapping) else {}
        holder = holder[name]
    if value is None:
        holder.pop(last, None)
    else:
        holder[last] = value


def _record_origin(places: dict[tuple[str, str], Located], target: _Target, origin: Origin | None) -> None:
    """Copies of a network share their `Located` objects, so this makes a new one."""
    old = places.get((target.space, target.id))
    if old is not None and origin is not None:
        places[target.space, target.id] = new = Located(old.origin)
        new.places = old.places | {target.keys[0]: origin}
