"""From a layout to pipe sizes, reducing valves and balancing valves that pass every check.

`search` has the stages. It solves a `trial` of sizes on a `model` of each case, lets pipes `grow` until they pass,
places valves by `zones`, and lets pipes `shrink` until none can. `choices` and `notes` explain the design, or else
`conflicts` explains why there is none.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.cases.alone import ALONE
from netpump.analysis.checks.check import ROUNDING_SLACK
from netpump.analysis.figures import Figure, Solved
from netpump.design.outcome import as_json
from netpump.design.sizing.candidates import AllowedSizes
from netpump.design.sizing.choices import PipeChoice, ValveChoice, chosen_sizes, pipe_choices, valve_choices
from netpump.design.sizing.flow_limits import DEFAULT_VELOCITY, takes_default_velocity
from netpump.design.sizing.notes import design_notes
from netpump.design.sizing.search import SizingSearch
from netpump.design.sizing.valves import existing_balancing_valves
from netpump.design.sizing.writing import assess, require_pass, write_design
from netpump.errors import InputError, NetpumpError, listing
from netpump.model.elements import Pipe
from netpump.model.network import Network, links_of, require_network
from netpump.model.resolve import Model, resolve
from netpump.model.settings import FORMAT_VERSION
from netpump.model.values.keys import faults_under
from netpump.model.values.name_forms import NominalSize
from netpump.units.display import Display
from netpump.units.registry import Q_
from netpump.units.sizes import Size, read_size

__all__ = ["DesignRecord", "PipeChoice", "ValveChoice", "design_json", "mark_unsized", "size_network"]


@dataclass(frozen=True, slots=True, repr=False)
class DesignRecord(Generic[Solved, Figure]):
    """The sized `network`, and the `result` of solving it, in which every check passes.

    `pipes` has each link whose size was `auto`, and `valves` each valve that was added or set, by id. `notes` say what
    was assumed, and what to check by hand.
    """

    network: Network
    result: Solved
    notes: list[str]
    pipes: Mapping[str, PipeChoice[Figure]]
    valves: Mapping[str, ValveChoice[Figure]]

    def save(self, path: str | os.PathLike[str]) -> list[str]:
        """Write the network, once what is to be written has itself been read, solved and seen to pass.

        From YAML to YAML, the source file's comments and layout are kept. Returns notes on whatever is lost.
        """
        return write_design(self.network, Path(path))

    def __repr__(self) -> str:
        return f"<Design: {len(self.pipes)} sizes, {len(self.valves)} valves>"


def size_network(
    network: Network, *, min_size: str | None = None, skip_sizes: Iterable[str] = (), all_scenarios: bool = False
) -> DesignRecord[Assessment, float]:
    """Size a copy of a network, with figures in SI. `netpump.size` explains the arguments."""
    require_network(network)
    skipped = [skip_sizes] if isinstance(skip_sizes, str) else skip_sizes
    allowed = AllowedSizes(
        smallest=None if min_size is None else _read_size("min_size", min_size),
        skipped=tuple(_read_size("skip_sizes", size) for size in skipped),
    )
    scenarios = list(network.graph.graph.get("scenarios") or ())
    network, model = _prepared(network)

    # Of the many outlets that may draw alone, the search covers only those that are seen to fail.
    covered, alone = scenarios if all_scenarios else [], set[str]()
    while True:
        search = SizingSearch(network.copy(), model, allowed, covered, alone)
        search.run()
        sized, notes = search.network, _write_sizes(search, model)
        failing_alone = (
            _failing_alone(sized, covered)
            if any(each.plant.sharing.take_offs for each in search.trial.models)
            else set()
        )
        if failing_alone <= alone:
            break
        alone |= failing_alone
    assessment = require_pass(sized)
    findings = assessment.findings
    notes += design_notes(search, findings)
    if any(findings.system.schedule.notes(at_peak=False)):
        notes.append(
            "the sizes are for time 0, and may be too small when the patterns peak; "
            "set time.pattern_start to the busiest hour, and size again"
        )
    if not all_scenarios and (failing := [name for name in scenarios if not _passes_in(sized, name)]):
        notes.append(f"the design fails in scenario {listing(failing)}; size for all scenarios to cover them")
    return DesignRecord(sized, assessment, notes, pipe_choices(search, findings), valve_choices(search, assessment))


def design_json(design: DesignRecord[Solved, Figure], assessment: Assessment) -> dict[str, Any]:
    """What `--json` prints: SI numbers, with the unit in each key. `assessment` is that of the design's result."""
    return {
        "netpump": FORMAT_VERSION,
        "ok": assessment.ok,
        "verdict": assessment.verdict.value,
        "pipes": as_json(design.pipes),
        "valves": as_json(design.valves),
        "notes": list(design.notes),
        "result": assessment.to_dict(),
    }


def mark_unsized(network: Network) -> None:
    """Give `size: auto` to each pipe that has neither a size nor a bore."""
    for _, kind, _, _, attributes in links_of(network):
        if kind == Pipe.kind and attributes.get("size") is None and attributes.get("diameter") is None:
            attributes["size"] = "auto"


def _write_sizes(search: SizingSearch, model: Model) -> list[str]:
    """Put the chosen sizes into the search's network. Returns a note on any limit that had to be assumed."""
    notes = []
    if takes_default_velocity(model) and search.candidates:
        notes.append(_state_default_velocity(search, Display(model.settings.units)))
    sizes = chosen_sizes(search, model.settings.units)
    for id, _, _, _, attributes in links_of(search.network):
        if id in sizes:
            attributes["size"] = sizes[id]
    return notes


def _failing_alone(sized: Network, scenarios: list[str]) -> set[str]:
    """The cases of single outlets in which a check fails."""
    checks = (check for each in (sized, *map(sized.with_scenario, scenarios)) for check in assess(each).checks)
    return {check.case for check in checks if not check.ok and check.case.startswith(ALONE)}


def _read_size(argument: str, size: object) -> Size:
    try:
        return read_size(NominalSize().read(size))
    except InputError as error:
        raise InputError(faults_under(argument, error)) from None


def _prepared(network: Network) -> tuple[Network, Model]:
    """A copy that is ready to be sized, and its model. Balancing valves from an earlier sizing are opened."""
    network = network.copy()
    mark_unsized(network)
    model = resolve(network)
    to_remove = _overridden_keys(network, model)
    to_remove += [f"valves.{id}.kv" for id in existing_balancing_valves(model).values()]
    if not to_remove:
        return network, model
    network = network.with_changes(dict.fromkeys(to_remove))
    return network, resolve(network)


def _overridden_keys(network: Network, model: Model) -> list[str]:
    """Of each link with both a bore and `auto`, the key that gives way. The bore wins only over an `auto` by default.

    Raises `InputError` for a pipe that stays `auto` and whose loss was read from a chart.
    """
    defaults = network.graph.graph.get("defaults") or {}
    auto_by_default = {name for name, keys in defaults.items() if str(keys.get("size")).strip().lower() == "auto"}
    overridden, problems = [], []
    for link in model.unsized():
        if link.diameter and link.section in auto_by_default:
            overridden.append(f"{link.section}.{link.id}.size")
            continue
        if link.diameter:
            overridden.append(f"{link.section}.{link.id}.diameter")
        if isinstance(link, Pipe) and link.gradient:
            problems.append(model.problem(link, "its 'gradient' was read for one size, so its size cannot be 'auto'"))
    if problems:
        raise InputError(problems)
    return overridden


def _state_default_velocity(search: SizingSearch, display: Display) -> str:
    """Write the assumed velocity into the network's limits, so that `solve` holds to it, and return a note on that.

    It is not written if a pipe with a given size would then fail.
    """
    note = f"no limit on velocity or gradient is stated, so {display.text(DEFAULT_VELOCITY, 'velocity')} is taken"
    faster = []
    for case in search.trial.cases:
        model = case.model
        flow_at_default = (DEFAULT_VELOCITY + ROUNDING_SLACK) * model.area[model.table_cells(search.trial.size_index)]
        ids = (model.system.link_ids[link] for link in np.flatnonzero(np.abs(case.flow) > flow_at_default))
        faster += [id for id in ids if isinstance(model.model.links[id], Pipe)]
    if faster:
        return f"{note} for the sizes chosen; these are given, and faster: {listing(dict.fromkeys(faster))}"
    settings = search.network.graph.graph
    settings["limits"] = {**(settings.get("limits") or {}), "max_velocity": Q_(DEFAULT_VELOCITY, "meter/second")}
    return f"{note}, and is written as limits.max_velocity"


def _passes_in(network: Network, scenario: str) -> bool:
    try:
        return assess(network.with_scenario(scenario)).ok
    except NetpumpError:
        return False
