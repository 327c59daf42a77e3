"""A result's pumps, terminals, nodes and links as tables."""

from typing import assert_never

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.findings import Findings
from netpump.errors import listing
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
    Tank,
    Valve,
)
from netpump.solver.coefficients import total_length
from netpump.solver.state import STATUS_NAMES
from netpump.views.phrases import size_label
from netpump.views.table import Column, Extent, Table

# A balancing valve with less than this to burn, in m, is shown as open.
_OPEN = 5e-3


def pump_table(result: Assessment, extent: Extent) -> Table:
    display = result.findings.display
    columns = [Column("Pump", is_text=True), Column("Running"), Column("Flow", display.symbol("flow"))]
    columns += [
        Column("Head", display.symbol("head")),
        Column("Shaft", display.symbol("power")),
        Column("NPSHa", display.symbol("head")),
        Column("Case", is_text=True),
    ]
    ids, note = extent.telling(list(result.pumps), [-pump.flow for pump in result.pumps.values()], "largest flow")
    rows = []
    for id in ids:
        pump = result.pumps[id]
        point = [display.number(pump.flow, "flow"), display.number(pump.head, "head")]
        rows.append(
            [
                id,
                str(pump.running),
                *point,
                display.number(pump.shaft_power, "power"),
                display.number(pump.npsha, "head"),
                pump.case,
            ]
        )
    return Table(f"Pumps{note}", columns, rows)


def balancing_table(result: Assessment, extent: Extent) -> Table:
    findings, display = result.findings, result.findings.display
    terminals = [findings.system.link_ids[link] for link in sorted(findings.operation.plant.terminals)]
    links = {id: result.findings_of(id).link(id) for id in terminals}
    spare = {id: link.balancing_head for id, link in links.items() if link.balancing_head is not None}
    ids, note = extent.telling(list(spare), list(spare.values()), "least to spare")
    columns = [Column("Terminal", is_text=True), Column("Flow", display.symbol("flow"))]
    columns += [Column("Balancing drop", display.symbol("head")), Column("Kv", "m³/h")]
    rows = []
    for id in ids:
        flow, kv = abs(links[id].flow), links[id].balancing_kv
        rows.append(
            [
                id,
                display.number(flow, "flow"),
                display.number(spare[id], "head"),
                f"{kv:.2f}" if kv and spare[id] >= _OPEN else links[id].status,
            ]
        )
    elsewhere = [id for id in ids if result.findings_of(id) is not findings]
    notes = [f"With no draw-off, in the case circulation: {listing(elsewhere)}."] if elsewhere else []
    return Table(f"Balancing{note}", columns, rows, notes)


def node_table(findings: Findings, extent: Extent) -> Table:
    display, model = findings.display, findings.model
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
        rows.append(
            [
                id,
                display.number(node.elevation, "length"),
                display.number(figures.head, "head"),
                "cut off" if figures.pressure is None else display.number(figures.pressure, "pressure"),
                *needs_cells,
                display.number(figures.demand - figures.diversity, "flow") if _exchanges_liquid(node) else "",
            ]
        )
    return Table(f"Nodes{note}", columns, rows)


def _exchanges_liquid(node: AnyNode) -> bool:
    """Whether liquid enters or leaves the network at a node."""
    match node:
        case Tank() | Main() | Outlet():
            return True
        case Junction():
            return False
        case _:
            assert_never(node)


def link_table(findings: Findings, extent: Extent, wide: bool = False) -> Table:
    """`wide` adds what each link joins and is made of, which a terminal has no room for."""
    display, model = findings.display, findings.model
    every = [id for id, link in model.links.items() if not isinstance(link, Pump)]
    speeds = np.nan_to_num(findings.velocity[[findings.system.link_at[id] for id in every]])
    ids, note = extent.telling(every, (-speeds).tolist(), "highest velocity")
    length = display.symbol("length")
    columns = [Column("Link", is_text=True), Column("Towards", is_text=True), Column("Size")]
    if wide:
        columns.insert(1, Column("From", is_text=True))
        columns += [Column("Pipe", length), Column("+Fitt.", length)]
    columns += [Column("Flow", display.symbol("flow")), Column("Vel.", display.symbol("velocity"))]
    columns += [Column("Loss", display.symbol("head")), Column("Status", is_text=True) if wide else Column("")]
    return Table(f"Links{note}", columns, [_link_row(findings, model.links[id], wide) for id in ids])


def _link_row(findings: Findings, link: AnyLink, wide: bool) -> list[str]:
    """The link is taken along its flow."""
    display, figures = findings.display, findings.link(link.id)
    sign = -1 if figures.flow < 0 else 1
    upstream, downstream = (link.start, link.end) if sign > 0 else (link.end, link.start)
    size = size_label(findings.model, link.id, display)
    return [
        link.id,
        *([upstream, downstream, size, *_lengths(findings, link)] if wide else [downstream, size]),
        display.number(sign * figures.flow, "flow"),
        "" if figures.velocity is None else display.number(figures.velocity, "velocity"),
        display.number(figures.headloss and sign * figures.headloss, "head"),
        "" if figures.status == STATUS_NAMES[0] else figures.status,
    ]


def _lengths(findings: Findings, link: AnyLink) -> list[str]:
    """The straight length, and the equivalent length of the fittings."""
    match link:
        case Pipe() | Fitting():
            fittings = total_length(findings.model, link) - link.straight_length
            return [findings.display.number(length, "length") for length in (link.straight_length, fittings)]
        case Equipment() | Valve() | Pump():
            return ["", ""]
        case _:
            assert_never(link)
