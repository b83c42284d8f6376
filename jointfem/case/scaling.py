"""A case's loads raised together, as the searches for a failure load raise them. Loads here are magnitudes."""

import math
from collections.abc import Iterator
from typing import TypeVar

from jointfem.case.case import Case
from jointfem.case.materials import Ply
from jointfem.case.parts import Lamina
from jointfem.case.settings import FORCES, unit_loads
from jointfem.case.specimen import CrackedLapShear, Specimen
from jointfem.margins import Row

_FIRST_STRAIN = 5e-4
Scaled = TypeVar("Scaled", bound=Case | Specimen)


def searched_load(case: Case | Specimen) -> tuple[str, float]:
    """The key of the load by which the others are measured, and its sign."""
    return next(iter(unit_loads(case.load).items())) if isinstance(case, Case) else ("force", 1.0)


def case_at(case: Scaled, load: float) -> Scaled:
    """The case with its loads scaled so that the searched one has this size, in one step."""
    changes: dict[str, float | None] = {"load.force": load or None}
    if isinstance(case, Case):
        changes = {f"load.{name}": share * load for name, share in unit_loads(case.load).items()}
        changes["load.extension"] = None
    return case.replace({**changes, "analysis.load_steps": 1, "load.sequence": None})  # type: ignore[return-value]


def sequence_warning(case: Case | Specimen) -> Iterator[str]:
    """For a study that raises the loads itself."""
    if case.load._multiples != (1.0,):
        yield "load.sequence is left out, so this answer is for a joint that has not been loaded before"


def case_of(case: Case, row: Row, share: float = 1.0) -> Case:
    """The joint under this share of a load case's factored forces."""
    given = case.load_cases[row["number"] - 1] if case.load_cases else case.load
    load = given.model_dump(exclude={"name", "factor", "sequence", "extension"}, exclude_none=True)
    load |= {name: share * row[f"factored_{name}"] for name in FORCES}
    return case.replace({"load_cases": None, "load": load, "analysis.load_steps": 1})


def axial_modulus(lamina: Lamina) -> float:
    """Roughly, along x."""
    if not isinstance(lamina.material, Ply):
        return lamina.material.young_modulus
    along = math.cos(math.radians(lamina.angle)) ** 4
    return along * lamina.material.E1 + (1 - along) * lamina.material.E2


def like_tensions(case: Case) -> dict[str, float]:
    """By load, the tension that stresses a face about as much as one unit of it does."""
    thickness, span = min(case._thicknesses), sum(case.joint.free_lengths) + case._bond_length
    return {"tension": 1.0, "in_plane_shear": 1.0, "moment": 6 / thickness, "transverse_force": 6 * span / thickness}


def _as_tension(case: Case | Specimen) -> float:
    """The same for one unit of the case's loads."""
    if isinstance(case, Specimen):
        return 1.0 if isinstance(case.joint, CrackedLapShear) else 3 * case.joint.crack_length / min(case._thicknesses)
    factors = like_tensions(case)
    return sum(abs(share) * factors[name] for name, share in unit_loads(case.load).items())


def load_range(case: Case | Specimen) -> tuple[float, float]:
    """A load that strains the joint only slightly, and one that no adherend could carry."""
    materials = [lamina.material for stack in case._stacks for lamina in stack]
    moduli = [(each.E1 + each.E2) / 2 if isinstance(each, Ply) else each.young_modulus for each in materials]
    stiffness = min(moduli) * min(case._thicknesses)
    if isinstance(case, Case) and not case.fasteners:
        stiffness = min(stiffness, 20 * case._adhesive().shear_modulus * case._bond_length)
    return _FIRST_STRAIN * stiffness / _as_tension(case), max(moduli) * max(case._thicknesses) / _as_tension(case)


def straining_load(case: Case | Specimen, strain: float) -> float:
    """About the load that would strain the weaker adherend so far, if it stayed elastic."""
    first, second = (sum(axial_modulus(lamina) * lamina.thickness for lamina in stack) for stack in case._stacks)
    if isinstance(case, Case) and not case.joint.is_doubler:
        first = min(first, second * (1 if case.joint.cut_to_fit else case.joint.sides))
    return strain * first / _as_tension(case)
