import pytest
from pytest import approx

import netpump
from netpump import select
from netpump.design.pumps.generic_range import generic_range

WEIGHT = 998.2061 * 9.80665
CSV = "Q (L/s),H (m),Eff (%)\n0,{},0\n4,{},65\n8,{},55\n"


@pytest.fixture
def catalogue(parabola):
    """For a duty of 10 L/s at 20 m."""
    return {
        "large": {"curve": parabola(40, 20, impeller="200 mm")},
        "right": {"curve": parabola(28, 20, impeller="170 mm")},
        "wasteful": {"curve": parabola(28, 20, efficiency=60)},
        "narrow": {"curve": parabola(28, 10, efficiency=68)},
        "low": {"curve": parabola(15, 20)},
        "tiny": {"curve": parabola(8, 2)},
        "thirsty": {"curve": parabola(28, 20), "npshr": "9.8 m"},
        "huge": {"curve": parabola(200, 60)},
    }


def test_candidates_are_solved_on_the_network_and_ranked_by_power(lift, catalogue):
    selection = select(lift(design_flow="10 L/s"), catalogue)
    sets = [(each.name, each.count, each.arrangement) for each in selection.candidates]
    assert sets == [
        ("right", 1, "parallel"),
        ("narrow", 2, "parallel"),
        ("low", 2, "series"),
        ("wasteful", 1, "parallel"),
        ("large", 1, "parallel"),
    ]
    best, flow = selection.candidates[0], (18 / 0.17) ** 0.5
    head = 10 + flow**2 / 10
    assert (best.flow.m_as("L/s"), best.head.m_as("m"), best.best_efficiency_ratio) == approx((flow, head, flow / 10))
    assert best.shaft_power.m_as("W") == approx(WEIGHT * flow / 1000 * head / 0.7)
    assert (best.speed_ratio, best.standby, best.motor.m_as("kW")) == (1, 1, 3.7)


def test_every_rejection_has_its_reason(lift, catalogue):
    reasons = {each.name: each.reason for each in select(lift(design_flow="10 L/s"), catalogue).rejected}
    assert reasons.keys() == {"tiny", "thirsty", "huge"}
    assert "too small" in reasons["tiny"] and "npsh" in reasons["thirsty"] and "too strong" in reasons["huge"]


@pytest.mark.parametrize("adjust", ["speed", "trim"])
def test_an_adjusted_pump_meets_the_duty_and_no_more(lift, catalogue, adjust):
    network = lift(design_flow="10 L/s")
    selection = select(network, catalogue, adjust=adjust, count=1)
    large = next(each for each in selection.candidates if each.name == "large")
    assert large.speed_ratio * large.trim_ratio == approx(0.75**0.5 if adjust == "speed" else 174 / 200)
    solved = netpump.solve(network.with_changes(selection.changes("large")))
    assert solved.ok and solved.pumps["P1"].flow.m_as("L/s") == approx(10, rel=0.01)


def test_terminals_are_balanced_for_the_trial(networks, parabola):
    network = netpump.load(networks / "chilled-water.yaml")
    duty = netpump.duty(network).pumps["CHWP"].head.m_as("m")
    curves = {f"{share}": {"curve": parabola(duty * share * 4 / 3, 10)} for share in (1.01, 0.99)}
    selection = select(network, curves, count=1)
    assert [each.name for each in selection.candidates] == ["1.01"]


def test_an_inverter_is_tried_where_no_fixed_speed_passes(networks, parabola):
    network, curves = netpump.load(networks / "booster-tower.yaml"), {"A": {"curve": parabola(90, 6)}}
    assert "max-pressure" in select(network, curves, adjust="none").rejected[0].reason
    selection = select(network, curves)
    assert selection.candidates[0].count == 2 and any("inverter" in note for note in selection.notes)
    assert netpump.solve(network.with_changes(selection.changes())).ok


def test_pumps_that_share_a_duty_take_the_same_product(lift, catalogue):
    network = lift(design_flow="5 L/s")
    network.add_pump("P2", "low", "header")
    selection = select(network, {"narrow": catalogue["narrow"]})
    pumps = netpump.solve(network.with_changes(selection.changes())).pumps
    assert [pumps[id].flow.m_as("L/s") for id in ("P1", "P2")] == approx([(18 / 0.17) ** 0.5 / 2] * 2)


def test_a_pump_with_no_duty_is_replaced_like_for_like(lift, parabola):
    selection = select(lift(curve=parabola(40, 20)), {"same": {"curve": parabola(40, 20)}})
    assert selection.flow.m_as("L/s") == approx(150**0.5) and selection.candidates[0].count == 1


def test_so_is_one_that_fills_a_tank_past_an_outlet(lift, parabola):
    network = lift(curve=parabola(40, 20))
    network.add_outlet("tap", flow="0.001 L/s")
    network.add_equipment("branch", "header", "tap", kv=10)
    assert select(network, {"same": {"curve": parabola(40, 20)}}).flow.m_as("L/s") == approx(150**0.5, rel=1e-3)


def test_a_folder_of_curves_and_a_yaml_catalogue(run, networks, write, tmp_path):
    (tmp_path / "curves").mkdir()
    write(CSV.format(42, 35, 20), "curves/A.csv")
    write(CSV.format(9, 7, 3), "curves/B.csv")
    listed = write("pumps:\n  A: {curve: curves/A.csv, npshr: 2 m}\n  B: {curve: curves/B.csv}", "pumps.yaml")
    for catalogue in (tmp_path / "curves", listed):
        done = run("select", networks / "roof-tank.yaml", "--catalogue", catalogue, "--json")
        (candidate,), (rejected,) = done.json["candidates"], done.json["rejected"]
        assert {"name", "count", "speed_ratio", "flow_m3s", "head_m", "efficiency", "shaft_power_w"} <= candidate.keys()
        assert (done.exit_code, candidate["name"], rejected["name"]) == (0, "A", "B")
    none = run("select", networks / "roof-tank.yaml", "--catalogue", tmp_path / "curves" / "B.csv")
    assert none.exit_code == 1 and "B: alone, too weak" in none.stdout
    assert run("select", networks / "roof-tank.yaml", "--catalogue", listed, "-o", listed).exit_code == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("pumps:\n  A: {curve: {flow: 2 1 L/s, head: 9 5 m}}", ":2: pump 'A': curve: flow must rise"),
        ("pumps:\n  A: {npshr: 2 m}", ":2: pump 'A': needs a 'curve'"),
        ("pumps:\n  A: {curve: {flow: 1 L/s, head: 9 m}, moter: 1 kW}", "did you mean 'motor'"),
        ("- a", "is not a catalogue"),
    ],
)
def test_a_faulty_catalogue_is_refused(run, networks, write, text, words):
    done = run("select", networks / "roof-tank.yaml", "--catalogue", write(text))
    assert done.exit_code == 2 and words in done.stderr


def test_the_generic_range_follows_the_jis_tables():
    curve = generic_range(50)["generic-100-20"]["curve"]
    best = curve["efficiency"].argmax()
    assert [curve[name][best].m for name in ("flow", "head", "efficiency")] == approx([60, 20, 65.5])


def test_the_generic_range_is_labelled_and_its_choice_can_be_written(run, networks, tmp_path):
    done = run("select", networks / "roof-tank.yaml", "-o", tmp_path / "chosen.yaml")
    assert done.exit_code == 0 and "no maker's product" in " ".join(done.stdout.split())
    assert max(map(len, done.stdout.splitlines())) <= 80
    solved = run("solve", tmp_path / "chosen.yaml", "--json")
    assert solved.exit_code == 0 and solved.json["pumps"]["lift-pump"]["flow_m3s"] >= 200 / 60000


def test_the_npsh_surplus_is_what_is_available_less_what_the_pump_requires(network):
    text = """
        fluid: {density: 1000 kg/m3, viscosity: 1 cSt, vapour_pressure: 2 kPa}
        tanks: {sump: 0 m, roof: 20 m}
        junctions: {J: 0 m}
        equipment: {riser: {from: J, to: roof, loss: 4 m, at_flow: 5 L/s}}
        pumps: {P: {from: sump, to: J, design_flow: 5 L/s}}
    """
    catalogue = {"made-up": {"curve": {"flow": "5 L/s", "head": "25 m"}, "npshr": "3 m"}}
    (candidate,) = select(network(text), catalogue=catalogue).to_dict()["candidates"]
    assert candidate["npsh_surplus_m"] == pytest.approx((101325 - 2000) / 9806.65 - 3)
