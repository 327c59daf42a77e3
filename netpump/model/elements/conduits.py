"""Conduits: the bore, wall and fitting losses of a pipe, fitting or valve, as found in the catalogues."""

from dataclasses import dataclass, replace
from difflib import get_close_matches
from math import isnan, nan

from netpump.catalogue import fittings, materials
from netpump.catalogue.fittings import FittingLoss
from netpump.catalogue.materials import Material, PipeSize
from netpump.errors import InputError, Problem, listing, nearest, quoted
from netpump.model.elements import Fitting, Pipe, SizedLink
from netpump.model.settings import Settings
from netpump.units.sizes import read_size


@dataclass(frozen=True, slots=True)
class Conduit:
    """What the loss in a link is worked out from. Lengths are in m.

    `size` is None where only the bore is known. `fitting_length` and `k` are the totals of `fittings`, and `one_way`
    says that one of them stops reverse flow.
    """

    size: PipeSize | None
    bore: float
    c: float
    roughness: float
    manning: float
    fittings: tuple[FittingLoss, ...]
    fitting_length: float
    k: float
    one_way: bool


class Conduits:
    """Looks links up in the catalogues, with the user's additions. Like links share one `Conduit`."""

    def __init__(self, settings: Settings) -> None:
        self._method = settings.method
        # An EPANET file may give a pipe a tiny placeholder bore, which is then no mistake in its roughness.
        self._from_epanet = settings.epanet is not None
        self._own_materials = settings.catalogue.materials or {}
        self._own_fittings = settings.catalogue.fittings or {}
        self._known: dict[tuple[object, ...], Conduit] = {}

    def of(self, link: SizedLink) -> Conduit:
        """The conduit of a link that `has_bore`."""
        wall: tuple[float | None, float | None, float | None] = (None, None, None)
        if isinstance(link, Pipe):
            counts, wall = link.fittings or {}, (link.c, link.roughness, link.manning)
            by_formula = not (link.gradient or link.friction_factor)
        elif isinstance(link, Fitting):
            counts, by_formula = {link.type: link.count}, True
        else:
            counts, by_formula = {}, False
        key = (link.kind, link.material, link.size, link.diameter, wall, by_formula, *counts.items())
        if key not in self._known:
            self._known[key] = self._look_up(link, counts, *wall, by_formula)
        return self._known[key]

    def material(self, name: str) -> Material:
        """A built-in material with the user's changes to it, or one of the user's own."""
        built_in = materials.material_names()
        if name not in built_in and name not in self._own_materials:
            raise InputError(f"unknown material {quoted(name)}{nearest(name, [*built_in, *self._own_materials])}")
        base = materials.material(name) if name in built_in else Material(name, name, nan, nan, nan, ())
        if (own := self._own_materials.get(name)) is None:
            return base
        sizes = {size.number: size for size in base.sizes}
        for label, bore in (own.sizes or {}).items():
            size = read_size(label)
            dn = materials.material("steel").nearest_dn(bore) if size.series == "own" else size.number
            same_size = sizes.get(size.number)
            sizes[size.number] = replace(same_size, bore=bore) if same_size else PipeSize(size.number, label, dn, bore)
        return replace(
            base,
            c=own.c or base.c,
            roughness=base.roughness if own.roughness is None else own.roughness,
            manning=own.manning or base.manning,
            sizes=tuple(sorted(sizes.values(), key=lambda size: size.bore)),
        )

    def _look_up(
        self,
        link: SizedLink,
        counts: dict[str, int],
        c: float | None,
        roughness: float | None,
        manning: float | None,
        by_formula: bool,
    ) -> Conduit:
        known = [*fittings.FITTING_NAMES, *self._own_fittings]
        problems = [_unknown_fitting(name, known) for name in counts if name not in known]
        try:
            material = self.material(link.material)
            size, bore, dn = _size_and_bore(link, material)
        except InputError as error:
            raise InputError([*problems, *error.problems]) from None
        wall = {
            "c": c or material.c,
            "roughness": material.roughness if roughness is None else roughness,
            "manning": manning or material.manning,
        }
        needed = self._method.wall_key if by_formula else None
        if needed and isnan(wall[needed]):
            problems.append(Problem(f"{self._method.friction} needs '{needed}', here or in material {link.material}"))
        if needed == "roughness" and wall["roughness"] > 3 * bore and not self._from_epanet:
            problems.append(Problem("its roughness is larger than its bore; check the unit of each"))
        if problems:
            raise InputError(problems)
        hazen_williams = self._method.wall_key == "c" and wall["c"] > 0
        table_c = wall["c"] if hazen_williams else None
        losses = tuple(self._fitting(name, count, dn, bore, table_c) for name, count in counts.items() if count)
        own = self._own_fittings
        return Conduit(
            size=size,
            bore=bore,
            fittings=losses,
            fitting_length=sum(loss.count * loss.length for loss in losses),
            k=sum(loss.count * loss.k for loss in losses),
            one_way=any(f.name in fittings.ONE_WAY or (f.name in own and own[f.name].one_way) for f in losses),
            **wall,
        )

    def _fitting(self, name: str, count: int, dn: float, bore: float, c: float | None) -> FittingLoss:
        """The user's own figure for a fitting if there is one, or else the table's."""
        if own := self._own_fittings.get(name):
            lengths = {read_size(size).number: length for size, length in (own.lengths or {}).items()}
            if (length := lengths.get(dn, own.equivalent_length)) is not None:
                return FittingLoss(name, count, length=length)
            if own.k is not None:
                return FittingLoss(name, count, k=own.k, fallback=bool(lengths))
            if name not in fittings.FITTING_NAMES:
                raise InputError(f"the catalogue's fitting '{name}' has no length for DN{dn:g}, and no k")
        return fittings.fitting_loss(name, count, self._method.fittings, dn, bore, c)


def _unknown_fitting(name: str, known: list[str]) -> Problem:
    """Suggests only a very close name: someone who wrote `strainer` did not mean `entrance`."""
    if get_close_matches(name[:80], known, n=1, cutoff=0.65):
        return Problem(f"unknown fitting {quoted(name)}{nearest(name, known)}")
    return Problem(
        f"unknown fitting {quoted(name)}; write it as equipment, add it under catalogue.fittings, "
        f"or choose from {listing(known, 24)}"
    )


def _size_and_bore(link: SizedLink, material: Material) -> tuple[PipeSize | None, float, float]:
    """The catalogue's size, the bore, and the DN at which fittings are looked up."""
    if link.size is None:
        if link.diameter is None:
            hint = "; `size: auto` leaves it for `netpump size` to choose" if isinstance(link, Pipe) else ""
            raise InputError(f"needs a 'size', such as DN50, or a 'diameter'{hint}")
        return None, link.diameter, material.nearest_dn(link.diameter)
    # Until it is sized, an `auto` pipe has the largest size.
    nominal = material.sizes[-1].label if link.size == "auto" and material.sizes else link.size
    try:
        size = material.find(read_size(nominal))
    except InputError:
        if link.diameter is None:
            raise
        number = read_size(nominal).number
        size = PipeSize(number, f"DN{number:g}", number, link.diameter)
    return size, link.diameter or size.bore, size.dn
