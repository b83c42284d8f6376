"""A cohesive path as a solution: the joint at its peak load, and its history."""

from typing import Any

import numpy as np

from jointfem.analysis.finite_element import Progress
from jointfem.analysis.joint import JointReading
from jointfem.analysis.solution import COHESIVE, Solution, make_summary
from jointfem.case import Case, Specimen
from jointfem.case.scaling import case_at, searched_load
from jointfem.case.unit_warnings import unit_warnings
from jointfem.failure import FIRST_YIELD, strength_figures
from jointfem.fields import Fields
from jointfem.recovery.cohesive.fields import cohesive_fields
from jointfem.recovery.cohesive.seams import Seams
from jointfem.solver import State
from jointfem.studies.cohesive.path import DELAMINATION, FRACTURE, CohesivePath, crossing
from jointfem.studies.cohesive.path_warnings import path_warnings, peak_warnings, specimen_warnings


def _mode_loads(path: CohesivePath) -> dict[str, float | None]:
    """Of the adherends' allowables and first yield, as far as the peak."""
    rising = [step for step in path.steps if step.indices]
    loads: dict[str, float | None] = {}
    for mode in rising[0].indices if rising else ():
        loads[mode] = crossing([step.indices[mode] for step in rising], [step.load for step in rising])
    return loads


def _fields(path: CohesivePath, state: State) -> Fields:
    analysis = path.analysis
    reading = analysis.read(state)
    return cohesive_fields(reading.fields(), Seams(analysis.model, state), reading.nodal)


def _history(path: CohesivePath) -> dict[str, Any]:
    steps, (searched, sign) = path.steps, searched_load(path.case)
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
    _, sign = searched_load(path.case)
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


def cohesive_strength(case: Case | Specimen, progress: Progress | None = None) -> Solution:
    path = CohesivePath(case, for_show=True, progress=progress)
    path.require_peak()
    analysis, state = path.analysis, path.states[path.peak]
    at_peak, bondline = case_at(case, path.highest), Seams(analysis.model, state).bondline
    series = {number: _fields(path, path.states[number]) for number in sorted(path.states)}
    figures = _figures(path, _mode_loads(path))
    figures["regions"] = list(series[path.peak].region_names)
    reading = analysis.read(state)
    warnings = [*unit_warnings(at_peak), *path_warnings(path)]
    warnings += peak_warnings(path, figures, reading.nodal)
    if isinstance(reading, JointReading):
        figures |= reading.tables()
        warnings += reading.fastener_warnings()
    if isinstance(case, Specimen):
        warnings += specimen_warnings(case, bondline.x[bondline["damage"] > 0].max(initial=0.0))
    summary = make_summary(at_peak, COHESIVE, bondline, warnings, **figures)
    history = _history(path)
    return Solution(at_peak, summary, bondline, series[path.peak], history, tuple(series.values()), analysis.model.mesh)
