import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import netpump
from netpump import size
from tests.design.sizing import layouts

SGP = {"DN15": 16.1, "DN20": 21.6, "DN25": 27.6, "DN32": 35.7, "DN40": 41.6, "DN50": 52.9, "DN65": 67.9, "DN80": 80.7}
LINE = """
    method: {friction: hazen-williams}
    limits: {max_velocity: 2 m/s}
    tanks: {tank: {elevation: 100 m}}
    outlets: {tap: {flow: 200 L/min}}
    pipes: {line: {from: tank, to: tap, length: 100 m, material: sgp, size: auto}}
"""
RING = """
    limits: {max_velocity: 2 m/s, min_pressure: 2 bar}
    defaults: {pipes: {size: auto, length: 50 m, material: sgp}}
    tanks: {tank: 40 m}
    junctions: {A: 0 m}
    outlets: {B: {flow: 300 L/min}, C: {flow: 300 L/min}}
    pipes: {feed: {from: tank, to: A}, left: {from: A, to: B}, right: {from: A, to: C}, tie: {from: B, to: C}}
    scenarios: {burst: {left.status: closed}}
"""


def gradient(flow, label):
    return 10.667 * flow**1.852 / (100**1.852 * (SGP[label] / 1000) ** 4.871)


def sizes(design):
    return {id: pipe.size for id, pipe in design.pipes.items()}


@pytest.mark.parametrize("litres", [10, 24, 25, 100, 263, 264, 600])
def test_velocity_gives_the_first_bore_that_is_large_enough(network, litres):
    wanted = next(label for label, bore in SGP.items() if litres / 6e4 / (math.pi / 4 * (bore / 1000) ** 2) <= 2)
    assert sizes(size(network(LINE, changes={"tap.flow": f"{litres} L/min"}))) == {"line": wanted}


@pytest.mark.parametrize("limit", [0.02, 0.05, 0.3])
def test_gradient_alone(network, limit):
    design = size(network(LINE, changes={"limits.max_velocity": None, "limits.max_gradient": f"{limit} m/m"}))
    assert design.pipes["line"].size == next(label for label in SGP if gradient(200 / 6e4, label) <= limit)
    assert design.pipes["line"].governed_by == "gradient"


@pytest.mark.parametrize("spare", [1.5, 3, 8])
def test_a_given_head_is_spent_and_not_overspent(network, spare):
    pipe = size(network(LINE, changes={"tap.min_pressure": f"{100 - spare} m"})).pipes["line"]
    assert pipe.size == next(label for label in SGP if 100 * gradient(200 / 6e4, label) <= spare)
    assert (pipe.governed_by, pipe.at) == ("min-pressure", "tap")


def test_with_no_limit_the_default_is_stated_and_written(network):
    design = size(network(LINE, changes={"limits.max_velocity": None}))
    assert sizes(design) == {"line": "DN50"}
    assert "2.00 m/s is taken" in design.notes[0]
    assert not netpump.solve(design.network.with_changes({"line.size": "DN40"})).ok


def test_the_default_velocity_does_not_fail_a_given_pipe(network):
    design = size(network(RING, changes={"limits.max_velocity": None, "feed.size": "DN65"}))
    assert "feed" not in design.pipes
    assert "these are given, and faster: feed" in design.notes[0]


def test_least_and_skipped_sizes(network):
    trickle = network(LINE, changes={"tap.flow": "1 L/min", "line.material": "steel"})
    assert [size(trickle, min_size=least).pipes["line"].size for least in (None, "DN6", "1 in")] == [
        "DN15",
        "DN6",
        "DN25",
    ]
    assert sizes(size(network(LINE), skip_sizes=["DN50", "2-1/2 in"])) == {"line": "DN80"}
    with pytest.raises(netpump.InputError, match="no size left"):
        size(network(LINE), min_size="DN600")


def test_a_bore_gives_way_to_its_own_auto_but_not_to_the_defaults(network):
    assert sizes(size(network(LINE, changes={"line.diameter": "300 mm"}))) == {"line": "DN50"}
    assert "feed" not in size(network(RING, changes={"feed.diameter": "300 mm"})).pipes


def test_the_network_given_is_left_alone(network):
    given = network(RING)
    size(given)
    assert {keys["size"] for keys in layouts.pipes_of(given).values()} == {"auto"}


def test_a_ring_cut_to_a_thread_is_pointed_out_and_a_scenario_keeps_it(network):
    design = size(network(RING))
    assert sizes(design) == {"feed": "DN80", "left": "DN65", "right": "DN65", "tie": "DN15"}
    assert "no second way round" in design.notes[-2]
    assert "fails in scenario burst" in design.notes[-1]
    design = size(network(RING), all_scenarios=True)
    assert (sizes(design)["right"], sizes(design)["tie"]) == ("DN80", "DN65")
    assert netpump.solve(design.network.with_scenario("burst")).ok


def test_idle_pipes_are_sized_for_what_they_would_carry(network):
    design = size(
        network("""
            defaults: {pipes: {size: auto, length: 5 m, material: sgp}}
            tanks: {tank: {level: 2 m}}
            junctions: {a: 0 m, b: 0 m, header: 0 m}
            outlets: {open: {flow: 400 L/min, min_pressure: 2 bar}, shut: {flow: 130 L/min, status: closed}}
            pumps: {duty: {from: tank, to: a}, standby: {from: tank, to: b, status: closed}}
            pipes:
              from-duty: {from: a, to: header}
              from-standby: {from: b, to: header}
              to-open: {from: header, to: open}
              to-shut: {from: header, to: shut}
        """)
    )
    assert sizes(design) == {"from-duty": "DN65", "from-standby": "DN65", "to-open": "DN65", "to-shut": "DN40"}
    assert design.pipes["to-shut"].governed_by == "no-flow"


def test_a_fitting_takes_the_size_of_its_pipe(network):
    text = LINE.replace("to: tap,", "to: J,") + "    junctions: {J: 0 m}\n"
    text += "    fittings: {bend: {from: J, to: tap, type: elbow-90, material: sgp, size: auto}}"
    assert sizes(size(network(text, changes={"tap.min_pressure": "98 m"}))) == {"line": "DN80", "bend": "DN80"}


def test_a_flow_that_nothing_sets_is_refused(network):
    text = LINE.replace("outlets: {tap: {flow: 200 L/min}}", "").replace("100 m}}\n", "100 m}, tap: 0 m}\n", 1)
    with pytest.raises(netpump.InputError, match="nothing says how much line must carry"):
        size(network(text))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"tap.min_pressure": "112 m"}, r"(?s)min-pressure: tap has.*a booster that adds 12\.0\d m"),
        ({"tap.flow": "20000 L/min"}, "sgp has no size large enough"),
        ({"limits.min_velocity": "1.8 m/s"}, "min_velocity"),
        ({"line.size": "DN25"}, "The size of line is given"),
    ],
)
def test_no_design_names_the_conflict(network, changes, said):
    with pytest.raises(netpump.NoSolutionError, match=said):
        size(network(LINE, changes=changes))


def test_screening_in_a_large_ring_main_leaves_no_pipe_too_large(monkeypatch, network):
    monkeypatch.setattr("netpump.design.sizing.forecast._MAX_LINKS_SOLVED_SINGLY", 0)
    ladder = network("""
        limits: {max_velocity: 2 m/s, min_pressure: 2 bar}
        defaults: {pipes: {size: auto, length: 80 m}, outlets: {flow: 40 L/min}}
        tanks: {A0: 32 m, B0: 31 m}
        repeat:
          - n: 1..8
            outlets: {A<n>: {}, B<n>: {}}
            pipes: {a<n>: {from: A<n-1>, to: A<n>}, b<n>: {from: B<n-1>, to: B<n>}, c<n>: {from: A<n>, to: B<n>}}
    """)
    assert layouts.could_be_smaller(size(ladder)) == []


@settings(max_examples=6)
@given(st.integers(0, 10**6))
def test_where_a_design_is_known_one_is_found_and_no_pipe_could_be_smaller(seed):
    assume(network := layouts.with_known_design(seed))
    assert layouts.could_be_smaller(size(network)) == []
