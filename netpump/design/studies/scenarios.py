"""A network solved under several sets of changes, side by side: its scenarios, or a sweep over any values."""

import re
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product, takewhile
from typing import Any

import numpy as np
import pint

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import Check, LinkResult, NodeResult, PumpResult, figure
from netpump.analysis.progress import Progress
from netpump.api.result import Result, Solver
from netpump.design.outcome import with_units
from netpump.design.studies.batch import Batch, Failure
from netpump.design.studies.study import Study
from netpump.errors import InputError, nearest, quoted
from netpump.model.changes import apply_changes
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.solver.system import refuse_unsized
from netpump.units.numbers import is_number
from netpump.units.registry import Quantity

AS_WRITTEN = "as written"
Changes = Mapping[str, Any]


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseResult:
    """One case in brief. `index` has the least `margin`; `nodes` and `links` hold the elements named in `show`.

    `failed` holds the checks that fail, and `error` says why a case has no solution.
    """

    ok: bool
    index: str | None = None
    margin: Quantity = figure("pa")
    pumps: Mapping[str, PumpResult[float]] = field(default_factory=dict)
    nodes: Mapping[str, NodeResult[float]] = field(default_factory=dict)
    links: Mapping[str, LinkResult[float]] = field(default_factory=dict)
    failed: list[Check] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    error: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Comparison(Study):
    """`cases` by name, in the order in which they were given."""

    cases: Mapping[str, CaseResult]
    duty: bool
    _bench: "_Bench" = field(compare=False)
    _changes: Mapping[str, Changes] = field(compare=False)

    def result(self, name: str) -> Result:
        """One case in full, solved again."""
        if name not in self._changes:
            raise InputError(f"no case {quoted(name)}{nearest(name, self._changes)}")
        return self._bench.solve(self._changes[name])


def compare_scenarios(
    network: Network,
    *,
    duty: bool = False,
    show: Iterable[str] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Solve the network as written and under each of its scenarios; with `duty`, find the pumps' duty in each.

    `show` names the nodes and links whose figures are kept.
    """
    bench = _bench_for(network, duty, show)
    scenarios = network.graph.graph.get("scenarios") or {}
    first = AS_WRITTEN
    while first in scenarios:
        first = f"({first})"
    return _compare(bench, {first: {}} | {name: each or {} for name, each in scenarios.items()}, executor, progress)


def sweep(
    network: Network,
    values: Mapping[str, Iterable[Any]],
    *,
    duty: bool = False,
    show: Iterable[str] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Solve with each of `{"ID.key": [value, ...]}`; with several keys, with every combination, the last key fastest.

    A case is named by its values. `duty` and `show` are as in `compare_scenarios`.
    """
    bench = _bench_for(network, duty, show)
    if not isinstance(values, Mapping) or not values:
        raise InputError("a sweep needs its values as {'ID.key': [value, ...]}")
    columns = {path: _column(network, path, each) for path, each in values.items()}
    cases = {
        ", ".join(name for name, _ in row): dict(zip(columns, (value for _, value in row), strict=True))
        for row in product(*(column.items() for column in columns.values()))
    }
    return _compare(bench, cases, executor, progress)


def _listed(text: str) -> list[str]:
    """Values between semicolons or commas, or numbers followed by one unit.

    >>> _listed("80 90 100 %"), _listed("DN50, DN65"), _listed("1,5 m; 2 m"), _listed("1 1/2 in")
    (['80 %', '90 %', '100 %'], ['DN50', 'DN65'], ['1,5 m', '2 m'], ['1 1/2 in'])
    """
    values = [value.strip() for value in re.split(";" if ";" in text else r",(?!\d)", text) if value.strip()]
    if len(values) == 1 and not re.search(r"\d/\d", text):
        count = len(list(takewhile(is_number, words := text.split())))
        values = [*words[: count - 1], " ".join(words[count - 1 :])] if count else words
    if values and all(map(is_number, values[:-1])) and is_number((last := values[-1].partition(" "))[0]):
        return [f"{number} {last[2]}".strip() for number in (*values[:-1], last[0])]
    return values


@dataclass(frozen=True, slots=True)
class _Bench:
    network: Network
    at_duty: bool
    shown: tuple[str, ...]
    has_auto_sizes: bool

    def solve(self, changes: Changes) -> Assessment:
        solver = Solver(self.network.with_changes(changes))
        return solver.duty() if self.at_duty else solver.solve()


def _bench_for(network: Network, at_duty: bool, show: Iterable[str]) -> _Bench:
    model, shown = resolve(network), (show,) if isinstance(show, str) else tuple(show)
    for id in shown:
        if id not in model.nodes and id not in model.links:
            raise InputError(f"show: nothing is named {quoted(id)}{nearest(str(id), [*model.nodes, *model.links])}")
    return _Bench(network.copy(), at_duty, shown, bool(model.unsized()))


def _column(network: Network, path: str, values: Any) -> dict[str, Any]:
    """One key's values by name. One that cannot be read is the caller's slip, and stops the sweep before it starts."""
    try:
        listed = _listed(values) if isinstance(values, str) else list(values)
    except TypeError:
        listed = []
    if not listed:
        raise InputError(f"{path}: needs a list of values")
    trial, column = network.copy(), {}
    for value in listed:
        value = value.item() if isinstance(value, np.generic) else value
        apply_changes(trial.graph, {}, {path: value})
        name = f"{value:.10g~C}" if isinstance(value, pint.Quantity) else str(value)
        if name in column:
            raise InputError(f"{path}: {quoted(name)} is given twice")
        column[name] = value
    return column


def _compare(
    bench: _Bench, cases: Mapping[str, Changes], executor: Executor | None, progress: Progress | None
) -> Comparison:
    if bench.has_auto_sizes:
        _refuse_unsized_cases(bench.network, cases.values())
    with Batch(_same, bench, executor, progress) as batch:
        size = min(max(len(cases) // 64, 1), 16)
        answers = batch.run("Cases", _in_brief, list(cases.values()), size)
    results = [CaseResult(ok=False, error=each.message) if isinstance(each, Failure) else each for each in answers]
    settings = bench.network.graph.graph
    comparison = Comparison(
        ok=all(each.ok for each in results),
        warnings=[warning for warning in results[0].warnings if all(warning in each.warnings for each in results)],
        title=settings.get("title"),
        units=settings.get("units") or "metric",
        cases=dict(zip(cases, results, strict=True)),
        duty=bench.at_duty,
        _bench=bench,
        _changes=cases,
    )
    return with_units(comparison)


def _refuse_unsized_cases(network: Network, cases: Iterable[Changes]) -> None:
    """`auto` sizes are bad input, as they are to `solve`, unless some case gives them all a size."""
    for changes in cases:
        with suppress(InputError):
            if not resolve(network.with_changes(changes)).unsized():
                return
    refuse_unsized(resolve(network))


def _same(bench: _Bench) -> _Bench:
    return bench


def _in_brief(bench: _Bench, cases: Sequence[Changes]) -> list[CaseResult]:
    briefs = []
    for result in map(bench.solve, cases):
        findings = result.findings
        run = findings.index_run
        brief = CaseResult(
            ok=result.ok,
            index=run.index if run else None,
            margin=run.margin if run else None,
            pumps=findings.pumps,
            nodes={id: findings.node(id) for id in bench.shown if id in findings.model.nodes},
            links={id: findings.link(id) for id in bench.shown if id in findings.model.links},
            failed=[check for check in result.checks if not check.ok],
            warnings=result.warnings,
        )
        briefs.append(brief)
    return briefs
