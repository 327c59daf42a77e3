"""One pump, two in parallel and two in series, each solved on the network."""

from dataclasses import dataclass
from typing import Generic

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import Figure, figure, plain
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Plant
from netpump.analysis.pumps.system_curve import SystemHead
from netpump.design.outcome import Outcome
from netpump.design.pumps.studied_pump import choose_pump_with_curve, with_pump_changes
from netpump.errors import NoSolutionError
from netpump.model.resolve import Model
from netpump.physics.roots import find_root

# Two flows, or two heads, that differ by less than this share are a tie.
_TIE_TOLERANCE = 1e-4
_PUMP_KEYS = {
    "single": {"count": 1, "arrangement": "parallel", "control": None},
    "parallel": {"count": 2, "arrangement": "parallel", "control": None},
    "series": {"count": 2, "arrangement": "series", "control": None},
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Arrangement(Generic[Figure]):
    """The operating point of one `arrangement`: "single", "parallel" or "series".

    Figures are of the whole set, and are None where the network has no solution. `failed` has the message of each
    check that fails.
    """

    arrangement: str
    flow: Figure | None = figure("m3s")
    head: Figure | None = figure("m")
    efficiency: float | None = None
    best_efficiency_ratio: float | None = None
    shaft_power: Figure | None = figure("w")
    ok: bool
    failed: list[str]


@dataclass(frozen=True, kw_only=True)
class SeriesOrParallel(Outcome, Generic[Figure]):
    """Two pumps in series compared with two in parallel.

    `winner` is the arrangement that delivers more flow, or more head where the flow is fixed. It is None in a tie.

    The two combined curves cross at `crossing_flow` and `crossing_head`, where the network asks `asked_head`. Parallel
    wins on a system curve that passes below that point, and series on one that passes above it.
    """

    pump: str
    winner: str | None
    arrangements: list[Arrangement[Figure]]
    crossing_flow: Figure | None = figure("m3s")
    crossing_head: Figure | None = figure("m")
    asked_head: Figure | None = figure("m")
    notes: list[str]


def compare_series_parallel(model: Model, pump: str | None) -> SeriesOrParallel[float]:
    """Solve the network with one of this pump, with two in parallel and with two in series, all at top speed."""
    notes: list[str] = []
    id = choose_pump_with_curve(model, pump, notes)
    if model.pump(id).control:
        notes.append("Its control is set aside: each arrangement runs at top speed.")
    with_one_pump = _solve(model, id, "single")
    notes += with_one_pump.findings.system.schedule.notes(at_peak=False)
    parallel = _try_arrangement(model, id, "parallel")
    series = _try_arrangement(model, id, "series")
    crossing_flow, crossing_head, asked_head = _crossing_point(with_one_pump.findings_of(id), id, notes)
    return SeriesOrParallel(
        pump=id,
        winner=_winner(parallel, series),
        arrangements=[_operating_point(with_one_pump, id, "single"), parallel, series],
        crossing_flow=crossing_flow,
        crossing_head=crossing_head,
        asked_head=asked_head,
        notes=notes,
    )


def _solve(model: Model, id: str, arrangement: str) -> Assessment:
    changed = with_pump_changes(model, {id: _PUMP_KEYS[arrangement]})
    return Assessment.of(Plant(changed), at_duty=False)


def _try_arrangement(model: Model, id: str, arrangement: str) -> Arrangement[float]:
    try:
        return _operating_point(_solve(model, id, arrangement), id, arrangement)
    except NoSolutionError as error:
        return Arrangement(arrangement=arrangement, ok=False, failed=[f"no solution: {error}"])


def _operating_point(assessment: Assessment, id: str, arrangement: str) -> Arrangement[float]:
    pump = assessment.pumps[id]
    return Arrangement(
        arrangement=arrangement,
        flow=pump.flow,
        head=pump.head,
        efficiency=pump.efficiency,
        best_efficiency_ratio=pump.best_efficiency_ratio,
        shaft_power=pump.shaft_power,
        ok=assessment.ok,
        failed=[f"{check.kind}: {check.message}" for check in assessment.checks if not check.ok],
    )


def _winner(parallel: Arrangement[float], series: Arrangement[float]) -> str | None:
    if not (parallel.flow or series.flow):
        return None
    flows = parallel.flow or 0.0, series.flow or 0.0
    heads = parallel.head or 0.0, series.head or 0.0
    for in_parallel, in_series in (flows, heads):
        if abs(in_parallel - in_series) > _TIE_TOLERANCE * max(abs(in_parallel), abs(in_series)):
            return "parallel" if in_parallel > in_series else "series"
    return None


def _crossing_point(findings: Findings, id: str, notes: list[str]) -> tuple[float | None, float | None, float | None]:
    """The flow and head at which the two combined curves cross, and the head that the network asks at that flow.

    With H(Q) the curve of one pump, two in parallel give H(Q/2) and two in series give 2·H(Q).
    """
    installed = findings.model.pumps[id]
    curve, speed = installed.performance, installed.speed
    assert curve is not None
    if not curve.has_end:
        return None, None, None

    def parallel_less_series(flow: float) -> float:
        return curve.head(flow / 2, speed) - 2 * curve.head(flow, speed)

    last_flow = speed * curve.last_flow
    flow = find_root(parallel_less_series, 0.0, last_flow)
    if flow > last_flow:
        notes.append("The crossing lies past the end of the curve for two in series, so it is extrapolated.")
    system_curve = SystemHead(findings, id)
    asked_head = None if system_curve.flow_is_fixed else system_curve.at(flow)[0]
    return flow, curve.head(flow / 2, speed), plain(asked_head)
