import json
import math
import re
import subprocess
import sys

import pytest
from pytest import approx

from netpump.cli import COMMANDS


def test_the_tower_worked_by_hand_from_its_printed_worksheet(run, networks):
    """Only the flows, bores, lengths and levels are taken from the page; every loss is worked out again."""
    page = run("duty", networks / "booster-tower.yaml").stdout
    rows = re.findall(r"^  \S+ +([\d.]+) +DN\d+ +[\d.]+ +([\d.]+) .*\n((?:    .*\n)+)", page, re.MULTILINE)
    losses = 0.0
    for flow, straight, details in rows:
        details, flow = " ".join(details.split()), float(flow) / 60000
        bore, c = map(float, re.search(r"bore ([\d.]+) mm, C (\d+)", details).groups())
        length = float(straight) + sum(int(n) * float(m) for n, m in re.findall(r"(\d+) \S+ × ([\d.]+) m", details))
        k = sum(int(n) * float(each) for n, each in re.findall(r"(\d+) \S+ × K ([\d.]+)", details))
        losses += 10.667 * length * flow**1.852 / (c**1.852 * (bore / 1000) ** 4.871)
        losses += k * (flow / (math.pi * (bore / 2000) ** 2)) ** 2 / (2 * 9.80665)
    top, bottom = map(float, re.search(r"at (\S+) m − break-tank at (\S+) m", page).groups())
    assert len(rows) == 9
    assert float(rows[0][0]) == approx(19 * 72**0.67, abs=0.05)
    total = float(re.search(r"= Total head +([\d.]+)", page).group(1))
    assert top - bottom + losses + 2e5 / (998.2 * 9.80665) == approx(total, abs=0.005)


@pytest.mark.parametrize("command", ["solve", "duty"])
@pytest.mark.parametrize("units", ["metric", "si", "us", "jis"])
def test_every_sized_example_passes_within_80_columns(run, networks, command, units):
    for path in sorted(networks.glob("*.yaml")):
        if "size: auto" not in path.read_text(encoding="utf-8"):
            done = run(command, path, "--units", units)
            assert done.exit_code == 0, (path.name, done.output)
            assert done.stdout.startswith("NOT CALCULATED" if path.name == "sprinkler-tree.yaml" else "PASS")
            assert max(map(len, done.stdout.splitlines())) <= 80


@pytest.mark.parametrize("scenario", ["hot", "mountain"])
def test_the_suction_example_fails_as_its_comment_says(run, networks, scenario):
    done = run("solve", networks / "suction-lift.yaml", "--scenario", scenario)
    assert done.exit_code == 1
    assert done.stdout.index("FAIL") < done.stdout.index("operating point") < done.stdout.index("npsh: P1")


def test_the_series_example_wins_as_its_comment_says(run, networks):
    runs = (
        run("solve", networks / "series-and-parallel.yaml", "--scenario", s, "--json") for s in ("series", "parallel")
    )
    series, parallel = (done.json["pumps"]["P1"]["flow_m3s"] for done in runs)
    assert series > parallel


def test_json_is_si_whatever_the_units(run, networks):
    us, jis = (run("duty", networks / "roof-tank.yaml", "--json", "--units", units).json for units in ("us", "jis"))
    assert (us["nodes"], us["links"], us["pumps"]) == (jis["nodes"], jis["links"], jis["pumps"])
    assert us["pumps"]["lift-pump"]["flow_m3s"] == approx(200 / 60000)


def test_bad_input_gets_status_2_and_every_error_with_its_line(run, write):
    path = write("""
        tanks: {t: 10 m}
        outlets: {o: {flow: 5}}
        pipes: {p: {from: t, to: oo, lenght: 3 m, size: DN50}}
    """)
    done = run("solve", path)
    assert (done.exit_code, done.stdout) == (2, "")
    for line, words in ((2, "5 needs a unit"), (3, "did you mean 'length'"), (3, "did you mean 'o'")):
        assert re.search(rf"{re.escape(str(path))}:{line}: .*{words}", done.stderr)


def test_no_solution_gets_status_3_and_no_numbers(run, write):
    done = run("solve", write("tanks: {a: 10 m, b: 0 m}\nvalves: {short-cut: {from: a, to: b, type: check}}"), "--json")
    assert (done.exit_code, done.stdout) == (3, "")
    assert "short-cut" in done.stderr


def test_a_picture_never_replaces_the_input(run, write):
    path = write("tanks: {t: 0 m}", "plan.dot")
    assert run("solve", path, "--draw", path).exit_code == 2
    assert path.read_text(encoding="utf-8") == "tanks: {t: 0 m}"


def test_help_lists_every_command_without_loading_numpy():
    script = "import sys, json, netpump.cli as c\ntry: c.main()\nfinally: print(json.dumps(list(sys.modules)))"
    *text, modules = subprocess.run(
        [sys.executable, "-c", script, "--help"], capture_output=True, text=True
    ).stdout.splitlines()
    assert set(COMMANDS) <= {line.split()[0] for line in text if line}
    assert {"numpy", "pint", "networkx", "yaml"}.isdisjoint(json.loads(modules))
