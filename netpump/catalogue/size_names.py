"""A catalogue size as each system of units writes it."""

from netpump.catalogue.materials import PipeSize
from netpump.units.sizes import INCH_BY_DN

_FRACTIONS = {0.125: "1/8", 0.25: "1/4", 0.375: "3/8", 0.5: "1/2", 0.625: "5/8", 0.75: "3/4"}


def size_name(size: PipeSize, system: str) -> str:
    """A size as it is written in a system of units. A material's own size numbers are kept.

    >>> [size_name(PipeSize(32, "DN32", 32, 0.035), system) for system in ("metric", "jis", "us")]
    ['DN32', '32A', '1-1/4 in']
    """
    if not size.label.startswith("DN") or size.number != size.dn:
        return size.label
    if system == "us" and (inches := INCH_BY_DN.get(size.dn)):
        return "-".join(filter(None, [str(int(inches) or ""), _FRACTIONS.get(inches % 1, "")])) + " in"
    return f"{size.dn:g}A" if system == "jis" else size.label
