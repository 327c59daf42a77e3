"""One case of a building with several pump zones: each zone's pumps give the least that their own zone needs.

Asked for all the heads at once, the definition of a duty finds that pumps in line tie, and shares the head between
them. So it is asked for one zone at a time, from the supply onward, with the pumps of the other zones held.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import cycle, islice

import numpy as np

from netpump.analysis.duty.terminals import impose_flows
from netpump.analysis.needs import Need
from netpump.analysis.operation import Operation, Plant
from netpump.design.fire.zones import PumpZone
from netpump.errors import NoSolutionError, listing
from netpump.solver.state import Conditions, State
from netpump.solver.steady.status import FLOW_SLACK

MOST_PASSES = 60
# A head, in m, that moves by less than this has settled.
SAME_HEAD = 1e-5


def run_by_zones(
    plant: Plant,
    zones: Sequence[PumpZone],
    conditions: Conditions,
    needs: list[Need],
    at_duty: PumpZone | None = None,
    near: State | None = None,
) -> Operation:
    """`Plant.run_switched`, zone by zone. The pumps of the zone that is `at_duty` ignore their curves and controls."""
    driven = [
        zone
        for zone in zones
        if zone is at_duty or any(plant.controls[pump] or pump not in plant.with_curve for pump in zone.pumps)
    ]
    if len(zones) < 2 or not driven:
        return plant.run_switched(conditions, at_duty is not None, near, needs)

    def run(now: Conditions) -> Operation:
        return _Turns(plant, zones, now, needs, at_duty).settle(driven, near)

    operation, notes = plant.system.switches.settle(conditions, run, lambda done: done.state)
    operation.notes += notes
    return operation


class _Turns:
    """The zones' turns in one case. `latest` has what came of each zone's last turn."""

    def __init__(
        self,
        plant: Plant,
        zones: Sequence[PumpZone],
        conditions: Conditions,
        needs: list[Need],
        at_duty: PumpZone | None,
    ) -> None:
        self.plant, self.zones, self.conditions, self.needs, self.at_duty = plant, zones, conditions, needs, at_duty
        self.latest: dict[PumpZone, Operation] = {}

    def settle(self, driven: list[PumpZone], near: State | None) -> Operation:
        """A nozzle draws more as a later pump gives more, so the turns go on until the zones agree on one state."""
        agreed = 0
        for zone in islice(cycle(driven), MOST_PASSES * len(driven)):
            self.latest[zone] = self._turn(zone, near)
            state = self.latest[zone].state
            is_same = near is not None and np.allclose(state.head, near.head, rtol=0, atol=SAME_HEAD, equal_nan=True)
            agreed, near = agreed + 1 if is_same else 1, state
            if agreed == len(driven):
                return self._joined(self.latest[zone])
        raise unsettled(self.plant, [pump for zone in driven for pump in zone.pumps])

    def _turn(self, zone: PumpZone, near: State | None) -> Operation:
        conditions, flows = self.conditions.copy(), {}
        for other, operation in ((other, done) for other, done in self.latest.items() if other is not zone):
            for pump in other.pumps:
                conditions.forward[pump] = operation.conditions.forward[pump]
                conditions.curves[pump] = operation.conditions.curves[pump]
                # A later pump that finds its own head passes the same flow, whatever this zone gives it.
                keeps_flow = pump in operation.duties and (pump in zone.inlets or operation.duties[pump].by_flow)
                if keeps_flow and operation.state.flow[pump] > FLOW_SLACK:
                    flows[pump] = float(operation.state.flow[pump])
        impose_flows(self.plant.system, conditions, flows)
        needs = zone.own_needs(conditions, self.needs)
        operation = self._plant_of(zone).run(conditions, zone is self.at_duty, near, needs)
        operation.conditions.pinned[[pump for pump in flows if pump in zone.inlets]] = np.nan
        return operation

    def _plant_of(self, zone: PumpZone) -> Plant:
        """The plant as one zone sees it: another zone's pump is a mere link, with no duty and no need of its own."""
        others = {pump for other in self.zones if other is not zone for pump in other.pumps}
        plant = copy(self.plant)
        plant.system = copy(plant.system)
        plant.system.pumps = [pump for pump in plant.system.pumps if pump not in others]
        return plant

    def _joined(self, last: Operation) -> Operation:
        """The state of the last turn, with how every zone's pumps came to their heads."""
        every = list(self.latest.values())
        duties = {pump: duty for operation in every for pump, duty in operation.duties.items()}
        duty = next((operation.duty for operation in reversed(every) if operation.duty), None)
        return replace(
            last,
            plant=self.plant,
            at_duty=False,  # the other zones are not
            duty=duty and replace(duty, conditions=last.conditions, state=last.state, pumps=duties),
            staging={pump: staged for operation in every for pump, staged in operation.staging.items()},
            short=[pump for operation in every for pump in operation.short],
            notes=[note for operation in every for note in operation.notes],
        )


def unsettled(plant: Plant, pumps: list[int]) -> NoSolutionError:
    names = [plant.system.link_ids[pump] for pump in pumps]
    return NoSolutionError(f"the duties of {listing(names)} undo each other; give some of them a curve", names)
