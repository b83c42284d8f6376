"""Exported decks, run unedited in CalculiX."""

import calculix
from harness import Check, Section, run_alone
from laps import reference

import jointfem as jf

QUICK = True
LINEAR = {"materials.boron.curves": None, "materials.af126.n": None, "materials.af126.tau0": None}
CONTROLS = {"analysis.large_rotation": False, "mesh.refinement": 0.5}
SHEARED = {"load.in_plane_shear": 30, "joint.supports": "pinned"}
# Name: the reference case, its changes, and the tolerance.
DECKS = {
    "Linear cross-ply double lap": ("boron-double-lap", LINEAR, 0.002),
    "Linear cross-ply stepped lap": ("boron-stepped-lap", LINEAR, 0.002),
    "Linear angle-ply single lap": ("boron-single-lap", LINEAR | {"adherend2.layup": "[0/30/-60/45/0]"}, 0.002),
    "Linear laminate of free width": ("boron-double-lap", LINEAR | {"analysis.free_width": True}, 0.002),
    "Pinned single lap with in-plane shear": ("single-lap-elastic", SHEARED, 0.002),
    "Cooled double lap": ("double-lap-thermal", {}, 0.01),
    "Plastic double lap": ("double-lap-plastic", {}, 0.01),
    "Single lap in large rotation": ("single-lap-rotating", {"analysis.large_rotation": True}, 0.01),
}


def validate(figures):
    checks = []
    for name, (start, changes, tolerance) in DECKS.items():
        case = reference(start, CONTROLS | changes)
        theirs = calculix.displacements(case)["GRIP"][0, 1]
        checks.append(Check(f"{name}: extension", theirs, jf.analyse(case).extension, tolerance))
    text = "Both programs solve the same mesh. The nonlinear decks differ in their laws, as the export warns."
    return Section("Decks in CalculiX", "elements against outside numbers", "CalculiX (`ccx`)", checks, text)


if __name__ == "__main__":
    run_alone(validate)
