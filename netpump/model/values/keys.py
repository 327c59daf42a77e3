"""Each key is declared once, as a field of a dataclass, which is called a record here.

Checking, conversion to SI, writing, the schema, the sheets, the editor's types and the docs all derive from that.
"""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, cast

from netpump.errors import InputError, Origin, Problem, nearest, quoted
from netpump.files.tree import origin_of
from netpump.model.values.forms import Form
from netpump.model.values.name_forms import Name
from netpump.units.values import COLD_WATER, Ambient

Record = TypeVar("Record")


@dataclass(frozen=True, slots=True)
class Key:
    """The declaration of one key. `default` is written as it would be in a file."""

    form: Form
    meaning: str
    default: str | None = None
    required: bool = False


def key(form: Form, meaning: str, default: str | None = None, *, required: bool = False) -> Any:
    """Declare a dataclass field as a key of the file. With no default, it is None where it is not given."""
    metadata = {"key": Key(form, meaning, default, required)}
    if isinstance(form, Nested) and default == "{}":
        return dataclasses.field(default_factory=form.record, metadata=metadata)
    value = None if default is None else form.si(form.read(default), COLD_WATER)
    return dataclasses.field(default=value, metadata=metadata)


@cache
def keys_of(record: type) -> dict[str, Key]:
    """The keys that a record declares, by name."""
    return {field.name: field.metadata["key"] for field in dataclasses.fields(record) if "key" in field.metadata}


def read_keys(
    record: type, typed: Mapping[str, Any], problems: list[Problem], owner: str = "", places: object = None
) -> dict[str, Any]:
    """Read typed values into the form that the graph holds. Faulty ones are left out.

    Each fault is added to `problems`. Its message starts with `owner`, such as "pipe 'riser'", and its file and line
    come from `places`, which is `typed` by default.
    """
    declared, values = keys_of(record), {}
    places = typed if places is None else places
    for name, value in typed.items():
        try:
            if name not in declared:
                raise InputError(unknown_key(str(name), value, declared))
            if value is not None:
                values[name] = declared[name].form.read(value)
        except InputError as error:
            prefix = "".join(f"{part}: " for part in (owner, name if name in declared else "") if part)
            problems += [Problem(prefix + p.message, p.origin or origin_of(places, name)) for p in error.problems]
    return values


def missing_keys(record: type, typed: Mapping[str, Any], owner: str, origin: Origin | None) -> list[Problem]:
    """A problem for each required key that is not given."""
    prefix = f"{owner}: " if owner else ""
    return [Problem(f"{prefix}needs '{name}'", origin) for name in _required(record) if typed.get(name) is None]


def faults_under(name: str, error: InputError, origin: Origin | None = None) -> list[Problem]:
    """An error's problems, each led by `name`. One that has no place of its own is put at `origin`."""
    return [Problem(f"{name}: {problem.message}", problem.origin or origin) for problem in error.problems]


def read_argument(name: str, form: Form, value: Any, ambient: Ambient = COLD_WATER) -> Any:
    """An argument of a function, or an option of a command, in SI. A fault is raised under its `name`."""
    try:
        return form.si(form.read(value), ambient)
    except InputError as error:
        raise InputError(faults_under(name, error)) from None


def unknown_key(name: str, value: object, known: Mapping[str, Any]) -> str:
    """The message for a key that is not in `known`, with its likely cause."""
    if value is None and ":" in name:
        return f"{quoted(name)} needs a space after its colon"
    if "：" in name:
        return f"{quoted(name)} has a full-width colon; type a plain one, with a space after it"
    return f"unknown key {quoted(name)}{nearest(name, known)}"


def in_si(record: type[Record], values: Mapping[str, Any], ambient: Ambient) -> Record:
    """An instance of the record in SI, from values that `read_keys` has returned."""
    declared = keys_of(cast(type, record))
    return record(**{name: declared[name].form.si(value, ambient) for name, value in values.items()})


def write_keys(record: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """The declared keys among `values`, as text."""
    declared = keys_of(record)
    return {
        name: declared[name].form.write(declared[name].form.read(value))
        for name, value in values.items()
        if name in declared and value is not None
    }


@cache
def _required(record: type) -> tuple[str, ...]:
    return tuple(name for name, declared in keys_of(record).items() if declared.required)


@dataclass(frozen=True)
class Nested(Form):
    """A mapping with keys of its own."""

    record: type

    def read(self, value: Any) -> Any:
        if not isinstance(value, Mapping):
            raise InputError(f"expected keys in braces ({', '.join(keys_of(self.record))}), not {quoted(value)}")
        problems = missing_keys(self.record, value, "", origin_of(value))
        values = read_keys(self.record, value, problems)
        if problems:
            raise InputError(problems)
        return values

    def si(self, value: Any, ambient: Ambient) -> Any:
        return in_si(self.record, value, ambient)

    def write(self, value: Any) -> Any:
        return write_keys(self.record, value)

    def describe(self) -> str:
        return "mapping"


@dataclass(frozen=True)
class Named(Form):
    """Entries of one form, under names that the user chooses."""

    entry: Form
    name: Form = dataclasses.field(default_factory=Name)

    def read(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise InputError(f"expected 'name: ...' entries, not {quoted(value)}")
        entries, problems = {}, []
        for name, entry in value.items():
            try:
                entries[self.name.read(name)] = self.entry.read(entry)
            except InputError as error:
                problems += faults_under(name, error, origin_of(value, name))
        if problems:
            raise InputError(problems)
        return entries

    def si(self, value: Any, ambient: Ambient) -> dict[str, Any]:
        return {name: self.entry.si(entry, ambient) for name, entry in value.items()}

    def write(self, value: Any) -> dict[str, Any]:
        return {name: self.entry.write(entry) for name, entry in value.items()}

    def describe(self) -> str:
        return f"name: {self.entry.describe()}"


@dataclass(frozen=True)
class Listed(Form):
    """A list of entries of one form. A lone entry needs no brackets."""

    entry: Form

    def read(self, value: Any) -> list[Any]:
        entries, problems = [], []
        for number, entry in enumerate(value if isinstance(value, list | tuple) else [value], start=1):
            try:
                entries.append(self.entry.read(entry))
            except InputError as error:
                problems += faults_under(f"entry {number}", error, origin_of(entry))
        if problems:
            raise InputError(problems)
        return entries

    def si(self, value: Any, ambient: Ambient) -> tuple[Any, ...]:
        return tuple(self.entry.si(entry, ambient) for entry in value)

    def write(self, value: Any) -> list[Any]:
        return [self.entry.write(entry) for entry in value]

    def describe(self) -> str:
        return f"list of {self.entry.describe()}"
