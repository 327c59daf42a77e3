"""Duties of generated plants, beside an optimiser that shares no code with netpump.

`python -m tests.plants.survey --show SEED` prints a plant that fails, with both answers.
"""

import functools

import pytest

import netpump
from netpump.analysis.operation import Plant
from netpump.model.resolve import resolve
from tests.plants.handoffs import HANDOFFS
from tests.plants.properties import CHECKS, Trial, network

# In plant 284 a chiller's design flow is just that of its coils, so the search starts with an idle bypass.
# In 821 and 823 a tiny draw leaves a programme with settings that nothing asks to move.
SEEDS = [*range(40), 284, 821, 823]
trial = functools.cache(Trial)


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
def test_generated_plants(check):
    faults = [f"{seed} {trial(seed).plant.family}: {line}" for seed in SEEDS for line in trial(seed).faults(check)]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("check", HANDOFFS, ids=lambda check: check.__name__)
def test_the_other_commands_build_on_the_duty(check):
    seeds = [*range(20), 30, 46, 47, 49, 69, 353, 590]  # from 30 on, several pumps hold their pressures at rest
    faults = [f"{seed} {trial(seed).plant.family}: {line}" for seed in seeds for line in trial(seed).faults(check)]
    assert not faults, "\n".join(faults)


def test_an_ordinary_solve_of_a_dutys_conditions_gives_its_state():
    """The other cases, the system curve and the searches all start from those conditions."""
    for seed in SEEDS:
        plant = Plant(resolve(network(trial(seed).plant.file)))
        duty = plant.at_design(at_duty=True)
        again = plant.solver.solve(duty.conditions)
        assert again.flow == pytest.approx(duty.state.flow, rel=1e-3, abs=1e-6), seed
        assert again.head == pytest.approx(duty.state.head, abs=1e-3, nan_ok=True), seed


def test_every_worksheet_passes_each_link_once_and_adds_up_to_its_pumps_head():
    for seed in SEEDS:
        found = netpump.duty(network(trial(seed).plant.file)).to_dict()
        for id, pump in found["pumps"].items():
            if pump["flow_m3s"]:
                links = [*pump["suction_path"], id, *pump["discharge_path"]]
                assert len(set(links)) == len(links), (seed, id)
                terms = (
                    pump[f"{term}_m"] for term in ("static_head", "suction_loss", "discharge_loss", "residual_head")
                )
                assert sum(terms) - pump["upstream_head_m"] == pytest.approx(pump["head_m"], abs=1e-4), (seed, id)
