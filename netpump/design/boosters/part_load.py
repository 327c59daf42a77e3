"""A network at a share of its design demand."""

from dataclasses import replace
from itertools import pairwise

from netpump.analysis.assessment import Assessment
from netpump.analysis.operation import Plant
from netpump.api.result import Result
from netpump.errors import NoSolutionError
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.solver.schedule import fixed_flows

_RATIO_TOLERANCE = 1e-5


def at_peak(network: Network) -> Network:
    """The network with each pattern of demand held at its highest factor, since a solve takes the first."""
    model = resolve(network)
    used = {name for *_, name in fixed_flows(model)}
    if used <= {None}:
        return network
    patterns = (model.settings.patterns or {}).items()
    return network.with_changes({"patterns": {name: [max(each)] if name in used else each for name, each in patterns}})


class PartLoad:
    """Every design flow, fixed flow and nozzle scaled by one ratio. Each ratio is solved once."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self._peak = plant, plant.at_design(at_duty=False)
        self._solved = {1.0: Result(self._peak)}

    def at(self, ratio: float) -> Assessment:
        if ratio not in self._solved:
            conditions, nozzles = self.plant.conditions(), list(self.plant.system.nozzle_of.values())
            conditions.demand = ratio * self._peak.conditions.demand
            if nozzles and ratio:
                minor, typical = conditions.laws.minor.copy(), conditions.laws.typical.copy()
                minor[nozzles] /= ratio**2
                typical[nozzles] *= ratio
                conditions.laws = replace(conditions.laws, minor=minor, typical=typical)
            elif nozzles:
                conditions.forward[nozzles] = False
            try:
                self._solved[ratio] = Result(self.plant.run(conditions, near=self._peak.state))
            except NoSolutionError as error:
                raise NoSolutionError(f"at {100 * ratio:.3g} % of the demand, {error}", error.elements) from None
        return self._solved[ratio]

    def changes(self, id: str, ratios: list[float]) -> list[tuple[float, float]]:
        """The ratios on each side of every point where a set starts or stops a pump, or runs out of speed."""
        found, spans = [], list(pairwise(ratios))
        while spans:
            low, high = spans.pop()
            if self.stage(id, low) == self.stage(id, high):
                continue
            if high - low < _RATIO_TOLERANCE:
                found.append((low, high))
            else:
                spans += [(low, (low + high) / 2), ((low + high) / 2, high)]
        return sorted(found)

    def stage(self, id: str, ratio: float) -> tuple[int, bool]:
        """The pumps of a set that run, and whether they fall short of its control."""
        findings = self.at(ratio).findings
        return findings.pumps[id].running, findings.system.link_at[id] in findings.operation.short
