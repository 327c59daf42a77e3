"""`size`, and the `Design` that it returns."""

from collections.abc import Iterable
from typing import Any

from netpump.api.records import with_units
from netpump.api.result import Result, assessment_of
from netpump.design.sizing import DesignRecord, design_json, size_network
from netpump.model.network import Network
from netpump.units.registry import Quantity


class Design(DesignRecord[Result, Quantity]):
    """The sized `network`, the `result` of solving it, the choices in `pipes` and `valves`, and `notes` on them."""

    __slots__ = ()

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        return design_json(self, assessment_of(self.result))


def size(
    network: Network, *, min_size: str | None = None, skip_sizes: Iterable[str] = (), all_scenarios: bool = False
) -> Design:
    """Choose each `auto` size, and add the reducing and balancing valves that the limits call for.

    Args:
        network: The layout. It is left as it is; the design has a sized copy.
        min_size: The smallest nominal size to choose, such as `"DN20"`. By default DN15.
        skip_sizes: Nominal sizes never to choose.
        all_scenarios: Make the design pass in each of the network's scenarios too.

    Raises:
        NoSolutionError: No design was found. The message names the limits that conflict.
    """
    design = size_network(network, min_size=min_size, skip_sizes=skip_sizes, all_scenarios=all_scenarios)
    return with_units(design, Design)
