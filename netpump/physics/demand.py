"""Formulas that give a design flow, in m³/s, from a load."""

import numpy as np

from netpump.physics import Floats

# a, b, c of DIN 1988-300, by building.
DIN_1988 = {
    "homes": (1.48, 0.19, 0.94),
    "hospital": (0.75, 0.44, 0.18),
    "hotel": (0.70, 0.48, 0.13),
    "school": (0.91, 0.31, 0.38),
    "office": (0.91, 0.31, 0.38),
    "nursing-home": (1.40, 0.14, 0.92),
}
# The standard gives its formula up to this sum of flows, in m³/s.
DIN_1988_MOST = 0.5
# The BL housing formula is a·N^b in L/min. Each row has the number of dwellings that it starts at, a and b.
HOUSING = ((0, 42.0, 0.33), (10, 19.0, 0.67), (600, 2.8, 0.97))
# At one friction gradient, a pipe carries as much as (D/d)^this smaller ones, by Hazen-Williams.
EQUIVALENCE_EXPONENT = 2.63


def housing_flow(dwellings: Floats) -> Floats:
    """The peak flow of N dwellings by Japan's BL (Better Living) housing formula, in m³/s.

        Q = 42·N^0.33 L/min    for N < 10
        Q = 19·N^0.67 L/min    for 10 ≤ N < 600
        Q = 2.8·N^0.97 L/min   for N ≥ 600

    N may be any number from 0 up.

    >>> round(float(housing_flow(np.array([100.0]))[0]) * 60000)
    416
    """
    starts, factors, exponents = np.array(HOUSING).T
    row = np.searchsorted(starts, dwellings, side="right") - 1
    return factors[row] * dwellings ** exponents[row] / 60000


def din_1988_flow(total: Floats, largest: Floats, building: str) -> Floats:
    """The peak flow of DIN 1988-300, in m³/s.

        Q = a·(ΣQ)^b − c, with both flows in L/s

    `total` is ΣQ, the sum of the fixtures' flows, and `largest` the flow of the largest fixture, both in m³/s.
    `building` chooses a, b and c from `DIN_1988`. The formula holds up to ΣQ = 500 L/s. The result is kept between
    `largest` and `total`, which the formula does not do for a few small fixtures.

    >>> round(1000 * float(din_1988_flow(np.array(0.010), np.array(0.0002), "homes")), 2)  # 1.48 × 10^0.19 − 0.94
    1.35
    """
    a, b, c = DIN_1988[building]
    return np.minimum(np.maximum((a * (1000 * total) ** b - c) / 1000, largest), total)
