"""A theory's answer as a result."""

from collections.abc import Callable

from jointfem.case.case import Case
from jointfem.case.reading import joint_only
from jointfem.errors import announce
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
    return as_result(case, method, solve(joint_only(case), method))


def as_result(case: Case, method: str, prediction: Prediction) -> Result:
    """What `predict` or `predict_strength` gave, with the case at the prediction's load."""
    summary = make_summary(
        case,
        method_name(method),
        prediction.bondline,
        prediction.warnings,
        iterations=prediction.iterations,
        dofs=prediction.dofs,
        has_peel=prediction.has_peel,
        **prediction.figures,
        assumptions=list(prediction.assumptions),
        seconds={"solve": prediction.seconds},
    )
    loaded = case.replace({"load.extension": None, **prediction.loads}) if prediction.loads else case
    return Result(loaded, summary, prediction.bondline)
