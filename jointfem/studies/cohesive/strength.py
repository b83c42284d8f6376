"""A cohesive path as a solution: the joint at its peak load, the history, and the reasons to doubt them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from jointfem.analysis.finite_element import Progress
from jointfem.analysis.joint import JointAnalysis
from jointfem.analysis.solution import COHESIVE, Solution, make_summary
from jointfem.case import Case, Ply, Specimen
from jointfem.case.scaling import case_at
from jointfem.case.specimen import ENF, MMB
from jointfem.case.unit_warnings import thickness_warnings, unit_warnings
from jointfem.errors import NoSolution
from jointfem.failure import FIRST_YIELD, strength_figures
from jointfem.fields import Fields
from jointfem.recovery.cohesive.fields import cohesive_fields
from jointfem.recovery.cohesive.seams import Seams
from jointfem.recovery.nodal import NodalResults
from jointfem.recovery.solution_warnings import FIRST_ORDER, range_warnings
from jointfem.solver import STALL, State
from jointfem.studies.cohesive.ending import SPREAD
from jointfem.studies.cohesive.path import DELAMINATION, FRACTURE, NO_PEAK, CohesivePath

_LARGEST_IMBALANCE = 0.05
_STABLE, _UNSTABLE_RISE = 0.95, 0.98


def require_peak(path: CohesivePath) -> None:
    if path.has_peak:
        return
    load = f"{path.highest:.4g} {path.case._unit_system.line_load}"
    if path.end == NO_PEAK:
        message = f"the cohesive layer has not failed at a load of {load}, which no adherend could carry"
    else:
        message = f"the cohesive path stalled at a load of {load}, before any peak, so the joint may carry more"
    raise NoSolution(f"no solution: {message}", path.highest)._doubting(path.analysis.input_warnings())


def path_warnings(path: CohesivePath) -> Iterator[str]:
    """Reasons to doubt the peak load, by whichever method it was asked for."""
    case, units = path.case, path.case._unit_system
    yield from thickness_warnings(case)
    if isinstance(case, Case) and case.adhesive.fillet:
        yield "the cohesive model leaves out adhesive.fillet, and so any strength that it adds"
    if cure_crack := path.steps[0].crack_growth:
        yield f"the temperature change alone cracks {cure_crack:.3g} {units.length} of the bond"
    if path.end == STALL and path.has_peak:
        yield (
            f"the cohesive path stalled after its peak, at {path.steps[-1].load / path.highest:.0%} of that load; a "
            "later, higher peak is not ruled out"
        )
    if path.highest_stable < _UNSTABLE_RISE * path.highest:
        yield (
            f"the cohesive path is unstable from about {path.highest_stable / path.highest:.0%} of its peak on, so an "
            "imperfect joint may fail there"
        )
    start = crossing([step.failure_ratio for step in path.steps], [step.load for step in path.steps])
    if path.end == SPREAD and path.steps[-1].load > 0.99 * path.highest and start and start < _STABLE * path.highest:
        yield (
            f"a crack starts at a load of {start:.4g}, and grows under a rising load with no peak; the load of "
            f"{path.mode}, {path.highest:.4g}, is where the crack counts as long"
        )
    for key, adherend in (("adherend1", case.adherend1), ("adherend2", case.adherend2)) if case.adhesive else ():
        ply = case.materials.get(adherend.material or "")
        if isinstance(ply, Ply) and ply.fracture and len(adherend.layup or ()) < 2:
            yield f"{key} is one layer, so it cannot delaminate; give it a layup of several plies"
    if case.mesh.order == 1:
        yield FIRST_ORDER


def _specimen_warnings(case: Specimen, damage_front: float) -> Iterator[str]:
    end = case.joint._longest_crack
    if damage_front > end - 0.02 * case.joint._length:
        where = "the middle of the span" if isinstance(case.joint, ENF | MMB) else "the specimen's end"
        yield f"at the peak the damage reaches {where}, so the load says little of the toughness; use a longer specimen"


def _mode_loads(path: CohesivePath) -> dict[str, float | None]:
    """Of the adherends' allowables and first yield, as far as the peak."""
    rising = [step for step in path.steps if step.indices]
    loads: dict[str, float | None] = {}
    for mode in rising[0].indices if rising else ():
        loads[mode] = crossing([step.indices[mode] for step in rising], [step.load for step in rising])
    return loads


def crossing(ratios: list[float], loads: list[float]) -> float | None:
    """The load at which a ratio first reaches 1."""
    after = next((i for i, ratio in enumerate(ratios) if ratio >= 1), None)
    if not after:
        return None if after is None else 0.0
    return float(np.interp(1.0, ratios[after - 1 : after + 1], loads[after - 1 : after + 1]))


def _fields(path: CohesivePath, state: State) -> Fields:
    analysis = path.analysis
    reading = analysis.read(state)
    return cohesive_fields(reading.fields(), Seams(analysis.model, state), reading.nodal)


def _history(path: CohesivePath, searched: str, sign: float) -> dict[str, Any]:
    steps = path.steps
    columns = {name: [step.ends[name] for step in steps] for name in reversed(steps[0].ends)}
    if searched not in columns:
        columns |= {
            searched: [sign * step.load for step in steps],
            "displacement": [sign * step.travel for step in steps],
        }
    columns |= {name: [getattr(step, name) for step in steps] for name in ("crack_growth", "work", "dissipated")}
    return {name: np.array(values) + 0.0 for name, values in columns.items()}


def _figures(path: CohesivePath, loads: dict[str, float | None]) -> dict[str, Any]:
    steps, solver = path.steps, path.analysis.path
    first_yield = loads.pop(FIRST_YIELD, None)
    x = float(path.place[0]) if path.mode in (FRACTURE, DELAMINATION) else None
    figures = strength_figures(path.case, path.mode, x, first_yield, {path.mode: path.highest, **loads}, path.highest)
    sign = -1.0 if figures["failure_load"] < 0 else 1.0
    every_load = [step.load for step in steps]
    for name, ratios in (("damage", [s.onset_ratio for s in steps]), ("crack", [s.failure_ratio for s in steps])):
        load = crossing(ratios, every_load)
        figures[f"{name}_start_load"] = None if load is None else sign * load + 0.0
    last = len(steps) - 1
    energy = {"work": steps[last].work, "stored": path.stored_energy(last), "dissipated": steps[last].dissipated}
    imbalance = energy["work"] - energy["stored"] - energy["dissipated"]
    return figures | {
        "failure_y": None if x is None else float(path.place[1]),
        **steps[path.peak].ends,
        "energy": energy | {"error": imbalance / (max(step.work for step in steps) or 1.0)},
        "peak_step": path.peak,
        "series_steps": sorted(path.states),
        "iterations": len(solver.iteration.residuals),
        "factorisations": solver.stiffness.factorisations,
        "dofs": solver.assembly.nodal,
        "equilibrium_error": solver.assembly.relative_residual(path.states[path.peak]),
        "seconds": {"solve": solver.seconds},
    }


def _solution_warnings(path: CohesivePath, figures: dict[str, Any], nodal: NodalResults) -> Iterator[str]:
    analysis, state, units = path.analysis, nodal.state, path.case._unit_system
    if not path.highest:
        yield f"the joint fails by {path.mode} from the temperature change alone, before any load is applied"
    for mode, load in figures["mode_loads"].items():
        if load is not None and abs(load) < path.highest:
            yield (
                f"{mode} is reached first, at {load:.4g} {units.line_load}; the cohesive method lets the adherends "
                "carry on. `jointfem strength` without a method counts both"
            )
    if abs(error := figures["energy"]["error"]) > _LARGEST_IMBALANCE:
        yield f"the work along the path and the energy stored and dissipated differ by {error:.1%}"
    if isinstance(analysis, JointAnalysis) and analysis.compressed and path.mode in (FRACTURE, DELAMINATION):
        yield from analysis.buckling_warning(analysis.path.assembly.evaluate(state.level, state.unknowns, state))
    yield from range_warnings(nodal, units.stress)
    yield from analysis.unloading.warnings()


def cohesive_strength(case: Case | Specimen, progress: Progress | None = None) -> Solution:
    path = CohesivePath(case, for_show=True, progress=progress)
    require_peak(path)
    analysis, state = path.analysis, path.states[path.peak]
    at_peak, bondline = case_at(case, path.highest), Seams(analysis.model, state).bondline
    series = {number: _fields(path, path.states[number]) for number in sorted(path.states)}
    figures = _figures(path, _mode_loads(path))
    figures["regions"] = list(series[path.peak].region_names)
    warnings = [*unit_warnings(at_peak), *path_warnings(path)]
    warnings += _solution_warnings(path, figures, analysis.read(state).nodal)
    if isinstance(case, Specimen):
        warnings += _specimen_warnings(case, bondline.x[bondline["damage"] > 0].max(initial=0.0))
    summary = make_summary(at_peak, COHESIVE, bondline, warnings, **figures)
    history = _history(path, figures["searched_load"], -1.0 if figures["failure_load"] < 0 else 1.0)
    return Solution(at_peak, summary, bondline, series[path.peak], history, tuple(series.values()), analysis.model.mesh)
