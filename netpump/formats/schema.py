"""A JSON Schema of the YAML file, derived from the declared keys, for editors to complete and check as one types.

It checks keys, choices and shapes. Units and ids are left to netpump, so that it never marks a sound file as wrong.
"""

import re
from typing import Any

from netpump.formats.suggestions import suggestions
from netpump.model.controls import Actions, When
from netpump.model.curves.curve import CurveForm
from netpump.model.elements import BY_SECTION, ControlForm, Node
from netpump.model.settings import FORMAT_VERSION, Settings
from netpump.model.values.forms import ColumnForm, Flag, Form, Measured, Number, OneOf, Position
from netpump.model.values.keys import Key, Listed, Named, Nested, keys_of
from netpump.model.values.name_forms import BySize, Choice, Counts
from netpump.model.values.series import Factors, Vertices

Schema = dict[str, Any]

# An editor takes 01 for a number and NO for a flag, where netpump sees text. An empty value takes a default away.
_SCALAR: Schema = {"type": ["string", "number", "boolean", "null"]}
_SHAPES: dict[type | tuple[type, ...], list[str]] = {
    ColumnForm: ["string", "array"],
    (Measured, OneOf): ["string"],
    Position: ["array", "string", "object"],
    Factors: ["string", "array", "number"],
    When: ["string", "array"],
    Vertices: ["array"],
    (Actions, BySize): ["object"],
}


def file_schema() -> Schema:
    keys = {section: _ref(f"{section}-keys") for section in BY_SECTION}
    sections = {section: _ref(section) for section in BY_SECTION}
    repeat = _object(
        {
            "n": {"type": "string", "description": "The numbers of the copies", "examples": ["1..12"]},
            "rise": {"type": "string", "description": "How far each copy stands above the last", "examples": ["3 m"]},
            **sections,
        }
    )
    structure: dict[str, Schema] = {
        "defaults": _object(keys) | {"description": "Keys for every element of a section that does not give its own"},
        "repeat": {
            "description": "A typical floor, written once: `<n>`, `<n-1>` and `<n+1>` in ids are replaced",
            "anyOf": [{"type": "array", "items": repeat}, repeat],
        },
        "scenarios": {
            "description": "Named sets of `ID.key: value` or `setting.key: value` changes",
            "type": ["object", "null"],
            "additionalProperties": {"type": ["object", "null"]},
        },
    }
    version = {"description": "The version of the file format", "enum": [FORMAT_VERSION, str(FORMAT_VERSION)]}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "netpump network",
        **_object({"netpump": version} | _properties(Settings, "") | sections | structure),
        "definitions": {name: schema for section in BY_SECTION for name, schema in _section(section).items()},
    }


def _section(section: str) -> dict[str, Schema]:
    """No key of an element is marked required, since `defaults` or `repeat` may give it."""
    record, entry = BY_SECTION[section], _ref(f"{section}-keys")
    properties = _properties(record, f"{section}.")
    if issubclass(record, Node):
        entry = {"anyOf": [entry, {"type": "string", "description": "Its elevation"}]}
    else:
        ends = {"from": "The id of the node where it starts", "to": "The id of the node where it ends"}
        properties = {name: _SCALAR | {"description": meaning} for name, meaning in ends.items()} | properties
    summary = record.__doc__.partition("\n")[0]
    return {
        section: {"description": summary, "type": ["object", "null"], "additionalProperties": entry},
        f"{section}-keys": _object(properties),
    }


def _properties(record: type, prefix: str) -> dict[str, Schema]:
    return {name: _described(key) | _value(key.form, prefix + name) for name, key in keys_of(record).items()}


def _described(key: Key) -> Schema:
    default = f" Default: {key.default}." if key.default not in (None, "{}") else ""
    shape = "" if isinstance(key.form, Choice | Nested | Named) else f" ({key.form.describe()})"
    return {"description": f"{key.meaning}{shape}.{default}"}


def _value(form: Form, path: str) -> Schema:
    names = suggestions(path, form, {})
    if isinstance(form, Nested):
        return _nested(form, path)
    if isinstance(form, Named):
        return {"type": ["object", "null"], "additionalProperties": _value(form.entry, f"{path}[]")}
    if isinstance(form, Listed):
        entry = _value(form.entry, f"{path}[]")
        return {"anyOf": [{"type": "array", "items": entry}, entry]}
    if isinstance(form, Choice):
        return {"anyOf": [{"enum": [*names, None]}, {"type": "string", "pattern": _in_any_case(names)}]}
    if isinstance(form, Counts):
        counts = {name: {"type": ["integer", "string"]} for name in suggestions(f"{path}[]", form, {})}
        return {"type": ["object", "array", "string", "null"], "properties": counts}
    if isinstance(form, Flag | Number):
        return _SCALAR | ({"examples": [True, False]} if isinstance(form, Flag) else {})
    for forms, types in _SHAPES.items():
        if isinstance(form, forms):
            return {"type": [*types, "null"]} | (_with_unit(form) if isinstance(form, Measured) else {})
    return _SCALAR | ({"examples": names} if names else {})


def _nested(form: Nested, path: str) -> Schema:
    schema = _object(_properties(form.record, f"{path}."))
    if required := [name for name, key in keys_of(form.record).items() if key.required]:
        schema["required"] = required
    if isinstance(form, CurveForm):
        return {"anyOf": [schema, {"type": "string", "description": "A CSV file"}]}
    if isinstance(form, ControlForm):
        return {"anyOf": [schema, _value(Choice("index-run"), path)]}
    return schema


def _with_unit(form: Measured) -> Schema:
    example = f"{'1 2 3' if isinstance(form, ColumnForm) else '1'} {form.kind.example}"
    return {"examples": [example], "errorMessage": f"Needs a unit, as in '{example}'"}


def _in_any_case(names: list[str]) -> str:
    """
    >>> _in_any_case(["a-1"])
    '^([aA][ _-]+1)$'
    """
    either = re.sub("[a-z]", lambda letter: f"[{letter[0]}{letter[0].upper()}]", "|".join(names))
    return f"^({either.replace('-', '[ _-]+')})$"


def _object(properties: dict[str, Schema]) -> Schema:
    return {"type": ["object", "null"], "properties": properties, "additionalProperties": False}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}
