"""Each pump, then each pipe, out of service: who loses pressure."""

import math
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Generic

from netpump.analysis.figures import Figure
from netpump.analysis.progress import Progress
from netpump.analysis.verdict import verdict_for
from netpump.design.studies.batch import Batch, Failure
from netpump.design.studies.outage_solver import OutageResult, OutageSetup, OutageSolver
from netpump.design.studies.study import Study, read_option
from netpump.errors import InputError, nearest, quoted
from netpump.model.elements import Pipe, Pump
from netpump.model.resolve import Model
from netpump.units import kinds
from netpump.units.registry import Quantity

_CASES_AT_ONCE = 16
_SECTIONS = {"pumps": Pump, "pipes": Pipe}


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class OutageStudy(Study, Generic[Figure]):
    """Each of some links out of service in turn.

    Attributes:
        in_service: The network with nothing out.
        outages: By the id of the link that is out: the pumps and then the other links, each from the worst.
    """

    in_service: OutageResult[Figure]
    outages: Mapping[str, OutageResult[Figure]]


def study_outages(
    model: Model,
    *,
    of: Iterable[str] = (),
    min_pressure: Quantity | str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> OutageStudy[float]:
    """`netpump.outages`, in SI."""
    ids = _links_to_take_out(model, of)
    setup = OutageSetup(model, read_option("min_pressure", min_pressure, kinds.PRESSURE, model, positive=False))
    with Batch(OutageSolver, setup, executor, progress) as batch:
        answers = batch.run("Outages", _take_out, ids, _CASES_AT_ONCE)
    results = {
        id: _unsolved(model.links[id].kind, answer.message) if isinstance(answer, Failure) else answer
        for id, answer in zip(ids, answers, strict=True)
    }
    ok = batch.solver.in_service.ok and all(each.ok for each in results.values())
    return OutageStudy(
        ok=ok,
        verdict=verdict_for(ok, flows=batch.solver.anything_flows),
        warnings=[*model.warnings, *batch.solver.warnings(), *batch.warnings],
        title=model.settings.title,
        units=model.settings.units,
        in_service=batch.solver.in_service,
        outages=dict(sorted(results.items(), key=lambda item: _worst_first(item[1]))),
    )


def _take_out(solver: OutageSolver, ids: Sequence[str]) -> list[OutageResult[float]]:
    return [solver.without(id) for id in ids]


def _links_to_take_out(model: Model, of: Iterable[str]) -> list[str]:
    names, ids = [of] if isinstance(of, str) else list(of), []
    for name in names or _SECTIONS:
        if names and name in model.links:
            ids.append(name)
        elif name in _SECTIONS:
            links = model.links.values()
            ids += [link.id for link in links if isinstance(link, _SECTIONS[name]) and link.status != "closed"]
        else:
            raise InputError(f"of: no link is named {quoted(name)}{nearest(str(name), [*_SECTIONS, *model.links])}")
    if not ids:
        raise InputError(f"there are no open {' or '.join(names or _SECTIONS)} to take out of service")
    return list(dict.fromkeys(ids))


def _unsolved(kind: str, error: str) -> OutageResult[float]:
    return OutageResult(kind=kind, ok=False, short=[], cut_off=[], failed=[], error=error)


def _worst_first(outage: OutageResult[float]) -> tuple[float, ...]:
    """A key to sort by: pumps first; then the unsolved, the failed, the most that lose, and the least margin."""
    margin = -math.inf if outage.margin is None else round(outage.margin)
    losers = outage.cut_off_count + outage.short_count
    return outage.kind != "pump", outage.error is None, outage.ok, -losers, -outage.cut_off_count, margin
