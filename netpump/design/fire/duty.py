"""The duty of a fire system: its worst fire, the pumps and the water that this needs, and the supply's margin."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import Check, CheckKind
from netpump.analysis.checks.nfpa_20 import fire_pump_checks
from netpump.analysis.checks.solution import unsolved_check
from netpump.analysis.checks.supply import supply_check
from netpump.analysis.checks.tank_volume import FireDemand, tank_checks
from netpump.analysis.progress import Progress
from netpump.analysis.verdict import verdict_for
from netpump.design.fire.cases import DISCHARGE_DENSITY, design_fires
from netpump.design.fire.flow_model import FireFlowModel
from netpump.design.fire.groups import MOST_GROUPS, Trials, worst_first
from netpump.design.fire.heads import run_at_least_heads
from netpump.design.fire.idle_zones import checks_in_use, warnings_in_use
from netpump.design.fire.pump_duties import PumpDuties
from netpump.design.fire.results import FireDutyRecord, Search
from netpump.design.fire.setup import FireSetup, Group, PumpHeads
from netpump.design.fire.supply_node import find_supply_node
from netpump.design.fire.trials import FireTrial, group_result
from netpump.design.fire.worst_fire import WorstFire
from netpump.design.studies.batch import Batch, Failure
from netpump.design.studies.study import read_option
from netpump.errors import InputError, NoSolutionError, listing, nearest, quoted
from netpump.model.resolve import Model
from netpump.units import kinds
from netpump.units.display import Display
from netpump.units.registry import Quantity

_OTHER_FAILURES_SHOWN = 10
# A case gets a warning if it needs this much more than a pump's duty: in m of head, or as a ratio of flow.
_MORE_HEAD, _MORE_FLOW = 1e-3, 1.05


def study_fire(
    model: Model,
    *,
    together: int | None = None,
    area: Quantity | str | None = None,
    coverage: Quantity | str | None = None,
    density: Quantity | str | None = None,
    hose: Quantity | str | None = None,
    hose_at: str | None = None,
    duration: Quantity | str | None = None,
    rated_flow: Quantity | str | None = None,
    at: str | None = None,
    most_groups: int = MOST_GROUPS,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> FireDutyRecord[float, Assessment]:
    """The study in SI. `netpump.fire_duty` explains the arguments."""
    fires = design_fires(
        model,
        together,
        most_groups,
        area=read_option("area", area, kinds.AREA, model),
        coverage=read_option("coverage", coverage, kinds.AREA, model),
        density=read_option("density", density, DISCHARGE_DENSITY, model),
    )
    duration_s = read_option("duration", duration, kinds.TIME, model)
    rated_flow_m3s = read_option("rated_flow", rated_flow, kinds.FLOW, model)
    setup = _with_hose(fires.setup, read_option("hose", hose, kinds.FLOW, model), hose_at, at)
    with Batch(FireFlowModel, setup, executor, progress) as batch:
        heads, trials = run_at_least_heads(batch, fires.first_guess(), fires.run)
    duty = _FireDesign(batch.solver, heads, trials, at).record(fires.summary(trials), duration_s, rated_flow_m3s)
    return replace(duty, warnings=[*duty.warnings, *batch.warnings])


def _with_hose(setup: FireSetup, flow: float | None, node_id: str | None, supply_node_id: str | None) -> FireSetup:
    """The setup with a hose allowance drawn at a node: by default, the supply node of all the fire outlets."""
    if flow is None:
        if node_id is not None:
            raise InputError("hose_at: needs a hose flow")
        return setup
    if node_id is None:
        flow_model = FireFlowModel(setup)
        supply_node = find_supply_node(flow_model.plant, flow_model.all_shut, tuple(setup.minimums), supply_node_id)
        if supply_node is None:
            raise InputError("hose: no one node feeds every fire outlet, so say where it is drawn, with hose_at")
        node_id = supply_node.id
    elif node_id not in setup.model.nodes:
        raise InputError(f"hose_at: no node is named {quoted(node_id)}{nearest(str(node_id), setup.model.nodes)}")
    return replace(setup, hose_flows={node_id: flow})


def _solved_trials(trials: Trials) -> dict[Group, FireTrial]:
    """The trials that have a solution. If none has, the first one's error is raised."""
    solved = {group: trial for group, trial in trials.items() if isinstance(trial, FireTrial)}
    for group, trial in trials.items():
        if not solved and isinstance(trial, Failure):
            raise NoSolutionError(f"with {listing(group)} flowing, {trial.message}", group)
    return solved


class _FireDesign:
    """Joins the worst fire, each pump's own worst case and the other trials into one result."""

    def __init__(self, flow_model: FireFlowModel, heads: PumpHeads, trials: Trials, supply_node_id: str | None) -> None:
        self.flow_model, self.heads, self.trials = flow_model, heads, trials
        self.model, self.no_fire = flow_model.setup.model, flow_model.no_fire_case(heads)
        self.display = Display(self.model.settings.units)
        self.solved_trials = _solved_trials(trials)
        pump_duties = PumpDuties(flow_model, heads, self.solved_trials)
        self.worst = WorstFire(flow_model, heads, self.solved_trials, pump_duties, supply_node_id)
        self.pumps = pump_duties.governing_cases()

    def record(
        self, search: Search, duration: float | None, rated_flow: float | None
    ) -> FireDutyRecord[float, Assessment]:
        worst, demands = self.worst, self._demands()
        greatest_flow = worst.total_flow_with(max(sum(trial.flows) for trial in self.solved_trials.values()))
        notes: list[str] = []
        checks = [*self._supply_check(), *checks_in_use(self.no_fire, worst.in_operation)]
        checks += self._failures_of_other_fires(checks)
        for pump in self.pumps:
            checks += fire_pump_checks(self.model, pump.id, pump.most_flow.figures.flow, rated_flow, notes)
        if duration:
            checks += tank_checks(demands, duration, greatest_flow, notes)
        warnings = [*warnings_in_use(self.flow_model, worst.in_operation), *notes, *self._warnings()]
        return FireDutyRecord(
            ok=(ok := all(check.ok for check in checks)),
            verdict=verdict_for(ok),
            warnings=list(dict.fromkeys(warnings)),
            title=self.model.settings.title,
            units=self.model.settings.units,
            outlets=worst.outlets,
            flow=worst.total_flow,
            greatest_flow=greatest_flow,
            pumps={pump.id: pump.duty.figures for pump in self.pumps},
            pump_cases={pump.id: list(pump.duty.group) for pump in self.pumps},
            supply=worst.supply,
            operation=group_result(worst.group, self.trials[worst.group]),
            duration=duration,
            volume=max(demand.flow for demand in demands) * duration if duration else None,
            greatest_volume=greatest_flow * duration if duration else None,
            search=search,
            checks=checks,
            _at_demand=worst.at_demand,
            _in_operation=worst.in_operation,
            _by_pump={pump.id: pump.duty.assessment for pump in self.pumps},
        )

    def _demands(self) -> list[FireDemand]:
        """The worst fire and each pump's own worst case, each with the total flow at its demand."""
        demands = [FireDemand(self.worst.in_operation.findings, self.worst.total_flow)]
        for case in (pump.duty for pump in self.pumps):
            if case.assessment is not self.worst.at_demand:
                findings = case.assessment.findings
                outlet_flow = sum(self.flow_model.fire_flows_in(case.group, findings.operation))
                demands.append(FireDemand(findings, self.worst.total_flow_with(outlet_flow)))
        return demands

    def _supply_check(self) -> Iterator[Check]:
        supply = self.worst.supply
        if supply and supply.available is not None and supply.margin is not None:
            yield supply_check(self.display, supply.node, supply.demand.flow, supply.available, supply.demand.pressure)

    def _failures_of_other_fires(self, of_worst_fire: list[Check]) -> list[Check]:
        """The failures that the worst fire does not show: for each kind and element, that of the worst case."""
        shown = {
            (check.kind, check.id) for check in of_worst_fire if not check.ok and check.kind is not CheckKind.SUPPLY
        }
        failures: dict[tuple[CheckKind, str], Check] = {}
        for group in worst_first(self.trials):
            for check in self._failures_of(group, worst_fire_fails=bool(shown)):
                if (key := (check.kind, check.id)) not in shown and key not in failures:
                    failures[key] = replace(check, message=f"with {listing(group)} flowing, {check.message}")
        return list(failures.values())[:_OTHER_FAILURES_SHOWN]

    def _failures_of(self, group: Group, worst_fire_fails: bool) -> Iterator[Check]:
        trial = self.trials[group]
        if isinstance(trial, Failure):
            yield unsolved_check(group[0], trial.message)
            return
        # Once the worst fire fails, a list of every lesser fire that is short of pressure would only hide the cause.
        yield from (check for check in trial.failed if not (worst_fire_fails and check.kind is CheckKind.MIN_PRESSURE))
        # A pump's own worst case gets every check, as the worst fire does.
        if group != self.worst.group and any(group == pump.duty.group for pump in self.pumps):
            checks = checks_in_use(self.no_fire, self.flow_model.assess(group, self.heads))
            yield from (check for check in checks if not check.ok)

    def _warnings(self) -> Iterator[str]:
        if self.worst.supply_node is None:
            yield "no one node past the pumps carries all the fire flow, so supply and demand are not compared"
        text = self.display.text
        for pump in self.pumps:
            duty, most = pump.duty.figures, pump.most_flow.figures
            held_head = self.heads.get(self.flow_model.system.link_at[pump.id], 0.0)
            if held_head > duty.head + _MORE_HEAD:
                yield f"another case needs more head of {pump.id}: {text(held_head, 'head')}"
            if most.flow > _MORE_FLOW * duty.flow:
                point = f"{text(most.flow, 'flow')} at {text(most.head, 'head')}"
                yield f"with {listing(pump.most_flow.group)} flowing, {pump.id} must pass more than its duty: {point}"
