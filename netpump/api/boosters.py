"""Booster sets at part load, and the energy of each way of controlling them."""

from dataclasses import replace

from netpump.api.records import with_units
from netpump.design.boosters import controls, study
from netpump.design.boosters.controls import ControlComparison
from netpump.design.boosters.study import BoosterStudy
from netpump.model.network import Network
from netpump.units.registry import Q_, Quantity


def booster(network: Network, *, pump: str | None = None, steps: int = 10) -> BoosterStudy:
    """Run a network from no demand to its design demand, and suggest how many pumps each booster set should have.

    Args:
        network: The network to solve. At each step, every outlet's demand is scaled by the same ratio.
        pump: The id of the set to study. By default, each pump with a `control`; if none has one, every pump that runs.
        steps: The number of equal steps of demand, from 1 to 1000. The checks are run at each.
    """
    return with_units(study.booster(network, pump=pump, steps=steps))


def compare_controls(network: Network, duration: Quantity | str | None = None) -> ControlComparison:
    """Simulate a network with its booster sets at fixed speed, at constant pressure, and holding the index run.

    Where the file has a set hold the pressure at a remote node, that is simulated too, as "remote-sensor".

    Args:
        network: The network to simulate, with a pattern of demand. Its booster sets need curves.
        duration: How long to simulate, such as "24 h". By default, as long as `simulate` would.
    """
    in_si = controls.compare_controls(network, duration)
    comparison: ControlComparison = with_units(in_si)
    return replace(comparison, set_points={id: Q_(pressure, "Pa") for id, pressure in in_si.set_points.items()})
