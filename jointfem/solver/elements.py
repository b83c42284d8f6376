"""Isoparametric plane elements, many at a time.

Arrays have the elements along their last axis. Values at the integration points are flattened as (point, element).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.compiled import kernels

_LANES = 8  # The compiled kernels take so many elements at once.


class Elements(Protocol):
    """Elements of one kind. Their `gradient` is whatever they measure that is linear in the displacements."""

    nodes: Ints
    """A column for each element."""
    weights: Floats
    """The area or length that each integration point stands for."""
    mid_side_nodes: tuple[tuple[int, int, int], ...]
    """Each one's row in `nodes`, and those of its side's ends. They only help to order the equations."""

    def gradient(self, displacement: Floats) -> Floats:
        """B u: from (component, node of the mesh) to (measure, point)."""

    def forces(self, conjugate: Floats) -> Floats:
        """The integral of B^T s: from (measure, point) to (component, node of the element, element)."""

    def stiffness(self, moduli: Floats) -> Floats:
        """The integral of B^T D B: to (component, component, pair of nodes as in `np.tril_indices`, element)."""


@dataclass(frozen=True, eq=False)
class Shape:
    """A reference element with its integration rule."""

    values: Floats  # Of the shape functions: (integration point, node).
    derivatives: Floats  # (reference coordinate, integration point, node)
    weights: Floats
    extrapolation: Floats  # From the integration points to the nodes.
    mid_side_nodes: tuple[tuple[int, int, int], ...] = ()


def _quadratic_triangle() -> Shape:
    """In area coordinates L, N = L_i (2 L_i - 1) at a vertex and 4 L_i L_j on a side. The rule is exact to degree 2."""
    points = np.full((3, 3), 1 / 6) + np.eye(3) / 2
    values = np.hstack([points * (2 * points - 1), 4 * points * np.roll(points, -1, axis=1)])
    l1, l2, l3 = points
    by_l2 = [1 - 4 * l1, 4 * l2 - 1, np.zeros(3), 4 * (l1 - l2), 4 * l3, -4 * l3]
    by_l3 = [1 - 4 * l1, np.zeros(3), 4 * l3 - 1, -4 * l2, 4 * l2, 4 * (l1 - l3)]
    derivatives = np.array([by_l2, by_l3]).transpose(0, 2, 1).copy()
    to_vertices = 2 * np.eye(3) - 1 / 3
    extrapolation = np.vstack([to_vertices, (to_vertices + np.roll(to_vertices, -1, axis=0)) / 2])
    return Shape(values, derivatives, np.full(3, 1 / 6), extrapolation, ((3, 0, 1), (4, 1, 2), (5, 2, 0)))


_CONSTANT_STRAIN_TRIANGLE = Shape(
    values=np.full((1, 3), 1 / 3),
    derivatives=np.array([[[-1.0, 1.0, 0.0]], [[-1.0, 0.0, 1.0]]]),
    weights=np.array([1 / 2]),
    extrapolation=np.ones((3, 1)),
)
SHAPES = {3: _CONSTANT_STRAIN_TRIANGLE, 6: _quadratic_triangle()}
"""By the number of nodes."""


class Isoparametric:
    """Their measures are the displacement's derivatives: du/dx, du/dy, dv/dx, dv/dy, and dw/dx, dw/dy if it has w."""

    def __init__(self, shape: Shape, points: Floats, cells: Ints) -> None:
        self.nodes = np.ascontiguousarray(cells.T, dtype=np.int64)
        self.mid_side_nodes = shape.mid_side_nodes
        self._derivatives = shape.derivatives.reshape(-1, len(self.nodes))
        coordinates = np.moveaxis(points.take(self.nodes, axis=0), 2, 0).copy()
        self.points = (shape.values @ coordinates).reshape(2, -1)  # x and y of the integration points.
        (x_r, x_s), (y_r, y_s) = (self._derivatives @ (coordinates - coordinates[:, :1])).reshape(2, 2, -1)
        determinant = x_r * y_s - x_s * y_r
        self.weights = determinant / np.repeat(1 / shape.weights, len(cells))
        self._inverse_jacobian = np.array([[y_s, -x_s], [-y_r, x_r]]) / determinant

    @cached_property
    def _weighted_inverse(self) -> Floats:
        return self._inverse_jacobian * self.weights

    @cached_property
    def _derivative_products(self) -> Floats:
        rows, columns = np.tril_indices(len(self.nodes))
        derivatives = self._derivatives.reshape(2, -1, len(self.nodes))
        return np.einsum("agp,bgp->pabg", derivatives[..., rows], derivatives[..., columns]).reshape(len(rows), -1)

    def gradient(self, displacement: Floats) -> Floats:
        components = len(displacement)
        in_reference = (self._derivatives @ displacement.take(self.nodes, axis=1)).reshape(components, 2, -1)
        return np.einsum("iap,ajp->ijp", in_reference, self._inverse_jacobian).reshape(2 * components, -1)

    def forces(self, conjugate: Floats) -> Floats:
        components = len(conjugate) // 2
        in_reference = np.einsum("ijp,ajp->iap", conjugate.reshape(components, 2, -1), self._weighted_inverse)
        return self._derivatives.T @ in_reference.reshape(components, -1, self.nodes.shape[1])

    def stiffness(self, moduli: Floats, couplings: Sequence[tuple[Floats, Floats]] = ()) -> Floats:
        """Each of `couplings`, nodal forces (a, b), adds a b^T + b a^T."""
        components, (rows, columns) = len(moduli) // 2, np.tril_indices(len(self.nodes))
        moduli = np.broadcast_to(moduli, (*moduli.shape[:2], len(self.weights)))
        moduli = moduli.reshape(components, 2, components, 2, -1)
        half_way = np.einsum("ijklp,blp->ikjbp", moduli, self._inverse_jacobian)
        in_reference = np.einsum("ikjbp,ajp->ikabp", half_way, self._weighted_inverse)
        stiffness = self._derivative_products @ in_reference.reshape(components, components, -1, self.nodes.shape[1])
        for a, b in couplings:
            stiffness += a[:, None, rows] * b[None, :, columns] + b[:, None, rows] * a[None, :, columns]
        return stiffness


class CompiledTriangles(Isoparametric):
    """The same by `compiled/triangles.c`. The reshapes check the lengths that it takes on trust."""

    def __init__(self, points: Floats, cells: Ints) -> None:
        super().__init__(SHAPES[6], points, cells)
        self._count, self._node_count = len(cells), len(points)
        self._geometry = self._count, self._derivatives, self._inverse_jacobian

    def gradient(self, displacement: Floats) -> Floats:
        displacement = np.ascontiguousarray(displacement).reshape(len(displacement), self._node_count)
        gradient = np.empty((2 * len(displacement), len(self.weights)))
        kernels().triangle_gradient(*self._geometry, self.nodes, *displacement.shape, displacement, gradient)
        return gradient

    def forces(self, conjugate: Floats) -> Floats:
        conjugate = np.ascontiguousarray(conjugate).reshape(len(conjugate) // 2, 2, len(self.weights))
        forces = np.empty((len(conjugate), *self.nodes.shape))
        kernels().triangle_forces(*self._geometry, self.weights, len(forces), conjugate, forces)
        return forces

    def stiffness(self, moduli: Floats, couplings: Sequence[tuple[Floats, Floats]] = ()) -> Floats:
        components, is_uniform = len(moduli) // 2, moduli.shape[2] == 1
        moduli = np.ascontiguousarray(moduli).reshape(4 * components**2, 1 if is_uniform else len(self.weights))
        forces = np.array(couplings).reshape(len(couplings), 2, components, *self.nodes.shape)
        stiffness = np.empty((components, components, 21, self._count))
        kernels().triangle_stiffness(
            *self._geometry, self.weights, components, moduli, is_uniform, len(forces), forces, stiffness
        )
        return stiffness


def triangles(points: Floats, cells: Ints) -> Isoparametric:
    if cells.shape[1] == 6 and len(cells) >= _LANES and kernels():
        return CompiledTriangles(points, cells)
    return Isoparametric(SHAPES[cells.shape[1]], points, cells)
