"""A result's tables for pandas: unrounded numbers, with the unit in each heading."""

import dataclasses
import math
from collections.abc import Callable, Iterable
from enum import Enum
from typing import Any

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import Check
from netpump.analysis.figures import LinkResult, NodeResult, PumpResult
from netpump.analysis.worksheet import worksheet
from netpump.errors import InputError, nearest, quoted
from netpump.units.display import SYSTEMS, Display, Measure
from netpump.views.phrases import size_label
from netpump.views.result.bill import take_off
from netpump.views.result.worksheet import index_runs

# Each column's name with its measure, where it has one; and the rows, in SI.
Columns = dict[str, Measure | None]
Rows = tuple[Columns, Iterable[Iterable[Any]]]

_BY_SUFFIX: dict[str, Measure] = {"m": "head", "m3s": "flow", "pa": "pressure", "ms": "velocity", "w": "power"}


def data_frame(result: Assessment, table: str, units: str | None) -> Any:
    try:
        import pandas as pd
    except ImportError:
        raise ImportError('to_pandas needs pandas: pip install "netpump[pandas]"') from None
    if table not in _TABLES:
        raise InputError(f"no table is named {quoted(table)}{nearest(str(table), _TABLES)}")
    if units is not None and units not in SYSTEMS:
        raise InputError(f"unknown units {quoted(units)}{nearest(str(units), SYSTEMS)}")
    display = Display(units) if units else result.findings.display
    columns, rows = _TABLES[table](result, display)
    measures = list(columns.values())
    frame = pd.DataFrame(
        [[_shown(value, measure, display) for value, measure in zip(row, measures, strict=True)] for row in rows],
        columns=[f"{name} ({display.symbol(measure)})" if measure else name for name, measure in columns.items()],
    )
    return frame.set_index("id") if table in ("nodes", "links", "pumps") else frame


def _shown(value: Any, measure: Measure | None, display: Display) -> Any:
    if value is None:
        return math.nan
    if isinstance(value, Enum):
        return value.value
    return display.value(value, measure) if measure else value


def _figures(record: type) -> Columns:
    """A figure in a unit that no system of units changes keeps its JSON key."""
    suffixes = {field.name: field.metadata.get("suffix") for field in dataclasses.fields(record)}
    return {
        f"{name}_{suffix}" if suffix and suffix not in _BY_SUFFIX else name: _BY_SUFFIX.get(suffix or "")
        for name, suffix in suffixes.items()
    }


def _nodes(result: Assessment, display: Display) -> Rows:
    findings = result.findings
    rows = (
        [id, node.kind, node.elevation, *dataclasses.astuple(findings.node(id))]
        for id, node in findings.model.nodes.items()
    )
    return {"id": None, "kind": None, "elevation": "length", **_figures(NodeResult)}, rows


def _links(result: Assessment, display: Display) -> Rows:
    findings = result.findings
    rows = (
        [
            id,
            link.kind,
            link.start,
            link.end,
            size_label(findings.model, id, display),
            *dataclasses.astuple(result.link(id)),
        ]
        for id, link in findings.model.links.items()
    )
    return {**dict.fromkeys(("id", "kind", "from", "to", "size")), **_figures(LinkResult)}, rows


def _pumps(result: Assessment, display: Display) -> Rows:
    pumps = result.pumps
    return {"id": None, **_figures(PumpResult)}, ([id, *dataclasses.astuple(pump)] for id, pump in pumps.items())


def _checks(result: Assessment, display: Display) -> Rows:
    return _figures(Check), map(dataclasses.astuple, result.checks)


def _worksheet(result: Assessment, display: Display) -> Rows:
    figures: Columns = {"flow": "flow", "bore": "bore", "velocity": "velocity", "straight": "length"}
    figures |= {"total_length": "length", "gradient": "gradient", "k": None, "loss": "head", "running": "head"}
    rows = (
        [pump, row.link.id, size_label(findings.model, row.link.id, display), *(getattr(row, name) for name in figures)]
        for findings, run, pump in index_runs(result)
        for row in worksheet(findings, run)
    )
    names = {"straight": "length", "running": "running_loss"}
    return {"pump": None, "link": None, "size": None, **{names.get(n, n): m for n, m in figures.items()}}, rows


def _bill(result: Assessment, display: Display) -> Rows:
    items = take_off(result.findings.model, display)
    rows = ([item.group, item.name, item.material, item.size, count, length] for item, count, length in items)
    return {**dict.fromkeys(("item", "kind", "material", "size", "count")), "length": "length"}, rows


_TABLES: dict[str, Callable[[Assessment, Display], Rows]] = {
    "nodes": _nodes,
    "links": _links,
    "pumps": _pumps,
    "checks": _checks,
    "worksheet": _worksheet,
    "bill": _bill,
}
