"""A cohesive model's fields: the adherends', with cells drawn in for the adhesive and with the damage."""

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.fields import Fields
from jointfem.laws import XY, YY, YZ, von_mises
from jointfem.laws.cohesive import OPENING, SLIP, SLIP_ACROSS
from jointfem.laws.tensors import rotated
from jointfem.recovery.cohesive.seams import Seams, SeamState, in_line
from jointfem.recovery.nodal import NodalResults

# Of a block of 3 by 3 points, numbered across the layer first.
_QUADRATIC = np.array([[0, 6, 8, 3, 7, 4], [0, 8, 2, 4, 5, 1]])
_LINEAR = _QUADRATIC[:, :3]


def _through_layer(state: SeamState, nodal_values: Floats) -> Floats:
    """At three points across the layer, for each along it: from its lower face to its upper one."""
    elements = state.block.elements
    on_nodes = nodal_values[elements.nodes].reshape(*elements.on_faces.shape[:2], -1, nodal_values.shape[1])
    lower, upper = in_line(
        np.einsum("fnge,fnec->fcge", elements.on_faces, on_nodes).reshape(2, nodal_values.shape[1], -1)
    )
    return np.array([lower, (lower + upper) / 2, upper]).transpose(2, 0, 1).reshape(-1, nodal_values.shape[1])


def _layer(state: SeamState, nodal: NodalResults) -> tuple[Floats, Ints, dict[str, Floats]]:
    """The points, cells and data of one layer of adhesive. Its stress is the traction alone."""
    mesh = nodal.model.mesh
    points, moved = (_through_layer(state, values) for values in (mesh.points, nodal.displacement))
    middle = (points + moved[:, :2] * nodal.large_rotation)[1::3]
    angle = np.repeat(np.arctan2(*np.gradient(middle, axis=0).T[::-1]), 3)

    def as_tensor(vector: Floats, shear_factor: float) -> Floats:
        tensor, vector = np.zeros((6, len(points))), np.repeat(in_line(vector), 3, axis=1)
        tensor[YY], tensor[XY] = vector[OPENING], shear_factor * vector[SLIP]
        tensor[YZ] = shear_factor * vector[SLIP_ACROSS:].sum(axis=0)
        return rotated(tensor, angle)

    stress = as_tensor(state.response.stress, 1.0)
    data = {
        "displacement": np.pad(moved, ((0, 0), (0, 3 - moved.shape[1]))),
        "stress": stress.T,
        "strain": as_tensor(state.response.strain / state.seam.thickness, 0.5).T,
        "von_mises": von_mises(stress),
        "damage": np.repeat(in_line(state.damage), 3),
    }
    corners = _QUADRATIC if mesh.cells.shape[1] == 6 else _LINEAR
    return points, (np.arange(0, len(points) - 3, 6)[:, None, None] + corners).reshape(-1, corners.shape[1]), data


def cohesive_fields(solid: Fields, seams: Seams, nodal: NodalResults) -> Fields:
    """A seam with no thickness shows its damage on the nodes of its faces."""
    on_nodes = np.zeros(len(nodal.displacement))
    for state in (state for state in seams.all if not state.seam.thickness):
        elements = state.block.elements
        node, point, element = np.nonzero(np.concatenate(elements.on_faces) > 0.999)  # The points that lie on nodes.
        on_nodes[elements.nodes[node, element]] = state.damage.reshape(3, -1)[point, element]
    points, cells, region = [solid.points], [solid.cells], [solid.region]
    data = {name: [values] for name, values in {**solid.point_data, "damage": on_nodes[nodal.points.node]}.items()}
    names = list(solid.region_names)
    for state in (state for state in seams.all if state.seam.thickness):
        own_points, own_cells, own_data = _layer(state, nodal)
        if state.seam.region.name not in names:
            names.append(state.seam.region.name)
        cells.append(own_cells + sum(map(len, points)))
        points.append(own_points)
        region.append(np.full(len(own_cells), names.index(state.seam.region.name)))
        for name, parts in data.items():
            parts.append(own_data.get(name, np.zeros((len(own_points), *parts[0].shape[1:]))))
    joined = {name: np.concatenate(parts) for name, parts in data.items()}
    return Fields(np.concatenate(points), np.concatenate(cells), np.concatenate(region), tuple(names), joined)
