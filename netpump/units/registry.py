"""netpump's pint registry."""

import copyreg
from typing import Any, TypeAlias

import pint

Quantity: TypeAlias = pint.Quantity[Any]

registry: Any = pint.UnitRegistry()
registry.define("gpm = gallon / minute")
registry.define("mAq = meter_H2O")
Q_: Any = registry.Quantity


def _unpickled(magnitude: Any, units: dict[str, float]) -> Quantity:
    return Q_(magnitude, registry.UnitsContainer(units))


# Pint would unpickle into its application registry, which lacks these units.
copyreg.pickle(Q_, lambda quantity: (_unpickled, (quantity.magnitude, dict(quantity._units))))
