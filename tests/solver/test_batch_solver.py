import numpy as np
import pytest

from netpump.errors import NoSolutionError
from netpump.model.resolve import resolve
from netpump.solver.steady.batch_solver import Drawoff, batch_solver_for
from netpump.solver.steady.elimination import Elimination, TooDenseError
from netpump.solver.steady.solver import SteadySolver
from netpump.solver.system import System
from tests.sketches import town


@pytest.mark.parametrize("seed", range(5))
def test_elimination_agrees_with_a_dense_solve(seed):
    chance, count = np.random.default_rng(seed), 30
    start = np.append(np.arange(count), chance.integers(0, count + 1, 25))
    end = np.append([chance.integers(i + 1, count + 1) for i in range(count)], chance.integers(0, count + 1, 25))
    conductance, surplus = 10 ** chance.uniform(-2, 2, (len(start), 3)), chance.normal(size=(count, 3))
    matrix, ordered = Elimination(count, start, end, 10_000), np.empty((count, 3))
    ordered[matrix.place[:-1]] = surplus
    rise = matrix.solve(matrix.factor(conductance), ordered)[matrix.place[:-1]]
    incidence = (np.eye(count + 1)[start] - np.eye(count + 1)[end])[:, :count]
    for case in range(3):
        dense = incidence.T @ (conductance[:, [case]] * incidence)
        assert rise[:, case] == pytest.approx(np.linalg.solve(dense, surplus[:, case]), rel=1e-8)


def test_a_dense_network_is_refused():
    with pytest.raises(TooDenseError):
        Elimination(20, *np.triu_indices(21, 1), most_products=100)


def test_every_answer_that_is_kept_is_the_full_solves():
    kept = refused = 0
    for seed in range(60):
        system = System(resolve(town(seed).network()))
        solver, conditions = SteadySolver(system), system.conditions()
        spare = list(system.nozzle_of.items())[::2]
        conditions.forward[[link for _, link in spare]] = False
        try:
            many = batch_solver_for(solver, conditions, solver.solve(conditions))
        except NoSolutionError:
            continue
        cases = [Drawoff({node: 0.004}) for node in range(0, len(system.node_ids), 3)]
        cases += [Drawoff({node: 0.0, 0: 0.001}, (link,)) for node, link in spare]
        for case, quick in zip(cases, many.solve(cases) if many else [None] * len(cases), strict=True):
            kept, refused = kept + bool(quick), refused + (not quick)
            if quick:
                full = solver.solve(case.applied(conditions), quick)
                assert quick.head == pytest.approx(full.head, abs=2e-4, nan_ok=True), seed
                assert quick.flow == pytest.approx(full.flow, abs=5e-5), seed
    assert kept > 2 * refused > 0


@pytest.mark.parametrize(("flow", "is_kept"), [(0.002, True), (0.03, False)])
def test_a_case_is_refused_once_a_reducing_valve_would_open(network, flow, is_kept):
    text = """
        tanks: {T: 60 m}
        junctions: {a: 0 m, b: 0 m, c: 0 m}
        outlets: {d: {flow: 1 L/s}}
        equipment:
          feed: {from: T, to: a, loss: 10 m, at_flow: 10 L/s}
        valves:
          upper: {from: a, to: b, type: pressure-reducing, setting: 40 m}
          lower: {from: c, to: d, type: pressure-reducing, setting: 20 m}
        pipes: {p: {from: b, to: c, length: 10 m, size: DN100}}
    """
    system = System(resolve(network(text)))
    solver, conditions = SteadySolver(system), system.conditions()
    (state,) = batch_solver_for(solver, conditions, solver.solve(conditions)).solve(
        [Drawoff({system.node_at["d"]: flow})]
    )
    assert bool(state) == is_kept
    if state:
        assert state.head[system.node_at["a"]] == pytest.approx(60 - 10 * 0.3**2, abs=1e-4)
