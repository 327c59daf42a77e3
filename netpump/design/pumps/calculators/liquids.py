"""The liquid that a calculator works in; its properties, and its heads as pressures."""

from dataclasses import dataclass
from typing import Any

from netpump.catalogue.liquids import LIQUID_NAMES, Liquid
from netpump.design.working import Calculation, Term, Working, term
from netpump.model.fluid import liquid_of
from netpump.model.settings import Fluid
from netpump.model.values.forms import Measured
from netpump.model.values.keys import key, keys_of
from netpump.model.values.name_forms import Choice
from netpump.physics import GRAVITY
from netpump.units import kinds
from netpump.units.values import Ambient

G = term(GRAVITY, "gravity")


def key_like(record: type, name: str, meaning: str = "") -> Any:
    """Declare an input that is read like a key of a network's file, with its units, bounds and default."""
    declared = keys_of(record)[name]
    return key(declared.form, meaning or declared.meaning, declared.default)


@dataclass(kw_only=True)
class LiquidInputs:
    """The inputs that say which liquid it is, for the calculators that need to know."""

    fluid: str = key(Choice(*LIQUID_NAMES), "The liquid", "water")
    temperature: float = key_like(Fluid, "temperature")
    concentration: float | None = key_like(Fluid, "concentration")
    specific_gravity: float | None = key_like(Fluid, "specific_gravity", "Of any other liquid")
    density: float | None = key_like(Fluid, "density", "In place of `specific_gravity`")

    @property
    def liquid(self) -> Liquid:
        keys = ("temperature", "concentration", "specific_gravity", "density")
        return liquid_of(Fluid(name=self.fluid, **{name: getattr(self, name) for name in keys}))

    @property
    def is_listed_liquid(self) -> bool:
        """Whether its properties come from netpump's tables, and not from a density that the user gave."""
        return not (self.specific_gravity or self.density)

    @property
    def ambient(self) -> Ambient:
        return Ambient(self.liquid.density)

    @property
    def specific_weight(self) -> Term:
        """ρ·g, in N/m³."""
        return term(self.liquid.density, "density") * G

    def start_working(self, title: str) -> Working:
        """A new calculation, whose title names the liquid."""
        if self.is_listed_liquid:
            return Working(f"{title}: {self.fluid} at {self.temperature - 273.15:.4g} °C")
        return Working(title)


@dataclass(kw_only=True)
class PressureInputs(LiquidInputs):
    """Turn a head into a pressure, or a pressure into a head."""

    value: float = key(Measured(kinds.PRESSURE), "A head of the liquid, or a pressure", required=True)


def head_and_pressure(inputs: PressureInputs) -> Calculation:
    """H = p / (ρ·g), with H in m, p in Pa and ρ in kg/m³."""
    working = inputs.start_working("Head and pressure")
    gauge = working.step("pressure", "Pressure", term(inputs.value, "kpa"), "kpa", "bar", "mpa", "kgf", "maq", "psi")
    working.step("head", "Head of this liquid, p/ρg", gauge / inputs.specific_weight, "head")
    return working.calculation


@dataclass(kw_only=True)
class LiquidPropertiesInputs(LiquidInputs):
    """Density, viscosity and vapour pressure by temperature."""


def liquid_properties(inputs: LiquidPropertiesInputs) -> Calculation:
    working = inputs.start_working("Properties")
    liquid = inputs.liquid
    working.step("density", "Density", term(liquid.density, "density"), "density")
    working.step("tonne_volume", "One tonne fills", term(1000 / liquid.density, "volume"), "volume")
    if inputs.is_listed_liquid and liquid.vapour_pressure is not None:
        working.step("viscosity", "Viscosity", term(liquid.viscosity, "viscosity"), "viscosity")
        working.step("vapour_pressure", "Vapour pressure", term(liquid.vapour_pressure, "absolute"), "absolute")
    return working.calculation
