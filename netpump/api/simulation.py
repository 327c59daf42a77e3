"""`simulate`, and the `Simulation` that it returns."""

from collections.abc import Mapping
from typing import Any

from netpump.analysis.checks import Check
from netpump.analysis.over_time.energy import PumpUse
from netpump.analysis.over_time.simulation import History, LinkSeries, NodeSeries, read_duration
from netpump.analysis.progress import Progress
from netpump.analysis.verdict import Verdict
from netpump.api.records import with_units
from netpump.api.result import ById
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.units.registry import Q_, Quantity


class Simulation:
    """A network over time. Each series runs over `times`; totals and checks take in every step between them too."""

    def __init__(self, history: History) -> None:
        self._history = history

    @property
    def duration(self) -> Quantity:
        """The time that was simulated."""
        return Q_(float(self._history.duration), "second")

    @property
    def verdict(self) -> Verdict:
        """`"pass"` or `"fail"`, as `ok` says; but `"not-calculated"` where nothing ever flows and no check fails."""
        return self._history.verdict

    @property
    def times(self) -> Quantity:
        """The reporting times, from the start."""
        return Q_(self._history.times.astype(float), "second")

    @property
    def nodes(self) -> Mapping[str, NodeSeries]:
        """The series of every node, by id."""
        return ById(self._history.model.nodes, self._history.node)

    @property
    def links(self) -> Mapping[str, LinkSeries]:
        """The series of every link, pumps too, by id."""
        return ById(self._history.model.links, self._history.link)

    @property
    def pumps(self) -> Mapping[str, PumpUse]:
        """The energy, hours and starts of every pump or set, by id."""
        return {id: with_units(use) for id, use in self._history.pumps.items()}

    @property
    def energy(self) -> Quantity:
        """The energy that all the pumps use."""
        return Q_(self._history.energy, "joule")

    @property
    def peak_power(self) -> Quantity:
        """The most power that the pumps take together."""
        return Q_(self._history.peak_power, "watt")

    @property
    def cost(self) -> float | None:
        """The cost of the energy, with any demand charge; None where there is no tariff."""
        return self._history.cost

    @property
    def checks(self) -> list[Check]:
        """The checks of `solve`, each at its worst step. Its message gives the time."""
        return self._history.checks

    @property
    def ok(self) -> bool:
        """Whether every check passes."""
        return self._history.ok

    @property
    def warnings(self) -> list[str]:
        """What deserves a look, though it fails no check."""
        return self._history.warnings

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        return self._history.to_dict()

    def __repr__(self) -> str:
        failed = sum(not check.ok for check in self.checks)
        return f"<Simulation of {self._history.duration / 3600:g} h: {failed} of {len(self.checks)} checks fail>"


def simulate(
    network: Network, duration: Quantity | str | None = None, *, progress: Progress | None = None
) -> Simulation:
    """Step a network through time, as its tanks fill and drain and its patterns, controls and rules act.

    Args:
        network: The network, which is not changed.
        duration: How long to run, such as "48 h". By default the network's `time.duration`, or else a day.
        progress: Called after each step with what is running, the seconds done and the seconds in all.

    Raises:
        NoSolutionError: If a step has no solution. Its message gives the time.
    """
    return Simulation(History(resolve(network), read_duration(duration), progress))
