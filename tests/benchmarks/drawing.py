"""CPU time to draw solved networks as SVG, Graphviz's included: `python -m tests.benchmarks.drawing`."""

import os
import tempfile
from pathlib import Path

import netpump
from netpump.api.result import assessment_of
from netpump.views.diagram import write_diagram
from tests.views.diagram import made_up

SAMPLES = {
    "Booster tower": lambda: netpump.load(Path(__file__).parents[2] / "networks" / "booster-tower.yaml"),
    "Tower of 8 risers": lambda: made_up.tower(1, risers=8, floors=30),
    "Tower of 60 risers": lambda: made_up.tower(1, risers=60, floors=55),
    "Town with positions": lambda: made_up.town(1, side=100),
    "Town without positions": lambda: made_up.town(1, side=100, placed=False),
    "Looped grid": lambda: made_up.AWKWARD["looped grid"](10_000),
    "Star": lambda: made_up.star(2000),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, make in SAMPLES.items():
            result = netpump.solve(make())
            checks, before = len(result.checks), sum(os.times()[:4])
            write_diagram(assessment_of(result), Path(folder) / "diagram.svg", time_limit=600)
            print(f"{name:24}{len(result.nodes):7,} nodes{checks:7,} checks{sum(os.times()[:4]) - before:6.1f} s")
