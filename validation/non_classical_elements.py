"""Hart-Smith's non-classical joints and in-plane shear, against the finite elements. Units are in, lb, psi and °F."""

import numpy as np
from harness import Check, Section, markdown_table, run_alone
from laps import failure_load, lap, peak
from printed_hart_smith import elastic, figure, plastic

import jointfem as jf
from jointfem.analysis.joint_model import joint_model
from jointfem.meshing.generate import mesh_joint
from jointfem.solver import LoadLevel, LoadPath, Model

SMALL = {"analysis__large_rotation": False}
# Poisson's ratio is 0, which makes plane strain the theory's plain E t and alpha.
ALUMINIUM, BORON = {"E": 10e6, "nu": 0, "alpha": 13e-6}, {"E": 30e6, "nu": 0, "alpha": 2.7e-6}
TEXT = """
The finite elements add the adherends' own shear, and let peel hasten yielding; strengths are held to 10%, and strains,
which go as the square of the load, to 20%. The feathered end is checked on a skin of even thickness, as no joint type
thins the metal under its reinforcement. The bolt is a line load through both doublers.

Hart-Smith's moment in the skin at a one-sided doubler shows a trend at best, and is not checked: it vanishes on a long
doubler, where the true one levels off. The table gives the moment over its value for a straight skin.
"""


def in_plane_shear():
    def joint(adhesive, overlap, thickness=0.2):
        plate, changes = (thickness, {"E": 10e6, "nu": 0.3}), {"joint__rollers": True, "joint__free_length": 2, **SMALL}
        return lap("single-lap", overlap, plate, plate, (0.015, adhesive), load__in_plane_shear=3000, **changes)

    # tau = (P lambda/2) coth(lambda L/2), with lambda^2 = 2 G_a/(G t t_a).
    decay = np.sqrt(2 * 600 / (10e6 / 2.6 * 0.02 * 0.015))
    found = peak(jf.analyse(joint({"G": 600, "nu": 0.3}, 4, 0.02)), "in_plane_shear")
    yield Check(
        "In-plane shear, thin plates and a soft bond: closed form", 1500 * decay / np.tanh(2 * decay), found, 0.01
    )
    glue = plastic(45e3, 6000, 1.5)
    yield Check("In-plane shear: printed long-overlap strength", 19923, failure_load(joint(glue, 12)), 0.03)
    yield Check("In-plane shear: printed strength of a 2 in overlap", 12000, failure_load(joint(glue, 2)), 0.01)
    yield Check("In-plane shear: printed linear limit", 2791, failure_load(joint(elastic(6e4, 4500), 12)), 0.1)
    both = joint(glue, 12, 0.1).replace({"load.tension": 4500})
    yield Check("Tension with in-plane shear: strength", failure_load(both, "hart-smith"), failure_load(both), 0.1)


def doubler(first, second, adhesive, overlap=4, **changes):
    return lap(
        "doubler", overlap, first, second, (0.005, adhesive), joint__sides=2, joint__free_length=1, **SMALL, **changes
    )


def doublers():
    case = doubler((0.06, ALUMINIUM), (0.02, ALUMINIUM), plastic(6e4, 6000, 2.1))
    yield Check(
        "Doubler: skin load that breaks the bond", figure(case, "long_overlap_strength"), failure_load(case), 0.1
    )
    case = doubler((0.06, ALUMINIUM), (0.03, BORON), plastic(6e4, 6000, 1.0))
    cooled = jf.analyse(case.replace({"load.temperature_change": -figure(case, "debond_temperature_change")}))
    yield Check(
        "Cooling alone: shear strain at the temperature that debonds", 1.0, peak(cooled, "mean_shear_strain"), 0.2
    )
    stiffnesses = {"reinforcement_stiffness": 9e5, "end_stiffness": 6e5, "middle_stiffness": 6e5}
    length, load = jf.feathered_end(**stiffnesses, tau_p=6000, failure_slip=0.01)
    taper = {"length": length, "tip_thickness": 0}
    case = doubler((0.12, ALUMINIUM), (0.03, BORON), plastic(6e5, 6000, 2), 6, adherend2__taper=taper)
    yield Check("Feathered reinforcement: strength", 2 * load, failure_load(case), 0.1)


def bolt():
    """Example 7 of NASA CR-112238, at 99% of its load, as the whole bond is on its plateau at 100%."""
    laminate, titanium = (0.088, {"E": 11.9e6, "nu": 0, "alpha": 0}), (0.033, {"E": 16e6, "nu": 0, "alpha": 5.8e-6})
    case = doubler(laminate, titanium, plastic(6e5, 6000, 2), load__temperature_change=-400)
    length, load = figure(case, "bolt_doubler_length"), figure(case, "bolt_strength") / 2
    mesh = mesh_joint(case := case.replace({"joint.overlap": length}))
    held, (x, y) = joint_model(case, mesh).held, mesh.points.T
    held[np.unique(mesh.boundaries["right"])] &= [False, True]
    shank = (np.abs(x - length / 2) < length / 20) & (y > 0.05)
    force = np.outer(shank / shank.sum(), [0.99 * load, 0])
    path = LoadPath(Model(mesh, case.analysis, held, force, temperature_change=-400, may_buckle=False))
    moved = path.assembly.displacement(path.advance(path.rest, LoadLevel(1.0, 1.0)).unknowns)[:, 0]
    upper, lower = (np.hypot(x, y - level).argmin() for level in (0.049, 0.044))
    yield Check(
        "Doubler at a bolt: shear strain at 99% of its strength", 2.0, (moved[upper] - moved[lower]) / 0.005, 0.2
    )


def skin_bending():
    rows = []
    for overlap in (0.25, 0.5, 1, 2, 4):
        parts = (0.04, ALUMINIUM), (0.024, ALUMINIUM), (0.005, {"G": 1e5, "nu": 0.35})
        case = lap("doubler", overlap, *parts, joint__free_length=5, load__tension=1000)
        straight = 1000 * 0.037 * 0.024 / 0.064
        found = abs(jf.analyse(case).bondline["moment1"][0]) / straight
        rows.append([overlap, f"{found:.2f}", f"{figure(case, 'bending_factor'):.2f}"])
    return markdown_table(["Doubler's length (in)", "Finite elements", "Hart-Smith"], rows)


def validate(figures):
    checks = [*in_plane_shear(), *doublers(), *bolt()]
    source = "NASA CR-112238, sections 2 to 5; AFFDL-TR-78-38 part 3, figure 48"
    return Section(
        "Doublers and in-plane shear", "elements against theory", source, checks, f"{TEXT}\n{skin_bending()}"
    )


if __name__ == "__main__":
    run_alone(validate)
