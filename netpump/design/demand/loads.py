"""The working from a load to its design flow. The values come from the functions that networks use."""

from dataclasses import replace

import numpy as np

from netpump.analysis.design_flows import din_building, flows_by_sort
from netpump.catalogue.fixtures import simultaneous_share
from netpump.design.working import Term, Working, term, total
from netpump.model.elements.draws import Load
from netpump.model.settings import Method, Settings
from netpump.physics.demand import DIN_1988, HOUSING, housing_flow


def housing_term(dwellings: float) -> Term:
    _, factor, exponent = [row for row in HOUSING if row[0] <= dwellings][-1]
    return Term(float(housing_flow(np.array(dwellings))), (f"{factor:g} × {dwellings:g}^{exponent:g} L/min",))


def share_term(count: float, flush_valves: bool) -> Term:
    return term(float(simultaneous_share(np.array(count), flush_valves)), "ratio")


def method_name(method: Method) -> str:
    """The method, with the table of fixture units where that matters and is not the handbooks'."""
    by_ipc = method.demand == "hunter" and method.fixture_loads != "handbook"
    return f"hunter-{method.fixture_loads}" if by_ipc else method.demand


def method_variants(method: Method) -> dict[str, Method]:
    """Every method by name, the given one among them. Hunter's curve comes with each table of fixture units.

    A supply of only hot or only cold water stays so.
    """
    whole = method.fixture_loads in ("handbook", "ipc")
    variants = [replace(method, demand="hunter", fixture_loads=loads) for loads in ("handbook", "ipc") if whole]
    variants += [replace(method, demand=demand) for demand in ("hunter", "simultaneous", "din-1988", "sum")]
    return {method_name(variant): variant for variant in variants}


def design_flow(working: Working, load: Load, in_full: float, settings: Settings) -> Term:
    """Write the steps to the flow of `load` with `in_full` m³/s on top, as the figure named after the method."""
    name = method_name(settings.method)
    _, by_units, counted = flows_by_sort(np.array([load]).T, settings)[:, 0].tolist()
    prefix, parts = f"{name}: " if load.units or counted else "", []
    if load.units:
        column = "flush-valve" if load.flush_valves else "flush-tank"
        parts.append((f"{load.units:g} fixture units on Hunter's {column} curve", term(by_units, "flow")))
    if counted:
        parts += _counted(load, counted, settings)
    if load.dwellings:
        parts.append((f"{load.dwellings:g} dwellings by the BL formula", housing_term(load.dwellings)))
    if in_full:
        parts.append(("flows drawn in full", term(in_full, "flow")))
    if len(parts) > 1:
        flows = [working.step("", prefix + label, formula, "flow") for label, formula in parts]
        parts = [("in all", total(flows))]
    label, formula = parts[0] if parts else ("nothing draws", term(0.0, "flow"))
    return working.step(f"{name.replace('-', '_')}_flow", prefix + label, formula, "flow")


def _counted(load: Load, flow: float, settings: Settings) -> list[tuple[str, Term]]:
    count, all_at_once = load.valve_count + load.other_count, load.valve_flow + load.other_flow
    if settings.method.demand == "sum":
        return [(f"all {count:g} fixtures at once", term(flow, "flow"))]
    if settings.method.demand == "din-1988":
        a, b, c = DIN_1988[building := din_building(settings)]
        text = f"{a:g} × {1000 * all_at_once:.6g}^{b:g} − {c:g} L/s"
        formula = Term((a * (1000 * all_at_once) ** b - c) / 1000, (text,))
        return [_held(f"{count:g} fixtures, {building}", formula, flow)]
    groups = (
        ("flush valves", True, load.valve_count, load.valve_flow, load.largest_valve),
        ("fixtures with no flush valve", False, load.other_count, load.other_flow, load.largest_other),
    )
    parts = []
    for sort, flush_valves, count, all_at_once, largest in groups:
        if count:
            formula = term(all_at_once, "flow") * share_term(count, flush_valves)
            parts.append(_held(f"{count:g} {sort}", formula, max(formula.value, largest)))
    return parts


def _held(label: str, formula: Term, flow: float) -> tuple[str, Term]:
    """A formula, or the bound that replaces it."""
    if np.isclose(formula.value, flow, rtol=1e-9, atol=0):
        return label, formula
    bound = "the largest fixture, as the formula gives less" if flow > formula.value else "all at once"
    return f"{label}; {bound}", term(flow, "flow")
