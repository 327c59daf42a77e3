"""`Result`, and the `Solver` that makes it."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, TypeVar

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import (
    IndexRun,
    LinkResult,
    NodeResult,
    PumpResult,
    in_quantities,
)
from netpump.analysis.operation import Plant
from netpump.errors import InputError
from netpump.model.collector import without_collection
from netpump.model.network import Network
from netpump.model.resolve import resolve

Figures = TypeVar("Figures")


class Result(Assessment):
    """A solved network. Its quantities, paths and checks are made when they are first asked for."""

    @property
    def nodes(self) -> Mapping[str, NodeResult]:
        return ById(self.findings.model.nodes, self.findings.node)

    @property
    def links(self) -> Mapping[str, LinkResult]:
        """Every link, pumps too."""
        return ById(self.findings.model.links, self.findings.link)

    @property
    def pumps(self) -> Mapping[str, PumpResult]:
        return ById(self.findings.model.pumps, self.findings.pumps.__getitem__)

    @property
    def index_run(self) -> IndexRun | None:
        return self.findings.index_run and in_quantities(self.findings.index_run)

    def to_pandas(self, table: str = "nodes", units: str | None = None) -> Any:
        """`nodes`, `links`, `pumps`, `checks`, `worksheet` or `bill` as a DataFrame, with the unit in each heading.

        `units` is `metric`, `si`, `us` or `jis`; by default the network's own. Needs `netpump[pandas]`.
        """
        from netpump.views.result.frames import data_frame

        return data_frame(self, table, units)

    def __repr__(self) -> str:
        failed = sum(not check.ok for check in self.checks)
        return f"<Result: {failed} of {len(self.checks)} checks fail>" if failed else "<Result: every check passes>"

    def _repr_html_(self) -> str:
        from netpump.views.result.notebook import result_html

        return result_html(self)


class Solver:
    """A network checked, brought to arrays and ordered once, for many solves.

    It does not see later changes to the graph.
    """

    @without_collection()
    def __init__(self, network: Network) -> None:
        self._plant = Plant(resolve(network))

    def solve(self) -> Result:
        """What the flows and pressures come to. A pump with no curve runs at its duty."""
        return Result(self._plant.at_design(at_duty=False))

    def duty(self) -> Result:
        """What each pump must deliver for every outlet and terminal to have its design flow."""
        return Result(self._plant.at_design(at_duty=True))


def solve(network: Network) -> Result:
    """What the flows and pressures come to. A pump with no curve runs at its duty."""
    return Solver(network).solve()


def duty(network: Network) -> Result:
    """What each pump must deliver for every outlet and terminal to have its design flow."""
    return Solver(network).duty()


def result_of(assessment: Assessment) -> Result:
    """The public face of an assessment."""
    result = Result.__new__(Result)
    vars(result).update(vars(assessment))
    return result


def assessment_of(result: Result) -> Assessment:
    """A result in SI, for the rest of netpump."""
    if not isinstance(result, Result):
        raise InputError(f"expected the Result of solve or duty, not {type(result).__name__}")
    return result


class ById(Mapping[str, Figures]):
    """Figures that are worked out, and given their units, as each is asked for."""

    def __init__(self, ids: Collection[str], figures: Callable[[str], Any]) -> None:
        self._ids = ids
        self._figures: Callable[[str], Any] = figures

    def __getitem__(self, id: str) -> Figures:
        return in_quantities(self._figures(id))

    def __iter__(self) -> Iterator[str]:
        return iter(self._ids)

    def __len__(self) -> int:
        return len(self._ids)

    def __repr__(self) -> str:
        return f"<{len(self)} results by id>"
