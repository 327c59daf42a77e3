"""Reading and writing a network in whichever format its path names.

A format is a module with `read(path, problems, warnings)`, which returns a document, and `write(network, path)`, which
returns notes for the user. Each is imported only when it is used.
"""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from pathlib import Path
from typing import Any, assert_never

from netpump.errors import InputError, Origin, Problem, listing
from netpump.model.collector import without_collection
from netpump.model.document import build_network, check_scenarios
from netpump.model.network import Network, add_warnings, change_in_place
from netpump.model.resolve import Model, resolve

Reader = Callable[[Path, list[Problem], list[str]], Mapping[str, Any]]
# Restates a model in the terms that EPANET has, with notes on what that changed.
Restate = Callable[[Model], tuple[Model, list[str]]]


class FileFormat(Enum):
    YAML = auto()
    EPANET = auto()
    GRAPHML = auto()
    WORKBOOK = auto()
    CSV_FOLDER = auto()


_BY_ENDING = {
    ".yaml": FileFormat.YAML,
    ".yml": FileFormat.YAML,
    ".inp": FileFormat.EPANET,
    ".graphml": FileFormat.GRAPHML,
    ".xlsx": FileFormat.WORKBOOK,
}
_READ_ONLY_ENDINGS = {".xlsm": FileFormat.WORKBOOK, ".xltx": FileFormat.WORKBOOK}
_WHY_UNREADABLE = {
    **dict.fromkeys((".csv", ".tsv"), "is one table; name the folder that holds pipes.csv, tanks.csv and the rest"),
    **dict.fromkeys(
        (".xls", ".xlsb", ".ods", ".numbers"), "is a spreadsheet that netpump cannot read; save it as .xlsx"
    ),
    ".net": "is EPANET's binary project; in EPANET, export the network as .inp",
}


@without_collection()
def load_resolved(
    path: Path,
    scenario: str | None,
    changes: Mapping[str, Any] | None,
    prepare: Callable[[Network], None] | None = None,
) -> tuple[Network, Model]:
    """Read a network and check it. Returns the network and its model; one `InputError` holds all of its faults.

    The scenario's changes are made first, then `changes`, and then `prepare` may change the network in place.
    """
    problems: list[Problem] = []
    warnings: list[str] = []
    document = _reader(_format_to_read(path))(path, problems, warnings)
    network = build_network(document, problems, path if path.is_dir() else path.parent)
    add_warnings(network, warnings)
    problems += check_scenarios(network)
    try:
        if scenario is not None and not problems:
            network = network.with_scenario(scenario)
        if changes:
            change_in_place(network, changes)
        if prepare:
            prepare(network)
        model = resolve(network)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(problems)
    return network, model


@without_collection()
def write_network(network: Network, path: Path, in_epanet_terms: Restate) -> list[str]:
    """Check a network and write it. Returns notes on whatever the format cannot hold.

    Pass `analysis.export.in_epanet_terms`. An .inp file needs design flows and duties, which only a solve can give.
    """
    file_format = _format_to_write(path)
    model = resolve(network)
    match file_format:
        case FileFormat.EPANET:
            from netpump.formats import inp

            notes = inp.write(*in_epanet_terms(model), path)
            if scenarios := network.graph.graph.get("scenarios"):
                notes.append(f"scenarios are left out; --scenario writes one: {listing(scenarios)}")
            return notes
        case FileFormat.YAML:
            from netpump.formats.yaml_file import write
        case FileFormat.GRAPHML:
            from netpump.formats.graphml import write
        case FileFormat.WORKBOOK:
            from netpump.formats.workbook import write
        case FileFormat.CSV_FOLDER:
            from netpump.formats.csv_folder import write
        case _:
            assert_never(file_format)
    return write(network, path)


def _reader(file_format: FileFormat) -> Reader:
    match file_format:
        case FileFormat.YAML:
            from netpump.formats.yaml_file import read
        case FileFormat.EPANET:
            from netpump.formats.inp import read
        case FileFormat.GRAPHML:
            from netpump.formats.graphml import read
        case FileFormat.WORKBOOK:
            from netpump.formats.workbook import read
        case FileFormat.CSV_FOLDER:
            from netpump.formats.csv_folder import read
        case _:
            assert_never(file_format)
    return read


def _format_to_read(path: Path) -> FileFormat:
    """A file with an unknown ending, or with none, is read as YAML."""
    ending = path.suffix.lower()
    if _is_folder(path):
        return FileFormat.CSV_FOLDER
    if ending in _WHY_UNREADABLE:
        raise InputError(_WHY_UNREADABLE[ending], Origin(str(path)))
    return (_BY_ENDING | _READ_ONLY_ENDINGS).get(ending, FileFormat.YAML)


def _format_to_write(path: Path) -> FileFormat:
    ending = path.suffix.lower()
    if _is_folder(path) or not ending:
        return FileFormat.CSV_FOLDER
    if ending not in _BY_ENDING:
        raise InputError(
            f"cannot be written: use {', '.join(_BY_ENDING)}, or a folder for CSV files", Origin(str(path))
        )
    return _BY_ENDING[ending]


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False  # reading or writing it will say why
