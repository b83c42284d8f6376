"""The criteria of a ply or a metal layer, on a section that is strained by lamination theory."""

from collections.abc import Iterator

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Lamina, Ply
from jointfem.failure.criteria import METAL, PLY, MetalState, judge
from jointfem.failure.ply_strengths import IN_PLANE, judge_strengths
from jointfem.failure.profile import Profile
from jointfem.laws import ROOT3, XX, XZ, ZZ, to_ply_axes, von_mises, yield_point
from jointfem.laws.lamination import Strained, plane_compliance, ply_expansion, ply_stiffness
from jointfem.laws.tensors import tensor_of

ADHEREND_YIELD = "adherend-yield"


def in_ply_axes(ply: Lamina, mechanical: Floats) -> tuple[Floats, Floats]:
    """Strain and stress, 11 22 33 12 23 13, from rows of the mechanical strain in the joint's plane."""
    strain = to_ply_axes(ply.angle)[:, [XX, ZZ, XZ]] @ mechanical.T
    stress = np.zeros_like(strain)
    stress[[0, 1, 3]] = np.linalg.solve(plane_compliance(ply.material), strain[[0, 1, 3]])
    return strain, stress


def lamina_profiles(adherend: Strained, lamina: Lamina, case: Case) -> Iterator[Profile]:
    """On its two faces. A metal's stress is the axial one with any in-plane shear."""
    material = lamina.material
    for x, strain in adherend.faces(lamina):
        mechanical = strain - case.load.temperature_change * ply_expansion(lamina)
        if isinstance(material, Ply):
            ply_strain, stress = in_ply_axes(lamina, mechanical)
            judged = list(judge(PLY, material, ply_strain))
            judged += judge_strengths(material, case.failure.ply_criterion, stress, IN_PLANE)
        else:
            axial, _, shear = (mechanical @ ply_stiffness(lamina)).T
            if adherend.stress:
                axial = adherend.stress(lamina, strain[:, 0])
            stress = tensor_of(len(x), {XX: axial, XZ: shear})
            if np.isfinite(yield_stress := yield_point(material)[1]):
                yield Profile(ADHEREND_YIELD, x, von_mises(stress), ROOT3 * yield_stress)
            judged = list(judge(METAL, material, MetalState(faces=stress)))
        yield from (Profile(mode, x, measure, allowable) for mode, measure, allowable in judged)
