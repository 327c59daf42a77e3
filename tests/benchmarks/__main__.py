"""netpump beside its peers, in one run: `python -m tests.benchmarks [PART ...]`. It fails if an answer disagrees."""

import importlib.util
import json
import logging
import math
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import netpump
from tests.benchmarks import samples
from tests.benchmarks.peers import Epanet, Pandapipes, wntr_heads
from tests.plants.generator import large_plant
from tests.plants.properties import network

HERE = Path(__file__).parent
NETPUMP = [sys.executable, "-m", "netpump"]
WATER = 0.4333 * 6894.757 / 0.3048  # EPANET's pascals in a metre
disagreements = []


def race(*runners, seconds=3.0):
    """Each runner's least time and last answer. They take turns, so that a busy machine slows them alike."""
    best, answers, rounds, start = [math.inf] * len(runners), [None] * len(runners), 0, time.perf_counter()
    while rounds < 3 or time.perf_counter() - start < seconds:
        rounds += 1
        for i, runner in enumerate(runners):
            answers[i], before = None, time.perf_counter()
            answers[i] = runner()
            best[i] = min(best[i], time.perf_counter() - before)
    return best, answers


def report(work, peer, times, target=None, ours=None, theirs=None, share=0.001):
    """One row. Heads must agree within 5 mm and a `share` of their spread."""
    gap = ""
    if theirs:
        worst = max(abs(ours[id] - head) for id, head in theirs.items() if ours[id] is not None)
        gap = f"{1000 * worst:.1f} mm"
        if worst > 0.005 + share * (max(theirs.values()) - min(theirs.values())):
            disagreements.append(f"{work}: {peer} differs by {gap}")
    shown = [f"{1000 * each:.3g} ms" if each < 1 else f"{each:.3g} s" for each in times]
    print(f"| {work} | {peer} | {' | '.join(shown)} | {times[0] / times[1]:.2f} | {target or ''} | {gap} |", flush=True)


def heads(result):
    return {id: node["head_m"] for id, node in result.to_dict()["nodes"].items()}


def command(*arguments):
    done = subprocess.run(list(map(str, arguments)), capture_output=True, text=True)
    assert done.returncode in (0, 1) and "Traceback" not in done.stderr, done.stderr
    return done.stdout


def saved(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return Path(name).resolve()


def solver():
    real = Path(importlib.util.find_spec("wntr").origin).parent / "library" / "networks"
    jobs = [(f"a grid of {n:,}", samples.grid(n), target) for n, target in ((1000, 1.5), (10_000, 1.0), (100_000, 0.5))]
    jobs += [
        ("a building of 1,986", samples.building(), None),
        *((n, real / f"{n}.inp", None) for n in ("Net3", "ky4", "Net6")),
    ]
    for name, sample, target in jobs:
        path = sample if isinstance(sample, Path) else saved("solver.inp", sample.inp())
        ours, peer = netpump.Solver(netpump.load(path)), Epanet(path)
        times, (result, _) = race(ours.solve, peer.solve)
        report(f"Cold solve, {name}", "EPANET", times, target, heads(result), peer.heads())


def pandapipes():
    sample = samples.grid(10_000)
    ours = netpump.Solver(netpump.load(saved("darcy.inp", sample.inp("D-W"))))
    peer = Pandapipes(sample, samples.SOURCE, samples.SOURCE_HEAD)
    times, (result, _) = race(ours.solve, peer.solve)
    # Its friction factor is the laminar one plus Nikuradse's, a few percent from Swamee and Jain's.
    report("Cold solve, a grid of 10,000, Darcy", "pandapipes", times, None, heads(result), peer.heads(), share=0.15)


def loading():
    path = saved("loading.inp", samples.grid(10_000).inp())
    times, (result, theirs) = race(lambda: netpump.solve(netpump.load(path)), lambda: wntr_heads(path), seconds=10)
    report("Load an .inp and solve, 10,000", "WNTR", times, 0.5, heads(result), theirs)


def hydrants():
    path = saved("hydrants.inp", samples.grid(2500).inp())
    times, (ours, theirs) = race(
        lambda: command(*NETPUMP, "hydrants", path, "--flow", "30 L/s", "--json"),
        lambda: command(sys.executable, HERE / "peers.py", path, 30),
    )
    ours = {id: each["pressure_pa"] / WATER for id, each in json.loads(ours)["hydrants"].items()}
    report("`hydrants --flow`, 2,500 junctions", "A loop over EPANET", times, 1.0, ours, json.loads(theirs))


def commands():
    tower = HERE.parent.parent / "networks" / "booster-tower.yaml"
    (solving, helping, importing), _ = race(
        lambda: command(*NETPUMP, "solve", tower),
        lambda: command(*NETPUMP, "--help"),
        lambda: command(sys.executable, "-c", "import numpy, scipy.sparse, networkx, pint"),
        seconds=10,
    )
    report("`solve` on the tower", "The bare imports", (solving, importing), 2)
    report("`--help`", "The bare imports", (helping, importing), 0.3)


def duties():
    for name, sealed in (("a chilled-water plant", True), ("a water supply", False)):
        ten, one = (network(large_plant(pumps, sealed).file) for pumps in (10, 1))
        times, _ = race(lambda n=ten: netpump.duty(n).to_dict(), lambda n=one: netpump.duty(n).to_dict())
        report(f"Duties of 10 pumps, {name} of 2,000 pipes", "The same size with one pump", times, 10)


def growth():
    print("\n| Format | Stage | 10,000 nodes | 100,000 nodes | Ratio |\n|---|---|---|---|---|")
    peaks = {}
    for ending in ("inp", "yaml"):
        paths = [saved(f"{n}.{ending}", getattr(samples.grid(n), ending)()) for n in (10_000, 100_000)]
        runs = [[json.loads(command(sys.executable, HERE / "stages.py", path)) for path in paths] for _ in range(3)]
        for stage in runs[0][0]:
            small, large = (min(run[size][stage] for run in runs) for size in (0, 1))
            print(f"| .{ending} | {stage} | {small:.3f} s | {large:.2f} s | {large / small:.1f} |", flush=True)
        with subprocess.Popen([*NETPUMP, "solve", paths[1], "--json"], stdout=subprocess.DEVNULL) as job:
            peaks[ending] = os.wait4(job.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    for ending, peak in peaks.items():
        print(f"\nPeak memory of `solve --json` on 100,000 nodes in .{ending}: {peak / 1e6:.0f} MB")


def main():
    parts = {part.__name__: part for part in (solver, pandapipes, loading, hydrants, commands, duties, growth)}
    if unknown := set(sys.argv[1:]) - set(parts):
        return f"no part is named {', '.join(unknown)}; choose from {', '.join(parts)}"
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    print("| Work | Peer | netpump | Peer | Ratio | Target | Largest gap |\n|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or parts:
            parts[name]()
        os.chdir(HERE)
    return "\n".join(disagreements) or 0


sys.exit(main())
