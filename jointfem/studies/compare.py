"""The finite elements beside every theory."""

from jointfem.analysis.finite_element import Progress
from jointfem.analysis.run import run_case
from jointfem.analysis.solution import FINITE_ELEMENT
from jointfem.analysis.theory import run_every_theory
from jointfem.case import AnyCase, bonded_only, joint_only
from jointfem.errors import announce, announcing_doubts
from jointfem.results.comparison import Comparison
from jointfem.results.result import Result


def run_comparison(case: AnyCase, progress: Progress | None = None) -> Comparison:
    """As `compare`, but the warnings are only listed in the result."""
    case = bonded_only(joint_only(case))
    results, skipped = {FINITE_ELEMENT: Result._of(run_case(case, progress))}, {}
    for method, answer in run_every_theory(case, results[FINITE_ELEMENT].summary["tension"]).items():
        if isinstance(answer, str):
            skipped[method] = answer
        else:
            results[method] = Result._of(answer)
    return Comparison(results, skipped)


def compare(case: AnyCase) -> Comparison:
    """Solve a joint by finite elements and by every theory that covers it.

    Args:
        case: A joint. The theories get the force that a prescribed extension needs.

    Example:
        >>> list(jf.compare(case).results)
        ['finite-element', 'volkersen', 'hart-smith', 'grimes']
    """
    with announcing_doubts():
        comparison = run_comparison(case)
    announce(comparison.warnings)
    return comparison
