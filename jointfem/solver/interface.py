"""Elements between two faces: a cohesive layer, or the contact in a crack. Simpson's rule integrates them."""

from functools import cached_property

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.laws import Law, Tangent
from jointfem.laws.cohesive import OPENING, SLIP, SLIP_ACROSS
from jointfem.meshing.mesh import Faces
from jointfem.solver.blocks import Block, Moduli
from jointfem.solver.kinematics import Kinematics

_SIMPSON_POINTS, _SIMPSON_WEIGHTS = np.array([0.0, 0.5, 1.0]), np.array([1.0, 4.0, 1.0]) / 6
ALONG, ACROSS, STRETCH, SLOPE, WIDTHWISE = range(5)
"""The rows of the gradient."""


def edge_shapes(s: Floats, nodes: int) -> tuple[Floats, Floats]:
    """The shape functions of an edge's two ends and any middle at the shares `s` of its length, and their slopes."""
    if nodes == 2:
        return np.array([1 - s, s]), np.array([-np.ones_like(s), np.ones_like(s)])
    values = [(1 - s) * (1 - 2 * s), s * (2 * s - 1), 4 * s * (1 - s)]
    return np.array(values), np.array([4 * s - 3, 4 * s - 1, 4 - 8 * s])


class JoiningElements:
    """Elements whose measures are B u. `B` is by measure, axis, node, point and element."""

    mid_side_nodes: tuple[tuple[int, int, int], ...] = ()
    nodes: Ints
    weights: Floats
    B: Floats

    def gradient(self, displacement: Floats) -> Floats:
        return np.einsum("mcnge,cne->mge", self.B, displacement.take(self.nodes, axis=1)).reshape(len(self.B), -1)

    def forces(self, conjugate: Floats) -> Floats:
        return np.einsum("mcnge,mge->cne", self.B, (conjugate * self.weights).reshape(len(self.B), self.B.shape[3], -1))

    @cached_property
    def _by_element(self) -> Floats:
        """B as (element, point, measure, axis and node)."""
        return np.ascontiguousarray(self.B.reshape(len(self.B), -1, *self.B.shape[3:]).transpose(3, 2, 0, 1))

    def stiffness(self, moduli: Floats) -> Floats:
        measures, components, nodes, points, count = self.B.shape
        weighted = (moduli * self.weights).reshape(measures, measures, points, count).transpose(3, 2, 0, 1)
        B, stacked = self._by_element, (count, points * measures, -1)
        whole = B.reshape(stacked).swapaxes(1, 2) @ (np.ascontiguousarray(weighted) @ B).reshape(stacked)
        rows, columns = np.tril_indices(nodes)
        entries = np.arange(whole[0].size).reshape(components, nodes, components, nodes).swapaxes(1, 2)
        return np.moveaxis(whole.reshape(count, -1).take(entries[:, :, rows, columns], axis=1), 0, -1)


class InterfaceElements(JoiningElements):
    """Their measures are in the axes of the undeformed mid-line, along it and across it.

    They are the upper face's displacement less the lower one's; the mid-line's stretch and slope; and the relative
    displacement along z, if nodes have one. `on_faces` (face, node, point, element) interpolates to the points.
    """

    def __init__(self, points: Floats, faces: Faces, components: int) -> None:
        width, count = faces.lower.shape[1], len(faces.lower)
        self.nodes = np.vstack([faces.lower.T, faces.upper.T])
        start, span = faces.spans[..., 0], np.diff(faces.spans)[..., 0]
        shares = start[:, None] + span[:, None] * _SIMPSON_POINTS[:, None]
        self.on_faces, slopes = (each.swapaxes(0, 1) for each in edge_shapes(shares, width))
        jump = np.vstack([-self.on_faces[0], self.on_faces[1]])
        slope = np.concatenate(slopes * span[:, None, None]) / 2
        for end in (0, 1):  # At a tip the faces share a node. The matrix takes each node once.
            shared = self.nodes[end] == self.nodes[width + end]
            for shape in (jump, slope):
                shape[end] += shared * shape[width + end]
                shape[width + end] *= ~shared
        tangent = np.einsum("nge,nec->cge", slope, points[self.nodes])
        # A quarter-point edge has no tangent at its tip, and no weight there either.
        flat = np.linalg.norm(tangent, axis=0) < 1e-3 * np.linalg.norm(tangent[:, 1], axis=0)
        tangent = np.where(flat, 1e-3 * tangent[:, 1:2], tangent)
        length = np.linalg.norm(tangent, axis=0)
        self.weights = (length * _SIMPSON_WEIGHTS[:, None]).ravel()
        self.points = np.einsum("nge,nec->cge", np.concatenate(self.on_faces) / 2, points[self.nodes]).reshape(2, -1)
        c, s = tangent / length
        self.tangent = np.array([c.ravel(), s.ravel()])
        self.B = np.zeros((components + 2, components, 2 * width, 3, count))
        for row, shape, axis in ((ALONG, jump, (c, s)), (STRETCH, slope / length, (c, s))):
            self.B[row, :2] = np.array(axis)[:, None] * shape
            self.B[row + 1, :2] = np.array([-axis[1], axis[0]])[:, None] * shape
        self.B[WIDTHWISE:, 2:] = jump


class Separation:
    """Slip and opening of a layer of thickness t, in axes that turn with its mid-line by phi.

    With (p, q) the faces' relative displacement, a rigid rotation gives neither:

        slip = p cos(phi) + (t + q) sin(phi),      opening = (t + q) cos(phi) - p sin(phi) - t

    For a small rotation these are p + t dv/ds, and q.
    """

    def __init__(self, gradient: Floats, thickness: float, large_rotation: bool) -> None:
        p, q, stretch, slope = gradient[:4]
        self._large_rotation = large_rotation
        self._rate = np.zeros((len(gradient) - 2, *gradient.shape))  # d separation / d gradient
        self._rate[SLIP_ACROSS:, WIDTHWISE:] = 1.0
        if not large_rotation:
            self.strain = np.array([p + thickness * slope, q, *gradient[WIDTHWISE:]])
            self._rate[SLIP, ALONG] = self._rate[OPENING, ACROSS] = 1.0
            self._rate[SLIP, SLOPE] = thickness
            return
        self._line = line = 1 + stretch + 1j * slope
        self._cos, self._sin = cos, sin = line.real / np.abs(line), line.imag / np.abs(line)
        self._turn = np.array([-line.imag, line.real]) / np.abs(line) ** 2  # d phi / d (stretch, slope)
        self._gap = (thickness + q) * cos - p * sin
        slip = p * cos + (thickness + q) * sin
        self.strain = np.array([slip, self._gap - thickness, *gradient[WIDTHWISE:]])
        self._rate[SLIP, :4] = [cos, sin, *(self._gap * self._turn)]
        self._rate[OPENING, :4] = [-sin, cos, *(-slip * self._turn)]

    def change(self, gradient_change: Floats) -> Floats:
        """Of the separation, to first order."""
        return np.einsum("imp,mp->ip", self._rate, gradient_change)

    def conjugate(self, stress: Floats) -> Floats:
        return np.einsum("ip,imp->mp", stress, self._rate)

    def moduli(self, tangent: Tangent, stress: Floats) -> Floats:
        material = np.einsum("ijp,jnp->inp", tangent(range(len(stress))), self._rate)
        moduli = np.einsum("imp,inp->mnp", self._rate, material)
        if self._large_rotation:
            (shear, peel), slip, turn = stress[:2], self.strain[SLIP], self._turn
            across = -np.array([shear * self._sin + peel * self._cos, peel * self._sin - shear * self._cos])
            moduli[:2, 2:4] += across[:, None] * turn
            moduli[2:4, :2] += turn[:, None] * across
            curvature = 1 / self._line**2  # phi = Im ln(line), whose second derivative is -1 / line^2.
            second = np.array([[-curvature.imag, -curvature.real], [-curvature.real, curvature.imag]])
            moduli[2:4, 2:4] += (shear * self._gap - peel * slip) * second
            moduli[2:4, 2:4] -= (shear * slip + peel * self._gap) * turn[:, None] * turn
        return moduli


class Joining(Block):
    """Joins two parts that lie `thickness` apart, under a law of traction and separation."""

    elements: JoiningElements

    def __init__(self, law: Law, elements: JoiningElements, thickness: float, large_rotation: bool) -> None:
        super().__init__(law, elements)
        self.thickness, self._large_rotation = thickness, large_rotation

    def kinematics(self, gradient: Floats) -> Kinematics:
        return Separation(gradient, self.thickness, self._large_rotation)

    def small_kinematics(self, gradient: Floats) -> Kinematics:
        return Separation(gradient, self.thickness, large_rotation=False)

    def elastic_moduli(self) -> Moduli:
        at_rest = self.small_kinematics(np.zeros((len(self.elements.B), len(self.elements.weights))))
        return Moduli(at_rest.moduli(self.law.elastic_tangent, at_rest.strain))


class Interface(Joining):
    """A layer between faces."""

    elements: InterfaceElements
