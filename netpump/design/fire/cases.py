"""The fires that a system is designed for: hydrants together, a sprinkler design area, or what the file has open."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from netpump.design.fire.design_areas import DesignAreas
from netpump.design.fire.groups import GroupSearch, Search, Tried, flow_each
from netpump.design.fire.hydrants import fire_outlets, highest, hydrant_setup
from netpump.design.fire.rig import Group, Heads, Rig, Setup
from netpump.design.studies.batch import Batch
from netpump.design.studies.study import read_option
from netpump.errors import InputError
from netpump.model.elements import Outlet
from netpump.model.resolve import Model
from netpump.units import kinds
from netpump.units.display import Display
from netpump.units.kinds import Kind, Spelling, fold

_DENSITIES = {
    "mm/min": "millimeter/minute",
    "L/min/m2": "liter/minute/meter**2",
    "lpm/m2": "liter/minute/meter**2",
    "L/(min m2)": "liter/minute/meter**2",
    "gpm/ft2": "gallon/minute/foot**2",
    "gpm/sf": "gallon/minute/foot**2",
}
_DENSITY = Kind(
    "discharge density",
    "mm/min",
    ("meter/second",),
    {fold(text): Spelling(text, pint) for text, pint in _DENSITIES.items()},
)


@dataclass(frozen=True, slots=True)
class FireCases:
    """`first` is a guess at the worst group. `searcher` gives the study to run on a batch, and what to say of it."""

    setup: Setup
    first: Group
    searcher: Callable[[Batch[Rig]], tuple[Callable[[Heads], Tried], Callable[[Tried], Search]]]


def fire_cases(
    model: Model, together: int | None, most_groups: int, area: Any, coverage: Any, density: Any
) -> FireCases:
    area, coverage = (read_option(name, x, kinds.AREA, model) for name, x in (("area", area), ("coverage", coverage)))
    density = read_option("density", density, _DENSITY, model)
    if together is not None and (area or density):
        raise InputError("give together for hydrants, or area and density for sprinklers; add hoses to those with hose")
    if bool(coverage) != bool(area or density):
        raise InputError("coverage, the floor area of one sprinkler, goes with area or density: each needs the other")
    if together is not None:
        return _hydrants(model, together, most_groups)
    sprinklers = fire_outlets(model, "sprinkler")
    if coverage and not sprinklers:
        raise InputError("no outlet has `fixture: sprinkler`")
    minimums = _minimums(model, sprinklers if area else _open(model), (density or 0.0) * (coverage or 0.0))
    if not (area and coverage):
        return _listed(Setup(model, minimums), [tuple(minimums)], "the outlets are those that the file has open")
    areas, display = DesignAreas(model, sprinklers, area, coverage), Display(model.settings.units)
    method = (
        f"{areas.count} sprinklers, up to {areas.along} on each branch line at {display.text(areas.spacing, 'length')} "
        "apart, were flowed at each position along and across the lines"
    )
    return _listed(Setup(model, minimums), areas.groups, method)


def _hydrants(model: Model, together: int, most_groups: int) -> FireCases:
    if not fire_outlets(model, "hydrant"):
        raise InputError("together: no outlet has a hydrant fixture; `netpump hydrants --flow` draws at junctions")
    setup = hydrant_setup(model, None, None, None)

    def searcher(batch: Batch[Rig]) -> Any:
        search = GroupSearch(batch, together, most_groups)
        return lambda heads: {g: trial for g, trial in search.run(heads).items() if len(g) == together}, search.summary

    return FireCases(setup, highest(setup, together), searcher)


def _listed(setup: Setup, groups: list[Group], method: str) -> FireCases:
    count = len(groups)
    search = Search(size=max(map(len, groups)), tried=count, possible=count, exhaustive=True, method=method)
    first = max(reversed(groups), key=lambda group: max(setup.model.nodes[id].elevation for id in group))
    return FireCases(
        setup, first, lambda batch: (lambda heads: flow_each(batch, "Areas", groups, heads), lambda _: search)
    )


def _open(model: Model) -> list[str]:
    """The open fire outlets; in a file that marks none, those with a flow or a nozzle."""
    marked = any(draw.fire for draw in model.draws.values())
    chosen = [
        id
        for id, draw in model.draws.items()
        if isinstance(node := model.nodes[id], Outlet) and node.status == "open" and (draw.fire or not marked)
        if draw.flow > 0 or draw.k_factor
    ]
    if not chosen:
        raise InputError("no fire outlet is open: open some, or give --together for hydrants or --area for sprinklers")
    return chosen


def _minimums(model: Model, ids: list[str], least_flow: float) -> dict[str, float]:
    """A sprinkler needs its own minimum, and the pressure (q/K)² that gives the density over its coverage."""
    minimums = {}
    for id in ids:
        draw, for_density = model.draws[id], 0.0
        if draw.fire == "sprinkler" and least_flow > draw.flow * (1 + 1e-9):
            if not draw.k_factor:
                raise InputError([model.problem(model.nodes[id], "its flow is short of the density; give a k_factor")])
            for_density = ((least_flow - draw.flow) / draw.k_factor) ** 2
        minimums[id] = max(draw.min_pressure or 0.0, for_density)
    return minimums
