"""One material against both the tension and the shear test of three adhesives."""

from harness import Check, Section, markdown_table, run_alone

import jointfem as jf
from jointfem.laws.isotropic import two_tests

QUICK = True
# E, nu; yield, strength and failure strain in tension; the same in shear. MPa.
ADHESIVES = {
    "AV138": (4890, 0.35, (36.49, 39.45, 0.0121), (25.1, 30.2, 0.078)),
    "Araldite 2015": (1850, 0.33, (12.63, 21.63, 0.0477), (14.6, 17.9, 0.439)),
    "Sikaforce 7752": (490, 0.30, (3.24, 11.48, 0.1918), (5.16, 10.17, 0.5482)),
}
SHEAR_SCATTER = {"AV138": 0.4, "Araldite 2015": 1.8, "Sikaforce 7752": 0.64}  # Of the measured strength.
BOND, OVERLAP, LENGTH = 0.2, 10.0, 40.0


def specimen(adhesive, joint, plate, extension, **analysis):
    case = jf.Case(
        units="mm-N-MPa",
        joint=joint,
        adherend1=plate,
        adherend2=plate,
        adhesive={"material": "adhesive", "thickness": BOND},
        load={"extension": extension},
        analysis={"large_rotation": False, **analysis},
        materials={"adhesive": adhesive, "rigid": {"E": 2e8, "nu": 0.3}},
        mesh={"refinement": 0.4},
    )
    return jf.analyse(case)


def bulk_stress(adhesive, strain):
    """A strip of the adhesive, 1 thick: a scarf between adherends of the same material, with a free width."""
    joint = {"type": "scarf", "overlap": OVERLAP, "free_length": (LENGTH - OVERLAP) / 2, "supports": "pinned"}
    return specimen(
        adhesive, joint, {"material": "adhesive", "thickness": 1.0}, strain * LENGTH, free_width=True
    ).tension


def film_stress(adhesive, strain):
    """The mean shear of a film between rigid adherends, which is free to thicken."""
    joint = {"type": "double-lap", "overlap": OVERLAP, "free_length": 1.0, "supports": "cantilever"}
    return specimen(adhesive, joint, {"material": "rigid", "thickness": 1.0}, strain * BOND).tension / (2 * OVERLAP)


def bilinear(modulus, points):
    yield_stress, strength, failure_strain = points
    return {"strain": [yield_stress / modulus, failure_strain], "stress": [yield_stress, strength]}


def validate(figures):
    checks, rows = [], []
    for name, (E, nu, tension, shear) in ADHESIVES.items():
        both = jf.Isotropic(E=E, nu=nu, sigma_p=tension[1], tau_p=shear[1])
        von_mises = jf.Isotropic(E=E, nu=nu, tau_p=shear[1])
        checks.append(Check(f"{name}: tensile strength", tension[1], bulk_stress(both, tension[2]), 0.01))
        scatter = SHEAR_SCATTER[name] / shear[1]
        checks.append(Check(f"{name}: shear strength", shear[1], film_stress(both, shear[2]), scatter))
        curves = {
            "curve": {"test": "shear", **bilinear(both.shear_modulus, shear)},
            "tension_curve": bilinear(E, tension),
        }
        fit = two_tests(jf.Isotropic(E=E, nu=nu, **curves))
        excess = bulk_stress(von_mises, tension[2]) / tension[1] - 1
        miss = f"{fit.miss:+.0%} at {fit.stress:.3g} MPa"
        rows.append((name, f"{two_tests(both).ratio:.2f}", f"{excess:+.0%}", f"{fit.ratio:.2f}", miss))
    header = [
        "Adhesive",
        "Ratio from the strengths",
        "Von Mises in tension",
        "Ratio from the curves",
        "Worst error in tension",
    ]
    text = (
        "Each adhesive is one material with its two strengths as `sigma_p` and `tau_p`, so its `compression_ratio` is "
        "fitted to them. The finite elements then pull a strip of it, and shear a bonded film, to the measured failure "
        "strains. Von Mises on the shear strength is given for comparison. The film's tolerance is the tests' own "
        "scatter: on a plateau its strain gathers in bands, which raises its mean shear a little.\n\n"
        "One ratio does not also meet the published yield stresses. With straight lines from yield to failure as the "
        "two curves, the shear curve is kept and the tension curve is off by the last column; a run warns of that.\n\n"
        + markdown_table(header, rows)
    )
    source = "Viana et al. 2019, DOI 10.3221/IGF-ESIS.48.29"
    return Section("Tension and shear of one adhesive", "elements against outside numbers", source, checks, text)


if __name__ == "__main__":
    run_alone(validate)
