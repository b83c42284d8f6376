"""The compiled multifrontal factor, on a nested dissection of the elements. No global matrix is formed."""

import weakref
from collections.abc import Sequence

import numpy as np

from jointfem.arrays import Bools, Floats, Ints
from jointfem.compiled import kernels
from jointfem.process_state import solver_threads
from jointfem.solver.elements import Elements
from jointfem.solver.factors.factor import Singular

_SINGULAR, _OUT_OF_MEMORY = -1, -2
_CACHE_LINE = 8  # In numbers.
_ELEMENTS_FOR_A_THREAD = 600  # With fewer, starting it costs more than it saves.
_ENTRIES_FOR_A_THREAD = 400_000  # The same in a back-substitution.
_SLOPING = 0.05  # The share of the elements that must lie on a slope for cuts to be tried along it.


def _corners(group: Elements) -> Ints:
    """Three nodes that stand for each element: a triangle's own, or some that span any other."""
    middles = {middle for middle, *_ in group.mid_side_nodes}
    ends = [row for row in range(len(group.nodes)) if row not in middles]
    return group.nodes[[ends[0], ends[len(ends) // 2], ends[-1]]]


def _sweeps(x: Floats, y: Floats) -> list[Floats]:
    """Coordinates of the elements, from their corners', along which to look for cuts.

    Cuts across and along the joint follow the mesh's lines. A scarf's rows slope, so that slope is tried too.
    """
    centre_x, centre_y = x.sum(axis=0), y.sum(axis=0)
    sample = slice(None, None, len(centre_x) // 1000 + 1)
    run, rise = (each[:, sample] - np.roll(each[:, sample], 1, axis=0) for each in (x, y))
    sloping = (np.abs(run) > np.abs(rise)) & (np.abs(rise) > 1e-6 * np.abs(run))
    slopes, counts = np.unique((rise[sloping] / run[sloping]).astype(np.float16), return_counts=True)
    return [centre_x, centre_y, *(centre_y - slope * centre_x for slope in slopes[counts > _SLOPING * run.shape[1]])]


class AssemblyTree:
    def __init__(self, groups: Sequence[Elements], points: Floats, held: Bools) -> None:
        library = kernels()
        assert library is not None
        self.library, self.held = library, np.ascontiguousarray(held).ravel()
        widths, counts = np.array([group.nodes.shape for group in groups]).T
        self.shapes = [(held.shape[1], held.shape[1], n * (n + 1) // 2, e) for n, e in zip(widths, counts, strict=True)]
        self.first_elements = np.cumsum(counts) - counts
        self.block_of = np.repeat(np.arange(len(groups), dtype=np.int32), counts)
        self.threads = min(solver_threads(), len(self.block_of) // _ELEMENTS_FOR_A_THREAD)
        starts = np.append(0, np.cumsum(np.repeat(widths, counts)))
        nodes = np.concatenate([group.nodes.T.ravel() for group in groups], dtype=np.int64)
        if not 0 <= nodes.min() <= nodes.max() < len(held):
            raise ValueError("an element has a node that the model has not")
        corners = np.hstack([_corners(group) for group in groups])
        sweeps = _sweeps(*np.ascontiguousarray(points.T).take(corners, axis=1))
        in_order = np.array([np.argsort(sweep) for sweep in sweeps], dtype=np.int32)
        corners = np.ascontiguousarray(corners.T, dtype=np.int32)
        self.handle = library.new_tree(
            len(corners), starts, nodes, corners, len(sweeps), in_order, *held.shape, self.threads
        )
        if not self.handle:
            raise MemoryError
        weakref.finalize(self, library.free_tree, self.handle).atexit = False  # Another thread may be using it then.
        self.entries = library.tree_entries(self.handle)

    def new_factor(self) -> "Multifrontal":
        return Multifrontal(self)


class Multifrontal:
    """L D L^T, or L D U with two `sides`."""

    def __init__(self, tree: AssemblyTree) -> None:
        self._tree, self._sides, self._values = tree, 0, np.empty(0)

    def _factor(self, *sides: Sequence[Floats]) -> int:
        """The number of negative pivots, or _SINGULAR."""
        tree = self._tree
        if self._sides != len(sides):
            self._sides, room = len(sides), np.empty(len(sides) * tree.entries + len(tree.held) + _CACHE_LINE)
            self._values = room[-room.ctypes.data // room.itemsize % _CACHE_LINE :]
        table = np.zeros((len(tree.shapes), 11), dtype=np.int64)  # As `Matrices` in factor.c.
        table[:, 0] = tree.first_elements
        for start, matrices in zip((1, 6), sides, strict=False):
            if [(matrix.shape, matrix.dtype) for matrix in matrices] != [(shape, float) for shape in tree.shapes]:
                raise ValueError("the elements' matrices do not fit their nodes")
            table[:, start] = [matrix.ctypes.data for matrix in matrices]
            table[:, start + 1 : start + 5] = np.array([matrix.strides for matrix in matrices]) // self._values.itemsize
        outcome = tree.library.factor_tree(
            tree.handle, table, tree.block_of, tree.held, self._sides, self._values, tree.threads
        )
        if outcome == _OUT_OF_MEMORY:
            raise MemoryError
        return int(outcome)

    def factor_stable(self, matrices: Sequence[Floats]) -> bool:
        return self._factor(matrices) == 0

    def factor_any(self, matrices: Sequence[Floats], transposes: Sequence[Floats]) -> None:
        self._negative = self._factor(matrices, transposes)
        if self._negative == _SINGULAR:
            raise Singular

    def negative_pivots(self) -> int:
        return self._negative

    def solve(self, forces: Floats) -> Floats:
        tree = self._tree
        if not self._sides or forces.shape[-1] != len(tree.held):
            raise ValueError("there is no factor for these forces")
        answer = np.zeros(forces.shape)
        threads = min(tree.threads, tree.entries // _ENTRIES_FOR_A_THREAD)
        for load, moved in zip(np.atleast_2d(np.ascontiguousarray(forces)), np.atleast_2d(answer), strict=True):
            if tree.library.solve_tree(tree.handle, self._sides, self._values, load, moved, threads):
                raise MemoryError
        return answer
