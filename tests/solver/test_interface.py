import numpy as np
import pytest
from joints import brittle

from jointfem.analysis.joint_model import joint_model
from jointfem.meshing.generate import mesh_cohesive


def layer(large_rotation):
    """That of a steep scarf, whose faces' nodes do not match."""
    case = brittle("scarf", 3.0, analysis__large_rotation=large_rotation, load__in_plane_shear=1.0)
    model = joint_model(case, mesh_cohesive(case))
    return model.mesh.points, model.other_blocks[0]


@pytest.mark.parametrize(("large_rotation", "turn"), [(False, 1e-3j), (True, np.exp(0.9j) - 1)])
def test_a_rigid_rotation_parts_nothing(large_rotation, turn):
    points, block = layer(large_rotation)
    moved = turn * (points @ [1, 1j])
    gradient = block.gradient(np.array([moved.real, moved.imag, 0 * moved.real]), 0.0)
    assert np.abs(block.kinematics(gradient).strain).max() < 1e-11


def test_the_faces_meet_over_the_scarf_less_its_overhangs():
    slope = 2 / 3
    assert layer(False)[1].elements.weights.sum() == pytest.approx(np.hypot(3, 2) - 0.2 / slope)


@pytest.mark.parametrize("large_rotation", [False, True])
def test_the_moduli_are_the_derivative_of_the_forces(large_rotation):
    _, block = layer(large_rotation)
    size = np.array([0.006, 0.006, 0.1, 0.005, 0.006])[:, None]
    gradient = size * np.random.default_rng(0).normal(size=(5, len(block.elements.weights)))

    def conjugate(at):
        response = block.respond(at, 0.0, None, None)
        return response.kinematics.conjugate(response.stress)

    moduli = block.moduli(block.respond(gradient, 0.0, None, None)).pointwise
    for column, nudge in enumerate(1e-9 * np.eye(5)[..., None]):
        assert moduli[:, column] == pytest.approx(
            (conjugate(gradient + nudge) - conjugate(gradient - nudge)) / 2e-9, abs=0.01
        )
