"""Hart-Smith's classical joints against the sample runs of his programs. Units are inches, pounds, psi and °F."""

import numpy as np
from harness import Check, Section, run_alone, worst
from laps import failure_load, lap, peak
from scipy.optimize import brentq

import jointfem as jf
from jointfem.laws import shear_curve
from jointfem.theories.shear_lag import ShearLag

QUICK = True
TOLERANCE = 0.005
PLAIN = {"analysis__free_width": True}  # The programs use E t and alpha, not their plane-strain forms.
RATIOS = np.array([10, 20, 40, 60, 80, 100, 150])


def plastic(modulus, plateau, strain):
    return {"G": modulus, "nu": 0.3, "tau_p": plateau, "allowables": {"shear_strain": strain}}


def elastic(modulus, limit):
    return {"G": modulus, "nu": 0.3, "allowables": {"shear_strain": limit / modulus}}


def strength(case):
    return abs(failure_load(case, "hart-smith"))


def figure(case, name):
    return abs(jf.theory(case, "hart-smith").summary[name])


def strain(case):
    return peak(jf.theory(case, "hart-smith"), "shear_strain")


def double_laps():
    def joint(adhesive, load, ultimate=None, overlap=3.0):
        inner = {"E": 10.5e6, "nu": 0.3, "alpha": 13e-6, "allowables": {"ultimate_stress": ultimate}}
        outer = {"E": 10.5e6, "nu": 0.3, "alpha": 6e-6}
        changes = {"load__tension": load, "load__temperature_change": -50, **PLAIN}
        return lap("double-lap", overlap, (0.2, inner), (0.25, outer), (0.005, adhesive), **changes)

    glue = plastic(5e4, 6000, 1.5)
    printed = {"tension": (1, 66e3, 23275, 3651, 5336, 2.74), "compression": (-1, 55e3, 21805, 2181, 3866, 2.56)}
    for sense, (sign, ultimate, long, linear, first, overlap) in printed.items():
        name = f"Double lap in {sense}"
        yield f"{name}: long-overlap formula", long, figure(joint(glue, sign), "long_overlap_strength")
        yield f"{name}: solved with a 10 in overlap", long, strength(joint(glue, sign, overlap=10))
        yield f"{name}: linear limit", linear, strength(joint(elastic(7e4, 4500), sign))
        found = jf.strength(joint(glue, sign), method="hart-smith").summary["first_yield_load"]
        yield f"{name}: first yield", first, abs(found)
        yield f"{name}: recommended overlap", overlap, figure(joint(glue, sign, ultimate), "recommended_overlap")
    yield "Double lap in tension: strength of a 3 in overlap", 23269, strength(joint(glue, 1))
    yield "Double lap in tension: strain at 12,000 lb/in", 0.42, strain(joint(glue, 12000))


def in_plane_shear():
    def joint(adhesive, overlap=2.0):
        plate, changes = (0.2, {"E": 10e6, "nu": 0.3}), {"joint__rollers": True, "load__in_plane_shear": 3000}
        return lap("single-lap", overlap, plate, plate, (0.015, adhesive), **changes)

    glue = plastic(45e3, 6000, 1.5)
    yield "In-plane shear: long-overlap strength", 19923, strength(joint(glue, 12))
    yield "In-plane shear: strength of a 2 in overlap", 12000, strength(joint(glue))
    yield "In-plane shear: linear limit", 2791, strength(joint(elastic(6e4, 4500)))
    found = peak(jf.theory(joint(plastic(6e4, 4500, 1.5)), "hart-smith"), "in_plane_shear_strain")
    yield "In-plane shear: strain at 3,000 lb/in", 0.081, found


def single_laps():
    def solved(name, overlap, load):
        plate = (0.3, {"E": 10e6, "nu": 0.3})
        # Peel takes the adhesive's E, and shear its G; the program's two values fit no real Poisson's ratio.
        adhesive = {"E": 5e5, "nu": 0.3} if name == "peak_peel" else {"G": 7e4, "nu": 0.3}
        return figure(lap("single-lap", overlap, plate, plate, (0.005, adhesive), load__tension=load, **PLAIN), name)

    def load_at(name, overlap, value):
        return brentq(lambda load: solved(name, overlap, load) - value, 1e3, 2e4, rtol=1e-6)

    stresses = {
        "adherend_stress": (31921, [80826, 61787, 47141, None, 38786, 37223, 35356]),
        "peak_peel": (12969, [28097, 16833, 8169, 4856, 3226, 2301, None]),
    }
    loads = {
        "adherend_stress": (65000, 6685, [7689, 10658, 14703, 16642, 17626, 18183, 18833]),
        "anal8_elastic_shear": (4500, 1602, [1730, 2149, None, 3647, 4110, 4426, 4872]),
    }
    for name, (short, sweep) in stresses.items():
        rows = [(short, solved(name, 2.0, 3000))]
        rows += [(value, solved(name, 0.3 * ratio, 1e4)) for ratio, value in zip(RATIOS, sweep, strict=True) if value]
        yield f"Single lap: `{name}`, worst of {len(rows)} overlaps", *zip(*rows, strict=True)
    for name, (limit, short, sweep) in loads.items():
        overlaps = zip([2.0, *0.3 * RATIOS], [short, *sweep], strict=True)
        rows = [(value, load_at(name, overlap, limit)) for overlap, value in overlaps if value]
        yield f"Single lap: load at `{name}` = {limit:,}, worst of {len(rows)} overlaps", *zip(*rows, strict=True)


def stepped_lap():
    """The sample's stiffnesses rise and fall, as no real steps do, so it goes to the solver without a case."""
    nodes = np.linspace(0, 10, 4001)
    step = np.searchsorted([2, 4.5, 7], (nodes[1:] + nodes[:-1]) / 2)
    outer, inner = np.array([[1.05e6, 1.05e6, 1.1e6, 1.2e6], [1.1e6, 0.98e6, 1.14e6, 1.1e6]])[:, step, None] / 2
    curve = shear_curve(jf.Isotropic(G=55e3, nu=0.3, tau_p=5000))
    mismatch = -(6e-6 - 13e-6) * -50  # Compression turns its sign.

    def strains(load, x):
        source, transfer = mismatch - load / 2 / outer, np.array([load / 2])
        solved, _ = ShearLag(nodes, 0.01, [curve], 0 * step, 1 / outer + 1 / inner, source, transfer).solve()
        return np.interp(x, nodes, solved[:, 0])

    first, last = (brentq(lambda load, g=g: strains(load, nodes).max() - g, 1e3, 3e4, rtol=1e-7) for g in (1 / 11, 1.5))
    yield "Stepped lap: elastic strength", 3952, first
    inside = 55e3 * strains(first, [0.5, 2, 4.5, 7])
    yield "Stepped lap: shear at that load, worst of 4 stations", [520, -143, 138, -128], inside
    yield "Stepped lap: end strains at 7,000 lb/in", [0.178, 0.149], strains(7000, [0, 10])
    yield "Stepped lap: strength", 24069, last
    yield "Stepped lap: far-end strain at that load", 1.376, strains(last, 10)


def scarfs():
    left, right = (0.1, {"E": 15e6, "nu": 0.4, "alpha": 0}), (0.2, {"E": 10e6, "nu": 0.3, "alpha": 13e-6})
    changes = {"joint__sides": 2, "load__temperature_change": -50, **PLAIN}
    for overlap, printed in {1: 10000, 4: 34796, 6: 49913, 8: 64972, 10: 80012, 15: 117559}.items():
        case = lap("scarf", overlap, left, right, (0.005, plastic(5e4, 5000, 1.1)), **changes)
        yield f"Double scarf: strength of {overlap} in", printed, strength(case)


def checks_of(*families, tolerance=TOLERANCE) -> list[Check]:
    rows = (row for family in families for row in family())
    return [worst(name, np.atleast_1d(printed), np.atleast_1d(found), tolerance) for name, printed, found in rows]


def validate(figures):
    text = (
        "Left out, as a separate recomputation does not reproduce them either: three misread figures, the peel-limited "
        "loads, the single lap's plastic strains, the 2 in scarf (2.7% high in print) and the scarf's elastic column "
        "(0.7% to 9% high)."
    )
    checks = checks_of(double_laps, in_plane_shear, single_laps, stepped_lap, scarfs)
    source = "Smith, Hart-Smith and Dietz, AFFDL-TR-78-38 part 3, figures 37 to 59"
    return Section("Hart-Smith's classical joints", "theory against print", source, checks, text)


if __name__ == "__main__":
    run_alone(validate)
