"""Release rates and lives that follow from energy alone."""

import numpy as np
from harness import Check, Section, run_alone

import jointfem as jf

E, NU = 70e3, 0.3
PLANE_STRAIN_E = E / (1 - NU**2)
# Both modes store the same energy at their strengths, so the law spends exactly Gc however the mix changes on the way.
LAW = {"peel_strength": 40.0, "shear_strength": 40.0 / (2 * 1.35) ** 0.5, "GIc": 0.5, "GIIc": 0.5}


def lap(kind, adhesive, crack, tension, overlap=30.0, **changes):
    arm = {"material": "metal", "thickness": 2.0}
    case = jf.Case(
        units="mm-N-MPa",
        joint={"type": kind, "overlap": overlap, "free_length": 40.0},
        adherend1=arm,
        adherend2=arm,
        adhesive={"material": "glue", "thickness": 0.2, "cracks": [{"start": 0, "length": crack}]},
        load={"tension": tension},
        materials={"metal": {"E": E, "nu": NU}, "glue": {"E": 2000.0, "nu": 0.35, **adhesive}},
    )
    return case.replace({key.replace("__", "."): value for key, value in changes.items()})


def long_double_lap():
    """Behind the tip the inner plate carries all of N, and ahead the three plates share it. For each of two bonds:

    G = N^2 / 4 (1 / S_behind - 1 / S_ahead), with S the sum of E' t.
    """
    adhesive = 2000 / (1 - 0.35**2) * 0.2
    behind, ahead = PLANE_STRAIN_E * 2 + adhesive, PLANE_STRAIN_E * 6 + 2 * adhesive
    expected = 400**2 / 4 * (1 / behind - 1 / ahead)
    long = lap("double-lap", {"fracture": LAW}, 20, 400, overlap=160, analysis__large_rotation=False)
    (pulled,), (pushed,) = (jf.analyse(long.replace({"load.tension": load})).cracks for load in (400, -400))
    yield Check("Long double lap: G in tension", expected, pulled["G"], 0.005)
    yield Check("Long double lap: G in compression", expected, pushed["G"], 0.005)
    yield Check("Long double lap: GI in compression, as a share of G", 0.0, pushed["GI"], 0.001, scale=expected)
    peak = jf.strength(long, method="cohesive").failure_load
    yield Check("Long double lap: cohesive peak, at which that G is Gc", 400 * (0.5 / expected) ** 0.5, peak, 0.01)


def change_of_energy():
    """J = d/da of the integral of extension d(load), from two meshes, with no use of the field at the tip."""
    joints = {
        "Single lap with large rotation": ({}, 300),
        "The same, with a yielding adhesive": ({"tau_p": 20.0}, 300),
    }
    for name, (adhesive, tension) in joints.items():
        histories = [
            jf.analyse(lap("single-lap", adhesive, a, tension, analysis__load_steps=16)).history for a in (4, 6)
        ]
        difference = histories[1]["extension"] - histories[0]["extension"]
        weights = np.array([1, *[4, 2] * 7, 4, 1]) * tension / 16 / 3  # Simpson's rule.
        (tip,) = jf.analyse(lap("single-lap", adhesive, 5, tension)).cracks
        yield Check(f"{name}: J, against the change of energy", weights @ difference / 2, tip["G"], 0.01)


def life_of_a_long_crack():
    """G does not change along a long double lap, so the crack grows at the steady rate C ((1 - R)^2 G)^m."""
    paris = {"C": 0.0115, "m": 3.78}
    case = lap("double-lap", {"fracture": LAW | {"paris": paris}}, 30, 400, overlap=160)
    case = case.replace({"analysis.large_rotation": False, "mesh.refinement": 0.7})
    adhesive = 2000 / (1 - 0.35**2) * 0.2
    release = 400**2 / 4 * (1 / (PLANE_STRAIN_E * 2 + adhesive) - 1 / (PLANE_STRAIN_E * 6 + 2 * adhesive))
    life = jf.fatigue_life(case, 0.1)
    expected = 50 / (paris["C"] * (0.9**2 * release) ** paris["m"])
    yield Check(
        "Long double lap: cycles from 30 to 80 mm", expected, np.interp(80, life["length"], life["cycles"]), 0.03
    )


def validate(figures):
    checks = [*long_double_lap(), *change_of_energy(), *life_of_a_long_crack()]
    return Section(
        "Release rates from energy", "elements against theory", "bars in series, and Griffith's balance", checks
    )


if __name__ == "__main__":
    run_alone(validate)
