"""The demand methods side by side, and the demand calculators."""

from dataclasses import dataclass, field
from typing import Any

from netpump.api.records import with_units
from netpump.api.result import Result
from netpump.design.calculator import CalculatorInput, calculate
from netpump.design.demand.calculators import CALCULATORS
from netpump.design.demand.methods import MethodComparison, MethodResultRecord, compare_methods
from netpump.design.working import Calculation
from netpump.model.network import Network
from netpump.units.registry import Quantity


class MethodResult(MethodResultRecord[Quantity, Result]):
    """What one demand method gives: the building's design `flow`, and the network at its `duty`.

    `duty` is None while pipes are still `auto`. Where the method gives no answer, `reason` says why.
    """

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class DemandComparison:
    """The result of each of the `methods`, by name.

    `method` is the name of the network's own. `working` leads from the loads to each method's flow.
    """

    method: str
    methods: dict[str, MethodResult]
    working: Calculation
    warnings: list[str]
    _in_si: MethodComparison = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        return self._in_si.to_dict()


def compare_demand(network: Network) -> DemandComparison:
    """A building's design flow by every demand method, and what each would ask of its pumps.

    Args:
        network: A network whose open outlets have `fixtures`, `fixture_units` or `dwellings`.
    """
    comparison = compare_methods(network)
    methods = with_units(comparison.methods, MethodResult)
    return DemandComparison(comparison.method, methods, comparison.working, comparison.warnings, comparison)


def calculate_demand(calculator: str, /, **keys: CalculatorInput) -> Calculation:
    """Run one of the calculators of `netpump demand`, which need no network.

    Args:
        calculator: Its name, such as "fixtures", "dwellings" or "occupancy". `netpump demand --help` lists them.
        keys: The command's argument and flags, with `_` for `-`. `netpump demand NAME --help` lists them.

    >>> round(calculate_demand("dwellings", dwellings=100).figures["peak_flow"].m_as("L/min"))
    416
    """
    return calculate(CALCULATORS, calculator, keys)
