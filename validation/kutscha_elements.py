"""The finite elements against a plane-strain run of 1967."""

import tempfile

from harness import Check, Section, run_alone
from laps import lap
from scipy.interpolate import griddata

import jointfem as jf

QUICK = True
# Node: the source's X (through the thickness) and Y (along the load), and its displacement along the load, in inches.
NODES = {
    17: (-0.0665, -0.25, 5.3633e-05),
    20: (-0.0025, -0.25, 4.7587e-05),
    23: (0.012, -0.25, 8.6572e-06),
    25: (0.0665, -0.25, 8.3382e-06),
    29: (-0.0025, -0.24, 4.7681e-05),
    31: (0.0025, -0.24, 9.7158e-06),
    38: (-0.0025, -0.23, 4.7823e-05),
    40: (0.0025, -0.23, 1.0609e-05),
}


def validate(figures):
    plate, adhesive = (0.064, {"E": 10.6e6, "nu": 0.3}), (0.005, {"E": 5e4, "nu": 0.3})
    joint = lap("single-lap", 0.5, plate, plate, adhesive, joint__free_length=0.1, joint__rollers=True)
    # No joint's supports leave the held end free to narrow, so these go on the mesh's groups.
    groups = {"left": {"ux": 0}, "rollers": {"uy": 0}, "right": {"force": [64, 0]}}
    groups |= {name: {"material": name} for name in joint.materials}
    with tempfile.TemporaryDirectory() as folder:
        jf.analyse(joint).save(folder, report=False)
        data = {"units": joint.units, "materials": joint.materials, "analysis": {"large_rotation": False}}
        result = jf.analyse(jf.MeshCase.from_dict(data | {"mesh": {"file": f"{folder}/mesh.msh"}, "groups": groups}))
    shear, peel = griddata(result.fields.points, result.fields["stress"][:, [3, 1]], [(0.005, 0.06525)])[0]
    places = [(along + 0.25, 0.0665 - through) for through, along, _ in NODES.values()]
    # Some lie on the outline, where rounding could put them outside.
    places += 1e-9 * (result.fields.points.mean(axis=0) - places)
    moved = griddata(result.fields.points, result.fields["displacement"][:, 0], places)
    checks = [
        Check(f"Axial displacement of node {node}", printed, float(found), 0.015)
        for (node, (*_, printed)), found in zip(NODES.items(), moved, strict=True)
    ]
    checks.append(Check("Shear 0.005 in from the end", 149, shear, 0.03))
    text = (
        "A single lap on rollers. The run took 50,000 psi as the adhesive's Young's modulus, as its printed stresses "
        "and strains show, although the authors set it against formulas that take it as the shear modulus. Its peel, "
        f"115 psi in the corner's element, is no converged value; ours is {peel:.0f} psi there."
    )
    source = "Kutscha and Hofer, AFML-TR-68-391, table 3.12"
    return Section("An early finite-element run", "elements against outside numbers", source, checks, text)


if __name__ == "__main__":
    run_alone(validate)
