"""A pump as installed: its curve, adjusted for its impeller, stages, liquid and speed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from netpump.catalogue.liquids import Liquid
from netpump.errors import InputError
from netpump.model.curves.curve import Curve, performance_of
from netpump.model.elements import Pump
from netpump.model.settings import Settings
from netpump.physics.motors import loaded_speed, poles_for
from netpump.physics.performance import Performance
from netpump.physics.viscosity import CORRECTED_ABOVE, Viscous, parameter_b
from netpump.units import kinds
from netpump.units.values import in_second_base, to_si

# Below this share of its diameter, an impeller follows the trim laws poorly, and few makers offer it.
DEEPEST_TRIM = 0.8
# For the viscosity correction, where no speed is known. The slower of the usual motors gives the larger correction.
_ASSUMED_POLES = 4


@dataclass(frozen=True, slots=True)
class Installed:
    """A pump or set of pumps, ready to be solved.

    `performance` is that of one pump at its curve's speed, or None if it has no curve. `speed` is its running speed as
    a ratio of that. `notes` are warnings about its input, each worded to follow the pump's id.
    """

    performance: Performance | None
    speed: float
    in_series: bool
    notes: tuple[str, ...] = ()

    def each(self, flow: float, head: float, running: int) -> tuple[float, float]:
        """One pump's flow and head, from those of the set."""
        return (flow, head / running) if self.in_series else (flow / running, head)

    def together(self, flow: float, head: float, running: int) -> tuple[float, float]:
        """The set's flow and head, from one pump's."""
        return (flow, head * running) if self.in_series else (flow * running, head)


def install(pump: Pump, settings: Settings, liquid: Liquid) -> Installed:
    """Adjust a pump's curve: first for its impeller, then for viscosity, then for its suction and stages."""
    in_series, curve, frequency = pump.arrangement == "series", pump.curve, settings.site.frequency
    if pump.poles and pump.poles % 2:
        raise InputError(f"poles come in pairs, so a motor cannot have {pump.poles}")
    if curve is None:
        stopped = pump.speed is not None and not pump.speed.magnitude
        return Installed(None, 0.0 if stopped else 1.0, in_series)
    performance, speed, notes = (
        performance_of(curve),
        _speed_ratio(pump, curve, frequency),
        list(_speed_and_trim_warnings(pump, curve, frequency)),
    )
    if settings.epanet is not None:
        performance = replace(performance, slow_is_worse=True)
    if pump.npshr is not None and not performance.npshrs:
        performance = replace(performance, npshrs=(pump.npshr,))
    if pump.impeller is not None:
        if curve.impeller is None:
            raise InputError("'impeller' needs the diameter that the curve was measured at, as curve.impeller")
        performance = performance.trimmed(pump.impeller / curve.impeller, pump.trim_law)
    if liquid.viscosity > CORRECTED_ABOVE * (1 + 1e-9) and curve.liquid == "water" and performance.has_end and speed:
        performance = _corrected_for_viscosity(performance, pump, curve, frequency, liquid.viscosity, speed, notes)
    performance = performance.scaled(2 if pump.suction == "double" else 1, (pump.stages or curve.stages) / curve.stages)
    return Installed(performance, speed, in_series, tuple(notes))


def _speed_ratio(pump: Pump, curve: Curve, frequency: float) -> float:
    """The running speed over the curve's speed. `frequency` is that of the site's supply, in Hz."""
    frequency_ratio = frequency / (curve.frequency or frequency)
    if pump.speed is None:
        return frequency_ratio
    if not in_second_base(pump.speed, kinds.SPEED):
        return frequency_ratio * to_si(pump.speed, kinds.SPEED)
    if curve.speed is None:
        raise InputError("a speed in rpm needs the speed that the curve was measured at, as curve.speed")
    return to_si(pump.speed, kinds.SPEED) / curve.speed


def _speed_and_trim_warnings(pump: Pump, curve: Curve, frequency: float) -> Iterator[str]:
    if pump.impeller and curve.impeller and pump.trim_law != "similar":
        ratio = pump.impeller / curve.impeller
        if not DEEPEST_TRIM <= ratio <= 1 + 1e-9:
            yield (
                f"has an impeller {100 * ratio:.0f} % of its curve's; the laws hold from {100 * DEEPEST_TRIM:.0f} to "
                "100 %, so ask the maker for this impeller's curve"
            )
    if curve.frequency not in (None, frequency) and pump.speed is None:
        yield (
            f"has a curve for {curve.frequency:g} Hz, but site.frequency is {frequency:g} Hz, so it runs at "
            f"{100 * _speed_ratio(pump, curve, frequency):.1f} % of its curve's speed"
        )
    if curve.speed is None or pump.speed is not None:
        return
    rpm, poles = f"{60 * curve.speed:.0f} rpm", poles_for(curve.speed, curve.frequency or frequency)
    if frequency == 60 and not curve.frequency and not poles and poles_for(curve.speed, 50):
        yield (
            f"has a curve at {rpm}, a speed of 50 Hz motors, on a 60 Hz site; give curve.frequency as 50 Hz, and it "
            "runs 20 % faster and takes 73 % more power"
        )
    elif poles and pump.poles and pump.poles != poles:
        yield f"is taken at its curve's {rpm}, which is not the speed of a {pump.poles}-pole motor; give its speed"


def _corrected_for_viscosity(
    water: Performance, pump: Pump, curve: Curve, frequency: float, viscosity: float, speed: float, notes: list[str]
) -> Viscous:
    """The curve on a liquid of this `viscosity` in m²/s, from the curve on water. Assumptions are added to `notes`."""
    best = water.rated_flow
    if water.best_flow is None and len(water.flows) > 1:
        notes.append("has no efficiency in its curve, so the viscosity correction takes it as best where Q × H peaks")
    rated = curve.speed or loaded_speed(curve.frequency or frequency, pump.poles or _ASSUMED_POLES)
    if not (curve.speed or pump.poles):
        notes.append(f"has no curve.speed, so the viscosity correction takes {60 * rated:.0f} rpm")
    return Viscous.of(water, best, parameter_b(viscosity, best, water.head(best) / curve.stages, rated), speed)
