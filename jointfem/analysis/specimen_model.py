"""The supports and loads of a fracture specimen. The loads keep their directions, and act at points."""

import numpy as np

from jointfem.analysis.cohesive_layers import cohesive_layers
from jointfem.case.specimen import DCB, MMB, CrackedLapShear, Specimen
from jointfem.meshing.mesh import Mesh
from jointfem.solver import Model, Motion

X, Y = range(2)


def specimen_model(case: Specimen, mesh: Mesh) -> Model:
    """In mixed-mode bending a force P on a lever c lifts the upper arm by P c / L, and presses the middle of the span
    2L down by P (c + L) / L (Reeder and Crews 1990).
    """
    joint, load = case.joint, case.load.force or 0.0
    held, force = np.zeros(mesh.points.shape, dtype=bool), np.zeros(mesh.points.shape)
    motions = []
    lower, upper = case._thicknesses
    top = mesh.points[:, Y].max()

    def node(x: float, y: float) -> int:
        return int(np.linalg.norm(mesh.points - (x, y), axis=1).argmin())

    if isinstance(joint, CrackedLapShear):
        held[mesh.boundaries["left"]] = held[mesh.boundaries["right"]] = True
        held[mesh.boundaries.get("right_lower", [])] = True
        grip = np.zeros(held.shape)
        grip[mesh.boundaries["left"], X] = -1.0
        motions.append(Motion(grip, load))
    elif isinstance(joint, DCB):
        lower_pin, upper_pin = node(0.0, lower / 2), node(0.0, top - upper / 2)
        held[lower_pin] = held[upper_pin, X] = True
        force[upper_pin, Y] = load
    else:
        held[node(0.0, 0.0)] = held[node(joint.span, 0.0), Y] = True
        lift = load * joint.lever / (joint.span / 2) if isinstance(joint, MMB) else 0.0
        force[node(0.0, top), Y] = lift
        force[node(joint.span / 2, top), Y] = -(load + lift)
    layers = cohesive_layers(case, mesh, 2)
    return Model(mesh, case.analysis, held, force, tuple(motions), case.load.temperature_change, False, layers)
