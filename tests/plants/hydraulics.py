"""A network file as the referee sees it, in metres and L/s, with formulas of its own. Nothing here imports netpump."""

import math
from dataclasses import dataclass, field

G = 9.80665
UNITS = {"m": 1, "mm": 1e-3, "L/s": 1, "m3/s": 1e3, "kg/m3": 1, "L/min/bar^0.5": 1 / 60}
PASCALS = {"mH2O": 1e3 * G, "kPa": 1e3, "bar": 1e5}
WATER = {"4 degC": 999.97, "20 degC": 998.21}
DRIP = 5e-4  # L/s. A smaller draw counts as none, or it would break the tie between two pumps in line.
SMOOTH = 1e-4  # L/s. A law is rounded off below this flow, so that its slope is never zero.


class Unsupported(Exception):
    """The file uses something that the referee has no law for."""


@dataclass
class Link:
    id: str
    start: str
    end: str
    kind: str = "passive"  # or terminal, pump, check, pressure-reducing, pressure-sustaining
    terms: list = field(default_factory=list)  # the loss is the sum of r·Q^n over these (r, n)
    flow: float | None = None  # its design flow
    head: float | None = None  # a pump's design head, or the head that a valve holds
    count: int = 1
    suction: float | None = None


def loss(terms, flow):
    """The loss, and its slope."""
    square = flow * flow + SMOOTH * SMOOTH
    parts = [(r * square ** ((n - 1) / 2), n) for r, n in terms]
    return sum(p * flow for p, _ in parts), sum(p * (1 + (n - 1) * flow * flow / square) for p, n in parts)


class Hydraulics:
    """Links, fixed heads, draws, and the least head that each node needs."""

    def __init__(self, file):
        fluid = file.get("fluid", {})
        self.density = 1000.0
        if "density" in fluid:
            self.density = self.number(fluid["density"])
        elif (water := WATER.get(fluid.get("temperature", "20 degC"))) is None:
            raise Unsupported("the fluid")
        else:
            self.density = water
        self.hazen_williams = file.get("method", {}).get("friction") == "hazen-williams"
        self.links, self.elevation, self.fixed, self.draws, self.needs = [], {}, {}, {}, {}
        tanks, outlets = file.get("tanks", {}), file.get("outlets", {})
        self.vented = [name for name, keys in tanks.items() if "pressure" not in keys]
        self.sources = [*tanks, *file.get("mains", {})]
        self.sealed = len(tanks) == 1 and not self.vented and not any("min_pressure" in o for o in outlets.values())
        for section in ("tanks", "mains", "junctions", "outlets"):
            for name, keys in file.get(section, {}).items():
                self.add_node(section, name, keys if isinstance(keys, dict) else {"elevation": keys})
        for section in ("pipes", "equipment", "valves", "pumps"):
            for name, keys in file.get(section, {}).items():
                makes_up = keys.get("type") == "float" and keys["from"] in self.fixed  # no pump can feel it
                if keys.get("status") != "closed" and not makes_up:
                    link = Link(name, keys["from"], keys["to"], flow=self.number(keys.get("design_flow")))
                    getattr(self, f"read_{section}")(link, keys)
                    self.links.append(link)
        self.pumps = [link for link in self.links if link.kind == "pump"]
        self.free = [name for name in self.elevation if name not in self.fixed]
        if not self.sealed:
            self.add_suction_needs()

    def number(self, text):
        if text is None:
            return None
        value, unit = text.split(" ", 1)
        if unit in PASCALS:
            return float(value) * PASCALS[unit] / (self.density * G)
        if unit not in UNITS:
            raise Unsupported(unit)
        return float(value) * UNITS[unit]

    def need(self, node, pressure):
        self.needs[node] = max(self.needs.get(node, -math.inf), self.elevation[node] + pressure)

    def add_node(self, section, name, keys):
        z = self.elevation[name] = self.number(keys.get("elevation", "0 m"))
        pressure = self.number(keys.get("pressure", "0 m"))
        if "residual_pressure" in keys:
            self.fixed[name, "street"] = z + pressure
            r = (pressure - self.number(keys["residual_pressure"])) / self.number(keys["at_flow"]) ** 1.85
            self.links.append(Link((name, "street"), (name, "street"), name, terms=[(r, 1.85)]))
        elif section in ("tanks", "mains"):
            self.fixed[name] = z + pressure + self.number(keys.get("level", "0 m"))
        elif section == "outlets":
            if set(keys) - {"elevation", "flow", "min_pressure", "k_factor"}:
                raise Unsupported(name)
            draw = self.number(keys.get("flow", "0 L/s"))
            self.draws[name] = draw if abs(draw) > DRIP else 0
            self.need(name, self.number(keys.get("min_pressure", "0 m")))
            if "k_factor" in keys:
                self.fixed[name, "air"] = z
                r = self.number("1 bar") / self.number(keys["k_factor"]) ** 2
                self.links.append(Link((name, "air"), name, (name, "air"), terms=[(r, 2)]))
        elif "min_pressure" in keys and not self.sealed:
            self.need(name, self.number(keys["min_pressure"]))

    def read_pipes(self, link, keys):
        if "diameter" not in keys or "fittings" in keys or not ("friction_factor" in keys or self.hazen_williams):
            raise Unsupported(link.id)
        bore, length = self.number(keys["diameter"]), self.number(keys["length"])
        velocity_head = (1e-3 / (math.pi * bore**2 / 4)) ** 2 / (2 * G)
        link.terms = [((keys.get("k", 0) + keys.get("friction_factor", 0) * length / bore) * velocity_head, 2)]
        if "friction_factor" not in keys:
            link.terms.append((10.667 * length * (1e-3 / keys["c"]) ** 1.852 / bore**4.871, 1.852))
        if keys.get("one_way"):
            link.kind = "check"

    def read_equipment(self, link, keys):
        at_flow = self.number(keys.get("at_flow")) or link.flow
        if not at_flow:
            raise Unsupported(link.id)
        link.terms = [(self.number(keys["loss"]) / at_flow**2, 2)]
        if link.flow:
            link.kind = "terminal"

    def read_valves(self, link, keys):
        link.kind = keys["type"]
        if link.kind not in ("check", "pressure-reducing", "pressure-sustaining"):
            raise Unsupported(link.id)
        if "kv" in keys:
            link.terms = [(1e5 / (1e3 * G) * (3.6 / keys["kv"]) ** 2, 2)]
        if link.kind != "check":
            held = link.end if link.kind == "pressure-reducing" else link.start
            link.head = self.elevation[held] + self.number(keys["setting"])

    def read_pumps(self, link, keys):
        if {"curve", "control", "arrangement"} & set(keys):
            raise Unsupported(link.id)
        link.kind, link.count = "pump", keys.get("count", 1)
        link.head, link.suction = self.number(keys.get("design_head")), self.number(keys.get("min_suction_pressure"))

    def reach(self, node):
        """The nodes that water can get to from here, through no further pump and no source."""
        seen, waiting = {node}, [node]
        while waiting:
            here = waiting.pop()
            if here in self.sources:
                continue
            ahead = {link.end for link in self.links if link.start == here and link.kind != "pump"}
            ahead |= {link.start for link in self.links if link.end == here and link.kind == "passive"}
            waiting += ahead - seen
            seen |= ahead
        return seen

    def add_suction_needs(self):
        for pump in self.pumps:
            fed = any(pump.start in self.reach(other.end) for other in self.pumps if other is not pump)
            if pump.start not in self.fixed and (fed or pump.suction is not None):
                self.need(pump.start, pump.suction or 0)

    def tanks_to_keep_full(self):
        """Vented tanks that are drawn from, and that a pump with no design flow fills from somewhere else."""
        return [
            tank
            for tank in self.vented
            if sum(tank in (link.start, link.end) for link in self.links) > 1
            and any(
                pump.flow is None and tank in self.reach(pump.end) and tank not in self.reach(pump.start)
                for pump in self.pumps
            )
        ]
