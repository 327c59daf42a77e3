"""Which pump a study is about, its impeller, and a copy of the model with that pump changed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from netpump.errors import InputError, listing, nearest, quoted
from netpump.model.elements import Pump
from netpump.model.elements.installed import install
from netpump.model.resolve import Model


def choose_pump(model: Model, pump: str | None, notes: list[str], prefer: Callable[[str], bool] | None = None) -> str:
    """The id of the pump to study: `pump` if it is named, or else the first running pump that `prefer` accepts.

    Where netpump had to choose among several, it says so in `notes`.
    """
    if pump is not None:
        if pump not in model.pumps:
            raise InputError(f"no pump is named {quoted(pump)}{nearest(pump, model.pumps)}")
        return pump
    if not model.pumps:
        raise InputError("the network has no pump; add one under 'pumps', with no curve")
    running = [id for id in model.pumps if not _is_stopped(model, id)]
    preferred = [id for id in running if prefer is None or prefer(id)]
    chosen = (preferred or running or list(model.pumps))[0]
    if others := [id for id in model.pumps if id != chosen]:
        notes.append(f"This is for {chosen}; name the pump to study {listing(others)}.")
    return chosen


def choose_pump_with_curve(model: Model, pump: str | None, notes: list[str]) -> str:
    """As `choose_pump`, for a study that needs the pump to run and to have a curve."""
    id = choose_pump(model, pump, notes, prefer=lambda id: model.pumps[id].performance is not None)
    if model.pumps[id].performance is None:
        raise InputError([model.problem(model.pump(id), "this needs its 'curve'; `netpump select` chooses one")])
    refuse_stopped(model, id)
    return id


def refuse_stopped(model: Model, id: str) -> None:
    if _is_stopped(model, id):
        raise InputError([model.problem(model.pump(id), "it is stopped; open it, with a speed above zero")])


def with_pump_changes(model: Model, changes: Mapping[str, Mapping[str, Any]]) -> Model:
    """A copy of the model with some pumps changed. `changes` gives each pump's new keys, in SI."""
    elements = {id: replace(model.pump(id), **keys) for id, keys in changes.items()}
    installed = {id: install(element, model.settings, model.liquid) for id, element in elements.items()}
    return replace(model, links={**model.links, **elements}, pumps=model.pumps | installed)


def fitted_impeller(pump: Pump) -> float | None:
    """The impeller's diameter in m: the pump's own, or else the one that its curve was tested with."""
    return pump.impeller or (pump.curve.impeller if pump.curve else None)


def fitted_trim_ratio(pump: Pump) -> float:
    """The fitted impeller's diameter over that of the curve; 1 where either is not known."""
    if pump.impeller and pump.curve and pump.curve.impeller:
        return pump.impeller / pump.curve.impeller
    return 1.0


def _is_stopped(model: Model, id: str) -> bool:
    return model.pump(id).status == "closed" or not model.pumps[id].speed
