"""What each pump uses over time: energy, cost, hours and starts."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Generic, NamedTuple

import numpy as np
from typing_extensions import TypeVar

from netpump.analysis.figures import Figure, figure
from netpump.analysis.operation import Plant
from netpump.analysis.over_time.timeline import Step
from netpump.analysis.pumps.figures import pump_power
from netpump.physics import Floats, Ints
from netpump.units.registry import Quantity

JOULES_IN_KWH = 3.6e6
# A series of a record is an array inside netpump, and a quantity that holds one once a user has it.
Series = TypeVar("Series", default=Quantity)


@dataclass(frozen=True, slots=True, kw_only=True)
class PumpUse(Generic[Figure, Series]):
    """One pump, or set, over a simulation.

    Power is that at the shaft, divided by the `drive_efficiency` and any `motor_efficiency`.

    Attributes:
        energy: Power × time, summed over every step.
        cost: The cost of that energy. None with no tariff.
        run_time: The time for which at least one pump of the set runs.
        starts: How often a pump of the set starts. Those that run at time 0 are left out.
        most_starts_in_an_hour: The most of those in any 60 minutes.
        volume: What the set delivers.
        peak_power: The most power that it takes.
        efficiency: The energy given to the liquid, over the energy used. None if it uses none.
        efficiency_is_estimate: Whether the pump's efficiency was estimated, since none is given.
        power: The power at each reporting time.
        speed_ratio: The speed at each reporting time, over that of the curve. NaN for a running pump with no curve.
        running: How many pumps run at each reporting time.
    """

    energy: Figure = figure("j")
    cost: float | None
    run_time: Figure = figure("s")
    starts: int
    most_starts_in_an_hour: int
    volume: Figure = figure("m3")
    peak_power: Figure = figure("w")
    efficiency: float | None
    efficiency_is_estimate: bool
    power: Series = figure("w")
    speed_ratio: Floats
    running: Ints


class _MeterReading(NamedTuple):
    """One set at one step, in SI. `price` is for a kWh."""

    power: float
    flow: float
    head: float
    running: int
    speed_ratio: float
    price: float


class Meter:
    """Records one set of pumps at every step. `idle_seconds` is the time that it is on, but delivers nothing."""

    def __init__(self, plant: Plant, pump: int) -> None:
        self.pump, self._system = pump, plant.system
        self._record, site = plant.system.pump(pump), plant.model.settings.site
        self._tariff = site.tariff if self._record.tariff is None else self._record.tariff
        self._tariff_pattern = self._record.tariff_pattern or site.tariff_pattern
        self._readings: list[_MeterReading] = []
        self.efficiency_is_estimate, self.idle_seconds = False, 0

    def see(self, step: Step) -> None:
        """A pump that delivers nothing counts as running only where its curve says what it then takes."""
        point, record = pump_power(step.operation, self.pump), self._record
        power = (point.shaft_power or 0.0) / record.drive_efficiency / (record.motor_efficiency or 1.0)
        running = point.running if point.flow or power else 0
        if point.running and not running:
            self.idle_seconds += step.seconds
        self.efficiency_is_estimate |= point.efficiency_is_estimate
        speed = (point.speed_ratio or np.nan) if running else 0.0
        price = (self._tariff or 0.0) * self._system.schedule.factor(self._tariff_pattern, step.time)
        self._readings.append(_MeterReading(power, point.flow, max(point.head, 0.0), running, speed, price))

    @property
    def power(self) -> Floats:
        """At every step, in W."""
        return np.array([reading.power for reading in self._readings])

    def use(self, times: Floats, seconds: Floats, reported: list[int]) -> PumpUse[float, Floats]:
        """The totals. Each step starts at one of `times` and lasts its `seconds`; `reported` numbers those to keep."""
        power, flow, head, running, speed, price = np.array(self._readings).T
        energy, given_to_liquid = (
            float(power @ seconds),
            self._system.model.ambient.weight * float((flow * head) @ seconds),
        )
        starts = np.repeat(times[1:], np.maximum(np.diff(running), 0).astype(int)).tolist()
        return PumpUse(
            energy=energy,
            cost=None if self._tariff is None else float((power * price) @ seconds) / JOULES_IN_KWH,
            run_time=float(seconds[running > 0].sum()),
            starts=len(starts),
            most_starts_in_an_hour=max((bisect_left(starts, at + 3600) - i for i, at in enumerate(starts)), default=0),
            volume=float(flow @ seconds),
            peak_power=peak(power, seconds),
            efficiency=given_to_liquid / energy if energy else None,
            efficiency_is_estimate=self.efficiency_is_estimate,
            power=power[reported],
            speed_ratio=speed[reported],
            running=running[reported].astype(int),
        )


def peak(power: Floats, seconds: Floats) -> float:
    """The greatest power of any step. The last step lasts no time, so it counts only where it is the only one."""
    return float(power[seconds > 0].max(initial=power[0]))
