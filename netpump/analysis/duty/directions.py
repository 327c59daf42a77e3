"""Which way each terminal is meant to flow.

A terminal may be written from its return to its supply, and with one pump the flow shows that. With several, a flow
against the way that it is written may as well be a fault of the plant, such as a coil that another zone's pump pulls
return water through. So it is accepted only where nothing suggests a fault.
"""

from collections.abc import Mapping

from netpump.analysis.duty.brief import write_brief
from netpump.analysis.duty.controls import pump_brief
from netpump.analysis.duty.find import find_duty
from netpump.analysis.duty.terminals import trial_directions
from netpump.errors import NoSolutionError
from netpump.solver.state import Conditions
from netpump.solver.steady.solver import SteadySolver

# A flow within this share of another counts as the same.
_SAME_FLOW = 0.01


def terminal_directions(solver: SteadySolver, conditions: Conditions) -> dict[int, float]:
    """Each terminal's design flow, negative where it is meant to flow from `to` to `from`.

    With several pumps that is where no duty drives it as written, and one drives it the other way without making any
    terminal pass more.
    """
    directions = trial_directions(solver)
    if len(solver.system.pumps) < 2 or min(directions.values(), default=0.0) >= 0:
        return directions
    written = {link: abs(flow) for link, flow in directions.items()}
    as_written = _shares_of_design(solver, conditions, written)
    directions |= {link: written[link] for link, share in as_written.items() if share > 1 - _SAME_FLOW}
    if not (turned := [link for link, flow in directions.items() if flow < 0]):
        return directions
    shares = _shares_of_design(solver, conditions, directions)
    all_flow = all(shares.get(link, 0.0) > 1 - _SAME_FLOW for link in turned)
    none_more = all(share < max(as_written.get(link, 1.0), 1.0) + _SAME_FLOW for link, share in shares.items())
    return directions if all_flow and none_more else written


def _shares_of_design(solver: SteadySolver, conditions: Conditions, flows: Mapping[int, float]) -> dict[int, float]:
    """What each terminal passes at the duty for these signed flows, as a share of its own. Empty with no duty."""
    system = solver.system
    pumps = {pump: pump_brief(system, pump, None, at_duty=True) for pump in system.pumps if conditions.forward[pump]}
    try:
        state = find_duty(solver, write_brief(system, conditions, pumps, [], flows, flows)).state
    except NoSolutionError:
        return {}
    return {link: float(state.flow[link]) / flow for link, flow in flows.items()}
