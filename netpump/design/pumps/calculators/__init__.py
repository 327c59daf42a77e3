"""The calculators of `netpump pump`, which need no network."""

from netpump.design.calculator import Calculator
from netpump.design.pumps.calculators import curves, laws, liquids, power, suction

CALCULATORS = {
    "power": Calculator(power.Power, power.power),
    "motor": Calculator(power.Motor, power.motor),
    "laws": Calculator(laws.Laws, laws.laws),
    "viscosity": Calculator(laws.Viscosity, laws.viscosity),
    "npsh": Calculator(suction.Npsh, suction.npsh),
    "suction-bore": Calculator(suction.SuctionBore, suction.bore, "flow"),
    "curve": Calculator(curves.OneCurve, curves.curve, "curve"),
    "site-test": Calculator(curves.SiteTest, curves.site_test),
    "pressure": Calculator(liquids.Pressure, liquids.pressure, "value"),
    "liquid": Calculator(liquids.Properties, liquids.properties),
}
