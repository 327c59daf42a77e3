"""Wording that every view shares."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import isnan
from typing import Protocol, assert_never

from netpump.analysis.assessment import Assessment
from netpump.analysis.cases.alone import ALONE
from netpump.analysis.checks import Check
from netpump.analysis.findings import Findings
from netpump.analysis.verdict import Verdict
from netpump.analysis.worksheet import WorksheetRow
from netpump.catalogue.fittings import FittingLoss
from netpump.catalogue.size_names import size_name
from netpump.model.elements import Equipment, Fitting, Pipe, Pump, Valve
from netpump.model.resolve import Model
from netpump.physics.friction import kv_for, velocity_head_resistance
from netpump.solver.state import ACTIVE
from netpump.units.display import Display

# Lines of advice on a failed check, by its kind and id.
Advice = Mapping[tuple[str, str], Sequence[str]]
NOT_CALCULATED = "NOT CALCULATED: nothing flows"
_MOST_PUMPS_IN_WORDS = 6


class Checked(Protocol):
    @property
    def checks(self) -> Sequence[Check]: ...

    @property
    def verdict(self) -> Verdict: ...


def verdict(result: Checked) -> str:
    if result.verdict is Verdict.NOT_CALCULATED:
        return NOT_CALCULATED
    failed, count = sum(not check.ok for check in result.checks), len(result.checks)
    if failed and count == 1:
        return "FAIL: the one check fails"
    if failed:
        return f"FAIL: {failed} of {count} checks {'fails' if failed == 1 else 'fail'}"
    if count == 0:
        return "SOLVED: there is nothing to check"
    return "PASS: the one check passes" if count == 1 else f"PASS: all {count} checks pass"


def titled(heading: str, title: str | None) -> str:
    """With the network's title, where it has one."""
    return f"{heading} ({title})" if title else heading


def with_case(check: Check) -> str:
    """A check's message, which ends with its case and the source of its limit."""
    source = f"limit from {check.limit_source}" if check.limit_source else ""
    return f"{check.message.removesuffix(f' [{source}]')} [{'; '.join(filter(None, [f'case {check.case}', source]))}]"


def worst_first(checks: Iterable[Check]) -> list[Check]:
    """Checks of one kind: those that fail, by how far, and then those that pass, the closest to its limit first."""
    return sorted(checks, key=lambda c: (c.ok, (1 if c.ok else -1) * abs((c.value or 0) - (c.limit or 0))))


def index_phrase(findings: Findings) -> str:
    if (run := findings.index_run) is None or run.index is None:
        return ""
    if run.margin is None:
        return f"Index: {run.index}"
    is_terminal = run.index in run.links and findings.system.link_at[run.index] in findings.operation.plant.terminals
    source = "its design_flow" if is_terminal else findings.model.draws[run.index].min_source
    return f"Index: {run.index}, with a margin of {findings.display.text(run.margin, 'pressure')} [limit from {source}]"


def cases_phrase(result: Assessment) -> str:
    """The cases that were solved, with those of `alone` counted."""
    named = [name for name in result.cases if not name.startswith(ALONE)]
    if alone := len(result.cases) - len(named):
        named.append(f"alone ({alone} {'outlet or branch' if alone == 1 else 'outlets or branches'} on loops)")
    return ", ".join(named)


def pumps_in_words(result: Assessment, with_case: bool = True) -> list[list[str]]:
    """For each pump, where it runs, and then its drive, power and suction. Empty where there are too many to read."""
    if len(result.pumps) > _MOST_PUMPS_IN_WORDS:
        return []
    return [list(_pump(result, id, f" [case {pump.case}]" * with_case)) for id, pump in result.pumps.items()]


def _pump(result: Assessment, id: str, case: str) -> Iterator[str]:
    findings, pump = result.findings_of(id), result.pumps[id]
    display = findings.display
    record, link = findings.model.pump(id), findings.system.link_at[id]
    if not pump.running:
        stopped = not findings.operation.conditions.forward[link]
        yield f"{id} is {'stopped' if stopped else 'not running'}"
        return
    if isnan(pump.head):
        yield f"{id} has nowhere to deliver, and so has no head"
        return
    at_duty = link in findings.operation.duties and link not in findings.operation.staging
    pressure = display.text(pump.head * findings.model.ambient.weight, "pressure")
    point = f"{display.text(pump.flow, 'flow')} at {display.text(pump.head, 'head')} ({pressure})"
    yield f"{id} {'duty' if at_duty else 'operating point'}: {point}{case}"
    drive, power, suction = [], [], []
    if record.count > 1 or record.standby:
        flow, head = findings.model.pumps[id].each(pump.flow, pump.head, pump.running)
        each = f" in {record.arrangement}, each {display.text(flow, 'flow')} at {display.text(head, 'head')}"
        standby = f"; {record.standby} standby" if record.standby else ""
        running = f"{pump.running} of {record.count} running" if record.count > 1 else "1 duty"
        drive.append(f"{running}{each if pump.running > 1 else ''}{standby}")
    if pump.speed_ratio and (at_duty or abs(pump.speed_ratio - 1) > 1e-9):
        rpm = f" ({60 * pump.speed_ratio * record.curve.speed:.0f} rpm)" if record.curve and record.curve.speed else ""
        drive.append(
            f"{'its curve meets this ' if at_duty else ''}at {display.text(pump.speed_ratio, 'ratio')} speed{rpm}"
        )
    if pump.trim_ratio and pump.trim_ratio < 1:
        drive[-1] += f", or with the impeller trimmed to {display.text(pump.trim_ratio, 'ratio')}"
    if pump.shaft_power:
        estimate = " (estimated)" if pump.efficiency_is_estimate else ""
        power.append(
            f"shaft {display.text(pump.shaft_power, 'power')} at {display.text(pump.efficiency, 'ratio')}{estimate}"
        )
    if pump.motor:
        power.append(
            f"motor {motor_rating(pump.motor, findings.model)}{' each' if record.count + record.standby > 1 else ''}"
        )
    if pump.npsha is not None:
        required = "" if pump.npshr is None else f", {display.text(pump.npshr, 'head')} required"
        suction.append(f"NPSH {display.text(pump.npsha, 'head')} available{required}")
    if pump.max_suction_lift is not None:
        suction.append(f"greatest lift {display.text(pump.max_suction_lift, 'length')}")
    yield from ("; ".join(line) for line in (drive, power, suction) if line)
    if pump.priming_head is not None:
        yield f"{display.text(pump.priming_head, 'head')} at no flow, to fill the siphon over {pump.crest}"


def size_label(model: Model, id: str, display: Display) -> str:
    """A link's nominal size as the user's system writes it, or else its bore."""
    if (conduit := model.conduits.get(id)) is None:
        return ""
    if conduit.size is None:
        return display.text(conduit.bore, "bore")
    return size_name(conduit.size, display.system)


def motor_rating(watts: float, model: Model) -> str:
    """A rating in the unit of its series, as a nameplate has it."""
    display = Display("us" if model.settings.method.motors == "nema" else "metric")
    return f"{display.value(watts, 'power'):.4g} {display.symbol('power')}"


def basis(findings: Findings) -> str:
    """The liquid and the methods, in a sentence."""
    model, method, liquid = findings.model, findings.model.settings.method, findings.model.liquid
    text = (
        f"{liquid.name} at {findings.display.text(liquid.temperature, 'temperature')}, {liquid.density:.1f} kg/m³, "
        f"{liquid.viscosity * 1e6:.3g} cSt"
    )
    if model.conduits:
        text += f"; friction by {method.friction}; {method.fittings} fittings"
    loads = findings.operation.plant.loads.values()
    if any(load.dwellings for load in loads):
        text += "; dwellings by the BL formula"
    if any(load.units or load.valve_flow or load.other_flow for load in loads):
        text += f"; fixtures by {method.demand}, {method.use} use"
    return text


def row_details(findings: Findings, row: WorksheetRow) -> list[str]:
    """What a worksheet row's loss is made of."""
    match link := findings.model.links[row.link.id]:
        case Pump():
            return [f"adds {findings.display.text(-row.loss, 'head')}"]
        case Pipe() | Fitting():
            return _conduit_details(findings, row, link)
        case Equipment():
            return _equipment_details(findings, link)
        case Valve():
            return _valve_details(findings, link)
        case _:
            assert_never(link)


def _equipment_details(findings: Findings, equipment: Equipment) -> list[str]:
    display = findings.display
    if equipment.kv:
        details = [f"Kv {equipment.kv:g}"]
    elif rated_flow := equipment.at_flow or equipment.design_flow:
        details = [f"{display.text(equipment.loss, 'head')} at {display.text(rated_flow, 'flow')}"]
    else:
        details = [f"{display.text(equipment.loss, 'head')}, constant"]
    if spare := findings.balancing_head(findings.system.link_at[equipment.id]):
        details.append(f"{display.text(spare, 'head')} in its balancing valve")
    return details


def _valve_details(findings: Findings, valve: Valve) -> list[str]:
    active = findings.state.status[findings.system.link_at[valve.id]] == ACTIVE
    details = [f"{valve.title}, {'regulating' if active else 'open'}"]
    name, value = valve_rating(findings, valve)
    if value:
        details.append(f"{name} {value:.4g}" + (f" (Cv {valve.cv:g} when open)" if valve.cv else ""))
    return details


def valve_rating(findings: Findings, valve: Valve) -> tuple[str, float]:
    """Its Kv or its K as it stands; an opening or a control may have changed what was written."""
    i = findings.system.link_at[valve.id]
    conditions = findings.operation.conditions
    resistance = 0.0 if i in conditions.curves else float(conditions.laws.minor[i])
    if resistance and (valve.kv or valve.cv or valve.id not in findings.model.conduits):
        return "Kv", kv_for(1.0, resistance)
    return "K", resistance and resistance / velocity_head_resistance(findings.model.conduits[valve.id].bore)


def wall_phrase(findings: Findings, link: Pipe | Fitting) -> str:
    """What the friction of a link's wall is reckoned from; empty where the bore alone sets it."""
    display, conduit = findings.display, findings.model.conduits[link.id]
    if isinstance(link, Pipe) and link.gradient:
        return f"{display.text(link.gradient, 'gradient')} at {display.text(link.at_flow, 'flow')}"
    if isinstance(link, Pipe) and link.friction_factor:
        return f"f {link.friction_factor:g}"
    match wall := findings.model.settings.method.wall_key:
        case "c":
            return f"C {conduit.c:g}"
        case "manning":
            return f"n {conduit.manning:g}"
        case "roughness":
            return f"roughness {conduit.roughness * 1000:g} mm"
        case None:
            return ""
        case _:
            assert_never(wall)


def _conduit_details(findings: Findings, row: WorksheetRow, link: Pipe | Fitting) -> list[str]:
    display, pipe = findings.display, link if isinstance(link, Pipe) else None
    bore = ", ".join(filter(None, [f"bore {display.text(row.bore, 'bore')}", wall_phrase(findings, link)]))
    details = [bore, *(_fitting(display, each) for each in row.fittings)]
    if pipe and pipe.equivalent_length:
        details.append(f"other fittings {display.text(pipe.equivalent_length, 'length')}")
    if row.loss_factor != 1:
        details.append(f"loss factor {row.loss_factor:g}, included")
    if row.k:
        details.append(
            f"total K {row.k:.2f} × v²/2g = {display.number(row.minor_loss, 'head', 1)} {display.symbol('head')}"
        )
    return details


def _fitting(display: Display, fitting: FittingLoss) -> str:
    each = (
        f"K {fitting.k:.2f}" if fitting.k else f"{display.number(fitting.length, 'length')} {display.symbol('length')}"
    )
    return f"{fitting.count:g} {fitting.name} × {each}{' (not in the table)' if fitting.fallback else ''}"
