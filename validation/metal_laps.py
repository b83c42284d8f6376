"""Iron-alloy strips bonded to steel, predicted blind with the built-in Araldite 2015. Units are N, mm and MPa."""

from statistics import fmean

import numpy as np
from harness import Section, markdown_table, run_alone
from scipy.integrate import cumulative_trapezoid
from tested import mean_error, read_table, strength_checks

import jointfem as jf

WIDTH, STRIP_THICKNESS, BOND_LENGTH, STEEL_THICKNESS = 50, 1.5, 300, 10
STEEL, STRIP_NU, FREE_LENGTH = {"E": 205000, "nu": 0.3}, 0.3, 50  # Assumed.
ADHESIVE = "Araldite 2015"
# From the testers' tensile records of the strips: the stress at each strain in percent, and the highest stress.
CURVES = {
    "not prestrained": {0.2: 307, 0.3: 411, 0.4: 473, 0.6: 527, 1: 565, 2: 614, 4: 673, 6: 715, 10: 780, 20: 896},
    "prestrained": {0.1: 156, 0.2: 265, 0.4: 404, 0.6: 497, 1: 621, 1.5: 689, 3: 730, 6: 784, 10: 843, 20: 947},
}
ULTIMATE = {"not prestrained": 936, "prestrained": 1041}
WITH_OWN_TOUGHNESS = ("prestrained", 0.5)
TEXT = """
Strips of an iron-based shape-memory alloy, 50 by 1.5 mm, were bonded to 10 mm steel over 300 mm and pulled along the
bond. Eight of the 26 joints have a built-in adhesive, Araldite 2015; the rest are left out. **Nothing is fitted**: each
is predicted by plain `strength`, with the strip's measured curve. The mean absolute error is {error:.1%}, and the
worst unsafe error is {highest:+.1%}.

These inputs are assumed, and were fixed before the loads were read. The steel is linear, lies on rollers, and is held
at its far end. The strip is gripped 50 mm beyond the bond, and has no prestress and a Poisson's ratio of 0.3.

{rows}

**Do not expect this accuracy of other metal laps.** The strips yield before they come off, so the load says little
about the adhesive, and hardly any peel acts. Two errors also cancel:

- The built-in GIIc is {built_in:g} N/mm, for a 0.2 mm bond, and a warning says so. The testers found {least:.0f} to
  {most:.0f} N/mm in these thicker bonds.
- A real strip narrows as it yields. The model's cannot, which makes it too strong; `analysis.free_width` does not help,
  as the steel shares that one strain. The last column is the energy balance of a strip that is free to narrow, at the
  built-in GIIc.

Given the testers' {own:.1f} N/mm, the cohesive method overrates the prestrained 0.5 mm joints by **{overrated:.0%}**.
"""


def curve_of(strip):
    return [percent / 100 for percent in CURVES[strip]], list(CURVES[strip].values())


def case_of(strip, bondline):
    strains, stresses = curve_of(strip)
    curve = {"test": "tension", "strain": strains, "stress": stresses}
    alloy = {"nu": STRIP_NU, "curve": curve, "allowables": {"ultimate_stress": ULTIMATE[strip]}}
    return jf.Case(
        units="mm-N-MPa",
        joint=jf.SingleLap(overlap=BOND_LENGTH, free_length=FREE_LENGTH, rollers=True),
        adherend1={"material": "steel", "thickness": STEEL_THICKNESS},
        adherend2={"material": "alloy", "thickness": STRIP_THICKNESS},
        adhesive={"material": ADHESIVE, "thickness": bondline},
        materials={"steel": STEEL, "alloy": alloy},
    )


def free_strip_load(strip, toughness):
    """A uniaxial strip on rigid steel comes off when G = t * integral of strain d(stress); Li et al. 2023."""
    strains, stresses = curve_of(strip)
    stress = np.linspace(0, stresses[-1], 2000)
    strain = np.interp(stress, [0, *stresses], [0, *strains])
    released = STRIP_THICKNESS * cumulative_trapezoid(strain, stress, initial=0)
    return float(np.interp(toughness, released, stress)) * STRIP_THICKNESS * WIDTH


def with_own_toughness(tests):
    """The testers' mean toughness, and the predicted over the measured load with it."""
    toughness = fmean(float(test["toughness_N_per_mm"]) for test in tests)
    case = case_of(*WITH_OWN_TOUGHNESS).replace({f"materials.{ADHESIVE}.fracture.GIIc": toughness})
    predicted = jf.strength(case, method="cohesive").failure_load * WIDTH
    return toughness, predicted / fmean(float(test["failure_load_N"]) for test in tests)


def validate(figures):
    tests, joints = read_table("metal-laps.csv"), {}
    for test in tests:
        joints.setdefault((test["strip"], float(test["bondline_mm"])), []).append(test)
    built_in = case_of(*WITH_OWN_TOUGHNESS).materials[ADHESIVE].fracture.GIIc
    rows, loads = [], []
    for (strip, bondline), replicates in joints.items():
        result = jf.strength(case_of(strip, bondline))
        predicted, measured = result.failure_load * WIDTH, [float(test["failure_load_N"]) for test in replicates]
        loads += [(load / WIDTH, predicted / WIDTH) for load in measured]
        rows.append(
            (
                *(strip, f"{bondline:g}", ", ".join(f"{load / 1000:.1f}" for load in measured)),
                *(f"{predicted / 1000:.1f}", f"{predicted / fmean(measured) - 1:+.0%}", result.failure_mode),
                f"{free_strip_load(strip, built_in) / 1000:.1f}",
            )
        )
    ratios = [predicted / measured for measured, predicted in loads]
    toughnesses = [float(test["toughness_N_per_mm"]) for test in tests]
    own, own_ratio = with_own_toughness(joints[WITH_OWN_TOUGHNESS])
    header = ["Strip", "Bondline (mm)", "Measured (kN)", "Predicted", "Error", "Criterion", "Free strip (kN)"]
    text = TEXT.format(
        error=mean_error(ratios),
        highest=max(ratios) - 1,
        rows=markdown_table(header, rows),
        built_in=built_in,
        least=min(toughnesses),
        most=max(toughnesses),
        own=own,
        overrated=own_ratio - 1,
    )
    source = (
        "tests by Li and colleagues, from the files that go with Li, Chatzi and Ghafoori, DOI "
        "10.1016/j.engfracmech.2023.109201; dimensions from Procedia Structural Integrity 64 (2024), page 1323. The "
        "numbers were transcribed by a language model"
    )
    checks = strength_checks(ratios)
    return Section("Measured metal-to-metal joints", "tests", source, checks, text, loads=loads)


if __name__ == "__main__":
    run_alone(validate)
