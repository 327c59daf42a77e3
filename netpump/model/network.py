"""`Network`: a networkx graph that is the whole model."""

from collections.abc import Iterator, Mapping
from functools import cache
from numbers import Integral
from typing import Any, Unpack

import networkx as nx

from netpump.errors import InputError, Origin, Problem, nearest, quoted
from netpump.files.tree import Located, origin_of, overlaid, places_of
from netpump.model import key_types
from netpump.model.changes import apply_changes
from netpump.model.elements import BY_KIND, LINK_KINDS, Link
from netpump.model.graphs import copy_graph, kind_of, plain_graph
from netpump.model.settings import Settings
from netpump.model.values.forms import Form
from netpump.model.values.keys import keys_of, missing_keys, read_keys
from netpump.units.registry import Q_
from netpump.units.values import unshared

# Where each element was written, by ("node", "link" or "settings", id), in the order of writing.
Places = dict[tuple[str, str], Located]


class Network:
    """Tanks, pumps, pipes and outlets, with the settings that they are solved under.

    `graph` is a `networkx.MultiDiGraph`. Each node and edge holds its `kind` and the keys of the file, with pint
    quantities for values; an edge's key is the link's id; the settings are the graph's own attributes. Change the
    graph, and the next solve sees it.

    The arguments are the file's settings, which `NetworkKeys` explains. Every `add_` method takes the file's keys, each
    as text with its unit or as a pint quantity, and raises `InputError` for a key or value that is wrong. A link may be
    added before its nodes. The network keeps its own copy of every value.

    >>> network = Network(method={"friction": "hazen-williams"})
    >>> network.add_tank("roof", elevation="20 m")
    >>> network.add_outlet("tap", flow="0.5 L/s")
    >>> network.add_pipe("drop", "roof", "tap", length="25 m", size="DN25")
    >>> network
    <Network: 2 nodes, 1 links>
    """

    def __init__(self, **settings: Unpack[key_types.NetworkKeys]) -> None:
        self.graph = nx.MultiDiGraph(fluid={}, site={}, method={}, limits={})
        self._places: Places = {}
        self._warnings: list[str] = []
        problems: list[Problem] = []
        values: dict[str, Any] = dict(settings)
        # These two are checked when they are used.
        self.graph.graph.update(
            {name: unshared(values.pop(name)) for name in ("defaults", "scenarios") if name in values}
        )
        self.graph.graph.update(read_keys(Settings, values, problems))
        if problems:
            raise InputError(problems)

    @property
    def graph(self) -> nx.MultiDiGraph:
        """The network itself, to read or to change."""
        # The caller may change the graph, so a model that `load` built from it can no longer be trusted.
        self._checked_model: Any = None
        return self._graph

    @graph.setter
    def graph(self, graph: nx.MultiDiGraph) -> None:
        self._graph, self._checked_model = graph, None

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

    def add_tank(self, id: str, **keys: Unpack[key_types.TankKeys]) -> None:
        """Add a tank or reservoir: a surface at a known height and pressure.

        Args:
            id: A name that no other node has.
            keys: Such as `elevation="2 m", level="1.5 m"`. With no `diameter` or `area`, its level never moves.
                `TankKeys` explains every key.
        """
        self._add("tank", id, keys)

    def add_main(self, id: str, **keys: Unpack[key_types.MainKeys]) -> None:
        """Add a connection to a town main.

        Args:
            id: A name that no other node has.
            keys: It needs `pressure`. With `residual_pressure` and `at_flow`, that falls as the flow rises.
                `MainKeys` explains every key.
        """
        self._add("main", id, keys)

    def add_junction(self, id: str, **keys: Unpack[key_types.JunctionKeys]) -> None:
        """Add a point where links meet and nothing is drawn.

        Args:
            id: A name that no other node has.
            keys: Such as `elevation="12 m", min_pressure="1 bar"`.
                `JunctionKeys` explains every key.
        """
        self._add("junction", id, keys)

    def add_outlet(self, id: str, **keys: Unpack[key_types.OutletKeys]) -> None:
        """Add a point where liquid leaves: a fixed flow, a nozzle, fixtures or dwellings.

        Args:
            id: A name that no other node has.
            keys: Such as `flow="2 L/s"`, `k_factor="80 L/min/bar^0.5"` or `fixture="shower", count=4`.
                `OutletKeys` explains every key.
        """
        self._add("outlet", id, keys)

    def add_pipe(
        self, id: str, from_: str | None = None, to: str | None = None, **keys: Unpack[key_types.PipeKeys]
    ) -> None:
        """Add a straight length of pipe, with its fittings.

        Args:
            id: A name that no other link has.
            from_: The id of the node where it starts. Flow from here is positive.
            to: The id of the node where it ends.
            keys: It needs `length`, and `size` or `diameter`: `length="30 m", size="DN50", fittings={"elbow-90": 2}`.
                `PipeKeys` explains every key.
        """
        self._add("pipe", id, {"from": from_, "to": to, **keys})

    def add_fitting(
        self, id: str, from_: str | None = None, to: str | None = None, **keys: Unpack[key_types.FittingKeys]
    ) -> None:
        """Add a fitting as a link of its own, to show the pressure on each side of it.

        Args:
            id: A name that no other link has.
            from_: The id of the node where it starts. Flow from here is positive.
            to: The id of the node where it ends.
            keys: It needs `type`, and `size` or `diameter`: `type="globe-valve", size="DN50"`.
                `FittingKeys` explains every key.
        """
        self._add("fitting", id, {"from": from_, "to": to, **keys})

    def add_equipment(
        self, id: str, from_: str | None = None, to: str | None = None, **keys: Unpack[key_types.EquipmentKeys]
    ) -> None:
        """Add a coil, meter, hose, strainer or anything else with a known loss.

        Args:
            id: A name that no other link has.
            from_: The id of the node where it starts. Flow from here is positive.
            to: The id of the node where it ends.
            keys: It needs `loss` or `kv`: `loss="30 kPa", at_flow="2 L/s"`.
                `EquipmentKeys` explains every key.
        """
        self._add("equipment", id, {"from": from_, "to": to, **keys})

    def add_valve(
        self, id: str, from_: str | None = None, to: str | None = None, **keys: Unpack[key_types.ValveKeys]
    ) -> None:
        """Add a valve that regulates, checks or throttles.

        Args:
            id: A name that no other link has.
            from_: The id of the node at its inlet.
            to: The id of the node at its outlet.
            keys: It needs `type`, and most types need a `setting`: `type="pressure-reducing", setting="3 bar"`.
                `ValveKeys` explains every key.
        """
        self._add("valve", id, {"from": from_, "to": to, **keys})

    def add_pump(
        self, id: str, from_: str | None = None, to: str | None = None, **keys: Unpack[key_types.PumpKeys]
    ) -> None:
        """Add a pump, or a set of like pumps. If it has no `curve`, netpump finds its duty.

        Args:
            id: A name that no other link has.
            from_: The id of the node on its suction side.
            to: The id of the node on its discharge side.
            keys: Such as `curve={"flow": "0 10 20 L/s", "head": "40 36 24 m"}, count=2`.
                `PumpKeys` explains every key.
        """
        self._add("pump", id, {"from": from_, "to": to, **keys})

    def copy(self) -> "Network":
        """A network that can be changed without changing this one."""
        copy = Network()
        copy.graph, copy._places, copy._warnings = copy_graph(self.graph), dict(self._places), list(self._warnings)
        return copy

    def with_changes(self, changes: Mapping[str, Any]) -> "Network":
        """A copy with `{"ID.key": value}` or `{"setting.key": value}` changes made.

        For example, `{"riser.size": "DN65", "fluid.temperature": "60 degC"}`. A value of None takes the key away.
        """
        changed = self.copy()
        change_in_place(changed, changes)
        return changed

    def with_scenario(self, name: str) -> "Network":
        """A copy with the changes of one of the file's scenarios made."""
        scenarios = self.graph.graph.get("scenarios") or {}
        if name not in scenarios:
            raise InputError(f"no scenario {quoted(name)}{nearest(name, scenarios) or '; the network has none'}")
        return self.with_changes(scenarios[name] or {})

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_checked_model": None}

    def __repr__(self) -> str:
        title = self.graph.graph.get("title")
        return f"<Network{f' {title!r}' if title else ''}: {len(self.graph)} nodes, {self.graph.size()} links>"

    def _add(self, kind: str, id: str, keys: Mapping[str, Any]) -> None:
        problems: list[Problem] = []
        put_element(self, kind, str(id), keys, problems, keep_faulty=False)
        if problems:
            raise InputError(problems)


def require_network(network: object) -> None:
    """Refuse an argument that is not a `Network`, with a hint on how to make one."""
    if not isinstance(network, Network):
        raise InputError(f"expected a Network, not {type(network).__name__}; see load and Network.from_networkx")


def change_in_place(network: Network, changes: Mapping[str, Any]) -> None:
    """`Network.with_changes`, without the copy."""
    add_warnings(network, apply_changes(network.graph, network._places, changes))


def add_warnings(network: Network, warnings: list[str]) -> None:
    """Keep the warnings from reading the network's file, to be shown with every result."""
    network._warnings += warnings


def put_element(
    network: Network, kind: str, id: str, keys: Mapping[str, Any], problems: list[Problem], keep_faulty: bool = True
) -> None:
    """Add an element, with the network's defaults for the keys that it lacks. Its faults are added to `problems`.

    With `keep_faulty`, as when a file is read, a faulty value goes into the graph as it was typed, so that `resolve`
    can report the element's other faults too. Without it, a faulty element is not added.
    """
    record, owner, graph = BY_KIND[kind], f"{kind} '{id}'", network.graph
    if defaults := (graph.graph.get("defaults") or {}).get(record.section):
        keys = overlaid(defaults, keys)
    space = "link" if issubclass(record, Link) else "node"
    origin, typed = origin_of(keys), dict(keys)
    if (space, id) in network._places and (keep_faulty or _is_in_graph(graph, space, id)):
        first = network._places[space, id].origin
        problems.append(Problem(f"{owner}: another {space} has this id{f' ({first})' if first else ''}", origin))
        return
    ends = {name: typed.pop(name, None) for name in ("from", "to")} if space == "link" else {}
    faults = [
        Problem(f"{owner}: needs '{name}', the id of a node", origin)
        for name, end in ends.items()
        if not isinstance(end, str | Integral)
    ]
    has_both_ends = not faults
    values = read_keys(record, typed, faults, owner, keys)
    if faults or not keep_faulty:
        faults += missing_keys(record, typed, owner, origin)
        declared = keys_of(record)
        values = {name: value for name, value in typed.items() if name in declared} | values
    problems += faults
    if not has_both_ends or (faults and not keep_faulty):
        return
    network._places[space, id] = places_of(keys)
    if ends:
        graph.add_edge(str(ends["from"]), str(ends["to"]), id, kind=kind, **values)
    else:
        graph.add_node(id, kind=kind, **values)


def put_as_read(network: Network, kind: str, id: str, keys: Located) -> bool:
    """A quick `put_element`, for keys that a reader has already turned into quantities, numbers and plain text.

    `resolve` still checks them. For any other element this does nothing, and returns False.
    """
    space, values = "link" if kind in LINK_KINDS else "node", dict(keys)
    start, end = (values.pop("from", None), values.pop("to", None)) if space == "link" else ("", "")
    if type(start) is not str or type(end) is not str or (space, id) in network._places:
        return False
    ready_types = _ready_types(kind)
    for name, value in values.items():
        if type(value) not in ready_types.get(name, ()):
            return False
    network._places[space, id], values["kind"] = places_of(keys), kind
    if space == "link":
        network._graph.add_edge(start, end, id, **values)
    else:
        network._graph.add_node(id, **values)
    return True


@cache
def _ready_types(kind: str) -> dict[str, tuple[type, ...]]:
    """For each key of a kind, the types of value that need no reading."""
    return {
        name: (str,) if type(key.form) is Form else (Q_, float, tuple) for name, key in keys_of(BY_KIND[kind]).items()
    }


def _is_in_graph(graph: Any, space: str, id: str) -> bool:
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
    """Numbers that sort the links in the order of writing. A link that was put straight into the graph has none."""
    return {id: rank for rank, (space, id) in enumerate(network._places) if space == "link"}


def place_of(network: Network, space: str, id: str = "") -> Located | None:
    """Where a "node", a "link" or the "settings" were written, for `origin_of`."""
    return network._places.get((space, id))


def source_of(network: Network) -> Origin | None:
    """The file that the network came from."""
    origin = origin_of(place_of(network, "settings"))
    return origin and Origin(origin.source)
