"""Pipes, pumps and valves, with their status, leakage and vertices."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import log
from typing import Any

from netpump.errors import InputError
from netpump.files.tree import Located
from netpump.formats.inp.conventions import VALVE_TYPES, setting_measure, tidied
from netpump.formats.inp.lines import Line, keyword, not_negative, number, one_of, positive
from netpump.formats.inp.read_nodes import point_of
from netpump.formats.inp.reading import InpReader, Points
from netpump.physics import FOOT
from netpump.units import kinds
from netpump.units.values import to_si

_PIPE_DEFAULTS = ["330", "10", "130"]
_PIPE_STATUSES = ("OPEN", "CLOSED", "CV")
# Above this, in m²/s, netpump would correct a curve that EPANET takes as it stands.
_UNCORRECTED_VISCOSITY = 2e-6


def read_links(file: InpReader) -> None:
    for section, read in (("PIPES", _pipe), ("PUMPS", _pump), ("VALVES", _valve)):
        file.each(section, 1, partial(_link, file, section.lower(), read))
    file.each("STATUS", 2, partial(_status, file))
    file.each("LEAKAGE", 2, partial(_leakage, file))
    vertices: dict[str, Points] = {}
    for line in file.sections["VERTICES"]:
        if line.words[0] in file.links and (point := point_of(line)):
            vertices.setdefault(line.words[0], []).append(point)
    for id, points in vertices.items():
        file.links[id]["vertices"] = tuple(points)
    for pump in file.document.get("pumps", {}).values():
        if "pattern" in pump:  # in EPANET it overrides both
            pump.pop("speed", None)
            pump.pop("status", None)


def setting_of(file: InpReader, id: str, value: float) -> tuple[str, Any]:
    """The key and the value that a number stands for on a link."""
    valve_type = file.links[id].get("type")
    if file.is_in("pumps", id):
        return "speed", f"{tidied(100 * value)} %"
    if valve_type == "general-purpose":
        raise InputError(f"'{id}' follows its curve, and has no setting")
    if valve_type is None:
        return "status", "open" if value else "closed"
    return ("k", value) if valve_type == "throttle" else ("setting", file.text(value, setting_measure(valve_type)))


def open_status(file: InpReader, id: str) -> str:
    """What EPANET's OPEN means for a link: a pump at full speed, and a valve that no longer regulates."""
    keys = file.links[id]
    differs = keys.get("speed", "100.0 %") != "100.0 %" or keys.get("type", "general-purpose") != "general-purpose"
    return "fully-open" if differs else "open"


def _link(file: InpReader, section: str, read: Callable[[InpReader, Located, Line], None], line: Line) -> None:
    if len(words := line.words) < 3:
        file.warn(line, f"'{words[0]}' does not name two nodes, so it is left out, as it is in EPANET")
        return
    keys = file.new(file.links, line)
    file.place(section, words[0], keys)
    for node_id in words[1:3]:
        file.node(node_id)  # refuses an unknown one
    keys["from"], keys["to"] = words[1:3]
    read(file, keys, line)


def _pipe(file: InpReader, keys: Located, line: Line) -> None:
    words = line.words[3:]
    if len(words) < 3:
        words += _PIPE_DEFAULTS[len(words) :]
        file.warn(
            line,
            f"pipe '{line.words[0]}' takes EPANET's defaults, for a length, bore and roughness of {' '.join(words)}",
        )
    keys["length"] = file.quantity(positive(words[0], "length"), "length")
    keys["diameter"] = file.quantity(positive(words[1], "diameter"), "bore")
    if file.formula == "D-W":
        keys["roughness"] = file.quantity(not_negative(words[2], "roughness"), "roughness")
    else:
        keys["c" if file.formula == "H-W" else "manning"] = positive(words[2], "roughness")
    if len(words) == 4 and keyword(words[3], _PIPE_STATUSES):
        words.insert(3, "0")
    if len(words) > 3 and (k := not_negative(words[3], "minor loss")):
        keys["k"] = k
    if len(words) > 4 and words[4].upper() != "OPEN":
        status = one_of(words[4], _PIPE_STATUSES, "OPEN, CLOSED or CV")
        if status == "CV":
            keys["one_way"] = True
        elif status == "CLOSED":
            keys["status"] = "closed"


def _pump(file: InpReader, keys: Located, line: Line) -> None:
    id, words = line.words[0], line.words[3:]
    if words and re.match(r"[-+.\d]", words[0]):
        keys["curve"] = _version_1_curve(file, [number(word, "pump data") for word in words])
        file.warn(line, f"pump '{id}' is written as in EPANET 1; EPANET 2.3 refuses that")
    else:
        pairs = zip(words[::2], words[1::2], strict=False)
        given = {
            one_of(name, ("HEAD", "POWER", "SPEE", "PATT"), "HEAD, POWER, SPEED or PATTERN"): v for name, v in pairs
        }
        if "HEAD" in given:
            keys["curve"] = _head_curve(file, keys, file.curve(given["HEAD"], "head", id))
        elif "POWER" in given:
            keys["curve"] = _constant_power(file, positive(given["POWER"], "power"))
        else:
            raise InputError("a pump needs a HEAD curve or a POWER")
        if (speed := not_negative(given.get("SPEE", "1"), "speed")) != 1:
            keys["speed"] = setting_of(file, id, speed)[1]
        if "PATT" in given:
            keys["pattern"] = file.pattern(given["PATT"])
    if float(file.document["fluid"]["viscosity"].split()[0]) * 1e-6 > _UNCORRECTED_VISCOSITY:
        keys["curve"]["liquid"] = "pumped"


def _version_1_curve(file: InpReader, numbers: list[float]) -> dict[str, str]:
    """The curve of a pump that is written as in EPANET 1, with its figures on its own line."""
    match numbers:
        case [power] if power > 0:
            return _constant_power(file, power)
        case [head, flow]:
            return _head_curve(file, {}, [(flow, head)])
        case [shut_off, head, flow, last_head, last_flow, *_]:
            return _head_curve(file, {}, [(0.0, shut_off), (flow, head), (last_flow, last_head)])
    raise InputError("a pump needs a HEAD curve or a POWER")


def _constant_power(file: InpReader, power: float) -> dict[str, str]:
    """The curve of a constant-power pump. Any one point defines it; this one has a head of 100 ft or m."""
    flow = power * file.units.lift_per_power / (100 * (FOOT if file.units.is_us else 1))
    flow /= to_si(file.quantity(1.0, "flow"), kinds.FLOW)
    return {"flow": file.text(tidied(flow), "flow"), "head": file.text(100, "length"), "fit": "constant-power"}


def _head_curve(file: InpReader, keys: dict[str, Any], points: Points) -> dict[str, str]:
    """A curve with the fit that EPANET gives it: a power law through one or three points, or else straight lines."""
    fit = "power" if len(points) == 1 or (len(points) == 3 and not points[0][0]) else "linear"
    if len(points) == 3 and points[0][1] == points[1][1]:
        fit = "linear"
    if fit == "linear":
        if points[0][0] > 0:
            keys["max_head"] = file.text(max(head for _, head in points), "length")
        points = _down_to_no_head(points)
    elif len(points) == 3 and points[0][1] > points[1][1] > 0 > points[2][1] and 0 < points[1][0] < points[2][0]:
        (_, top), (flow, head), (last_flow, last_head) = points
        exponent = log((top - last_head) / (top - head)) / log(last_flow / flow)
        points = [*points[:2], (tidied(flow * (top / (top - head)) ** (1 / exponent)), 0.0)]
    flows, heads = zip(*points, strict=True)
    return {"flow": file.column(flows, "flow"), "head": file.column(heads, "length"), "fit": fit}


def _down_to_no_head(points: Points) -> Points:
    """A line that runs on to negative heads ends where it crosses zero; beyond that it is extended anyway."""
    for i, ((flow, head), (next_flow, next_head)) in enumerate(pairwise(points), start=1):
        if head > 0 >= next_head:
            return [*points[:i], (tidied(flow + (next_flow - flow) * head / (head - next_head)), 0.0)]
    return points


def _valve(file: InpReader, keys: Located, line: Line) -> None:
    id, words = line.words[0], line.words[3:]
    if len(words) < 2:
        raise InputError("a valve needs its diameter and its type")
    valve_type = keys["type"] = VALVE_TYPES[
        one_of(words[1], VALVE_TYPES, f"a type of valve ({', '.join(VALVE_TYPES)})")
    ]
    keys["diameter"] = file.quantity(positive(words[0], "diameter"), "bore")
    setting = words[2] if len(words) > 2 else "0"
    if valve_type == "general-purpose":
        flows, losses = zip(*file.curve(setting, "loss", id), strict=True)
        keys["loss_curve"] = {"flow": file.column(flows, "flow"), "loss": file.column(losses, "length")}
    else:
        keys.update([setting_of(file, id, number(setting, "setting"))])
    if len(words) > 3 and (k := not_negative(words[3], "minor loss")):
        keys["open_k" if valve_type == "throttle" else "k"] = k
    if valve_type == "positional" and len(words) > 4:
        openings, shares = zip(*file.curve(words[4], "opening", id), strict=True)
        keys["opening_curve"] = {
            "opening": file.column(openings, "percent"),
            "capacity": file.column(shares, "percent"),
        }


def _status(file: InpReader, line: Line) -> None:
    *named, word = line.words
    status = keyword(word, ("OPEN", "CLOSED", "ACTIVE"))
    value = None if status else not_negative(word, "the status or setting")
    for id in named if len(named) == 1 else _in_range(file, named[0], named[1]):
        keys, is_pump = file.link(id), file.is_in("pumps", id)
        if keys.get("one_way"):
            if len(named) == 1:
                raise InputError("a check valve cannot be given a status")
        elif status == "CLOSED":
            keys["status"] = "closed"
        elif status == "OPEN":
            keys.pop("speed", None)
            keys["status"] = open_status(file, id)
        elif is_pump or "type" in keys:
            keys.pop("status", None)
            keys.update([] if value is None else [setting_of(file, id, value)])


def _in_range(file: InpReader, first: str, last: str) -> list[str]:
    """The links from one id to another: by number if both start with one, or else in the order of text."""
    if (low := _leading_number(first)) and (high := _leading_number(last)):
        return [id for id in file.links if low <= _leading_number(id) <= high]
    return [id for id in file.links if first <= id <= last]


def _leading_number(id: str) -> int:
    return int(found[0]) if (found := re.match(r"[0-9]{1,18}", id)) else 0


def _leakage(file: InpReader, line: Line) -> None:
    """EPANET gives both for each 100 ft or m of pipe."""
    keys = file.link(line.words[0])
    for name, word in zip(("leak_area", "leak_expansion"), line.words[1:], strict=False):
        if (area := not_negative(word, name)) and "length" in keys:
            keys[name] = file.quantity(tidied(area * keys["length"].magnitude / 100), "crack")
