"""What must hold of a duty. Each check takes a `Trial`, and yields one line for each thing that is wrong."""

import copy
import functools
import math
import random

import netpump
from tests.plants.generator import plant
from tests.plants.referee import Duty, NoDuty, Referee
from tests.plants.sketch import LINKS, NODES, water

ADD = {"equipment": "add_equipment"} | {
    section: f"add_{section[:-1]}" for section in (*NODES, "pipes", "valves", "pumps")
}


def network(file):
    """The file as a netpump network, made through the public API."""
    made = netpump.Network(**{key: value for key, value in file.items() if key not in ADD})
    for section in NODES:
        for name, keys in file.get(section, {}).items():
            getattr(made, ADD[section])(name, **keys)
    for section in (section for section in file if section in LINKS):
        for name, keys in file[section].items():
            rest = {key: value for key, value in keys.items() if key not in ("from", "to")}
            getattr(made, ADD[section])(name, keys["from"], keys["to"], **rest)
    return made


def by_netpump(file, beside):
    found = netpump.duty(network(file)).to_dict()
    return Duty(
        {name: (1e3 * (pump["flow_m3s"] or 0), pump["head_m"] or 0) for name, pump in found["pumps"].items()},
        {name: (node["pressure_pa"] or 0) / 9806.65 for name, node in found["nodes"].items()},
    )


def by_referee(file, beside):
    return Referee(file, beside).duty


def differences(found, expected):
    """The pumps that differ by over 0.1 %. One with no flow has no head to compare, and one with no head no flow."""
    for name, (flow, head) in expected.pumps.items():
        q, h = found.pumps[name]
        flow_agrees = math.isclose(q, flow, rel_tol=1e-3, abs_tol=1e-3) or head < 1e-3
        head_agrees = math.isclose(h, head, rel_tol=1e-3, abs_tol=5e-3) or flow < 1e-4
        if not (flow_agrees and head_agrees) or (flow < 1e-4 and q * h > 1e-2):
            yield f"{name} is {q:.4f} L/s at {h:.3f} m, not {flow:.4f} L/s at {head:.3f} m"


class Trial:
    """One plant, and the answers of the referee and of the solver on trial."""

    def __init__(self, seed, solver=by_netpump):
        self.plant, self.solver = plant(seed), solver

    @functools.cached_property
    def referee(self):
        return Referee(self.plant.file, self.plant.beside)

    @functools.cached_property
    def duty(self):
        return self.solver(self.plant.file, self.plant.beside)

    def copy(self):
        return copy.deepcopy(self.plant.file)

    def junction(self, purpose):
        """A junction that is well above 0 gauge at the duty, and has no minimum; or None."""
        junctions = self.plant.file["junctions"]
        names = [n for n, keys in junctions.items() if self.duty.pressures[n] > 5 and "min_pressure" not in keys]
        names = [name for name in names if not name.startswith("fill")]
        return random.Random(f"{self.plant.seed} {purpose}").choice(names) if names else None

    def faults(self, check):
        try:
            return list(check(self))
        except netpump.NetpumpError as error:
            return [f"refused: {' '.join(str(error).split())[:200]}"]
        except NoDuty:
            return ["the referee finds no duty"]

    def changes(self, file):
        return differences(self.solver(file, self.plant.beside), self.duty)


def agrees_with_the_referee(trial):
    found, expected = trial.duty, trial.referee.duty
    if expected.unique:
        yield from differences(found, expected)
    elif not math.isclose(found.power, expected.power, rel_tol=1e-3, abs_tol=1e-2):
        yield f"ΣQ·H is {found.power:.3f} L/s·m, not {expected.power:.3f}"


def no_head_to_spare(trial):
    """Lowering any pump's head by 1 % leaves something short, and the heads as they stand leave nothing short."""
    heads = {name: head for name, (_, head) in trial.duty.pumps.items()}
    for name, (flow, head) in trial.duty.pumps.items():
        if flow > 1e-4 and "design_head" not in trial.plant.file["pumps"][name]:
            least = trial.referee.least_head(name, heads)
            if least is None:
                yield f"no head of {name} makes up for what the other pumps lack"
            elif least < 0.99 * head - 5e-3 or least > 1.001 * head + 5e-3:
                yield f"{name} gives {head:.3f} m, where it needs {least:.3f} m"


def told_its_own_flow(trial):
    file = trial.copy()
    for name, (flow, _) in trial.duty.pumps.items():
        if flow > 1e-4:
            file["pumps"][name]["design_flow"] = f"{flow!r} L/s"
    yield from trial.changes(file)


def tiny_draw(trial):
    if node := trial.junction("draw"):
        file = trial.copy()
        file.setdefault("outlets", {})["drip"] = {"elevation": "-5 m", "flow": "0.0001 L/s"}
        drain = {"from": node, "to": "drip", "loss": "1 m", "at_flow": "0.1 L/s"}
        file.setdefault("equipment", {})["drain"] = drain
        yield from (f"at {node}: {line}" for line in trial.changes(file))


def moved_expansion_tank(trial):
    if "expansion1" in trial.plant.file.get("equipment", {}) and (node := trial.junction("vessel")):
        file = trial.copy()
        file["equipment"]["expansion1"]["to"] = node
        for valve in file.get("valves", {}).values():
            valve["setting"] = water(1)  # the fill valve must stay shut at the new pressures
        file["tanks"]["vessel1"]["pressure"] = water(100)
        yield from (f"to {node}: {line}" for line in trial.changes(file))


def shut_fill_valve(trial):
    """At an expansion vessel it is set under the pressure there. Anywhere else it is closed by hand."""
    expansion = trial.plant.file.get("equipment", {}).get("expansion1")
    if node := expansion["to"] if expansion else trial.junction("fill"):
        file = trial.copy()
        file.setdefault("mains", {})["street"] = {"pressure": "6 bar"}
        valve = {"from": "street", "to": node, "type": "pressure-reducing", "setting": water(4), "kv": 2}
        file.setdefault("valves", {})["top-up"] = valve | ({} if expansion else {"status": "closed"})
        yield from (f"at {node}: {line}" for line in trial.changes(file))


def minimum_already_met(trial):
    if node := trial.junction("minimum"):
        file = trial.copy()
        file["junctions"][node]["min_pressure"] = water(trial.duty.pressures[node] / 2)
        yield from (f"at {node}: {line}" for line in trial.changes(file))


def renamed_and_reordered(trial):
    rng, file = random.Random(trial.plant.seed), trial.copy()
    sections = [section for section in file if section in ADD]
    old = [name for section in sections for name in file[section]]
    new = {name: f"x{number}" for name, number in zip(old, rng.sample(range(len(old)), len(old)), strict=True)}
    for section in rng.sample(sections, len(sections)):
        elements = list(file.pop(section).items())
        file[section] = {
            new[name]: keys | {end: new[keys[end]] for end in ("from", "to") if end in keys}
            for name, keys in rng.sample(elements, len(elements))
        }
    found = trial.solver(file, [[new[name] for name in group] for group in trial.plant.beside])
    yield from differences(Duty({name: found.pumps[new[name]] for name in trial.duty.pumps}, {}), trial.duty)


def pumps_moved_to_the_return(trial):
    file = plant(trial.plant.seed, moved=True).file
    if file != trial.plant.file:
        yield from trial.changes(file)


CHECKS = (
    agrees_with_the_referee,
    no_head_to_spare,
    told_its_own_flow,
    tiny_draw,
    moved_expansion_tank,
    shut_fill_valve,
    minimum_already_met,
    renamed_and_reordered,
    pumps_moved_to_the_return,
)
