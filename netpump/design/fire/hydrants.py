"""The hydrant study: each hydrant flowed in turn, and the worst of them together."""

import math
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from netpump.analysis.assessment import Assessment
from netpump.analysis.figures import plain
from netpump.analysis.progress import Progress
from netpump.analysis.verdict import verdict_for
from netpump.design.fire.available_flow import AvailableFlow, available_flows
from netpump.design.fire.flow_model import FireFlowModel, NoFireCase
from netpump.design.fire.groups import MOST_GROUPS, GroupSearch, Trials, worst_first
from netpump.design.fire.heads import run_at_least_heads
from netpump.design.fire.results import HydrantResult, HydrantStudyRecord
from netpump.design.fire.setup import FireSetup, Group, PumpHeads, hydrant_setup
from netpump.design.fire.trials import FireFlowChecks, FireTrial, cases_per_chunk, group_result
from netpump.design.studies.batch import Batch, Failure
from netpump.design.studies.study import read_option
from netpump.errors import InputError, listing
from netpump.model.resolve import Model
from netpump.units import kinds
from netpump.units.display import Display
from netpump.units.registry import Quantity

_GROUPS_KEPT = 50


def study_hydrants(
    model: Model,
    *,
    flow: Quantity | str | None = None,
    residual: Quantity | str | None = None,
    min_pressure: Quantity | str | None = None,
    together: int = 1,
    most_groups: int = MOST_GROUPS,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> HydrantStudyRecord[float, Assessment]:
    """The study in SI. `netpump.hydrants` explains the arguments."""
    residual_pa = read_option("residual", residual, kinds.PRESSURE, model, positive=False)
    elsewhere_pa = read_option("min_pressure", min_pressure, kinds.PRESSURE, model, positive=False)
    setup = hydrant_setup(model, read_option("flow", flow, kinds.FLOW, model), residual_pa, elsewhere_pa)
    if together != 1 and not setup.has_test_flow:
        raise InputError("together: needs a flow, since no outlet has a hydrant fixture")
    search = GroupSearch(setup, together, most_groups)

    with Batch(FireFlowModel, setup, executor, progress) as batch:
        flow_model = batch.solver
        heads, trials = run_at_least_heads(batch, search.first_guess(), search.run)
        alone: Trials = {group: trial for group, trial in trials.items() if len(group) == 1}
        ids = [id for (id,) in worst_first(alone)]
        available = {}
        if residual_pa is not None:
            flows = batch.run("Available flow", available_flows, ids, cases_per_chunk(flow_model), heads, residual_pa)
            available = dict(zip(ids, flows, strict=True))

    no_fire = flow_model.no_fire_case(heads)
    static, node_at = no_fire.pressure.tolist(), flow_model.system.node_at
    hydrants = {id: _hydrant_result(static[node_at[id]], alone[(id,)], available.get(id)) for id in ids}
    if not setup.has_test_flow:  # nothing was drawn, so the worst hydrant is the one with the least flow available
        hydrants = dict(sorted(hydrants.items(), key=lambda item: (item[1].ok, item[1].available_flow or 0.0)))

    groups = {group: trial for group, trial in trials.items() if len(group) > 1}
    ranked = worst_first(groups)
    failing_groups = sum(isinstance(trial, Failure) or bool(trial.failed) for trial in groups.values())
    every_case = [*ranked, *((id,) for id in hydrants)]
    worst_solved = next((group for group in every_case if isinstance(trials[group], FireTrial)), ())
    return HydrantStudyRecord(
        ok=(ok := not failing_groups and all(hydrant.ok for hydrant in hydrants.values())),
        verdict=verdict_for(ok),
        warnings=[
            *model.warnings,
            *_no_fire_warnings(no_fire),
            *_available_flow_warnings(flow_model, available),
            *batch.warnings,
        ],
        title=model.settings.title,
        units=model.settings.units,
        hydrants=hydrants,
        residual=residual_pa,
        min_pressure=elsewhere_pa,
        groups=[group_result(group, groups[group]) for group in ranked[:_GROUPS_KEPT]],
        failing_groups=failing_groups,
        search=search.summary(trials) if groups else None,
        _solve_worst_case=partial(_assess, setup, worst_solved, heads),
    )


def _hydrant_result(
    static_pressure: float, trial: FireTrial | Failure, available: AvailableFlow | Failure | None
) -> HydrantResult[float]:
    result: HydrantResult[float]
    if isinstance(trial, Failure):
        result = HydrantResult(static_pressure=plain(static_pressure), ok=False, failed=[], error=trial.message)
    else:
        result = HydrantResult(
            static_pressure=plain(static_pressure),
            pressure=plain(trial.pressures[0]),
            flow=trial.flows[0],
            ok=not trial.failed,
            margin=plain(trial.margin),
            lowest_node=trial.lowest.id if trial.lowest else None,
            lowest_pressure=trial.lowest.pressure if trial.lowest else None,
            failed=trial.failed,
        )
    if isinstance(available, AvailableFlow):
        return replace(result, available_flow=plain(available.flow), limited_by=available.limited_by)
    if isinstance(available, Failure):
        return replace(result, ok=False, error=result.error or available.message)
    return result


def _no_fire_warnings(no_fire: NoFireCase) -> Iterator[str]:
    """What was assumed of the pumps, and what is wrong before any hydrant opens."""
    system, checks = no_fire.flow_model.system, FireFlowChecks(no_fire)
    display = Display(system.model.settings.units)
    for pump, head in no_fire.heads.items():
        yield (
            f"{system.link_ids[pump]} has no curve, so it gives {display.text(head, 'head')} at every flow: "
            "the least head that serves the worst case"
        )
    for check in checks.failed_with_no_fire:
        yield f"with no fire flow, {check.message}"
    if checks.exempt_nodes:
        minimum = display.text(checks.setup.min_pressure_elsewhere, "pressure")
        yield f"not held to {minimum}, which they lack even with no fire flow: {listing(checks.exempt_nodes)}"


def _available_flow_warnings(
    flow_model: FireFlowModel, available: Mapping[str, AvailableFlow | Failure]
) -> Iterator[str]:
    pumps = [*flow_model.unrated_pumps, *flow_model.controlled_pumps]
    without_curve = [flow_model.system.link_ids[pump] for pump in pumps if pump not in flow_model.plant.with_curve]
    if available and without_curve:
        names = listing(without_curve)
        yield f"the available flow is what the pipes allow; a real pump gives less. Give a curve to {names}"
    unlimited = [id for id, each in available.items() if isinstance(each, AvailableFlow) and each.flow == math.inf]
    if unlimited:
        yield f"nothing in the network limits the flow available at {listing(unlimited)}"


def _assess(setup: FireSetup, group: Group, heads: PumpHeads) -> Assessment:
    """The study keeps only its setup, and solves the worst case again if it is asked for."""
    return FireFlowModel(setup).assess(group, heads)
