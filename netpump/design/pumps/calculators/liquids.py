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


def key_as(record: type, name: str, meaning: str = "") -> Any:
    """A key that is read as the file's key of this name is."""
    declared = keys_of(record)[name]
    return key(declared.form, meaning or declared.meaning, declared.default)


@dataclass(kw_only=True)
class InLiquid:
    fluid: str = key(Choice(*LIQUID_NAMES), "The liquid", "water")
    temperature: float = key_as(Fluid, "temperature")
    concentration: float | None = key_as(Fluid, "concentration")
    specific_gravity: float | None = key_as(Fluid, "specific_gravity", "Of any other liquid")
    density: float | None = key_as(Fluid, "density", "In place of `specific_gravity`")

    @property
    def liquid(self) -> Liquid:
        keys = ("temperature", "concentration", "specific_gravity", "density")
        return liquid_of(Fluid(name=self.fluid, **{name: getattr(self, name) for name in keys}))

    @property
    def is_named(self) -> bool:
        return not (self.specific_gravity or self.density)

    @property
    def ambient(self) -> Ambient:
        return Ambient(self.liquid.density)

    @property
    def weight(self) -> Term:
        return term(self.liquid.density, "density") * G

    def titled(self, title: str) -> Working:
        return Working(f"{title}: {self.fluid} at {self.temperature - 273.15:.4g} °C" if self.is_named else title)


@dataclass(kw_only=True)
class Pressure(InLiquid):
    """Turn a head into a pressure, or a pressure into a head."""

    value: float = key(Measured(kinds.PRESSURE), "A head of the liquid, or a pressure", required=True)


def pressure(inputs: Pressure) -> Calculation:
    working = inputs.titled("Head and pressure")
    gauge = working.step("pressure", "Pressure", term(inputs.value, "kpa"), "kpa", "bar", "mpa", "kgf", "maq", "psi")
    working.step("head", "Head of this liquid, p/ρg", gauge / inputs.weight, "head")
    return working.calculation


@dataclass(kw_only=True)
class Properties(InLiquid):
    """Density, viscosity and vapour pressure by temperature."""


def properties(inputs: Properties) -> Calculation:
    working, liquid = inputs.titled("Properties"), inputs.liquid
    working.step("density", "Density", term(liquid.density, "density"), "density")
    working.step("tonne_volume", "One tonne fills", term(1000 / liquid.density, "volume"), "volume")
    if inputs.is_named and liquid.vapour_pressure is not None:
        working.step("viscosity", "Viscosity", term(liquid.viscosity, "viscosity"), "viscosity")
        working.step("vapour_pressure", "Vapour pressure", term(liquid.vapour_pressure, "absolute"), "absolute")
    return working.calculation
