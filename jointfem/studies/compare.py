"""The finite elements beside every theory."""

from jointfem.case.case import Case
from jointfem.case.reading import joint_only
from jointfem.errors import announce
from jointfem.results.comparison import Comparison
from jointfem.results.summary import FINITE_ELEMENT
from jointfem.studies.analysis import Progress, run_case
from jointfem.studies.theory import as_result
from jointfem.theories.registry import at_tension, predict_all


def run_comparison(case: Case, progress: Progress | None = None) -> Comparison:
    """As `compare`, but the warnings are only listed in the result."""
    ours = run_case(joint_only(case), progress)
    case = at_tension(case, ours.summary["tension"])
    answers = predict_all(case)
    results = {name: as_result(case, name, answer) for name, answer in answers.items() if not isinstance(answer, str)}
    skipped = {name: answer for name, answer in answers.items() if isinstance(answer, str)}
    return Comparison({FINITE_ELEMENT: ours, **results}, skipped)


def compare(case: Case) -> Comparison:
    """Solve a case by finite elements and by every theory that covers it."""
    comparison = run_comparison(case)
    announce(comparison.warnings)
    return comparison
