"""A solved network, judged: its findings, with the checks and warnings that follow from them."""

from dataclasses import replace
from functools import cached_property
from math import nan
from typing import Any

from netpump.analysis.cases.case import Case
from netpump.analysis.checks import Check
from netpump.analysis.checks.case import Situation
from netpump.analysis.checks.checklist import Checklist
from netpump.analysis.figures import PumpResult, in_json
from netpump.analysis.findings import Findings
from netpump.analysis.notes import network_warnings
from netpump.analysis.operation import Operation
from netpump.analysis.pumps.figures import has_no_head
from netpump.analysis.pumps.warnings import pump_warnings
from netpump.analysis.verdict import Verdict, anything_flows, verdict_of
from netpump.model.collector import without_collection
from netpump.model.input_warnings import input_warnings
from netpump.model.settings import FORMAT_VERSION


class Assessment:
    """What views show and designs build on, in SI. The public `Result` gives the same with units."""

    def __init__(self, operation: Operation) -> None:
        self.findings = Findings(operation)

    @cached_property
    @without_collection()
    def checks(self) -> list[Check]:
        """Every check, passed or failed: pump by pump, and then kind by kind."""
        return Checklist(self.findings.operation.plant, Situation.DESIGN).checks(self.findings)

    @property
    def ok(self) -> bool:
        """Whether every check passes."""
        return all(check.ok for check in self.checks)

    @property
    def verdict(self) -> Verdict:
        """As `ok`, except that a network in which nothing flows is not calculated."""
        return verdict_of(self.checks, flows=anything_flows(self.findings.state))

    @cached_property
    def cases(self) -> dict[str, Case]:
        """The cases that the verdict covers, by name. `peak` is the first."""
        return {"peak": Case("peak", self.findings)}

    def findings_of(self, pump: str) -> Findings:
        """The findings of the case that governs a pump. Its worksheet and its curves are drawn from these."""
        return self.cases[self.pump(pump).case].findings

    @cached_property
    def warnings(self) -> list[str]:
        """What deserves a look, though it fails no check."""
        findings = self.findings
        on_pumps = (warning for id in findings.pumps for warning in pump_warnings(findings, id))
        every = (*findings.model.warnings, *input_warnings(findings.model), *findings.operation.notes, *on_pumps)
        return list(dict.fromkeys((*every, *network_warnings(findings))))

    def pump(self, id: str) -> PumpResult[float]:
        """A pump's figures as a user is given them. A constant-power pump with no way out has no head: NaN."""
        figures = self.findings.pumps[id]
        return replace(figures, head=nan) if has_no_head(self.findings.operation, id) else figures

    @without_collection()
    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        findings = self.findings
        return {
            "netpump": FORMAT_VERSION,
            "ok": self.ok,
            "verdict": self.verdict.value,
            "nodes": {id: in_json(findings.node(id)) for id in findings.model.nodes},
            "links": {id: in_json(findings.link(id)) for id in findings.model.links},
            "pumps": {id: in_json(self.pump(id)) for id in findings.pumps},
            "index_run": findings.index_run and in_json(findings.index_run),
            "checks": [in_json(check) for check in self.checks],
            "warnings": list(self.warnings),
        }
