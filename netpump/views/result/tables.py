"""A result's pumps, terminals, nodes and links as tables."""

import numpy as np

from netpump.analysis.findings import Findings
from netpump.model.elements import Fitting, Link, Outlet, Pipe, Pump
from netpump.solver.coefficients import total_length
from netpump.solver.state import STATUS_NAMES
from netpump.views.phrases import size_label
from netpump.views.table import Column, Extent, Table


def pump_table(findings: Findings, extent: Extent) -> Table:
    display = findings.display
    columns = [Column("Pump", is_text=True), Column("Running"), Column("Flow", display.symbol("flow"))]
    columns += [
        Column("Head", display.symbol("head")),
        Column("Shaft", display.symbol("power")),
        Column("NPSHa", display.symbol("head")),
    ]
    ids, note = extent.telling(list(findings.pumps), [-pump.flow for pump in findings.pumps.values()], "largest flow")
    rows = []
    for id in ids:
        pump = findings.pumps[id]
        point = [display.number(pump.flow, "flow"), display.number(pump.head, "head")]
        rows.append(
            [
                id,
                str(pump.running),
                *point,
                display.number(pump.shaft_power, "power"),
                display.number(pump.npsha, "head"),
            ]
        )
    return Table(f"Pumps{note}", columns, rows)


def balancing_table(findings: Findings, extent: Extent) -> Table:
    display, ids = (
        findings.display,
        [findings.system.link_ids[link] for link in sorted(findings.operation.plant.terminals)],
    )
    links = {id: link for id in ids if (link := findings.link(id)).balancing_head is not None}
    ids, note = extent.telling(list(links), [link.balancing_head for link in links.values()], "least to spare")
    columns = [Column("Terminal", is_text=True), Column("Flow", display.symbol("flow"))]
    columns += [Column("Balancing drop", display.symbol("head")), Column("Kv", "m³/h")]
    rows = [
        [
            id,
            display.number(abs(link.flow), "flow"),
            display.number(link.balancing_head, "head"),
            f"{kv:.2f}" if kv else "open",
        ]
        for id, link, kv in ((id, links[id], links[id].balancing_kv) for id in ids)
    ]
    return Table(f"Balancing{note}", columns, rows)


def node_table(findings: Findings, extent: Extent) -> Table:
    display, model, system = findings.display, findings.model, findings.system
    needs = zip(findings.runs.needs.each, (findings.runs.margins * model.ambient.weight).tolist(), strict=True)
    margins = {need.id: margin for need, margin in needs if need.terminal is None}
    ranks = [np.nan_to_num(margins[id], nan=-np.inf) if id in margins else np.inf for id in model.nodes]
    if not margins:
        ranks = np.nan_to_num(findings.pressure[: len(ranks)], nan=np.inf).tolist()
    ids, note = extent.telling(list(model.nodes), ranks, "least margin" if margins else "lowest pressure")
    pressure = display.symbol("pressure")
    columns = [
        Column("Node", is_text=True),
        Column("Elevation", display.symbol("length")),
        Column("Head", display.symbol("head")),
    ]
    columns += [Column("Pressure", pressure), Column("Needs", pressure), Column("Margin", pressure)]
    columns.append(Column("Draws", display.symbol("flow")))
    rows = []
    for id in ids:
        node, figures, draw = model.nodes[id], findings.node(id), model.draws.get(id)
        needs_cells = (
            [display.number(p, "pressure") for p in (draw.min_pressure, margins[id])]
            if draw and id in margins
            else ["", ""]
        )
        draws = isinstance(node, Outlet) or system.node_at[id] in system.supplies
        rows.append(
            [
                id,
                display.number(node.elevation, "length"),
                display.number(figures.head, "head"),
                "cut off" if figures.pressure is None else display.number(figures.pressure, "pressure"),
                *needs_cells,
                display.number(figures.demand - figures.diversity, "flow") if draws else "",
            ]
        )
    return Table(f"Nodes{note}", columns, rows)


def link_table(findings: Findings, extent: Extent, wide: bool = False) -> Table:
    """`wide` adds what each link joins and is made of, which a terminal has no room for."""
    display, model = findings.display, findings.model
    every = [id for id, link in model.links.items() if not isinstance(link, Pump)]
    speeds = np.nan_to_num(findings.velocity[[findings.system.link_at[id] for id in every]])
    ids, note = extent.telling(every, (-speeds).tolist(), "highest velocity")
    columns = [
        Column("Link", is_text=True),
        Column("Towards", is_text=True),
        Column("Size"),
        Column("Flow", display.symbol("flow")),
    ]
    columns += [Column("Vel.", display.symbol("velocity")), Column("Loss", display.symbol("head")), Column("")]
    rows = []
    for id in ids:
        link, figures = model.links[id], findings.link(id)
        sign = -1 if figures.flow < 0 else 1
        rows.append(
            [
                id,
                link.end if sign > 0 else link.start,
                size_label(model, id, display),
                display.number(sign * figures.flow, "flow"),
                "" if figures.velocity is None else display.number(figures.velocity, "velocity"),
                display.number(figures.headloss and sign * figures.headloss, "head"),
                "" if figures.status == STATUS_NAMES[0] else figures.status,
            ]
        )
    if wide:
        lengths = [Column(heading, display.symbol("length")) for heading in ("Pipe", "+Fitt.")]
        columns[1:3] = [Column("From", is_text=True), columns[1], columns[2], *lengths]
        columns[-1] = Column("Status", is_text=True)
        for row, link in zip(rows, map(model.links.__getitem__, ids), strict=True):
            row[1:3] = [link.start if row[1] == link.end else link.end, *row[1:3], *_lengths(findings, link)]
    return Table(f"Links{note}", columns, rows)


def _lengths(findings: Findings, link: Link) -> list[str]:
    if not isinstance(link, Pipe | Fitting):
        return ["", ""]
    straight = link.length if isinstance(link, Pipe) else 0.0
    return [
        findings.display.number(length, "length")
        for length in (straight, total_length(findings.model, link) - straight)
    ]
