"""The model that is being restated."""

from collections import defaultdict
from collections.abc import Container
from functools import cached_property

from netpump.analysis.balancing import assumed_resistances
from netpump.analysis.cases.peak import run_peak
from netpump.analysis.operation import Operation, Plant
from netpump.errors import listing
from netpump.model.elements import AnyLink, AnyNode, Junction, Pipe
from netpump.model.resolve import Model
from netpump.model.settings import FrictionMethod
from netpump.physics import Floats

# EPANET needs every pipe to have a length, in m, and every valve a bore.
TOKEN_LENGTH, TOKEN_BORE = 0.001, 0.1


class Draft:
    """The `nodes` and `links` of `model` as restated so far, with notes on what changed. `friction` is EPANET's."""

    def __init__(self, model: Model, friction: FrictionMethod) -> None:
        self.model, self.friction, self.plant = model, friction, Plant(model)
        self.system = self.plant.system
        self.nodes: dict[str, AnyNode] = {}
        self.links: dict[str, AnyLink] = {}
        self._notes: dict[str, list[str]] = defaultdict(list)

    @cached_property
    def operation(self) -> Operation:
        """Solved only where something has to be frozen at its operating point."""
        return run_peak(self.plant, at_duty=False)

    def assumed_valve(self, link: int) -> float:
        """r of the valve that a pump with no curve is taken to have in this link, in h = r·Q²."""
        if self.plant.with_curve.issuperset(self.system.pumps):
            return 0.0
        return float(self._assumed_resistances[link])

    @cached_property
    def _assumed_resistances(self) -> Floats:
        return assumed_resistances(self.operation)

    def note(self, what: str, id: str) -> None:
        """Record a change to one element. Elements with the same change are listed together."""
        self._notes[what].append(id)

    def notes(self) -> list[str]:
        return [f"{what}: {listing(dict.fromkeys(ids))}" for what, ids in self._notes.items()]

    def new_node_id(self, wanted: str) -> str:
        return _unused(wanted, self.model.nodes, self.nodes)

    def new_link_id(self, wanted: str) -> str:
        return _unused(wanted, self.model.links, self.links)

    def add_junction(self, wanted: str, beside: AnyNode) -> str:
        id = self.new_node_id(wanted)
        self.nodes[id] = Junction(id=id, elevation=beside.elevation, position=beside.position)
        return id


def token_pipe(id: str, start: str, end: str, bore: float, k: float = 0.0) -> Pipe:
    """A pipe too short and smooth to lose anything but its `k`."""
    return Pipe(
        id=id, start=start, end=end, length=TOKEN_LENGTH, diameter=bore, k=k, c=150.0, roughness=1e-6, manning=0.009
    )


def _unused(wanted: str, *taken: Container[str]) -> str:
    while any(wanted in each for each in taken):
        wanted += "+"
    return wanted
