"""`max-pressure`: a node is over its maximum pressure, flowing or with every tap shut."""

from collections.abc import Iterator

import numpy as np

from netpump.analysis.checks.case import Situation, SolvedCase
from netpump.analysis.checks.check import PRESSURE_SLACK, Check, CheckKind, Judge
from netpump.analysis.checks.requirement import (
    HEAD_SCALE,
    NO_UNKNOWN,
    Dependence,
    KindDefinition,
    LinearMargins,
    Readings,
    Requirement,
    Target,
)
from netpump.analysis.operation import Plant
from netpump.physics import Floats
from netpump.units.display import Display

# Two heads closer than this, in m, are taken as the same.
_SAME_HEAD = 1e-4


def is_over(pressure: float, maximum: float) -> bool:
    """Whether a pressure fails a maximum, both in Pa."""
    return maximum - pressure + PRESSURE_SLACK < 0


def node_check(display: Display, id: str, pressure: float, maximum: float) -> Check:
    """The check of one node, for a study that chooses the nodes to judge."""
    judge = Judge(display, CheckKind.MAX_PRESSURE, "pressure", PRESSURE_SLACK)
    return judge.at_most(id, f"{id} has", pressure, maximum)


class NodeMaximum(Requirement):
    """Every node that has a `maximum`. Those that are `judged_at_rest` must also keep it in the case `rest`."""

    kind, measure, target = CheckKind.MAX_PRESSURE, "pressure", Target.NODE
    situations = frozenset({Situation.DESIGN, Situation.TIME_STEP})

    def __init__(self, plant: Plant) -> None:
        limited = {id: draw for id, draw in plant.model.draws.items() if draw.max_pressure is not None}
        super().__init__(plant, (plant.system.node_at[id] for id in limited))
        self.maximum = np.array([draw.max_pressure for draw in limited.values()], dtype=float)
        self.judged_at_rest = np.array([draw.is_judged_at_rest for draw in limited.values()], dtype=bool)

    def compare(self, case: SolvedCase) -> Readings:
        return self._against_maximum(case.gauge_pressure[self.at])

    def subject(self, case: SolvedCase, row: int) -> str:
        return f"{self.id(row)} has"

    def source(self, case: SolvedCase, readings: Readings, row: int) -> str:
        return case.model.draws[self.id(row)].max_source

    def dependence(self, case: SolvedCase, readings: Readings) -> Dependence:
        return Dependence(self.weight, self.head_unknown(self.at))

    def linear_margins(self, case: SolvedCase) -> Iterator[LinearMargins]:
        """Flowing and at rest apart, since a change of pipe moves them differently."""
        flowing = self._linear(case, self.compare(case))
        yield flowing
        if (at_rest := self._at_rest(case)) is None:
            return
        system, rows = self.system, flowing.rows[self.judged_at_rest[flowing.rows]]
        head = at_rest[rows] / self.weight + system.elevation[self.at[rows]]
        follows = np.full(len(rows), NO_UNKNOWN)
        for pump in case.operation.duties.keys() - case.operation.plant.with_curve:
            # At rest a pump with no curve holds the head that it gave when flowing.
            outlet = system.end[pump]
            follows[np.abs(head - case.state.head[outlet]) < _SAME_HEAD] = self.head_unknown(outlet)
        margin = np.nan_to_num(self.margins(self._against_maximum(at_rest))[rows], nan=1.0)
        yield LinearMargins(rows, margin, Dependence(1 / HEAD_SCALE, minus=follows))

    def _against_maximum(self, pressure: Floats) -> Readings:
        return Readings(pressure, self.maximum, is_maximum=True, slack=PRESSURE_SLACK)

    def _at_rest(self, case: SolvedCase) -> Floats | None:
        """The pressures with every tap shut. They take another solve, so None where no row needs them."""
        if case.situation is not Situation.DESIGN:
            return None
        judged = self.judged_at_rest & ~np.isnan(case.gauge_pressure[self.at])
        return np.where(judged, case.findings.pressure_at_rest[self.at], np.nan) if judged.any() else None


DEFINITION = KindDefinition(CheckKind.MAX_PRESSURE, "pressure", "put {} over its maximum", (NodeMaximum,))
