"""The bonded risers of a stepped lap, which the criteria do not judge."""

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Isotropic, SteppedLap
from jointfem.laws import ROOT3, equivalent_shear_strain, plateau, shear_curve
from jointfem.laws.tensors import largest_principal
from jointfem.solver import Model, State

RISER = "riser-cracking"


def _risers(case: Case) -> tuple[Floats, float]:
    """The x at which each bonded riser starts, and their width."""
    joint = case.joint
    if not isinstance(joint, SteppedLap) or joint.risers != "bonded":
        return np.empty(0), 0.0
    return np.array(case._risers), joint.riser_gap or case.adhesive.thickness


def clear_of_risers(case: Case, low: float, high: float) -> tuple[float, float]:
    """A tread counts from one bond thickness past each riser, where the riser's own tension has faded."""
    risers, width = _risers(case)
    if not width:
        return low, high
    if (low + high) / 2 < risers[0]:  # Under an overply.
        return low, min(high, risers[0] - min(case.adhesive.thickness, risers[0] / 4))
    tread = int(np.clip(np.searchsorted(risers + width / 2, (low + high) / 2), 1, len(risers) - 1))
    start, stop = risers[tread - 1] + width, risers[tread]
    margin = min(case.adhesive.thickness, (stop - start) / 4)
    return max(low, start + margin), min(high, stop - margin)


def _implied_strength(adhesive: Isotropic) -> float:
    """In tension, by von Mises from its highest shear stress."""
    shear = min(plateau(adhesive), adhesive.allowables.shear_strength or np.inf)
    if strain := adhesive.allowables.shear_strain:
        shear = min(shear, strain * float(shear_curve(adhesive).moduli(np.array([strain]))[0][0]))
    return ROOT3 * shear


def riser_index(case: Case, model: Model, state: State, *, implied: bool = False) -> float:
    """A rough index of the worst riser, from its mean strain; 0 if there is none.

    With `implied`, an adhesive that has no allowable in tension is given one.
    """
    risers, width = _risers(case)
    if not width:
        return 0.0
    strains = model.by_cell(response.strain for response in state.responses.values())
    stresses = model.by_cell(response.stress for response in state.responses.values())
    mesh, x = model.mesh, model.integration_points[0].mean(axis=0)
    indices = [0.0]
    for start in risers:
        within = (x > start) & (x < start + width) & mesh.cells_of("adhesive")
        for number in np.unique(mesh.region[within]):
            adhesive, cells = mesh.regions[number].material, within & (mesh.region == number)
            assert isinstance(adhesive, Isotropic)
            areas = model.areas[:, cells]
            strain = (strains[..., cells] * areas).sum(axis=(1, 2))[:, None] / areas.sum()
            law, allowed = model.laws[number], adhesive.allowables
            mean_stress = (stresses[..., cells] * areas).sum(axis=(1, 2))[:, None] / areas.sum()
            stress = mean_stress if law.flows else law.respond(strain).stress
            in_tension = allowed.principal_stress or allowed.peel_stress or (implied and _implied_strength(adhesive))
            measures = [
                (largest_principal(stress)[0], in_tension),
                (equivalent_shear_strain(strain)[0], allowed.shear_strain),
                ((stress * strain).sum() / 2, allowed.strain_energy),
            ]
            indices += [float(measure / allowable) for measure, allowable in measures if allowable]
    return max(indices)
