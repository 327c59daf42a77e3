"""Records of SI figures, made into what a user is handed."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import in_quantities
from netpump.api.result import Result


def with_units(record: Any, *public: type) -> Any:
    """The same record with a quantity for each figure and a `Result` for each assessment, at any depth.

    A record whose class is the base of one of `public` becomes that class. Private fields stay as they are.
    """
    if isinstance(record, Assessment):
        return Result(record)
    if isinstance(record, Mapping):
        return {name: with_units(each, *public) for name, each in record.items()}
    if isinstance(record, list):
        return [with_units(each, *public) for each in record]
    if not dataclasses.is_dataclass(record) or isinstance(record, type):
        return record
    values = {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}
    values = {name: value if name.startswith("_") else with_units(value, *public) for name, value in values.items()}
    kind = next((each for each in public if issubclass(each, type(record))), type(record))
    return in_quantities(kind(**values))
