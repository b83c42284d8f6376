"""Each sparse factor against NumPy's dense algebra, on elements with random matrices."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest
from joints import rectangle

from jointfem.compiled import kernels
from jointfem.solver.factors import AssemblyTree, CompressedColumns, Singular
from jointfem.solver.softening.gmres import gmres


class Body:
    """Triangles, and one wide element that joins far nodes as a bolt does. `shift` is added to each diagonal."""

    def __init__(self, components, columns=7, rows=5, order=2, shift=0.1, skew=0.0):
        rng, mesh = np.random.default_rng(columns), rectangle(3, 1, columns, rows, [(None, 0)], order, shake=0.2)
        self.points, count = mesh.points, len(mesh.points)
        cells = [*np.array_split(mesh.cells, 2), rng.permutation(count)[None, : count // 5 + 1][:, :40]]
        self.groups = [SimpleNamespace(nodes=own.T, mid_side_nodes=()) for own in cells]
        self.held = rng.random((count, components)) < 0.1
        self.wholes, self.matrices, self.transposes = [], [], []
        for own in cells:
            size = own.shape[1] * components
            root = rng.normal(size=(len(own), size, size))
            whole = root @ root.swapaxes(1, 2) / size + shift * np.eye(size) + skew * (root - root.swapaxes(1, 2))
            self.wholes.append(((own[..., None] * components + np.arange(components)).reshape(len(own), -1), whole))
            first, second = np.tril_indices(own.shape[1])
            for kept, matrix in ((self.matrices, whole), (self.transposes, whole.swapaxes(1, 2))):
                by_node = matrix.reshape(len(own), -1, components, own.shape[1], components).transpose(2, 4, 1, 3, 0)
                kept.append(by_node[:, :, first, second])
        self.free = np.flatnonzero(~self.held)
        self.forces = rng.normal(size=(2, self.held.size)) * ~self.held.ravel()

    def dense(self):
        matrix = np.zeros((self.held.size,) * 2)
        for unknowns, whole in self.wholes:
            np.add.at(matrix, (unknowns[:, :, None], unknowns[:, None]), whole)
        return matrix[np.ix_(self.free, self.free)]

    def answer(self):
        answer = np.zeros_like(self.forces)
        answer[:, self.free] = np.linalg.solve(self.dense(), self.forces[:, self.free].T).T
        return answer


@pytest.fixture(params=["multifrontal", "cholmod", "superlu"])
def factor_of(request, monkeypatch):
    if request.param == "superlu":
        monkeypatch.setitem(sys.modules, "cvxopt", None)
    if request.param != "multifrontal":
        return lambda body: CompressedColumns(body.groups, body.held).new_factor()
    if not kernels():
        pytest.skip("the kernels are not compiled")
    return lambda body: AssemblyTree(body.groups, body.points, body.held).new_factor()


@pytest.mark.parametrize(
    ("components", "columns", "rows", "order"), [(2, 7, 5, 2), (3, 9, 9, 2), (2, 1, 1, 1), (2, 30, 3, 1)]
)
def test_a_stable_matrix_is_solved(factor_of, components, columns, rows, order):
    body = Body(components, columns, rows, order)
    factor = factor_of(body)
    assert factor.factor_stable(body.matrices)
    assert factor.solve(body.forces) == pytest.approx(body.answer(), abs=1e-10)
    assert factor.solve(body.forces[0]) == pytest.approx(body.answer()[0], abs=1e-10)


@pytest.mark.parametrize("components", [2, 3])
def test_an_unsymmetric_matrix_is_solved_after_a_symmetric_one(factor_of, components):
    body = Body(components, 9, 9, skew=0.2)
    factor = factor_of(body)
    assert factor.factor_stable(Body(components, 9, 9).matrices)
    factor.factor_any(body.matrices, body.transposes)
    assert factor.solve(body.forces) == pytest.approx(body.answer(), abs=1e-10)


def test_negative_pivots_count_the_negative_eigenvalues(factor_of):
    body = Body(2, shift=-0.3)
    factor, negative = factor_of(body), (np.linalg.eigvalsh(body.dense()) < 0).sum()
    assert not factor.factor_stable(body.matrices)
    factor.factor_any(body.matrices, body.transposes)
    assert factor.negative_pivots() == negative > 0
    assert factor.solve(body.forces) == pytest.approx(body.answer(), abs=1e-7)


@pytest.mark.parametrize("spoilt", [0.0, np.nan])
def test_a_matrix_without_an_inverse_is_refused(factor_of, spoilt):
    body = Body(2)
    matrices = [spoilt * matrix for matrix in body.matrices]
    assert not factor_of(body).factor_stable(matrices)
    with pytest.raises(Singular):
        factor_of(body).factor_any(matrices, matrices)


@pytest.mark.skipif(not kernels(), reason="the kernels are not compiled")
def test_any_number_of_threads_gives_the_same_bits(monkeypatch):
    body, answers = Body(2, 90, 50), []
    for threads in (1, 2, 5):
        monkeypatch.setattr("jointfem.solver.factors.multifrontal.solver_threads", lambda threads=threads: threads)
        tree = AssemblyTree(body.groups, body.points, body.held)
        factor = tree.new_factor()
        assert tree.threads == threads
        assert factor.factor_stable(body.matrices)
        answers.append(factor.solve(body.forces).tobytes())
    assert len(set(answers)) == 1
    portable = CompressedColumns(body.groups, body.held).new_factor()
    assert portable.factor_stable(body.matrices)
    assert np.abs(factor.solve(body.forces) - portable.solve(body.forces)).max() < 1e-10


def test_gmres_meets_its_tolerance_or_gives_up():
    rng = np.random.default_rng(0)
    matrix, wanted = np.eye(40) + rng.normal(size=(40, 3)) @ rng.normal(size=(3, 40)), rng.normal(size=40)
    assert gmres(lambda x: matrix @ x, wanted, 1e-8, 4) == pytest.approx(np.linalg.solve(matrix, wanted))
    assert gmres(lambda x: matrix @ x, wanted, 1e-8, 3) is None
    assert gmres(lambda x: np.nan * x, wanted, 1e-8, 4) is None
