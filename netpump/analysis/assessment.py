"""A solved network, judged: its cases, with the checks and warnings that follow from them."""

from dataclasses import replace
from functools import cached_property
from itertools import chain
from math import nan
from typing import Any

from netpump.analysis.cases.alone import ALONE
from netpump.analysis.cases.case import Case
from netpump.analysis.cases.circulation import Circulation
from netpump.analysis.cases.covered import WorstCases, cases_after
from netpump.analysis.cases.notes import case_notes, raised_for
from netpump.analysis.cases.peak import Peak, run_peak
from netpump.analysis.checks import Check
from netpump.analysis.duty_notes import duty_notes
from netpump.analysis.figures import LinkResult, PumpResult, in_json
from netpump.analysis.findings import Findings
from netpump.analysis.notes import network_warnings
from netpump.analysis.operation import Operation, Plant
from netpump.analysis.pumps.figures import has_no_head
from netpump.analysis.pumps.warnings import pump_warnings
from netpump.analysis.verdict import Verdict, anything_flows, verdict_for
from netpump.errors import listing
from netpump.model.collector import without_collection
from netpump.model.input_warnings import input_warnings
from netpump.model.settings import FORMAT_VERSION
from netpump.solver.state import Conditions


class Assessment:
    """What views show and designs build on, in SI. The public `Result` gives the same with units.

    `findings` are those of the peak. A pump's or a terminal's own figures may be of another case: see `findings_of`.
    """

    def __init__(self, peak: Operation) -> None:
        self.findings = Findings(peak)

    @classmethod
    def of(cls, plant: Plant, at_duty: bool, written: Conditions | None = None) -> "Assessment":
        """A plant as it is written, in every case. `written` stands in for its own conditions."""
        return cls(run_peak(plant, at_duty, written))

    @property
    def checks(self) -> list[Check]:
        """Every check, passed or failed, in the case where it is worst: pump by pump, and then kind by kind."""
        return self._judged[0]

    @property
    def cases(self) -> list[str]:
        """The names of the cases that were solved. `peak` is the first."""
        return self._judged[1]

    @property
    def ok(self) -> bool:
        """Whether every check passes."""
        return all(check.ok for check in self.checks)

    @property
    def verdict(self) -> Verdict:
        """As `ok`, except that a network in which nothing flows is not calculated."""
        return verdict_for(self.ok, flows=anything_flows(self.findings.state))

    def findings_of(self, link: str) -> Findings:
        """The findings that give a pump's figures, worksheet and curves, or a terminal's balancing."""
        return self.case_of(link).findings

    def case_of(self, link: str) -> Case:
        """The case of `findings_of`."""
        at = self.findings.system.link_at[link]
        return next(case for case in self._leading_cases if case.gives_figures_of(at))

    @cached_property
    def pumps(self) -> dict[str, PumpResult[float]]:
        """Each pump's figures in its case, but for the NPSH available, which is the peak's where that is less.

        A constant-power pump with no way out has no head: NaN.
        """
        pumps = {}
        for id in self.findings.model.pumps:
            case = self.case_of(id)
            raised = raised_for(case.findings, id)
            name = ALONE + self.findings.system.node_ids[raised.alone] if raised else case.name
            figures = replace(case.findings.pumps[id], case=name)
            at_peak = self.findings.pumps[id]
            if at_peak.npsha is not None and figures.npsha is not None and at_peak.npsha < figures.npsha:
                figures = replace(figures, npsha=at_peak.npsha, max_suction_lift=at_peak.max_suction_lift)
            pumps[id] = replace(figures, head=nan) if has_no_head(case.operation, id) else figures
        return pumps

    def link(self, id: str) -> LinkResult[float]:
        """A link at the peak, with its balancing from the case that decides that."""
        figures, findings = self.findings.link(id), self.findings_of(id)
        if findings is self.findings:
            return figures
        balanced = findings.link(id)
        return replace(figures, balancing_head=balanced.balancing_head, balancing_kv=balanced.balancing_kv)

    @cached_property
    def warnings(self) -> list[str]:
        """What deserves a look, though it fails no check."""
        peak, model = self.findings, self.findings.model
        every = [*model.warnings, *input_warnings(model)]
        every += [note for case in self._leading_cases for note in case.operation.notes]
        every += [warning for id in model.pumps for warning in pump_warnings(self.findings_of(id), id)]
        every += [*network_warnings(peak), *case_notes(peak)]
        for case in self._leading_cases:
            elsewhere = {
                link
                for link in (*peak.system.pumps, *peak.operation.plant.terminals)
                if not case.gives_figures_of(link)
            }
            every += duty_notes(case.operation, peak.display, elsewhere)
        if estimated := [id for id, pump in self.pumps.items() if pump.efficiency_is_estimate]:
            every.append(
                f"efficiency, power and motor are estimates from the JIS table for volute pumps: {listing(estimated)}"
            )
        return list(dict.fromkeys(every))

    @without_collection()
    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        findings = self.findings
        return {
            "netpump": FORMAT_VERSION,
            "ok": self.ok,
            "verdict": self.verdict.value,
            "cases": list(self.cases),
            "nodes": {id: in_json(findings.node(id)) for id in findings.model.nodes},
            "links": {id: in_json(self.link(id)) for id in findings.model.links},
            "pumps": {id: in_json(pump) for id, pump in self.pumps.items()},
            "index_run": findings.index_run and in_json(findings.index_run),
            "checks": [in_json(check) for check in self.checks],
            "warnings": list(self.warnings),
        }

    @cached_property
    def _leading_cases(self) -> list[Case]:
        """The cases that give pumps their figures. The peak is the first."""
        peak = Peak(self.findings)
        return [peak, Circulation(peak.operation)] if peak.has_circulation else [peak]

    @cached_property
    @without_collection()
    def _judged(self) -> tuple[list[Check], list[str]]:
        peak = self._leading_cases[0]
        assert isinstance(peak, Peak)
        worst = WorstCases(peak)
        for case in chain(self._leading_cases, cases_after(peak)):
            worst.see(case)
        return worst.checks(), worst.names
