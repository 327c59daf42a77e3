"""Families of heating, chilled-water and condenser-water plants. Each is drawn from its loads back to its source."""

import math

from tests.plants.sketch import litres, water


def coils(s, supply, back, flow, count=None):
    """Coils up a riser, with a direct or a reverse return."""
    flows = s.split(flow, count or s.pick(1, 2, 2, 3))
    reverse, storey = s.chance(0.3), s.between(0, 4) * min(1, 3 / len(flows))
    length = (5, 40) if len(flows) < 10 else (2, 6)
    below, previous = supply, None
    for i, own in enumerate(flows):
        here, there = s.node(storey * (i + 1), "s"), s.node(storey * (i + 1), "r")
        s.run(below, here, sum(flows[i:]), length)
        s.terminal(here, there, s.between(1.5, 8), own)
        if not reverse:
            s.run(there, previous or back, sum(flows[i:]), length)
        elif previous:
            s.run(previous, there, sum(flows[:i]), length)
        below, previous = here, there
    if reverse:
        s.run(previous, back, flow)


def pumped(s, supply, back, flow, load=coils):
    """A load with pumps of its own, on its flow or its return."""
    middle, told = s.node(), s.chance(0.2)
    on_return = s.chance(0.3) != s.moved
    names = s.pump_set(*((middle, back) if on_return else (supply, middle)), flow, "Z", told)
    load(s, *((supply, middle) if on_return else (middle, back)), flow)
    return names


def mixing(s, supply, back, flow):
    """A three-way valve, each port of which is a terminal."""
    mixed, turn, own = s.node(stem="mix"), s.node(), round(flow * s.between(1.3, 3), 2)
    s.terminal(supply, mixed, s.between(0.5, 3), flow, "port")
    s.terminal(turn, mixed, s.between(0.5, 3), own - flow, "port")
    pumped(s, mixed, turn, own)
    s.run(turn, back, flow)


def injection(s, supply, back, flow):
    """A two-way valve that feeds a circuit with a common pipe."""
    mixed, turn, own = s.node(stem="mix"), s.node(), round(flow * s.between(1.2, 3), 2)
    s.terminal(supply, mixed, s.between(1, 4), flow, "inject")
    s.resistance(turn, mixed, s.between(0.05, 0.3, 2), own, "common")
    pumped(s, mixed, turn, own)
    s.run(turn, back, flow)


def injection_pump(s, supply, back, flow):
    outlet = s.node()
    s.pump(supply, outlet, "I")
    injection(s, outlet, back, flow)


def tertiary(s, supply, back, flow):
    """A secondary pump whose mains serve coils and a building with a pump of its own."""

    def mains(s, start, end, flow):
        out, home = s.node(), s.node()
        s.run(start, out, flow, (20, 90))
        s.run(home, end, flow, (20, 90))
        near, far = s.split(flow, 2)
        coils(s, out, home, near)
        s.pick(injection, injection, mixing)(s, out, home, far)

    pumped(s, supply, back, flow, mains)


def seal(s, node):
    """An expansion vessel, and sometimes a fill valve that is shut or a minimum that is only a check."""
    pressure = max(s.elevation.values()) + s.between(15, 30)
    s.resistance(s.tank(0, "vessel", pressure=water(pressure)), node, 0.1, 1, "expansion")
    if s.chance(0.25):
        filled = s.node(stem="fill")
        town = s.node(0, "town", "mains", pressure=water(pressure + 15))
        s.valve(town, filled, "pressure-reducing", setting=water(pressure - 5))
        s.resistance(filled, node, 1, 1, "filling")
    if s.chance(0.15):
        s.file["junctions"][max(s.file["junctions"], key=s.elevation.get)]["min_pressure"] = water(s.pick(5, 35))


def sources(s, back, supply, flow, stem):
    """Boilers or chillers that set their own flow, with a pump each or with pumps on a header."""
    flows = s.split(flow, s.pick(1, 1, 2, 2, 3))
    if s.chance(0.5):
        header = s.node()
        s.pump_set(back, header, flow, told=s.chance(0.15))
        for own in flows:
            s.terminal(header, supply, s.between(2, 9), own, stem)
        return
    for own in flows:
        middle, told, after = s.node(), s.chance(0.25), s.chance(0.25)
        s.pump(*((middle, supply) if after else (back, middle)), told=own if told else None)
        unit = s.resistance if told and s.chance(0.7) else s.terminal
        unit(*((back, middle) if after else (middle, supply)), s.between(2, 9), own, stem)


def decoupled(s, stem, size, zones):
    buffered = s.chance(0.2)
    if buffered:
        supply = back = s.tank(0, "buffer", pressure=water(s.between(30, 45)))
    else:
        supply, back = s.node(stem="flow"), s.node(stem="return")
    flows = [s.between(*size) for _ in range(s.pick(1, 2, 2, 3))]
    for flow in flows:
        s.pick(*zones)(s, supply, back, flow)
    primary = round(sum(flows) * s.pick(0.8, 1, 1.1, 1.25), 2)
    sources(s, back, supply, primary, stem)
    if not buffered:
        s.resistance(supply, back, s.between(0.02, 0.3, 2), primary, "decoupler")
        seal(s, s.pick(back, back, supply))


def low_loss_header(s):
    decoupled(s, "boiler", (0.5, 5), (pumped, pumped, mixing, mixing, injection_pump))


def primary_secondary(s):
    decoupled(s, "chiller", (5, 40), (pumped, pumped, tertiary))


def common_boiler(s):
    """Zone pumps that draw through one boiler, which may have a shunt pump."""
    supply, back, total = s.node(stem="flow"), s.node(stem="return"), 0
    for _ in range(s.pick(1, 2, 3, 4)):
        total += (flow := s.between(0.5, 5))
        s.pick(pumped, pumped, mixing)(s, supply, back, flow)
    if s.chance(0.5):
        outlet, flow, told = s.node(), round(total * 0.3, 2), s.chance(0.5)
        s.pump(supply, outlet, "shunt-pump", flow if told else None)
        (s.resistance if told else s.terminal)(outlet, back, s.between(0.5, 2), flow, "shunt")
        total += flow
    s.resistance(back, supply, s.between(1, 4), total, "boiler")
    seal(s, s.pick(back, supply))


def pressurised_mains(s):
    """The main pumps drive the loads. Some loads have a pump too: a far coil, or a mixing or injection circuit."""
    supply, back = s.node(stem="flow"), s.node(stem="return")
    loads = [s.pick(coils, coils, coils, pumped)]
    loads += [s.pick(coils, pumped, injection, mixing) for _ in range(s.pick(0, 1, 2))]
    flows = [s.between(1, 15) for _ in loads]
    out, home = supply, back
    for i, load in enumerate(loads):
        start, end, out, home = out, home, s.node(), s.node()
        s.run(start, out, sum(flows[i:]))
        s.run(home, end, sum(flows[i:]))
        load(s, out, home, flows[i])
    sources(s, back, supply, sum(flows), "chiller")
    seal(s, back)


def open_bypass(s):
    """Coils with a bypass that is always open. The chiller may have a design flow, above or below what they take."""
    supply, back, outlet, flow = s.node(stem="flow"), s.node(stem="return"), s.node(), s.between(3, 30)
    coils(s, supply, back, flow)
    s.resistance(supply, back, s.between(6, 14), round(flow * 0.2, 2), "bypass")
    unit = s.pick(s.resistance, s.terminal)
    unit(outlet, supply, s.between(3, 8), round(flow * s.pick(1, 1.1, 1.3), 2), "chiller")
    s.pump_set(back, outlet, flow)
    seal(s, back)


def cooling_tower(s):
    z, flow = s.between(3, 25), s.between(10, 60)
    basin, inlet, top = s.tank(z, "basin", level="0.5 m", max_level="0.5 m", area="4 m2"), s.node(), s.node()
    s.run(basin, inlet, flow, (5, 20))
    ending, bleed = s.pick("nozzles", "nozzles", "flow", "deck", "basin"), s.pick(0, round(flow * 0.01, 2))
    if bleed:
        s.run(top, s.node(0, "blow-down", "outlets", flow=litres(bleed)), bleed)
    spray, height, pressure = flow - bleed, z + s.between(2.5, 5), s.between(2, 6)
    if ending == "nozzles" and s.chance(0.4):  # they take more than the one condenser asks for, so it is left open
        outlet = s.node()
        s.pump(inlet, outlet)
        s.terminal(outlet, top, s.between(4, 9), round(flow * 0.9, 1), "condenser")
    else:
        sources(s, inlet, top, flow, "condenser")
        spray *= 0.8 if ending == "nozzles" else 1
    if ending == "nozzles":
        for own in s.split(spray, s.pick(1, 2)):
            k = f"{round(60 * own / math.sqrt(pressure * 0.0980665))} L/min/bar^0.5"
            s.run(top, s.node(height, "spray", "outlets", k_factor=k, min_pressure=water(pressure)), own, (5, 12))
    else:
        end = (
            s.tap(height, spray, pressure)
            if ending == "flow"
            else s.tank(height, "deck")
            if ending == "deck"
            else basin
        )
        s.run(top, end, spray)
    if s.chance(0.5):
        s.valve(s.node(0, "town", "mains", pressure=water(z + 20)), basin, "float", kv=2)


def large_circuit(s, pumps):
    """Eight zones of 125 coils, which makes 2,000 pipes. With ten pumps, two are primary and each zone has one."""
    supply, back, outlet = s.node(stem="flow"), s.node(stem="return"), s.node()
    for _ in range(8):
        start = supply
        if pumps > 1:
            s.pump(supply, start := s.node(), "Z")
        coils(s, start, back, 25, 125)
    if pumps > 1:
        s.resistance(supply, back, 0.1, 200, "decoupler")
        s.pump(back, second := s.node())
        s.terminal(second, supply, 7, 110, "chiller")
    s.pump(back, outlet)
    s.terminal(outlet, supply, 6, 110 if pumps > 1 else 200, "chiller")
    s.resistance(s.tank(0, "vessel", pressure="4 bar"), back, 0.1, 1, "expansion")


FAMILIES = (low_loss_header, primary_secondary, common_boiler, pressurised_mains, open_bypass, cooling_tower)
