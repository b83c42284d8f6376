"""Sparse Cholesky factors: CHOLMOD from the cvxopt wheel (GPL), or SciPy's SuperLU where that is missing."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.solver.pattern import Pattern

_LOCK = threading.Lock()


class NotPositiveDefinite(ArithmeticError):
    """The matrix describes an unstable state."""


class Cholesky(Protocol):
    order: Ints | None
    """The unknowns in an order that gives little fill, if one is known before the first factor."""

    def factor(self, values: Floats) -> None:
        """Replace the factor by that of the matrix with these values."""

    def solve(self, loads: Floats) -> Floats:
        """Solve for one vector, or for each row."""


@contextmanager
def _cholmod() -> Iterator[Any]:
    """The module with our options; they are global, so the caller's come back afterwards."""
    from cvxopt import cholmod

    with _LOCK:
        before = cholmod.options
        cholmod.options = {"supernodal": 2, "nmethods": 1, "print": 0}
        try:
            yield cholmod
        finally:
            cholmod.options = before


class Cholmod:
    """Supernodal. The ordering and the symbolic factor are made once."""

    def __init__(self, pattern: Pattern) -> None:
        from cvxopt import amd, matrix, spmatrix

        self._dense = matrix
        # Ordering the vertices alone is quicker and gives less fill. A side's middle goes just before its first end.
        rows, columns = pattern.vertex_pairs
        vertex_graph = spmatrix(1.0, matrix(rows), matrix(columns), (len(pattern.side_ends),) * 2)
        rank = np.argsort(np.ravel(amd.order(vertex_graph)))
        first, second = pattern.side_ends.T
        nodes = np.argsort(2 * np.minimum(rank[first], rank[second]) + (first == second), kind="stable")
        self.order: Ints | None = (nodes[:, None] * pattern.components + np.arange(pattern.components)).ravel()
        self._matrix = spmatrix(1.0, matrix(pattern.rows), matrix(pattern.columns))
        with _cholmod() as cholmod:
            self._factor = cholmod.symbolic(self._matrix, p=matrix(self.order))

    def factor(self, values: Floats) -> None:
        buffer = self._dense(0.0, (len(values), 1))
        np.asarray(buffer)[:, 0] = values
        self._matrix.V = buffer
        with _cholmod() as cholmod:
            try:
                cholmod.numeric(self._matrix, self._factor)
            except ArithmeticError:
                raise NotPositiveDefinite from None

    def solve(self, loads: Floats) -> Floats:
        buffer = self._dense(0.0, np.atleast_2d(loads).shape[::-1])
        answer = np.asarray(buffer).T
        answer[:] = loads
        with _cholmod() as cholmod:
            cholmod.solve(self._factor, buffer)
        return answer.reshape(loads.shape)


class SuperLU:
    """LU without row exchanges, whose pivots are then those of a Cholesky factor, squared."""

    def __init__(self, pattern: Pattern) -> None:
        self._pattern = pattern
        self.order: Ints | None = None

    def factor(self, values: Floats) -> None:
        from scipy.sparse import csc_array, tril
        from scipy.sparse.linalg import splu

        lower = csc_array((values, self._pattern.rows, self._pattern.starts))
        whole = csc_array(lower + tril(lower, -1).T)
        try:
            self._factor = splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:
            raise NotPositiveDefinite from None
        if not (self._factor.U.diagonal() > 0).all():
            raise NotPositiveDefinite

    def solve(self, loads: Floats) -> Floats:
        return self._factor.solve(loads.T).T


def cholesky_for(pattern: Pattern) -> Cholesky:
    try:
        return Cholmod(pattern)
    except ImportError:
        return SuperLU(pattern)
