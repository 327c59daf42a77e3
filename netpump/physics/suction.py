"""What the suction side of a pump can give."""

import numpy as np

# The handbooks' practical lift of a small pump, in m, by water temperature in °C.
_PRACTICAL_LIFT = {0: 7.0, 20: 6.5, 50: 4.0, 60: 2.5, 70: 0.5, 80: 0.0, 90: -3.0, 100: -7.0}


def atmosphere_at(altitude: float) -> float:
    """The pressure of the 1976 standard atmosphere in Pa, at an altitude in m below 11 km.

    p = 101325·(1 − 0.0065·H/288.15)^5.255876, where H = r·z/(r + z) is the geopotential height and r = 6,356,766 m.

    >>> round(atmosphere_at(2000))
    79501
    """
    geopotential = 6356766 * altitude / (6356766 + altitude)
    return 101325 * (1 - 0.0065 * geopotential / 288.15) ** 5.255876


def npsh_available(inlet_pressure: float, atmosphere: float, vapour_pressure: float, weight: float) -> float:
    """The net positive suction head in m, by its definition: NPSHa = (p + p_atm − p_v)/ρg.

    p is the gauge pressure at the pump's inlet, so lift and suction loss are in it already. Pressures are in Pa, and
    `weight` is ρg in N/m³.

    >>> round(npsh_available(-30e3, 101325, 2339, 9789), 2)  # water at 20 °C
    7.05
    """
    return (inlet_pressure + atmosphere - vapour_pressure) / weight


def practical_lift(temperature: float, atmosphere: float, weight: float) -> float:
    """The suction lift in m that a small pump of unknown NPSHr manages. It is a rule of thumb, for water alone.

    It is read from the plumbing handbooks' table for sea level, from 0 to 100 °C, less (101325 − p_atm)/ρg.
    `temperature` is in K, `atmosphere` in Pa, and `weight` is ρg in N/m³.

    >>> round(practical_lift(293.15, 101325, 9789), 2)
    6.5
    """
    at_sea_level = float(np.interp(temperature - 273.15, list(_PRACTICAL_LIFT), list(_PRACTICAL_LIFT.values())))
    return at_sea_level - (101325 - atmosphere) / weight
