"""Families of water-supply plants."""

import math

from tests.plants.sketch import litres, metres, water


def riser(s, start, flow, onward=0, floors=None):
    """Taps that draw `flow` in all, on a riser that carries `onward` beyond them. Gives the taps from the bottom."""
    flows, taps, z = s.split(flow, floors or s.pick(1, 2, 3, 4)), [], s.elevation[start]
    for i, own in enumerate(flows):
        z += s.between(3, 9)
        taps.append(s.tap(z, own, s.between(7, 20)))
        s.run(start, taps[-1], sum(flows[i:]) + onward)
        start = taps[-1]
    return taps


def suction(s, flow, on_mains=None):
    """A tank or a weak town main, and the pumps' inlet, which is flooded."""
    inlet = s.node(stem="inlet")
    if s.chance(0.4) if on_mains is None else on_mains:
        pressure = s.between(7, 10)
        test = {"residual_pressure": water(pressure - 2), "at_flow": litres(flow * 1.5)} if s.chance(0.4) else {}
        source = s.node(0, "town", "mains", pressure=water(pressure), **test)
    else:
        source = s.tank(s.between(1, 3), level=metres(s.between(1, 2)))
    s.run(source, inlet, flow, (2, 8))
    return source, inlet


def reduced_zone(s, start, flow):
    """Low taps behind a reducing valve that is set high enough for them."""
    z = s.elevation[start]
    after, tap = s.node(z), s.tap(z + 3, flow, 10)
    keys = {"kv": round(flow * s.between(6, 15), 1)} if s.chance(0.5) else {}
    s.valve(start, after, "pressure-reducing", setting=water(s.between(16, 30)), **keys)
    s.resistance(after, tap, s.between(0.5, 2.5), flow)


def hot_water(s, cold, flow):
    """A heater and its risers, with returns to a circulator."""
    feed, hot, back = s.node(), s.node(stem="hot"), s.node(stem="return")
    s.valve(cold, feed, "check")
    s.resistance(feed, hot, s.between(1, 3), flow, "heater")
    flows = s.split(flow, s.pick(1, 2, 3))
    told = len(flows) == 1 and s.chance(0.5)
    for own in flows:
        top, circulated = riser(s, hot, own, floors=s.pick(1, 2))[-1], s.between(0.05, 0.2, 2)
        (s.resistance if told else s.terminal)(top, back, s.between(0.5, 3), circulated, "balancing")
    s.pump(back, feed, "C", circulated if told else None)


def booster(s):
    flow, header = s.between(2, 15), s.node(stem="header")
    extras = [(add, s.between(0.5, 2)) for add in (reduced_zone, hot_water) if s.chance(0.4)]
    total = flow + sum(own for _, own in extras)
    source, inlet = suction(s, total)
    taps = riser(s, header, flow)
    if len(taps) > 1 and s.chance(0.3):
        s.run(header, taps[-1], flow / 3, (30, 80))  # a second riser makes a loop
    for add, own in extras:
        add(s, header, own)
    recirculates = s.chance(0.35)
    if recirculates:
        s.resistance(header, inlet if "town" in source else s.pick(inlet, source), 40, round(total / 8, 2), "orifice")
    s.pump_set(inlet, header, total, told=not recirculates and s.chance(0.2))
    if "town" in source and s.chance(0.6):
        s.valve(inlet, header, "check")


def hot_water_on_mains(s):
    flow, cold = s.between(1, 4), s.node()
    s.run(s.node(0, "town", "mains", pressure=water(s.between(60, 70))), cold, flow)
    hot_water(s, cold, flow)


def pressure_zones(s):
    """A booster for each zone, from one source. A cross-connection stands by between the lowest two."""
    flows = [s.between(1, 6) for _ in range(s.pick(2, 2, 3))]
    inlet, headers = suction(s, sum(flows))[1], []
    for i, flow in enumerate(flows):
        headers.append(s.node(stem="header"))
        foot = s.node(45 * i)
        s.pump_set(inlet, headers[-1], flow, told=s.chance(0.2))
        s.run(headers[-1], foot, flow)
        riser(s, foot, flow, floors=s.pick(1, 2, 3))
    tie = s.pick(None, "check", "pressure-reducing", "closed")
    if tie == "check":
        s.valve(headers[0], headers[1], tie, kv=10)
    elif tie == "closed":
        s.valve(headers[0], headers[1], "throttle", kv=10, status="closed")
    elif tie:
        s.valve(headers[1], headers[0], tie, setting=water(8), kv=10)


def cascade(s):
    """Each zone feeds the next one's pump, directly or through a break tank."""
    flows = [s.between(1, 5) for _ in range(s.pick(2, 2, 3))]
    inlet, keys = suction(s, sum(flows))[1], {}
    for i, flow in enumerate(flows):
        onward, header, told = sum(flows[i + 1 :]), s.node(s.elevation[inlet], "header"), s.chance(0.25)
        if keys:
            s.pump(inlet, header, told=flow + onward if told else None, **keys)
        else:
            s.pump_set(inlet, header, flow + onward, told=told)
        top, keys = riser(s, header, flow, onward, s.pick(1, 2))[-1], {}
        if not onward:
            return
        if s.chance(0.4):
            inlet = s.tank(s.elevation[top] + s.between(22, 30), "break")
            if s.chance(0.3):
                s.terminal(top, inlet, s.between(1, 4), onward, "filler")
            else:
                s.run(top, inlet, onward)
        else:
            inlet = s.node(s.elevation[top] + s.between(0, 22), "inlet")
            s.run(top, inlet, onward)
            keys = {"min_suction_pressure": water(s.between(3, 15))} if s.chance(0.4) else {}


def roof_tank(s):
    """A transfer pump with taps on its riser. The tank may feed taps below it, and a booster for the top floor."""
    fill, drawn, header = s.between(3, 10), s.pick(0, s.between(0.5, 2)), s.node(stem="header")
    inlet = suction(s, fill + drawn)[1]
    top = riser(s, header, drawn, fill, s.pick(1, 2))[-1] if drawn else header
    setter = s.pick("pump", "pump", "terminal", "draws")
    z = s.elevation[top] + s.between(22 if setter == "draws" or not drawn else 4, 40)
    roof = s.tank(z, "roof", level="1 m")
    if setter == "terminal":
        s.terminal(top, roof, s.between(1, 4), fill, "filler")
    else:
        s.run(top, roof, fill)
    s.pump_set(inlet, header, fill + drawn, told=setter == "pump")
    if setter == "draws" or s.chance(0.5):
        s.run(roof, s.tap(z - 22, round(fill * 0.7, 2), 10), fill)
        if s.chance(0.5):
            before, after = s.node(z - 2), s.node(z - 2)
            s.run(roof, before, 1, (2, 8))
            s.pump(before, after, "B")
            s.run(after, s.tap(z - 3, s.between(0.3, 0.8), 15), 1)


def well_field(s):
    """Wells on one collector, which fills a reservoir or feeds taps."""
    flows = [s.between(2, 12) for _ in range(s.pick(2, 3, 4, 5))]
    to_tank, previous, names = s.chance(0.6), None, []
    for i, flow in enumerate(flows):
        well, head, tee = s.tank(-s.between(10, 60), "well"), s.node(s.between(0, 5)), s.node(s.between(0, 5))
        names.append(s.pump(well, head, "W", flow if to_tank or (i and s.chance(0.3)) else None))
        s.run(head, tee, max(flows), (20, 80))
        if previous:
            s.run(previous, tee, max(flows) * i, (30, 120))
        previous = tee
    s.beside.append(names)
    if to_tank:
        s.run(previous, s.tank(s.between(15, 50), "reservoir"), sum(flows), (50, 200))
    else:
        riser(s, previous, sum(flows))


def ring(s):
    """A ring main with a station on each side."""
    flows = [s.between(1, 6) for _ in range(s.pick(3, 4, 5, 6))]
    taps = [s.tap(s.between(5, 20), flow, s.between(15, 25)) for flow in flows]
    for i, tap in enumerate(taps):
        s.run(taps[i - 1], tap, sum(flows) / 3, (30, 100))
    told, names = s.pick(0, 0, 1, 2), []
    for i, share in enumerate(s.split(sum(flows), 2)):
        outlet = s.node()
        names.append(s.pump(suction(s, share)[1], outlet, told=share if i < told else None))
        s.run(outlet, taps[i * len(taps) // 2], share)
    s.beside.append(names)


def in_line(s):
    """Two or three pumps on one main, which ends at taps or at a tank, perhaps beyond an air valve."""
    flow, depth, to_tank = s.between(2, 20), s.pick(0, s.between(10, 50)), s.chance(0.5)
    inlet, z, count = s.tank(-depth, "well"), 0, s.pick(2, 2, 3)
    teller, hint = s.pick(*range(count)), s.pick(None, None, "design_head", "min_suction_pressure")
    for i in range(count):
        keys = {}
        if hint == "design_head" and i == 0:
            keys = {hint: metres(depth + s.between(25, 35))}
        elif hint == "min_suction_pressure" and i == 1:
            keys = {hint: water(s.between(5, 30))}
        outlet = s.node(z)
        s.pump(inlet, outlet, told=flow if to_tank and i == teller else None, **keys)
        z += s.between(0, 12) if i < count - 1 else s.between(40, 70)
        inlet = s.node(z)
        s.run(outlet, inlet, flow, (20, 60))
    if not to_tank:
        riser(s, inlet, flow)
        return
    crest = s.chance(0.4)
    if crest:
        s.file["junctions"][inlet]["min_pressure"] = water(s.pick(0, 2))
    s.run(inlet, s.tank(z + (-6 if crest else 5), "reservoir"), flow)


def irrigation(s):
    """Laterals of nozzles, whose flows follow the pressure."""
    laterals, each, header = s.pick(1, 2), s.between(0.3, 1.5), s.node(stem="header")
    k = f"{round(60 * each / math.sqrt(2), 1)} L/min/bar^0.5"
    for _ in range(laterals):
        start = header
        for left in range(3, 0, -1):
            end = s.node(s.between(0, 6), "nozzle", "outlets", k_factor=k, min_pressure="2 bar")
            s.run(start, end, each * left)
            start = end
    s.pump_set(suction(s, 3 * each * laterals)[1], header, 3 * each * laterals)


def large_supply(s, pumps):
    """Ten zones of 200 pipes. With ten pumps, five zones draw from the tank and each feeds one more."""
    inlet = header = suction(s, 100, on_mains=False)[1]
    if pumps == 1:
        s.pump(inlet, header := s.node())
    for _ in range(5):
        start = header
        for onward in (10, 0):
            if pumps > 1:
                s.pump(start, start := s.node(s.elevation[start]))
            for floor in range(10):
                tee = s.node(s.elevation[start] + 3)
                s.run(start, tee, 10 - floor + onward, (1, 3))
                start = tee
                for left in range(19, 0, -1):
                    tap = s.tap(s.elevation[start], 0.05, 10)
                    s.run(tee, tap, 0.05 * left, (2, 5))
                    tee = tap


FAMILIES = (booster, booster, hot_water_on_mains, pressure_zones, cascade, roof_tank, well_field, ring, in_line)
FAMILIES += (irrigation,)
