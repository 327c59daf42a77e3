"""A network in which nothing flows is never called PASS, and keeps the exit status of a pass."""

import openpyxl
import pytest

import netpump

SHUT = """
    mains: {town: {pressure: 4 bar}}
    outlets: {tap: {flow: 1 L/s, status: closed}}
    pipes: {pipe: {from: town, to: tap, length: 10 m, size: DN25}}
    limits: {max_velocity: 3 m/s}
"""
COMMANDS = [["solve"], ["duty"], ["simulate"], ["study", "scenarios"], ["study", "outages"]]


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_each_command_says_so_in_its_text_and_its_json(run, write, command):
    path = write(SHUT)
    shown, answer = run(*command, path), run(*command, path, "--json").json
    assert (shown.exit_code, answer["ok"], answer["verdict"]) == (0, True, "not-calculated")
    assert shown.stdout.startswith("NOT CALCULATED")
    assert "PASS" not in shown.stdout
    assert run(*command, path, "--json", "--set", "tap.status=open").json["verdict"] != "not-calculated"


@pytest.mark.parametrize(("command", "name"), [("draw", "a.svg"), ("report", "a.html"), ("report", "a.xlsx")])
def test_no_drawing_or_report_calls_it_a_pass(run, write, tmp_path, command, name):
    done = run(command, write(SHUT), "-o", out := tmp_path / name)
    if out.suffix == ".xlsx":
        text = " ".join(str(cell.value) for sheet in openpyxl.load_workbook(out) for row in sheet for cell in row)
    else:
        text = out.read_text(encoding="utf-8")
    assert "NOT CALCULATED" in text
    assert "PASS" not in text + done.stdout


def test_a_study_counts_only_the_cases_in_which_something_flows(run, write):
    shown = run("study", "scenarios", write(SHUT + "    scenarios: {open: {tap.status: open}}\n")).stdout
    assert shown.startswith("PASS: 1 of 2 cases; the rest are not calculated")


def test_a_check_that_fails_at_rest_still_fails(network):
    result = netpump.solve(network(SHUT, changes={"tap.max_pressure": "3 bar"}))
    assert (result.ok, result.verdict) == (False, "fail")
    assert "not calculated" in repr(netpump.solve(network(SHUT)))
