"""netpump's pint registry."""

import copyreg
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import pint

Quantity: TypeAlias = pint.Quantity[Any]

registry: Any = pint.UnitRegistry()
registry.define("gpm = gallon / minute")
registry.define("mAq = meter_H2O")

if TYPE_CHECKING:
    # Pint makes each registry's class at run time, where a type checker cannot see it.

    class Q_(pint.Quantity[Any]):
        """A quantity in netpump's registry, such as `Q_(200, "L/min")`."""

        def __new__(cls, value: Any, units: Any = None) -> Self: ...

else:
    Q_ = registry.Quantity


def fast_quantity(number: float, units: Any) -> Quantity:
    """A new quantity, from a float and the `units_of` another. It skips pint's checks, which are most of the cost."""
    quantity = object.__new__(Q_)
    quantity._magnitude, quantity._units = number, units
    return quantity


def _pickled(quantity: Quantity) -> tuple[Any, ...]:
    return _unpickled, (quantity.magnitude, dict(quantity._units))


def _unpickled(magnitude: Any, units: dict[str, float]) -> Quantity:
    return Q_(magnitude, registry.UnitsContainer(units))


# Pint would unpickle into its application registry, which lacks these units.
copyreg.pickle(Q_, _pickled)
