"""Rewrite the tables of keys and units in the docs from their declarations: python docs/file_tables.py"""

import re
from collections.abc import Iterator
from pathlib import Path

from netpump.model.elements import BY_SECTION, Link, Node, SizedLink
from netpump.model.settings import Settings
from netpump.model.values.forms import Form
from netpump.model.values.keys import Key, Listed, Named, Nested, keys_of
from netpump.units import kinds

_BLOCK = re.compile(r"(<!-- derived: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
_UNITS = {
    "Length": kinds.LENGTH,
    "Area": kinds.AREA,
    "Volume": kinds.VOLUME,
    "Time": kinds.TIME,
    "Pressure": kinds.ABSOLUTE_PRESSURE,
    "Temperature": kinds.TEMPERATURE,
    "Viscosity": kinds.VISCOSITY,
    "Power": kinds.POWER,
    "Pump speed": kinds.SPEED,
}
PAGES = [Path(__file__).with_name(name) for name in ("file.md", "input.md")]


def current(page: str) -> str:
    """The page with each derived block written afresh."""
    blocks = {"settings": _settings, "nodes": _nodes, "links": _links, "units": _units}
    return _BLOCK.sub(lambda found: f"{found[1]}\n{''.join(blocks[found[2]]())}{found[3]}", page)


def _settings() -> Iterator[str]:
    yield _table(keys_of(Settings))
    yield from _inner_tables(keys_of(Settings), "", "###")


def _nodes() -> Iterator[str]:
    return _elements({"Every node": Node})


def _links() -> Iterator[str]:
    return _elements({"Every link": Link, "Pipes, fittings and valves": SizedLink})


def _elements(bases: dict[str, type]) -> Iterator[str]:
    shared: dict[str, Key] = {}
    for title, base in bases.items():
        yield f"### {title}\n\n" + _table({name: key for name, key in keys_of(base).items() if name not in shared})
        shared |= keys_of(base)
    for section, record in BY_SECTION.items():
        if issubclass(record, tuple(bases.values())):
            own = {name: key for name, key in keys_of(record).items() if key is not shared.get(name)}
            yield f"### `{section}`\n\n{_summary(record)}{_table(own)}"
            yield from _inner_tables(own, "", "####")


def _inner_tables(keys: dict[str, Key], prefix: str, level: str) -> Iterator[str]:
    for name, key in keys.items():
        form: Form = key.form.entry if isinstance(key.form, Named | Listed) else key.form
        if isinstance(form, Nested):
            each = "Each of " if form is not key.form else ""
            yield f"{level} {each}`{prefix}{name}`\n\n{_summary(form.record)}{_table(keys_of(form.record))}"
            yield from _inner_tables(keys_of(form.record), f"{prefix}{name}.", "####")


def _summary(record: type) -> str:
    return " ".join((record.__doc__ or "").split()) + "\n\n"


def _table(keys: dict[str, Key]) -> str:
    rows = ["| Key | Value | Default | Meaning |", "|---|---|---|---|"]
    for name, key in keys.items():
        default = "required" if key.required else "" if key.default in (None, "{}") else f"`{key.default}`"
        cells = (f"`{name}`", key.form.describe(), default, key.meaning)
        rows.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    return "\n".join(rows) + "\n\n"


def _units() -> Iterator[str]:
    yield "| Kind | Units |\n|---|---|\n"
    for title, kind in _UNITS.items():
        names = dict.fromkeys(unit.text for unit in kind.spellings.values())
        yield f"| {title} | {', '.join(f'`{name}`' for name in names)} |\n"
    yield "\n"


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(current(path.read_text(encoding="utf-8")), encoding="utf-8")
