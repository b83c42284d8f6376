"""A case of any kind to its solution: by finite elements, or by springs if it is only bolted."""

from jointfem.analysis.bolted import run_network
from jointfem.analysis.finite_element import FiniteElementAnalysis, Progress
from jointfem.analysis.joint import JointAnalysis
from jointfem.analysis.own_mesh import OwnMeshAnalysis
from jointfem.analysis.solution import Solution
from jointfem.analysis.specimen import SpecimenAnalysis
from jointfem.case import AnyCase, Case, MeshCase, Specimen, joint_only


def analysis_of(case: AnyCase) -> FiniteElementAnalysis:
    if isinstance(case, MeshCase):
        return OwnMeshAnalysis(case)
    return SpecimenAnalysis(case) if isinstance(case, Specimen) else JointAnalysis(joint_only(case))


def run_case(case: AnyCase, progress: Progress | None = None) -> Solution:
    """Warnings are listed in it, and not issued."""
    if isinstance(case, Case) and case._is_bolted:
        return run_network(case)
    return analysis_of(case).solve(progress)
