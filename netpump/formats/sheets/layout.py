"""Which sheets there are and what each holds, derived from the declared keys."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from netpump.formats.cells import TEXT
from netpump.model.curves.curve import Curve
from netpump.model.elements import BY_SECTION, Link
from netpump.model.settings import Settings
from netpump.model.values.forms import Form, Number
from netpump.model.values.keys import Key, Listed, Named, Nested, keys_of
from netpump.model.values.series import Factors

SETTINGS, CURVES, SCENARIOS = "settings", "curves", "scenarios"
VALUE, CONTINUED = "value", "continued"

_ID = {"id": Key(TEXT, "Its name: any text, kept exactly as typed")}
_ENDS = {
    "from": Key(TEXT, "The id of the node where it starts", required=True),
    "to": Key(TEXT, "The id of the node where it ends", required=True),
}


@dataclass(frozen=True, slots=True)
class Sheet:
    """A sheet is named by the dotted path of what it holds.

    One with an `id` column holds a mapping, and one without holds a list. `entry` is the form of a row that has just
    a `value`; a list stands there as one row for each item.
    """

    name: str
    columns: dict[str, Key]
    entry: Form | None = None

    @property
    def path(self) -> list[str]:
        return self.name.split(".")


@cache
def all_sheets() -> dict[str, Sheet]:
    """Every sheet, in the order of a workbook's tabs."""
    sheets = [
        Sheet(SETTINGS, {"key": Key(TEXT, "A setting"), VALUE: Key(TEXT, "With its unit; blank for the default")})
    ]
    for section, record in BY_SECTION.items():
        sheets.append(Sheet(section, _ID | (_ENDS if issubclass(record, Link) else {}) | keys_of(record)))
    curve = {"id": Key(TEXT, "The name that a pump's `curve` gives. One row for each point")}
    changes = {
        "id": Key(TEXT, "The scenario's name. One row for each change"),
        "key": Key(TEXT, "ID.key or setting.key, such as riser.size"),
        VALUE: Key(TEXT, "The new value with its unit; blank takes the key away"),
    }
    sheets += [Sheet(CURVES, curve | keys_of(Curve)), Sheet(SCENARIOS, changes)]
    sheets += [_collection(name, key) for name, key in setting_keys() if isinstance(key.form, Named | Listed)]
    return {sheet.name: sheet for sheet in sheets}


def setting_keys(record: type = Settings, prefix: str = "") -> Iterator[tuple[str, Key]]:
    """Each setting by its dotted path, such as `fluid.temperature`."""
    for name, key in keys_of(record).items():
        if type(key.form) is Nested:
            yield from setting_keys(key.form.record, f"{prefix}{name}.")
        else:
            yield prefix + name, key


def _collection(name: str, key: Key) -> Sheet:
    assert isinstance(key.form, Named | Listed)
    entry, id = key.form.entry, _ID if isinstance(key.form, Named) else {}
    if type(entry) is Nested:
        return Sheet(name, id | keys_of(entry.record))
    item = entry.entry if id and isinstance(entry, Listed) else Number() if isinstance(entry, Factors) else entry
    return Sheet(name, id | {VALUE: Key(item, key.meaning)}, entry)
