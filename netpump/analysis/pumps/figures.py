"""Where a pump runs, what it needs at its inlet and its shaft, and the breakdown of its head."""

from dataclasses import replace

import numpy as np

from netpump.analysis.figures import PumpResult
from netpump.analysis.operation import Operation
from netpump.analysis.pumps.high_points import siphon_of
from netpump.analysis.runs import Run, Runs
from netpump.catalogue.pumps import motor_for, standard_efficiency, suction_bore
from netpump.model.elements import Tank
from netpump.model.resolve import Model
from netpump.physics.suction import npsh_available
from netpump.physics.viscosity import CORRECTED_ABOVE, Correction, Viscous, parameter_b_of_duty
from netpump.solver.laws import OnCurve
from netpump.solver.state import CLOSED, State
from netpump.solver.steady.status import FLOW_SLACK


def pump_figures(runs: Runs, pump: int) -> PumpResult[float]:
    figures = _with_motor(runs.system.model, runs.system.link_ids[pump], pump_power(runs.operation, pump))
    if run := runs.of_pump(pump):
        figures = _with_run(runs, pump, run, figures)
        if siphon := siphon_of(runs, pump, run):
            figures = replace(figures, crest=runs.system.node_ids[siphon.crest], priming_head=siphon.priming_head)
    return _with_suction(runs, pump, run, figures)


def pump_power(operation: Operation, pump: int) -> PumpResult[float]:
    """A pump's point, efficiency and shaft power alone, which are cheap to find."""
    system = operation.plant.system
    return with_power(system.model, system.link_ids[pump], _operating_point(operation, pump))


def has_no_head(operation: Operation, id: str) -> bool:
    """Whether a constant-power pump is on but has no way out. Its law then gives no head at all."""
    pump = operation.plant.system.link_at[id]
    law, is_on = operation.conditions.curves[pump], operation.conditions.forward[pump]
    has_no_shut_off = isinstance(law, OnCurve) and not law.performance.has_end
    return bool(is_on and has_no_shut_off and operation.state.flow[pump] <= FLOW_SLACK)


def motor_load(model: Model, id: str, figures: PumpResult[float]) -> tuple[float, float | None]:
    """What each motor must give: at this point with its margin, and at the worst point of any curve."""
    record, installed = model.pump(id), model.pumps[id]
    here = (figures.shaft_power or 0.0) / figures.running * model.settings.method.motor_margin / record.drive_efficiency
    if installed.performance is None:
        return here, None
    speed = max(installed.speed, figures.speed_ratio or 0.0)
    efficiency = figures.efficiency
    if figures.efficiency_is_estimate:  # the estimate at this point's flow says nothing of the rest of the curve
        efficiency = standard_efficiency(speed * installed.performance.rated_flow)
        efficiency *= figures.viscosity_efficiency_factor or 1.0
    worst = installed.performance.greatest_power(model.liquid.density, speed, efficiency)
    return here, worst and worst / record.drive_efficiency


def npsh_at(runs: Runs, pump: int, state: State) -> float | None:
    """The NPSH available at a pump's inlet, where the pressure and the vapour pressure are both known."""
    model, inlet = runs.system.model, runs.system.start[pump]
    if not runs.judged[inlet] or model.liquid.vapour_pressure is None:
        return None
    pressure = float(state.head[inlet] - runs.system.elevation[inlet]) * model.ambient.weight
    return npsh_available(pressure, model.ambient.atmosphere, model.liquid.vapour_pressure, model.ambient.weight)


def _operating_point(operation: Operation, pump: int) -> PumpResult[float]:
    system, state, law = operation.plant.system, operation.state, operation.conditions.curves[pump]
    record, installed = system.pump(pump), system.model.pumps[system.link_ids[pump]]
    lift = float(state.head[system.end[pump]] - state.head[system.start[pump]])
    if not operation.conditions.forward[pump] or np.isnan(state.head[system.start[pump]]):
        return PumpResult(flow=0.0, head=0.0)
    if has_no_head(operation, record.id):
        return PumpResult(flow=0.0, head=0.0)
    flow = float(state.flow[pump]) if state.flow[pump] > FLOW_SLACK else 0.0
    head = -law.at(0.0)[0] if state.status[pump] == CLOSED else lift
    if pump not in operation.duties:
        if isinstance(law, OnCurve):
            return PumpResult(flow=flow, head=head, running=law.running, speed_ratio=law.speed)
        return PumpResult(flow=flow, head=head, running=record.count)
    head = operation.duties[pump].head if operation.duties[pump].head > 1e-6 else 0.0
    if pump in operation.staging:
        running, speed = operation.staging[pump]
        return PumpResult(flow=flow, head=head, running=running, speed_ratio=speed)
    figures = PumpResult(flow=flow, head=head, running=record.count if head else 0)
    if not (installed.performance and head):
        return figures
    each = installed.each(flow, head, record.count)
    trim = installed.performance.trim_through(*each, installed.speed, record.trim_law)
    return replace(figures, speed_ratio=installed.performance.ratio_through(*each), trim_ratio=trim)


def with_power(model: Model, id: str, figures: PumpResult[float]) -> PumpResult[float]:
    """A point (flow, head, pumps running and speed) with its efficiency and shaft power."""
    record, installed = model.pump(id), model.pumps[id]
    curve, speed = installed.performance, figures.speed_ratio or 1.0
    if not (figures.running and figures.flow and figures.head > 0):
        churning = curve.power(0.0, model.liquid.density, speed) if curve and not figures.flow else None
        power = (churning and churning * figures.running) if figures.running else 0.0
        return replace(figures, shaft_power=power)
    flow, head = installed.each(figures.flow, figures.head, figures.running)
    figures = _with_viscosity(model, id, figures, flow, head)
    on_curve, factor = curve and curve.efficiency(flow, speed), figures.viscosity_efficiency_factor or 1.0
    # Beside a curve, a single efficiency is on water as the curve is; with no curve it is taken as it stands.
    conditions = record.efficiency and record.efficiency * (factor if curve else 1.0)
    efficiency = on_curve or conditions or standard_efficiency(flow) * factor
    return replace(
        figures,
        efficiency=efficiency,
        efficiency_is_estimate=not (on_curve or conditions),
        shaft_power=model.ambient.weight * figures.flow * figures.head / efficiency,
        best_efficiency_ratio=flow / speed / curve.best_flow if curve and curve.best_flow else None,
    )


def _with_motor(model: Model, id: str, figures: PumpResult[float]) -> PumpResult[float]:
    motor, settings = model.pump(id).motor, model.settings
    if figures.shaft_power and not motor:
        motor = motor_for(max(load or 0.0 for load in motor_load(model, id, figures)), settings.method.motors)
    flow = figures.running and model.pumps[id].each(figures.flow, figures.head, figures.running)[0]
    return replace(figures, motor=motor, suction_bore=suction_bore(flow, settings.site.frequency) if flow else None)


def _with_viscosity(model: Model, id: str, figures: PumpResult[float], flow: float, head: float) -> PumpResult[float]:
    curve, speed, viscosity = model.pumps[id].performance, figures.speed_ratio or 1.0, model.liquid.viscosity
    if isinstance(curve, Viscous):
        correction = curve.correction(speed)
        of_best = flow / speed / correction.flow / curve.best
    elif curve is None and viscosity > CORRECTED_ABOVE * (1 + 1e-9):
        correction, of_best = Correction(parameter_b_of_duty(viscosity, flow, head / (model.pump(id).stages or 1))), 1.0
    else:
        return figures
    return replace(
        figures,
        viscosity_b=correction.b,
        viscosity_flow_factor=correction.flow,
        viscosity_head_factor=correction.head(of_best),
        viscosity_efficiency_factor=correction.efficiency,
    )


def _with_run(runs: Runs, pump: int, run: Run, figures: PumpResult[float]) -> PumpResult[float]:
    ids, pumps, at = runs.system.link_ids, set(runs.system.pumps), run.links.index(pump)
    piping = [0.0 if link in pumps else loss for link, loss in zip(run.links, run.losses, strict=True)]
    return replace(
        figures,
        index=run.index,
        suction_path=[ids[link] for link in run.links[:at]],
        discharge_path=[ids[link] for link in run.links[at + 1 :]],
        static_head=run.static,
        suction_loss=sum(piping[:at], 0.0),
        discharge_loss=sum(piping[at + 1 :]) + run.leaving,
        # Where the source gives more than the design flow needs, or the pump is shut out, the surplus is left over.
        residual_head=run.residual + figures.head + run.losses[at],
        upstream_head=sum(piping) - sum(run.losses) + run.losses[at],
    )


def _with_suction(runs: Runs, pump: int, run: Run | None, figures: PumpResult[float]) -> PumpResult[float]:
    system, model, inlet = runs.system, runs.system.model, int(runs.system.start[pump])
    record, installed = system.pump(pump), model.pumps[system.link_ids[pump]]
    if not figures.running:
        return figures
    each_flow = installed.each(figures.flow, figures.head, figures.running)[0]
    curve = installed.performance
    figures = replace(figures, npshr=curve.npshr(each_flow, figures.speed_ratio or 1.0) if curve else record.npshr)
    if (available := npsh_at(runs, pump, runs.state)) is None:
        return figures
    source = model.nodes[system.node_ids[run.source]] if run else None
    lift = float(system.elevation[inlet]) - source.elevation - source.level if isinstance(source, Tank) else None
    most = None
    if lift is not None and figures.npshr is not None:
        most = lift + available - figures.npshr - model.settings.limits.npsh_margin
    return replace(figures, npsha=available, suction_lift=lift, max_suction_lift=most)
