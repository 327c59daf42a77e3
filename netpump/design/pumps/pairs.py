"""One pump, two in parallel and two in series, each solved on the network."""

from dataclasses import dataclass

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import figure, plain
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Plant
from netpump.analysis.pumps.system_curve import Asked
from netpump.api.result import Result
from netpump.design.outcome import Outcome, with_units
from netpump.design.pumps.variants import with_a_curve, with_pumps
from netpump.errors import NoSolutionError
from netpump.model.network import Network
from netpump.model.resolve import Model, resolve
from netpump.physics.curves import crossing
from netpump.units.registry import Quantity

_TIE = 1e-4


@dataclass(frozen=True, slots=True, kw_only=True)
class Arrangement:
    """`arrangement` is "single", "parallel" or "series". Figures are of the whole set; `failed` has the messages of
    the checks that fail.
    """

    arrangement: str
    flow: Quantity = figure("m3s")
    head: Quantity = figure("m")
    efficiency: float | None = None
    best_efficiency_ratio: float | None = None
    shaft_power: Quantity = figure("w")
    ok: bool
    failed: list[str]


@dataclass(frozen=True, kw_only=True)
class SeriesOrParallel(Outcome):
    """`winner` delivers more flow, or more head where the flow is fixed; None in a tie.

    The two combined curves cross at `crossing_flow` and `crossing_head`, where the network asks `asked_head`. Parallel
    wins on a system curve that passes below that point, and series on one above it.
    """

    pump: str
    winner: str | None
    arrangements: list[Arrangement]
    crossing_flow: Quantity = figure("m3s")
    crossing_head: Quantity = figure("m")
    asked_head: Quantity = figure("m")
    notes: list[str]


def series_or_parallel(network: Network, pump: str | None = None) -> SeriesOrParallel:
    """Whether two of this pump do more in series or in parallel, at their own speed, on this network."""
    return with_units(pair_in(resolve(network), pump))


def pair_in(model: Model, pump: str | None) -> SeriesOrParallel:
    notes: list[str] = []
    id = with_a_curve(model, pump, notes)
    if model.pump(id).control:
        notes.append("Its control is set aside: each arrangement runs at top speed.")
    single = _solved(model, id, "single")
    arrangements = [_figures(single, id, "single"), _tried(model, id, "parallel"), _tried(model, id, "series")]
    flow, head, asked = _crossing(single.findings, id, notes)
    return SeriesOrParallel(
        pump=id,
        winner=_winner(*arrangements[1:]),
        arrangements=arrangements,
        crossing_flow=flow,
        crossing_head=head,
        asked_head=asked,
        notes=notes,
    )


def _solved(model: Model, id: str, name: str) -> Assessment:
    keys = {"count": 1 if name == "single" else 2, "arrangement": name.replace("single", "parallel"), "control": None}
    return Result(Plant(with_pumps(model, {id: keys})).at_design(at_duty=False))


def _tried(model: Model, id: str, name: str) -> Arrangement:
    try:
        return _figures(_solved(model, id, name), id, name)
    except NoSolutionError as error:
        return Arrangement(arrangement=name, ok=False, failed=[f"no solution: {error}"])


def _figures(result: Assessment, id: str, name: str) -> Arrangement:
    pump = result.findings.pumps[id]
    return Arrangement(
        arrangement=name,
        flow=pump.flow,
        head=pump.head,
        efficiency=pump.efficiency,
        best_efficiency_ratio=pump.best_efficiency_ratio,
        shaft_power=pump.shaft_power,
        ok=result.ok,
        failed=[f"{check.kind}: {check.message}" for check in result.checks if not check.ok],
    )


def _winner(parallel: Arrangement, series: Arrangement) -> str | None:
    if not (parallel.flow or series.flow):
        return None
    for first, second in ((parallel.flow or 0.0, series.flow or 0.0), (parallel.head, series.head)):
        if abs(first - second) > _TIE * max(abs(first), abs(second)):
            return "parallel" if first > second else "series"
    return None


def _crossing(findings: Findings, id: str, notes: list[str]) -> tuple[float | None, float | None, float | None]:
    """Where H(Q/2) = 2·H(Q), with the head that the network asks there."""
    curve, speed = findings.model.pumps[id].performance, findings.model.pumps[id].speed
    assert curve is not None
    if not curve.has_end:
        return None, None, None
    flow = crossing(lambda q: curve.head(q / 2, speed) - 2 * curve.head(q, speed), 0.0, speed * curve.last_flow)
    if flow > speed * curve.last_flow:
        notes.append("The crossing lies past the end of the curve for two in series, so it is extrapolated.")
    asked = Asked(findings, id)
    head = None if asked.flow_is_fixed else asked.at(flow)[0]
    return flow, curve.head(flow / 2, speed), plain(head)
