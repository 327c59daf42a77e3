"""The fires that a system is designed for: hydrants together, a sprinkler design area, or what the file has open."""

from dataclasses import dataclass

from netpump.design.fire.design_areas import DesignAreas
from netpump.design.fire.flow_model import FireFlowModel
from netpump.design.fire.groups import GroupSearch, Trials, flow_groups
from netpump.design.fire.results import Search
from netpump.design.fire.setup import FireSetup, Group, PumpHeads, fire_outlets, hydrant_setup
from netpump.design.studies.batch import Batch
from netpump.errors import InputError
from netpump.model.elements import Outlet
from netpump.model.resolve import Model
from netpump.units.display import Display
from netpump.units.kinds import Kind, Spelling, fold

_DENSITY_UNITS = {
    "mm/min": "millimeter/minute",
    "L/min/m2": "liter/minute/meter**2",
    "lpm/m2": "liter/minute/meter**2",
    "L/(min m2)": "liter/minute/meter**2",
    "gpm/ft2": "gallon/minute/foot**2",
    "gpm/sf": "gallon/minute/foot**2",
}
# Flow for each unit of floor area. In SI it is in m/s.
DISCHARGE_DENSITY = Kind(
    "discharge density",
    "mm/min",
    ("meter/second",),
    {fold(text): Spelling(text, pint) for text, pint in _DENSITY_UNITS.items()},
)


class HydrantFires(GroupSearch):
    """Fires that each open `size` hydrants. The smaller groups that the search passes through are left out."""

    def run(self, batch: Batch[FireFlowModel], heads: PumpHeads) -> Trials:
        return {group: trial for group, trial in super().run(batch, heads).items() if len(group) == self.size}


@dataclass(frozen=True, slots=True)
class ListedFires:
    """Fires whose `groups` are known from the start, and are all flowed. `method` says how they were chosen."""

    setup: FireSetup
    groups: list[Group]
    method: str

    def first_guess(self) -> Group:
        """The last of the groups with the highest outlet, which is often the worst."""
        nodes = self.setup.model.nodes
        return max(reversed(self.groups), key=lambda group: max(nodes[id].elevation for id in group))

    def run(self, batch: Batch[FireFlowModel], heads: PumpHeads) -> Trials:
        return flow_groups(batch, "Areas", self.groups, heads)

    def summary(self, trials: Trials) -> Search:
        size = max(len(group) for group in self.groups)
        return Search(size=size, tried=len(trials), possible=len(self.groups), exhaustive=True, method=self.method)


def design_fires(
    model: Model,
    together: int | None,
    most_groups: int,
    area: float | None,
    coverage: float | None,
    density: float | None,
) -> HydrantFires | ListedFires:
    """The fires that the options ask for. `area` and `coverage` are in m², and `density` is in m/s."""
    if together is not None and (area or density):
        raise InputError("give together for hydrants, or area and density for sprinklers; add hoses to those with hose")
    if bool(coverage) != bool(area or density):
        raise InputError("coverage, the floor area of one sprinkler, goes with area or density: each needs the other")
    if together is not None:
        if not fire_outlets(model, "hydrant"):
            raise InputError("together: no outlet has a hydrant fixture; `netpump hydrants --flow` draws at junctions")
        return HydrantFires(hydrant_setup(model), together, most_groups)

    sprinklers = fire_outlets(model, "sprinkler")
    if coverage and not sprinklers:
        raise InputError("no outlet has `fixture: sprinkler`")
    ids = sprinklers if area else _open_fire_outlets(model)
    sprinkler_flow = density * coverage if density and coverage else 0.0
    setup = FireSetup(model, {id: _minimum_pressure(model, id, sprinkler_flow) for id in ids})
    if not (area and coverage):
        return ListedFires(setup, [tuple(ids)], "the outlets are those that the file has open")

    areas = DesignAreas(model, sprinklers, area, coverage)
    spacing = Display(model.settings.units).text(areas.spacing, "length")
    method = (
        f"{areas.count} sprinklers, up to {areas.per_row} on each branch line at {spacing} apart, "
        "were flowed at each position along and across the lines"
    )
    return ListedFires(setup, areas.groups, method)


def _open_fire_outlets(model: Model) -> list[str]:
    """The open hydrants and sprinklers. In a file with no fire fixture, any open outlet with a flow or a nozzle."""
    has_fire_fixtures = any(draw.fire for draw in model.draws.values())
    ids = []
    for id, draw in model.draws.items():
        node = model.nodes[id]
        is_open = isinstance(node, Outlet) and node.status == "open"
        if is_open and (draw.fire or not has_fire_fixtures) and (draw.flow > 0 or draw.k_factor):
            ids.append(id)
    if not ids:
        raise InputError("no fire outlet is open: open some, or give --together for hydrants or --area for sprinklers")
    return ids


def _minimum_pressure(model: Model, id: str, sprinkler_flow: float) -> float:
    """The pressure that an outlet needs, in Pa: its own minimum, and for a sprinkler enough to give `sprinkler_flow`.

    A nozzle gives q = K·√p, so it needs p = (q / K)², with q in m³/s and K in m³/s per √Pa. Here q is what the outlet's
    fixed flow, if it has one, leaves to the nozzle.
    """
    draw = model.draws[id]
    for_density = 0.0
    if draw.fire == "sprinkler" and sprinkler_flow > draw.flow * (1 + 1e-9):
        if not draw.k_factor:
            raise InputError([model.problem(model.nodes[id], "its flow is short of the density; give a k_factor")])
        for_density = ((sprinkler_flow - draw.flow) / draw.k_factor) ** 2
    return max(draw.min_pressure or 0.0, for_density)
