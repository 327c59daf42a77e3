"""The working that leads from a load to its design flow. Its values come from the functions that networks use."""

from dataclasses import replace

import numpy as np

from netpump.analysis.design_flows import flows_by_sort
from netpump.catalogue.fixtures import simultaneous_share
from netpump.design.working import Term, Working, term, total
from netpump.model.demand.load import Load
from netpump.model.demand.methods import demand_method
from netpump.model.settings import DEMAND_METHODS, Method, Settings
from netpump.physics.demand import HOUSING, housing_flow


def housing_term(dwellings: float) -> Term:
    """The BL housing formula, written out for a number of dwellings."""
    _, factor, exponent = [row for row in HOUSING if row[0] <= dwellings][-1]
    return Term(float(housing_flow(np.array(dwellings))), (f"{factor:g} × {dwellings:g}^{exponent:g} L/min",))


def share_term(count: float, flush_valves: bool) -> Term:
    """The share of `count` fixtures that run at once."""
    return term(float(simultaneous_share(np.array(count), flush_valves)), "ratio")


def method_name(method: Method) -> str:
    """The name under which a demand method is compared with the others, such as "hunter-ipc"."""
    return demand_method(Settings(method=method)).name


def method_variants(method: Method) -> dict[str, Method]:
    """`method` with each demand method in turn, its own among them, by `method_name`."""
    methods = (demand_method(Settings(method=replace(method, demand=name))) for name in DEMAND_METHODS)
    return {method_name(variant): variant for each in methods for variant in each.variants()}


def design_flow(working: Working, load: Load, in_full: float, settings: Settings) -> Term:
    """Add the steps from `load` to its design flow to `working`, and return that flow.

    `in_full` is a fixed flow in m³/s, which is added. The last step is named after the method, as in `hunter_flow`.
    """
    name = method_name(settings.method)
    _, by_units, counted = flows_by_sort(np.array([load]).T, settings)[:, 0].tolist()
    prefix, parts = f"{name}: " if load.units or counted else "", []
    if load.units:
        column = "flush-valve" if load.flush_valves else "flush-tank"
        parts.append((f"{load.units:g} fixture units on Hunter's {column} curve", term(by_units, "flow")))
    if counted:
        lines = demand_method(settings).working(load, counted)
        parts += [(line.label, Term(line.flow, line.formula)) for line in lines]
    if load.dwellings:
        parts.append((f"{load.dwellings:g} dwellings by the BL formula", housing_term(load.dwellings)))
    if in_full:
        parts.append(("flows drawn in full", term(in_full, "flow")))
    if len(parts) > 1:
        flows = [working.step("", prefix + label, formula, "flow") for label, formula in parts]
        parts = [("in all", total(flows))]
    label, formula = parts[0] if parts else ("nothing draws", term(0.0, "flow"))
    return working.step(f"{name.replace('-', '_')}_flow", prefix + label, formula, "flow")
