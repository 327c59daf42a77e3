"""What one fitting loses: an equivalent length from the chosen table, or else a K factor."""

from dataclasses import dataclass
from functools import cache

from netpump.catalogue import tables
from netpump.catalogue.materials import material
from netpump.physics import FOOT
from netpump.units.sizes import DN_BY_INCH

TABLES = ("plumbing", "fire", "nfpa-13", "crane")
ONE_WAY = ("check-valve", "foot-valve")

_FIXED_K = {"entrance": 0.5, "exit": 1.0}
# Crane Technical Paper 410 gives K as a multiple of the fully turbulent friction factor of steel pipe.
_CRANE_MULTIPLE = {
    "elbow-90": 30,
    "elbow-90-long": 14,
    "elbow-45": 16,
    "return-bend": 50,
    "tee-run": 20,
    "tee-branch": 60,
    "cross": 60,
    "gate-valve": 8,
    "globe-valve": 340,
    "angle-valve": 150,
    "ball-valve": 3,
    "plug-valve": 18,
    "butterfly-valve": 45,
    "check-valve": 100,
    "foot-valve": 420,
}
FITTING_NAMES = (*_CRANE_MULTIPLE, *_FIXED_K)


@dataclass(frozen=True, slots=True)
class FittingLoss:
    """`count` fittings of one kind, each worth `length` m of pipe or `k` velocity heads.

    `fallback` says that the chosen table lacks this fitting or size, so that its K factor stands in.
    """

    name: str
    count: float
    length: float = 0.0
    k: float = 0.0
    fallback: bool = False


def fitting_loss(name: str, count: float, table: str, dn: float, bore: float, c: float | None) -> FittingLoss:
    """The loss of `count` fittings of one name, at a nominal size `dn` and a `bore` in m.

    The fire tables hold for C = 120. Where the loss goes by Hazen-Williams, pass the pipe's `c`, and their lengths are
    multiplied by (C/120)^1.85. NFPA 13's lengths hold for steel pipe, so they are also multiplied by (bore / the bore
    of steel)^4.87.
    """
    if name in _FIXED_K:
        return FittingLoss(name, count, k=_FIXED_K[name])
    length = None if table == "crane" else _lengths(table).get((name, dn))
    if length is None:
        return FittingLoss(name, count, k=_crane_k(name, bore), fallback=table != "crane")
    if table != "plumbing" and c is not None:
        length *= (c / 120) ** 1.85
    if table == "nfpa-13":
        length *= (bore / next(size.bore for size in material("steel").sizes if size.dn == dn)) ** 4.87
    return FittingLoss(name, count, length=length)


def _crane_k(name: str, bore: float) -> float:
    """K = n·f_T, with n from `_CRANE_MULTIPLE` and f_T the fully turbulent friction factor at that bore."""
    from fluids.fittings import K_butterfly_valve_Crane, ft_Crane

    bore = min(max(bore, 0.003), 3.0)
    return K_butterfly_valve_Crane(bore) if name == "butterfly-valve" else _CRANE_MULTIPLE[name] * ft_Crane(bore)


@cache
def _lengths(table: str) -> dict[tuple[str, float], float]:
    """A table's equivalent lengths in m, by fitting and DN."""
    imperial = table == "nfpa-13"
    return {
        (row["fitting"], DN_BY_INCH[float(size)] if imperial else float(size)): float(cell) * (FOOT if imperial else 1)
        for row in tables.rows(f"fittings-{table}")
        for size, cell in row.items()
        if size != "fitting" and cell
    }
