"""Each hydrant flowed in turn, and the worst of them together."""

import math
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import Check, figure, plain
from netpump.analysis.progress import Progress
from netpump.api.result import Result
from netpump.design.fire.available import Available, available_flows
from netpump.design.fire.groups import MOST_GROUPS, GroupSearch, Search, Tried, worst_first
from netpump.design.fire.heads import with_heads_found
from netpump.design.fire.rig import Group, Heads, Rig, Setup
from netpump.design.fire.trials import Inspector, Trial, cases_at_once
from netpump.design.outcome import with_units
from netpump.design.studies.batch import Batch, Failure
from netpump.design.studies.study import Study, read_option
from netpump.errors import InputError, listing
from netpump.model.elements import Junction
from netpump.model.network import Network
from netpump.model.resolve import Model, resolve
from netpump.units import kinds
from netpump.units.display import Display
from netpump.units.registry import Quantity

_GROUPS_KEPT = 50


@dataclass(frozen=True, slots=True, kw_only=True)
class HydrantResult:
    """One hydrant flowing alone. `static_pressure` is with every hydrant shut, and `margin` is over what it needs.

    `limited_by` is the node that sets `available_flow`. `lowest_node` is the other node with least pressure, where they
    are to keep one. `failed` holds the checks that fail, and `error` says why a case has no solution.
    """

    static_pressure: Quantity = figure("pa")
    pressure: Quantity = figure("pa")
    flow: Quantity = figure("m3s")
    available_flow: Quantity = figure("m3s")
    ok: bool
    margin: Quantity = figure("pa")
    limited_by: str | None = None
    lowest_node: str | None = None
    lowest_pressure: Quantity = figure("pa")
    failed: list[Check]
    error: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Discharge:
    """What one outlet of a group gets."""

    pressure: Quantity = figure("pa")
    flow: Quantity = figure("m3s")


@dataclass(frozen=True, slots=True, kw_only=True)
class GroupResult:
    """Fire outlets flowing together. `flow` is their total, and `margin` the least over what they need."""

    outlets: Mapping[str, Discharge]
    flow: Quantity = figure("m3s")
    margin: Quantity = figure("pa")
    ok: bool
    failed: list[Check]
    error: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class HydrantStudy(Study):
    """`hydrants` and `groups` run from the worst. Of the groups that `search` describes, the worst 50 are kept."""

    hydrants: Mapping[str, HydrantResult]
    residual: Quantity = figure("pa")
    min_pressure: Quantity = figure("pa")
    groups: list[GroupResult]
    failing_groups: int
    search: Search | None
    _worst: Callable[[], Assessment] = field(compare=False)

    def worst_case(self) -> Result:
        """The whole network with the worst group, or the worst hydrant, flowing: to draw, or to trace by hand."""
        return self._worst()


def hydrants(
    network: Network,
    *,
    flow: Any = None,
    residual: Any = None,
    min_pressure: Any = None,
    together: int = 1,
    most_groups: int = MOST_GROUPS,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> HydrantStudy:
    """Open each hydrant in turn with the others shut. In a network with none, every junction and outlet is one.

    `flow` is drawn in place of a hydrant's own. With `residual`, the flow available at that pressure is found.
    `min_pressure` is for every other node to keep. `together` also finds the worst group of that many.
    """
    options = {"flow": flow, "residual": residual, "min_pressure": min_pressure, "most_groups": most_groups}
    return with_units(study_hydrants(resolve(network), executor, progress, together=together, **options))


def fire_outlets(model: Model, kind: str) -> list[str]:
    """The outlets with a "hydrant" or a "sprinkler" fixture."""
    return [id for id, draw in model.draws.items() if draw.fire == kind]


def study_hydrants(
    model: Model,
    executor: Executor | None,
    progress: Progress | None,
    *,
    flow: Any,
    residual: Any,
    min_pressure: Any,
    together: int,
    most_groups: int,
) -> HydrantStudy:
    """`hydrants`, in SI."""
    residual = read_option("residual", residual, kinds.PRESSURE, model, positive=False)
    elsewhere = read_option("min_pressure", min_pressure, kinds.PRESSURE, model, positive=False)
    setup = hydrant_setup(model, read_option("flow", flow, kinds.FLOW, model), residual, elsewhere)
    if together != 1 and not (setup.are_fire_outlets or setup.flow):
        raise InputError("together: needs a flow, since no outlet has a hydrant fixture")
    with Batch(Rig, setup, executor, progress) as batch:
        rig, search = batch.bench, GroupSearch(batch, together, most_groups)
        heads, tried = with_heads_found(batch, highest(setup, together), search.run)
        alone: Tried = {group: trial for group, trial in tried.items() if len(group) == 1}
        ids, available = [id for (id,) in worst_first(alone)], {}
        if residual is not None:
            found = batch.run("Available flow", available_flows, ids, cases_at_once(rig), heads, residual)
            available = dict(zip(ids, found, strict=True))
    static = rig.base(heads).pressure.tolist()
    results = {id: _hydrant(static[rig.system.node_at[id]], alone[id,], available.get(id)) for id in ids}
    if not (setup.are_fire_outlets or setup.flow):
        results = dict(sorted(results.items(), key=lambda item: (item[1].ok, item[1].available_flow or 0.0)))
    groups: Tried = {group: trial for group, trial in tried.items() if len(group) > 1}
    ranked = worst_first(groups)
    failing = sum(isinstance(trial, Failure) or bool(trial.failed) for trial in groups.values())
    solved = [group for group in (*ranked, *((id,) for id in results)) if isinstance(tried[group], Trial)]
    return HydrantStudy(
        ok=not failing and all(each.ok for each in results.values()),
        warnings=[*model.warnings, *rig_warnings(rig, heads), *_available_warnings(rig, available)],
        title=model.settings.title,
        units=model.settings.units,
        hydrants=results,
        residual=residual,
        min_pressure=elsewhere,
        groups=[group_result(group, groups[group]) for group in ranked[:_GROUPS_KEPT]],
        failing_groups=failing,
        search=search.summary(tried) if groups else None,
        _worst=partial(_result_of, setup, solved[0] if solved else (), heads),
    )


def hydrant_setup(model: Model, flow: float | None, residual: float | None, elsewhere: float | None) -> Setup:
    """A hydrant needs its own minimum, and the residual too unless it is drawing its own flow."""
    fitted = fire_outlets(model, "hydrant")
    if not (ids := fitted or [id for id, node in model.nodes.items() if isinstance(node, Junction)]):
        raise InputError("the network has no junction or outlet to draw from")
    if flow is None and not fitted and residual is None:
        raise InputError(
            "no outlet has a hydrant fixture, so every junction and outlet is a hydrant: "
            "give --flow to draw at each, or --residual to find the flow available"
        )
    idle = [id for id in fitted if not (model.draws[id].flow > 0 or model.draws[id].k_factor)]
    if idle and flow is None:
        raise InputError(model.problem(model.nodes[id], "draws nothing; give it a flow or a k_factor") for id in idle)
    asked = residual if flow is not None or not fitted else None
    own = (draw.min_pressure if (draw := model.draws.get(id)) else None for id in ids)
    minimums = [max((p for p in (least, asked) if p is not None), default=0.0) for least in own]
    return Setup(model, dict(zip(ids, minimums, strict=True)), bool(fitted), flow, elsewhere)


def highest(setup: Setup, count: int) -> Group:
    """A first guess at the worst group."""
    return tuple(sorted(setup.minimums, key=lambda id: -setup.model.nodes[id].elevation)[:count])


def group_result(group: Group, trial: Trial | Failure) -> GroupResult:
    if isinstance(trial, Failure):
        return GroupResult(outlets={id: Discharge() for id in group}, ok=False, failed=[], error=trial.message)
    figures = zip(group, trial.pressures, trial.flows, strict=True)
    outlets = {id: Discharge(pressure=plain(pressure), flow=flow) for id, pressure, flow in figures}
    return GroupResult(
        outlets=outlets, flow=sum(trial.flows), margin=plain(trial.margin), ok=not trial.failed, failed=trial.failed
    )


def rig_warnings(rig: Rig, heads: Heads) -> Iterator[str]:
    display, inspector = Display(rig.system.model.settings.units), Inspector(rig.base(heads))
    for pump, head in heads.items():
        yield (
            f"{rig.system.link_ids[pump]} has no curve, so it gives {display.text(head, 'head')} at every flow: "
            "the least head that serves the worst case"
        )
    yield from (f"with no fire flow, {check.message}" for check in inspector.soundness.standing)
    if inspector.excused:
        least = display.text(rig.setup.elsewhere, "pressure")
        yield f"not held to {least}, which they lack even with no fire flow: {listing(inspector.excused)}"


def _available_warnings(rig: Rig, available: Mapping[str, Available | Failure]) -> Iterator[str]:
    unlimited = [pump for pump in (*rig.unrated, *rig.controlled) if pump not in rig.plant.with_curve]
    if available and unlimited:
        names = listing(rig.system.link_ids[pump] for pump in unlimited)
        yield f"the available flow is what the pipes allow; a real pump gives less. Give a curve to {names}"
    if endless := [id for id, each in available.items() if isinstance(each, Available) and each.flow == math.inf]:
        yield f"nothing in the network limits the flow available at {listing(endless)}"


def _hydrant(static: float, trial: Trial | Failure, available: Available | Failure | None) -> HydrantResult:
    figures: dict[str, Any] = {"static_pressure": plain(static), "failed": []}
    if isinstance(trial, Trial):
        figures |= {"pressure": plain(trial.pressures[0]), "flow": trial.flows[0], "failed": trial.failed}
        figures["margin"] = plain(trial.margin)
        figures["lowest_node"], figures["lowest_pressure"] = trial.lowest or (None, None)
    if isinstance(available, Available):
        figures |= {"available_flow": plain(available.flow), "limited_by": available.limited_by}
    error = next((each.message for each in (trial, available) if isinstance(each, Failure)), None)
    return HydrantResult(ok=not (error or figures["failed"]), error=error, **figures)


def _result_of(setup: Setup, group: Group, heads: Heads) -> Assessment:
    return Rig(setup).result(group, heads)
