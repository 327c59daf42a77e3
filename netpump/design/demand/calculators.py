"""Every demand calculator, by name."""

from netpump.design.calculator import Calculator
from netpump.design.demand import buildings, equivalence, services

CALCULATORS = {
    "fixtures": Calculator(buildings.FixturesInputs, buildings.fixture_flows, argument="fixtures"),
    "dwellings": Calculator(buildings.DwellingsInputs, buildings.dwellings, argument="dwellings"),
    "occupancy": Calculator(buildings.OccupancyInputs, buildings.occupancy, argument="building"),
    "peak-coefficient": Calculator(buildings.PeakCoefficientInputs, buildings.peak_coefficient),
    "fixture-use": Calculator(buildings.FixtureUseInputs, buildings.fixture_use, argument="fixtures"),
    "small-supply": Calculator(buildings.SmallSupplyInputs, buildings.small_supply, argument="building"),
    "cooling-tower": Calculator(services.CoolingTowerInputs, services.cooling_tower),
    "generator": Calculator(services.GeneratorInputs, services.generator),
    "bathhouse": Calculator(services.BathhouseInputs, services.bathhouse),
    "town": Calculator(services.TownInputs, services.town),
    "drainage": Calculator(services.DrainageInputs, services.drainage),
    "booster-pumps": Calculator(services.BoosterPumpsInputs, services.booster_pumps, argument="flow"),
    "equivalence": Calculator(equivalence.EquivalenceInputs, equivalence.equivalence, argument="main"),
    "main-size": Calculator(equivalence.MainSizeInputs, equivalence.main_size, argument="branches"),
}
