import math
import random

import pytest
from pytest import approx

from netpump.physics.roots import RootSearch, find_changes, find_root


def test_a_root_at_a_kink_or_on_a_flat_is_found_to_full_precision():
    assert find_root(lambda x: min(1e6 * (x - 0.3), x - 0.3), 0, 1) == approx(0.3, rel=1e-12)
    assert find_root(lambda x: x**20 - 1e-20, 0, 1) == approx(0.1, rel=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_both_searches_find_the_root_of_any_power(seed):
    rng = random.Random(seed)
    root, power = 10 ** rng.uniform(-3, 3), rng.uniform(0.3, 4)

    def rising(x):
        return (x / root) ** power - 1

    assert find_root(rising, 0, 1) == approx(root, rel=1e-12)
    assert RootSearch(1.0, value_tolerance=1e-9).run(rising) == approx(root, rel=1e-5)


def test_a_search_ends_just_short_of_a_jump():
    search = RootSearch(1.0, value_tolerance=0.1)
    assert search.run(lambda x: -1.0 if x < 7 else math.inf) == search.low
    assert 7 - 1e-5 < search.low < 7 <= search.high


def test_a_search_says_when_there_is_no_root_or_no_time():
    assert RootSearch(1.0, value_tolerance=0.1).run(lambda x: 1.0) == 0
    assert RootSearch(1.0, value_tolerance=0.1, limit=1e3).run(lambda x: -1.0) == math.inf
    assert RootSearch(1.0, value_tolerance=0.1).run(lambda x: x - 1e9, most_steps=3) is None


def test_every_step_of_a_staircase_is_found():
    changes = find_changes(math.floor, [0.5, 3.5], tolerance=1e-6)
    assert [high for _, high in changes] == approx([1, 2, 3], abs=1e-6)
    assert all(math.floor(low) + 1 == math.floor(high) for low, high in changes)
