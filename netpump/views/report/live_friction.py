"""The constants of a workbook, and pipe friction as its formulas. They restate `physics.friction`."""

from decimal import Decimal
from typing import assert_never

from netpump.analysis.findings import Findings
from netpump.model.elements import Fitting, Pipe
from netpump.physics import FOOT, GRAVITY
from netpump.physics.friction import LAMINAR_UP_TO, TURBULENT_FROM
from netpump.units.display import SYSTEMS, Measure
from netpump.views.report.formula import Formula, LiveCell, Operand, call
from netpump.views.report.sheets import ReportSheet
from netpump.views.table import Column

_SI_UNITS: dict[Measure, str] = {
    "length": "m",
    "bore": "m",
    "flow": "m³/s",
    "pressure": "Pa",
    "gradient": "m/m",
    "power": "W",
}
# Each round of Colebrook's equation cuts the error of 1/√f to a fifth or less.
_ROUNDS = 7


def _decimals(size: float) -> int:
    """As many as show six figures."""
    return max(-int(Decimal(f"{size:.6g}").as_tuple().exponent), 0)


class Constants:
    """The named cells that every formula shares. Cells hold the user's units, and formulas work in SI."""

    def __init__(self, findings: Findings) -> None:
        liquid, self._display = findings.model.liquid, findings.display
        self._shown = SYSTEMS[findings.display.system]
        self.gravity = LiveCell(GRAVITY, 5, "gravity")
        self.density = LiveCell(liquid.density, 2, "density")
        self.viscosity = LiveCell(liquid.viscosity, 10, "viscosity")
        self.atmosphere = LiveCell(findings.model.ambient.atmosphere, 0, "atmosphere")
        self.vapour_pressure = LiveCell(liquid.vapour_pressure or 0.0, 0, "vapour_pressure")
        self._knows_vapour = liquid.vapour_pressure is not None
        sizes = {measure: self._shown[measure].size for measure in _SI_UNITS}
        self._units = {
            m: LiveCell(size, _decimals(size), f"{m}_unit", fixed=True) for m, size in sizes.items() if size != 1
        }

    def number_cell(self, si: float, measure: Measure, extra_decimals: int = 0, fixed: bool = False) -> LiveCell:
        """A cell that holds a number, in the user's unit."""
        return LiveCell(self._display.value(si, measure), self._shown[measure].decimals + extra_decimals, fixed=fixed)

    def formula_cell(self, si: Formula, measure: Measure, extra_decimals: int = 0) -> LiveCell:
        """A cell that holds a formula, whose SI result it shows in the user's unit."""
        return LiveCell(self.shown(si, measure), self._shown[measure].decimals + extra_decimals)

    def shown(self, si: Formula, measure: Measure) -> Formula:
        return si / self._unit(measure)

    def si(self, cell: Formula, measure: Measure) -> Formula:
        return cell * self._unit(measure)

    def velocity_head(self, velocity: Formula) -> Formula:
        """In m, from a cell of velocity."""
        return self.si(velocity, "velocity") ** 2 / (2 * self.gravity)

    def sheet(self) -> ReportSheet:
        liquid = [
            (self.gravity, "m/s²"),
            (self.density, "kg/m³"),
            (self.viscosity, "m²/s, kinematic"),
            (self.atmosphere, "Pa absolute"),
        ]
        if self._knows_vapour:
            liquid.append((self.vapour_pressure, "Pa absolute"))
        units = [(cell, f"{_SI_UNITS[m]} in one {self._display.symbol(m)}") for m, cell in self._units.items()]
        sheet = ReportSheet("Constants")
        sheet.add_title("Constants that the formulas name")
        columns = [Column("Name", is_text=True), Column("Value"), Column("Unit", is_text=True)]
        sheet.add_rows(columns, ([cell.name, cell, unit] for cell, unit in (*liquid, *units)))
        return sheet

    def _unit(self, measure: Measure) -> Operand:
        return self._units.get("length" if measure in ("head", "velocity") else measure, 1)


class Friction:
    """The gradients of one worksheet, with the working that does not fit a link's own row."""

    def __init__(self, findings: Findings, constants: Constants) -> None:
        self._findings, self._constants = findings, constants
        self._method = findings.model.settings.method.friction
        self._factors: list[list[str | LiveCell]] = []
        self._readings: list[list[str | LiveCell]] = []

    @property
    def columns(self) -> list[Column]:
        """What the method knows of the wall, and Darcy's f."""
        if (wall := self._findings.model.settings.method.wall_key) == "c":
            return [Column("C"), Column("f")]
        if wall == "manning":
            return [Column("n"), Column("f")]
        return [Column("Roughness", self._findings.display.symbol("bore")), Column("f")]

    def of(
        self, link: Pipe | Fitting, flow: Formula, bore: LiveCell, velocity: LiveCell
    ) -> tuple[list[str | LiveCell], Formula]:
        """The cells under `columns`, and the gradient in m/m."""
        c, conduit = self._constants, self._findings.model.conduits[link.id]
        q, d, v = c.si(flow, "flow"), c.si(bore, "bore"), c.si(velocity, "velocity")
        wall: str | LiveCell = ""
        if isinstance(link, Pipe) and link.gradient and link.at_flow:
            reading, at_flow = c.number_cell(link.gradient, "gradient", 1), c.number_cell(link.at_flow, "flow")
            self._readings.append([link.id, "", reading, at_flow])
            return ["", ""], c.si(reading, "gradient") * (flow / at_flow) ** 2
        if isinstance(link, Pipe) and link.friction_factor:
            factor = LiveCell(link.friction_factor, 4)
        elif self._method == "hazen-williams":
            wall = LiveCell(conduit.c, 0)
            return [wall, ""], 10.667 * q**1.852 / (wall**1.852 * d**4.871)
        elif self._method == "hazen-williams-nfpa":
            wall = LiveCell(conduit.c, 0)
            bar = 6.05e5 * (q * 60000) ** 1.85 / (wall**1.85 * (d * 1000) ** 4.87)
            return [wall, ""], bar * 1e5 / (c.density * c.gravity)
        elif self._method == "chezy-manning":
            wall = LiveCell(conduit.manning, 4)
            return [wall, ""], (wall * v / FOOT / 1.49) ** 2 / (d / FOOT / 4) ** 1.333
        elif self._method == "darcy-simple":
            factor = LiveCell(0.02 + 1 / (2000 * d), 4)
        elif self._method == "darcy-weisbach" or self._method == "darcy-swamee-jain":
            wall = c.number_cell(conduit.roughness, "bore", 2)
            factor = LiveCell(
                self._darcy_factor(link.id, LiveCell(v * d / c.viscosity, 0), LiveCell(wall / bore, 6)), 4
            )
        else:
            assert_never(self._method)
        return [wall, factor], factor / d * c.velocity_head(velocity)

    def add_working(self, sheet: ReportSheet) -> None:
        display, link = self._findings.display, [Column("Link", is_text=True), Column("", is_text=True)]
        if self._readings:
            sheet.add_title("Chart readings")
            columns = [Column("Gradient", display.symbol("gradient")), Column("At flow", display.symbol("flow"))]
            sheet.add_rows([*link, *columns], self._readings)
        if self._factors:
            rounds = [f"Round {n + 1}" for n in range(_ROUNDS)] if self._method == "darcy-weisbach" else []
            headings = ["Re", "ε/D", "Turbulent Re", "1/√f", *rounds, "Turbulent f", "Slope", "t", "f"]
            sheet.add_title("Friction factors")
            sheet.add_rows([*link, *map(Column, headings)], self._factors)
            colebrook = ", and each round puts it through Colebrook's equation" if rounds else ""
            blend = "between, the cubic in t = Re/2000 − 1 that meets both in value and slope"
            sheet.add_notes(
                [f"1/√f is Swamee and Jain's{colebrook}. f is 64/Re up to Re 2000 and turbulent from 4000; {blend}."]
            )

    def _darcy_factor(self, id: str, reynolds: LiveCell, roughness: LiveCell) -> LiveCell:
        re = LiveCell(call("MAX", reynolds, TURBULENT_FROM), 0)
        inner = roughness / 3.7 + 5.74 / re**0.9
        roots = [LiveCell(-2 * call("LOG10", inner), 4)]
        for _ in range(_ROUNDS if self._method == "darcy-weisbach" else 0):
            roots.append(LiveCell(-2 * call("LOG10", roughness / 3.7 + 2.51 * roots[-1] / re), 4))
        turbulent = LiveCell(1 / roots[-1] ** 2, 5)
        if self._method == "darcy-weisbach":
            slope = LiveCell(-2 * turbulent / (2 + call("LN", 10) * (roughness * re / 3.7 / 2.51 + roots[-1])), 5)
        else:
            slope = LiveCell(0.9 * turbulent * 5.74 / re**0.9 / (inner * call("LN", inner)), 5)
        t, laminar = LiveCell(reynolds / LAMINAR_UP_TO - 1, 2), 64 / LAMINAR_UP_TO
        cubic = laminar * (t - 1) ** 2 * (t + 1) + turbulent * t**2 * (3 - 2 * t) + slope * t**2 * (t - 1)
        flowing = call("IF", reynolds <= LAMINAR_UP_TO, 64 / reynolds, call("IF", t <= 1, cubic, turbulent))
        factor = LiveCell(call("IF", reynolds <= 0, 0, flowing), 5)
        self._factors.append([id, "", reynolds, roughness, re, *roots, turbulent, slope, t, factor])
        return factor
