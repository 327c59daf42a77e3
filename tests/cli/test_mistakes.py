"""Slips at the command line: each is refused, or is told what to do."""

import pytest

PUMPED = """
    tanks: {T: 0 m}
    junctions: {J: 0 m}
    outlets: {tap: {elevation: 5 m, flow: 2 L/s}}
    pipes: {riser: {from: J, to: tap, length: 10 m, size: DN50}}
    pumps: {P: {from: T, to: J, curve: P.csv}}
"""
CURVE = "flow (L/s),head (m)\n0,30\n2,26\n4,15\n"


@pytest.fixture
def yard(networks):
    return networks / "yard-ring-main.yaml"


@pytest.mark.parametrize("command", ["pump schedule -o", "simulate --csv", "study outages --csv"])
def test_a_curve_file_is_never_written_over(run, write, command):
    curve, file, (*words, flag) = write(CURVE, "P.csv"), write(PUMPED), command.split()
    done = run(*words, file, flag, curve)
    assert done.exit_code == 2 and "P.csv: is the input" in done.stderr
    assert curve.read_text("utf-8") == CURVE
    other = write("an earlier result", "out.csv")
    assert run(*words, file, flag, other).exit_code < 2 and "earlier" not in other.read_text("utf-8")


@pytest.mark.parametrize("table", ["pipes.csv", "Pattern.csv"])
def test_no_table_of_an_input_folder_is_written(run, yard, tmp_path, table):
    run("convert", yard, folder := tmp_path / "yard")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    done = run("hydrants", folder, "--csv", folder / table)
    assert done.exit_code == 2 and "a table of the input folder" in done.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    assert run("hydrants", folder, "--csv", folder / "hydrant-results.csv").exit_code == 0


@pytest.mark.parametrize("command", ["hydrants", "simulate", "study scenarios"])
def test_csv_is_not_written_under_another_ending(run, write, yard, command):
    workbook = write("a workbook", "out.xlsx")
    done = run(*command.split(), yard, "--csv", workbook)
    assert done.exit_code == 2 and "--csv writes a .csv file" in done.stderr
    assert workbook.read_text("utf-8") == "a workbook"


def test_a_unit_after_a_space_is_told_to_go_in_quotes(run, yard):
    for done in (run("solve", yard, "--set", "south.length=40", "m"), run("demand", "booster-pumps", "450", "L/min")):
        assert done.exit_code == 2 and "extra argument" in done.stderr and "in quotes" in done.stderr


def test_a_misspelt_calculator_is_named_whatever_follows_it(run):
    done = run("demand", "dwelings", "20")
    assert done.exit_code == 2 and "did you mean 'dwellings'?" in done.stderr


@pytest.mark.parametrize(
    ("command", "flag", "value"),
    [
        ("pump system-curve", "--flows", "1 2 3"),
        ("size", "--min-size", "wide"),
        ("size", "--skip-size", "wide"),
        ("hydrants", "--min-pressure", "2"),
        ("simulate", "--duration", "soon"),
        ("study scenarios", "--show", "nowhere"),
    ],
)
def test_a_faulty_option_is_named_as_it_was_typed(run, yard, command, flag, value):
    done = run(*command.split(), yard, flag, value)
    assert done.exit_code == 2 and done.stderr.startswith(f"{flag}: ")


@pytest.mark.parametrize(("name", "said"), [("", "NAME is empty"), (".yaml", "NAME is empty"), ("x.xlsx", "convert")])
def test_new_refuses_no_name_and_another_format(run, tmp_path, monkeypatch, name, said):
    monkeypatch.chdir(tmp_path)
    done = run("new", name)
    assert done.exit_code == 2 and said in done.stderr and not list(tmp_path.iterdir())


@pytest.mark.parametrize("example", [(), ("--example", "tower-30"), ("--example", "booster-tower")])
def test_the_command_that_new_names_next_runs(run, tmp_path, monkeypatch, example):
    monkeypatch.chdir(tmp_path)
    assert run(*run("new", "v1.2", *example).stdout.partition("Next: netpump ")[2].split()).exit_code == 0


def test_a_comparison_refuses_auto_sizes_unless_a_case_gives_them(run, networks, yard):
    tower = networks / "tower-30.yaml"
    for done in (run("study", "scenarios", tower), run("study", "sweep", tower, "--vary", "units", "si; us")):
        assert done.exit_code == 2 and "`netpump size` chooses sizes" in done.stderr
    assert run("study", "sweep", yard, "--set", "south.size=auto", "--vary", "south.size", "DN80; DN100").exit_code == 0


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("south.fittings={strainer: 1}", "'strainer'; write it as equipment, add it under catalogue.fittings"),
        ("south.fittings={gate-vlave: 1}", "did you mean 'gate-valve'?"),
        ("south.size=", "`size: auto` leaves it for `netpump size`"),
    ],
)
def test_a_faulty_pipe_is_told_its_way_out(run, yard, change, said):
    done = run("solve", yard, "--set", change)
    assert done.exit_code == 2 and said in done.stderr


def test_one_check_is_spoken_of_in_the_singular(run, write):
    text = """
        junctions: {J: 0 m}
        outlets: {tap: {flow: 1 L/s}}
        pipes: {p: {from: J, to: tap, length: 1 m, size: DN25}}
    """
    assert run("solve", write(text)).stdout.startswith("FAIL: the one check fails")
