"""What the page's script needs to light any node's path and show its worksheet.

Paths share their first links, so they are sent as one tree, with one worksheet row for each link. The page then grows
with the network, and not with the outlets times the length of their paths.
"""

from typing import Any

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks.table import is_on_node
from netpump.analysis.findings import Findings
from netpump.analysis.runs import Run
from netpump.analysis.worksheet import worksheet
from netpump.model.elements import Pump
from netpump.views.phrases import Advice, row_details
from netpump.views.result.worksheet import worksheet_cells, worksheet_columns

NONE = -1


def path_data(result: Assessment, advice: Advice) -> dict[str, Any]:
    """Nodes and links are lists by position, as the diagram numbers them. Heads are in the user's unit."""
    findings = result.findings
    display, failures = findings.display, _failures(result, advice)
    feeds, returns = _feeds(findings), _returns(findings)
    details: dict[str, int] = {}
    return {
        "columns": [[column.heading, column.unit] for column in worksheet_columns(display)],
        "unit": display.symbol("head"),
        "nodes": [_node(findings, i, feeds[i], returns[i]) for i in range(len(findings.model.nodes))],
        "links": _links(findings, details),
        "details": list(details),
        "failures": failures,
    }


def _node(findings: Findings, i: int, feed: int, onward: int) -> list[Any]:
    display, id = findings.display, findings.system.node_ids[i]
    node, draw, pressure = findings.model.nodes[id], findings.model.draws.get(id), float(findings.pressure[i])
    heads = [_head(findings, float(head)) for head in (findings.state.head[i], node.elevation)]
    state = "cut off" if np.isnan(pressure) else display.text(pressure, "pressure")
    if draw and draw.min_pressure is not None and getattr(node, "status", "open") == "open":
        state += f"; needs {display.text(draw.min_pressure, 'pressure')}"
    return [id, node.kind, node.label or "", feed, onward, *heads, state]


def _links(findings: Findings, details: dict[str, int]) -> list[list[Any]]:
    """Each link is taken along its flow. `details` collects the texts that like links share."""
    system, count = findings.system, len(findings.model.links)
    signs = np.where(findings.state.flow[:count] < 0, -1, 1)
    signs[system.pumps] = 1
    losses = (signs * findings.headloss[:count]).tolist()
    every = Run(None, 0, 0, list(enumerate(signs.tolist())), losses, 0.0, 0.0, 0.0, source=0)
    links = []
    for i, row in enumerate(worksheet(findings, every)):
        link, ends = row.link, [int(system.start[i]), int(system.end[i])]
        if signs[i] < 0:
            ends.reverse()
        detail = details.setdefault("; ".join(row_details(findings, row)), len(details))
        kind = "terminal" if i in findings.operation.plant.terminals else link.kind
        cells = worksheet_cells(findings, row)[1 : None if isinstance(link, Pump) else -1]
        links.append([link.id, kind, link.label or "", *ends, _head(findings, row.loss), detail, "|".join(cells)])
    return links


def _head(findings: Findings, head: float) -> float | None:
    return None if np.isnan(head) else round(findings.display.value(head, "head"), 6)


def _feeds(findings: Findings) -> list[int]:
    """The link by which each node's path reaches it: its largest inflow."""
    paths, reached = findings.runs.paths, findings.runs.origins.copy()
    feeds = [NONE] * len(findings.model.nodes)
    for node in range(len(feeds)):
        if not reached[node] and not np.isnan(findings.state.head[node]):
            for link, sign in paths.back(node, reached) or ():
                end = (findings.system.end if sign > 0 else findings.system.start)[link]
                feeds[end], reached[end] = link, True
    return feeds


def _returns(findings: Findings) -> list[int]:
    """The link by which each node past a terminal is left, on the way back to a pump or a tank."""
    system, paths = findings.system, findings.runs.paths
    reached, onward = paths.supply.copy(), [NONE] * len(findings.model.nodes)
    reached[system.start[system.pumps]] = True
    for terminal in findings.operation.plant.terminals:
        past = (system.end if findings.state.flow[terminal] >= 0 else system.start)[terminal]
        for link, sign in paths.onward(int(past), reached) or ():
            start = (system.start if sign > 0 else system.end)[link]
            onward[start], reached[start] = link, True
    return onward


def _failures(result: Assessment, advice: Advice) -> list[list[Any]]:
    model = result.findings.model
    return [
        [check.id, is_on_node(check, model), check.message, list(advice.get((check.kind, check.id), ()))]
        for check in result.checks
        if not check.ok
    ]
