import hashlib
import html
import json
import re

import pytest

import netpump
from netpump import write_report
from netpump.api.result import assessment_of
from netpump.views.report.markup import fitted
from netpump.views.report.paths import NONE, path_data
from netpump.views.table import Column, Table

GRAVITY_FED = """
    tanks: {roof: 30 m}
    outlets: {tap: {elevation: 0 m, flow: 1 L/s}}
    pipes: {drop: {from: roof, to: tap, length: 30 m, size: DN25}}
"""


@pytest.fixture
def report(run, tmp_path, no_charts):
    """The words of a file's page."""

    def report(path, *options):
        done = run("report", path, "-o", tmp_path / "report.html", *options)
        assert done.exit_code == 0, done.output
        return words(tmp_path / "report.html")

    return report


def words(path):
    shown = re.sub(r"<(script|style|svg)\b.*?</\1>", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", shown)).split())


def test_it_records_every_file_that_was_read_and_every_change(report, write):
    curve = write("flow (L/s),head (m)\n0,30\n2,25\n4,10\n", "maker.csv")
    path = write(GRAVITY_FED + "    junctions: {a: 30 m}\n    pumps: {P: {from: roof, to: a, curve: maker.csv}}\n")
    text = report(path, "--set", "drop.from=a")
    for file in (path, curve):
        assert f"Input {file.name} SHA-256 {hashlib.sha256(file.read_bytes()).hexdigest()}" in text
    assert f"Changed drop.from=a Program netpump {netpump.__version__}" in text
    assert str(path.parent) not in text


@pytest.mark.usefixtures("no_charts")
def test_from_python_the_hash_is_that_of_the_network_as_it_stands(network, tmp_path):
    net = network(GRAVITY_FED).with_changes({"drop.size": "DN32"})
    write_report(net, tmp_path / "report.html")
    netpump.save(net, tmp_path / "saved.yaml")
    assert hashlib.sha256((tmp_path / "saved.yaml").read_bytes()).hexdigest() in words(tmp_path / "report.html")


def test_it_names_the_methods_and_defaults_that_were_used_and_no_others(report, write):
    plain = report(write(GRAVITY_FED))
    assert "Colebrook" in plain
    assert "method.friction darcy-weisbach default" in plain
    assert "material steel" in plain
    assert not re.search("Hunter's curve|Hazen-Williams [A-Z][a-z]|NPSHr \\+|Crane|Pump schedule", plain)
    changes = ("method.friction=hazen-williams", "tap.flow=", "tap.fixture=basin", "drop.fittings={ball-valve: 1}")
    other = report(write(GRAVITY_FED), *(part for change in changes for part in ("--set", change)))
    assert "Colebrook" not in other
    assert "method.friction hazen-williams given" in other
    assert "International Plumbing Code, Table E103.3(3)" in other
    assert "Crane Technical Paper 410, for want of a length in the plumbing table" in other


def test_a_node_that_fails_does_not_mark_the_link_of_the_same_id(report, write, tmp_path):
    report(write(GRAVITY_FED.replace("drop", "tap")), "--set", "outlets.tap.min_pressure=5 bar")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    marked = {
        title: 'class="failed"' in re.search(rf'aria-label="{title}".*?</table>', page, re.DOTALL)[0]
        for title in ("Nodes", "Links")
    }
    assert marked == {"Nodes": True, "Links": False}


@pytest.mark.parametrize("name", ["yard-ring-main", "booster-tower", "chilled-water", "series-and-parallel"])
def test_the_tree_of_paths_holds_the_run_to_every_node(networks, name):
    result = netpump.solve(netpump.load(networks / f"{name}.yaml"))
    data, runs = path_data(assessment_of(result), {}), assessment_of(result).findings.runs
    for node in range(len(data["nodes"])):
        links, at = [], node
        while (feed := data["nodes"][at][3]) != NONE:
            links.insert(0, feed)
            at = sum(data["links"][feed][3:5]) - at
        assert links == runs.to_node(node).links


def test_the_data_grows_with_the_network_and_not_with_its_square():
    def size(count):
        net = netpump.Network()
        net.add_tank("0", elevation="90 m")
        for i in range(1, count):
            net.add_outlet(str(i), flow="0.01 L/s")
            net.add_pipe(f"p{i}", str(i - 1), str(i), length="5 m", size="DN100")
        return len(json.dumps(path_data(assessment_of(netpump.solve(net)), {})))

    assert size(600) < 2.2 * size(300)


@pytest.mark.parametrize("count", [2, 9])
def test_a_wide_table_keeps_every_cell_when_it_is_fitted_to_a4(count):
    columns = [Column(f"Heading-{i}", "m") for i in range(18)]
    rows = [[f"{row}.{i}" for i in range(18)] for row in range(count)]
    parts = fitted(Table("Wide", columns, rows))
    assert max(len(part.columns) for part in parts) <= 10
    shown = {cell for part in parts for row in [*part.rows, [each.heading for each in part.columns]] for cell in row}
    assert {cell for row in rows for cell in row} <= shown
