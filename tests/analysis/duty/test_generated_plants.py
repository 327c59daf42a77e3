"""Duties of generated plants, beside an optimiser that shares no code with netpump.

`python -m tests.plants.survey --show SEED` prints a plant that fails, with both answers.
"""

import functools

import pytest

from tests.plants.properties import CHECKS, Trial

SEEDS = range(40)
trial = functools.cache(Trial)


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
def test_generated_plants(check):
    faults = [f"{seed} {trial(seed).plant.family}: {line}" for seed in SEEDS for line in trial(seed).faults(check)]
    assert not faults, "\n".join(faults)
