"""`Result`, and the `Solver` that makes it."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property
from importlib import import_module
from typing import Any

from netpump.analysis.checks import NETWORK_CHECKS
from netpump.analysis.figures import (
    Check,
    Figures,
    IndexRun,
    LinkResult,
    NodeResult,
    PumpResult,
    in_json,
    in_quantities,
)
from netpump.analysis.findings import Findings
from netpump.analysis.notes import network_warnings
from netpump.analysis.operation import Operation, Plant
from netpump.analysis.pumps.checks import PUMP_CHECKS
from netpump.analysis.pumps.warnings import pump_warnings
from netpump.errors import InputError
from netpump.model.collector import without_collection
from netpump.model.input_warnings import input_warnings
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.model.settings import FORMAT_VERSION


class Result:
    """A solved network. Its quantities, paths and checks are made when they are first asked for."""

    def __init__(self, operation: Operation) -> None:
        self._findings = Findings(operation)

    @property
    def nodes(self) -> Mapping[str, NodeResult]:
        return ById(self._findings.model.nodes, self._findings.node)

    @property
    def links(self) -> Mapping[str, LinkResult]:
        """Every link, pumps too."""
        return ById(self._findings.model.links, self._findings.link)

    @property
    def pumps(self) -> Mapping[str, PumpResult]:
        return ById(self._findings.model.pumps, self._findings.pumps.__getitem__)

    @property
    def index_run(self) -> IndexRun | None:
        return self._findings.index_run and in_quantities(self._findings.index_run)

    @cached_property
    @without_collection()
    def checks(self) -> list[Check]:
        findings = self._findings
        on_pumps = (each for id in findings.pumps for check in PUMP_CHECKS for each in check(findings, id))
        return [*on_pumps, *(each for check in NETWORK_CHECKS for each in check(findings))]

    @property
    def ok(self) -> bool:
        """Whether every check passes."""
        return all(check.ok for check in self.checks)

    @cached_property
    def warnings(self) -> list[str]:
        findings = self._findings
        on_pumps = (warning for id in findings.pumps for warning in pump_warnings(findings, id))
        every = (*findings.model.warnings, *input_warnings(findings.model), *findings.operation.notes, *on_pumps)
        return list(dict.fromkeys((*every, *network_warnings(findings))))

    @without_collection()
    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        findings = self._findings
        return {
            "netpump": FORMAT_VERSION,
            "ok": self.ok,
            "nodes": {id: in_json(findings.node(id)) for id in findings.model.nodes},
            "links": {id: in_json(findings.link(id)) for id in findings.model.links},
            "pumps": {id: in_json(pump) for id, pump in findings.pumps.items()},
            "index_run": findings.index_run and in_json(findings.index_run),
            "checks": [in_json(check) for check in self.checks],
            "warnings": list(self.warnings),
        }

    def to_pandas(self, table: str = "nodes", units: str | None = None) -> Any:
        """`nodes`, `links`, `pumps`, `checks`, `worksheet` or `bill` as a DataFrame, with the unit in each heading.

        `units` is `metric`, `si`, `us` or `jis`; by default the network's own. Needs `netpump[pandas]`.
        """
        return import_module("netpump.views.result.frames").data_frame(self, table, units)

    def __repr__(self) -> str:
        failed = sum(not check.ok for check in self.checks)
        return f"<Result: {failed} of {len(self.checks)} checks fail>" if failed else "<Result: every check passes>"

    def _repr_html_(self) -> str:
        # Jupyter asks the result itself, which may not import the views that stand above it.
        return import_module("netpump.views.result.notebook").result_html(self)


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


def findings_of(result: Result) -> Findings:
    """A result's figures in SI, for the rest of netpump."""
    if not isinstance(result, Result):
        raise InputError(f"expected the Result of solve or duty, not {type(result).__name__}")
    return result._findings


class ById(Mapping[str, Figures]):
    """Figures that are worked out, and given their units, as each is asked for."""

    def __init__(self, ids: Collection[str], figures: Callable[[str], Figures]) -> None:
        self._ids = ids
        self._figures: Callable[[str], Figures] = figures

    def __getitem__(self, id: str) -> Figures:
        return in_quantities(self._figures(id))

    def __iter__(self) -> Iterator[str]:
        return iter(self._ids)

    def __len__(self) -> int:
        return len(self._ids)

    def __repr__(self) -> str:
        return f"<{len(self)} results by id>"
