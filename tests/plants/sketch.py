"""A plant as plain data, and the pen that the families of plants are drawn with. Flows are in L/s, heads in m."""

import math
import random
from collections import Counter
from dataclasses import dataclass

import yaml

BORES = (13, 16, 21, 27, 35, 41, 53, 63, 78, 102, 128, 154, 203, 254, 303, 381, 477)
NODES = ("tanks", "mains", "junctions", "outlets")
LINKS = ("pipes", "equipment", "valves", "pumps")


@dataclass
class Plant:
    seed: int
    family: str
    file: dict  # the keys of a network file
    beside: list  # the groups of pumps that are meant to stand side by side

    def yaml(self):
        return yaml.safe_dump(self.file, sort_keys=False, default_flow_style=None, width=200)


def metres(value):
    return f"{round(value, 2)} m"


def litres(value):
    return f"{round(value, 6)} L/s"


def water(value):
    return f"{round(value, 2)} mH2O"


class Sketch:
    def __init__(self, seed, moved=False):
        self.random = random.Random(seed)
        self.moved = moved  # put each zone's pump at the other end of its zone
        self.file = {
            "fluid": {"density": "1000 kg/m3", "viscosity": "1 cSt", "vapour_pressure": "2.339 kPa"},
            "method": {"friction": "hazen-williams"},
        }
        self.beside, self.elevation, self.numbers = [], {}, Counter()
        self.piped = self.pick(0, 0.5, 1)  # the share of runs that are real pipes

    def pick(self, *choices):
        return self.random.choice(choices)

    def chance(self, share):
        return self.random.random() < share

    def between(self, low, high, digits=1):
        return round(self.random.uniform(low, high), digits)

    def split(self, flow, parts):
        """Unequal flows that add up to `flow`."""
        weights = [self.between(1, 2) for _ in range(parts)]
        flows = [round(flow * weight / sum(weights), 3) for weight in weights[1:]]
        return [flow - sum(flows), *flows]

    def add(self, section, stem, keys):
        self.numbers[stem] += 1
        name = f"{stem}{self.numbers[stem]}"
        self.file.setdefault(section, {})[name] = keys
        return name

    def node(self, z=0, stem="j", section="junctions", **keys):
        name = self.add(section, stem, {"elevation": metres(z), **keys})
        self.elevation[name] = z
        return name

    def tank(self, z, stem="tank", **keys):
        return self.node(z, stem, "tanks", **keys)

    def tap(self, z, flow, pressure):
        return self.node(z, "tap", "outlets", flow=litres(flow), min_pressure=water(pressure))

    def link(self, section, stem, start, end, **keys):
        return self.add(section, stem, {"from": start, "to": end, **keys})

    def resistance(self, start, end, loss, flow, stem="run"):
        return self.link("equipment", stem, start, end, loss=metres(loss), at_flow=litres(flow))

    def terminal(self, start, end, loss, flow, stem="coil"):
        return self.link("equipment", stem, start, end, loss=metres(loss), design_flow=litres(flow))

    def valve(self, start, end, kind, **keys):
        return self.link("valves", "valve", start, end, type=kind, **keys)

    def pump(self, start, end, stem="P", told=None, **keys):
        return self.link("pumps", stem, start, end, **keys, **({"design_flow": litres(told)} if told else {}))

    def run(self, start, end, flow, length=(5, 40)):
        """Pipework that suits this flow."""
        if not self.chance(self.piped):
            return self.resistance(start, end, self.between(*length) * 0.05, flow)
        least = math.sqrt(4e3 * flow / math.pi / min(self.between(1, 2), 0.6 + flow / 2))
        keys = {
            "length": metres(self.between(*length) + abs(self.elevation[start] - self.elevation[end])),
            "diameter": f"{next((bore for bore in BORES if bore >= least), BORES[-1])} mm",
            "c": self.pick(100, 120, 140),
            "k": self.pick(0, 0, 1.5, 4),
        }
        if self.chance(0.3):
            keys["friction_factor"] = self.between(0.018, 0.03, 3)
        return self.link("pipes", "pipe", start, end, **keys)

    def pump_set(self, start, end, flow, stem="P", told=False):
        """One pump, a set, or two side by side with or without pipes of their own. `told` gives them their flows."""
        layout = self.pick("one", "one", "one", "set", "pair", "piped")
        if layout in ("one", "set"):
            keys = {"count": self.pick(2, 3)} if layout == "set" else {}
            return [self.pump(start, end, stem, flow if told else None, **keys)]
        names, one_told = [], self.chance(0.2)
        for i, share in enumerate(self.split(flow, 2)):
            outlet = end
            if layout == "piped":
                outlet = self.node(self.elevation[end])
                self.run(outlet, end, share, (2, 10))
            keys = {"count": 2} if self.chance(0.15) else {}
            names.append(self.pump(start, outlet, stem, share if told or (one_told and i) else None, **keys))
        self.beside.append(names)
        return names
