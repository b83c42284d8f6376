"""The mode mix in a split strip, on unstructured meshes read as a user's own."""

import math
import tempfile
from pathlib import Path

from harness import Check, Section, run_alone

import jointfem as jf

QUICK = True
E, NU = 70e3, 0.3
PLANE_STRAIN_E = E / (1 - NU**2)


def write_strip(path, lower, turn=0.0):
    """The upper arm is 1 thick, and the crack runs from the left to the origin. `turn` rotates it all, in radians."""
    import gmsh

    half = 10 * lower
    outline = [(-half, 1), (-half, 0.5), (-half, 0), (-half, -lower), (half, -lower), (half, 1)]
    gmsh.initialize()
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        geo = gmsh.model.geo
        *corners, tip = (geo.addPoint(x, y, 0) for x, y in [*outline, (0, 0)])
        lines = [geo.addLine(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
        surface, crack = geo.addPlaneSurface([geo.addCurveLoop(lines)]), geo.addLine(corners[2], tip)
        geo.rotate([(2, surface), (1, crack)], 0, 0, 0, 0, 0, 1, turn)
        geo.synchronize()
        gmsh.model.mesh.embed(1, [crack], 2, surface)
        names = {"outer": lines[0], "inner": lines[1], "lower": lines[2], "far": lines[4], "crack": crack}
        for dimension, name, tag in [(2, "strip", surface), *((1, *pair) for pair in names.items())]:
            gmsh.model.setPhysicalName(dimension, gmsh.model.addPhysicalGroup(dimension, [tag]), name)
        size = gmsh.model.mesh.field.add("MathEval")
        gmsh.model.mesh.field.setString(size, "F", f"min(0.01 + 0.2 * sqrt(x^2 + y^2), {lower / 3})")
        gmsh.model.mesh.field.setAsBackgroundMesh(size)
        gmsh.model.mesh.generate(2)
        gmsh.write(str(path))
    finally:
        gmsh.finalize()


def strip_case(path, groups):
    materials = {"metal": {"E": E, "nu": NU}}
    groups = {"strip": {"material": "metal"}, "crack": {"crack": True}, **groups}
    analysis = {"large_rotation": False}
    return jf.MeshCase(units="mm-N-MPa", mesh={"file": path}, groups=groups, materials=materials, analysis=analysis)


CLAMPED = {"ux": 0, "uy": 0}
AXIAL = {"outer": {"force": [0.5, 0]}, "inner": {"force": [0.5, 0]}, "lower": CLAMPED}
MOMENT = {"outer": {"force": [2, 0]}, "inner": {"force": [-2, 0]}, "far": CLAMPED}


def validate(figures):
    r = 0.01
    rows = [
        ("Equal arms, axial force", 1, AXIAL, 7 / PLANE_STRAIN_E, 49.107),
        ("Equal arms, moment on one", 1, MOMENT, 21 / 4 / PLANE_STRAIN_E, 40.893),
        (
            "Lower arm 100 times as thick, axial force",
            100,
            AXIAL,
            (1 + 4 * r + 6 * r**2 + 3 * r**3) / 2 / PLANE_STRAIN_E,
            52.08,
        ),
    ]
    checks = []
    with tempfile.TemporaryDirectory() as folder:
        for name, lower, groups, release_rate, angle in rows:
            write_strip(path := Path(folder) / "strip.msh", lower)
            (tip,) = jf.analyse(strip_case(path, groups)).cracks
            phase = math.degrees(math.atan(math.sqrt(tip["GII"] / tip["GI"])))
            checks.append(Check(f"{name}: G", release_rate, tip["G"], 0.005))
            checks.append(Check(f"{name}: phase angle, degrees", angle, phase, 0.5 / angle))
    source = (
        "Suo and Hutchinson's problem, Int. J. Fracture 43 (1990). G is from beam theory, and the angles of equal arms "
        "are exact by symmetry; that of the thick arm was not checked against the paper"
    )
    return Section("Mode mix in a split strip", "elements against outside numbers", source, checks)


if __name__ == "__main__":
    run_alone(validate)
