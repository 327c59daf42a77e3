"""A made-up range of volute pumps, which `select` tries when it has no catalogue.

There is one pump for each JIS suction size and each standard head. The suction sizes and peak efficiencies come from
the tables in `catalogue.pumps`. The shapes of the curves are netpump's own assumption of a typical pump.
"""

import math
from collections.abc import Iterable
from typing import Any

from netpump.catalogue.pumps import standard_efficiency, suction_ranges
from netpump.design.pumps.catalogue import PumpCatalogue, read_catalogue
from netpump.physics import GRAVITY
from netpump.physics.motors import loaded_speed

GENERIC_RANGE_NOTE = "a generic range, worked out from the JIS suction sizes and efficiencies; it is no maker's product"

# Heads at best efficiency, in m, follow the R20 preferred numbers, which are 12 % apart.
_R20 = (1, 1.12, 1.25, 1.4, 1.6, 1.8, 2, 2.24, 2.5, 2.8, 3.15, 3.55, 4, 4.5, 5, 5.6, 6.3, 7.1, 8, 9)
_HEADS = [round(step * decade, 2) for decade in (1, 10, 100) for step in _R20 if 2.5 <= step * decade <= 200]
# The best-efficiency flow, as a share of the greatest flow of the suction size.
_BEST_FLOW_SHARE = 0.8
# The points of each curve, as shares of the best-efficiency flow.
_FLOW_RATIOS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.2, 1.4)

# Specific speeds of one stage, in rpm, m³/s and m.
_MIN_SPECIFIC_SPEED = 15.0
_MAX_SPECIFIC_SPEED = 100.0
_FOUR_POLES_FROM_SPECIFIC_SPEED = 18.0
_FOUR_POLES_FROM_SIZE = 200  # mm

_SUCTION_SPECIFIC_SPEED = 1200.0  # in rpm, m³/min and m
_MIN_NPSHR = 1.5  # m


def generic_range(frequency: float) -> PumpCatalogue:
    """The range for a supply of `frequency` Hz. Heads too low for a volute pump of that flow are left out."""
    entries = {}
    for size, (_, max_flow) in suction_ranges(frequency).items():
        flow = _BEST_FLOW_SHARE * max_flow
        for head in _HEADS:
            if _specific_speed(loaded_speed(frequency, 4), flow, head) <= _MAX_SPECIFIC_SPEED:
                curve = _generic_curve(size, flow, head, frequency)
                entries[f"generic-{size}-{head:g}"] = {"curve": curve, "type": "generic volute, no maker's product"}
    return read_catalogue(entries)


def _specific_speed(speed: float, flow: float, head: float) -> float:
    """n_q = N·Q^0.5 / H^0.75, with N in rpm. `speed` is in rev/s, `flow` in m³/s and `head` in m."""
    return 60 * speed * flow**0.5 / head**0.75


def _generic_curve(size: int, flow: float, head: float, frequency: float) -> dict[str, Any]:
    """The curve of a pump whose best efficiency is at `flow` (m³/s) and `head` (m), as a file would give it.

    With x the flow over the best-efficiency flow, from 0 to 1.4:

        H = H_best·(1.25 − 0.25·x²)    η = η_best·x·(2 − x)    NPSHr = NPSHr_best·(0.6 + 0.4·x³)

    NPSHr_best = (N·Q^0.5 / S)^(4/3), where S is the suction specific speed. The motor's poles and the number of
    stages keep the specific speed within that of a volute pump.
    """
    on_four_poles = _specific_speed(loaded_speed(frequency, 4), flow, head)
    poles = 4 if size >= _FOUR_POLES_FROM_SIZE or on_four_poles >= _FOUR_POLES_FROM_SPECIFIC_SPEED else 2
    speed = loaded_speed(frequency, poles)
    stages = math.ceil((_MIN_SPECIFIC_SPEED / _specific_speed(speed, flow, head)) ** (4 / 3))
    efficiency = standard_efficiency(flow, peak=True)
    npshr = max((60 * speed * (60 * flow) ** 0.5 / _SUCTION_SPECIFIC_SPEED) ** (4 / 3), _MIN_NPSHR)
    # The impeller's rim runs at about the speed of a free fall through the head of its stage.
    rim_speed = (2 * GRAVITY * head / stages) ** 0.5
    return {
        "flow": _column((3600 * flow * x for x in _FLOW_RATIOS), "m3/h"),
        "head": _column((head * (1.25 - 0.25 * x**2) for x in _FLOW_RATIOS), "m"),
        "efficiency": _column((100 * efficiency * x * (2 - x) for x in _FLOW_RATIOS), "%"),
        "npshr": _column((npshr * (0.6 + 0.4 * x**3) for x in _FLOW_RATIOS), "m"),
        "speed": f"{60 * speed:.0f} rpm",
        "impeller": f"{1000 * rim_speed / (math.pi * speed):.0f} mm",
        "stages": stages,
    }


def _column(values: Iterable[float], unit: str) -> str:
    return " ".join(f"{value:.4g}" for value in values) + f" {unit}"
