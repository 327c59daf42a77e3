"""The names that a key is likely to take, for a workbook's lists and an editor's completion."""

from collections.abc import Mapping
from typing import Any

from netpump.catalogue.fittings import FITTING_NAMES
from netpump.catalogue.liquids import LIQUID_NAMES
from netpump.catalogue.materials import material_names
from netpump.model.elements.draws import fixture_catalogue
from netpump.model.settings import Settings
from netpump.model.values.forms import Flag, Form
from netpump.model.values.name_forms import Choice, NominalSize
from netpump.units.sizes import DN_BY_INCH, INCH_BY_DN

_USUAL_DN = [dn for dn in DN_BY_INCH.values() if 15 <= dn <= 600 and dn not in (18, 90) and (dn <= 150 or dn % 50 == 0)]


def suggestions(path: str, form: Form, document: Mapping[str, Any]) -> list[str]:
    """For the key at a path such as `pipes.material`. A document adds its own catalogue, and chooses DN or inches."""
    if isinstance(form, Choice):
        return list(form.choices)
    if isinstance(form, Flag):
        return ["true", "false"]
    if isinstance(form, NominalSize):
        sizes = [f"{INCH_BY_DN[dn]:g} in" if document.get("units") == "us" else f"DN{dn}" for dn in _USUAL_DN]
        return [*sizes, "auto"] if path.startswith("pipes.") else sizes
    own = document.get("catalogue", {})
    if path.endswith(".material"):
        return [*dict.fromkeys([*own.get("materials", ()), *material_names()])]
    if path in ("fittings.type", "pipes.fittings[]"):
        return [*dict.fromkeys([*own.get("fittings", ()), *FITTING_NAMES])]
    if path in ("outlets.fixture", "outlets.fixtures[]"):
        return [*dict.fromkeys([*own.get("fixtures", ()), *fixture_catalogue(Settings())])]
    return list(LIQUID_NAMES) if path == "fluid.name" else []
