"""Every demand calculator, by name."""

from netpump.design.calculator import Calculator
from netpump.design.demand import buildings, equivalence, services

CALCULATORS = {
    "fixtures": Calculator(buildings.Fixtures, buildings.fixture_flows, "fixtures"),
    "dwellings": Calculator(buildings.Dwellings, buildings.dwellings, "dwellings"),
    "occupancy": Calculator(buildings.Occupants, buildings.occupancy, "building"),
    "peak-coefficient": Calculator(buildings.Households, buildings.peak_coefficient),
    "fixture-use": Calculator(buildings.FixtureUse, buildings.fixture_use, "fixtures"),
    "small-supply": Calculator(buildings.SmallSupply, buildings.small_supply, "building"),
    "cooling-tower": Calculator(services.CoolingTower, services.cooling_tower),
    "generator": Calculator(services.Generator, services.generator),
    "bathhouse": Calculator(services.Bathhouse, services.bathhouse),
    "town": Calculator(services.Town, services.town),
    "drainage": Calculator(services.Drainage, services.drainage),
    "booster-pumps": Calculator(services.BoosterPumps, services.booster_pumps, "flow"),
    "equivalence": Calculator(equivalence.Equivalence, equivalence.equivalence, "main"),
    "main-size": Calculator(equivalence.MainSize, equivalence.main_size, "branches"),
}
