import copy
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netpump
from netpump import size
from tests.design.sizing import layouts

FILE = """\
# 給水: the user's own words
limits:
  max_velocity: 2 m/s   # by the code
  max_pressure: 4 bar
defaults:
  valves: {kv: 0.01}
tanks: {"roof: east": 90 m}
junctions:
  消火栓: 0 m  # the foot
outlets:
  a: {flow: 200 L/min}
  b: {flow: 20 L/min}
  c: {flow: 60 L/min}
pipes:
  drop:   # in block style
    from: "roof: east"
    to: 消火栓
    length: 90 m
    size: auto    # to be chosen

  01: &branch {from: 消火栓, to: a, length: 5 m, material: sgp, size: auto}
  02: {<<: *branch, to: b}
  03: {<<: *branch, to: c, size: DN80}  # given
# the end
"""


def test_only_the_choices_change_in_the_text(write, tmp_path):
    out = tmp_path / "out.yaml"
    assert size(netpump.load(write(FILE))).save(out) == []
    changed = (
        FILE.replace("size: auto    #", "size: DN65    #")
        .replace("to: 消火栓", "to: PRV-1-in")
        .replace("size: auto}", "size: DN50}")
        .replace("to: b}", "to: b, size: DN15}")
        .replace("the foot\n", "the foot\n  PRV-1-in: {elevation: 0 m}\n")
    )
    text = out.read_text(encoding="utf-8")
    assert text.startswith(changed)
    assert text.removeprefix(changed).split(", setting")[0].split() == [
        *("valves:", "PRV-1:", "{from:", "PRV-1-in,", "to:", "消火栓,", "type:", "pressure-reducing")
    ]
    assert netpump.solve(netpump.load(out)).ok


def test_windows_line_ends_stay(tmp_path):
    (source := tmp_path / "in.yaml").write_bytes(FILE.replace("\n", "\r\n").encode())
    size(netpump.load(source)).save(out := tmp_path / "out.yaml")
    assert out.read_bytes().count(b"\r\n") == out.read_bytes().count(b"\n")


def test_a_curve_file_is_still_found_from_another_folder(write, tmp_path):
    write("flow (L/min),head (m)\n0,40\n200,35\n400,20\n", "pump.csv")
    source = write("""
        tanks: {tank: {level: 1 m}}
        junctions: {J: 0 m}
        outlets: {tap: {flow: 200 L/min, min_pressure: 3 bar}}
        pumps: {P: {from: tank, to: J, curve: pump.csv}}  # kept
        pipes: {line: {from: J, to: tap, length: 100 m, size: auto}}
    """)
    (tmp_path / "issued").mkdir()
    size(netpump.load(source)).save(out := tmp_path / "issued" / "out.yaml")
    assert "curve: ../pump.csv}}  # kept" in out.read_text().replace('"', "")
    assert netpump.solve(netpump.load(out)).ok


def test_a_network_that_no_longer_matches_its_file_is_written_afresh(write, tmp_path):
    network = netpump.load(write(FILE))
    network.graph.remove_node("c")
    (note,) = size(network).save(out := tmp_path / "out.yaml")
    assert "without its comments" in note
    assert "c" not in netpump.load(out).graph


def test_a_design_that_has_been_spoiled_is_not_written(write, tmp_path):
    design = size(netpump.load(write(FILE)))
    layouts.pipes_of(design.network)["drop"]["size"] = "DN20"
    with pytest.raises(netpump.NoSolutionError, match="does not pass"):
        design.save(out := tmp_path / "out.yaml")
    assert not out.exists()


@settings(max_examples=6)
@given(st.integers(0, 10**6))
def test_whatever_is_written_passes(tmp_path_factory, seed):
    source, out = (tmp_path_factory.mktemp("sized") / name for name in ("in.yaml", "out.yaml"))
    netpump.save(layouts.tall(seed), source)
    assert size(netpump.load(source)).save(out) == []
    assert netpump.solve(netpump.load(out)).ok


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda design: pickle.loads(pickle.dumps(design))])
def test_a_copy_of_a_design_has_the_same_figures_and_writes_the_same_text(write, tmp_path, duplicate):
    design = size(netpump.load(write(FILE)))
    other = duplicate(design)
    assert isinstance(other, netpump.Design)
    assert other.to_dict() == design.to_dict()
    assert (other.pipes["01"].flow + design.pipes["02"].flow).m_as("L/min") == pytest.approx(220)
    assert other.result.nodes["a"].pressure == design.result.nodes["a"].pressure
    design.save(first := tmp_path / "first.yaml")
    other.save(second := tmp_path / "second.yaml")
    assert first.read_bytes() == second.read_bytes()
