"""Local refinement keeps a mesh whole, and meets the sizes asked for."""

import numpy as np
import pytest
from joints import rectangle, template

from jointfem.meshing.bisection import bisect
from jointfem.meshing.generate import TooLarge, mesh_joint
from jointfem.meshing.mesh import Sides, signed_areas


def least_angles(points, cells):
    sides = (points @ [1, 1j])[np.roll(cells, -1, axis=1)] - (points @ [1, 1j])[cells]
    return np.abs(np.angle(-np.roll(sides, 1, axis=1) / sides)).min(axis=1)


def test_halves_fill_their_triangles_and_meet_side_to_side():
    mesh = rectangle(4, 1, 3, 5, [(None, 0)], order=1, shake=0.2)

    def size_at(places):
        return 0.002 + 0.5 * np.linalg.norm(places - [1.3, 0.4], axis=1)

    points, cells, origin = bisect(mesh.points, mesh.cells, size_at)
    areas, sides = signed_areas(points, cells), Sides(cells)
    assert 0 < areas.min() < 0.002**2
    assert np.bincount(origin, areas) == pytest.approx(signed_areas(mesh.points, mesh.cells))
    lengths = np.linalg.norm(np.diff(points[sides.nodes], axis=1)[:, 0], axis=1)
    assert lengths[sides.twins < 0].sum() == pytest.approx(2 * (4 + 1))  # A hanging node would add to the outline.
    assert (lengths.reshape(-1, 3).max(axis=1) < 1.01 * size_at(points[cells].mean(axis=1))).all()
    assert (least_angles(points, cells) > 0.49 * least_angles(mesh.points, mesh.cells)[origin]).all()  # Rivara's bound.


@pytest.mark.parametrize("changes", [{"mesh.order": 1}, {"adhesive.cracks": [{"start": 0, "length": 3}]}])
def test_only_a_mesh_whose_peaks_are_results_is_refined(changes):
    assert len(mesh_joint(template("single-lap")).cells) > len(mesh_joint(template("single-lap"), False).cells)
    case = template("single-lap", changes)
    assert len(mesh_joint(case).cells) == len(mesh_joint(case, for_peaks=False).cells)


@pytest.mark.parametrize("kind", ["single-lap", "stepped-lap", "scarf"])
def test_the_halving_gives_way_to_the_limit_on_unknowns(kind):
    refined, plain = (mesh_joint(template(kind), for_peaks).points.size for for_peaks in (True, False))
    assert mesh_joint(template(kind, {"mesh.max_unknowns": refined})).points.size == refined
    assert mesh_joint(template(kind, {"mesh.max_unknowns": int(0.9 * refined)})).points.size == plain
    with pytest.raises(TooLarge):
        mesh_joint(template(kind, {"mesh.max_unknowns": plain // 2}))
