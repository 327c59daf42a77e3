"""Which outlets a fire study flows, and what each of them needs. Flows are in m³/s and pressures in Pa."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from netpump.errors import InputError
from netpump.model.elements import Junction
from netpump.model.resolve import Model

# The ids of outlets that flow at the same time.
Group = tuple[str, ...]
# The head, in m, at which each pump with neither a curve nor a control is held, by link index.
PumpHeads = Mapping[int, float]


@dataclass(frozen=True, slots=True)
class FireSetup:
    """What a fire study is asked to do. It is all that a worker process needs to solve the study's cases.

    Attributes:
        model: The network as the user wrote it.
        minimums: The outlets to flow, each with the pressure that it needs while it flows.
        are_fire_outlets: True if they are hydrants or sprinklers, which are shut until their turn. False if they are
            ordinary nodes, which keep their demand and draw the fire flow as well.
        flow: What each draws, in place of its own flow or nozzle.
        min_pressure_elsewhere: A pressure that every other node must keep.
        hose_flows: Flows that are drawn in every case, by node.
    """

    model: Model
    minimums: dict[str, float]
    are_fire_outlets: bool = True
    flow: float | None = None
    min_pressure_elsewhere: float | None = None
    hose_flows: dict[str, float] = field(default_factory=dict)

    @property
    def shut_outlets(self) -> list[str]:
        """The outlets that are shut until their turn."""
        return list(self.minimums) if self.are_fire_outlets else []

    @property
    def has_test_flow(self) -> bool:
        """Whether a hydrant draws anything in its turn. If not, the study only finds the available flow."""
        return self.are_fire_outlets or bool(self.flow)


def fire_outlets(model: Model, kind: Literal["hydrant", "sprinkler"]) -> list[str]:
    """The ids of the outlets with a fixture of this kind."""
    return [id for id, draw in model.draws.items() if draw.fire == kind]


def hydrant_setup(
    model: Model,
    flow: float | None = None,
    residual: float | None = None,
    min_pressure_elsewhere: float | None = None,
) -> FireSetup:
    """The setup that flows every hydrant. In a network with no hydrant fixture, every junction and outlet is one.

    A hydrant needs its own minimum pressure. It needs the `residual` too, unless it draws its fixture's own flow.
    """
    fixtures = fire_outlets(model, "hydrant")
    ids = fixtures or [id for id, node in model.nodes.items() if isinstance(node, Junction)]
    if not ids:
        raise InputError("the network has no junction or outlet to draw from")
    if flow is None and not fixtures and residual is None:
        raise InputError(
            "no outlet has a hydrant fixture, so every junction and outlet is a hydrant: "
            "give --flow to draw at each, or --residual to find the flow available"
        )
    dry = [id for id in fixtures if not (model.draws[id].flow > 0 or model.draws[id].k_factor)]
    if dry and flow is None:
        raise InputError(model.problem(model.nodes[id], "draws nothing; give it a flow or a k_factor") for id in dry)

    draws_own_flow = bool(fixtures) and flow is None
    minimums = {}
    for id in ids:
        own = model.draws[id].min_pressure if id in model.draws else None
        needed = [own] if draws_own_flow else [own, residual]
        minimums[id] = max((pressure for pressure in needed if pressure is not None), default=0.0)
    return FireSetup(model, minimums, bool(fixtures), flow, min_pressure_elsewhere)
