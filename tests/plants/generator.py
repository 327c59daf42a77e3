"""Seeded plants of one to six pumps, each of which has a duty. All their figures are made up."""

import itertools

from tests.plants import circuits, supplies
from tests.plants.sketch import Plant, Sketch

# The circuits with several pumps come twice, since they have the most layouts.
FAMILIES = (*circuits.FAMILIES, *supplies.FAMILIES, *circuits.FAMILIES[:4])


def plant(seed, moved=False):
    """The plant of this seed. With `moved`, each zone's pump is on its return instead of its flow, or the reverse."""
    family = FAMILIES[seed % len(FAMILIES)]
    for attempt in itertools.count():
        sketch = Sketch(f"{seed}/{attempt}", moved)
        family(sketch)
        if len(sketch.file["pumps"]) <= 6:
            break
    return Plant(seed, family.__name__, sketch.file, sketch.beside)


def large_plant(pumps=10, sealed=True):
    """A chilled-water or water-supply plant of about 2,000 pipes, with ten pumps or with one."""
    if pumps not in (1, 10):
        raise ValueError("A large plant has one pump or ten.")
    sketch, family = Sketch(0), circuits.large_circuit if sealed else supplies.large_supply
    sketch.piped = 1
    family(sketch, pumps)
    return Plant(0, family.__name__, sketch.file, sketch.beside)
