"""Changes made in the text of a YAML file, at the parser's marks, so that its comments and layout stay."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from netpump.files.yaml_tree import Loader
from netpump.formats.yaml_file import inline
from netpump.model.elements import BY_SECTION

# The keys that lead to a value, and the new value: text in nested lists and mappings, None for an empty one, or GONE.
Change = tuple[tuple[str | int, ...], Any]
GONE = object()

# The start and end of a piece of the text, and what replaces it.
_Splice = tuple[int, int, str]


@dataclass(slots=True)
class _Node:
    """A value's place in the text, and in a mapping its key's. `end` is past its last character that is no comment."""

    event: Any
    start: int
    end: int
    entries: dict[str | int, "_Node"] = field(default_factory=dict)
    key: Any = None

    @property
    def is_empty(self) -> bool:
        return self.start == self.end


class _NestedChanges(dict[str | int, Any]):
    """Changes to make inside a mapping or list. A plain dict would replace it whole."""


def edit_yaml(text: str, changes: list[Change]) -> str:
    """The text with each value replaced, or added with the mappings that lead to it.

    >>> print(edit_yaml("a: {b: 1}  # kept\\n", [(("a", "b"), "2"), (("a", "c"), "3")]), end="")
    a: {b: 2, c: 3}  # kept
    """
    if not changes:
        return text
    tree = _NestedChanges()
    for path, value in changes:
        holder = tree
        for name in path[:-1]:
            holder = holder.setdefault(name, _NestedChanges())
        holder[path[-1]] = value
    text += "" if text.endswith("\n") else "\n"
    events = yaml.parse(text, Loader)
    root = _node(next(event for event in events if isinstance(event, yaml.NodeEvent)), events)
    pieces, at = [], 0
    for start, end, new in sorted(_splices(text, root, tree, ()), key=lambda splice: splice[:2]):
        pieces += [text[at:start], new]
        at = max(at, end)
    return "".join(pieces) + text[at:]


def _node(event: Any, events: Iterator[Any]) -> _Node:
    node = _Node(event, event.start_mark.index, event.end_mark.index)
    if isinstance(event, yaml.CollectionStartEvent):
        while not isinstance(inner := next(events), yaml.CollectionEndEvent):
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            entry = _node(next(events) if is_mapping else inner, events)
            entry.key = inner if is_mapping else None
            node.entries[getattr(inner, "value", "") if is_mapping else len(node.entries)] = entry
            node.end = entry.end
        node.end = inner.end_mark.index if event.flow_style else node.end
    return node


def _splices(text: str, node: _Node, changes: _NestedChanges, path: tuple[str | int, ...]) -> Iterator[_Splice]:
    """The edits that make `changes` inside one mapping or list of the text."""
    added: dict[str | int, Any] = {}
    for name, change in changes.items():
        entry = node.entries.get(name)
        if entry is None:
            added |= {} if change is GONE else {name: change}
        elif isinstance(change, _NestedChanges) and isinstance(entry.event, yaml.CollectionStartEvent):
            yield from _splices(text, entry, change, (*path, name))
        else:
            yield _replaced(text, entry, change, (*path, name), bool(node.event.flow_style))
    if added and node.event.flow_style:
        last = max((entry.end for entry in node.entries.values()), default=None)
        at = node.end - 1 if last is None else last
        separator = "" if last is None else " , " if text[at - 1] == ":" else ", "
        yield at, at, separator + _inline(added)[1:-1]
    elif added:
        indent = " " * next(iter(node.entries.values())).key.start_mark.column
        at = len(text) if not path and "\n..." not in text[node.end - 1 :] else text.index("\n", node.end - 1) + 1
        yield at, at, "".join(_lines(name, value, indent, not path) for name, value in added.items())


def _replaced(text: str, entry: _Node, change: Any, path: tuple[str | int, ...], in_flow: bool) -> _Splice:
    """The edit that replaces one existing value."""
    if isinstance(change, _NestedChanges) and isinstance(entry.event, yaml.AliasEvent):
        return entry.start, entry.end, f"{{<<: *{entry.event.anchor}, {_inline(change)[1:]}"
    if isinstance(change, _NestedChanges) and not entry.is_empty:
        change = {"elevation": entry.event.value, **change}  # the short form of a node
    if entry.is_empty and isinstance(change, _NestedChanges) and len(path) == 1 and not in_flow:
        at = text.index("\n", entry.end - 1) + 1
        return at, at, "".join(_lines(name, value, "  ", False) for name, value in change.items())
    anchor = f"&{entry.event.anchor} " if entry.event.anchor and not isinstance(entry.event, yaml.AliasEvent) else ""
    if entry.is_empty or (isinstance(entry.event, yaml.CollectionStartEvent) and not entry.event.flow_style):
        return text.index(":", entry.key.end_mark.index) + 1, entry.end, f" {anchor}{_inline(change)}"
    return entry.start, entry.end, anchor + _inline(change)


def _lines(name: str | int, value: Any, indent: str, at_top: bool) -> str:
    if at_top and isinstance(value, Mapping) and name in BY_SECTION:
        inner = "".join(_lines(id, keys, indent + "  ", False) for id, keys in value.items())
        return f"\n{indent}{name}:\n{inner}"
    return f"{indent}{inline(name)}: {_inline(value)}".rstrip() + "\n"


def _inline(value: Any) -> str:
    return inline(_without_removed(value))


def _without_removed(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _without_removed(inner) for name, inner in value.items() if inner is not GONE}
    return None if value is GONE else value
