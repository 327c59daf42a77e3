"""What a report says, whatever its form: the result, what it was made from, and its tables by subject."""

import datetime
import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from netpump import __version__
from netpump.analysis.assessment import Assessment
from netpump.analysis.checks.table import is_on_node
from netpump.analysis.operation import Plant
from netpump.design.advice import advise
from netpump.formats.yaml_file import to_yaml
from netpump.model.document import to_document
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.views.phrases import Advice, cases_phrase
from netpump.views.pumps.schedules import electrical_schedule, pump_schedule
from netpump.views.pumps.studies import ways_tables
from netpump.views.report.data_used import data_tables
from netpump.views.report.methods import method_table
from netpump.views.report.studies import ReportStudy, studies_of
from netpump.views.result.bill import bill_table
from netpump.views.result.checks import check_list, check_summary
from netpump.views.result.tables import balancing_table, link_table, node_table
from netpump.views.table import WHOLE, Extent, Table

# Names and values that say what a report was made from.
Record = list[tuple[str, str]]
PROGRAM = f"netpump {__version__}"


def record_of_files(
    path: Path, files: Mapping[Path, bytes | None], scenario: str | None, sets: Sequence[str]
) -> Record:
    """Each file that was read, named from the input's folder, and the changes made on the command line."""
    record = []
    for file, data in files.items():
        if data is not None:
            same_drive = file.resolve().drive == path.resolve().drive
            name = Path(os.path.relpath(file, path.parent)).as_posix() if same_drive else file.name
            record += [("Input", name), ("SHA-256", hashlib.sha256(data).hexdigest())]
    if scenario:
        record.append(("Scenario", scenario))
    return record + [("Changed", change) for change in sets]


def _record_of_network(network: Network) -> Record:
    """A network may have changed since it was loaded, so the hash is that of the file that saving it would write."""
    data = to_yaml(to_document(network)).encode("utf-8", "replace")
    return [
        ("Input", "Python; hashed as netpump.save writes it in YAML"),
        ("SHA-256", hashlib.sha256(data).hexdigest()),
    ]


class Report:
    """A network solved for a report. Where a table would be long, an `Extent` cuts it."""

    def __init__(self, network: Network, at_duty: bool, inputs: Record | None = None) -> None:
        self.network = network
        self.result = Assessment.of(Plant(resolve(network)), at_duty)
        self.findings = self.result.findings
        model, first_inputs = self.findings.model, dict(reversed(inputs or []))
        self.title = model.settings.title or first_inputs.get("Input", "Pipe network")
        self.scenario = first_inputs.get("Scenario")
        case = "Duty: each pump gives the least head that meets the design" if at_duty else "Operation as installed"
        self.record = [
            ("Case", case if at_duty or not self.findings.operation.duties else "Operation at the design flows"),
            ("Cases solved", cases_phrase(self.result)),
            ("Network", f"{len(model.nodes)} nodes, {len(model.links)} links"),
            *(inputs or _record_of_network(network)),
            ("Program", PROGRAM),
            ("Date", datetime.date.today().isoformat()),
        ]

    @cached_property
    def advice(self) -> Advice:
        return advise(self.result)

    @cached_property
    def studies(self) -> list[ReportStudy]:
        """The report of one scenario does not compare the others, whose changes would pile on its own."""
        return list(studies_of(self.network, self.findings, with_scenarios=self.scenario is None))

    def checks(self, extent: Extent) -> list[Table]:
        """A summary, and the failures with their advice; where nothing is cut, the other checks too."""
        checks = self.result.checks
        failed = [check for check in checks if not check.ok]
        tables = [
            check_summary(checks),
            check_list("Failed checks", failed, self.advice, extent.part or len(failed), extent.rest),
        ]
        if extent is WHOLE:
            passed = [check for check in checks if check.ok]
            tables.append(check_list("Passed checks", passed, {}, len(passed), ""))
        return tables

    def schedules(self) -> list[Table]:
        return [pump_schedule(self.result), electrical_schedule(self.result), *ways_tables(self.result)]

    def bill(self) -> list[Table]:
        return [bill_table(self.findings.model, self.findings.display)]

    def elements(self, extent: Extent) -> list[Table]:
        findings = self.findings
        failed = {(check.id, is_on_node(check, findings.model)) for check in self.result.checks if not check.ok}
        tables = [
            (balancing_table(self.result, extent), False),
            (node_table(findings, extent), True),
            (link_table(findings, extent, wide=True), False),
        ]
        return [
            replace(table, failed={i for i, row in enumerate(table.rows) if (row[0], of_nodes) in failed})
            for table, of_nodes in tables
        ]

    def basis(self) -> list[Table]:
        return [method_table(self.findings), *data_tables(self.network, self.findings)]
