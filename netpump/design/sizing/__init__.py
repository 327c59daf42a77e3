"""`size`: from a layout to pipe sizes, reducing valves and balancing that pass every check."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from netpump.analysis.figures import in_json, in_quantities
from netpump.api.result import Result, solve
from netpump.design.sizing.choices import PipeChoice, ValveChoice, choice_notes, name_of, pipe_choices, valve_choices
from netpump.design.sizing.idle import unset_flow_notes
from netpump.design.sizing.ladders import DEFAULT_VELOCITY, Stock, stated_velocity
from netpump.design.sizing.search import Search
from netpump.design.sizing.valves import balancing_valves_in
from netpump.design.sizing.written import proven, write_design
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

__all__ = ["Design", "PipeChoice", "ValveChoice", "choices_in_si", "mark_unsized", "size"]


@dataclass(frozen=True, slots=True, repr=False)
class Design:
    """The sized `network`, and the `result` of solving it, in which every check passes."""

    network: Network
    result: Result
    notes: list[str]
    _pipes: dict[str, PipeChoice] = field(default_factory=dict)
    _valves: dict[str, ValveChoice] = field(default_factory=dict)

    @property
    def pipes(self) -> Mapping[str, PipeChoice]:
        """Each link whose size was `auto`."""
        return {id: in_quantities(choice) for id, choice in self._pipes.items()}

    @property
    def valves(self) -> Mapping[str, ValveChoice]:
        """Each valve that was added or set."""
        return {id: in_quantities(choice) for id, choice in self._valves.items()}

    def save(self, path: str | os.PathLike[str]) -> list[str]:
        """Write the network, once what is to be written has itself been read, solved and seen to pass.

        From YAML to YAML, the source file's comments and layout are kept. Returns notes on whatever is lost.
        """
        return write_design(self.network, Path(path))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        return {
            "netpump": FORMAT_VERSION,
            "ok": self.result.ok,
            "pipes": {id: in_json(choice) for id, choice in self._pipes.items()},
            "valves": {id: in_json(choice) for id, choice in self._valves.items()},
            "notes": list(self.notes),
            "result": self.result.to_dict(),
        }

    def __repr__(self) -> str:
        return f"<Design: {len(self._pipes)} sizes, {len(self._valves)} valves>"


def size(
    network: Network, *, min_size: str | None = None, skip_sizes: Iterable[str] = (), all_scenarios: bool = False
) -> Design:
    """Choose each `auto` size, and add the reducing and balancing valves that the limits call for.

    No size is below `min_size` (DN15 by default) or among `skip_sizes`. With `all_scenarios` the design passes in each
    of the network's scenarios too. `network` is left as it is.

    Raises `NoSolutionError`, naming the limits, if no design is found.
    """
    require_network(network)
    skipped = [skip_sizes] if isinstance(skip_sizes, str) else skip_sizes
    smallest = None if min_size is None else _nominal("min_size", min_size)
    stock = Stock(smallest, tuple(_nominal("skip_sizes", each) for each in skipped))
    network, scenarios = network.copy(), list(network.graph.graph.get("scenarios") or ())
    mark_unsized(network)
    model = resolve(network)
    if changes := _preparations(model, network.graph.graph.get("defaults") or {}):
        model = resolve(network := network.with_changes(changes))
    search = Search(network, model, stock, scenarios if all_scenarios else [])
    search.run()
    sized, notes = search.network, list(_default_limits(search, model))
    chosen = {id: ladder[rung] for (id, ladder), rung in zip(search.ladders.items(), search.trial.rungs, strict=True)}
    for id, _, _, _, attributes in links_of(sized):
        if id in chosen:
            attributes["size"] = name_of(chosen[id], model.settings.units)
    findings = (result := proven(sized)).findings
    notes += [*choice_notes(search, findings), *unset_flow_notes(findings, search.trial.benches[0])]
    notes += _failing_scenarios(sized, [] if all_scenarios else scenarios)
    return Design(sized, result, notes, dict(pipe_choices(search, findings)), dict(valve_choices(search, findings)))


def choices_in_si(design: Design) -> tuple[dict[str, PipeChoice], dict[str, ValveChoice]]:
    return design._pipes, design._valves


def mark_unsized(network: Network) -> None:
    """Make `auto` of each pipe that has neither a size nor a bore."""
    for _, kind, _, _, attributes in links_of(network):
        if kind == Pipe.kind and attributes.get("size") is None and attributes.get("diameter") is None:
            attributes["size"] = "auto"


def _nominal(name: str, size: object) -> Size:
    try:
        return read_size(NominalSize().read(size))
    except InputError as error:
        raise InputError(faults_under(name, error)) from None


def _preparations(model: Model, defaults: Mapping[str, Any]) -> dict[str, None]:
    """A bore wins over an `auto` from the defaults, and gives way to any other. Earlier balancing valves are opened."""
    unsized = model.unsized()
    by_default = {section for section, keys in defaults.items() if str(keys.get("size")).strip().lower() == "auto"}
    dropped = {link.id: "size" if link.section in by_default else "diameter" for link in unsized if link.diameter}
    if charts := [p for p in unsized if isinstance(p, Pipe) and p.gradient and dropped.get(p.id) != "size"]:
        message = "its 'gradient' was read for one size, so its size cannot be 'auto'"
        raise InputError(model.problem(link, message) for link in charts)
    changes = dict.fromkeys(f"{link.section}.{link.id}.{dropped[link.id]}" for link in unsized if link.diameter)
    return changes | dict.fromkeys(f"valves.{id}.kv" for id in balancing_valves_in(model).values())


def _default_limits(search: Search, model: Model) -> Iterator[str]:
    """Put the assumed velocity into the network, so that `solve` holds to it, unless a given pipe is faster."""
    if stated_velocity(model) or model.settings.limits.max_gradient or not search.ladders:
        return
    velocity = Display(model.settings.units).text(DEFAULT_VELOCITY, "velocity")
    note = f"no limit on velocity or gradient is stated, so {velocity} is taken"
    faster = []
    for reading in search.trial.readings:
        bench = reading.bench
        area = bench.area[bench.rows(search.trial.rungs), np.arange(len(reading.flow))]
        links = (
            bench.system.link_ids[i] for i in np.flatnonzero(np.abs(reading.flow) > (DEFAULT_VELOCITY + 1e-9) * area)
        )
        faster += [id for id in links if isinstance(bench.model.links[id], Pipe)]
    if faster:
        yield f"{note} for the sizes chosen; these are given, and faster: {listing(dict.fromkeys(faster))}"
    else:
        settings = search.network.graph.graph
        settings["limits"] = {**(settings.get("limits") or {}), "max_velocity": Q_(DEFAULT_VELOCITY, "meter/second")}
        yield f"{note}, and is written as limits.max_velocity"


def _failing_scenarios(network: Network, names: list[str]) -> Iterator[str]:
    failing = []
    for name in names:
        try:
            if not solve(network.with_scenario(name)).ok:
                failing.append(name)
        except NetpumpError:
            failing.append(name)
    if failing:
        yield f"the design fails in scenario {listing(failing)}; size for all scenarios to cover them"
