"""Isoparametric triangles of 3 and 6 nodes, many at a time.

Arrays have the elements along their last axis. Values at the integration points are flattened as (point, element).
"""

import numpy as np

from jointfem.arrays import Floats, Ints


def _derivatives(nodes: int) -> Floats:
    """d(shape function) / d(reference coordinate), with shape (coordinate, integration point, node)."""
    if nodes == 3:
        return np.array([[[-1.0, 1.0, 0.0]], [[-1.0, 0.0, 1.0]]])
    a, b, c = np.full((3, 3), 1 / 6) + np.eye(3) / 2
    zero = np.zeros(3)
    by_b = [1 - 4 * a, 4 * b - 1, zero, 4 * (a - b), 4 * c, -4 * c]
    by_c = [1 - 4 * a, zero, 4 * c - 1, -4 * b, 4 * b, 4 * (a - c)]
    return np.array([by_b, by_c]).transpose(0, 2, 1).copy()


def interpolation(nodes: int) -> Floats:
    """The matrix that carries values from the nodes to the integration points."""
    if nodes == 3:
        return np.full((1, 3), 1 / 3)
    areal = np.full((3, 3), 1 / 6) + np.eye(3) / 2
    return np.hstack([areal * (2 * areal - 1), 4 * areal * np.roll(areal, -1, axis=1)])


def extrapolation(nodes: int) -> Floats:
    """The matrix that carries values from the integration points to the nodes."""
    if nodes == 3:
        return np.ones((3, 1))
    vertices = 2 * np.eye(3) - 1 / 3
    return np.vstack([vertices, (vertices + np.roll(vertices, -1, axis=0)) / 2])


class Triangles:
    """`nodes` has a column per element; `weights` is the area that each integration point stands for."""

    def __init__(self, points: Floats, cells: Ints) -> None:
        self.nodes = np.ascontiguousarray(cells.T)
        derivatives = _derivatives(cells.shape[1])
        self._derivatives = derivatives.reshape(-1, cells.shape[1])
        corners = points.T[:, self.nodes]
        (xa, xb), (ya, yb) = (self._derivatives @ (corners - corners[:, :1])).reshape(2, 2, -1)
        jacobian = xa * yb - xb * ya
        self._inverse = np.array([[yb, -xb], [-ya, xa]]) / jacobian
        self.weights = jacobian / (2 * derivatives.shape[1])
        self._weighted = self._inverse * self.weights
        rows, columns = np.tril_indices(cells.shape[1])
        products = np.einsum("agp,bgp->pabg", derivatives[..., rows], derivatives[..., columns])
        self._products = products.reshape(len(rows), -1)

    def gradient(self, displacement: Floats) -> Floats:
        """From (component, node) to (component and direction, point): ux, uy, vx, vy, ..."""
        local = displacement.take(self.nodes, axis=1)
        reference = (self._derivatives @ local).reshape(len(displacement), 2, -1)
        return np.einsum("iap,ajp->ijp", reference, self._inverse).reshape(2 * len(displacement), -1)

    def forces(self, stress: Floats) -> Floats:
        """From the stress conjugate to `gradient` to forces (component, node of the element, element)."""
        reference = np.einsum("ijp,ajp->iap", stress.reshape(len(stress) // 2, 2, -1), self._weighted)
        return self._derivatives.T @ reference.reshape(len(reference), -1, self.nodes.shape[1])

    def stiffness(self, moduli: Floats) -> Floats:
        """From symmetric d stress / d gradient to (component, component, pair of nodes m >= n, element)."""
        count = len(moduli) // 2
        moduli = np.broadcast_to(moduli, (*moduli.shape[:2], len(self.weights))).reshape(count, 2, count, 2, -1)
        half = np.einsum("ijklp,blp->ikjbp", moduli, self._inverse)
        reference = np.einsum("ikjbp,ajp->ikabp", half, self._weighted)
        return self._products @ reference.reshape(count, count, -1, self.nodes.shape[1])
