"""Print the seconds that each stage of one whole job takes. It runs in a process of its own, as a user's job does."""

import json
import sys
import time

import netpump
from netpump.views.result.summary import result_text

times = {}


def timed(stage, work):
    start = time.perf_counter()
    made = work()
    times[stage] = time.perf_counter() - start
    return made


load, build = netpump.load, netpump.Solver
solver = timed("Loading", lambda: build(load(sys.argv[1])))
result = solver.solve()
timed("Paths", lambda: result.index_run)
timed("Checks", lambda: (result.checks, result.warnings))
timed("Output", lambda: (json.dumps(result.to_dict()), result_text(result._assessment)))
print(json.dumps(times))
