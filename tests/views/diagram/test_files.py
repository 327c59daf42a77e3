import re
import sys
from xml.etree import ElementTree

import graphviz
import pytest
from PIL import Image

import netpump
from netpump.api.result import assessment_of
from netpump.model.resolve import resolve
from netpump.views.diagram import Unsolved, diagram_svg, fonts, render, write_diagram

SVG = "{http://www.w3.org/2000/svg}"
NAMES = ["L3:WC & <b>", "=1+1", "消火栓", "소화전", 'a\\nb"\\', "&amp;", "\\N"]


@pytest.fixture
def lift(networks):
    return netpump.solve(netpump.load(networks / "roof-tank.yaml"))


@pytest.fixture
def named():
    network = netpump.Network(title="<script>\x07</script>")
    network.add_tank("T", elevation="30 m")
    for name in NAMES:
        network.add_outlet(name, flow="5 L/min")
        network.add_pipe(name, "T", name, length="40 m", size="DN25")
    return netpump.solve(network)


def test_each_element_is_one_group_and_its_name_stays_text(named):
    svg, _ = diagram_svg(assessment_of(named))
    groups = {group.get("id"): group for group in ElementTree.fromstring(svg).iter(f"{SVG}g")}
    for i, name in enumerate(NAMES):
        for group in (groups[f"node-{i + 1}"], groups[f"link-{i}"]):
            assert group.find(f"{SVG}title").text == name
            assert group.find(f"{SVG}text").text.removesuffix(" (index)") == name
    assert "<script" not in svg


def test_graphviz_puts_each_shape_where_the_layout_did(lift):
    graph = netpump.draw(lift)
    assert isinstance(graph, graphviz.Digraph)
    given = {name: (float(x), float(y)) for name, x, y in re.findall(r'\t(n\d+) \[.*pos="(.*?),(.*?)"', graph.source)}
    lines = [line.split() for line in graph.pipe("plain", encoding="utf-8").splitlines()]
    placed = {line[1]: (72 * float(line[2]), 72 * float(line[3])) for line in lines if line[0] == "node"}
    assert len(given) == 4
    assert all(placed[name] == pytest.approx(given[name], abs=0.5) for name in given)


def test_a_digraph_renders_itself_with_no_dot_on_the_machine(lift, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert netpump.draw(lift).render("lift", tmp_path, format="pdf", cleanup=True) == str(tmp_path / "lift.pdf")
    assert [path.read_bytes()[:4] for path in tmp_path.iterdir()] == [b"%PDF"]


def test_a_png_has_ink_even_where_no_fonts_are_set_up(lift, tmp_path, monkeypatch):
    monkeypatch.setattr(render, "_FONT_SETTINGS", tmp_path / "absent")
    assert write_diagram(assessment_of(lift), tmp_path / "lift.PNG") == []
    with Image.open(tmp_path / "lift.PNG") as picture:
        assert picture.width > 1200
        assert picture.convert("L").getextrema()[0] < 40


def test_a_lacking_font_is_warned_of(named, tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_font_files", list)
    [note] = write_diagram(assessment_of(named), tmp_path / "named.svg")
    assert "火" in note
    assert "Noto Sans CJK" in note


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for dot is a shell script")
def test_the_machines_dot_is_the_fallback(lift, tmp_path, monkeypatch):
    (tmp_path / "dot").write_text('#!/bin/sh\necho "dot $1"\n')
    (tmp_path / "dot").chmod(0o755)
    monkeypatch.setattr(render, "_BUNDLED", "raise ImportError('libX11.so.6')")
    monkeypatch.setenv("PATH", str(tmp_path))
    write_diagram(assessment_of(lift), tmp_path / "lift.pdf")
    assert (tmp_path / "lift.pdf").read_text() == "dot -Tpdf\n"


def test_with_no_graphviz_the_dot_file_is_written_and_the_cure_named(lift, tmp_path, monkeypatch):
    monkeypatch.setattr(render, "_BUNDLED", "raise ImportError('libX11.so.6')")
    monkeypatch.setenv("PATH", "")
    [note] = write_diagram(assessment_of(lift), tmp_path / "lift.svg")
    assert [path.name for path in tmp_path.iterdir()] == ["lift.dot"]
    assert "libX11.so.6" in note
    assert "Install Graphviz" in note
    assert diagram_svg(assessment_of(lift))[0] == ""


def test_a_pipe_with_a_thousand_bends_is_rendered():
    network = netpump.Network()
    network.add_tank("T", position=(0, 0))
    network.add_junction("J", position=(1001, 0))
    network.add_pipe("p", "T", "J", length="9 m", size="DN50", vertices=[(x + 1, x % 2) for x in range(1000)])
    svg, notes = diagram_svg(Unsolved(resolve(network)))
    assert notes == []
    assert svg.partition('id="link-0"')[2].partition("/>")[0].count("L") == 1001
