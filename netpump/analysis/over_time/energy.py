"""What each pump uses over time: energy, cost, hours and starts."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from netpump.analysis.figures import figure
from netpump.analysis.operation import Plant
from netpump.analysis.over_time.timeline import Step
from netpump.analysis.pumps.figures import pump_power
from netpump.physics import Floats
from netpump.units.registry import Quantity

JOULES_IN_KWH = 3.6e6


@dataclass(frozen=True, slots=True, kw_only=True)
class PumpUse:
    """One pump, or set, over a simulation. `power`, `speed_ratio` and `running` are series over the reporting times.

    Power is at the shaft, over the `drive_efficiency` and any `motor_efficiency`. `cost` is None with no tariff.
    `starts` counts each pump of a set, and leaves out those that run at time 0. `efficiency` is the energy given to
    the liquid over the energy used.
    """

    energy: Quantity = figure("j")
    cost: float | None
    run_time: Quantity = figure("s")
    starts: int
    most_starts_in_an_hour: int
    volume: Quantity = figure("m3")
    peak_power: Quantity = figure("w")
    efficiency: float | None
    efficiency_is_estimate: bool
    power: Quantity = figure("w")
    speed_ratio: Floats
    running: Floats


class Meter:
    """One pump's figures at every step. `idle` and `off_curve` count the seconds of no flow, and of too much."""

    def __init__(self, plant: Plant, pump: int) -> None:
        self.pump, self.system, model = pump, plant.system, plant.model
        self.record, site = plant.system.pump(pump), model.settings.site
        self.tariff = site.tariff if self.record.tariff is None else self.record.tariff
        self._tariff_pattern = self.record.tariff_pattern or site.tariff_pattern
        self._rows: list[tuple[float, ...]] = []
        self.is_estimate, self.idle, self.off_curve = False, 0, 0

    def see(self, step: Step) -> None:
        """A pump that delivers nothing counts as running only where its curve says what it then takes."""
        point, record = pump_power(step.operation, self.pump), self.record
        power = (point.shaft_power or 0.0) / record.drive_efficiency / (record.motor_efficiency or 1.0)
        running = point.running if point.flow or power else 0
        self.idle += step.seconds if point.running and not running else 0
        installed = self.system.model.pumps[record.id]
        if running and point.speed_ratio and (curve := installed.performance) and curve.has_end:
            past = installed.each(point.flow, point.head, running)[0] > point.speed_ratio * curve.last_flow * (1 + 1e-6)
            self.off_curve += step.seconds * past
        self.is_estimate |= point.efficiency_is_estimate
        speed = (point.speed_ratio or np.nan) if running else 0.0
        price = (self.tariff or 0.0) * self.system.schedule.factor(self._tariff_pattern, step.time)
        self._rows.append((power, point.flow, max(point.head, 0.0), running, speed, price))

    @property
    def power(self) -> Floats:
        return np.array([row[0] for row in self._rows])

    def use(self, times: Floats, seconds: Floats, reported: list[int]) -> PumpUse:
        power, flow, head, running, speed, price = np.array(self._rows).T
        energy = float(power @ seconds)
        starts = np.repeat(times[1:], np.maximum(np.diff(running), 0).astype(int)).tolist()
        return PumpUse(
            energy=energy,
            cost=None if self.tariff is None else float((power * price) @ seconds) / JOULES_IN_KWH,
            run_time=float(seconds[running > 0].sum()),
            starts=len(starts),
            most_starts_in_an_hour=max((bisect_left(starts, at + 3600) - i for i, at in enumerate(starts)), default=0),
            volume=float(flow @ seconds),
            peak_power=peak(power, seconds),
            efficiency=self.system.model.ambient.weight * float((flow * head) @ seconds) / energy if energy else None,
            efficiency_is_estimate=self.is_estimate,
            power=power[reported],
            speed_ratio=speed[reported],
            running=running[reported].astype(int),
        )


def peak(power: Floats, seconds: Floats) -> float:
    """The last instant lasts no time, so it counts only where it is the only one."""
    return float(power[seconds > 0].max(initial=power[0]))
