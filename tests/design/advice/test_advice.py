import copy
import pickle
import shlex

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import netpump
from netpump import advise
from netpump.api.result import assessment_of
from netpump.design.advice import adviser
from tests import sketches

LINE = """
    method: {friction: hazen-williams}
    tanks: {tank: {level: 1 m}}
    junctions: {header: 0 m, mid: 0 m, reduced: 0 m}
    outlets:
      far: {flow: 200 L/min, min_pressure: 25 m}
      near: {flow: 50 L/min, min_pressure: 1.5 bar, max_pressure: 2.5 bar}
    pumps: {P: {from: tank, to: header, curve: {flow: 250 L/min, head: 40 m}}}
    valves: {low zone: {from: header, to: reduced, type: pressure-reducing, setting: 2 bar}}
    pipes:
      short: {from: header, to: mid, length: 2 m, size: DN50, material: sgp}
      long: {from: mid, to: far, length: 100 m, size: DN50, material: sgp}
      spur: {from: reduced, to: near, length: 1 m, size: DN50, material: sgp}
"""


def advised(network, changes):
    return advise(netpump.solve(network(LINE, changes=changes)))


def loss(bore):
    return 10.667 * 100 * (200 / 6e4) ** 1.852 / (100**1.852 * bore**4.871)


def test_nothing_is_solved_when_every_check_passes(network, monkeypatch):
    monkeypatch.setattr(adviser, "Adviser", None)
    assert advised(network, {}).to_dict() == {"advice": []}


def test_the_pipe_that_loses_most_gains_what_the_formula_says(network):
    result = netpump.solve(network(LINE, changes={"far.min_pressure": "34 m"}))
    by_path = {path: each for each in advise(result).suggestions for path in each.changes}
    assert (by_path["long.size"].changes, by_path["long.size"].ok) == ({"long.size": "DN65"}, True)
    gain = by_path["long.size"].value - result.nodes["far"].pressure.m
    assert gain == pytest.approx((loss(0.0529) - loss(0.0679)) * 998.2 * 9.80665, rel=1e-3)
    assert "short.size" not in by_path
    assert "over its rated speed" in by_path["P.speed"].message


@pytest.mark.parametrize(
    ("changes", "check", "best"),
    [
        ({"low zone.setting": "3.04 bar"}, ("max-pressure", "near"), {"low zone.setting": "2.5 bar"}),
        ({"low zone.setting": "1 bar"}, ("min-pressure", "near"), {"low zone.setting": "1.6 bar"}),
        ({"long.status": "closed"}, ("unsupplied", "far"), {"long.status": "open"}),
        ({"spur.size": "DN15", "limits.max_velocity": "2 m/s"}, ("velocity", "spur"), {"spur.size": "DN25"}),
        ({"P.control": {"pressure": "3 bar"}}, ("min-pressure", "far"), {"P.control.pressure": "3.4 bar"}),
        ({"P.motor": "1.5 kW", "P.efficiency": "60 %"}, ("motor", "P"), {"P.motor": "3.7 kW"}),
    ],
)
def test_the_best_change(network, changes, check, best):
    assert next(each for each in advised(network, changes).suggestions if (each.kind, each.id) == check).changes == best


def test_it_says_what_a_change_breaks(network):
    advice = advised(network, {"far.min_pressure": "34 m", "header.max_pressure": "55 m"})
    speed = next(each for each in advice.suggestions if "P.speed" in each.changes)
    assert speed.breaks == [("max-pressure", "header")]
    assert "but then fails max-pressure at header" in speed.message
    assert advice.suggestions[0].breaks == []


@pytest.mark.parametrize("units", ["metric", "us", "jis"])
@pytest.mark.parametrize("fault", ["low zone.setting=1 bar", "long.size=DN40"])
def test_the_options_can_be_pasted(run, write, units, fault):
    command = ("solve", write(LINE), "--units", units, "--set", fault)
    best = run(*command, "--json").json["advice"][0]["message"]
    options = best[best.rindex("(--set") + 1 : -1]
    assert options in " ".join(run(*command).stdout.split())
    assert run(*command, *shlex.split(options)).exit_code == 0


def test_the_solves_are_bounded_in_a_large_network(network, monkeypatch):
    monkeypatch.setattr(adviser, "_SOLVES_TIMES_LINKS", 100)
    chain = """
        tanks: {N0: 20 m}
        pipes: {p37: {size: DN20}}
        repeat:
          - n: 1..60
            outlets: {N<n>: {flow: 3 L/min, min_pressure: 1 bar}}
            pipes: {p<n>: {from: N<n-1>, to: N<n>, length: 20 m, size: DN80}}
    """
    bounded = adviser.Adviser(assessment_of(netpump.solve(network(chain))))
    assert bounded.advice().suggestions[0].changes == {"p37.size": "DN25"}
    assert bounded.trials.solve_count <= 3


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_every_suggestion_does_what_it_says(seed):
    network = sketches.town(seed).network().with_changes({"limits": {"min_pressure": "2 bar", "max_velocity": "3 m/s"}})
    try:
        result = netpump.solve(network)
    except netpump.NoSolutionError:
        assume(False)
    failed = {(check.kind, check.id) for check in result.checks if not check.ok}
    for each in advise(result).suggestions[:4]:
        after = {(c.kind, c.id): c for c in netpump.solve(network.with_changes(each.changes)).checks}
        failing = {key for key, check in after.items() if not check.ok}
        assert (each.ok, set(each.breaks)) == ((each.kind, each.id) not in failing, failing - failed)
        assert each.value is None or each.value == pytest.approx(after[each.kind, each.id].value)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda advice: pickle.loads(pickle.dumps(advice))])
def test_advice_can_be_copied_and_pickled(network, duplicate):
    advice = advised(network, {"long.status": "closed"})
    other = duplicate(advice)
    assert other.suggestions == advice.suggestions
    assert other["unsupplied", "far"][0].startswith("opening long supplies far")


def test_only_a_result_is_advised_on(network):
    with pytest.raises(netpump.InputError, match="expected the Result"):
        advise(network(LINE))
