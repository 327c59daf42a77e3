"""GraphML: our own, and plain graphs from networkx, Gephi or yEd whose attributes are the file's keys."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from netpump.errors import InputError, Origin, Problem, listing, nearest, quoted
from netpump.files.atomic import write_file
from netpump.files.text import read_text
from netpump.files.tree import Located
from netpump.files.xml_tree import Element, parse_xml
from netpump.formats.cells import TEXT, Slot, find_slot, forms_of, from_cell, to_cell
from netpump.model.document import STRUCTURE, to_document
from netpump.model.elements import BY_KIND, BY_SECTION, LINK_TYPES, NODE_TYPES, Link
from netpump.model.graphs import id_from_ends, kind_of
from netpump.model.network import Network
from netpump.model.settings import Settings
from netpump.model.values.forms import Form, Number
from netpump.model.values.name_forms import catalogue_name

MOST_GRAPH_ELEMENTS = 1_000_000

_RECORDS: dict[str, tuple[Any, ...]] = {"graph": (Settings,), "node": NODE_TYPES, "edge": LINK_TYPES}
_IDENTITY: dict[str, dict[str, Form | None]] = {
    "graph": dict.fromkeys(STRUCTURE),
    "node": {"id": TEXT, "kind": TEXT},
    "edge": {"id": TEXT, "kind": TEXT, "from": TEXT, "to": TEXT},
}


def write(network: Network, path: Path) -> list[str]:
    document = to_document(network)
    names: dict[tuple[str, str], str] = {}

    def data(tag: str, values: Mapping[str, Any], record: type) -> str:
        forms = forms_of(record) | _IDENTITY[tag]
        return "".join(
            f'<data key="{names.setdefault((tag, name), f"{tag}-{name}")}">{escape(to_cell(value, forms[name]))}</data>'
            for name, value in values.items()
        )

    body = [data("graph", {name: value for name, value in document.items() if name not in BY_SECTION}, Settings)]
    for section, record in BY_SECTION.items():
        for id, keys in document.get(section, {}).items():
            # The id is an attribute too, since yEd numbers the elements afresh when it saves.
            values = {"id": id, "kind": record.kind} | keys
            tag, places = "node", {"id": id}
            if issubclass(record, Link):
                tag, places = "edge", places | {"source": values.pop("from"), "target": values.pop("to")}
            attributes = " ".join(f"{name}={quoteattr(to_cell(text))}" for name, text in places.items())
            body.append(f"<{tag} {attributes}>{data(tag, values, record)}</{tag}>")
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(f'  <key id="{id}" for="{tag}" attr.name="{name}" attr.type="string"/>' for (tag, name), id in names.items()),
        '  <graph edgedefault="directed">',
        *(f"    {line}" for line in body),
        "  </graph>",
        "</graphml>\n",
    ]
    write_file(path, "\n".join(lines))
    return []


@dataclass(frozen=True, slots=True)
class _GraphItem:
    """A node or edge: its XML attributes, its values by key, and the label that yEd shows on it."""

    xml: dict[str, str]
    values: Located
    shown: str


def read(path: Path, problems: list[Problem], warnings: list[str]) -> Mapping[str, Any]:
    reader = _GraphmlReader(str(path), problems)
    text = read_text(path, warnings)
    if sum(text.count(f"{mark}{tag}") for mark in "<:" for tag in reader.takers) > MOST_GRAPH_ELEMENTS:
        raise InputError(f"holds more than the limit of {MOST_GRAPH_ELEMENTS:,} nodes and edges", Origin(str(path)))
    root = parse_xml(text.lstrip(), str(path), reader.takers)
    graphs = root.named("graph")
    if root.tag != "graphml" or len(graphs) != 1:
        raise InputError("is not GraphML with one <graph>", Origin(str(path), root.line))
    if hyperedge := next(root.within("hyperedge"), None):
        raise InputError("a link joins two nodes, so a hyperedge cannot be read", Origin(str(path), hyperedge.line))
    document = reader.values(graphs[0], "graph")
    ids = _node_ids(reader.nodes)
    for item, id in zip(reader.nodes, ids, strict=True):
        _add_to_document(document, item.values, id, "node", problems)
    by_xml_id = {item.xml.get("id"): id for item, id in zip(reader.nodes, ids, strict=True)}
    for item in reader.edges:
        for name, end in (("from", "source"), ("to", "target")):
            item.values.setdefault(name, by_xml_id.get(item.xml.get(end), item.xml.get(end)))
    for item, id in zip(reader.edges, _link_ids(reader.edges), strict=True):
        _add_to_document(document, item.values, id, "link", problems)
    if reader.unread:
        warnings.append(f"attributes that mean nothing to netpump were not read: {listing(reader.unread)}")
    return document


class _GraphmlReader:
    """Takes each key, node and edge as the parser completes it."""

    def __init__(self, source: str, problems: list[Problem]) -> None:
        self.source, self.problems = source, problems
        self.takers = {"key": self.take_key, "node": self.take_node, "edge": self.take_edge}
        self.names: dict[str, tuple[str, int]] = {}
        self.defaults: dict[str, dict[str, str]] = {tag: {} for tag in _RECORDS}
        self.slots: dict[tuple[str, str], Slot | None] = {}
        self.nodes: list[_GraphItem] = []
        self.edges: list[_GraphItem] = []
        self.unread: dict[str, None] = {}

    def take_key(self, key: Element) -> None:
        id = key.attributes.get("id", "")
        drawing = "yfiles.type" in key.attributes
        self.names[id] = "" if drawing else key.attributes.get("attr.name", id), key.line
        for default in key.named("default"):
            for tag, defaults in self.defaults.items():
                if key.attributes.get("for", "all") in (tag, "all") and (tag != "graph" or "for" in key.attributes):
                    defaults[id] = default.text

    def take_node(self, node: Element) -> None:
        if node.named("graph"):
            return  # a group in yEd, whose members have been taken already
        item = self.item(node, "NodeLabel")
        if (box := next(node.within("Geometry"), None)) and "position" not in item.values:
            try:
                x, y, width, height = (float(box.attributes.get(name, 0)) for name in ("x", "y", "width", "height"))
                item.values["position"] = [x + width / 2, -y - height / 2]  # yEd's y runs down the page
            except ValueError:
                self.problems.append(Problem("this geometry is not numbers", Origin(self.source, box.line)))
        self.nodes.append(item)

    def take_edge(self, edge: Element) -> None:
        self.edges.append(self.item(edge, "EdgeLabel"))

    def item(self, element: Element, label: str) -> _GraphItem:
        shown = next((" ".join(each.text.split()) for each in element.within(label) if each.text.strip()), "")
        return _GraphItem(element.attributes, self.values(element, element.tag), shown)

    def values(self, element: Element, tag: str) -> Located:
        values = Located(Origin(self.source, element.line))
        given = {id: (text, element.line) for id, text in self.defaults[tag].items()}
        given |= {data.attributes.get("key", ""): (data.text, data.line) for data in element.named("data")}
        for id, (text, line) in given.items():
            origin = values.origin if line == element.line and values.origin else Origin(self.source, line)
            try:
                slot = self.slot(tag, id) if (text := text.strip()) else None
                if slot and (value := slot.read(text, origin)) is not None:
                    slot.put(values, value, origin)
            except InputError as error:
                self.problems += [Problem(problem.message, problem.origin or origin) for problem in error.problems]
        return values

    def slot(self, tag: str, id: str) -> Slot | None:
        if (tag, id) not in self.slots:
            self.slots[tag, id] = None  # so that a fault is reported once
            name, line = self.names.get(id, (id, 1))
            try:
                self.slots[tag, id] = slot = _slot(tag, name) if name else None
            except InputError as error:
                raise InputError(f"attribute {quoted(name)}: {error}", Origin(self.source, line)) from None
            if name and not slot:
                self.unread[name] = None
        return self.slots[tag, id]


def _slot(tag: str, name: str) -> Slot | None:
    """Where an attribute's values go, or None if it means nothing to netpump. A likely misspelling is refused."""
    forms = {key: form for record in _RECORDS[tag] for key, form in forms_of(record).items()} | _IDENTITY[tag]
    if tag == "node" and name.lower() in ("x", "y"):
        return Slot(("position", name.lower()), Number())
    if slot := find_slot(name, forms):
        return slot
    for close in get_close_matches(name.lower()[:80], forms, n=1, cutoff=0.8):
        raise InputError(f"is not a key; did you mean '{close}'?")
    return None


def _node_ids(nodes: list[_GraphItem]) -> list[str]:
    """A node's `id` attribute, or else the label that yEd shows if no other has it, or else its XML id."""
    labels = Counter(item.shown for item in nodes)
    return [
        item.values.pop("id", None) or (item.shown if labels[item.shown] == 1 else "") or _xml_id(item)
        for item in nodes
    ]


def _link_ids(edges: list[_GraphItem]) -> Iterator[str]:
    """As for nodes. networkx gives most edges of a multigraph the id 0, so then they are named by their ends."""
    labels, ids = Counter(item.shown for item in edges), Counter(map(_xml_id, edges))
    numbered = all(id.isdigit() for id in ids) and "0" in ids
    generated: Counter[str] = Counter()
    for item in edges:
        id = item.values.pop("id", None) or (item.shown if labels[item.shown] == 1 else "")
        if not id and ids[_xml_id(item)] == 1 and not numbered:
            id = _xml_id(item)
        yield id or id_from_ends(item.values["from"], item.values["to"], generated)


def _xml_id(item: _GraphItem) -> str:
    return from_cell(item.xml.get("id", ""), TEXT, Origin("")) or ""


def _add_to_document(document: Located, values: Located, id: str, space: str, problems: list[Problem]) -> None:
    kind = catalogue_name(kind_of(values, space))
    values.pop("kind", None)
    known = [record.kind for record in _RECORDS["edge" if space == "link" else "node"]]
    if kind not in known:
        problems.append(Problem(f"{space} '{id}': unknown kind {quoted(kind)}{nearest(kind, known)}", values.origin))
    elif id in (section := document.setdefault(BY_KIND[kind].section, Located(values.origin))):
        problems.append(Problem(f"{kind} '{id}': another {space} has this id", values.origin))
    else:
        section.put(id, values, values.origin)
