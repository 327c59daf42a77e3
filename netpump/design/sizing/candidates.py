"""The sizes that each `auto` link may take."""

from contextlib import suppress
from dataclasses import dataclass, replace

from netpump.catalogue.materials import PipeSize
from netpump.errors import InputError
from netpump.model.elements import SizedLink
from netpump.model.elements.conduits import Conduit, Conduits
from netpump.model.resolve import Model
from netpump.units.sizes import Size

# The smallest size in the handbooks' tables of fittings.
DEFAULT_SMALLEST_DN = 15.0

# One link as it would be at each size that it may take, the smallest first. A "size index" is a place in this tuple.
CandidateSizes = tuple[Conduit, ...]


@dataclass(frozen=True, slots=True)
class AllowedSizes:
    """The nominal sizes that may be chosen: none below `smallest`, and none of `skipped`."""

    smallest: Size | None = None
    skipped: tuple[Size, ...] = ()

    def allows(self, size: PipeSize, listed_by_user: bool) -> bool:
        """Whether a size may be chosen. The default of DN15 does not apply to a material whose sizes the user lists."""
        if any(_number_in_series(size, skipped) == skipped.number for skipped in self.skipped):
            return False
        if self.smallest:
            return _number_in_series(size, self.smallest) >= self.smallest.number
        return listed_by_user or size.dn >= DEFAULT_SMALLEST_DN


def candidate_sizes(model: Model, links: list[SizedLink], allowed: AllowedSizes) -> dict[str, CandidateSizes]:
    """The candidate sizes of each link, by its id. Links that share a conduit in the model share one tuple."""
    conduits = Conduits(model.settings)
    by_conduit: dict[int, CandidateSizes] = {}
    for link in links:
        conduit = id(model.conduits[link.id])
        if conduit not in by_conduit:
            by_conduit[conduit] = _candidates_of(link, model, conduits, allowed)
    return {link.id: by_conduit[id(model.conduits[link.id])] for link in links}


def catalogue_size(candidate: Conduit) -> PipeSize:
    """The size of a candidate. Candidates come from the catalogue, so each has one."""
    assert candidate.size is not None
    return candidate.size


def _candidates_of(link: SizedLink, model: Model, conduits: Conduits, allowed: AllowedSizes) -> CandidateSizes:
    users_materials = model.settings.catalogue.materials or {}
    listed_by_user = link.material in users_materials and bool(users_materials[link.material].sizes)
    sizes = [size for size in conduits.material(link.material).sizes if allowed.allows(size, listed_by_user)]
    candidates = []
    for size in sorted(sizes, key=lambda size: size.bore):
        with suppress(InputError):  # a user's fitting may have no length at this size
            candidates.append(conduits.of(replace(link, size=size.label, diameter=None)))
    if not candidates:
        raise InputError([model.problem(link, f"{link.material} has no size left to choose from")])
    return tuple(candidates)


def _number_in_series(size: PipeSize, other: Size) -> float:
    """The number by which a size compares with `other`: its DN, or its number in its material's own series."""
    return size.number if other.series == "own" else size.dn
