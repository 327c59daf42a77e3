"""Which pump a study is of, and the model with that pump changed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from netpump.errors import InputError, listing, nearest, quoted
from netpump.model.elements.installed import install
from netpump.model.resolve import Model


def chosen_pump(
    model: Model, pump: str | None, notes: list[str], suits: Callable[[str], object] = lambda id: True
) -> str:
    """The pump that is named, or else the first that `suits`, with a note where there are others."""
    if pump is not None:
        if pump not in model.pumps:
            raise InputError(f"no pump is named {quoted(pump)}{nearest(pump, model.pumps)}")
        return pump
    if not model.pumps:
        raise InputError("the network has no pump; add one under 'pumps', with no curve")
    running = [id for id in model.pumps if model.pump(id).status == "open" and model.pumps[id].speed]
    id = next(filter(suits, running), (running or list(model.pumps))[0])
    if others := [other for other in model.pumps if other != id]:
        notes.append(f"This is for {id}; name the pump to study {listing(others)}.")
    return id


def with_a_curve(model: Model, pump: str | None, notes: list[str]) -> str:
    id = chosen_pump(model, pump, notes, lambda id: model.pumps[id].performance)
    if model.pumps[id].performance is None:
        raise InputError([model.problem(model.pump(id), "this needs its 'curve'; `netpump select` chooses one")])
    refuse_stopped(model, id)
    return id


def refuse_stopped(model: Model, id: str) -> None:
    if model.pump(id).status == "closed" or not model.pumps[id].speed:
        raise InputError([model.problem(model.pump(id), "it is stopped; open it, with a speed above zero")])


def with_pumps(model: Model, changes: Mapping[str, Mapping[str, Any]]) -> Model:
    """A copy in which each pump named has these keys, in SI."""
    records = {id: replace(model.pump(id), **keys) for id, keys in changes.items()}
    installed = {id: install(record, model.settings, model.liquid) for id, record in records.items()}
    return replace(model, links={**model.links, **records}, pumps=model.pumps | installed)
