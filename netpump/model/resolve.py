"""A network checked and brought to SI: what the solver and the analysis read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from functools import lru_cache
from operator import attrgetter
from typing import Any

from netpump.catalogue.liquids import Liquid, liquid
from netpump.errors import InputError, Origin, Problem, nearest, quoted
from netpump.files.tree import origin_of
from netpump.model.collector import without_collection
from netpump.model.elements import (
    BY_KIND,
    LINK_KINDS,
    NODE_KINDS,
    AnyLink,
    AnyNode,
    Junction,
    Link,
    Node,
    Outlet,
    Pump,
    SizedLink,
    Valve,
)
from netpump.model.elements.conduits import Conduit, Conduits
from netpump.model.elements.draws import Draw, draw_of, fixture_catalogue
from netpump.model.elements.installed import Installed, install
from netpump.model.elements.key_rules import faults_of
from netpump.model.fluid import atmosphere_of, liquid_of
from netpump.model.graphs import KEYS_IN
from netpump.model.network import Network, Places, links_of, nodes_of, place_of, require_network, source_of
from netpump.model.references import reference_faults
from netpump.model.settings import Settings
from netpump.model.values.fast_convert import QuickReader
from netpump.model.values.keys import in_si, keys_of, missing_keys, read_keys
from netpump.units.values import COLD_WATER, Ambient

_MOST_HINTS = 60
_LOAD_KEYS = attrgetter(*keys_of(Outlet).keys() - {*keys_of(Node), "flow", "pattern", "demands", "emitter"})


@dataclass(slots=True)
class Model:
    """A snapshot of a network in SI, by id. Later changes to the graph do not reach it.

    `conduits` has every link with a bore, `draws` every outlet and every junction with a limit, `pumps` every pump.
    """

    settings: Settings
    liquid: Liquid
    ambient: Ambient
    places: Places
    warnings: list[str]
    nodes: dict[str, AnyNode] = field(default_factory=dict)
    links: dict[str, AnyLink] = field(default_factory=dict)
    conduits: dict[str, Conduit] = field(default_factory=dict)
    draws: dict[str, Draw] = field(default_factory=dict)
    pumps: dict[str, Installed] = field(default_factory=dict)

    @property
    def boiling_pressure(self) -> float:
        """Gauge. An unknown vapour pressure counts as a full vacuum."""
        return (self.liquid.vapour_pressure or 0.0) - self.ambient.atmosphere

    def pump(self, id: str) -> Pump:
        pump = self.links[id]
        assert isinstance(pump, Pump)
        return pump

    def is_one_way(self, link: Link) -> bool:
        """Whether a link stops reverse flow, by its own keys or by a check valve among its fittings."""
        return link.is_one_way or (link.id in self.conduits and self.conduits[link.id].one_way)

    def unsized(self) -> list[SizedLink]:
        """The links whose size is still `auto`."""
        return [link for link in self.links.values() if isinstance(link, SizedLink) and link.size == "auto"]

    def problem(self, element: Node | Link, message: str) -> Problem:
        """A fault of an element, with the place where it was written."""
        place = self.places.get(("link" if isinstance(element, Link) else "node", element.id))
        return Problem(f"{element.kind} '{element.id}': {message}", origin_of(place))


@without_collection()
def resolve(network: Network) -> Model:
    """Check a network, and raise every fault of it in one `InputError`."""
    require_network(network)
    checked, network._checked = network._checked, None
    return checked or _resolve(network)


def keep_checked(network: Network, model: Model) -> None:
    """Let the next `resolve` give this model, unless the graph has been handed out by then."""
    network._checked = model


def _resolve(network: Network) -> Model:
    problems: list[Problem] = []
    model, sound_settings = _with_settings(network, problems)
    readers = {kind: QuickReader(record, model.ambient) for kind, record in BY_KIND.items()}
    node_ids: set[object] = set()
    link_ids: set[object] = set()
    for id, kind, attributes in nodes_of(network):
        node_ids.add(id)
        values = readers[kind].values(attributes) if kind in NODE_KINDS and type(id) is str else None
        if values is None:
            values = _in_full(model, "node", id, kind, attributes, problems)
        if values is not None:
            model.nodes[id] = BY_KIND[kind](id=id, **values)
    for id, kind, start, end, attributes in links_of(network):
        if id in link_ids:
            problems.append(Problem(f"{kind} '{id}': another link has this id; give each edge its own key"))
        link_ids.add(id)
        for name, node_id in () if start in node_ids and end in node_ids else (("from", start), ("to", end)):
            if node_id not in node_ids:
                origin = origin_of(place_of(network, "link", id), name)
                problems.append(_unknown_node(f"{kind} '{id}': {name}", node_id, node_ids, origin, problems))
        values = readers[kind].values(attributes) if kind in LINK_KINDS and type(id) is str else None
        if values is None:
            values = _in_full(model, "link", id, kind, attributes, problems)
        if values is not None:
            link = model.links[id] = BY_KIND[kind](id=id, start=start, end=end, **values)
            if kind == "pump" and link.control and link.control.node not in {None, *node_ids}:
                origin = origin_of(place_of(network, "link", id), "control")
                problems.append(_unknown_node(f"pump '{id}': control", link.control.node, node_ids, origin, problems))
    _look_up(model, problems, sound_settings)
    if not problems:
        problems += reference_faults(model.settings, model.nodes, model.links, model.places)
    if not (node_ids or problems):
        problems.append(
            Problem("holds no tanks, junctions or outlets; `netpump new` writes a starter file", source_of(network))
        )
    if problems:
        raise InputError(problems)
    return model


def _with_settings(network: Network, problems: list[Problem]) -> tuple[Model, bool]:
    """An empty model, and whether its catalogue could be read. Faulty settings give way to their defaults."""
    place = place_of(network, "settings")
    given = _meant(network.graph.graph, Settings, "settings")
    values = read_keys(Settings, given, problems, "", place)
    first = in_si(Settings, values, COLD_WATER)
    try:
        found = liquid_of(first.fluid)
    except InputError as error:
        problems.append(Problem(f"fluid: {error}", origin_of(place, "fluid")))
        found = liquid("water", 293.15)
    ambient = Ambient(found.density, atmosphere_of(first.site))
    model = Model(in_si(Settings, values, ambient), found, ambient, dict(network._places), list(network._warnings))
    return model, "catalogue" in values or "catalogue" not in given


def _in_full(
    model: Model, space: str, id: Any, kind: str, attributes: Mapping[str, Any], problems: list[Problem]
) -> dict[str, Any] | None:
    """An element's keys in SI, where the quick way has not vouched for them."""
    record, owner, place = BY_KIND.get(kind), f"{kind} '{id}'", model.places.get((space, id))
    if record is None or issubclass(record, Link) != (space == "link"):
        known = [name for name, other in BY_KIND.items() if issubclass(other, Link) == (space == "link")]
        problems.append(Problem(f"{space} '{id}': unknown kind {quoted(kind)}{nearest(kind, known)}"))
        return None
    if not isinstance(id, str):
        problems.append(Problem(f"{owner}: an id must be text{'; pass key=ID to add_edge' if space == 'link' else ''}"))
        return None
    faults = missing_keys(record, attributes, owner, origin_of(place))
    values = read_keys(record, _meant(attributes, record, space), faults, owner, place)
    if faults:
        problems += faults
        return None
    declared = keys_of(record)
    return {name: declared[name].form.si(value, model.ambient) for name, value in values.items()}


def _meant(attributes: Mapping[str, Any], record: type, space: str) -> dict[str, Any]:
    """The attributes meant for netpump. A graph may carry others, but one that looks like a slip is reported."""
    declared = keys_of(record)
    return {
        name: value
        for name, value in attributes.items()
        if name in declared or (name != "kind" and _looks_meant(str(name), record, space))
    }


@lru_cache(maxsize=1024)
def _looks_meant(name: str, record: type, space: str) -> bool:
    return name in KEYS_IN.get(space, ()) or bool(get_close_matches(name.lower(), keys_of(record), n=1, cutoff=0.8))


def _unknown_node(owner: str, id: object, known: set[object], origin: Origin | None, so_far: list[Problem]) -> Problem:
    hint = nearest(str(id), sorted(map(str, known))) if len(so_far) < _MOST_HINTS else ""
    return Problem(f"{owner}: no node is named {quoted(id)}{hint}", origin)


def _look_up(model: Model, problems: list[Problem], catalogue_is_sound: bool) -> None:
    """Hold each element to its rules, and find it in the catalogues.

    With a faulty catalogue, its names would all be reported as unknown.
    """
    conduits, draws = Conduits(model.settings), _Draws(model.settings)
    elements: list[Node | Link] = [*model.nodes.values(), *model.links.values()]
    for element in elements:
        if not isinstance(element, Junction):
            for fault in faults_of(element):
                problems.append(model.problem(element, fault))
        try:
            if isinstance(element, Pump):
                model.pumps[element.id] = install(element, model.settings, model.liquid)
            elif not catalogue_is_sound:
                continue
            elif isinstance(element, SizedLink):
                if not isinstance(element, Valve) or element.size or element.diameter:
                    model.conduits[element.id] = conduits.of(element)
            elif isinstance(element, Outlet) or (
                isinstance(element, Junction) and (element.min_pressure, element.max_pressure) != (None, None)
            ):
                model.draws[element.id] = draws.of(element)
        except InputError as error:
            problems += [model.problem(element, problem.message) for problem in error.problems]


class _Draws:
    """Outlets that differ only in the size of their flow share the rest of their draw."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._fixtures = settings, fixture_catalogue(settings)
        self._like: dict[tuple[object, ...], list[Any]] = {}

    def of(self, node: Junction) -> Draw:
        if isinstance(node, Outlet) and node.demands:
            node = replace(node, flow=(node.flow or 0.0) + sum(demand.flow for demand in node.demands))
        if not isinstance(node, Outlet) or node.flow is None or node.fixtures:
            return draw_of(node, self._settings, self._fixtures)
        if (rest := self._like.get(sort := (node.flow > 0, *_LOAD_KEYS(node)))) is None:
            draw = draw_of(node, self._settings, self._fixtures)
            rest = self._like[sort] = [getattr(draw, each.name) for each in fields(Draw)[1:]]
        return Draw(node.flow, *rest)
