"""The liquid's properties and the air pressure, from a network's settings."""

from dataclasses import replace

from netpump.catalogue.liquids import GLYCOLS, LIQUID_NAMES, Liquid, liquid
from netpump.errors import InputError, nearest, quoted
from netpump.model.settings import Fluid, Site
from netpump.physics.suction import atmosphere_at
from netpump.units import kinds
from netpump.units.values import Ambient, to_si


def liquid_of(fluid: Fluid) -> Liquid:
    """A named liquid at its temperature, with any properties that the user gives in place of its own."""
    if fluid.density is not None and fluid.specific_gravity is not None:
        raise InputError("give density or specific_gravity, not both")
    density = fluid.density or (fluid.specific_gravity and 1000 * fluid.specific_gravity)
    name = fluid.name or ("liquid" if density and fluid.viscosity is not None else "water")
    if name in GLYCOLS and fluid.concentration is None:
        raise InputError(f"{name} needs a concentration, such as '30 %'")
    if name not in GLYCOLS and fluid.concentration is not None:
        raise InputError(f"a concentration is for a glycol, not for {name}")
    if name in LIQUID_NAMES:
        base = liquid(name, fluid.temperature, fluid.concentration or 0.0)
    elif density and fluid.viscosity is not None:
        base = Liquid(name, fluid.temperature, density, 0.0, None)
    else:
        raise InputError(
            f"{quoted(name)} needs its density (or specific_gravity) and viscosity, since netpump does not know it"
            + nearest(name, LIQUID_NAMES)
        )
    density = density or base.density
    return replace(
        base,
        density=density,
        viscosity=(
            base.viscosity if fluid.viscosity is None else to_si(fluid.viscosity, kinds.VISCOSITY, Ambient(density))
        ),
        vapour_pressure=base.vapour_pressure if fluid.vapour_pressure is None else fluid.vapour_pressure,
    )


def atmosphere_of(site: Site) -> float:
    """The air pressure at the site, in Pa absolute."""
    return site.atmosphere or atmosphere_at(site.altitude)
