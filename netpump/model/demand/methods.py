"""The demand methods. Each class holds all that netpump knows of one: its flow, working, warnings and description.

To add a method, add its name to `settings.DemandMethodName` and its class here. Flows are in m³/s.

A method deals with the fixtures that it counts. Under every method, dwellings go by the BL housing formula, and loads
known only in fixture units go by Hunter's curve; those flows are added to the method's.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isclose
from typing import NamedTuple, assert_never

import numpy as np

from netpump.catalogue import tables
from netpump.catalogue.fixtures import Fixture, simultaneous_share
from netpump.errors import listing
from netpump.model.demand.load import Load, Loads
from netpump.model.settings import Method, Settings
from netpump.physics import Floats
from netpump.physics.demand import DIN_1988, DIN_1988_MOST, din_1988_flow


class WorkingLine(NamedTuple):
    """One line of working. Each part of `formula` is text, or an SI number with the measure to show it in."""

    label: str
    flow: float
    formula: tuple[str | tuple[float, str], ...]


@dataclass(frozen=True)
class DemandMethod(ABC):
    """A way to find the design flow of fixtures that do not all run at once."""

    settings: Settings

    @property
    @abstractmethod
    def description(self) -> str:
        """The formula in a sentence, for a report's table of methods."""

    @property
    @abstractmethod
    def source(self) -> str | None:
        """Where the formula comes from, or None if it needs no source."""

    @abstractmethod
    def flow(self, loads: Loads) -> Floats:
        """The design flow of the counted fixtures in each load."""

    @abstractmethod
    def working(self, load: Load, flow: float) -> list[WorkingLine]:
        """Lines that add up to `flow`, which is the design flow of the counted fixtures in `load`."""

    @property
    def name(self) -> str:
        """Its name where methods are compared."""
        return self.settings.method.demand

    def variants(self) -> list[Method]:
        """The settings under which it is shown where methods are compared."""
        return [self.settings.method]

    def fixture_flow(self, fixture: Fixture) -> float | None:
        """The flow at which it counts one fixture. With None, the fixture's units go by Hunter's curve."""
        return fixture.flow

    def warnings(self, loads: Mapping[str, Load], fixtures: Sequence[Fixture]) -> Iterator[str]:
        """What it cannot take as written. `loads` are by outlet, and `fixtures` are the built-in ones in use."""
        if by_units := [id for id, load in loads.items() if load.units]:
            yield (
                f"{self.name} needs each fixture's flow; loads known only in fixture units go by Hunter's curve, "
                f"and are added, at {listing(by_units)}"
            )


class Hunter(DemandMethod):
    """Every fixture goes by its fixture units on Hunter's curve, so none is counted."""

    description = "Hunter's curve, linear between its rows, on the flush-valve column where a flush valve lies beyond."

    @property
    def source(self) -> str:
        return tables.source("hunter")

    @property
    def name(self) -> str:
        table = self.settings.method.fixture_loads
        return "hunter" if table == "handbook" else f"hunter-{table}"

    def variants(self) -> list[Method]:
        """One for each table of fixture units. A supply of only hot or only cold water keeps its own table."""
        method, whole_supply = self.settings.method, ("handbook", "ipc")
        if method.fixture_loads not in whole_supply:
            return [method]
        return [replace(method, fixture_loads=table) for table in whole_supply]

    def fixture_flow(self, fixture: Fixture) -> None:
        return None

    def flow(self, loads: Loads) -> Floats:
        return np.zeros_like(loads.units)

    def working(self, load: Load, flow: float) -> list[WorkingLine]:
        return []

    def warnings(self, loads: Mapping[str, Load], fixtures: Sequence[Fixture]) -> Iterator[str]:
        unlisted = [fixture.name for fixture in fixtures if not fixture.in_ipc]
        if unlisted and self.settings.method.fixture_loads != "handbook":
            yield f"the IPC has no load for {listing(unlisted)}, so the handbooks' whole fixture units stand"


class SimultaneousUse(DemandMethod):
    """Q = ΣQ × the share of that many fixtures that run at once, for flush valves and for the rest."""

    description = (
        "The sum of the fixtures' flows × the share that runs at once, flush valves apart from the rest; "
        "never under the largest fixture."
    )

    @property
    def source(self) -> str:
        return tables.source("simultaneous-use")

    def flow(self, loads: Loads) -> Floats:
        valves = loads.valve_flow * simultaneous_share(loads.valve_count, flush_valves=True)
        others = loads.other_flow * simultaneous_share(loads.other_count, flush_valves=False)
        return np.maximum(valves, loads.largest_valve) + np.maximum(others, loads.largest_other)

    def working(self, load: Load, flow: float) -> list[WorkingLine]:
        groups = (
            ("flush valves", True, load.valve_count, load.valve_flow, load.largest_valve),
            ("fixtures with no flush valve", False, load.other_count, load.other_flow, load.largest_other),
        )
        lines = []
        for group, flush_valves, count, total, largest in groups:
            if count:
                share = float(simultaneous_share(np.array(count), flush_valves))
                line = WorkingLine(f"{count:g} {group}", total * share, ((total, "flow"), " × ", (share, "ratio")))
                lines.append(_within_bounds(line, max(line.flow, largest)))
        return lines


class Din1988(DemandMethod):
    """The peak flow of DIN 1988-300; see `physics.demand.din_1988_flow`."""

    description = "a·(ΣQ)^b − c in L/s, with a, b and c by the kind of building; never under the largest fixture."
    source = "DIN 1988-300"

    @property
    def building(self) -> str:
        building = self.settings.method.building or self.settings.limits.building or "homes"
        return "homes" if building in ("house", "apartment") else building

    def fixture_flow(self, fixture: Fixture) -> float | None:
        return fixture.din_flow or fixture.flow

    def flow(self, loads: Loads) -> Floats:
        largest = np.maximum(loads.largest_valve, loads.largest_other)
        return din_1988_flow(loads.valve_flow + loads.other_flow, largest, self.building)

    def working(self, load: Load, flow: float) -> list[WorkingLine]:
        a, b, c = DIN_1988[self.building]
        litres = 1000 * (load.valve_flow + load.other_flow)
        label = f"{load.valve_count + load.other_count:g} fixtures, {self.building}"
        line = WorkingLine(label, (a * litres**b - c) / 1000, (f"{a:g} × {litres:.6g}^{b:g} − {c:g} L/s",))
        return [_within_bounds(line, flow)]

    def warnings(self, loads: Mapping[str, Load], fixtures: Sequence[Fixture]) -> Iterator[str]:
        yield from super().warnings(loads, fixtures)
        if unlisted := [fixture.name for fixture in fixtures if fixture.flow and not fixture.din_flow]:
            yield (
                f"netpump has no DIN flow for {listing(unlisted)}, so the handbooks' flow stands, which is usually "
                "higher; give your own in catalogue.fixtures"
            )
        if sum(load.valve_flow + load.other_flow for load in loads.values()) > DIN_1988_MOST:
            yield f"the fixtures' flows add up to more than the {1000 * DIN_1988_MOST:g} L/s that din-1988 covers"


class AllAtOnce(DemandMethod):
    """Q = ΣQ."""

    description = "Every fixture runs at once."
    source = None

    def flow(self, loads: Loads) -> Floats:
        return loads.valve_flow + loads.other_flow

    def working(self, load: Load, flow: float) -> list[WorkingLine]:
        return [WorkingLine(f"all {load.valve_count + load.other_count:g} fixtures at once", flow, ((flow, "flow"),))]


def demand_method(settings: Settings) -> DemandMethod:
    """The method that `method.demand` names."""
    match settings.method.demand:
        case "hunter":
            return Hunter(settings)
        case "simultaneous":
            return SimultaneousUse(settings)
        case "din-1988":
            return Din1988(settings)
        case "sum":
            return AllAtOnce(settings)
        case unknown:
            assert_never(unknown)


def _within_bounds(line: WorkingLine, flow: float) -> WorkingLine:
    """The line, or the bound that replaces it where its formula does not give `flow`."""
    if isclose(line.flow, flow, rel_tol=1e-9):
        return line
    bound = "the largest fixture, as the formula gives less" if flow > line.flow else "all at once"
    return WorkingLine(f"{line.label}; {bound}", flow, ((flow, "flow"),))
