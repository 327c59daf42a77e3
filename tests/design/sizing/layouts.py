"""Seeded random layouts to size, and a judge of a design that uses only `solve`."""

import random
from contextlib import suppress

import netpump
from netpump.catalogue.materials import material
from netpump.units.sizes import read_size
from tests import sketches

MATERIALS = ("steel", "sgp", "pvc-lined", "copper", "pe", "stainless")


def pipes_of(network):
    return {id: keys for *_, id, keys in network.graph.edges(keys=True, data=True) if keys["kind"] == "pipe"}


def one_smaller(keys):
    sizes = [size for size in material(keys.get("material", "steel")).sizes if size.dn >= 15]
    at = sizes.index(material(keys.get("material", "steel")).find(read_size(keys["size"])))
    return sizes[at - 1].label if at else None


def could_be_smaller(design):
    """The chosen pipes that pass one size smaller."""
    too_large, pipes = [], pipes_of(design.network)
    for id, choice in design.pipes.items():
        if choice.governed_by != "no-flow" and (smaller := one_smaller(pipes[id])):
            with suppress(netpump.NoSolutionError):
                if netpump.solve(design.network.with_changes({f"pipes.{id}.size": smaller})).ok:
                    too_large.append(id)
    return too_large


def with_known_design(seed):
    """A network of catalogue sizes, with limits drawn round its own solution, and then most sizes made `auto`.

    So a design exists. None where the sketch fails some check of its own.
    """
    chance = random.Random(seed)
    network = chance.choice([sketches.town, sketches.town, sketches.building, sketches.circuit])(seed).network()
    for keys in pipes_of(network).values():
        bore, keys["material"] = keys.pop("diameter").m_as("m"), chance.choice(MATERIALS)
        keys["size"] = min(material(keys["material"]).sizes, key=lambda size: abs(size.bore - bore)).label
    try:
        result = netpump.solve(network)
    except netpump.NetpumpError:
        return None
    fastest = max(result.links[id].velocity.m for id in pipes_of(network))
    changes = {"limits.max_velocity": f"{max(fastest * chance.uniform(1.01, 1.5), 1)} m/s"}
    for id, keys in network.graph.nodes(data=True):
        if keys["kind"] == "outlet" and "min_pressure" not in keys and (pressure := result.nodes[id].pressure):
            changes[f"{id}.min_pressure"] = pressure * chance.uniform(0.5, 0.99)
    network = network.with_changes(changes)
    if not netpump.solve(network).ok:
        return None
    return network.with_changes({f"{id}.size": "auto" for id in pipes_of(network) if chance.random() < 0.85})


def tall(seed):
    """Outlets on branches, over more height than their limits allow, from any sort of source; some in loops."""
    chance = random.Random(seed)
    limits = {"min_pressure": "1.5 bar", "max_pressure": f"{chance.uniform(3, 5):.1f} bar"}
    limits |= chance.choice([{}, {"max_velocity": "2.5 m/s"}, {"max_gradient": "600 Pa/m"}])
    method = {"friction": chance.choice(sketches.FRICTION), "velocity_head": chance.random() < 0.2}
    network = netpump.Network(limits=limits, method=method, units=chance.choice(["metric", "us", "jis", "si"]))
    heights = {f"J{i}": chance.uniform(0, 80) for i in range(chance.randint(2, 14))}

    def pipe(id, start, end):
        ends = chance.sample([start, end], 2)
        length, fittings = f"{chance.uniform(3, 60)} m", {"elbow-90": chance.randint(0, 4)}
        network.add_pipe(id, *ends, length=length, material=chance.choice(MATERIALS), size="auto", fittings=fittings)

    for i, (id, height) in enumerate(heights.items()):
        network.add_junction(id, elevation=f"{height} m")
        draw = chance.choice([{"dwellings": 4}, {"flow": "40 L/min"}, {"k_factor": "30 L/min/bar^0.5"}])
        network.add_outlet(f"O{i}", elevation=f"{height + 1} m", **draw)
        pipe(f"branch{i}", id, f"O{i}")
        if i:
            pipe(f"main{i}", f"J{chance.randrange(max(i - 3, 0), i)}", id)
    for i in range(chance.choice([0, 0, 1, 3])):
        pipe(f"tie{i}", *chance.sample(list(heights), 2))
    _add_source(network, chance)
    pipe("feed", "start", "J0")
    return network


def _add_source(network, chance):
    curve = {"flow": "1500 L/min", "head": "110 m"}
    sort = chance.choice(["tank", "main", {}, {"curve": curve}, {"curve": curve, "control": {"pressure": "11 bar"}}])
    if sort == "tank":
        network.add_tank("start", elevation="110 m")
    elif sort == "main":
        network.add_main("start", pressure="12 bar", residual_pressure="11 bar", at_flow="1500 L/min")
    else:
        network.add_tank("sump", level="2 m")
        network.add_junction("start")
        network.add_pump("P", "sump", "start", **sort)
