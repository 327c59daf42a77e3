"""The solver inside another program: shared by threads, copied, and sent between processes."""

import copy
import multiprocessing
import pickle
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import netpump
from netpump.model.resolve import resolve
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.system import System


def grid(side):
    """A square of pipes, fed by a pump at one corner and through a reducing valve at the other."""
    network = netpump.Network()
    for x, y in product(range(side), repeat=2):
        network.add_outlet(f"{x}-{y}", flow="0.05 L/s", min_pressure="2 bar")
    for x, y in product(range(side), range(side - 1)):
        network.add_pipe(f"a{x}-{y}", f"{x}-{y}", f"{x}-{y + 1}", length="50 m", diameter="100 mm")
        network.add_pipe(f"b{x}-{y}", f"{y}-{x}", f"{y + 1}-{x}", length="50 m", diameter="100 mm")
    network.add_tank("sump")
    network.add_tank("hill", elevation="60 m")
    network.add_pump("P", "sump", "0-0", curve={"flow": "30 L/s", "head": "30 m"})
    network.add_valve("V", "hill", f"{side - 1}-{side - 1}", type="pressure-reducing", setting="2.8 bar")
    return network


@pytest.fixture
def threads():
    """Four threads that take turns often, so that any race shows."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(4) as pool:
        yield pool
    sys.setswitchinterval(interval)


def test_threads_that_share_a_solver_get_the_answer_of_one(threads):
    solver = netpump.Solver(grid(30))
    alone = solver.solve().to_dict()
    assert all(result.to_dict() == alone for result in threads.map(lambda _: solver.solve(), range(12)))


def test_threads_may_solve_different_conditions_at_once(threads):
    system = System(resolve(grid(12)))
    solver = SteadySolver(system)

    def heads(case):
        conditions = system.conditions()
        conditions.demand *= 1 + case / 10
        conditions.forward[case] = conditions.backward[case] = False
        conditions.laws = replace(conditions.laws, darcy=conditions.laws.darcy * (1 + case / 20))
        return solver.solve(conditions).head

    np.testing.assert_array_equal(list(threads.map(heads, range(48))), [heads(case) for case in range(48)])


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda original: pickle.loads(pickle.dumps(original))])
def test_a_solver_and_its_result_can_be_copied(clone):
    solver = netpump.Solver(grid(4))
    result = solver.solve()
    assert clone(solver).solve().to_dict() == result.to_dict()
    assert clone(result).to_dict() == result.to_dict()
    assert clone(result).links["P"].flow + result.links["V"].flow == result.links["P"].flow + result.links["V"].flow


def test_a_result_comes_back_from_another_process(networks):
    examples = [grid(4), netpump.load(networks / "roof-tank.yaml"), netpump.load(networks / "level-switches.yaml")]
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        results = list(pool.map(netpump.solve, examples))
    assert [result.to_dict() for result in results] == [netpump.solve(network).to_dict() for network in examples]
