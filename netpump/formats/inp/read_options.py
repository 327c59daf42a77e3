"""[OPTIONS], [TIMES] and [ENERGY], and the sections that are only carried along."""

from functools import partial
from typing import Any

from netpump.errors import InputError
from netpump.formats.inp import conventions
from netpump.formats.inp.conventions import FLOW_UNITS, FRICTION, PRESSURE_UNITS, Units, tidied
from netpump.formats.inp.lines import SECTIONS, Line, keyword, not_negative, number, one_of, positive, seconds
from netpump.formats.inp.reading import InpReader
from netpump.model.values.series import DAY, clock_text
from netpump.physics import FOOT

# Options of EPANET's own solver and of water quality, and those that name other files.
_UNUSED_OPTIONS = (
    *("HYDR", "QUAL", "MAP", "VERI", "UNBA", "SEGM", "TOLER", "DIFF", "DAMPLIMIT", "FLOWCHANGE", "HEADERROR"),
    *("TRIAL", "ACCU", "HTOL", "QTOL", "RQTOL", "CHECKFREQ", "MAXCHECK", "PREC"),
)
_OPTIONS = ("UNIT", "PRES", "HEADL", "PATT", "DEMAND", "SPEC", "VISC", "EMIT", "BACKFLOW", "MINI", "REQ")
_TIMES = {"DURA": "duration", "HYDR": "step", "RULE": "rule_step", "STAR": "clock", "PATT": "pattern", "REPO": "report"}
_WATER_QUALITY = ("QUALITY", "SOURCES", "REACTIONS", "MIXING")
_CARRIED = (*_WATER_QUALITY, "TAGS", "ROUGHNESS", "REPORT", "LABELS", "BACKDROP")


def read_options(file: InpReader) -> None:
    stated: dict[str, Any] = {}
    file.each("OPTIONS", 1, partial(_option, file, stated))
    file.units, file.formula = Units(stated.get("units", "GPM"), stated.get("pressure")), stated.get("formula", "H-W")
    unit_lines = [f"Units {file.units.flow}"]
    if "pressure" in stated:
        unit_lines.append(f"Pressure {file.units.pressure}")
    file.carried["OPTIONS"][:0] = unit_lines
    document, viscosity = file.document, stated.get("viscosity", 1.0)
    if lines := [line.text.strip() for line in file.sections["TITLE"]]:
        document["title"], file.carried["TITLE"] = lines[0], lines[1:]
    document["units"] = "us" if file.units.is_us else "metric" if file.units.flow == "LPM" else "si"
    # EPANET takes a figure above 0.001 as relative to water, and a smaller one as the viscosity itself.
    viscosity *= conventions.VISCOSITY if viscosity > 1e-3 else FOOT**2 if file.units.is_us else 1.0
    document["fluid"] = {
        "name": "water",
        "density": f"{tidied(conventions.DENSITY * stated.get('gravity', 1.0))} kg/m3",
        "viscosity": f"{tidied(viscosity * 1e6)} cSt",
    }
    document["method"] = {"friction": FRICTION[file.formula]}
    if file.formula == "D-W":
        document["method"]["loss_factor"] = conventions.DARCY_FACTOR
    document["demand"] = _demand(file, stated)
    if file.patterns:
        document["patterns"] = {name: factors or [1.0] for name, factors in file.patterns.items()}


def _option(file: InpReader, stated: dict[str, Any], line: Line) -> None:
    words = line.words
    name, second, last = keyword(words[0], (*_UNUSED_OPTIONS, *_OPTIONS)), " ".join(words[1:2]), " ".join(words[2:3])
    if len(words) < 2 or name in _UNUSED_OPTIONS:
        file.carry("OPTIONS", line)
        if name == "HYDR" and keyword(second, ["USE"]):
            file.warn(line, "netpump solves the hydraulics itself, and does not read the file named here")
    elif name is None:
        raise InputError("is not an option of EPANET's")
    elif name == "UNIT":
        stated["units"] = one_of(second, (*FLOW_UNITS, "SI"), "a unit of flow").replace("SI", "LPS")
    elif name == "PRES" and not keyword(second, ["EXP"]):
        stated["pressure"] = one_of(second, PRESSURE_UNITS, "a unit of pressure")
    elif name == "HEADL":
        stated["formula"] = one_of(second, FRICTION, "H-W, D-W or C-M")
    elif name == "PATT":
        stated["pattern"] = second
    elif name == "VISC":
        stated["viscosity"] = positive(second, "the viscosity")
    elif last:
        _option_of_two_words(file, stated, line, name)


def _option_of_two_words(file: InpReader, stated: dict[str, Any], line: Line, name: str) -> None:
    second, value = line.words[1:3]
    if name == "BACKFLOW" or keyword(second, ["BACKFLOW"]):
        file.emitters["backflow"] = one_of(value, ("YES", "NO"), "YES or NO") == "YES"
        if name != "BACKFLOW":
            file.warn(line, "this is read as BACKFLOW ALLOWED; EPANET 2.3 refuses it")
    elif name == "DEMAND" and keyword(second, ["MODEL"]):
        stated["model"] = one_of(value, ("DDA", "PDA"), "DDA or PDA")
    elif name == "DEMAND":
        stated["multiplier"] = not_negative(value, "the multiplier")
    elif name == "SPEC":
        stated["gravity"] = positive(value, "the specific gravity")
    elif name == "EMIT":
        file.emitters["exponent"] = positive(value, "the exponent")
    else:
        stated[name] = not_negative(value, "its value")
        stated.setdefault("pressure lines", []).append(line)


def _demand(file: InpReader, stated: dict[str, Any]) -> dict[str, Any]:
    demand = {}
    if (pattern := stated.get("pattern", "1")) in file.patterns:
        demand["pattern"] = pattern
    if stated.get("multiplier", 1) != 1:
        demand["multiplier"] = stated["multiplier"]
    if stated.get("model") == "PDA":
        least = stated.get("MINI", 0.0)
        demand["zero_flow_pressure"] = file.text(least, "pressure")
        demand["required_pressure"] = file.text(stated.get("REQ", tidied(least + 0.1)), "pressure")
        demand["exponent"] = stated.get("PRES", 0.5)
    else:
        for line in stated.get("pressure lines", ()):
            file.carry("OPTIONS", line)
    return demand


def read_times(file: InpReader) -> None:
    """A step of zero stands for its default."""
    stated: dict[str, int] = {}
    file.each("TIMES", 2, partial(_time, file, stated))
    times = {"duration": 0} | {name: value for name, value in stated.items() if value}
    times.setdefault("report_step", times.get("pattern_step", 3600) if "report_step" in stated else 3600)
    file.document["time"] = {
        name: clock_text(value % DAY) if name == "clock" else span_text(value) for name, value in times.items()
    } | {"stepping": "epanet"}


def span_text(span: int) -> str:
    """Seconds as text, in the largest unit that gives a whole number.

    >>> span_text(7200), span_text(300), span_text(61)
    ('2 h', '5 min', '61 s')
    """
    return f"{span} s" if span % 60 else f"{span // 60} min" if span % 3600 else f"{span // 3600} h"


def _time(file: InpReader, stated: dict[str, int], line: Line) -> None:
    words = line.words
    if keyword(words[0], ("STAT", "QUAL", "MINI")):
        file.carry("TIMES", line)
        return
    name = _TIMES[one_of(words[0], _TIMES, "a time of EPANET's")]
    if name in ("pattern", "report"):
        name += "_step" if one_of(words[1], ("TIME", "STAR"), "TIMESTEP or START") == "TIME" else "_start"
    stated[name] = seconds(*words[-2:]) if words[-1][:1].isalpha() and len(words) > 2 else seconds(words[-1])


def read_energy(file: InpReader) -> None:
    site: dict[str, Any] = {}
    file.each("ENERGY", 2, partial(_energy, file, site))
    efficiency = min(max(site.pop("efficiency", conventions.DEFAULT_EFFICIENCY), 1.0), 100.0)
    for pump in file.document.get("pumps", {}).values():
        if "efficiency" not in pump.get("curve", ()):
            pump["efficiency"] = f"{efficiency} %"
    file.document["site"] = site


def _energy(file: InpReader, site: dict[str, Any], line: Line) -> None:
    words = line.words
    if len(words) < 3:  # a name with its value left blank
        return
    scope = one_of(words[0], ("DEMAN", "GLOB", "PUMP"), "GLOBAL, PUMP or DEMAND CHARGE")
    if scope == "PUMP" and not (file.link(words[1]) and file.is_in("pumps", words[1])):
        raise InputError(f"'{words[1]}' is not a pump")
    keys = file.link(words[1]) if scope == "PUMP" else site
    what = (
        "CHARGE" if scope == "DEMAN" else one_of(words[-2], ("PRICE", "PATT", "EFFI"), "PRICE, PATTERN or EFFICIENCY")
    )
    if what == "PATT":
        keys["tariff_pattern"] = file.pattern(words[-1])
    elif what != "EFFI":
        if price := not_negative(words[-1], "the price"):
            keys["tariff" if what == "PRICE" else "demand_charge"] = price
    elif scope == "GLOB":
        site["efficiency"] = number(words[-1], "the efficiency")
    else:
        flows, values = zip(*file.curve(words[-1], "efficiency", words[1]), strict=True)
        keys.get("curve", {}).update(
            efficiency_flow=file.column(flows, "flow"),
            efficiency=file.column([min(max(value, 0.0), 100.0) for value in values], "percent"),
        )


def carry_the_rest(file: InpReader) -> None:
    """Keep the sections and curves that netpump does not use under `epanet`, to be written back."""
    for section, lines in list(file.sections.items()):
        if section in _CARRIED or section not in SECTIONS:
            for line in lines:
                file.carry(section, line)
    for line in file.sections["CURVES"]:
        if line.words[0] not in file.used_curves:
            file.carry("CURVES", line)
    file.document["epanet"] = {section: lines for section, lines in file.carried.items() if lines}
    options = (line.words for line in file.sections["OPTIONS"] if len(line.words) > 1)
    wants_quality = any(keyword(words[0], ["QUAL"]) and not keyword(words[1], ["NONE"]) for words in options)
    if wants_quality or any(file.sections[name] for name in ("QUALITY", "SOURCES", "MIXING")):
        file.warnings.append("water quality is not simulated; its sections are kept, and written back to an .inp file")
