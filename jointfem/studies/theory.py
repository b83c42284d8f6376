"""A theory's answer as a result."""

from collections.abc import Callable
from time import perf_counter

from jointfem.case.case import Case
from jointfem.errors import InputError, announce
from jointfem.results.result import Result
from jointfem.results.summary import make_summary
from jointfem.theories.prediction import Prediction
from jointfem.theories.registry import method_name, predict


def theory(case: Case, method: str) -> Result:
    """Solve a case without a mesh, by "volkersen", "goland-reissner", "hart-smith" or "grimes".

    Raises InputError if that theory does not cover the case, and NoSolution if the joint cannot carry the load.
    """
    result = theory_result(case, method)
    announce(result.warnings)
    return result


def theory_result(case: Case, method: str, solve: Callable[[Case, str], Prediction] = predict) -> Result:
    """The result of `solve`, which is `predict` or `predict_strength`. Its warnings are not announced."""
    if not isinstance(case, Case):
        raise InputError(f"a theory needs a joint's Case, as read_case gives, and not a {type(case).__name__}")
    method, start = method_name(method), perf_counter()
    prediction = solve(case, method)
    summary = make_summary(
        case,
        method,
        prediction.bondline,
        prediction.warnings,
        iterations=prediction.iterations,
        dofs=prediction.dofs,
        has_peel=prediction.has_peel,
        **prediction.figures,
        assumptions=list(prediction.assumptions),
        seconds={"solve": perf_counter() - start},
    )
    return Result(case, summary, prediction.bondline)
