"""A run's worksheet as a sheet of live formulas, from each link's flow to the pump's total head."""

import math
from typing import assert_never

from netpump.analysis.findings import Findings
from netpump.analysis.runs import Run
from netpump.analysis.worksheet import WorksheetRow, worksheet
from netpump.model.elements import Equipment, Fitting, Pipe, Pump, Valve
from netpump.solver.coefficients import total_k
from netpump.solver.state import ACTIVE
from netpump.units.display import Measure
from netpump.views.phrases import size_label, valve_rating
from netpump.views.report.formula import PI, Formula, LiveCell, call, total
from netpump.views.report.live_friction import Constants, Friction
from netpump.views.report.methods import FRICTION
from netpump.views.report.sheets import ReportSheet, SheetRow
from netpump.views.result.worksheet import run_title
from netpump.views.table import Column

_HOW_TO_USE = (
    "Blue cells are figures to change, and the rest follow by formula. The flows are netpump's: where a change would "
    "shift them (a loop, a nozzle, a pump on its curve), make it in the network file and report again."
)
# From the wall's roughness to K·v²/2g: the columns that only a pipe or a fitting fills.
_CONDUIT_COLUMNS = 9
_LINK = [Column("Link", is_text=True), Column("Kind", is_text=True)]


class LiveWorksheet:
    """Heads in cells are in the user's unit. A pump's row has no loss; its head stands in `_pump_heads`.

    `npsha` is the pump's at the peak, where that is less than in the case of these `findings`.
    """

    def __init__(
        self, findings: Findings, constants: Constants, run: Run, pump: str | None, npsha: float | None
    ) -> None:
        self._npsha = npsha
        self._findings, self._constants, self._run, self._pump = findings, constants, run, pump
        self._friction = Friction(findings, constants)
        self._fittings: list[list[str | LiveCell]] = []
        self._devices: list[list[str | LiveCell]] = []
        self._terms: list[SheetRow] = []
        self._flows: list[LiveCell] = []
        self._velocities: list[LiveCell] = []
        self._losses: dict[int, LiveCell] = {}
        self._pump_heads: dict[int, LiveCell] = {}
        self._running: LiveCell | None = None
        self._rows = [self._row(step, row) for step, row in enumerate(worksheet(findings, run))]
        self._sum()

    def sheet(self, name: str) -> ReportSheet:
        sheet, column = ReportSheet(name), self._column
        sheet.add_title(run_title(self._findings, self._run, self._pump))
        sheet.add_notes([_HOW_TO_USE, f"Friction: {FRICTION[self._findings.model.settings.method.friction][0]}"])
        columns = [Column("Link", is_text=True), Column("To", is_text=True), column("Flow", "flow"), Column("Size")]
        columns += [column("Bore", "bore"), column("Velocity", "velocity"), *self._friction.columns]
        columns += [Column("Loss factor"), column("Gradient", "gradient"), column("Pipe", "length")]
        columns += [column("Fittings", "length"), column("Friction", "head"), Column("Total K")]
        columns += [column(heading, "head") for heading in ("K·v²/2g", "Loss", "Running total")]
        sheet.add_rows(columns, self._rows)
        sheet.add_title("Total head" if self._pump else "Residual head")
        sheet.lines += self._terms
        if self._fittings:
            sheet.add_title("Fittings")
            each = [Column("Count"), column("Length of one", "length"), Column("K of one")]
            sheet.add_rows([*_LINK, *each, column("Length", "length"), Column("K")], self._fittings)
        if self._devices:
            sheet.add_title("Equipment, valves and other pumps")
            rating = [column("Rated loss", "head"), column("At flow", "flow"), Column("Kv", "m³/h"), Column("K")]
            heads = [column(heading, "head") for heading in ("Throttled", "Loss", "Pump head")]
            sheet.add_rows([*_LINK, *rating, *heads], self._devices)
            sheet.add_notes(["Throttled: what a regulating or balancing valve takes, as netpump solved it."])
        self._friction.add_working(sheet)
        return sheet

    def _column(self, heading: str, measure: Measure) -> Column:
        return Column(heading, self._findings.display.symbol(measure))

    def _row(self, step: int, row: WorksheetRow) -> list[str | LiveCell]:
        c, link = self._constants, self._findings.model.links[row.link.id]
        self._flows.append(flow := c.number_cell(row.flow, "flow"))
        to = link.end if self._run.steps[step][1] > 0 else link.start
        cells: list[str | LiveCell] = [
            link.id,
            to,
            flow,
            size_label(self._findings.model, link.id, self._findings.display),
        ]
        if isinstance(link, Pump):
            if link.id != self._pump:
                self._pump_heads[step] = c.number_cell(-row.loss, "head", 1)
                self._devices.append([link.id, "pump", *[""] * 6, self._pump_heads[step]])
            return [*cells, "", "", *[""] * _CONDUIT_COLUMNS, "pump"]
        bore = velocity = None
        # Where the run goes against the flow, the formulas take the flow's size, and the loss is negative.
        size = call("ABS", flow) if row.flow < 0 else flow
        if row.bore:
            bore = c.number_cell(row.bore, "bore")
            velocity = c.formula_cell(c.si(size, "flow") / (PI / 4 * c.si(bore, "bore") ** 2), "velocity")
            self._velocities.append(velocity)
        working: list[str | LiveCell] = [""] * _CONDUIT_COLUMNS
        match link:
            case Pipe() | Fitting():
                assert bore and velocity
                working, loss = self._conduit(row, link, size, bore, velocity)
            case Equipment() | Valve():
                loss = self._device(row, link, size, velocity)
            case _:
                assert_never(link)
        self._losses[step] = lost = self._head(loss)
        self._running = self._head(self._running + lost if self._running else lost)
        return [*cells, bore or "", velocity or "", *working, lost, self._running]

    def _conduit(
        self, row: WorksheetRow, link: Pipe | Fitting, flow: Formula, bore: LiveCell, velocity: LiveCell
    ) -> tuple[list[str | LiveCell], Formula]:
        c, factor = self._constants, LiveCell(row.loss_factor, 2)
        wall, per_metre = self._friction.of(link, flow, bore, velocity)
        gradient = c.formula_cell(factor * per_metre, "gradient", 1)
        listed = [(each.name, each.count, each.length, each.k) for each in row.fittings]
        if isinstance(link, Pipe) and (link.equivalent_length or link.k):
            listed.append(("other fittings", 1, link.equivalent_length, link.k))
        lengths, ks = [], []
        for name, number, metres, velocity_heads in listed:
            count, length, k = LiveCell(number, 0), c.number_cell(metres, "length"), LiveCell(velocity_heads, 2)
            lengths.append(LiveCell(count * length, length.decimals))
            ks.append(LiveCell(count * k, 2))
            self._fittings.append([link.id, name, count, length, k, lengths[-1], ks[-1]])
        straight = c.number_cell(row.straight or 0.0, "length")
        fitting_length = LiveCell(total(lengths) if listed else 0.0, straight.decimals)
        # The velocity head that leaves into a tank takes no loss factor.
        leaves = round(row.k - row.loss_factor * total_k(self._findings.model, link))
        factored = factor * total(ks)
        k = LiveCell((factored + leaves if leaves else factored) if listed else leaves, 2)
        friction = self._head(c.si(gradient, "gradient") * (straight + fitting_length))
        minor = c.formula_cell(k * c.velocity_head(velocity), "head", 1)
        loss = friction + minor if row.flow >= 0 else -1 * (friction + minor)
        i = self._findings.system.link_at[link.id]
        if self._findings.has_assumed_valve[i] and self._findings.balancing_head(i):
            throttled = self._head(self._findings.display.value(row.loss, "head") - loss.value)
            self._devices.append([link.id, "a valve to be fitted", *[""] * 4, throttled, self._head(throttled)])
            loss += throttled
        return [*wall, factor, gradient, straight, fitting_length, friction, k, minor], loss

    def _device(self, row: WorksheetRow, link: Equipment | Valve, flow: Formula, velocity: LiveCell | None) -> LiveCell:
        """Add the link to the table of equipment and valves. Returns the cell of its loss."""
        c, findings = self._constants, self._findings
        rating: list[str | LiveCell] = ["", "", "", ""]
        loss: Formula | None = None
        i = findings.system.link_at[link.id]
        name, value = valve_rating(findings, link) if isinstance(link, Valve) else ("Kv", link.kv or 0.0)
        if name == "Kv" and value:
            rating[2] = kv = LiveCell(value, 2)
            loss = c.shown((c.si(flow, "flow") * 3600 / kv) ** 2 * 1e5 / (1000 * c.gravity), "head")
        elif isinstance(link, Equipment):
            rating[0] = rated = c.number_cell(link.loss or 0.0, "head", 1)
            loss = call("IF", flow <= 0, 0, rated)
            if at := link.at_flow or link.design_flow:
                rating[1] = at_flow = c.number_cell(at, "flow")
                loss = rated * (flow / at_flow) ** 2
        elif value and velocity:
            rating[3] = k = LiveCell(value, 2)
            loss = c.shown(k * c.velocity_head(velocity), "head")
        throttled: str | LiveCell = ""
        if loss and row.flow < 0:
            loss = -1 * loss
        if findings.state.status[i] == ACTIVE or findings.has_assumed_valve[i] or loss is None:
            throttled = self._head(findings.display.value(row.loss, "head") - (loss.value if loss else 0.0))
            loss = loss + throttled if loss else throttled
        self._devices.append([link.id, link.title, *rating, throttled, lost := self._head(loss)])
        return lost

    def _sum(self) -> None:
        c, findings, run, term = self._constants, self._findings, self._run, self._term
        first, last = (findings.system.node_ids[node] for node in (run.first, run.last))
        start = float(findings.state.head[run.first])
        source = term(f"Head at {first}", c.number_cell(start, "head", 1))
        # A circuit closes on the head that it started from, and a tank's surface may be under pressure.
        ends_at_node = run.first != run.last and run.last not in findings.system.supplies
        top = term(
            f"{'Level' if ends_at_node else 'Closing head'} at {last}", c.number_cell(start + run.static, "head", 1)
        )
        if self._pump is None:
            left: Formula = term("Static head", self._head(source - top))
            if self._pump_heads:
                left += term("Pumps", self._head(total(list(self._pump_heads.values()))))
            left -= term("Losses", self._head(self._with_leaving(total(list(self._losses.values())))))
            self._total("Residual head", left, run.residual, "Residual pressure")
            return
        static = term("Static head", self._head(top - source))
        figures, at = findings.pumps[self._pump], run.links.index(findings.system.link_at[self._pump])
        before = [loss for i, loss in self._losses.items() if i < at]
        after = [loss for i, loss in self._losses.items() if i > at]
        discharge_loss = self._with_leaving(total(after))
        suction = term("Suction loss", self._head(total(before)))
        discharge = term("Discharge loss", self._head(discharge_loss))
        pressure = c.number_cell((figures.residual_head or 0.0) * findings.model.ambient.weight, "pressure", 1)
        term(f"Pressure at {last}" if ends_at_node else "Pressure to spare", pressure, "pressure")
        residual = term(
            "Residual head", c.formula_cell(c.si(pressure, "pressure") / (c.density * c.gravity), "head", 1)
        )
        head = static + suction + discharge + residual
        if self._pump_heads:
            head -= term("Less other pumps", self._head(total(list(self._pump_heads.values()))))
        head = self._total("Total head", head, figures.head, "As a pressure")
        if figures.efficiency:
            efficiency = term("Efficiency", c.number_cell(figures.efficiency, "ratio"), "ratio")
            water = c.density * c.gravity * c.si(self._flows[at], "flow") * c.si(head, "head")
            term("Shaft power", c.formula_cell(water / (efficiency / 100), "power"), "power")
        if figures.npsha is not None:
            inlet = findings.model.nodes[findings.model.pump(self._pump).start]
            level = term(f"Level at {inlet.id}", c.number_cell(inlet.elevation, "head", 1))
            gauge = sum((gain for i, gain in self._pump_heads.items() if i < at), source - suction - level)
            absolute = c.si(gauge, "head") + (c.atmosphere - c.vapour_pressure) / (c.density * c.gravity)
            npsh = c.formula_cell(absolute, "head", 1)
            term("NPSH available" if self._npsha is None else "NPSH available in this case", npsh)
            if self._npsha is not None:
                term("NPSH available at the peak", c.number_cell(self._npsha, "head", 1, fixed=True))

    def _with_leaving(self, losses: Formula) -> Formula:
        """With the velocity head at the outlet: a formula where the pipe that it leaves is on the run."""
        c, leaving = self._constants, self._run.leaving
        if not leaving:
            return losses
        heads = (c.velocity_head(velocity) for velocity in reversed(self._velocities))
        on_run = next((head for head in heads if math.isclose(head.value, leaving)), None)
        cell = c.formula_cell(on_run, "head", 1) if on_run else c.number_cell(leaving, "head", 1)
        return losses + self._term("v²/2g at the outlet", cell)

    def _total(self, name: str, formula: Formula, solved: float, pressure_name: str) -> LiveCell:
        c = self._constants
        head = self._term(name, self._head(formula), style="total")
        own = self._term("netpump's figure", c.number_cell(solved, "head", 1, fixed=True))
        self._term("Difference", self._head(call("ROUND", head - own, own.decimals)))
        self._term(pressure_name, c.formula_cell(c.si(head, "head") * c.density * c.gravity, "pressure", 1), "pressure")
        return head

    def _term(self, name: str, cell: LiveCell, measure: Measure = "head", style: str = "body") -> LiveCell:
        self._terms.append(SheetRow([name, "", cell, self._findings.display.symbol(measure)], style))
        return cell

    def _head(self, content: Formula | float) -> LiveCell:
        return LiveCell(content, 3)
