"""The public functions that take one case through one analysis."""

from pathlib import Path

from jointfem.analysis.export import export_case
from jointfem.analysis.run import run_case
from jointfem.analysis.theory import run_theory
from jointfem.case import AnyCase
from jointfem.errors import announce, announcing_doubts
from jointfem.results.result import Result


def analyse(case: AnyCase) -> Result:
    """Mesh and solve a case by finite elements. A joint that is only bolted is solved as a network of springs.

    Args:
        case: A joint, a fracture specimen, or a mesh of your own.

    Raises:
        NoSolution: It collapses, buckles or does not converge.

    Example:
        >>> result = jf.analyse(case)
        >>> print(f"{result.peak_shear:.0f} MPa")
        26 MPa
    """
    with announcing_doubts():
        solution = run_case(case)
    announce(solution.warnings)
    return Result._of(solution)


def theory(case: AnyCase, method: str) -> Result:
    """Solve a joint by a closed-form or one-dimensional theory. The result has a bondline, but no fields.

    Args:
        case: A joint that the theory covers; otherwise the InputError names those that do.
        method: "volkersen", "goland-reissner", "hart-smith" or "grimes"; or "spring-network", which gives the
            fasteners the whole load and has no bondline.

    Example:
        >>> peak_shear = jf.theory(case, "hart-smith").peak_shear
    """
    with announcing_doubts():
        solution = run_theory(case, method)
    announce(solution.warnings)
    return Result._of(solution)


def export(case: AnyCase, path: str | Path) -> None:
    """Write an Abaqus/CalculiX deck, with a JointWarning for each thing that a deck cannot represent.

    Args:
        case: A joint, a fracture specimen, or a mesh of your own.
        path: The file, whose name ends in .inp.

    Example:
        >>> jf.export(case, "lap.inp")
    """
    announce(export_case(case, Path(path)))
