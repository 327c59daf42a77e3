"""The liquid's properties and the air pressure, from a network's settings."""

from collections.abc import Mapping
from dataclasses import replace

from netpump.catalogue.liquids import GLYCOLS, LIQUID_NAMES, Liquid, liquid
from netpump.errors import InputError, nearest, quoted
from netpump.model.settings import Fluid, Site
from netpump.physics.suction import atmosphere_at
from netpump.units import kinds
from netpump.units.values import Ambient, to_si

# As a share of the vapour pressure. For water near 100 °C it is about 1 K.
_SATURATED_WITHIN = 0.04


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


def saturated_at(liquid: Liquid, surfaces: Mapping[str, float]) -> str | None:
    """The tank in which a liquid is at its boiling point, if any. `surfaces` has their pressures, in Pa absolute.

    A vented receiver at 100 °C is one: steam tables put the vapour pressure a little over the standard atmosphere.
    """
    boiling = liquid.vapour_pressure or 0.0
    near = [id for id, pressure in surfaces.items() if (1 - _SATURATED_WITHIN) * boiling <= pressure < boiling]
    return min(near, key=surfaces.__getitem__, default=None)


def atmosphere_of(site: Site) -> float:
    """The air pressure at the site, in Pa absolute."""
    return site.atmosphere or atmosphere_at(site.altitude)
