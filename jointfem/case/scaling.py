"""A case's loads raised together, as the searches for a failure load raise them. Loads here are magnitudes."""

from typing import TypeVar

from jointfem.case.case import Case
from jointfem.case.materials import Ply
from jointfem.case.settings import unit_loads
from jointfem.case.specimen import CrackedLapShear, Specimen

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
    return case.replace({**changes, "analysis.load_steps": 1})  # type: ignore[return-value]


def load_range(case: Case | Specimen) -> tuple[float, float]:
    """A load that strains the joint only slightly, and one that no adherend could carry."""
    materials = [lamina.material for stack in case._stacks for lamina in stack]
    moduli = [(each.E1 + each.E2) / 2 if isinstance(each, Ply) else each.young_modulus for each in materials]
    thickness = min(case._thicknesses)
    stiffness = min(moduli) * thickness
    # `tension` stresses a face as much as one unit of the loads does.
    if isinstance(case, Case):
        span = sum(case.joint.free_lengths) + case.joint.overlap
        stiffness = min(stiffness, 20 * case._adhesive().shear_modulus * case.joint.overlap)
        as_tension = {"moment": 6 / thickness, "transverse_force": 6 * span / thickness}
        tension = sum(abs(share) * as_tension.get(name, 1.0) for name, share in unit_loads(case.load).items())
    else:
        tension = 1.0 if isinstance(case.joint, CrackedLapShear) else 3 * case.joint.crack_length / thickness
    return _FIRST_STRAIN * stiffness / tension, max(moduli) * max(case._thicknesses) / tension
