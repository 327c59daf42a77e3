"""A network at a share of its design demand."""

from dataclasses import replace

from netpump.analysis.assessment import Assessment
from netpump.analysis.cases.peak import run_peak
from netpump.analysis.operation import Plant
from netpump.errors import NoSolutionError
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.physics.roots import find_changes
from netpump.solver.schedule import fixed_flows
from netpump.solver.state import Conditions

# A changeover is found to within this share of the design demand.
_RATIO_TOLERANCE = 1e-5


def at_peak(network: Network) -> Network:
    """The network with each pattern of demand held at its highest factor. A solve would take its first factor."""
    model = resolve(network)
    demand_patterns = {pattern for *_, pattern in fixed_flows(model) if pattern is not None}
    if not demand_patterns:
        return network
    patterns = {
        name: [max(factors)] if name in demand_patterns else factors
        for name, factors in (model.settings.patterns or {}).items()
    }
    return network.with_changes({"patterns": patterns})


class PartLoad:
    """Solves a network with every design flow, fixed flow and nozzle scaled by one ratio. Solves are remembered."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._peak = run_peak(plant, at_duty=False)
        self._solved = {1.0: Assessment(self._peak)}

    def at(self, ratio: float) -> Assessment:
        """The network at this share of its design demand, from 0 to 1."""
        if ratio not in self._solved:
            try:
                operation = self.plant.run(self._conditions_at(ratio), near=self._peak.state)
            except NoSolutionError as error:
                raise NoSolutionError(f"at {100 * ratio:.3g} % of the demand, {error}", error.elements) from None
            self._solved[ratio] = Assessment(replace(operation, draw_off=ratio > 0))
        return self._solved[ratio]

    def staging(self, id: str, ratio: float) -> tuple[int, bool]:
        """How many pumps of a set run, and whether they hold its control."""
        findings = self.at(ratio).findings
        return findings.pumps[id].running, findings.system.link_at[id] not in findings.operation.short

    def changeovers(self, id: str, ratios: list[float]) -> list[tuple[float, float]]:
        """The ratios just below and just above each point where a set starts or stops a pump, or runs out of speed."""
        return find_changes(lambda ratio: self.staging(id, ratio), ratios, _RATIO_TOLERANCE)

    def _conditions_at(self, ratio: float) -> Conditions:
        conditions = self.plant.conditions()
        conditions.demand = ratio * self._peak.conditions.demand
        nozzles = list(self.plant.system.nozzle_of.values())
        if nozzles and ratio:
            # A nozzle loses h = k·Q², so k / ratio² passes that ratio of the flow at the same pressure.
            minor, typical = conditions.laws.minor.copy(), conditions.laws.typical.copy()
            minor[nozzles] /= ratio**2
            typical[nozzles] *= ratio
            conditions.laws = replace(conditions.laws, minor=minor, typical=typical)
        elif nozzles:
            conditions.forward[nozzles] = False
        return conditions
