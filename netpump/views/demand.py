"""The demand methods side by side, as tables and as text."""

from netpump.design.demand.methods import MethodComparison, fixture_counts
from netpump.model.resolve import Model
from netpump.units.display import Display
from netpump.views.phrases import motor_rating, titled
from netpump.views.table import Column, Table
from netpump.views.text import labelled, spaced
from netpump.views.working import working_text


def demand_text(comparison: MethodComparison) -> str:
    model = comparison.model
    parts = [
        _flows_table(comparison).text(),
        *(_duties_table(comparison, id).text() for id in model.pumps),
        _fixtures_table(model).text(),
        working_text(comparison.working, model.settings.units),
        labelled("Warning", comparison.warnings),
    ]
    return spaced(parts)


def _fixtures_table(model: Model) -> Table:
    """The fixtures of the open outlets, with the figures that each method takes for one of them."""
    display, method = Display(model.settings.units), model.settings.method
    columns = [Column("Fixture", is_text=True), Column("Count"), Column("Units", "each"), Column("Units", "in all")]
    columns += [Column("Flow each", display.symbol("flow")), Column("DIN flow", display.symbol("flow"))]
    rows = [
        [
            fixture.name,
            str(count),
            *("-" if fixture.units is None else f"{n * fixture.units:g}" for n in (1, count)),
            *(display.number(flow, "flow") for flow in (fixture.flow, fixture.din_flow)),
        ]
        for fixture, count in fixture_counts(model).items()
    ]
    return Table(f"Fixtures ({method.use} use, {method.fixture_loads} loads)", columns, rows)


def _flows_table(comparison: MethodComparison) -> Table:
    settings = comparison.model.settings
    display, own_flow = Display(settings.units), comparison.methods[comparison.method].flow
    columns = [Column("Method", is_text=True), Column("Flow", display.symbol("flow")), Column("Ratio")]
    columns += [
        Column("Index", is_text=True),
        Column("Margin", display.symbol("pressure")),
        Column("Checks", is_text=True),
    ]
    rows, notes = [], []
    if len(comparison.methods) > 1:
        notes.append("* The file's method.demand; each ratio is to its flow.")
    for name, each in comparison.methods.items():
        run = each.duty.findings.index_run if each.duty else None
        failed = [check.kind for check in each.duty.checks if not check.ok] if each.duty else []
        verdict = f"{len(failed)} fail: {', '.join(dict.fromkeys(failed))}" if failed else "pass"
        rows.append(
            [
                _method_label(comparison, name),
                display.number(each.flow, "flow"),
                f"{each.flow / own_flow:.2f}" if own_flow and each.flow is not None else "-",
                (run and run.index) or "-",
                display.number(run.margin if run else None, "pressure"),
                verdict if each.duty else "-",
            ]
        )
        if each.reason:
            notes.append(f"{name}: {each.reason}")
    return Table(titled("Design flow by each method", settings.title), columns, rows, notes)


def _duties_table(comparison: MethodComparison, id: str) -> Table:
    model = comparison.model
    display = Display(model.settings.units)
    columns = [
        Column("Method", is_text=True),
        Column("Flow", display.symbol("flow")),
        Column("Head", display.symbol("head")),
    ]
    columns += [Column("Shaft", display.symbol("power")), Column("Motor", "each"), Column("Index", is_text=True)]
    pumps = {name: each.duty.pumps[id] for name, each in comparison.methods.items() if each.duty}
    rows = [
        [
            _method_label(comparison, name),
            display.number(pump.flow, "flow"),
            display.number(pump.head, "head"),
            display.number(pump.shaft_power, "power"),
            motor_rating(pump.motor, model) if pump.motor else "-",
            pump.index or "-",
        ]
        for name, pump in pumps.items()
    ]
    estimated = any(pump.efficiency_is_estimate for pump in pumps.values())
    notes = ["Power and motor are at an estimated efficiency."] if estimated else []
    return Table(f"Duty of {id}", columns, rows, notes)


def _method_label(comparison: MethodComparison, name: str) -> str:
    if len(comparison.methods) > 1:
        return f"{name} *" if name == comparison.method else name
    by_units = any(draw.load and draw.load.units for draw in comparison.model.draws.values())
    return "hunter" if by_units else "BL formula"
