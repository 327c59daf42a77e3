"""Pipe equivalence: at one friction gradient, a main of bore D carries as much as (D/d)^2.63 branches of bore d."""

from dataclasses import dataclass

from netpump.catalogue.materials import Material, PipeSize, material, material_names
from netpump.design.working import Calculation, Term, Working, term, total
from netpump.errors import InputError, NoSolutionError, nearest, quoted
from netpump.model.values.keys import key
from netpump.model.values.name_forms import Counts, Name, NominalSize
from netpump.physics.demand import EQUIVALENCE_EXPONENT
from netpump.units.sizes import read_size

_CAUTION = "Every branch is taken as running. For fixtures, count only those that run at once."


@dataclass(slots=True, kw_only=True)
class EquivalenceInputs:
    """How many branches of each smaller size a main can feed."""

    main: str = key(NominalSize(), "Its size, such as DN50", required=True)
    branch: str | None = key(NominalSize(), "One size of branch; by default every smaller size")
    material: str = key(Name(), "Gives the bores", "steel")


def equivalence(inputs: EquivalenceInputs) -> Calculation:
    pipe = _material(inputs.material)
    main = pipe.find(read_size(inputs.main))
    working = Working(f"Branches that carry as much as one {main.label} {pipe.name} pipe")
    smaller = [size for size in pipe.sizes if size.bore < main.bore] or [main]
    for size in [pipe.find(read_size(inputs.branch))] if inputs.branch else smaller:
        working.step(
            "branches" if inputs.branch else f"branches_{size.number:g}", size.label, _branches_per_main(main, size)
        )
    working.note(_CAUTION)
    return working.calculation


@dataclass(slots=True, kw_only=True)
class MainSizeInputs:
    """The smallest main that feeds a list of branches."""

    branches: dict[str, int] = key(Counts(), "Such as DN15=6 DN20=2", required=True)
    material: str = key(Name(), "Gives the bores", "steel")


def main_size(inputs: MainSizeInputs) -> Calculation:
    pipe = _material(inputs.material)
    # `Counts` reads a size such as "1 1/2 in" with hyphens in place of its spaces.
    branches = [(pipe.find(read_size(size.replace("-", " "))), n) for size, n in inputs.branches.items() if n]
    if not branches:
        raise InputError("give the branches, such as DN15=6 DN20=2")
    smallest = min((size for size, _ in branches), key=lambda size: size.bore)
    working = Working(f"The main for these {pipe.name} branches, counted in {smallest.label} pipes")
    parts = [
        working.step(
            "",
            f"{count} × {size.label}",
            term(count) if size == smallest else term(count) * _branches_per_main(size, smallest),
        )
        for size, count in branches
    ]
    needed = working.step("branches", "In all", total(parts)).value
    enough = [size for size in pipe.sizes if _branches_per_main(size, smallest).value >= needed * (1 - 1e-9)]
    if not enough:
        raise NoSolutionError(f"the largest {pipe.name} pipe, {pipe.sizes[-1].label}, is too small for these branches")
    main = enough[0]
    if position := pipe.sizes.index(main):
        smaller = pipe.sizes[position - 1]
        working.step("", f"{smaller.label} is too small", _branches_per_main(smaller, smallest))
    working.step("capacity", f"{main.label} is enough", _branches_per_main(main, smallest))
    working.step("size", "Nominal size of the main", Term(main.number))
    working.step("bore", "Its bore", Term(main.bore), "bore")
    working.note(_CAUTION)
    return working.calculation


def _branches_per_main(main: PipeSize, branch: PipeSize) -> Term:
    """N = (D / d)^2.63. It follows from Hazen-Williams, where Q ∝ D^2.63 at one gradient and one roughness."""
    return (term(main.bore, "bore") / term(branch.bore, "bore")) ** EQUIVALENCE_EXPONENT


def _material(name: str) -> Material:
    if name not in material_names():
        raise InputError(f"unknown material {quoted(name)}{nearest(name, material_names())}")
    return material(name)
