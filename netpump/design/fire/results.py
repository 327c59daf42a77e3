"""What the fire studies return. Inside netpump the figures are SI numbers; `api.fire` gives them their units."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic

from netpump.analysis.checks import Check
from netpump.analysis.figures import Figure, PumpResult, Solved, figure
from netpump.design.studies.study import Study
from netpump.errors import InputError, nearest, quoted


@dataclass(frozen=True, slots=True, kw_only=True)
class HydrantResult(Generic[Figure]):
    """One hydrant, flowing alone. A pressure is None where the hydrant is cut off or the case has no solution.

    Attributes:
        static_pressure: With every hydrant shut.
        pressure: While it flows.
        flow: The fire flow, without the node's other demand.
        available_flow: The most flow that leaves the residual pressure. None if no residual was asked for, or if
            nothing limits the flow.
        ok: Whether the case is solved and passes every check.
        margin: The pressure that it has over what it needs.
        limited_by: The node that limits the available flow.
        lowest_node: The other node with the least pressure, if the other nodes must keep a minimum.
        lowest_pressure: The pressure at that node.
        failed: The checks that fail.
        error: Why the case has no solution.
    """

    static_pressure: Figure | None = figure("pa")
    pressure: Figure | None = figure("pa")
    flow: Figure | None = figure("m3s")
    available_flow: Figure | None = figure("m3s")
    ok: bool
    margin: Figure | None = figure("pa")
    limited_by: str | None = None
    lowest_node: str | None = None
    lowest_pressure: Figure | None = figure("pa")
    failed: list[Check]
    error: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Discharge(Generic[Figure]):
    """What one outlet of a group gets. Both are None in a case with no solution, and `pressure` if it is cut off."""

    pressure: Figure | None = figure("pa")
    flow: Figure | None = figure("m3s")


@dataclass(frozen=True, slots=True, kw_only=True)
class GroupResult(Generic[Figure]):
    """Fire outlets that flow together.

    Attributes:
        outlets: What each gets, by id.
        flow: Their total flow.
        margin: The least pressure that any of them has over what it needs. None if one is cut off.
        ok: Whether the case is solved and passes every check.
        failed: The checks that fail.
        error: Why the case has no solution.
    """

    outlets: Mapping[str, Discharge[Figure]]
    flow: Figure | None = figure("m3s")
    margin: Figure | None = figure("pa")
    ok: bool
    failed: list[Check]
    error: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Search:
    """How the worst group was looked for.

    `tried` of the `possible` groups of `size` outlets were flowed. `exhaustive` is true if that is all of them, and
    `method` says in words how they were chosen.
    """

    size: int
    tried: int
    possible: int
    exhaustive: bool
    method: str


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class HydrantStudyRecord(Study, Generic[Figure, Solved]):
    """See `netpump.HydrantStudy`, which explains each field."""

    hydrants: Mapping[str, HydrantResult[Figure]]
    residual: Figure | None = figure("pa")
    min_pressure: Figure | None = figure("pa")
    groups: list[GroupResult[Figure]]
    failing_groups: int
    search: Search | None
    _solve_worst_case: Callable[[], Solved] = field(compare=False)

    def worst_case(self) -> Solved:
        """The whole network with the worst group, or the worst hydrant, flowing: to draw, or to trace by hand."""
        return self._solve_worst_case()


@dataclass(frozen=True, slots=True, kw_only=True)
class Point(Generic[Figure]):
    """A point on the supply graph: a flow, and the pressure at the supply node."""

    flow: Figure = figure("m3s")
    pressure: Figure = figure("pa")


@dataclass(frozen=True, slots=True, kw_only=True)
class Supply(Generic[Figure]):
    """Supply against demand, at one node that all the fire flow passes.

    If a pump has no curve, then `available`, `margin` and `operating` are None, and `curve` is empty.

    Attributes:
        node: The id of the supply node.
        demand: The flow and the pressure that the worst case needs there.
        elevation_pressure: The pressure that just lifts water from the node to the highest open outlet.
        hose_flow: The part of the demand's flow that is drawn at the node itself.
        available: The pressure that the supply leaves at the demand's flow.
        margin: `available` less the demand's pressure.
        operating: Where the system runs on the supply as it is.
        curve: The supply's pressure, from no flow to past the demand.
    """

    node: str
    demand: Point[Figure]
    elevation_pressure: Figure = figure("pa")
    hose_flow: Figure = figure("m3s")
    available: Figure | None = figure("pa")
    margin: Figure | None = figure("pa")
    operating: Point[Figure] | None = None
    curve: list[Point[Figure]] = field(default_factory=list)


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class FireDutyRecord(Study, Generic[Figure, Solved]):
    """See `netpump.FireDuty`, which explains each field."""

    outlets: Mapping[str, Discharge[Figure]]
    flow: Figure = figure("m3s")
    greatest_flow: Figure = figure("m3s")
    pumps: Mapping[str, PumpResult[Figure]]
    pump_cases: Mapping[str, list[str]]
    supply: Supply[Figure] | None
    operation: GroupResult[Figure]
    duration: Figure | None = figure("s")
    volume: Figure | None = figure("m3")
    greatest_volume: Figure | None = figure("m3")
    search: Search
    checks: list[Check]
    _at_demand: Solved = field(compare=False)
    _in_operation: Solved = field(compare=False)
    _by_pump: Mapping[str, Solved] = field(compare=False)

    def worst_case(self, at_demand: bool = False) -> Solved:
        """The whole network, on the supply as it is or at the demand: to draw, or to trace by hand."""
        return self._at_demand if at_demand else self._in_operation

    def pump_case(self, id: str) -> Solved:
        """The whole network in one pump's own worst case, with that pump at its duty."""
        if id not in self._by_pump:
            raise InputError(f"no fire pump is named {quoted(id)}{nearest(str(id), self._by_pump)}")
        return self._by_pump[id]
