"""Converts between a `Network` and a document.

A document is a tree of mappings, lists and text with the keys of the YAML file. Every file format is read into a
document and written from one, so all formats share one set of checks.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from netpump.errors import InputError, Problem, quoted
from netpump.files.tree import Located, origin_of, overlaid, places_of
from netpump.model.changes import apply_changes
from netpump.model.elements import BY_KIND, BY_SECTION, Link
from netpump.model.network import Network, links_of, nodes_of, put_as_read, put_element
from netpump.model.repeat import expand_repeats, section_entries
from netpump.model.settings import FORMAT_VERSION, Settings
from netpump.model.values.forms import OneOf
from netpump.model.values.keys import faults_under, keys_of, read_keys, unknown_key, write_keys
from netpump.units.kinds import KINDS
from netpump.units.numbers import write_number

# The top-level keys that are neither settings nor sections of elements.
STRUCTURE = ("netpump", "defaults", "repeat", "scenarios")
_AFTER_ELEMENTS = ("patterns", "controls", "rules", "epanet")


def build_network(document: Mapping[str, Any], problems: list[Problem], folder: Path = Path()) -> Network:
    """The network that a document describes. `folder` holds any curve files that it names.

    Faults of structure are added to `problems`. A faulty value stays in the graph as typed, for `resolve` to report.
    """
    _check_top_level(document, problems)
    network = Network()
    network._places["settings", ""] = _places_of_settings(document)
    settings = {name: document[name] for name in keys_of(Settings) if document.get(name) is not None}
    network.graph.graph.update(settings | read_keys(Settings, settings, []))
    network.graph.graph["defaults"] = defaults = _read_defaults(document, problems)
    _locate_curve_file(defaults.get("pumps", {}), "curve", folder)
    copies = expand_repeats({**document, "defaults": defaults}, problems)
    for section, record in BY_SECTION.items():
        own, repeated = section_entries(document, section, problems), copies[section]
        elements = {id: keys for id, keys in own.items() if id not in repeated}
        elements |= {id: overlaid(keys, own[id]) if id in own else keys for id, keys in repeated.items()}
        for id, keys in elements.items():
            if section not in defaults and put_as_read(network, record.kind, id, keys):
                continue
            _locate_curve_file(keys, "curve", folder)
            put_element(network, record.kind, id, keys, problems)
    if scenarios := _read_scenarios(document, problems, folder):
        network.graph.graph["scenarios"] = scenarios
    return network


def check_scenarios(network: Network) -> list[Problem]:
    """The faults in the changes of every scenario."""
    problems = []
    scenarios = network.graph.graph.get("scenarios") or {}
    trial = network.copy() if scenarios else network
    for name, changes in scenarios.items():
        try:
            apply_changes(trial.graph, {}, changes)
        except InputError as error:
            problems += faults_under(f"scenario '{name}'", error)
            trial = network.copy()
    return problems


def to_document(network: Network) -> dict[str, Any]:
    """The network as text in nested mappings, with `defaults` and `repeat` written out in each element."""
    document: dict[str, Any] = {"netpump": str(FORMAT_VERSION)}
    written = write_keys(Settings, network.graph.graph)
    # Empty settings are left out. But an empty `time` has a meaning: it makes `solve` give time 0.
    settings = {
        name: written[name] for name in keys_of(Settings) if written.get(name) or (name == "time" and name in written)
    }
    document |= {name: value for name, value in settings.items() if name not in _AFTER_ELEMENTS}
    sections: dict[str, dict[str, Any]] = {section: {} for section in BY_SECTION}
    for id, kind, attributes in nodes_of(network):
        sections[BY_KIND[kind].section][id] = write_keys(BY_KIND[kind], attributes)
    for id, kind, start, end, attributes in links_of(network):
        sections[BY_KIND[kind].section][id] = {"from": start, "to": end} | write_keys(BY_KIND[kind], attributes)
    document |= {section: elements for section, elements in sections.items() if elements}
    document |= settings
    if scenarios := network.graph.graph.get("scenarios"):
        document["scenarios"] = _as_text(scenarios)
    return document


def _places_of_settings(document: Mapping[str, Any]) -> Located:
    """Each control and rule has a place of its own, as `controls.1` or `rules.NAME`."""
    places = places_of(document)
    places.places = dict(places.places)
    for section in ("controls", "rules"):
        entries = document.get(section)
        entries = dict(enumerate(entries, start=1)) if isinstance(entries, list) else entries
        for name, entry in entries.items() if isinstance(entries, Mapping) else ():
            if origin := origin_of(entry):
                places.places[f"{section}.{name}"] = origin
    return places


def _check_top_level(document: Mapping[str, Any], problems: list[Problem]) -> None:
    """Check the format's version, and that every top-level key is known."""
    version = str(document.get("netpump") or FORMAT_VERSION)
    if version not in (str(FORMAT_VERSION), f"{FORMAT_VERSION}.0"):
        message = f"this netpump reads format {FORMAT_VERSION}, not {quoted(version)}; a later release may read it"
        raise InputError(message, origin_of(document, "netpump"))
    known = dict.fromkeys([*STRUCTURE, *keys_of(Settings), *BY_SECTION])
    for name in [name for name in document if name not in known]:
        problems.append(Problem(unknown_key(name, document[name], known), origin_of(document, name)))


def _read_defaults(document: Mapping[str, Any], problems: list[Problem]) -> dict[str, Located]:
    """The valid keys of `defaults`, by section."""
    typed, defaults = document.get("defaults") or {}, {}
    if not isinstance(typed, Mapping):
        problems.append(Problem("defaults: expected 'pipes: {...}' and the like", origin_of(document, "defaults")))
        return {}
    for section, keys in typed.items():
        if section not in BY_SECTION:
            problems.append(Problem(f"defaults: {unknown_key(section, keys, BY_SECTION)}", origin_of(typed, section)))
        elif not isinstance(keys, Mapping):
            problems.append(Problem(f"defaults: {section}: expected keys in braces", origin_of(typed, section)))
        else:
            record, defaults[section] = BY_SECTION[section], overlaid({}, keys)
            unread = {"curve", *(("from", "to") if issubclass(record, Link) else ())}
            values = {name: value for name, value in keys.items() if name not in unread}
            read = read_keys(record, values, problems, f"defaults: {section}", keys)
            for name in values.keys() - read.keys():
                del defaults[section][name]  # reported once here, and not again for every element
    return defaults


def _read_scenarios(document: Mapping[str, Any], problems: list[Problem], folder: Path) -> dict[str, Any]:
    scenarios = document.get("scenarios") or {}
    if not isinstance(scenarios, Mapping) or not all(isinstance(s or {}, Mapping) for s in scenarios.values()):
        problems.append(Problem("scenarios: expected 'name: {ID.key: value}' lines", origin_of(document, "scenarios")))
        return {}
    by_name = {name: overlaid({}, changes or {}) for name, changes in scenarios.items()}
    for changes in by_name.values():
        for path in [path for path in changes if path.endswith(".curve")]:
            _locate_curve_file(changes, path, folder)
    return by_name


def _locate_curve_file(keys: dict[str, Any], name: str, folder: Path) -> None:
    """If `keys[name]` names a curve file, make that a path from the folder of the network's file."""
    if isinstance(keys.get(name), str):
        keys[name] = folder / keys[name]


def _as_text(value: Any) -> Any:
    """A scenario's value as a file would hold it."""
    if isinstance(value, Path):
        return write_keys(BY_KIND["pump"], {"curve": value})["curve"]
    if isinstance(value, Mapping):
        return {str(name): _as_text(inner) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_as_text(inner) for inner in value]
    if hasattr(value, "magnitude"):
        return OneOf(KINDS).write(OneOf(KINDS).read(value))
    return write_number(value) if isinstance(value, float) else value if value is None else str(value)
