"""`Network`: a networkx graph that is the whole model."""

from collections.abc import Iterator, Mapping
from functools import cache
from numbers import Integral
from typing import Any

import networkx as nx

from netpump.errors import InputError, Origin, Problem, nearest, quoted
from netpump.files.tree import Located, origin_of, overlaid, places_of
from netpump.model.changes import apply_changes
from netpump.model.elements import BY_KIND, LINK_KINDS, Link
from netpump.model.graphs import copy_graph, kind_of, plain_graph
from netpump.model.settings import Settings
from netpump.model.values.forms import Form
from netpump.model.values.keys import keys_of, missing_keys, read_keys
from netpump.units.registry import Q_

Places = dict[tuple[str, str], Located]
_AS_HELD = (Q_, float, tuple)


class Network:
    """Tanks, pumps, pipes and outlets, with the settings that they are solved under.

    `graph` is a `networkx.MultiDiGraph`. Each node and edge holds its `kind` and the keys of the file, with pint
    quantities for values; an edge's key is the link's id; the settings are the graph's own attributes. Change the
    graph, and the next solve sees it.

    Arguments are the file's settings: `Network(method={"friction": "hazen-williams"})`.
    """

    def __init__(self, **settings: Any) -> None:
        self.graph = nx.MultiDiGraph(fluid={}, site={}, method={}, limits={})
        # Where each element was written, by ("node" or "link" or "settings", id), in the order of writing.
        self._places: Places = {}
        self._warnings: list[str] = []
        problems: list[Problem] = []
        self.graph.graph.update({name: settings.pop(name) for name in ("defaults", "scenarios") if name in settings})
        self.graph.graph.update(read_keys(Settings, settings, problems))
        if problems:
            raise InputError(problems)

    @property
    def graph(self) -> Any:
        # Whoever holds the graph may change it, so the model that `load` checked serves only until then.
        self._checked: Any = None
        return self._graph

    @graph.setter
    def graph(self, graph: Any) -> None:
        self._graph, self._checked = graph, None

    @classmethod
    def from_networkx(cls, graph: Any) -> "Network":
        """A network from a copy of any networkx graph whose attributes are the file's keys.

        An element with no `kind` is taken for the first kind that has all its keys. A link's id is its edge key or its
        `id` attribute, or else is made from its nodes' names. Attributes that mean nothing to netpump are left alone.
        """
        network = cls()
        settings = network.graph.graph
        network.graph = plain_graph(graph)
        network.graph.graph.update(settings | network.graph.graph)
        return network

    def add_tank(self, id: str, **keys: Any) -> None:
        self._add("tank", id, keys)

    def add_main(self, id: str, **keys: Any) -> None:
        self._add("main", id, keys)

    def add_junction(self, id: str, **keys: Any) -> None:
        self._add("junction", id, keys)

    def add_outlet(self, id: str, **keys: Any) -> None:
        self._add("outlet", id, keys)

    def add_pipe(self, id: str, from_: str | None = None, to: str | None = None, **keys: Any) -> None:
        self._add("pipe", id, {"from": from_, "to": to, **keys})

    def add_fitting(self, id: str, from_: str | None = None, to: str | None = None, **keys: Any) -> None:
        self._add("fitting", id, {"from": from_, "to": to, **keys})

    def add_equipment(self, id: str, from_: str | None = None, to: str | None = None, **keys: Any) -> None:
        self._add("equipment", id, {"from": from_, "to": to, **keys})

    def add_valve(self, id: str, from_: str | None = None, to: str | None = None, **keys: Any) -> None:
        self._add("valve", id, {"from": from_, "to": to, **keys})

    def add_pump(self, id: str, from_: str | None = None, to: str | None = None, **keys: Any) -> None:
        self._add("pump", id, {"from": from_, "to": to, **keys})

    def copy(self) -> "Network":
        """A network that can be changed without changing this one."""
        twin = Network()
        twin.graph, twin._places, twin._warnings = copy_graph(self.graph), dict(self._places), list(self._warnings)
        return twin

    def with_changes(self, changes: Mapping[str, Any]) -> "Network":
        """A copy with `{"ID.key": value}` or `{"setting.key": value}` changes made. None takes a key away."""
        changed = self.copy()
        change_in_place(changed, changes)
        return changed

    def with_scenario(self, name: str) -> "Network":
        """A copy with the changes of one of the file's scenarios made."""
        scenarios = self.graph.graph.get("scenarios") or {}
        if name not in scenarios:
            raise InputError(f"no scenario {quoted(name)}{nearest(name, scenarios) or '; the network has none'}")
        return self.with_changes(scenarios[name] or {})

    def __repr__(self) -> str:
        title = self.graph.graph.get("title")
        return f"<Network{f' {title!r}' if title else ''}: {len(self.graph)} nodes, {self.graph.size()} links>"

    def _add(self, kind: str, id: str, keys: Mapping[str, Any]) -> None:
        problems: list[Problem] = []
        put_element(self, kind, str(id), keys, problems, keep_faulty=False)
        if problems:
            raise InputError(problems)


def require_network(network: object) -> None:
    if not isinstance(network, Network):
        raise InputError(f"expected a Network, not {type(network).__name__}; see load and Network.from_networkx")


def change_in_place(network: Network, changes: Mapping[str, Any]) -> None:
    """`Network.with_changes`, without the copy."""
    apply_changes(network.graph, network._places, changes)


def add_warnings(network: Network, warnings: list[str]) -> None:
    """What reading its file gave cause to say, to be shown with every result."""
    network._warnings += warnings


def put_element(
    network: Network, kind: str, id: str, keys: Mapping[str, Any], problems: list[Problem], keep_faulty: bool = True
) -> None:
    """Add an element, with the network's defaults. A faulty one is kept as typed, so that its other faults show too."""
    record, owner, graph = BY_KIND[kind], f"{kind} '{id}'", network.graph
    if defaults := (graph.graph.get("defaults") or {}).get(record.section):
        keys = overlaid(defaults, keys)
    space, origin, given = "link" if issubclass(record, Link) else "node", origin_of(keys), dict(keys)
    if (space, id) in network._places and (keep_faulty or _holds(graph, space, id)):
        first = network._places[space, id].origin
        problems.append(Problem(f"{owner}: another {space} has this id{f' ({first})' if first else ''}", origin))
        return
    ends = {name: given.pop(name, None) for name in ("from", "to")} if space == "link" else {}
    faults = [
        Problem(f"{owner}: needs '{name}', the id of a node", origin)
        for name, end in ends.items()
        if not isinstance(end, str | Integral)
    ]
    joined = not faults
    values = read_keys(record, given, faults, owner, keys)
    if faults or not keep_faulty:
        faults += missing_keys(record, given, owner, origin)
        declared = keys_of(record)
        values = {name: value for name, value in given.items() if name in declared} | values
    problems += faults
    if not joined or (faults and not keep_faulty):
        return
    network._places[space, id] = places_of(keys)
    if ends:
        graph.add_edge(str(ends["from"]), str(ends["to"]), id, kind=kind, **values)
    else:
        graph.add_node(id, kind=kind, **values)


def put_as_read(network: Network, kind: str, id: str, keys: Located) -> bool:
    """Add an element that a reader has already given the graph's own sorts of value; `resolve` still checks them.

    Returns False, having done nothing, for any other element.
    """
    space, values = "link" if kind in LINK_KINDS else "node", dict(keys)
    start, end = (values.pop("from", None), values.pop("to", None)) if space == "link" else ("", "")
    if type(start) is not str or type(end) is not str or (space, id) in network._places:
        return False
    texts = _text_keys(kind)
    for name, value in values.items():
        if name not in texts or (type(value) is not str if texts[name] else type(value) not in _AS_HELD):
            return False
    network._places[space, id], values["kind"] = places_of(keys), kind
    if space == "link":
        network._graph.add_edge(start, end, id, **values)
    else:
        network._graph.add_node(id, **values)
    return True


@cache
def _text_keys(kind: str) -> dict[str, bool]:
    return {name: type(key.form) is Form for name, key in keys_of(BY_KIND[kind]).items()}


def _holds(graph: Any, space: str, id: str) -> bool:
    """Whether an element that was once added is still there; the user may have taken it out of the graph."""
    return bool(graph.nodes.get(id)) if space == "node" else any(key == id for *_, key in graph.edges(keys=True))


def nodes_of(network: Network) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Each node's id, kind and attributes. A node that only a link names is left out."""
    for id, attributes in network.graph.nodes(data=True):
        if attributes:
            yield id, kind_of(attributes, "node"), attributes


def links_of(network: Network) -> list[tuple[str, str, str, str, dict[str, Any]]]:
    """Each link's id, kind, from, to and attributes, in the order in which they were added."""
    order = link_ranks(network)
    links = [
        (id, kind_of(attributes, "link"), start, end, attributes)
        for start, ends in network.graph.adjacency()
        for end, keyed in ends.items()
        for id, attributes in keyed.items()
    ]
    last = len(network._places)
    return sorted(links, key=lambda link: order.get(link[0], last))


def link_ranks(network: Network) -> dict[str, int]:
    """Sorts links as they were written. One that was put straight into the graph has no rank."""
    return {id: rank for rank, (space, id) in enumerate(network._places) if space == "link"}


def place_of(network: Network, space: str, id: str = "") -> Located | None:
    """Where a "node", a "link" or the "settings" were written, for `origin_of`."""
    return network._places.get((space, id))


def source_of(network: Network) -> Origin | None:
    """The file that the network came from."""
    origin = origin_of(place_of(network, "settings"))
    return origin and Origin(origin.source)
