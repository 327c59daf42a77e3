"""What a drawing says. The figures of `LINE` follow by hand from its fixed flow and constant losses."""

import pytest

import netpump
from netpump.views.diagram.colours import round_edges
from netpump.views.diagram.shapes import ALARM, INK, Body, Text
from tests.views.diagram.geometry import by_id, drawing_of, sheet_text, words

LINE = """
    title: A line
    fluid: {density: 1000 kg/m3, viscosity: 1 cSt}
    mains: {town: {pressure: 5 bar}}
    junctions: {A: 0 m, B: 0 m}
    outlets:
      tap: {flow: 60 L/min, min_pressure: 2 bar}
      spare: {flow: 60 L/min, status: closed}
    equipment:
      meter: {from: town, to: A, loss: 1 bar}
      filter: {from: B, to: tap, loss: 1.5 bar}
    pipes:
      back: {from: B, to: A, length: 0 m, diameter: 20 mm}
      stub: {from: A, to: spare, length: 1 m, size: DN25, status: closed}
"""


def sheet(drawing):
    return [shape.text for shape in drawing.sheet if isinstance(shape, Text)]


def bodies(each, shape):
    return [body for body in each.symbol if isinstance(body, Body) and body.shape == shape]


def test_captions_give_size_flow_and_pressure(network):
    drawn = by_id(drawing_of(network(LINE)))
    assert words(drawn["back"]) == ["back", "Ø20 mm · 60.0 L/min"]
    assert words(drawn["A"]) == ["A", "4.00 bar"]
    assert words(drawn["tap"]) == ["tap (index)", "2.50 bar"]


def test_captions_are_chosen_and_follow_the_units(network):
    drawn = by_id(drawing_of(network(LINE, changes={"units": "us"}), labels="velocity,margin"))
    assert words(drawn["back"]) == ["10.44 ft/s"]
    assert words(drawn["tap"]) == ["margin 7.3 psi"]
    assert not any(each.caption for each in drawing_of(network(LINE), labels="none").elements)


def test_an_arrow_points_with_the_flow_however_the_pipe_is_written(network):
    drawn = by_id(drawing_of(network(LINE)))
    downstream = drawn["B"].symbol[0].at - drawn["A"].symbol[0].at
    [arrow] = bodies(drawn["back"], "triangle")
    assert (arrow.towards / downstream).real > 0


def test_the_index_run_is_heavy_and_a_shut_pipe_dashed(network):
    drawn = by_id(drawing_of(network(LINE), colour="none"))
    assert {id for id, each in drawn.items() if each.pipe and each.pipe.weight > 3} == {"meter", "back", "filter"}
    assert {id for id, each in drawn.items() if each.pipe and each.pipe.dashed} == {"stub"}
    assert "shut" in words(drawn["spare"])


def test_a_failure_is_marked_by_shape_and_words(network):
    drawing = drawing_of(network(LINE, changes={"tap.min_pressure": "3 bar", "limits.max_velocity": "3 m/s"}))
    drawn = by_id(drawing)
    assert words(drawn["tap"])[-2:] == ["FAIL min-pressure", "2.50 < 3.00 bar"]
    assert words(drawn["back"])[-2:] == ["FAIL velocity", "3.18 > 3.00 m/s"]
    assert drawn["tap"].symbol[-1].pen == ALARM
    assert bodies(drawn["back"], "diamond")
    assert any(text.startswith("FAIL: 2 of") for text in sheet(drawing))


def test_a_node_does_not_take_the_failure_of_a_link_with_its_id(network):
    drawing = drawing_of(network(LINE.replace("back:", "A:"), changes={"limits.max_velocity": "3 m/s"}))
    assert [each.element.kind for each in drawing.elements if "FAIL velocity" in words(each)] == ["pipe"]


def test_marks_replace_the_pressure(network):
    drawn = by_id(drawing_of(network(LINE), marks={"A": ("900 L/min", False), "B": ("fine", True)}))
    assert (words(drawn["A"]), words(drawn["B"])) == (["A", "900 L/min"], ["B", "fine"])
    assert (drawn["A"].symbol[-1].pen, drawn["B"].symbol[-1].pen) == (ALARM, INK)


def test_lower_pressure_is_darker(network):
    def lightness(id):
        red, green, blue = bytes.fromhex(drawn[id].symbol[0].fill[1:])
        return 0.3 * red + 0.59 * green + 0.11 * blue

    drawn = by_id(drawing_of(network(LINE)))
    assert lightness("tap") < lightness("A") == lightness("B")


@pytest.mark.parametrize(("low", "high"), [(0, 0), (-3, -3), (0.004, 0.0041), (-0.5, 131), (2e5, 9e5)])
def test_the_scale_spans_its_range_in_a_few_bands(low, high):
    edges = round_edges(low, high)
    assert edges[0] <= low <= high <= edges[-1]
    assert 2 <= len(edges) <= 8


def test_parallel_pumps_stand_apart_and_the_standby_looks_it(networks):
    pumps = bodies(by_id(drawing_of(netpump.load(networks / "booster-tower.yaml")))["booster"], "circle")
    assert (len({pump.at.real for pump in pumps}), len({pump.at.imag for pump in pumps})) == (1, 3)
    assert sorted(pump.dashed for pump in pumps) == [False, False, True]


def test_pumps_in_series_stand_in_line(networks):
    drawing = drawing_of(netpump.load(networks / "series-and-parallel.yaml", scenario="series"))
    first, second = bodies(by_id(drawing)["P1"], "circle")
    assert first.at.imag == second.at.imag


def test_the_legend_has_what_is_drawn_and_no_more(networks):
    texts = set(sheet(drawing_of(netpump.load(networks / "indoor-hydrants.yaml"))))
    assert {"Hydrant", "Tank", "Pump", "Check valve", "Index run", "Pressure, MPa", "Indoor hydrants"} <= texts
    assert not {"Sprinkler", "Reducing valve"} & texts


def test_only_a_part_is_drawn(network):
    assert set(by_id(drawing_of(network(LINE), index_run=True))) == {"town", "A", "B", "tap", "meter", "back", "filter"}
    drawn = by_id(drawing_of(network(LINE), around="tap", reach=1))
    assert set(drawn) == {"tap", "B", "filter"}
    assert words(drawn["B"])[-1] == "+1 not drawn"
    assert set(by_id(drawing_of(network(LINE), around="back", reach=0))) == {"A", "B", "back"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"around": 10}, "around is text"),
        ({"colour": "presure"}, "did you mean 'pressure'"),
        ({"labels": "name,flo"}, "did you mean 'flow'"),
        ({"labels": 3}, "unknown label"),
        ({"around": "tapp"}, "did you mean 'tap'"),
        ({"around": "tap", "reach": -1}, "0 or more"),
        ({"time_limit": float("nan")}, "0 or more"),
        ({"index_run": True, "around": "tap"}, "not both"),
    ],
)
def test_a_wrong_option_is_named(network, options, message):
    with pytest.raises(netpump.InputError, match=message):
        netpump.draw(netpump.solve(network(LINE)), **options)


def test_a_marked_node_keeps_the_elevation_that_the_title_block_relies_on(networks):
    drawing = drawing_of(netpump.load(networks / "yard-ring-main.yaml"), marks={"H-NE": ("short", False)})
    assert words(by_id(drawing)["H-NE"])[1:] == ["short", "EL 4.00 m"]
    assert {"Plan at the given positions; EL 0.00 m unless marked"} <= set(sheet(drawing))
    assert any(text.endswith("1 FAIL") for text in sheet(drawing))


def test_draw_takes_only_its_documented_options_and_only_by_name(network):
    for arguments, options in (((), {"marks": {}}), (("riser",), {})):
        with pytest.raises(TypeError):
            netpump.draw(network(LINE), *arguments, **options)


def test_a_long_name_keeps_its_end(network):
    name = "the tap in the accessible washroom beside the staff kitchen and the goods lift lobby on level 3"
    lines = words(by_id(drawing_of(network(LINE.replace("tap", name))))[name])
    assert lines[0].startswith("the tap") and lines[2].endswith("level 3 (index)")


def test_the_sheet_lists_the_worst_failure_first(network):
    changes = {"A.min_pressure": "4.1 bar", "B.min_pressure": "6 bar"}
    listed = [text.split()[0] for text in sheet(drawing_of(network(LINE, changes=changes))) if " short of " in text]
    assert listed == ["B", "A"]


def test_a_pump_that_cannot_lift_says_so_and_its_warning_is_on_the_sheet(networks):
    drawing = drawing_of(netpump.load(networks / "series-and-parallel.yaml", changes={"P1.speed": "10 %"}))
    assert "delivers nothing" in words(by_id(drawing)["P1"])
    assert "Warning: P1 delivers nothing" in sheet_text(drawing)
