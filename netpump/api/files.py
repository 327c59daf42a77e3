"""`load` and `save`: one way in and out for every format."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from netpump.formats.dispatch import load_resolved, write_network
from netpump.model.network import Network
from netpump.model.resolve import Model, keep_checked


def load(
    path: str | os.PathLike[str], *, scenario: str | None = None, changes: Mapping[str, Any] | None = None
) -> Network:
    """Read a network from a file, and check it.

    Args:
        path: A .yaml, .inp (EPANET), .xlsx or .graphml file, or a folder of CSV files.
        scenario: The name of one of the file's scenarios, whose changes are made.
        changes: Changes to make after those, such as `{"riser.size": "DN65"}`; see `Network.with_changes`.

    Raises:
        InputError: With every fault that was found, each with its file and line.
    """
    network, model = load_resolved(Path(path), scenario, changes)
    keep_checked(network, model)
    return network


def save(network: Network, path: str | os.PathLike[str]) -> list[str]:
    """Check a network, and write it to a file. Returns notes on whatever the file's format cannot hold.

    Args:
        network: The network to write.
        path: Its ending chooses the format: .yaml, .inp (EPANET), .xlsx or .graphml. A folder, or a name with no
            ending, gets one CSV file for each table. An existing file is replaced.

    Raises:
        InputError: If the network has faults, or the file cannot be written.
    """
    return write_network(network, Path(path), _in_epanet_terms)


def _in_epanet_terms(model: Model) -> tuple[Model, list[str]]:
    # This brings in the solver, which no other format needs.
    from netpump.analysis.export import in_epanet_terms

    return in_epanet_terms(model)
