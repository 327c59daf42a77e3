"""Rewrite netpump/model/key_types.py from the declared keys: python docs/key_types.py"""

import textwrap
from pathlib import Path

from netpump.model.controls import Actions, When
from netpump.model.curves.curve import CurveForm
from netpump.model.elements import BY_KIND, BY_SECTION, ControlForm
from netpump.model.settings import Settings
from netpump.model.values import forms, name_forms, series
from netpump.model.values.keys import Key, Listed, Named, Nested, keys_of

TARGET = Path(__file__).parents[1] / "netpump" / "model" / "key_types.py"
_HEADER = """\
\"\"\"The keys of `Network` and its `add_` methods, for editors and type checkers.

Do not edit: `python docs/key_types.py` writes this file from the declared keys. No key is marked as required, because
`defaults` may give it. A choice also takes any `str`, because it is read in any letter case.
\"\"\"

# ruff: noqa: E501
# fmt: off
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict

from numpy.typing import NDArray
from pint.facets.plain import PlainQuantity

WithUnit: TypeAlias = PlainQuantity[Any] | str
Numbers: TypeAlias = Sequence[float] | NDArray[Any]
Point: TypeAlias = Sequence[float | WithUnit] | NDArray[Any] | Mapping[str, float | WithUnit]
"""
# A form takes the entry of its nearest class. Plain text is not inherited, so a new form must be added here.
_TYPES: dict[type, str] = {
    forms.Measured: "WithUnit",
    forms.OneOf: "WithUnit",
    forms.ColumnForm: "WithUnit | Sequence[float | WithUnit]",
    forms.Number: "float | str",
    forms.Coefficient: "float | WithUnit",
    forms.Flag: "bool | str",
    forms.Position: "Point",
    name_forms.Name: "str",
    name_forms.NominalSize: "WithUnit | int",
    name_forms.Counts: "Mapping[str, int] | Sequence[str | Mapping[str, int]]",
    name_forms.BySize: "Mapping[str, WithUnit]",
    series.Clock: "str",
    series.Factors: "Numbers | float | str",
    series.Vertices: "Sequence[Point]",
    When: "str | Sequence[str]",
    Actions: "Mapping[str, float | WithUnit]",
}


def current() -> str:
    """The text that the file should have."""
    classes: dict[str, str] = {}
    for record in (*BY_KIND.values(), Settings):
        _add_class(record, classes)
    defaults = "".join(f"    {section}: {record.__name__}Keys\n" for section, record in BY_SECTION.items())
    return "\n\n".join(
        [
            _HEADER,
            *classes.values(),
            f"class DefaultsKeys(TypedDict, total=False):\n{_docstring('Keys for each kind of element.')}\n{defaults}",
            "class NetworkKeys(SettingsKeys, total=False):\n"
            + _docstring("The arguments of `Network`.")
            + "\n    defaults: DefaultsKeys\n"
            + _docstring("Keys for every element of a kind that does not give its own.")
            + "    scenarios: Mapping[str, Mapping[str, Any]]\n"
            + _docstring("Named sets of `ID.key: value` changes, for `with_scenario`."),
        ]
    )


def _add_class(record: type, classes: dict[str, str]) -> str:
    """Add a record's TypedDict, after those that it uses, and return its name."""
    name = f"{record.__name__}Keys"
    fields = "".join(
        f"    {key_name}: {_type(key.form, classes)} | None\n{_docstring(_meaning(key))}"
        for key_name, key in keys_of(record).items()
    )
    summary = (record.__doc__ or "").partition("\n")[0]
    classes[name] = f"class {name}(TypedDict, total=False):\n{_docstring(summary)}\n{fields}"
    return name


def _type(form: forms.Form, classes: dict[str, str]) -> str:
    match form:
        case CurveForm():
            return f"{_add_class(form.record, classes)} | str | PathLike[str]"
        case ControlForm():
            return f'{_add_class(form.record, classes)} | Literal["index-run"]'
        case Nested():
            return _add_class(form.record, classes)
        case Named():
            return f"Mapping[str, {_type(form.entry, classes)}]"
        case Listed():
            entry = _type(form.entry, classes)
            return f"Sequence[{entry}] | {entry}"
        case name_forms.Choice():
            choices = ", ".join(f'"{choice}"' for choice in form.choices)
            return f"Literal[{choices}] | str"
    if type(form) is forms.Form:
        return "str"
    for base in type(form).__mro__:
        if base in _TYPES:
            return _TYPES[base]
    raise TypeError(f"add the Python type of {type(form).__name__} to _TYPES")


def _meaning(key: Key) -> str:
    text = f"{key.meaning}."
    if isinstance(key.form, forms.Measured):
        text += f" Needs a unit of {key.form.kind.name}, such as {key.form.kind.example}."
    if key.required:
        return f"{text} Required."
    return text if key.default in (None, "{}") else f"{text} Default: {key.default}."


def _docstring(text: str) -> str:
    return textwrap.fill(f'"""{text}"""', 120, initial_indent="    ", subsequent_indent="    ") + "\n"


if __name__ == "__main__":
    TARGET.write_text(current(), encoding="utf-8")
