"""Density, viscosity and vapour pressure by temperature."""

from dataclasses import dataclass

import seuif97

from netpump.errors import InputError

GLYCOLS = ("ethylene-glycol", "propylene-glycol")
LIQUID_NAMES = ("water", "seawater", *GLYCOLS)

_SALINITY = 0.035
_PRESSURE, _DENSITY, _DYNAMIC_VISCOSITY = 0, 2, 24  # seuif97's property numbers


@dataclass(frozen=True, slots=True)
class Liquid:
    """In K, kg/m³, m²/s and Pa absolute. `vapour_pressure` is None where the user's own liquid has none."""

    name: str
    temperature: float
    density: float
    viscosity: float
    vapour_pressure: float | None


def liquid(name: str, temperature: float, concentration: float = 0.0) -> Liquid:
    """A named liquid. Seawater and glycols take water's vapour pressure, which is higher and so the safe side.

    >>> round(liquid("water", 293.15).density, 1)
    998.2
    """
    celsius = round(temperature - 273.15, 9)
    if name in GLYCOLS:
        density, dynamic = _glycol(name, celsius, concentration)
    else:
        _check_range(name, celsius, 0, 300 if name == "water" else 120)
        density, dynamic = _water(celsius)
    if name == "seawater":
        density, dynamic = _seawater(density, dynamic, celsius)
    return Liquid(name, temperature, density, dynamic / density, 1e6 * seuif97.tx(max(celsius, 0), 0, _PRESSURE))


def _water(celsius: float) -> tuple[float, float]:
    """IAPWS-IF97 at one atmosphere, or on the saturation line where that would boil."""
    if celsius < 99.9:
        return seuif97.pt(0.101325, celsius, _DENSITY), seuif97.pt(0.101325, celsius, _DYNAMIC_VISCOSITY)
    return seuif97.tx(celsius, 0, _DENSITY), seuif97.tx(celsius, 0, _DYNAMIC_VISCOSITY)


def _seawater(density: float, dynamic: float, t: float) -> tuple[float, float]:
    """Sharqawy, Lienhard and Zubair (2010), equations 8 and 22, at 35 g/kg."""
    s = _SALINITY
    added = s * (802.0 - 2.001 * t + 1.677e-2 * t**2 - 3.06e-5 * t**3 - 1.613e-5 * s * t**2)
    a, b = 1.541 + 1.998e-2 * t - 9.52e-5 * t**2, 7.974 - 7.561e-2 * t + 4.724e-4 * t**2
    return density + added, dynamic * (1 + a * s + b * s**2)


def _glycol(name: str, celsius: float, concentration: float) -> tuple[float, float]:
    """Melinder's fits, by mass fraction. The library clamps what is out of range, so that is refused here."""
    from scp.ethylene_glycol import EthyleneGlycol
    from scp.propylene_glycol import PropyleneGlycol

    if not 0 <= concentration <= 0.6:
        raise InputError(f"{name} is known from 0 to 60 % by mass, not at {100 * concentration:g} %")
    mixture = (EthyleneGlycol if name == GLYCOLS[0] else PropyleneGlycol)(concentration)
    _check_range(f"{100 * concentration:g} % {name}", celsius, mixture.t_min, mixture.t_max)
    return mixture.density(celsius), mixture.viscosity(celsius)


def _check_range(name: str, celsius: float, low: float, high: float) -> None:
    if not low <= celsius <= high:
        raise InputError(f"{name} is known as a liquid from {low:.3g} to {high:g} °C, not at {celsius:g} °C")
