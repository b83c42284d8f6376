"""Factors that need no compiler: CHOLMOD from the cvxopt wheel (GPL), and SciPy's SuperLU for the rest."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from jointfem.arrays import Bools, Floats, Ints
from jointfem.solver.elements import Elements
from jointfem.solver.factors.factor import Singular
from jointfem.solver.factors.pattern import Pattern

_LOCK = threading.Lock()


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


def _minimum_degree(pattern: Pattern) -> Ints | None:
    """The unknowns in an order that gives little fill; None without cvxopt.

    Ordering the vertices alone is quicker and gives less fill. A side's middle goes just before its first end.
    """
    try:
        from cvxopt import amd, matrix, spmatrix
    except ImportError:
        return None
    rows, columns = pattern.vertex_pairs
    vertex_graph = spmatrix(1.0, matrix(rows), matrix(columns), (len(pattern.side_ends),) * 2)
    rank = np.argsort(np.ravel(amd.order(vertex_graph)))
    first, second = pattern.side_ends.T
    nodes = np.argsort(2 * np.minimum(rank[first], rank[second]) + (first == second), kind="stable")
    return (nodes[:, None] * pattern.components + np.arange(pattern.components)).ravel()


class _Cholmod:
    """Supernodal. The symbolic factor is made once."""

    def __init__(self, pattern: Pattern, order: Ints) -> None:
        from cvxopt import matrix, spmatrix

        self._dense = matrix
        self._matrix = spmatrix(1.0, matrix(pattern.rows), matrix(pattern.columns))
        with _cholmod() as cholmod:
            self._factor = cholmod.symbolic(self._matrix, p=matrix(order))

    def factor(self, lower: Floats) -> bool:
        buffer = self._dense(0.0, (len(lower), 1))
        np.asarray(buffer)[:, 0] = lower
        self._matrix.V = buffer
        with _cholmod() as cholmod:
            try:
                cholmod.numeric(self._matrix, self._factor)
            except ArithmeticError:
                return False
        return True

    def solve(self, forces: Floats) -> Floats:
        buffer = self._dense(0.0, np.atleast_2d(forces).shape[::-1])
        answer = np.asarray(buffer).T
        answer[:] = forces
        with _cholmod() as cholmod:
            cholmod.solve(self._factor, buffer)
        return answer.reshape(forces.shape)


class _SuperLU:
    """LU without row exchanges, so that the signs of its pivots tell of stability."""

    def __init__(self, pattern: Pattern, order: Ints | None) -> None:
        size, below = len(pattern.starts) - 1, np.flatnonzero(pattern.rows != pattern.columns)
        self._ordering = "MMD_AT_PLUS_A" if order is None else "NATURAL"
        self._order = np.arange(size) if order is None else order
        self._rank = rank = np.argsort(self._order)
        rows, columns = rank[pattern.rows], rank[pattern.columns]
        keys = np.append(columns * size + rows, (rows * size + columns)[below])
        by_key = np.argsort(keys)
        self._source = np.append(np.arange(pattern.entries), pattern.entries + below)[by_key]
        columns, rows = np.divmod(keys[by_key], size)
        self._rows, self._starts = rows.astype(np.int32), np.searchsorted(columns, np.arange(size + 1)).astype(np.int32)

    def factor(self, lower: Floats, upper: Floats) -> None:
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        values = np.append(lower, upper)[self._source]
        if not np.isfinite(values).all():
            raise Singular
        try:
            matrix = csc_array((values, self._rows, self._starts))
            self._lu = splu(
                matrix, self._ordering, diag_pivot_thresh=0, options={"SymmetricMode": True}, relax=1, panel_size=4
            )
        except RuntimeError:
            raise Singular from None

    def negative_pivots(self) -> int:
        return int((self._lu.U.diagonal() < 0).sum())

    def solve(self, forces: Floats) -> Floats:
        return self._lu.solve(forces.T[self._order])[self._rank].T


class CompressedColumns:
    def __init__(self, groups: Sequence[Elements], held: Bools) -> None:
        self.pattern = Pattern(groups, held)
        self.order = _minimum_degree(self.pattern)

    def new_factor(self) -> "PortableFactor":
        return PortableFactor(self.pattern, self.order)


class PortableFactor:
    def __init__(self, pattern: Pattern, order: Ints | None) -> None:
        self._pattern, self._order = pattern, order
        self._latest: _Cholmod | _SuperLU

    @cached_property
    def _cholesky(self) -> _Cholmod | None:
        return None if self._order is None else _Cholmod(self._pattern, self._order)

    @cached_property
    def _lu(self) -> _SuperLU:
        return _SuperLU(self._pattern, self._order)

    def factor_stable(self, matrices: Sequence[Floats]) -> bool:
        lower = self._pattern.lower_triangle(matrices)
        self._latest = self._cholesky or self._lu
        if self._cholesky:
            return bool(np.isfinite(lower).all()) and self._cholesky.factor(lower)
        try:
            self._lu.factor(lower, lower)
        except Singular:
            return False
        return not self._lu.negative_pivots()

    def factor_any(self, matrices: Sequence[Floats], transposes: Sequence[Floats]) -> None:
        self._latest = self._lu
        lower_triangle = self._pattern.lower_triangle
        self._lu.factor(lower_triangle(matrices, transposes), lower_triangle(transposes, matrices))

    def negative_pivots(self) -> int:
        return self._lu.negative_pivots()

    def solve(self, forces: Floats) -> Floats:
        return self._latest.solve(forces)
