"""Graphs as users build them, brought to the one form that a `Network` holds."""

from collections import Counter
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import networkx as nx

from netpump.errors import InputError
from netpump.model.elements import BY_KIND
from netpump.model.settings import Settings
from netpump.model.values.keys import keys_of, missing_keys, read_keys

_LIKELIEST = {
    "node": ("junction", "outlet", "tank", "main"),
    "link": ("pipe", "equipment", "valve", "fitting", "pump"),
}
KEYS_IN = {space: {name for kind in kinds for name in keys_of(BY_KIND[kind])} for space, kinds in _LIKELIEST.items()}


def kind_of(attributes: Mapping[str, Any], space: str) -> str:
    """The stated kind of a "node" or "link", or else the first that has all of its keys."""
    if "kind" in attributes:
        return str(attributes["kind"])
    given = attributes.keys() & KEYS_IN[space]
    fitting = (
        kind
        for kind in _LIKELIEST[space]
        if given and given <= keys_of(BY_KIND[kind]).keys() and not missing_keys(BY_KIND[kind], attributes, "", None)
    )
    return next(fitting, _LIKELIEST[space][0])


def plain_graph(graph: Any) -> Any:
    """A MultiDiGraph with text ids, a kind on every element, and every value that can be read as a quantity."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    plain = nx.MultiDiGraph()
    plain.graph.update(_read(Settings, graph.graph))
    for id, attributes in graph.nodes(data=True):
        if str(id) in plain:
            raise InputError(f"two nodes are both named '{id}' as text")
        plain.add_nodes_from([(str(id), _element(attributes, "node"))])
    made_up: Counter[str] = Counter()
    for start, end, *key, attributes in graph.edges(data=True, **({"keys": True} if graph.is_multigraph() else {})):
        id = key[0] if key and isinstance(key[0], str) else attributes.get("id")
        if id is None:
            id = id_from_ends(start, end, made_up)
        values = _element(attributes, "link")
        start, end = values.pop("from", start), values.pop("to", end)
        plain.add_edges_from([(str(start), str(end), str(id), values)])
    return plain


def id_from_ends(start: object, end: object, made_up: Counter[str]) -> str:
    """An id for a link that has none: `A-B`, then `A-B-2`. `made_up` counts those given so far."""
    made_up[id := f"{start}-{end}"] += 1
    return f"{id}-{made_up[id]}" if made_up[id] > 1 else id


def copy_graph(graph: Any) -> Any:
    """A copy that shares no mapping with the original. Quantities are shared, since a change replaces them."""
    twin = graph.copy()
    for attributes in (twin.graph, *twin.nodes.values(), *(data for *_, data in twin.edges(data=True))):
        for name, value in attributes.items():
            if isinstance(value, dict | list):
                attributes[name] = deepcopy(value)
    return twin


def _element(attributes: Mapping[str, Any], space: str) -> dict[str, Any]:
    kind = kind_of(attributes, space)
    return {"kind": kind} | (_read(BY_KIND[kind], attributes) if kind in BY_KIND else dict(attributes))


def _read(record: type, attributes: Mapping[str, Any]) -> dict[str, Any]:
    """Faulty values stay as they are, to be reported together when the network is solved."""
    declared = {name: value for name, value in attributes.items() if name in keys_of(record)}
    nested = {name: deepcopy(value) for name, value in attributes.items() if isinstance(value, dict)}
    return dict(attributes) | nested | read_keys(record, declared, [])
