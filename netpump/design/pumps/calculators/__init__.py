"""The calculators of `netpump pump`, which need no network."""

from netpump.design.calculator import Calculator
from netpump.design.pumps.calculators import curves, laws, liquids, power, suction, viscosity

CALCULATORS = {
    "power": Calculator(power.PowerInputs, power.power_and_motor),
    "motor": Calculator(power.MotorInputs, power.motor_speed_and_current),
    "laws": Calculator(laws.PumpLawsInputs, laws.pump_laws),
    "viscosity": Calculator(viscosity.ViscosityInputs, viscosity.viscosity_correction),
    "npsh": Calculator(suction.NpshInputs, suction.npsh_and_lift),
    "suction-bore": Calculator(suction.SuctionBoreInputs, suction.standard_suction_bore, argument="flow"),
    "curve": Calculator(curves.CurvePointInputs, curves.curve_point, argument="curve"),
    "site-test": Calculator(curves.SiteTestInputs, curves.site_test),
    "pressure": Calculator(liquids.PressureInputs, liquids.head_and_pressure, argument="value"),
    "liquid": Calculator(liquids.LiquidPropertiesInputs, liquids.liquid_properties),
}
