"""Patch recovery gives back any polynomial of the elements' order."""

import numpy as np
import pytest
from joints import rectangle

from jointfem.recovery.patch_fit import PatchFit
from jointfem.solver.elements import SHAPES


@pytest.mark.parametrize("order", [1, 2])
def test_a_polynomial_is_recovered_without_scatter(order):
    mesh = rectangle(4, 1, 8, 4, [(None, 0)], order)
    line = np.flatnonzero(mesh.points[:, 1] == 0.5)
    line = line[np.argsort(mesh.points[line, 0])]

    def field(x, y):
        return 1 + 2 * x - 3 * y + (order - 1) * (x * x - 2 * x * y + 5 * y * y)

    values = field(*SHAPES[3 * order].values @ mesh.points.T[:, mesh.cells.T])[None]
    fit = PatchFit(mesh.points, mesh.cells, line, 0.0)
    assert fit.values(values)[0] == pytest.approx(field(*mesh.points[line].T))
    assert fit.scatter(values).max() < 1e-9
    assert fit.scatter(values + np.random.default_rng(0).normal(0, 0.1, values.shape)).max() > 0.03
