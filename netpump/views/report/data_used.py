"""The settings, defaults and catalogue figures that went into a result, so that a checker need look nothing up."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from netpump.analysis.findings import Findings
from netpump.catalogue.materials import material, material_names
from netpump.formats.yaml_file import inline
from netpump.model.demand.methods import demand_method
from netpump.model.elements import BY_KIND, Fitting, Outlet, Pipe
from netpump.model.elements.draws import fixture_catalogue
from netpump.model.network import Network, links_of, nodes_of
from netpump.model.settings import Demands, Fluid, Limits, Method, Site
from netpump.model.values.keys import keys_of, write_keys
from netpump.views.phrases import size_label, wall_phrase
from netpump.views.report.methods import CRANE, GIVEN, source_of_table
from netpump.views.result.bill import fixtures_of, material_name
from netpump.views.table import Column, Table

_SETTINGS: dict[str, Any] = {"fluid": Fluid, "site": Site, "method": Method, "limits": Limits, "demand": Demands}


def data_tables(network: Network, findings: Findings) -> list[Table]:
    return [_settings(network), _element_defaults(network), _pipes(findings), _fittings(findings), _fixtures(findings)]


def _texts(*headings: str) -> list[Column]:
    return [Column(heading, is_text=True) for heading in headings]


def _settings(network: Network) -> Table:
    rows = []
    for group, record in _SETTINGS.items():
        written = write_keys(record, network.graph.graph.get(group) or {})
        for name, key in keys_of(record).items() if written or group != "demand" else ():
            if (value := written.get(name, key.default)) is not None:
                text = value if isinstance(value, str) else inline(value)
                rows.append([f"{group}.{name}", text, "given" if name in written else "default", key.meaning])
    rows = [[*row[:-1], row[-1].replace("`", "")] for row in rows]
    return Table("Settings", _texts("Setting", "Value", "From", "Meaning"), rows)


def _element_defaults(network: Network) -> Table:
    elements = [(kind, keys) for _, kind, keys in nodes_of(network)]
    elements += [(kind, keys) for _, kind, _, _, keys in links_of(network)]
    rows = []
    for kind, count in Counter(kind for kind, _ in elements).items():
        written = Counter(name for other, keys in elements if other == kind for name in keys)
        taken = [
            f"{name} {key.default}" + (f" (in {count - written[name]})" if written[name] else "")
            for name, key in keys_of(BY_KIND[kind]).items()
            if key.default is not None and written[name] < count
        ]
        if taken:
            rows.append([BY_KIND[kind].section, str(count), "; ".join(taken)])
    columns = [*_texts("Elements"), Column("Count"), *_texts("Keys that were left to their defaults")]
    return Table("Defaults", columns, rows)


def _conduits(findings: Findings) -> Iterator[Pipe | Fitting]:
    return (link for link in findings.model.links.values() if isinstance(link, Pipe | Fitting))


def _pipes(findings: Findings) -> Table:
    model, display = findings.model, findings.display
    own, built_in = model.settings.catalogue.materials or {}, material_names()
    walls: dict[tuple[str, float, str], dict[str, None]] = {}
    for link in _conduits(findings):
        key = (material_name(model, link), round(model.conduits[link.id].bore, 6), size_label(model, link.id, display))
        walls.setdefault(key, {})[wall_phrase(findings, link)] = None
    rows = []
    for (name, bore, size), each in sorted(walls.items()):
        described = material(name).description if name in built_in else ""
        source = f"{described}, with the input's changes" if described and name in own else described or GIVEN
        wall = "; ".join(list(each)[:4]) + (f"; and {len(each) - 4} more" if len(each) > 4 else "")
        rows.append([name, size, display.number(bore, "bore"), wall, source])
    columns = [*_texts("Material", "Size"), Column("Bore", display.symbol("bore")), *_texts("Wall", "Catalogue")]
    used = {link.material for link in _conduits(findings)}.intersection(built_in)
    note = f"A bore or wall that a pipe gives replaces the catalogue's. {source_of_table('materials')}."
    return Table("Pipe data", columns, rows, [note] if used else [])


def _fittings(findings: Findings) -> Table:
    model, display, table = findings.model, findings.display, findings.model.settings.method.fittings
    own = model.settings.catalogue.fittings or {}
    rows = {}
    for link in _conduits(findings):
        for each in (conduit := model.conduits[link.id]).fittings:
            source = GIVEN if each.name in own else f"The {table} table" if each.length else CRANE
            row = (
                *(each.name, material_name(model, link), size_label(model, link.id, display)),
                *(("", f"{each.k:.2f}") if each.k else (display.number(each.length, "length"), "")),
                source + (f", for want of a length in the {table} table" if each.fallback else ""),
            )
            rows[row] = (*row[:2], conduit.bore)
    columns = [*_texts("Fitting", "Material", "Size"), Column("Length", display.symbol("length")), Column("K")]
    return Table("Loss of one fitting", [*columns, *_texts("Source")], sorted(rows, key=rows.__getitem__))


def _fixtures(findings: Findings) -> Table:
    settings, display = findings.model.settings, findings.display
    names = {name for node in findings.model.nodes.values() if isinstance(node, Outlet) for name in fixtures_of(node)}
    known, own = fixture_catalogue(settings), settings.catalogue.fixtures or {}
    rows = []
    for name in sorted(names):
        fixture = known[name]
        flow = demand_method(settings).fixture_flow(fixture) or fixture.flow
        limits = [display.number(pressure, "pressure") for pressure in (fixture.min_pressure, fixture.max_pressure)]
        units = "-" if fixture.units is None else f"{fixture.units:g}"
        rows.append([name, units, display.number(flow, "flow"), *limits, GIVEN if name in own else "The fixture table"])
    columns = [*_texts("Fixture"), Column("Units"), Column("Flow", display.symbol("flow"))]
    columns += [Column(heading, display.symbol("pressure")) for heading in ("Least", "Most")]
    sources = ["fixtures"] if settings.method.fixture_loads == "handbook" else ["fixtures", "fixtures-ipc"]
    notes = [
        "A flow or limit that an outlet gives replaces the fixture's.",
        *(f"Source: {source_of_table(each)}." for each in sources),
    ]
    return Table("Fixture data", [*columns, *_texts("Source")], rows, notes)
