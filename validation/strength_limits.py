"""Finite-element strengths against Hart-Smith's limits, and against a finer mesh."""

from coupon_model import TABLE, calibrated_case, read_rows
from harness import Check, Section, run_alone
from laps import failure_load, lap, reference

SMALL = {"analysis__large_rotation": False}
PLATE = {"E": 72e3, "nu": 0.33}
DUCTILE = {"G": 500, "nu": 0.35, "tau_p": 30, "allowables": {"shear_strain": 1.0}}


def limits():
    case = lap("double-lap", 60, (2, PLATE), (1, PLATE), (0.15, DUCTILE), "mm-N-MPa", **SMALL)
    yield Check("Long double lap, against Hart-Smith", failure_load(case, "hart-smith"), failure_load(case), 0.1)
    case = lap("scarf", 120, (4, PLATE), (4, PLATE), (0.1, DUCTILE), "mm-N-MPa", **SMALL)
    yield Check("Matched scarf of 1.9°, against shear strength times length", 30 * 120, failure_load(case), 0.05)
    case = lap("scarf", 60, (2, PLATE), (2, PLATE), (0.15, DUCTILE), "mm-N-MPa", **SMALL)
    yield Check(
        "A thicker bond, against the length between the tips", 30 * 60 * (1 - 0.15 / 2), failure_load(case), 0.01
    )


def halvings():
    def allowing(name, material, **allowables):
        label = f"{name}, {' and '.join(allowables)}"
        return label, reference(name, {f"materials.{material}.allowables": allowables})

    def coupon(name):
        """On the default mesh. The calibration's own is coarser, for speed."""
        return f"coupon {name}", calibrated_case(rows[name]).replace({"mesh.refinement": 1})

    rows = {row["id"]: row for row in read_rows(TABLE)}
    cases = [
        allowing("double-lap-plastic", "epoxy", shear_strain=0.2),
        allowing("double-lap-plastic", "epoxy", strain_energy=3),
        allowing("double-lap-plastic", "aluminium", ultimate_stress=350),
        allowing("single-lap-rotating-plastic", "epoxy", peel_stress=45),
        allowing("single-lap-rotating-plastic", "epoxy", principal_stress=60),
        allowing("stepped-lap-plastic", "epoxy", shear_strain=0.1),
        allowing("scarf-plastic", "epoxy", shear_strain=0.2),
        allowing("boron-double-lap", "boron", fibre_strain=0.005),
        allowing("boron-double-lap", "boron", transverse_strain=0.004),
        allowing("boron-single-lap", "boron", interlaminar_tension=5000),
        allowing("boron-single-lap", "boron", interlaminar_shear=5000),
        *map(coupon, ("LSA-14", "LSA-23", "LSA-46", "LSA-57")),
    ]
    for name, case in cases:
        finer = failure_load(case.replace({"mesh.refinement": 2 * case.mesh.refinement}))
        yield Check(f"Against a mesh twice as fine: {name}", finer, failure_load(case), 0.02)


def validate(figures):
    text = (
        "The first three have an elastic-perfectly-plastic adhesive and small rotations. A scarf's tips lie "
        "inside the ends of its mid-line, so its adherends face each other over only 1 - t/thickness of the overlap."
    )
    source = "NASA CR-112238, and finer meshes"
    return Section(
        "Failure loads by theory and on finer meshes", "elements against theory", source, [*limits(), *halvings()], text
    )


if __name__ == "__main__":
    run_alone(validate)
