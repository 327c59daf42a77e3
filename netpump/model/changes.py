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


@dataclass(frozen=True, slots=True)
class _Target:
    """One reading of a path: whose attributes it changes, and the key with any keys inside it."""

    space: str
    id: str
    record: Any
    attributes: dict[str, Any]
    keys: list[str]

    @property
    def known(self) -> list[str]:
        return [*keys_of(self.record), *(_ENDS if self.space == "link" else ())]


def apply_changes(graph: Any, places: dict[tuple[str, str], Located], changes: Mapping[str, Any]) -> None:
    """Change a graph in place, and note in `places` where each new value was written."""
    ends = {id: (start, end) for start, end, id in graph.edges(keys=True)}
    problems, touched = [], {}
    for path, value in changes.items():
        origin = origin_of(changes, path)
        try:
            target = _find(graph, ends, str(path))
            _put(graph, ends, target, value)
        except InputError as error:
            problems.append(Problem(f"{path}: {error}", origin))
            continue
        _note(places, target, origin)
        touched[target.space, target.id, target.keys[0]] = target, path, origin
    # Read last: `control.node` alone is no control until `control.pressure` has joined it.
    for (_, _, name), (target, path, origin) in touched.items():
        if name in target.attributes:
            try:
                target.attributes[name] = keys_of(target.record)[name].form.read(target.attributes[name])
            except InputError as error:
                problems += faults_under(path, error, origin)
    if problems:
        raise InputError(problems)


def _find(graph: Any, ends: Mapping[str, tuple[str, str]], path: str) -> _Target:
    readings = list(_readings(graph, ends, path))
    found = [target for target in readings if target.keys[0] in target.known]
    found = [target for target in found if target.space != "settings" or _is_setting(target.keys)] or found
    if len(found) == 1:
        return found[0]
    if found:
        spelled = (".".join([t.record.section, t.id, *t.keys]) for t in found if t.space != "settings")
        raise InputError(f"names more than one thing; write {' or '.join(spelled)}")
    if elements := [target for target in readings if target.space != "settings"]:
        name, target = elements[0].keys[0], elements[0]
        raise InputError(f"{target.record.kind} '{target.id}' has no key {quoted(name)}{nearest(name, target.known)}")
    if path.startswith("defaults."):
        raise InputError("defaults are spent when the file is read; change the elements, or the file")
    name = path.rpartition(".")[0]
    if not name:
        raise InputError("write a change as ID.key or setting.key")
    raise InputError(
        f"no element or setting is named {quoted(name)}{nearest(name, [*keys_of(Settings), *graph, *ends])}"
    )


def _is_setting(keys: list[str]) -> bool:
    record = getattr(keys_of(Settings)[keys[0]].form, "record", None)
    return len(keys) == 1 or (record is not None and keys[1] in keys_of(record))


def _readings(graph: Any, ends: Mapping[str, tuple[str, str]], path: str) -> Iterator[_Target]:
    """Every way to split a path, since an id may hold dots."""
    parts = path.strip().split(".")
    yield _Target("settings", "", Settings, graph.graph, parts)
    for first in (0, 1) if parts[0] in BY_SECTION else (0,):
        for split in range(first + 1, min(len(parts), 20)):
            id = ".".join(parts[first:split])
            holders = {"node": graph.nodes.get(id), "link": graph.edges[(*ends[id], id)] if id in ends else None}
            for space, attributes in holders.items():
                record = BY_KIND.get(kind_of(attributes, space)) if attributes else None
                if attributes and record and (not first or record.section == parts[0]):
                    yield _Target(space, id, record, attributes, parts[split:])


def _put(graph: Any, ends: dict[str, tuple[str, str]], target: _Target, value: Any) -> None:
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


def _note(places: dict[tuple[str, str], Located], target: _Target, origin: Origin | None) -> None:
    old = places.get((target.space, target.id))
    if old is not None and origin is not None:
        places[target.space, target.id] = new = Located(old.origin)
        new.places = old.places | {target.keys[0]: origin}
