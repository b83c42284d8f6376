"""The candidate rules for the bond of a boron joint. Each gives every row's load on a grid of its constants.

In all of them an adherend breaks at a share of its plain coupons' load, which is that of the joints that broke there.
Set VALIDATION_CACHE to a folder to keep the solutions.
"""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps
from itertools import product
from pathlib import Path

import numpy as np
from coupon_model import COHESIVE_MESH, cohesive_case, coupon_case, is_unidirectional
from scipy.interpolate import RBFInterpolator
from scipy.stats import qmc

import jointfem as jf
from jointfem.analysis.joint import JointAnalysis
from jointfem.meshing.generate import mesh_cohesive, mesh_joint
from jointfem.solver import NoEquilibrium
from jointfem.solver.softening import LostStability, SofteningPath, Stalled

# Each criterion: its mode, and the range of its allowable in psi.
CRITERIA = {
    "shear_strength": ("bond-yield", 3000, 7000),
    "shear_strain": ("adhesive-shear-strain", 0.02, 1.0),
    "peel_stress": ("adhesive-peel-stress", 3000, 30000),
    "strain_energy": ("adhesive-strain-energy", 80, 8000),
    "Zt": ("interlaminar-tension", 2000, 30000),
    "S13": ("interlaminar-shear", 3000, 30000),
}
# The strengths run from well below the report's bulk values to about them; the toughnesses (lbf/in) span a decade.
COHESIVE_RANGES = {
    "AF-126-2": {"peel_strength": (2000, 8000), "shear_strength": (4000, 7200), "GIc": (1.5, 15), "GIIc": (5, 50)},
    "MB-329": {"peel_strength": (2500, 10000), "shear_strength": (3800, 9000), "GIc": (0.4, 4), "GIIc": (1.5, 15)},
}
POINT_MESH = 0.6
DESIGN = qmc.Sobol(4, seed=0).random(32)[:24]
WITHOUT_CURE = 3  # So many of the design's points are solved again without the cure.
GRID, LAYUP_SHIFTS = 15, 8  # Values of each constant, and of the factor on the toughness.
PAST_PEAK, BEYOND_BREAKING = 0.97, 1.3
HIGHEST_SHEAR, STEPS = 7000, 12


@dataclass(frozen=True)
class Rule:
    """`constants` is empty for a cohesive law. `by_layup` gives all-0° laminates a toughness of their own."""

    name: str
    reason: str
    cured: bool
    constants: tuple[str, ...] = ()
    by_layup: bool = False


RULES = [
    Rule(
        "Strain and peel",
        "The film fails at a slip, a peel stress or a mean shear. Picked on these rows, so its score is optimistic",
        False,
        ("shear_strain", "peel_stress", "shear_strength"),
    ),
    Rule(
        "Energy, with cure",
        "A long bond's strength is set by the energy that its end can take up, in shear and peel together",
        True,
        ("strain_energy", "shear_strength"),
    ),
    Rule(
        "Interlaminar, with cure",
        "Many bonds broke in the laminate's surface resin, so the plies' own stresses decide",
        True,
        ("Zt", "S13", "shear_strength"),
    ),
    Rule("Cohesive", "Strength rules a short bond and toughness a long one, and peel weakens both", False),
    Rule("Cohesive, with cure", "Titanium also shrinks more than boron, which loads the bond's ends", True),
    Rule(
        "Cohesive, with cure, by layup",
        "A brittle film fails in the laminate, and 0° plies that nest into each other are tougher than crossed ones",
        True,
        by_layup=True,
    ),
]
BLIND_RULES = 5
"""So many of the rules were written down before any was scored. The last was drawn from their residuals."""


def cached(solve):
    """For a function of a case and numbers that returns plain data."""

    @wraps(solve)
    def kept(case, *numbers):
        if not (folder := os.environ.get("VALIDATION_CACHE")):
            return solve(case, *numbers)
        key = json.dumps([solve.__name__, case.to_dict(), numbers])
        path = Path(folder) / hashlib.sha256(key.encode()).hexdigest()
        if not path.exists():
            path.write_text(json.dumps(solve(case, *numbers)))
        return json.loads(path.read_text())

    return kept


@cached
def _strength(case):
    return jf.strength(case).failure_load


def breaking_load(row):
    """That of the weaker adherend, away from the bond. A long, stiff bond stands in for the real one."""
    film = {"G": 300e3, "nu": 0.4}
    return _strength(coupon_case(row, False).replace({"materials.adhesive": film, "mesh.refinement": COHESIVE_MESH}))


@cached
def _measures(case):
    """The load and each mode's measure, at every step up to the case's load or the last equilibrium."""
    analysis, steps = JointAnalysis(case, mesh_joint(case, for_peaks=False)), []
    with suppress(NoEquilibrium):
        for state in analysis.states():
            reading = analysis.read(state)
            steps.append({"load": reading.tension} | reading.indices.by_mode)
    return steps


def _criteria_loads(row, rule):
    """For each of the rule's criteria: a grid of its allowable, and the load at which each is reached."""
    case = coupon_case(row, rule.cured)
    highest = min(1.05 * breaking_load(row), HIGHEST_SHEAR * case.joint.overlap * case.joint.sides)
    changes = {"load.tension": round(highest), "analysis.load_steps": STEPS, "mesh.refinement": POINT_MESH}
    changes["materials.adhesive.allowables"] = dict.fromkeys(list(CRITERIA)[:4], 1.0)
    for name in ("adherend1", "adherend2"):
        if isinstance(case.materials[name], jf.Ply):
            changes[f"materials.{name}.allowables"] = dict.fromkeys(("Zt", "S13", "S23"), 1.0)
    steps = _measures(case.replace(changes))
    loads = [step["load"] for step in steps]
    for key in rule.constants:
        mode, low, high = CRITERIA[key]
        grid, measures = np.geomspace(low, high, 45), np.maximum.accumulate([step[mode] for step in steps])
        yield grid, np.interp(grid, measures, loads, left=1.0 if rule.cured else None, right=np.inf)


def cohesive_law(adhesive, shares):
    """Each constant lies at its share of its range, in the logarithm."""
    ranges = COHESIVE_RANGES[adhesive]
    return {key: low * (high / low) ** share for (key, (low, high)), share in zip(ranges.items(), shares, strict=True)}


@cached
def _cohesive_peak(case, enough):
    """As the cohesive method, but it stops just past the peak, or at a load that is high `enough`."""
    analysis, highest = JointAnalysis(case, mesh_cohesive(case)), 0.0
    path, state = SofteningPath(analysis.path), analysis.path.unloaded()
    with suppress(Stalled, LostStability):
        for cure in path.follow(state, thermal=True) if case.load.temperature_change else ():
            state = cure.state
        for _, found in zip(range(40), path.follow(state, thermal=False), strict=False):
            highest = max(highest, found.factor)
            if found.factor < PAST_PEAK * highest or highest > enough:
                break
    return min(max(highest, 1.0), enough)


def _cohesive_loads(row, rule):
    """On a grid of the four constants, interpolated between the solutions at the points of `DESIGN`."""
    enough = round(BEYOND_BREAKING * breaking_load(row))

    def logs(points, cured):
        laws = (cohesive_law(row["adhesive"], shares) for shares in points)
        return np.log([_cohesive_peak(cohesive_case(row, law, cured), enough) for law in laws])

    known = logs(DESIGN, cured=True)
    if not rule.cured:
        known += np.mean(logs(DESIGN[:WITHOUT_CURE], cured=False) - known[:WITHOUT_CURE])
    grid = np.array(list(product(np.linspace(0, 1, GRID), repeat=4)))
    constants = cohesive_law(row["adhesive"], grid.T)
    loads = np.exp(RBFInterpolator(DESIGN, known, kernel="cubic", degree=2)(grid))
    return _by_layup(row, constants, loads) if rule.by_layup else (constants, loads)


def _by_layup(row, constants, loads):
    """One more axis: a factor on both toughnesses, in whole steps of their grids, which span a decade each."""
    loads, shifted = loads.reshape([GRID] * 4), []
    for shift in range(LAYUP_SHIFTS):
        tougher = np.minimum(np.arange(GRID) + shift * is_unidirectional(row), GRID - 1)
        shifted.append(loads[:, :, tougher][..., tougher].ravel())
    factors = np.repeat(10 ** (np.arange(LAYUP_SHIFTS) / (GRID - 1)), loads.size)
    constants = {key: np.tile(values, LAYUP_SHIFTS) for key, values in constants.items()}
    return constants | {"unidirectional_factor": factors}, np.concatenate(shifted)


def loads_on_grid(row, rule):
    """The rule's constants at each point of its grid, by key, and the load at which the row's bond fails there."""
    if rule.constants:
        grids, loads = zip(*_criteria_loads(row, rule), strict=True)
        constants = dict(zip(rule.constants, (axis.ravel() for axis in np.meshgrid(*grids)), strict=True))
        bond = np.min(np.meshgrid(*loads), axis=0).ravel()
    else:
        constants, bond = _cohesive_loads(row, rule)
    return constants, bond
