"""The workbook's formulas, recalculated by the `formulas` library, which shares no code with netpump."""

import io
import math
import re
import warnings
from functools import cache
from pathlib import Path

import openpyxl
import pytest
from fluids.friction import Colebrook

import netpump
from netpump import size, write_report
from netpump.model.settings import FRICTION_METHODS
from netpump.views.report.content import Report

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import formulas

ROOT = Path(__file__).parents[3]
EXAMPLES = sorted((ROOT / "networks").glob("*.yaml"))

ONE_OF_EACH = """
    method: {fittings: fire, loss_factor: 1.2, velocity_head: true}
    tanks: {sump: {elevation: -3 m, level: 1 m}}
    junctions: {a: 0 m, b: 0 m, c: 0 m, d: 2 m, e: 2 m, f: 2 m, g: 4 m, h: 4 m, i: 5 m}
    outlets: {tap: {elevation: 12 m, flow: 200 L/min, min_pressure: 1.5 bar}}
    pumps: {P: {from: a, to: b}}
    pipes:
      suction: {from: a, to: sump, length: 5 m, size: DN65, fittings: {entrance: 1, elbow-90: 2}}
      chart: {from: b, to: c, length: 9 m, size: DN50, gradient: 40 mm/m, at_flow: 150 L/min}
      fixed: {from: c, to: d, length: 7 m, size: DN50, friction_factor: 0.03, k: 2, loss_factor: 1.5}
      last: {from: i, to: tap, length: 20 m, diameter: 45 mm, equivalent_length: 3 m}
    fittings: {bend: {from: d, to: e, type: elbow-45, count: 2, size: DN50}}
    equipment:
      meter: {from: e, to: f, loss: 2 m, at_flow: 250 L/min}
      filter: {from: f, to: g, loss: 1.5 m}
    valves:
      gate: {from: g, to: h, type: throttle, k: 3, size: DN40}
      check: {from: h, to: i, type: check, cv: 40}
"""
ONE_PIPE = """
    fluid: {density: 900 kg/m3, viscosity: %s cSt}
    tanks: {low: 0 m, high: 10 m}
    junctions: {out: 0 m}
    pumps: {P: {from: low, to: out, design_flow: 300 L/min}}
    pipes: {line: {from: out, to: high, length: 100 m, diameter: 50 mm, roughness: 0.05 mm}}
"""


class Recalculated:
    """A workbook's cells worked out afresh from its numbers and formulas; the stored values are never read."""

    def __init__(self, path):
        self.book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
        self._values = {}

    def set(self, cell, value):
        cell.value = value
        self._values.clear()

    def value(self, cell):
        if cell.data_type != "f":
            return cell.value
        if cell not in self._values:
            function, references = _compiled(cell.value)
            inputs = [self._input(cell.parent, references.get(name, name)) for name in function.inputs]
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                result = function(*inputs)
            self._values[cell] = result.item() if hasattr(result, "item") else result
        return self._values[cell]

    def term(self, name, sheet="Worksheet"):
        rows = [row for row in self.book[sheet].iter_rows() if row[0].value == name and row[2].value is not None]
        return rows[0][2]

    def under(self, heading, link):
        rows = list(self.book["Worksheet"].iter_rows())
        head = next(row for row in rows if row[0].value == "Link")
        column = next(i for i, cell in enumerate(head) if cell.value.split("\n")[0] == heading)
        return next(row for row in rows if row[0].value == link)[column]

    def _input(self, sheet, reference):
        if named := self.book.defined_names.get(reference.lower()):
            [(title, reference)] = named.destinations
            sheet = self.book[title]
        if ":" in reference:
            return [self.value(cell) for [cell] in sheet[reference] if cell.data_type != "s" and cell.value is not None]
        return self.value(sheet[reference])


@cache
def _parsed(shape):
    return formulas.Parser().ast(shape)[1].compile()


def _compiled(text):
    """Parsing is slow, so formulas that differ only in their references share one function."""
    names = {}
    shape = re.sub(r"\b[A-Z]\d+(:[A-Z]\d+)?\b", lambda m: names.setdefault(m[0], f"REF_{len(names)}"), text)
    return _parsed(shape), {name: reference for reference, name in names.items()}


@pytest.fixture
def workbook(tmp_path, monkeypatch):
    def workbook(network, duty=False, whole=False):
        """Unless `whole`, it is without the studies and the tables of plain numbers, which no formula reads."""
        with monkeypatch.context() as patch:
            if not whole:
                patch.setattr(Report, "studies", [])
                for tables in ("checks", "elements", "basis"):
                    patch.setattr(Report, tables, lambda *_: [])
            write_report(network, tmp_path / "calc.xlsx", duty=duty)
        return Recalculated(tmp_path / "calc.xlsx")

    return workbook


def assert_gives_total_heads(book, network, duty):
    result = (netpump.duty if duty else netpump.solve)(network)
    pumps = [pump for pump in result.pumps.values() if pump.discharge_path is not None]
    sheets = [name for name in book.book.sheetnames if str(book.book[name]["A1"].value).startswith("Index run of ")]
    unit = "ft" if network.graph.graph.get("units") == "us" else "m"
    assert ("Constants" in book.book.sheetnames) == bool(pumps or result.index_run)
    if result.index_run and not pumps:
        index = result.index_run.index
        residual = result.nodes[index].head - network.graph.nodes[index]["elevation"]
        assert book.value(book.term("Residual head")) == pytest.approx(residual.m_as(unit), abs=3e-4)
    for sheet, pump in zip(sheets, pumps, strict=True):
        assert book.value(book.term("Total head", sheet)) == pytest.approx(pump.head.m_as(unit), abs=3e-4)
        if pump.npsha is not None:
            assert book.value(book.term("NPSH available", sheet)) == pytest.approx(pump.npsha.m_as(unit), abs=3e-4)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_recalculates_to_its_total_head(workbook, path):
    network = netpump.load(path)
    if any(each == "auto" for *_, each in network.graph.edges(data="size")):
        network = size(network).network
    for duty in (False, True):
        assert_gives_total_heads(workbook(network, duty, whole=not duty), network, duty)


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("method", FRICTION_METHODS)
def test_every_friction_method_and_kind_of_loss(workbook, network, method, units):
    net = network(ONE_OF_EACH, changes={"method.friction": method, "units": units})
    assert_gives_total_heads(workbook(net), net, duty=False)


@pytest.mark.parametrize("method", ["darcy-weisbach", "darcy-swamee-jain"])
@pytest.mark.parametrize("viscosity", [200, 55, 40, 30])  # Re 640, 2300, 3200 and 4200
def test_laminar_and_transitional_flow(workbook, network, method, viscosity):
    net = network(ONE_PIPE % viscosity, changes={"method.friction": method})
    assert_gives_total_heads(workbook(net), net, duty=False)


@pytest.mark.parametrize(
    "valve",
    [
        {"gate.status": "fully-open", "gate.open_k": 0.4},
        {"gate.type": "positional", "gate.setting": "40 %"},
        {"gate.type": "pressure-breaker", "gate.setting": "0.5 bar"},
        {"gate.type": "general-purpose", "gate.loss_curve": {"flow": "0 5 L/s", "loss": "0 4 m"}},
    ],
    ids=lambda changes: next(iter(changes.values())),
)
def test_valves_count_as_they_stand(workbook, network, valve):
    net = network(ONE_OF_EACH, changes=valve)
    assert_gives_total_heads(workbook(net), net, duty=False)


def test_a_checker_changes_a_bore_a_flow_and_the_liquid(workbook, network):
    book = workbook(network(ONE_PIPE % 200))
    book.set(book.under("Bore", "line"), 80)
    book.set(book.under("Flow", "line"), 600)
    book.set(next(row[1] for row in book.book["Constants"].iter_rows() if row[0].value == "viscosity"), 1e-6)
    velocity = 0.01 / (math.pi / 4 * 0.08**2)
    loss = Colebrook(velocity * 0.08 / 1e-6, 0.05 / 80) * 100 / 0.08 * velocity**2 / (2 * 9.80665)
    assert book.value(book.term("Total head")) == pytest.approx(10 + loss, abs=1e-5)
    assert book.value(book.term("Difference")) < -1
    book.set(book.under("Flow", "line"), 0)
    assert book.value(book.term("Total head")) == pytest.approx(10)


def test_a_checker_adds_an_elbow(workbook, network):
    book = workbook(network(ONE_OF_EACH, changes={"method.friction": "hazen-williams"}))
    before = book.value(book.term("Total head"))
    book.set(next(row[2] for row in book.book["Worksheet"].iter_rows() if row[1].value == "elbow-90"), 3)
    # One more DN65 elbow is 1.8 m of Schedule 40 pipe, whose bore is 62.68 mm; the loss factor is 1.2.
    extra = 1.2 * 10.667 * 1.8 * (200 / 60000) ** 1.852 / (120**1.852 * 0.06268**4.871)
    assert book.value(book.term("Total head")) - before == pytest.approx(extra, rel=1e-3)


def test_with_no_pump_it_gives_the_residual_past_a_reducing_valve(workbook, network):
    book = workbook(
        network("""
            tanks: {roof: 60 m}
            junctions: {a: 0 m, b: 0 m}
            outlets: {tap: {elevation: 0 m, flow: 60 L/min}}
            pipes: {down: {from: roof, to: a, length: 60 m, size: DN32}}
            valves: {reducer: {from: a, to: b, type: pressure-reducing, setting: 30 m, kv: 8}}
            equipment: {meter: {from: b, to: tap, loss: 1 m, at_flow: 30 L/min}}
        """)
    )
    assert book.value(book.term("Residual head")) == pytest.approx(30 - 4, abs=1e-4)


def test_an_index_that_no_pump_serves_has_its_own_worksheet(workbook, network):
    book = workbook(
        network("""
            tanks: {sump: 0 m, roof: 20 m}
            junctions: {out: 0 m}
            outlets: {tap: {elevation: 12 m, flow: 60 L/min, min_pressure: 5 m}}
            pumps: {P: {from: sump, to: out, design_flow: 100 L/min}}
            equipment:
              up: {from: out, to: roof, loss: 3 m}
              down: {from: roof, to: tap, loss: 2 m}
        """)
    )
    assert book.value(book.term("Residual head", "Worksheet 1")) == pytest.approx(20 - 12 - 2)
    assert book.value(book.term("Total head", "Worksheet 2")) == pytest.approx(20 + 3)


def test_the_stored_values_are_those_of_the_formulas(workbook, network, tmp_path):
    book = workbook(network(ONE_OF_EACH, changes={"units": "us"}))
    stored = openpyxl.load_workbook(tmp_path / "calc.xlsx", data_only=True)["Worksheet"]
    cells = [cell for row in book.book["Worksheet"].iter_rows() for cell in row if cell.data_type == "f"]
    assert len(cells) > 100
    for cell in cells:
        assert stored[cell.coordinate].value == pytest.approx(book.value(cell), rel=1e-9, abs=1e-12), cell.value
