"""The motor of one pump, and the electricity that it takes."""

from dataclasses import dataclass

from netpump.analysis.figures import PumpResult
from netpump.catalogue.pumps import full_load_current, motor_efficiency
from netpump.model.resolve import Model
from netpump.physics.motors import loaded_speed, poles_for, synchronous_speed


@dataclass(frozen=True, slots=True)
class Motor:
    """`rating` is in W, `speed` in rev/s on the mains, `current` in A at full load. None is what is not known."""

    rating: float
    poles: int | None
    speed: float | None
    slip: float | None
    current: float
    efficiency: float


def motor_of(model: Model, id: str, figures: PumpResult[float]) -> Motor | None:
    if not figures.motor:
        return None
    record, site = model.pump(id), model.settings.site
    tested = (record.curve and record.curve.frequency) or site.frequency
    rated = record.curve.speed if record.curve else None
    suits = poles_for(rated, tested) if rated else None
    poles, speed, slip = record.poles or suits, None, None
    if poles:
        speed = rated * site.frequency / tested if rated and poles == suits else loaded_speed(site.frequency, poles)
        slip = 1 - speed / synchronous_speed(site.frequency, poles)
    efficiency = record.motor_efficiency or motor_efficiency(figures.motor, poles)
    return Motor(figures.motor, poles, speed, slip, full_load_current(figures.motor, site.voltage), efficiency)
