"""The kinds of node and link.

To add a kind, declare its class and add it to `AnyNode` or `AnyLink`. Code that treats the kinds differently matches on
those unions and ends in `assert_never`, so mypy then names each place that must handle it.
"""

from typing import Any, get_args

from netpump.model.elements.links import VALVE_TYPES, Equipment, Fitting, Link, Pipe, SizedLink, Valve, ValveType
from netpump.model.elements.nodes import Demand, Emitter, Junction, Main, Node, Outlet, Tank
from netpump.model.elements.pump import Control, ControlForm, Pump

__all__ = [
    "BY_KIND",
    "BY_SECTION",
    "LINK_KINDS",
    "LINK_TYPES",
    "NODE_KINDS",
    "NODE_TYPES",
    "VALVE_TYPES",
    "AnyLink",
    "AnyNode",
    "Control",
    "ControlForm",
    "Demand",
    "Emitter",
    "Equipment",
    "Fitting",
    "Junction",
    "Link",
    "Main",
    "Node",
    "Outlet",
    "Pipe",
    "Pump",
    "SizedLink",
    "Tank",
    "Valve",
    "ValveType",
]

AnyNode = Tank | Main | Junction | Outlet
AnyLink = Pipe | Fitting | Equipment | Valve | Pump
NODE_TYPES: tuple[type[AnyNode], ...] = get_args(AnyNode)
LINK_TYPES: tuple[type[AnyLink], ...] = get_args(AnyLink)
NODE_KINDS, LINK_KINDS = {node.kind for node in NODE_TYPES}, {link.kind for link in LINK_TYPES}
BY_KIND: dict[str, Any] = {node.kind: node for node in NODE_TYPES} | {link.kind: link for link in LINK_TYPES}
BY_SECTION: dict[str, Any] = {record.section: record for record in BY_KIND.values()}
