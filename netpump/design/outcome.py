"""The base of a study's result, and how a record of figures becomes JSON."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from netpump.analysis.figures import in_json, plain
from netpump.model.settings import FORMAT_VERSION


class Outcome:
    """Gives `to_dict` to a dataclass of figures. It may hold other records; private fields are left out."""

    __slots__ = ()

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        return {"netpump": FORMAT_VERSION, **as_json(self)}


def as_json(value: Any) -> Any:
    """SI numbers under their JSON keys, at any depth, whether or not they have been given their units."""
    if value is None or isinstance(value, str | int):
        return plain(value)
    value = getattr(value, "magnitude", value)  # a public record's quantities are in SI units
    if isinstance(value, Mapping):
        return {name: as_json(each) for name, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [as_json(each) for each in value]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {key: as_json(each) for key, each in in_json(value).items() if not key.startswith("_")}
    return plain(value)
