"""A catalogue of pumps: a YAML file, CSV curves, or the built-in generic range."""

import math
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from netpump.catalogue.pumps import standard_efficiency, suction_ranges
from netpump.errors import InputError, Origin, Problem
from netpump.files.text import read_text
from netpump.files.tree import Located, origin_of
from netpump.files.yaml_tree import parse_yaml
from netpump.model.elements import Pump
from netpump.model.values.keys import read_keys, unknown_key
from netpump.physics import GRAVITY
from netpump.physics.motors import loaded_speed

# The keys that describe a product, as against its place in a network.
PRODUCT_KEYS = (
    *("curve", "type", "impeller", "trim_law", "stages", "suction", "speed"),
    *("npshr", "efficiency", "motor", "motor_efficiency", "poles"),
)
GENERIC = "a generic range, worked out from the JIS suction sizes and efficiencies; it is no maker's product"

Catalogue = dict[str, dict[str, Any]]

_ENTRY_KEYS = dict.fromkeys((*PRODUCT_KEYS, "label"))
_TOP_KEYS = dict.fromkeys(("netpump", "title", "pumps"))
_TABLES = (".csv", ".tsv")

# The generic range. Heads at best efficiency follow the R20 preferred numbers, 12 % apart.
_HEADS = [
    round(step * decade, 2)
    for decade in (1, 10, 100)
    for step in (1, 1.12, 1.25, 1.4, 1.6, 1.8, 2, 2.24, 2.5, 2.8, 3.15, 3.55, 4, 4.5, 5, 5.6, 6.3, 7.1, 8, 9)
    if 2.5 <= step * decade <= 200
]
_OF_BEST = (0.0, 0.25, 0.5, 0.75, 1.0, 1.2, 1.4)
_BEST_OF_MOST = 0.8
_LEAST_SPECIFIC_SPEED, _FOUR_POLES_FROM, _GREATEST_SPECIFIC_SPEED = 15.0, 18.0, 100.0  # rpm, m³/s and m
_SUCTION_SPECIFIC_SPEED, _LEAST_NPSHR = 1200.0, 1.5  # rpm, m³/min and m
_FOUR_POLES_FROM_SIZE = 200


def read_catalogue(source: str | os.PathLike[str] | Mapping[str, Any]) -> Catalogue:
    """Each pump's keys, as a graph would hold them. One `InputError` has every fault."""
    problems: list[Problem] = []
    entries = source if isinstance(source, Mapping) else _entries(Path(source), problems)
    catalogue = {}
    for name, entry in entries.items():
        owner, origin = f"pump '{name}'", origin_of(entries, name)
        if not (isinstance(entry, Mapping) and entry.get("curve")):
            problems.append(Problem(f"{owner}: needs a 'curve'", origin))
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


def _entries(path: Path, problems: list[Problem]) -> Mapping[str, Any]:
    if path.is_dir():
        files: list[Path] = []
        with suppress(OSError):
            files = sorted(each for each in path.iterdir() if each.suffix.lower() in _TABLES and each.name[0] != ".")
        if not files:
            raise InputError("holds no .csv curves", Origin(str(path)))
        return {file.stem: {"curve": file} for file in files}
    if path.suffix.lower() in _TABLES:
        return {path.stem: {"curve": path}}
    document = parse_yaml(read_text(path), str(path), problems)
    if not (isinstance(document, Located) and isinstance(pumps := document.get("pumps"), Located) and pumps):
        raise InputError("is not a catalogue: expected 'pumps:', then 'NAME: {curve: ...}'", Origin(str(path), 1))
    problems += [
        Problem(unknown_key(key, value, _TOP_KEYS), origin_of(document, key))
        for key, value in document.items()
        if key not in _TOP_KEYS
    ]
    for entry in pumps.values():
        if isinstance(entry, Located) and isinstance(entry.get("curve"), str):
            entry["curve"] = path.parent / entry["curve"]
    return pumps


def generic_range(frequency: float) -> Catalogue:
    """A pump for each JIS suction size and each head that a volute pump of that flow could have."""
    entries = (
        (f"generic-{size}-{head:g}", _generic(size, _BEST_OF_MOST * most, head, frequency))
        for size, (_, most) in suction_ranges(frequency).items()
        for head in _HEADS
    )
    return read_catalogue({name: entry for name, entry in entries if entry})


def _generic(size: int, flow: float, head: float, frequency: float) -> dict[str, Any] | None:
    """Shut-off is 125 % of the best point's head. Speed and stages keep the specific speed to a volute pump's."""

    def specific_speed(poles: int, stages: int) -> float:
        return 60 * loaded_speed(frequency, poles) * flow**0.5 / (head / stages) ** 0.75

    if specific_speed(4, 1) > _GREATEST_SPECIFIC_SPEED:
        return None
    poles = 4 if size >= _FOUR_POLES_FROM_SIZE or specific_speed(4, 1) >= _FOUR_POLES_FROM else 2
    stages = math.ceil((_LEAST_SPECIFIC_SPEED / specific_speed(poles, 1)) ** (4 / 3))
    speed, efficiency = loaded_speed(frequency, poles), standard_efficiency(flow, peak=True)
    npshr = max((60 * speed * (60 * flow) ** 0.5 / _SUCTION_SPECIFIC_SPEED) ** (4 / 3), _LEAST_NPSHR)

    def column(values: Any, unit: str) -> str:
        return " ".join(f"{value:.4g}" for value in values) + f" {unit}"

    curve = {
        "flow": column((3600 * flow * x for x in _OF_BEST), "m3/h"),
        "head": column((head * (1.25 - 0.25 * x**2) for x in _OF_BEST), "m"),
        "efficiency": column((100 * efficiency * x * (2 - x) for x in _OF_BEST), "%"),
        "npshr": column((npshr * (0.6 + 0.4 * x**3) for x in _OF_BEST), "m"),
        "speed": f"{60 * speed:.0f} rpm",
        # The impeller's rim runs at about the speed of a free fall through its head.
        "impeller": f"{1000 * (2 * GRAVITY * head / stages) ** 0.5 / (math.pi * speed):.0f} mm",
        "stages": stages,
    }
    return {"curve": curve, "type": "generic volute, no maker's product"}
