"""The supports and end loads of a joint, put on the named boundaries of its mesh."""

import numpy as np

from jointfem.analysis.cohesive_layers import cohesive_layers
from jointfem.analysis.connectors import connectors
from jointfem.arrays import Floats, Ints
from jointfem.case import Case
from jointfem.meshing.mesh import Mesh
from jointfem.solver import Model, Motion
from jointfem.solver.edge_loads import traction_shares

PULL = 0
"""The number of the motion that moves the right end along x."""
X, Y, Z = range(3)


def share_modelled(mesh: Mesh) -> float:
    """The part of the joint, and so of its load, that the mesh holds."""
    return 0.5 if "symmetry" in mesh.boundaries else 1.0


def joint_model(case: Case, mesh: Mesh) -> Model:
    load, share = case.load, share_modelled(mesh)
    held = np.zeros((len(mesh.points), 3 if load.in_plane_shear else 2), dtype=bool)
    force = np.zeros(held.shape)
    faces = {name: np.unique(edges) for name, edges in mesh.boundaries.items() if name.startswith(("left", "right"))}
    right_edges = np.vstack([mesh.boundaries[name] for name in faces if name != "left"])
    left, right = faces["left"], np.unique(right_edges)

    def moving(nodes: Ints, axis: int, by: Floats | float = 1.0) -> Floats:
        shape = np.zeros(held.shape)
        shape[nodes, axis] = by
        return shape

    def below_middle(nodes: Ints) -> Floats:
        y = mesh.points[nodes, Y]
        return (y.min() + y.max()) / 2 - y

    held[left, ::2] = held[right, ::2] = True  # Along x, and z if there is one.
    motions = [Motion(moving(right, X), share * (load.tension or 0.0))]
    if load.in_plane_shear:
        motions.append(Motion(moving(right, Z), share * load.in_plane_shear))
    for name in ("symmetry", "rollers"):
        held[mesh.boundaries.get(name, []), Y] = True

    if case.joint.supports == "gripped":
        held[left, Y] = held[right, Y] = True
    elif case.joint.supports == "pinned":
        for name, nodes in faces.items():
            if share < 1 and held[nodes, Y].any():  # A face that the plane of symmetry cuts cannot turn.
                continue
            moment = 0.0 if name == "left" else load.moment / (len(faces) - 1)
            motions.append(Motion(moving(nodes, X, below_middle(nodes)), moment, turning=True))
            held[nodes[np.abs(below_middle(nodes)).argmin()], Y] = True
    else:
        held[left, Y] = True
        force[:, Y] = load.transverse_force * traction_shares(mesh.points, right_edges)
        if share == 1:  # Two straps share one end plane; in a half model it cannot turn.
            motions.append(Motion(moving(right, X, below_middle(right)), load.moment, turning=True))
    plain_tension = not load._compresses and load.extension is None and not (load.moment or load.transverse_force)
    layers = cohesive_layers(case, mesh, held.shape[1])
    bolts = tuple(connectors(case, mesh, held.shape[1]))
    heat = load.temperature_change
    return Model(mesh, case.analysis, held, force, tuple(motions), heat, not plain_tension, layers, bolts)
