"""What other commands must make of a plant's duty. Each check takes a `Trial`, and yields a line for each fault."""

import math
import tempfile
from pathlib import Path

import openpyxl

import netpump
from tests.plants.properties import network


def _curve_through(flow, head):
    """Made up, from L/s and m."""
    return {"flow": f"0 {flow!r} {2 * flow!r} L/s", "head": f"{1.3 * head!r} {head!r} {0.1 * head!r} m"}


def _working(trial):
    return {name: (flow, head) for name, (flow, head) in trial.duty.pumps.items() if flow > 1e-3 and head > 0.05}


def _flows_differ(found, expected, share):
    for id, link in expected["links"].items():
        flow, wanted = found["links"][id]["flow_m3s"], link["flow_m3s"]
        if not math.isclose(flow, wanted, rel_tol=share, abs_tol=share * 1e-3):
            yield f"{id} passes {1e3 * flow:.4f} L/s, not {1e3 * wanted:.4f}"


def solve_balances_as_duty_does(trial):
    made = network(trial.plant.file)
    solved = netpump.solve(made).to_dict()["links"]
    for id, link in netpump.duty(made).to_dict()["links"].items():
        found, wanted = solved[id]["balancing_head_m"] or 0, link["balancing_head_m"] or 0
        if abs(found - wanted) > 1e-3:
            yield f"{id} has a valve of {found:.3f} m, not {wanted:.3f}"


def workbook_adds_up(trial):
    with tempfile.TemporaryDirectory() as folder:
        netpump.write_report(network(trial.plant.file), path := Path(folder, "calc.xlsx"), duty=True)
        for sheet in openpyxl.load_workbook(path, data_only=True):
            for row in sheet.iter_rows(values_only=True):
                if row[0] == "Difference" and not abs(row[2]) < 2e-3:
                    yield f"{sheet['A1'].value} is out by {row[2]}"


def outages_start_from_the_duty(trial):
    made = network(trial.plant.file)
    if netpump.solve(made).ok and (short := netpump.outages(made, of="pumps").in_service.short):
        yield f"with nothing out, {short} are short"


def export_keeps_the_flows(trial):
    made = network(trial.plant.file)
    has_float_valve = any(valve["type"] == "float" for valve in trial.plant.file.get("valves", {}).values())
    if len(_working(trial)) == len(trial.duty.pumps) and not has_float_valve:
        with tempfile.TemporaryDirectory() as folder:
            netpump.save(made, path := Path(folder, "plant.inp"))
            yield from _flows_differ(netpump.solve(netpump.load(path)).to_dict(), netpump.solve(made).to_dict(), 0.03)


def select_takes_a_pump_through_the_duty(trial):
    """Pumps that share a duty are given one product, and a real pump cannot hold a crest that a duty throttles for."""
    made = network(trial.plant.file)
    if any(word in warning for warning in netpump.duty(made).warnings for word in ("share", "throttle")):
        return
    for name, (flow, head) in list(_working(trial).items())[:2]:
        if trial.plant.file["pumps"][name].get("count", 1) == 1:
            catalogue = {"exact": {"curve": _curve_through(flow, head * 1.0001)}}
            found = netpump.select(made, catalogue, pump=name, count=1, adjust="none").to_dict()
            if not found["candidates"]:
                yield f"{name}: {found['rejected']}"
            elif not math.isclose(got := 1e3 * found["candidates"][0]["flow_m3s"], flow, rel_tol=0.01):
                yield f"{name} runs at {got:.4f} L/s, not {flow:.4f}"


def size_writes_every_valve(trial):
    """With those valves, pumps whose curves pass through their duties give the duty's flows."""
    made = network(trial.plant.file)
    duty = netpump.duty(made)
    if duty.ok and len(_working(trial)) == len(trial.duty.pumps):
        curves = {
            f"pumps.{name}.curve": _curve_through(flow / trial.plant.file["pumps"][name].get("count", 1), head)
            for name, (flow, head) in trial.duty.pumps.items()
        }
        if not any("throttle" in warning for warning in duty.warnings):
            built = netpump.size(made).network.with_changes(curves)
            yield from _flows_differ(netpump.solve(built).to_dict(), duty.to_dict(), 0.01)


def rests_with_any_control(trial):
    """A maximum at every junction brings in the case `rest`, which must have a solution however the pumps are run."""
    for keys in (None, {}, {"control": "index-run"}):
        file = trial.copy()
        for junction in file["junctions"].values():
            junction["max_pressure"] = "100 bar"
        for name, (flow, head) in _working(trial).items() if keys is not None else ():
            pump = file["pumps"][name]
            pump |= keys | {"curve": _curve_through(flow / pump.get("count", 1), 1.1 * head)}
        checks = netpump.solve(network(file)).checks
        yield from (check.message for check in checks if check.kind == "max-pressure" and not check.ok)


HANDOFFS = (
    rests_with_any_control,
    solve_balances_as_duty_does,
    workbook_adds_up,
    outages_start_from_the_duty,
    export_keeps_the_flows,
    select_takes_a_pump_through_the_duty,
    size_writes_every_valve,
)
