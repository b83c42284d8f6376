"""The default mesh's peaks against those of a mesh three times as fine, and whether its warning is earned."""

from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
from harness import Check, Section, run_alone
from laps import reference, template
from random_joints import ALL_TYPES, random_case
from reference_cases import NAMES

import jointfem as jf

FINER, COARSER = 3.0, 0.5
SEEDS = [*range(100, 132), *range(1070, 1112)]  # The mesh and its warning were tuned on 0 to 31, and 1000 to 1041.
SMALL, LARGE = 0.01, 0.02
UNREFINED, WARNINGS = "peaks may be off", ("too coarse", "peaks may be off")


class Mesh(NamedTuple):
    error: float
    is_warned: bool


def error(result, finer):
    """Of the worse peak, over that peak; or over a tenth of the other, if that is more."""
    peaks, found = np.array([[each.peak_shear, each.peak_peel] for each in (finer, result)])
    return float((np.abs(found - peaks) / np.maximum(np.abs(peaks), 0.1 * np.abs(peaks).max())).max())


def meshes(case, refinements=(1.0, COARSER)):
    """None if the joint has no solution, or the fine mesh could not keep its smallest elements."""
    try:
        finer, *results = (jf.analyse(case.replace({"mesh.refinement": each})) for each in (FINER, *refinements))
    except jf.NoSolution:
        return None
    if any(UNREFINED in warning for warning in finer.warnings):
        return None
    return [Mesh(error(result, finer), any(words in str(result.warnings) for words in WARNINGS)) for result in results]


def named(name):
    return meshes(template(name) if name in ALL_TYPES else reference(name), [1.0])[0]


def random(seed):
    return meshes(random_case(seed))


def row(label, found):
    errors, warned = (np.array(column) for column in zip(*found, strict=True))
    small, large = errors < SMALL, errors > LARGE
    figures = f"{np.median(errors):.2%}", (errors < 0.005).sum(), small.sum(), f"{errors.max():.1%}"
    misses = f"{(warned & small).sum()} of {small.sum()}", f"{(~warned & large).sum()} of {large.sum()}"
    return f"| {label} | {' | '.join(map(str, (*figures, *misses)))} |"


def validate(figures):
    names = [*ALL_TYPES, *NAMES]
    with ProcessPoolExecutor() as pool:
        fixed, outcomes = list(pool.map(named, names)), list(pool.map(random, SEEDS))
    checks = [
        Check(f"{name}: error of the worse peak", 0.005, mesh.error, bound="at most")
        for name, mesh in zip(names, fixed, strict=True)
    ]
    default, coarse = zip(*filter(None, outcomes), strict=True)
    left_out = ", ".join(str(seed) for seed, outcome in zip(SEEDS, outcomes, strict=True) if not outcome) or "none"
    silent = [f"{seed} ({o[0].error:.1%})" for seed, o in zip(SEEDS, outcomes, strict=True) if o and o[0].error > LARGE]
    lines = [
        "An error is the distance of peak shear or peak peel from its value at `mesh.refinement = 3`, whichever is "
        "further. It is a share of that peak, or of a tenth of the other if that is more.\n",
        f"The table has {len(default)} of the [random joints](random-joints.md), on seeds that played no part in "
        "choosing the mesh or its warning. Seeds left out, as they have no solution or the fine mesh's corners fold: "
        f"{left_out}. Seeds over 2% on the default mesh: {', '.join(silent) or 'none'}.\n",
        "| Mesh | Median error | Within 0.5% | Within 1% | Worst | Warned, though under 1% | Silent, though over 2% |",
        "|---|---|---|---|---|---|---|",
        row("Default", default),
        row(f"Refinement {COARSER}", coarse),
        "\nThe checks are on the templates of `jointfem new` and the reference cases, which helped to choose the mesh.",
    ]
    errors = np.array([mesh.error for mesh in default])
    scores = {
        "joints": len(errors),
        "close": (errors < 0.005).sum(),
        "median": np.median(errors),
        "worst": errors.max(),
    }
    return Section("The mesh's error", "other", "meshes three times as fine", checks, "\n".join(lines), scores=scores)


if __name__ == "__main__":
    run_alone(validate)
