"""Converts any networkx graph to the form that a `Network` holds, and copies graphs."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import networkx as nx

from netpump.errors import InputError
from netpump.model.elements import BY_KIND, LINK_TYPES, NODE_TYPES
from netpump.model.settings import Settings
from netpump.model.values.keys import keys_of, missing_keys, read_keys
from netpump.units.values import unshared

# Nodes and links have separate ids, so each of "node" and "link" is called a space. These are the kinds in each, in
# the order in which `kind_of` tries them.
_KINDS_IN = {
    "node": list(dict.fromkeys(["junction", "outlet", *(node.kind for node in NODE_TYPES)])),
    "link": list(dict.fromkeys(["pipe", "equipment", "valve", *(link.kind for link in LINK_TYPES)])),
}
KEYS_IN = {space: {name for kind in kinds for name in keys_of(BY_KIND[kind])} for space, kinds in _KINDS_IN.items()}


def kind_of(attributes: Mapping[str, Any], space: str) -> str:
    """The kind that a "node" or "link" states. If it states none, the first kind that its keys fit."""
    if "kind" in attributes:
        return str(attributes["kind"])
    if names := attributes.keys() & KEYS_IN[space]:
        for kind in _KINDS_IN[space]:
            if names <= keys_of(BY_KIND[kind]).keys() and not missing_keys(BY_KIND[kind], attributes, "", None):
                return kind
    return _KINDS_IN[space][0]


def plain_graph(graph: Any) -> nx.MultiDiGraph:
    """A copy as a MultiDiGraph, with text ids, a kind on every element, and quantities in place of text."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    plain = nx.MultiDiGraph()
    plain.graph.update(_read_attributes(Settings, graph.graph))
    for id, attributes in graph.nodes(data=True):
        if str(id) in plain:
            raise InputError(f"two nodes are both named '{id}' as text")
        plain.add_nodes_from([(str(id), _read_element(attributes, "node"))])
    generated: Counter[str] = Counter()
    edges = graph.edges(data=True, keys=True) if graph.is_multigraph() else graph.edges(data=True)
    for start, end, *key, attributes in edges:
        id = key[0] if key and isinstance(key[0], str) else attributes.get("id")
        if id is None:
            id = id_from_ends(start, end, generated)
        values = _read_element(attributes, "link")
        start, end = values.pop("from", start), values.pop("to", end)
        plain.add_edges_from([(str(start), str(end), str(id), values)])
    return plain


def id_from_ends(start: object, end: object, generated: Counter[str]) -> str:
    """An id for a link that has none: `A-B`, then `A-B-2`. `generated` counts the ids made so far."""
    id = f"{start}-{end}"
    generated[id] += 1
    return f"{id}-{generated[id]}" if generated[id] > 1 else id


def copy_graph(graph: nx.MultiDiGraph) -> nx.MultiDiGraph:
    """A copy that shares no quantity or container with the original."""
    copy = graph.copy()
    for attributes in (copy.graph, *copy.nodes.values(), *(data for *_, data in copy.edges(data=True))):
        for name, value in attributes.items():
            if type(value) is not str:
                attributes[name] = unshared(value)
    return copy


def _read_element(attributes: Mapping[str, Any], space: str) -> dict[str, Any]:
    kind = kind_of(attributes, space)
    return {"kind": kind} | (_read_attributes(BY_KIND[kind], attributes) if kind in BY_KIND else dict(attributes))


def _read_attributes(record: type, attributes: Mapping[str, Any]) -> dict[str, Any]:
    """Faulty values are kept as they are, so that they are all reported together when the network is solved."""
    values = read_keys(record, {name: value for name, value in attributes.items() if name in keys_of(record)}, [])
    return {name: values[name] if name in values else unshared(value) for name, value in attributes.items()}
