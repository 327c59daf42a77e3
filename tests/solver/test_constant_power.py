"""A pump of constant power has no shut-off head, so with no way out it must set no pressure."""

from math import nan

import pytest

import netpump
from netpump.model.resolve import resolve
from netpump.solver.laws import shut_off_head
from netpump.solver.state import CLOSED
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.system import System

PIPE = "\n[PIPES]\n1 J K 10 100 100"


@pytest.mark.parametrize(
    ("links", "head_beyond"),
    [
        ("P R J POWER 2" + PIPE, nan),
        ("P J R POWER 2" + PIPE, nan),
        ("P R J POWER 2\nQ R J POWER 3" + PIPE, nan),
        ("P R J POWER 2\nQ J K POWER 3", nan),
        ("P R J POWER 2\n[VALVES]\nV J K 100 PRV 30", nan),
        # The second pump holds the first shut, until it is stopped itself.
        ("P R J POWER 2\nQ S J POWER 3" + PIPE + "\n[RESERVOIRS]\nS 20", nan),
        # A pump with a curve does set the head: 4/3 of its one point, as in EPANET.
        ("P R J POWER 2\nQ R J HEAD C" + PIPE + "\n[CURVES]\nC 10 30", 40),
    ],
)
def test_with_no_way_out_it_is_closed_and_has_no_head(links, head_beyond, write):
    text = f"[JUNCTIONS]\nJ 0 0\nK 0 0\n[RESERVOIRS]\nR 0\n[PUMPS]\n{links}\n[OPTIONS]\nUnits LPS\n"
    system = System(resolve(netpump.load(write(text, "dead-end.inp"))))
    conditions, pump = system.conditions(), system.link_at["P"]
    state = SteadySolver(system).solve(conditions)
    assert state.status[pump] == CLOSED
    assert shut_off_head(conditions.curves[pump]) is None
    heads = [state.head[system.node_at[id]] for id in "JK"]
    assert heads == pytest.approx([head_beyond] * 2, abs=1e-3, nan_ok=True)
