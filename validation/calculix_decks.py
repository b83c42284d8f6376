"""Exported decks, run unedited in CalculiX."""

import calculix
from harness import Check, Section, run_alone
from laps import reference

import jointfem as jf

QUICK = True
LINEAR = {"materials.boron.curves": None, "materials.af126.n": None, "materials.af126.tau0": None}
CONTROLS = {"analysis.large_rotation": False, "mesh.refinement": 0.5}
SHEARED = {"load.in_plane_shear": 30, "joint.supports": "pinned"}
BENT = {"analysis.large_rotation": True, "joint.supports": "cantilever", "load.tension": 0, "mesh.refinement": 0.2}
CRACKED = {"adhesive.cracks": [{"start": 0, "length": 4}], "mesh.refinement": 0.3}
# Name: the reference case, its changes, and the tolerances on the extension and at every node.
DECKS = {
    "Linear cross-ply double lap": ("boron-double-lap", LINEAR, 0.002, 1e-6),
    "Linear cross-ply stepped lap": ("boron-stepped-lap", LINEAR, 0.002, 1e-6),
    "Linear angle-ply single lap": ("boron-single-lap", LINEAR | {"adherend2.layup": "[0/30/-60/45/0]"}, 0.002, 1e-6),
    "Linear laminate of free width": ("boron-double-lap", LINEAR | {"analysis.free_width": True}, 0.002, 1e-6),
    "Pinned single lap with in-plane shear": ("single-lap-elastic", SHEARED, 0.002, 1e-6),
    "Cooled double lap": ("double-lap-thermal", {}, 0.01, 1e-6),
    "Plastic double lap": ("double-lap-plastic", {}, 0.01, None),
    "Single lap in large rotation": ("single-lap-rotating", {"analysis.large_rotation": True}, 0.01, 0.01),
    "Open crack": ("single-lap-elastic", CRACKED, 0.002, None),
    "Crack closed by compression": ("single-lap-elastic", CRACKED | {"load.tension": -40}, 0.002, None),
    "Cantilever curled by a moment": ("single-lap-elastic", BENT | {"load.moment": 100}, 0.002, 0.002),
}


def validate(figures):
    checks = []
    for name, (start, changes, tolerance, at_nodes) in DECKS.items():
        case = reference(start, CONTROLS | changes)
        theirs, ours = calculix.displacements(case), jf.analyse(case)
        checks.append(Check(f"{name}: extension", theirs["GRIP"][0, 1], ours.extension, tolerance))
        if at_nodes:
            difference = calculix.largest_difference(theirs, ours.fields)
            checks.append(Check(f"{name}: worst node", at_nodes, difference, bound="at most"))
    text = (
        "Both programs solve the same mesh. The nonlinear decks differ in their laws, as the export warns. A node's "
        "difference along an axis is a share of the largest displacement along that axis; CalculiX prints seven digits."
    )
    return Section("Decks in CalculiX", "elements against outside numbers", "CalculiX (`ccx`)", checks, text)


if __name__ == "__main__":
    run_alone(validate)
