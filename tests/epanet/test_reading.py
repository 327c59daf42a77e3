"""What an .inp file means, as EPANET has it, and what netpump makes of files as they really come."""

import pytest

import netpump
from tests.epanet.referee import answers, assert_agree, worst_tank_gap

BASE = """\
[JUNCTIONS]
A 5 0
B 4 3
C 2 2
D 3 0
[RESERVOIRS]
R 60
LOW 10
[TANKS]
T 30 3 1 6 12 0
[PIPES]
1 R A 400 200 110
2 B C 300 150 100 2
3 C T 900 100 120
4 D C 50 200 130
[VALVES]
V A B 150 PRV 40 1
[PUMPS]
P LOW D HEAD H
[CURVES]
H 10 35
[OPTIONS]
Units LPS
[TIMES]
Duration 10
"""


def changed(old="", new="", more=""):
    assert old in BASE
    return BASE.replace(old, new, 1) + more.replace(" | ", "\n")


MEANINGS = {
    "kPa in a heavy liquid": changed("PRV 40", "PRV 450", "[OPTIONS] | Pressure kPa | Specific Gravity 1.2"),
    "metres in a heavy liquid": changed(more="[OPTIONS] | Specific Gravity 1.2 | [EMITTERS] | B 0.5"),
    "psi in a metric file": changed("PRV 40", "PRV 55", "[OPTIONS] | Pressure psi | [EMITTERS] | B 0.5"),
    "pressure before units": "[OPTIONS]\nPressure bar\n" + changed("PRV 40", "PRV 3.9"),
    "a thick liquid": changed(more="[OPTIONS] | Headloss D-W | Viscosity 300"),
    "an absolute viscosity": changed(more="[OPTIONS] | Headloss D-W | Viscosity 0.0002"),
    "pattern 1 by default": changed(more="[PATTERNS] | 1 2.5 1 | 1 0.2"),
    "a default pattern that is missing": changed(more="[PATTERNS] | 1 2.5 | [OPTIONS] | Pattern X"),
    "a pattern offset": changed(more="[PATTERNS] | 1 1 3 0.2 | [TIMES] | Pattern Start 1:20"),
    "demands replace the junction's": changed(more="[DEMANDS] | B 7 | B 1 X ;fire | T 4 | [PATTERNS] | X 3"),
    "a reservoir's pattern": changed("R 60", "R 60 X", "[PATTERNS] | X 0.7 1"),
    "a tank with no diameter": changed("6 12 0", "6 0 0"),
    "a volume curve": changed("6 12 0", "6 12 0 VC", "[CURVES] | VC 0 0 | VC 3.1 50 | VC 7 2000"),
    "a volume curve with no diameter": changed("6 12 0", "6 0 0 VC", "[CURVES] | VC 0 0 | VC 3.1 50 | VC 7 2000"),
    "a full tank": changed("T 30 3", "T 30 6"),
    "a full tank that overflows": changed("T 30 3 1 6 12 0", "T 30 6 1 6 12 0 * YES"),
    "an empty tank": changed("T 30 3", "T 55 1"),
    "a pump's pattern": changed("HEAD H", "HEAD H SPEED 0.5 PATTERN X", "[PATTERNS] | X 1.2 0 | [STATUS] | P Closed"),
    "OPEN resets the speed": changed("HEAD H", "HEAD H SPEED 1.3", "[STATUS] | P Open"),
    "a control resets the speed": changed("HEAD H", "HEAD H SPEED 1.3", "[CONTROLS] | LINK P OPEN AT TIME 2"),
    "a lift above the first point": changed("H 10 35", "H 10 27\nH 20 15"),
    "a power curve down to negative head": changed("H 10 35", "H 0 50\nH 10 40\nH 30 -20"),
    "segments down to negative head": changed("H 10 35", "H 0 50\nH 10 40\nH 20 20\nH 30 -20"),
    "a valve set aside": changed(more="[STATUS] | V Open"),
    "a range of statuses": changed(more="[STATUS] | 3 4 Closed"),
    "a pressure switch at time 0": changed(more="[CONTROLS] | LINK P CLOSED IF NODE A ABOVE 20"),
    "a control on a reservoir": changed(more="[CONTROLS] | LINK P CLOSED IF NODE R ABOVE 1000"),
    "a disabled control": changed(more="[CONTROLS] | LINK P CLOSED AT TIME 1 DISABLED"),
    "rules by priority": changed(
        more="[RULES] | RULE a | IF SYSTEM TIME >= 2 | THEN VALVE V SETTING IS 30 | RULE b | IF TANK T FILLTIME < 4"
        " | OR LINK 2 FLOW < 1 | AND VALVE V STATUS NOT CLOSED | THEN VALVE V SETTING IS 33 | "
        "ELSE PUMP P SETTING IS 1.1 | "
        "PRIORITY 2 | RULE c | IF SYSTEM CLOCKTIME = 7:03 AM | AND SYSTEM DEMAND > 5 | THEN PIPE 3 STATUS IS CLOSED"
    ),
    "pressure-driven demand": changed(more="[OPTIONS] | Demand Model PDA | Minimum Pressure 10 | Required Pressure 70"),
    "leakage": changed(more="[LEAKAGE] | 2 30 0.5 | 3 10 0.2"),
}
# EPANET takes a tank with no diameter for a reservoir. Every other case must have a level to compare.
NO_LEVEL_MOVES = {"a tank with no diameter", "a volume curve with no diameter"}


@pytest.mark.parametrize("case", MEANINGS)
def test_a_file_means_what_it_means_in_epanet(case, write, tmp_path):
    path = write(MEANINGS[case], "net.inp")
    network = netpump.load(path)
    assert_agree(path, network)
    netpump.save(network, tmp_path / "back.inp")
    assert_agree(tmp_path / "back.inp", network)
    assert answers(path)[0].tanks == ([] if case in NO_LEVEL_MOVES else ["T"])
    if case not in NO_LEVEL_MOVES:
        simulation = netpump.simulate(network, "4 h" if "rules" not in case else None)
        assert worst_tank_gap(path, simulation) < 0.005
        assert worst_tank_gap(tmp_path / "back.inp", simulation) < 0.005


def test_a_constant_power_pump_in_a_metric_file_gives_its_true_power(write):
    text = "[JUNCTIONS]\nJ 0 20\n[RESERVOIRS]\nR 0\n[PUMPS]\nP R J POWER 10\n[OPTIONS]\nUnits LPS"
    assert netpump.solve(netpump.load(write(text, "p.inp"))).nodes["J"].head.m_as("m") == pytest.approx(51.01, abs=0.01)


def test_power_follows_an_efficiency_curve_and_the_speed_as_in_epanet(write):
    more = "[CURVES] | E 2 30 | E 12 70 | E 20 55 | [ENERGY] | Pump P Efficiency E | [OPTIONS] | Specific Gravity 1.1"
    path = write(changed("HEAD H", "HEAD H SPEED 1.2", more), "net.inp")
    power = netpump.simulate(netpump.load(path), "0 h").pumps["P"].power.m_as("W")
    assert power == pytest.approx([answers(path)[0].power["P"]], rel=5e-4)


def test_an_id_in_quotes_keeps_its_spaces(write, tmp_path):
    netpump.save(netpump.load(write(changed("4 D C", '"pipe 4" D C'), "a.inp")), tmp_path / "b.inp")
    assert netpump.load(tmp_path / "b.inp").graph.has_edge("D", "C", "pipe 4")


AS_THEY_COME = {
    "a byte-order mark": b"\xef\xbb\xbf" + BASE.encode(),
    "UTF-16": BASE.encode("utf-16"),
    "Latin-1": BASE.replace("A 5 0", "A 5 0 ;château d'eau").encode("latin-1"),
    "NUL padding": BASE.encode() + b"\0" * 500,
    "Ctrl-Z": BASE.encode() + b"\x1a left on the disk",
    "Ctrl-Z in a title": b"[TITLE]\nodd \x1a title\n" + BASE.encode(),
    "a stray CR in a comment": BASE.replace("A 5 0", "A 5 0 ;by the\rchurch gate").encode(),
    "old Mac line ends": BASE.replace("\n", "\r").encode(),
    "text before and after": f"Saved by a tool\n{BASE}[END]\n[PIPES]\nnot a pipe".encode(),
    "lower case": BASE.replace("[PIPES]", "[pipes]").replace("HEAD", "head").encode(),
    "a repeated section": BASE.replace("3 C T", "[REACTIONS]\n[PIPES]\n3 C T").encode(),
    "an unknown section": f"{BASE}[VENDOR]\nanything at all".encode(),
    "a version 1 pump": BASE.replace("HEAD H", "35 10").encode(),
    "options that name files": f"{BASE}[OPTIONS]\nHydraulics Save a.hyd\nMap m.map\n[REPORT]\nFile a.rpt".encode(),
}


@pytest.mark.parametrize("case", AS_THEY_COME)
def test_files_are_taken_as_they_come(case, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "odd.inp").write_bytes(AS_THEY_COME[case])
    network = netpump.load("odd.inp")
    netpump.save(network, "odd.yaml")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["odd.inp", "odd.yaml"]
    assert_agree(write(BASE, "plain.inp"), network)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("B 4 3", "B 4,5 3", 3, "write the decimal mark as a point"),
        ("B 4 3", "B nan 3", 3, "'nan' is not a number"),
        ("B 4 3", "B 4 3 X", 3, "no pattern is named 'X'"),
        ("LOW 10", "A 10", 8, "already taken"),
        ("T 30 3 1", "T 30 9 1", 10, "above its max_level"),
        ("2 B C 300", "2 B Z 300", 13, "no node is named 'Z'"),
        ("2 B C 300", "2 B B 300", 13, "to itself"),
        ("2 B C 300", "2 B C -3", 13, "length must be more than 0"),
        ("PRV", "XYZ", 17, "is not a type of valve"),
        ("HEAD H", "HEAD G", 19, "no curve is named 'G'"),
        ("H 10 35", "H 10 35\nH 20 40", 19, "the head must fall"),
        ("H 10 35", "H 10 x", 21, "'x' is not a number"),
        ("Units LPS", "Units pints", 23, "not a unit of flow"),
        ("Duration 10", "Duration 18 PM", 25, "is not a time"),
        ("Duration 10", "[CONTROLS]\nLINK Q OPEN AT TIME 1", 26, "no link is named 'Q'"),
        ("Duration 10", "[RULES]\nRULE 1\nTHEN PUMP P STATUS IS OPEN", 27, "out of place"),
    ],
)
def test_a_malformed_file_is_refused_with_its_line_and_cause(old, new, line, cause, write, run):
    done = run("solve", write(changed(old, new), "bad.inp"))
    assert done.exit_code == 2
    assert any(f"bad.inp:{line}: " in each and cause in each for each in done.stderr.splitlines()), done.stderr


def test_no_word_left_out_or_spoilt_makes_a_crash(write, tmp_path):
    text = MEANINGS["rules by priority"] + "\n[CONTROLS]\nLINK V 20 IF NODE T ABOVE 4\n[ENERGY]\nPump P Price 2\n"
    lines, outcomes = text.splitlines(), set()
    for i, line in enumerate(lines):
        for j in range(len(words := line.split())):
            spoilt = [words[:j], [*words[:j], ("-1", "x", "0", "1e30")[(i + j) % 4], *words[j + 1 :]]][(i + j // 2) % 2]
            try:
                netpump.solve(netpump.load(write("\n".join([*lines[:i], " ".join(spoilt), *lines[i + 1 :]]), "m.inp")))
                outcomes.add("solved")
            except netpump.NetpumpError:
                outcomes.add("refused")
    assert outcomes == {"solved", "refused"}
