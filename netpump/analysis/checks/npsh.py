"""`npsh`: the NPSH available to a running pump is under the NPSH that it requires plus `limits.npsh_margin`."""

import numpy as np

from netpump.analysis.checks.case import SolvedCase
from netpump.analysis.checks.check import ROUNDING_SLACK, CheckKind
from netpump.analysis.checks.requirement import (
    Dependence,
    KindDefinition,
    Readings,
    Requirement,
    Target,
)
from netpump.analysis.operation import Plant
from netpump.model.resolve import Model
from netpump.physics.suction import npsh_available


def is_short(npsha: float, npshr: float, margin: float) -> bool:
    """Whether NPSHa < NPSHr + margin, all in m. For a point that is worked out, and not solved."""
    return npsha - (npshr + margin) + ROUNDING_SLACK < 0


class SuctionHead(Requirement):
    """Each pump whose NPSHr is known, on a liquid whose vapour pressure is known."""

    kind, measure, target = CheckKind.NPSH, "head", Target.PUMP

    def __init__(self, plant: Plant) -> None:
        model = plant.model
        self._vapour_pressure, self._margin = model.liquid.vapour_pressure, model.settings.limits.npsh_margin
        super().__init__(plant, (plant.system.link_at[id] for id in model.pumps if _has_npshr(model, id)))

    def compare(self, case: SolvedCase) -> Readings:
        available, required = np.full((2, len(self.at)), np.nan)
        for row, pump in enumerate(self.at.tolist()):
            if self._vapour_pressure is not None and (npshr := self._npshr(case, pump)) is not None:
                inlet, atmosphere = case.gauge_pressure.item(self.system.start[pump]), case.model.ambient.atmosphere
                available[row] = npsh_available(inlet, atmosphere, self._vapour_pressure, self.weight)
                required[row] = npshr + self._margin
        return Readings(available, required)

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} has an NPSH of"

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return "its NPSHr and limits.npsh_margin"

    def note(self, case: SolvedCase, readings: Readings, row: int) -> str:
        npshr, text = self._npshr(case, self.at.item(row)), case.display.text
        return f" (NPSHr {text(npshr, 'head')} and a margin of {text(self._margin, 'head')})"

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(1.0, self.head_unknown(self.system.start[self.at]))

    def _npshr(self, case: SolvedCase, pump: int) -> float | None:
        """At the pump's flow and speed; None where it does not run."""
        if (point := case.running_pumps.get(pump)) is None:
            return None
        curve = case.model.pumps[self.system.link_ids[pump]].performance
        return curve.npshr(point.flow, point.speed_ratio or 1.0) if curve else self.system.pump(pump).npshr


def _has_npshr(model: Model, id: str) -> bool:
    curve = model.pumps[id].performance
    return (curve.npshr(curve.rated_flow, 1.0) if curve else model.pump(id).npshr) is not None


DEFINITION = KindDefinition(CheckKind.NPSH, "head", "leave {} short of NPSH", (SuctionHead,))
