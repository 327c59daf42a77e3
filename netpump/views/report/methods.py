"""The methods that a result rests on, each with its source. Only those that were used are named."""

import re
from collections.abc import Iterator
from typing import Literal, assert_never

from netpump.analysis.findings import Findings
from netpump.catalogue import tables
from netpump.catalogue.liquids import GLYCOLS, LIQUID_NAMES
from netpump.model.demand.methods import demand_method
from netpump.model.elements import AnyLink, Equipment, Fitting, Main, Outlet, Pipe, Pump, Valve
from netpump.physics import GRAVITY
from netpump.views.table import Column, Table

# A row of the table: subject, method and source.
MethodRow = tuple[str, str, str]

GIVEN = "The input"
CRANE = "Crane Technical Paper 410"
AS_EPANET = "As in EPANET"
HANDBOOKS = "Plumbing handbooks"

_DARCY = "h = f·(L/D)·v²/2g. f = 64/Re up to Re 2000; from Re 4000, {}; between them, the cubic that joins both."
FRICTION = {
    "darcy-weisbach": (_DARCY.format("1/√f = −2·log₁₀(ε/3.7D + 2.51/(Re·√f))"), "Darcy-Weisbach, with Colebrook's f"),
    "darcy-swamee-jain": (
        _DARCY.format("f = 0.25 / log₁₀(ε/3.7D + 5.74/Re^0.9)²"),
        "Darcy-Weisbach, with Swamee and Jain's f, as in EPANET",
    ),
    "darcy-simple": ("h = f·(L/D)·v²/2g, with f = 0.02 + 1/(2000·D) and D in m.", "Darcy's factor for clean iron pipe"),
    "hazen-williams": ("h = 10.667·L·Q^1.852 / (C^1.852·D^4.871), in m and m³/s.", "Hazen-Williams"),
    "hazen-williams-nfpa": (
        "Δp = 6.05×10⁵·L·Q^1.85 / (C^1.85·d^4.87) bar, with L in m, Q in L/min and d in mm.",
        "Hazen-Williams, in the form of NFPA 13",
    ),
    "chezy-manning": ("h = L·(n·v/1.49)²·(D/4)^−1.333, in ft and ft/s.", "Chezy-Manning, as in EPANET"),
}


def method_table(findings: Findings) -> Table:
    parts = (_solution, _liquid, _losses, _supplies_and_outlets, _design_flows, _pumps, _limits)
    columns = [Column(heading, is_text=True) for heading in ("Subject", "Method", "Source")]
    return Table("Methods", columns, [method for part in parts for method in part(findings)])


def source_of_table(name: str) -> str:
    """The first sentence of a data file's heading; the rest describes its columns."""
    first = re.split(r"(?<=\.) ", tables.source(name).removeprefix("Source: "))[0].removesuffix(".")
    return first[0].upper() + first[1:]


def _solution(findings: Findings) -> Iterator[MethodRow]:
    leaving = "counts as a loss" if findings.model.settings.method.velocity_head else "is not counted"
    yield (
        "Network",
        "Steady flow that balances at every node and along every link, by Newton's method. Heads are piezometric and "
        f"pressures gauge; the v²/2g that leaves the last pipe {leaving}. g = {GRAVITY} m/s².",
        "The global gradient algorithm",
    )
    if (settings := findings.model.settings).time or settings.patterns or settings.controls or settings.rules:
        yield "Time", "The network as it stands at time 0. netpump simulate gives later times.", GIVEN
    if findings.operation.duties:
        which = "Each pump" if findings.operation.at_duty else "A pump with no curve, or under control,"
        yield (
            "Duty",
            f"{which} gives the least head that meets all that it serves: static head + suction loss + discharge loss "
            "+ residual, less what other pumps on the run add. In a loop the run follows the largest inflow.",
            "Energy balance",
        )


def _liquid(findings: Findings) -> Iterator[MethodRow]:
    liquid, fluid, display = findings.model.liquid, findings.model.settings.fluid, findings.display
    vapour = "" if liquid.vapour_pressure is None else f", vapour pressure {liquid.vapour_pressure / 1000:.4g} kPa abs"
    source = "IAPWS-IF97"
    if liquid.name in GLYCOLS:
        source = "Melinder's fits; the vapour pressure of water"
    elif liquid.name == "seawater":
        source = "Sharqawy, Lienhard and Zubair (2010), at 35 g/kg; the vapour pressure of water"
    keys = ("density", "specific_gravity", "viscosity", "vapour_pressure")
    if own := [key for key in keys if getattr(fluid, key) is not None]:
        source += f"; {', '.join(own)} from the input"
    yield (
        "Liquid",
        f"{liquid.name} at {display.text(liquid.temperature, 'temperature')}: {liquid.density:.1f} kg/m³, "
        f"{liquid.viscosity * 1e6:.4g} cSt{vapour}.",
        source if liquid.name in LIQUID_NAMES else GIVEN,
    )
    site = findings.model.settings.site
    yield (
        "Atmosphere",
        f"{findings.model.ambient.atmosphere / 1000:.2f} kPa abs.",
        GIVEN if site.atmosphere else f"The 1976 standard atmosphere, at {display.text(site.altitude, 'length')}",
    )


def _losses(findings: Findings) -> Iterator[MethodRow]:
    model, method = findings.model, findings.model.settings.method
    pipes = [link for link in model.links.values() if isinstance(link, Pipe)]
    laws = {_loss_law(link) for link in model.links.values()}
    if "friction" in laws:
        yield ("Friction", *FRICTION[method.friction])
    if any(pipe.gradient for pipe in pipes):
        yield "Chart readings", "h = gradient·L·(Q/Q₀)², where a pipe has a gradient read at a flow Q₀.", GIVEN
    if any(pipe.friction_factor for pipe in pipes):
        yield "Fixed factors", "h = f·(L/D)·v²/2g, where a pipe has a friction factor of its own.", GIVEN
    fittings = {fitting for conduit in model.conduits.values() for fitting in conduit.fittings}
    own = model.settings.catalogue.fittings or {}
    if method.fittings != "crane" and any(fitting.length and fitting.name not in own for fitting in fittings):
        corrections = ""
        if method.fittings != "plumbing" and method.wall_key == "c":
            corrections += " Multiplied by (C/120)^1.85."
        if method.fittings == "nfpa-13":
            corrections += " Multiplied by (bore / Schedule 40 bore)^4.87."
        yield (
            "Fittings",
            f"Each adds its equivalent length to L, from the {method.fittings} table.{corrections}",
            source_of_table(f"fittings-{method.fittings}"),
        )
    if any(fitting.k for fitting in fittings) or any(pipe.k for pipe in pipes):
        tabled = any(fitting.k and fitting.name not in own for fitting in fittings)
        stands_in = " K stands in where the table lacks a fitting or size."
        formula = "h = K·v²/2g." + (stands_in if any(each.fallback for each in fittings) else "")
        yield "K factors", formula, CRANE if tabled else GIVEN
    if method.loss_factor != 1 or any(pipe.loss_factor for pipe in pipes):
        yield "Loss factor", "Multiplies the whole loss of a pipe, its fittings included.", GIVEN
    if any(isinstance(link, Equipment) for link in model.links.values()):
        yield "Equipment", "h = rated loss·(Q/rated flow)²; a loss with no rated flow is constant.", GIVEN
    if "kv" in laws:
        yield "Kv and Cv", "Δp = (Q/Kv)² bar for water, with Q in m³/h; Kv = 0.865·Cv.", "Their definitions"


def _loss_law(link: AnyLink) -> Literal["friction", "kv"] | None:
    """The shared formula that gives a link's loss, if one does. A kind with a formula of its own needs a row above."""
    match link:
        case Pipe():
            return None if link.gradient or link.friction_factor else "friction"
        case Fitting():
            return "friction"
        case Equipment():
            return "kv" if link.kv else None
        case Valve():
            return "kv" if link.kv or link.cv else None
        case Pump():
            return None
        case _:
            assert_never(link)


def _supplies_and_outlets(findings: Findings) -> Iterator[MethodRow]:
    if any(isinstance(node, Main) and node.at_flow for node in findings.model.nodes.values()):
        yield "Town main", "p = p₀ − (p₀ − p_test)·(Q/Q_test)^1.85.", "The flow test in the input"
    outlets = [node for node in findings.model.nodes.values() if isinstance(node, Outlet)]
    if any(outlet.emitter for outlet in outlets):
        yield "Emitters", "Q = Q₀·(p/p₀)^exponent.", GIVEN
    if any(
        isinstance(link, Pipe) and (link.leak_area or link.leak_expansion) for link in findings.model.links.values()
    ):
        yield "Leaks", "An orifice whose area grows with the head, shared between the ends of its pipe.", AS_EPANET
    if findings.model.settings.demand.required_pressure is not None:
        yield "Demands", "Below the required pressure, a demand falls as a power of the pressure.", AS_EPANET
    if any(draw.k_factor for draw in findings.model.draws.values()):
        yield "Nozzles", "Q = K·√p, and nothing below zero pressure.", GIVEN


def _design_flows(findings: Findings) -> Iterator[MethodRow]:
    loads, demand = findings.operation.plant.loads.values(), demand_method(findings.model.settings)
    if loads:
        yield (
            "Design flows",
            "Each pipe carries the probable flow of the load beyond it, and fixed flows in full, so flows do not add "
            "up at a tee. A loop takes in that of its whole load.",
            HANDBOOKS,
        )
    if any(load.units for load in loads):
        yield (
            "Fixture units",
            "Hunter's curve, linear between its rows, on the flush-valve column where a flush valve lies beyond.",
            source_of_table("hunter"),
        )
    if any(load.valve_flow or load.other_flow for load in loads):
        yield "Fixtures", demand.description, demand.source or GIVEN
    if any(load.dwellings for load in loads):
        yield (
            "Dwellings",
            "In L/min, for N dwellings: 42·N^0.33 below 10, 19·N^0.67 below 600, 2.8·N^0.97 from 600.",
            "The BL housing formula",
        )


def _pumps(findings: Findings) -> Iterator[MethodRow]:
    model, pumps = findings.model, findings.pumps.values()
    if any(installed.performance for installed in model.pumps.values()):
        yield (
            "Pump curves",
            "One point gives H = (4/3)·H₁ − (H₁/3)·(Q/Q₁)²; two, H = H₀ − a·Q²; more, a shape-preserving cubic, unless "
            "the curve names its fit. At a speed ratio r, flow goes as r, and head and NPSHr as r².",
            "The input; the affinity laws",
        )
    if any(pump.viscosity_b for pump in pumps):
        yield "Viscosity", "The curve on water is corrected in flow, head and efficiency.", "ANSI/HI 9.6.7"
    if any(pump.suction_bore for pump in pumps):
        yield "Suction bore", "The smallest standard bore for the flow.", source_of_table("pump-suction-sizes")
    if any(pump.shaft_power for pump in pumps):
        yield "Power", "Shaft power = ρ·g·Q·H/η.", "Its definition"
    if any(pump.efficiency_is_estimate for pump in pumps):
        yield (
            "Efficiency",
            "Where none is given, the least that the standard allows at the rated flow.",
            source_of_table("pump-efficiency"),
        )
    if any(pump.motor and not model.pump(id).motor for id, pump in findings.pumps.items()):
        method = model.settings.method
        yield (
            "Motors",
            f"The next {method.motors.upper()} rating that gives shaft power × {method.motor_margin:g} / drive "
            "efficiency, and covers the whole curve where there is one.",
            source_of_table("motors"),
        )
    if any(pump.npsha is not None for pump in pumps):
        margin = findings.display.text(model.settings.limits.npsh_margin, "head")
        yield (
            "NPSH",
            f"Available = (inlet pressure + atmosphere − vapour pressure)/ρg. It must reach NPSHr + {margin}.",
            "Its definition",
        )


def _limits(findings: Findings) -> Iterator[MethodRow]:
    limits = findings.model.settings.limits
    if any(draw.max_pressure is not None for draw in findings.model.draws.values()):
        yield (
            "Maximum pressure",
            "Judged flowing and, except at fire outlets and nozzles, with every tap shut.",
            f"{HANDBOOKS}, for the building: {limits.building}" if limits.building else "The input and the fixtures",
        )
    if limits.service:
        yield "Velocity", f"The usual range for {limits.service}, where the input sets no limit.", HANDBOOKS
