"""Pipe materials and their bores."""

from dataclasses import dataclass
from functools import cache

from netpump.catalogue import tables
from netpump.errors import InputError
from netpump.units.sizes import DN_BY_INCH, Size


@dataclass(frozen=True, slots=True)
class PipeSize:
    """One size of a material: its own number and label, the DN of its fittings, and its bore in m."""

    number: float
    label: str
    dn: float
    bore: float


@dataclass(frozen=True, slots=True)
class Material:
    """A pipe material: Hazen-Williams C, roughness in m, Manning's n, and its sizes in order of bore."""

    name: str
    description: str
    c: float
    roughness: float
    manning: float
    sizes: tuple[PipeSize, ...]

    def find(self, size: Size) -> PipeSize:
        """The material's own size of that number, or else the one that takes that DN's fittings."""
        own = [row for row in self.sizes if row.number == size.number and size.series != "inch"]
        by_dn = [row for row in self.sizes if row.dn == size.number]
        if not (own or by_dn):
            closest = sorted(self.sizes, key=lambda row: abs(row.number - size.number))[:2]
            raise InputError(
                f"{self.name} has no size {size.number:g}; the nearest are "
                f"{' and '.join(row.label for row in closest) or 'none'}, or give the bore as diameter"
            )
        return min(own or by_dn, key=lambda row: abs(row.number - size.number))

    def nearest_dn(self, bore: float) -> float:
        """The nominal size for a pipe that is known only by its bore."""
        within = self.sizes and 0.8 * self.sizes[0].bore <= bore <= 1.1 * self.sizes[-1].bore
        if within:
            return min(self.sizes, key=lambda row: abs(row.bore - bore)).dn
        return min(DN_BY_INCH.values(), key=lambda dn: abs(dn - 1000 * bore))


def material_names() -> list[str]:
    return [row["material"] for row in tables.rows("materials")]


@cache
def material(name: str) -> Material:
    """The built-in material with one of the `material_names`."""
    row = next(row for row in tables.rows("materials") if row["material"] == name)
    if row["schedule"]:
        bores = _schedule(row["schedule"])
    else:
        listed = [size for size in tables.rows("pipe-bores") if size["material"] == name]
        bores = [(float(size["size"]), float(size["dn"]), float(size["bore_mm"])) for size in listed]
    sizes = tuple(PipeSize(number, row["label"].format(f"{number:g}"), dn, bore / 1000) for number, dn, bore in bores)
    return Material(
        name, row["description"], float(row["c"]), float(row["roughness_mm"]) / 1000, float(row["manning"]), sizes
    )


def _schedule(name: str) -> list[tuple[float, float, float]]:
    """The size number, DN and bore in mm of each pipe in one of the `fluids` library's schedules."""
    from fluids.piping import schedule_lookup

    nominal, bores, *_ = schedule_lookup[name]
    dns = nominal if name.startswith("BS1387") else [DN_BY_INCH.get(inches) for inches in nominal]
    return [(float(dn), float(dn), bore) for dn, bore in zip(dns, bores, strict=True) if dn]
