"""Junctions, reservoirs and tanks, with their demands, emitters and coordinates."""

from contextlib import suppress
from functools import partial
from typing import Any

from netpump.errors import InputError
from netpump.files.tree import Located
from netpump.formats.inp.conventions import NODE_ORDER
from netpump.formats.inp.lines import Line, keyword, not_negative, number, one_of
from netpump.formats.inp.reading import InpReader
from netpump.units.registry import Quantity

Demands = dict[str, list[dict[str, Any]]]


def read_nodes(file: InpReader) -> None:
    own: Demands = {}
    listed: Demands = {}
    file.each("JUNCTIONS", 1, partial(_junction, file, own))
    for section in ("RESERVOIRS", "TANKS"):
        file.each(section, 2, partial(_tank, file))
    file.each("DEMANDS", 2, partial(_demand, file, listed))
    file.each("EMITTERS", 2, partial(_emitter, file))
    for id in own:
        _place_junction(file, id, listed.get(id, own[id]))
    order = "".join("o" if file.is_in("outlets", id) else "j" for id in own)
    if "oj" in order:
        file.carried[NODE_ORDER] = [order[at : at + 100] for at in range(0, len(order), 100)]
    for line in file.sections["COORDINATES"]:
        if (keys := file.nodes.get(line.words[0])) is not None and (point := point_of(line)):
            keys["position"] = point


def point_of(line: Line) -> tuple[float, float] | None:
    """The point on a line of [COORDINATES] or [VERTICES]. A faulty one is ignored, as it is in EPANET."""
    with suppress(InputError, IndexError):
        return number(line.words[1], "x"), number(line.words[2], "y")
    return None


def _junction(file: InpReader, own: Demands, line: Line) -> None:
    keys, words = file.new(file.nodes, line), line.words
    keys["elevation"] = file.quantity(number(words[1], "elevation") if len(words) > 1 else 0.0, "length")
    own[words[0]] = _draws(file, words[2:], "") if len(words) > 2 else []


def _draws(file: InpReader, words: list[str], category: str) -> list[dict[str, Any]]:
    flow = number(words[0], "demand")
    demand: dict[str, Quantity | str] = {"flow": file.quantity(flow, "flow")}
    if len(words) > 1:
        demand["pattern"] = file.pattern(words[1])
    if category:
        demand["category"] = category
    return [demand] if flow or len(demand) > 1 else []


def _demand(file: InpReader, listed: Demands, line: Line) -> None:
    """A junction's lines here replace the demand on its own line."""
    id = line.words[0]
    if id not in file.nodes and keyword(id, ["MULT"]):
        file.document["demand"]["multiplier"] = not_negative(line.words[1], "the multiplier")
        file.warn(line, "this is read as the option DEMAND MULTIPLIER; EPANET 2.3 refuses it")
    else:
        file.node(id)
        listed.setdefault(id, []).extend(_draws(file, line.words[1:], line.comment))


def _emitter(file: InpReader, line: Line) -> None:
    keys, coefficient = file.node(line.words[0]), not_negative(line.words[1], "the coefficient")
    keys.pop("emitter", None)
    if coefficient and not file.is_in("tanks", line.words[0]):
        rating = {"flow": file.quantity(coefficient, "flow"), "at_pressure": file.text(1, "emitter")}
        keys.put("emitter", rating | file.emitters, file.origin(line))


def _place_junction(file: InpReader, id: str, demands: list[dict[str, Any]]) -> None:
    keys = file.nodes[id]
    if len(demands) == 1 and "category" not in demands[0]:
        keys.update(demands[0])
    elif demands:
        keys["demands"] = demands
    file.place("outlets" if demands or "emitter" in keys else "junctions", id, keys)


def _tank(file: InpReader, line: Line) -> None:
    """A tank or a reservoir. As in EPANET, the number of fields tells them apart, and not the section."""
    keys, words = file.new(file.nodes, line), line.words
    file.place("tanks", words[0], keys)
    keys["elevation"] = file.quantity(number(words[1], "elevation"), "length")
    if len(words) == 3:
        keys["pattern"] = file.pattern(words[2])
    elif len(words) in (4, 5):
        raise InputError("a tank needs its elevation, level, least level, greatest level and diameter")
    elif len(words) > 5:
        _storage(file, keys, words)


def _storage(file: InpReader, keys: Located, words: list[str]) -> None:
    for name, word in zip(("level", "min_level", "max_level"), words[2:], strict=False):
        keys[name] = file.quantity(not_negative(word, name), "length")
    if diameter := not_negative(words[5], "diameter"):
        keys["diameter"] = file.quantity(diameter, "length")
    if len(words) > 6 and (volume := not_negative(words[6], "least volume")):
        keys["min_volume"] = file.quantity(volume, "volume")
    if len(words) > 7 and words[7] not in ("*", ""):
        levels, volumes = zip(*file.curve(words[7], "volume", words[0]), strict=True)
        keys["volume_curve"] = {"level": file.column(levels, "length"), "volume": file.column(volumes, "volume")}
    if len(words) > 8 and one_of(words[8], ("YES", "NO"), "YES or NO, for overflow") == "YES":
        keys["overflow"] = True
