"""A type checker knows the keys of `Network` and its methods."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

import netpump
from netpump.model.elements import BY_KIND
from netpump.model.values.keys import keys_of

ROOT = Path(__file__).parents[2]
SCRIPT = """\
from netpump.model.network import Network
from netpump.units.registry import Q_

network = Network(method={"friction": "hazen-williams"}, defaults={"pipes": {"size": "DN50"}})
network.add_tank("roof", elevation=Q_(60, "ft").to("m"), position=(0, 1))
network.add_pipe("drop", "roof", "tap", length=2 * Q_(3, "m"), fittings={"elbow-90": 2}, c=120)
network.add_pump("P1", "a", "b", curve={"flow": "0 1 2 L/s", "head": Q_([9, 8, 5], "m")}, control="index-run")
network.add_pipe("a", "roof", "tap", lenght="3 m")  # wrong
network.add_pipe("b", "roof", "tap", length=3)  # wrong
network.add_tank("c", flow="1 L/s")  # wrong
Network(metod={})  # wrong
Network(method={"fricton": "hazen-williams"})  # wrong
length: str = Q_(3, "m")  # wrong
"""


def test_the_generated_file_is_current():
    generator = runpy.run_path(str(ROOT / "docs" / "key_types.py"))
    assert generator["TARGET"].read_text(encoding="utf-8") == generator["current"](), "run: python docs/key_types.py"


@pytest.mark.parametrize("kind", BY_KIND)
def test_every_kind_has_a_method_that_takes_its_keys(kind):
    (keys,) = get_args(get_type_hints(getattr(netpump.Network, f"add_{kind}"))["keys"])
    assert keys.__optional_keys__ == keys_of(BY_KIND[kind]).keys()


def test_the_package_says_that_it_is_typed():
    assert files("netpump").joinpath("py.typed").is_file()


def test_mypy_finds_the_wrong_lines_of_a_script_and_no_others(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "script.py").write_text(SCRIPT)
    # A copy of the lower packages alone, so that mypy need not read all of netpump.
    (stub := tmp_path / "netpump").mkdir()
    (stub / "__init__.pyi").touch()
    for package in ("model", "units", "files", "physics", "catalogue"):
        shutil.copytree(ROOT / "netpump" / package, stub / package)
    shutil.copy(ROOT / "netpump" / "errors.py", stub)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", f"--cache-dir={os.devnull}", "script.py"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    wrong = {number for number, line in enumerate(SCRIPT.splitlines(), start=1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"script.py:(\d+): error", report))) == wrong, report
