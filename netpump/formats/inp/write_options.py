"""[TITLE], [PATTERNS], [TIMES] and [OPTIONS], the lines that were carried along, and the whole text."""

from netpump.errors import listing
from netpump.formats.inp.conventions import DENSITY, FRICTION, VISCOSITY
from netpump.formats.inp.lines import SECTIONS, keyword, words_of
from netpump.formats.inp.writing import InpWriter, one_line
from netpump.model.elements import Outlet
from netpump.model.settings import Time
from netpump.model.values.series import DAY, clock_text

_FACTORS_ON_A_LINE = 6
_SORTS = ("NODE", "TANK", "LINK", "BULK", "WALL")
_HEADINGS = {
    "JUNCTIONS": "ID Elevation Demand Pattern",
    "RESERVOIRS": "ID Head Pattern",
    "TANKS": "ID Elevation InitLevel MinLevel MaxLevel Diameter MinVolume VolumeCurve Overflow",
    "PIPES": "ID Node1 Node2 Length Diameter Roughness MinorLoss Status",
    "PUMPS": "ID Node1 Node2 Parameters",
    "VALVES": "ID Node1 Node2 Diameter Type Setting MinorLoss",
    "DEMANDS": "Junction Demand Pattern Category",
}


def write_options(file: InpWriter) -> None:
    settings, liquid = file.model.settings, file.model.liquid
    if settings.title:
        file.sections["TITLE"].append(one_line(settings.title))
    for name, factors in (settings.patterns or {}).items():
        for at in range(0, len(factors), _FACTORS_ON_A_LINE):
            file.add("PATTERNS", file.patterns[name], *map(file.number, factors[at : at + _FACTORS_ON_A_LINE]))
    demand = settings.demand
    options = {
        "Units": file.units.flow,
        "Pressure": file.units.pressure,
        "Headloss": next(code for code, name in FRICTION.items() if name == settings.method.friction),
        "Specific Gravity": f"{liquid.density / DENSITY:.9g}",
        "Viscosity": f"{liquid.viscosity / VISCOSITY:.9g}",
        # With no name here, EPANET would take the pattern "1".
        "Pattern": file.patterns[demand.pattern] or (file.patterns.new("none") if "1" in file.patterns.of else None),
        "Demand Multiplier": file.number(demand.multiplier),
        "Accuracy": None if file.carried else "0.0001",
    }
    if demand.required_pressure is not None:
        options["Demand Model"], options["Pressure Exponent"] = "PDA", file.number(demand.exponent)
        options["Minimum Pressure"] = file.number(demand.zero_flow_pressure, "pressure")
        options["Required Pressure"] = file.number(demand.required_pressure, "pressure")
    emitters = (node.emitter for node in file.model.nodes.values() if isinstance(node, Outlet) and node.emitter)
    if emitter := next(emitters, None):
        options["Emitter Exponent"] = file.number(emitter.exponent)
        if not emitter.backflow:
            options["Backflow Allowed"] = "NO"
            file.notes.append(
                "nozzles draw no liquid in, by the option BACKFLOW ALLOWED; for EPANET 2.2, delete that line"
            )
    file.sections["OPTIONS"] += [f" {name:<20} {value}" for name, value in options.items() if value]


def write_times(file: InpWriter) -> None:
    time = file.model.settings.time or Time(duration=0.0)
    times = {
        "Duration": DAY if time.duration is None else time.duration,
        "Hydraulic Timestep": time.step,
        "Pattern Timestep": time.pattern_step,
        "Pattern Start": time.pattern_start,
        "Report Timestep": time.report_step or time.step,
        "Report Start": time.report_start,
        "Rule Timestep": time.rule_step,
        "Start ClockTime": time.clock % DAY,
    }
    file.sections["TIMES"] += [f" {name:<20} {clock_text(value)}" for name, value in times.items() if value is not None]


def whole_text(file: InpWriter) -> str:
    """Sections that EPANET does not know follow [END], where they do no harm."""
    gone: list[str] = []
    for section, kept in file.carried.items():
        named = {line: _missing_id(file, section, words_of(line.partition(";")[0])) for line in kept}
        gone += filter(None, named.values())
        # An option that the network now sets for itself must come last, to win.
        at = 0 if section == "OPTIONS" else len(file.sections[section])
        file.sections[section][at:at] = [line if section == "TITLE" else f" {line}" for line in kept if not named[line]]
    if gone:
        file.notes.append(f"carried lines are left out where they name what is gone: {listing(dict.fromkeys(gone))}")
    lines = []
    for section in (*SECTIONS, "END", *(name for name in file.sections if name not in (*SECTIONS, "END"))):
        if file.sections.get(section) or section == "END":
            heading = (
                [";" + " ".join(f"{word:<11}" for word in _HEADINGS[section].split())] if section in _HEADINGS else []
            )
            lines += [f"[{one_line(section)}]", *map(str.rstrip, heading), *file.sections.get(section, ()), ""]
    return "\n".join(lines)


def _missing_id(file: InpWriter, section: str, words: list[str]) -> str | None:
    """The id in a carried line that the network no longer has, which would make EPANET refuse the file."""
    if section in ("SOURCES", "MIXING") or (section == "QUALITY" and len(words) == 2):
        id, names = " ".join(words[:1]), file.nodes
    elif section in ("TAGS", "REACTIONS") and len(words) == 3 and (sort := keyword(words[0], _SORTS)):
        id, names = words[1], file.nodes if sort in ("NODE", "TANK") else file.links
    else:
        return None
    return None if names.of.get(id) == id else id
