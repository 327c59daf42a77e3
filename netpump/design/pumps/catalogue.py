"""Reading a catalogue of pumps, from a YAML file, CSV curves or a mapping."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from netpump.errors import InputError, Origin, Problem
from netpump.files.text import read_text
from netpump.files.tree import Located, origin_of
from netpump.files.yaml_tree import parse_yaml
from netpump.model.elements import Pump
from netpump.model.values.keys import read_keys, unknown_key

# The keys of a pump that describe the product, and not its place in a network.
PRODUCT_KEYS = (
    "curve",
    "type",
    "impeller",
    "trim_law",
    "stages",
    "suction",
    "speed",
    "npshr",
    "efficiency",
    "motor",
    "motor_efficiency",
    "poles",
)

# Each product's keys by its name, with their units, as a network's graph holds them.
PumpCatalogue = dict[str, dict[str, Any]]
CatalogueSource = str | os.PathLike[str] | Mapping[str, Mapping[str, Any]]

_ENTRY_KEYS = dict.fromkeys((*PRODUCT_KEYS, "label"))
_FILE_KEYS = dict.fromkeys(("netpump", "title", "pumps"))
_CURVE_SUFFIXES = (".csv", ".tsv")


def read_catalogue(source: CatalogueSource) -> PumpCatalogue:
    """Read and check every pump of a catalogue. All its faults are raised together, in one `InputError`."""
    problems: list[Problem] = []
    entries = source if isinstance(source, Mapping) else _entries_at(Path(source), problems)
    catalogue = {}
    for name, entry in entries.items():
        owner = f"pump '{name}'"
        if not (isinstance(entry, Mapping) and entry.get("curve")):
            problems.append(Problem(f"{owner}: needs a 'curve'", origin_of(entries, name)))
        elif unknown := [key for key in entry if key not in _ENTRY_KEYS]:
            problems += [
                Problem(f"{owner}: {unknown_key(str(key), entry[key], _ENTRY_KEYS)}", origin_of(entry, key))
                for key in unknown
            ]
        else:
            keys = read_keys(Pump, entry, problems, owner)
            catalogue[str(name)] = {key: value for key, value in keys.items() if key in PRODUCT_KEYS}
    if problems or not catalogue:
        raise InputError(problems or "the catalogue holds no pumps")
    return catalogue


def _entries_at(path: Path, problems: list[Problem]) -> Mapping[str, Any]:
    if path.is_dir():
        return {file.stem: {"curve": file} for file in _curve_files(path)}
    if path.suffix.lower() in _CURVE_SUFFIXES:
        return {path.stem: {"curve": path}}
    return _yaml_entries(path, problems)


def _curve_files(folder: Path) -> list[Path]:
    files: list[Path] = []
    with suppress(OSError):
        visible = (file for file in folder.iterdir() if not file.name.startswith("."))
        files = sorted(file for file in visible if file.suffix.lower() in _CURVE_SUFFIXES)
    if not files:
        raise InputError("holds no .csv curves", Origin(str(folder)))
    return files


def _yaml_entries(path: Path, problems: list[Problem]) -> Mapping[str, Any]:
    document = parse_yaml(read_text(path), str(path), problems)
    if not (isinstance(document, Located) and isinstance(pumps := document.get("pumps"), Located) and pumps):
        raise InputError("is not a catalogue: expected 'pumps:', then 'NAME: {curve: ...}'", Origin(str(path), 1))
    problems += [
        Problem(unknown_key(key, value, _FILE_KEYS), origin_of(document, key))
        for key, value in document.items()
        if key not in _FILE_KEYS
    ]
    for entry in pumps.values():
        if isinstance(entry, Located) and isinstance(entry.get("curve"), str):
            entry["curve"] = path.parent / entry["curve"]  # a curve's file is found from the catalogue's folder
    return pumps
