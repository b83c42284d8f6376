"""Seeded random joints with cohesive bonds: each must pass its peak with the defaults, or say that it did not."""

import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np
from harness import Check, Section, run_alone
from random_joints import random_case, spread

import jointfem as jf
from jointfem.meshing.generate import TooLarge, mesh_cohesive
from jointfem.studies.cohesive.stretch import BREAKING_STRAIN

SEEDS, JOINTS, MOST_UNKNOWNS = range(16000, 16400), 200, 40_000
HALVED, SMALL = 10, 12_000  # Of the joints with no more unknowns, one in so many is solved again, twice as finely.
PLAUSIBLE_STRAIN = 0.04
TEXT = """
{joints} joints like the other [random joints](random-joints.md), of all seven types with their details, in tension.
Toughnesses run from 0.15 to 30 N/mm, in both shapes and both mixes; a fifth have a crack, and a few short ones may
delaminate. All use the defaults. The solver was developed on other seeds, and the two rules below were chosen there.

- {passed} pass their peak: {modes}. Of these, {overstrained} warn that an adherend is strained by over {breaking:.0%}
  and may break first, and {stalled} that the path stalled after its peak.
- Seeds with no peak: {failed}.
- Seeds whose work and energy differ by over 1%, counting what a sudden snap loses: {unbalanced}.

Two kinds of joint were drawn among them, and set aside by their inputs alone:

- {large} have over {unknowns:,} unknowns, and were not solved, for time. They are mostly long laminates.
- {outlasting} are short doublers on a skin that cannot yield, and whose bond by a hand rule outlasts a strain of
  {plausible:.0%} in it. No real skin would reach such a peak. When solved, {with_peak} give one, and {refused} say
  that the bond outlasts an adherend. Seeds that end otherwise: {otherwise}.
"""


def adhesive_law(rng, material, thickness):
    shear = material.tau_p or material.tau0
    peel = shear * rng.uniform(1.0, 1.7)
    stored = peel**2 / material.young_modulus * thickness / 2, shear**2 / material.shear_modulus * thickness / 2
    opening = max(spread(rng, 0.15, 3.0), 1.5 * stored[0])
    sliding = max(opening * spread(rng, 1.5, 10), 1.5 * stored[1])
    law = {"peel_strength": peel, "shear_strength": shear, "GIc": opening, "GIIc": sliding}
    law["shape"] = "trapezoidal" if rng.random() < 0.3 else "triangular"
    if rng.random() < 0.4:
        return law | {"mix": "benzeggagh-kenane", "exponent": rng.uniform(1.2, 2.5)}
    return law | {"exponent": float(rng.choice([1, 1, 2]))}


def ply_law(rng):
    opening = spread(rng, 0.15, 1.0)
    strengths = {"peel_strength": rng.uniform(40, 80), "shear_strength": rng.uniform(70, 100)}
    return strengths | {"GIc": opening, "GIIc": opening * rng.uniform(2, 4), "mix": "benzeggagh-kenane", "exponent": 2}


def cohesive_case(seed):
    """A joint of `random_joints`, in tension, with fracture constants and perhaps a crack."""
    case, rng = random_case(seed), np.random.default_rng([seed, 1])
    changes = {"load.tension": abs(case.load.tension)}
    if case.joint.type == "scarf":  # With a thicker bond its adherends would not face each other.
        case = case.replace({"adhesive.thickness": min(case.adhesive.thickness, case._thicknesses[0] / 5)})
    delaminates = rng.random() < 0.25 and case.joint.overlap < 20
    for name, material in case.materials.items():
        if name in ("glue", "soft"):
            changes[f"materials.{name}.fracture"] = adhesive_law(rng, material, case.adhesive.thickness)
        elif isinstance(material, jf.Ply) and delaminates:
            changes[f"materials.{name}.fracture"] = ply_law(rng)
    if rng.random() < 0.2:
        start, length = rng.choice([0, 0, 0.3]) * case.joint.overlap, rng.uniform(0.05, 0.2) * case.joint.overlap
        changes["adhesive.cracks"] = [{"start": start, "length": length}]
    return case.replace(changes)


@dataclass
class Outcome:
    seed: int
    mode: str
    seconds: float
    load: float = np.nan
    imbalance: float = 0.0
    stalled_later: bool = False
    overstrained: bool = False

    @property
    def has_peak(self):
        return bool(np.isfinite(self.load))


def attempt(seed, refinement=1.0):
    start = time.perf_counter()
    try:
        result = jf.strength(cohesive_case(seed).replace({"mesh.refinement": refinement}), method="cohesive")
    except (jf.NoSolution, jf.InputError) as error:
        print(f"{seed}, refinement {refinement:g}: {error}", file=sys.stderr)
        return Outcome(seed, str(error).splitlines()[0].removeprefix("no solution: "), time.perf_counter() - start)
    print(
        f"{seed}, refinement {refinement:g}: {result.failure_load:.5g} in {time.perf_counter() - start:.0f} s",
        file=sys.stderr,
    )
    stalled = any("stalled" in warning for warning in result.warnings)
    overstrained = any("may well break first" in warning for warning in result.warnings)
    imbalance, seconds = abs(result.summary["energy"]["error"]), time.perf_counter() - start
    return Outcome(seed, result.failure_mode, seconds, result.failure_load, imbalance, stalled, overstrained)


def unknowns(seed):
    """None if the dimensions drawn do not make a joint."""
    try:
        return 2 * len(mesh_cohesive(cohesive_case(seed).replace({"mesh.max_unknowns": MOST_UNKNOWNS})).points)
    except TooLarge:
        return np.inf
    except jf.InputError:
        return None


def outlasts_its_skin(seed):
    """A quarter of a short doubler has cracked once the slip there, 3/8 L strain, is 2 GIIc / tau."""
    case = cohesive_case(seed)
    skin, law = case._stacks[0][0].material, case._adhesive().fracture
    strain = 2 * law.GIIc / law.shear_strength / (3 / 8 * case.joint.overlap)
    return case.joint.is_doubler and (isinstance(skin, jf.Ply) or not skin.sigma0) and strain > PLAUSIBLE_STRAIN


def drawn(sizes):
    """The seeds that are scored, those that are too large, and the doublers that outlast their skins."""
    scored, large, outlasting = [], [], []
    for seed, size in sizes.items():
        if size and len(scored) < JOINTS:
            (large if np.isinf(size) else outlasting if outlasts_its_skin(seed) else scored).append(seed)
    return scored, large, outlasting


def listed(outcomes, describe=lambda outcome: outcome.mode):
    return "; ".join(f"{outcome.seed}, {describe(outcome)}" for outcome in outcomes) or "none"


def validate(figures):
    with ProcessPoolExecutor() as pool:
        sizes = dict(zip(SEEDS, pool.map(unknowns, SEEDS), strict=True))
        seeds, large, outlasting = drawn(sizes)
        halved = [seed for seed in seeds if sizes[seed] <= SMALL][::HALVED]
        finer, aside = pool.map(attempt, halved, [2.0] * len(halved)), pool.map(attempt, outlasting)
        outcomes, aside = list(pool.map(attempt, seeds)), list(aside)
    passed = [outcome for outcome in outcomes if outcome.has_peak]
    changes = np.abs([fine.load / outcomes[seeds.index(fine.seed)].load - 1 for fine in finer])
    changes = changes[np.isfinite(changes)]
    imbalances = np.array([outcome.imbalance for outcome in passed])
    checks = [
        Check("Share that pass their peak", 0.99, len(passed) / len(seeds), bound="at least"),
        Check(f"Largest change of a peak on halving the mesh, of {len(changes)}", 0.01, changes.max(), bound="at most"),
        Check("Median imbalance of work and energy", 0.01, np.median(imbalances), bound="at most"),
        Check("Largest imbalance of work and energy", 0.01, imbalances.max(), bound="at most"),
    ]
    refused = [outcome for outcome in aside if "has not failed" in outcome.mode]
    text = TEXT.format(
        joints=len(seeds),
        passed=len(passed),
        modes=", ".join(f"{number} by {mode}" for mode, number in Counter(o.mode for o in passed).most_common()),
        overstrained=sum(outcome.overstrained for outcome in passed),
        breaking=BREAKING_STRAIN,
        stalled=sum(outcome.stalled_later for outcome in passed),
        failed=listed(outcome for outcome in outcomes if not outcome.has_peak),
        unbalanced=listed((o for o in passed if o.imbalance > 0.01), lambda outcome: f"by {outcome.imbalance:.1%}"),
        large=len(large),
        unknowns=MOST_UNKNOWNS,
        outlasting=len(aside),
        plausible=PLAUSIBLE_STRAIN,
        with_peak=sum(outcome.has_peak for outcome in aside),
        refused=len(refused),
        otherwise=listed(outcome for outcome in aside if not outcome.has_peak and outcome not in refused),
    )
    return Section("Random cohesive joints", "other", "equilibrium and energy alone", checks, text)


if __name__ == "__main__":
    run_alone(validate)
