"""One case of a verdict."""

from dataclasses import dataclass

from netpump.analysis.findings import Findings


@dataclass(frozen=True, slots=True)
class Case:
    """A named state that the network must be shown to work in."""

    name: str
    findings: Findings
