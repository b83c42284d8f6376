"""A case to its solution by a theory. Warnings are listed in it, and not issued."""

from dataclasses import replace
from time import perf_counter

from jointfem.analysis.bolted import run_network
from jointfem.analysis.solution import Solution, datasheet_figures, make_summary
from jointfem.bolted import SPRING_NETWORK
from jointfem.bondline import Bondline
from jointfem.case import AnyCase, Case, joint_only, unit_loads
from jointfem.case.unit_warnings import unit_warnings
from jointfem.errors import InputError, NoSolution
from jointfem.failure.laminae import ADHEREND_YIELD
from jointfem.parsing.text import choose_option
from jointfem.theories import THEORIES
from jointfem.theories.failure_indices import ADHESIVE_YIELD, ply_rows, worst_profiles
from jointfem.theories.strength import find_strength
from jointfem.theories.theory import Prediction, Theory


def meshless_methods() -> tuple[str, ...]:
    return (*THEORIES, SPRING_NETWORK)


_LARGEST_STRAIN = 3.0


def run_theory(case: AnyCase, method: str) -> Solution:
    case, start = joint_only(case), perf_counter()
    if choose_option("method", method, meshless_methods()) == SPRING_NETWORK:
        return run_network(case)
    theory = _set_up(case, method)
    try:
        prediction = theory.solve(case.load.tension or 0.0, case.load.in_plane_shear)
    except NoSolution as error:
        raise error._doubting(unit_warnings(case)) from None
    return _solution(theory, prediction, start)


def strength_by_theory(case: Case, method: str) -> Solution:
    """The stresses at failure, with the case at that load."""
    start = perf_counter()
    theory = _set_up(_with_force(case, unit_loads(case.load).get("tension", 0.0)), method)
    try:
        prediction, loads = find_strength(theory)
    except NoSolution as error:
        raise error._doubting(unit_warnings(case)) from None
    return replace(_solution(theory, prediction, start), case=case.replace({"load.extension": None, **loads}))


def run_every_theory(case: Case, tension: float, *, only_applicable: bool = False) -> dict[str, Solution | str]:
    """Each theory's solution, or a sentence that says why it has none. `tension` is what any extension needs."""
    case = _with_force(case, tension)
    answers: dict[str, Solution | str] = {}
    for method in _applicable(case) if only_applicable else THEORIES:
        reason = _refusal(case, method)
        try:
            answers[method] = f"{method} {reason}" if reason else run_theory(case, method)
        except NoSolution as error:
            reason = error.args[0]
            answers[method] = reason if reason.startswith(method) else f"{method}: {reason}"
    return answers


def _with_force(case: Case, tension: float) -> Case:
    """The theories take a force in place of a prescribed extension."""
    return case if case.load.extension is None else case.replace({"load.extension": None, "load.tension": tension})


def _refusal(case: Case, method: str) -> str | None:
    """The theory's own refusal, or else that of a load which no theory takes."""
    if case.fasteners:
        return "does not cover fasteners"
    if case.adhesive.cracks:
        return "does not cover adhesive.cracks; give them as adhesive.disbonds"
    if case.load._multiples != (1.0,):
        return "takes one load, and no load.sequence"
    if reason := THEORIES[method].refusal(case):
        return reason
    if case.load.extension is not None:
        return f"takes a force, not load.extension = {case.load.extension:g}; give load.tension"
    bending = [key for key in ("moment", "transverse_force") if getattr(case.load, key)]
    return f"takes no load.{bending[0]}" if bending else None


def _applicable(case: Case) -> list[str]:
    return [method for method in THEORIES if _refusal(case, method) is None]


def _set_up(case: Case, method: str) -> Theory:
    method = choose_option("method", method, tuple(THEORIES))
    if reason := _refusal(case, method):
        if case.fasteners:
            raise InputError(f"{method} {reason}. Leave out the method; or {SPRING_NETWORK} gives them the whole load")
        if others := ", ".join(_applicable(case)):
            raise InputError(f"{method} {reason}. Theories that cover this case: {others}")
        raise InputError(f"{method} {reason}. No theory covers this case; use the finite elements")
    return THEORIES[method](case)


def _solution(theory: Theory, prediction: Prediction, start: float) -> Solution:
    """The prediction with its run time, and the warnings that any theory may earn."""
    case, method = theory.case, theory.name
    bondline = Bondline._of({name: column + 0.0 for name, column in prediction.columns.items()})  # Clears any -0.0.
    warnings = [*unit_warnings(case), *prediction.warnings, *theory.ignored_inputs()]
    profiles = worst_profiles(theory, prediction)
    for name, part, followed in (
        (ADHESIVE_YIELD, "the adhesive", theory.yielding_adhesive),
        (ADHEREND_YIELD, "the adherends", theory.yielding_adherends),
    ):
        if not followed and name in profiles and (index := profiles[name].index) > 1:
            warnings.append(f"{method} ignores yielding of {part}, and the stress is {index:.3g} times that at yield")
    strain = float(abs(bondline["shear_strain"]).max())
    if strain > _LARGEST_STRAIN:
        warnings.append(f"{method} gives a shear strain of {strain:.3g}, which no structural adhesive survives")
    figures = {"has_peel": theory.has_peel, **prediction.figures}
    figures |= datasheet_figures(case, case.load.tension or 0.0, case.load.in_plane_shear)
    if plies := list(ply_rows(theory.layout, prediction)):
        figures["plies"] = plies
    figures |= {"assumptions": theory.assumptions(), "seconds": {"solve": perf_counter() - start}}
    return Solution(case, make_summary(case, method, bondline, warnings, **figures), bondline)
