"""The bill of pipe, fittings and plant, taken off a model."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import assert_never

from netpump.model.elements import (
    AnyLink,
    AnyNode,
    Equipment,
    Fitting,
    Junction,
    Main,
    Outlet,
    Pipe,
    Pump,
    SizedLink,
    Tank,
    Valve,
)
from netpump.model.resolve import Model
from netpump.units.display import Display
from netpump.views.phrases import size_label
from netpump.views.table import Column, Table

# Losses at a pipe's ends, which nobody buys.
_NOT_PARTS = ("entrance", "exit")
_GROUPS = ("Pipe", "Fitting", "Valve", "Equipment", "Pump", "Fixture")


@dataclass(frozen=True, slots=True)
class Item:
    """One line of the bill. `bore` orders the sizes."""

    group: str
    name: str = ""
    material: str = ""
    bore: float = 0.0
    size: str = ""


def take_off(model: Model, display: Display) -> list[tuple[Item, int, float | None]]:
    """Each item with its count, and for pipe its straight length in m."""
    counts: Counter[Item] = Counter()
    lengths: dict[Item, float] = {}
    for link in model.links.values():
        for item, count in _link_items(model, link, display):
            counts[item] += count
            if item.group == "Pipe":
                lengths[item] = lengths.get(item, 0.0) + link.straight_length
    for node in model.nodes.values():
        counts.update(_node_items(node))
    items = sorted((item for item, count in counts.items() if count > 0), key=_order)
    return [(item, counts[item], lengths.get(item)) for item in items]


def _link_items(model: Model, link: AnyLink, display: Display) -> Iterator[tuple[Item, int]]:
    match link:
        case Pipe():
            yield Item("Pipe", "", *_made_of(model, link, display)), 1
            yield from _fitting_items(model, link, display)
        case Fitting():
            yield from _fitting_items(model, link, display)
        case Valve():
            yield Item("Valve", f"{link.type}-valve", *_made_of(model, link, display)), 1
        case Equipment():
            yield Item("Equipment", link.label or link.id), 1
        case Pump():
            yield Item("Pump", link.label or link.id), link.count + link.standby
        case _:
            assert_never(link)


def _fitting_items(model: Model, link: Pipe | Fitting, display: Display) -> Iterator[tuple[Item, int]]:
    for fitting in model.conduits[link.id].fittings:
        if fitting.name not in _NOT_PARTS:
            group = "Valve" if fitting.name.endswith("-valve") else "Fitting"
            yield Item(group, fitting.name, *_made_of(model, link, display)), int(fitting.count)


def _node_items(node: AnyNode) -> dict[Item, int]:
    match node:
        case Outlet():
            return {Item("Fixture", name): count for name, count in fixtures_of(node).items()}
        case Tank() | Main() | Junction():
            return {}
        case _:
            assert_never(node)


def fixtures_of(outlet: Outlet) -> Counter[str]:
    return Counter({outlet.fixture: outlet.count} if outlet.fixture else {}) + Counter(outlet.fixtures)


def bill_table(model: Model, display: Display) -> Table:
    columns = [Column(heading, is_text=True) for heading in ("Item", "Kind", "Material", "Size")]
    columns += [Column("Count"), Column("Length", display.symbol("length"))]
    items = take_off(model, display)
    rows = [
        [item.group, item.name, item.material, item.size, str(count), "" if m is None else display.number(m, "length")]
        for item, count, m in items
    ]
    notes = []
    if pipes := [link for link in model.links.values() if isinstance(link, Pipe)]:
        total = display.text(sum(pipe.length for pipe in pipes), "length")
        notes.append(f"{total} of pipe in all. Lengths are straight, with no allowance for waste.")
    if lumped := sum(bool(pipe.equivalent_length or pipe.k) for pipe in pipes):
        notes.append(f"Fittings given only as a length or a K are not listed ({lumped} of {len(pipes)} pipes).")
    if any(model.pump(id).standby for id in model.pumps):
        notes.append("Standby pumps are counted.")
    return Table("Bill of pipe and fittings", columns, rows, notes)


def material_name(model: Model, link: SizedLink) -> str:
    """Empty for a link that has only a bore: steel then stands in for its wall, but says nothing of what to buy."""
    conduit = model.conduits.get(link.id)
    return link.material if conduit and (conduit.size or link.material != "steel") else ""


def _made_of(model: Model, link: SizedLink, display: Display) -> tuple[str, float, str]:
    conduit = model.conduits.get(link.id)
    bore = 0.0 if conduit is None else conduit.size.bore if conduit.size else round(conduit.bore, 6)
    return material_name(model, link), bore, size_label(model, link.id, display)


def _order(item: Item) -> tuple[int, str, str, float]:
    """Equipment and pumps stay in the order of the file."""
    name = "" if item.group in ("Equipment", "Pump") else item.name
    return _GROUPS.index(item.group), name, item.material, item.bore
