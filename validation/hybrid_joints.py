"""Hybrid joints at their two limits, against a shear-lag model with springs, and G against the compliance."""

import numpy as np
from harness import Check, Section, markdown_table, run_alone, worst
from scipy.linalg import solve_banded

import jointfem as jf

QUICK = True
E, OVERLAP, SPACING, FLEXIBILITY, BOND = 72e3, 60.0, 20.0, 1.5e-5, 0.5
ROWS = [10.0, 30.0, 50.0]
NO_BOND = {"materials.glue": {"G": 1e-4, "nu": 0.35, "alpha": 0}}


def hybrid(kind="double-lap", **changes):
    """Elastic plates in plane stress. `changes` has __ for each dot."""
    case = jf.Case(
        units="mm-N-MPa",
        joint={"type": kind, "overlap": OVERLAP, "free_length": 30},
        adherend1={"material": "first", "thickness": 3},
        adherend2={"material": "second", "thickness": 2},
        adhesive={"material": "glue", "thickness": BOND},
        fasteners={"positions": ROWS, "spacing": SPACING, "diameter": 5, "material": "steel bolt"},
        load={"tension": 600},
        analysis={"large_rotation": False},
        mesh={"refinement": 0.5},
        materials={
            "first": {"E": E, "nu": 0, "alpha": 23e-6},
            "second": {"E": E, "nu": 0, "alpha": 9e-6},
            "glue": {"G": 20, "nu": 0.35, "alpha": 0},
        },
    )
    return case.replace({key.replace("__", "."): value for key, value in changes.items()})


def loads(result):
    return np.array([row["load"] for row in result.fasteners])


def without_stiffness():
    for kind in ("single-lap", "double-lap"):
        case = hybrid(kind, materials__glue__G=800, analysis__large_rotation=True, load__tension=200)
        bonded, loose = (
            jf.analyse(case.replace(change)) for change in ({"fasteners": None}, {"fasteners.flexibility": 1e6})
        )
        expected, found = ((each.peak_shear, each.peak_peel, each.extension) for each in (bonded, loose))
        yield worst(f"No stiffness, {kind}: the bonded joint's shear, peel and extension", expected, found, 0.002)


def without_bond():
    held = hybrid("single-lap", joint__rollers=True, adherend2__thickness=3)
    for name, case in (
        ("a single lap on rollers", held),
        ("a double lap", hybrid()),
        ("compression and clearance", hybrid(load__tension=-600, fasteners__clearance=[0.04, 0, 0.02])),
        ("a cooled double strap", hybrid("double-strap", load__temperature_change=-80)),
    ):
        network = loads(jf.analyse(case.replace({"adhesive": None})))
        found = loads(jf.analyse(case.replace(NO_BOND)))
        yield worst(f"No bond, {name}: the network's bolt loads", network, found, 0.001, np.abs(network).max())


def shear_lag(tension, shear_modulus, plateau=np.inf, points=1201):
    """Bolt loads of the double lap by differences. The slip obeys s'' = q (1/S1 + 1/S2), with q passed per length."""
    S1, S2, step = 3 * E, 4 * E, OVERLAP / (points - 1)
    lengths, springs = np.full(points, step), np.zeros(points)
    lengths[[0, -1]] /= 2
    at_rows = np.round(np.divide(ROWS, step)).astype(int)
    springs[at_rows] = 1 / (FLEXIBILITY * SPACING)
    bar, ends = 1 / (1 / S1 + 1 / S2) / step, np.zeros(points)
    ends[[0, -1]] = tension * S2 / (S1 + S2), tension * S1 / (S1 + S2)
    slip = np.zeros(points)
    for _ in range(100):
        has_yielded = shear_modulus * slip / BOND > plateau
        diagonal = 2 * bar * lengths / step + springs + 2 * lengths * shear_modulus / BOND * ~has_yielded
        matrix = np.array([np.full(points, -bar), diagonal, np.full(points, -bar)])
        slip = solve_banded((1, 1), matrix, ends - 2 * lengths * np.where(has_yielded, plateau, 0.0))
    return slip[at_rows] / FLEXIBILITY


def both_paths():
    for name, tension, plateau in (("elastic", 600, None), ("partly yielded", 900, 3), ("all yielded", 1500, 3)):
        case = hybrid(load__tension=tension, materials__glue__tau_p=plateau, fasteners__flexibility=FLEXIBILITY)
        expected = shear_lag(tension, 20, plateau or np.inf)
        yield worst(f"Both paths, bond {name}: bolt loads by shear lag", expected, loads(jf.analyse(case)), 0.01)
    through_bolts = jf.analyse(case).summary["fastener_share"] * tension
    yield Check("All yielded: the bolts take all but 2 tau_p L", tension - 2 * 3 * OVERLAP, through_bolts, 0.005)


def release_rates():
    """G = (P / 2) d(extension)/da, shared by the two bonds of a double lap, for linear joints."""
    for kind, bonds in (("double-lap", 2), ("single-lap", 1)):
        case = hybrid(kind, materials__glue__G=800, mesh__refinement=1, load__tension=300 * bonds)

        def cracked(length, case=case):
            return jf.analyse(case.replace({"adhesive.cracks": [{"start": 0, "length": length}]}))

        for length in (6, 16):
            growth = (cracked(length + 0.25).extension - cracked(length - 0.25).extension) / 0.5
            found, alone = (cracked(length, each).cracks[0]["G"] for each in (case, case.replace({"fasteners": None})))
            check = Check(f"G of a {length} mm crack in a {kind}", 300 * bonds / 2 * growth / bonds, found, 0.01)
            yield [kind, length, f"{alone:.3g}", f"{found:.3g}"], check


TEXT = """
The plates are 3 and 2 mm of aluminium with no Poisson effect, over 60 mm, with 5 mm bolts at x = 10, 30 and 50 mm. "No
bond" is an adhesive with a shear modulus of 0.0001 MPa. The shear-lag model is solved by differences, and leaves out
the plates' shear and bending. No hybrid joint has been checked against a test or another solver.

The bolts lower the G of a crack from x = 0, most of all once it has passed the first row. Geometry is linear:
"""


def validate(figures):
    rows, of_cracks = zip(*release_rates(), strict=True)
    checks = [*without_stiffness(), *without_bond(), *both_paths(), *of_cracks]
    table = markdown_table(["Joint", "Crack, mm", "G when only bonded, N/mm", "With bolts"], rows)
    source = "the bonded joint, the spring network, a shear-lag model with springs, and the joint's own compliance"
    return Section("Hybrid joints", "elements against theory", source, checks, f"{TEXT}\n{table}")


if __name__ == "__main__":
    run_alone(validate)
