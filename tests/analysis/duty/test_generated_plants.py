"""Duties of generated plants, beside an optimiser that shares no code with netpump.

`python -m tests.plants.survey --show SEED` prints a plant that fails, with both answers.
"""

import functools

import pytest

from netpump.analysis.operation import Plant
from netpump.model.resolve import resolve
from tests.plants.properties import CHECKS, Trial, network

# In plant 284 a chiller's design flow is just that of its coils, so the search starts with an idle bypass.
SEEDS = [*range(40), 284]
trial = functools.cache(Trial)


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
def test_generated_plants(check):
    faults = [f"{seed} {trial(seed).plant.family}: {line}" for seed in SEEDS for line in trial(seed).faults(check)]
    assert not faults, "\n".join(faults)


def test_an_ordinary_solve_of_a_dutys_conditions_gives_its_state():
    """The other cases, the system curve and the searches all start from those conditions."""
    for seed in SEEDS:
        plant = Plant(resolve(network(trial(seed).plant.file)))
        duty = plant.at_design(at_duty=True)
        again = plant.solver.solve(duty.conditions)
        assert again.flow == pytest.approx(duty.state.flow, rel=1e-3, abs=1e-6), seed
        assert again.head == pytest.approx(duty.state.head, abs=1e-3, nan_ok=True), seed
