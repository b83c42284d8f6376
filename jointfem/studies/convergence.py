"""Mesh refinement until the peaks, a release rate or a failure load settle, with an estimate of their error."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from jointfem.analysis.finite_element import Progress
from jointfem.analysis.run import run_case
from jointfem.analysis.solution import COHESIVE, FINITE_ELEMENT
from jointfem.case import AnyCase, Case, Specimen, bonded_only, joint_or_specimen
from jointfem.errors import InputError, NoSolution, announce, announcing_doubts
from jointfem.meshing.generate import TooLarge
from jointfem.parsing.text import choose_option
from jointfem.recovery.peak_scatter import LESSER_PEAK
from jointfem.results.result import Result
from jointfem.solver import BUCKLING, COLLAPSE
from jointfem.solver.path import LIMIT_RESOLUTION
from jointfem.solver.softening.path import PEAK_RESOLUTION
from jointfem.studies.cohesive.path import DELAMINATION, FRACTURE
from jointfem.studies.strength.search import MESH_RATIO, TOLERANCE, run_strength

MOST_MESHES = 5
PEAKS = ("peak_shear", "peak_peel")
CORNERS = (
    "Stresses at the corners of the bond and of the plies do not converge: they grow without bound as the mesh is "
    "refined. The estimate is for the mid-line alone."
)
RELEASE_RATES = ("G", "GI", "GII")
TIPS = "Stresses at a crack's tip do not converge. The estimate is for the tip that releases most."
MODEL = "The estimate is for the mesh alone. The error of the criterion and its constants is mostly far larger."
_SEARCH_ERRORS = {
    BUCKLING: LIMIT_RESOLUTION,
    COLLAPSE: LIMIT_RESOLUTION,
    FRACTURE: PEAK_RESOLUTION,
    DELAMINATION: PEAK_RESOLUTION,
}
_LEAST_REFINEMENT = 0.2
_SOLVER_ERROR = 1e-4


def error_estimate(values: Sequence[float], resolution: float = _SOLVER_ERROR) -> float:
    """Twice the spread of the last three values, and the share of the last to which it was found.

    With sizes in the ratio 1.5 this bounds the last one's error for any order of convergence from 1/2 up. Richardson's
    extrapolation would not do: a peak lies between nodes, so its values seldom run one way.
    """
    return 2 * (max(values[-3:]) - min(values[-3:])) + resolution * abs(values[-1])


def _change(meshes: Sequence[Mapping[str, float]]) -> float:
    """The last change of a failure load over itself, or of a release rate over G.

    That of either peak is over that peak, but at least a tenth of the other.
    """
    before, last = meshes[-2:]
    if "failure_load" in last:
        loads = before["failure_load"], last["failure_load"]
        return abs(loads[1] - loads[0]) / (max(map(abs, loads)) or 1.0)
    if "G" in last:
        return max(abs(last[name] - before[name]) for name in RELEASE_RATES) / (last["G"] or 1.0)
    least = LESSER_PEAK * max(abs(last[name]) for name in PEAKS) or 1.0
    return max(abs(last[name] - before[name]) / max(abs(last[name]), least) for name in PEAKS)


def _is_for_peaks(result: Result) -> bool:
    return "peak_scatter" in result.summary


def _solve(
    case: Case | Specimen, refinement: float, strength_by: str | None, like: Result | None = None
) -> tuple[Result, dict[str, Any]]:
    """The mesh is refined at the bond's ends only if that of `like` is, so that a study keeps to one kind."""
    refined = case.replace({"mesh.refinement": refinement})
    try:
        if strength_by:
            result = run_strength(refined, strength_by, later_modes=False, checks_mesh=False)
        else:
            result = Result._of(run_case(refined, for_peaks=like is None or _is_for_peaks(like)))
    except NoSolution as error:
        error.args = (f"at mesh.refinement = {refinement:.3g}, {error.args[0]}",)
        raise
    row = {"refinement": refinement, "dofs": result.summary["dofs"]}
    if strength_by:
        return result, row | {"failure_load": result.summary["failure_load"]}
    if tips := result.summary.get("cracks"):
        worst = max(tips, key=lambda tip: tip["G"])
        return result, row | {name: worst[name] for name in RELEASE_RATES}
    return result, row | {name: result.summary[name] for name in (*PEAKS, "extension")}


def _finer(
    case: Case | Specimen, refinement: float, strength_by: str | None, last: Result
) -> tuple[Result, dict[str, Any]] | None:
    """None if it is too large, or has lost the last mesh's refinement at the bond's ends and so is no finer."""
    has_room_below = refinement / MESH_RATIO**3 >= _LEAST_REFINEMENT
    try:
        result, row = _solve(case, refinement, strength_by, last)
    except TooLarge:
        if has_room_below:
            return None
        raise
    is_plainer = _is_for_peaks(last) and not _is_for_peaks(result)
    return None if is_plainer and has_room_below else (result, row)


def run_convergence(
    case: AnyCase,
    tolerance: float,
    progress: Progress | None = None,
    strength: bool = False,
    method: str = FINITE_ELEMENT,
) -> Result:
    """As `converge`, but the warnings are only listed in the result."""
    case = bonded_only(joint_or_specimen(case))
    if not isinstance(tolerance, Real) or not 0 < tolerance <= 0.2:
        raise InputError(f"tolerance = {tolerance!r}: must be above 0 and at most 0.2; 0.01 is 1%")
    method = choose_option("method", method, (FINITE_ELEMENT, COHESIVE))
    strength_by = method if strength or method == COHESIVE else None
    finest, row = _solve(case, case.mesh.refinement, strength_by)
    meshes = [row]
    cause = f"{MOST_MESHES} meshes are the most tried; raise mesh.refinement to go on"
    while len(meshes) < 3 or (len(meshes) < MOST_MESHES and _change(meshes) >= tolerance):
        if progress:
            progress(len(meshes) / MOST_MESHES)
        finer = _finer(case, MESH_RATIO * meshes[-1]["refinement"], strength_by, finest)
        if finer is None:
            cause = "a finer mesh would pass mesh.max_unknowns, or its smallest elements would fold"
            # The estimate needs three meshes, and coarser ones must then serve.
            while len(meshes) < 3:
                meshes.insert(0, _solve(case, meshes[0]["refinement"] / MESH_RATIO, strength_by, finest)[1])
            break
        finest, row = finer
        meshes.append(row)
    change, warnings = _change(meshes), finest.warnings
    if strength_by:
        what, note = "the failure load still changes", MODEL
    elif "G" in meshes[0]:
        what, note = "G still changes", TIPS
    else:
        what, note = "the peaks still change", CORNERS
    if change >= tolerance:
        warnings.append(f"{what} by {change:.2%}, more than the tolerance of {tolerance:.2%}: {cause}")
    study: dict[str, Any] = {"tolerance": float(tolerance), "change": change, "settled": change < tolerance}
    resolution = _SEARCH_ERRORS.get(finest.summary["failure_mode"], TOLERANCE) if strength_by else _SOLVER_ERROR
    study |= {
        f"{name}_error": error_estimate([row[name] for row in meshes], resolution) for name in list(meshes[0])[2:]
    }
    study |= {"meshes": meshes, "note": note}
    return replace(finest, summary={**finest.summary, "convergence": study, "warnings": warnings})


def converge(case: AnyCase, *, tolerance: float = 0.01, strength: bool = False, method: str = FINITE_ELEMENT) -> Result:
    """Refine a joint's mesh until peak shear and peel, or its failure load, settle, and estimate their errors.

    Args:
        case: A joint. With cracks, and in a `Specimen`, it is the release rates that must settle.
        tolerance: The change at which to stop; 0.01 is 1%.
        strength: Converge the failure load. Modes beyond it are not sought.
        method: "finite-element", or "cohesive", which implies `strength`.

    Returns:
        The result on the finest mesh. `summary["convergence"]` has each mesh's figures and the estimated errors.

    Example:
        >>> error = jf.converge(case, tolerance=0.02).summary["convergence"]["peak_peel_error"]
    """
    with announcing_doubts():
        result = run_convergence(case, tolerance, strength=strength, method=method)
    announce(result.warnings)
    return result
