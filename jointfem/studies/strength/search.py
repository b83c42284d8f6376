"""The load at which a joint fails, and by what mode. Loads here are magnitudes."""

from dataclasses import replace
from typing import Any

import numpy as np

from jointfem.analysis.bolted import network_strength
from jointfem.analysis.finite_element import Progress
from jointfem.analysis.solution import COHESIVE, FINITE_ELEMENT, Solution, datasheet_figures
from jointfem.analysis.theory import meshless_methods, strength_by_theory
from jointfem.bolted import SPRING_NETWORK
from jointfem.case import AnyCase, Case, Specimen, bonded_only, joint_only, joint_or_specimen
from jointfem.case.scaling import case_at, searched_load, sequence_warning
from jointfem.case.unit_warnings import unused_load_cases
from jointfem.errors import InputError, NoSolution, announce, announcing_doubts
from jointfem.failure import BOND_YIELD, FIRST_YIELD, strength_figures
from jointfem.failure.basis import basis_warnings, rests_on
from jointfem.failure.laminates import without_delamination
from jointfem.failure.strength import (
    RESIN_MODES,
    cure_warning,
    held_width_warning,
    require_allowables,
    shared_width_warning,
    strength_warnings,
)
from jointfem.lab.curves.ramberg_osgood import YIELD_OFFSET
from jointfem.parsing.text import choose_option
from jointfem.recovery.bonds import COARSE_FOR_STRESSES
from jointfem.recovery.failure.risers import RISER
from jointfem.results.result import Result
from jointfem.solver import BUCKLING, COLLAPSE
from jointfem.studies.cohesive.path import CohesivePath
from jointfem.studies.cohesive.strength import cohesive_strength
from jointfem.studies.strength.fracture import FractureLimit, fracture_limit
from jointfem.studies.strength.path import Crossing, StrengthPath
from jointfem.theories.strip import earlier_strip_failures, strip_warning

REACH = 2.0
"""Other modes are sought up to this many times the failure load."""
MESH_RATIO = 1.5
"""Of one mesh's refinement to the next one's, where they are compared."""
TOLERANCE = 5e-4
_OTHER_TOLERANCE = 5e-3  # For the modes that do not govern.
_LARGEST_SLIP = 1.0
_SETTLED, _COARSE = 0.015, 0.02  # The failure load's change on a coarser mesh, and on a finer one.
Crossings = dict[str, Crossing | None]


def _modes(path: StrengthPath) -> list[str]:
    return [mode for mode in path.points[0].indices if mode not in (FIRST_YIELD, RISER)]


def _modes_passed(path: StrengthPath) -> list[str]:
    return [mode for mode in _modes(path) if any(point.indices[mode] >= 1 for point in path.points)]


def _ultimate_modes_passed(path: StrengthPath) -> list[str]:
    return [mode for mode in _modes_passed(path) if path.analysis.case.failure._is_ultimate(mode)]


def _next_control(path: StrengthPath, ceiling: float) -> float:
    """By extrapolation, a little past where the next index should reach 1, or the load its ceiling."""
    if len(path.points) == 1:
        return path.first_load
    before, last = path.points[-2:]
    rises = [(before.load / ceiling, last.load / ceiling)]
    rises += [(before.indices[mode], last.indices[mode]) for mode in _modes(path)]
    steps = min(((1 - now) / (now - was) for was, now in rises if was < now < 1), default=np.inf)
    wanted = last.control + steps * (last.control - before.control)
    largest_growth = 2 if last.indices.get(FIRST_YIELD, 0) > 0.5 else 4
    return float(np.clip(1.01 * wanted, 1.1 * last.control, largest_growth * last.control))


def _ceiling(path: StrengthPath, reach: float) -> float:
    """The load at which the search may stop: `reach` times that at failure, and past any first cracks in the resin."""
    if not reach:
        return 0.0
    ultimate = _ultimate_modes_passed(path)
    loads = {mode: found.load for mode in ultimate if (found := path.crossing(mode, _OTHER_TOLERANCE))}
    structural = [load for mode, load in loads.items() if load and mode not in RESIN_MODES]
    return max(reach * min(loads.values()), min(structural, default=np.inf))


def _raise_load(case: Case, fracture: FractureLimit, reach: float, progress: Progress | None = None) -> StrengthPath:
    """Until every mode is passed, the path ends, or the load is at its ceiling. A `reach` of 0 stops at failure."""
    if fracture.mode is None:
        require_allowables(case)
        case = without_delamination(case)
    path = StrengthPath(case, fracture)
    modes, ceiling = _modes(path), np.inf
    for _ in range(80):
        last, passed = path.points[-1], _modes_passed(path)
        has_failed = bool(_ultimate_modes_passed(path))
        if has_failed and np.isinf(ceiling):
            ceiling = _ceiling(path, reach)
        if progress:
            highest_index = max(last.indices[mode] for mode in modes)
            progress(0.5 * min(highest_index, 1) + 0.4 * len(passed) / len(modes))
        far_enough = has_failed and (last.load >= ceiling or last.slip > _LARGEST_SLIP or len(passed) == len(modes))
        if path.end or far_enough or last.load > path.largest_load:
            break
        try:
            path.extend(_next_control(path, ceiling), has_failed)
        except NoSolution:
            if not _ultimate_modes_passed(path):
                raise
            break
    return path


def _failures(path: StrengthPath, found: Crossings) -> dict[str, Crossing]:
    """The ultimate modes that are reached."""
    settings = path.analysis.case.failure
    return {mode: crossing for mode, crossing in found.items() if crossing and settings._is_ultimate(mode)}


def _crossings(path: StrengthPath) -> Crossings:
    """Of every mode, and of the path's end. Those that may govern are found closely."""
    found = {mode: path.crossing(mode, _OTHER_TOLERANCE) for mode in _modes(path)}
    last = path.points[-1]
    # Under a rising force the path may end a little short of a plateau.
    if path.end == COLLAPSE and last.indices.get(BOND_YIELD, 0.0) > 0.99 and found[BOND_YIELD] is None:
        found[BOND_YIELD] = Crossing(last.load, last)
    elif path.end and not (path.stalled and _failures(path, found)):
        found[path.end] = Crossing(last.load, last)
    failures = _failures(path, found)
    if not failures:
        message = f"no solution: no allowable is reached up to a load of {last.load:.4g}; add others"
        raise NoSolution(message, last.load)._doubting(path.analysis.input_warnings())
    lowest = min(crossing.load for crossing in failures.values())
    governing = [mode for mode, rough in failures.items() if rough.load <= lowest * (1 + 2 * _OTHER_TOLERANCE)]
    for mode in governing:
        if mode in _modes(path) and (closely := path.crossing(mode, TOLERANCE, polish=True)):
            found[mode] = closely
        elif failures[mode].point is last and last in path.points:  # It is where the path ends.
            end = path.polished(last)
            found[mode] = Crossing(end.load, end)
    return found


def _first_failure(case: Case, fracture: FractureLimit) -> tuple[float, str, bool]:
    """Its load and mode, and whether that is only where the solver stalled."""
    path = _raise_load(case, fracture, reach=0.0)
    failures = _failures(path, _crossings(path))
    mode = min(failures, key=lambda mode: failures[mode].load)
    return failures[mode].load, mode, path.stalled and COLLAPSE in failures


def first_allowable_reached(case: Case) -> tuple[float, str] | None:
    """The load and the mode, with no crack growing. None without allowables, or if the joint ends before any."""
    try:
        load, mode, _ = _first_failure(case, FractureLimit())
    except (InputError, NoSolution):
        return None
    return None if mode in (COLLAPSE, BUCKLING) else (load, mode)


def _without_risers(case: Case, path: StrengthPath, load: float, mode: str) -> tuple[tuple[float, str], list[str]]:
    """The load and mode of failure, given that once a riser cracks the joint carries what it would without any."""
    cracking = path.crossing(RISER, _OTHER_TOLERANCE) if RISER in path.points[0].indices else None
    if not cracking or cracking.load >= load:
        return (load, mode), []
    on_treads, its_mode, _ = _first_failure(case.replace({"joint.risers": "unbonded"}), path.fracture)
    usable = max((on_treads, its_mode), (cracking.load, RISER))
    if usable[0] > (1 - _OTHER_TOLERANCE) * load:
        return (load, mode), []
    unit = case._unit_system.line_load
    warning = (
        f"margins go by {usable[0]:.4g} {unit}, as the {load:.4g} of the model needs whole risers: one cracks at "
        f"{cracking.load:.4g}, and with empty risers the joint fails at {on_treads:.4g}, by {its_mode}"
    )
    return usable, [warning]


def _on_other_meshes(case: Case, fracture: FractureLimit, load: float) -> tuple[float, list[str]]:
    """The load, or a finer mesh's if that is lower; and any warning.

    A coarser mesh is cheap, and mostly shows that the load has settled. If not, a finer one is the judge.
    """
    for refinement, settled in (
        (case.mesh.refinement / MESH_RATIO, _SETTLED),
        (case.mesh.refinement * MESH_RATIO, _COARSE),
    ):
        try:
            other_load, _, stalled = _first_failure(case.replace({"mesh.refinement": refinement}), fracture)
            change = np.nan if stalled else other_load / load - 1
        except (InputError, NoSolution):  # No such mesh may be had, or solved.
            change = np.nan
        if abs(change) < settled:
            return load, []
    if np.isnan(change):
        return load, [
            "the mesh may be too coarse for the failure load, and a finer one could not be solved to check it"
        ]
    warning = (
        f"the mesh is too coarse for the failure load, which changes by {change:+.1%} at mesh.refinement = "
        f"{refinement:.3g}; raise that until it settles. Margins go by the lower load"
    )
    return min(load, other_load), [warning]


def _by_finite_elements(case: Case, progress: Progress | None, reach: float, checks_mesh: bool) -> Solution:
    fracture = fracture_limit(case)
    path = _raise_load(case, fracture, reach, progress)
    found = _crossings(path)
    failures = _failures(path, found)
    # Of modes at the same load, that with the highest index governs.
    mode = min(failures, key=lambda mode: (failures[mode].load, -failures[mode].point.indices.get(mode, 0.0)))
    load, point = failures[mode]
    first_yield = path.crossing(FIRST_YIELD, _OTHER_TOLERANCE) if FIRST_YIELD in point.indices else None
    for earlier in path.up_to(point):
        path.analysis.unloading.record(earlier.state)
    solution = path.analysis.solution([point.state])
    summary, bondline = solution.summary, solution.bondline
    assert bondline is not None
    x = summary["peak_shear_x"] if mode == BOND_YIELD else summary["margins"].get(mode, {}).get("x")
    x = fracture.x if mode == fracture.mode else x
    loads = {name: crossing.load if crossing else None for name, crossing in found.items()}
    highest = max(point.load for point in path.points)
    figures = strength_figures(case, mode, x, first_yield.load if first_yield else None, loads, highest)

    has_yielded = x is not None and np.interp(x, bondline.x, bondline["plastic_strain"]) > YIELD_OFFSET
    warnings = [*strength_warnings(case, mode, loads, bool(has_yielded)), *held_width_warning(case, mode)]
    warnings += cure_warning(case, {name: path.points[0].indices[name] for name in _modes(path)})
    warnings += shared_width_warning(case, mode, first_yield is not None and first_yield.load < load)
    usable, riser_warnings = _without_risers(case, path, load, mode)
    warnings += [*riser_warnings, *fracture.warnings]
    if fracture.followed_to < load:
        up_to = f"{fracture.followed_to:.4g} {case._unit_system.line_load}"
        warnings.append(f"fracture is ruled out only up to {up_to}, where the cohesive path stalled")
    if mode == COLLAPSE and path.stalled:
        warnings.append(
            f"no allowable was reached; take this load as a lower bound: {path.analysis.stall(point.state)}"
        )
    elif mode == COLLAPSE and path.is_distorted(point):
        warnings.append(
            f"the bond's strain is {point.slip:.2g}, which distorts its elements, so this collapse may be only the "
            "model's. Take the load as a lower bound; analysis.large_rotation = false follows larger strains"
        )
    if not path.analysis.path.is_balanced(point.state):
        imbalance = summary["equilibrium_error"]
        warnings.append(
            f"the state at failure could be balanced only to {imbalance:.0e} of the load, so it is near a limit"
        )
    for warning in solution.warnings:
        # It is the failure load that was asked for, and it may have settled where the stresses have not.
        if load and warning.startswith(COARSE_FOR_STRESSES):
            lower, doubts = _on_other_meshes(case, fracture, load) if checks_mesh else (load, [])
            usable = min(usable, (lower, mode), key=lambda limit: limit[0])
            warnings += doubts
        else:
            warnings.append(warning)
    figures |= {"usable_load": searched_load(case)[1] * usable[0] + 0.0, "usable_mode": usable[1]}
    summary = {**summary, **figures, "warnings": warnings}
    history = path.history(point) if case.fasteners else {}
    return replace(solution, case=case_at(case, load), summary=summary, history=history)


def method_name(method: str, case: object = None) -> str:
    """The name in its usual spelling. For a joint that is only bolted, the network stands for the finite elements."""
    name = choose_option("method", method, (FINITE_ELEMENT, COHESIVE, *meshless_methods()))
    return SPRING_NETWORK if name == FINITE_ELEMENT and isinstance(case, Case) and case._is_bolted else name


def _is_cohesive(case: Case | Specimen, method: str) -> bool:
    """A specimen has no mode but fracture."""
    return method == COHESIVE or (method == FINITE_ELEMENT and isinstance(case, Specimen))


def _solution(
    case: Case | Specimen, method: str, progress: Progress | None, reach: float, checks_mesh: bool
) -> Solution:
    if _is_cohesive(case, method):
        return cohesive_strength(bonded_only(case), progress)
    if method == SPRING_NETWORK:
        return network_strength(joint_only(case))
    if method == FINITE_ELEMENT:
        return _by_finite_elements(joint_only(case), progress, reach, checks_mesh)
    return strength_by_theory(joint_only(case), method)


def _joint_figures(case: Case, at_failure: Solution) -> tuple[dict[str, Any], list[str]]:
    """What a margin is based on, and the failure load in a datasheet's terms; with the free strips' warnings.

    The `usable_load` is the lowest of the failure load, any ultimate mode that the cohesive method passes on its way,
    that on a finer mesh or with cracked risers, and a laminate's strength as a free strip.
    """
    summary, (searched, sign) = at_failure.summary, searched_load(case)
    load, mode_loads = summary["failure_load"], summary["mode_loads"]
    # The network's own strengths are those of free strips.
    strips = [] if summary["method"] == SPRING_NETWORK else list(earlier_strip_failures(case, load, mode_loads))
    limits = [(abs(summary.get("usable_load", load)), summary.get("usable_mode", summary["failure_mode"]))]
    limits += [(strip.load, strip.mode) for strip in strips]
    if summary["method"] == COHESIVE:
        limits += [
            (abs(at), mode) for mode, at in mode_loads.items() if at is not None and case.failure._is_ultimate(mode)
        ]
    usable, usable_mode = min(limits, key=lambda limit: limit[0])
    failed = joint_only(at_failure.case).load
    figures: dict[str, Any] = datasheet_figures(case, failed.tension or 0.0, failed.in_plane_shear)
    figures |= {"usable_load": sign * usable + 0.0, "usable_mode": usable_mode}
    if (applied := getattr(case.load, searched)) and not case.load.sequence:
        figures |= {"applied_load": applied, "reserve_factor": usable / abs(applied)}
    if case.joint.width:
        figures["total_failure_load"] = load * case.joint.width
    return figures, [strip_warning(case, strip) for strip in strips]


def _with_bond_gone(case: Case) -> tuple[dict[str, Any], list[str]]:
    """What a hybrid joint's fasteners carry by themselves; or a warning that says why that is not known."""
    try:
        summary = network_strength(case).summary
    except InputError as error:
        figures = {"bond_gone_load": None, "bond_gone_mode": None}
        return figures, [f"the strength with the bond gone is not known: {' '.join(str(error).split())}"]
    return {"bond_gone_load": summary["failure_load"], "bond_gone_mode": summary["failure_mode"]}, summary["warnings"]


def run_strength(
    case: AnyCase,
    method: str = FINITE_ELEMENT,
    progress: Progress | None = None,
    later_modes: bool = True,
    checks_mesh: bool = True,
) -> Result:
    """As `strength`, but the warnings are only listed in the result. `later_modes` are those past the failure load.

    A caller that compares meshes itself turns off `checks_mesh`.
    """
    case, method = joint_or_specimen(case), method_name(method, case)
    unloaded = case.replace({"load.sequence": None}) if case.load.sequence else case
    solution = _solution(unloaded, method, progress, REACH if later_modes else 0.0, checks_mesh)
    summary = solution.summary
    mode = summary["failure_mode"]
    basis = rests_on(case, mode, summary.get("margins", {}).get(mode, {}))
    figures, warnings = _joint_figures(case, solution) if isinstance(case, Case) else ({}, [])
    if isinstance(unloaded, Case) and unloaded.fasteners and method != SPRING_NETWORK:
        bond_gone, doubts = _with_bond_gone(unloaded)
        figures |= bond_gone
        prefix = "with the bond gone, " * (bond_gone["bond_gone_load"] is not None)
        warnings += [prefix + doubt for doubt in doubts if doubt not in solution.warnings]
    warnings += [*solution.warnings, *basis_warnings(basis), *sequence_warning(case), *unused_load_cases(case)]
    return Result._of(
        replace(solution, summary={**summary, **figures, "rests_on": basis, "warnings": list(dict.fromkeys(warnings))})
    )


def failure_size(case: Case | Specimen, method: str) -> float:
    """The magnitude of the failure load alone, without the cost of the other modes."""
    if _is_cohesive(case, method):
        return CohesivePath(bonded_only(case)).require_peak()
    case = joint_only(case)
    if method_name(method, case) != FINITE_ELEMENT:
        return abs(run_strength(case, method).summary["failure_load"])
    return _first_failure(case, fracture_limit(case))[0]


def strength(case: AnyCase, *, method: str = FINITE_ELEMENT) -> Result:
    """Find the load at which a joint fails, and the mode.

    Args:
        case: A joint whose materials have allowables or fracture constants, or a `Specimen`. Its loads rise together
            from zero, whatever their size, and its temperature change stays as it is.
        method: "finite-element"; "cohesive", which follows a cohesive layer past the peak; "spring-network", which
            leaves out any bond and is the default for a joint that is only bolted; or the name of a theory.

    Returns:
        The joint at failure, with `failure_load`, `failure_mode`, `failure_x` and `mode_loads`.

    Example:
        >>> reserve_factor = jf.strength(case, method="hart-smith").failure_load / case.load.tension
    """
    with announcing_doubts():
        result = run_strength(case, method)
    announce(result.warnings)
    return result
