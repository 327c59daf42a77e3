"""Friction in round pipes that run full, and the loss in valves.

A resistance r gives the loss of head in m, from the flow Q in m³/s: h = r·L·Qⁿ for L m of pipe, and h = r·Q² for a
valve or a fitting. The bore D and the roughness ε are in m.
"""

import math
from typing import TypeVar

import numpy as np

from netpump.physics import FOOT, GRAVITY, Floats

Number = TypeVar("Number", float, Floats)

LAMINAR_UP_TO, TURBULENT_FROM = 2000.0, 4000.0
_TO_LOG10 = 2 / math.log(10)


def bore_area(bore: Number) -> Number:
    """A = π·D²/4, in m²."""
    return math.pi / 4 * bore**2


def velocity_head_resistance(bore: Number) -> Number:
    """r = 1/(2g·A²), so that r·Q² is one velocity head, v²/2g. A fitting of factor K has K times this resistance.

    >>> flow = 2 * bore_area(0.1)  # 2 m/s
    >>> round(velocity_head_resistance(0.1) * flow**2, 3)
    0.204
    """
    return 1 / (2 * GRAVITY * bore_area(bore) ** 2)


def kv_resistance(kv: float) -> float:
    """r of a valve with a flow coefficient Kv: h = (1 bar/ρg)·(Q/Kv)², with ρ = 1000 kg/m³.

    By definition Kv is the m³/h of water that drop 1 bar. Any liquid loses the same head, while the flow is turbulent
    and the valve does not cavitate.

    >>> round(kv_resistance(36) * 0.01**2, 3)
    10.197
    """
    return 1e5 / (1000 * GRAVITY) / (kv / 3600) ** 2


def kv_for(flow: float, head: float) -> float:
    """The Kv in m³/h of a valve that loses `head` m at `flow` m³/s: the inverse of `kv_resistance`.

    >>> round(kv_for(0.01, 10.197), 2)
    36.0
    """
    return flow * math.sqrt(kv_resistance(1) / head)


def hazen_williams(bore: Floats, c: Floats) -> tuple[Floats, float]:
    """r and n of Hazen and Williams' formula, in SI: h = 10.667·L·Q^1.852 / (C^1.852·D^4.871).

    It is empirical, for water up to about 40 °C in turbulent flow. The constants are those that EPANET uses.

    >>> r, n = hazen_williams(np.array([0.1]), np.array([120.0]))
    >>> round(float(r[0]) * 100 * 0.01**n, 2)  # 10 L/s through 100 m
    2.21
    """
    return 10.667 / (c**1.852 * bore**4.871), 1.852


def hazen_williams_nfpa(bore: Floats, c: Floats, density: float) -> tuple[Floats, float]:
    """r and n of NFPA 13's form of Hazen-Williams: Δp = 6.05·10⁵·L·Q^1.85 / (C^1.85·d^4.87).

    There Δp is in bar, Q in L/min and d in mm. It gives a pressure, so `density` (kg/m³) is needed to make that a head.
    It holds for water up to about 40 °C in turbulent flow.

    >>> r, n = hazen_williams_nfpa(np.array([0.1]), np.array([120.0]), 1000)
    >>> round(float(r[0]) * 100 * 0.01**n, 1)  # 10 L/s through 100 m
    2.2
    """
    pascals = 6.05e10 * 60000**1.85 / (c**1.85 * (1000 * bore) ** 4.87)
    return pascals / (density * GRAVITY), 1.85


def chezy_manning(bore: Floats, n: Floats) -> tuple[Floats, float]:
    """r and the exponent of Manning's formula: h = L·(n·v/1.49)²·(D/4)^−1.333, with v in ft/s and D in ft.

    `n` is Manning's roughness. It holds for water in fully rough flow. The constants are rounded as in EPANET.

    >>> r, exponent = chezy_manning(np.array([0.3]), np.array([0.012]))
    >>> round(float(r[0]) * 100 * 0.1**exponent, 1)  # 100 L/s through 100 m
    0.9
    """
    return (n / (1.49 * FOOT * bore_area(bore))) ** 2 * (bore / FOOT / 4) ** -1.333, 2.0


def darcy_simple_factor(bore: Floats) -> Floats:
    """Darcy's own friction factor, for water in clean iron pipe in turbulent flow: f = 0.02 + 1/(2000·D).

    >>> darcy_simple_factor(np.array([0.05])).round(4).tolist()
    [0.03]
    """
    return 0.02 + 1 / (2000 * bore)


def swamee_jain(reynolds: Floats, roughness: Floats) -> tuple[Floats, Floats]:
    """The Darcy factor f = 0.25 / log₁₀(ε/3.7D + 5.74/Re^0.9)², and Re·df/dRe. `roughness` is ε/D.

    This is Swamee and Jain's (1976) explicit fit to Colebrook's equation, for Re from 5000 to 10⁸ and ε/D from 10⁻⁶ to
    0.05. It is within about 3 % of that equation.

    >>> round(float(swamee_jain(np.array([1e5]), np.array([1e-4]))[0][0]), 5)
    0.01845
    """
    viscous = 5.74 * reynolds**-0.9
    inner = roughness / 3.7 + viscous
    log = np.log(inner)
    factor = (_TO_LOG10 * log) ** -2
    return factor, 1.8 * factor * viscous / (inner * log)


def colebrook(reynolds: Floats, roughness: Floats) -> tuple[Floats, Floats]:
    """The Darcy factor f from 1/√f = −2·log₁₀(ε/3.7D + 2.51/(Re·√f)), and Re·df/dRe. `roughness` is ε/D.

    This is Colebrook's (1939) equation, for any Newtonian liquid from Re 4000 up, and ε/D up to 0.05. Three Newton
    steps on x = 1/√f, from Swamee and Jain's value, reach rounding error.

    >>> round(float(colebrook(np.array([1e5]), np.array([1e-4]))[0][0]), 6)
    0.018514
    """
    rough, viscous = roughness / 3.7, 2.51 / reynolds
    x = swamee_jain(reynolds, roughness)[0] ** -0.5
    for _ in range(3):
        inner = rough + viscous * x
        x = x - (x + _TO_LOG10 * np.log(inner)) / (1 + _TO_LOG10 * viscous / inner)
    share = _TO_LOG10 * viscous / (rough + viscous * x)
    return x**-2, -2 * x**-2 * share / (1 + share)


def darcy_factor(reynolds: Floats, roughness: Floats, explicit: bool = False) -> tuple[Floats, Floats]:
    """The Darcy factor f in h = f·(L/D)·v²/2g, and Re·df/dRe, for any Re above zero. `roughness` is ε/D.

    Up to Re 2000 the flow is laminar, and f = 64/Re (Hagen and Poiseuille). From 4000 it is Colebrook's, or Swamee and
    Jain's if `explicit`. Between them no formula is reliable, so f follows the cubic that matches the value and
    slope of both.

    >>> darcy_factor(np.array([1000.0, 1e5]), np.array([1e-4, 1e-4]))[0].round(4).tolist()
    [0.064, 0.0185]
    """
    factor, slope = (swamee_jain if explicit else colebrook)(np.maximum(reynolds, TURBULENT_FROM), roughness)
    slow = np.nonzero(reynolds < TURBULENT_FROM)
    if slow[0].size:
        # t runs from 0 to 1 between the regimes. f0 and f1 are the factors at its ends, and −f0 and d1 their slopes.
        re, f1, d1 = reynolds[slow], factor[slow], slope[slow] / 2
        t, f0 = re / LAMINAR_UP_TO - 1, 64 / LAMINAR_UP_TO
        c2, c3 = 3 * (f1 - f0) + 2 * f0 - d1, 2 * (f0 - f1) - f0 + d1
        factor[slow] = np.where(t <= 0, 64 / re, f0 + t * (-f0 + t * (c2 + t * c3)))
        slope[slow] = np.where(t <= 0, -64 / re, (t + 1) * (-f0 + t * (2 * c2 + 3 * t * c3)))
    return factor, slope
