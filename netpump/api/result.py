"""`Result`, and the `Solver` that makes it."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import Check
from netpump.analysis.figures import (
    IndexRun,
    LinkResult,
    NodeResult,
    PumpResult,
    in_quantities,
)
from netpump.analysis.operation import Plant
from netpump.analysis.verdict import Verdict
from netpump.errors import InputError
from netpump.model.collector import without_collection
from netpump.model.network import Network
from netpump.model.resolve import resolve

if TYPE_CHECKING:
    import pandas

Figures = TypeVar("Figures")


class Result:
    """A solved network. Its quantities, paths and checks are made when they are first asked for."""

    def __init__(self, assessment: Assessment) -> None:
        self._assessment, self._findings = assessment, assessment.findings

    @property
    def ok(self) -> bool:
        """Whether every check passes."""
        return self._assessment.ok

    @property
    def verdict(self) -> Verdict:
        """`"pass"` or `"fail"`, as `ok` says; but `"not-calculated"` where nothing flows and no check fails."""
        return self._assessment.verdict

    @property
    def cases(self) -> list[str]:
        """The names of the cases that were solved. Each check and each pump names one as its `case`."""
        return list(self._assessment.cases)

    @property
    def nodes(self) -> Mapping[str, NodeResult]:
        """Each node's head, pressure and demand at the peak, by id."""
        return ById(self._findings.model.nodes, self._findings.node)

    @property
    def links(self) -> Mapping[str, LinkResult]:
        """Each link's flow and loss at the peak, by id. The pumps are among them."""
        return ById(self._findings.model.links, self._assessment.link)

    @property
    def pumps(self) -> Mapping[str, PumpResult]:
        """Each pump's duty or operating point, with its power, suction and run, by id."""
        return ById(self._findings.model.pumps, self._assessment.pumps.__getitem__)

    @property
    def index_run(self) -> IndexRun | None:
        """The run to the least margin in the network. None where there is no minimum and no pump."""
        return in_quantities(run) if (run := self._findings.index_run) else None

    @property
    def checks(self) -> list[Check]:
        """Every check, passed or failed."""
        return self._assessment.checks

    @property
    def warnings(self) -> list[str]:
        """What was assumed, or looks doubtful. A warning fails no check."""
        return self._assessment.warnings

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        return self._assessment.to_dict()

    def to_pandas(self, table: str = "nodes", units: str | None = None) -> "pandas.DataFrame":
        """`nodes`, `links`, `pumps`, `checks`, `worksheet` or `bill` as a DataFrame, with the unit in each heading.

        `units` is `metric`, `si`, `us` or `jis`; by default the network's own. Needs `netpump[pandas]`.
        """
        from netpump.views.result.frames import data_frame

        return data_frame(self._assessment, table, units)

    def __repr__(self) -> str:
        if self.verdict is Verdict.NOT_CALCULATED:
            return "<Result: not calculated, since nothing flows>"
        failed = sum(not check.ok for check in self.checks)
        return f"<Result: {failed} of {len(self.checks)} checks fail>" if failed else "<Result: every check passes>"

    def _repr_html_(self) -> str:
        from netpump.views.result.notebook import result_html

        return result_html(self._assessment)


class Solver:
    """A network checked, brought to arrays and ordered once, for many solves.

    It does not see later changes to the graph. Several threads may use one at the same time.
    """

    @without_collection()
    def __init__(self, network: Network) -> None:
        self._plant = Plant(resolve(network))

    def solve(self) -> Result:
        """What the flows and pressures come to. A pump with no curve runs at its duty."""
        return Result(Assessment.of(self._plant, at_duty=False))

    def duty(self) -> Result:
        """What each pump must deliver for every outlet and terminal to have its design flow."""
        return Result(Assessment.of(self._plant, at_duty=True))


def solve(network: Network) -> Result:
    """What the flows and pressures come to. A pump with no curve runs at its duty."""
    return Solver(network).solve()


def duty(network: Network) -> Result:
    """What each pump must deliver for every outlet and terminal to have its design flow."""
    return Solver(network).duty()


def assessment_of(result: Result) -> Assessment:
    """A result in SI, for the rest of netpump."""
    if not isinstance(result, Result):
        raise InputError(f"expected the Result of solve or duty, not {type(result).__name__}")
    return result._assessment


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
