"""Studies of one pump, its schedule and its chart, and the pump calculators."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from netpump.analysis.assessment import Assessment
from netpump.analysis.operation import Plant
from netpump.api.records import with_units
from netpump.api.result import Result, assessment_of
from netpump.design.calculator import CalculatorInput, calculate
from netpump.design.pumps.calculators import CALCULATORS
from netpump.design.pumps.catalogue import CatalogueSource
from netpump.design.pumps.schedule import Schedule, schedule_of
from netpump.design.pumps.selection import Selection, select_pump
from netpump.design.pumps.series_parallel import SeriesOrParallel, compare_series_parallel
from netpump.design.pumps.system_curve import FlowList, SystemCurve, system_curve_of
from netpump.design.pumps.ways import WaysToDuty, compare_ways
from netpump.design.working import Calculation
from netpump.model.network import Network
from netpump.model.resolve import resolve

if TYPE_CHECKING:
    import matplotlib.figure


def select(
    network: Network,
    catalogue: CatalogueSource | None = None,
    *,
    pump: str | None = None,
    count: int | Iterable[int] = (),
    adjust: str | None = None,
) -> Selection:
    """Try each pump of a catalogue in the network, alone and in sets, and rank those that pass every check by power.

    Args:
        network: The network to choose a pump for. It is not changed; see `Selection.changes`.
        catalogue: A YAML file, a CSV curve or a folder of them, or a mapping of names to a pump's keys. By default,
            a generic range that is no maker's product.
        pump: The id of the pump whose place to fill. By default, the first pump with no curve.
        count: The number, or numbers, of duty pumps to try. By default, up to 3 in parallel and 2 in series.
        adjust: How each pump is brought to the duty: "speed", "trim" or "none". By default each runs as it is, and
            is given an inverter only if none fits without.
    """
    counts = count if isinstance(count, Iterable) and not isinstance(count, str) else [count]
    return with_units(select_pump(resolve(network), catalogue, pump, counts, adjust))


def system_curve(
    network: Network, pump: str | None = None, *, flows: FlowList | None = None, duty: bool = False
) -> SystemCurve:
    """The head that the network asks of a pump at each flow, beside what the pump gives.

    Args:
        network: The network to solve.
        pump: The pump's id. By default, the first pump that runs.
        flows: Where to find the head, such as "0 5 10 L/s". By default, from 0 to 150 % of the pump's flow.
        duty: Whether to start from the duty, with terminals balanced to their design flows.
    """
    return with_units(system_curve_of(Assessment.of(Plant(resolve(network)), duty), pump, flows))


def ways_to_duty(network: Network, pump: str | None = None) -> WaysToDuty:
    """Compare slowing, trimming and throttling an oversized pump: the power, and the energy and cost of a year.

    Args:
        network: The network to solve. The pump's `yearly_hours` and `site.tariff` give the energy and the cost.
        pump: The pump's id. By default, the first running pump that has a curve.
    """
    return with_units(compare_ways(resolve(network), pump))


def series_or_parallel(network: Network, pump: str | None = None) -> SeriesOrParallel:
    """Whether two of a pump do more in series or in parallel on this network, at their own speed.

    Args:
        network: The network to solve.
        pump: The pump's id. By default, the first running pump that has a curve.
    """
    return with_units(compare_series_parallel(resolve(network), pump))


def schedule(result: Result) -> Schedule:
    """The pump schedule and the electrical schedule.

    Args:
        result: From `duty`, to schedule each pump at its duty; or from `solve`, at its operating point.
    """
    return with_units(schedule_of(assessment_of(result)))


def plot_pump(result: Result, pump: str | None = None) -> "matplotlib.figure.Figure":
    """A matplotlib figure of a pump's curves against the system curve, with efficiency, power and NPSH beneath.

    Args:
        result: From `solve` or `duty`.
        pump: The pump's id. By default, the first pump that runs.
    """
    from netpump.views.pumps import plots  # matplotlib is slow to import

    return plots.plot_pump(assessment_of(result), pump)


def calculate_pump(calculator: str, /, **keys: CalculatorInput) -> Calculation:
    """Run one of the calculators of `netpump pump`, which need no network.

    Args:
        calculator: "power", "motor", "laws", "viscosity", "npsh", "suction-bore", "curve", "site-test", "pressure" or
            "liquid".
        keys: The command's argument and flags, with `_` for `-`. `netpump pump NAME --help` lists them.

    >>> calculate_pump("laws", power="4 kW", specific_gravity=0.72).figures["shaft_power"].to("kW")
    <Quantity(2.88, 'kilowatt')>
    """
    return calculate(CALCULATORS, calculator, keys)
