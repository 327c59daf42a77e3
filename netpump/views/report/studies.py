"""The studies that a file calls for: its scenarios, its hydrants, and its inverter sets at part load."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from netpump.analysis.findings import Findings
from netpump.analysis.verdict import Verdict
from netpump.design.boosters.study import BoosterStudy, booster
from netpump.design.fire.hydrants import study_hydrants
from netpump.design.fire.setup import fire_outlets
from netpump.design.studies.scenarios import study_scenarios
from netpump.errors import NetpumpError
from netpump.model.network import Network
from netpump.views.boosters.study import booster_tables
from netpump.views.fire.hydrants import hydrant_tables
from netpump.views.studies.layout import tally
from netpump.views.studies.scenarios import comparison_tables, comparison_verdict
from netpump.views.table import Column, Extent, Table

_MOST_CAUSES = 10


@dataclass(frozen=True, slots=True)
class ReportStudy:
    """`name` is one word. A study that could not be made is not `ok`, and its `verdict` says why."""

    name: str
    title: str
    verdict: str = ""
    ok: bool = False
    tables: Callable[[Extent], list[Table]] = lambda _: []
    part_load: BoosterStudy[float] | None = None


def studies_of(network: Network, findings: Findings, with_scenarios: bool) -> Iterator[ReportStudy]:
    model, at_duty = findings.model, findings.operation.at_duty
    holds_pressure = any(control and not control.flow for control in findings.operation.plant.controls.values())
    has_demand = any(draw.draws for draw in model.draws.values())
    for study, wanted, run in (
        (ReportStudy("Scenarios", "Scenarios"), with_scenarios and network.graph.graph.get("scenarios"), _scenarios),
        (ReportStudy("Hydrants", "Hydrants in turn"), fire_outlets(model, "hydrant"), _hydrants),
        (ReportStudy("Staging", "Staging at part load"), holds_pressure and has_demand and not at_duty, _staging),
    ):
        try:
            if wanted:
                yield run(study, network, findings)
        except NetpumpError as error:
            yield replace(study, verdict=f"NOT MADE: {'; '.join(str(error).splitlines()[:3])}")


def _scenarios(study: ReportStudy, network: Network, findings: Findings) -> ReportStudy:
    comparison = study_scenarios(network, duty=findings.operation.at_duty)
    changes = [
        [name, "; ".join(f"{path}: {_as_written(value)}" for path, value in (each or {}).items())]
        for name, each in network.graph.graph["scenarios"].items()
    ]
    defined = Table("What each changes", [Column("Case", is_text=True), Column("Changes", is_text=True)], changes)
    return replace(
        study,
        verdict=comparison_verdict(comparison),
        ok=comparison.verdict is Verdict.PASS,
        tables=lambda extent: [*comparison_tables(comparison, extent), defined],
    )


def _as_written(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_as_written(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_as_written, value))}]"
    return "taken away" if value is None else str(value)


def _hydrants(study: ReportStudy, network: Network, findings: Findings) -> ReportStudy:
    flowed = study_hydrants(findings.model)

    def tables(extent: Extent) -> list[Table]:
        return _warned(hydrant_tables(flowed, extent), flowed.warnings)

    return _judged(study, [each.ok for each in flowed.hydrants.values()], "hydrant", tables)


def _staging(study: ReportStudy, network: Network, findings: Findings) -> ReportStudy:
    staged = booster(network)
    worst = {(check.kind, check.id): (ratio, check) for ratio, checks in staged.failed.items() for check in checks}
    causes = [f"At {100 * ratio:.3g} %: {check.message}" for ratio, check in list(worst.values())[:_MOST_CAUSES]]
    first, *others = booster_tables(staged)
    tables = _warned([replace(first, notes=[*causes, *first.notes]), *others], staged.warnings)
    passes = [not checks for checks in staged.failed.values()]
    return replace(_judged(study, passes, "demand", lambda _: tables), part_load=staged)


def _judged(study: ReportStudy, passes: list[bool], noun: str, tables: Callable[[Extent], list[Table]]) -> ReportStudy:
    return replace(study, verdict=tally(passes.count(False), len(passes), noun), ok=all(passes), tables=tables)


def _warned(tables: list[Table], warnings: list[str]) -> list[Table]:
    *others, last = tables
    return [*others, replace(last, notes=[*last.notes, *(f"Warning: {warning}." for warning in warnings)])]
