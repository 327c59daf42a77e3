"""Why a duty throttles a link that is neither a terminal nor a valve."""

import numpy as np

from netpump.analysis.duty.brief import NO_THROTTLE, Duty
from netpump.analysis.needs import Need, Needs
from netpump.analysis.paths import FlowPaths
from netpump.solver.system import System


def needs_served(system: System, duty: Duty, link: int) -> list[Need]:
    """The minimums that are just met: those upstream of a throttled link, or else all."""
    just_met = _just_met(system, duty)
    return _upstream_of(system, duty, link, just_met) or just_met


def crests_before(system: System, duty: Duty, link: int) -> list[str]:
    """The air valves from which the flow falls to a throttled link. Its throttle then stands for a leg part full."""
    outlet = (system.end if duty.state.flow[link] > 0 else system.start)[link]
    upstream = _upstream_of(system, duty, link, _just_met(system, duty))
    return [
        need.id for need in upstream if not need.at_outlet and system.elevation[need.node] > duty.state.head[outlet]
    ]


def part_full_legs(system: System, duty: Duty | None) -> dict[int, list[str]]:
    """Each throttled link that stands for such a leg, with its crests."""
    throttled = duty.throttled if duty else ()
    return {link: crests for link in throttled if duty and (crests := crests_before(system, duty, link))}


def _just_met(system: System, duty: Duty) -> list[Need]:
    needs = Needs(system, duty.brief.needs)
    return [needs.each[i] for i in np.flatnonzero(np.abs(needs.margins(duty.state)) <= NO_THROTTLE)]


def _upstream_of(system: System, duty: Duty, link: int, needs: list[Need]) -> list[Need]:
    paths, inlet = FlowPaths(system, duty.state), (system.start if duty.state.flow[link] > 0 else system.end)[link]
    return [need for need in needs if paths.downstream(need.node)[inlet]]
