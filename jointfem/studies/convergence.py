"""Mesh refinement until the peak stresses settle, with an estimate of their error."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from jointfem.analysis.finite_element import Progress
from jointfem.analysis.run import run_case
from jointfem.case import AnyCase, Case, Specimen, bonded_only, joint_or_specimen
from jointfem.errors import InputError, NoSolution, announce, announcing_doubts
from jointfem.meshing.generate import TooLarge
from jointfem.results.result import Result

RATIO = 1.5
MOST_MESHES = 5
PEAKS = ("peak_shear", "peak_peel")
CORNERS = (
    "Stresses at the corners of the bond and of the plies do not converge: they grow without bound as the mesh is "
    "refined. The estimate is for the mid-line alone."
)
RELEASE_RATES = ("G", "GI", "GII")
TIPS = "Stresses at a crack's tip do not converge. The estimate is for the tip that releases most."
_LEAST_REFINEMENT = 0.2
_SOLVER_ERROR = 1e-4


def error_estimate(values: Sequence[float]) -> float:
    """Twice the spread of the last three values.

    With sizes in the ratio 1.5 this bounds the last one's error for any order of convergence from 1/2 up. Richardson's
    extrapolation would not do: a peak lies between nodes, so its values seldom run one way.
    """
    return 2 * (max(values[-3:]) - min(values[-3:])) + _SOLVER_ERROR * abs(values[-1])


def _change(meshes: Sequence[Mapping[str, float]]) -> float:
    """The last change of a release rate over G, or of either peak over that peak, but at least a tenth of the other."""
    before, last = meshes[-2:]
    if "G" in last:
        return max(abs(last[name] - before[name]) for name in RELEASE_RATES) / (last["G"] or 1.0)
    least = 0.1 * max(abs(last[name]) for name in PEAKS) or 1.0
    return max(abs(last[name] - before[name]) / max(abs(last[name]), least) for name in PEAKS)


def _solve(case: Case | Specimen, refinement: float) -> tuple[Result, dict[str, Any]]:
    try:
        result = Result._of(run_case(case.replace({"mesh.refinement": refinement})))
    except NoSolution as error:
        error.args = (f"at mesh.refinement = {refinement:.3g}, {error.args[0]}",)
        raise
    row = {"refinement": refinement, "dofs": result.summary["dofs"]}
    if tips := result.summary.get("cracks"):
        worst = max(tips, key=lambda tip: tip["G"])
        return result, row | {name: worst[name] for name in RELEASE_RATES}
    return result, row | {name: result.summary[name] for name in (*PEAKS, "extension")}


def run_convergence(case: AnyCase, tolerance: float, progress: Progress | None = None) -> Result:
    """As `converge`, but the warnings are only listed in the result."""
    case = bonded_only(joint_or_specimen(case))
    if not isinstance(tolerance, Real) or not 0 < tolerance <= 0.2:
        raise InputError(f"tolerance = {tolerance!r}: must be above 0 and at most 0.2; 0.01 is 1%")
    finest, row = _solve(case, case.mesh.refinement)
    meshes = [row]
    cause = f"{MOST_MESHES} meshes are the most tried; raise mesh.refinement to go on"
    while len(meshes) < 3 or (len(meshes) < MOST_MESHES and _change(meshes) >= tolerance):
        if progress:
            progress(len(meshes) / MOST_MESHES)
        try:
            finest, row = _solve(case, RATIO * meshes[-1]["refinement"])
        except TooLarge:
            cause = "a finer mesh would pass mesh.max_unknowns"
            # The estimate needs three meshes, and coarser ones must then serve.
            if meshes[-1]["refinement"] / RATIO**2 < _LEAST_REFINEMENT:
                raise
            while len(meshes) < 3:
                meshes.insert(0, _solve(case, meshes[0]["refinement"] / RATIO)[1])
            break
        meshes.append(row)
    change, warnings = _change(meshes), finest.warnings
    if change >= tolerance:
        warnings.append(f"the peaks still change by {change:.2%}, more than the tolerance of {tolerance:.2%}: {cause}")
    study: dict[str, Any] = {"tolerance": float(tolerance), "change": change, "settled": change < tolerance}
    study |= {f"{name}_error": error_estimate([row[name] for row in meshes]) for name in list(meshes[0])[2:]}
    study |= {"meshes": meshes, "note": TIPS if "G" in meshes[0] else CORNERS}
    return replace(finest, summary={**finest.summary, "convergence": study, "warnings": warnings})


def converge(case: AnyCase, *, tolerance: float = 0.01) -> Result:
    """Refine a joint's mesh until peak shear and peel settle, and estimate their errors.

    Args:
        case: A joint. With cracks, and in a `Specimen`, it is the release rates that must settle.
        tolerance: The change of the peaks at which to stop; 0.01 is 1%.

    Returns:
        The result on the finest mesh. `summary["convergence"]` has each mesh's peaks and the estimated errors.

    Example:
        >>> error = jf.converge(case, tolerance=0.02).summary["convergence"]["peak_peel_error"]
    """
    with announcing_doubts():
        result = run_convergence(case, tolerance)
    announce(result.warnings)
    return result
