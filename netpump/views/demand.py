"""The demand methods side by side, as tables and as text."""

from netpump.design.demand.methods import DemandComparison, fixture_counts, model_of
from netpump.model.resolve import Model
from netpump.units.display import Display
from netpump.views.phrases import motor_rating, titled
from netpump.views.table import Column, Table
from netpump.views.text import labelled, spaced
from netpump.views.working import working_text


def demand_text(comparison: DemandComparison) -> str:
    model = model_of(comparison)
    parts = [
        _flows(comparison).text(),
        *(_duties(comparison, id).text() for id in model.pumps),
        _fixtures(model).text(),
        working_text(comparison.working, model.settings.units),
        labelled("Warning", comparison.warnings),
    ]
    return spaced(parts)


def _fixtures(model: Model) -> Table:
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


def _flows(comparison: DemandComparison) -> Table:
    settings = model_of(comparison).settings
    display, own = Display(settings.units), comparison.methods[comparison.method].flow
    columns = [Column("Method", is_text=True), Column("Flow", display.symbol("flow")), Column("Ratio")]
    columns += [Column("Index", is_text=True), Column("Margin", display.symbol("pressure")), Column("Checks", "", True)]
    rows, notes = [], ["* The file's method.demand; each ratio is to its flow."] * (len(comparison.methods) > 1)
    for name, each in comparison.methods.items():
        run = each.duty.findings.index_run if each.duty else None
        failed = [check.kind for check in each.duty.checks if not check.ok] if each.duty else []
        verdict = f"{len(failed)} fail: {', '.join(dict.fromkeys(failed))}" if failed else "pass"
        rows.append(
            [
                _label(comparison, name),
                display.number(None if each.flow is None else each.flow.m_as("m**3/s"), "flow"),
                f"{(each.flow / own).magnitude:.2f}" if own and each.flow is not None else "-",
                (run and run.index) or "-",
                display.number(run.margin if run else None, "pressure"),
                verdict if each.duty else "-",
            ]
        )
        notes += [f"{name}: {each.reason}"] if each.reason else []
    return Table(titled("Design flow by each method", settings.title), columns, rows, notes)


def _duties(comparison: DemandComparison, id: str) -> Table:
    model = model_of(comparison)
    display = Display(model.settings.units)
    columns = [
        Column("Method", is_text=True),
        Column("Flow", display.symbol("flow")),
        Column("Head", display.symbol("head")),
    ]
    columns += [Column("Shaft", display.symbol("power")), Column("Motor", "each"), Column("Index", is_text=True)]
    pumps = {name: each.duty.findings.pumps[id] for name, each in comparison.methods.items() if each.duty}
    rows = [
        [
            _label(comparison, name),
            display.number(pump.flow, "flow"),
            display.number(pump.head, "head"),
            display.number(pump.shaft_power, "power"),
            motor_rating(pump.motor, model) if pump.motor else "-",
            pump.index or "-",
        ]
        for name, pump in pumps.items()
    ]
    estimated = any(pump.efficiency_is_estimate for pump in pumps.values())
    return Table(f"Duty of {id}", columns, rows, ["Power and motor are at an estimated efficiency."] * estimated)


def _label(comparison: DemandComparison, name: str) -> str:
    if len(comparison.methods) > 1:
        return name + " *" * (name == comparison.method)
    by_units = any(draw.load and draw.load.units for draw in model_of(comparison).draws.values())
    return "hunter" if by_units else "BL formula"
