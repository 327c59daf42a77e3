"""`Model`: a network that has been checked and converted to SI. It is what the solver and the analysis read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, assert_never

from netpump.catalogue.liquids import Liquid, liquid
from netpump.errors import InputError, Problem, nearest, quoted
from netpump.files.tree import origin_of
from netpump.model.collector import without_collection
from netpump.model.elements import (
    BY_KIND,
    LINK_KINDS,
    NODE_KINDS,
    AnyLink,
    AnyNode,
    Equipment,
    Fitting,
    Junction,
    Link,
    Main,
    Node,
    Outlet,
    Pipe,
    Pump,
    SizedLink,
    Tank,
    Valve,
)
from netpump.model.elements.conduits import Conduit, Conduits
from netpump.model.elements.draws import Draw, Draws
from netpump.model.elements.installed import Installed, install
from netpump.model.elements.key_rules import faults_of
from netpump.model.fluid import atmosphere_of, liquid_of, saturated_at
from netpump.model.graphs import KEYS_IN
from netpump.model.network import Network, Places, links_of, nodes_of, place_of, require_network, source_of
from netpump.model.references import reference_faults
from netpump.model.settings import Settings
from netpump.model.values.fast_convert import FastConverter
from netpump.model.values.keys import in_si, keys_of, missing_keys, read_keys
from netpump.units.values import COLD_WATER, Ambient

_MOST_HINTS = 60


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
        """The gauge pressure in Pa at which the liquid boils. With no known vapour pressure, a full vacuum."""
        return (self.liquid.vapour_pressure or 0.0) - self.ambient.atmosphere

    def pump(self, id: str) -> Pump:
        """The keys of a pump. `pumps[id]` is the same pump as installed."""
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
    """Check a network and convert it to SI. One `InputError` holds all of its faults."""
    require_network(network)
    checked, network._checked_model = network._checked_model, None
    return checked or _resolve(network)


def keep_checked(network: Network, model: Model) -> None:
    """Let the next `resolve` give this model, unless someone has asked for `network.graph` by then."""
    network._checked_model = model


def _resolve(network: Network) -> Model:
    problems: list[Problem] = []
    model, catalogue_is_valid = _with_settings(network, problems)
    node_ids = _add_nodes(network, model, problems)
    _add_links(network, model, node_ids, problems)
    _look_up(model, problems, catalogue_is_valid)
    if not problems:
        problems += reference_faults(model.settings, model.nodes, model.links, model.places)
    if not (node_ids or problems):
        message = "holds no tanks, junctions or outlets; `netpump new` writes a starter file"
        problems.append(Problem(message, source_of(network)))
    if problems:
        raise InputError(problems)
    _take_as_saturated(model)
    return model


def _take_as_saturated(model: Model) -> None:
    """A liquid that boils at its own free surface has the pressure there as its vapour pressure."""
    tanks = (node for node in model.nodes.values() if isinstance(node, Tank))
    surfaces = {tank.id: model.ambient.atmosphere + tank.pressure for tank in tanks}
    if tank := saturated_at(model.liquid, surfaces):
        model.liquid = replace(model.liquid, vapour_pressure=surfaces[tank])
        model.warnings.append(
            f"the liquid is at its boiling point in {tank}, so its vapour pressure is taken as the pressure there"
        )


def _add_nodes(network: Network, model: Model, problems: list[Problem]) -> set[object]:
    """Add each valid node to the model. Returns the ids of all nodes, the faulty ones too."""
    converters = {kind: FastConverter(BY_KIND[kind], model.ambient) for kind in NODE_KINDS}
    ids: set[object] = set()
    for id, kind, attributes in nodes_of(network):
        ids.add(id)
        values = converters[kind].values(attributes) if kind in converters and type(id) is str else None
        if values is None:
            values = _checked_values(model, "node", id, kind, attributes, problems)
        if values is not None:
            model.nodes[id] = BY_KIND[kind](id=id, **values)
    return ids


def _add_links(network: Network, model: Model, node_ids: set[object], problems: list[Problem]) -> None:
    """Add each valid link to the model, and check that the nodes that it names exist."""

    def report_unknown_node(kind: str, id: str, key: str, node_id: object) -> None:
        hint = nearest(str(node_id), sorted(map(str, node_ids))) if len(problems) < _MOST_HINTS else ""
        origin = origin_of(place_of(network, "link", id), key)
        problems.append(Problem(f"{kind} '{id}': {key}: no node is named {quoted(node_id)}{hint}", origin))

    converters = {kind: FastConverter(BY_KIND[kind], model.ambient) for kind in LINK_KINDS}
    ids: set[object] = set()
    for id, kind, start, end, attributes in links_of(network):
        if id in ids:
            problems.append(Problem(f"{kind} '{id}': another link has this id; give each edge its own key"))
        ids.add(id)
        if start not in node_ids:
            report_unknown_node(kind, id, "from", start)
        if end not in node_ids:
            report_unknown_node(kind, id, "to", end)
        values = converters[kind].values(attributes) if kind in converters and type(id) is str else None
        if values is None:
            values = _checked_values(model, "link", id, kind, attributes, problems)
        if values is not None:
            link = model.links[id] = BY_KIND[kind](id=id, start=start, end=end, **values)
            if kind == "pump" and link.control and link.control.node not in {None, *node_ids}:
                report_unknown_node(kind, id, "control", link.control.node)


def _with_settings(network: Network, problems: list[Problem]) -> tuple[Model, bool]:
    """A model with no elements yet, and whether its catalogue is valid. A faulty setting takes its default."""
    place = place_of(network, "settings")
    attributes = _our_attributes(network.graph.graph, Settings, "settings")
    values = read_keys(Settings, attributes, problems, "", place)
    # A head or an absolute pressure needs the liquid and the site, so the settings are converted twice.
    provisional = in_si(Settings, values, COLD_WATER)
    try:
        fluid = liquid_of(provisional.fluid)
    except InputError as error:
        problems.append(Problem(f"fluid: {error}", origin_of(place, "fluid")))
        fluid = liquid("water", 293.15)
    ambient = Ambient(fluid.density, atmosphere_of(provisional.site))
    model = Model(in_si(Settings, values, ambient), fluid, ambient, dict(network._places), list(network._warnings))
    return model, "catalogue" in values or "catalogue" not in attributes


def _checked_values(
    model: Model, space: str, id: Any, kind: str, attributes: Mapping[str, Any], problems: list[Problem]
) -> dict[str, Any] | None:
    """An element's keys in SI, checked one by one. If any is faulty, this adds to `problems` and returns None."""
    record, owner, place = BY_KIND.get(kind), f"{kind} '{id}'", model.places.get((space, id))
    if record is None or issubclass(record, Link) != (space == "link"):
        known = [name for name, other in BY_KIND.items() if issubclass(other, Link) == (space == "link")]
        problems.append(Problem(f"{space} '{id}': unknown kind {quoted(kind)}{nearest(kind, known)}"))
        return None
    if not isinstance(id, str):
        problems.append(Problem(f"{owner}: an id must be text{'; pass key=ID to add_edge' if space == 'link' else ''}"))
        return None
    faults = missing_keys(record, attributes, owner, origin_of(place))
    values = read_keys(record, _our_attributes(attributes, record, space), faults, owner, place)
    if faults:
        problems += faults
        return None
    declared = keys_of(record)
    return {name: declared[name].form.si(value, model.ambient) for name, value in values.items()}


def _our_attributes(attributes: Mapping[str, Any], record: type, space: str) -> dict[str, Any]:
    """The attributes meant for netpump. A graph may carry others, but a likely misspelling is kept, to report."""
    declared = keys_of(record)
    return {
        name: value
        for name, value in attributes.items()
        if name in declared or (name != "kind" and _looks_like_a_key(str(name), record, space))
    }


@lru_cache(maxsize=1024)
def _looks_like_a_key(name: str, record: type, space: str) -> bool:
    return name in KEYS_IN.get(space, ()) or bool(get_close_matches(name.lower(), keys_of(record), n=1, cutoff=0.8))


def _look_up(model: Model, problems: list[Problem], catalogue_is_valid: bool) -> None:
    """Check each element's keys against each other, and fill in the model's `conduits`, `draws` and `pumps`.

    If the user's catalogue is faulty, nothing is looked up in it, since all its names would be reported as unknown.
    """
    conduits, draws = Conduits(model.settings), Draws(model.settings)
    elements: list[AnyNode | AnyLink] = [*model.nodes.values(), *model.links.values()]
    for element in elements:
        if not isinstance(element, Junction):  # they have no such rules, and there may be very many
            for fault in faults_of(element):
                problems.append(model.problem(element, fault))
        try:
            match element:
                case Pipe() | Fitting() | Valve():
                    if catalogue_is_valid and element.has_bore:
                        model.conduits[element.id] = conduits.of(element)
                case Junction():
                    has_limit = element.min_pressure is not None or element.max_pressure is not None
                    if catalogue_is_valid and (has_limit or isinstance(element, Outlet)):
                        model.draws[element.id] = draws.of(element)
                case Pump():
                    model.pumps[element.id] = install(element, model.settings, model.liquid)
                case Tank() | Main() | Equipment():
                    pass
                case _:
                    assert_never(element)
        except InputError as error:
            problems += [model.problem(element, problem.message) for problem in error.problems]
