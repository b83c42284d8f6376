"""The J-integral over a domain, and its split into modes."""

from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats
from jointfem.recovery.cracks.domain import TipDomain
from jointfem.solver import State
from jointfem.solver.assembly import Assembly

_RINGS, _RAYS = 12, 36  # The points of a half annulus at which the field is split.
_INNER, _OUTER = 0.25, 0.98  # Its radii, as shares of the domain's.


@dataclass(frozen=True, eq=False)
class TipField:
    """At the integration points of a domain, flattened as (point, cell).

    `gradient` is du_i/dX_j, `stress` the first Piola-Kirchhoff stress, and `energy` that of the mechanical strain,
    W. `energy_ratio` is W over stress . strain, which is a half until the material yields.
    """

    gradient: Floats
    stress: Floats
    energy: Floats
    energy_ratio: Floats


def tip_field(domain: TipDomain, assembly: Assembly, state: State) -> TipField:
    model, cells = domain.model, domain.cells
    responses = [state.responses[solid] for solid in model.solids]
    gradient = domain.elements.gradient(np.ascontiguousarray(assembly.displacement(state.unknowns).T))
    piola = model.by_cell(response.kinematics.conjugate(response.stress) for response in responses)
    strain = model.by_cell(response.strain for response in responses)[..., cells].reshape(6, -1)
    stress = model.by_cell(response.stress for response in responses)[..., cells].reshape(6, -1)
    numbers = np.tile(model.law_numbers[cells], len(model.shape.weights))
    energy = np.empty(len(numbers))
    for number in np.unique(numbers):
        energy[numbers == number] = model.laws[number].energy(strain[:, numbers == number])
    ratio = (energy + 1e-200) / ((stress * strain).sum(axis=0) + 2e-200)
    shape = (len(gradient) // 2, 2, -1)
    return TipField(gradient.reshape(shape), piola[: len(gradient), :, cells].reshape(shape), energy, ratio)


def j_integral(domain: TipDomain, field: TipField) -> float:
    """The domain form of Rice's integral (Shih, Moran and Nakamura 1986), in the undeformed body:

        J = integral of (P_ij du_i/dX_k - W delta_jk) dq_k/dX_j dA

    It is the fall in the mesh's potential energy as its nodes move by q. With W taken from the mechanical strain, a
    uniform temperature adds no term of its own; nor do faces that touch without friction.
    """
    advance = domain.elements.gradient(domain.advance).reshape(2, 2, -1)
    integrand = np.einsum("ijp,ikp,kjp->p", field.stress, field.gradient, advance)
    integrand -= field.energy * np.trace(advance)
    return float(integrand @ domain.elements.weights)


class ModeSplit:
    """The field's parts that are symmetric and antisymmetric about the crack each have a J of their own (Ishikawa,
    Kitagawa and Okamura 1979). The field is sampled at mirrored points, so the mesh need not be symmetric.
    """

    def __init__(self, domain: TipDomain) -> None:
        self._large_rotation = domain.model.analysis.large_rotation
        (c, s), radius = domain.tip.direction, domain.radius
        self._axes = np.array([[c, s], [-s, c]])
        share, angle = (each.ravel() for each in np.meshgrid(_middles(_RINGS), np.pi * _middles(_RAYS)))
        r = radius * (_INNER + (_OUTER - _INNER) * share)
        outward = np.array([np.cos(angle), np.sin(angle)])
        self._weighted_slope = -outward * r * np.sin(np.pi * share)  # dq/dX dA, but for a constant factor.
        local = np.hstack([r * outward, r * outward * [[1], [-1]]])
        self._cell, self._weights = _locate(domain, domain.centre + local.T @ self._axes)

    def _sampled(self, values: Floats) -> Floats:
        """(..., above or below, sample)"""
        by_cell = values.reshape(*values.shape[:-1], len(self._weights), -1)[..., self._cell]
        return (by_cell * self._weights).sum(axis=-2).reshape(*values.shape[:-1], 2, -1)

    def _in_crack_axes(self, field: TipField) -> tuple[Floats, Floats]:
        """The gradient and the stress, with the rigid rotation of the tip's surroundings taken out."""
        gradient, stress = self._sampled(field.gradient), self._sampled(field.stress)
        spatial = np.eye(len(gradient))
        spatial[:2, :2] = self._axes
        identity = np.eye(len(gradient), 2)[..., None, None]
        if self._large_rotation:
            (ux, uy), (vx, vy) = gradient[:2].mean(axis=(2, 3))
            angle = np.arctan2(vx - uy, 2 + ux + vy)
            spatial[:2, :2] = self._axes @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        deformation, stress = (
            np.einsum("ai,ijsp,bj->absp", spatial, each, self._axes) for each in (gradient + identity, stress)
        )
        return deformation - identity, stress

    def shares(self, field: TipField) -> Floats:
        """JI, JII and JIII, but for a common factor. Where the material has yielded, W is shared by stress . strain."""
        gradient, stress = self._in_crack_axes(field)
        parity = np.array([[1, -1], [-1, 1], [1, -1]])[: len(gradient), :, None]  # In the symmetric field.
        energy, ratio = (self._sampled(each).mean(axis=0) for each in (field.energy, field.energy_ratio))

        def part(sign: int, rows: slice) -> tuple[Floats, Floats]:
            """P_ij du_i/dX_1, and P : du/dX."""
            H, P = ((each[:, :, 0] + sign * parity * each[:, :, 1])[rows] / 2 for each in (gradient, stress))
            return np.einsum("ijp,ip->jp", P, H[:, 0]), np.einsum("ijp,ijp->p", P, H)

        (opening, _), (sliding, work_II), (tearing, work_III) = (
            part(1, slice(3)),
            part(-1, slice(2)),
            part(-1, slice(2, 3)),
        )
        opening[0] -= energy - ratio * (work_II + work_III)
        sliding[0] -= ratio * work_II
        tearing[0] -= ratio * work_III
        return np.einsum("mjp,jp->m", np.array([opening, sliding, tearing]), self._weighted_slope)


def _middles(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count


def _locate(domain: TipDomain, places: Floats) -> tuple[np.ndarray, Floats]:
    """The domain's cell that holds each place, and the weights (integration point, place) that interpolate to it."""
    mesh = domain.model.mesh
    vertices = mesh.points[mesh.cells[domain.cells, :3]] - domain.centre
    to_area_coordinates = np.linalg.inv(np.concatenate([np.ones((len(vertices), 3, 1)), vertices], axis=2))
    cell, coordinates = np.empty(len(places), dtype=np.int64), np.empty((len(places), 3))
    for some in np.array_split(np.arange(len(places)), 1 + len(vertices) // 500):  # A few at a time, to bound memory.
        in_each = np.column_stack([np.ones(len(some)), places[some] - domain.centre]) @ to_area_coordinates
        cell[some] = in_each.min(axis=2).argmax(axis=0)
        coordinates[some] = in_each[cell[some], np.arange(len(some))]
    return cell, (coordinates @ domain.model.shape.extrapolation[:3]).T
