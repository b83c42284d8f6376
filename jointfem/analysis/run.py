"""A case of any kind to its solution: by finite elements, or by springs if it is only bolted."""

from contextlib import suppress
from dataclasses import replace

from jointfem.analysis.bolted import run_network
from jointfem.analysis.finite_element import FiniteElementAnalysis, Progress
from jointfem.analysis.joint import JointAnalysis
from jointfem.analysis.own_mesh import OwnMeshAnalysis
from jointfem.analysis.solution import Solution
from jointfem.analysis.specimen import SpecimenAnalysis
from jointfem.case import AnyCase, Case, MeshCase, Specimen, joint_only
from jointfem.meshing.generate import mesh_joint
from jointfem.solver import NoEquilibrium

_FEW_CUTBACKS, _MORE_CUTBACKS = 3, 8


def analysis_of(case: AnyCase, for_peaks: bool = True) -> FiniteElementAnalysis:
    if isinstance(case, MeshCase):
        return OwnMeshAnalysis(case)
    if isinstance(case, Specimen):
        return SpecimenAnalysis(case)
    joint = joint_only(case)
    return JointAnalysis(joint, mesh_joint(joint, for_peaks))


def _solve_for_peaks(refined: JointAnalysis, progress: Progress | None) -> Solution:
    """The smallest elements are the first to fold, so the mesh without them is the judge of whether a joint stands."""
    with suppress(NoEquilibrium):
        return refined.solution(list(refined.states(progress, _FEW_CUTBACKS)))
    plain = analysis_of(refined.case, for_peaks=False)
    solution = plain.solve(progress)
    again = JointAnalysis(refined.case, refined.model.mesh)
    try:
        solution = again.solution(list(again.states(progress, _MORE_CUTBACKS)))
    except NoEquilibrium as end:
        warning = (
            "this answer is that of the plain mesh, whose peaks may be off by a few percent. With smaller elements at "
            f"the bond's ends there was {again.no_solution(end).args[0]}"
        )
        solution = replace(solution, summary={**solution.summary, "warnings": [*solution.warnings, warning]})
    seconds = sum(analysis.path.seconds for analysis in (refined, plain, again))
    return replace(solution, summary={**solution.summary, "seconds": {"solve": seconds}})


def run_case(case: AnyCase, progress: Progress | None = None, for_peaks: bool = True) -> Solution:
    """Warnings are listed in it, and not issued."""
    if isinstance(case, Case) and case._is_bolted:
        return run_network(case)
    analysis = analysis_of(case, for_peaks)
    if isinstance(analysis, JointAnalysis) and analysis.model.mesh.for_peaks:
        return _solve_for_peaks(analysis, progress)
    return analysis.solve(progress)
