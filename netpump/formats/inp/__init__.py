"""EPANET's .inp files. A file means here what it means in EPANET 2.3; docs/epanet.md lists the differences.

No line of a file makes netpump open another: those that name one are only carried along.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from netpump.errors import InputError, Origin, Problem
from netpump.files.atomic import write_file
from netpump.files.text import read_text
from netpump.formats.inp.lines import split_sections
from netpump.formats.inp.read_links import read_links
from netpump.formats.inp.read_logic import read_controls, read_rules
from netpump.formats.inp.read_nodes import read_nodes
from netpump.formats.inp.read_options import carry_the_rest, read_energy, read_options, read_times
from netpump.formats.inp.reading import InpReader
from netpump.formats.inp.write_elements import write_energy, write_links, write_nodes
from netpump.formats.inp.write_logic import write_controls, write_rules
from netpump.formats.inp.write_options import whole_text, write_options, write_times
from netpump.formats.inp.writing import InpWriter
from netpump.model.resolve import Model


def read(path: Path, problems: list[Problem], warnings: list[str]) -> Mapping[str, Any]:
    file = InpReader(path, split_sections(read_text(path, warnings, stray_return=" "), path.name, warnings), warnings)
    if not any(file.sections[name] for name in ("JUNCTIONS", "RESERVOIRS", "TANKS")):
        raise InputError(
            "is not an EPANET network: it has no [JUNCTIONS], [RESERVOIRS] or [TANKS]", Origin(str(path), 1)
        )
    for step in (read_options, read_times, read_nodes, read_links, read_energy, read_controls, read_rules):
        step(file)
    if file.problems:
        # An element whose line is faulty is missing, so going on would only report what follows from that.
        raise InputError([*problems, *file.problems])
    carry_the_rest(file)
    return file.document


def write(model: Model, notes: list[str], path: Path) -> list[str]:
    """Write a model that `analysis.export` has restated in EPANET's terms. Returns `notes`, with the writer's own."""
    file = InpWriter(model, list(notes))
    for step in (write_nodes, write_links, write_energy, write_controls, write_rules, write_options, write_times):
        step(file)
    write_file(path, whole_text(file))
    return list(dict.fromkeys(file.notes))
