"""The sizes that each `auto` link may take, and the flow that each size can carry."""

from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from netpump.catalogue.limits import VELOCITY_BY_SERVICE
from netpump.catalogue.materials import PipeSize
from netpump.errors import InputError
from netpump.model.elements import Pipe, SizedLink
from netpump.model.elements.conduits import Conduit, Conduits
from netpump.model.resolve import Model
from netpump.physics import Floats, Ints
from netpump.solver.laws import Laws
from netpump.units.sizes import Size

# With no limit stated: the middle of the handbooks' 1.5 to 2.5 m/s for water supply, and the smallest size in their
# tables of fittings.
DEFAULT_VELOCITY, DEFAULT_LEAST_DN = 2.0, 15.0

Ladder = tuple[Conduit, ...]


def stated_velocity(model: Model) -> float | None:
    limits = model.settings.limits
    return limits.max_velocity or (VELOCITY_BY_SERVICE[limits.service][1] if limits.service else None)


@dataclass(frozen=True, slots=True)
class Stock:
    """The sizes that may be chosen: none below `least`, and none of `skipped`."""

    least: Size | None = None
    skipped: tuple[Size, ...] = ()

    def holds(self, size: PipeSize, is_own: bool) -> bool:
        """A size that the user has listed `is_own`, and is not too small by default."""
        if any(_number(size, like) == like.number for like in self.skipped):
            return False
        return _number(size, self.least) >= self.least.number if self.least else is_own or size.dn >= DEFAULT_LEAST_DN


def _number(size: PipeSize, like: Size) -> float:
    return size.number if like.series == "own" else size.dn


def ladders_of(model: Model, links: list[SizedLink], stock: Stock) -> list[Ladder]:
    """Each link as it would be at each size of its material, smallest first. Like links share one ladder."""
    conduits, own = Conduits(model.settings), model.settings.catalogue.materials or {}
    known: dict[int, Ladder] = {}
    for link in links:
        if (like := id(model.conduits[link.id])) in known:
            continue
        is_own = link.material in own and bool(own[link.material].sizes)
        sizes = [size for size in conduits.material(link.material).sizes if stock.holds(size, is_own)]
        rungs = []
        for size in sorted(sizes, key=lambda size: size.bore):
            with suppress(InputError):  # a user's fitting may have no length at this size
                rungs.append(conduits.of(replace(link, size=size.label, diameter=None)))
        if not rungs:
            raise InputError([model.problem(link, f"{link.material} has no size left to choose from")])
        known[like] = tuple(rungs)
    return [known[id(model.conduits[link.id])] for link in links]


def label_of(conduit: Conduit) -> str:
    assert conduit.size is not None
    return conduit.size.label


@dataclass(frozen=True, slots=True)
class LawTable:
    """The laws of a whole system with its `auto` links at each rung: one row a rung, in each of `arrays`."""

    first: Laws
    arrays: dict[str, Floats]

    @classmethod
    def of(cls, rungs: list[Laws]) -> "LawTable":
        names = [each.name for each in fields(Laws) if isinstance(getattr(rungs[0], each.name), np.ndarray)]
        return cls(rungs[0], {name: np.array([getattr(laws, name) for laws in rungs]) for name in names})

    def pick(self, rungs: Ints, links: Ints) -> Laws:
        """The laws of some links, each at its own rung."""
        picked: dict[str, Any] = {name: array[rungs, links] for name, array in self.arrays.items()}
        return replace(self.first, **picked)


def flow_at_gradient(laws: Laws, length: Floats, gradient: float) -> Floats:
    """The flow at which each link's friction is `gradient`; infinite where its `length` is zero."""
    friction, has_length = laws.friction_only(), length > 0
    flow, wanted = laws.typical.copy(), np.where(has_length, gradient * length, 1.0)
    for _ in range(30):
        loss, slope = friction.at(flow)
        rubs = has_length & (loss > 0)
        step = np.log(wanted / np.where(rubs, loss, wanted)) * loss / np.where(rubs, slope * flow, 1.0)
        flow *= np.exp(np.clip(step, -2, 2))
        if np.abs(step).max() < 1e-12:
            break
    return np.where(rubs, flow, np.inf)


def length_of(link: object, conduit: Conduit) -> float:
    """The length over which a pipe's gradient is judged; zero for any other link."""
    return link.length + link.equivalent_length + conduit.fitting_length if isinstance(link, Pipe) else 0.0
