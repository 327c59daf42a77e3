"""Each pump, then each pipe, out of service: who loses pressure."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netpump.analysis.checks import FLOW_SHARE_SLACK, PRESSURE_SLACK, Judge
from netpump.analysis.figures import Check, figure
from netpump.analysis.findings import Findings
from netpump.analysis.needs import Need, Needs
from netpump.analysis.operation import Operation, Plant
from netpump.analysis.progress import Progress
from netpump.design.outcome import with_units
from netpump.design.studies.batch import Batch, Failure
from netpump.design.studies.soundness import Soundness, solved_in
from netpump.design.studies.study import Study, read_option
from netpump.errors import InputError, listing, nearest, quoted
from netpump.model.elements import Pipe, Pump
from netpump.model.network import Network
from netpump.model.resolve import Model, resolve
from netpump.physics import Floats, Mask
from netpump.solver.state import Conditions
from netpump.units import kinds
from netpump.units.registry import Quantity

_CASES_AT_ONCE, _MOST_NAMED = 16, 100


@dataclass(frozen=True, slots=True, kw_only=True)
class OutageResult:
    """One element out of service. Of a set of pumps it is one pump, and `standby_starts` if the set has a spare.

    `short` names the outlets and terminals that lose what they need, worst first, and `cut_off` those left with no
    supply at all; each lists at most 100 of its count. Where none is cut off, `index` has the least `margin`, and
    `drop` is the most pressure that any loses. `failed` holds the other checks that fail, and `error` says why there
    is no solution.
    """

    kind: str
    ok: bool
    standby_starts: bool = False
    index: str | None = None
    margin: Quantity = figure("pa")
    drop: Quantity = figure("pa")
    short: list[str]
    short_count: int = 0
    cut_off: list[str]
    cut_off_count: int = 0
    failed: list[Check]
    error: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class OutageStudy(Study):
    """`outages` has the pumps and then the other links, each from the worst. `in_service` is with nothing out."""

    in_service: OutageResult
    outages: Mapping[str, OutageResult]


def outages(
    network: Network,
    *,
    of: Iterable[str] = (),
    min_pressure: Any = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> OutageStudy:
    """Take each pump, and then each pipe, out of service in turn.

    `of` names the links to take out instead, or the sections "pumps" and "pipes". `min_pressure` is the least that
    every outlet that draws must keep.
    """
    return with_units(study_outages(resolve(network), executor, progress, of=of, min_pressure=min_pressure))


def study_outages(
    model: Model, executor: Executor | None, progress: Progress | None, *, of: Iterable[str], min_pressure: Any
) -> OutageStudy:
    """`outages`, in SI."""
    ids, least = _chosen(model, of), read_option("min_pressure", min_pressure, kinds.PRESSURE, model, positive=False)
    with Batch(_Bench, (model, least), executor, progress) as batch:
        bench, answers = batch.bench, batch.run("Outages", _take_out, ids, _CASES_AT_ONCE)
    results = {
        id: _unsolved(model.links[id].kind, answer.message) if isinstance(answer, Failure) else answer
        for id, answer in zip(ids, answers, strict=True)
    }
    return OutageStudy(
        ok=bench.in_service.ok and all(each.ok for each in results.values()),
        warnings=[*model.warnings, *bench.warnings()],
        title=model.settings.title,
        units=model.settings.units,
        in_service=bench.in_service,
        outages=dict(sorted(results.items(), key=lambda item: _rank(item[1]))),
    )


@dataclass(frozen=True, slots=True)
class _ChosenForDuty:
    """A pump with no curve, once its duty is fixed. It is given no more than that head, and past that flow it falls
    as the curve through one point does. Either way a real pump is likely to do better."""

    head: float
    first_flow: float

    def at(self, flow: float) -> tuple[float, float]:
        if flow <= self.first_flow or not self.first_flow:
            return -self.head, 0.0
        droop = self.head / 3 / self.first_flow**2
        return droop * flow**2 - self.head * 4 / 3, 2 * droop * flow


class _Bench:
    """The network in service. What was chosen for it then, a pump's duty or a balancing valve, stays as it is."""

    def __init__(self, setup: tuple[Model, float | None]) -> None:
        self.model, least = setup
        self.plant = Plant(self.model)
        self.system, self.weight = self.plant.system, self.model.ambient.weight
        self.findings = findings = Findings(self.plant.at_design(at_duty=False))
        self.unrated = [p for p in findings.operation.goals if not self.plant.controls[p]]
        self._switches = self.system.switches.on_pressure
        judged = (need for need in findings.runs.needs.each if need.terminal is not None or self._has_gauge(need))
        self.needs = Needs(self.system, [self._raised(need, least) for need in judged])
        self.slack = np.array([self._slack(need) for need in self.needs.each])
        told = {pump: self.system.pump(pump).design_flow for pump in self.system.pumps}
        self.told = {
            p: flow for p, flow in told.items() if flow and findings.state.flow[p] >= flow * (1 - FLOW_SHARE_SLACK)
        }
        self.before = self.needs.margins(self._in_service().state)
        self.soundness = Soundness(self.system, solved_in(findings.operation))
        self.in_service = self._judged("", self.before, np.ones(len(self.before), dtype=bool), [])

    def without(self, id: str) -> OutageResult:
        record, link = self.model.links[id], self.system.link_at[id]
        if isinstance(record, Pump) and record.standby:
            return replace(self._after(record.kind, self._in_service()), standby_starts=True)
        if isinstance(record, Pump) and record.count > 1 and record.arrangement == "parallel":
            plant = Plant(replace(self.model, links=self.model.links | {id: replace(record, count=record.count - 1)}))
            return self._after(record.kind, self._run(plant, self._written(plant)))
        written = self._written(self.plant)
        written.closed[link], written.forward[link], written.backward[link] = True, False, False
        self.system.switches.on_pressure = [each for each in self._switches if each.command.link != link]
        try:
            return self._after(record.kind, self._run(self.plant, written))
        finally:
            self.system.switches.on_pressure = self._switches

    def warnings(self) -> Iterator[str]:
        ids, plant = self.system.link_ids, self.plant
        if not (self.needs.each or self.told):
            yield "nothing needs a pressure or a flow, so no one can lose it; give a min_pressure or a design_flow"
        if self.unrated:
            yield (
                f"with no curve, {listing(ids[pump] for pump in self.unrated)} cannot make up for an outage: each "
                "keeps the head of its duty up to that flow, and gives less beyond it"
            )
        if endless := [ids[p] for p in self.findings.operation.goals if plant.controls[p] and not self._has_curve(p)]:
            yield f"with no curve, {listing(endless)} holds its control at any flow, which a real pump cannot"
        yield from (f"with nothing out, {check.message}" for check in self.soundness.standing)

    def _in_service(self) -> Operation:
        return self._run(self.plant, self._written(self.plant))

    def _run(self, plant: Plant, written: Conditions) -> Operation:
        plant.with_curve |= set(self.unrated)
        return plant.at_design(False, written, self.findings.state)

    def _written(self, plant: Plant) -> Conditions:
        written, findings = plant.system.conditions(), self.findings
        for pump in self.unrated:
            id = self.system.link_ids[pump]
            share = plant.model.pump(id).count / self.model.pump(id).count
            written.curves[pump] = _ChosenForDuty(findings.pumps[id].head, share * findings.pumps[id].flow)
        if spare := {link: head for link in plant.terminals if (head := findings.balancing_head(link))}:
            written.laws = replace(written.laws, minor=written.laws.minor.copy())
            written.laws.minor[list(spare)] += np.array(list(spare.values())) / findings.state.flow[list(spare)] ** 2
        return written

    def _after(self, kind: str, operation: Operation) -> OutageResult:
        """What lacked its need in service is no outage's fault, unless it is now cut off."""
        margins = self.needs.margins(operation.state)
        counted = (self.before >= -self.slack) | (np.isnan(margins) & ~np.isnan(self.before))
        failed = [*self._undelivered(operation), *self.soundness.faults(solved_in(operation))]
        return self._judged(kind, margins, counted, failed)

    def _undelivered(self, operation: Operation) -> Iterator[Check]:
        """The pumps that gave their design_flow in service, and now do not."""
        for pump, design in self.told.items():
            id, judge = (
                self.system.link_ids[pump],
                Judge(self.findings.display, "design-flow", "flow", FLOW_SHARE_SLACK * design),
            )
            if not (check := judge.at_least(id, f"{id} delivers", max(operation.state.flow[pump], 0.0), design)).ok:
                yield check

    def _judged(self, kind: str, margins: Floats, counted: Mask, failed: list[Check]) -> OutageResult:
        order, each = np.argsort(margins.round(6), kind="stable"), self.needs.each
        short, cut_off = order[((margins < -self.slack) & counted)[order]], np.flatnonzero(np.isnan(margins) & counted)
        drop = float(np.fmax.reduce(self.before - margins, initial=0.0))
        supplied = bool(np.isfinite(margins).any()) and not cut_off.size
        return OutageResult(
            kind=kind,
            ok=not (short.size or cut_off.size or failed),
            index=each[order[0]].id if supplied else None,
            margin=round(float(margins[order[0]]) * self.weight, 2) + 0.0 if supplied else None,
            drop=round(drop * self.weight, 2) if supplied else None,
            short=[each[i].id for i in short[:_MOST_NAMED]],
            short_count=len(short),
            cut_off=[each[i].id for i in cut_off[:_MOST_NAMED]],
            cut_off_count=len(cut_off),
            failed=failed,
        )

    def _has_gauge(self, need: Need) -> bool:
        return bool(self.findings.runs.judged[need.node] or np.isnan(self.findings.state.head[need.node]))

    def _has_curve(self, pump: int) -> bool:
        return self.model.pumps[self.system.link_ids[pump]].performance is not None

    def _raised(self, need: Need, least: float | None) -> Need:
        """A terminal needs its balancing valve's drop as well as its own."""
        if need.terminal is not None:
            return replace(need, head=need.head + (self.findings.balancing_head(need.terminal) or 0.0))
        if least is None or not need.at_outlet:
            return need
        return replace(need, head=max(need.head, float(self.system.elevation[need.node]) + least / self.weight))

    def _slack(self, need: Need) -> float:
        return PRESSURE_SLACK / self.weight if need.terminal is None else 2 * FLOW_SHARE_SLACK * need.head


def _take_out(bench: _Bench, ids: Sequence[str]) -> list[OutageResult]:
    return [bench.without(id) for id in ids]


def _chosen(model: Model, of: Iterable[str]) -> list[str]:
    sections, chosen = {"pumps": Pump, "pipes": Pipe}, []
    names = [of] if isinstance(of, str) else list(of)
    for name in names or sections:
        if names and name in model.links:
            chosen.append(name)
        elif name in sections:
            links = model.links.values()
            chosen += [link.id for link in links if isinstance(link, sections[name]) and link.status != "closed"]
        else:
            raise InputError(f"of: no link is named {quoted(name)}{nearest(str(name), [*sections, *model.links])}")
    if not chosen:
        raise InputError(f"there are no open {' or '.join(names or sections)} to take out of service")
    return list(dict.fromkeys(chosen))


def _unsolved(kind: str, error: str) -> OutageResult:
    return OutageResult(kind=kind, ok=False, short=[], cut_off=[], failed=[], error=error)


def _rank(outage: OutageResult) -> tuple[Any, ...]:
    margin = -math.inf if outage.margin is None else round(outage.margin)
    lost = outage.cut_off_count + outage.short_count
    return outage.kind != "pump", outage.error is None, outage.ok, -lost, -outage.cut_off_count, margin
