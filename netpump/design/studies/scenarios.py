"""A network solved under several sets of changes, side by side: its scenarios, or a sweep over any values."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Generic

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import Check
from netpump.analysis.figures import Figure, LinkResult, NodeResult, PumpResult, figure
from netpump.analysis.operation import Plant
from netpump.analysis.progress import Progress
from netpump.analysis.verdict import Verdict, verdict_of_all
from netpump.design.studies.batch import Batch, Failure
from netpump.design.studies.study import Study
from netpump.design.studies.sweep_values import Changes, SweptValues, sweep_cases
from netpump.errors import InputError, listing, nearest, quoted
from netpump.model.network import Network
from netpump.model.resolve import Model, resolve
from netpump.solver.system import refuse_unsized

AS_WRITTEN = "as written"
# Enough chunks of cases to keep every core busy, each small enough to show progress.
_CHUNKS_WANTED, _MOST_CASES_AT_ONCE = 64, 16


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseResult(Generic[Figure]):
    """One case in brief.

    Attributes:
        ok: Whether it is solved, and every check passes.
        verdict: As `ok`, but "not-calculated" where nothing flows.
        index: The node or terminal at the end of the index run.
        margin: The least pressure that anything has to spare. None if nothing has a minimum.
        pumps: Every pump, by id.
        nodes: The nodes named in `show`, by id.
        links: The links named in `show`, by id.
        failed: The checks that fail.
        warnings: The warnings of this case.
        error: Why there is no solution, if there is none.
    """

    ok: bool
    verdict: Verdict = Verdict.FAIL
    index: str | None = None
    margin: Figure | None = figure("pa")
    pumps: Mapping[str, PumpResult[Figure]] = field(default_factory=dict)
    nodes: Mapping[str, NodeResult[Figure]] = field(default_factory=dict)
    links: Mapping[str, LinkResult[Figure]] = field(default_factory=dict)
    failed: list[Check] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    error: str | None = None


@dataclass(frozen=True, slots=True)
class ChangedNetworks:
    """A network, and the changes that make each case of it, by name."""

    network: Network
    changes: Mapping[str, Changes]
    at_duty: bool

    def assess(self, name: str) -> Assessment:
        """Solve one case."""
        if name not in self.changes:
            raise InputError(f"no case {quoted(name)}{nearest(name, self.changes)}")
        return _assess(self.network, self.changes[name], self.at_duty)


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class ComparisonRecord(Study, Generic[Figure]):
    """`cases` by name, in the order in which they were given. With `duty`, each is of the pumps' duty."""

    cases: Mapping[str, CaseResult[Figure]]
    duty: bool
    _cases: ChangedNetworks = field(compare=False)


def study_scenarios(
    network: Network,
    *,
    duty: bool = False,
    show: Iterable[str] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> ComparisonRecord[float]:
    """`netpump.compare_scenarios`, in SI."""
    model, scenarios = resolve(network), network.graph.graph.get("scenarios") or {}
    first = AS_WRITTEN
    while first in scenarios:
        first = f"({first})"
    changes: dict[str, Changes] = {first: {}} | {name: each or {} for name, each in scenarios.items()}
    return _compare(model, ChangedNetworks(network.copy(), changes, duty), show, executor, progress)


def study_sweep(
    network: Network,
    values: SweptValues,
    *,
    duty: bool = False,
    show: Iterable[str] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> ComparisonRecord[float]:
    """`netpump.sweep`, in SI."""
    model = resolve(network)
    cases = ChangedNetworks(network.copy(), sweep_cases(network, values), duty)
    return _compare(model, cases, show, executor, progress)


def _compare(
    model: Model, cases: ChangedNetworks, show: Iterable[str], executor: Executor | None, progress: Progress | None
) -> ComparisonRecord[float]:
    shown = _ids_to_show(model, show)
    if model.unsized():
        _refuse_unless_a_case_is_sized(model, cases)
    size = min(max(len(cases.changes) // _CHUNKS_WANTED, 1), _MOST_CASES_AT_ONCE)
    with Batch(Network.copy, cases.network, executor, progress) as batch:
        answers = batch.run("Cases", _solve_each, list(cases.changes.values()), size, cases.at_duty, shown)
    results: list[CaseResult[float]] = [
        CaseResult(ok=False, error=each.message) if isinstance(each, Failure) else each for each in answers
    ]
    in_every_case = [warning for warning in results[0].warnings if all(warning in each.warnings for each in results)]
    if not cases.at_duty and (unrated := [id for id, pump in model.pumps.items() if pump.performance is None]):
        in_every_case.append(
            f"a pump with no curve is sized anew in each case, so no case shows that one pump serves all: "
            f"{listing(unrated)}"
        )
    return ComparisonRecord(
        ok=all(each.ok for each in results),
        verdict=verdict_of_all([each.verdict for each in results]),
        warnings=[*in_every_case, *batch.warnings],
        title=model.settings.title,
        units=model.settings.units,
        cases=dict(zip(cases.changes, results, strict=True)),
        duty=cases.at_duty,
        _cases=cases,
    )


def _ids_to_show(model: Model, show: Iterable[str]) -> tuple[str, ...]:
    shown = (show,) if isinstance(show, str) else tuple(show)
    for id in shown:
        if id not in model.nodes and id not in model.links:
            raise InputError(f"show: nothing is named {quoted(id)}{nearest(str(id), [*model.nodes, *model.links])}")
    return shown


def _refuse_unless_a_case_is_sized(model: Model, cases: ChangedNetworks) -> None:
    """`auto` sizes are bad input, as they are to `solve`, unless some case gives them all a size."""
    for changes in cases.changes.values():
        with suppress(InputError):
            if not resolve(cases.network.with_changes(changes)).unsized():
                return
    refuse_unsized(model)


def _assess(network: Network, changes: Changes, at_duty: bool) -> Assessment:
    return Assessment.of(Plant(resolve(network.with_changes(changes))), at_duty)


def _solve_each(
    network: Network, cases: Sequence[Changes], at_duty: bool, shown: Sequence[str]
) -> list[CaseResult[float]]:
    return [_in_brief(_assess(network, changes, at_duty), shown) for changes in cases]


def _in_brief(assessment: Assessment, shown: Sequence[str]) -> CaseResult[float]:
    findings = assessment.findings
    run = findings.index_run
    return CaseResult(
        ok=assessment.ok,
        verdict=assessment.verdict,
        index=run.index if run else None,
        margin=run.margin if run else None,
        pumps=assessment.pumps,
        nodes={id: findings.node(id) for id in shown if id in findings.model.nodes},
        links={id: assessment.link(id) for id in shown if id in findings.model.links},
        failed=[check for check in assessment.checks if not check.ok],
        warnings=assessment.warnings,
    )
